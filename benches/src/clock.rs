//! Clocks, and the loop that turns repeated passes into one figure.

use std::time::{Duration, Instant};

use anyhow::{Context, Result};

use crate::statistics::median;

/// The symbol inside which callgrind counts instructions.
pub const COUNTED_SYMBOL: &str = "daxa_bench_counted";

/// The first passes fill caches and pools, and let the driver compile what it needs.
const WARM_UP_PASSES: usize = 2;
const MIN_PASSES: usize = 3;
const MIN_DURATION: Duration = Duration::from_millis(100);

#[derive(Clone, Copy)]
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

/// The cost of a pass, and how many passes were timed to find it.
pub struct Timing {
    pub ns: f64,
    pub passes: usize,
}

/// The median time of a warm `pass`.
pub fn repeat(clock: Clock, mut pass: impl FnMut(&mut Stopwatch) -> Result<()>) -> Result<Timing> {
    for _ in 0..WARM_UP_PASSES {
        pass(&mut Stopwatch { clock, warming_up: true, elapsed: Duration::ZERO })?;
    }
    let (start, mut times) = (Instant::now(), Vec::new());
    while times.len() < MIN_PASSES || start.elapsed() < MIN_DURATION {
        times.push(once(clock, &mut pass)?.ns);
    }
    Ok(Timing { ns: median(&times), passes: times.len() })
}

/// The time of a `pass` that cannot be repeated in one process.
pub fn once(clock: Clock, pass: impl FnOnce(&mut Stopwatch) -> Result<()>) -> Result<Timing> {
    #[cfg(target_arch = "x86_64")]
    start_instrumenting();
    let mut watch = Stopwatch { clock, warming_up: false, elapsed: Duration::ZERO };
    pass(&mut watch)?;
    Ok(Timing { ns: watch.elapsed.as_nanos() as f64, passes: 1 })
}

/// The resident memory of this process.
pub fn resident_mib() -> Result<f64> {
    let status = std::fs::read_to_string("/proc/self/status")?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmRSS:"));
    let kib: f64 = line.context("no VmRSS")?.trim_end_matches("kB").trim().parse()?;
    Ok(kib / 1024.0)
}
