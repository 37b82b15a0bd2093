//! Clocks, and the loop that turns repeated passes into a figure for each turn.

use std::time::{Duration, Instant};

use anyhow::{Context, Result};

use crate::statistics::median;
use crate::turns;

/// The symbol inside which callgrind counts instructions.
pub const COUNTED_SYMBOL: &str = "daxa_bench_counted";

/// The first passes fill caches and pools, and let the driver compile what it needs.
const WARM_UP_PASSES: usize = 2;
const TURNS: usize = 11;
/// A turn goes on for at least this long. It is short against the machine's changes of speed.
const TURN_LENGTH: Duration = Duration::from_millis(3);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Clock {
    /// CPU time of the calling thread, which leaves out the software driver's workers.
    Thread,
    /// CPU time of all threads, for the cost of running a shader.
    Process,
    Wall,
}

impl Clock {
    pub fn now(self) -> Duration {
        let id = match self {
            Self::Thread => libc::CLOCK_THREAD_CPUTIME_ID,
            Self::Process => libc::CLOCK_PROCESS_CPUTIME_ID,
            Self::Wall => libc::CLOCK_MONOTONIC,
        };
        let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
        // SAFETY: `time` is valid for the write.
        let status = unsafe { libc::clock_gettime(id, &mut time) };
        assert_eq!(status, 0, "clock {id} cannot be read");
        Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
    }
}

/// Adds up the timed parts of one pass.
pub struct Stopwatch {
    clock: Clock,
    warming_up: bool,
    elapsed: Duration,
}

impl Stopwatch {
    pub fn time<T>(&mut self, work: impl FnOnce() -> T) -> T {
        let (mut work, mut result) = (Some(work), None);
        let mut run = || result = work.take().map(|work| work());
        let start = self.clock.now();
        if self.warming_up {
            run()
        } else {
            daxa_bench_counted(&mut run)
        }
        self.elapsed += self.clock.now() - start;
        result.expect("the work has run")
    }

    /// Adds a time that the pass has measured itself.
    pub fn add(&mut self, time: Duration) {
        self.elapsed += time;
    }
}

#[unsafe(no_mangle)]
#[inline(never)]
fn daxa_bench_counted(work: &mut dyn FnMut()) {
    work();
    // Callgrind would lose track of a tail call.
    std::hint::black_box(());
}

/// Asks callgrind to start its work, having skipped the driver's start-up. Otherwise does nothing.
#[cfg(target_arch = "x86_64")]
fn start_instrumenting() {
    const START_INSTRUMENTATION: u64 = 0x4354_0004;
    let request = [START_INSTRUMENTATION, 0, 0, 0, 0, 0];
    // SAFETY: this is Valgrind's client request sequence, whose rotations add up to no change.
    unsafe {
        std::arch::asm!(
            "rol rdi, 3", "rol rdi, 13", "rol rdi, 61", "rol rdi, 51", "xchg rbx, rbx",
            in("rax") &request, inout("rdx") 0u64 => _,
        );
    }
}

/// The cost of a pass in each turn, and how many passes were timed in all.
pub struct Timing {
    pub times: Vec<f64>,
    pub passes: usize,
}

/// For each turn, the median time of a warm `pass`.
pub fn repeat(clock: Clock, mut pass: impl FnMut(&mut Stopwatch) -> Result<()>) -> Result<Timing> {
    for _ in 0..WARM_UP_PASSES {
        pass(&mut Stopwatch { clock, warming_up: true, elapsed: Duration::ZERO })?;
    }
    let (mut timing, mut goes_on) = (Timing { times: Vec::new(), passes: 0 }, true);
    while goes_on && timing.times.len() < TURNS {
        goes_on = begin_turn(clock)?;
        let (start, mut times) = (Instant::now(), Vec::new());
        while start.elapsed() < TURN_LENGTH || times.is_empty() {
            times.push(time(clock, &mut pass)?);
        }
        timing.passes += times.len();
        // The first pass finds another process's data in the caches.
        timing.times.push(median(&times[usize::from(times.len() > 1)..]));
    }
    Ok(timing)
}

/// The time of a `pass` that cannot be repeated in one process. It takes one turn.
pub fn once(clock: Clock, pass: impl FnOnce(&mut Stopwatch) -> Result<()>) -> Result<f64> {
    begin_turn(clock)?;
    time(clock, pass)
}

fn time(clock: Clock, pass: impl FnOnce(&mut Stopwatch) -> Result<()>) -> Result<f64> {
    let mut watch = Stopwatch { clock, warming_up: false, elapsed: Duration::ZERO };
    pass(&mut watch)?;
    Ok(watch.elapsed.as_nanos() as f64)
}

fn begin_turn(clock: Clock) -> Result<bool> {
    // The other clocks count threads that have yet to start, and those would share the one core.
    if clock == Clock::Thread {
        stay_on_first_core();
    }
    #[cfg(target_arch = "x86_64")]
    start_instrumenting();
    turns::wait()
}

/// The cores of a shared machine differ in speed, so all contenders are timed on the same one.
fn stay_on_first_core() {
    let size = size_of::<libc::cpu_set_t>();
    // SAFETY: zeros are an empty set, which has the size that is given.
    unsafe {
        let (mut allowed, mut first) = (std::mem::zeroed(), std::mem::zeroed());
        libc::sched_getaffinity(0, size, &mut allowed);
        if let Some(core) = (0..8 * size).find(|&core| libc::CPU_ISSET(core, &allowed)) {
            libc::CPU_SET(core, &mut first);
            libc::sched_setaffinity(0, size, &first);
        }
    }
}

/// The resident memory of this process.
pub fn resident_mib() -> Result<f64> {
    let status = std::fs::read_to_string("/proc/self/status")?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmRSS:"));
    let kib: f64 = line.context("no VmRSS")?.trim_end_matches("kB").trim().parse()?;
    Ok(kib / 1024.0)
}
