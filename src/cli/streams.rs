//! Standard output and standard error, which a program that calls us may ask to have instead.

use std::cell::RefCell;
use std::io::{self, IsTerminal, Write};

use indicatif::{ProgressBar, ProgressStyle};

use crate::base::{Error, Result};

#[derive(Default)]
pub struct Kept {
    pub bytes: Vec<u8>,
    pub messages: String,
}

thread_local!(static KEPT: RefCell<Option<Kept>> = RefCell::default());

/// Keeps what `work` prints from this thread, which is the only one that prints.
pub fn keep<T>(work: impl FnOnce() -> T) -> (T, Kept) {
    KEPT.set(Some(Kept::default()));
    let result = work();
    (result, KEPT.take().unwrap_or_default())
}

pub fn are_kept() -> bool {
    KEPT.with_borrow(Option::is_some)
}

pub fn output_is_terminal() -> bool {
    !are_kept() && io::stdout().is_terminal()
}

pub fn errors_are_terminal() -> bool {
    !are_kept() && io::stderr().is_terminal()
}

/// A reader that has gone away is no failure.
pub fn print(bytes: &[u8]) -> Result<()> {
    if KEPT.with_borrow_mut(|kept| kept.as_mut().map(|it| it.bytes.extend(bytes))).is_some() {
        return Ok(());
    }
    let mut stdout = io::stdout().lock();
    match stdout.write_all(bytes).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::unusable(format!("cannot write the output: {error}")))
        }
        _ => Ok(()),
    }
}

/// A bar on standard error, if that is a terminal. The template is in `indicatif`'s notation.
pub fn progress(template: &str, total: usize, is_quiet: bool) -> ProgressBar {
    if is_quiet || !errors_are_terminal() {
        return ProgressBar::hidden();
    }
    let style = ProgressStyle::with_template(template).unwrap_or(ProgressStyle::default_bar());
    ProgressBar::new(total as u64).with_style(style)
}

/// Writes a line to standard error.
pub fn say(line: &str) {
    KEPT.with_borrow_mut(|kept| match kept {
        Some(kept) => kept.messages.extend([line, "\n"]),
        None => drop(writeln!(io::stderr(), "{line}")),
    });
}
