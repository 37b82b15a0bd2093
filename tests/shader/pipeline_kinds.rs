//! Raster and ray-tracing pipelines in a manager, each from one file that holds all its stages.

use std::fs;

use daxa::shader::{PipelineManager, PipelineManagerInfo, ShaderInfo};
use daxa::*;

use crate::project::Project;
use crate::support::{PATIENCE, device};

/// Saves `v.h` in one step, and swaps.
fn redefine(manager: &mut PipelineManager, project: &Project, value: u32) {
    fs::rename(project.write("new", format!("#define V {value}")), project.path("v.h")).unwrap();
    assert!(manager.wait_for_reload(PATIENCE));
    let [reload] = &manager.reload_all()[..] else { panic!("not exactly one reload") };
    reload.result.clone().unwrap();
}

#[test]
fn a_raster_pipeline_reloads_only_the_stage_that_changed() {
    let (device, project) = (device(), Project::new());
    project.write("v.h", "#define V 1");
    let file = project.write(
        "fill.glsl",
        "#include <daxa/daxa.inl>
        #if DAXA_SHADER_STAGE == DAXA_SHADER_STAGE_VERTEX
        void main() { gl_Position = vec4(vec2(gl_VertexIndex & 1, gl_VertexIndex / 2) * 4 - 1, 0, 1); }
        #else
        #include \"v.h\"
        layout(location = 0) out uint color;
        void main() { color = V; }
        #endif",
    );
    let mut manager = PipelineManager::new(&device, &PipelineManagerInfo::new()).unwrap();
    let stages = [ShaderStage::Vertex, ShaderStage::Fragment];
    let handle =
        manager.add(stages.map(|it| ShaderInfo::file(&file).stage(it)), |device, shaders| {
            let info = RasterPipelineInfo::new(shaders[0].clone()).fragment(shaders[1].clone());
            // SAFETY: the shaders touch no memory.
            unsafe { device.create_raster_pipeline(&info.color(Format::R32Uint)) }
        });
    let handle = handle.unwrap();

    let info = ImageInfo::new_2d(Format::R32Uint, 1, 1).usage(ImageUsage::COLOR_ATTACHMENT);
    let drawn = |manager: &PipelineManager| {
        let image = device.create_image(&info).unwrap();
        device.run(|commands| {
            commands.image_barrier(image, Access::None, Access::ColorAttachment);
            let target = Attachment::new(image.default_view()).clear(ClearValue::Zero);
            let mut pass = commands.begin_render_pass(&RenderPassInfo::new().color(target));
            pass.set_pipeline(manager.get(handle).unwrap());
            pass.draw(0..3, 0..1);
        });
        device.read_image::<u32>(image, Access::ColorAttachment).unwrap()
    };
    assert_eq!(drawn(&manager), [1]);
    redefine(&mut manager, &project, 2);
    assert_eq!((drawn(&manager), manager.statistics().shaders_compiled), (vec![2], 3));
}

#[test]
fn a_ray_tracing_pipeline_reloads() {
    let (device, project) = (device(), Project::new());
    if !device.has(Features::RAY_TRACING_PIPELINE) {
        return;
    }
    project.write("v.h", "#define V 1");
    let file = project.write(
        "call.glsl",
        "#include <daxa/daxa.inl>
        #include \"v.h\"
        #if DAXA_SHADER_STAGE == DAXA_SHADER_STAGE_RAYGEN
        DAXA_DECL_PUSH_CONSTANT(daxa_RWBufferPtr(daxa_u32), result)
        layout(location = 0) callableDataEXT uint value;
        void main() { executeCallableEXT(0, 0); deref(result) = 10 * V + value; }
        #else
        layout(location = 0) callableDataInEXT uint value;
        void main() { value = V; }
        #endif",
    );
    let mut manager = PipelineManager::new(&device, &PipelineManagerInfo::new()).unwrap();
    let stages = [ShaderStage::RayGeneration, ShaderStage::Callable];
    let handle =
        manager.add(stages.map(|it| ShaderInfo::file(&file).stage(it)), |device, shaders| {
            let info = RayTracingPipelineInfo::new(shaders[0].clone()).callable(shaders[1].clone());
            // SAFETY: the shaders write one value where they are told to.
            unsafe { device.create_ray_tracing_pipeline(&info) }
        });
    let handle = handle.unwrap();

    let traced = |manager: &PipelineManager| {
        let result = device.buffer_of(&[0u32]);
        device.run(|commands| {
            commands.push_constant(&device.address(result));
            commands.trace_rays(manager.get(handle).unwrap(), 1, 1, 1);
        });
        device.read_buffer::<u32>(result).unwrap()
    };
    assert_eq!(traced(&manager), [11]);
    redefine(&mut manager, &project, 2);
    assert_eq!(traced(&manager), [22]);
}
