//! Numbers out of buffers, in any of glTF's types and layouts.

use gltf::Accessor;
use gltf::accessor::DataType;
use gltf::json::Index;
use gltf::json::buffer::View;

use super::files::Buffers;
use super::{Result, ensure};

/// The most elements that a scene may read in all. A small file can ask for any number.
const MAX_ELEMENTS: usize = 1 << 26;

pub(super) struct Accessors<'a> {
    buffers: &'a Buffers<'a>,
    elements_left: usize,
}

impl<'a> Accessors<'a> {
    pub(super) fn new(buffers: &'a Buffers<'a>) -> Self {
        Self { buffers, elements_left: MAX_ELEMENTS }
    }

    /// Finite elements of `N` components. A missing fourth is 1, as the alpha of a colour is.
    pub(super) fn floats<const N: usize>(&mut self, accessor: &Accessor) -> Result<Vec<[f32; N]>> {
        let (number, ty) = (accessor.index(), accessor.data_type());
        let components = accessor.dimensions().multiplicity();
        ensure!(
            components == N || (components, N) == (3, 4),
            "accessor {number} has {components} components, where {N} are needed"
        );
        let values = self.read(accessor, |bytes| {
            let mut parts = bytes.chunks(ty.size()).map(|it| float(it, ty, accessor.normalized()));
            std::array::from_fn(|_| parts.next().unwrap_or(1.0))
        })?;
        ensure!(
            values.as_flattened().iter().all(|value| value.is_finite()),
            "accessor {number} holds a number that is not finite"
        );
        Ok(values)
    }

    pub(super) fn indices(&mut self, accessor: &Accessor) -> Result<Vec<u32>> {
        ensure!(
            accessor.dimensions().multiplicity() == 1 && is_unsigned(accessor.data_type()),
            "accessor {} holds indices, which have to be single unsigned integers",
            accessor.index()
        );
        self.read(accessor, unsigned)
    }

    fn read<T: Clone>(
        &mut self,
        accessor: &Accessor,
        decode: impl Fn(&[u8]) -> T,
    ) -> Result<Vec<T>> {
        let (number, count, size) = (accessor.index(), accessor.count(), accessor.size());
        ensure!(
            count <= self.elements_left,
            "with accessor {number} it has more than {MAX_ELEMENTS} vertex attributes and indices"
        );
        self.elements_left -= count;
        let elements = |view, offset, count, size| {
            self.elements(view, offset, count, size)
                .map_err(|cause| format!("accessor {number}: {cause}"))
        };
        let json = &self.buffers.root.accessors[number];
        let mut values = match json.buffer_view {
            Some(view) => elements(view, accessor.offset(), count, size)?.map(&decode).collect(),
            None => vec![decode(&vec![0; size]); count],
        };
        let Some(sparse) = &json.sparse else { return Ok(values) };

        let (count, from, to) = (sparse.count.0 as usize, &sparse.values, &sparse.indices);
        let index_type = to.component_type.unwrap().0;
        ensure!(
            is_unsigned(index_type),
            "the sparse indices of accessor {number} are not unsigned"
        );
        let places = elements(to.buffer_view, to.byte_offset.0 as usize, count, index_type.size())?;
        let changes = elements(from.buffer_view, from.byte_offset.0 as usize, count, size)?;
        for (place, change) in places.map(unsigned).zip(changes) {
            let missing = || format!("accessor {number} replaces element {place}, which it lacks");
            *values.get_mut(place as usize).ok_or_else(missing)? = decode(change);
        }
        Ok(values)
    }

    /// The bytes of each of `count` elements.
    fn elements(
        &self,
        view: Index<View>,
        offset: usize,
        count: usize,
        size: usize,
    ) -> Result<impl Iterator<Item = &'a [u8]> + use<'a>> {
        let stride = self.buffers.root.buffer_views[view.value()].byte_stride;
        let stride = stride.map_or(size, |stride| stride.0);
        ensure!(stride >= size, "elements of {size} bytes cannot lie {stride} apart");
        let len = count.saturating_mul(stride).saturating_sub(stride - size);
        let bytes = self.buffers.view(view)?.get(offset..offset.saturating_add(len));
        let bytes =
            bytes.ok_or_else(|| format!("it reaches past the end of buffer view {view}"))?;
        Ok(bytes.chunks(stride).map(move |element| &element[..size]))
    }
}

fn is_unsigned(ty: DataType) -> bool {
    matches!(ty, DataType::U8 | DataType::U16 | DataType::U32)
}

fn unsigned(little_endian: &[u8]) -> u32 {
    little_endian.iter().rfold(0, |value, &byte| value << 8 | u32::from(byte))
}

fn float(bytes: &[u8], ty: DataType, normalized: bool) -> f32 {
    let bits = unsigned(bytes);
    let (value, one) = match ty {
        DataType::F32 => return f32::from_bits(bits),
        DataType::I8 => (f32::from(bits as i8), 127.0),
        DataType::I16 => (f32::from(bits as i16), 32767.0),
        DataType::U8 => (bits as f32, 255.0),
        DataType::U16 => (bits as f32, 65535.0),
        DataType::U32 => (bits as f32, u32::MAX as f32),
    };
    if normalized { (value / one).max(-1.0) } else { value }
}
