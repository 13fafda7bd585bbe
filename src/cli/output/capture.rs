//! A handout runs each of its blocks as a command, and keeps what that prints.

use std::cell::RefCell;

use clap::ColorChoice;

use super::Output;
use crate::base::{Error, Result};
use crate::render::{self, Block, Document, Extent};
use crate::syntax::{Grammar, Printer, Spelling};

/// What a command printed, kept for a handout.
#[derive(Default)]
pub struct Captured {
    pub typeset: String,
    pub verbatim: Vec<u8>,
    pub warnings: Vec<Error>,
}

impl Output {
    /// From now on nothing is printed, and a report is typeset in this format.
    pub fn capture(&mut self, format: render::Format) {
        self.capture = Some((format, RefCell::default()));
    }

    pub fn into_captured(self) -> Captured {
        self.capture.map(|(_, captured)| captured.into_inner()).unwrap_or_default()
    }

    /// Whether the warning was captured, and so should not be printed.
    pub fn keeps_warning(&self, warning: &Error) -> bool {
        let Some((_, captured)) = &self.capture else { return false };
        captured.borrow_mut().warnings.push(warning.clone());
        true
    }

    /// Takes from the handout's own options those that the block does not give.
    pub fn inherit(&mut self, outer: &Output) {
        self.width = self.width.or(outer.width);
        self.ascii |= outer.ascii;
        if self.color == ColorChoice::Auto {
            self.color = outer.color;
        }
        self.fitting.inherit(&outer.fitting);
    }

    pub fn forget_preamble(&mut self) {
        self.fitting.forget_preamble();
    }

    /// What must come, once, before anything that was captured in this format.
    pub fn preamble(&self, format: render::Format) -> Result<String> {
        render::preamble(&self.options(format, Extent::Body)?)
    }

    /// Lines in a typewriter font, whatever characters they hold.
    pub fn verbatim(&self, text: &str, format: render::Format) -> Result<String> {
        let document = Document { blocks: vec![Block::Code(text.into())] };
        let grammar = Grammar::plain()?;
        let printer = Printer::new(&grammar, Spelling::Unicode);
        render::render(&document, printer, &[], &self.options(format, Extent::Body)?)
    }
}
