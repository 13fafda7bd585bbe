//! Greek letters: their names, and the type variables that they stand for.

/// Each letter with its name, which is also its command in LaTeX.
#[rustfmt::skip]
const LETTERS: [(char, &str); 34] = [
    ('α', "alpha"), ('β', "beta"), ('γ', "gamma"), ('δ', "delta"), ('ε', "epsilon"), ('ζ', "zeta"),
    ('η', "eta"), ('θ', "theta"), ('ι', "iota"), ('κ', "kappa"), ('ν', "nu"), ('ξ', "xi"),
    ('π', "pi"), ('ρ', "rho"), ('σ', "sigma"), ('τ', "tau"), ('υ', "upsilon"), ('φ', "phi"),
    ('χ', "chi"), ('ψ', "psi"), ('ω', "omega"), ('λ', "lambda"), ('μ', "mu"),
    ('Γ', "Gamma"), ('Δ', "Delta"), ('Θ', "Theta"), ('Λ', "Lambda"), ('Ξ', "Xi"), ('Π', "Pi"),
    ('Σ', "Sigma"), ('Υ', "Upsilon"), ('Φ', "Phi"), ('Ψ', "Psi"), ('Ω', "Omega"),
];

/// The type variables that are another spelling of the first letters above. λ and μ are binders,
/// and `'o` stays itself because it is the usual answer type.
const TYPE_VARIABLES: &str = "abcdefghijklmnpqrstuv";

pub fn name_of(letter: char) -> Option<&'static str> {
    LETTERS.iter().find(|(known, _)| *known == letter).map(|(_, name)| *name)
}

pub(super) fn names() -> impl Iterator<Item = &'static str> {
    LETTERS.iter().map(|(_, name)| *name)
}

fn is_index(rest: &str) -> bool {
    rest.chars().all(|c| c.is_ascii_digit() || c == '\'')
}

/// `β1` is the type variable `'b1`, whose name is `b1`.
pub(super) fn to_type_variable(word: &str) -> Option<String> {
    let mut letters = LETTERS.iter().zip(TYPE_VARIABLES.chars());
    letters.find_map(|((greek, _), latin)| {
        word.strip_prefix(*greek).filter(|rest| is_index(rest)).map(|rest| format!("{latin}{rest}"))
    })
}

/// How the type variable of this name is written outside ASCII.
pub fn from_type_variable(name: &str) -> String {
    let mut letters = LETTERS.iter().zip(TYPE_VARIABLES.chars());
    let greek = letters.find_map(|((greek, _), latin)| {
        name.strip_prefix(latin).filter(|rest| is_index(rest)).map(|rest| format!("{greek}{rest}"))
    });
    greek.unwrap_or_else(|| format!("'{name}"))
}
