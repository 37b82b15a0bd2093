//! Runs every measurement in a process of its own, and the contenders of a workload in turns.
//!
//! Much of the raw cost is the driver's `malloc` and `free`, so a heap that one contender has
//! left behind would change the next one's time.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};

use crate::catalogue::Workload;
use crate::clock::COUNTED_SYMBOL;
use crate::contender::Contender;
use crate::driver::{self, Driver};
use crate::results::Results;
use crate::turns::{self, Player};
use crate::workload::Sample;

/// One workload, and who runs it.
pub struct Heat<'a> {
    pub workload: &'a Workload,
    pub contenders: Vec<Contender>,
}

/// Runs each contender briefly on the machine's own driver, where its results can be compared.
pub fn check(heats: &[Heat]) -> Result<()> {
    eprintln!("checking the results on this machine's own driver");
    for Heat { workload, contenders } in heats {
        for &contender in contenders.iter().filter(|&&it| it != Contender::Control) {
            start(Command::new(std::env::current_exe()?), workload, contender)?.hurry()?;
        }
    }
    Ok(())
}

pub fn time(heats: &[Heat], driver: Option<Driver>, rounds: u32) -> Result<Results> {
    let (mut results, mut random) = (Results::default(), fastrand::Rng::with_seed(1));
    let program = std::env::current_exe()?;
    for round in 1..=rounds {
        eprintln!("round {round} of {rounds}");
        for Heat { workload, contenders } in heats {
            if workload.is_minor() && round % 2 == 0 {
                continue;
            }
            let player = |&contender| start(driver::command(driver, &program), workload, contender);
            let players = contenders.iter().map(player).collect::<Result<_>>()?;
            for (&contender, sample) in contenders.iter().zip(turns::play(players, &mut random)?) {
                results.add(&workload.name, contender, sample);
            }
        }
    }
    Ok(results)
}

/// Instructions per operation on the calling thread. Leaves callgrind's profile in `profile`.
pub fn count_instructions(
    workload: &Workload,
    contender: Contender,
    driver: Option<Driver>,
    profile: &Path,
) -> Result<f64> {
    let mut valgrind = driver::command(driver, "valgrind");
    valgrind
        .args(["--quiet", "--tool=callgrind", &format!("--toggle-collect={COUNTED_SYMBOL}")])
        // The child turns it on when its set-up is done.
        .args(cfg!(target_arch = "x86_64").then_some("--instr-atstart=no"))
        .arg(format!("--callgrind-out-file={}", profile.display()))
        .arg(std::env::current_exe()?);
    let sample = start(valgrind, workload, contender)?.hurry()?;
    let profile = std::fs::read_to_string(profile)?;
    let total = profile.lines().find_map(|line| line.strip_prefix("totals:"));
    let total: f64 = total.context("callgrind wrote no total")?.trim().parse()?;
    Ok(total / sample.operations as f64)
}

fn start(mut command: Command, workload: &Workload, who: Contender) -> Result<Player<Sample>> {
    let name = &workload.name;
    command.args(["--child", "--workload", name, "--contender", &who.to_string()]);
    Player::start(format!("{name} for {who}"), command)
}
