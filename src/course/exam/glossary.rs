//! What the notations in a paper's rules mean, where a student could not be sure.

use crate::course::sheet::Locale;
use crate::syntax::{Form, Meaning, Prose, Tree, prose};

/// By what a form computes, or else by its name. Each goes on from an example, in English and French.
#[rustfmt::skip]
const ENTRIES: &[(&[&str], &str, &str)] = &[
    (&["captures", "saves"], "is no premise, but remarks that the context is kept for a later jump",
        "n’est pas une prémisse, mais note que le contexte est gardé pour un saut"),
    (&["drops", "discards"], "is no premise, but remarks that the context is abandoned",
        "n’est pas une prémisse, mais note que le contexte est abandonné"),
    (&["match"], "says that the value matches the pattern, and what its variables become",
        "dit que la valeur est filtrée par le motif, et ce que deviennent ses variables"),
    (&["mismatch"], "says that the value does not match", "dit que la valeur n’est pas filtrée"),
    (&["substitutions"], "is the term with those variables replaced, all at once",
        "est le terme où ces variables sont remplacées, toutes à la fois"),
    (&["recursion"], "is the term with the whole `let rec` put around each use of a defined name",
        "est le terme où le `let rec` entier entoure chaque usage d’un nom défini"),
    (&["constant"], "gives the type of a name of the library", "donne le type d’un nom de la bibliothèque"),
    (&["instance"], "says that the type is an instance of the scheme", "dit que le type est une instance du schéma"),
    (&["generalise"], "quantifies the type variables that are not free in the assumptions",
        "quantifie les variables de type qui ne sont pas libres dans les hypothèses"),
    (&["generalise-applicative"], "quantifies the applicative variables that are not free in the assumptions",
        "quantifie les variables applicatives qui ne sont pas libres dans les hypothèses"),
    (&["constraint"], "says that the term is as general as its annotation, and has an instance of it",
        "dit que le terme est aussi général que son annotation, et en a une instance"),
    (&["scope"], "adds to the context a type for each of those names", "ajoute au contexte un type pour chacun de ces noms"),
    (&["closed"], "says that the type has no variable", "dit que le type n’a pas de variable"),
    (&["compared"], "computes the result; a comparison looks inside references",
        "calcule le résultat ; une comparaison regarde dans les références"),
    (&["pattern-has-type"], "says that the pattern has this type", "dit que le motif a ce type"),
    (&["case-has-type", "branch-has-type"], "says that the case takes the first type and gives the second",
        "dit que le cas prend le premier type et rend le second"),
    (&["curried-rec"], "is a function of several parameters; P stands for the other parameters and the body",
        "est une fonction de plusieurs paramètres ; P désigne les autres paramètres et le corps"),
    (&["core"], "removes the sugar; H has the handlers of each `try` around the term, and starts empty",
        "ôte le sucre ; H a les gestionnaires de chaque `try` autour du terme, et part vide"),
    (&["embed"], "embeds a term without sugar in λμ; a translation to CPS goes on from there",
        "plonge un terme sans sucre dans λμ ; une traduction en CPS part de là"),
];

fn is_about(keys: &[&str], form: &Form) -> bool {
    let computed = if let Meaning::Builtin(name) = form.meaning { name } else { form.name };
    keys.contains(&form.name.as_str()) || keys.contains(&computed.as_str())
}

/// A sentence for each notation that these formulas use, with its shortest use as the example.
pub fn sentences(formulas: &[&Tree], locale: Locale) -> Vec<Prose> {
    let sentence = |&(keys, english, french): &(&[&str], &str, &str)| {
        let parts = formulas.iter().flat_map(|it| it.nodes());
        let uses = parts.filter(|it| it.as_form().is_some_and(|form| is_about(keys, form)));
        Some(prose![uses.min_by_key(|it| it.size())?, " ", locale.say(english, french), "."])
    };
    ENTRIES.iter().filter_map(sentence).collect()
}
