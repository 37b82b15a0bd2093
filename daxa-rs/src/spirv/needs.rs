//! What a module needs of the device.

use rspirv::spirv::{Capability, Op};

use super::module::Module;
use crate::types::Features;

impl Module {
    pub(crate) fn features(&self) -> Features {
        let declared = self.each(Op::Capability).filter_map(|it| Capability::from_u32(it.arg(0)));
        declared.map(feature_of).collect()
    }
}

fn feature_of(capability: Capability) -> Features {
    match capability {
        Capability::Float64 => Features::FLOAT64,
        Capability::Float16 => Features::FLOAT16,
        Capability::Int16 => Features::INT16,
        Capability::Int8 => Features::INT8,
        Capability::Int64Atomics => Features::INT64_ATOMICS,
        Capability::Int64ImageEXT => Features::IMAGE_INT64,
        Capability::AtomicFloat32AddEXT => Features::FLOAT_ATOMICS,
        Capability::StorageImageMultisample | Capability::ImageMSArray => {
            Features::MULTISAMPLED_STORAGE
        }
        Capability::Tessellation => Features::TESSELLATION,
        Capability::Geometry => Features::PRIMITIVE_ID,
        Capability::MeshShadingEXT => Features::MESH_SHADER,
        Capability::RayQueryKHR => Features::RAY_QUERY,
        Capability::RayTracingKHR => Features::RAY_TRACING_PIPELINE,
        Capability::FragmentShadingRateKHR => Features::SHADING_RATE,
        _ => Features::empty(),
    }
}
