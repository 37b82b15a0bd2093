//! The loader, and the table of a module's definitions, names and decorations.

use std::collections::HashMap;

use rspirv::spirv::{Decoration, Op, StorageClass};

use super::instruction::{Id, Instruction, Section};
use crate::error::{Error, Result, ensure, error};
use crate::types::{Label, Shader};

pub(super) const HEADER_WORDS: usize = 5;
/// The largest ID bound that every Vulkan driver accepts.
pub(super) const MAX_BOUND: Id = 0x3f_ffff;
/// How far definitions are followed. Valid modules never get near; broken ones may have cycles.
pub(super) const MAX_DEPTH: usize = 256;
/// The newest SPIR-V that Vulkan 1.3 takes.
const NEWEST_VERSION: (u8, u8) = (1, 6);

/// An ID, or a member of the struct with that ID.
type Target = (Id, Option<u32>);

/// A shader's SPIR-V, indexed for reading. It stays words, so unknown instructions are kept.
pub(crate) struct Module {
    pub(crate) shader: Shader,
    /// Each instruction without its words, and where those start.
    instructions: Vec<(Instruction<'static>, usize)>,
    /// For each section, the place after its last instruction.
    pub(super) ends: [usize; Section::COUNT],
    /// By ID, the place of the instruction that defines it.
    definitions: Vec<usize>,
    names: HashMap<Target, usize>,
    decorations: HashMap<(Target, u32), usize>,
}

/// A pointer as the one it was derived from, and the indices that lead from there.
pub(super) struct Path {
    pub(super) root: Id,
    pub(super) steps: Vec<Id>,
}

impl Module {
    /// Refuses what is cut short, or refers to something that it lacks.
    pub(crate) fn load(shader: &Shader) -> Result<Self> {
        let module = Self::index(shader.clone())?;
        let ((major, minor), label) = (module.version(), module.label());
        ensure!(
            ((1, 0)..=NEWEST_VERSION).contains(&(major, minor)),
            InvalidSpirv,
            "{label} is SPIR-V {major}.{minor}; compile it for Vulkan 1.3"
        );
        // What an unknown instruction defines cannot be told.
        let is_defined = |id| module.def(id).result != 0;
        let resolves = module.all().all(|it| it.ids().all(is_defined))
            || module.all().any(|it| it.grammar().is_none());
        let count = |op| module.code().filter(|it| it.op == op).count();
        let whole = module.all().any(|it| it.op == Op::EntryPoint)
            && count(Op::Function) == count(Op::FunctionEnd);
        if resolves && whole { Ok(module) } else { Err(module.damaged()) }
    }

    pub(super) fn index(shader: Shader) -> Result<Self> {
        let (words, label) = (shader.spirv(), shader.name.label("shader"));
        let bound = words[3];
        ensure!(bound <= MAX_BOUND, InvalidSpirv, "{label} claims {bound} IDs, past the limit");
        let mut module = Self {
            shader: shader.clone(),
            instructions: Vec::new(),
            ends: [0; Section::COUNT],
            definitions: vec![usize::MAX; bound as usize],
            names: HashMap::new(),
            decorations: HashMap::new(),
        };
        let (mut start, mut section) = (HEADER_WORDS, Section::Capabilities);
        while let Some(&first) = words.get(start) {
            let it = (words.get(start..start + (first >> 16) as usize))
                .filter(|words| !words.is_empty())
                .map(|words| Instruction::new(module.instructions.len(), words))
                .filter(|it| it.is_whole() && it.result < bound)
                .ok_or_else(|| {
                    error!(InvalidSpirv, "{label} is damaged or cut short near word {start}")
                })?;
            if it.op != Op::Nop {
                section = section.max(Section::of(it.op));
            }
            // An unknown instruction that follows the decorations may be the first type.
            if it.op != Op::Nop || section >= Section::Declarations {
                module.ends[section as usize..].fill(it.place + 1);
            }
            module.add(it, start);
            start += it.words.len();
        }
        Ok(module)
    }

    fn add(&mut self, it: Instruction<'_>, start: usize) {
        let (own, member) = ((it.arg(0), None), (it.arg(0), Some(it.arg(1))));
        match it.op {
            Op::Name => _ = self.names.insert(own, it.place),
            Op::MemberName => _ = self.names.insert(member, it.place),
            Op::Decorate | Op::DecorateString => {
                self.decorations.insert((own, it.arg(1)), it.place);
            }
            Op::MemberDecorate => _ = self.decorations.insert((member, it.arg(2)), it.place),
            _ if it.result != 0 => self.definitions[it.result as usize] = it.place,
            _ => {}
        }
        let Instruction { op, place, result_type, result, .. } = it;
        self.instructions.push((Instruction { op, place, words: &[], result_type, result }, start));
    }

    pub(crate) fn label(&self) -> Label<'_> {
        self.shader.name.label("shader")
    }

    pub(super) fn damaged(&self) -> Error {
        let label = self.label();
        error!(
            InvalidSpirv,
            "{label} is damaged or cut short: it refers to something that it lacks"
        )
    }

    pub(super) fn version(&self) -> (u8, u8) {
        let [_, major, minor, _] = self.shader.words[1].to_be_bytes();
        (major, minor)
    }

    /// Khronos has registered a number for each program that makes SPIR-V.
    pub(super) fn is_from_slang(&self) -> bool {
        self.shader.words[2] >> 16 == 40
    }

    /// Alone, or inside shaderc.
    pub(super) fn is_from_glslang(&self) -> bool {
        matches!(self.shader.words[2] >> 16, 8 | 13)
    }

    pub(super) fn at(&self, place: usize) -> Instruction<'_> {
        let Some(&(it, start)) = self.instructions.get(place) else { return Instruction::NONE };
        let rest = &self.shader.words[start..];
        Instruction { words: &rest[..(rest[0] >> 16) as usize], ..it }
    }

    pub(super) fn all(&self) -> impl Iterator<Item = Instruction<'_>> + Clone {
        (0..self.instructions.len()).map(|place| self.at(place))
    }

    pub(super) fn section(&self, which: Section) -> impl Iterator<Item = Instruction<'_>> + Clone {
        let start = self.ends[..which as usize].last().copied().unwrap_or(0);
        (start..self.ends[which as usize]).map(|place| self.at(place))
    }

    pub(super) fn code(&self) -> impl Iterator<Item = Instruction<'_>> + Clone {
        self.section(Section::Code)
    }

    /// The instructions of one kind that are outside functions.
    pub(super) fn each(&self, op: Op) -> impl Iterator<Item = Instruction<'_>> + Clone {
        self.section(Section::of(op)).filter(move |it| it.op == op)
    }

    /// A function's instructions, from its definition to its end.
    pub(super) fn body(&self, function: Id) -> impl Iterator<Item = Instruction<'_>> + Clone {
        let rest = self.def(function).place..self.instructions.len();
        let len = rest.clone().position(|place| self.instructions[place].0.op == Op::FunctionEnd);
        rest.take(len.map_or(0, |len| len + 1)).map(|place| self.at(place))
    }

    /// The instruction that defines an ID, or [`Instruction::NONE`].
    pub(super) fn def(&self, id: Id) -> Instruction<'_> {
        self.at(self.definitions.get(id as usize).copied().unwrap_or(usize::MAX))
    }

    pub(super) fn type_of(&self, value: Id) -> Instruction<'_> {
        self.def(self.def(value).result_type)
    }

    /// The type that a pointer value points at.
    pub(super) fn pointee(&self, pointer: Id) -> Id {
        Some(self.type_of(pointer)).filter(|ty| ty.op == Op::TypePointer).map_or(0, |ty| ty.arg(2))
    }

    pub(super) fn is_address_type(&self, ty: Id) -> bool {
        let ty = self.def(ty);
        ty.op == Op::TypePointer && ty.arg(1) == StorageClass::PhysicalStorageBuffer as u32
    }

    /// Whether the value is a pointer that holds a device address.
    pub(super) fn is_address(&self, value: Id) -> bool {
        self.is_address_type(self.def(value).result_type)
    }

    /// The bits of a constant that cannot be specialised. See also [`Self::value`].
    pub(super) fn constant(&self, id: Id) -> Option<u64> {
        let it = self.def(id);
        (it.op == Op::Constant).then(|| u64::from(it.arg(2)) | u64::from(it.arg(3)) << 32)
    }

    pub(super) fn decorator(&self, target: Target, which: Decoration) -> Option<Instruction<'_>> {
        self.decorations.get(&(target, which as u32)).map(|&place| self.at(place))
    }

    /// The first operand of a decoration, or zero if it has none.
    pub(super) fn decoration(&self, id: Id, which: Decoration) -> Option<u32> {
        self.decorator((id, None), which).map(|it| it.arg(2))
    }

    pub(super) fn member_decoration(&self, ty: Id, member: u32, which: Decoration) -> Option<u32> {
        self.decorator((ty, Some(member)), which).map(|it| it.arg(3))
    }

    /// The name in the source, where the compiler has kept it.
    pub(super) fn name(&self, id: Id, member: Option<u32>) -> Option<String> {
        let name = self.at(*self.names.get(&(id, member))?);
        Some(name.text_from(1 + usize::from(member.is_some()))).filter(|name| !name.is_empty())
    }

    pub(super) fn path(&self, pointer: Id) -> Path {
        let mut path = Path { root: pointer, steps: Vec::new() };
        for _ in 0..MAX_DEPTH {
            let it = self.def(path.root);
            if !it.is_chain() && it.op != Op::CopyObject {
                break;
            }
            path.steps.splice(0..0, it.args_from(3).iter().copied());
            path.root = it.arg(2);
        }
        path
    }
}
