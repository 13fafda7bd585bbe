//! handouts
