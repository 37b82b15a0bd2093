//! The workloads' inputs, and their right results worked out on the CPU.

pub mod drawing;

/// What a buffer holds: 256 bytes.
pub type Contents = [u32; 64];

pub const BUFFER_BYTES: u64 = size_of::<Contents>() as u64;

/// Different words for every buffer and every `seed`.
pub fn contents(count: usize, seed: u64) -> Vec<Contents> {
    let mut random = fastrand::Rng::with_seed(seed);
    (0..count).map(|_| std::array::from_fn(|_| random.u32(..))).collect()
}

pub fn texels(count: usize) -> Vec<u32> {
    let mut random = fastrand::Rng::with_seed(3);
    (0..count).map(|_| random.u32(..)).collect()
}

/// What the `bump` kernel does to each buffer.
pub fn bump(buffers: &mut [Contents]) {
    for buffer in buffers {
        buffer[0] = buffer[0].wrapping_mul(3).wrapping_add(1);
    }
}

/// One dispatch of the `mix` kernel, which reads one buffer and updates another.
#[derive(Clone, Copy)]
pub struct Node {
    pub source: usize,
    pub target: usize,
}

pub fn graph(nodes: usize, buffers: usize) -> Vec<Node> {
    let mut random = fastrand::Rng::with_seed(4);
    let node = |_| {
        let source = random.usize(..buffers);
        Node { source, target: (source + random.usize(1..buffers)) % buffers }
    };
    (0..nodes).map(node).collect()
}

/// What a run of the graph does. Nodes that depend on each other do not commute.
pub fn mix(nodes: &[Node], buffers: &mut [Contents]) {
    for &Node { source, target } in nodes {
        buffers[target][0] = buffers[target][0].wrapping_mul(5).wrapping_add(buffers[source][0]);
    }
}

/// For each node, the earlier nodes that it has to wait for.
pub fn dependencies(nodes: &[Node], buffers: usize) -> Vec<Vec<usize>> {
    let mut writer = vec![None; buffers];
    let mut readers = vec![Vec::new(); buffers];
    let mut all = Vec::new();
    for (index, &Node { source, target }) in nodes.iter().enumerate() {
        let mut earlier = std::mem::take(&mut readers[target]);
        // Readers already wait for the writer.
        if earlier.is_empty() {
            earlier.extend(writer[target]);
        }
        earlier.extend(writer[source]);
        earlier.sort_unstable();
        earlier.dedup();
        all.push(earlier);
        readers[source].push(index);
        writer[target] = Some(index);
    }
    all
}

/// A weighted sum of 4 x 4 texels, by a nearest sampler that repeats.
pub struct Filter {
    pub texels: Vec<u32>,
    pub weights: Vec<u32>,
}

impl Filter {
    pub const SIDE: u32 = 256;
    pub const TAPS: u32 = 16;
    pub const PIXELS: usize = (Self::SIDE * Self::SIDE) as usize;

    pub fn new() -> Self {
        Self { texels: texels(Self::PIXELS), weights: (1..=Self::TAPS).collect() }
    }

    pub fn sums(&self) -> Vec<u32> {
        let side = Self::SIDE as usize;
        let sum = |pixel: usize| {
            self.weights.iter().enumerate().fold(0u32, |sum, (tap, weight)| {
                let (x, y) = ((pixel + tap % 4) % side, (pixel / side + tap / 4) % side);
                sum.wrapping_add(weight.wrapping_mul(self.texels[y * side + x]))
            })
        };
        (0..Self::PIXELS).map(sum).collect()
    }
}
