//! What the `draw` and `frame` workloads render, and their right results.
//!
//! Every draw is one triangle that covers one pixel of an `R32Uint` target. Its material, which is
//! a buffer of its own, says which pixel and which value.

use std::ops::Range;

use super::{Contents, texels};

/// The width and height of every target.
pub const SIDE: u32 = 100;
/// How many draws follow each change of pipeline.
pub const RUN: usize = 100;
/// The pipelines take turns, and each adds its number to what it draws.
pub const PIPELINES: usize = 4;
const MESHES: usize = 8;

pub const FRAMES_IN_FLIGHT: usize = 3;
/// Each has one run of draws and one streamed texture. A compute pass follows every second one.
pub const RENDER_PASSES: usize = 20;
pub const COMPUTE_PASSES: usize = RENDER_PASSES / 2;
/// In each compute pass. Each sums as many pixels.
pub const DISPATCHES: u32 = 10;
pub const TEXTURE_SIDE: u32 = 64;
pub const TEXTURE_WORDS: usize = (TEXTURE_SIDE * TEXTURE_SIDE) as usize;
pub const CONSTANT_WORDS: usize = 1 << 18;

pub fn indices() -> Vec<u32> {
    [0, 1, 2].repeat(MESHES)
}

/// The places in the index buffer of one draw of a run.
#[inline]
pub fn mesh(draw: usize) -> Range<u32> {
    let first = 3 * (draw % MESHES) as u32;
    first..first + 3
}

/// The words are a pixel, a value, and the place of a frame's constant.
pub fn materials(count: usize, pixels: usize) -> Vec<Contents> {
    let material = |(draw, value): (usize, u32)| {
        let mut words = [0; _];
        words[..3].copy_from_slice(&[(draw % pixels) as u32, value, draw as u32 * 131]);
        words
    };
    texels(count).into_iter().enumerate().map(material).collect()
}

/// The target after one pass that draws all of `materials`.
pub fn drawn(materials: &[Contents]) -> Vec<u32> {
    let value = |(draw, material): (usize, &Contents)| {
        material[1].wrapping_add((draw / RUN % PIPELINES) as u32)
    };
    materials.iter().enumerate().map(value).collect()
}

/// What the frames upload. Each takes another part of the same words.
#[derive(Clone)]
pub struct Uploads(std::sync::Arc<[u32]>);

impl Uploads {
    const SHIFTS: usize = 61;

    pub fn new() -> Self {
        Self(texels(CONSTANT_WORDS + 16 * Self::SHIFTS).into())
    }

    pub fn constants(&self, frame: usize) -> &[u32] {
        &self.0[frame % Self::SHIFTS * 16..][..CONSTANT_WORDS]
    }

    pub fn texture(&self, frame: usize, pass: usize) -> &[u32] {
        &self.constants(frame)[pass * TEXTURE_WORDS..][..TEXTURE_WORDS]
    }

    /// What a frame does to the buffer of each compute pass.
    ///
    /// A draw adds a constant, a texel of the pass's texture and one of the pass before to its
    /// value. The first pass takes both texels from its texture.
    pub fn run(&self, frame: usize, materials: &[Contents], sums: &mut [Contents]) {
        let mut row = self.texture(frame, 0).to_vec();
        for (pass, materials) in materials.chunks(RUN).enumerate() {
            let shade = |material: &Contents| {
                let x = (material[0] % TEXTURE_SIDE) as usize;
                let constant = self.constants(frame)[material[2] as usize];
                let variant = (pass % PIPELINES) as u32;
                sum(&[material[1], variant, constant, self.texture(frame, pass)[x], row[x]])
            };
            row = materials.iter().map(shade).collect();
            if pass % 2 == 1 {
                for (word, pixels) in sums[pass / 2].iter_mut().zip(row.chunks(DISPATCHES as usize))
                {
                    *word = word.wrapping_mul(3).wrapping_add(sum(pixels));
                }
            }
        }
    }
}

fn sum(words: &[u32]) -> u32 {
    words.iter().fold(0, |sum, &word| sum.wrapping_add(word))
}
