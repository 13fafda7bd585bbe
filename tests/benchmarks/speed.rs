//! Whole-process times of `hence` beside its peers, at the usual size and at ten times that.
//!
//! `cargo bench` prints the table. After `--`, `usual` leaves out the larger sizes, words choose
//! the rows that have them, and a `.lam` file is normalised as one more row.

mod measure;
mod rows;

use std::env;

use lambda_calculus::{Classic, NOR};
use measure::{Bench, watch};
use rows::Row;

fn main() {
    let arguments: Vec<String> = env::args().skip(1).filter(|it| it != "--bench").collect();
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["--measure", program, ..] => watch(program, &arguments[2..]),
        ["--normalise", file] => normalise_with_the_peer(file),
        _ => print_table(&arguments),
    }
}

fn normalise_with_the_peer(file: &str) {
    let text = std::fs::read_to_string(file).unwrap();
    let work = || lambda_calculus::beta(lambda_calculus::parse(&text, Classic).unwrap(), NOR, 0);
    println!("{}", stacker::grow(1 << 30, work));
}

fn print_table(arguments: &[String]) {
    let (files, mut words): (Vec<_>, Vec<_>) =
        arguments.iter().partition(|it| it.ends_with(".lam"));
    let scales: &[usize] = if words.iter().any(|it| *it == "usual") { &[1] } else { &[1, 10] };
    words.retain(|it| *it != "usual");
    println!("| work | hence | peer | peer / hence | target |\n|---|---|---|---|---|");
    let is_chosen = |name: &str| words.is_empty() || words.iter().any(|it| name == *it);
    for (_, prepare) in rows::ALL.iter().filter(|(name, _)| is_chosen(name)) {
        scales.iter().for_each(|&scale| print_row(|bench| prepare(bench, scale)));
    }
    for (_, prepare) in rows::FIXED.iter().filter(|(name, _)| is_chosen(name)) {
        print_row(|bench| prepare(bench, 1));
    }
    for file in files {
        let name = file.rsplit('/').next().unwrap();
        print_row(|bench| rows::normal_form(bench, name, &std::fs::read_to_string(file).unwrap()));
    }
}

fn print_row(prepare: impl Fn(&Bench) -> Row) {
    let folder = tempfile::tempdir().unwrap();
    let bench = Bench(folder.path().into());
    let Row { work, ours, peer, target } = prepare(&bench);
    let runs: Vec<_> = [&ours].into_iter().chain(peer.as_ref().map(|(_, run)| run)).collect();
    let mut costs = bench.measure(&runs);
    let (ours, peer) = (costs.remove(0), peer.map(|(name, _)| name).zip(costs.pop()));
    let ratio = match (&ours, &peer) {
        (Ok(ours), Some((_, Ok(peer)))) => format!("{:.2}", peer.seconds / ours.seconds),
        _ => String::new(),
    };
    let shown =
        |cost: &Result<_, String>| cost.as_ref().map_or_else(String::clone, ToString::to_string);
    let peer = peer.map_or(String::new(), |(name, cost)| format!("{name}: {}", shown(&cost)));
    println!("| {work} | {} | {peer} | {ratio} | {target} |", shown(&ours));
}
