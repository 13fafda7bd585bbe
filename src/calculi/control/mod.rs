use super::Calculus;

pub static CALCULUS: Calculus = Calculus { name: "control", extension: "ctl", ..Calculus::BARE };
