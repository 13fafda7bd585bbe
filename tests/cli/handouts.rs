//! `hence handout`.

#[cfg(feature = "pdf")]
mod pdf;

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Command, Stdio};

use serde_json::{Value, json};

use crate::support::{Ran, hence_in};

/// A folder of files to run `hence handout` in.
struct Course(tempfile::TempDir);

impl Course {
    fn with(files: &[(&str, &str)]) -> Course {
        let course = Course(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| course.write(name, text));
        course
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.0.path().join(name)).unwrap()
    }

    fn handout(&self, arguments: &str) -> Ran {
        let arguments: Vec<_> = ["handout"].into_iter().chain(arguments.split(' ')).collect();
        hence_in(self.0.path(), &arguments)
    }

    #[track_caller]
    fn built(&self, arguments: &str) -> String {
        let ran = self.handout(arguments);
        assert_eq!(ran.code, 0, "{}", ran.err);
        ran.out
    }
}

#[track_caller]
fn expanded(name: &str, text: &str) -> String {
    Course::with(&[(name, text)]).built(name)
}

#[track_caller]
fn assert_fails(name: &str, text: &str, code: i32, expected: &[&str]) {
    let ran = Course::with(&[(name, text)]).handout(name);
    assert_eq!((ran.code, ran.out.as_str()), (code, ""), "{text}\n{}", ran.err);
    assert!(expected.iter().all(|part| ran.err.contains(part)), "{text}\n{}", ran.err);
}

/// The same block in the markup of each of these files.
const NAMES: [&str; 3] = ["n.typ", "n.tex", "n.md"];

fn block(name: &str, command: &str, program: &str) -> String {
    match name.ends_with(".tex") {
        true => format!("\\begin{{hence}}{{{command}}}\n{program}\n\\end{{hence}}"),
        false => format!("```hence {command}\n{program}\n```"),
    }
}

const RUN: &str = "run -l stlc -q";
const PRODUCT: &str = r"(\x. x * 1111) 7";

#[test]
fn a_markdown_block_becomes_what_its_command_prints() {
    let text = format!("# T\n\n{}\nafter `hence:stlc \\x.x`.", block("n.md", RUN, PRODUCT));
    assert_eq!(expanded("n.md", &text), "# T\n\n```text\n7777\n```\nafter `λx. x`.");
    for command in ["type", "step --why", "explain", "translate --to cps", "type -f outline"] {
        let command = format!("{command} -l stlc");
        let printed = crate::support::hence(&command, PRODUCT).out;
        let expected = format!("```text\n{}\n```", printed.trim_end());
        assert_eq!(expanded("n.md", &block("n.md", &command, PRODUCT)), expected);
    }
}

#[test]
fn commands_without_a_program_are_blocks_too() {
    for name in NAMES {
        assert!(expanded(name, &block(name, "rules -l stlc", "")).contains("Abs"));
        assert!(expanded(name, &block(name, "run -l stlc -e '6 * 1111'", "")).contains("6666"));
    }
}

#[test]
fn what_only_looks_like_a_mark_is_left_alone() {
    let typst = "// ```hence no\n/* ```hence no\nx\n``` */ #let s = \"```hence no``` `hence:no x`\"\n\
        ````md\n```hence no\n```\n````\n```henceforth x``` `hence type` `hence: so` \\`hence:no x\\`";
    let latex = "% \\begin{hence}{no}\n\\verb|\\begin{hence}{no}| \\verb*+\\henceterm{no}{x}+\n\
        \\lstinline[a=b]{\\henceterm{no}{x}} \\\\% \\henceterm{no}{x}\n\\\\henceterm{no}{x}\n\
        \\begin{verbatim*}\\begin{hence}{no}\\end{verbatim*} \\lstnewenvironment{code}{}{}\n\
        \\begin{code}\\henceterm{no}{x}\\end{code} \\newcommand{\\henceterm}[2]{#2}\n\
        \\newenvironment{hence}[1]{}{} \\hencetermx{a}{b} \\end{document} \\begin{hence}{no}";
    let markdown = "````md\n```hence no\n```\n````\n\n    ```hence no\n    ```\n\n\
        <!--\n```hence no\n```\n-->\n\n```henceforth\n```\n`hence type` `hence: so` `hence::run`";
    for (name, text) in NAMES.into_iter().zip([typst, latex, markdown]) {
        assert_eq!(expanded(name, text), text);
    }
}

#[test]
fn unclosed_latex_is_read_in_one_pass() {
    for opening in [r"\url{", r"\begin{", r"\verb|a|", r"\begin{verbatim}", r"\lstinline["] {
        let text = opening.repeat(50_000);
        assert!(expanded("n.tex", &text) == text, "{opening}");
    }
}

#[test]
fn a_percent_sign_that_starts_no_comment_hides_nothing() {
    for before in [r"50\%", r"\verb|%|", r"\url{a%20b}"] {
        let out = expanded("n.tex", &format!("{before} \\henceterm{{stlc}}{{1234}}"));
        assert!(out.contains(&format!("{before} \\ensuremath{{")), "{out}");
    }
}

#[test]
fn the_rest_is_kept_byte_for_byte_in_any_encoding() {
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    let latin1 = |text: &str| text.chars().map(|c| c as u8).collect::<Vec<_>>();
    let utf8 = |text: &str| text.as_bytes().to_vec();
    type Encode<'a> = &'a dyn Fn(&str) -> Vec<u8>;
    let cases: [(Encode, &str, &str); 3] =
        [(&utf8, "\u{feff}", "e\u{301}"), (&utf16, "\u{feff}", "λ"), (&latin1, "", "é")];
    for (name, (encode, mark, letter)) in NAMES.iter().flat_map(|it| cases.map(|case| (it, case))) {
        let (before, after) = (format!("{letter} \t\r\n\r\n"), format!("\r\n\n {letter}\r"));
        let block = block(name, RUN, PRODUCT).replace('\n', "\r\n");
        let course = Course::with(&[]);
        course.write(name, encode(&format!("{mark}{before}{block}{after}")));
        course.built(&format!("{name} -o out-{name}"));
        let out = course.read(&format!("out-{name}"));
        let count = |part: &str| {
            let part = encode(part);
            out.windows(part.len()).filter(|window| *window == part).count()
        };
        assert!(out.starts_with(&encode(mark)) && out.ends_with(&encode(&after)), "{name}");
        assert_eq!((count(&before), count("7777")), (1, 1), "{name}");
        assert_eq!(count("\n"), count("\r\n") + 1, "{name}: only the author's own bare line feed");
    }
}

#[test]
fn results_stay_inside_quotations_lists_and_tables() {
    let text = "> 1. ```hence run -l stlc -q\n>    6 *\n>    7\n>    ```\n> 2. b\n";
    assert_eq!(expanded("n.md", text), "> 1. ```text\n>    42\n>    ```\n> 2. b\n");
    assert_eq!(expanded("n.md", "> `hence:stlc \\x.\n> x`"), "> `λx. x`");
}

#[test]
fn latex_gets_its_preamble_once_and_before_the_document() {
    let block = block("n.tex", "type -l stlc", r"\x. x");
    let body = format!("\\begin{{document}}\n{block}\n{block}\n\\end{{document}}\n");
    let out =
        expanded("n.tex", &format!("\\documentclass{{article}}\n% \\begin{{document}}\n{body}"));
    let (preamble, body) = out.split_once("\n\\begin{document}").unwrap();
    assert!(preamble.starts_with("\\documentclass{article}\n% \\begin{document}\n"));
    assert!(preamble.contains("ebproof") && !body.contains(r"\providecommand"));
    let chapter = expanded("n.tex", &block);
    assert!(chapter.lines().all(|line| !line.split('%').next().unwrap().contains(r"\usepackage")));
}

#[test]
fn an_error_in_a_program_names_its_place_in_the_handout() {
    for (name, line_end) in NAMES.iter().flat_map(|it| ["\n", "\r\n", "\r"].map(|end| (it, end))) {
        let text = |program| {
            let good = block(name, RUN, PRODUCT);
            let bad = block(name, "type -l stlc", program);
            format!("e\u{301}\n\n{good}\n\n{bad}\n").replace('\n', line_end)
        };
        assert_fails(name, &text("\\x.\n  x ) x"), 2, &[&format!("{name}:9:5")]);
        assert_fails(name, &text("\\x.\n\n  1 + y"), 1, &[&format!("{name}:10:7")]);
        assert_fails(name, &text("\\x.\n  (x"), 2, &[&format!("{name}:9:")]);
    }
    assert_fails("n.md", "> ```hence type -l stlc\n> \\x.\n> x )\n> ```", 2, &["n.md:3:5"]);
    assert_fails("n.typ", "a\nb `hence:stlc \\x. )`", 2, &["n.typ:2:19"]);
    assert_fails("n.tex", "a\n\\henceterm{stlc}{\\x. )}", 2, &["n.tex:2:22"]);
}

#[test]
fn a_warning_names_its_place_in_the_handout() {
    let text = format!("a\n\n{}", block("n.md", "type -q", "fun x ->\n  match x with [] -> 0"));
    let ran = Course::with(&[("n.md", &text)]).handout("n.md");
    assert_eq!(ran.code, 0, "{}", ran.err);
    assert!(ran.err.starts_with("warning") && ran.err.contains("n.md:5:"), "{}", ran.err);
}

#[test]
fn a_term_may_be_open_but_must_be_a_term() {
    assert_eq!(
        expanded("n.md", "`hence:ml let y = Some (f  x) in y`"),
        "`let y = Some (f x) in y`"
    );
    let table = |cell| format!("| a |\n|---|\n| {cell} |\n");
    assert_eq!(expanded("n.md", &table(r"`hence:ml a\|\|b`")), table(r"`a \|\| b`"));
    assert_fails("n.md", "`hence:stlc x : int |- x`", 2, &["n.md:1:", "only a term"]);
    assert_fails("n.md", "`hence:ml let x = 1`", 2, &["n.md:1:", "only a term"]);
}

#[test]
fn a_bad_command_names_its_line() {
    let cases = [
        ("tpye", "1", "type"),
        ("type --lnag stlc", "1", "--lnag"),
        ("type -l klingon --expect-failure", "1", "klingon"),
        ("type -l 'stlc", "1", "quotation mark"),
        ("", "1", "must be a command"),
        ("type --help", "1", "must be a command"),
        ("type -l stlc", "", "no program"),
        ("type -l stlc -", "", "standard input"),
        ("type missing.stlc --expect-failure", "", "missing.stlc"),
        ("rules -l stlc", "1", "does not read"),
        ("type -l stlc -e 1", "2", "does not read"),
        ("handout n.md", "", "cannot run this command"),
    ];
    for (name, (command, program, why)) in NAMES.iter().flat_map(|it| cases.map(|case| (it, case)))
    {
        let text = format!("a\n\n{}\n", block(name, command, program));
        assert_fails(name, &text, 2, &[&format!("{name}:3:"), why]);
    }
}

#[test]
fn a_block_must_be_closed() {
    for name in NAMES {
        let block = block(name, RUN, PRODUCT);
        let open = format!("a\n\n{}\n", block.rsplit_once('\n').unwrap().0);
        assert_fails(name, &open, 2, &[&format!("{name}:3:1"), "never closed"]);
    }
    assert_fails("n.tex", "\\begin{hence}\n1\n\\end{hence}", 2, &["n.tex:1:1", "needs a command"]);
}

#[test]
fn a_failure_is_shown_only_where_it_is_expected() {
    let expecting =
        |command, program| block("n.md", &format!("{command} --expect-failure"), program);
    let partial = crate::support::hence("type -l stlc", "1 + true").out;
    assert!(expanded("n.md", &expecting("type -l stlc", "1 + true")).contains(partial.trim_end()));
    assert!(expanded("n.md", &expecting("type -l stlc", "1 )")).starts_with("```text\nerror: "));
    expanded("n.md", &expecting("step -l lambda --max-steps 2", r"(\x. x x x) (\x. x x x)"));
    assert_fails("n.md", &expecting("type -l stlc", "1"), 1, &["n.md:1:", "succeeds"]);
    assert_fails("n.md", &block("n.md", "type -l stlc", "1 + true"), 1, &["--expect-failure"]);
}

#[test]
fn a_hidden_solution_leaves_no_trace_but_still_runs() {
    for name in NAMES {
        let solution = block(name, &format!("{RUN} --solution=3"), PRODUCT);
        let course =
            Course::with(&[(name, &format!("{solution}\n\n{}", block(name, RUN, "4242")))]);
        assert!(course.built(name).contains("7777"));
        let hidden = course.built(&format!("{name} --solutions hide"));
        assert!(hidden.contains("4242") && hidden.contains("6em"), "{hidden}");
        assert!(!hidden.contains("7777") && !hidden.contains("1111"), "{hidden}");
        course.write(name, block(name, "type -l stlc --solution", "1 + true"));
        assert_eq!(course.handout(&format!("{name} --solutions hide")).code, 1);
    }
}

#[test]
fn a_block_reads_files_beside_its_handout() {
    let text = block("n.md", "run -q programs/p.stlc", "");
    let course = Course::with(&[("week/n.md", &text), ("week/programs/p.stlc", PRODUCT)]);
    assert_eq!(course.built("week/n.md"), "```text\n7777\n```");
    course.write("week/programs/p.stlc", "\n1 )");
    let err = course.handout("week/n.md").err;
    assert!(err.contains("p.stlc:2:3") && err.contains("week/n.md:1"), "{err}");
}

#[test]
fn nothing_is_written_but_a_whole_output() {
    let good = block("n.md", "run -q p.md -l stlc", "");
    let course = Course::with(&[("n.md", &good), ("p.md", "1"), ("out.md", "earlier")]);
    for input in ["n.md", "./n.md", "p.md"] {
        let ran = course.handout(&format!("n.md -o {input}"));
        assert!(ran.code == 2 && ran.err.contains("overwrite"), "{}", ran.err);
    }
    assert_eq!((course.read("n.md"), course.read("p.md")), (good.clone().into(), b"1".into()));
    for command in ["type -o out.md", "type -qoout.md", "compile --emit exe --output=out.md"] {
        course
            .write("n.md", format!("{good}\n{}", block("n.md", &format!("{command} -l eff"), "1")));
        let ran = course.handout("n.md -o out.md");
        assert!(ran.code == 2 && ran.err.contains("cannot write a file"), "{}", ran.err);
        assert_eq!(course.read("out.md"), b"earlier");
    }
    assert_eq!(fs::read_dir(course.0.path()).unwrap().count(), 3);
}

#[test]
fn an_impossible_output_is_refused() {
    let course = Course::with(&[("n.tex", ""), ("n.md", ""), ("n.typ", ""), ("n.txt", "")]);
    for arguments in ["n.tex -o n.pdf", "n.md -f latex", "n.typ -o o.tex", "n.txt", "n.md --watch"]
    {
        assert_eq!(course.handout(arguments).code, 2, "{arguments}");
    }
}

fn spawn(folder: &Path, arguments: &[&str]) -> std::process::Child {
    let mut command = Command::new(env!("CARGO_BIN_EXE_hence"));
    command.arg("handout").args(arguments).current_dir(folder);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

#[test]
fn watching_follows_every_input_and_survives_an_error() {
    let course = Course::with(&[("n.md", &block("n.md", "run -q p.stlc", "")), ("p.stlc", "1")]);
    let mut watcher = spawn(course.0.path(), &["n.md", "--watch", "-o", "out.md"]);
    let mut said = BufReader::new(watcher.stderr.take().unwrap()).lines().map(Result::unwrap);
    let mut output_after = |word: &str| {
        said.find(|line| line.starts_with(word));
        String::from_utf8(course.read("out.md")).unwrap()
    };
    // Saved by renaming, so that the watcher never sees half a file.
    let save = |name: &str, text: &str| {
        course.write("saving", text);
        fs::rename(course.0.path().join("saving"), course.0.path().join(name)).unwrap();
    };
    let mut outputs = vec![output_after("wrote")];
    for (name, text, word) in
        [("p.stlc", "1 )", "error"), ("p.stlc", "6 * 7", "wrote"), ("n.md", "none", "wrote")]
    {
        save(name, text);
        outputs.push(output_after(word));
    }
    watcher.kill().unwrap();
    watcher.wait().unwrap();
    assert_eq!(outputs, ["```text\n1\n```", "```text\n1\n```", "```text\n42\n```", "none"]);
}

fn preprocessed(course: &Course, renderer: &str, book: &Value) -> std::process::Output {
    let context = json!({"root": course.0.path(), "config": {"book": {}}, "renderer": renderer});
    let mut child = spawn(Path::new("."), &["--mdbook"]);
    child.stdin.take().unwrap().write_all(json!([context, book]).to_string().as_bytes()).unwrap();
    child.wait_with_output().unwrap()
}

#[test]
fn mdbook_gets_its_book_back_with_the_blocks_replaced() {
    let course = Course::with(&[("src/part/p.stlc", PRODUCT)]);
    course.built("--mdbook supports html");
    let book = |key: &str, text: &str| {
        let inner = json!({"Chapter": {"content": text, "source_path": "part/b.md", "new": 1}});
        let outer = json!({"Chapter": {"content": "a", "path": "a.md", "sub_items": [inner]}});
        json!({key: ["Separator", {"PartTitle": "P"}, outer]})
    };
    for key in ["sections", "items"] {
        let ran = preprocessed(&course, "epub", &book(key, &block("", "run -q p.stlc", "")));
        let answer: Value = serde_json::from_slice(&ran.stdout).unwrap();
        assert_eq!(answer, book(key, "```text\n7777\n```"));
    }
    let ran = preprocessed(&course, "html", &book("items", &block("", "type -l stlc", "1 )")));
    assert!(String::from_utf8_lossy(&ran.stderr).contains("b.md:2:3") && ran.stdout.is_empty());
    assert_eq!(course.handout("--mdbook").code, 2);
}

#[test]
fn html_is_one_block_to_markdown() {
    let text = format!("- {}\n  *after*", block("", "step -l stlc", PRODUCT).replace('\n', "\n  "));
    let out = Course::with(&[("n.md", &text)]).built("n.md -f html");
    let lines: Vec<_> = out.lines().collect();
    assert!(lines[0].starts_with("- <div>") && lines[0].contains("7777"), "{out}");
    assert_eq!((lines[1].trim(), lines[2]), ("", "  *after*"));
    assert_eq!(out.matches("<style").count(), 1);
}

#[test]
fn the_book_s_page_expands() {
    let page = expanded("page.md", include_str!("../../book/src/handouts.md"));
    assert!(page.contains("has that block here:\n\n```text\n"));
    assert!(page.contains("Either gives `λf"));
}

const LATEX_LECTURE: &str = include_str!("../../exercises/handouts/simple-types.tex");
const TYPST_LECTURE: &str = include_str!("../../exercises/handouts/simple-types.typ");

#[test]
fn the_lecture_expands_with_and_without_its_solutions() {
    for (name, lecture) in [("n.tex", LATEX_LECTURE), ("n.typ", TYPST_LECTURE)] {
        let course = Course::with(&[(name, lecture)]);
        let (shown, hidden) =
            (course.built(name), course.built(&format!("{name} --solutions hide")));
        assert!(
            [r"\begin{hence}", r"\henceterm", "```", "`hence:"]
                .iter()
                .all(|it| !shown.contains(it))
        );
        // The second exercise comes to (2 + 3) * (2 + 3).
        assert!(shown.matches("25").count() > hidden.matches("25").count());
    }
}

#[test]
#[ignore = "needs pdflatex"]
fn pdflatex_sets_handouts_within_the_margins() {
    let blocks = ["type -l stlc", "step -l stlc --why", "type -l stlc -f outline", RUN];
    let frame = |command| {
        format!("\\begin{{frame}}\n{}\n\\end{{frame}}\n", block("n.tex", command, PRODUCT))
    };
    let slides = format!(
        "\\documentclass{{beamer}}\n\\begin{{document}}\n{}\\end{{document}}\n",
        blocks.map(frame).concat()
    );
    let course = Course::with(&[("lecture.tex", LATEX_LECTURE), ("slides.tex", &slides)]);
    for arguments in
        ["lecture.tex --paper a4", "lecture.tex --solutions hide", "slides.tex --paper slide"]
    {
        course.built(&format!("{arguments} -o out.tex"));
        let mut pdflatex = Command::new("pdflatex");
        pdflatex.args(["-interaction=nonstopmode", "out.tex"]).current_dir(course.0.path());
        let ran = pdflatex.output().unwrap();
        let log = String::from_utf8_lossy(&ran.stdout);
        assert!(ran.status.success() && !log.contains("Overfull"), "{arguments}\n{log}");
        fs::remove_file(course.0.path().join("out.aux")).unwrap();
    }
}
