//! Random streams of commands, against plain models of what is a race and what is a wrong layout.

use std::collections::BTreeSet;
use std::time::Duration;

use Access::*;
use daxa::*;
use fastrand::Rng;

use crate::toucher::{Touch, Toucher, texels};

/// It spans more than one entry of the shaders' log.
const SIZE: u32 = 2400;
const ACCESSES: [Access; 6] =
    [ComputeRead, ComputeWrite, ComputeReadWrite, TransferRead, TransferWrite, General];

enum Item {
    /// `ComputeReadWrite` stands for an atomic.
    Touch(Access, BTreeSet<u32>),
    Barrier(Access, Access),
}

/// The items with the numbers of their submits, and each submit's queue and all that it follows.
#[derive(Default)]
struct Stream {
    items: Vec<(Item, usize)>,
    submits: Vec<(Queue, BTreeSet<usize>)>,
}

fn same_stage(a: Access, b: Access) -> bool {
    let copies = |access| matches!(access, TransferRead | TransferWrite);
    a == General || b == General || copies(a) == copies(b)
}

impl Stream {
    fn races(&self, earlier: usize, later: usize) -> bool {
        let [(Item::Touch(a, a_bytes), a_submit), (Item::Touch(b, b_bytes), b_submit)] =
            [&self.items[earlier], &self.items[later]]
        else {
            return false;
        };
        let (queue, follows) = &self.submits[*b_submit];
        if a_bytes.is_disjoint(b_bytes)
            || !a.is_write() && !b.is_write()
            || (*a, *b) == (ComputeReadWrite, ComputeReadWrite)
            || follows.contains(a_submit)
        {
            return false;
        }
        if self.submits[*a_submit].0 != *queue {
            return true;
        }
        // The second halves of the barriers that lead on from the earlier access.
        let mut reached: Vec<Access> = Vec::new();
        for (item, submit) in &self.items[earlier..later] {
            if let Item::Barrier(before, after) = *item
                && self.submits[*submit].0 == *queue
                && (same_stage(*a, before) && (before.is_write() || !a.is_write())
                    || reached.iter().any(|&it| same_stage(it, before)))
            {
                reached.push(after);
            }
        }
        reached.retain(|&it| same_stage(it, *b));
        let sees = |half: fn(Access) -> bool| !half(*b) || reached.iter().any(|&it| half(it));
        reached.is_empty() || a.is_write() && !(sees(Access::is_read) && sees(Access::is_write))
    }

    /// A submit, and all before it on its queue, and what those followed.
    fn up_to(&self, submit: usize) -> BTreeSet<usize> {
        let own = (0..=submit).filter(|&it| self.submits[it].0 == self.submits[submit].0);
        own.chain(self.submits[submit].1.iter().copied()).collect()
    }
}

fn record_item(
    device: &Toucher,
    commands: &mut CommandRecorder,
    buffer: BufferId,
    random: &mut Rng,
) -> Item {
    let (first, step, count) = (random.u32(490..530), random.u32(1..4), random.u32(1..20));
    let strided = |unit| {
        (0..count).flat_map(move |n| (0..unit).map(move |byte| (first + n * step) * unit + byte))
    };
    let (at, range) =
        (Touch { first, step, ..device.words(buffer) }, 4 * first..4 * (first + count));
    let slice = buffer.slice(u64::from(range.start)..range.end.into());
    match random.u32(0..14) {
        way @ 0..3 => {
            device.touch(commands, ["read", "write", "atomic"][way as usize], at, count);
            Item::Touch(ACCESSES[way as usize], strided(4).collect())
        }
        3 => {
            device.touch(commands, "write byte", Touch { first: first + 1536, ..at }, count);
            Item::Touch(ComputeWrite, strided(1).map(|byte| byte + 1536).collect())
        }
        4 => {
            commands.clear_buffer(slice, 0);
            Item::Touch(TransferWrite, range.collect())
        }
        5 => {
            drop(commands.read_buffer::<u8>(slice));
            Item::Touch(TransferRead, range.collect())
        }
        _ => {
            let [before, after] = [(); 2].map(|()| ACCESSES[random.usize(..ACCESSES.len())]);
            commands.barrier(before, after);
            Item::Barrier(before, after)
        }
    }
}

fn run_stream(device: &Toucher, buffer: BufferId, random: &mut Rng) -> Stream {
    let (mut stream, mut submissions) = (Stream::default(), Vec::<Submission>::new());
    let mut waited = BTreeSet::new();
    let semaphore = device.create_timeline_semaphore(&TimelineSemaphoreInfo::new()).unwrap();
    let mut signaller = Option::None;
    for submit in 0..random.usize(1..5) {
        let queue = [Queue::Main, Queue::Main, Queue::Compute][random.usize(..3)];
        let (mut info, mut follows) = (SubmitInfo::new(queue), BTreeSet::new());
        let earlier = (submit > 0).then(|| random.usize(..submit));
        match (random.u32(0..5), earlier, signaller) {
            (0, Some(earlier), _) => {
                info = info.after(&submissions[earlier]);
                follows = stream.up_to(earlier);
            }
            (1, Some(earlier), _) => {
                submissions[earlier].wait(Duration::from_secs(60)).unwrap();
                waited.extend(stream.up_to(earlier));
            }
            (2, _, Some(earlier)) => {
                (info, follows) = (info.wait(&semaphore, 1), stream.up_to(earlier))
            }
            (3, _, Option::None) => (info, signaller) = (info.signal(&semaphore, 1), Some(submit)),
            _ => {}
        }
        let before = stream.submits.iter().filter(|(other, _)| *other == queue);
        follows.extend(before.flat_map(|(_, follows)| follows).chain(&waited));
        stream.submits.push((queue, follows));
        for _ in 0..random.u32(1..3) {
            let mut commands = device.recorder_on(queue);
            for _ in 0..random.u32(1..6) {
                commands.restrict_access(&stream.items.len().to_string(), &[], &[]);
                stream.items.push((record_item(device, &mut commands, buffer, random), submit));
            }
            info = info.list(commands.finish().unwrap());
        }
        submissions.push(device.submit(info).unwrap());
    }
    stream
}

fn item_of(fault: &Fault) -> usize {
    fault.scope.as_ref().unwrap().parse().unwrap()
}

#[test]
fn the_first_race_of_a_stream_is_reported_and_only_races_are() {
    let device = Toucher::new(DeviceInfo::new());
    let (buffer, mut outcomes) = (device.buffer("data", SIZE.into()), [0; 2]);
    for seed in 0..600 {
        let stream = run_stream(&device, buffer, &mut Rng::with_seed(seed));
        let faults = device.faults();
        for fault in &faults {
            let earlier = fault.detail.split("under \"").nth(1).unwrap().split('"').next().unwrap();
            assert!(stream.races(earlier.parse().unwrap(), item_of(fault)), "{seed}: {fault}");
        }
        // After that, a write that raced stands in for what it overwrote.
        let first = (0..stream.items.len()).find(|&b| (0..b).any(|a| stream.races(a, b)));
        assert_eq!(faults.iter().map(item_of).min(), first, "{seed}: {faults:#?}");
        outcomes[usize::from(first.is_some())] += 1;
    }
    assert!(outcomes.iter().all(|&count| count > 150), "{outcomes:?}");
}

#[test]
fn every_wrong_layout_is_reported_and_no_right_one() {
    let device = Toucher::new(DeviceInfo::new());
    let uses = [TransferWrite, TransferRead, ComputeSampled, ComputeWrite];
    let mut wrong_in_all = 0;
    for seed in 0..40 {
        let (image, mut random) = (device.image("picture"), Rng::with_seed(seed));
        let (mut ready, mut wrong) = ([[None; 2]; 3], BTreeSet::new());
        for list in 0..3 {
            let mut commands = device.recorder();
            for item in 20 * list..20 * (list + 1) {
                commands.barrier(General, General);
                commands.restrict_access(&item.to_string(), &[], &[]);
                let (mip, layer, other) =
                    (random.u32(..3), random.u32(..2), uses[random.usize(..4)]);
                let now = ready[mip as usize][layer as usize];
                let access = if now == None || random.u32(..4) == 0 { other } else { now };
                let region = image.region().mip(mip).layers(layer..layer + 1);
                let mut is_wrong = access != now;
                match access {
                    _ if random.bool() => {
                        let (mips, layers) =
                            (mip..random.u32(mip..3) + 1, layer..random.u32(layer..2) + 1);
                        let (discards, after) = (random.bool(), uses[random.usize(..4)]);
                        let before = if discards { None | General } else { access.into() };
                        let slice = image.slice().mips(mips.clone()).layers(layers.clone());
                        commands.barrier(General, General);
                        commands.image_barrier(slice, before, after);
                        is_wrong = false;
                        for (mip, layer) in
                            mips.flat_map(|mip| layers.clone().map(move |it| (mip, it)))
                        {
                            let was =
                                std::mem::replace(&mut ready[mip as usize][layer as usize], after);
                            is_wrong |= !discards && was != access;
                        }
                    }
                    TransferWrite => commands.clear_image(
                        image.slice().mips(mip..mip + 1).layers(layer..layer + 1),
                        [0.0; 4],
                    ),
                    TransferRead => drop(commands.read_image::<f32>(region)),
                    ComputeSampled => device.touch(
                        &mut commands,
                        "fetch",
                        Touch { mip, layer, ..texels(image) },
                        1,
                    ),
                    _ => {
                        let info = ImageViewInfo::new(image).mips(mip..mip + 1);
                        let view = device.create_image_view(&info).unwrap();
                        device.touch(&mut commands, "store", Touch { layer, ..texels(view) }, 1);
                    }
                }
                wrong.extend(is_wrong.then_some(item));
            }
            device.submit(commands.finish().unwrap()).unwrap();
        }
        let faults = device.faults();
        assert!(faults.iter().all(|it| it.kind == FaultKind::WrongLayout), "{seed}: {faults:#?}");
        assert_eq!(faults.iter().map(item_of).collect::<BTreeSet<_>>(), wrong, "{seed}");
        wrong_in_all += wrong.len();
    }
    assert!((400..1600).contains(&wrong_in_all), "{wrong_in_all}");
}
