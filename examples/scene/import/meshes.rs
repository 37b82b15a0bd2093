//! From a glTF primitive to a list of triangles.

use gltf::mesh::Mode;
use gltf::{Primitive, Semantic};

use super::accessors::Accessors;
use super::materials::coordinate_sets;
use super::{Result, ensure};
use crate::scene::{Mesh, Vertex};

/// `None` for points, for lines, and where there is not one whole triangle.
pub(super) fn read(primitive: &Primitive, accessors: &mut Accessors) -> Result<Option<Mesh>> {
    let (Some(positions), mode @ (Mode::Triangles | Mode::TriangleStrip | Mode::TriangleFan)) =
        (primitive.get(&Semantic::Positions), primitive.mode())
    else {
        return Ok(None);
    };
    let positions = accessors.floats::<3>(&positions)?;
    let count = positions.len();
    let uv_set =
        Semantic::TexCoords(coordinate_sets(&primitive.material()).first().map_or(0, |&it| it));
    let normals = attribute(primitive, accessors, Semantic::Normals, count, [0.0; 3])?;
    let uvs = attribute(primitive, accessors, uv_set, count, [0.0; 2])?;
    let colors = attribute(primitive, accessors, Semantic::Colors(0), count, [1.0; 4])?;
    let vertices = (0..count).map(|i| Vertex {
        position: positions[i].into(),
        normal: normals[i].into(),
        uv: uvs[i].into(),
        color: colors[i].into(),
    });

    let indices = match primitive.indices() {
        Some(accessor) => accessors.indices(&accessor)?,
        None => (0..count as u32).collect(),
    };
    // The GPU would follow such an index out of the buffer.
    if let Some(index) = indices.iter().find(|&&index| index as usize >= count) {
        return Err(format!("it has the index {index}, and only {count} vertices"));
    }
    // Surfaces have two sides here, so a strip's winding may alternate.
    let triangles: Vec<_> = match mode {
        Mode::TriangleStrip => indices.windows(3).map(|it| [it[0], it[1], it[2]]).collect(),
        Mode::TriangleFan => indices.windows(3).map(|it| [indices[0], it[1], it[2]]).collect(),
        _ => {
            let (triangles, rest) = indices.as_chunks();
            ensure!(rest.is_empty(), "its {} corners are not whole triangles", indices.len());
            triangles.to_vec()
        }
    };
    Ok((!triangles.is_empty()).then(|| Mesh { vertices: vertices.collect(), triangles }))
}

/// A value for each of `count` vertices, which is `absent` if the primitive has no such attribute.
fn attribute<const N: usize>(
    primitive: &Primitive,
    accessors: &mut Accessors,
    name: Semantic,
    count: usize,
    absent: [f32; N],
) -> Result<Vec<[f32; N]>> {
    let Some(accessor) = primitive.get(&name) else { return Ok(vec![absent; count]) };
    let (name, given) = (name.to_string(), accessor.count());
    ensure!(given == count, "it has {count} positions, and {given} values of {name}");
    accessors.floats(&accessor)
}
