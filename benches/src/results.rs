//! The samples of all rounds, and the figures that follow from them.

use std::collections::BTreeMap;

use crate::contender::Contender;
use crate::statistics::{interval, median, spread};
use crate::workload::Sample;

/// One contender's cost for one operation, over all rounds.
#[derive(Clone, Copy)]
pub struct Figure {
    /// The baseline's median time, times this contender's ratio to it.
    pub ns: f64,
    /// That of its own times, from round to round.
    pub spread: f64,
    /// `None` for the baseline, and without one.
    pub ratio: Option<Ratio>,
    pub mib: Option<f64>,
}

/// The median of the rounds' ratios, each of which is the median of the ratios of its turns.
#[derive(Clone, Copy)]
pub struct Ratio {
    pub baseline: Contender,
    pub median: f64,
    pub interval: [f64; 2],
}

#[derive(Default)]
pub struct Results(BTreeMap<(String, Contender), Vec<Sample>>);

impl Results {
    pub fn add(&mut self, workload: &str, contender: Contender, sample: Sample) {
        self.0.entry((workload.to_owned(), contender)).or_default().push(sample);
    }

    /// The baseline is raw Vulkan, or vulkano where raw Vulkan did not run.
    pub fn get(&self, workload: &str, contender: Contender) -> Option<Figure> {
        let rounds = |who| self.0.get(&(workload.to_owned(), who));
        let times =
            |rounds: &[Sample]| rounds.iter().map(|it| median(&it.times)).collect::<Vec<_>>();
        let own = rounds(contender)?;
        let (baseline, theirs) = [Contender::Raw, Contender::Vulkano, contender]
            .into_iter()
            .find_map(|who| Some((who, rounds(who)?)))?;
        let pair = |(own, theirs): (&Sample, &Sample)| {
            median(&own.times.iter().zip(&theirs.times).map(|(a, b)| a / b).collect::<Vec<_>>())
        };
        let ratios: Vec<_> = own.iter().zip(theirs).map(pair).collect();
        let ratio = Ratio { baseline, median: median(&ratios), interval: interval(&ratios) };
        let memory: Option<Vec<_>> = own.iter().map(|sample| sample.mib).collect();
        Some(Figure {
            ns: median(&times(theirs)) * ratio.median,
            spread: spread(&times(own)),
            ratio: (contender != baseline).then_some(ratio),
            mib: memory.as_deref().map(median),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_machine_that_changes_speed_does_not_move_the_ratio() {
        let mut results = Results::default();
        // The change falls between the two contenders' middle turns.
        for (contender, times) in [
            (Contender::Raw, [100.0, 100.0, 100.0, 200.0, 200.0]),
            (Contender::Daxa, [125.0, 125.0, 250.0, 250.0, 250.0]),
        ] {
            results.add(
                "copy",
                contender,
                Sample { times: times.into(), operations: 5, mib: None },
            );
        }
        let ours = results.get("copy", Contender::Daxa).unwrap();
        assert_eq!((ours.ns, ours.ratio.unwrap().median), (125.0, 1.25));
        assert!(results.get("copy", Contender::Raw).unwrap().ratio.is_none());
    }
}
