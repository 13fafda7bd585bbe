//! A paper for each student, drawn from a sheet.
