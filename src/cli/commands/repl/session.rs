//! What each line of a session does. A view is the command of that name, run on the line's term.

use std::path::Path;

use clap::{CommandFactory, Parser};

use super::Repl;
use super::choosing::Choosing;
use super::definitions::{self, Definitions, is_definition};
use super::options::{Setting, flag_of, option_of, setting, split_option, split_options};
use crate::base::{Error, Result};
use crate::calculi::{Calculus, Selection};
use crate::cli::commands::Command;
use crate::cli::commands::step::Stepping;
use crate::cli::diagnostics;
use crate::cli::input::{self, Input};
use crate::cli::output::Output;
use crate::render::Document;
use crate::report::{Language, Report};

const HELP: &str = "\
TERM                 run it
let NAME = TERM      define a name; ml and ctml also have let rec, type and exception
:VIEW [OPTIONS] [TERM]
                     type, step, eval, machine, run, translate, compile, explain, denote,
                     graph, bohm or rules, on the term or else on the last one
:choose [TERM]       step by hand: type a redex's number, or nothing for the one marked *
:back, :trace, :done take a step back; show the steps so far; stop choosing
:set [OPTIONS]       give these options to every view that has them, or list them
:unset               drop those options
:lang LANGUAGE       change the language, and start afresh
:load FILE           read a file's definitions, and make its term the last one
:defs, :reset        list the definitions; forget them
:help, :quit
A line goes on if it ends in \\ or leaves a bracket open. A command may be cut short: :t, :s.
";

/// The first that a prefix fits is meant.
const COMMANDS: [&str; 24] = [
    "type",
    "step",
    "eval",
    "machine",
    "run",
    "choose",
    "graph",
    "back",
    "defs",
    "load",
    "help",
    "quit",
    "translate",
    "compile",
    "explain",
    "denote",
    "bohm",
    "rules",
    "trace",
    "done",
    "set",
    "unset",
    "lang",
    "reset",
];

#[derive(Parser)]
#[command(name = "hence", no_binary_name = true, disable_help_subcommand = true)]
struct View {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    output: Output,
}

/// What `:choose` takes.
#[derive(Parser)]
#[command(name = ":choose", no_binary_name = true)]
struct Choose {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    stepping: Stepping,
}

pub enum Flow {
    GoOn,
    Quit,
}

pub struct Session<'a> {
    output: &'a Output,
    language: Language,
    /// The options that name the language.
    named: Vec<Setting>,
    settings: Vec<Setting>,
    definitions: Definitions,
    last: Option<String>,
    choosing: Option<Choosing>,
    /// A number picks a redex, rather than being a term.
    is_choosing: bool,
}

impl<'a> Session<'a> {
    pub fn new(repl: &Repl, output: &'a Output) -> Result<Session<'a>> {
        let rules = repl.rules.as_deref();
        let calculus =
            input::calculus(repl.lang.as_deref(), rules.map(Path::new), repl.file.as_deref())?;
        let named = rules.map_or(setting("--lang", calculus.name), |path| setting("--rules", path));
        let mut session = Session::of(calculus, named, output)?;
        session.named.extend(repl.prelude.then(|| vec!["--prelude".into()]));
        repl.file.iter().try_for_each(|path| session.load(path))?;
        Ok(session)
    }

    fn of(calculus: &'static Calculus, named: Setting, output: &'a Output) -> Result<Session<'a>> {
        Ok(Session {
            output,
            language: Language::load(calculus, Selection::default(), output.is_ascii())?,
            named: vec![named],
            settings: vec![],
            definitions: Definitions::default(),
            last: None,
            choosing: None,
            is_choosing: false,
        })
    }

    pub fn greet(&self) -> Result<()> {
        self.say(&format!("hence: {}. :help lists the commands.\n", self.language.calculus.title))
    }

    pub fn prompt(&self) -> String {
        format!("{}> ", if self.is_choosing { "redex" } else { self.language.calculus.name })
    }

    fn say(&self, text: &str) -> Result<()> {
        self.output.write(text.as_bytes())
    }

    pub fn answer(&mut self, line: &str) -> Result<Flow> {
        let line = line.trim();
        if let Some(rest) = line.strip_prefix(':') {
            let (name, rest) = rest.split_once(char::is_whitespace).unwrap_or((rest, ""));
            return self.command(name, rest.trim());
        }
        let is_number = line.bytes().all(|byte| byte.is_ascii_digit());
        if self.is_choosing && is_number {
            let number = (!line.is_empty()).then(|| line.parse().unwrap_or(0));
            self.choose(|choosing| choosing.take(number))?;
        } else if ["help", "quit", "exit"].contains(&line) && !self.definitions.has(line) {
            self.say("Commands start with a colon: :help, :quit\n")?;
        } else if is_definition(&self.language, line) {
            self.definitions.add(&self.language, line)?;
        } else if !definitions::without_comment(line).is_empty() && !line.starts_with("-- ") {
            self.show("run", vec![], line)?;
        }
        Ok(Flow::GoOn)
    }

    fn command(&mut self, typed: &str, rest: &str) -> Result<Flow> {
        let typed = if ["?", ""].contains(&typed) { "help" } else { typed };
        let fits = COMMANDS.iter().find(|name| name.starts_with(typed));
        let name = COMMANDS.iter().find(|name| **name == typed).or(fits).ok_or_else(|| {
            Error::unusable(format!("there is no command `:{typed}`")).note("`:help` lists them")
        })?;
        match *name {
            "quit" => return Ok(Flow::Quit),
            "help" => self.say(HELP)?,
            "lang" => {
                *self = Session::of(Calculus::named(rest)?, setting("--lang", rest), self.output)?
            }
            "load" => self.load(Path::new(rest))?,
            "defs" => self.definitions.iter().try_for_each(|it| self.say(&format!("{it}\n")))?,
            "reset" => self.definitions = Definitions::default(),
            "set" => self.set(rest)?,
            "unset" => self.settings.clear(),
            "choose" => self.start_choosing(rest)?,
            "back" => self.choose(Choosing::undo)?,
            "trace" => self.print(self.choosing.as_ref().ok_or_else(not_choosing)?.trace())?,
            "done" => self.is_choosing = false,
            view => {
                let (options, term) = split_options(&view_named(view), rest)?;
                self.show(view, options, term)?;
            }
        }
        Ok(Flow::GoOn)
    }

    fn load(&mut self, path: &Path) -> Result<()> {
        let source = input::read(path)?;
        let (phrases, last) = definitions::of_file(&self.language, source.text());
        let mut definitions = self.definitions.clone();
        let added = phrases.iter().try_for_each(|it| definitions.add(&self.language, it));
        // Reading the whole file places an error in it.
        added.map_err(|error| self.language.clone().read(source).err().unwrap_or(error))?;
        (self.definitions, self.last) = (definitions, last.or(self.last.take()));
        Ok(())
    }

    fn set(&mut self, text: &str) -> Result<()> {
        if text.is_empty() {
            return self
                .settings
                .iter()
                .try_for_each(|it| self.say(&format!("{}\n", it.join(" "))));
        }
        let views = COMMANDS.map(view_named);
        let mut rest = text;
        while !rest.is_empty() {
            let takes = |view| split_option(view, rest).transpose();
            let (option, later) = views.iter().find_map(takes).ok_or_else(|| {
                let word = rest.split(' ').next().unwrap_or(rest);
                Error::unusable(format!("no view has the option `{word}`"))
            })??;
            if ["-l", "--lang", "--rules", "-e", "--expression"].contains(&flag_of(&option)) {
                return Err(Error::unusable("that option cannot be set")
                    .note("`:lang` changes the language"));
            }
            self.settings.retain(|old| flag_of(old) != flag_of(&option));
            self.settings.push(option);
            rest = later;
        }
        Ok(())
    }

    /// The arguments for a command: its own options, those of the session that it has, and the term.
    fn arguments(
        &mut self,
        command: &clap::Command,
        own: Vec<Setting>,
        term: &str,
    ) -> Result<Vec<String>> {
        let id = |setting: &Setting| option_of(command, flag_of(setting)).map(clap::Arg::get_id);
        let is_left =
            |it: &&Setting| id(it).is_some() && own.iter().all(|given| id(given) != id(it));
        let shared = self.named.iter().chain(&self.settings).filter(is_left);
        let mut arguments: Vec<String> = own.iter().chain(shared).flatten().cloned().collect();
        let wants_help = arguments.iter().any(|it| ["-h", "--help"].contains(&it.as_str()));
        if option_of(command, "-e").is_some() && !wants_help {
            if !term.is_empty() {
                (self.last, self.is_choosing) = (Some(term.into()), false);
            }
            let term =
                self.last.as_deref().ok_or_else(|| Error::unusable("there is no term yet"))?;
            arguments.extend(["-e".into(), self.definitions.program(&self.language, term)?]);
        }
        Ok(arguments)
    }

    fn show(&mut self, view: &str, options: Vec<Setting>, term: &str) -> Result<()> {
        let arguments = self.arguments(&view_named(view), options, term)?;
        match View::try_parse_from([view.to_string()].into_iter().chain(arguments)) {
            Ok(mut view) => {
                view.output.inherit(self.output);
                view.command.run(&view.output)
            }
            Err(error) => self.usage(&error),
        }
    }

    fn usage(&self, error: &clap::Error) -> Result<()> {
        if error.use_stderr() {
            Err(diagnostics::misuse(error))
        } else {
            self.say(&error.to_string())
        }
    }

    fn start_choosing(&mut self, text: &str) -> Result<()> {
        let mut command = Choose::command();
        command.build();
        let (options, term) = split_options(&command, text)?;
        let Choose { input, stepping } =
            match Choose::try_parse_from(self.arguments(&command, options, term)?) {
                Ok(parsed) => parsed,
                Err(error) => return self.usage(&error),
            };
        let job = input.job(stepping.selection(input.calculus()?)?, self.output)?;
        self.choosing = Some(Choosing::new(job)?);
        self.choose(|_| Ok(()))
    }

    fn choose(&mut self, change: impl FnOnce(&mut Choosing) -> Result<()>) -> Result<()> {
        let choosing = self.choosing.as_mut().ok_or_else(not_choosing)?;
        change(choosing)?;
        (self.is_choosing, self.last) = (!choosing.is_over(), choosing.term().or(self.last.take()));
        let menu = choosing.menu()?;
        self.print(menu)
    }

    fn print(&self, document: Document) -> Result<()> {
        let language = self.choosing.as_ref().map_or(&self.language, |it| &it.job.language);
        let mut report = Report::default();
        report.document = document;
        self.output.report(report, language)
    }
}

fn not_choosing() -> Error {
    Error::unusable("no term is being stepped").note("start with `:choose TERM`")
}

/// With the options that every command has. A name that is no view has none.
fn view_named(name: &str) -> clap::Command {
    let mut all = View::command();
    all.build();
    all.find_subcommand(name).cloned().unwrap_or_default()
}
