//! A compiled graph as plain data, for tools that show it. [`FrameGraph::outline`] makes one.
//!
//! Steps and resources refer to one another by their places in the [`Outline`]'s lists.
//!
//! [`FrameGraph::outline`]: super::FrameGraph::outline

use std::any::TypeId;
use std::collections::HashSet;
use std::ops::Range;

use super::MultiplexIndex;
use super::compile::{Form, Life, NONE, Physical, Plan, QUEUES};
use super::declare::{Description, Node, Verb};
use super::names::NameId;
use super::run::{Executable, Object};
use super::subresources::Subresources;
use crate::{AccessSet, Device, ImageInfo, Name, Queue};

/// What a frame does, and with what.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outline {
    /// In the order of recording. The first and the last stand for the frame's start and end.
    pub steps: Vec<Step>,
    /// In the order of their first use.
    pub resources: Vec<Resource>,
    /// The bytes of each heap that transient resources are placed in.
    pub heap_sizes: Vec<u64>,
    /// The nodes that do not run: the disabled ones, and then the pruned ones.
    pub skipped: Vec<SkippedNode>,
}

/// One run of a node.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Step {
    /// The node's absolute path. The frame's start and end have none.
    pub node: Option<Name>,
    /// The repetition.
    pub index: MultiplexIndex,
    /// The queue that it runs on.
    pub queue: Queue,
    /// Whether it draws in the render pass of the step before.
    pub joins_pass: bool,
    /// The steps on other queues that its queue waits for right before it.
    pub waits_for: Vec<usize>,
    /// The parts of the barrier command in front of it, which also serves the steps that follow.
    pub barriers: Vec<Barrier>,
    /// What it touches.
    pub uses: Vec<Use>,
}

/// A dependency on all memory, or a change of an image's layout.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Barrier {
    /// What changes its layout, if anything does.
    pub image: Option<Part>,
    /// The accesses before. With [`Access::None`](crate::Access::None) the contents are discarded.
    pub before: AccessSet,
    /// The accesses after.
    pub after: AccessSet,
}

/// One request of a step.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Use {
    /// What it touches.
    pub part: Part,
    /// How it does. It is empty for a blob.
    pub access: AccessSet,
}

/// A resource, or some mips and layers of an image.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Part {
    /// The resource.
    pub resource: usize,
    /// The mips, or `None` for all.
    pub mips: Option<Range<u32>>,
    /// The layers, or `None` for all.
    pub layers: Option<Range<u32>>,
}

/// One copy of a resource, under all the names that it has in a frame.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Resource {
    /// The absolute path that it is created under, or that its history is kept under.
    pub path: Name,
    /// The other names that renames give it.
    pub other_paths: Vec<Name>,
    /// The repetition.
    pub index: MultiplexIndex,
    /// Whether it holds what the resource of the same path held at the end of the last frame.
    pub is_history: bool,
    /// Whether it comes from outside the graph.
    pub is_imported: bool,
    /// What it is.
    pub kind: ResourceKind,
    /// From the first step that uses it to the last.
    pub lifetime: Range<usize>,
    /// For a transient image or buffer, its heap and its bytes there.
    pub place: Option<(usize, Range<u64>)>,
}

/// What a resource is. An import is described as the last frame found it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum ResourceKind {
    /// An image. An import that is yet to come, or was destroyed since, has no description.
    Image(Option<ImageInfo>),
    /// A buffer.
    #[non_exhaustive]
    Buffer {
        /// Its bytes.
        size: u64,
        /// The type that a request says it holds, and the size of that type.
        element: Option<(TypeId, u64)>,
    },
    /// A BLAS or a TLAS.
    AccelerationStructure,
    /// A value on the CPU.
    Blob,
}

/// A node that does not run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SkippedNode {
    /// Its absolute path.
    pub node: Name,
    /// Whether it lacks a resource. Otherwise it is pruned.
    pub is_disabled: bool,
    /// Why, in words.
    pub reason: String,
}

impl Outline {
    /// `description` has to be the one that `executable` was compiled from.
    pub(super) fn new(device: &Device, description: &Description, executable: &Executable) -> Self {
        let Executable { plan, objects, .. } = executable;
        let resources = plan.physicals.iter().zip(objects);
        let mut resources: Vec<_> =
            resources.map(|(physical, object)| resource(device, physical, object)).collect();
        add_what_requests_say(description, plan, &mut resources);
        Self {
            steps: steps(description, executable),
            resources,
            heap_sizes: plan.heaps.iter().map(|heap| heap.size).collect(),
            skipped: skipped(description, plan),
        }
    }
}

fn path(description: &Description, name: NameId) -> Name {
    description.names.path(name).as_str().into()
}

fn resource(device: &Device, physical: &Physical, object: &Object) -> Resource {
    Resource {
        path: physical.name.as_str().into(),
        other_paths: Vec::new(),
        index: physical.index,
        is_history: matches!(physical.life, Life::Previous { .. }),
        is_imported: matches!(physical.life, Life::Imported { .. }),
        kind: match &physical.form {
            Form::Image(info) => ResourceKind::Image(Some(info.clone())),
            Form::ImportedImage => ResourceKind::Image(device.image_info(object.image).ok()),
            Form::Buffer(_) | Form::ImportedBuffer => {
                ResourceKind::Buffer { size: object.size, element: None }
            }
            Form::ImportedStructure => ResourceKind::AccelerationStructure,
            Form::Blob(_) => ResourceKind::Blob,
        },
        lifetime: physical.lifetime().map_or(0..0, |(from, to)| from as usize..to as usize + 1),
        place: physical.place.map(|it| (it.heap, it.offset..it.offset + it.size)),
    }
}

/// A plan keeps one name of each resource, and only the size of a buffer's elements.
fn add_what_requests_say(description: &Description, plan: &Plan, resources: &mut [Resource]) {
    for step in &plan.steps {
        let requests = step.node.iter().flat_map(|&key| &description.nodes[key].requests);
        for (request, used) in requests.zip(&plan.uses[step.use_range()]) {
            let Some(resource) = resources.get_mut(used.physical as usize) else { continue };
            if let (ResourceKind::Buffer { element, .. }, Some(said)) =
                (&mut resource.kind, request.element)
            {
                element.get_or_insert(((said.id)(), said.size));
            }
            let name = match request.verb {
                Verb::Create(_) => path(description, request.name),
                Verb::Rename { to } => path(description, to),
                _ => continue,
            };
            if name != resource.path {
                resource.other_paths.push(name);
            }
        }
    }
    for (current, physical) in plan.physicals.iter().enumerate() {
        if let Life::Current { previous } = physical.life {
            resources[previous as usize].kind = resources[current].kind.clone();
        }
    }
}

fn steps(description: &Description, Executable { plan, objects, .. }: &Executable) -> Vec<Step> {
    let part = |physical: u32, range: Subresources| {
        let Object { mips, layers, .. } = objects[physical as usize];
        let (range, whole) = (range.within(mips, layers), Subresources::ALL.within(mips, layers));
        Part {
            resource: physical as usize,
            mips: (mips > 0 && range.mips != whole.mips)
                .then_some(range.mips.start..range.mips.end),
            layers: (layers > 0 && range.layers != whole.layers)
                .then_some(range.layers.start..range.layers.end),
        }
    };
    let mut submissions = [NONE; 3];
    let describe = |step: &super::compile::Step| {
        let queue = usize::from(step.queue);
        let begins = std::mem::replace(&mut submissions[queue], step.submission) != step.submission;
        let waits = plan.submissions[step.submission as usize].waits.into_iter();
        let waits = waits.filter(|&wait| begins && wait != NONE);
        let mut barriers = Vec::new();
        if let Some(all) = plan.barriers.get(step.barrier as usize) {
            let memory = Barrier { image: None, before: all.before, after: all.after };
            barriers.extend((!all.before.is_empty()).then_some(memory));
            // The plan also has transitions for the mips and layers that an import may lack.
            let made = plan.transitions_of(all).iter().filter(|one| {
                let Object { mips, layers, .. } = objects[one.physical as usize];
                !one.range.within(mips.max(1), layers.max(1)).is_empty()
            });
            barriers.extend(made.map(|one| Barrier {
                image: Some(part(one.physical, one.range)),
                before: one.before,
                after: one.after,
            }));
        }
        let uses = plan.uses[step.use_range()].iter().filter(|used| used.physical != NONE);
        Step {
            node: step.node.map(|key| path(description, description.nodes[key].name)),
            index: step.index,
            queue: QUEUES[queue],
            joins_pass: step.joins_pass,
            waits_for: waits.map(|it| plan.submissions[it as usize].last_step as usize).collect(),
            barriers,
            uses: uses
                .map(|it| Use { part: part(it.physical, it.range), access: it.access })
                .collect(),
        }
    };
    plan.steps.iter().map(describe).collect()
}

fn skipped(description: &Description, plan: &Plan) -> Vec<SkippedNode> {
    let running: HashSet<_> = plan.steps.iter().filter_map(|step| step.node).collect();
    let disabled: HashSet<_> = plan.disabled.iter().map(|it| it.path.as_str()).collect();
    let idle = description.nodes.iter().filter(|(key, _)| !running.contains(key));
    let mut pruned: Vec<_> = idle.map(|(_, node)| node).collect();
    pruned.retain(|node| !disabled.contains(description.names.path(node.name).as_str()));
    pruned.sort_unstable_by_key(|node| node.position);
    let disabled = plan.disabled.iter().map(|it| SkippedNode {
        node: it.path.as_str().into(),
        is_disabled: true,
        reason: it.reason.to_string(),
    });
    let pruned = pruned.into_iter().map(|node| SkippedNode {
        node: path(description, node.name),
        is_disabled: false,
        reason: why_pruned(description, node),
    });
    disabled.chain(pruned).collect()
}

fn why_pruned(description: &Description, node: &Node) -> String {
    let written = node.requests.iter().filter_map(|request| match request.verb {
        Verb::Create(_) | Verb::Modify => Some(request.name),
        Verb::Rename { to } => Some(to),
        Verb::Read | Verb::ReadHistory => None,
    });
    let mut written: Vec<_> =
        written.map(|name| format!("{:?}", path(description, name))).collect();
    written.dedup();
    match written.is_empty() {
        true => "it writes nothing, and has no side effects".to_owned(),
        false => format!("no export and no node that runs needs its {}", written.join(" or ")),
    }
}
