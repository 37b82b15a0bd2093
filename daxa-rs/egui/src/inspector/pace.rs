//! Spaces out the queries that are too dear for every frame, or that change too fast to be read.

use egui::Ui;

/// The seconds between two queries, and how many more each item of the last answer adds.
const INTERVAL: f64 = 0.25;
const PER_ITEM: f64 = 2e-5;

/// When a query was last made, by egui's clock.
#[derive(Default)]
pub(super) struct Pace(Option<f64>);

impl Pace {
    /// Says whether to ask now. `items` is the size of the last answer.
    pub(super) fn is_due(&mut self, ui: &Ui, items: usize) -> bool {
        let (now, interval) = (ui.input(|it| it.time), INTERVAL + PER_ITEM * items as f64);
        let is_due = self.0.is_none_or(|last| !(last..last + interval).contains(&now));
        if is_due {
            self.0 = Some(now);
        }
        is_due
    }
}
