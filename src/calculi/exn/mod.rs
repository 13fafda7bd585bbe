use super::Calculus;

pub static CALCULUS: Calculus = Calculus { name: "exn", extension: "exn", ..Calculus::BARE };
