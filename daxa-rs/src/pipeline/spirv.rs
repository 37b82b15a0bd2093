//! A parsed SPIR-V module, indexed for the questions that pipelines ask of it.

use std::collections::{HashMap, HashSet};

use rspirv::binary::{Consumer, ParseAction};
use rspirv::dr::{self, Instruction, Operand};
use rspirv::spirv::{Decoration, ExecutionModel, Op};

use crate::error::{Error, Result, ensure, error};
use crate::types::layout::ScalarKind;
use crate::types::{Label, Shader, ShaderStage};

/// The newest SPIR-V that Vulkan 1.3 takes.
const NEWEST_VERSION: (u8, u8) = (1, 6);

pub(crate) struct Module<'a> {
    pub(crate) shader: &'a Shader,
    pub(crate) parsed: dr::Module,
    /// The place of each type, constant and global variable in the module, by ID.
    globals: HashMap<u32, usize>,
    /// The first operand of each decoration, or zero, by ID and member.
    decorations: HashMap<(u32, Option<u32>, Decoration), u32>,
}

/// The number in an operand, whether it is an ID, a literal or a built-in.
pub(crate) fn number(instruction: &Instruction, operand: usize) -> Option<u32> {
    match instruction.operands.get(operand)? {
        Operand::IdRef(word) | Operand::LiteralBit32(word) => Some(*word),
        Operand::LiteralBit64(wide) => u32::try_from(*wide).ok(),
        Operand::BuiltIn(built_in) => Some(*built_in as u32),
        _ => None,
    }
}

pub(crate) fn text(instruction: &Instruction, operand: usize) -> Option<&str> {
    match instruction.operands.get(operand)? {
        Operand::LiteralString(text) => Some(text),
        _ => None,
    }
}

/// rspirv's own loader, which has no place for `OpExecutionModeId`, and those beside it.
#[derive(Default)]
struct Loader(dr::Loader, Vec<Instruction>);

impl Consumer for Loader {
    fn initialize(&mut self) -> ParseAction {
        self.0.initialize()
    }

    fn finalize(&mut self) -> ParseAction {
        self.0.finalize()
    }

    fn consume_header(&mut self, header: dr::ModuleHeader) -> ParseAction {
        self.0.consume_header(header)
    }

    fn consume_instruction(&mut self, instruction: Instruction) -> ParseAction {
        if instruction.class.opcode != Op::ExecutionModeId {
            return self.0.consume_instruction(instruction);
        }
        self.1.push(instruction);
        ParseAction::Continue
    }
}

fn load(words: &[u32]) -> Result<dr::Module, String> {
    let mut loader = Loader::default();
    rspirv::binary::parse_words(words, &mut loader).map_err(|cause| cause.to_string())?;
    let mut module = loader.0.module();
    module.execution_modes.extend(loader.1);
    Ok(module)
}

impl<'a> Module<'a> {
    pub(crate) fn parse(shader: &'a Shader) -> Result<Self> {
        let label = shader.name.label("shader");
        let words = shader.spirv();
        // The parser trusts the lengths of instructions, so those are checked first.
        let mut at = 5;
        while let Some(length) = words.get(at).map(|word| word >> 16).filter(|&length| length > 0) {
            at += length as usize;
        }
        ensure!(
            at == words.len(),
            InvalidSpirv,
            "{label} is damaged or cut short near word {}",
            at.min(words.len())
        );
        let parsed = std::panic::catch_unwind(|| load(words))
            .unwrap_or_else(|_| Err("an instruction is malformed".to_owned()))
            .map_err(|cause| error!(InvalidSpirv, "{label} is not valid SPIR-V: {cause}"))?;
        let (major, minor) = parsed.header.as_ref().map_or((0, 0), dr::ModuleHeader::version);
        ensure!(
            ((1, 0)..=NEWEST_VERSION).contains(&(major, minor)),
            InvalidSpirv,
            "{label} is SPIR-V {major}.{minor}; compile it for Vulkan 1.3"
        );

        let values = parsed.types_global_values.iter().enumerate();
        let globals = values.filter_map(|(place, value)| Some((value.result_id?, place))).collect();
        let decorations = parsed.annotations.iter().filter_map(|note| {
            let of_member = note.class.opcode == Op::MemberDecorate;
            let place = 1 + usize::from(of_member);
            let Operand::Decoration(decoration) = note.operands.get(place)? else { return None };
            let key = (number(note, 0)?, number(note, 1).filter(|_| of_member), *decoration);
            Some((key, number(note, place + 1).unwrap_or(0)))
        });
        let decorations = decorations.collect();
        Ok(Self { shader, parsed, globals, decorations })
    }

    pub(crate) fn label(&self) -> Label<'a> {
        self.shader.name.label("shader")
    }

    /// The error for a module that lacks something which it refers to.
    pub(crate) fn damaged(&self) -> Error {
        error!(
            InvalidSpirv,
            "{} is damaged or cut short: it refers to something that it lacks",
            self.label()
        )
    }

    /// A type, constant or global variable.
    pub(crate) fn global(&self, id: Option<u32>) -> Result<&Instruction> {
        let place = id.and_then(|id| self.globals.get(&id)).ok_or_else(|| self.damaged())?;
        Ok(&self.parsed.types_global_values[*place])
    }

    /// The type, constant or global variable that an operand refers to.
    pub(crate) fn follow(&self, instruction: &Instruction, operand: usize) -> Result<&Instruction> {
        self.global(number(instruction, operand))
    }

    /// The type of what a global variable holds.
    pub(crate) fn pointee(&self, variable: &Instruction) -> Result<&Instruction> {
        self.follow(self.global(variable.result_type)?, 1)
    }

    /// The first operand of a decoration, or zero if it has none.
    pub(crate) fn decoration(
        &self,
        of: &Instruction,
        member: Option<u32>,
        which: Decoration,
    ) -> Option<u32> {
        self.decorations.get(&(of.result_id?, member, which)).copied()
    }

    /// The name in the source, where the compiler has kept it.
    pub(crate) fn name(&self, of: &Instruction, member: Option<u32>) -> Option<&str> {
        let mut names = self.parsed.debug_names.iter();
        let name =
            names.find(|name| number(name, 0) == of.result_id && number(name, 1) == member)?;
        text(name, name.operands.len() - 1).filter(|name| !name.is_empty())
    }

    /// The value of an integer constant, after specialisation. `None` for one that is computed.
    pub(crate) fn value(&self, constant: &Instruction) -> Option<u32> {
        let id = self.decoration(constant, None, Decoration::SpecId);
        match self.shader.constants.iter().find(|(given, _)| Some(*given) == id) {
            Some((_, value)) => u32::try_from(value.bits).ok(),
            None if matches!(constant.class.opcode, Op::Constant | Op::SpecConstant) => {
                number(constant, 0)
            }
            None => None,
        }
    }

    /// The entry point that the shader chose, or else its only one for `stage`.
    pub(crate) fn entry_point(&self, stage: ShaderStage) -> Result<&Instruction> {
        let (wanted, all) = (self.shader.entry_point.as_deref(), &self.parsed.entry_points);
        let mut matches = all.iter().filter(|entry| {
            entry.operands.first() == Some(&Operand::ExecutionModel(execution_model(stage)))
                && wanted.is_none_or(|name| text(entry, 2) == Some(name))
        });
        if let (Some(only), None) = (matches.next(), matches.next()) {
            return Ok(only);
        }
        let describe = |entry: &Instruction| {
            Some(format!("{:?} for {}", text(entry, 2)?, entry.operands.first()?))
        };
        let list = all.iter().filter_map(describe).collect::<Vec<_>>().join(", ");
        let named = wanted.map(|name| format!(" named {name:?}")).unwrap_or_default();
        Err(error!(
            InvalidSpirv,
            "{} needs one {stage:?} entry point{named}, and has [{list}]",
            self.label()
        ))
    }

    /// The global variables that the code behind an entry point mentions.
    pub(crate) fn used_variables(&self, entry_point: &Instruction) -> Result<Vec<&Instruction>> {
        let functions: HashMap<_, _> =
            self.parsed.functions.iter().map(|code| (code.def_id(), code)).collect();
        let (mut mentioned, mut pending) = (HashSet::new(), vec![number(entry_point, 1)]);
        while let Some(id) = pending.pop() {
            let function = functions.get(&id).ok_or_else(|| self.damaged())?;
            for instruction in function.blocks.iter().flat_map(|block| &block.instructions) {
                for (place, operand) in instruction.operands.iter().enumerate() {
                    if let Operand::IdRef(id) = *operand
                        && mentioned.insert(id)
                        && (instruction.class.opcode, place) == (Op::FunctionCall, 0)
                    {
                        pending.push(Some(id));
                    }
                }
            }
        }
        let variables =
            self.parsed.types_global_values.iter().filter(|it| it.class.opcode == Op::Variable);
        Ok(variables.filter(|it| it.result_id.is_some_and(|id| mentioned.contains(&id))).collect())
    }
}

/// The kind of a number's type. A pointer is a 64-bit address.
pub(crate) fn scalar_kind(ty: &Instruction) -> Option<ScalarKind> {
    use ScalarKind::*;
    let size = || [8, 16, 32, 64].iter().position(|&bits| number(ty, 0) == Some(bits));
    match ty.class.opcode {
        Op::TypePointer => Some(U64),
        Op::TypeFloat => [None, Some(F16), Some(F32), Some(F64)][size()?],
        Op::TypeInt if number(ty, 1) == Some(1) => Some([I8, I16, I32, I64][size()?]),
        Op::TypeInt => Some([U8, U16, U32, U64][size()?]),
        _ => None,
    }
}

fn execution_model(stage: ShaderStage) -> ExecutionModel {
    match stage {
        ShaderStage::Compute => ExecutionModel::GLCompute,
        ShaderStage::Vertex => ExecutionModel::Vertex,
        ShaderStage::TessellationControl => ExecutionModel::TessellationControl,
        ShaderStage::TessellationEvaluation => ExecutionModel::TessellationEvaluation,
        ShaderStage::Fragment => ExecutionModel::Fragment,
        ShaderStage::Task => ExecutionModel::TaskEXT,
        ShaderStage::Mesh => ExecutionModel::MeshEXT,
        ShaderStage::RayGeneration => ExecutionModel::RayGenerationKHR,
        ShaderStage::AnyHit => ExecutionModel::AnyHitKHR,
        ShaderStage::ClosestHit => ExecutionModel::ClosestHitKHR,
        ShaderStage::Miss => ExecutionModel::MissKHR,
        ShaderStage::Intersection => ExecutionModel::IntersectionKHR,
        ShaderStage::Callable => ExecutionModel::CallableKHR,
    }
}
