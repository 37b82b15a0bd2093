//! Small graphs whose plans are known, and large ones that only have to compile.

use std::cell::Cell;

use super::{GPUS, Gpu, check, hazards};
use crate::Access::{self, *};
use crate::graph::compile::plan::Place;
use crate::graph::compile::{NONE, Plan, compile};
use crate::graph::declare::Description;
use crate::graph::{GraphError, GraphErrorKind, History, ImageDesc, Registry};
use crate::{BufferId, Format, ImageId, Queue};

const GPU: &Gpu = &GPUS[1];

struct Graph(Description);

impl Graph {
    fn new() -> Self {
        Self(Description::new(true))
    }

    /// Adds a node that is never pruned.
    fn node<T>(mut self, name: &str, declare: impl FnOnce(&Registry<'_>) -> T) -> Self {
        self.0.add_node(name, |r| {
            declare(r.side_effects());
            |_, _| {}
        });
        self
    }

    fn plan(&self) -> Plan {
        let plan = compile(&self.0, GPU, Option::None).unwrap();
        check(&self.0, &plan, GPU).unwrap();
        plan
    }

    fn fault(&self, plan: &Plan) -> String {
        hazards::check(&self.0, plan, GPU).unwrap_err()
    }

    /// The plan as a list of commands.
    fn commands(&self) -> Vec<String> {
        let (plan, mut commands) = (self.plan(), Vec::new());
        for step in &plan.steps {
            if let Some(barrier) = plan.barriers.get(step.barrier as usize) {
                let memory = format!("{:?} > {:?}", barrier.before, barrier.after);
                let images = plan.transitions_of(barrier).iter().map(|one| {
                    let name = &plan.physicals[one.physical as usize].name;
                    format!("{name} {}: {:?} > {:?}", one.range.mips, one.before, one.after)
                });
                let parts: Vec<_> = (!barrier.before.is_empty())
                    .then_some(memory)
                    .into_iter()
                    .chain(images)
                    .collect();
                commands.push(parts.join("; "));
            }
            commands
                .extend(step.node.map(|key| self.0.names.path(self.0.nodes[key].name).to_string()));
        }
        commands
    }
}

fn picture() -> ImageDesc {
    ImageDesc::new_2d(Format::Rgba8Unorm, [16, 16])
}

fn place(plan: &Plan, name: &str) -> Place {
    plan.physicals.iter().find(|physical| physical.name == name).unwrap().place.unwrap()
}

#[test]
fn independent_nodes_share_one_barrier() {
    let graph = Graph::new()
        .node("a", |r| r.create_buffer("a", 64).access(ComputeWrite))
        .node("b", |r| r.create_buffer("b", 64).access(TransferWrite))
        .node("c", |r| {
            (r.read_buffer("a").access(IndirectRead), r.read_buffer("b").access(IndexRead))
        })
        .node("d", |r| r.read_buffer("b").access(VertexRead));
    let between_frames = "ComputeWrite | VertexRead | TransferWrite | IndirectRead | IndexRead > ComputeWrite | TransferWrite";
    let within = "ComputeWrite | TransferWrite > VertexRead | IndirectRead | IndexRead";
    assert_eq!(graph.commands(), [between_frames, "/a", "/b", within, "/c", "/d"]);
    for (step, fault) in [(0, "frame 1, step 1"), (3, "frame 0, step 3")] {
        let mut plan = graph.plan();
        plan.steps[step].barrier = NONE;
        assert!(graph.fault(&plan).starts_with(fault), "{}", graph.fault(&plan));
    }
}

#[test]
fn chains_that_work_in_place_run_abreast_unless_priority_or_memory_forbids() {
    let order = |priority: i32, creates: bool| {
        let mut graph = Graph::new().node("make", |r| {
            r.create_buffer("a0", 4).access(ComputeWrite);
            r.create_buffer("b0", 4).access(ComputeWrite);
        });
        for (chain, step) in [("a", 1), ("a", 2), ("b", 1), ("b", 2)] {
            let name = format!("{chain}{step}");
            graph.0.add_node(&name, |r| {
                r.priority(if chain == "b" { priority } else { 0 });
                r.rename_buffer(&format!("{chain}{}", step - 1), &name).access(ComputeReadWrite);
                creates
                    .then(|| r.create_buffer(&format!("{name} scratch"), 4).access(ComputeWrite));
                |_, _| {}
            });
        }
        let graph = graph.node("use", |r| _ = (r.read_buffer("a2"), r.read_buffer("b2")));
        let word = |command: &String| command.strip_prefix('/').unwrap_or("|").to_owned();
        graph.commands().iter().map(word).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(order(0, false), "| make | a1 b1 | a2 b2 use");
    assert_eq!(order(-1, false), "| make | a1 | a2 b1 | b2 use");
    assert_eq!(order(0, true).replace("| ", ""), "make a1 a2 b1 b2 use");
}

#[test]
fn mips_change_layout_one_by_one() {
    let down = |mip: u32| {
        move |r: &Registry<'_>| {
            r.modify_image("i").mip(mip - 1).access(ComputeSampled);
            r.modify_image("i").mip(mip).access(ComputeWrite);
        }
    };
    let import =
        |r: &Registry<'_>| _ = r.import_image("i", ComputeWrite, ComputeWrite, |_| ImageId::NULL);
    let graph = Graph::new().node("import", import).node("1", down(1)).node("2", down(2));
    let commands = graph.commands();
    assert_eq!(commands[0], "ComputeWrite > ComputeWrite; /i 0..1: ComputeWrite > ComputeSampled");
    assert_eq!(commands[3], "ComputeWrite > ComputeWrite; /i 1..2: ComputeWrite > ComputeSampled");
    let back = "ComputeSampled > ComputeWrite";
    assert!(
        commands[5].starts_with(&format!("ComputeWrite > ComputeWrite; /i 0..2: {back}")),
        "{commands:?}"
    );
}

fn two_images_in_turn() -> Graph {
    Graph::new()
        .node("a", |r| r.create_image("a", picture()).access(ComputeWrite))
        .node("use a", |r| r.read_image("a").access(FragmentSampled))
        .node("b", |r| r.create_image("b", picture()).access(TransferWrite))
}

#[test]
fn an_aliased_image_is_initialised_only_when_its_memory_is_free() {
    let graph = two_images_in_turn();
    let mut plan = graph.plan();
    assert_eq!((plan.heaps[0].size, place(&plan, "/b").offset), (1024, place(&plan, "/a").offset));
    let handover = "ComputeWrite | FragmentSampled > TransferWrite";
    assert_eq!(graph.commands()[4], format!("{handover}; /b 0..1: None | {handover}"));

    plan.steps[1].barrier = std::mem::replace(&mut plan.steps[3].barrier, NONE);
    assert!(
        graph.fault(&plan).ends_with("/a was overwritten while alive"),
        "{}",
        graph.fault(&plan)
    );
}

#[test]
fn memory_is_shared_across_queues_only_after_a_wait() {
    let graph = |waits: bool| {
        Graph::new()
            .node("async", |r| {
                r.queue(Queue::Compute).create_buffer("scratch", 4096).access(ComputeReadWrite);
                r.create_buffer("result", 16).access(ComputeWrite);
            })
            .node("main", |r| {
                r.create_buffer("later", 4096).access(ComputeWrite);
                waits.then(|| r.read_buffer("result").access(ComputeRead));
            })
    };
    let plan = graph(true).plan();
    assert_eq!(place(&plan, "/later").offset, place(&plan, "/scratch").offset);

    let (graph, mut plan) = (graph(false), graph(false).plan());
    assert_ne!(place(&plan, "/later").offset, place(&plan, "/scratch").offset);
    plan.physicals[2].place = plan.physicals[0].place;
    assert!(graph.fault(&plan).contains("/later races"), "{}", graph.fault(&plan));
}

#[test]
fn work_on_another_queue_waits_only_where_it_has_to() {
    let graph = Graph::new()
        .node("produce", |r| r.create_buffer("a", 16).access(ComputeWrite))
        .node("async", |r| r.queue(Queue::Compute).rename_buffer("a", "b").access(ComputeReadWrite))
        .node("beside", |r| r.create_image("c", picture()).access(ComputeWrite))
        .node("consume", |r| r.read_buffer("b").access(ComputeRead));
    let mut plan = graph.plan();
    assert!(plan.steps.iter().map(|step| step.submission).eq([0, 0, 1, 2, 3, 3]));
    let waits: Vec<_> = plan.submissions.iter().map(|submit| submit.waits).collect();
    assert_eq!(waits, [[NONE; 3], [0, NONE, NONE], [NONE; 3], [NONE, 1, NONE]]);
    plan.submissions[3].waits = [NONE; 3];
    assert!(graph.fault(&plan).contains("ComputeRead of /a races"), "{}", graph.fault(&plan));
}

#[test]
fn placement_keeps_to_granularity_alignment_and_memory_types() {
    let graph = Graph::new().node("all", |r| {
        r.create_image("color", ImageDesc::new_2d(Format::R8Unorm, [10, 10])).access(ComputeWrite);
        r.create_image("depth", ImageDesc::new_2d(Format::D32Float, [3, 3])).access(TransferWrite);
        r.create_buffer("small", 20).access(ComputeWrite);
        r.create_buffer("tiny", 4).access(ComputeWrite);
    });
    let mut plan = graph.plan();
    let offsets = ["/color", "/depth", "/small", "/tiny"].map(|name| place(&plan, name).offset);
    assert_eq!(offsets, [0, 1024, 2048, 2080]);
    plan.physicals[3].place.as_mut().unwrap().offset = 512;
    assert!(graph.fault(&plan).contains("/color shares memory"), "{}", graph.fault(&plan));
    plan.physicals[3].place.as_mut().unwrap().offset = 2072;
    assert_eq!(graph.fault(&plan), "/tiny is misaligned");

    let mut plan = compile(&graph.0, &GPUS[3], Option::None).unwrap();
    assert!(plan.heaps.iter().map(|heap| heap.memory_type_bits).eq([2, 4, 1]));
    plan.heaps[0].memory_type_bits = 1;
    assert_eq!(
        hazards::check(&graph.0, &plan, &GPUS[3]).unwrap_err(),
        "/color has the wrong memory type"
    );
}

#[test]
fn huge_resources_do_not_pile_up_in_one_heap() {
    let graph = Graph::new().node("all", |r| {
        for (name, size) in [("a", 600 << 20), ("b", 600 << 20), ("c", 3 << 30)] {
            r.create_buffer(name, size).access(ComputeWrite);
        }
    });
    assert!(graph.plan().heaps.iter().map(|heap| heap.size).eq([3 << 30, 600 << 20, 600 << 20]));
}

#[test]
fn a_second_reader_at_another_stage_is_covered() {
    let graph = Graph::new()
        .node("write", |r| {
            r.create_image("i", picture()).history(History::Zeroed).access(ComputeWrite)
        })
        .node("first", |r| {
            (r.read_image("i").access(ComputeSampled), r.create_buffer("b", 4).access(ComputeWrite))
        })
        .node("second", |r| {
            (r.read_image("i").access(VertexSampled), r.read_buffer("b").access(VertexRead))
        })
        .node("next frame", |r| r.read_image_history("i").access(ComputeSampled))
        .node("next frame too", |r| r.read_image_history("i").access(FragmentSampled));
    let commands = graph.commands();
    assert_eq!(
        commands[4],
        "ComputeWrite | ComputeSampled > VertexRead | VertexSampled | FragmentSampled"
    );
    for (access, step) in [(VertexSampled, 3), (FragmentSampled, 5)] {
        let mut plan = graph.plan();
        let barrier = &mut plan.barriers[plan.steps[3].barrier as usize];
        barrier.after = barrier.after.without(access);
        assert!(
            graph.fault(&plan).starts_with(&format!("frame 0, step {step}")),
            "{}",
            graph.fault(&plan)
        );
    }
}

#[test]
fn a_write_never_discards_what_is_there() {
    for access in [ComputeReadWrite, ComputeWrite, ColorAttachment] {
        let graph = Graph::new()
            .node("fill", |r| r.create_image("i", picture()).access(TransferWrite))
            .node("change", |r| r.modify_image("i").access(access));
        assert_eq!(graph.commands()[2], format!("/i 0..1: TransferWrite > {access:?}"));
        let mut plan = graph.plan();
        plan.transitions[1].before |= Access::None;
        assert!(graph.fault(&plan).ends_with("the contents of /i are discarded"));
    }
}

#[test]
fn an_import_waits_for_whatever_may_have_used_it_last() {
    let first_barrier = |before| {
        let graph = Graph::new().node("fill", |r| {
            r.import_buffer("b", before, None, |_| BufferId::NULL).access(ComputeWrite)
        });
        graph.plan().barriers[0].before
    };
    assert_eq!(first_barrier(TransferRead), TransferRead.into());
    assert!(first_barrier(None).contains(General));
    assert!(first_barrier(HostRead).contains(General));
}

#[test]
fn passes_merge_unless_something_comes_between() {
    let joins = |second: fn(&Registry<'_>, &crate::graph::Pass<'_>)| {
        let mut graph =
            Graph::new().node("rates", |r| r.create_image("rates", picture()).access(ComputeWrite));
        graph.0.add_pass("first", |r, pass| {
            pass.color(r.create_image("color", picture().mips(2))).clear([0.0; 4]);
            r.create_buffer("counts", 4).access(FragmentWrite);
            r.read_image("rates").optional().mip(0).access(FragmentRead);
            |_, _| {}
        });
        graph.0.add_pass("second", |r, pass| {
            second(r.side_effects(), pass);
            |_, _| {}
        });
        graph.plan().steps[3].joins_pass
    };
    assert!(joins(|_, pass| _ = pass.color("color")));
    assert!(joins(|r, pass| _ = (pass.color("color"), r.read_image("rates").access(VertexRead))));
    assert!(!joins(|_, pass| _ = pass.color("color").clear([1.0; 4])));
    assert!(!joins(|r, pass| _ = pass.color(r.modify_image("color").mip(1))));
    assert!(
        !joins(|r, pass| _ = (pass.color("color"), r.read_buffer("counts").access(VertexRead)))
    );
    assert!(!joins(
        |r, pass| _ = pass.shading_rate_image(r.read_image("rates"), [8, 8]).color("color")
    ));
}

/// Runs on a stack that a recursion over the nodes would overflow.
fn on_a_small_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(128 << 10).spawn(test).unwrap().join().unwrap();
}

#[test]
fn ten_thousand_nodes_compile_without_recursion() {
    on_a_small_stack(|| {
        const COUNT: usize = 10_000;
        let mut graph = Graph::new();
        // Backwards, so that every rename is registered before its source.
        for n in (1..COUNT).rev() {
            graph = graph.node(&format!("n{n}"), |r| {
                r.rename_buffer(&format!("b{}", n - 1), &format!("b{n}")).access(ComputeReadWrite);
                r.read_image(format!("i{}", n - 1)).access(ComputeSampled);
                r.create_image(&format!("i{n}"), picture()).access(ComputeWrite);
            });
        }
        let first = |closes_cycle: &Cell<bool>, r: &Registry<'_>| {
            r.create_buffer("b0", 4).access(ComputeWrite);
            r.create_image("i0", picture()).access(ComputeWrite);
            closes_cycle.replace(true).then(|| r.after("n9999"));
        };
        let closes_cycle = Cell::new(false);
        let graph = graph.node("n0", |r| first(&closes_cycle, r));
        let plan = compile(&graph.0, GPU, Option::None).unwrap();
        assert_eq!((plan.steps.len(), plan.barriers.len()), (COUNT + 2, COUNT));
        assert!(plan.heaps.iter().map(|heap| heap.size).sum::<u64>() <= 3 * 1024);

        let graph = graph.node("n0", |r| first(&closes_cycle, r));
        let error = compile(&graph.0, GPU, Option::None).err().unwrap();
        let details = GraphError::of(&error).unwrap();
        assert_eq!((details.kind(), details.nodes().len()), (GraphErrorKind::Cycle, COUNT));
        assert!(error.to_string().len() < 1000);
    });
}

#[test]
fn the_barrier_before_a_run_of_concurrent_writes_serves_them_all() {
    let write = |access| move |r: &Registry<'_>| _ = r.in_order().modify_buffer("b").access(access);
    let mut graph = Graph::new()
        .node("clear", |r| r.create_buffer("b", 4).access(TransferWrite))
        .node("shares 1", write(ComputeReadWrite))
        .node("creates", |r| r.in_order().create_buffer("other", 4).access(TransferWrite))
        .node("waits", |r| r.in_order().read_buffer("other").access(TransferRead))
        .node("shares 2", write(FragmentReadWrite))
        .node("reads", |r| r.in_order().read_buffer("b").access(IndirectRead))
        .node("shares 3", write(ComputeReadWrite))
        .node("alone", write(ComputeReadWrite));
    let Description { nodes, names, .. } = &mut graph.0;
    for (_, node) in nodes.iter_mut() {
        node.requests[0].is_concurrent = names.path(node.name).starts_with("/shares");
    }
    let plan = compile(&graph.0, GPU, Option::None).unwrap();
    let barrier = |step: usize| plan.barriers.get(plan.steps[step].barrier as usize);
    let covers = |step, before: Access, after: crate::AccessSet| {
        barrier(step).is_some_and(|it| it.before.contains(before) && it.after.contains(after))
    };
    assert!(covers(2, TransferWrite, ComputeReadWrite | FragmentReadWrite));
    assert!(barrier(5).is_none() && !barrier(4).unwrap().before.contains(ComputeReadWrite));
    assert!([ComputeReadWrite, FragmentReadWrite].iter().all(|&it| covers(
        6,
        it,
        IndirectRead.into()
    )));
    assert!(covers(7, IndirectRead, ComputeReadWrite.into()));
    assert!(covers(8, ComputeReadWrite, ComputeReadWrite.into()));
}
