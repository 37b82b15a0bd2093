//! What a module says of its entry point, its constants and the resources that it reaches.

use rspirv::spirv::{BuiltIn, Decoration, ExecutionMode, ExecutionModel, Op, StorageClass};

use super::abi::Table;
use super::instruction::{Id, Instruction, Section};
use super::layout::scalar_kind;
use super::module::Module;
use crate::error::{Result, ensure, error};
use crate::types::layout::ScalarKind;
use crate::types::{ShaderStage, UNIFORM_SET, UNIFORM_SLOT_COUNT};

/// How many steps the value of a constant may take to work out.
const MAX_STEPS: u32 = 1 << 16;

/// Something that a shader gets from the host.
pub(crate) enum Resource {
    /// With the type that it holds.
    PushConstant(Id),
    Uniform {
        slot: u32,
        ty: Id,
    },
    Table {
        set: u32,
    },
}

impl Module {
    /// Drops every entry point but the one that the shader chose, or else its only one for `stage`.
    pub(super) fn choose_entry_point(&mut self, stage: ShaderStage) -> Result<()> {
        self.edit(|e| {
            let module = e.module;
            let (wanted, all) = (module.shader.entry_point.as_deref(), module.each(Op::EntryPoint));
            let mut matches = all.clone().filter(|entry| {
                entry.arg(0) == execution_model(stage) as u32
                    && wanted.is_none_or(|name| entry.text_from(2) == name)
            });
            let (Some(only), None) = (matches.next(), matches.next()) else {
                let describe = |entry: Instruction<'_>| {
                    let model = ExecutionModel::from_u32(entry.arg(0))?;
                    Some(format!("{:?} for {model:?}", entry.text_from(2)))
                };
                let list = all.filter_map(describe).collect::<Vec<_>>().join(", ");
                let named = wanted.map(|name| format!(" named {name:?}")).unwrap_or_default();
                let label = module.label();
                return Err(error!(
                    InvalidSpirv,
                    "{label} needs one {stage:?} entry point{named}, and has [{list}]"
                ));
            };
            let modes = module.section(Section::Modes).filter(|it| it.arg(0) != only.arg(1));
            all.filter(|it| it.place != only.place).chain(modes).for_each(|it| e.remove(it));
            Ok(())
        })
    }

    /// The first entry point. Passes run on modules that have one.
    pub(super) fn entry_point(&self) -> Instruction<'_> {
        self.each(Op::EntryPoint).next().unwrap_or(Instruction::NONE)
    }

    pub(crate) fn entry_point_name(&self) -> String {
        self.entry_point().text_from(2)
    }

    pub(super) fn stage_name(&self) -> String {
        let model = ExecutionModel::from_u32(self.entry_point().arg(0));
        model.map_or_else(String::new, |it| format!("{it:?}").replace("EXT", ""))
    }

    pub(super) fn runs_as(&self, model: ExecutionModel) -> bool {
        self.entry_point().arg(0) == model as u32
    }

    /// The instruction that sets this mode. Its operands start at place 2.
    pub(super) fn mode(&self, mode: ExecutionMode) -> Option<Instruction<'_>> {
        self.section(Section::Modes).find(|it| it.arg(1) == mode as u32)
    }

    /// The value of an integer or boolean constant after specialisation, if it can be worked out.
    pub(super) fn value(&self, id: Id) -> Option<u64> {
        self.evaluate(id, &mut { MAX_STEPS }, 0)
    }

    fn evaluate(&self, id: Id, steps: &mut u32, depth: usize) -> Option<u64> {
        *steps = steps.checked_sub(1).filter(|_| depth < super::module::MAX_DEPTH)?;
        let (it, spec_id) = (self.def(id), self.decoration(id, Decoration::SpecId));
        if let Some((_, value)) = self.shader.constants.iter().find(|it| Some(it.0) == spec_id) {
            return Some(value.bits);
        }
        let unused_bits = |id| match self.type_of(id) {
            ty if ty.op == Op::TypeInt => 64 - ty.arg(1).clamp(1, 64),
            _ => 0,
        };
        // An operand as a signed number, and as an unsigned one.
        let mut operand = |id| {
            let bits = self.evaluate(id, steps, depth + 1)?;
            Some(((bits << unused_bits(id)).cast_signed() >> unused_bits(id), bits))
        };
        let bits = match it.op {
            Op::Constant | Op::SpecConstant => u64::from(it.arg(2)) | u64::from(it.arg(3)) << 32,
            Op::ConstantTrue | Op::SpecConstantTrue => 1,
            Op::ConstantFalse | Op::SpecConstantFalse | Op::ConstantNull => 0,
            Op::SpecConstantOp => match Op::from_u32(it.arg(2))? {
                Op::CompositeExtract => operand(self.def(it.arg(3)).arg(2 + it.arg(4) as usize))?.1,
                Op::Select => {
                    let chosen = if operand(it.arg(3))?.1 != 0 { 4 } else { 5 };
                    operand(it.arg(chosen))?.1
                }
                op => compute(op, operand(it.arg(3))?, operand(*it.words.last()?)?)?,
            },
            _ => return None,
        };
        Some(bits << unused_bits(id) >> unused_bits(id))
    }

    /// The size of a workgroup after specialisation.
    pub(crate) fn workgroup_size(&self) -> Option<[u32; 3]> {
        let of = |it: Instruction<'_>| {
            let axis = |place| self.value(it.arg(place)).map(|n| n.try_into().unwrap_or(u32::MAX));
            Some([axis(2)?, axis(3)?, axis(4)?])
        };
        // The built-in overrides the execution mode.
        let built_in = self.section(Section::Declarations).find(|it| {
            it.op != Op::Variable && self.built_in(it.result) == Some(BuiltIn::WorkgroupSize)
        });
        match built_in.or(self.mode(ExecutionMode::LocalSizeId)) {
            Some(constants) => of(constants),
            None => self.mode(ExecutionMode::LocalSize)?.args_from(2).try_into().ok(),
        }
    }

    pub(super) fn built_in(&self, id: Id) -> Option<BuiltIn> {
        BuiltIn::from_u32(self.decoration(id, Decoration::BuiltIn)?)
    }

    /// A constant that the shader lacks is an error, as Vulkan passes over a wrong ID in silence.
    pub(crate) fn check_constants(&self) -> Result<()> {
        // A plain `64` is an `i32` in Rust, so signs are not held against anyone.
        let unsigned = |kind| match kind {
            Some(ScalarKind::I32) => Some(ScalarKind::U32),
            Some(ScalarKind::I64) => Some(ScalarKind::U64),
            other => other,
        };
        let describe =
            |kind: Option<_>| kind.map_or("bool".into(), |kind| format!("{kind:?}").to_lowercase());
        let label = self.label();
        for &(id, value) in &self.shader.constants {
            let constant = (self.section(Section::Declarations))
                .find(|it| self.decoration(it.result, Decoration::SpecId) == Some(id))
                .ok_or_else(|| {
                    error!(InvalidArgument, "{label} has no specialisation constant {id}")
                })?;
            let kind = scalar_kind(self.def(constant.result_type));
            ensure!(
                unsigned(kind) == unsigned(value.kind),
                LayoutMismatch,
                "specialisation constant {id} of {label} is of type {}, not {}",
                describe(kind),
                describe(value.kind)
            );
        }
        Ok(())
    }

    /// What a repaired module gets from the host. Fails on whatever the host never provides.
    pub(crate) fn resources(&self) -> Result<Vec<Resource>> {
        let (mut found, label) = (Vec::new(), self.label());
        for variable in self.each(Op::Variable) {
            let (id, ty) = (variable.result, self.pointee(variable.result));
            ensure!(
                !variable.is_variable_in(StorageClass::ShaderRecordBufferKHR),
                InvalidSpirv,
                "{label} reads a shader record, and records hold no data here; look the data up \
                 through the push constant, by the instance's custom index"
            );
            if variable.is_variable_in(StorageClass::PushConstant) {
                found.push(Resource::PushConstant(ty));
            }
            let Some(binding) = self.decoration(id, Decoration::Binding) else { continue };
            let set = self.decoration(id, Decoration::DescriptorSet).unwrap_or(0);
            let is_uniform = variable.is_variable_in(StorageClass::Uniform)
                && self.decoration(ty, Decoration::Block).is_some();
            if is_uniform && set == UNIFORM_SET && binding < UNIFORM_SLOT_COUNT {
                // Slang cannot choose a block's layout in source, and names the one that it used.
                let name = self.name(ty, None).unwrap_or_default();
                ensure!(
                    !(name.starts_with("SLANG_") && name.ends_with("_std140")),
                    LayoutMismatch,
                    "uniform slot {binding} of {label} has the std140 layout, which the host does \
                     not share; compile it with slangc -fvk-use-scalar-layout"
                );
                found.push(Resource::Uniform { slot: binding, ty });
                continue;
            }
            ensure!(
                !is_uniform && Table::at(set, binding).is_some_and(|it| self.is_table(it, ty)),
                InvalidSpirv,
                "{label} declares `{}` at set {set}, binding {binding}, and nothing is ever bound; \
                 reach resources through the accessors of <daxa/daxa.inl>",
                self.name(id, None).or(self.name(ty, None)).unwrap_or("a resource".into())
            );
            found.push(Resource::Table { set });
        }
        Ok(found)
    }

    /// Whether a variable of this type is what the table holds.
    fn is_table(&self, table: Table, ty: Id) -> bool {
        let mut array = self.def(ty);
        if table == Table::Addresses {
            let is_wrapper = array.op == Op::TypeStruct && array.args_from(1).len() == 1;
            array = if is_wrapper { self.def(array.arg(1)) } else { Instruction::NONE };
        }
        let element = self.def(array.arg(1));
        array.is_array()
            && match table {
                Table::Addresses => scalar_kind(element) == Some(ScalarKind::U64),
                Table::Buffers => element.op == Op::TypeStruct,
                Table::Samplers => element.op == Op::TypeSampler,
                Table::Structures => element.op == Op::TypeAccelerationStructureKHR,
                Table::SampledImages => self.image(element.result).is_some_and(|it| !it.storage),
                Table::StorageImages => self.image(element.result).is_some_and(|it| it.storage),
            }
    }

    pub(super) fn image(&self, ty: Id) -> Option<Image<'_>> {
        let it = Some(self.def(ty)).filter(|it| it.op == Op::TypeImage)?;
        Some(Image {
            texel: self.def(it.arg(1)),
            dim: it.arg(2),
            arrayed: it.arg(4) != 0,
            multisampled: it.arg(5) != 0,
            storage: it.arg(6) != 1,
            has_format: it.arg(7) != 0,
        })
    }
}

/// The operands of an image type.
pub(super) struct Image<'a> {
    pub(super) texel: Instruction<'a>,
    pub(super) dim: u32,
    pub(super) arrayed: bool,
    pub(super) multisampled: bool,
    pub(super) storage: bool,
    pub(super) has_format: bool,
}

/// An operation on constants, each given as signed and as unsigned. A unary one ignores the second.
fn compute(op: Op, (sa, a): (i64, u64), (sb, b): (i64, u64)) -> Option<u64> {
    Some(match op {
        Op::UConvert => a,
        Op::SConvert => sa.cast_unsigned(),
        Op::SNegate => a.wrapping_neg(),
        Op::Not => !a,
        Op::IAdd => a.wrapping_add(b),
        Op::ISub => a.wrapping_sub(b),
        Op::IMul => a.wrapping_mul(b),
        Op::UDiv => a.checked_div(b)?,
        Op::SDiv => sa.checked_div(sb)?.cast_unsigned(),
        Op::UMod => a.checked_rem(b)?,
        Op::SMod | Op::SRem if sa >= 0 && sb > 0 => a % b,
        Op::ShiftLeftLogical => a.checked_shl(b.try_into().ok()?)?,
        Op::ShiftRightLogical => a.checked_shr(b.try_into().ok()?)?,
        Op::ShiftRightArithmetic => sa.checked_shr(b.try_into().ok()?)?.cast_unsigned(),
        Op::BitwiseAnd | Op::LogicalAnd => a & b,
        Op::BitwiseOr | Op::LogicalOr => a | b,
        Op::BitwiseXor => a ^ b,
        Op::LogicalNot => (a == 0).into(),
        Op::IEqual | Op::LogicalEqual => (a == b).into(),
        Op::INotEqual | Op::LogicalNotEqual => (a != b).into(),
        Op::ULessThan => (a < b).into(),
        Op::SLessThan => (sa < sb).into(),
        Op::UGreaterThan => (a > b).into(),
        Op::SGreaterThan => (sa > sb).into(),
        Op::ULessThanEqual => (a <= b).into(),
        Op::SLessThanEqual => (sa <= sb).into(),
        Op::UGreaterThanEqual => (a >= b).into(),
        Op::SGreaterThanEqual => (sa >= sb).into(),
        _ => return None,
    })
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
