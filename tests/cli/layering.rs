//! The modules of `src` import only from those that `lib.rs` lists before them.

use std::fs;
use std::path::{Path, PathBuf};

fn rust_files(path: &Path) -> Vec<PathBuf> {
    match fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| rust_files(&entry.unwrap().path())).collect(),
        Err(_) if path.extension().is_some_and(|it| it == "rs") => vec![path.into()],
        Err(_) => vec![],
    }
}

/// Each module, in order, with the names and the code of its files.
fn modules() -> Vec<(String, Vec<(PathBuf, String)>)> {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let library = fs::read_to_string(source.join("lib.rs")).unwrap();
    let names = library.lines().filter_map(|line| line.strip_prefix("mod ")?.strip_suffix(';'));
    let code = |path: PathBuf| {
        let text = fs::read_to_string(&path).unwrap();
        let lines = text.lines().filter(|line| !line.trim_start().starts_with("//"));
        (path, lines.collect::<Vec<_>>().join("\n"))
    };
    let module = |name: &str| {
        let file = source.join(format!("{name}.rs"));
        let files = if file.exists() { vec![file] } else { rust_files(&source.join(name)) };
        (name.to_string(), files.into_iter().map(code).collect())
    };
    names.filter(|name| *name != "properties").map(module).collect()
}

#[test]
fn imports_point_one_way() {
    let modules = modules();
    assert!(modules.len() > 8 && modules.iter().all(|(_, files)| !files.is_empty()));
    for (position, (_, files)) in modules.iter().enumerate() {
        for (path, code) in files {
            // These two would hide an import from the search below.
            assert!(
                !code.contains("crate::{"),
                "{}: name one module in each `use`",
                path.display()
            );
            let depth = path.iter().rev().take_while(|part| *part != "src").count();
            let to_the_root = "super::".repeat(depth - usize::from(path.ends_with("mod.rs")));
            assert!(!code.contains(&to_the_root), "{}: write `crate::`", path.display());
            for (later, _) in &modules[position + 1..] {
                let import = format!("crate::{later}::");
                assert!(!code.contains(&import), "{} imports from {later}", path.display());
            }
        }
    }
}

#[test]
fn only_the_command_line_touches_files_processes_or_the_terminal() {
    let effects = ["std::fs", "process::Command", "std::env", "stdin()", "stdout()", "println!"];
    for (path, code) in modules().iter().filter(|it| it.0 != "cli").flat_map(|it| &it.1) {
        for effect in effects {
            assert!(!code.contains(effect), "{} uses {effect}", path.display());
        }
    }
}

/// What a language's folder may hold: rule files by job, and a pass for each hook of `Calculus`.
const PARTS: &str = "mod.rs syntax.rules typing steps big-steps translations \
    view.rs prepare.rs prepare infer.rs translate.rs translate runnable.rs lower.rs";
/// What serves a command or an option that only one language has.
const EXTRAS: &str = "lambda/prelude.lam lambda/bohm lambda/models control/denote";

#[test]
fn the_folders_of_the_languages_look_alike() {
    let calculi = Path::new(env!("CARGO_MANIFEST_DIR")).join("src/calculi");
    let entries = |folder: &Path| {
        let all = fs::read_dir(folder).into_iter().flatten();
        all.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect::<Vec<_>>()
    };
    let is_language = |name: &String| {
        let text = fs::read_to_string(calculi.join(name).join("mod.rs"));
        text.is_ok_and(|text| text.contains("pub static CALCULUS"))
    };
    let languages: Vec<String> = entries(&calculi).into_iter().filter(is_language).collect();
    assert!(languages.len() >= 9);
    for language in languages {
        let parts = entries(&calculi.join(&language));
        assert!(parts.iter().any(|it| it == "syntax.rules"), "{language} has no syntax.rules");
        for part in parts {
            let path = format!("{language}/{part}");
            let is_known =
                PARTS.split(' ').any(|it| it == part) || EXTRAS.split(' ').any(|it| it == path);
            assert!(is_known, "src/calculi/{path} is none of: {PARTS}");
        }
    }
}
