//! The options that come before a term on a line, which no shell has cut into words.

use crate::base::{Error, Result};

/// An option as it was typed, with its value if it has one.
pub type Setting = Vec<String>;

pub fn setting(option: &str, value: &str) -> Setting {
    vec![option.into(), value.into()]
}

pub fn flag_of(setting: &Setting) -> &str {
    setting[0].split('=').next().unwrap_or_default()
}

pub fn option_of<'c>(command: &'c clap::Command, flag: &str) -> Option<&'c clap::Arg> {
    command.get_arguments().find(|it| match flag.strip_prefix("--") {
        Some(long) => it.get_long() == Some(long),
        None => it.get_short().is_some_and(|short| flag == format!("-{short}")),
    })
}

/// The option of this command that starts the text, and the rest of the text.
pub fn split_option<'t>(
    command: &clap::Command,
    text: &'t str,
) -> Result<Option<(Setting, &'t str)>> {
    let word = |text: &'t str| {
        let (word, rest) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
        (word.to_string(), rest.trim_start())
    };
    let (flag, rest) = word(text);
    let mut setting = vec![flag];
    let Some(option) = option_of(command, flag_of(&setting)) else { return Ok(None) };
    if !option.get_action().takes_values() || setting[0].contains('=') {
        return Ok(Some((setting, rest)));
    }
    let (value, rest) = word(rest);
    if value.is_empty() {
        return Err(Error::unusable(format!("`{}` needs a value", setting[0])));
    }
    setting.push(value);
    Ok(Some((setting, rest)))
}

/// The options that start the text, and the term after them.
pub fn split_options<'t>(
    command: &clap::Command,
    mut text: &'t str,
) -> Result<(Vec<Setting>, &'t str)> {
    let mut options = Vec::new();
    while let Some((option, rest)) = split_option(command, text)? {
        options.push(option);
        text = rest;
    }
    match text.split(' ').next().filter(|word| word.starts_with("--") && word.len() > 2) {
        Some(word) => Err(Error::unusable(format!(
            "`:{}` has no option `{word}`",
            command.get_name().trim_start_matches(':')
        ))),
        None => Ok((options, text)),
    }
}
