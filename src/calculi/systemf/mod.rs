use super::Calculus;

pub static CALCULUS: Calculus = Calculus { name: "systemf", extension: "sysf", ..Calculus::BARE };
