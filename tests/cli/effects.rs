//! `eff`: handlers, their types, the sugar, and the translations.

use std::process::Command;

use crate::support::{hence, json, result};

const TWICE: &str = "handle let x = do E 21 in add x x with { E n k => let n = k n in k n }";
const NESTED: &str = "handle handle let x = do A 1 in let y = do B x in add x y \
    with { B n k => let m = add n 10 in k m } with { A n k => let r = k 100 in add r n }";
const STATE: &str = include_str!("../../exercises/eff/state.eff");

fn rules(program: &str) -> Vec<String> {
    let trace = json("step -l eff", program);
    trace["steps"]
        .as_array()
        .unwrap()
        .iter()
        .map(|it| it["rule"].as_str().unwrap().into())
        .collect()
}

#[track_caller]
fn fails(command: &str, program: &str, code: i32, message: &str) {
    let ran = hence(command, program);
    assert_eq!(ran.code, code, "{}", ran.err);
    assert!(ran.err.contains(message), "{}", ran.err);
}

#[test]
fn a_step_is_named_after_its_axiom() {
    let twice = ["handle-do", "app", "add", "handle-val", "let", "app", "add", "handle-val"];
    assert_eq!(rules(TWICE), twice);
    let forwarded = "handle let r = (let x = do A 1 in x) in r with { B _ _ => 0 }";
    assert_eq!(rules(forwarded), ["let-do", "handle-forward"]);
    assert_eq!(json("step -l eff", forwarded)["outcome"], "raised");
}

#[test]
fn an_effect_moves_out_without_capturing() {
    let first = |program| json("step -l eff", program)["steps"][0]["term"].clone();
    assert_eq!(first("let x = (let y = do E 1 in y) in y"), "let y' = do E 1 in let x = y' in y");
    assert_eq!(
        first("handle let y = do E 1 in y with { F _ _ => y }"),
        "let y' = do E 1 in handle y' with { F _ _ => y }"
    );
}

#[test]
fn inference_gives_the_least_sets() {
    for (program, ty) in [
        ("let x = do E 42 in x", "int<E>"),
        ("rec f x = f x", "int -> int<>"),
        ("handle 1 with { A x k => let _ = do B 2 in 3 }", "int<B>"),
        ("handle let _ = do A 1 in let _ = do B 1 in 0 with { A _ k => k 0 }", "int<B>"),
        ("rec _ x = let _ = do B x in raise (A x)", "int -> int<A,B>"),
        (NESTED, "int<>"),
    ] {
        assert_eq!(result("type -l eff", program), ty, "{program}");
    }
}

#[test]
fn the_type_says_whether_the_program_is_safe() {
    assert!(hence("type -l eff", TWICE).out.contains("The program is safe"));
    assert!(hence("type -l eff", "raise (E 1)").out.contains("not safe: E may go unhandled"));
}

#[test]
fn the_equations_remove_the_sugar_as_the_other_commands_do() {
    for (sugared, core) in [
        ("rec f x y z = x", "rec f x = rec _ y = rec _ z = x"),
        ("f a g c", "let g = let g' = f a in g' g in g c"),
        (
            "try raise (E 1) with E x -> x | F _ -> 2",
            "handle let _ = do E 1 in 0 with { E x _ => x; F _ _ => 2 }",
        ),
    ] {
        assert_eq!(result("translate -l eff --to core", sugared), core);
        assert_eq!(json("step -l eff", sugared)["start"], core);
    }
}

#[test]
fn an_ambiguous_handler_is_refused() {
    fails("step -l eff", "handle 1 with { E x k => 1; E y k => 2 }", 2, "two clauses for E");
    fails("step -l eff", "handle 1 with { E x x => x }", 2, "binds `x` twice");
}

#[test]
fn cps_leaves_no_effect_and_keeps_the_result() {
    let clashing = "let t = 1 in let d = 2 in let r = 3 in \
        handle let h = do E t in add h d with { F w k => w; E k w => let t = w r in add t k }";
    for (program, value) in [(TWICE, "84"), (NESTED, "211"), (STATE, "42"), (clashing, "6")] {
        let translated = result("translate -l eff --to cps --apply", program);
        assert!(!translated.contains("handle") && !translated.contains(" do "), "{translated}");
        assert_eq!(result("run -l eff", &translated), value);
    }
}

#[test]
fn exceptions_cannot_carry_every_continuation() {
    let command = "translate -l eff --to ocaml-exn";
    let in_let = "handle let r = (let x = do E 1 in x) in add r r with { E _ k => k 2 }";
    fails(command, in_let, 1, "1:17");
    fails(command, in_let, 1, "would lose the rest of the `let`");
    fails(command, NESTED, 1, "A may pass this handler");
    fails(command, "let x = do E 1 in rec _ y = y", 1, "this gives a function");
    fails("translate -l eff --to ocaml", "add 1 (rec _ x = x)", 1, "well-typed");
}

/// What OCaml prints, on either stream.
fn ocaml(to: &str, program: &str) -> String {
    let (translated, folder) =
        (hence(&format!("translate -l eff --to {to}"), program), tempfile::tempdir().unwrap());
    assert_eq!(translated.code, 0, "{}", translated.err);
    let path = folder.path().join("program.ml");
    std::fs::write(&path, &translated.out).unwrap();
    let ran = Command::new("ocaml").arg(&path).output().unwrap();
    String::from_utf8([ran.stdout, ran.stderr].concat()).unwrap().trim().into()
}

#[test]
#[ignore = "needs OCaml"]
fn ocaml_prints_the_same() {
    let names = "let fun = 1 in let É = 2 in let k = rec h Match = add Match É in k fun";
    for (program, printed) in [
        (TWICE, "84"),
        (names, "3"),
        ("add -9223372036854775808 -1", "9223372036854775807"),
        ("rec f x = f x", "<fun>"),
        ("let x = do Oops -1 in x", "an unhandled effect: `do Oops -1`"),
        (include_str!("../../exercises/eff/exceptions.eff"), "-1"),
        (include_str!("../../exercises/eff/fibonacci.eff"), "55"),
    ] {
        assert_eq!(ocaml("ocaml", program), printed);
        assert_eq!(ocaml("ocaml-exn", program), printed);
    }
    let deep = "let f = rec f n = ifz n then 0 else let m = add n -1 in let r = f m in add r 2 in f 1000000";
    for (program, printed) in [(NESTED, "211"), (STATE, "42"), (deep, "2000000")] {
        assert_eq!(ocaml("ocaml", program), printed);
    }
}

#[test]
fn an_ocaml_program_is_never_cut_to_the_width() {
    let name = "long_name_".repeat(12);
    for to in ["ocaml", "ocaml-exn"] {
        let (command, program) =
            (format!("translate -l eff --to {to}"), format!("let {name} = 1 in {name}"));
        let narrow = hence(&format!("{command} --width 40"), &program).out;
        assert!(narrow.contains(&name), "{narrow}");
        assert_eq!(narrow.trim_end(), result(&command, &program));
    }
}

#[test]
fn effects_with_different_names_have_different_numbers_in_cps() {
    let program = "handle handle let x = do B0 1 in x with { As y k => 5 } with { B0 y k => 7 }";
    let translated = hence("translate -l eff --to cps --apply -q", program).out;
    assert_eq!(hence("run -l eff -q", &translated).out.trim(), "7");
}
