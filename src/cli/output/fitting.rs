//! The options that say how a document is fitted to its page, and what is left out of it.

use std::fs;
use std::path::PathBuf;

use clap::Args;

use crate::base::{Error, Result, enumerate};
use crate::cli::input;
use crate::render::{Abbreviate, Excerpt, LatexPackage, Paper, Steps, Templates};
use crate::rules::Rule;
use crate::syntax::Name;

#[derive(Args)]
#[command(next_help_heading = "Fitting")]
pub struct Fitting {
    /// When repeated contexts, terms and types get names such as Γ₁ [default: auto]
    #[arg(long, value_name = "WHEN", global = true)]
    pub abbreviate: Option<Abbreviate>,
    /// Show only this many levels of each tree; for bohm, 6 by default
    #[arg(long, value_name = "N", global = true, value_parser = clap::value_parser!(u32).range(1..))]
    depth: Option<u32>,
    /// Leave out the derivations and the steps by this rule; may be repeated
    #[arg(long, value_name = "RULE", global = true, value_delimiter = ',')]
    skip: Vec<String>,
    /// Show only these steps, as in 3..7, 3.. or ..7
    #[arg(long, value_name = "RANGE", global = true)]
    steps: Option<Steps>,
    /// The page of LaTeX, Typst and PDF [default: a4]
    #[arg(long, global = true)]
    pub paper: Option<Paper>,
    /// What draws trees in LaTeX [default: ebproof]
    #[arg(long, value_name = "PACKAGE", global = true)]
    pub latex_package: Option<LatexPackage>,
    /// A folder of files that replace the built-in templates, such as latex/macros.tex
    #[arg(long, value_name = "DIR", global = true)]
    template: Option<PathBuf>,
}

impl Fitting {
    pub fn inherit(&mut self, outer: &Fitting) {
        self.abbreviate = self.abbreviate.or(outer.abbreviate);
        self.paper = self.paper.or(outer.paper);
        self.latex_package = self.latex_package.or(outer.latex_package);
        self.template = self.template.take().or(outer.template.clone());
    }

    /// The blocks of a handout share one preamble, so it is the handout that chooses it.
    pub fn forget_preamble(&mut self) {
        (self.latex_package, self.template) = (None, None);
    }

    pub fn depth(&self) -> Option<usize> {
        self.depth.map(|depth| depth as usize)
    }

    pub fn excerpt(&self, rules: &[&Rule]) -> Result<Excerpt> {
        let mut known: Vec<Name> = Vec::new();
        for rule in rules {
            known.extend((!known.contains(&rule.name)).then_some(rule.name));
        }
        let mut skip = Vec::new();
        for wanted in &self.skip {
            let before = skip.len();
            skip.extend(known.iter().filter(|name| name.as_str().eq_ignore_ascii_case(wanted)));
            if skip.len() == before {
                let known: Vec<&str> = known.iter().map(|name| name.as_str()).collect();
                return Err(Error::unusable(format!("there is no rule `{wanted}` to skip"))
                    .note(format!("the rules here are {}", enumerate(&known, "and"))));
            }
        }
        Ok(Excerpt { depth: self.depth(), skip, steps: self.steps })
    }

    pub fn templates(&self) -> Result<Templates> {
        let Some(folder) = &self.template else { return Ok(Templates::default()) };
        let unreadable =
            |error| Error::unusable(format!("cannot read {}: {error}", folder.display()));
        fs::read_dir(folder).map_err(unreadable)?;
        let mut files = Vec::new();
        for name in Templates::names().filter(|name| folder.join(name).is_file()) {
            files.push((name, input::read(&folder.join(name))?.text().to_string()));
        }
        if files.is_empty() {
            let names: Vec<&str> = Templates::names().collect();
            return Err(Error::unusable(format!("there is no template in {}", folder.display()))
                .note(format!("it may hold {}", enumerate(&names, "or"))));
        }
        Ok(Templates(files))
    }
}
