//! Runs every measurement in a process of its own, in interleaved rounds.
//!
//! Most of the raw cost is the driver's `malloc` and `free`, so a heap that one contender has
//! left behind would change the next one's time.

use std::collections::BTreeMap;
use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

use crate::catalogue::Workload;
use crate::clock::COUNTED_SYMBOL;
use crate::contender::Contender;
use crate::statistics::{median, spread};
use crate::workload::Sample;

/// One workload, and who runs it.
pub struct Heat<'a> {
    pub workload: &'a Workload,
    pub contenders: Vec<Contender>,
}

/// One contender's cost for one operation, over all rounds.
#[derive(Clone, Copy)]
pub struct Figure {
    pub median: f64,
    pub spread: f64,
    pub mib: Option<f64>,
}

#[derive(Default)]
pub struct Results(BTreeMap<(String, Contender), Vec<Sample>>);

impl Results {
    pub fn get(&self, workload: &str, contender: Contender) -> Option<Figure> {
        let samples = self.0.get(&(workload.to_owned(), contender))?;
        let times: Vec<_> = samples.iter().map(|sample| sample.ns).collect();
        let memory: Option<Vec<_>> = samples.iter().map(|sample| sample.mib).collect();
        Some(Figure {
            median: median(&times),
            spread: spread(&times),
            mib: memory.as_deref().map(median),
        })
    }

    pub fn ratio(&self, workload: &str, contender: Contender, baseline: Contender) -> Option<f64> {
        Some(self.get(workload, contender)?.median / self.get(workload, baseline)?.median)
    }
}

pub fn time(heats: &[Heat], rounds: u32) -> Result<Results> {
    let (mut results, mut random) = (Results::default(), fastrand::Rng::with_seed(1));
    for round in 1..=rounds {
        eprintln!("round {round} of {rounds}");
        for Heat { workload, contenders } in heats {
            if workload.is_large() && round % 2 == 0 {
                continue;
            }
            let mut order = contenders.clone();
            random.shuffle(&mut order);
            for contender in order {
                let sample = run(Command::new(std::env::current_exe()?), workload, contender)?;
                results.0.entry((workload.name.clone(), contender)).or_default().push(sample);
            }
        }
    }
    Ok(results)
}

/// Instructions per operation on the calling thread. Leaves callgrind's profile in `profile`.
pub fn count_instructions(
    workload: &Workload,
    contender: Contender,
    profile: &Path,
) -> Result<f64> {
    let mut valgrind = Command::new("valgrind");
    valgrind
        .args(["--quiet", "--tool=callgrind", &format!("--toggle-collect={COUNTED_SYMBOL}")])
        // The child turns it on when its set-up is done.
        .args(cfg!(target_arch = "x86_64").then_some("--instr-atstart=no"))
        .arg(format!("--callgrind-out-file={}", profile.display()))
        .arg(std::env::current_exe()?);
    let sample = run(valgrind, workload, contender)?;
    let profile = std::fs::read_to_string(profile)?;
    let total = profile.lines().find_map(|line| line.strip_prefix("totals:"));
    let total: f64 = total.context("callgrind wrote no total")?.trim().parse()?;
    Ok(total / sample.operations as f64)
}

fn run(mut command: Command, workload: &Workload, contender: Contender) -> Result<Sample> {
    let name = &workload.name;
    command.args(["--child", "--workload", name, "--contender", &contender.to_string()]);
    let output = (command.stderr(Stdio::inherit()).output())
        .with_context(|| format!("cannot start {}", command.get_program().display()))?;
    ensure!(output.status.success(), "{name} failed for {contender}: {}", output.status);
    // A layer may print to the same stream.
    let text = String::from_utf8_lossy(&output.stdout);
    let (noise, last) = text.trim_end().rsplit_once('\n').unwrap_or(("", &text));
    ensure!(noise.is_empty(), "{name} for {contender} printed:\n{noise}");
    Ok(serde_json::from_str(last)?)
}
