//! Every format fits its page, says what the derivation says, and keeps a user's text as text.

use std::collections::HashMap;
use std::fs;
use std::path::Path;
use std::process::Command;

use unicode_width::UnicodeWidthStr;

use crate::support::{hence, hence_in, json};

const DOUBLE: &str = "let double = rec _ n = add n n in double 21";
const TWICE: &str = r"\f x. f (f x)";

/// A full binary tree of 31 applications.
fn bushy() -> String {
    (0..5).fold(r"(\x. x)".to_string(), |tree, _| format!("({tree} {tree})"))
}

fn lets(count: usize) -> String {
    let chain: String = (1..count).map(|n| format!("let x{n} = x{} + {n} in ", n - 1)).collect();
    format!("let x0 = 1 in {chain}x0")
}

/// Commands whose output is too wide, too tall or too long for any page.
fn hard_cases() -> Vec<(&'static str, String)> {
    let power = r"(\f x. f (f (f (f (f x))))) (\f x. f (f (f x))) (\y. y) z";
    vec![
        ("type -l stlc", bushy()),
        ("type -l stlc", lets(60)),
        ("type -l stlc", format!("{}1{}", "fst (".repeat(30), ", 2)".repeat(30))),
        ("step -l lambda --steps ..200", power.into()),
        ("type -l ml", format!("({})", ["(fun x -> x) 1"; 24].join(", "))),
        ("explain -l eff --why", DOUBLE.into()),
        ("machine -l control", "let r = ref 1 in 1 + callcc k in (r := 41; throw k !r)".into()),
        ("step -l lambda", format!(r"(\x. x x) {}", "long".repeat(60))),
    ]
}

#[track_caller]
fn printed(command: &str, program: &str) -> String {
    let ran = hence(command, program);
    assert_eq!(ran.code, 0, "hence {command}\n{}", ran.err);
    ran.out
}

fn write(folder: &Path, command: &str, program: &str, file: &str) {
    let arguments: Vec<&str> = command.split(' ').chain(["-e", program, "-o", file]).collect();
    let ran = hence_in(folder, &arguments);
    assert_eq!(ran.code, 0, "hence {command}\n{}", ran.err);
}

fn tool(folder: &Path, program: &str, arguments: &[&str]) -> String {
    let ran = Command::new(program).args(arguments).current_dir(folder).output().expect(program);
    let out = String::from_utf8_lossy(&ran.stdout).into_owned();
    assert!(ran.status.success(), "{program} failed:\n{out}");
    out
}

#[test]
fn text_is_never_wider_than_asked() {
    let wide_letters = ("type -l stlc", r"\変数変数変数 関数. 関数 変数変数変数".to_string());
    for (command, program) in hard_cases().into_iter().chain([wide_letters]) {
        for (width, style) in [(20, ""), (37, "--ascii"), (50, "-f outline"), (80, "")] {
            let text = printed(&format!("{command} --width {width} {style}"), &program);
            // A name is never cut, since it could not be read back.
            let has_long_name = |line: &str| line.split(' ').any(|word| word.width() > width / 2);
            let long = text.lines().find(|line| line.width() > width && !has_long_name(line));
            assert_eq!(long, None, "{command} at {width} columns");
        }
    }
}

#[test]
fn a_tree_that_fits_is_left_whole() {
    let expected =
        [" ───────────── Var", " x : α ⊢ x : α", "─────────────── Abs", "⊢ λx. x : α → α"];
    assert_eq!(printed("type -l stlc --width 20", r"\x. x").lines().collect::<Vec<_>>(), expected);
    assert!(!printed("type -l stlc --width 200", TWICE).contains("where"));
    assert!(printed("type -l stlc --width 200 --abbreviate always", TWICE).contains("where Γ₁ ="));
    assert!(!printed("type -l stlc --width 40 --abbreviate never", TWICE).contains('Γ'));
}

/// The words of a judgement, without the brackets that a name may have made needless.
fn tokens(text: &str) -> Vec<String> {
    let spaced = text.replace(['(', ')'], " ").replace(',', " , ");
    spaced.split_whitespace().map(String::from).collect()
}

/// An ASCII outline read back: its judgements in order, with every name and part put back.
fn unfolded(outline: &str) -> Vec<Vec<String>> {
    fn expand(words: &[String], names: &HashMap<String, Vec<String>>) -> Vec<String> {
        let one =
            |word: &String| names.get(word).map_or(vec![word.clone()], |it| expand(it, names));
        words.iter().flat_map(one).collect()
    }
    let mut names: HashMap<String, Vec<String>> = HashMap::new();
    let mut current = "main".to_string();
    for line in outline.lines() {
        let mut words = tokens(line);
        if line.starts_with("where ") {
            current = words.drain(..3).nth(1).unwrap();
            assert!(!names.contains_key(&current), "{current} is defined twice");
        }
        names.entry(current.clone()).or_default().extend(words);
    }
    let words = expand(&names["main"], &names);
    let mut rest = &words[..];
    std::iter::from_fn(|| {
        let entry;
        (entry, rest) = rest.split_at(rest.iter().position(|word| word == "by")? + 2);
        Some(entry.to_vec())
    })
    .collect()
}

#[test]
fn names_and_parts_unfold_to_the_derivation() {
    fn flatten(node: &serde_json::Value, out: &mut Vec<Vec<String>>) {
        let text = |key: &str| node[key].as_str().unwrap();
        out.push(tokens(&format!("{} by {}", text("judgement"), text("rule"))));
        node["premises"].as_array().unwrap().iter().for_each(|premise| flatten(premise, out));
    }
    // The last uses the very names that we would choose.
    let clashing = lets(20).replace("x1", "t1").replace("x2", "G2").replace("x3", "D3");
    for program in [bushy(), lets(25), clashing] {
        let mut expected = Vec::new();
        flatten(&json("type -l stlc", &program)["derivation"], &mut expected);
        for width in [50, 80] {
            let outline =
                printed(&format!("type -l stlc -f outline --ascii --width {width}"), &program);
            assert!(outline.contains("where") && outline.is_ascii());
            assert_eq!(unfolded(&outline), expected, "{outline}");
        }
    }
}

#[test]
fn every_part_that_is_cited_is_printed_once() {
    let text = printed("type -l stlc --ascii", &bushy());
    let is_part = |word: &&str| word.strip_prefix('D').is_some_and(|it| it.parse::<u32>().is_ok());
    let cited: Vec<&str> = text.split_whitespace().filter(is_part).collect();
    assert!(!cited.is_empty());
    for name in cited {
        assert_eq!(text.matches(&format!("where {name} =\n")).count(), 1, "{name}");
    }
}

#[test]
fn what_is_shared_is_printed_once() {
    // The type of the last variable has 2^14 leaves.
    let pairs: String = (1..15).map(|n| format!("let x{n} = (x{0}, x{0}) in ", n - 1)).collect();
    let text = printed("type -l stlc", &format!("let x0 = 1 in {pairs}0"));
    assert!(text.lines().count() < 400, "{text}");
    assert!(printed("type -l stlc -f outline", &lets(1500)).len() < 1500 * 500);
}

#[test]
fn an_excerpt_says_what_it_leaves_out() {
    let outline = |options: &str| printed(&format!("type -l stlc -f outline {options}"), TWICE);
    assert_eq!(outline("--depth 2").matches(" by ").count(), 2);
    assert!(outline("--depth 2").ends_with("⋮\n"));
    assert_eq!(outline("--skip var").lines().count(), 7);
    assert!(!outline("--skip var").contains("Var"));

    let trace = |options: &str| {
        let text = printed(
            &format!("step -l stlc -f outline --ascii {options}"),
            r"(\x. x + 1 + 2) (3 + 4)",
        );
        text.lines()
            .map(|line| tokens(line).join(" "))
            .filter(|it| !it.is_empty())
            .collect::<Vec<_>>()
    };
    assert_eq!(trace("--steps 3..3")[..3], ["Step 3 of 4:", "7 + 1 + 2", "--> 8 + 2 by delta-op"]);
    assert_eq!(
        trace("--skip delta-op")[1..3],
        ["-->* 7 + 1 + 2 by delta-op , beta", "-->* 10 by delta-op"]
    );
    for wrong in
        ["--steps 9..", "--steps 3..2", "--steps 0", "--steps x", "--skip none", "--depth 0"]
    {
        assert_eq!(hence(&format!("step -l stlc {wrong}"), "1 + 2").code, 2, "{wrong}");
    }
}

#[test]
fn variables_are_mathematics() {
    let program = r"\x1 k_10 y' long. x1";
    let latex = printed("step -l lambda -f latex", program);
    for expected in ["x_{1}", "k_{10}", "{y'}", r"\hencename{long}", "% Preamble: \\usepackage"] {
        assert!(latex.contains(expected), "{expected} in {latex}");
    }
    assert!(printed("step -l lambda -f html", program).contains("<var>k</var><sub>10</sub>"));
    // Two variables must not look like one.
    assert_eq!(printed("step -l lambda -f html", "k1 k_1").matches("<sub>1</sub>").count(), 1);
}

#[test]
fn a_template_replaces_the_built_in_one() {
    let folder = tempfile::tempdir().unwrap();
    let run = || {
        hence_in(
            folder.path(),
            &["type", "-l", "stlc", "-e", "1", "-f", "latex", "--template", "."],
        )
    };
    assert!(run().err.contains("latex/macros.tex"));
    fs::create_dir(folder.path().join("latex")).unwrap();
    fs::write(folder.path().join("latex/macros.tex"), "% ours, for << package >>\n").unwrap();
    assert!(run().out.contains("% ours, for ebproof") && !run().out.contains("providecommand"));
    fs::write(folder.path().join("latex/macros.tex"), "<< nonsense >>").unwrap();
    assert!(run().code == 2 && run().err.contains("latex/macros.tex:1"));
}

/// Every sign that means something to LaTeX, Typst or HTML, in a string and in a name.
const AWKWARD: &str = r#"let é_tÉ'x = "_ $ % # \\ { } ~ ^ & <b> -- `*@[]\" ð ą 日 ⊢" in é_tÉ'x"#;

#[test]
fn typst_and_html_keep_text_as_text() {
    for (command, program) in hard_cases().into_iter().chain([("step -l ml", AWKWARD.into())]) {
        let source = printed(&format!("{command} -f typst"), &program);
        assert!(typst_syntax::parse(&source).errors_and_warnings().0.is_empty(), "{source}");
    }
    let page = printed("step -l ml -f html", AWKWARD);
    assert!(page.contains("&#60;b&#62;") && !page.contains("<b>") && !page.contains("http"));
}

/// Fails if a page of the PDF has ink in a margin, apart from its number.
fn assert_within_margins(folder: &Path, margin_mm: usize, what: &str) {
    const DOTS_PER_MM: usize = 2;
    tool(folder, "pdftoppm", &["-gray", "-r", "50.8", "out.pdf", "page"]);
    let pages = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let pages: Vec<_> =
        pages.filter(|path| path.extension().is_some_and(|it| it == "pgm")).collect();
    assert!(!pages.is_empty());
    for path in pages {
        let bytes = fs::read(&path).unwrap();
        let [_, size, _, dots] = bytes.splitn(4, |&byte| byte == b'\n').collect::<Vec<_>>()[..]
        else {
            panic!()
        };
        let width: usize =
            String::from_utf8_lossy(size).split(' ').next().unwrap().parse().unwrap();
        let (height, margin) = (dots.len() / width, (margin_mm - 2) * DOTS_PER_MM);
        for (x, y) in
            (0..dots.len()).filter(|&at| dots[at] < 200).map(|at| (at % width, at / width))
        {
            let is_inside =
                (margin..width - margin).contains(&x) && (margin..height - margin).contains(&y);
            let is_number = x.abs_diff(width / 2) < 8 && y > height - margin;
            assert!(is_inside || is_number, "{what}: ink at {x}, {y} of {}", path.display());
        }
        fs::remove_file(path).unwrap();
    }
}

#[test]
#[ignore = "needs pdflatex and pdftoppm"]
fn latex_stays_on_the_page() {
    let folder = tempfile::tempdir().unwrap();
    let setups = [
        ("ebproof", "a4", 20),
        ("bussproofs", "letter", 20),
        ("mathpartir", "a4", 20),
        ("ebproof", "slide", 8),
    ];
    for (command, program) in hard_cases().into_iter().chain([("step -l ml", AWKWARD.into())]) {
        for (package, paper, margin) in setups {
            let command = format!("{command} --latex-package {package} --paper {paper}");
            write(folder.path(), &command, &program, "out.tex");
            tool(
                folder.path(),
                "pdflatex",
                &["-interaction=nonstopmode", "-halt-on-error", "out.tex"],
            );
            let log = String::from_utf8_lossy(&fs::read(folder.path().join("out.log")).unwrap())
                .into_owned();
            assert!(
                !log.contains("Overfull") && !log.contains("Missing character"),
                "{command}\n{log}"
            );
            for report in log.replace('\n', "").split("shrunk from ").skip(1) {
                let points: Vec<f64> = report
                    .split("pt")
                    .take(2)
                    .map(|it| it.trim_start_matches(" to ").parse().unwrap())
                    .collect();
                assert!(points[1] / points[0] > 0.9, "{command} is shrunk too much: {points:?}");
            }
            assert_within_margins(folder.path(), margin, &command);
        }
    }
}

#[test]
#[ignore = "needs pdflatex"]
fn a_fragment_needs_only_the_preamble_that_it_names() {
    let folder = tempfile::tempdir().unwrap();
    let fragment =
        printed("explain -l eff -f latex", DOUBLE) + &printed("step -l ml -f latex", AWKWARD);
    let preamble = fragment.lines().next().unwrap().strip_prefix("% Preamble: ").unwrap();
    let course = r"\newcommand{\henceturnstile}{\typeout{OURS}\Vdash}";
    let source = format!(
        "\\documentclass{{article}}{preamble}{course}\\begin{{document}}\n{fragment}\\end{{document}}"
    );
    fs::write(folder.path().join("out.tex"), source).unwrap();
    let log =
        tool(folder.path(), "pdflatex", &["-interaction=nonstopmode", "-halt-on-error", "out.tex"]);
    assert!(log.contains("OURS") && !log.contains("Overfull"), "{log}");
}

#[test]
#[cfg(feature = "pdf")]
#[ignore = "needs pdftoppm and pdftotext"]
fn pdf_stays_on_the_page() {
    let folder = tempfile::tempdir().unwrap();
    let slides =
        [("explain -l eff --paper slide", DOUBLE.into()), ("type -l stlc --paper slide", bushy())];
    for (command, program) in hard_cases().into_iter().chain(slides) {
        write(folder.path(), command, &program, "out.pdf");
        assert_within_margins(
            folder.path(),
            if command.contains("slide") { 8 } else { 20 },
            command,
        );
    }
    write(folder.path(), "step -l ml", AWKWARD, "out.pdf");
    let text = tool(folder.path(), "pdftotext", &["out.pdf", "-"]).replace(char::is_whitespace, "");
    assert!(text.contains(r"_$%#\\{}~^&<b>--`*@[]"), "{text}");
}

#[test]
fn a_document_too_long_to_typeset_is_refused() {
    let ran = hence("type -l stlc -f pdf", &lets(3000));
    assert!(ran.code == 3 && ran.out.is_empty() && ran.err.contains("--depth"), "{}", ran.err);
}

#[test]
fn svg_is_made_or_refused_clearly() {
    let ran = hence("type -l stlc -f svg", TWICE);
    if cfg!(feature = "pdf") {
        assert!(ran.out.starts_with("<svg"), "{}", ran.err);
    } else {
        assert!(ran.code == 2 && ran.out.is_empty() && ran.err.contains("feature `pdf`"));
    }
}

/// What `script` returns, run in Chromium at the end of the page.
fn in_browser(command: &str, program: &str, script: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    let probe = format!("<script>document.title = (() => {{ {script} }})()</script></body>");
    let page = printed(&format!("{command} -f html"), program).replace("</body>", &probe);
    let path = folder.path().join("page.html");
    fs::write(&path, page).unwrap();
    let flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking \
                 --disable-component-update --disable-sync --window-size=1280,800 --dump-dom";
    let (profile, url) = (
        format!("--user-data-dir={}", folder.path().display()),
        format!("file://{}", path.display()),
    );
    let mut arguments: Vec<&str> = flags.split_whitespace().collect();
    // As root, Chromium does not start with its sandbox.
    arguments.extend((tool(folder.path(), "id", &["-u"]).trim() == "0").then_some("--no-sandbox"));
    arguments.extend([profile.as_str(), url.as_str()]);
    let dom = tool(folder.path(), "chromium", &arguments);
    dom.split_once("<title>").unwrap().1.split_once("</title>").unwrap().0.to_string()
}

#[test]
#[ignore = "needs Chromium"]
fn a_page_folds_and_follows_the_pointer() {
    let script = r#"
        const node = (number) => document.querySelector(`.inference[data-node="${number}"]`);
        node(4).dispatchEvent(new MouseEvent("mouseover", { bubbles: true }));
        const lit = [...document.querySelectorAll(".row.lit")];
        const before = node(5).checkVisibility();
        node(4).querySelector("label").click();
        return [
            document.querySelector(".pointed .rule").textContent,
            lit.every((row) => row.dataset.node == 4) && lit.some((row) => row.textContent.includes("addq")),
            before, node(5).checkVisibility(), node(4).checkVisibility(),
        ].join(" ");"#;
    assert_eq!(in_browser("explain -l eff", DOUBLE, script), "Add true true false true");
}

#[test]
#[ignore = "needs Chromium"]
fn a_page_needs_no_scrolling_sideways() {
    let script = r#"return [...document.querySelectorAll("html, .trees, .rows")].filter((it) => it.scrollWidth > it.clientWidth).length"#;
    for (command, program) in hard_cases().into_iter().take(4) {
        assert_eq!(in_browser(command, &program, script), "0", "{command}");
    }
}

#[test]
fn an_option_in_a_typeset_sentence_is_code() {
    let page = |format| hence(&format!("bohm --prelude -f {format}"), "Y x").out;
    let typst = page("typst");
    assert!(typst.contains("hence-code(\"--depth") && !typst.contains("`--depth"), "{typst}");
    assert!(page("text").contains("`--depth N`"));
}

#[test]
fn a_long_line_of_code_is_cut_at_its_spaces() {
    let numbers: Vec<String> = (1000..1060).map(|it| it.to_string()).collect();
    let sum = numbers.iter().map(|it| format!("let x = add x {it} in ")).collect::<String>();
    let program = format!("let x = 0 in {sum}x");
    let folder = tempfile::tempdir().unwrap();
    let sheet = format!(
        "[[question]]\nid = 'q'\nkind = 'term'\nlang = 'eff'\ntype = 'int<>'\ntemplate = 'let y = ? in {program}'"
    );
    fs::write(folder.path().join("a.toml"), sheet).unwrap();
    hence_in(folder.path(), &["exam", "a.toml", "-f", "typst", "-o", "."]);
    let paper = fs::read_to_string(folder.path().join("paper.typ")).unwrap();
    assert!(paper.matches("hence-code(\"").count() > 5);
    numbers.iter().for_each(|number| assert!(paper.contains(number), "{number} is cut"));
}
