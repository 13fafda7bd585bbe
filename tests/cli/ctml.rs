//! ctml
