//! From submissions to marks and feedback.

pub mod spreadsheet;
