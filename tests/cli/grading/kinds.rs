//! What each kind of question gives for right, partly right and wrong answers.

use super::Folder;

/// The question is worth 12. Each answer has its score, and a part of its feedback.
#[track_caller]
pub fn marks(keys: &str, answers: &[(&str, u32, &str)]) {
    let sheet = format!("[[question]]\nid = 'it'\npoints = 12\n{}", keys.replace(" ; ", "\n"));
    let texts = answers.iter().map(|(answer, ..)| format!("# it\n{answer}\n"));
    let mut faults = String::new();
    for (student, (answer, score, says)) in
        Folder::with_sheet(&sheet).each(texts).iter().zip(answers)
    {
        let feedback = &student["questions"][0]["feedback"];
        let is_silent = feedback.as_array().unwrap().is_empty();
        if student["score"] != *score
            || !feedback.to_string().contains(says)
            || is_silent != (*score == 12)
        {
            faults += &format!("{answer}\n    has {}, not {score}: {feedback}\n", student["score"]);
        }
    }
    assert!(faults.is_empty(), "{keys}\n{faults}");
}

#[test]
fn traces() {
    let term = r"kind = 'trace' ; lang = 'lambda' ; term = '(\x. y) ((\z. z) w)'";
    let (outer, inner) =
        ("(\\x. y) ((\\z. z) w)\n--> y", "(\\x. y) ((\\z. z) w)\n--> (\\x. y) w\n--> y");
    marks(term, &[(outer, 12, ""), (inner, 12, "")]);
    marks(
        &format!("{term} ; strategy = 'cbv'"),
        &[(inner, 12, ""), ("(\\x. x) y\n--> y", 0, "wrong-goal")],
    );
    let sum = "kind = 'trace' ; lang = 'stlc' ; term = '1 + 2 + 3 + 4'";
    marks(
        sum,
        &[
            ("1 + 2 + 3 + 4\n--> 3 + 3 + 4\n--> 6 + 4\n--> 10", 12, ""),
            ("1 + 2 + 3 + 4\n--> 4 + 3 + 4\n--> 7 + 4\n--> 11", 8, "not-a-step"),
            ("1 + 2 + 3 + 4\n--> 3 + 3 + 4", 4, "unfinished"),
            ("1 + 2 + 3 + 4\n-->* 10", 0, ""),
            (&"--> 1\n".repeat(3000), 0, "3,000 lines is too long"),
        ],
    );
    marks(&format!("{sum} ; allow-many = true"), &[("1 + 2 + 3 + 4\n-->* 10", 12, "")]);
}

#[test]
fn derivations_with_blanks() {
    let tree = |[first, second]: [&str; 2]| {
        format!("|- 1 + 2 : int by Op\n  |- 1 : {first} by Int\n  |- 2 : {second} by Int")
    };
    let question = format!(
        "kind = 'derivation' ; lang = 'stlc' ; term = '1 + 2' ; given = '''{}'''",
        tree(["?", "?"])
    );
    marks(
        &question,
        &[
            (&tree(["int", "int"]), 12, ""),
            (&tree(["int", "?"]), 6, "hole"),
            (&tree(["?", "?"]), 0, "hole"),
            (&tree(["bool", "bool"]), 0, ""),
        ],
    );
}

#[test]
fn types() {
    marks(
        r"kind = 'type' ; lang = 'stlc' ; term = '\x y. x'",
        &[
            ("'a -> 'b -> 'a", 12, ""),
            ("β → (α → β)", 12, ""),
            ("A -> B -> A.", 12, ""),
            ("|- \\x y. x : a -> b -> a by Abs\n  x : a |- \\y. x : b -> a by Abs", 12, ""),
            ("t1 -> t2\n  -> t1", 12, ""),
            (r"|- \x y. x : a -> b -> a", 12, ""),
            ("forall 'a 'b. 'a -> 'b -> 'a", 12, ""),
            ("a -> a -> a", 6, "principal"),
            ("int -> b -> int", 6, "principal"),
            ("a -> b -> b", 0, "expected"),
            ("a", 0, "expected"),
            ("untypable", 0, "has a type"),
            ("a -> -> a", 0, "syntax"),
        ],
    );
    marks(
        "kind = 'type' ; term = 'fun x -> x x'",
        &[
            ("Untypable.", 12, ""),
            ("not typable, because 'a = 'a -> 'b", 12, ""),
            ("non typable", 12, ""),
            ("('a -> 'b) -> 'b", 0, "no type"),
        ],
    );
    marks(
        "kind = 'type' ; term = 'fun l -> List.map fst l'",
        &[
            ("- : ('x * 'y) list -> 'x list", 12, ""),
            ("- : ('x * 'y) list -> 'x list = <fun>", 12, ""),
            ("(a * b) list -> a list", 12, ""),
            ("(string * 'b) list -> string list", 6, ""),
            ("('a * 'b) ref -> 'a ref", 0, ""),
        ],
    );
    marks(
        "kind = 'type' ; term = 'type point = int * int;; fun (p : point) -> fst p'",
        &[("point -> int", 12, ""), ("int * int -> int", 12, "")],
    );
    marks(
        r"kind = 'type' ; lang = 'stlc' ; term = 'f : a -> b |- \x y. f x'",
        &[("a -> c -> b", 12, ""), ("b -> c -> a", 0, ""), ("a -> a -> b", 6, "")],
    );
    marks(
        r#"kind = 'type' ; lang = 'systemf' ; term = "Λα. λx:α. x""#,
        &[("forall 'b. 'b -> 'b", 12, ""), ("'a -> 'a", 0, "")],
    );
    marks(
        r"kind = 'type' ; lang = 'exn' ; term = '\x. raise (x)'",
        &[
            ("a -> b + a", 12, ""),
            ("(a -> b + a) + c", 12, ""),
            ("a -> a + a", 6, ""),
            ("a -> a + b", 0, ""),
        ],
    );
    marks(
        "kind = 'type' ; lang = 'eff' ; term = 'let x = do E 1 in let y = do F x in y'",
        &[("int<F,E>", 12, ""), ("int<G,F,E>", 6, ""), ("int<E>", 0, "")],
    );
    marks(
        r"kind = 'type' ; lang = 'lambdamu' ; term = '\f. mu a. [a] f (\x. mu b. [a] x)'",
        &[("((A -> B) -> A) -> A", 12, ""), ("((A -> bot) -> A) -> A", 6, "")],
    );
    let weak = "kind = 'type' ; term = 'let f = (fun x -> x) (fun x -> x) in (f 1, f true)'";
    marks(weak, &[("untypable", 12, "")]);
    marks(&format!("{weak} ; generalise = 'naive'"), &[("int * bool", 12, "")]);
}

#[test]
fn values() {
    marks(
        "kind = 'value' ; term = 'List.map (fun x -> 1 - x) [1; 3]'",
        &[
            ("[0; -2]", 12, ""),
            ("0 :: (-2) :: []", 12, ""),
            ("[0; 1 - 3]\n--> [0; -2] by delta-op", 12, ""),
            ("- : int list = [0; -2]", 12, ""),
            ("--> [0; -2] / {}", 12, ""),
            ("[0; 1 - 3]", 0, "can still take a step"),
            ("List.map (fun x -> 1 - x) [1; 3]", 0, "unfinished"),
            ("[0; 2]", 0, "[0; -2]"),
            ("stuck", 0, ""),
        ],
    );
    marks(
        r#"kind = 'value' ; term = '1 + failwith "no"'"#,
        &[
            (r#"raise (Failure "no")"#, 12, ""),
            (r#"Exception: Failure "no"."#, 12, ""),
            (r#"Failure "no""#, 0, "raise"),
        ],
    );
    marks("kind = 'value' ; term = '1 + true'", &[("Stuck", 12, ""), ("2", 0, "stuck")]);
    marks(
        "kind = 'value' ; term = 'let rec f n = if n = 0 then 0 else n + f (n - 1) in f 9000' ",
        &[("40504500", 12, "")],
    );
    marks(
        r"kind = 'value' ; lang = 'lambda' ; term = '(\x y. x) y'",
        &[(r"\z. y", 12, ""), (r"\y. y", 0, ""), (r"\z. (\u. u) y", 0, "unfinished")],
    );
    marks(
        r"kind = 'value' ; lang = 'lambda' ; strategy = 'cbn' ; term = '(\x y. x) ((\u. u) v)'",
        &[(r"\y. (\u. u) v", 12, ""), (r"\y. v", 0, "")],
    );
    marks(
        r"kind = 'value' ; lang = 'stlc' ; term = '(\x:int. \y:int. x) 1'",
        &[(r"\z:int. 1", 12, ""), (r"\z. 1", 12, ""), ("<fun>", 12, ""), (r"\z:bool. 1", 0, "")],
    );
    marks(
        "kind = 'value' ; lang = 'exn' ; term = '1 + raise (2)'",
        &[("raise 2", 12, ""), ("2", 0, "")],
    );
    marks(
        "kind = 'value' ; lang = 'control' ; term = '1 + callcc k in 2 + throw k 3'",
        &[("4", 12, ""), ("6", 0, "")],
    );
    marks(
        "kind = 'value' ; lang = 'ctml' ; term = '(fun x -> (x, 2)) (1 + 1)'",
        &[("(1 + 1, 2)", 12, ""), ("(_, 2)", 12, ""), ("(_, 3)", 0, "mismatch")],
    );
    marks(
        "kind = 'value' ; lang = 'eff' ; term = 'let x = add 1 2 in let y = do E x in y'",
        &[("do E 3", 12, ""), ("let z = do E 3 in z", 12, ""), ("3", 0, "")],
    );
}

#[test]
fn values_in_an_instructors_language() {
    let rules = concat!(env!("CARGO_MANIFEST_DIR"), "/exercises/own/while.rules");
    marks(
        &format!("kind = 'value' ; rules = '{rules}' ; term = 'x := 1; y := x + 1'"),
        &[("{y |-> 2, x |-> 1}", 12, ""), ("{x |-> 1}", 0, "expected")],
    );
}

#[test]
fn translations() {
    marks(
        r"kind = 'translation' ; lang = 'lambda' ; to = 'cps' ; term = '\x. x'",
        &[
            (r"\k. k (\x. \k. k x)", 12, ""),
            ("λc. c (λy. λd. d y)", 12, ""),
            ("[[\\x. x]] = \\k. k (\\x. [[x]])\n  = \\k. k (\\x. \\k. k x)", 12, ""),
            ("\\k. k (\\x. X)\nwhere X = \\k. k x", 12, ""),
            (r"\k. k (\x. \c. k x)", 0, "found `k x`"),
            (r"\x. x", 0, ""),
        ],
    );
    marks(
        "kind = 'translation' ; lang = 'ctml' ; to = 'core' ; term = 'match (1, 2) with (a, b) -> a'",
        &[("Pi[2] (1, 2) (fun x y -> x)", 12, ""), ("match (1, 2) with (a, b) -> a", 0, "")],
    );
    marks(
        "kind = 'translation' ; lang = 'ctml' ; to = 'lambdamu' ; term = 'fun x -> catch a in x'",
        &[(r"\y. mu b. [b] y", 12, "")],
    );
}

#[test]
fn a_program_may_be_refused_recursion() {
    let knot = "let r = ref (fun n -> n) in r := (fun n -> f !r n); !r";
    marks(
        "kind = 'term' ; avoid = ['recursion'] ; tests = [{ input = 4, expect = 24 }] ; \
         template = 'let tie f = ? in tie (fun g n -> if n = 0 then 1 else n * g (n - 1))'",
        &[
            (knot, 12, ""),
            ("let rec g n = f g n in g", 0, "the answer may not use recursion"),
            ("fix (fun g n -> f g n)", 0, "recursion"),
        ],
    );
}

#[test]
fn proofs_of_types() {
    marks(
        r#"kind = 'term' ; type = "'a * 'b -> 'b * 'a""#,
        &[
            ("fun (x, y) -> (y, x)", 12, ""),
            ("let swap p = (snd p, fst p)", 12, ""),
            ("let rec swap (x, y) = (y, x) in swap", 12, ""),
            ("fun (x, y) -> (x, y)", 0, "the question asks for"),
            ("fun (x, y) -> (y, 1 + x)", 0, "the question asks for"),
            ("fun x -> y", 0, "y"),
        ],
    );
    let absurd = r#"kind = 'term' ; type = "a -> b""#;
    marks(
        absurd,
        &[
            ("let rec f x = f x in f", 0, "recursion"),
            ("let rec f x = g x and g x = f x", 0, "recursion"),
            ("fix (fun f x -> f x)", 0, "recursion"),
            ("fun x -> raise Exit", 0, "exceptions"),
            (r#"fun x -> failwith "no""#, 0, "exceptions"),
            ("fun x -> List.hd []", 0, "raise an exception"),
            ("fun x -> List.nth [] 0", 0, "raise an exception"),
            ("fun x -> match [] with y :: _ -> y", 0, "misses a case"),
            ("fun x -> let Some y = None in y", 0, "misses a case"),
            ("fun x -> (function Some y when true -> y) None", 0, "misses a case"),
            (
                "type 'a t = R of ('a t -> 'a);; fun x -> (fun (R f) -> f (R f)) (R (fun (R f) -> f (R f)))",
                0,
                "recursive type",
            ),
            ("type b = B;; fun x -> B", 0, "new type"),
            ("f : a -> b |- f", 0, "no context"),
        ],
    );
    marks(
        &format!("{absurd} ; allow = ['recursion']"),
        &[("let rec f x = f x in f", 12, ""), ("fun x -> raise Exit", 0, "exceptions")],
    );
    marks(
        "kind = 'term' ; type = 'int'",
        &[("!(ref 1)", 0, "references"), ("let raise = 1 in raise", 12, "")],
    );
    marks(
        r#"kind = 'term' ; lang = 'ctml' ; type = "'a -> 'b""#,
        &[
            ("fun x -> raise E", 0, "exceptions"),
            ("let rec y = y in y", 0, "recursion"),
            ("fun x -> match None with Some y -> y", 0, ""),
            ("fun x -> throw a in x", 0, ""),
        ],
    );
    marks(
        r#"kind = 'term' ; type = "('a, 'a) sum -> 'a" ; template = "type ('a, 'b) sum = L of 'a | R of 'b;; ?""#,
        &[("function L x -> x | R x -> x", 12, ""), ("function L x -> x", 0, "misses a case")],
    );
    marks(
        "kind = 'term' ; lang = 'stlc' ; type = 'c' ; template = 'f : b -> c, g : a -> b, x : a |- ?'",
        &[("f (g x)", 12, ""), ("g x", 0, "")],
    );
    marks(
        "kind = 'term' ; type = 'point -> int' ; template = 'type point = int * int;; ?'",
        &[("fst", 12, "")],
    );
    marks(
        "kind = 'term' ; lang = 'systemf' ; type = '∀α. α → α'",
        &[("Λβ. λx:β. x", 12, ""), ("λx. x", 0, "needs a type")],
    );
    marks(
        "kind = 'term' ; lang = 'lambdamu' ; type = '((A -> bot) -> bot) -> A'",
        &[(r"\f. mu a. f (\x. [a] x)", 12, "")],
    );
    marks(
        "kind = 'term' ; lang = 'eff' ; type = '(int -> int<E>) -> int<E>'",
        &[("rec _ f = f 1", 12, ""), ("rec g f = g f", 0, "recursion")],
    );
}

#[test]
fn programs_that_pass_tests() {
    let tests = "tests = [{ input = 0, expect = 1 }, { input = 1, expect = 1 }, { input = 5, expect = 120 }]";
    marks(
        &format!("kind = 'term' ; template = 'let rec fact n = ? in fact' ; {tests}"),
        &[
            ("if n = 0 then 1\nelse n * fact (n - 1)", 12, ""),
            ("let rec fact n = if n < 2 then 1 else n * fact (n - 1) in fact", 12, ""),
            ("1", 8, "on `5`, expected `120`, found `1`"),
            ("if n = 0 then 1 else fact n", 4, "limit of 100,000 steps"),
            ("1 / 0", 0, "Division_by_zero"),
            ("1) in (fun _ -> 1", 0, "syntax"),
        ],
    );
    marks(
        "kind = 'term' ; template = 'let twice f x = ?' ; tests = [{ input = 'twice not true', expect = true }]",
        &[("f (f x)", 12, ""), ("f x", 0, "")],
    );
    marks(
        "kind = 'term' ; lang = 'eff' ; tests = [{ input = [2, -3], expect = -1 }]",
        &[("rec _ x y = add x y", 12, "")],
    );
    marks(
        r"kind = 'term' ; lang = 'lambda' ; tests = [{ input = '(\x y. x)', expect = '\x y. y', max-steps = 20 }]",
        &[(r"\b t f. b f t", 12, ""), (r"\b. (\x. x x x) (\x. x x x)", 0, "limit of 20 steps")],
    );
}

#[test]
fn abbreviations_of_the_lambda_calculus() {
    let prelude = "lang = 'lambda' ; prelude = true";
    marks(
        &format!("kind = 'value' ; {prelude} ; term = 'fact 4'"),
        &[("24", 12, ""), ("mul 4 6", 0, "unfinished"), ("6", 0, "expected `24`")],
    );
    marks(
        r"kind = 'value' ; lang = 'lambda' ; term = 'let T = \x y. x;; let N = \b x y. b y x;; N (N T)'",
        &[("T", 12, ""), ("N", 0, "")],
    );
    marks(
        "kind = 'value' ; lang = 'lambda' ; short-names = true ; term = '(λxyz.xzy)f'",
        &[("λab.fba", 12, "")],
    );
    marks(
        &format!(
            "kind = 'term' ; {prelude} ; tests = [{{ input = 0, expect = true }}, {{ input = 3, expect = false }}]"
        ),
        &[
            (r"\n. n not true", 12, ""),
            ("let flip = \\b. b false true;;\nlet even = \\n. n flip true;;", 12, ""),
            (r"\n. true", 6, "on `3`, expected `false`"),
        ],
    );
    marks(
        r"kind = 'term' ; lang = 'lambda' ; template = 'let T = \x y. x;; let F = \x y. y;; ?' ; tests = [{ input = 'T', expect = 'F' }]",
        &[(r"\b. b F T", 12, ""), (r"let T = F;; \b. b", 0, "")],
    );
}

#[test]
fn assembly() {
    let tests = "tests = [{ input = [1, 2], expect = 2 }, { input = '-4 -7', expect = -4 }, { input = [3, 3], expect = 3 }]";
    marks(
        &format!("kind = 'assembly' ; function = 'larger' ; {tests}"),
        &[
            ("movq %rdi, %rax # it\ncmpq %rsi, %rax\n# it\ncmovlq %rsi, %rax\nret", 12, ""),
            (
                "it:\n movq %rsi, %rax\n ret\n\nlarger:\n cmpq %rsi, %rdi\n jl it\n movq %rdi, %rax\n ret",
                12,
                "",
            ),
            ("movq %rdi, %rax\nret", 8, "on (1, 2), expected 2 in %rax, found 1"),
            ("movq %rdi, %rbx\nmovq %rbx, %rax\nret", 0, "%rbx is not restored"),
            ("again: jmp again", 0, "100,000 instructions"),
            ("nop\nmovq (%rdi), %rax\nret", 0, r#""line":3"#),
            ("movq %rdi\nret", 0, "syntax"),
        ],
    );
}
