//! ml. Expected types and results are OCaml's, or follow from the rules of the policy.

use crate::grading::Folder;
use crate::support::{hence, json, result};

#[track_caller]
fn fails(command: &str, program: &str, code: i32, words: &[&str]) {
    let ran = hence(&format!("{command} -q --ascii"), program);
    assert_eq!(ran.code, code, "{program}\n{}{}", ran.out, ran.err);
    for word in words {
        assert!(ran.err.contains(word), "`{word}` is missing from\n{}", ran.err);
    }
}

fn rules_of(steps: &serde_json::Value) -> Vec<&str> {
    steps["steps"].as_array().unwrap().iter().map(|step| step["rule"].as_str().unwrap()).collect()
}

#[test]
fn types_are_principal_and_print_as_in_ocaml() {
    for (program, ty) in [
        ("fun f x -> let y = f x in y", "('a -> 'b) -> 'a -> 'b"),
        ("fun (a, b, c) -> ((a, b), c)", "'a * 'b * 'c -> ('a * 'b) * 'c"),
        ("let (f, g) = (fst, snd) in (f (1, 2), f (true, 2), g)", "int * bool * ('a * 'b -> 'b)"),
        (
            "function [] | [_] -> None | x :: _ as l -> Some (x, l)",
            "'a list -> ('a * 'a list) option",
        ),
        ("fun (x : 'a) (y : 'a) -> x + 1", "int -> int -> int"),
        ("fun x -> try x with Failure s when s = \"\" -> raise Exit", "'a -> 'a"),
        ("type ('a, 'b) t = L of 'a | R of 'b;; fun x -> [L x; R 1]", "'a -> ('a, int) t list"),
        ("fun r -> if !r then r := false", "bool ref -> unit"),
    ] {
        assert_eq!(result("type", program), ty, "{program}");
    }
}

#[test]
fn definitions_print_a_line_each_with_weak_variables() {
    let program =
        "let r = ref [] let s = (r, ref []) let _ = 1 let rec e n = o n and o n = e n;; !r";
    let lines = [
        "val r : '_weak1 list ref",
        "val s : '_weak1 list ref * '_weak2 list ref",
        "val e : 'a -> 'b",
        "val o : 'a -> 'b",
        "- : '_weak1 list",
    ];
    assert_eq!(result("type", program), lines.join("\n"));
    assert_eq!(result("type", "let r = ref [] let () = r := [1]"), "val r : int list ref");
}

#[test]
fn each_policy_accepts_its_own_programs() {
    let policies = ["nonexpansive", "value", "naive", "monomorphic", "applicative", "sml90"];
    for (program, accepted) in [
        ("let r = ref (fun x -> x) in r := (fun x -> x + 1); !r true", "..x..."),
        ("let id = fst ((fun x -> x), 1) in (id 1, id true)", "x.xxxx"),
        ("let id x = x in let f = id id in (f 1, f true)", "..xxxx"),
        ("let f x = ref x in (f 1, f true)", "xxx..x"),
        ("let rec f x = ref x in (f 1, f true)", "xxx..x"),
        ("let r = ref [] in r := [1]; !r", "xxxxxx"),
        ("fun x -> let y = x in (y 1, y true)", "......"),
        // A hidden `fst` is no operator: this one allocates.
        ("let fst = ref in let r = fst [] in r := [1]; true :: !r", "..x..."),
    ] {
        for (policy, mark) in policies.iter().zip(accepted.chars()) {
            let ran = hence(&format!("type -q --generalise {policy}"), program);
            let expected = i32::from(mark == '.');
            assert_eq!(ran.code, expected, "{policy}: {program}\n{}", ran.err);
            assert_eq!(ran.err.contains("unsound"), *policy == "naive");
        }
    }
}

#[test]
fn a_derivation_shows_instances_and_gen() {
    let root = &json("type", "let id = fun x -> x in id 1")["derivation"];
    assert_eq!(root["conditions"][0], "forall 'a. 'a -> 'a = Gen('a -> 'a, {})");
    let variable = &root["premises"][1]["premises"][0];
    assert_eq!(variable["conditions"][1], "int -> int <= forall 'a. 'a -> 'a");
}

#[test]
fn algorithm_w_lists_its_unifications() {
    let rows = json("type --algorithm w", "fun f -> f 1");
    let actions =
        rows["inference"].as_array().unwrap().iter().map(|row| row["action"].as_str().unwrap());
    let unifications: Vec<&str> = actions.filter(|it| it.starts_with("unify")).collect();
    let expected =
        ["unify 'a1 with 'a2 -> 'a3: 'a1 := 'a2 -> 'a3", "unify int with 'a2: 'a2 := int"];
    assert_eq!(unifications, expected);
}

#[test]
fn type_errors_teach() {
    fails("type", "fun x -> x x", 1, &["no type contains itself"]);
    fails("type", "fun x -> (x + 1, not x)", 1, &["`int`", "`bool`", "comes from here"]);
    let restricted = "let a = ref 0 in let k x y = x in let f = k 1 in (f 2, f true)";
    fails("type", restricted, 1, &["the let of `f` was not generalised", "`k 1` is expansive"]);
    fails("type", "type t = A of int * int;; fun (A p) -> p", 1, &["takes 2 arguments"]);
    fails("type", "fun (x, x) -> x", 1, &["bound twice"]);
    fails("type", "function Some x | None -> 0", 1, &["both sides"]);
    fails("type", "let rec x = x + 1 in x", 1, &["only functions"]);
    fails("type", "exception E of 'a", 1, &["not a parameter"]);
    fails("type", "type t = t list", 1, &["contains itself"]);
    fails("type", "type t = A;; let a = A;; type t = A;; a = A", 1, &["`t'`"]);
    fails("type", "3 % 2", 1, &["`%` is unbound"]);
}

#[test]
fn the_rest_of_ocaml_is_named() {
    for (program, what) in [
        ("1.5", "floats"),
        ("x +. y", "floats"),
        ("'c'", "characters"),
        ("type t = { a : int }", "records"),
        ("[|1|]", "arrays"),
        ("while true do () done", "loops"),
        ("open List", "modules"),
        ("List.iter", "modules"),
    ] {
        fails("type", program, 2, &[what, "outside this language"]);
    }
}

#[test]
fn a_match_that_misses_a_case_gets_an_example() {
    for (cases, missed) in [
        ("[] -> 0 | [_] -> 1", Some("_ :: _ :: _")),
        ("(true, _) -> 0 | (_, true) -> 1", Some("(false, false)")),
        ("0 | 1 -> 0", Some("2")),
        ("Some (Some _) | None -> 0", Some("Some None")),
        ("x when x -> 0", Some("_")),
        ("[] | [_] -> 0 | _ :: _ :: _ -> 1", None),
        ("((), (true | false)) -> 0", None),
    ] {
        let ran = hence("type -q", &format!("function {cases}"));
        assert_eq!(ran.code, 0, "{}", ran.err);
        let example = ran.err.split('`').nth(1);
        assert_eq!(example, missed, "{cases}");
    }
}

#[test]
fn a_type_that_doubles_and_doubles_reaches_the_limit() {
    let doubling: String =
        (1..=6).map(|n| format!("let f{n} x = f{0} (f{0} x) in ", n - 1)).collect();
    fails("type", &format!("let f0 x = (x, x) in {doubling}f6"), 3, &["a type has grown"]);
}

#[test]
fn precedence_is_ocamls_and_every_engine_agrees() {
    for (program, value) in [
        ("1 + 2 * 3 - 4 / 2 mod 3", "5"),
        ("- 2 * 3 :: -1 :: [] @ [1 - -1]", "[-6; -1; 2]"),
        ("true || false && false, 1 < 2 = true", "(true, true)"),
        ("let r = ref 0 in if false then r := 1; r := !r + 2; !r", "2"),
        ("match 1, 2 with 0, x | x, _ when x > 5 -> x | _ -> 1 + if true then 2 else 3", "3"),
        ("(match [1; 2;] with [a; b;] -> a + b; | _ -> 0;), \"\\065\"", "(3, \"A\")"),
        ("let f x = x + 1 and y = 2 in f y", "3"),
        (
            "(ref 1 = ref 1, ref 1 == ref 1, [1; 2] < [1; 3], None < Some 0)",
            "(true, false, true, true)",
        ),
        ("try 1 / 0 with Not_found -> 1 | Division_by_zero -> 2", "2"),
        ("try (fun x -> x) = fst with Invalid_argument _ -> true", "true"),
        ("fix (fun f n -> if n = 0 then 1 else n * f (n - 1)) 4", "24"),
        // The pattern's `fst` must not capture the library's in the other value.
        ("let (fst, g) = (1, fun p -> fst p) in g (2, fst)", "2"),
        ("let f p = fst p in (fun fst -> f (fst, 0)) 7", "7"),
        (
            "List.split (List.combine (List.rev [1; 2]) [\"a\"; \"b\" ^ \"c\"])",
            "([2; 1], [\"a\"; \"bc\"])",
        ),
    ] {
        for command in ["step", "eval", "step --order right", "eval --order right", "run"] {
            assert_eq!(result(command, program), value, "{command}: {program}");
        }
    }
}

#[test]
fn constructors_are_ordered_as_they_were_declared() {
    let types = "type c = Red | Mix of int | Green | Both of c * c | Blue;;";
    for (program, value) in [
        (
            "(Red < Green, Green <= Blue, Blue < Mix 0, Mix 9 > Both (Red, Red))",
            "(true, true, true, false)",
        ),
        ("(min Green Red, max Green Blue, min (Both (Red, Red)) (Mix 1))", "(Red, Blue, Mix 1)"),
        ("((1, Red) < (1, Blue), [Blue] < [Green], ref Red >= ref Green)", "(true, false, false)"),
        ("let less a b = a < b in less (Some (Both (Red, Red))) (Some (Both (Red, Blue)))", "true"),
        ("let old = Red < Blue type d = Blue | Red;; (old, Red < Blue)", "(true, false)"),
    ] {
        for command in ["run", "run --engine emulator", "step", "eval", "machine", "step --typed"] {
            assert_eq!(
                result(command, &format!("{types} {program}")),
                value,
                "{command}: {program}"
            );
        }
    }
}

#[test]
fn check_accepts_either_order_only_if_it_sees_no_declaration() {
    let is_right = |answer: &str| match hence("check -l ml", answer) {
        ran if ran.code < 2 => ran.code == 0,
        ran => panic!("{answer}\n{}", ran.err),
    };
    for result in ["true", "false"] {
        let trace = format!("Red < Green\n--> {result}");
        assert!(is_right(&trace) && is_right(&less_than(result)), "{result}");
        assert_eq!(is_right(&format!("type c = Red | Green;; {trace}")), result == "true");
    }
    assert!(is_right("(min Red Green, min Blue Green)\n-->* (Red, Blue)"));
    assert!(!is_right("Red = Green\n--> true"));
    assert!(!is_right("Red < Mix 1\n--> false"));
    assert!(!is_right("(1, Red) < (2, Green)\n--> false"));
}

/// The big-step derivation of `Red < Green`, with this result.
fn less_than(result: &str) -> String {
    let ours = hence("eval --ascii", "type c = Red | Green;; Red < Green").out;
    assert!(ours.contains("true"), "{ours}");
    ours.replace("true", result)
}

#[test]
fn grade_orders_constructors_as_the_question_declares_them() {
    let is_full = |kind: &str, answers: &[String]| -> Vec<bool> {
        let term = "type c = Red | Green;; Red < Green";
        let folder =
            Folder::with_sheet(&format!("[[question]]\nid = 'it'\n{kind}\nterm = '{term}'"));
        let students = folder.each(answers.iter().map(|answer| format!("# it\n{answer}\n")));
        students.iter().map(|student| student["score"] == 1).collect()
    };
    let traces = [
        "Red < Green\n--> true",
        "Red < Green\n--> false",
        "type c = Green | Red;; Red < Green\n--> false",
    ];
    assert_eq!(is_full("kind = 'trace'", &traces.map(String::from)), [true, false, false]);
    let trees = ["true", "false"].map(less_than);
    assert_eq!(is_full("kind = 'big-step'", &trees), [true, false]);
}

#[test]
fn an_exception_declared_again_is_a_new_one() {
    for program in [
        "exception Division_by_zero;; try 1 / 0 with Division_by_zero -> 1 | _ -> 2",
        "exception Failure of string;; try List.hd [] with Failure _ -> 1 | _ -> 2",
        "exception Failure of string;; try raise (Failure \"\") with Failure _ -> 2 | _ -> 1",
    ] {
        for command in ["run", "run --engine emulator", "step"] {
            assert_eq!(result(command, program), "2", "{command}: {program}");
        }
    }
}

#[test]
fn each_definition_of_a_let_and_is_generalised_on_its_own() {
    for (program, value) in [
        ("let id x = x and r = ref 0 in (id 1, id true, !r)", "(1, true, 0)"),
        ("let f = 1 in let f x = x and r = ref f in (f !r, f true)", "(1, true)"),
        ("let fst x = x and r = ref (fst (1, 2)) in (fst !r, fst true)", "(1, true)"),
        ("let r = ref 1 in let a = !r and b = (r := 2; 0) and c = !r in (a, b, c)", "(1, 0, 2)"),
        ("let r = ref 0 in try let Some x = None and y = (r := 1; 0) in x with _ -> !r", "0"),
    ] {
        for command in ["run", "run --engine emulator", "step --typed"] {
            assert_eq!(result(command, program), value, "{command}: {program}");
        }
    }
    let lines = ["val f : int", "val f : 'a -> 'a", "val r : (int * '_weak1 list) ref"];
    assert_eq!(result("type", "let f = 1 let f x = x and r = ref (f, [])"), lines.join("\n"));
    assert_eq!(result("type", "let f = 1 let f x = x and r = ref f").lines().count(), 3);
    fails("type", "let id x = x and r = ref [] in r := [1]; r := [true]", 1, &[]);
    fails("type", "let (id, r) = ((fun x -> x), ref 0) in (id 1, id true)", 1, &[]);
}

#[test]
fn the_order_of_evaluation_shows_in_the_store() {
    let program = "let a = ref 0 in (fun x y -> ()) (a := 1) (a := 2); !a";
    for command in ["step", "eval"] {
        assert_eq!(result(command, program), "2");
        assert_eq!(result(&format!("{command} --order right"), program), "1");
    }
}

#[test]
fn an_exception_leaves_the_largest_context_at_once() {
    let trace =
        json("step", "try 1 + (2 * (try 3 + raise Exit with Not_found -> 0)) with Exit -> 9");
    assert_eq!(rules_of(&trace), ["propagate", "try-reraise", "propagate", "try-raise"]);
    assert_eq!(json("step", "1 + raise Exit")["outcome"], "raised");
}

#[test]
fn typed_steps_find_where_preservation_fails() {
    let program = "let r = ref (fun x -> x) in !r 1; !r true";
    let naive = json("step --typed --generalise naive", program);
    assert_eq!(
        (&naive["types"][0], &naive["types"][1]),
        (&"bool".into(), &serde_json::Value::Null)
    );
    let sound = json("step --typed", "let r = ref [] in r := [1]; !r");
    assert!(sound["types"].as_array().unwrap().iter().all(|ty| ty == "int list"), "{sound}");
}

#[test]
fn big_steps_do_not_evaluate_again_what_has_raised() {
    // Each level has several rules that start with the same premise.
    let nested = format!("{}raise Exit{}", "List.rev (0 :: ".repeat(25), ")".repeat(25));
    for command in ["eval", "eval --order right"] {
        assert_eq!(result(command, &format!("try {nested} with Exit -> [7]")), "[7]");
    }
}

/// `-q` types definitions one at a time, on two threads if they are many, unless a type is weak.
#[test]
fn many_definitions_keep_their_types() {
    let chain: String = (1..100).map(|n| format!("let f{n} x = f{} x\n", n - 1)).collect();
    let endings = [
        ("let f0 = f99 1\nlet g = f0", "val g : int"),
        ("type 'a t = L | N of 'a\nlet (a, b) = (N f7, L);; f99 a", "- : ('a -> 'a) t"),
        ("let r = ref []\nlet push x = r := [f50 x]", "val push : '_weak1 -> unit"),
        ("let r = ref []\nlet () = r := [true]\nlet all = !r", "val all : bool list"),
    ];
    for (ending, last) in endings {
        let program = format!("let f0 x = x\n{chain}{ending}");
        let lines = result("type", &program);
        assert_eq!(lines.lines().nth(99), Some("val f99 : 'a -> 'a"));
        assert_eq!(lines.lines().last(), Some(last));
    }
    let wrong = hence("type -q", &format!("let f0 x = x\n{chain}let n = f99 1 + f98 true"));
    assert!(
        wrong.code == 1 && wrong.out.is_empty() && wrong.err.contains(":101:"),
        "{}",
        wrong.err
    );
}

#[test]
fn run_explains_a_missing_result_and_a_missing_function() {
    assert!(hence("run", "let x = 1").out.contains("only definitions"));
    assert_eq!(result("run", "let x = 1"), "()");
    fails("run", "print_int 3", 1, &["in OCaml's library", "lists the library"]);
    assert_eq!(hence("run", "let incr x = x + 1 in incr 1").err, "");
}
