//! Whole-process times of `hence` beside OCaml's: `cargo bench --no-default-features`.
//! Each is the best of a few runs, and each run's output is checked.

use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

const HENCE: &str = env!("CARGO_BIN_EXE_hence");
const RUNS: usize = 5;

const FIB_ML: &str = "let rec fib n = if n < 2 then n else fib (n - 1) + fib (n - 2);;\n";
const FIB_EFF: &str =
    "let fib = rec fib n = ifz n then 0 else let m = add n -1 in ifz m then 1 else
    let a = fib m in let k = add n -2 in let b = fib k in add a b in fib 40";

const EFFECTS: &str = "let loop = rec loop n = ifz n then 7 else let m = do Next n in loop m in
    handle loop 10000000 with { Next n k => let m = add n -1 in k m }";

struct Bench<'a>(&'a Path);

impl Bench<'_> {
    fn write(&self, name: &str, text: &str) {
        fs::write(self.0.join(name), text).unwrap();
    }

    fn run(&self, line: &str) -> String {
        let mut words = line.split_whitespace();
        let program = match words.next().unwrap() {
            "hence" => HENCE.into(),
            local if local.starts_with("./") => self.0.join(local),
            installed => installed.into(),
        };
        let output = Command::new(program).args(words).current_dir(self.0).output();
        let output = output.unwrap_or_else(|error| panic!("cannot run `{line}`: {error}"));
        assert!(output.status.success(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8_lossy(&output.stdout).into_owned()
    }

    fn time(&self, line: &str, expected: &str) -> Duration {
        let once = |_| {
            let start = Instant::now();
            let output = self.run(line);
            let elapsed = start.elapsed();
            assert!(output.contains(expected), "`{line}` did not print {expected}");
            elapsed
        };
        (0..RUNS).map(once).min().unwrap()
    }

    fn row(&self, work: &str, ours: &str, peer: Option<&str>, expected: &str) {
        let milliseconds = |line| self.time(line, expected).as_secs_f64() * 1000.0;
        let time = milliseconds(ours);
        match peer.map(milliseconds) {
            Some(peer) => println!("| {work} | {time:.0} ms | {peer:.0} ms | {:.2} |", time / peer),
            None => println!("| {work} | {time:.0} ms | | |"),
        }
    }
}

fn main() {
    let folder = tempfile::tempdir().unwrap();
    let bench = Bench(folder.path());
    println!("| work | hence | peer | hence / peer |\n|---|---|---|---|");

    for count in [1_000, 10_000] {
        let definition =
            |n: usize| format!("let f{n} = fun x -> let y = f{0} x in fst (y, f{0} {n})\n", n - 1);
        let rest: String = (1..count).map(definition).collect();
        bench.write("many.ml", &format!("let f0 = fun x -> x\n{rest}"));
        let (work, last) = (format!("`type -q`, {count} definitions; `ocamlc -i`"), count - 1);
        let expected = format!("val f{last} : 'a -> 'a");
        bench.row(&work, "hence type -q many.ml", Some("ocamlc -i many.ml"), &expected);
    }

    bench.write("ours.ml", &format!("{FIB_ML}fib 35"));
    bench.write("byte.ml", &format!("{FIB_ML}print_int (fib 35)"));
    bench.run("ocamlc byte.ml -o byte");
    bench.row(
        "`run`, `fib 35` in ml; OCaml bytecode",
        "hence run -q ours.ml",
        Some("./byte"),
        "9227465",
    );

    bench.write("fib.eff", FIB_EFF);
    bench.write("opt.ml", &format!("{FIB_ML}print_int (fib 40)"));
    bench.run("hence compile -O1 --emit exe -o fib fib.eff");
    bench.run("ocamlopt opt.ml -o opt");
    bench.row("`compile -O1`, `fib 40` in eff; `ocamlopt`", "./fib", Some("./opt"), "102334155");

    bench.write("effects.eff", EFFECTS);
    bench.run("hence compile -O1 --emit exe -o effects effects.eff");
    bench.row("`compile -O1`, ten million effects", "./effects", None, "7");

    bench
        .write("deep.stlc", &format!("\\f:o->o. \\x:o. {}x{}", "f (".repeat(300), ")".repeat(300)));
    bench.row("`type -f outline`, 300 deep", "hence type -f outline deep.stlc", None, "by Abs");
    bench.write("steps.stlc", &format!("{}y{}", "(\\x:o. x) (".repeat(100), ")".repeat(100)));
    bench.row("`step`, 100 steps by value", "hence step steps.stlc", None, "100 steps");
    bench.write("one.eff", "let double = rec _ n = add n n in double 21");
    bench.row("`explain`, one line of eff", "hence explain one.eff", None, "%rax");
}
