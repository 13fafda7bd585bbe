//! The time and the peak memory of a whole process.

use std::fs::{self, File};
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use std::{env, fmt};

use nix::sys::resource::{Resource, UsageWho, getrusage, setrlimit};

use crate::rows::Run;

const HENCE: &str = env!("CARGO_BIN_EXE_hence");

/// Each side of a row runs again and again for a turn, and turns start for this long.
const TURN: Duration = Duration::from_millis(200);
const PATIENCE: Duration = Duration::from_secs(6);
/// A peer is stopped after this many seconds of processor time.
const PEER_SECONDS: u64 = 30;

#[derive(Clone, Copy)]
pub struct Cost {
    pub seconds: f64,
    pub kilobytes: u64,
}

impl fmt::Display for Cost {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self.seconds {
            ..0.1 => write!(out, "{:.1} ms", self.seconds * 1000.0)?,
            ..1.0 => write!(out, "{:.0} ms", self.seconds * 1000.0)?,
            _ => write!(out, "{:.1} s", self.seconds)?,
        }
        write!(out, ", {} MB", self.kilobytes / 1024)
    }
}

/// A folder in which commands run.
pub struct Bench(pub PathBuf);

impl Bench {
    pub fn write(&self, name: &str, text: &str) {
        let path = self.0.join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        String::from_utf8_lossy(&fs::read(self.0.join(name)).unwrap()).into_owned()
    }

    /// Runs the line once, and returns its output whatever its exit code.
    pub fn run(&self, line: &str) -> String {
        let _ = self.once(line);
        self.read("stdout")
    }

    /// The least cost of each run, or else why it failed. They take turns, so that a slow spell of
    /// the machine falls on all of them.
    pub fn measure(&self, runs: &[&Run]) -> Vec<Result<Cost, String>> {
        let start = Instant::now();
        let mut best: Vec<_> = runs.iter().map(|run| self.checked(run)).collect();
        while start.elapsed() < PATIENCE {
            for (run, best) in runs.iter().zip(&mut best) {
                let (Ok(best), turn) = (best, Instant::now()) else { continue };
                while turn.elapsed() < TURN
                    && let Ok(cost) = self.once(&run.line)
                {
                    best.seconds = best.seconds.min(cost.seconds);
                }
            }
        }
        best
    }

    fn checked(&self, Run { line, prints }: &Run) -> Result<Cost, String> {
        let cost = self.once(line)?;
        assert!(self.read("stdout").contains(prints), "`{line}` did not print {prints}");
        Ok(cost)
    }

    /// The system reports the peak of all children together, so each has a parent of its own.
    fn once(&self, line: &str) -> Result<Cost, String> {
        let mut parent = Command::new(env::current_exe().unwrap());
        parent.arg("--measure").args(line.split_whitespace()).current_dir(&self.0);
        let report = String::from_utf8(parent.output().unwrap().stdout).unwrap();
        let cost = |(seconds, kilobytes): (&str, &str)| {
            Some(Cost { seconds: seconds.parse().ok()?, kilobytes: kilobytes.parse().ok()? })
        };
        report.trim().split_once(' ').and_then(cost).ok_or_else(|| report.trim().into())
    }
}

/// What that parent does.
pub fn watch(program: &str, arguments: &[String]) {
    let path = match program {
        "hence" => HENCE.into(),
        "self" => env::current_exe().unwrap(),
        other => other.into(),
    };
    if program != "hence" {
        setrlimit(Resource::RLIMIT_CPU, PEER_SECONDS, PEER_SECONDS).unwrap();
    }
    let mut command = Command::new(path);
    command.args(arguments).stdin(Stdio::null());
    command.stdout(File::create("stdout").unwrap()).stderr(File::create("stderr").unwrap());
    let start = Instant::now();
    let status = command.status();
    let seconds = start.elapsed().as_secs_f64();
    match status.map(|it| it.code()) {
        Err(_) => println!("{program} is not installed"),
        Ok(Some(0)) => {
            println!("{seconds} {}", getrusage(UsageWho::RUSAGE_CHILDREN).unwrap().max_rss())
        }
        Ok(None) if seconds + 1.0 > PEER_SECONDS as f64 => println!("over {PEER_SECONDS} s"),
        Ok(_) => {
            let complaint = fs::read_to_string("stderr").unwrap_or_default();
            println!("fails: {}", complaint.lines().next().unwrap_or("killed"));
        }
    }
}
