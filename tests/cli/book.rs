//! The README, the book and the example programs say what the binary does.
//!
//! In a `console` block, a line `$ hence …` is followed by what it prints: standard output, then
//! standard error. A line `...` stands for any lines. `$ cat FILE` and `$ echo $?` work too.
//! `HENCE_BLESS=1` rewrites every output that differs; `HENCE_BLESS=ml.md,eff.md` only in those pages.

use std::fs;
use std::path::{Path, PathBuf};

use crate::support::hence_in;

const ELISION: &str = "...";

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    let listing = fs::read_dir(folder).into_iter().flatten();
    let mut paths: Vec<PathBuf> = listing.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
}

fn file_name(path: &Path) -> &str {
    path.file_name().unwrap().to_str().unwrap()
}

fn extension(path: &Path) -> &str {
    path.extension().map_or("", |extension| extension.to_str().unwrap())
}

fn pages() -> Vec<PathBuf> {
    let all = entries(&root().join("book/src")).into_iter().chain([root().join("README.md")]);
    all.filter(|path| extension(path) == "md" && path.exists()).collect()
}

/// Runs a page's commands in a likeness of the project's root, so that `-o` leaves nothing behind.
struct Shell {
    folder: tempfile::TempDir,
    last_code: i32,
}

impl Shell {
    fn new() -> Shell {
        let folder = tempfile::tempdir().unwrap();
        for name in ["book", "exercises", "src", "templates", "tests"] {
            std::os::unix::fs::symlink(root().join(name), folder.path().join(name)).unwrap();
        }
        Shell { folder, last_code: 0 }
    }

    fn run(&mut self, line: &str) -> String {
        let words = shlex::split(line).unwrap_or_else(|| panic!("an open quote in `{line}`"));
        match words.iter().map(String::as_str).collect::<Vec<_>>().as_slice() {
            ["hence", arguments @ ..] => {
                let ran = hence_in(self.folder.path(), arguments);
                assert!(ran.code <= 3, "`{line}` broke down:\n{}", ran.err);
                self.last_code = ran.code;
                ran.out + &ran.err
            }
            ["cat", file] => fs::read_to_string(self.folder.path().join(file))
                .unwrap_or_else(|error| panic!("`{line}`: {error}")),
            ["echo", "$?"] => self.last_code.to_string(),
            _ => panic!("`{line}` cannot be tested: show it in an `sh` block"),
        }
    }
}

fn agrees(shown: &[&str], printed: &[&str]) -> bool {
    match shown.split_first() {
        None => printed.is_empty(),
        Some((&ELISION, rest)) => (0..=printed.len()).any(|skip| agrees(rest, &printed[skip..])),
        Some((line, rest)) => printed.first() == Some(line) && agrees(rest, &printed[1..]),
    }
}

/// The new output, with as many lines before and after an elision as the old one had.
fn blessed<'a>(shown: &[&str], printed: &[&'a str]) -> Vec<&'a str> {
    let head = shown.iter().position(|line| *line == ELISION);
    let tail = shown.iter().rev().position(|line| *line == ELISION);
    match head.zip(tail) {
        Some((head, tail)) if head + tail < printed.len() => {
            [&printed[..head], &[ELISION], &printed[printed.len() - tail..]].concat()
        }
        _ => printed.to_vec(),
    }
}

fn without_last_blanks<'a>(lines: &'a [&'a str]) -> &'a [&'a str] {
    &lines[..lines.iter().rposition(|line| !line.is_empty()).map_or(0, |last| last + 1)]
}

/// The page with true outputs, and a complaint for each one that it had wrong.
fn corrected(page: &str) -> (String, Vec<String>) {
    let mut shell = Shell::new();
    let (mut text, mut complaints) = (String::new(), vec![]);
    let mut fence: Option<&str> = None;
    let mut lines = page.lines().peekable();
    while let Some(line) = lines.next() {
        text.extend([line, "\n"]);
        match (fence, line.strip_prefix("$ ")) {
            (None, _) => fence = line.strip_suffix("console").filter(|it| it.starts_with("```")),
            (Some(fence), Some(command)) => {
                let is_output = |line: &&str| *line != fence && !line.starts_with("$ ");
                let block: Vec<&str> = std::iter::from_fn(|| lines.next_if(is_output)).collect();
                let output = shell.run(command);
                let printed: Vec<&str> = output.trim_end().lines().map(str::trim_end).collect();
                let shown = without_last_blanks(&block);
                let mut kept = block.clone();
                if !agrees(shown, &printed) {
                    let (was, is) = (shown.join("\n"), printed.join("\n"));
                    complaints
                        .push(format!("{line}\n--- the page has\n{was}\n--- it prints\n{is}"));
                    kept.splice(..shown.len(), blessed(shown, &printed));
                }
                text.extend(kept.into_iter().flat_map(|line| [line, "\n"]));
            }
            (Some(opening), None) if line == opening => fence = None,
            (Some(_), None) => complaints.push(format!("`{line}` follows no command")),
        }
    }
    (text, complaints)
}

#[test]
fn the_pages_show_what_the_commands_print() {
    let bless = std::env::var("HENCE_BLESS").unwrap_or_default();
    let mut stale = vec![];
    for path in pages() {
        let name = file_name(&path);
        let is_blessed = bless == "1" || bless.split(',').any(|chosen| chosen == name);
        if !bless.is_empty() && !is_blessed {
            continue;
        }
        let (text, complaints) = corrected(&fs::read_to_string(&path).unwrap());
        if is_blessed {
            fs::write(&path, text).unwrap();
        } else {
            stale.extend(complaints.iter().map(|complaint| format!("{name}: {complaint}")));
        }
    }
    assert!(stale.is_empty(), "{}\n\nHENCE_BLESS=PAGE.md rewrites a page", stale.join("\n\n"));
}

#[test]
fn a_wrong_output_is_noticed_and_mended() {
    let page = |output| format!("```console\n$ hence type -l stlc -q -e 1\n{output}\n```\n");
    assert_eq!(corrected(&page("int")), (page("int"), vec![]));
    assert_eq!(corrected(&page("...")), (page("..."), vec![]));
    let (text, complaints) = corrected(&page("bool"));
    assert_eq!((text, complaints.len()), (page("int"), 1));
}

/// The targets of a page's links to files, without their anchors.
fn linked_files(page: &str) -> impl Iterator<Item = &str> {
    let targets = page.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next());
    targets.filter(|it| [".md", ".svg"].iter().any(|end| it.ends_with(end)) && !it.contains(':'))
}

#[test]
fn every_link_leads_somewhere_and_every_page_is_listed() {
    let summary = fs::read_to_string(root().join("book/src/SUMMARY.md")).unwrap();
    for path in pages() {
        let (name, text) = (file_name(&path), fs::read_to_string(&path).unwrap());
        for target in linked_files(&text) {
            assert!(path.with_file_name(target).exists(), "{name} links to {target}");
        }
        let is_listed = linked_files(&summary).any(|listed| listed == name);
        assert!(is_listed || ["README.md", "SUMMARY.md"].contains(&name), "{name} is not listed");
    }
}

/// The commands that the comments of an example propose, as `hence step --why FILE`, and the exit
/// code of each: 0, unless the line goes on with `(exit N)`.
fn proposed_commands(example: &str, name: &str) -> Vec<(Vec<String>, i32)> {
    let proposal = |line: &str| {
        let (_, command) = line.split_once("hence ")?;
        let (command, rest) = command.split_once(name)?;
        let code = rest.split_once("(exit ").map_or(0, |(_, code)| code[..1].parse().unwrap());
        Some((shlex::split(&format!("{command}{name}"))?, code))
    };
    example.lines().filter_map(proposal).collect()
}

#[test]
fn every_example_program_runs() {
    let languages = entries(&root().join("exercises"));
    let languages = languages.iter().filter(|folder| file_name(folder) != "handouts");
    let is_program =
        |path: &PathBuf| !["", "md", "mly", "rules", "s", "toml"].contains(&extension(path));
    for path in languages.flat_map(|folder| entries(folder)).filter(is_program) {
        let (folder, name) = (path.parent().unwrap(), file_name(&path));
        let explained = hence_in(folder, &["explain", name]);
        // An example may be ill-typed or stuck on purpose, but it is never unreadable.
        assert!([0, 1].contains(&explained.code), "{}: {}", path.display(), explained.err);
        assert!(!explained.out.is_empty(), "{} is not explained", path.display());
        for (command, code) in proposed_commands(&fs::read_to_string(&path).unwrap(), name) {
            let from_root = command.last().is_some_and(|file| file.starts_with("exercises/"));
            let arguments: Vec<&str> = command.iter().map(String::as_str).collect();
            let ran = hence_in(if from_root { root() } else { folder }, &arguments);
            assert_eq!(ran.code, code, "hence {}\n{}", command.join(" "), ran.err);
        }
    }
}
