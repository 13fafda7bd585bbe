use std::io;

use clap::{Args, CommandFactory};
use clap_mangen::roff::{Roff, roman};

use crate::base::{Error, Result};
use crate::cli::Arguments;
use crate::cli::output::Output;

#[derive(Args)]
#[command(after_help = "Examples:
  hence man | man -l -
  hence man > ~/.local/share/man/man1/hence.1")]
pub struct Man {}

impl Man {
    pub fn run(&self, output: &Output) -> Result<()> {
        output.write(&page().map_err(|error| Error::internal(error.to_string()))?)
    }
}

/// One page: the options that all commands share, and then a section for each command.
fn page() -> io::Result<Vec<u8>> {
    let (hence, mut page) = (Arguments::command(), Vec::new());
    let top = clap_mangen::Man::new(hence.clone());
    top.render_title(&mut page)?;
    top.render_name_section(&mut page)?;
    top.render_synopsis_section(&mut page)?;
    top.render_options_section(&mut page)?;
    examples(&hence).to_writer(&mut page)?;
    for command in hence.get_subcommands() {
        let name = format!("hence {}", command.get_name());
        let mut command = command.clone().bin_name(&name).disable_help_flag(true);
        command.build();
        let about = command.get_about().map(ToString::to_string).unwrap_or_default();
        Roff::new()
            .control("SH", [&*name.to_uppercase()])
            .text([roman(about)])
            .to_writer(&mut page)?;
        let man = clap_mangen::Man::new(command.clone());
        let mut part = Vec::new();
        man.render_synopsis_section(&mut part)?;
        man.render_options_section(&mut part)?;
        page.extend(String::from_utf8_lossy(&part).replace("\n.SH ", "\n.SS ").bytes());
        examples(&command).to_writer(&mut page)?;
    }
    Ok(escaped(&String::from_utf8_lossy(&page)).into_bytes())
}

fn examples(command: &clap::Command) -> Roff {
    let text = command.get_after_help().map(ToString::to_string).unwrap_or_default();
    let mut roff = Roff::new();
    roff.control("PP", []).control("nf", []).text([roman(text)]).control("fi", []);
    roff
}

/// Not every `man` reads UTF-8.
fn escaped(page: &str) -> String {
    let escape = |c: char| if c.is_ascii() { c.into() } else { format!("\\[u{:04X}]", c as u32) };
    page.chars().map(escape).collect()
}
