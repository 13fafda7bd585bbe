//! Second opinions on what every language shares. The checker cannot see a wrong rule or a wrong
//! substitution, because the prover has the same ones.

mod binding;
pub mod cases;
mod de_bruijn;
pub mod grammar;
pub mod planted;
mod printing;
mod reduction;
mod rule_files;
mod soundness;
pub mod support;
pub mod typed;
