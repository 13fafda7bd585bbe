use super::Calculus;

pub static CALCULUS: Calculus = Calculus { name: "ml", extension: "ml", ..Calculus::BARE };
