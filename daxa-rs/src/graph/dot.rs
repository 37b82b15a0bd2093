//! A plan as text for Graphviz.

use std::collections::HashSet;
use std::fmt::{self, Write};
use std::time::Duration;

use super::accesses;
use super::compile::{Barrier, Form, Life, NONE, Physical, Plan, QUEUES};
use super::declare::Description;

const QUEUE_COLORS: [&str; 3] = ["lightblue", "palegreen", "khaki"];

/// Graphviz refuses long strings, and could not show them well anyway.
const LONGEST_LINE: usize = 160;
const MOST_LINES: usize = 16;

pub(super) struct Dot<'a> {
    pub(super) description: &'a Description,
    pub(super) plan: &'a Plan,
    /// For each step, or empty.
    pub(super) times: &'a [Option<Duration>],
}

/// Lines in quotes, with nothing in them that Graphviz would act on.
struct Label(Vec<String>);

impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_char('"')?;
        for line in self.0.iter().take(MOST_LINES) {
            for (position, character) in line.chars().enumerate().take(LONGEST_LINE + 1) {
                match character {
                    _ if position == LONGEST_LINE => f.write_char('…')?,
                    '"' | '\\' => write!(f, "\\{character}")?,
                    '&' => f.write_str("&amp;")?,
                    _ if character.is_control() => f.write_char(char::REPLACEMENT_CHARACTER)?,
                    _ => f.write_char(character)?,
                }
            }
            f.write_str("\\n")?;
        }
        if self.0.len() > MOST_LINES {
            write!(f, "and {} more", self.0.len() - MOST_LINES)?;
        }
        f.write_char('"')
    }
}

impl fmt::Display for Dot<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "digraph frame {{")?;
        writeln!(f, "  node [fontname=Helvetica, fontsize=10, shape=box, style=filled];")?;
        writeln!(f, "  edge [fontname=Helvetica, fontsize=8];")?;
        self.steps(f)?;
        self.resources(f)?;
        let running: HashSet<_> = self.plan.steps.iter().filter_map(|step| step.node).collect();
        let pruned = self.description.nodes.iter().filter(|(key, _)| !running.contains(key));
        for (number, (_, node)) in pruned.enumerate() {
            let label = Label(vec![self.description.names.path(node.name).into(), "pruned".into()]);
            writeln!(f, "  p{number} [label={label}, style=dashed, color=gray];")?;
        }
        writeln!(f, "}}")
    }
}

impl Dot<'_> {
    /// A chain of steps and barriers for each queue, and the waits between the chains.
    fn steps(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let plan = self.plan;
        let mut latest = [None; 3];
        for (number, step) in plan.steps.iter().enumerate() {
            let queue = usize::from(step.queue);
            let (label, color) = (self.step_label(number), QUEUE_COLORS[queue]);
            writeln!(f, "  s{number} [label={label}, fillcolor={color}, group=q{queue}];")?;
            let mut entry = format!("s{number}");
            if let Some(barrier) = plan.barriers.get(step.barrier as usize) {
                let label = self.barrier_label(barrier);
                let look = "shape=note, fillcolor=mistyrose, fontsize=8";
                writeln!(f, "  b{number} [label={label}, {look}, group=q{queue}];")?;
                writeln!(f, "  b{number} -> s{number} [penwidth=2, weight=10];")?;
                entry = format!("b{number}");
            }
            let previous = latest[queue].replace(number);
            if let Some(previous) = previous {
                let label = if step.joins_pass { "same render pass" } else { "" };
                writeln!(
                    f,
                    "  s{previous} -> {entry} [label=\"{label}\", penwidth=2, weight=10];"
                )?;
            }
            if previous.is_none_or(|previous| plan.steps[previous].submission != step.submission) {
                let waits = plan.submissions[step.submission as usize].waits;
                for wait in waits.into_iter().filter(|&wait| wait != NONE) {
                    let from = plan.submissions[wait as usize].last_step;
                    writeln!(f, "  s{from} -> {entry} [label=wait, style=dashed, color=red];")?;
                }
            }
        }
        Ok(())
    }

    fn step_label(&self, number: usize) -> Label {
        let step = &self.plan.steps[number];
        let Some(key) = step.node else {
            return Label(vec![format!("{number}: {}", if number == 0 { "start" } else { "end" })]);
        };
        let name = self.description.names.path(self.description.nodes[key].name);
        let mut lines = vec![format!("{number}: {name}{}", step.index.suffix())];
        if step.queue != 0 {
            lines.push(format!("{:?} queue", QUEUES[usize::from(step.queue)]));
        }
        if let Some(Some(time)) = self.times.get(number) {
            lines.push(format!("{:.3} ms", time.as_secs_f64() * 1e3));
        }
        Label(lines)
    }

    fn barrier_label(&self, barrier: &Barrier) -> Label {
        let mut lines = vec!["barrier".to_owned()];
        if !barrier.before.is_empty() {
            lines.push(format!("memory: {:?} → {:?}", barrier.before, barrier.after));
        }
        for one in self.plan.transitions_of(barrier) {
            let physical = &self.plan.physicals[one.physical as usize];
            let part = match one.range == physical.whole() {
                true => String::new(),
                false => format!(" ({})", one.range),
            };
            lines.push(format!("{}{part}: {:?} → {:?}", physical.label(), one.before, one.after));
        }
        Label(lines)
    }

    fn resources(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (number, physical) in self.plan.physicals.iter().enumerate() {
            let label = resource_label(physical);
            writeln!(f, "  r{number} [label={label}, style=rounded];")?;
        }
        for (number, step) in self.plan.steps.iter().enumerate() {
            for used in self.plan.uses[step.use_range()].iter().filter(|used| used.physical != NONE)
            {
                let physical = &self.plan.physicals[used.physical as usize];
                let creates = matches!(physical.life, Life::Transient | Life::Current { .. })
                    && physical.lifetime().is_some_and(|(first, _)| first as usize == number);
                let text = (!used.access.is_empty()).then(|| format!("{:?}", used.access));
                let look = format!("label={}, color=gray50", Label(text.into_iter().collect()));
                // Edges follow the order of the steps, and arrows show which way the data goes.
                match (creates, accesses::writes(used.access)) {
                    (true, _) => writeln!(f, "  s{number} -> r{} [{look}];", used.physical)?,
                    (_, true) => {
                        writeln!(f, "  r{} -> s{number} [{look}, dir=both];", used.physical)?
                    }
                    (_, false) => writeln!(f, "  r{} -> s{number} [{look}];", used.physical)?,
                }
            }
        }
        Ok(())
    }
}

fn resource_label(physical: &Physical) -> Label {
    let mut lines = vec![physical.label().to_string()];
    lines.push(match &physical.form {
        Form::Image(info) => {
            let [width, height, depth] = info.extent;
            let (format, mips, layers) = (info.format, info.mips, info.layers);
            format!("{format:?} {width}×{height}×{depth}, mips: {mips}, layers: {layers}")
        }
        Form::Buffer(size) => format!("buffer of {size} bytes"),
        Form::Blob(_) => "blob".to_owned(),
        Form::ImportedImage => "imported image".to_owned(),
        Form::ImportedBuffer => "imported buffer".to_owned(),
        Form::ImportedStructure => "acceleration structure".to_owned(),
    });
    match physical.life {
        Life::Current { .. } => lines.push("kept as history".to_owned()),
        Life::Previous { .. } => lines.push("history".to_owned()),
        _ => {}
    }
    lines.extend(
        physical.lifetime().map(|(first, last)| format!("alive in steps {first} to {last}")),
    );
    lines.extend(physical.place.map(|place| {
        format!("heap {}, bytes {}..{}", place.heap, place.offset, place.offset + place.size)
    }));
    Label(lines)
}
