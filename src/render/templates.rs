//! The files of `templates/`, which give every document its look.

use minijinja::syntax::SyntaxConfig;
use minijinja::{Environment, Value};

use crate::base::{Error, Result};

const FILES: [(&str, &str); 6] = [
    ("latex/document.tex", include_str!("../../templates/latex/document.tex")),
    ("latex/fragment.tex", include_str!("../../templates/latex/fragment.tex")),
    ("latex/macros.tex", include_str!("../../templates/latex/macros.tex")),
    ("typst/document.typ", include_str!("../../templates/typst/document.typ")),
    ("typst/fragment.typ", include_str!("../../templates/typst/fragment.typ")),
    ("typst/macros.typ", include_str!("../../templates/typst/macros.typ")),
];

pub fn fill(name: &str, values: Value) -> Result<String> {
    let fill = || {
        let mut environment = Environment::new();
        // Braces are too common in LaTeX and Typst to serve as delimiters.
        let mut syntax = SyntaxConfig::builder();
        syntax
            .block_delimiters("<%", "%>")
            .variable_delimiters("<<", ">>")
            .comment_delimiters("<#", "#>");
        environment.set_syntax(syntax.build()?);
        environment.set_keep_trailing_newline(true);
        environment.set_trim_blocks(true);
        for (name, text) in FILES {
            environment.add_template(name, text)?;
        }
        environment.get_template(name)?.render(values)
    };
    fill().map_err(|error| Error::unusable(format!("in the template {name}: {error}")))
}
