//! `model`: Pω, the stages of D∞, and functions on the flat booleans.

use std::path::Path;

use serde_json::{Value, json};

use crate::support::{Ran, hence, hence_in, result};

fn model(arguments: &str) -> Ran {
    let arguments: Vec<&str> = ["model"].into_iter().chain(arguments.split(' ')).collect();
    hence_in(Path::new(env!("CARGO_MANIFEST_DIR")), &arguments)
}

fn answer(arguments: &str) -> String {
    model(&format!("{arguments} -q")).out.trim_end().to_string()
}

fn fields(arguments: &str) -> Value {
    serde_json::from_str(&model(&format!("{arguments} -f json")).out).unwrap()
}

#[test]
fn codes_go_both_ways() {
    assert_eq!(answer("set 1 3 4 7 9 10"), "1690");
    assert_eq!(answer("set {10,9,7,4,3,1,1}"), "1690");
    assert_eq!(answer("set --code 1690"), "{1, 3, 4, 7, 9, 10}");
    assert_eq!(answer("set {}"), "0");
    assert_eq!(answer("pair 3 1"), "13");
    assert_eq!(fields("pair --code 13")["pair"], json!([3, 1]));
    assert_eq!(fields("pair")["codes"][0], json!([0, 2, 5, 9, 14, 20]));
}

#[test]
fn what_has_no_code_is_refused() {
    let codes =
        ["set 63", "pair 9223372036854775807 1", "set 1 x", "pair 1", "cpo D3", "function TF"];
    assert_eq!(codes.map(|it| model(it).code), [3, 3, 2, 2, 2, 2]);
    assert_eq!(model("function not --below if").code, 2);
}

#[test]
fn denotations_respect_beta_and_not_eta() {
    assert_eq!(result("model term --below 14", r"\x. x"), "{2, 8, 9, 13}");
    assert_eq!(result("model term --below 14 --prelude", "S K K"), "{2, 8, 9, 13}");
    // 7 is ⟨1, ⟨1, 0⟩⟩: {0} is the function that always gives 0, so it does for the argument {0}.
    assert_eq!(result("model term --below 8", r"\x y. x y"), "{2, 7}");
    assert!(hence("model term", r"\x. y").err.contains("`y` is free"));
    assert_eq!(hence("model term --prelude --max-steps 100", "Omega").code, 1);
}

#[test]
fn the_stages_have_two_three_and_ten_points_and_retract_onto_each_other() {
    let [d0, d1, d2] = ["D0", "D1", "D2"].map(|it| fields(&format!("cpo {it}")));
    assert_eq!([&d0, &d1, &d2].map(|it| it["points"].as_array().unwrap().len()), [2, 3, 10]);
    assert_eq!(d2["covers"].as_array().unwrap().len(), 12);
    for stage in [&d1, &d2] {
        for (point, image) in stage["i"].as_object().unwrap() {
            assert_eq!(stage["r"][image.as_str().unwrap()], *point);
        }
        // i(r(f)) ≤ f: a way leads up from one to the other.
        for (point, image) in stage["r"].as_object().unwrap() {
            let mut above = vec![&stage["i"][image.as_str().unwrap()]];
            for cover in stage["covers"].as_array().unwrap() {
                above.extend(above.contains(&&cover[0]).then_some(&cover[1]));
            }
            assert!(above.contains(&&json!(point)));
        }
    }
    // i₁(id) = i₀ ∘ r₀, which sends a function to the constant of its value at ⊥.
    let image = &d2["functions"][d2["i"]["f1"].as_str().unwrap()];
    assert_eq!(*image, json!({"f0": "f0", "f1": "f0", "f2": "f2"}));
    assert_eq!(answer("cpo booleans"), "_|_ < F, _|_ < T");
}

#[test]
fn parallel_or_is_continuous_and_not_stable() {
    assert_eq!(answer("function parallel-or"), "monotone, strict, not stable");
    assert_eq!(answer("function VVV,VF⊥,V⊥⊥"), "monotone, strict, not stable");
    assert_eq!(answer("function parallel-and"), "monotone, strict, not stable");
    assert_eq!(answer("function TTT"), "monotone, not strict, stable");
    assert_eq!(answer("function FFT"), "not monotone, not strict, not stable");
    let strict_in = [
        ("strict-or", json!([1, 2])),
        ("left-or", json!([1])),
        ("right-and", json!([2])),
        ("if", json!([1])),
        ("gustave", json!([])),
    ];
    for (name, arguments) in strict_in {
        let found = fields(&format!("function {name}"));
        assert_eq!((&found["stable"], &found["strict_in"]), (&json!(true), &arguments), "{name}");
    }
}

#[test]
fn berrys_order_is_finer_than_the_pointwise_one() {
    let below = |f, g| {
        let found = fields(&format!("function {f} --below {g}"));
        (found["below_pointwise"] == true, found["below_berry"] == true)
    };
    assert_eq!(below("strict-or", "left-or"), (true, false));
    assert_eq!(below("T__", "TF_"), (true, true));
    assert_eq!(below("TT_", "TTT"), (true, false));
    assert_eq!(below("left-or", "right-or"), (false, false));
}

#[test]
fn every_topic_has_every_format() {
    for topic in [
        "pair",
        "pair 1 2",
        "set 1 2",
        "term -e 2",
        "cpo booleans",
        "cpo D2",
        "function if --below gustave",
    ] {
        for format in ["text", "outline", "latex", "typst", "html", "json"] {
            let ran = model(&format!("{topic} -f {format} --ascii"));
            assert!(ran.code == 0 && !ran.out.is_empty(), "{topic} as {format}: {}", ran.err);
            assert!(format != "text" || ran.out.is_ascii(), "{}", ran.out);
        }
    }
}
