use clap::Args;

use crate::base::{Error, Result};
use crate::cli::output::Output;

#[derive(Args)]
pub struct Repl {}

impl Repl {
    pub fn run(&self, _: &Output) -> Result<()> {
        Err(Error::unusable("this release has no `repl`"))
    }
}
