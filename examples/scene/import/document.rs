//! From the bytes of a file to a document whose references all lead somewhere.

use gltf::json::mesh::Semantic;
use gltf::json::validation::{Checked, Error, Validate};
use gltf::json::{self, Root};
use gltf::{Document, Glb};

use super::ignored::{self, TEXTURE_TRANSFORM};
use super::{Result, ensure};

const GLB_HEADER_BYTES: usize = 12;

/// The document, the binary part of a `.glb`, and what will be ignored. This goes by the content,
/// not by the name.
pub(super) fn parse(bytes: &[u8]) -> Result<(Document, Option<Vec<u8>>, Vec<String>)> {
    let (text, blob) = match bytes.strip_prefix(b"glTF") {
        Some(_) => split_glb(bytes)?,
        None => (decode(bytes), None),
    };
    let text = text.trim_start_matches('\u{FEFF}').trim_end_matches(['\0', '\x1A']);
    let mut root: Root = json::deserialize::from_str(text)
        .map_err(|cause| format!("it is not glTF 2.0: {cause}"))?;
    root.extensions_required.retain(|name| name != TEXTURE_TRANSFORM);
    let (version, required) = (&root.asset.version, root.extensions_required.join(", "));
    ensure!(version.starts_with("2."), "it is glTF {version}, not 2.0");
    ensure!(required.is_empty(), "it needs {required}; export it without extensions");
    let has_animations = !root.animations.is_empty();
    validate(&mut root)?;
    let document = Document::from_json_without_validation(root);
    let ignored = ignored::list(&document, has_animations);
    Ok((document, blob, ignored))
}

fn split_glb(bytes: &[u8]) -> Result<(String, Option<Vec<u8>>)> {
    let stated = bytes.get(8..).and_then(<[u8]>::first_chunk).map(|&it| u32::from_le_bytes(it));
    let (stated, len) = (stated.map_or(GLB_HEADER_BYTES, |it| it as usize), bytes.len());
    ensure!(
        (GLB_HEADER_BYTES..=len).contains(&stated),
        "it is cut short or damaged: it should have {stated} bytes, and has {len}"
    );
    let glb =
        Glb::from_slice(&bytes[..stated]).map_err(|cause| format!("it is damaged: {cause}"))?;
    Ok((decode(&glb.json), glb.bin.map(Into::into)))
}

/// glTF has to be UTF-8, but editors also save UTF-16 and Latin-1. JSON starts with an ASCII
/// character, so a zero byte gives UTF-16 away even without a byte-order mark.
fn decode(bytes: &[u8]) -> String {
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        String::from_utf16_lossy(&bytes.as_chunks().0.iter().copied().map(unit).collect::<Vec<_>>())
    };
    match bytes {
        [0xFF, 0xFE, ..] | [_, 0, ..] => utf16(u16::from_le_bytes),
        [0xFE, 0xFF, ..] | [0, _, ..] => utf16(u16::from_be_bytes),
        _ => match str::from_utf8(bytes) {
            Ok(text) => text.into(),
            Err(_) => bytes.iter().copied().map(char::from).collect(),
        },
    }
}

fn validate(root: &mut Root) -> Result<()> {
    // What is never drawn need not be understood.
    root.animations.clear();
    let accessors = root.accessors.len();
    for (number, mesh) in root.meshes.iter_mut().enumerate() {
        let positions = Checked::Valid(Semantic::Positions);
        mesh.primitives.retain(|primitive| primitive.attributes.contains_key(&positions));
        for primitive in &mut mesh.primitives {
            primitive.attributes.retain(|name, _| *name != Checked::Invalid);
            // The crate's own validation follows this index before it checks it.
            let index = primitive.attributes[&positions].value();
            ensure!(index < accessors, "mesh {number} uses accessor {index}, which does not exist");
        }
    }
    let mut first = None;
    root.validate(root, json::Path::new, &mut |path, error| {
        let path = path().to_string();
        // Bounds are worked out from the positions themselves.
        if first.is_none() && !path.ends_with(".min") && !path.ends_with(".max") {
            first = Some(match error {
                Error::IndexOutOfBounds => format!("{path} names something that does not exist"),
                Error::Missing => format!("{path} is missing or incomplete"),
                _ => format!("{path} has a value that glTF does not allow"),
            });
        }
    });
    first.map_or(Ok(()), Err)
}
