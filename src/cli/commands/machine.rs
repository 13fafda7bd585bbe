use clap::Args;

use crate::base::{Error, Result};
use crate::cli::output::Output;

#[derive(Args)]
pub struct Machine {}

impl Machine {
    pub fn run(&self, _: &Output) -> Result<()> {
        Err(Error::unusable("`machine` is not in this release"))
    }
}
