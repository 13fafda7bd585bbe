//! The fast evaluators behind `run`.
