//! The work of each row. Its function writes the inputs for a scale of 1 or 10.

use crate::measure::Bench;

pub struct Row {
    pub work: String,
    pub ours: Run,
    pub peer: Option<(&'static str, Run)>,
    /// A ratio, or else a bound on our own cost.
    pub target: &'static str,
}

pub struct Run {
    pub line: String,
    pub prints: String,
}

type Prepare = fn(&Bench, usize) -> Row;

pub const ALL: [(&str, Prepare); 9] = [
    ("derivation", derivation),
    ("steps", steps),
    ("definitions", |bench, scale| definitions(bench, 10_000 * scale)),
    ("run", run),
    ("normalise", normalise),
    ("native", native),
    ("explain", |bench, scale| explain(bench, scale, "text", "%rax", "10 ms")),
    ("explain", |bench, scale| explain(bench, scale, "pdf", "%PDF", "0.5 s")),
    ("grade", grade),
];

/// These have one size only.
pub const FIXED: [(&str, Prepare); 2] =
    [("definitions", |bench, _| definitions(bench, 1000)), ("exam", exam)];

fn prints(line: impl ToString, prints: impl ToString) -> Run {
    Run { line: line.to_string(), prints: prints.to_string() }
}

fn derivation(bench: &Bench, scale: usize) -> Row {
    let depth = 300 * scale;
    bench.write(
        "a.stlc",
        &format!("\\f:o->o. \\x:o. {}x{}", "f (".repeat(depth), ")".repeat(depth)),
    );
    bench.write("redex.rkt", include_str!("redex.rkt"));
    bench.run("raco make redex.rkt");
    let nodes = format!("{} nodes", 2 * depth + 3);
    Row {
        work: format!("`type -f outline`, {depth} deep"),
        ours: prints("hence type -f outline a.stlc", "by Abs"),
        peer: Some(("Redex", prints(format!("racket redex.rkt type {depth}"), nodes))),
        target: "100",
    }
}

fn steps(bench: &Bench, scale: usize) -> Row {
    let count = 100 * scale;
    bench.write("a.stlc", &format!("{}y{}", "(\\x:o. x) (".repeat(count), ")".repeat(count)));
    bench.write("redex.rkt", include_str!("redex.rkt"));
    bench.run("raco make redex.rkt");
    Row {
        work: format!("`step`, {count} steps by value"),
        ours: prints("hence step --max-steps 0 a.stlc", "00 steps"),
        peer: Some((
            "Redex",
            prints(format!("racket redex.rkt step {count}"), format!("{count} steps")),
        )),
        target: "100",
    }
}

fn definitions(bench: &Bench, count: usize) -> Row {
    let next = |n| format!("let f{n} = fun x -> let y = f{0} x in fst (y, f{0} {n})\n", n - 1);
    let rest: String = (1..count).map(next).collect();
    bench.write("many.ml", &format!("let f0 = fun x -> x\n{rest}"));
    let last = format!("val f{} : 'a -> 'a", count - 1);
    Row {
        work: format!("`type -q`, {count} definitions"),
        ours: prints("hence type -q many.ml", &last),
        peer: Some(("`ocamlc -i`", prints("ocamlc -i many.ml", &last))),
        target: "2",
    }
}

const FIB: &str = "let rec fib n = if n < 2 then n else fib (n - 1) + fib (n - 2);;\n";

/// The argument that makes about `scale` times the calls of `usual`, and the result.
fn fibonacci(usual: usize, scale: usize) -> (usize, u64) {
    let n = usual + 5 * scale.ilog10() as usize;
    (n, (0..n).fold((0, 1), |(a, b), _| (b, a + b)).0)
}

fn run(bench: &Bench, scale: usize) -> Row {
    let (n, result) = fibonacci(35, scale);
    bench.write("ours.ml", &format!("{FIB}fib {n}"));
    bench.write("byte.ml", &format!("{FIB}print_int (fib {n})"));
    bench.run("ocamlc byte.ml -o byte");
    Row {
        work: format!("`run`, `fib {n}` in ml"),
        ours: prints("hence run -q --max-steps 0 ours.ml", result),
        peer: Some(("OCaml bytecode", prints("./byte", result))),
        target: "0.33",
    }
}

fn native(bench: &Bench, scale: usize) -> Row {
    let (n, result) = fibonacci(40, scale);
    let fib = "let fib = rec fib n = ifz n then 0 else let m = add n -1 in ifz m then 1 else
        let a = fib m in let k = add n -2 in let b = fib k in add a b";
    bench.write("fib.eff", &format!("{fib} in fib {n}"));
    bench.write("opt.ml", &format!("{FIB}print_int (fib {n})"));
    bench.run("hence compile -O1 --emit exe -o fib fib.eff");
    bench.run("ocamlopt opt.ml -o opt");
    Row {
        work: format!("`compile -O1`, `fib {n}` in eff"),
        ours: prints("./fib", result),
        peer: Some(("`ocamlopt`", prints("./opt", result))),
        target: "0.67",
    }
}

fn normalise(bench: &Bench, scale: usize) -> Row {
    let term = format!("({}\n)", include_str!("sorting.lam"));
    let both = |rest: String, _| format!("{term} ({rest}) (\\a b. b)");
    normal_form(bench, &format!("sorting.lam × {scale}"), &(1..scale).fold(term.clone(), both))
}

pub fn normal_form(bench: &Bench, name: &str, term: &str) -> Row {
    bench.write("a.lam", term);
    // The peer has no `let`, and the first line of a trace has none either.
    let trace = bench.run("hence step --max-steps 1 -f json a.lam");
    let trace: serde_json::Value = serde_json::from_str(&trace).unwrap();
    bench.write("peer.lam", trace["start"].as_str().unwrap());
    Row {
        work: format!("`run`, {name}"),
        ours: prints("hence run -q a.lam", "\\"),
        peer: Some(("`lambda_calculus`", prints("self --normalise peer.lam", "λ"))),
        target: "50",
    }
}

fn explain(bench: &Bench, lines: usize, format: &str, sign: &str, target: &'static str) -> Row {
    let more = "let n = double n in\n".repeat(lines - 1);
    bench
        .write("a.eff", &format!("let double = rec _ n = add n n in let n = 21 in {more}double n"));
    Row {
        work: format!("`explain -f {format}`, eff, lines: {lines}"),
        ours: prints(format!("hence explain -f {format} a.eff"), sign),
        peer: None,
        target,
    }
}

/// One student in four makes slips, since saying what is wrong costs more than seeing it right.
fn grade(bench: &Bench, scale: usize) -> Row {
    let (count, right) = (10_000 * scale, include_str!("../sheets/mixed.txt"));
    let wrong =
        right.replace("f x : a ", "f x : b ").replace("--> \\z. (\\y. z)", "--> \\z. (\\y. y)");
    bench.write("sheet.toml", include_str!("../sheets/mixed.toml"));
    for student in 0..count {
        let answers = if student % 4 == 0 { &wrong } else { right };
        bench.write(&format!("class/s{student}.txt"), &format!("Student {student}\n{answers}"));
    }
    Row {
        work: format!("`grade`, {count} submissions of 8 questions"),
        ours: prints("hence grade sheet.toml class -f csv", format!("s{}", count - 1)),
        peer: None,
        target: "10 s, 300 MB",
    }
}

fn exam(bench: &Bench, scale: usize) -> Row {
    let count = 300 * scale;
    bench.write("sheet.toml", include_str!("../../exercises/sheets/final.toml"));
    Row {
        work: format!("`exam`, {count} papers of 6 questions, with solutions, as PDF"),
        ours: prints(
            format!("hence exam sheet.toml --seed 1 --count {count} -o papers --force"),
            "papers",
        ),
        peer: None,
        target: "60 s",
    }
}
