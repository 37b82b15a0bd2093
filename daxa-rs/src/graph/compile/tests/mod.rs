//! The passes against checkers that share no code with them. A software driver shows no missing
//! barrier, so this is where barriers are proved.

mod cases;
mod edits;
mod hazards;
mod meaning;
mod random;

use super::{Form, MemoryModel, Plan};
use crate::graph::declare::Description;
use crate::{BufferInfo, ImageInfo, MemoryRequirements, Result};

/// A made-up GPU.
#[derive(Clone, Copy)]
struct Gpu {
    granularity: u64,
    buffer_alignment: u64,
    image_alignment: u64,
    /// The memory types for buffers, colour images and depth images.
    types: [u32; 3],
}

const GPUS: [Gpu; 4] = [
    Gpu { granularity: 1, buffer_alignment: 16, image_alignment: 16, types: [1, 1, 1] },
    Gpu { granularity: 1024, buffer_alignment: 16, image_alignment: 256, types: [3, 3, 3] },
    Gpu { granularity: 1024, buffer_alignment: 64, image_alignment: 4096, types: [15, 3, 2] },
    Gpu { granularity: 64, buffer_alignment: 256, image_alignment: 32, types: [1, 2, 4] },
];

impl Gpu {
    fn needs(&self, form: &Form) -> MemoryRequirements {
        match form {
            Form::Image(info) => {
                let texels =
                    (0..info.mips).flat_map(|mip| [info.mip_extent(mip).iter().product::<u32>()]);
                let size = u64::from(texels.sum::<u32>() * info.layers * info.format.block_size());
                let types = self.types[if info.format.is_color() { 1 } else { 2 }];
                MemoryRequirements::new(size, self.image_alignment, types)
            }
            Form::Buffer(size) => {
                MemoryRequirements::new(*size, self.buffer_alignment, self.types[0])
            }
            _ => panic!("only images and buffers need memory"),
        }
    }
}

impl MemoryModel for Gpu {
    fn image(&self, info: &ImageInfo) -> Result<MemoryRequirements> {
        Ok(self.needs(&Form::Image(info.clone())))
    }

    fn buffer(&self, info: &BufferInfo) -> Result<MemoryRequirements> {
        Ok(self.needs(&Form::Buffer(info.size)))
    }

    fn granularity(&self) -> u64 {
        self.granularity
    }
}

/// Fails the function with a message unless the condition holds.
macro_rules! demand {
    ($holds:expr, $($message:tt)+) => {
        let holds: bool = $holds;
        if !holds {
            return Err(format!($($message)+));
        }
    };
}

use demand;

type Verdict = std::result::Result<(), String>;

fn check(description: &Description, plan: &Plan, gpu: &Gpu) -> Verdict {
    meaning::check(description, plan)?;
    hazards::check(description, plan, gpu)
}

fn random_plan(seed: u64) -> (Description, Plan, &'static Gpu) {
    let (description, gpu) = (random::graph(seed), &GPUS[seed as usize % GPUS.len()]);
    let plan = super::compile(&description, gpu, None)
        .unwrap_or_else(|error| panic!("seed {seed}: {error}"));
    (description, plan, gpu)
}

#[test]
fn random_plans_are_sound() {
    // How many plans have each thing that the checkers are there for.
    let [mut aliased, mut waiting, mut merged, mut pruned, mut history] = [0; 5];
    for seed in 0..3000 {
        let (description, plan, gpu) = random_plan(seed);
        check(&description, &plan, gpu).unwrap_or_else(|fault| panic!("seed {seed}: {fault}"));
        let placed = plan.physicals.iter().filter_map(|physical| physical.place);
        let heaps = plan.heaps.iter().map(|heap| heap.size).sum::<u64>();
        aliased += usize::from(heaps < placed.map(|place| place.size).sum());
        waiting += usize::from(plan.submissions.len() > 1);
        merged += usize::from(plan.steps.iter().any(|step| step.joins_pass));
        let runs = |(key, _)| plan.steps.iter().any(|step| step.node == Some(key));
        pruned += usize::from(!description.nodes.iter().all(runs));
        let is_pair =
            |physical: &super::Physical| matches!(physical.life, super::Life::Current { .. });
        history += usize::from(plan.physicals.iter().any(is_pair));
    }
    let counts = [aliased, waiting, merged, pruned, history];
    assert!(counts.iter().all(|&count| count > 300), "the graphs are too tame: {counts:?}");
}

/// Damages each plan in every way of one kind, and counts the ways and those that are caught.
fn count_caught(
    ways: impl Fn(&Plan) -> usize,
    damage: impl Fn(&mut Plan, usize) -> bool,
) -> (u32, u32) {
    let (mut caught, mut all) = (0, 0);
    for seed in 0..40 {
        for way in 0..ways(&random_plan(seed).1).min(12) {
            let (description, mut plan, gpu) = random_plan(seed);
            if damage(&mut plan, way) {
                all += 1;
                caught += u32::from(hazards::check(&description, &plan, gpu).is_err());
            }
        }
    }
    assert!(all > 50, "only {all} plans were damaged");
    (caught, all)
}

#[test]
fn the_checker_misses_no_removed_transition() {
    let (caught, all) = count_caught(
        |plan| plan.barriers.len(),
        |plan, way| {
            // The cell at an open end may hold nothing of an imported image.
            let removed = plan.barriers[way].transitions.next();
            let (mips, layers) = random::IMPORTED;
            removed.is_some_and(|at| plan.transitions[at as usize].range.fits(mips, layers))
        },
    );
    assert_eq!(caught, all);
}

// Another barrier or wait may happen to cover the same hazard, so not every removal does harm.
#[test]
fn the_checker_catches_removed_barriers_and_waits() {
    let (caught, all) = count_caught(
        |plan| plan.steps.len(),
        |plan, way| std::mem::replace(&mut plan.steps[way].barrier, super::NONE) != super::NONE,
    );
    assert!(caught * 10 >= all * 9, "{caught} of {all} barriers");
    let (caught, all) = count_caught(
        |plan| plan.submissions.len(),
        |plan, way| {
            std::mem::replace(&mut plan.submissions[way].waits, [super::NONE; 3])
                != [super::NONE; 3]
        },
    );
    assert!(caught * 4 >= all * 3, "{caught} of {all} waits");
}
