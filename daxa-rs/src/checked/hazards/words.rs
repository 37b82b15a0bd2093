//! Puts hazards and wrong layouts into words.

use super::barrier::Action;
use super::bits::Bits;
use super::journal::{Call, ImageBarrier};
use super::resolve::Touch;
use crate::checked::fault::{Fault, FaultKind};
use crate::checked::known::{Known, Subject};
use crate::types::{AccessSet, Queue};

/// What would put two accesses in order.
pub(super) enum Mend<'a> {
    Barrier,
    /// They are draws of one render pass.
    Split,
    /// The later one is this barrier, which has to wait for more.
    Before(&'a ImageBarrier),
    /// They are on these two queues.
    Wait([Queue; 2]),
}

pub(super) fn hazard(earlier: &Touch, later: &Touch, bits: &Bits, mend: Mend<'_>) -> Fault {
    let kind = match (earlier.action.is_write(), later.action.is_write()) {
        (true, true) => FaultKind::WriteAfterWrite,
        (true, false) => FaultKind::ReadAfterWrite,
        (false, _) => FaultKind::WriteAfterRead,
    };
    let mend = match (mend, earlier.action.access(), later.action.access()) {
        (Mend::Wait([first, second]), ..) => format!(
            "that is on the {first:?} queue, so the submit on {second:?} has to wait for it, with \
             `after` or a semaphore"
        ),
        (Mend::Before(barrier), Some(before), _) => {
            format!("its `before` has to be {:?}", barrier.before | before)
        }
        (Mend::Split, Some(before), Some(after)) => {
            format!("draw in two passes, with barrier({before:?}, {after:?}) between them")
        }
        (_, Some(before), Some(after)) => {
            format!("put barrier({before:?}, {after:?}) between them")
        }
        (_, None, Some(after)) => format!("add {after:?} to that barrier's `after`"),
        (.., None) => "its `before` has to name that barrier's `after`".into(),
    };
    let past = match earlier.action {
        Action::Transition => "made ready",
        action if action.is_write() => "wrote",
        _ => "read",
    };
    let what = match later.is_of_memory {
        true => format!("the memory of {}", later.resource.label()),
        false => part(&later.resource, bits),
    };
    let who = author(earlier);
    let alias = match earlier.resource.id == later.resource.id {
        true => String::new(),
        false => format!(" as {}", earlier.resource.label()),
    };
    fault(kind, later, format!("it {} {what}, which {who} {past}{alias}; {mend}", verb(later)))
}

pub(super) fn never_written(touch: &Touch, bits: &Bits) -> Fault {
    let detail = format!("it reads {}, which nothing has written", part(&touch.resource, bits));
    fault(FaultKind::NeverWritten, touch, detail)
}

pub(super) fn wrong_layout(
    touch: &Touch,
    subresource: u64,
    (state, before): (String, AccessSet),
) -> Fault {
    let (what, needed) = (layer(&touch.resource, subresource), touch.action.access());
    let needed = needed.unwrap_or_default();
    let mend = format!("put image_barrier(.., {before:?}, {needed:?}) before it");
    fault(FaultKind::WrongLayout, touch, format!("it {} {what}, {state}; {mend}", verb(touch)))
}

pub(super) fn wrong_before(
    touch: &Touch,
    subresource: u64,
    before: AccessSet,
    (state, right): (String, AccessSet),
) -> Fault {
    let what = layer(&touch.resource, subresource);
    let detail = format!("its `before` is {before:?} for {what}, {state}; it has to be {right:?}");
    fault(FaultKind::WrongLayout, touch, detail)
}

pub(super) fn made_ready(call: &Call, after: AccessSet) -> String {
    format!("which {} made ready for {after:?}", called(call))
}

fn fault(kind: FaultKind, touch: &Touch, detail: String) -> Fault {
    let Touch { resource, call, site, .. } = touch;
    let place = match site {
        Some(site) => site.line.as_ref().map(|line| (line.file.to_string(), line.number)),
        None => Some((call.at.file().into(), call.at.line())),
    };
    let (file, line) = place.unzip();
    Fault {
        kind,
        pipeline: site.as_ref().map(|site| site.pipeline.clone()).unwrap_or_default(),
        shader: site.as_ref().map(|site| site.shader.clone()).unwrap_or_default(),
        command: site.is_none().then_some(call.name),
        file,
        line,
        count: 1,
        resource: Some(resource.name.clone()),
        resource_id: Some(resource.resource_id()),
        destroyed_at: None,
        scope: call.scope.as_ref().map(|(name, _)| name.clone()),
        detail,
    }
}

fn verb(touch: &Touch) -> &'static str {
    match touch.action {
        Action::Transition if !touch.is_of_memory => "changes the layout of",
        action if action.is_write() => "writes",
        _ => "reads",
    }
}

fn called(Call { name, at, scope, .. }: &Call) -> String {
    let scope = scope.as_ref().map(|(name, _)| format!(" under {name:?}"));
    format!("{name} at {}:{}{}", at.file(), at.line(), scope.unwrap_or_default())
}

fn author(touch: &Touch) -> String {
    let Some(site) = &touch.site else { return called(&touch.call) };
    let place = match &site.line {
        Some(line) => format!("{}:{}", line.file, line.number),
        None => site.shader.label("shader").to_string(),
    };
    format!("{place} in {} ({})", site.pipeline.label("pipeline"), called(&touch.call))
}

fn layer(image: &Known, subresource: u64) -> String {
    let [plane, mip, layer] = image.shape().map_or([0; 3], |shape| shape.parts(subresource));
    let plane = if plane == 1 { "the stencil of " } else { "" };
    format!("{plane}mip {mip}, layer {layer} of {}", image.label())
}

/// The bounds of the bytes, or the first of the texels.
fn part(resource: &Known, bits: &Bits) -> String {
    let (bounds, label) = (bits.bounds(), resource.label());
    if let Some(shape) = resource.shape() {
        let (subresource, [x, y, z]) = shape.locate(bounds.start);
        let z = if shape.is_volume { format!(", {z}") } else { String::new() };
        return format!("texels from ({x}, {y}{z}) in {}", layer(resource, subresource));
    }
    let (Subject::Buffer { .. }, (_, first)) = (resource.subject, resource.space()) else {
        return label.to_string();
    };
    let some = if *bits == Bits::of(bounds.clone()) { "" } else { "some of " };
    format!("{some}bytes {}..{} of {label}", bounds.start - first, bounds.end - first)
}
