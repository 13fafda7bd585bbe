use clap::Args;

use crate::base::{Error, Result};
use crate::cli::output::Output;

#[derive(Args)]
pub struct Denote {}

impl Denote {
    pub fn run(&self, _: &Output) -> Result<()> {
        Err(Error::unusable("`denote` is not in this release"))
    }
}
