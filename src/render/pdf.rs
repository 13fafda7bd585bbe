//! PDF and SVG, through the embedded Typst.
