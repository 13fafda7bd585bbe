use clap::Args;

use crate::base::{Error, Result};
use crate::cli::output::Output;

#[derive(Args)]
pub struct Handout {}

impl Handout {
    pub fn run(&self, _: &Output) -> Result<()> {
        Err(Error::unusable("`handout` is not in this release"))
    }
}
