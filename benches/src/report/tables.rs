//! The Markdown tables. A row appears only if its measurements were made.

use super::{thousands, times};
use crate::catalogue::{HEADLINES, Headline};
use crate::contender::Contender::{self, Daxa, Raw, Vulkano, Wgpu};
use crate::rounds::{Figure, Results};

pub fn all(results: &Results) -> String {
    let costs = HEADLINES.iter().filter_map(|headline| cost_row(results, headline));
    let growth = (HEADLINES.iter().map(|headline| (headline.name, headline.baseline, "1,000")))
        .chain([("fill_buffers", Raw, "10,000"), ("fill_images", Raw, "10,000")])
        .filter_map(|(name, baseline, size)| growth_row(results, name, baseline, size));
    let others = [
        threads_row(results),
        time_row(results, Raw, "startup", "Instance and device"),
        memory_row(results, "startup", "Memory that they add"),
        time_row(results, Raw, "startup_pipeline", "Up to a first bindless pipeline"),
        memory_row(results, "startup_pipeline", "Memory that this adds"),
        time_row(results, Raw, "shader", "Shader: accessors against fixed bindings"),
        time_row(results, Raw, "growth", "Create 100,000 buffers, growth included: each"),
        time_row(results, Vulkano, "graph_build", "Declare and compile a node, against vulkano"),
    ];
    [
        table("Cost of one operation", "Workload | raw Vulkan | daxa-rs | wgpu | vulkano", costs),
        table(
            "At ten times the size",
            "Workload | Size | daxa-rs | At ten times | Change | Baseline's change",
            growth,
        ),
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

fn table(title: &str, header: &str, rows: impl Iterator<Item = Vec<String>>) -> Option<String> {
    let body: String = rows.map(|cells| format!("| {} |\n", cells.join(" | "))).collect();
    let rule = "| --- ".repeat(header.split('|').count());
    (!body.is_empty()).then(|| format!("### {title}\n\n| {header} |\n{rule}|\n{body}"))
}

fn duration(figure: Figure) -> String {
    let value = match figure.median {
        ns if ns < 1e6 => format!("{} ns", thousands(ns)),
        ns => format!("{:.1} ms", ns / 1e6),
    };
    format!("{value} ±{:.0}%", figure.spread * 100.0)
}

fn cost_row(results: &Results, &Headline { name, baseline, .. }: &Headline) -> Option<Vec<String>> {
    Contender::ALL.iter().find_map(|&contender| results.get(name, contender))?;
    let cell = |contender| {
        let Some(figure) = results.get(name, contender) else { return String::new() };
        match results.ratio(name, contender, baseline).filter(|_| contender != baseline) {
            Some(ratio) => format!("**{}** ({})", times(ratio), duration(figure)),
            None => duration(figure),
        }
    };
    Some(vec![format!("`{name}`"), cell(Raw), cell(Daxa), cell(Wgpu), cell(Vulkano)])
}

fn growth_row(
    results: &Results,
    name: &str,
    baseline: Contender,
    size: &str,
) -> Option<Vec<String>> {
    let pair = |who| results.get(name, who).zip(results.get(&format!("{name}_x10"), who));
    let change = |(small, large): (Figure, Figure)| large.median / small.median;
    let ours = pair(Daxa)?;
    Some(vec![
        format!("`{name}`"),
        size.to_owned(),
        duration(ours.0),
        duration(ours.1),
        format!("**{}**", times(change(ours))),
        pair(baseline).map(change).map(times).unwrap_or_default(),
    ])
}

fn threads_row(results: &Results) -> Option<Vec<String>> {
    let speed_up = |who| {
        let (one, two) =
            results.get("record_1_thread", who).zip(results.get("record_2_threads", who))?;
        Some(one.median / two.median)
    };
    let (raw, ours) = speed_up(Raw).zip(speed_up(Daxa))?;
    Some(vec![
        "Speed-up of recording on two threads".to_owned(),
        times(raw),
        times(ours),
        format!("**{}**", times(ours / raw)),
    ])
}

fn time_row(
    results: &Results,
    baseline: Contender,
    name: &str,
    title: &str,
) -> Option<Vec<String>> {
    let (theirs, ours) = results.get(name, baseline).zip(results.get(name, Daxa))?;
    let ratio = ours.median / theirs.median;
    Some(vec![title.to_owned(), duration(theirs), duration(ours), format!("**{}**", times(ratio))])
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
