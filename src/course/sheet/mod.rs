//! Exercise sheets and exam keys.
