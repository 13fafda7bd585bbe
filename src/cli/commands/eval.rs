use clap::Args;

use crate::base::{Error, Result};
use crate::cli::output::Output;

#[derive(Args)]
pub struct Eval {}

impl Eval {
    pub fn run(&self, _: &Output) -> Result<()> {
        Err(Error::unusable("`eval` is not in this release"))
    }
}
