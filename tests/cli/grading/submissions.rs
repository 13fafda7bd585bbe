//! However a file of answers is laid out or saved, it has the same marks or a notice.

use super::{Folder, RIGHT, SHEET, assert_has};

#[test]
fn headings_in_any_style() {
    let styles = [
        "## FIRST\nint\n\n###second ###\n3",
        "Ada Lovelace\nGroup 2\n\n# Homework for Monday\n\n# first\nint\n# second\n3",
        "# Question first (2 points)\nint\n# Exercice second : la valeur\n3",
        "**first**\nint\n**Second:**\n3",
        "first:\nint\nsecond:\n3",
        "first) int\nsecond) 3",
        "# first: int\n# second: 3",
        "(first) int\n(second)\n3",
        "(* Question first *)\nint\n--- Question n°second ---\n3",
        "Answer to question first:\nint\n\nsecond -\n3",
        "# first\n(* question second is harder *)\nint\n# second\n-- Question second\n3",
        "[first]\nint\n\n[second]\n3",
        "== first ==\nint\n== second ==\n3",
        "First\n=====\nint\n\nSecond\n------\n3",
        "Question first\nint\n\nQuestion second.\n3",
        "# first\nint\n\nsecond:\n3",
        "# second\n```ocaml\n3\n```\n  # first\n~~~\nint\n~~~",
        "#\u{a0}first\r\n\tint\r\n#\u{a0}second\u{200b}\r\n3\r\n",
        "# first\n-- Give the type.\nint\n\n-----\n\n# second\n`3`\n\n---\n\nThanks!",
    ];
    for (student, style) in Folder::with_sheet(SHEET).each(styles).iter().zip(styles) {
        assert_eq!(
            (&student["score"], student["notices"].to_string()),
            (&3.into(), "[]".into()),
            "{style}\n{student}"
        );
    }
}

#[test]
fn ids_that_are_numbers_are_not_taken_for_answers() {
    let question = |id, term| format!("[[question]]\nid = {id}\nkind = 'value'\nterm = '{term}'\n");
    let sheet = question("1", "1 + 1") + &question("2", "2 - 1") + &question("'1.2'", "3");
    let styles = [
        "# 1\n2\n\n# 2\n\n1\n# 1.2\n3",
        "Q1\n2\nQ2\n1\nQ1.2\n3",
        "1. 2\n2. 1\n1.2. 3",
        "1\n\n2\n\n2\n1\n\n1.2\n3",
        "1\n2\n2\n1\n1.2\n3",
        "# 1\nAnswer: 2\n# 2\n**Réponse :** 1\n# 1.2\nAnswer: 3",
        "Question 1\n**2**\nQuestion 2\n**1**\nQuestion 1.2\n**3**",
        "1)\n2.\n2)\n1.\n1.2)\n3.",
        "Answer 1: 2\nAnswer 2: 1\nAnswer 1.2: 3",
        "**1**\nAnswer: 2\n**2**\nAnswer: 1\n**1.2**\nAnswer: 3",
    ];
    for (student, style) in Folder::with_sheet(&sheet).each(styles).iter().zip(styles) {
        assert_eq!(student["score"], 3, "{style}\n{student}");
    }
    let empty = ["**1**\n\n**2**\n\n**1.2**\n", "1.\n2.\n1.2.\n", "# 1\n**2.**\n# 2\n**1**\n"];
    let scores = Folder::with_sheet(&sheet).each(empty).into_iter().map(|it| it["score"].clone());
    assert_eq!(scores.collect::<Vec<_>>(), [0, 0, 2]);
}

#[test]
fn an_answer_may_start_beside_its_id_and_number_its_lines() {
    let sheet = r"lang = 'stlc'
        question = [
            { id = 1, kind = 'derivation', term = '\x. 1' },
            { id = 2, kind = 'value', term = '1 + 2' },
        ]";
    let styles = [
        "1. |- \\x. 1 : a -> int\n     x : a |- 1 : int\n2. 3",
        "1.\n(1) x : a |- 1 : int\n(2) |- \\x. 1 : a -> int\n2.\n3",
        "# 1\n|- \\x. 1 : a -> int\n  x : a |- 1 : int\n# 2\n**3**",
    ];
    for (student, style) in Folder::with_sheet(sheet).each(styles).iter().zip(styles) {
        assert_eq!(student["score"], 2, "{style}\n{student}");
    }
}

#[test]
fn any_encoding() {
    let text = format!("Zoé\r\n{}", RIGHT.replace('\n', "\r\n"));
    let wide = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>();
    let latin = text.chars().map(|c| c as u8).collect();
    let files = [
        format!("\u{feff}{RIGHT}").into_bytes(),
        wide(&format!("\u{feff}{text}")),
        wide(&text),
        latin,
    ];
    assert!(Folder::with_sheet(SHEET).each(files).iter().all(|it| it["score"] == 3));
}

#[test]
fn odd_headings_have_a_notice() {
    let cases = [
        ("# first\nbool\n# second\n3\n# first\nint", 3, "lines 1 and 5: `# first` is repeated"),
        ("# frist\nint\n# second\n3", 3, "line 1: this heading is taken to be `# first`"),
        (
            "# first\nint\n# third\n3",
            2,
            "line 3: `# third` names no question; there is no `# second`",
        ),
        ("# first\n# I hope\nint\n# second\n3", 3, "line 2: `# I hope` names no question"),
        ("int\n3", 0, "no line is a heading"),
        ("", 0, "the file has no answer"),
    ];
    for (student, (text, score, notice)) in
        Folder::with_sheet(SHEET).each(cases.map(|it| it.0)).iter().zip(cases)
    {
        assert_eq!(student["score"], score, "{text}");
        assert_has(&student["notices"], notice);
    }
}

#[test]
fn a_line_number_is_that_of_the_file() {
    let students =
        Folder::with_sheet(SHEET).each(["Ada\n\n# first\nint\n# second\n```\n\n(1 +\n ))\n```"]);
    assert_eq!(students[0]["questions"][1]["feedback"][0]["line"], 9);
    assert_eq!(students[0]["score"], 2);
}

#[test]
fn only_full_feedback_has_the_solution() {
    let sheet =
        SHEET.replace("1 + 2\"\npoints", "(1, true)\"\npoints").replace("1 + 2", "6000 + 789");
    let folder = Folder::with_sheet(&sheet);
    folder.write("ada.txt", "# first\nint\n# second\n4\n");
    for format in ["text", "json", "html", "typst", "csv"] {
        for level in ["full", "locate", "syntax", "none"] {
            let out =
                folder.run(&format!("grade sheet.toml ada.txt -f {format} --feedback {level}")).out;
            let tells = level == "full" && format != "csv";
            assert_eq!(
                (out.contains("6789"), out.contains("bool")),
                (tells, tells),
                "{level}\n{out}"
            );
        }
    }
}

#[test]
fn syntax_feedback_is_the_same_for_right_and_wrong_answers() {
    let folder = Folder::with_sheet(SHEET);
    let said = |answers: &str, format: &str| {
        folder.write("ada.txt", answers);
        folder.run(&format!("grade sheet.toml ada.txt --feedback syntax {format}")).out
    };
    for format in ["", "-q", "-f json", "-f html", "-f csv", "--platform prairielearn"] {
        assert_eq!(said(RIGHT, format), said("# first\nbool\n# second\n4\n", format));
    }
    assert_has(said("# first\nint ->\n", ""), "line 2: expected a type");
}

#[test]
fn an_answer_with_no_heading_may_look_like_a_field_or_a_heading() {
    let tree = "|- let id = 1 in id : int\n  |- 1 : int\n  id : int |- id : int";
    let recursive = "q:\n  movq $0, %rax\n  testq %rdi, %rdi\n  jz end\n  decq %rdi\n  call q\n  addq $2, %rax\nend:\n  ret";
    for (keys, answer) in [
        ("kind = 'derivation'\nterm = 'let id = 1 in id'", tree),
        ("kind = 'derivation'\nterm = 'let id = 1 in id'", &format!("id: s0\nNom : Ada\n{tree}")),
        ("kind = 'type'\nterm = 'let id = fun x -> x in id'", "id : 'a -> 'a"),
        ("kind = 'type'\nterm = 'let name = 1 in name'", "name : int"),
        ("kind = 'assembly'\nfunction = 'q'\ntests = [{ input = 3, expect = 6 }]", recursive),
    ] {
        let students =
            Folder::with_sheet(&format!("[[question]]\nid = 'q'\n{keys}")).each([answer]);
        assert_eq!(students[0]["score"], 1, "{answer}\n{}", students[0]);
    }
}

#[test]
fn an_instructor_s_own_names_may_be_ours() {
    let folder = Folder::with_sheet(
        "rules = 'own.rules'\n\
         [[question]]\nid = 'proof'\nkind = 'term'\ntype = 'a -> a'\n\
         [[question]]\nid = 'steps'\nkind = 'trace'\nterm = 'wrap 1'\nrule-names = true",
    );
    folder.write(
        "own.rules",
        "extends stlc\nform rec(e: term): term\n  write \"knot {e@100}\" level 90\nform wrap(e: term): term\n\
         grammar e : term ::= ... | knot e | wrap e\n\n\
         Γ ⊢ e : τ → τ\n--- Knot\nΓ ⊢ knot e : τ\n\n--- Fold\nwrap v ⇝ v\n",
    );
    let students =
        folder.each(["# proof\n\\x. x\n# steps\nwrap 1\n--> 1 by fold", "# proof\nknot (\\f. f)"]);
    assert_eq!(
        (&students[0]["score"], &students[1]["score"]),
        (&2.into(), &0.into()),
        "{students:?}"
    );
    assert!(students[1].to_string().contains("may not use recursion"));
}
