//! The task and mesh stages.

use daxa::ShaderStage::*;
use daxa::*;

use crate::easel::*;

#[test]
fn every_system_value_and_topology_of_meshes_is_as_in_glsl_and_needs_no_shading_rate() {
    let easel = Easel::with(DeviceInfo::new().disabled_features(Features::SHADING_RATE));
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
