//! Builds small scenes, and shoots rays at them on the GPU.

use std::path::{Path, PathBuf};

use daxa::shader::ShaderInfo;
use daxa::*;

use crate::support::{TestDevice, device_with};

include_shared!("tests/rays/probe.inl");

pub(crate) const LANGUAGES: [&str; 2] = ["glsl", "hlsl"];
pub(crate) const CULL_BACK: u32 = 16;

/// A device with all of ray tracing, or `None` for a test that has to skip.
pub(crate) fn device() -> Option<TestDevice> {
    device_from(DeviceInfo::new())
}

pub(crate) fn device_from(info: DeviceInfo) -> Option<TestDevice> {
    let device = device_with(info);
    device.has(Features::RAY_QUERY | Features::RAY_TRACING_PIPELINE).then_some(device)
}

pub(crate) fn source(name: &str, language: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/rays/{name}.{language}"))
}

/// A ray from `(x, y, 10)` towards falling `z`, so that its distance is 10 less the height hit.
pub(crate) fn down(tlas: TlasId, x: f32, y: f32) -> Ray {
    let (origin, direction) = ([x, y, 10.0].into(), [0.0, 0.0, -1.0].into());
    Ray { tlas, origin, direction, mask: 0xFF, flags: 0 }
}

/// A triangle around the `z` axis at the height `z`, which faces up.
pub(crate) fn roof(z: f32) -> [[f32; 3]; 3] {
    [[-1.0, -1.0, z], [1.0, -1.0, z], [0.0, 1.0, z]]
}

pub(crate) fn moved(x: f32, y: f32, z: f32) -> [[f32; 3]; 4] {
    [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0], [x, y, z]]
}

/// The box around ball `i` of the shaders.
pub(crate) fn ball_box(i: u32) -> Aabb {
    let x = 3.0 * i as f32;
    Aabb { min: [x - 1.0, -1.0, -1.0], max: [x + 1.0, 1.0, 1.0] }
}

pub(crate) fn after_build(commands: &mut CommandRecorder) {
    let next = Access::BuildRead | Access::BuildWrite | Access::TraceRead;
    commands.barrier(Access::BuildWrite, next);
}

impl TestDevice {
    pub(crate) fn new_blas(&self, info: &BlasInfo) -> Result<BlasId> {
        // SAFETY: the tests' indices are in range, and they put barriers between their builds.
        unsafe { self.create_blas(info) }
    }

    pub(crate) fn new_tlas(&self, info: &TlasInfo) -> Result<TlasId> {
        // SAFETY: the tests submit in the order they record, with barriers between their builds.
        unsafe { self.create_tlas(info) }
    }

    pub(crate) fn blas(&self, info: &BlasInfo) -> BlasId {
        let blas = self.new_blas(info).unwrap();
        self.run(|commands| {
            commands.build_blas(blas, &info.geometries);
            after_build(commands);
        });
        blas
    }

    pub(crate) fn roof_blas(&self, z: f32) -> BlasId {
        let positions = self.buffer_of(&roof(z));
        let blas = self.blas(&BlasInfo::new([TriangleGeometry::new(positions)]).name("roof"));
        self.destroy_buffer(positions).unwrap();
        blas
    }

    pub(crate) fn tlas(&self, instances: &[TlasInstance]) -> TlasId {
        let info = TlasInfo::new(instances.len() as u32).updatable(true).name("world");
        let tlas = self.new_tlas(&info).unwrap();
        self.run(|commands| {
            commands.build_tlas(tlas, instances);
            after_build(commands);
        });
        tlas
    }

    pub(crate) fn query(&self, language: &str) -> ComputePipeline {
        self.compute(&ShaderInfo::file(source("query", language)))
    }

    /// The push constant for these rays, and the buffer that gets their hits.
    pub(crate) fn probe(&self, rays: &[Ray]) -> (Probe, BufferId) {
        let hits = self.buffer_of(&vec![Hit::default(); rays.len()]);
        let (count, rays) = (rays.len() as u64, self.address(self.buffer_of(rays)).into());
        (Probe { rays, hits: self.address(hits).into(), count }, hits)
    }

    /// Records ray queries, and gives the buffer that will hold their hits.
    pub(crate) fn record_queries(
        &self,
        commands: &mut CommandRecorder,
        query: &ComputePipeline,
        rays: &[Ray],
    ) -> BufferId {
        let (probe, hits) = self.probe(rays);
        commands.set_pipeline(query);
        commands.push_constant(&probe);
        commands.dispatch(rays.len().div_ceil(8) as u32, 1, 1);
        hits
    }

    pub(crate) fn cast(&self, query: &ComputePipeline, rays: &[Ray]) -> Vec<Hit> {
        let mut hits = BufferId::NULL;
        self.run(|commands| hits = self.record_queries(commands, query, rays));
        self.read_buffer(hits).unwrap()
    }

    /// The height at which each ray from [`down`] hits, to a thousandth.
    pub(crate) fn heights(&self, query: &ComputePipeline, rays: &[Ray]) -> Vec<Option<f32>> {
        self.cast(query, rays).iter().map(height).collect()
    }
}

pub(crate) fn height(hit: &Hit) -> Option<f32> {
    (hit.kind != KIND_MISS).then(|| ((10.0 - hit.t) * 1000.0).round() / 1000.0)
}
