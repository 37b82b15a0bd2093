//! A scene file that is missing or damaged is an error that names the file and the cause.

use std::path::Path;

use gltf::json::Value;

use crate::sample::Sample;
use crate::scene::import;
use crate::support::example;

#[track_caller]
fn assert_refused(path: &Path, cause: &str) {
    let text = import(path).expect_err(cause).to_string();
    assert!(text.contains(cause) && text.contains(path.to_str().unwrap()), "{cause}: {text}");
}

#[test]
fn a_document_that_contradicts_itself_or_its_files_is_refused() {
    let position = "/meshes/0/primitives/0/attributes/POSITION";
    let zeros = r#"{ "componentType": 5126, "count": 4000000000, "type": "VEC3", "sparse": { "count": 1,
        "indices": { "bufferView": 2, "componentType": 5123 }, "values": { "bufferView": 0 } } }"#;
    for (pointer, json, cause) in [
        ("/asset/version", "\"1.0\"", "it is glTF 1.0"),
        ("/extensionsRequired", r#"["KHR_draco_mesh_compression"]"#, "needs KHR_draco"),
        ("/scenes/0/nodes", "[3]", "no triangles"),
        ("/nodes/1/children", "[0]", "node 0 is its own ancestor"),
        ("/nodes/2/children", "[1]", "node 1 is its own ancestor, or has two parents"),
        ("/nodes/1/mesh", "9", "nodes[1].mesh names something that does not exist"),
        ("/nodes/1/translation", "[1e39, 0, 0]", "transform of node 1 is not finite"),
        ("/nodes/1/translation", "[1e30, 0, 0]", "has to measure between"),
        ("/nodes/3/scale", "[1, 1, 0]", "camera 0: the transform of its node"),
        ("/cameras/0/type", "\"perspective\"", "camera 0: it has no values"),
        ("/cameras/0/orthographic/ymag", "0", "ymag of 0"),
        (position, "9", "mesh 0 uses accessor 9"),
        (position, "1", "accessor 1 has 2 components, where 3"),
        (position, "3", "3 positions, and 4 values of TEXCOORD_0"),
        ("/meshes/0/primitives/0/indices", "0", "single unsigned integers"),
        ("/meshes/0/primitives/0/mode", "9", "mode has a value that glTF does not allow"),
        ("/accessors/2/count", "5", "5 corners are not whole triangles"),
        ("/accessors/2/count", "9", "accessor 2: it reaches past the end of buffer view 2"),
        ("/accessors/2/bufferView", "1", "accessor 2: it reaches past the end of buffer view 1"),
        ("/accessors/0", zeros, "more than 67108864"),
        ("/bufferViews/0/byteStride", "8", "12 bytes cannot lie 8 apart"),
        ("/bufferViews/2/byteOffset", "18446744073709551615", "buffer view 2 reaches past"),
        ("/buffers/0/byteLength", "80", "buffer 0 is cut short: it has 76 of 80 bytes"),
        ("/buffers/0/byteLength", "9000000000", "more than 2 GiB"),
        ("/buffers/0/uri", "null", "buffer 0: it has no URI"),
        ("/buffers/0/uri", "\"gone.bin\"", "gone.bin: "),
        ("/buffers/0/uri", "\".\"", "it is not a file"),
        ("/buffers/0/uri", "\"data:;base64,???\"", "data URI is damaged"),
        ("/buffers/0/uri", "\"https://example.invalid/a.bin\"", "is not a file; save a copy"),
        ("/images/0/uri", "\"data.bin\"", "image 0: it is no readable PNG or JPEG"),
        ("/images/0/uri", "null", "image 0: it has neither"),
    ] {
        assert_refused(&Sample::new().with(pointer, json).save(), cause);
    }
}

#[test]
fn damaged_bytes_are_refused() {
    let mut sample = Sample::new();
    assert_refused(&sample.path("missing.glb"), "os error 2");
    assert_refused(&sample.write("empty.gltf", ""), "it is not glTF 2.0");
    assert_refused(&sample.write("deep.gltf", "[".repeat(100_000)), "it is not glTF 2.0");
    let glb = sample.to_glb();
    for len in 4..glb.len() {
        assert_refused(&sample.write("short.glb", &glb[..len]), "cut short");
    }
    sample.png.truncate(40);
    assert_refused(&sample.save(), "image 0: ");
    sample.data[66] = 4;
    assert_refused(&sample.save(), "mesh 0, primitive 0: it has the index 4, and only 4 vertices");
    sample.data[..4].copy_from_slice(&f32::NAN.to_le_bytes());
    assert_refused(&sample.save(), "accessor 0 holds a number that is not finite");
}

/// The JSON pointer of every value inside `value`.
fn pointers(value: &Value, here: &str) -> Vec<String> {
    let children: Vec<_> = match value {
        Value::Array(list) => list.iter().enumerate().map(|(i, it)| (i.to_string(), it)).collect(),
        Value::Object(fields) => fields.iter().map(|(key, it)| (key.clone(), it)).collect(),
        _ => Vec::new(),
    };
    let below = |(key, child)| {
        let pointer = format!("{here}/{key}");
        [pointers(child, &pointer), vec![pointer]].concat()
    };
    children.into_iter().flat_map(below).collect()
}

#[test]
fn no_change_gives_a_panic_or_a_scene_that_the_gpu_could_not_follow() {
    let mut sample = Sample::new();
    let (clean, glb, mut outcomes) = (sample.document.clone(), sample.to_glb(), [0, 0]);
    let mut check = |path: &Path| {
        let scene = import(path);
        outcomes[usize::from(scene.is_ok())] += 1;
        for mesh in scene.iter().flat_map(|scene| &scene.meshes) {
            let highest = *mesh.triangles.as_flattened().iter().max().unwrap();
            assert!((highest as usize) < mesh.vertices.len());
        }
    };
    for pointer in pointers(&clean, "") {
        for json in
            ["null", "0", "1", "3", "5120", "4294967295", "18446744073709551615", "\"MAT4\""]
        {
            sample.document = clean.clone();
            sample = sample.with(&pointer, json);
            check(&sample.save());
        }
    }
    let mut rng = fastrand::Rng::with_seed(1);
    for place in (0..24).chain(glb.len() - 180..glb.len()) {
        for byte in [0, rng.u8(..)] {
            let mut bytes = glb.clone();
            bytes[place] = byte;
            check(&sample.write("changed.glb", bytes));
        }
    }
    assert!(outcomes.iter().all(|&count| count > 100), "{outcomes:?}");
}

#[test]
fn the_examples_print_the_error_and_write_nothing() {
    let sample = Sample::new().with("/nodes/1/children", "[0]");
    let out = sample.path("out.png");
    for name in ["visibility_buffer", "path_tracer"] {
        for (scene, cause) in [(sample.save(), "node 0"), (sample.path("gone.glb"), "gone.glb")] {
            let run =
                example(name).arg("--scene").arg(scene).arg("--out").arg(&out).output().unwrap();
            let text = String::from_utf8(run.stderr).unwrap();
            assert!(text.starts_with("error: could not read the scene") && text.contains(cause));
            assert_eq!((run.status.code(), out.exists()), (Some(1), false));
        }
    }
}
