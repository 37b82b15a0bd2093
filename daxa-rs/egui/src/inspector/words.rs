//! Names and numbers as the panels write them.

use std::fmt::Write;
use std::ops::Range;

use daxa::graph::MultiplexIndex;
use daxa::graph::outline::{Outline, Part, Resource, ResourceKind, Step};
use daxa::{ImageInfo, ViewType};

/// Laying out a text takes time for all of it, also for what is cut off.
const MOST_CHARACTERS: usize = 600;

/// A text of the user's on one line, with nothing in it that cannot be seen.
pub(super) fn plain(text: &str) -> String {
    cut(text, MOST_CHARACTERS)
}

/// The same, for a label that must not crowd out what follows it.
pub(super) fn short(text: &str) -> String {
    cut(text, 70)
}

fn cut(text: &str, most: usize) -> String {
    let mut line = String::new();
    for (number, character) in text.chars().enumerate().take(most + 1) {
        match character {
            _ if number == most => line.push('…'),
            _ if character.is_control() => line.extend(character.escape_default()),
            _ => line.push(character),
        }
    }
    line
}

/// Whether `text` has each word of a search, whatever the case.
pub(super) fn matcher(search: &str) -> impl FnMut(&str) -> bool + use<> {
    let lower = |text: &str| text.chars().flat_map(char::to_lowercase).collect::<String>();
    let words: Vec<_> = search.split_whitespace().map(lower).collect();
    let mut scratch = String::new();
    move |text| {
        if words.is_empty() {
            return true;
        }
        scratch.clear();
        match text.is_ascii() {
            true => scratch.push_str(text),
            false => scratch.extend(text.chars().flat_map(char::to_lowercase)),
        }
        scratch.make_ascii_lowercase();
        words.iter().all(|word| scratch.contains(word.as_str()))
    }
}

pub(super) fn bytes(size: u64) -> String {
    match size.max(1).ilog2() / 10 {
        0 => format!("{size} B"),
        power => {
            let unit = ["KiB", "MiB", "GiB", "TiB", "PiB", "EiB"][power as usize - 1];
            format!("{:.1} {unit}", size as f64 / (1_u64 << (10 * power)) as f64)
        }
    }
}

/// Such as `1 node` and `12,000 nodes`.
pub(super) fn count(number: usize, noun: &str) -> String {
    let digits = number.to_string();
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    format!("{} {noun}{}", groups.join(","), if number == 1 { "" } else { "s" })
}

pub(super) fn repeated(path: &str, index: MultiplexIndex) -> String {
    let mut text = plain(path.strip_prefix('/').unwrap_or(path));
    let MultiplexIndex { super_sample, sub_sample, viewport, .. } = index;
    let axes = [("super-sample", super_sample), ("sub-sample", sub_sample), ("viewport", viewport)];
    for (axis, number) in axes.into_iter().filter(|&(_, number)| number > 0) {
        _ = write!(text, ", {axis} {number}");
    }
    text
}

pub(super) fn step(outline: &Outline, number: usize) -> String {
    match &outline.steps[number] {
        Step { node: Some(node), index, .. } => repeated(node, *index),
        _ if number == 0 => "start of the frame".to_owned(),
        _ => "end of the frame".to_owned(),
    }
}

pub(super) fn resource(resource: &Resource) -> String {
    resource_as(resource, &resource.path)
}

pub(super) fn resource_as(resource: &Resource, path: &str) -> String {
    repeated(path, resource.index) + if resource.is_history { " (history)" } else { "" }
}

pub(super) fn part(outline: &Outline, part: &Part) -> String {
    let span = |noun: &str, range: &Option<Range<u32>>| match range {
        None => String::new(),
        Some(range) if range.len() == 1 => format!(", {noun} {}", range.start),
        Some(range) => format!(", {noun}s {range:?}"),
    };
    let name = resource(&outline.resources[part.resource]);
    name + &span("mip", &part.mips) + &span("layer", &part.layers)
}

pub(super) fn kind(kind: &ResourceKind) -> String {
    match kind {
        ResourceKind::Image(Some(info)) => image(info),
        ResourceKind::Image(None) => "image".to_owned(),
        ResourceKind::Buffer { size, .. } => format!("buffer of {}", bytes(*size)),
        ResourceKind::Blob => "blob".to_owned(),
        _ => "acceleration structure".to_owned(),
    }
}

pub(super) fn image(info: &ImageInfo) -> String {
    let [width, height, depth] = info.extent;
    let mut text = format!("{:?} ", info.format);
    text += &match info.view_type {
        ViewType::D1 | ViewType::D1Array => format!("{width}"),
        ViewType::D3 => format!("{width}×{height}×{depth}"),
        ViewType::Cube | ViewType::CubeArray => format!("{width}×{height} cube"),
        _ => format!("{width}×{height}"),
    };
    for (number, noun) in [(info.mips, "mips"), (info.layers, "layers"), (info.samples, "samples")]
    {
        if number > 1 {
            _ = write!(text, ", {number} {noun}");
        }
    }
    text
}
