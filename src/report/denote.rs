//! `denote`
