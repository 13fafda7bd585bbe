//! From submissions to marks and feedback.
