//! Copies the functions of one module into another, with all that they use.

use std::collections::HashMap;

use rspirv::spirv::{MemoryModel, Op, Scope};

use super::edit::Editor;
use super::instruction::{Id, Instruction, Section};
use super::module::Module;

/// What a library's IDs have become.
pub(super) struct Imported<'a> {
    library: &'a Module,
    ids: HashMap<Id, Id>,
}

impl<'a> Imported<'a> {
    /// Copies all of `library` but its entry point and its debug information. The caller declares
    /// its capabilities. It may have no switch, and no extended instruction.
    pub(super) fn new(e: &mut Editor<'_>, library: &'a Module) -> Self {
        let mut this = Self { library, ids: HashMap::new() };
        // Under Vulkan's memory model the device scope needs a feature, and the queue's does not.
        let vulkan =
            e.module.each(Op::MemoryModel).any(|it| it.arg(1) == MemoryModel::Vulkan as u32);
        let scope = if vulkan { Scope::QueueFamily } else { Scope::Device };

        for it in library.section(Section::Declarations).filter(|it| it.op != Op::Line) {
            use Op::*;
            if matches!(it.op, TypeVoid | TypeBool | TypeInt | TypeVector | TypeFunction) {
                let operands = this.translate(e, it);
                this.ids.insert(it.result, e.ty(it.op, &operands[1..]));
                continue;
            }
            let operands = this.translate(e, it);
            e.add(it.op, &operands);
            if it.op == Variable {
                e.list_in_interface(operands[1], it.arg(2));
            }
        }
        e.at_end();
        let functions = library.code().filter(|it| it.op == Op::Function);
        let wanted = functions.filter(|it| it.result != library.entry_point().arg(1));
        for it in wanted.flat_map(|it| library.body(it.result)).filter(|it| it.op != Op::Line) {
            let mut operands = this.translate(e, it);
            if let Some(pointer) = it.atomic_pointer() {
                operands[pointer + 1] = e.constant32(scope as u32);
            }
            e.op(it.op, &operands);
        }
        for it in library.section(Section::Decorations) {
            if this.ids.contains_key(&it.arg(0)) {
                let operands = this.translate(e, it);
                e.add(it.op, &operands);
            }
        }
        this
    }

    /// The copy of the function or global variable with this name.
    pub(super) fn named(&self, name: &str) -> Id {
        // glslang puts the types of its parameters after a function's name.
        let is_it = |it: &Instruction<'_>| it.text_from(1).split('(').next() == Some(name);
        let original = self.library.each(Op::Name).find(is_it).expect("the library has the name");
        self.ids[&original.arg(0)]
    }

    fn translate(&mut self, e: &mut Editor<'_>, it: Instruction<'_>) -> Vec<u32> {
        let mut operands = it.args_from(0).to_vec();
        let result = (it.result != 0).then_some(usize::from(it.result_type != 0));
        for place in it.id_places().into_iter().chain(result) {
            operands[place] = *self.ids.entry(operands[place]).or_insert_with(|| e.fresh());
        }
        operands
    }
}
