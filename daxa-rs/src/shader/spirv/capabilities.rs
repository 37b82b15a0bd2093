//! Drops the capabilities that came with a declaration or an `#extension` and are not used. Each
//! would keep the shader off the devices that lack a feature.

use rspirv::dr::{Instruction, Module, Operand};
use rspirv::spirv::{Capability, Dim, ExecutionModel, ImageFormat, Op};

use super::{Index, code, id_operand};

pub(super) fn trim(module: &mut Module) {
    let usage = Usage::new(module);
    let mut extensions = Vec::new();
    module.capabilities.retain(|inst| {
        let [Operand::Capability(capability)] = inst.operands[..] else { return true };
        let needed = usage.needs(capability);
        match capability {
            Capability::Int64ImageEXT if !needed => extensions.push("SPV_EXT_shader_image_int64"),
            Capability::RayQueryKHR if !needed => extensions.push("SPV_KHR_ray_query"),
            _ => {}
        }
        needed
    });
    module.extensions.retain(|inst| {
        !matches!(&inst.operands[..], [Operand::LiteralString(name)] if extensions.contains(&&**name))
    });
}

struct Usage {
    images: Vec<Image>,
    reads_without_format: bool,
    writes_without_format: bool,
    ray_query: bool,
}

struct Image {
    dim: Dim,
    arrayed: bool,
    multisampled: bool,
    storage: bool,
    format: ImageFormat,
    wide: bool,
}

impl Usage {
    fn new(module: &Module) -> Self {
        let index = Index::new(module);
        let without_format = |ops: &[Op]| {
            let accesses = code(module).filter(|inst| ops.contains(&inst.class.opcode));
            let mut images = accesses.filter_map(|inst| index.type_of(id_operand(inst, 0)?));
            images
                .any(|ty| Image::new(ty, &index).is_some_and(|i| i.format == ImageFormat::Unknown))
        };
        let declares = |op| module.types_global_values.iter().any(|inst| inst.class.opcode == op);
        let traces = module.entry_points.iter().any(|inst| {
            use ExecutionModel::{
                AnyHitKHR, CallableKHR, ClosestHitKHR, IntersectionKHR, MissKHR, RayGenerationKHR,
            };
            matches!(
                inst.operands.first(),
                Some(Operand::ExecutionModel(
                    RayGenerationKHR
                        | IntersectionKHR
                        | AnyHitKHR
                        | ClosestHitKHR
                        | MissKHR
                        | CallableKHR
                ))
            )
        });
        Self {
            images: module
                .types_global_values
                .iter()
                .filter_map(|ty| Image::new(ty, &index))
                .collect(),
            reads_without_format: without_format(&[Op::ImageRead, Op::ImageSparseRead]),
            writes_without_format: without_format(&[Op::ImageWrite]),
            // Outside the ray-tracing stages, only this capability allows the structure's type.
            ray_query: declares(Op::TypeRayQueryKHR)
                || declares(Op::TypeAccelerationStructureKHR) && !traces,
        }
    }

    fn needs(&self, capability: Capability) -> bool {
        let any = |is: fn(&Image) -> bool| self.images.iter().any(is);
        match capability {
            Capability::Sampled1D => any(|i| i.dim == Dim::Dim1D),
            Capability::Image1D => any(|i| i.dim == Dim::Dim1D && i.storage),
            Capability::SampledCubeArray => any(|i| i.dim == Dim::DimCube && i.arrayed),
            Capability::ImageCubeArray => any(|i| i.dim == Dim::DimCube && i.arrayed && i.storage),
            Capability::StorageImageMultisample => any(|i| i.multisampled && i.storage),
            Capability::ImageMSArray => any(|i| i.multisampled && i.arrayed && i.storage),
            Capability::Int64ImageEXT => any(|i| i.wide),
            Capability::StorageImageReadWithoutFormat => self.reads_without_format,
            Capability::StorageImageWriteWithoutFormat => self.writes_without_format,
            Capability::RayQueryKHR => self.ray_query,
            _ => true,
        }
    }
}

impl Image {
    fn new(ty: &Instruction, index: &Index) -> Option<Self> {
        use Operand::{IdRef, LiteralBit32 as Number};
        let [
            IdRef(texel),
            Operand::Dim(dim),
            _,
            Number(arrayed),
            Number(multisampled),
            Number(sampled),
            Operand::ImageFormat(format),
            ..,
        ] = ty.operands[..]
        else {
            return None;
        };
        Some(Self {
            dim,
            arrayed: arrayed == 1,
            multisampled: multisampled == 1,
            storage: sampled != 1,
            format,
            wide: index.globals.get(&texel)?.operands.first() == Some(&Number(64)),
        })
    }
}
