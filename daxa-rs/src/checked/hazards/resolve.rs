//! Turns a list's journal and its shaders' log entries into the bytes and texels of resources.

use std::ops::Range;

use super::barrier::{Action, Barrier};
use super::bits::Bits;
use super::journal::{Call, Command, Event, ImageBarrier, Target};
use super::log::{Block, Touched};
use crate::checked::known::{Known, Space, Subject};
use crate::checked::list::ListChecks;
use crate::checked::registry::Registry;
use crate::checked::sites::{Site, Sites};
use crate::id::{RawId, Tag};
use crate::resource::Subresources;
use crate::spirv::abi::{Kind, log};
use crate::spirv::{Route, Usage};
use crate::types::Aspect;

/// How many buffers that start below an address are tried. Only aliases need more than one.
const BUFFER_SEARCH: usize = 256;

/// What one line of a shader, or a command itself, did to one resource.
pub(super) struct Touch {
    pub(super) action: Action,
    /// A buffer, an image or an acceleration structure.
    pub(super) resource: Known,
    /// See [`Known::space`].
    pub(super) bits: Bits,
    /// It touched only some of the bits, and which is not known.
    pub(super) is_vague: bool,
    /// The bits are not texels, but all the bytes that an image has in its memory block.
    pub(super) is_of_memory: bool,
    pub(super) call: Call,
    pub(super) site: Option<Site>,
}

impl Touch {
    pub(super) fn space(&self) -> Space {
        match self.resource.shape().and_then(|shape| shape.placed) {
            Some((block, ..)) if self.is_of_memory => Space::Block(block),
            _ => self.resource.space().0,
        }
    }

    /// For an image in a memory block, what this is to the other resources there.
    pub(super) fn of_memory(&self) -> Option<Self> {
        let (_, offset, size) = self.resource.shape()?.placed?;
        Some(Self {
            action: self.action,
            resource: self.resource.clone(),
            bits: Bits::of(offset..offset + size),
            is_vague: false,
            is_of_memory: true,
            call: self.call.clone(),
            site: self.site.clone(),
        })
    }

    pub(super) fn is_sampling(&self) -> bool {
        self.site
            .as_ref()
            .is_some_and(|it| matches!(it.usage, Usage::Touch { route: Route::Mips, .. }))
    }
}

pub(super) enum Step {
    /// Its reads come first.
    Command(Vec<Touch>),
    Barrier(Barrier),
    ImageBarrier(Barrier, ImageBarrier, Box<Touch>),
    Discard(Option<Box<Known>>),
    Raw,
}

pub(super) struct Resolver<'a> {
    pub(super) registry: &'a Registry,
    pub(super) sites: &'a Sites,
    pub(super) list: &'a ListChecks,
    /// Whether some sampler takes another mip than a shader asks for.
    pub(super) lods_shift: bool,
}

/// Resources with their bits, and whether those are vague.
type Found<'a> = Vec<(&'a Known, Bits, bool)>;

impl<'a> Resolver<'a> {
    pub(super) fn step(&self, event: Event, touched: &Touched) -> Step {
        match event {
            Event::Command(command) => Step::Command(self.command(&command, touched)),
            Event::Barrier(barrier, None) => Step::Barrier(barrier),
            Event::Barrier(barrier, Some(image)) => {
                match self.texels(image.image, Some(image.subresources), None, None) {
                    Some((known, bits, is_vague)) => {
                        let (action, resource) = (Action::Transition, known.clone());
                        let call = image.call.clone();
                        let touch = Touch {
                            action,
                            resource,
                            bits,
                            is_vague,
                            is_of_memory: false,
                            call,
                            site: None,
                        };
                        Step::ImageBarrier(barrier, image, Box::new(touch))
                    }
                    None => Step::Barrier(barrier),
                }
            }
            Event::Discard(id) => {
                Step::Discard(self.registry.get(Kind::Buffer, id).cloned().map(Box::new))
            }
            Event::Raw => Step::Raw,
        }
    }

    /// The resource at a position that a site logged.
    pub(super) fn resource_at(&self, site: u64, position: u64) -> Option<&'a Known> {
        let Usage::Touch { route, unit, .. } = self.sites.get(site)?.usage else { return None };
        let target = RawId(position >> log::TARGET_SHIFT);
        match route {
            Route::Address => self.buffer_at(position * u64::from(unit), None),
            Route::Descriptor => self.registry.get(Kind::Buffer, target),
            Route::Texel | Route::Mips => self.registry.get(Kind::View, target),
            Route::Structure => self.registry.get(Kind::Tlas, target),
            Route::Uniform => None,
        }
    }

    fn command(&self, command: &Command, touched: &Touched) -> Vec<Touch> {
        let (mut touches, call) = (Vec::new(), &command.call);
        let mut add = |action, site: Option<&Site>, found: Found<'_>| {
            let found = found.into_iter().filter(|(_, bits, _)| !bits.is_empty());
            touches.extend(found.map(|(known, bits, is_vague)| {
                let (resource, call, site) = (known.clone(), call.clone(), site.cloned());
                Touch { action, resource, bits, is_vague, is_of_memory: false, call, site }
            }));
        };
        let own = touched.range((command.number, 0, 0)..(command.number + 1, 0, 0));
        let own: Vec<_> = own.map(|(&(_, site, block), masks)| (site, block, masks)).collect();
        let unless_empty = command.targets_unless_empty.iter().filter(|_| !own.is_empty());
        for (access, target) in command.targets.iter().chain(unless_empty) {
            add(Action::Access(*access), None, self.target(target, call));
        }
        let target = |block: u64| block >> (log::TARGET_SHIFT - log::BLOCK_SHIFT);
        for blocks in own.chunk_by(|a, b| (a.0, target(a.1)) == (b.0, target(b.1))) {
            let Some(site) = self.sites.get(blocks[0].0.into()) else { continue };
            let Usage::Touch { access, is_atomic, route, unit } = site.usage else { continue };
            let index = RawId(target(blocks[0].1));
            let skipped = if route == Route::Address { 0 } else { index.0 << log::TARGET_SHIFT };
            let blocks = blocks.iter().map(|it| ((it.1 << log::BLOCK_SHIFT) - skipped, it.2));
            let bytes_from = |start: Option<u64>| {
                let addresses = start.map(|start| bytes(blocks.clone(), start, unit.into()));
                self.buffers(&addresses.unwrap_or_default(), call)
            };
            let get = |kind| self.registry.get(kind, index);
            let found = match route {
                Route::Address => bytes_from(Some(0)),
                Route::Descriptor => bytes_from(get(Kind::Buffer).map(|it| it.span().start)),
                Route::Uniform => bytes_from(command.uniforms.get(index.0 as usize - 1).copied()),
                Route::Texel => Vec::from_iter(self.stored(index, blocks)),
                Route::Mips => self.sampled(index, blocks).unwrap_or_default(),
                Route::Structure => Vec::from_iter(get(Kind::Tlas).map(whole)),
            };
            let action = if is_atomic { Action::Atomic(access) } else { Action::Access(access) };
            add(action, Some(site), found);
        }
        touches.sort_by_key(|touch| touch.action.is_write());
        touches
    }

    fn target(&self, target: &Target, call: &Call) -> Found<'a> {
        match target {
            Target::Bytes { first, count, stride } => {
                let mut bits = Bits::default();
                for distance in (0..*count).map(|record| record * stride) {
                    bits.push_range(first.start + distance..first.end + distance);
                }
                self.buffers(&bits, call)
            }
            Target::SomeBytes(range) => {
                let found = self.buffers(&Bits::of(range.clone()), call);
                found.into_iter().map(|(known, bits, _)| (known, bits, true)).collect()
            }
            Target::Texels { id, subresources, aspect, area } => {
                Vec::from_iter(self.texels(*id, *subresources, *aspect, area.clone()))
            }
            Target::Structure(id) => Vec::from_iter(
                match id.tag() {
                    Tag::Blas => self.registry.blases.get(id),
                    _ => self.registry.get(Kind::Tlas, *id),
                }
                .map(whole),
            ),
        }
    }

    /// Splits addresses among their buffers. Transient memory is in none, and needs no barrier.
    fn buffers(&self, addresses: &Bits, call: &Call) -> Found<'a> {
        let (mut found, mut from) = (Found::new(), 0);
        while let Some(at) = addresses.next(from) {
            let Some(buffer) = self.buffer_at(at, call.scope.as_ref().map(|it| it.1)) else {
                from = self.registry.next_buffer_start(at).unwrap_or(u64::MAX);
                continue;
            };
            let (span, (_, first)) = (buffer.span(), buffer.space());
            let bits = addresses.and(&Bits::of(at..span.end));
            found.push((buffer, bits.moved(span.start, first), false));
            from = span.end;
        }
        found
    }

    /// Of several that share their memory, one that the scope may use.
    fn buffer_at(&self, address: u64, scope: Option<usize>) -> Option<&'a Known> {
        let (registry, scope) = (self.registry, &self.list.scopes[scope.unwrap_or(0)]);
        let around = || {
            let below = registry.buffers_below(address).take(BUFFER_SEARCH);
            let around = below.filter(|(_, span)| address < span.end);
            around.filter_map(|(id, _)| registry.get(Kind::Buffer, id))
        };
        let is_usable = |it: &&Known| self.list.ticket < it.stamp() && !scope.forbids(it.id);
        around().find(is_usable).or_else(|| around().next())
    }

    /// A view's image, and what it shows of it. In a volume, the layers of a 2D view are slices.
    fn view(&self, id: RawId) -> Option<(&'a Known, Subresources, Aspect)> {
        let view = self.registry.get(Kind::View, id)?;
        let Subject::View { image, subresources, aspect, .. } = view.subject else { return None };
        Some((self.registry.get(Kind::View, image)?, subresources, aspect))
    }

    fn texels(
        &self,
        id: RawId,
        subresources: Option<Subresources>,
        aspect: Option<Aspect>,
        mut area: Option<[Range<u32>; 3]>,
    ) -> Option<(&'a Known, Bits, bool)> {
        let (image, shown, _) = self.view(id)?;
        let (shape, mut of) = (image.shape()?, subresources.unwrap_or(shown));
        if let (None, Some([_, _, layers])) = (subresources, &mut area) {
            (of.first_layer, of.layers) = (of.first_layer + layers.start, layers.len() as u32);
            *layers =
                if shape.is_volume { of.first_layer..of.first_layer + of.layers } else { 0..1 };
        }
        if shape.is_volume {
            (of.first_layer, of.layers) = (0, 1);
        }
        Some((image, shape.texels(shape.planes(aspect), of, area.as_ref()), false))
    }

    /// The texels that were reached through a storage view. A block is part of one row.
    fn stored<'b>(
        &self,
        view: RawId,
        blocks: impl Iterator<Item = (u64, &'b Block)>,
    ) -> Option<(&'a Known, Bits, bool)> {
        let (image, shown, aspect) = self.view(view)?;
        let (shape, mut bits) = (image.shape()?, Bits::default());
        let (plane, mip) = (shape.planes(Some(aspect)).start, shown.first_mip);
        let [width, height, depth] = shape.mip_extent(mip);
        for (position, masks) in blocks {
            let [x, y, z] = log::coordinates(position);
            let (layer, z) = match shape.is_volume {
                true => (0, shown.first_layer + z),
                false if z < shown.layers => (shown.first_layer + z, 0),
                false => continue,
            };
            let subresource = shape.subresource(plane, mip, layer);
            if shape.format.is_compressed() {
                // Each texel of the view is a block of the image.
                let is_set = |at: &u32| masks[*at as usize / 32] >> (at % 32) & 1 == 1;
                let columns = (0..32 * masks.len() as u32).filter(is_set).map(|at| x + at);
                bits = bits.or(&shape.blocks(subresource, columns, [y, z]));
                continue;
            }
            let row = shape.position(subresource, [0, y, z]);
            let inside = (x..width).step_by(32).filter(|_| y < height && z < depth);
            for (x, &mask) in inside.zip(masks) {
                let mask = mask & !0 >> 32_u32.saturating_sub(width - x);
                bits.push_mask(row + u64::from(x), mask.into());
            }
        }
        Some((image, bits, false))
    }

    /// The subresources that were sampled, as [`log::Lod`] has them.
    fn sampled<'b>(
        &self,
        view: RawId,
        blocks: impl Iterator<Item = (u64, &'b Block)>,
    ) -> Option<Found<'a>> {
        let (image, shown, aspect) = self.view(view)?;
        let (shape, mut found) = (image.shape()?, Found::new());
        let (planes, last) = (shape.planes(Some(aspect)), shown.mips - 1);
        let mut certain = Bits::default();
        for (position, masks) in blocks {
            let [first, mip, lod] = log::coordinates(position);
            let mips = match lod {
                _ if lod == log::Lod::Fetched as u32 && mip > last => continue,
                _ if lod == log::Lod::Fetched as u32 => mip..=mip,
                _ if lod == log::Lod::Unknown as u32 || self.lods_shift => 0..=last,
                _ => (mip / 2).min(last)..=mip.div_ceil(2).min(last),
            };
            let (first_mip, mips) = (shown.first_mip + mips.start(), mips.count() as u32);
            let is_set = |bit: &u32| masks[*bit as usize / 32] >> (bit % 32) & 1 == 1;
            for layer in (0..32 * log::MASKS as u32).filter(is_set).map(|bit| first + bit) {
                let layers = self.registry.get(Kind::View, view)?.layers_in_element();
                let layer = (layer * layers).min(shown.layers.saturating_sub(layers));
                let first_layer = if shape.is_volume { 0 } else { shown.first_layer + layer };
                let of = Subresources { first_mip, mips, first_layer, layers };
                let bits = shape.texels(planes.clone(), of, None);
                match mips * layers {
                    1 => certain = certain.or(&bits),
                    _ => found.push((image, bits, true)),
                }
            }
        }
        found.push((image, certain, false));
        Some(found)
    }
}

fn whole(structure: &Known) -> (&Known, Bits, bool) {
    (structure, Bits::of(0..1), false)
}

/// The addresses of blocks whose bits stand for `unit` bytes each, counted from `start`.
fn bytes<'b>(blocks: impl Iterator<Item = (u64, &'b Block)>, start: u64, unit: u64) -> Bits {
    let mut bits = Bits::default();
    for (position, masks) in blocks {
        let at = start + position * unit;
        if *masks == [!0; log::MASKS] {
            bits.push_range(at..at + (unit << log::BLOCK_SHIFT));
            continue;
        }
        for (word, &mask) in masks.iter().enumerate().filter(|(_, mask)| **mask != 0) {
            let at = at + word as u64 * 32 * unit;
            if unit == 1 {
                bits.push_mask(at, mask.into());
            } else {
                bits.push_mask(at, fourfold(mask as u16));
                bits.push_mask(at + 64, fourfold((mask >> 16) as u16));
            }
        }
    }
    bits
}

/// Each bit four times.
fn fourfold(mask: u16) -> u64 {
    let mut wide = u64::from(mask);
    wide = (wide | wide << 24) & 0x0000_00FF_0000_00FF;
    wide = (wide | wide << 12) & 0x000F_000F_000F_000F;
    wide = (wide | wide << 6) & 0x0303_0303_0303_0303;
    ((wide | wide << 3) & 0x1111_1111_1111_1111) * 15
}
