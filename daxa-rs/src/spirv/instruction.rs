//! One instruction, read through SPIR-V's grammar.

use std::collections::HashMap;
use std::sync::LazyLock;

use rspirv::grammar::{self, INSTRUCTION_TABLE, OperandKind, OperandQuantifier};
use rspirv::spirv::{MemoryAccess, Op, StorageClass};

/// Zero is no ID.
pub(crate) type Id = u32;

#[derive(Clone, Copy)]
pub(crate) struct Instruction<'a> {
    /// `Nop` if the opcode is unknown.
    pub(super) op: Op,
    /// Its number among the module's instructions.
    pub(super) place: usize,
    pub(super) words: &'a [u32],
    /// Zero where the instruction has none.
    pub(super) result_type: Id,
    pub(super) result: Id,
}

/// The parts of a module, in the order that SPIR-V demands.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Section {
    Capabilities,
    Extensions,
    EntryPoints,
    Modes,
    Sources,
    Names,
    Decorations,
    /// Types, constants and global variables.
    Declarations,
    Code,
}

impl Section {
    pub(super) const COUNT: usize = Self::Code as usize + 1;

    /// Where an operation belongs, unless it is inside a function.
    pub(super) fn of(op: Op) -> Self {
        use Op::*;
        match op {
            Capability => Self::Capabilities,
            Extension => Self::Extensions,
            ExtInstImport | MemoryModel | EntryPoint => Self::EntryPoints,
            ExecutionMode | ExecutionModeId => Self::Modes,
            String | Source | SourceContinued | SourceExtension => Self::Sources,
            Name | MemberName | ModuleProcessed => Self::Names,
            Decorate | DecorateId | DecorateString | MemberDecorate | MemberDecorateString
            | DecorationGroup | GroupDecorate | GroupMemberDecorate => Self::Decorations,
            Function => Self::Code,
            _ => Self::Declarations,
        }
    }
}

impl<'a> Instruction<'a> {
    /// What an ID stands for if the module does not define it.
    pub(super) const NONE: Self =
        Self { op: Op::Nop, place: usize::MAX, words: &[], result_type: 0, result: 0 };

    /// `words` are one whole instruction.
    pub(super) fn new(place: usize, words: &'a [u32]) -> Self {
        let mut it = Self { place, words, ..Self::NONE };
        if let Some(grammar) = it.grammar() {
            it.op = grammar.opcode;
            for (operand, &word) in grammar.operands.iter().zip(&words[1..]).take(2) {
                match operand.kind {
                    OperandKind::IdResultType => it.result_type = word,
                    OperandKind::IdResult => it.result = word,
                    _ => break,
                }
            }
        }
        it
    }

    pub(super) fn opcode(&self) -> u32 {
        self.words.first().map_or(0, |first| first & 0xffff)
    }

    pub(super) fn grammar(&self) -> Option<&'static grammar::Instruction<'static>> {
        grammar_of(self.opcode())
    }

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

    /// The place after the text that starts at `place`.
    pub(super) fn after_text(&self, place: usize) -> usize {
        place + self.args_from(place).iter().take_while(|&word| word >> 24 != 0).count() + 1
    }

    pub(super) fn is_chain(&self) -> bool {
        matches!(self.op, Op::AccessChain | Op::InBoundsAccessChain)
    }

    pub(super) fn is_array(&self) -> bool {
        matches!(self.op, Op::TypeArray | Op::TypeRuntimeArray)
    }

    pub(super) fn is_descriptor(&self) -> bool {
        use Op::*;
        matches!(self.op, TypeImage | TypeSampler | TypeSampledImage | TypeAccelerationStructureKHR)
    }

    pub(super) fn is_variable_in(&self, class: StorageClass) -> bool {
        self.op == Op::Variable && self.arg(2) == class as u32
    }

    /// For an atomic operation, the place of its pointer.
    pub(super) fn atomic_pointer(&self) -> Option<usize> {
        let is_atomic = self.grammar()?.opname.starts_with("Atomic");
        is_atomic.then_some(if self.result == 0 { 0 } else { 2 })
    }

    /// Whether it has as many words as its operands need.
    pub(super) fn is_whole(&self) -> bool {
        let operands = self.grammar().map_or(&[][..], |grammar| grammar.operands);
        operands.iter().filter(|it| it.quantifier == OperandQuantifier::One).count()
            < self.words.len()
    }

    /// The IDs that it uses. For an unknown instruction, every word that could be one.
    pub(super) fn ids(self) -> impl Iterator<Item = Id> {
        self.id_places().into_iter().map(move |place| self.arg(place))
    }

    /// The places of the IDs that it uses, but for the labels of a switch's cases.
    pub(super) fn id_places(&self) -> Vec<usize> {
        use OperandKind::*;
        let len = self.args_from(0).len();
        let Some(mut grammar) = self.grammar() else { return (0..len).collect() };
        let (mut places, mut at, mut skipped) = (Vec::new(), 0, 0);
        if self.op == Op::SpecConstantOp {
            // Its operands are those of the operation that it names.
            let Some(named) = grammar_of(self.arg(2)) else { return (3..len).collect() };
            (grammar, places, at, skipped) = (named, vec![0], 3, 2);
        }
        for operand in grammar.operands.iter().skip(skipped) {
            let repeats = operand.quantifier == OperandQuantifier::ZeroOrMore;
            let mut end = if repeats { len } else { at + 1 };
            match operand.kind {
                IdResultType | IdRef | IdScope | IdMemorySemantics | PairIdRefIdRef => {
                    places.extend(at..end);
                }
                PairIdRefLiteralInteger => places.extend((at..end).step_by(2)),
                LiteralString => end = self.after_text(at),
                MemoryAccess => {
                    let has = |flag: self::MemoryAccess| (self.arg(at) & flag.bits()).count_ones();
                    let first = end + has(self::MemoryAccess::ALIGNED) as usize;
                    let scopes = self::MemoryAccess::MAKE_POINTER_AVAILABLE
                        | self::MemoryAccess::MAKE_POINTER_VISIBLE;
                    end = first + has(scopes) as usize;
                    places.extend(first..end);
                }
                ImageOperands | TensorOperands | TensorAddressingOperands => {
                    places.extend(end..len);
                    break;
                }
                _ if matches!(self.op, Op::DecorateId | Op::ExecutionModeId) => {
                    places.extend(end..len);
                }
                _ => {}
            }
            at = end;
        }
        places.retain(|&place| place < len);
        places
    }
}

fn grammar_of(opcode: u32) -> Option<&'static grammar::Instruction<'static>> {
    type Table = Vec<Option<&'static grammar::Instruction<'static>>>;
    static TABLE: LazyLock<Table> = LazyLock::new(|| {
        let known: HashMap<_, _> =
            INSTRUCTION_TABLE.iter().map(|it| (it.opcode as usize, it)).collect();
        let last = known.keys().copied().max().unwrap_or(0);
        (0..=last).map(|opcode| known.get(&opcode).copied()).collect()
    });
    *TABLE.get(opcode as usize)?
}

/// Text as the words of an operand.
pub(super) fn text_words(text: &str) -> Vec<u32> {
    let mut bytes = text.replace('\0', "\u{2400}").into_bytes();
    bytes.resize(bytes.len() / 4 * 4 + 4, 0);
    bytes.as_chunks().0.iter().copied().map(u32::from_le_bytes).collect()
}
