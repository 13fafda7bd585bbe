//! What a newcomer is told after a slip, and what the rule sheets show.

use std::fs;

use crate::support::{hence, hence_in, result};

#[test]
fn a_slip_gets_the_hint_that_mends_it() {
    for (command, program, code, hint) in [
        ("type -l systemf", r"/\X. \x:X. x", 2, "`'a` or `α`"),
        ("type -l stlc", "let rec f x = f x in f", 1, "`rec` is a keyword of"),
        ("type -l stlc", r"\f (x, y). f x y", 2, "can stand here in ml and ctml, but not in stlc"),
        ("type -l ctml", "catch k in throw k x", 2, "expected `in`"),
        ("step --steps 5..9", "1 + 2", 2, "has only 1 step"),
    ] {
        let ran = hence(command, program);
        assert!(ran.code == code && ran.err.contains(hint), "{program}\n{}", ran.err);
    }
}

#[test]
fn a_file_that_is_no_program_is_sent_to_its_command() {
    let folder = tempfile::tempdir().unwrap();
    let rule = "extends stlc\n\nG |- e : int\n--- Twice\nG |- e + e : int\n";
    fs::write(folder.path().join("sheet.toml"), "[[question]]\nid = 'a'\n").unwrap();
    fs::write(folder.path().join("mine.rules"), rule).unwrap();
    for (arguments, hint) in [
        (&["explain", "sheet.toml"][..], "`hence exam`"),
        (&["type", "mine.rules"], "`--rules`"),
        (&["rules", "mine.rules"], "`--rules`"),
        (&["rules", "--rules", "mine.rules"], "`G` is not a metavariable"),
    ] {
        let ran = hence_in(folder.path(), arguments);
        assert!(ran.code == 2 && ran.err.contains(hint), "{arguments:?}\n{}", ran.err);
    }
}

#[test]
fn numbers_may_be_in_the_bases_that_ocaml_has() {
    assert_eq!(result("run", "[0xfF; -0x10; 0o17; 0b1_01; 010]"), "[255; -16; 15; 5; 10]");
    for wrong in ["0x", "0b2", "0xg", "0x8000000000000000"] {
        assert_eq!(hence("run", wrong).code, 2, "{wrong}");
    }
}

#[test]
fn callcc_before_a_function_is_the_operator() {
    assert_eq!(result("run -l control", r"10 + callcc (\k. 1 + k 2)"), "12");
}

#[test]
fn the_usual_translation_needs_no_name() {
    assert_eq!(result("translate -l lambda", "x"), r"\k. k x");
}

fn sheet(arguments: &str) -> String {
    let arguments: Vec<&str> = ["rules"].into_iter().chain(arguments.split(' ')).collect();
    let ran = hence_in(&std::env::temp_dir(), &arguments);
    assert_eq!(ran.code, 0, "{}", ran.err);
    ran.out
}

#[test]
fn a_sheet_has_no_marks_that_a_student_would_copy() {
    for arguments in ["ml", "control", "lambdamu", "ctml", "lambda --to cps", "eff --to cps"] {
        assert!(!sheet(arguments).contains(['«', '‹']), "{arguments}");
    }
}

#[test]
fn each_rule_of_a_sheet_is_under_its_own_heading() {
    let sheet = sheet("ml");
    let (typing, steps) = sheet.split_once("\nSteps").unwrap();
    assert!(typing.contains('⊢') && !typing.contains('⇝'));
    assert!(steps.contains("beta-fun") && !steps.contains('⊢'));
}

#[test]
fn in_a_long_program_a_tree_has_only_the_names_that_it_uses() {
    let fillers: String = (0..101).map(|n| format!("let x{n} = {n}\n")).collect();
    let program = format!("let r = ref []\n{fillers}let last = fun y -> (r := [x7]; y)");
    let ran = hence("type -f outline --ascii --width 200", &program);
    assert_eq!(ran.code, 0, "{}", ran.err);
    let root = "r : int list ref, x7 : int |- fun y -> r := [x7]; y : 'a -> 'a";
    assert!(ran.out.contains(root), "{}", ran.out);
}

#[test]
fn a_template_may_be_saved_with_a_byte_order_mark() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("latex")).unwrap();
    fs::write(folder.path().join("latex/fragment.tex"), "\u{feff}% mine\r\n<< body >>").unwrap();
    let ran = hence_in(folder.path(), &["type", "-e", "1", "-f", "latex", "--template", "."]);
    assert!(ran.out.starts_with("% mine\n\\hencetrees"), "{}{}", ran.out, ran.err);
}

#[test]
fn a_quotation_in_a_typeset_message_is_code() {
    let ran = hence("check -l stlc -f html", "|- 1 + ) : int   by Int");
    assert!(ran.out.contains("<span class=\"code\">)</span>"), "{}", ran.out);
    assert!(!ran.out.contains("&#96;"), "{}", ran.out);
}
