use super::Calculus;

pub static CALCULUS: Calculus = Calculus { name: "ctml", extension: "ctml", ..Calculus::BARE };
