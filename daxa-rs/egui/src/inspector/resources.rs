//! The panel of live resources.

use daxa::{Device, LiveSlot, ResourceId};
use egui::{ComboBox, TextEdit, Ui};

use super::pace::Pace;
use super::table::{Column, table};
use super::words;

const KINDS: [&str; 7] = ["buffer", "image", "view", "sampler", "TLAS", "BLAS", "slot range"];

#[derive(Default)]
pub(super) struct ResourcesPanel {
    search: String,
    kind: Option<&'static str>,
    largest_first: bool,
    all: Vec<LiveSlot>,
    /// The places in `all` of those that are listed, and their bytes.
    listed: (Vec<usize>, u64),
    pace: Pace,
}

impl ResourcesPanel {
    pub(super) fn release(&mut self) {
        (self.all, self.listed, self.pace) = Default::default();
    }

    pub(super) fn show(&mut self, ui: &mut Ui, device: &Device) {
        let mut is_changed = self.pace.is_due(ui, self.all.len());
        if is_changed {
            self.all = device.live_slots();
        }
        ui.horizontal_wrapped(|ui| {
            let search = TextEdit::singleline(&mut self.search).hint_text("Search by name");
            is_changed |= ui.add(search.desired_width(200.0)).changed();
            let name = |kind: Option<&'static str>| kind.unwrap_or("all kinds");
            ComboBox::from_id_salt("kind").selected_text(name(self.kind)).show_ui(ui, |ui| {
                for kind in [None].into_iter().chain(KINDS.map(Some)) {
                    is_changed |= ui.selectable_value(&mut self.kind, kind, name(kind)).changed();
                }
            });
            is_changed |= ui.checkbox(&mut self.largest_first, "Largest first").changed();
            if is_changed {
                self.filter();
            }
            let ((listed, size), all) = (&self.listed, self.all.len());
            let of = if listed.len() < all { format!(" of {all}") } else { String::new() };
            ui.weak(format!(
                "{}{of}, {}",
                words::count(listed.len(), "resource"),
                words::bytes(*size)
            ));
        });

        let columns = [
            Column::left("Kind", 70.0),
            Column::left("Name", 100.0).growing(1.0),
            Column::left("Details", 60.0).growing(1.0),
            Column::right("Index", 60.0),
            Column::right("Gen.", 46.0),
            Column::right("Size", 84.0),
        ];
        table(ui, &columns, self.listed.0.len(), |row| {
            let slot = &self.all[self.listed.0[row.number]];
            row.weak(0, kind_of(slot));
            match slot.name.is_empty() {
                true => row.weak(1, "unnamed"),
                false => {
                    row.colored(1, words::plain(&slot.name), row.ui.visuals().strong_text_color())
                }
            }
            row.text(2, details(device, slot).unwrap_or_else(|_| "destroyed".to_owned()));
            row.text(3, slot.id.index().to_string());
            row.text(4, slot.id.generation().to_string());
            if slot.size > 0 {
                row.text(5, words::bytes(slot.size));
            }
        });
    }

    fn filter(&mut self) {
        let (all, mut matches) = (&self.all, words::matcher(&self.search));
        let is_listed = |&at: &usize| {
            self.kind.is_none_or(|kind| kind == kind_of(&all[at])) && matches(&all[at].name)
        };
        let mut listed: Vec<_> = (0..all.len()).filter(is_listed).collect();
        if self.largest_first {
            listed.sort_by_key(|&at| std::cmp::Reverse(all[at].size));
        }
        let size = listed.iter().map(|&at| all[at].size).sum();
        self.listed = (listed, size);
    }
}

fn kind_of(slot: &LiveSlot) -> &'static str {
    let [buffer, image, view, sampler, tlas, blas, range] = KINDS;
    match slot.id {
        _ if slot.range_len.is_some() => range,
        ResourceId::Buffer(_) => buffer,
        ResourceId::Image(_) => image,
        ResourceId::ImageView(_) => view,
        ResourceId::Sampler(_) => sampler,
        ResourceId::Tlas(_) => tlas,
        ResourceId::Blas(_) => blas,
        _ => "other",
    }
}

fn details(device: &Device, slot: &LiveSlot) -> daxa::Result<String> {
    if let Some(len) = slot.range_len {
        return Ok(words::count(len as usize, "slot"));
    }
    Ok(match slot.id {
        ResourceId::Buffer(id) => {
            let info = device.buffer_info(id)?;
            format!("{}, {:?} memory", words::count(info.size as usize, "byte"), info.memory)
        }
        ResourceId::Image(id) => words::image(&device.image_info(id)?),
        ResourceId::ImageView(id) => match device.image_view_info(id) {
            Ok(view) => {
                let (image, slice) = (device.image_info(view.slice.image)?, view.slice);
                let (mip, layer) = (slice.first_mip, slice.first_layer);
                format!("from mip {mip}, layer {layer} of {}", words::plain(&image.name))
            }
            Err(_) => "stale".to_owned(),
        },
        ResourceId::Sampler(id) => {
            let info = device.sampler_info(id)?;
            let compares = info.compare.map(|op| format!(", {op:?}")).unwrap_or_default();
            format!("{:?}, {:?}{compares}", info.mag_filter, info.address_modes[0])
        }
        _ => String::new(),
    })
}
