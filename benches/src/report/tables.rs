//! The Markdown tables. A row appears only if its measurements were made.

use super::{duration, times};
use crate::catalogue::{HEADLINES, SCALED};
use crate::contender::Contender::{self, Control, Daxa, Raw, Vulkano, Wgpu};
use crate::results::{Figure, Ratio, Results};

pub fn all(results: &Results) -> String {
    let costs = HEADLINES.iter().filter_map(|headline| cost_row(results, headline.name));
    let growth = (SCALED.into_iter().map(|name| (name, "1,000")))
        .chain([("fill_buffers", "10,000"), ("fill_images", "10,000")])
        .filter_map(|(name, size)| growth_row(results, name, size));
    let others = [
        time_row(results, "record_1_thread", "Record a dispatch on one thread"),
        time_row(results, "record_2_threads", "The same on two threads at once"),
        time_row(results, "startup", "Instance and device"),
        memory_row(results, "startup", "Memory that they add"),
        time_row(results, "startup_pipeline", "Up to a first bindless pipeline"),
        memory_row(results, "startup_pipeline", "Memory that this adds"),
        time_row(results, "shader", "Shader: accessors against fixed bindings"),
        time_row(results, "growth", "Create 100,000 buffers, growth included: each"),
        time_row(results, "graph_compile", "Compile a node, against vulkano"),
    ];
    let libraries = "Workload | raw Vulkan | daxa-rs | wgpu | vulkano | raw Vulkan again";
    [
        table("Cost of one operation", libraries, costs),
        table("At ten times the size", "Workload | Size | daxa-rs | At ten times the size", growth),
        table(
            "Further measurements",
            "Measurement | Baseline | daxa-rs | Ratio",
            others.into_iter().flatten(),
        ),
    ]
    .into_iter()
    .flatten()
    .collect::<Vec<_>>()
    .join("\n")
}

pub fn table(title: &str, header: &str, rows: impl Iterator<Item = Vec<String>>) -> Option<String> {
    let body: String = rows.map(|cells| format!("| {} |\n", cells.join(" | "))).collect();
    let rule = "| --- ".repeat(header.split('|').count());
    (!body.is_empty()).then(|| format!("### {title}\n\n| {header} |\n{rule}|\n{body}"))
}

/// The median, and its interval.
fn ratio(Ratio { median, interval: [low, high], .. }: Ratio) -> String {
    let [low, high] = [low, high].map(|end| times(end).replace('x', ""));
    format!("**{}** ({low} to {high})", times(median))
}

fn cost_row(results: &Results, name: &str) -> Option<Vec<String>> {
    let cell = |contender: Contender| {
        results.get(name, contender).map(|figure| match figure.ratio {
            Some(it) if contender == Daxa => ratio(it),
            Some(it) => times(it.median),
            None => duration(figure.ns),
        })
    };
    let cells = [Raw, Daxa, Wgpu, Vulkano, Control].map(cell);
    cells.iter().flatten().next()?;
    Some([format!("`{name}`")].into_iter().chain(cells.map(Option::unwrap_or_default)).collect())
}

fn growth_row(results: &Results, name: &str, size: &str) -> Option<Vec<String>> {
    let cell = |name: &str| {
        let figure = results.get(name, Daxa)?;
        let against = figure.ratio.map(|it| format!(", {}", ratio(it))).unwrap_or_default();
        Some(duration(figure.ns) + &against)
    };
    Some(vec![format!("`{name}`"), size.to_owned(), cell(name)?, cell(&format!("{name}_x10"))?])
}

fn time_row(results: &Results, name: &str, title: &str) -> Option<Vec<String>> {
    let Figure { ns, ratio: Some(it), .. } = results.get(name, Daxa)? else { return None };
    Some(vec![title.to_owned(), duration(ns / it.median), duration(ns), ratio(it)])
}

fn memory_row(results: &Results, name: &str, title: &str) -> Option<Vec<String>> {
    let (raw, ours) = (results.get(name, Raw)?.mib?, results.get(name, Daxa)?.mib?);
    Some(vec![
        title.to_owned(),
        format!("{raw:.0} MiB"),
        format!("{ours:.0} MiB"),
        format!("**{:+.0} MiB**", ours - raw),
    ])
}
