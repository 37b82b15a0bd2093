//! A small glTF scene to change and save.

use std::path::PathBuf;

use daxa::bytemuck::cast_slice;
use gltf::json::{Value, deserialize};
use image::{ImageFormat, RgbaImage};
use tempfile::TempDir;

use crate::scene::{Scene, import};

/// The corners of a square, in the order of a fan.
pub(crate) const SQUARE: [[f32; 3]; 4] =
    [[-1.0, -1.0, 0.0], [1.0, -1.0, 0.0], [1.0, 1.0, 0.0], [-1.0, 1.0, 0.0]];
/// Two rows of two, from the top left. The last is transparent.
pub(crate) const TEXELS: [[u8; 4]; 4] =
    [[200, 10, 20, 255], [30, 180, 40, 255], [50, 60, 220, 255], [90, 90, 90, 0]];

/// A textured square with a hole, two units in front of a bare triangle that is a primitive of
/// another mesh. The camera sees from -2 to 2.
const DOCUMENT: &str = r#"{
  "asset": { "version": "2.0" },
  "scene": 0,
  "scenes": [{ "nodes": [0, 2, 3] }],
  "nodes": [
    { "name": "façade", "translation": [0, 0, 1], "children": [1] },
    { "mesh": 0, "translation": [0, 0, 1] },
    { "mesh": 1, "scale": [2, 2, 2] },
    { "camera": 0, "translation": [0, 0, 5] }
  ],
  "cameras": [
    { "type": "orthographic", "orthographic": { "xmag": 2, "ymag": 2, "znear": 0.5, "zfar": 9 } }
  ],
  "meshes": [
    { "primitives": [{ "attributes": { "POSITION": 0, "TEXCOORD_0": 1 }, "indices": 2, "material": 0 }] },
    { "primitives": [{ "attributes": { "POSITION": 3 }, "material": 1 }] }
  ],
  "materials": [
    { "pbrMetallicRoughness": { "baseColorTexture": { "index": 0 }, "metallicFactor": 0 }, "alphaMode": "MASK" },
    { "pbrMetallicRoughness": { "baseColorFactor": [0.5, 0.25, 1, 1], "metallicFactor": 0 } }
  ],
  "textures": [{ "source": 0, "sampler": 0 }],
  "samplers": [{ "magFilter": 9728, "wrapS": 33071 }],
  "images": [{ "uri": "texels.png" }],
  "accessors": [
    { "bufferView": 0, "componentType": 5126, "count": 4, "type": "VEC3", "min": [-1, -1, 0], "max": [1, 1, 0] },
    { "bufferView": 1, "componentType": 5121, "normalized": true, "count": 4, "type": "VEC2" },
    { "bufferView": 2, "componentType": 5123, "count": 6, "type": "SCALAR" },
    { "bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC3", "min": [-1, -1, 0], "max": [1, 1, 0] }
  ],
  "bufferViews": [
    { "buffer": 0, "byteLength": 48 },
    { "buffer": 0, "byteOffset": 48, "byteLength": 16, "byteStride": 4 },
    { "buffer": 0, "byteOffset": 64, "byteLength": 12 }
  ],
  "buffers": [{ "uri": "data.bin", "byteLength": 76 }]
}"#;

pub(crate) struct Sample {
    folder: TempDir,
    pub(crate) document: Value,
    pub(crate) data: Vec<u8>,
    pub(crate) png: Vec<u8>,
}

impl Sample {
    pub(crate) fn new() -> Self {
        let uvs = [0, 255, 7, 7, 255, 255, 7, 7, 255, 0, 7, 7, 0, 0, 7, 7];
        let data = [cast_slice(&SQUARE), &uvs, cast_slice(&[0, 1, 2, 0, 2, 3_u16])].concat();
        let mut png = std::io::Cursor::new(Vec::new());
        let texels = RgbaImage::from_raw(2, 2, TEXELS.concat()).unwrap();
        texels.write_to(&mut png, ImageFormat::Png).unwrap();
        let folder = tempfile::Builder::new().prefix("my scène ").tempdir().unwrap();
        let (document, png) = (deserialize::from_str(DOCUMENT).unwrap(), png.into_inner());
        Self { folder, document, data, png }
    }

    /// Sets, adds or with `null` removes the value at a JSON pointer.
    pub(crate) fn with(mut self, pointer: &str, json: &str) -> Self {
        let value: Value = deserialize::from_str(json).unwrap();
        let (parent, key) = pointer.rsplit_once('/').unwrap();
        match self.document.pointer_mut(parent).unwrap() {
            Value::Array(list) if key == "-" => list.push(value),
            Value::Array(list) => list[key.parse::<usize>().unwrap()] = value,
            Value::Object(fields) if value.is_null() => drop(fields.remove(key)),
            parent => parent[key] = value,
        }
        self
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, bytes: impl AsRef<[u8]>) -> PathBuf {
        std::fs::write(self.path(name), bytes).unwrap();
        self.path(name)
    }

    /// Writes the document with its two files, and gives its path.
    pub(crate) fn save(&self) -> PathBuf {
        self.write("data.bin", &self.data);
        self.write("texels.png", &self.png);
        self.write("a scene.gltf", format!("{:#}", self.document))
    }

    /// The scene as one binary file, with the picture inside.
    pub(crate) fn to_glb(&self) -> Vec<u8> {
        let (start, len) = (self.data.len(), self.png.len());
        let view = format!(r#"{{ "buffer": 0, "byteOffset": {start}, "byteLength": {len} }}"#);
        let inside = Self { document: self.document.clone(), ..Self::new() }
            .with("/buffers/0", &format!(r#"{{ "byteLength": {} }}"#, start + len))
            .with("/bufferViews/-", &view)
            .with("/images/0", r#"{ "bufferView": 3, "mimeType": "image/png" }"#);
        let glb = gltf::Glb {
            header: gltf::binary::Header { magic: *b"glTF", version: 2, length: 0 },
            json: inside.document.to_string().into_bytes().into(),
            bin: Some([&self.data[..], &self.png].concat().into()),
        };
        glb.to_vec().unwrap()
    }

    #[track_caller]
    pub(crate) fn read(&self) -> Scene {
        import(&self.save()).unwrap_or_else(|error| panic!("{error}"))
    }
}
