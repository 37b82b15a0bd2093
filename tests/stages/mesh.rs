//! The task and mesh stages.

use daxa::ShaderStage::*;
use daxa::*;

use crate::easel::*;
use crate::support::assert_error;

#[test]
fn every_system_value_and_topology_of_meshes_is_as_in_glsl_and_needs_no_shading_rate() {
    let easel = Easel::with(DeviceInfo::new().disabled_features(Features::DRAW_SHADING_RATE));
    if !easel.has(Features::MESH_SHADER) {
        return;
    }
    let ends = twins("mesh").map(|it| (easel.shader(&it, Task), easel.shader(&it, Fragment), it));
    let shapes = [
        (3, ["triangles", "\"triangle\""]),
        (2, ["lines", "\"line\""]),
        (1, ["points", "\"point\""]),
    ];
    let pictures = shapes.map(|(corners, names)| {
        let infos = [0, 1].map(|language| {
            let (task, fragment, source) = ends[language].clone();
            let source = source.define("CORNERS", corners).define("SHAPE", names[language]);
            RasterPipelineInfo::new_mesh(easel.shader(&source, Mesh)).task(task).fragment(fragment)
        });
        easel.compare(infos, |pass| pass.draw_mesh_tasks(1, 2, 1))
    });
    for picture in &pictures {
        assert_eq!(picture.at(0, [0, 0, 1]), [1.0, 11.0, 3.0, 0.0]);
        assert_eq!(picture.at(1, [0, 0, 1])[2..], [40.0, 1.0]);
        assert_eq!(picture.at(2, [0, 0, 0]), [21.0, 43.0, 0.0, 0.0]);
    }
    assert_eq!(pictures[0].at(0, [6, 0, 0]), [BLANK; 4], "the triangle's tip is not clipped");
    assert_eq!(pictures[2].covered(), 2);
}

#[test]
fn a_fragment_shader_cannot_read_of_a_primitive_what_the_mesh_shader_leaves_out() {
    let easel = Easel::new();
    if !easel.has(Features::MESH_SHADER) {
        return;
    }
    let head = "#extension GL_EXT_mesh_shader : require\n";
    let mesh = "layout(points, max_vertices = 1, max_primitives = 1) out;
        layout(location = 0) out float v[]; void main() { v[0] = 1; gl_MeshPrimitivesEXT[0].gl_Layer = 0; }";
    let info = RasterPipelineInfo::new_mesh(easel.shader(&glsl(&format!("{head}{mesh}")), Mesh));
    for (value, part) in [("gl_PrimitiveID", "primitive's ID"), ("v", "no per-primitive output")] {
        let text = format!(
            "{head}layout(location = 0) perprimitiveEXT in float v; layout(location = 0) out float c;
            void main() {{ c = {value}; }}"
        );
        let info = info.clone().fragment(easel.shader(&glsl(&text), Fragment));
        assert_error(&easel.pipeline(&info).unwrap_err(), ErrorKind::LayoutMismatch, &[part]);
    }
}
