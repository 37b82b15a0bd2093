//! A SPIR-V module, indexed for reading. Instructions stay raw words, so unknown ones pass through.

use std::collections::HashMap;

use rspirv::grammar::{INSTRUCTION_TABLE, OperandKind};
use rspirv::spirv::{Decoration, Op, StorageClass};

use crate::error::{Result, ensure};

pub(super) type Id = u32;

pub(super) const HEADER_WORDS: usize = 5;
/// How far definitions are followed. Valid modules never get near; broken ones may have cycles.
pub(super) const MAX_DEPTH: usize = 256;

#[derive(Clone, Copy)]
pub(super) struct Instruction<'a> {
    /// `Nop` if the opcode is unknown.
    pub(super) op: Op,
    pub(super) words: &'a [u32],
    /// Zero where the instruction has none.
    pub(super) result_type: Id,
    pub(super) result: Id,
}

impl<'a> Instruction<'a> {
    const NONE: Self = Self { op: Op::Nop, words: &[], result_type: 0, result: 0 };

    /// The word at this place after the opcode. A missing one reads as zero, which is no ID.
    pub(super) fn arg(&self, place: usize) -> u32 {
        self.words.get(place + 1).copied().unwrap_or(0)
    }

    pub(super) fn args_from(&self, place: usize) -> &'a [u32] {
        self.words.get(place + 1..).unwrap_or_default()
    }

    pub(super) fn text_from(&self, place: usize) -> String {
        let bytes = self.args_from(place).iter().flat_map(|word| word.to_le_bytes());
        String::from_utf8_lossy(&bytes.take_while(|&byte| byte != 0).collect::<Vec<_>>()).into()
    }

    pub(super) fn is_chain(&self) -> bool {
        matches!(self.op, Op::AccessChain | Op::InBoundsAccessChain)
    }
}

/// A pointer as the one it was derived from, and the indices that lead from there.
pub(super) struct Path {
    pub(super) root: Id,
    pub(super) steps: Vec<Id>,
}

pub(super) struct Module<'a> {
    pub(super) header: &'a [u32],
    pub(super) instructions: Vec<Instruction<'a>>,
    /// The place of the first function among the instructions.
    pub(super) code_start: usize,
    definitions: HashMap<Id, Instruction<'a>>,
    /// By target, member and decoration: the first literal.
    decorations: HashMap<(Id, Option<u32>, u32), u32>,
    first_member_names: HashMap<Id, String>,
}

impl<'a> Module<'a> {
    pub(super) fn parse(words: &'a [u32]) -> Result<Self> {
        ensure!(words.len() > HEADER_WORDS, InvalidSpirv, "the SPIR-V ends within its header");
        let (header, mut rest) = words.split_at(HEADER_WORDS);
        let mut module = Self {
            header,
            instructions: Vec::new(),
            code_start: 0,
            definitions: HashMap::new(),
            decorations: HashMap::new(),
            first_member_names: HashMap::new(),
        };
        let mut shapes = HashMap::new();
        while let Some(&first) = rest.first() {
            let (len, at) = ((first >> 16) as usize, words.len() - rest.len());
            let whole = (1..=rest.len()).contains(&len);
            ensure!(whole, InvalidSpirv, "the SPIR-V instruction at word {at} is cut short");
            let opcode = first & 0xffff;
            let (op, typed, named) = *shapes.entry(opcode).or_insert_with(|| shape(opcode));
            let mut instruction = Instruction { op, words: &rest[..len], ..Instruction::NONE };
            instruction.result_type = if typed { instruction.arg(0) } else { 0 };
            instruction.result = if named { instruction.arg(typed.into()) } else { 0 };
            module.add(instruction);
            rest = &rest[len..];
        }
        let all = &module.instructions;
        module.code_start = all.iter().position(|it| it.op == Op::Function).unwrap_or(all.len());
        Ok(module)
    }

    fn add(&mut self, it: Instruction<'a>) {
        match it.op {
            Op::Decorate => {
                self.decorations.insert((it.arg(0), None, it.arg(1)), it.arg(2));
            }
            Op::MemberDecorate => {
                self.decorations.insert((it.arg(0), Some(it.arg(1)), it.arg(2)), it.arg(3));
            }
            Op::MemberName if it.arg(1) == 0 => {
                self.first_member_names.insert(it.arg(0), it.text_from(2));
            }
            _ if it.result != 0 => {
                self.definitions.insert(it.result, it);
            }
            _ => {}
        }
        self.instructions.push(it);
    }

    pub(super) fn version(&self) -> (u8, u8) {
        ((self.header[1] >> 16) as u8, (self.header[1] >> 8) as u8)
    }

    pub(super) fn bound(&self) -> Id {
        self.header[3]
    }

    pub(super) fn declarations(&self) -> &[Instruction<'a>] {
        &self.instructions[..self.code_start]
    }

    pub(super) fn code(&self) -> &[Instruction<'a>] {
        &self.instructions[self.code_start..]
    }

    pub(super) fn def(&self, id: Id) -> Instruction<'a> {
        self.definitions.get(&id).copied().unwrap_or(Instruction::NONE)
    }

    pub(super) fn type_of(&self, value: Id) -> Instruction<'a> {
        self.def(self.def(value).result_type)
    }

    /// The type that a pointer value points at.
    pub(super) fn pointee(&self, pointer: Id) -> Id {
        self.type_of(pointer).arg(2)
    }

    pub(super) fn is_address_type(&self, ty: Id) -> bool {
        let ty = self.def(ty);
        ty.op == Op::TypePointer && ty.arg(1) == StorageClass::PhysicalStorageBuffer as u32
    }

    /// Whether the value is a pointer that holds a device address.
    pub(super) fn is_address(&self, value: Id) -> bool {
        self.is_address_type(self.def(value).result_type)
    }

    pub(super) fn constant(&self, id: Id) -> Option<u64> {
        let it = self.def(id);
        (it.op == Op::Constant).then(|| u64::from(it.arg(2)) | u64::from(it.arg(3)) << 32)
    }

    pub(super) fn decoration(&self, id: Id, decoration: Decoration) -> Option<u32> {
        self.decorations.get(&(id, None, decoration as u32)).copied()
    }

    pub(super) fn member_decoration(&self, ty: Id, member: u32, which: Decoration) -> Option<u32> {
        self.decorations.get(&(ty, Some(member), which as u32)).copied()
    }

    pub(super) fn first_member_name(&self, ty: Id) -> Option<&str> {
        self.first_member_names.get(&ty).map(String::as_str)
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

/// The operation, and whether it has a result type and a result.
fn shape(opcode: u32) -> (Op, bool, bool) {
    INSTRUCTION_TABLE.lookup_opcode(opcode).map_or((Op::Nop, false, false), |grammar| {
        let has = |kind| grammar.operands.iter().any(|operand| operand.kind == kind);
        (grammar.opcode, has(OperandKind::IdResultType), has(OperandKind::IdResult))
    })
}
