//! The headline results as an SVG bar chart: a panel for each workload, a bar for each library.

use super::{duration, times};
use crate::catalogue::{HEADLINES, Headline};
use crate::contender::Contender;
use crate::results::Results;

const MARGIN: f64 = 20.0;
const HEADER: f64 = 72.0;
const PANEL_WIDTH: f64 = 420.0;
const PANEL_HEIGHT: f64 = 112.0;
const ROW: f64 = 19.0;
const LABEL_WIDTH: f64 = 84.0;
const LONGEST_BAR: f64 = 200.0;

pub fn svg(results: &Results, machine: &str) -> String {
    let panels: Vec<_> = HEADLINES.iter().filter_map(|headline| panel(results, headline)).collect();
    let width = 2.0 * (MARGIN + PANEL_WIDTH);
    let height = HEADER + panels.len().div_ceil(2) as f64 * PANEL_HEIGHT;
    let machine = machine.replace('&', "&amp;").replace('<', "&lt;");
    let mut svg = format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="Helvetica, Arial, sans-serif" font-size="12" fill="#24292f">
<rect width="{width}" height="{height}" rx="6" fill="#ffffff"/>
<text x="{MARGIN}" y="30" font-size="17" font-weight="bold">CPU time per operation (shorter is better)</text>
<text x="{MARGIN}" y="50" fill="#57606a">{machine}</text>
"##
    );
    for (index, panel) in panels.iter().enumerate() {
        let x = MARGIN + (index % 2) as f64 * PANEL_WIDTH;
        let y = HEADER + (index / 2) as f64 * PANEL_HEIGHT;
        svg += &format!("<g transform=\"translate({x} {y})\">\n{panel}</g>\n");
    }
    svg + "</svg>\n"
}

fn panel(results: &Results, &Headline { name, title, .. }: &Headline) -> Option<String> {
    let order = [Contender::Raw, Contender::Daxa, Contender::Vulkano, Contender::Wgpu];
    let bars: Vec<_> = (order.into_iter())
        .filter_map(|contender| Some((contender, results.get(name, contender)?)))
        .collect();
    let longest = bars.iter().map(|(_, figure)| figure.ns).reduce(f64::max)?;
    let mut svg = format!("<text y=\"10\" font-size=\"13\" font-weight=\"bold\">{title}</text>\n");
    for (row, &(contender, figure)) in bars.iter().enumerate() {
        let (colour, weight) = match contender {
            Contender::Daxa => ("#d9480f", "bold"),
            Contender::Raw => ("#495057", "normal"),
            _ => ("#adb5bd", "normal"),
        };
        let ratio = figure.ratio.map(|it| format!(" ({})", times(it.median))).unwrap_or_default();
        let (top, length) = (18.0 + row as f64 * ROW, LONGEST_BAR * figure.ns / longest);
        let (baseline, end) = (top + 11.0, LABEL_WIDTH + length + 6.0);
        let (label, time) = (contender.title(), duration(figure.ns));
        svg += &format!(
            r#"<text y="{baseline}" font-weight="{weight}">{label}</text>
<rect x="{LABEL_WIDTH}" y="{top}" width="{length:.1}" height="14" fill="{colour}"/>
<text x="{end:.1}" y="{baseline}" font-weight="{weight}">{time}{ratio}</text>
"#
        );
    }
    Some(svg)
}
