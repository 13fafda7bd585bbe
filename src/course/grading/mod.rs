//! From submissions to marks and feedback.
//!
//! Each [`Upload`] is read once to learn whose it is, and again to be marked, so that no text is
//! kept longer than its marking takes.

pub mod archive;
pub mod bundle;
mod candidates;
mod class;
pub mod gradebook;
mod headings;
mod identity;
mod marks;
mod outline;
pub mod page;
pub mod results;
pub mod spreadsheet;
mod submission;
pub mod summary;
pub mod upload;

pub use class::Class;
pub use identity::{Identity, file_name, participant};
pub use marks::{Points, Student};
pub use upload::Upload;
