//! Shows a captured buffer as a table. Only the rows near those on the screen are captured.

use std::any::TypeId;
use std::cell::Cell;
use std::collections::VecDeque;
use std::ops::Range;

use daxa::half::f16;
use daxa::{Readback, Result, ScalarType, StructLayout, Vec2, Vec3, Vec4};
use egui::{ComboBox, DragValue, TextStyle, Ui};

use crate::inspector::table::{Column, table};
use crate::inspector::words;

/// A table scrolls through this many rows, since egui's coordinates are too coarse for more.
const PAGE_ROWS: u64 = 50_000;
/// So many rows before and after those on the screen are captured too, within so many bytes.
const SPARE_ROWS: u64 = 128;
const SPARE_BYTES: u64 = 256 << 10;
/// Captures are dropped while this many are on their way.
const MOST_PENDING: usize = 16;

#[derive(Default)]
pub(super) struct BufferView {
    /// The one that the user chose, or else the one that follows from `declared`.
    layout: Option<Layout>,
    declared: Option<(TypeId, u64)>,
    /// The table starts at the row that holds this byte.
    start: u64,
    /// Each with the offset of its first byte.
    pending: VecDeque<(u64, Readback<u8>)>,
    arrived: (u64, Vec<u8>),
}

/// How to read a row.
struct Layout {
    name: String,
    rust_type: Option<TypeId>,
    stride: u64,
    fields: Vec<Field>,
}

struct Field {
    title: String,
    offset: u64,
    scalar: ScalarType,
    count: u32,
    /// For each component, the longest of its texts so far, to which all are padded.
    letters: [Cell<usize>; 4],
}

impl BufferView {
    pub(super) fn starting_at(start: u64) -> Self {
        Self { start, ..Self::default() }
    }

    pub(super) fn take(&mut self, offset: u64, bytes: Readback<u8>) {
        if self.pending.len() < MOST_PENDING {
            self.pending.push_back((offset, bytes));
        }
    }

    pub(super) fn release(&mut self) {
        (self.pending, self.arrived) = Default::default();
    }

    /// Gives the bytes that it wants next.
    pub(super) fn show(
        &mut self,
        ui: &mut Ui,
        size: u64,
        declared: Option<(TypeId, u64)>,
    ) -> Range<u64> {
        if let Err(error) = self.poll() {
            self.release();
            ui.colored_label(ui.visuals().warn_fg_color, words::plain(error.message()));
        }
        if std::mem::replace(&mut self.declared, declared) != declared {
            self.layout = None;
        }
        let layout = self.layout.get_or_insert_with(|| Layout::declared(declared));
        ui.horizontal_wrapped(|ui| {
            ui.label("Rows of");
            layout.choose(ui);
            ui.label(words::count(size.div_ceil(layout.stride) as usize, "row"));
            let last = size.saturating_sub(1) / layout.stride;
            let mut first = (self.start / layout.stride).min(last);
            ui.label("from row");
            ui.add(DragValue::new(&mut first).range(0..=last));
            self.start = first * layout.stride;
        });

        let (stride, first) = (layout.stride, self.start / layout.stride);
        let count = size.div_ceil(stride).saturating_sub(first);
        let font = TextStyle::Monospace.resolve(ui.style());
        let letter =
            ui.painter().layout_no_wrap("0".into(), font.clone(), Default::default()).size().x;
        let width = |letters: usize| letter * letters as f32 + 16.0;
        let mut columns =
            vec![Column::right("Row", width((first + count).to_string().len().max(3)))];
        columns
            .extend(layout.fields.iter().map(|it| Column::right(&it.title, width(it.letters()))));
        let mut seen = None::<Range<u64>>;
        table(ui, &columns, count.min(PAGE_ROWS + 1) as usize, |mut row| {
            if row.number as u64 == PAGE_ROWS {
                return row.across(
                    0,
                    "Set the first row to see more.",
                    row.ui.visuals().weak_text_color(),
                );
            }
            let number = first + row.number as u64;
            seen.get_or_insert(number..number).end = number + 1;
            row.font = font.clone();
            row.weak(0, number.to_string());
            for column in row.visible_columns().filter(|&column| column > 0) {
                row.divide(column);
                let field = &layout.fields[column - 1];
                let at = (number * stride + field.offset).checked_sub(self.arrived.0);
                let bytes = at.and_then(|at| self.arrived.1.get(at as usize..)).unwrap_or_default();
                let (text, is_finite) = field.text(bytes);

                match is_finite {
                    _ if text.is_empty() => {}
                    true => row.text(column, text),
                    false => row.colored(column, text, row.ui.visuals().error_fg_color),
                }
            }
        });
        let (seen, spare) = (seen.unwrap_or(first..first), SPARE_ROWS.min(SPARE_BYTES / stride));
        seen.start.saturating_sub(spare) * stride..(seen.end + spare) * stride
    }

    fn poll(&mut self) -> Result<()> {
        while let Some((offset, readback)) = self.pending.front()
            && let Some(bytes) = readback.poll()?
        {
            self.arrived = (*offset, bytes);
            self.pending.pop_front();
        }
        Ok(())
    }
}

impl Layout {
    fn declared(element: Option<(TypeId, u64)>) -> Self {
        let Some((rust_type, size)) = element else { return Self::words(16) };
        let shared = StructLayout::all().find(|it| it.rust_type() == rust_type).map(Self::shared);
        let plain = || Self::plain().into_iter().find(|(types, _)| types.contains(&rust_type));
        shared.or_else(|| Some(plain()?.1)).unwrap_or_else(|| Self::words(size))
    }

    fn shared(layout: StructLayout) -> Self {
        let field =
            |it: daxa::FieldLayout| Field::new(it.path, it.offset.into(), it.scalar, it.count);
        Self {
            name: layout.name().to_owned(),
            rust_type: Some(layout.rust_type()),
            stride: layout.size().max(1).into(),
            fields: layout.fields().into_iter().map(field).collect(),
        }
    }

    /// Scalars and vectors, each with the Rust types that it stands for.
    fn plain() -> Vec<([TypeId; 2], Self)> {
        fn of<T: 'static>(name: &str, scalar: ScalarType) -> [([TypeId; 2], Layout); 4] {
            let types = [
                (1, [TypeId::of::<T>(), TypeId::of::<[T; 1]>()]),
                (2, [TypeId::of::<Vec2<T>>(), TypeId::of::<[T; 2]>()]),
                (3, [TypeId::of::<Vec3<T>>(), TypeId::of::<[T; 3]>()]),
                (4, [TypeId::of::<Vec4<T>>(), TypeId::of::<[T; 4]>()]),
            ];
            types.map(|(count, types)| {
                let name = if count == 1 { name.to_owned() } else { format!("{name}vec{count}") };
                let fields = vec![Field::new(name.clone(), 0, scalar, count)];
                (
                    types,
                    Layout {
                        name,
                        rust_type: Some(types[0]),
                        stride: (count * scalar.size()).into(),
                        fields,
                    },
                )
            })
        }
        use ScalarType::{Float, Sint, Uint};
        let all = [
            of::<f32>("f32", Float(4)),
            of::<u32>("u32", Uint(4)),
            of::<i32>("i32", Sint(4)),
            of::<f16>("f16", Float(2)),
            of::<u16>("u16", Uint(2)),
            of::<i16>("i16", Sint(2)),
            of::<u8>("u8", Uint(1)),
            of::<i8>("i8", Sint(1)),
            of::<f64>("f64", Float(8)),
            of::<u64>("u64", Uint(8)),
            of::<i64>("i64", Sint(8)),
        ];
        all.into_iter().flatten().collect()
    }

    /// For a type whose fields are not known. Each column is titled with its offset.
    fn words(stride: u64) -> Self {
        let size = if stride.is_multiple_of(4) { 4 } else { 1 };
        let field = |offset| Field::new(format!("+{offset}"), offset, ScalarType::Uint(size), 1);
        let fields = (0..stride).step_by(size as usize).take(4096).map(field).collect();
        Self { name: format!("{stride} bytes"), rust_type: None, stride, fields }
    }

    fn choose(&mut self, ui: &mut Ui) {
        ComboBox::from_id_salt("layout").height(320.0).selected_text(self.name.as_str()).show_ui(
            ui,
            |ui| {
                let mut shared: Vec<_> =
                    StructLayout::all().filter(|it| !it.name().starts_with("DaxaEgui")).collect();
                shared.sort_by_key(|it| it.name());
                for layout in shared {
                    if ui
                        .selectable_label(self.rust_type == Some(layout.rust_type()), layout.name())
                        .clicked()
                    {
                        *self = Self::shared(layout);
                    }
                }
                ui.separator();
                for (_, layout) in Self::plain() {
                    if ui
                        .selectable_label(self.rust_type == layout.rust_type, layout.name.as_str())
                        .clicked()
                    {
                        *self = layout;
                    }
                }
            },
        );
    }
}

impl Field {
    fn new(title: String, offset: u64, scalar: ScalarType, count: u32) -> Self {
        Self { letters: Default::default(), title, offset, scalar, count }
    }

    /// The width of its column.
    fn letters(&self) -> usize {
        let all: usize = self.letters.iter().map(Cell::get).sum();
        self.title.len().max(all + ", ".len() * (self.count as usize - 1))
    }

    /// Of as many components as `bytes` has, and whether all of them are finite.
    fn text(&self, bytes: &[u8]) -> (String, bool) {
        let (size, mut is_finite) = (self.scalar.size() as usize, true);
        let text = |bytes: &[u8]| {
            let bits = bytes.iter().rev().fold(0, |bits, &byte| bits << 8 | u64::from(byte));
            let single = if size == 2 {
                f16::from_bits(bits as u16).into()
            } else {
                f32::from_bits(bits as u32)
            };
            match self.scalar {
                ScalarType::Float(8) => {
                    is_finite &= f64::from_bits(bits).is_finite();
                    format!("{:?}", f64::from_bits(bits))
                }
                ScalarType::Float(_) => {
                    is_finite &= single.is_finite();
                    format!("{single:?}")
                }
                ScalarType::Sint(_) => {
                    ((bits << (64 - 8 * size)) as i64 >> (64 - 8 * size)).to_string()
                }
                ScalarType::Bool => (bits != 0).to_string(),
                // Large ones are mostly IDs, whose index is then the last five digits.
                ScalarType::Uint(_) if bits < 1 << 48 => bits.to_string(),
                _ => format!("{bits:#x}"),
            }
        };
        let pad = |(text, letters): (String, &Cell<usize>)| {
            letters.update(|most| most.max(text.len()));
            format!("{text:>0$}", letters.get())
        };
        let texts = bytes.chunks_exact(size).take(self.count as usize).map(text);
        let texts: Vec<_> = texts.zip(&self.letters).map(pad).collect();
        (texts.join(", "), is_finite)
    }
}
