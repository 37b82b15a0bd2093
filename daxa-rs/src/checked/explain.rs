//! Turns what shaders wrote in a list's report table into faults that name their resources.

use std::ops::Range;

use super::fault::{Fault, FaultKind};
use super::known::Known;
use super::list::ListChecks;
use super::memory::Words;
use super::registry::Registry;
use super::scope::Scope;
use super::sites::Sites;
use crate::adapter::BUFFER_ALIGNMENT;
use crate::id::{RawId, Tag};
use crate::spirv::Usage;
use crate::spirv::abi::{Code, Facts, Kind, NULL_PAGE, Traits, report};

/// How far back from a bad slot its range is looked for.
const RANGE_SEARCH: u64 = 4096;

/// An entry of the report table.
pub(super) struct Entry {
    place: u64,
    count: u64,
    subject: u64,
    details: [u64; 2],
}

/// The entries in use, in the order of their sites, and how many accesses found no entry.
pub(super) fn read(table: &Words) -> (Vec<Entry>, u64) {
    let (mut entries, mut unlisted) = (Vec::new(), 0);
    for slot in 0..=report::LAST {
        let word = |word| table.get(slot * report::WORDS + word);
        if word(report::PLACE) == 0 {
            continue;
        }
        let mut count = word(report::KEY_AND_COUNT) >> 32;
        if slot == report::LAST {
            // Its details are those of the first access only.
            (count, unlisted) = (count.min(1), count.saturating_sub(1));
        }
        let details = [word(report::DETAILS), word(report::DETAILS + 1)];
        let (place, subject) = (word(report::PLACE), word(report::SUBJECT));
        entries.push(Entry { place, count, subject, details });
    }
    entries.sort_by_key(|entry| (entry.place, entry.subject));
    (entries, unlisted)
}

/// `None` only if something has overwritten the entry.
pub(super) fn explain(
    entry: &Entry,
    list: &ListChecks,
    registry: &Registry,
    sites: &Sites,
) -> Option<Fault> {
    let (site, code) =
        (sites.get(entry.place >> report::SITE_SHIFT)?, Code::from_bits(entry.place as u8)?);
    let scope_number = (entry.place >> report::SCOPE_SHIFT) as u32 as usize;
    let scope = list.scopes.get(scope_number)?;
    let case = Case { registry, ticket: list.ticket, scope };
    let (id, [first, second]) = (RawId(entry.subject), entry.details);
    let Finding { kind, about, detail } = match site.usage {
        Usage::Id { kind, needs } => case.bad_id(code, kind, id, Facts::target_in(first), needs),
        Usage::TlasAddress => case.bad_tlas_address(code, id.0),
        Usage::Descriptor { write, bytes } => {
            case.past_descriptor(verb(write), id, second.saturating_sub(bytes)..second)
        }
        Usage::Pointer { write, align } if code == Code::Misaligned => {
            case.misaligned(verb(write), first, align)
        }
        Usage::Pointer { write, .. } => case.bad_address(write, entry.subject, first..second),
        Usage::Touch { .. } => return None,
    };
    let destroy =
        about.and_then(|known| known.destroy).filter(|_| kind == FaultKind::UseAfterDestroy);
    Some(Fault {
        kind,
        pipeline: site.pipeline.clone(),
        shader: site.shader.clone(),
        command: None,
        file: site.line.as_ref().map(|line| line.file.to_string()),
        line: site.line.as_ref().map(|line| line.number),
        count: entry.count,
        resource: about.map(|known| known.name.clone()),
        resource_id: about.map(Known::resource_id),
        destroyed_at: destroy.map(|destroy| destroy.at),
        scope: (scope_number > 0).then(|| scope.name.clone()),
        detail,
    })
}

fn verb(write: bool) -> &'static str {
    if write { "write" } else { "read" }
}

struct Finding<'a> {
    kind: FaultKind,
    about: Option<&'a Known>,
    detail: String,
}

macro_rules! finding {
    ($kind:ident, $about:expr, $($detail:tt)+) => {
        Finding { kind: FaultKind::$kind, about: Option::from($about), detail: format!($($detail)+) }
    };
}

struct Case<'a> {
    registry: &'a Registry,
    ticket: u64,
    scope: &'a Scope,
}

impl<'a> Case<'a> {
    /// `target` is the resource that the ID's record stood for.
    fn bad_id(
        &self,
        code: Code,
        kind: Kind,
        id: RawId,
        target: RawId,
        needs: Traits,
    ) -> Finding<'a> {
        let known = match code {
            // What has a bare index now came too late to be what the shader meant.
            Code::UnknownId => self.remembered(kind, id),
            Code::Destroyed => self.find(kind, id),
            _ => self.find(kind, target),
        };
        let Some(known) = known else { return self.unknown_id(kind, id) };
        let label = known.label();
        match code {
            Code::Mismatch if needs - known.traits() == Traits::FORMATLESS_READ => finding!(
                WrongViewType,
                known,
                "this device cannot load from the format of {label} through an accessor that \
                 declares none; use DAXA_DECL_IMAGE_ACCESSOR_WITH_FORMAT"
            ),
            Code::Mismatch => {
                let offers = known.traits();
                finding!(
                    WrongViewType,
                    known,
                    "the accessor is for a view that is {needs}; {label} is {offers}"
                )
            }
            Code::Forbidden => self.undeclared(self.find(kind, known.owner()).unwrap_or(known)),
            Code::ReadOnly => self.written(self.find(kind, known.owner()).unwrap_or(known)),
            Code::PastTable => finding!(
                InvalidId,
                known,
                "{label} lies past the end of the table as it was when the command was recorded; \
                 create it before the command, or start with a larger table"
            ),
            _ => destroyed(known),
        }
    }

    fn bad_tlas_address(&self, code: Code, key: u64) -> Finding<'a> {
        match self.registry.tlas_with_key(key) {
            Some(known) if code == Code::Forbidden => self.undeclared(known),
            Some(known) if known.destroy.is_some() => destroyed(known),
            _ => finding!(WildPointer, None, "the address is that of no TLAS of this device"),
        }
    }

    fn unknown_id(&self, kind: Kind, id: RawId) -> Finding<'a> {
        let (noun, bits) = (kind.noun(), id.0);
        if matches!(id.tag(), Tag::BufferRange | Tag::ViewRange) {
            let mut earlier =
                (1..=RANGE_SEARCH.min(id.index().into())).map(|back| RawId(bits - back));
            if let Some(last) = earlier.find_map(|slot| self.registry.get(kind, slot)) {
                let (past, label) = (bits - last.id.0, last.label());
                return finding!(Overrun, last, "the slot is {past} past the last one of {label}");
            }
        }
        if self.registry.is_past(kind, id) {
            return finding!(
                UseAfterDestroy,
                None,
                "the {noun} ({id:?}) was destroyed too long ago to be named"
            );
        }
        let other = Kind::of(id).filter(|&other| other != kind);
        match other.and_then(|other| self.find(other, id)) {
            Some(known) => finding!(
                InvalidId,
                known,
                "a {noun} is needed, and the ID is that of {}",
                known.label()
            ),
            None => finding!(InvalidId, None, "{bits:#x} ({id:?}) names no {noun} of this device"),
        }
    }

    fn past_descriptor(&self, verb: &str, id: RawId, bytes: Range<u64>) -> Finding<'a> {
        let known = self.find(Kind::Buffer, id);
        let known = known.and_then(|slot| self.find(Kind::Buffer, slot.target?)).or(known);
        let Some(buffer) = known.filter(|known| !known.is_slot()) else {
            return finding!(
                Overrun,
                known,
                "a {verb} of bytes {bytes:?} leaves the buffer that the slot showed"
            );
        };
        let start = buffer.span().start;
        if bytes.end > buffer.span().end - start {
            return overrun(
                verb,
                buffer,
                start.wrapping_add(bytes.start)..start.wrapping_add(bytes.end),
            );
        }
        let label = buffer.label();
        finding!(
            Overrun,
            buffer,
            "a {verb} of bytes {bytes:?} of {label} is too far in for a descriptor; use its address"
        )
    }

    fn misaligned(&self, verb: &str, at: u64, align: u64) -> Finding<'a> {
        let buffer = self.buffers_around(at, 0).find(|buffer| self.may_use(buffer));
        let place = match buffer {
            Some(buffer) => format!("byte {} of {}", at - buffer.span().start, buffer.label()),
            None => format!("{at:#x}"),
        };
        finding!(Misaligned, buffer, "a {verb} at {place} has to be aligned to {align} bytes")
    }

    /// `origin` is the pointer that the shader started from, and so tells which buffer it meant.
    fn bad_address(&self, write: bool, origin: u64, span: Range<u64>) -> Finding<'a> {
        let (verb, at) = (verb(write), span.start);
        if origin < NULL_PAGE {
            return finding!(NullPointer, None, "a {verb} at {at:#x} started from a null pointer");
        }
        let around: Vec<_> = self.buffers_around(origin, 0).collect();
        // Of several that share their memory, the one that starts nearest is the likeliest.
        let holds_all = |buffer: &&&Known| {
            buffer.span().start <= at && at < span.end && span.end <= buffer.span().end
        };
        let mut read_only = around.iter().filter(|it| self.scope.is_read_only(it.id));
        if write && let Some(buffer) = read_only.find(holds_all) {
            return self.written(buffer);
        }
        let whole = around.iter().find(holds_all);
        let permitted = around.iter().find(|buffer| self.may_use(buffer));
        let gone =
            || self.registry.remembered(Kind::Buffer, false).find(|it| it.span().contains(&origin));
        match whole.or(permitted).or(around.first()).copied().or_else(gone) {
            Some(buffer) if buffer.stamp() <= self.ticket => destroyed(buffer),
            Some(buffer) if self.scope.forbids(buffer.id) => {
                let mut finding = self.undeclared(buffer);
                if let Some(alias) = permitted {
                    finding.detail +=
                        &format!(", or it overran {}, which shares that memory", alias.label());
                }
                finding
            }
            Some(buffer) => overrun(verb, buffer, span),
            None => match self.buffers_around(origin, BUFFER_ALIGNMENT).next() {
                Some(buffer) if buffer.stamp() <= self.ticket => destroyed(buffer),
                Some(buffer) => overrun(verb, buffer, span),
                None => finding!(
                    WildPointer,
                    None,
                    "a {verb} at {at:#x} started from {origin:#x}, which is in no buffer"
                ),
            },
        }
    }

    fn undeclared(&self, known: &'a Known) -> Finding<'a> {
        finding!(Undeclared, known, "{:?} did not declare {}", self.scope.name, known.label())
    }

    fn written(&self, known: &'a Known) -> Finding<'a> {
        let (scope, label) = (&self.scope.name, known.label());
        finding!(Undeclared, known, "{scope:?} writes {label}, which it declared only as read")
    }

    fn may_use(&self, buffer: &Known) -> bool {
        self.ticket < buffer.stamp() && !self.scope.forbids(buffer.id)
    }

    /// The buffers that would hold the address if they were `slack` bytes longer.
    fn buffers_around(
        &self,
        address: u64,
        slack: u64,
    ) -> impl Iterator<Item = &'a Known> + use<'a> {
        let registry = self.registry;
        let around =
            registry.buffers_below(address).filter(move |(_, span)| address < span.end + slack);
        around.filter_map(move |(id, _)| registry.get(Kind::Buffer, id))
    }

    fn find(&self, kind: Kind, id: RawId) -> Option<&'a Known> {
        self.registry.get(kind, id).or_else(|| self.remembered(kind, id))
    }

    fn remembered(&self, kind: Kind, id: RawId) -> Option<&'a Known> {
        let all = [false, true].into_iter().flat_map(|slots| self.registry.remembered(kind, slots));
        all.filter(|known| known.id == id || u64::from(known.id.index()) == id.0)
            .min_by_key(|known| u64::MAX - known.stamp())
    }
}

fn destroyed(known: &Known) -> Finding<'_> {
    let (label, verb) =
        (known.label(), if known.is_slot() { "freed or moved" } else { "destroyed" });
    let at = known.destroy.map(|it| format!(" at {}:{}", it.at.file(), it.at.line()));
    finding!(UseAfterDestroy, known, "{label} was {verb}{}", at.unwrap_or_default())
}

fn overrun<'a>(verb: &str, buffer: &'a Known, addresses: Range<u64>) -> Finding<'a> {
    let Range { start, end } = buffer.span();
    let [from, to] =
        [addresses.start, addresses.end].map(|it| it.wrapping_sub(start).cast_signed());
    let (label, size) = (buffer.label(), end - start);
    finding!(
        Overrun,
        buffer,
        "a {verb} of bytes {from}..{to} does not fit in {label} ({size} bytes)"
    )
}
