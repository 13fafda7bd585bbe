//! Mistakes in a sheet, and the files of version 1 that every release must open.

use std::path::Path;

use super::{Folder, assert_has, scores};
use crate::support::hence_in;

#[test]
fn a_mistake_in_a_sheet_is_located() {
    let cases = [
        ("kind = 'type'\ntrem = '1'", "4:1", "did you mean `term`?"),
        ("kind = 'derivaton'", "3:8", "did you mean `derivation`?"),
        ("kind = 'type'\nlang = 'sltc'", "4:8", "did you mean `stlc`?"),
        ("kind = 'trace'\nlang = 'lambda'\nstrategy = 'normale'", "5:12", "did you mean `normal`?"),
        ("kind = 'type'\nterm = '1'\nto = 'cps'", "5:1", "is for translation questions"),
        ("kind = 'type'\nterm = \"\\x. x\"", "4:", "single quotes"),
        ("kind = 'type'\nterm = \"\\f. f\"", "4:8", "single quotes"),
        ("kind = 'type'\nterm = '1'\npoints = -1", "5:10", "a number"),
        ("kind = 'type'\nterm = '1'\ngenerate = {}", "5:1", "cannot have both"),
        ("kind = 'type'\ngenerate = { sise = 3 }", "4:14", "did you mean `size`?"),
        ("kind = 'type'\nterm = '(1 + ) 2'", "4:14", "expected a term"),
        ("kind = 'type'", "1:1", "needs `term`"),
        ("kind = 'type'\nlang = 'lambda'", "1:1", "no type system"),
        ("kind = 'derivation'\nterm = '1 + true'", "4:13", "has no solution"),
        ("kind = 'trace'\nlang = 'lambda'\nterm = '(\\x. x x) (\\x. x x)'", "5:8", "loops"),
        ("kind = 'big-step'\nterm = '1 2'", "4:8", "stuck"),
        ("kind = 'value'\npick = ['1', 'let rec f x = f x in f 0']", "4:14", "has no solution"),
        ("kind = 'translation'\nlang = 'eff'\nto = 'ocaml'\nterm = '1'", "6:8", "cannot mark"),
        ("kind = 'term'\ntype = 'int'\nsolution = 'true'", "5:12", "`solution` is wrong"),
        ("kind = 'term'\ntype = 'int'\ntemplate = '1'", "5:12", "exactly one `?`"),
        ("kind = 'assembly'\ntests = [{ input = 'x', expect = 1 }]", "4:20", "integers"),
        ("kind = 'type'\nrules = 'none.rules'", "4:9", "cannot read"),
        (
            "kind = 'type'\nterm = '1'\n[[question]]\nid = 'IT'\nkind = 'type'",
            "6:6",
            "another question",
        ),
    ];
    for (keys, place, message) in cases {
        let ran =
            Folder::with_sheet(&format!("[[question]]\nid = 'it'\n{keys}")).run("grade sheet.toml");
        assert_eq!(ran.code, 2, "{keys}\n{}", ran.err);
        assert_has(&ran.err, &format!("sheet.toml:{place}"));
        assert_has(&ran.err, message);
    }
    assert_has(
        Folder::with_sheet("version = 2\nnew = 1").run("grade sheet.toml").err,
        "later release",
    );
}

#[test]
fn a_theorem_needs_no_solution_in_the_sheet() {
    let peirce = "(('a -> 'b) -> 'a) -> 'a";
    let cases = [
        ("stlc", "(a -> b -> c) -> (a -> b) -> a -> c", true),
        ("stlc", "(a -> b) * a -> b * int", true),
        ("stlc", "((((a -> b) -> a) -> a) -> b) -> b", true),
        ("ml", "'a * ('a -> 'b * 'c) * 'd -> 'c", true),
        ("systemf", "∀α. ∀β. (α → β) → α → β", true),
        ("ctml", peirce, true),
        ("lambdamu", peirce, true),
        ("lambdamu", "((A -> bot) -> bot) -> A", true),
        ("lambdamu", "((B -> bot) -> A -> bot) -> A -> B", true),
        ("ml", peirce, false),
        ("lambdamu", "(A -> B) -> B -> A", false),
    ];
    for (language, ty, is_theorem) in cases {
        let sheet =
            format!("[[question]]\nid = 'it'\nkind = 'term'\nlang = '{language}'\ntype = \"{ty}\"");
        let ran = Folder::with_sheet(&sheet).run("grade sheet.toml");
        assert_eq!((ran.code, ran.err.is_empty()), (0, is_theorem), "{ty}\n{}", ran.err);
    }
}

#[test]
fn a_sheet_that_varies_needs_its_key() {
    let folder = Folder::with_sheet("[[question]]\nid = 'it'\nkind = 'value'\npick = ['1', '2']");
    folder.write("ada.txt", "# it\n1");
    assert_has(folder.run("grade sheet.toml ada.txt").err, "key.toml");
}

/// These files are never changed: they stand for those that instructors have kept.
#[test]
fn version_one_has_the_same_marks() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/sheets");
    assert_has(
        hence_in(&folder, &["grade", "version-1/sheet.toml"]).out,
        "4 questions, out of 5.5",
    );
    for (arguments, expected) in [
        (["mixed.toml", "mixed.txt"], "mixed=20"),
        (["version-1/key.toml", "version-1/answers"], "ada=12 bob=3"),
    ] {
        let ran = hence_in(&folder, &["grade", "-f", "json", arguments[0], arguments[1]]);
        assert_eq!(ran.code, 0, "{}", ran.err);
        let json: serde_json::Value = serde_json::from_str(&ran.out).unwrap();
        assert_eq!(scores(json["students"].as_array().unwrap()), expected);
    }
}
