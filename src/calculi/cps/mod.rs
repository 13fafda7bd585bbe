//! The CPS translations that several languages share, and the proof that they preserve types.

mod annotate;
mod typed;

pub use typed::{Answer, Target, TypedTranslation};

/// The call-by-value translation of a language with `let`, operators and `if`, and these files too.
macro_rules! by_value {
    ($($file:literal),*) => {
        $crate::calculi::Variant {
            name: "cps",
            title: "CPS translation",
            files: &[
                $crate::calculi::rule_file!("cps/cbv.rules"),
                $crate::calculi::rule_file!("cps/simple.rules"),
                $crate::calculi::rule_file!("cps/apply.rules"),
                $($crate::calculi::rule_file!($file),)*
            ],
        }
    };
}
pub(crate) use by_value;
