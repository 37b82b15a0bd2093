//! Mixed operations from four threads and a loader, with work in flight: results stay right, memory stays flat,
//! and nothing is alive at the end.
//!
//! As a test this is short, and validated. `scripts/soak` runs it for longer, and there validation
//! is left to `DAXA_VALIDATION`, since the layer's own memory would hide the library's.

#[path = "../support/shim/mod.rs"]
mod shim;
#[path = "../support/mod.rs"]
mod support;

mod footprint;
mod loader;
mod operations;
mod worker;

use std::collections::BTreeMap;

use daxa::ash::vk;
use daxa::*;

use footprint::Footprint;
use loader::Loader;
use shim::Shim;
use support::{Inbox, PATIENCE};
use worker::{Shared, Worker};

const THREADS: u64 = 4;
/// The threads stop after each round to let memory be measured. Nothing is collected by hand.
const OPERATIONS_PER_ROUND: u64 = 2000;
const LOADS_PER_ROUND: u32 = 40;
const SHORT_RUN: u64 = 24_000;
/// Less than is created in a run, so slots that are not reclaimed would end it.
const TABLE_LIMIT: u32 = 2000;

#[test]
fn mixed_operations_from_four_threads() {
    let asked = std::env::var("DAXA_SOAK_OPERATIONS").ok().map(|text| text.parse().unwrap());
    let rounds = asked.unwrap_or(SHORT_RUN).div_ceil(OPERATIONS_PER_ROUND);
    let (shim, inbox) = (Shim::new(), Inbox::default());
    // SAFETY: the shim passes every call on to the real loader.
    let info =
        inbox.listen(unsafe { DeviceInfo::new().table_limit(TABLE_LIMIT).entry(shim.entry()) });
    let validation = if asked.is_some() { Validation::Off } else { Validation::On };
    let device = Device::new(&info.validation(validation)).unwrap();
    let before = users_objects(&shim);

    let shared = Shared::new(&device);
    let mut workers: Vec<_> = (0..THREADS).map(|seed| Worker::new(&shared, seed)).collect();
    let mut loader = Loader::new(&shared);
    let mut footprints = Vec::with_capacity(rounds as usize);
    println!("{}", Footprint::HEADER);
    for round in 1..=rounds {
        std::thread::scope(|scope| {
            scope.spawn(|| loader.run(LOADS_PER_ROUND));
            for worker in &mut workers {
                scope.spawn(|| worker.run(OPERATIONS_PER_ROUND / THREADS));
            }
        });
        let footprint = Footprint::take(&device, &shim);
        if round.is_multiple_of(rounds.div_ceil(10)) {
            println!("{:>10} {footprint}", round * OPERATIONS_PER_ROUND);
        }
        footprints.push(footprint);
    }
    let checked: u64 = workers.into_iter().map(Worker::finish).sum();
    drop(loader);
    let verdict =
        if shared.executes { "and found right" } else { "from a driver that runs nothing" };
    shared.finish();
    println!("{checked} results were read back {verdict}");
    assert!(checked > rounds * OPERATIONS_PER_ROUND / 20);
    footprint::assert_flat(&footprints, asked.is_some());

    device.wait_idle(PATIENCE).unwrap();
    // Reclaiming a resource that a slot pointed at takes two steps.
    (0..2).for_each(|_| device.collect_garbage().unwrap());
    let Statistics { zombies, open_lists, pending_submits, .. } = device.statistics();
    assert_eq!((zombies, open_lists, pending_submits), (0, 0, 0));
    assert_eq!(device.live_slots(), []);
    assert_eq!(users_objects(&shim), before);
    drop(device);
    assert_eq!(shim.live_objects(), BTreeMap::new());
    println!("nothing is alive");
}

/// The kinds of Vulkan object that the library keeps no spares of.
fn users_objects(shim: &Shim) -> [(vk::ObjectType, i64); 6] {
    use vk::ObjectType as T;
    [T::IMAGE, T::IMAGE_VIEW, T::SAMPLER, T::PIPELINE, T::SEMAPHORE, T::QUERY_POOL]
        .map(|kind| (kind, shim.live(kind)))
}
