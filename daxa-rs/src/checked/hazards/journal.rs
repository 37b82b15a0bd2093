//! The barriers and commands of one list, as they were recorded.

use std::ops::Range;
use std::panic::Location;

use ash::vk;
use parking_lot::Mutex;

use super::barrier::Barrier;
use crate::command::render_pass::{Attachment, Rect, RenderPassInfo};
use crate::id::{ImageId, ImageViewId, RawId};
use crate::resource::{Bytes, Subresources, Texels};
use crate::types::{Access, AccessSet, Aspect, ImageRegion, Name, UNIFORM_SLOT_COUNT};

/// Of records with gaps between them, only this many are followed.
const MAX_RECORDS: u64 = 1 << 16;

/// A call of the recorder.
#[derive(Clone)]
pub(super) struct Call {
    pub(super) name: &'static str,
    pub(super) at: &'static Location<'static>,
    /// The frame-graph node or restriction, by name and by its number in the list.
    pub(super) scope: Option<(Name, usize)>,
    /// How many render passes the list has begun.
    pub(super) passes: u32,
}

/// What a command touches without a shader.
pub(super) enum Target {
    /// `count` ranges, each `stride` after the last.
    Bytes {
        first: Range<u64>,
        count: u64,
        stride: u64,
    },
    /// Some of these addresses.
    SomeBytes(Range<u64>),
    /// Mips and layers of an image, or else all that a view shows. With no aspect it is both, and
    /// with no box every texel.
    Texels {
        id: RawId,
        subresources: Option<Subresources>,
        aspect: Option<Aspect>,
        area: Option<[Range<u32>; 3]>,
    },
    Structure(RawId),
}

pub(super) struct Command {
    pub(super) call: Call,
    pub(super) targets: Vec<(Access, Target)>,
    /// What it touches only if it draws anything, which an access of its shaders proves.
    pub(super) targets_unless_empty: Vec<(Access, Target)>,
    /// What its shaders call it in the log, or zero.
    pub(super) number: u32,
    /// The address of each uniform slot.
    pub(super) uniforms: [u64; UNIFORM_SLOT_COUNT as usize],
}

pub(super) struct ImageBarrier {
    pub(super) call: Call,
    pub(super) image: RawId,
    pub(super) subresources: Subresources,
    pub(super) before: AccessSet,
    pub(super) after: AccessSet,
}

pub(super) enum Event {
    Command(Command),
    Barrier(Barrier, Option<ImageBarrier>),
    /// What a buffer holds is of no more use.
    Discard(RawId),
    /// Raw Vulkan may have done anything.
    Raw,
}

/// Commands note what they touch here. It has a lock since most have the recorder only by `&`.
pub(crate) struct Journal(Mutex<Notes>);

struct Notes {
    events: Vec<Event>,
    call: Call,
    /// The call of the device that records this list, if the program does not.
    owner: Option<(&'static str, &'static Location<'static>)>,
    /// Whether the last event is the command that is being recorded.
    is_open: bool,
    uniforms: [u64; UNIFORM_SLOT_COUNT as usize],
    /// The addresses of the index buffer, and the size of an index.
    indices: (Range<u64>, u64),
}

fn addresses(bytes: Bytes<'_>) -> Range<u64> {
    bytes.address()..bytes.address() + bytes.len
}

impl Journal {
    pub(in crate::checked) fn new() -> Self {
        Self(Mutex::new(Notes {
            events: Vec::new(),
            call: Call { name: "", at: Location::caller(), scope: None, passes: 0 },
            owner: None,
            is_open: false,
            uniforms: Default::default(),
            indices: (0..0, 0),
        }))
    }

    /// What follows belongs to a new call of the recorder.
    #[inline(never)]
    pub(crate) fn enter(&self, name: &'static str, at: &'static Location<'static>) {
        let mut notes = self.0.lock();
        (notes.call.name, notes.call.at) = notes.owner.unwrap_or((name, at));
        notes.is_open = false;
    }

    /// Every command is to be reported as this call.
    pub(crate) fn belongs_to(&self, call: (&'static str, &'static Location<'static>)) {
        self.0.lock().owner = Some(call);
    }

    pub(in crate::checked) fn set_scope(&self, scope: Option<(Name, usize)>) {
        self.0.lock().call.scope = scope;
    }

    pub(in crate::checked) fn shaders_run(&self, number: u32) {
        self.0.lock().command().number = number;
    }

    pub(crate) fn barrier(&self, raw: &vk::MemoryBarrier2<'_>) {
        self.0.lock().push(Event::Barrier(Barrier::new(raw), None));
    }

    pub(crate) fn image_barrier(
        &self,
        raw: &vk::MemoryBarrier2<'_>,
        &crate::ImageBarrier { slice, before, after }: &crate::ImageBarrier,
        subresources: Subresources,
    ) {
        let mut notes = self.0.lock();
        let (call, image) = (notes.call.clone(), slice.image.raw());
        let image = ImageBarrier { call, image, subresources, before, after };
        notes.push(Event::Barrier(Barrier::new(raw), Some(image)));
    }

    #[cfg_attr(not(feature = "graph"), allow(dead_code))]
    pub(crate) fn discard(&self, buffer: RawId) {
        self.0.lock().push(Event::Discard(buffer));
    }

    pub(crate) fn raw(&self) {
        self.0.lock().push(Event::Raw);
    }

    pub(crate) fn bytes(&self, access: Access, bytes: Bytes<'_>) {
        self.add(access, Target::Bytes { first: addresses(bytes), count: 1, stride: 0 });
    }

    /// The command reads a part of these bytes that only the GPU knows.
    pub(crate) fn some_bytes(&self, access: Access, bytes: Bytes<'_>) {
        self.add(access, Target::SomeBytes(addresses(bytes)));
    }

    /// `count` records of `size` bytes from the start of `bytes`.
    pub(crate) fn records(
        &self,
        access: Access,
        bytes: Bytes<'_>,
        [size, count, stride]: [u64; 3],
    ) {
        let (size, count) = if size == stride { (size * count, 1) } else { (size, count) };
        let (first, count) = (bytes.address()..bytes.address() + size, count.min(MAX_RECORDS));
        self.add(access, Target::Bytes { first, count, stride });
    }

    /// The aspect that `texels` has, as a copy with a buffer takes it.
    pub(crate) fn texels(&self, access: Access, image: ImageId, texels: &Texels<'_>) {
        self.add_texels(access, image, texels, Some(texels.aspect));
    }

    pub(crate) fn buffer_copy(&self, from: Bytes<'_>, to: Bytes<'_>) {
        self.bytes(Access::TransferRead, from);
        self.bytes(Access::TransferWrite, to);
    }

    /// A copy between a buffer and an image.
    pub(crate) fn mixed_copy(
        &self,
        bytes: Bytes<'_>,
        id: ImageId,
        texels: &Texels<'_>,
        to_image: bool,
    ) {
        let accesses = [Access::TransferRead, Access::TransferWrite];
        self.bytes(accesses[usize::from(!to_image)], bytes);
        self.texels(accesses[usize::from(to_image)], id, texels);
    }

    /// A copy or blit between images.
    pub(crate) fn image_copy(&self, regions: [ImageRegion; 2], [from, to]: [&Texels<'_>; 2]) {
        self.add_texels(Access::TransferRead, regions[0].image, from, regions[0].aspect);
        self.add_texels(Access::TransferWrite, regions[1].image, to, regions[1].aspect);
    }

    pub(crate) fn subresources(&self, access: Access, image: ImageId, subresources: Subresources) {
        let (id, subresources) = (image.raw(), Some(subresources));
        self.add(access, Target::Texels { id, subresources, aspect: None, area: None });
    }

    /// A pass that draws to `area` in the first `layers` of its attachments, or in its views.
    pub(crate) fn render_pass(&self, info: &RenderPassInfo, area: Rect, layers: u32) {
        self.0.lock().call.passes += 1;
        let side = |axis: usize| area.offset[axis]..area.offset[axis] + area.extent[axis];
        let add = |access, view: ImageViewId, aspect, area| {
            let id = view.raw();
            self.add(access, Target::Texels { id, subresources: None, aspect, area });
        };
        let drawn = match info.view_mask {
            0 => Vec::from_iter(Some(0..layers)),
            mask => (0..layers).filter(|view| mask >> view & 1 == 1).map(|it| it..it + 1).collect(),
        };
        let draw_to = |access, view, aspect| {
            drawn
                .iter()
                .for_each(|it| add(access, view, aspect, Some([side(0), side(1), it.clone()])));
        };
        let views = |it: &Attachment| [it.view, it.resolve].into_iter().filter(|id| !id.is_null());
        for view in info.colors.iter().flat_map(views) {
            draw_to(Access::ColorAttachment, view, None);
        }
        for view in info.depth.iter().flat_map(views) {
            let [depth, stencil] = match info.read_only {
                [false, false] => [Access::DepthAttachment; 2],
                [true, false] => [Access::DepthRead, Access::DepthReadStencilWrite],
                [false, true] => [Access::DepthWriteStencilRead, Access::DepthRead],
                [true, true] => [Access::DepthRead; 2],
            };
            draw_to(depth, view, Some(Aspect::Depth));
            draw_to(stencil, view, Some(Aspect::Stencil));
        }
        if let Some((view, [width, height])) = info.shading_rates {
            let [x, y] = [area.offset[0] / width, area.offset[1] / height];
            add(Access::ShadingRateRead, view, None, Some([x..x + 1, y..y + 1, 0..1]));
        }
    }

    pub(crate) fn structure(&self, access: Access, id: RawId) {
        self.add(access, Target::Structure(id));
    }

    pub(crate) fn set_uniform(&self, slot: u32, bytes: Bytes<'_>) {
        self.0.lock().uniforms[slot as usize] = bytes.address();
    }

    pub(crate) fn set_indices(&self, bytes: Bytes<'_>, size: u64) {
        self.0.lock().indices = (addresses(bytes), size);
    }

    /// A draw reads these indices.
    pub(crate) fn indices(&self, indices: Range<u32>) {
        let (all, size) = self.0.lock().indices.clone();
        let at = |index: u32| all.start + u64::from(index) * size;
        let first = at(indices.start)..at(indices.end);
        self.add(Access::IndexRead, Target::Bytes { first, count: 1, stride: 0 });
    }

    /// With a `counter`, only the first of the records is taken to be read.
    pub(crate) fn indirect_draw(
        &self,
        records: Bytes<'_>,
        [size, count, stride]: [u32; 3],
        counter: Option<Bytes<'_>>,
        is_indexed: bool,
    ) {
        match counter {
            Some(counter) => self.bytes(Access::IndirectRead, counter),
            None => {
                self.records(Access::IndirectRead, records, [size, count, stride].map(u64::from))
            }
        }
        let mut notes = self.0.lock();
        let first = records.address()..records.address() + u64::from(size);
        let record =
            counter.map(|_| (Access::IndirectRead, Target::Bytes { first, count: 1, stride: 0 }));
        let indices =
            is_indexed.then(|| (Access::IndexRead, Target::SomeBytes(notes.indices.0.clone())));
        notes.command().targets_unless_empty.extend(record.into_iter().chain(indices));
    }

    pub(super) fn take(&self) -> Vec<Event> {
        std::mem::take(&mut self.0.lock().events)
    }

    fn add_texels(&self, access: Access, image: ImageId, of: &Texels<'_>, aspect: Option<Aspect>) {
        let area = Some([0, 1, 2].map(|axis| of.offset[axis]..of.offset[axis] + of.extent[axis]));
        let (id, subresources) = (image.raw(), Some(of.subresources));
        self.add(access, Target::Texels { id, subresources, aspect, area });
    }

    fn add(&self, access: Access, target: Target) {
        self.0.lock().command().targets.push((access, target));
    }
}

impl Notes {
    fn push(&mut self, event: Event) {
        self.is_open = matches!(event, Event::Command(_));
        self.events.push(event);
    }

    fn command(&mut self) -> &mut Command {
        if !self.is_open {
            let (call, uniforms) = (self.call.clone(), self.uniforms);
            self.push(Event::Command(Command {
                call,
                targets: Vec::new(),
                targets_unless_empty: Vec::new(),
                number: 0,
                uniforms,
            }));
        }
        match self.events.last_mut() {
            Some(Event::Command(command)) => command,
            _ => unreachable!("an open command is the last event"),
        }
    }
}
