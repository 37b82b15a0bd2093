//! Turns the GPU's timestamps, which wrap around on many GPUs, into times that only go up.

use std::time::{Duration, Instant};

use parking_lot::Mutex;

pub(crate) struct Clock {
    /// How many bits of a timestamp count. Intel's 36 run out about once an hour.
    bits: u32,
    nanoseconds_per_tick: f32,
    start: Instant,
    /// Of the timestamps that were read, the one recorded last: when that was, and its full count.
    latest: Mutex<Option<(Duration, i128)>>,
}

impl Clock {
    pub(super) fn new(bits: u32, nanoseconds_per_tick: f32) -> Self {
        Self { bits, nanoseconds_per_tick, start: Instant::now(), latest: Mutex::default() }
    }

    /// The time on the host, since the device was opened.
    pub(crate) fn now(&self) -> Duration {
        self.start.elapsed()
    }

    /// The time of a timestamp whose command was recorded at the host's time `recorded`.
    ///
    /// The host's clock tells how often the GPU's has wrapped. For that, the command has to have run
    /// within half a turn of the GPU's clock.
    pub(crate) fn time(&self, ticks: u64, recorded: Duration) -> Duration {
        if self.bits >= u64::BITS {
            return self.to_duration(ticks.into());
        }
        let turn = 1_i128 << self.bits;
        let ticks_in = |time: Duration| {
            (time.as_nanos() as f64 / f64::from(self.nanoseconds_per_tick)) as i128
        };
        let mut latest = self.latest.lock();
        // The first count leaves room below it for those that were written earlier.
        let expected = latest.map_or(ticks_in(recorded) + 2 * turn, |(at, count)| {
            count + ticks_in(recorded) - ticks_in(at)
        });
        let lowest = expected - turn / 2;
        let count = lowest + (i128::from(ticks) - lowest).rem_euclid(turn);
        // The two clocks drift apart, and the GPU's may stand still while the machine sleeps.
        if latest.is_none_or(|(at, _)| at < recorded) {
            *latest = Some((recorded, count));
        }
        self.to_duration(count.max(0).cast_unsigned())
    }

    /// In fixed point, since a float would round away the differences between large counts.
    fn to_duration(&self, ticks: u128) -> Duration {
        let period = (f64::from(self.nanoseconds_per_tick) * f64::from(1 << 24)) as u128;
        let nanoseconds = ticks.saturating_mul(period) >> 24;
        Duration::from_nanos_u128(nanoseconds.min(Duration::MAX.as_nanos()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn differences_stay_exact_at_the_periods_of_real_gpus() {
        let late = 1 << 60;
        for (period, nanoseconds) in [(1.0, 12), (10.0, 120), (83.333_336, 1000)] {
            let time = |ticks| Clock::new(64, period).time(ticks, Duration::ZERO);
            assert_eq!((time(late + 12) - time(late)).as_nanos(), nanoseconds);
        }
    }

    #[test]
    fn differences_are_right_across_any_number_of_wraps_in_whatever_order_they_are_read() {
        for seed in 0..200 {
            let mut random = fastrand::Rng::with_seed(seed);
            let (clock, phase) = (Clock::new(36, 50.0), random.u64(..1 << 36));
            let mut read = |_| {
                // Within a day, and run up to a minute after it was recorded.
                let recorded = Duration::from_micros(random.u64(..86_400_000_000));
                let ran = recorded + Duration::from_micros(random.u64(..60_000_000));
                let ticks = (phase + ran.as_nanos() as u64 / 50) % (1 << 36);
                clock.time(ticks, recorded) - ran
            };
            let offsets: Vec<_> = (0..20).map(&mut read).collect();
            assert!(offsets.iter().all(|&offset| offset == offsets[0]), "seed {seed}: {offsets:?}");
        }
    }
}
