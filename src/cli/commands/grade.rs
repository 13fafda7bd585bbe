use std::path::Path;

use clap::Args;

use crate::base::{Error, Result};
use crate::cli::input;
use crate::cli::output::Output;
use crate::course::sheet::Sheet;

#[derive(Args)]
pub struct Grade {}

impl Grade {
    pub fn run(&self, _: &Output) -> Result<()> {
        Err(Error::unusable("this release has no `grade`"))
    }
}

/// A sheet or a key. The rule files that it names are found from its own folder.
pub fn read_sheet(path: &Path) -> Result<Sheet> {
    let folder = path.parent().unwrap_or(Path::new(""));
    Sheet::read(&input::read(path)?, &mut |name| input::read(&folder.join(name)))
}
