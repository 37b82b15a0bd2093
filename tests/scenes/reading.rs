//! What a glTF file turns into.

use daxa::{AddressMode, Filter};
use glam::{Mat3, Vec3};

use crate::sample::{SQUARE, Sample, TEXELS};
use crate::scene::{Camera, Lens, Mesh, Scene, Vertex, import};

fn each<T>(mesh: &Mesh, field: impl Fn(&Vertex) -> T) -> Vec<T> {
    mesh.vertices.iter().map(field).collect()
}

/// Asserts all that the unchanged sample holds.
#[track_caller]
fn assert_is_sample(scene: &Scene) {
    let ([square, triangle], [front, back]) = (&scene.meshes[..], &scene.objects[..]) else {
        panic!("not two meshes and two objects: {scene:?}")
    };
    assert_eq!(each(square, |it| it.position.to_array()), SQUARE);
    assert_eq!(each(square, |it| it.uv.to_array()), [[0., 1.], [1., 1.], [1., 0.], [0., 0.]]);
    assert_eq!(square.triangles, [[0, 1, 2], [0, 2, 3]]);
    assert_eq!(triangle.triangles, [[0, 1, 2]]);
    let bare = Vertex { position: SQUARE[1].into(), color: [1.0; 4].into(), ..Vertex::default() };
    assert_eq!(triangle.vertices[1], bare);
    assert_eq!(front.to_world.transform_point3(Vec3::X), Vec3::new(1.0, 0.0, 2.0));
    assert_eq!(back.to_world.transform_point3(Vec3::X), Vec3::new(2.0, 0.0, 0.0));

    let (textured, plain) = (&scene.materials[front.material], &scene.materials[back.material]);
    let (picture, sampler, _) = textured.color_map.as_ref().unwrap();
    assert_eq!(*scene.pictures[*picture].texels.as_raw(), TEXELS.concat());
    assert_eq!(sampler.mag_filter, Filter::Nearest);
    assert_eq!(sampler.address_modes[..2], [AddressMode::ClampToEdge, AddressMode::Repeat]);
    assert_eq!((textured.alpha_cutoff, plain.alpha_cutoff), (0.5, 0.0));
    assert_eq!(plain.color, [0.5, 0.25, 1.0, 1.0]);
    let (position, lens) = (Vec3::Z * 5.0, Lens::Orthographic(2.0));
    assert_eq!(scene.camera, Some(Camera { position, axes: Mat3::IDENTITY, lens, near: 0.5 }));
}

fn data_uri(bytes: &[u8]) -> String {
    const DIGITS: &[u8] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    let digits = bytes.chunks(3).flat_map(|three| {
        let bits = three.iter().zip([16, 8, 0]).map(|(&byte, by)| usize::from(byte) << by);
        let bits: usize = bits.sum();
        (0..4).map(move |i| if i > three.len() { b'=' } else { DIGITS[bits >> (18 - 6 * i) & 63] })
    });
    format!(
        "\"data:application/octet-stream;base64,{}\"",
        String::from_iter(digits.map(char::from))
    )
}

#[test]
fn buffers_and_images_may_be_beside_the_file_in_data_uris_or_in_a_glb() {
    let sample = Sample::new();
    assert_is_sample(&sample.read());
    // Each sample has an empty folder of its own.
    let alone = Sample::new();
    assert_is_sample(&import(&alone.write("binary.glb", sample.to_glb())).unwrap());
    let embedded = alone
        .with("/buffers/0/uri", &data_uri(&sample.data))
        .with("/images/0/uri", &data_uri(&sample.png));
    assert_is_sample(&import(&embedded.write("one.gltf", embedded.document.to_string())).unwrap());
}

#[test]
fn a_uri_may_be_percent_encoded_or_not() {
    for (uri, name) in [
        ("d%C3%A9cor%20one.PNG", "décor one.PNG"),
        ("décor one.jpg", "décor one.jpg"),
        ("100% %FF%41.png", "100% %FF%41.png"),
        (r"maps\\wall.png", "maps/wall.png"),
    ] {
        let sample = Sample::new().with("/images/0/uri", &format!("\"{uri}\""));
        std::fs::create_dir(sample.path("maps")).unwrap();
        sample.write(name, &sample.png);
        assert_is_sample(&sample.read());
    }
}

#[test]
fn the_text_may_be_saved_in_any_usual_way() {
    let sample = Sample::new().with("/images/0/uri", "\"é.png\"");
    sample.write("é.png", &sample.png);
    let text = std::fs::read_to_string(sample.save()).unwrap().replace('\n', "\r\n");
    let marked = format!("\u{FEFF}{text}");
    let forms: [Vec<u8>; 5] = [
        marked.clone().into(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        text.chars().map(|latin| latin as u8).collect(),
    ];
    for bytes in forms {
        assert_is_sample(&import(&sample.write("saved.gltf", bytes)).unwrap());
    }
}

#[test]
fn what_is_not_drawn_does_not_get_in_the_way() {
    let sample = Sample::new()
        .with("/scene", "null")
        .with("/scenes", "null")
        .with("/accessors/0/min", "null")
        .with("/extensionsUsed", r#"["KHR_materials_sheen"]"#)
        .with("/images/-", r#"{ "uri": "unused and missing.png" }"#)
        .with("/meshes/0/primitives/0/attributes/_BATCH", "2")
        .with("/meshes/0/primitives/-", r#"{ "attributes": { "POSITION": 0 }, "mode": 1 }"#)
        .with("/meshes/0/primitives/-", r#"{ "attributes": {} }"#)
        .with("/nodes/-", r#"{ "mesh": 0, "scale": [0, 0, 0] }"#);
    assert_is_sample(&sample.read());
}

#[test]
fn transforms_multiply_down_a_deep_tree_and_nodes_share_a_mesh() {
    let quarter_turn = r#"{ "matrix": [0,2,0,0, -2,0,0,0, 0,0,2,0, 0,0,7,1], "children": [5] }"#;
    let mut sample = Sample::new().with("/scenes/0/nodes/-", "4").with("/nodes/-", quarter_turn);
    for child in 6..10_006 {
        sample = sample
            .with("/nodes/-", &format!(r#"{{ "translation": [1,0,0], "children": [{child}] }}"#));
    }
    let scene = sample.with("/nodes/-", r#"{ "mesh": 0 }"#).read();
    assert_eq!((scene.meshes.len(), scene.objects[2].mesh), (2, scene.objects[0].mesh));
    assert_eq!(scene.objects[2].to_world.transform_point3(Vec3::Y), Vec3::new(-2.0, 20_000.0, 7.0));
}

#[test]
fn strips_fans_vertex_colors_and_sparse_accessors_are_read() {
    // The first index, 0, names the position to replace, and the third position replaces it.
    let sparse = r#"{ "count": 1, "indices": { "bufferView": 2, "componentType": 5123 },
        "values": { "bufferView": 0, "byteOffset": 24 } }"#;
    let colors = r#"{ "bufferView": 1, "componentType": 5121, "normalized": true, "count": 4, "type": "VEC3" }"#;
    let strip = r#"{ "attributes": { "POSITION": 0, "NORMAL": 0, "COLOR_0": 4 }, "mode": 5 }"#;
    let scene = Sample::new()
        .with("/accessors/3/sparse", sparse)
        .with("/accessors/-", colors)
        .with("/meshes/1/primitives/-", strip)
        .with("/meshes/1/primitives/-", r#"{ "attributes": { "POSITION": 0 }, "mode": 6 }"#)
        .read();
    let [_, changed, strip, fan] = &scene.meshes[..] else { panic!("not four meshes") };
    assert_eq!(each(changed, |it| it.position.to_array()), [SQUARE[2], SQUARE[1], SQUARE[2]]);
    assert_eq!(strip.triangles, [[0, 1, 2], [1, 2, 3]]);
    assert_eq!(each(strip, |it| it.normal.to_array()), SQUARE);
    assert_eq!(strip.vertices[0].color.to_array(), [0.0, 1.0, 7.0 / 255.0, 1.0]);
    assert_eq!(fan.triangles, [[0, 1, 2], [0, 2, 3]]);
    assert_eq!(scene.materials[scene.objects[3].material].color, [1.0; 4]);
}

#[test]
fn all_that_is_ignored_is_listed() {
    assert_eq!(Sample::new().read().ignored, [""; 0]);
    let parts = [
        ("/extensionsUsed", r#"["KHR_texture_transform", "KHR_materials_sheen"]"#, "sheen"),
        ("/animations", r#"[{ "channels": [], "samplers": [] }]"#, "animations"),
        ("/meshes/0/primitives/0/targets", r#"[{ "POSITION": 0 }]"#, "morph"),
        ("/meshes/1/primitives/0/mode", "1", "lines"),
        ("/materials/0/normalTexture", r#"{ "index": 0 }"#, "normal maps"),
        ("/materials/0/occlusionTexture", r#"{ "index": 0 }"#, "occlusion"),
        ("/materials/0/emissiveTexture", r#"{ "index": 0, "texCoord": 1 }"#, "several sets"),
        ("/materials/0/alphaMode", r#""BLEND""#, "blended"),
    ];
    for (pointer, json, word) in parts {
        let ignored = Sample::new().with(pointer, json).read().ignored;
        assert!(ignored.len() == 1 && ignored[0].contains(word), "{pointer}: {ignored:?}");
    }
}
