//! Checks indices into the bindless table, and accesses through its buffer descriptors.

use std::collections::{HashMap, HashSet};

use rspirv::spirv::{Capability, Decoration, Dim, Op};

use super::uses::late_uses;
use super::{Access, Guarded, Pass, Route, Usage};
use crate::error::Result;
use crate::spirv::abi::{Kind, Table, Traits, report};
use crate::spirv::instruction::{Id, Instruction};
use crate::spirv::module::{MAX_DEPTH, Module};
use crate::types::{SampleKind, ViewType};

/// What an access asks of its slot.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Demand {
    table: Table,
    needs: Traits,
}

/// An index that has been through `check_id`.
#[derive(Clone, Copy)]
pub(super) struct Checked {
    pub(super) id: Id,
    pub(super) result: Id,
    /// The index of the resource that the ID or its slot stands for, or 0 after a fault.
    pub(super) target: Id,
}

#[derive(Default)]
pub(super) struct Indices {
    /// For each marker of the headers that leads straight to accesses: what they all ask, if they
    /// agree. One check then serves them. Otherwise the marker gets the ID's half of the check, and
    /// each access the other half, as in code that was not compiled for checked mode.
    demands: HashMap<Id, Option<Demand>>,
    /// By the marker.
    marked: HashMap<Id, Checked>,
    /// By the index as the module had it.
    checked: HashMap<Id, Checked>,
    /// The pointers to images that are sure to be loaded from with no declared format.
    formatless_reads: HashSet<Id>,
    /// See [`late_uses`]. Those picks are checked quietly, and again at each use.
    late_uses: HashMap<usize, Vec<Id>>,
    /// Those picks, and the markers that lead only to such.
    quiet: HashSet<Id>,
}

impl Indices {
    pub(super) fn new(module: &Module) -> Self {
        let mut indices = Self { formatless_reads: formatless_reads(module), ..Self::default() };
        let pick = |it| indexing(module, it, &indices.formatless_reads).map(|found| (it, found));
        // An address is a number, which cannot be followed.
        let picks = module.code().filter_map(pick).filter(|(_, it)| it.1.table != Table::Addresses);
        indices.late_uses = late_uses(module, &picks.map(|(it, _)| it.result).collect());
        indices.quiet = indices.late_uses.values().flatten().copied().collect();
        let mut is_quiet = HashMap::new();
        for it in module.code() {
            let Some((place, demand)) = indexing(module, it, &indices.formatless_reads) else {
                continue;
            };
            let Some((marker, kind)) = marker_behind(module, it.arg(place)) else { continue };
            let demand = Some(demand).filter(|demand| demand.table.kind() == kind);
            *is_quiet.entry(marker).or_insert(true) &= indices.quiet.contains(&it.result);
            let agreed = indices.demands.entry(marker).or_insert(demand);
            *agreed = demand.filter(|_| *agreed == demand);
        }
        indices.quiet.extend(is_quiet.into_iter().filter(|it| it.1).map(|(marker, _)| marker));
        indices
    }

    /// The check of the index with which `chain` picks its slot.
    pub(super) fn checked(&self, chain: Id) -> Option<Checked> {
        self.checked.get(&chain).copied()
    }

    /// Notes the check of a resource that comes from no table.
    pub(super) fn insert(&mut self, value: Id, checked: Checked) {
        self.checked.insert(value, checked);
    }
}

impl Pass<'_, '_> {
    /// Checks a marker, or an index into a table.
    pub(super) fn guard_index(&mut self, it: Instruction<'_>) -> Result<()> {
        let module = self.module;
        if let Some((id, kind)) = marker(module, it) {
            let demand = self.indices.demands.get(&it.result).copied().flatten();
            let checked =
                self.check_id(id, kind, demand, self.indices.quiet.contains(&it.result))?;
            self.indices.marked.insert(it.result, checked);
            self.e.replace(it);
            self.e.op(Op::CopyObject, &[it.result_type, it.result, checked.result]);
            return Ok(());
        }
        let Some((place, demand)) = indexing(module, it, &self.indices.formatless_reads) else {
            return Ok(());
        };
        let index = it.arg(place);
        let fused = marker_behind(module, index)
            .filter(|(marker, _)| self.indices.demands.get(marker) == Some(&Some(demand)))
            .and_then(|(marker, _)| self.indices.marked.get(&marker).copied());
        let checked = match fused {
            Some(checked) => checked,
            None => {
                let id = self.e.widen(index);
                let checked = self.check_id(
                    id,
                    demand.table.kind(),
                    Some(demand),
                    self.indices.quiet.contains(&it.result),
                )?;
                let safe = self.e.narrow(checked.result);
                self.e.args(it)[place] = safe;
                if module.decoration(index, Decoration::NonUniform).is_some() {
                    self.e.decorate(safe, Decoration::NonUniform, &[]);
                }
                checked
            }
        };
        self.indices.checked.insert(it.result, checked);
        Ok(())
    }

    /// Makes the reports that were held back where this instruction's slots were picked.
    pub(super) fn guard_late_use(&mut self, it: Instruction<'_>) -> Result<()> {
        let module = self.module;
        for pick in self.indices.late_uses.remove(&it.place).unwrap_or_default() {
            let found = indexing(module, module.def(pick), &self.indices.formatless_reads);
            let (Some((place, demand)), Some(checked)) = (found, self.indices.checked(pick)) else {
                continue;
            };
            // Where the marker has had a check of its own, only it has the whole ID.
            let marker = marker_behind(module, module.def(pick).arg(place)).map(|it| it.0);
            let id = match marker.and_then(|it| Some((it, self.indices.marked.get(&it)?))) {
                Some((marker, marked)) if self.indices.quiet.contains(&marker) => marked.id,
                Some((_, marked)) if marked.result == checked.result => continue,
                _ => checked.id,
            };
            self.check_id(id, demand.table.kind(), Some(demand), false)?;
        }
        Ok(())
    }

    fn check_id(
        &mut self,
        id: Id,
        kind: Kind,
        demand: Option<Demand>,
        is_quiet: bool,
    ) -> Result<Checked> {
        let needs = demand.map_or(Traits::empty(), |demand| demand.needs);
        let site = match is_quiet {
            true => self.e.constant64(report::QUIET),
            false => self.site(Usage::Id { kind, needs })?,
        };
        let [kind, needs] = [kind as u64, needs.bits()].map(|it| self.e.constant64(it));
        let capacity = match demand.map(|demand| self.e.constant64(demand.table as u64)) {
            Some(table) => self.call("capacity_of", &[table]),
            None => self.e.constant64(u64::MAX),
        };
        let result = self.call("check_id", &[site, id, kind, needs, capacity]);
        Ok(Checked { id, result, target: self.call("last_target", &[]) })
    }

    /// For an access through a buffer's descriptor: a pointer that is `access.pointer` if that lies
    /// in the buffer, and else leads to the start of the null buffer.
    pub(super) fn guard_descriptor(&mut self, access: Access) -> Result<Option<Guarded>> {
        let module = self.module;
        let mut path = module.path(access.pointer);
        if table_of(module, path.root) != Some(Table::Buffers) || path.steps.is_empty() {
            return Ok(None);
        }
        let mut links =
            std::iter::successors(Some(access.pointer), |&it| Some(module.def(it).arg(2)));
        let checked = links.by_ref().take(MAX_DEPTH).find_map(|it| self.indices.checked.get(&it));
        let Some(&Checked { id, result, target }) = checked else { return Ok(None) };
        let result =
            if access.write { self.check_write(Kind::Buffer, id, result)? } else { result };
        let reach = self.layouts.reach(module, &path);
        let site =
            self.site(Usage::Descriptor { write: access.write, bytes: reach.extent.bytes })?;

        let inner_steps = reach.strides.iter().filter(|(place, _)| *place > 0);
        let at = self.offset_of(&path, &reach, 1);
        let end = self.e.number_with(Op::IAdd, at, reach.extent.bytes);
        let index = self.call("check_reach", &[site, id, result, end]);
        let e = &mut *self.e;
        let zero = e.constant64(0);
        let passed = e.compare(Op::INotEqual, index, zero);
        for &(place, _) in inner_steps {
            let ty = module.def(path.steps[place]).result_type;
            let choice = [passed, path.steps[place], e.zero(ty)];
            path.steps[place] = e.value(Op::Select, ty, &choice);
        }
        path.steps[0] = e.narrow(index);
        let chain = [&[path.root], &path.steps[..]].concat();
        let pointer = e.value(Op::AccessChain, module.def(access.pointer).result_type, &chain);
        // Only some invocations may be sent to the null buffer.
        e.decorate(path.steps[0], Decoration::NonUniform, &[]);
        e.decorate(pointer, Decoration::NonUniform, &[]);
        e.require(Capability::ShaderNonUniform, Some(("SPV_EXT_descriptor_indexing", (1, 5))));
        e.require(Capability::StorageBufferArrayNonUniformIndexing, None);
        self.touch_bytes(access, &reach, (Route::Descriptor, Some(target)), at, passed)?;
        Ok(Some(Guarded { pointer, passed }))
    }
}

/// The ID and its kind, if this is where a header's accessor takes an ID's index.
fn marker(module: &Module, it: Instruction<'_>) -> Option<(Id, Kind)> {
    if it.op != Op::BitwiseAnd || module.def(it.result_type).args_from(1) != [64, 0] {
        return None;
    }
    [(it.arg(2), it.arg(3)), (it.arg(3), it.arg(2))].into_iter().find_map(|(id, mask)| {
        let kind = Kind::ALL.into_iter().find(|kind| module.constant(mask) == Some(kind.marker()));
        Some((id, kind?)).filter(|_| module.def(id).result_type == it.result_type)
    })
}

fn marker_behind(module: &Module, mut index: Id) -> Option<(Id, Kind)> {
    for _ in 0..MAX_DEPTH {
        let it = module.def(index);
        if !matches!(it.op, Op::CopyObject | Op::UConvert | Op::Bitcast) {
            return marker(module, it).map(|(_, kind)| (index, kind));
        }
        index = it.arg(2);
    }
    None
}

fn table_of(module: &Module, variable: Id) -> Option<Table> {
    let set = module.decoration(variable, Decoration::DescriptorSet)?;
    Table::at(set, module.decoration(variable, Decoration::Binding)?)
}

/// If this instruction picks a slot of a table: which operand is the index, and what it asks.
fn indexing(
    module: &Module,
    it: Instruction<'_>,
    formatless_reads: &HashSet<Id>,
) -> Option<(usize, Demand)> {
    let base = it.is_chain().then(|| module.path(it.arg(2)))?;
    let table = table_of(module, base.root)?;
    let array = module.def(module.pointee(base.root));
    let step: usize = match (table, array.op) {
        (Table::Addresses, Op::TypeStruct) => 1,
        (_, Op::TypeArray | Op::TypeRuntimeArray) => 0,
        _ => return None,
    };
    let own_step = step.checked_sub(base.steps.len()).filter(|&own| own < it.args_from(3).len())?;
    let mut needs = match table {
        Table::SampledImages => Traits::SAMPLED | image_needs(module, array.arg(1))?,
        Table::StorageImages => Traits::STORAGE | image_needs(module, array.arg(1))?,
        _ => Traits::PLAIN,
    };
    needs.set(Traits::FORMATLESS_READ, formatless_reads.contains(&it.result));
    Some((3 + own_step, Demand { table, needs }))
}

/// A load counts only in the block where its image is picked. One in another may never happen.
fn formatless_reads(module: &Module) -> HashSet<Id> {
    let (mut pointers, mut block_start) = (HashSet::new(), 0);
    for it in module.code() {
        if it.op == Op::Label {
            block_start = it.place;
        }
        if it.op == Op::ImageRead
            && module
                .image(module.def(it.arg(2)).result_type)
                .is_some_and(|image| !image.has_format)
        {
            let mut sources = std::iter::successors(Some(module.def(it.arg(2))), |it| {
                Some(module.def(it.arg(2)))
            })
            .take(MAX_DEPTH);
            let pointer = sources.find(|it| !matches!(it.op, Op::Load | Op::CopyObject));
            pointers.extend(pointer.filter(|it| it.place > block_start).map(|it| it.result));
        }
    }
    pointers
}

fn image_needs(module: &Module, ty: Id) -> Option<Traits> {
    let image = module.image(ty)?;
    let view_type = match (Dim::from_u32(image.dim)?, image.arrayed) {
        (Dim::Dim1D, false) => ViewType::D1,
        (Dim::Dim1D, true) => ViewType::D1Array,
        (Dim::Dim2D, false) => ViewType::D2,
        (Dim::Dim2D, true) => ViewType::D2Array,
        (Dim::DimCube, false) => ViewType::Cube,
        (Dim::DimCube, true) => ViewType::CubeArray,
        (Dim::Dim3D, _) => ViewType::D3,
        _ => return None,
    };
    let texels = match (image.texel.op, image.texel.arg(2)) {
        (Op::TypeInt, 0) => SampleKind::Uint,
        (Op::TypeInt, _) => SampleKind::Sint,
        _ => SampleKind::Float,
    };
    Some(Traits::of_view(view_type, texels, image.multisampled))
}
