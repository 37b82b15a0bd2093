//! The operations that every library is asked for, and the libraries that answer.

pub mod daxa;
pub mod raw;
#[cfg(feature = "vulkano")]
pub mod vulkano;
#[cfg(feature = "wgpu")]
pub mod wgpu;

use std::any::Any;
use std::fmt;

use anyhow::Result;
use serde::Serialize;

use crate::scene::drawing::Uploads;
use crate::scene::{Contents, Filter, Node};

/// A library in the comparison.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Contender {
    Daxa,
    Raw,
    Wgpu,
    Vulkano,
    /// Raw Vulkan once more. Its ratio shows the error of the method.
    #[value(hide = true)]
    Control,
}

impl Contender {
    /// The peers are cargo features.
    pub fn is_built(self) -> bool {
        match self {
            Self::Daxa | Self::Raw | Self::Control => true,
            Self::Wgpu => cfg!(feature = "wgpu"),
            Self::Vulkano => cfg!(feature = "vulkano"),
        }
    }

    /// The name in tables and charts.
    pub fn title(self) -> &'static str {
        match self {
            Self::Daxa => "daxa-rs",
            Self::Raw => "raw Vulkan",
            Self::Wgpu => "wgpu",
            Self::Vulkano => "vulkano",
            Self::Control => "raw Vulkan again",
        }
    }
}

impl fmt::Display for Contender {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&format!("{self:?}").to_lowercase())
    }
}

/// What the workloads need from a library. Calls take whole batches, so that each library can
/// do them in its own best way.
pub trait Api: Sized + Sync {
    /// A device-local storage buffer that starts with one [`Contents`].
    type Buffer: Sync;
    /// An RGBA8 image for storage and sampling, with a view.
    type Image;
    /// Whatever can be prepared ahead of a dispatch on one buffer.
    type Binding: Sync;
    /// Recorded commands.
    type List: Send;
    /// Whatever can be prepared ahead of declaring a graph.
    type GraphInputs;
    type Declared;
    type Graph;

    /// A device with its pipelines, for at most `capacity` live resources of a kind.
    fn new(capacity: usize) -> Result<Self>;

    fn create_buffers(
        &mut self,
        bytes: u64,
        count: usize,
        buffers: &mut Vec<Self::Buffer>,
    ) -> Result<()>;
    /// Destroys and reclaims them all.
    fn destroy_buffers(&mut self, buffers: &mut Vec<Self::Buffer>) -> Result<()>;
    fn create_images(
        &mut self,
        side: u32,
        count: usize,
        images: &mut Vec<Self::Image>,
    ) -> Result<()>;
    /// Destroys and reclaims them all.
    fn destroy_images(&mut self, images: &mut Vec<Self::Image>) -> Result<()>;

    /// Fills the buffers, and waits.
    fn upload(&mut self, buffers: &[Self::Buffer], contents: &[Contents]) -> Result<()>;
    fn download(&mut self, buffers: &[Self::Buffer]) -> Result<Vec<Contents>>;
    /// Writes one texel to each image, then reads them all back.
    fn round_trip(&mut self, images: &[Self::Image], texels: &[u32]) -> Result<Vec<u32>>;

    fn bind(&self, buffer: &Self::Buffer) -> Result<Self::Binding>;
    /// Records a [`crate::scene::bump`] of each buffer. Concurrent calls differ in `thread`: 0 or 1.
    fn record_bumps(&self, thread: usize, bindings: &[Self::Binding]) -> Result<Self::List>;
    fn record_copies(&self, from: &[Self::Buffer], to: &[Self::Buffer]) -> Result<Self::List>;
    fn record_nothing(&self) -> Result<Self::List>;
    fn submit(&mut self, list: Self::List) -> Result<()>;
    /// Waits for everything submitted.
    fn wait(&mut self) -> Result<()>;
    /// Frees what finished lists held.
    fn reclaim(&mut self) -> Result<()>;

    fn prepare_graph(
        &mut self,
        buffers: &mut Vec<Self::Buffer>,
        nodes: &[Node],
    ) -> Result<Self::GraphInputs>;
    fn declare_graph(&mut self, inputs: &Self::GraphInputs) -> Result<Self::Declared>;
    fn compile_graph(
        &mut self,
        inputs: &Self::GraphInputs,
        declared: Self::Declared,
    ) -> Result<Self::Graph>;
    /// Records and submits.
    fn run_graph(&mut self, inputs: &Self::GraphInputs, graph: &mut Self::Graph) -> Result<()>;
}

/// What the workloads of [`crate::scene::drawing`] need from a library.
pub trait Drawing: Api {
    /// A target, pipelines, and whatever can be prepared for each material.
    type Pass;
    /// The same for whole frames, and what those in flight hold.
    type Renderer;

    fn for_drawing(capacity: usize) -> Result<Self> {
        Self::new(capacity)
    }

    fn prepare_pass(&mut self, materials: &[Self::Buffer]) -> Result<Self::Pass>;
    /// Records one pass that draws every material.
    fn record_pass(&self, pass: &Self::Pass) -> Result<Self::List>;
    fn read_target(&mut self, pass: &Self::Pass) -> Result<Vec<u32>>;

    fn prepare_frames(
        &mut self,
        materials: &[Self::Buffer],
        sums: &[Self::Buffer],
        uploads: &Uploads,
    ) -> Result<Self::Renderer>;
    /// Waits for the frame three before this one, and then records and submits. Frames count from 0.
    fn run_frame(&mut self, renderer: &mut Self::Renderer, frame: usize) -> Result<()>;
}

/// The further measurements that set daxa-rs against raw Vulkan alone.
pub trait Bindless: Api {
    type FilterInputs;

    /// An instance and a device.
    fn start() -> Result<Box<dyn Any>>;
    /// The same, and all that a first pipeline on a table of buffers needs.
    fn start_with_pipeline() -> Result<Box<dyn Any>>;

    fn prepare_filter(&mut self, filter: &Filter) -> Result<Self::FilterInputs>;
    fn record_filter(&self, inputs: &Self::FilterInputs) -> Result<Self::List>;
    fn read_filtered(&mut self, inputs: &Self::FilterInputs) -> Result<Vec<u32>>;
}

/// The SPIR-V that the build script made for one kernel.
macro_rules! spirv {
    ($name:literal) => {
        include_bytes!(concat!(env!("OUT_DIR"), "/", $name, ".spv"))
    };
}
pub(crate) use spirv;
