//! `graph`

use std::fs;
use std::process::Command;

use serde_json::{Value, json};

use crate::support::{hence, json, result};

fn column(rows: &Value, field: &str) -> Value {
    rows.as_array().unwrap().iter().map(|row| row[field].clone()).collect()
}

#[test]
fn a_node_for_each_term_and_an_edge_for_each_redex() {
    for (options, term, size) in [
        ("-l lambda", r"(\x. x) ((\y. y) z)", "3 nodes, 3 edges"),
        ("-l lambda", r"(\x. x x) (\y. y y)", "1 node, 1 edge"),
        // Three redexes that do not touch one another make a cube.
        ("-l lambda --prelude", "f (I a) (I b) (I c)", "8 nodes, 12 edges"),
        ("-l lambda", r"\x. f x", "1 node, 0 edges"),
        ("-l lambda --eta", r"\x. (\y. f y) x", "3 nodes, 4 edges"),
        ("-l lambdamu", r"(mu a. [a] (\x. x) f) y", "4 nodes, 4 edges"),
        ("-l exn", "1 + (2 + raise (3))", "3 nodes, 3 edges"),
    ] {
        assert_eq!(result(&format!("graph {options}"), term), size, "{term}");
    }
}

#[test]
fn cycles_normal_forms_and_the_path_are_marked() {
    let graph =
        |strategy| json(&format!("graph -l lambda --prelude --strategy {strategy}"), "K y Omega");
    let (normal, applicative) = (graph("normal"), graph("applicative"));
    assert_eq!(column(&normal["nodes"], "cycle"), json!([true, true, false]));
    assert_eq!(column(&normal["nodes"], "normal"), json!([false, false, true]));
    assert_eq!(normal["nodes"][2]["term"], "y");
    assert_eq!((&normal["path"], &applicative["path"]), (&json!([1, 2, 3]), &json!([1, 2, 2])));
    assert_eq!(column(&applicative["edges"], "chosen"), json!([true, false, false, true]));

    let two_in_turn = json("graph -l lambda --max-nodes 2", r"(\x y. x x y) (\x y. x x y) z");
    assert_eq!(column(&two_in_turn["nodes"], "cycle"), json!([true, true]));
}

#[test]
fn an_endless_graph_stops_and_says_so() {
    let growing = r"(\x. x x x) (\x. x x x)";
    let ran = hence("graph -l lambda --max-nodes 4", growing);
    assert_eq!(ran.code, 3);
    assert!(ran.out.contains("more steps leave node 4") && ran.err.contains("--max-nodes"));
    let graph = json("graph -l lambda --max-nodes 4", growing);
    assert_eq!(column(&graph["nodes"], "complete"), json!([true, true, true, false]));
    assert_eq!(hence("graph -l lambda -f dot --max-nodes 4", growing).code, 3);
}

#[test]
fn dot_escapes_its_labels() {
    let dot = hence("graph -l ml -f dot --ascii", r#""a\\" ^ "&""#).out;
    assert!(dot.contains(r#"[label="\"a\\\\\" ^ \"&amp;\" / {}"];"#), "{dot}");
}

#[test]
fn every_typeset_format_draws_each_node() {
    for (format, curve) in [("latex", "\\qbezier("), ("typst", "\n  (false, ("), ("html", "<path")]
    {
        let drawn = hence(&format!("graph -l lambda --prelude -f {format}"), "f (I a) (I b)").out;
        assert!(drawn.matches(curve).count() >= 4 * 4, "{drawn}");
        assert!(["1:", "2:", "3:", "4:"].iter().all(|number| drawn.contains(number)), "{drawn}");
    }
}

#[test]
#[ignore = "needs pdflatex"]
fn large_graphs_fit_latex_pages() {
    for term in ["3 2", "Y f", "f (I a) (I b) (I c) (I d) (I e)"] {
        let folder = tempfile::tempdir().unwrap();
        let source = hence("graph -l lambda --prelude -f latex --standalone", term).out;
        fs::write(folder.path().join("g.tex"), source).unwrap();
        let mut pdflatex = Command::new("pdflatex");
        let ran = pdflatex.args(["-interaction=batchmode", "g.tex"]).current_dir(&folder).output();
        let log =
            String::from_utf8_lossy(&fs::read(folder.path().join("g.log")).unwrap()).into_owned();
        assert!(ran.unwrap().status.success() && !log.contains("Overfull"), "{term}\n{log}");
    }
}

#[test]
fn a_normal_form_that_is_no_result_is_called_stuck() {
    let is_stuck = |lang, term| hence(&format!("graph -l {lang}"), term).out.contains("stuck");
    assert!(is_stuck("stlc", "(1 + 1) + true") && is_stuck("ml", "(fun x -> x) y"));
    assert!(!is_stuck("stlc", "1 + 1") && !is_stuck("ml", "raise Not_found"));
    assert!(!is_stuck("lambda", r"(\x. x) y z") && !is_stuck("lambdamu", "(mu a. [a] f) x"));
}
