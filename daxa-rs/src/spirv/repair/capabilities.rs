//! Drops the capabilities that came with a declaration or an `#extension` and are not used. Each
//! would keep the shader off the devices that lack a feature.

use std::collections::HashSet;

use rspirv::dr::Operand;
use rspirv::spirv::{
    BuiltIn, Capability, Decoration, Dim, ExecutionMode, ExecutionModel, Op, StorageClass,
};

use crate::spirv::edit::{Editor, NEVER_CORE};
use crate::spirv::instruction::Instruction;
use crate::spirv::module::Module;
use crate::spirv::needs::atomics;
use crate::spirv::reflect::Image;

pub(super) fn trim(e: &mut Editor<'_>) {
    let module = e.module;
    let usage = Usage::new(module);
    let (mut kept, mut dropped) = (HashSet::new(), HashSet::new());
    for it in module.each(Op::Capability) {
        let Some(capability) = Capability::from_u32(it.arg(0)) else { continue };
        let extensions = Operand::Capability(capability).required_extensions();
        if usage.needs(capability) {
            kept.extend(extensions);
        } else {
            dropped.extend(extensions);
            e.remove(it);
            // It may have been declared only by implication.
            e.require(Capability::Shader, None);
        }
    }
    for it in module.each(Op::Extension) {
        let name = it.text_from(0);
        if dropped.contains(&*name) && !kept.contains(&*name) {
            e.remove(it);
        }
    }
}

/// Current glslang imports a vendor's instructions without declaring their extension.
pub(super) fn declare_imports(e: &mut Editor<'_>) {
    for name in e.module.each(Op::ExtInstImport).map(|it| it.text_from(1)) {
        if name.starts_with("SPV_") {
            e.require(Capability::Shader, Some((&name, NEVER_CORE)));
        }
    }
}

struct Usage<'m> {
    module: &'m Module,
    /// What the grammar asks for the module's operations and operands.
    by_grammar: HashSet<Capability>,
}

impl<'m> Usage<'m> {
    fn new(module: &'m Module) -> Self {
        let declared = module.each(Op::Capability).filter_map(|it| Capability::from_u32(it.arg(0)));
        let declared: HashSet<_> = declared.collect();
        // Any capability of a choice will do, so none is kept for it if another is needed anyway.
        let mut choices: Vec<_> = module.all().flat_map(choices).collect();
        choices.iter_mut().for_each(|choice| choice.retain(|it| declared.contains(it)));
        choices.sort_by_key(Vec::len);
        let mut by_grammar = HashSet::new();
        for choice in choices {
            if !choice.iter().any(|it| by_grammar.contains(it)) {
                by_grammar.extend(choice);
            }
        }
        Self { module, by_grammar }
    }

    /// True for each capability whose uses are not all known here.
    fn needs(&self, capability: Capability) -> bool {
        use Capability::*;
        let module = self.module;
        let any = |is: fn(Image<'_>) -> bool| {
            module.each(Op::TypeImage).filter_map(|it| module.image(it.result)).any(is)
        };
        let has = |op, bits| module.each(op).any(|it| it.arg(1) == bits);
        let lacks_format = |value| {
            module.image(module.def(value).result_type).is_none_or(|image| !image.has_format)
        };
        const LINE: u32 = Dim::Dim1D as u32;
        const CUBE: u32 = Dim::DimCube as u32;
        match capability {
            Sampled1D => any(|it| it.dim == LINE),
            Image1D => any(|it| it.dim == LINE && it.storage),
            SampledCubeArray => any(|it| it.dim == CUBE && it.arrayed),
            ImageCubeArray => any(|it| it.dim == CUBE && it.arrayed && it.storage),
            StorageImageMultisample => any(|it| it.multisampled && it.storage),
            ImageMSArray => any(|it| it.multisampled && it.arrayed && it.storage),
            Int64ImageEXT => any(|it| it.texel.arg(1) == 64),
            StorageImageReadWithoutFormat => module.code().any(|it| {
                matches!(it.op, Op::ImageRead | Op::ImageSparseRead) && lacks_format(it.arg(2))
            }),
            StorageImageWriteWithoutFormat => {
                module.code().any(|it| it.op == Op::ImageWrite && lacks_format(it.arg(0)))
            }
            Float64 => has(Op::TypeFloat, 64),
            Float16 => has(Op::TypeFloat, 16),
            Int16 => has(Op::TypeInt, 16),
            Int8 => has(Op::TypeInt, 8),
            StorageBuffer16BitAccess
            | UniformAndStorageBuffer16BitAccess
            | StoragePushConstant16
            | StorageInputOutput16 => has(Op::TypeFloat, 16) || has(Op::TypeInt, 16),
            StorageBuffer8BitAccess | UniformAndStorageBuffer8BitAccess | StoragePushConstant8 => {
                has(Op::TypeFloat, 8) || has(Op::TypeInt, 8)
            }
            atomics!() => module.code().any(|it| it.atomic_pointer().is_some()),
            Geometry
            | Tessellation
            | MeshShadingEXT
            | RayQueryKHR
            | RayTracingKHR
            | RayCullMaskKHR
            | RayTracingPositionFetchKHR
            | RayQueryPositionFetchKHR
            | FragmentShadingRateKHR
            | FragmentBarycentricKHR
            | FragmentFullyCoveredEXT
            | FragmentDensityEXT
            | StencilExportEXT
            | ShaderClockKHR
            | MultiView
            | ShaderSMBuiltinsNV
            | CooperativeMatrixKHR
            | CooperativeMatrixNV => self.by_grammar.contains(&capability),
            _ => true,
        }
    }
}

/// For an instruction and its operands, the capabilities of which each needs one.
fn choices(it: Instruction<'_>) -> impl Iterator<Item = Vec<Capability>> {
    let decoration = |place| match Decoration::from_u32(it.arg(place))? {
        Decoration::BuiltIn => BuiltIn::from_u32(it.arg(place + 1)).map(Operand::from),
        other => Some(other.into()),
    };
    let operand = match it.op {
        Op::EntryPoint => ExecutionModel::from_u32(it.arg(0)).map(Operand::from),
        Op::ExecutionMode => ExecutionMode::from_u32(it.arg(1)).map(Operand::from),
        Op::TypePointer => StorageClass::from_u32(it.arg(1)).map(Operand::from),
        Op::Decorate => decoration(1),
        Op::MemberDecorate => decoration(2),
        _ => None,
    };
    let own = it.grammar().map(|grammar| grammar.capabilities.to_vec());
    own.into_iter().chain(operand.map(|it| it.required_capabilities())).filter(|it| !it.is_empty())
}
