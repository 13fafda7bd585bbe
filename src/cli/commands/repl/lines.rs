//! The lines of a session: typed, with editing and history, or read from a pipe.

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use rustyline::DefaultEditor;
use rustyline::error::ReadlineError;

use crate::base::{Error, Result, Source, limits};

pub enum Lines {
    Typed { editor: Box<DefaultEditor>, history: Option<PathBuf> },
    Piped,
}

enum Read {
    Line(String),
    /// Ctrl-C drops what was typed so far.
    Cancelled,
    End,
}

fn unreadable(error: impl std::fmt::Display) -> Error {
    Error::unusable(format!("cannot read the input: {error}"))
}

impl Lines {
    pub fn open(history: Option<PathBuf>) -> Result<Lines> {
        if !io::stdin().is_terminal() {
            return Ok(Lines::Piped);
        }
        let mut editor = Box::new(DefaultEditor::new().map_err(unreadable)?);
        let history = history.or_else(|| Some(std::env::home_dir()?.join(".hence_history")));
        // There is none the first time, and a session is of use without one.
        history.iter().for_each(|path| drop(editor.load_history(path)));
        Ok(Lines::Typed { editor, history })
    }

    pub fn is_typed(&self) -> bool {
        matches!(self, Lines::Typed { .. })
    }

    /// One line, and the next ones too while it ends in `\` or leaves a bracket open.
    pub fn next(&mut self, prompt: &str) -> Result<Option<String>> {
        let (mut text, more) = (String::new(), format!("{:>1$}", "| ", prompt.chars().count()));
        let mut open = 0;
        loop {
            let line = match self.read(if text.is_empty() { prompt } else { &more })? {
                Read::Line(line) => line,
                Read::Cancelled => {
                    (text, open) = (String::new(), 0);
                    continue;
                }
                Read::End => return Ok(Some(text).filter(|text| !text.is_empty())),
            };
            let unfinished = line.trim_end().strip_suffix('\\');
            text += unfinished.unwrap_or(&line);
            open += opened(&line);
            // An empty line ends the phrase whatever is open, and so shows what is wrong with it.
            if unfinished.is_none() && (open <= 0 || line.trim().is_empty())
                || text.len() > limits::INPUT_BYTES
            {
                self.remember(&text);
                return Ok(Some(text));
            }
            text.push('\n');
        }
    }

    fn read(&mut self, prompt: &str) -> Result<Read> {
        let Lines::Typed { editor, .. } = self else {
            let (mut bytes, most) = (Vec::new(), limits::INPUT_BYTES as u64 + 1);
            let mut input = io::Read::take(io::stdin().lock(), most);
            io::BufRead::read_until(&mut input, b'\n', &mut bytes).map_err(unreadable)?;
            let line = Source::decode("<stdin>", &bytes)?.text().trim_end_matches('\n').into();
            return Ok(if bytes.is_empty() { Read::End } else { Read::Line(line) });
        };
        match editor.readline(prompt) {
            Ok(line) => Ok(Read::Line(line)),
            Err(ReadlineError::Interrupted) => Ok(Read::Cancelled),
            Err(ReadlineError::Eof) => Ok(Read::End),
            Err(error) => Err(unreadable(error)),
        }
    }

    /// Each line is saved at once, since a session may end by Ctrl-C in a long run.
    fn remember(&mut self, text: &str) {
        if let Lines::Typed { editor, history } = self
            && editor.add_history_entry(text).is_ok_and(|is_new| is_new)
        {
            history.iter().for_each(|path| drop(editor.append_history(path)));
        }
    }
}

/// How many more brackets the line opens than it closes, outside strings and `--` comments.
fn opened(line: &str) -> isize {
    let code: String = line.replace("\\\"", "").split('"').step_by(2).collect();
    let code = code.split("-- ").next().unwrap_or_default();
    code.matches(['(', '[', '{']).count() as isize - code.matches([')', ']', '}']).count() as isize
}
