//! Collects changes to a module, which reads as it was until they are applied together.

use std::collections::{HashMap, HashSet};

use rspirv::spirv::{Capability, Decoration, ExecutionMode, Op, StorageClass};

use super::instruction::{Id, Instruction, Section, text_words};
use super::module::{HEADER_WORDS, MAX_BOUND, Module};
use crate::error::{Result, ensure};
use crate::types::Shader;

/// For [`Editor::require`]: the version of an extension that no version has built in.
pub(super) const NEVER_CORE: (u8, u8) = (u8::MAX, 0);

pub(super) struct Editor<'m> {
    pub(super) module: &'m Module,
    bound: Id,
    /// What goes at the end of each section.
    added: [Vec<u32>; Section::COUNT],
    /// What goes before and after an instruction, by twice its place and one more.
    inserted: HashMap<usize, Vec<u32>>,
    /// The key in `inserted` that [`Self::op`] writes to. `None` is the end of the module.
    cursor: Option<usize>,
    /// The new operands of instructions, by place.
    changed: HashMap<usize, Vec<u32>>,
    removed: HashSet<usize>,
    /// What may be there only once, by operation and operands. It is filled on first use.
    declared: Option<HashMap<(Op, Vec<u32>), Id>>,
    /// An instruction has outgrown the 16 bits of its length.
    overlong: bool,
}

impl Module {
    /// Runs a pass. The module is indexed again if that changed anything.
    pub(super) fn edit<E: From<crate::Error>>(
        &mut self,
        pass: impl FnOnce(&mut Editor<'_>) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut editor = Editor {
            module: self,
            bound: self.shader.words[3],
            added: Default::default(),
            inserted: HashMap::new(),
            cursor: None,
            changed: HashMap::new(),
            removed: HashSet::new(),
            declared: None,
            overlong: false,
        };
        pass(&mut editor)?;
        if let Some(words) = editor.finish()? {
            *self = Self::index(Shader { words: words.into(), ..self.shader.clone() })?;
        }
        Ok(())
    }

    /// [`Self::edit`] for a pass that refuses nothing.
    pub(super) fn apply(&mut self, pass: impl FnOnce(&mut Editor<'_>)) -> Result<()> {
        self.edit(|editor| {
            pass(editor);
            Ok(())
        })
    }
}

impl Editor<'_> {
    pub(super) fn fresh(&mut self) -> Id {
        self.bound += 1;
        self.bound - 1
    }

    /// The operands of an instruction, to change them.
    pub(super) fn args(&mut self, it: Instruction<'_>) -> &mut Vec<u32> {
        self.changed.entry(it.place).or_insert_with(|| it.args_from(0).to_vec())
    }

    pub(super) fn remove(&mut self, it: Instruction<'_>) {
        self.removed.insert(it.place);
    }

    /// New code goes right before this instruction from now on.
    pub(super) fn before(&mut self, it: Instruction<'_>) {
        self.cursor = Some(it.place.wrapping_mul(2));
    }

    pub(super) fn after(&mut self, it: Instruction<'_>) {
        self.cursor = Some(it.place.wrapping_mul(2) | 1);
    }

    /// New code takes the place of this instruction.
    pub(super) fn replace(&mut self, it: Instruction<'_>) {
        self.remove(it);
        self.before(it);
    }

    /// New code runs first in this function: after its variables, which have to open it.
    pub(super) fn at_start_of(&mut self, function: Id) {
        let body = self.module.body(function);
        let last = body.clone().filter(|it| it.op == Op::Variable).last();
        self.after(
            last.or(body.clone().find(|it| it.op == Op::Label)).unwrap_or(Instruction::NONE),
        );
    }

    /// New code follows the last function.
    pub(super) fn at_end(&mut self) {
        self.cursor = None;
    }

    /// Writes elsewhere for a while. Then new code goes where it went before.
    pub(super) fn aside<T>(&mut self, write: impl FnOnce(&mut Self) -> T) -> T {
        let cursor = self.cursor;
        let result = write(self);
        self.cursor = cursor;
        result
    }

    /// Writes an instruction where new code goes.
    pub(super) fn op(&mut self, op: Op, operands: &[u32]) {
        let out = match self.cursor {
            Some(key) => self.inserted.entry(key).or_default(),
            None => &mut self.added[Section::Code as usize],
        };
        self.overlong |= !encode(out, op as u32, operands);
    }

    pub(super) fn value(&mut self, op: Op, ty: Id, operands: &[u32]) -> Id {
        let id = self.fresh();
        self.op(op, &[&[ty, id], operands].concat());
        id
    }

    /// Writes an instruction at the end of its section.
    pub(super) fn add(&mut self, op: Op, operands: &[u32]) {
        self.overlong |= !encode(&mut self.added[Section::of(op) as usize], op as u32, operands);
    }

    /// Adds an instruction unless it is there. The result goes at `result_place`, if it has one.
    fn declare(&mut self, op: Op, operands: &[u32], result_place: Option<usize>) -> Id {
        let declared = self.declared.get_or_insert_with(|| shared_declarations(self.module));
        let key = (op, operands.to_vec());
        if let Some(&id) = declared.get(&key) {
            return id;
        }
        let (id, mut operands) = (result_place.map_or(0, |_| self.fresh()), operands.to_vec());
        result_place.inspect(|&place| operands.insert(place, id));
        self.add(op, &operands);
        self.declared.get_or_insert_default().insert(key, id);
        id
    }

    /// Declares a capability, and its extension unless the module's version has it built in.
    pub(super) fn require(&mut self, capability: Capability, extension: Option<(&str, (u8, u8))>) {
        self.declare(Op::Capability, &[capability as u32], None);
        if let Some((name, _)) = extension.filter(|it| self.module.version() < it.1) {
            self.declare(Op::Extension, &text_words(name), None);
        }
    }

    pub(super) fn ty(&mut self, op: Op, operands: &[u32]) -> Id {
        self.declare(op, operands, Some(0))
    }

    pub(super) fn uint(&mut self, bits: u32) -> Id {
        self.ty(Op::TypeInt, &[bits, 0])
    }

    pub(super) fn pointer(&mut self, class: StorageClass, to: Id) -> Id {
        self.ty(Op::TypePointer, &[class as u32, to])
    }

    pub(super) fn constant(&mut self, ty: Id, words: &[u32]) -> Id {
        self.declare(Op::Constant, &[&[ty], words].concat(), Some(1))
    }

    pub(super) fn constant32(&mut self, value: u32) -> Id {
        let ty = self.uint(32);
        self.constant(ty, &[value])
    }

    pub(super) fn constant64(&mut self, value: u64) -> Id {
        let ty = self.uint(64);
        self.constant(ty, &[value as u32, (value >> 32) as u32])
    }

    pub(super) fn zero(&mut self, ty: Id) -> Id {
        self.declare(Op::ConstantNull, &[ty], Some(1))
    }

    /// Sets a decoration, in place of any that the ID had of this kind.
    pub(super) fn decorate(&mut self, id: Id, which: Decoration, literals: &[u32]) {
        let operands = [&[id, which as u32], literals].concat();
        match self.module.decorator((id, None), which) {
            Some(old) if old.args_from(0) == operands => {}
            Some(old) => *self.args(old) = operands,
            None => _ = self.declare(Op::Decorate, &operands, None),
        }
    }

    /// Sets an execution mode, unless the module has.
    pub(super) fn set_mode(&mut self, mode: ExecutionMode) {
        if self.module.mode(mode).is_none() {
            self.add(Op::ExecutionMode, &[self.module.entry_point().arg(1), mode as u32]);
        }
    }

    pub(super) fn copy_decorations(&mut self, from: Id, to: Id) {
        for it in self.module.each(Op::Decorate).filter(|it| it.arg(0) == from) {
            self.declare(Op::Decorate, &[&[to], it.args_from(1)].concat(), None);
        }
    }

    pub(super) fn global(&mut self, class: StorageClass, ty: Id, initial: Option<Id>) -> Id {
        let (pointer, id) = (self.pointer(class, ty), self.fresh());
        self.add(Op::Variable, &[&[pointer, id, class as u32], initial.as_slice()].concat());
        self.list_in_interface(id, class as u32);
        id
    }

    /// Before 1.4, an entry point lists only its inputs and outputs. Then it lists every global.
    pub(super) fn list_in_interface(&mut self, variable: Id, class: u32) {
        let is_varying = [StorageClass::Input as u32, StorageClass::Output as u32].contains(&class);
        if is_varying || self.module.version() >= (1, 4) {
            self.module.each(Op::EntryPoint).for_each(|entry| self.args(entry).push(variable));
        }
    }

    /// The new words, or `None` if nothing has changed.
    fn finish(self) -> Result<Option<Vec<u32>>> {
        let Self { module, bound, added, inserted, changed, removed, mut overlong, .. } = self;
        let untouched = inserted.is_empty() && changed.is_empty() && removed.is_empty();
        if untouched && added.iter().all(Vec::is_empty) {
            return Ok(None);
        }
        let mut out = module.shader.words[..HEADER_WORDS].to_vec();
        out[3] = bound;
        let mut start = 0;
        for (&end, added) in module.ends.iter().zip(added) {
            for it in (start..end).map(|place| module.at(place)) {
                out.extend(inserted.get(&(2 * it.place)).into_iter().flatten());
                match changed.get(&it.place) {
                    _ if removed.contains(&it.place) => {}
                    Some(operands) => overlong |= !encode(&mut out, it.opcode(), operands),
                    None => out.extend_from_slice(it.words),
                }
                out.extend(inserted.get(&(2 * it.place + 1)).into_iter().flatten());
            }
            out.extend(added);
            start = end;
        }
        let fits = !overlong && bound <= MAX_BOUND;
        ensure!(fits, LimitExceeded, "{} has outgrown the limits of SPIR-V", module.label());
        Ok(Some(out))
    }
}

/// The module's declarations that new code may share. Arrays and structs carry a layout.
fn shared_declarations(module: &Module) -> HashMap<(Op, Vec<u32>), Id> {
    let before_code = module.all().take(module.ends[Section::Declarations as usize]);
    let entries = before_code.filter_map(|it| {
        let operands = match it.op {
            Op::TypeArray | Op::TypeRuntimeArray | Op::TypeStruct => return None,
            Op::Capability | Op::Extension => it.args_from(0).to_vec(),
            Op::Constant | Op::ConstantNull => [&[it.result_type], it.args_from(2)].concat(),
            _ if it.result != 0 && it.result_type == 0 => it.args_from(1).to_vec(),
            _ => return None,
        };
        Some(((it.op, operands), it.result))
    });
    entries.collect()
}

/// False if the instruction is too long.
fn encode(out: &mut Vec<u32>, opcode: u32, operands: &[u32]) -> bool {
    out.push((operands.len() as u32 + 1) << 16 | opcode);
    out.extend_from_slice(operands);
    operands.len() < usize::from(u16::MAX)
}
