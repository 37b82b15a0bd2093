//! Seeded random graphs. Each is made in an order that it can run in, and registered in another.

use fastrand::Rng;

use crate::Access::{self, *};
use crate::graph::declare::Description;
use crate::graph::marker::{Image, Writable};
use crate::graph::{
    History, ImageDesc, Multiplex, MultiplexExtents, Pass, Registry, Request, Slot,
};
use crate::{AccessSet, Aspect, BufferId, Format, ImageId, Queue, TlasId};

/// The mips and layers of every imported image.
pub(super) const IMPORTED: (u32, u32) = (3, 2);

#[derive(Clone)]
struct Resource {
    name: String,
    /// Mips and layers, or `None` for a buffer.
    image: Option<(u32, u32)>,
    is_depth: bool,
    /// Its layers are then slices, which only an attachment can choose.
    is_volume: bool,
    /// It is then an import that is no image.
    is_tlas: bool,
    is_imported: bool,
    has_history: bool,
    multiplex: Multiplex,
    is_read: bool,
    is_renamed: bool,
}

#[derive(Clone)]
enum Verb {
    Create(u32),
    Import(Access, Access),
    Modify,
    Read,
    ReadSlot,
    ReadHistory,
    Rename(String, bool),
}

#[derive(Clone)]
struct RequestInfo {
    resource: Resource,
    verb: Verb,
    access: AccessSet,
    /// Ranges of mips and layers.
    part: Option<[(u32, u32); 2]>,
}

#[derive(Clone)]
struct Node {
    number: usize,
    queue: Queue,
    multiplex: Multiplex,
    priority: i32,
    after: Option<usize>,
    has_side_effects: bool,
    attachment: Option<RequestInfo>,
    requests: Vec<RequestInfo>,
}

fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

fn access(rng: &mut Rng, queue: Queue, is_image: bool, writes: bool) -> Access {
    let choices: &[Access] = match (queue, writes, is_image) {
        (Queue::Transfer, true, _) => &[TransferWrite],
        (Queue::Transfer, false, _) => &[TransferRead],
        (Queue::Compute, true, _) => &[ComputeWrite, ComputeReadWrite, TransferWrite],
        (Queue::Compute, false, true) => &[ComputeRead, ComputeSampled, TransferRead],
        (Queue::Compute, false, false) => &[ComputeRead, IndirectRead, TransferRead],
        (_, true, _) => &[ComputeWrite, ComputeReadWrite, FragmentWrite, TransferWrite],
        (_, false, true) => {
            &[ComputeRead, ComputeSampled, VertexSampled, FragmentSampled, TransferRead]
        }
        (_, false, false) => &[ComputeRead, VertexRead, FragmentRead, IndexRead, TransferRead],
    };
    pick(rng, choices)
}

fn random_request(rng: &mut Rng, queue: Queue, resource: &Resource, verb: Verb) -> RequestInfo {
    let writes =
        !matches!(verb, Verb::Read | Verb::ReadSlot | Verb::ReadHistory) && rng.u8(..6) != 0;
    let mut access = AccessSet::from(access(rng, queue, resource.image.is_some(), writes));
    if resource.is_tlas {
        access = if writes { BuildWrite } else { pick(rng, &[BuildRead, TraceRead]) }.into();
    }
    if access == ComputeSampled.into() && queue == Queue::Main && rng.bool() {
        access |= FragmentSampled;
    }
    let part = resource.image.filter(|_| rng.bool()).map(|(mips, layers)| {
        [mips, layers].map(|count| {
            let start = rng.u32(..count);
            (start, rng.u32(start + 1..=count))
        })
    });
    RequestInfo { resource: resource.clone(), verb, access, part }
}

fn create(rng: &mut Rng, node: &Node, resources: &mut Vec<Resource>) -> RequestInfo {
    let is_imported = rng.u8(..5) == 0;
    let shape = if is_imported { IMPORTED } else { (rng.u32(1..=3), rng.u32(1..=2)) };
    let (image, is_depth) = (rng.bool().then_some(shape), rng.u8(..4) == 0);
    let resource = Resource {
        name: format!("r{}", resources.len()),
        image,
        is_depth,
        is_volume: !is_imported && !is_depth && rng.u8(..4) == 0,
        is_tlas: is_imported && image.is_none() && node.queue != Queue::Transfer && rng.bool(),
        is_imported,
        has_history: !is_imported && rng.u8(..5) == 0,
        multiplex: node.multiplex,
        is_read: false,
        is_renamed: false,
    };
    let mut end = || {
        let writes = rng.bool();
        if rng.u8(..3) == 0 {
            None
        } else {
            access(rng, Queue::Main, resource.image.is_some(), writes)
        }
    };
    let verb = if is_imported { Verb::Import(end(), end()) } else { Verb::Create(rng.u32(4..24)) };
    resources.push(resource.clone());
    random_request(rng, node.queue, &resource, verb)
}

/// A request for a resource that exists, if the one that is drawn can be had.
fn request(rng: &mut Rng, node: &Node, resources: &mut Vec<Resource>) -> Option<RequestInfo> {
    // Recent resources are the likeliest, so that the old ones die and leave their memory.
    let reach = pick(rng, &[3, 3, 50]);
    let number = resources.len().checked_sub(rng.usize(1..=reach))?;
    let name = format!("r{}", resources.len());
    let resource = &mut resources[number];
    let is_taken = |info: &RequestInfo| {
        info.resource.name == resource.name
            || matches!(&info.verb, Verb::Rename(to, _) if *to == resource.name)
    };
    let mut requests = node.requests.iter().chain(&node.attachment);
    let is_out_of_reach = resource.is_tlas && node.queue == Queue::Transfer;
    if is_out_of_reach
        || resource.is_renamed
        || !node.multiplex.contains(resource.multiplex)
        || requests.any(is_taken)
    {
        return Option::None;
    }
    let verb = match rng.u8(..8) {
        0..3 if !resource.is_read => Verb::Modify,
        3 if !resource.has_history && resource.multiplex == node.multiplex => {
            Verb::Rename(name.clone(), !resource.is_imported && rng.u8(..4) == 0)
        }
        4 => Verb::ReadSlot,
        _ => Verb::Read,
    };
    resource.is_read |= matches!(verb, Verb::Read | Verb::ReadSlot);
    let info = random_request(rng, node.queue, resource, verb);
    if let Verb::Rename(_, has_history) = info.verb {
        let renamed = Resource { name, has_history, is_read: false, ..resource.clone() };
        resource.is_renamed = true;
        resources.push(renamed);
    }
    Some(info)
}

fn nodes(rng: &mut Rng, resources: &mut Vec<Resource>) -> Vec<Node> {
    let queues: &[Queue] = match rng.u8(..3) {
        0 => &[Queue::Main],
        1 => &[Queue::Main, Queue::Main, Queue::Compute],
        _ => &[Queue::Main, Queue::Compute, Queue::Transfer],
    };
    let axes = [Multiplex::all(), Multiplex::all(), Multiplex::VIEWPORTS, Multiplex::ONCE];
    let mut nodes: Vec<Node> = Vec::new();
    for number in 0..rng.usize(1..16) {
        let mut node = Node {
            number,
            queue: pick(rng, queues),
            multiplex: pick(rng, &axes),
            priority: rng.i32(-1..=1),
            after: (number > 0 && rng.u8(..8) == 0).then(|| rng.usize(..number)),
            has_side_effects: rng.u8(..3) == 0,
            attachment: Option::None,
            requests: Vec::new(),
        };
        if let Some(last @ Node { attachment: Some(attachment), .. }) = nodes.last()
            && matches!(attachment.verb, Verb::Create(_) | Verb::Modify)
            && rng.u8(..4) != 0
        {
            (node.queue, node.multiplex) = (Queue::Main, last.multiplex);
            node.attachment = Some(RequestInfo { verb: Verb::Modify, ..attachment.clone() });
        }
        for _ in 0..rng.u8(..4) {
            let info = request(rng, &node, resources);
            node.requests.extend(info);
        }
        for _ in 0..rng.u8(..3) {
            let info = create(rng, &node, resources);
            node.requests.push(info);
        }
        let can_attach = |info: &RequestInfo| {
            info.resource.image.is_some() && matches!(info.verb, Verb::Create(_) | Verb::Modify)
        };
        if node.queue == Queue::Main && node.attachment.is_none() && rng.bool() {
            node.attachment =
                node.requests.iter().position(can_attach).map(|at| node.requests.remove(at));
        }
        nodes.push(node);
    }
    for resource in resources.iter().filter(|resource| resource.has_history) {
        for _ in 0..rng.u8(1..3) {
            let at = rng.usize(..nodes.len());
            let node = &mut nodes[at];
            let is_taken = |info: &RequestInfo| matches!(info.verb, Verb::ReadHistory);
            if node.multiplex.contains(resource.multiplex) && !node.requests.iter().any(is_taken) {
                node.requests.push(random_request(rng, node.queue, resource, Verb::ReadHistory));
            }
        }
    }
    nodes
}

fn narrow<'r, M>(request: Request<'r, Image, M>, info: &RequestInfo) -> Request<'r, Image, M> {
    let Some([mips, layers]) = info.part else { return request };
    let request = request.mips(mips.0..mips.1);
    if info.resource.is_volume { request } else { request.layers(layers.0..layers.1) }
}

fn create_image<'r>(
    r: &Registry<'r>,
    info: &RequestInfo,
    side: u32,
) -> Request<'r, Image, crate::graph::marker::Create> {
    let Resource { name, image, is_depth, is_volume, has_history, .. } = &info.resource;
    let format = if *is_depth { Format::D32FloatS8Uint } else { Format::Rgba8Unorm };
    let (mips, layers) = image.unwrap();
    let desc = match is_volume {
        true => ImageDesc::new_3d(format, [side; 2], 8),
        false => ImageDesc::new_2d(format, [side; 2]).layers(layers),
    };
    let request = r.create_image(name, desc.mips(mips));
    if *has_history { request.history(History::Zeroed) } else { request }
}

fn declare(r: &Registry<'_>, info: &RequestInfo) {
    let (name, access) = (info.resource.name.as_str(), info.access);
    let slot = format!("slots/{name}");
    macro_rules! both {
        ($image:expr, $buffer:expr) => {
            match info.resource.image {
                Some(_) => _ = narrow($image, info).access(access),
                Option::None => _ = $buffer.access(access),
            }
        };
    }
    match &info.verb {
        verb if info.resource.is_tlas => match verb {
            Verb::Import(..) => _ = r.import_tlas(name, |_| TlasId::NULL).access(access),
            Verb::Modify => _ = r.modify_tlas(name).access(access),
            Verb::Rename(to, _) => _ = r.rename_tlas(name, to).access(access),
            _ => _ = r.read_tlas(name).access(access),
        },
        &Verb::Create(side) if info.resource.has_history => {
            both!(create_image(r, info, side), r.create_buffer(name, 4).history(History::Zeroed));
        }
        &Verb::Create(side) => {
            both!(create_image(r, info, side), r.create_buffer_of::<[u32; 13]>(name, side.into()))
        }
        &Verb::Import(before, after) => both!(
            r.import_image(name, before, after, |_| ImageId::NULL),
            r.import_buffer(name, before, after, |_| BufferId::NULL)
        ),
        Verb::Modify => both!(r.modify_image(name), r.modify_buffer(name)),
        Verb::Read => both!(r.read_image(name), r.read_buffer(name)),
        Verb::ReadSlot => both!(r.read_image(Slot(&slot)), r.read_buffer(Slot(&slot))),
        Verb::ReadHistory => both!(r.read_image_history(name), r.read_buffer_history(name)),
        Verb::Rename(to, false) => both!(r.rename_image(name, to), r.rename_buffer(name, to)),
        Verb::Rename(to, true) => both!(
            r.rename_image(name, to).history(History::Undefined),
            r.rename_buffer(name, to).history(History::Undefined)
        ),
    }
}

fn attach<'r, M: Writable>(pass: &Pass<'r>, request: Request<'r, Image, M>, node: &Node) {
    let Resource { is_depth, is_volume, .. } = node.attachment.as_ref().unwrap().resource;
    match node.number % 4 {
        number if is_volume => _ = pass.color(request.layer(number as u32 / 3)),
        3 if !is_depth => _ = pass.color(request.format(Format::Rgba8Srgb)),
        _ if !is_depth => _ = pass.color(request),
        0 => _ = pass.depth(request).sampled(Aspect::Depth, FragmentSampled),
        1 => _ = pass.depth_sampled(request.aspect(Aspect::Stencil), VertexSampled),
        _ => _ = pass.depth(request),
    }
}

pub(super) fn graph(seed: u64) -> Description {
    let rng = &mut Rng::with_seed(seed);
    let mut resources = Vec::new();
    let mut nodes = nodes(rng, &mut resources);
    rng.shuffle(&mut nodes);

    let mut graph = Description::new(false);
    graph.extents =
        MultiplexExtents::new().viewports(rng.u32(1..=2)).sub_samples(pick(rng, &[1, 1, 1, 2]));
    graph.aliasing = rng.u8(..8) != 0;
    for node in &nodes {
        let common = |r: &Registry<'_>| {
            r.queue(node.queue).multiplex(node.multiplex).priority(node.priority);
            node.after.map(|other| r.after(&format!("n{other}")));
            node.has_side_effects.then(|| r.side_effects());
            node.requests.iter().for_each(|info| declare(r, info));
        };
        let name = format!("n{}", node.number);
        match &node.attachment {
            Option::None => graph.add_node(&name, |r| {
                common(r);
                |_, _| {}
            }),
            Some(info) => graph.add_pass(&name, |r, pass| {
                let mip = info.part.map_or(0, |[mips, _]| mips.0);
                match info.verb {
                    Verb::Create(side) => attach(pass, create_image(r, info, side).mip(mip), node),
                    _ => attach(pass, r.modify_image(&info.resource.name).mip(mip), node),
                }
                common(r);
                |_, _| {}
            }),
        };
    }
    for resource in &resources {
        let name = graph.names.intern("", &resource.name);
        graph.slots.insert(graph.names.intern("/slots", &resource.name), name);
        if !resource.is_imported && !resource.is_renamed && rng.u8(..6) == 0 {
            let writes = rng.u8(..4) == 0;
            graph
                .exports
                .insert(name, access(rng, Queue::Main, resource.image.is_some(), writes).into());
        }
    }
    graph
}
