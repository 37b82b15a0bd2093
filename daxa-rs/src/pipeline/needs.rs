//! Checks a shader against the device. Drivers do not, and crash on what they lack.

use crate::adapter::Gpu;
use crate::error::{Result, ensure};
use crate::spirv::{Module, Varying};
use crate::types::ShaderStage;

pub(super) fn check(gpu: &Gpu, stage: ShaderStage, module: &Module) -> Result<()> {
    let what = format!("the {stage:?} stage in {}", module.label());
    let is_extended = gpu.shaders.is_extended();
    if !is_extended {
        module.check_known()?;
    }
    gpu.require(module.features(), &what)?;
    let device = &gpu.adapter.name;
    for need in module.needs().into_iter().filter(|it| !(is_extended && it.is_unknown())) {
        let (name, reason) = (need.name, need.reason);
        ensure!(
            gpu.shaders.has(&name) || gpu.shaders.may_be_added(&name),
            MissingFeature,
            "{what} uses {reason}, which needs {name}; that is not available on {device}"
        );
    }
    ensure!(
        !module.uses_subgroups() || gpu.shaders.subgroup_stages.contains(stage.to_vk()),
        MissingFeature,
        "{what} uses subgroup operations, which {device} has only in the stages {:?}",
        gpu.shaders.subgroup_stages
    );
    for (noun, count, most) in amounts(gpu, stage, module) {
        ensure!(
            count <= most.into(),
            LimitExceeded,
            "{what} has {count} {noun}; the device allows {most}"
        );
    }
    let limits = &gpu.limits;
    for (offset, is_gather) in module.texel_offsets() {
        let allowed = match is_gather {
            true => limits.min_texel_gather_offset..=limits.max_texel_gather_offset.cast_signed(),
            false => limits.min_texel_offset..=limits.max_texel_offset.cast_signed(),
        };
        ensure!(
            allowed.contains(&offset),
            LimitExceeded,
            "{what} has a texel offset of {offset}; the device allows {allowed:?}"
        );
    }
    check_workgroup(gpu, stage, module)
}

/// Whatever the shader has a number of: what it is, the number, and the device's limit.
fn amounts(gpu: &Gpu, stage: ShaderStage, module: &Module) -> Vec<(&'static str, u64, u32)> {
    const SHARED: &str = "bytes of shared memory";
    const PAYLOAD_AND_SHARED: &str = "bytes of payload and shared memory";
    let (limits, mesh) = (&gpu.limits, &gpu.shaders.mesh);
    let ([shared, payload, hit_attributes], [clip, cull]) = (module.memory(), module.distances());
    let ([vertices, primitives], outputs) = (module.mesh_output(), module.outputs());
    let end = |all: &[Varying]| all.iter().map(|it| it.locations().end.into()).max().unwrap_or(0);
    let inputs_within =
        |components: u32| ("input locations", end(&module.inputs()), components / 4);
    let outputs_within = |components: u32| ("output locations", end(&outputs), components / 4);
    let components = |per_patch| {
        let all = outputs.iter().filter(|it| it.per_patch == per_patch);
        all.map(|it| it.slots.len() as u64 * 4).sum::<u64>()
    };

    let mut amounts = match stage {
        ShaderStage::Compute => vec![(SHARED, shared, limits.max_compute_shared_memory_size)],
        ShaderStage::Vertex => vec![outputs_within(limits.max_vertex_output_components)],
        ShaderStage::TessellationControl => vec![
            ("control points", vertices.into(), limits.max_tessellation_patch_size),
            inputs_within(limits.max_tessellation_control_per_vertex_input_components),
            outputs_within(limits.max_tessellation_control_per_vertex_output_components),
            (
                "components of patch constants",
                components(true),
                limits.max_tessellation_control_per_patch_output_components,
            ),
            (
                "output components for each patch",
                components(true) + components(false) * u64::from(vertices),
                limits.max_tessellation_control_total_output_components,
            ),
        ],
        ShaderStage::TessellationEvaluation => vec![
            inputs_within(limits.max_tessellation_evaluation_input_components),
            outputs_within(limits.max_tessellation_evaluation_output_components),
        ],
        ShaderStage::Fragment => vec![
            inputs_within(limits.max_fragment_input_components),
            ("colour outputs", end(&outputs), limits.max_fragment_output_attachments),
        ],
        ShaderStage::Task => vec![
            (SHARED, shared, mesh.max_task_shared_memory_size),
            ("bytes of payload", payload, mesh.max_task_payload_size),
            (
                PAYLOAD_AND_SHARED,
                payload.saturating_add(shared),
                mesh.max_task_payload_and_shared_memory_size,
            ),
        ],
        ShaderStage::Mesh => {
            let [per_vertex, per_primitive] = module.mesh_locations();
            let rounded = |count, step: u32| u64::from(count).next_multiple_of(step.max(1).into());
            let bytes =
                16 * per_vertex * rounded(vertices, mesh.mesh_output_per_vertex_granularity)
                    + 16 * per_primitive
                        * rounded(primitives, mesh.mesh_output_per_primitive_granularity);
            vec![
                ("vertices", vertices.into(), mesh.max_mesh_output_vertices),
                ("primitives", primitives.into(), mesh.max_mesh_output_primitives),
                outputs_within(mesh.max_mesh_output_components),
                (SHARED, shared, mesh.max_mesh_shared_memory_size),
                (
                    PAYLOAD_AND_SHARED,
                    payload.saturating_add(shared),
                    mesh.max_mesh_payload_and_shared_memory_size,
                ),
                ("bytes of outputs", bytes, mesh.max_mesh_output_memory_size),
                (
                    "bytes of payload and outputs",
                    payload.saturating_add(bytes),
                    mesh.max_mesh_payload_and_output_memory_size,
                ),
            ]
        }
        _ => vec![("bytes of hit attributes", hit_attributes, gpu.shaders.max_hit_attribute_size)],
    };
    amounts.extend([
        ("clip distances", clip, limits.max_clip_distances),
        ("cull distances", cull, limits.max_cull_distances),
        (
            "clip and cull distances",
            clip.saturating_add(cull),
            limits.max_combined_clip_and_cull_distances,
        ),
    ]);
    amounts
}

fn check_workgroup(gpu: &Gpu, stage: ShaderStage, module: &Module) -> Result<()> {
    let (limits, mesh, label) = (&gpu.adapter.limits, &gpu.shaders.mesh, module.label());
    let (most, in_all) = match stage {
        ShaderStage::Compute => (limits.max_workgroup_size, limits.max_workgroup_invocations),
        ShaderStage::Task => (mesh.max_task_work_group_size, mesh.max_task_work_group_invocations),
        ShaderStage::Mesh => (mesh.max_mesh_work_group_size, mesh.max_mesh_work_group_invocations),
        _ => return Ok(()),
    };
    let size = module.workgroup_size();
    ensure!(size.is_some(), InvalidSpirv, "{label} has no workgroup size that can be worked out");
    let size = size.unwrap_or_default();
    ensure!(!size.contains(&0), InvalidSize, "{label} has a workgroup of {size:?}");
    ensure!(
        (0..3).all(|axis| size[axis] <= most[axis])
            && size.into_iter().fold(1, u32::saturating_mul) <= in_all,
        LimitExceeded,
        "{label} has a workgroup of {size:?}; the device allows {most:?}, and {in_all} in all"
    );
    Ok(())
}
