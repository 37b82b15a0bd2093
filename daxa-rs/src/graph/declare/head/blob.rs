//! Filling a head's blob, and finding it in a shared struct.

use std::any::TypeId;

use bytemuck::Pod;

use super::{Content, Entry, Head};
use crate::__private::{Shape, TypeLayout};
use crate::graph::marker::{Buffer, Image, Optional, Read, Tlas};
use crate::graph::{Context, Handle};

/// A head in one node.
#[derive(Clone, Copy, Debug)]
pub struct Declared {
    pub(super) head: &'static Head,
    /// The node's serial.
    pub(super) node: u32,
    pub(super) first_request: u32,
}

impl Declared {
    /// `blob`, with the resources of the running node.
    pub fn blob<T: Pod>(self, mut blob: T, context: &Context<'_>) -> T {
        self.fill(bytemuck::bytes_of_mut(&mut blob), context);
        blob
    }

    /// The offsets at which the shared struct `outer` holds the blob, at any depth.
    pub(in crate::graph::declare) fn places_in(self, outer: TypeId) -> Vec<usize> {
        if outer == (self.head.blob)() {
            return vec![0];
        }
        let mut places = Vec::new();
        for (_, offset, shape) in TypeLayout::of(outer).map_or(&[][..], |layout| layout.fields) {
            if let Shape::Struct(inner) = shape {
                places.extend(self.places_in(inner()).iter().map(|place| place + *offset as usize));
            }
        }
        places
    }

    /// Fills the blob that `bytes` begin with.
    pub(in crate::graph::declare) fn fill(self, bytes: &mut [u8], context: &Context<'_>) {
        for (entry, request) in self.entries() {
            let Some((content, offset)) = entry.field else { continue };
            let requests = match entry.mip_requests() {
                0 => request..=request,
                mips => request + 1..=request + mips,
            };
            let size = if let Content::ImageIndex = content { 4 } else { 8 };
            for (request, field) in requests.zip(bytes[offset as usize..].chunks_exact_mut(size)) {
                let bits = self.bits(content, request, context);
                field.copy_from_slice(&bits.to_le_bytes()[..size]);
            }
        }
    }

    /// Each entry, with the number of its first request.
    pub(super) fn entries(self) -> impl Iterator<Item = (&'static Entry, u32)> {
        self.head.entries.iter().scan(self.first_request, |next, entry| {
            Some((entry, std::mem::replace(next, *next + 1 + entry.mip_requests())))
        })
    }

    fn bits(self, content: Content, request: u32, context: &Context<'_>) -> u64 {
        let (image, buffer) = (self.handle::<Image>(request), self.handle::<Buffer>(request));
        let tlas = self.handle::<Tlas>(request);
        match content {
            Content::ImageId => context.view(image).to_bits(),
            Content::ImageIndex => context.view(image).index().into(),
            Content::BufferId => context.get(buffer).map_or(0, |id| id.to_bits()),
            Content::BufferAddress => context.address(buffer).0,
            Content::TlasId => context.get(tlas).map_or(0, |id| id.to_bits()),
            Content::TlasAddress => context.tlas_address(tlas).0,
        }
    }

    fn handle<K>(self, request: u32) -> Handle<K, Read, Optional> {
        Handle::new(self.node, request)
    }
}
