//! The size and the fullness of a stage's subgroups.

use crate::adapter::Gpu;
use crate::error::{Result, ensure};
use crate::spirv::Module;
use crate::types::{ShaderStage, Subgroups};

impl Gpu {
    /// The sizes that a shader of this stage can require.
    pub(crate) fn subgroup_sizes(&self, stage: ShaderStage) -> Vec<u32> {
        let limits = &self.adapter.limits;
        let range = limits.min_subgroup_size..=limits.max_subgroup_size;
        let can_choose = self.shaders.sized_subgroup_stages.contains(stage.to_vk());
        let is_certain = can_choose || range.start() == range.end();
        range.filter(|size| is_certain && size.is_power_of_two()).collect()
    }
}

/// What the driver has to be asked for. A device with only one size is asked for none.
pub(super) fn request(gpu: &Gpu, stage: ShaderStage, module: &Module) -> Result<Subgroups> {
    let (limits, device, label) = (&gpu.adapter.limits, &gpu.adapter.name, module.label());
    let (Subgroups { size, are_full }, own) = (module.shader.subgroups, module.subgroup_size());
    if let Some((size, own)) = size.zip(own) {
        ensure!(
            size == own,
            InvalidArgument,
            "{label} was given subgroups of {size}, and its source asks for waves of {own} lanes"
        );
    }
    let (size, workgroup) = (size.or(own), module.workgroup_size().unwrap_or_default());
    if let Some(size) = size {
        let sizes = gpu.subgroup_sizes(stage);
        ensure!(
            sizes.contains(&size),
            MissingFeature,
            "{label} asks for waves of {size} lanes; in the {stage:?} stage {device} can promise \
             the subgroup sizes {sizes:?}"
        );
    }
    if are_full {
        ensure!(
            matches!(stage, ShaderStage::Compute | ShaderStage::Task | ShaderStage::Mesh),
            InvalidArgument,
            "{label} asks for full subgroups in the {stage:?} stage, which has no workgroups"
        );
        ensure!(
            gpu.shaders.has("computeFullSubgroups"),
            MissingFeature,
            "{label} asks for full subgroups, and computeFullSubgroups is not on for {device}"
        );
        // From SPIR-V 1.6 on, the driver may choose any size where none is required.
        let (width, step) = (workgroup[0], size.unwrap_or(limits.max_subgroup_size));
        ensure!(
            width.is_multiple_of(step),
            InvalidSize,
            "{label} asks for full subgroups, so the width of its workgroup has to be a multiple \
             of {step}, not {width}"
        );
    }
    let size = size.filter(|_| limits.min_subgroup_size != limits.max_subgroup_size);
    if let Some(size) = size {
        let invocations = workgroup.into_iter().fold(1, u32::saturating_mul);
        let most = limits.max_workgroup_subgroups.saturating_mul(size);
        ensure!(
            invocations <= most,
            LimitExceeded,
            "{label} has a workgroup of {invocations}; with waves of {size} lanes the device \
             allows {most}"
        );
    }
    Ok(Subgroups { size, are_full })
}
