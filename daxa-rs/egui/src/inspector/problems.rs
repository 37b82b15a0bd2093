//! The panel of checked mode's faults and hot reload's errors.

use std::collections::BTreeMap;

use daxa::{Device, Fault};
use egui::{Label, RichText, ScrollArea, Ui};

use super::pace::Pace;
use super::words;

/// One mistake can cause thousands of reports, of which the first few tell.
const MOST_SHOWN: usize = 100;

#[derive(Default)]
pub(super) struct ProblemsPanel {
    /// By the name of their pipeline.
    reloads: BTreeMap<String, Vec<Problem>>,
    faults: Vec<Problem>,
    pace: Pace,
}

#[derive(PartialEq)]
struct Problem {
    /// `file:line`, as far as it is known.
    place: String,
    kind: String,
    context: String,
    detail: String,
}

impl ProblemsPanel {
    #[cfg(feature = "shader")]
    pub(super) fn note_reloads(&mut self, reloads: &[daxa::shader::Reload]) {
        // Pipelines of one file have one name, and only some of them may fail.
        reloads.iter().for_each(|reload| _ = self.reloads.remove(&reload.name));
        for daxa::shader::Reload { name, result, .. } in reloads {
            let Err(error) = result else { continue };
            let problem = |place, kind: &str, detail: &str| Problem {
                place,
                kind: kind.to_owned(),
                context: format!("in {name}"),
                detail: detail.to_owned(),
            };
            let found = match daxa::shader::CompileError::of(error) {
                None => vec![problem(name.clone(), "failed reload", error.message())],
                Some(error) => (error.diagnostics().iter().take(MOST_SHOWN))
                    .map(|it| {
                        let file = it.file.as_ref().map(|file| file.to_string_lossy());
                        problem(
                            place(file.as_deref().unwrap_or(name), it.line),
                            "shader error",
                            &it.message,
                        )
                    })
                    .collect(),
            };
            let known = self.reloads.entry(name.clone()).or_default();
            for problem in found {
                if !known.contains(&problem) {
                    known.push(problem);
                }
            }
        }
    }

    /// Gives the number of problems.
    pub(super) fn refresh(&mut self, ui: &Ui, device: &Device) -> usize {
        if self.pace.is_due(ui, self.faults.len()) {
            self.faults = device.faults().into_iter().map(Problem::from).collect();
        }
        self.all().count()
    }

    pub(super) fn show(&mut self, ui: &mut Ui, device: &Device) {
        ui.horizontal_wrapped(|ui| {
            if !device.is_checked() {
                ui.weak("Checked mode is off. Run with DAXA_CHECKED=1 to find faults in shaders and barriers.");
            } else if self.faults.is_empty() {
                ui.weak("Checked mode has found no faults.");
            } else if ui.button("Clear faults").on_hover_text("Those that happen again come back.").clicked() {
                device.take_faults();
                self.faults.clear();
            }
        });
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            for problem in self.all().take(MOST_SHOWN) {
                ui.separator();
                ui.horizontal_wrapped(|ui| {
                    ui.colored_label(ui.visuals().error_fg_color, &problem.kind);
                    ui.label(words::plain(&problem.context));
                });
                ui.add(
                    Label::new(RichText::new(words::plain(&problem.place)).monospace().strong())
                        .wrap(),
                );
                for line in problem.detail.lines().take(MOST_SHOWN) {
                    ui.add(Label::new(words::plain(line)).wrap());
                }
            }
            let more = self.all().skip(MOST_SHOWN).count();
            if more > 0 {
                ui.separator();
                ui.weak(format!("and {more} more"));
            }
        });
    }

    fn all(&self) -> impl Iterator<Item = &Problem> {
        self.reloads.values().flatten().chain(&self.faults)
    }
}

impl From<Fault> for Problem {
    fn from(fault: Fault) -> Self {
        let mut context = match fault.command {
            Some(command) => format!("in {command}"),
            None => format!("in pipeline {:?}", fault.pipeline),
        };
        context.extend(fault.scope.map(|scope| format!(" under {scope:?}")));
        context += &format!(", {}", words::count(fault.count as usize, "time"));
        let place = place(fault.file.as_deref().unwrap_or(&fault.shader), fault.line);
        Self { place, kind: fault.kind.to_string(), context, detail: fault.detail }
    }
}

fn place(file: &str, line: Option<u32>) -> String {
    line.map_or_else(|| file.to_owned(), |line| format!("{file}:{line}"))
}
