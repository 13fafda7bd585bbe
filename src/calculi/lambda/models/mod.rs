//! The parts of the λ-calculus's models that can be computed.

pub mod cpo;
pub mod p_omega;
pub mod truth;

use crate::calculi::{Variant, rule_file};

pub static NOTATION: Variant = Variant {
    name: "models",
    title: "Models",
    files: &[rule_file!("lambda/bohm/notation.rules"), rule_file!("lambda/models/notation.rules")],
};
