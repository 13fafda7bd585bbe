//! `--help`, the manual page and shell completions.

use std::path::Path;

use crate::support::hence_in;

fn printed(arguments: &[&str]) -> String {
    let ran = hence_in(Path::new(env!("CARGO_MANIFEST_DIR")), arguments);
    assert_eq!(ran.code, 0, "{arguments:?}: {}", ran.err);
    ran.out
}

fn commands() -> Vec<String> {
    let help = printed(&["--help"]);
    let rows =
        help.lines().skip_while(|it| *it != "Commands:").skip(1).take_while(|it| !it.is_empty());
    let names =
        rows.filter(|row| !row.starts_with("   ")).filter_map(|it| it.split_whitespace().next());
    let commands: Vec<String> = names.filter(|it| *it != "help").map(String::from).collect();
    assert!(commands.len() > 20, "{commands:?}");
    commands
}

/// An example that gives its program with `-e` must work. Any other may only miss its files.
#[test]
fn every_command_has_examples_that_work() {
    let folder = tempfile::tempdir().unwrap();
    for command in commands() {
        let help = printed(&[&command, "--help"]);
        let examples = help.lines().skip_while(|it| *it != "Examples:");
        let examples: Vec<&str> = examples.filter_map(|it| it.strip_prefix("  hence ")).collect();
        assert!(!examples.is_empty(), "`{command} --help` has no example");
        for example in examples {
            let words = shlex::split(example).unwrap();
            let words =
                words.iter().map(String::as_str).take_while(|it| !["|", ">", "<"].contains(it));
            let words: Vec<&str> = words.collect();
            if cfg!(not(feature = "pdf")) && ["pdf", "svg"].iter().any(|it| example.contains(it)) {
                continue;
            }
            let ran = hence_in(folder.path(), &words);
            let misses_a_file = !words.contains(&"-e") && ran.err.contains("cannot read");
            assert!(ran.code < 2 || misses_a_file, "hence {example}\n{}", ran.err);
        }
    }
}

#[test]
fn the_manual_page_and_the_completions_know_every_command() {
    let page = printed(&["man"]);
    assert!(page.is_ascii() && page.contains(".TH hence 1"));
    let scripts = ["bash", "zsh", "fish"].map(|shell| printed(&["completions", shell]));
    for command in commands() {
        assert!(page.contains(&format!(".SH \"HENCE {}\"", command.to_uppercase())), "{command}");
        assert!(scripts.iter().all(|script| script.contains(&command)), "{command}");
    }
}

#[test]
fn the_help_of_a_command_starts_with_its_own_description() {
    let words = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    let overview = words(&printed(&["--help"]));
    for command in commands() {
        let help = printed(&[&command, "--help"]);
        let description = words(help.split("\n\n").next().unwrap());
        assert!(overview.contains(&format!("{command} {description}")), "{command}: {description}");
    }
}
