use clap::{Args, CommandFactory};
use clap_complete::Shell;

use crate::base::Result;
use crate::cli::Arguments;
use crate::cli::output::Output;

#[derive(Args)]
#[command(after_help = "Examples:
  hence completions bash > ~/.local/share/bash-completion/completions/hence
  hence completions fish > ~/.config/fish/completions/hence.fish")]
pub struct Completions {
    shell: Shell,
}

impl Completions {
    pub fn run(&self, output: &Output) -> Result<()> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Arguments::command(), "hence", &mut script);
        output.write(&script)
    }
}
