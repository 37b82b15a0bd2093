//! Runs random graphs in checked mode with one barrier taken out of the plan, and compares the
//! reports with what the plan says was needed.

use std::time::Duration;

use fastrand::Rng;

use super::compile::{Life, NONE, Plan};
use super::{FrameGraph, ImageDesc};
use crate::Access::{self, *};
use crate::shader::ShaderInfo;
use crate::*;

const SOURCE: &str = "#include <daxa/daxa.inl>
    layout(local_size_x = 16) in;
    struct Push { daxa_u64 target; daxa_u64 way; };
    DAXA_DECL_PUSH_CONSTANT(Push, p)
    #define WORD deref_i(daxa_RWBufferPtr(daxa_u32)(p.target), at.x)
    void main() {
        ivec2 at = ivec2(gl_LocalInvocationID.x, 0);
        uint seen = 0;
        if (p.way == 0) seen = WORD;
        if (p.way == 1 || seen == 0xbad) WORD = 1;
        if (p.way == 2) seen = texelFetch(daxa_utexture2D(daxa_ImageViewId(p.target)), at, 0).x;
        if (p.way == 3 || seen == 0xbad) imageStore(daxa_uimage2D(daxa_ImageViewId(p.target)), at, uvec4(1));
    }";

struct Rig {
    device: Device,
    pipeline: ComputePipeline,
}

impl Rig {
    /// It has no validation, which would see the wrong layouts too.
    fn new() -> Self {
        let device = Device::new(&DeviceInfo::new().checked(true).on_message(|_| {})).unwrap();
        let info =
            ComputePipelineInfo::new(device.compile_shader(&ShaderInfo::glsl(SOURCE)).unwrap());
        // SAFETY: the device is checked.
        Self { pipeline: unsafe { device.create_compute_pipeline(&info) }.unwrap(), device }
    }

    /// Each node uses a new transient or an earlier one, and touches all of it. Those numbered
    /// below `images` are images.
    fn graph(&self, seed: u64, images: usize) -> FrameGraph {
        let (mut graph, mut random, mut made) =
            (FrameGraph::new(&self.device), Rng::with_seed(seed), 0);
        for node in 0..10 {
            let is_new = made == 0 || random.u32(..3) == 0;
            let number = if is_new { made } else { made - 1 - random.usize(..made.min(2)) };
            made += usize::from(is_new);
            let (name, writes, copies) =
                (number.to_string(), is_new || random.bool(), random.bool());
            let is_image = number < images;
            let access = match (copies, writes) {
                (true, true) => TransferWrite,
                (true, false) => TransferRead,
                (false, true) => ComputeWrite,
                (false, false) => [ComputeRead, ComputeSampled][usize::from(is_image)],
            };
            let (pipeline, way) =
                (self.pipeline.clone(), u64::from(writes) + 2 * u64::from(is_image));
            let handle = graph.register_node(&format!("node {node}"), |r| {
                r.side_effects().in_order();
                let image = is_image.then(|| match (is_new, writes) {
                    (true, _) => {
                        let desc = ImageDesc::new_2d(Format::R32Uint, [16, 1]);
                        let handle = r.create_image(&name, desc).access(access);
                        Box::new(move |it: &super::Context<'_>| (it[handle], it.view(handle)))
                            as Finder<_>
                    }
                    (_, true) => {
                        let handle = r.modify_image(&name).access(access);
                        Box::new(move |it: &super::Context<'_>| (it[handle], it.view(handle)))
                    }
                    _ => {
                        let handle = r.read_image(&name).access(access);
                        Box::new(move |it: &super::Context<'_>| (it[handle], it.view(handle)))
                    }
                });
                let buffer = (!is_image).then(|| match (is_new, writes) {
                    (true, _) => {
                        let handle = r.create_buffer(&name, 64).access(access);
                        Box::new(move |it: &super::Context<'_>| (it[handle], it.address(handle)))
                            as Finder<_>
                    }
                    (_, true) => {
                        let handle = r.modify_buffer(&name).access(access);
                        Box::new(move |it: &super::Context<'_>| (it[handle], it.address(handle)))
                    }
                    _ => {
                        let handle = r.read_buffer(&name).access(access);
                        Box::new(move |it: &super::Context<'_>| (it[handle], it.address(handle)))
                    }
                });
                move |commands, context| {
                    let (image, view) =
                        image.as_ref().map(|find| find(context)).unwrap_or_default();
                    let (buffer, address) =
                        buffer.as_ref().map(|find| find(context)).unwrap_or_default();
                    match (access, is_image) {
                        (TransferWrite, true) => commands.clear_image(image, [0u32; 4]),
                        (TransferWrite, false) => commands.clear_buffer(buffer, 0),
                        (TransferRead, true) => drop(commands.read_image::<u32>(image)),
                        (TransferRead, false) => drop(commands.read_buffer::<u32>(buffer)),
                        _ => {
                            commands.set_pipeline(&pipeline);
                            commands.push_constant(&[view.to_bits() | address.0, way]);
                            commands.dispatch(1, 1, 1);
                        }
                    }
                }
            });
            handle.detach();
        }
        graph.compile().unwrap();
        graph
    }

    /// The faults of two frames, the second of which runs after `edit`.
    fn faults(&self, graph: &mut FrameGraph, edit: impl FnOnce(&mut Plan)) -> Vec<Fault> {
        graph.run().unwrap();
        edit(plan_of(graph));
        graph.run().unwrap().wait(Duration::from_secs(60)).unwrap();
        self.device.take_faults()
    }
}

type Finder<T> = Box<dyn Fn(&super::Context<'_>) -> T + Send>;

fn plan_of(graph: &mut FrameGraph) -> &mut Plan {
    &mut graph.executable.as_mut().unwrap().plan
}

fn share_memory(plan: &Plan, a: u32, b: u32) -> bool {
    let [a, b] = [a, b].map(|it| plan.physicals[it as usize].place.unwrap());
    a.heap == b.heap && a.offset < b.offset + b.size && b.offset < a.offset + a.size
}

/// Whether two accesses to buffers race by Vulkan's rules, in two frames of which the second lacks
/// the barrier in front of step `left_out`.
fn has_race(plan: &Plan, left_out: usize) -> bool {
    let steps: Vec<_> = plan.steps.iter().chain(&plan.steps).collect();
    let same_stage = |a: Access, b: Access| a.to_vk().0 == b.to_vk().0;
    let races = |earlier: usize, later: usize| {
        let used = |at: usize| plan.uses[steps[at].use_range()].first();
        let (a, b) = used(earlier).zip(used(later))?;
        let [first, second] = [a, b].map(|it| it.access.iter().next().unwrap());
        if !share_memory(plan, a.physical, b.physical) || !first.is_write() && !second.is_write() {
            return Option::None;
        }
        // The second halves of the barriers that lead on from the earlier access.
        let mut reached = AccessSet::EMPTY;
        for at in (earlier + 1..=later).filter(|&at| at != plan.steps.len() + left_out) {
            let Some(barrier) = plan.barriers.get(steps[at].barrier as usize) else { continue };
            let catches = |before: Access| {
                same_stage(first, before) && (before.is_write() || !first.is_write())
                    || reached.iter().any(|it| same_stage(it, before))
            };
            if barrier.before.iter().any(catches) {
                reached |= barrier.after;
            }
        }
        let sees =
            |it: Access| if first.is_write() { it == second } else { same_stage(it, second) };
        (!reached.iter().any(sees)).then_some(())
    };
    (0..steps.len()).any(|later| (0..later).any(|earlier| races(earlier, later).is_some()))
}

#[test]
fn a_removed_barrier_between_buffers_is_reported_exactly_if_it_was_needed() {
    let (rig, mut outcomes) = (Rig::new(), [0; 2]);
    for seed in 0..25 {
        let mut whole = rig.graph(seed, 0);
        assert_eq!(rig.faults(&mut whole, |_| {}), [], "{seed}");
        let plan = plan_of(&mut whole);
        for step in (0..plan.steps.len()).filter(|&step| plan.steps[step].barrier != NONE) {
            let faults =
                rig.faults(&mut rig.graph(seed, 0), |plan| plan.steps[step].barrier = NONE);
            assert_eq!(!faults.is_empty(), has_race(plan, step), "{seed}, {step}: {faults:#?}");
            outcomes[usize::from(faults.is_empty())] += 1;
        }
    }
    assert!(outcomes[0] > 150, "{outcomes:?}");
}

#[test]
fn a_removed_change_of_layout_is_reported_also_where_only_shared_memory_called_for_it() {
    let (rig, mut for_sharing) = (Rig::new(), 0);
    for (seed, images) in (0..30).zip([2, usize::MAX].into_iter().cycle()) {
        let mut whole = rig.graph(seed, images);
        assert_eq!(rig.faults(&mut whole, |_| {}), [], "{seed}");
        let plan = &*plan_of(&mut whole);
        let layout = |set: AccessSet| set.iter().find_map(Access::layout);
        for (number, it) in plan.transitions.iter().enumerate() {
            assert!(matches!(plan.physicals[it.physical as usize].life, Life::Transient));
            let own = plan.transitions.iter().cycle().skip(number).take(plan.transitions.len());
            let last = own.filter(|other| other.physical == it.physical).last().unwrap();
            let mut others = (0..plan.physicals.len() as u32).filter(|&other| other != it.physical);
            let is_shared = others.any(|other| share_memory(plan, it.physical, other));
            let changes = layout(last.after) != layout(it.after);
            if changes || is_shared && it.before.contains(Access::None) {
                let remove = |plan: &mut Plan| plan.transitions[number].range.mips.end = 0;
                assert_ne!(
                    rig.faults(&mut rig.graph(seed, images), remove),
                    [],
                    "{seed}, {number}"
                );
                for_sharing += usize::from(!changes);
            }
        }
    }
    assert!(for_sharing > 10, "{for_sharing}");
}
