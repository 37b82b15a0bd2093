//! A tour of the whole API that needs no results from the GPU, so that it also runs on drivers which
//! execute nothing. What it tests is that each call succeeds, that validation stays silent, and what
//! reaches the driver. `scripts/test-drivers` runs it on AMD's and Intel's drivers.

#[path = "../support/shim/mod.rs"]
mod shim;
#[path = "../support/mod.rs"]
mod support;
#[path = "../stored/version_1.rs"]
mod version_1;
#[cfg(target_os = "linux")]
#[path = "../support/xvfb.rs"]
mod xvfb;

mod examples;
mod graph;
mod images;
mod inspector;
mod machine_code;
mod memory;
mod queues;
mod raster;
mod rays;
mod table;
#[cfg(target_os = "linux")]
mod window;

use std::sync::{Arc, Mutex};

use daxa::shader::ShaderInfo;
use daxa::*;
use support::TestDevice;

const QUEUES: [Queue; 3] = [Queue::Main, Queue::Compute, Queue::Transfer];

/// A device behind a shim.
fn shimmed(shim: &shim::Shim, info: DeviceInfo) -> TestDevice {
    // SAFETY: the shim forwards to the real loader.
    support::device_with(unsafe { info.entry(shim.entry()) })
}

/// What `note` makes of the arguments of each call of this name, from now on.
fn watch<A, T: Send + 'static>(
    shim: &shim::Shim,
    call: &'static str,
    note: impl Fn(&A) -> T + Send + Sync + 'static,
) -> impl Fn() -> Vec<T> {
    let seen = Arc::new(Mutex::new(Vec::new()));
    let notes = seen.clone();
    shim.before(call, move |arguments| notes.lock().unwrap().push(note(arguments)));
    move || std::mem::take(&mut *seen.lock().unwrap())
}

fn glsl(device: &Device, stage: ShaderStage, source: &str) -> Shader {
    let info = ShaderInfo::glsl(format!("#include <daxa/daxa.inl>\n{source}")).stage(stage);
    device.compile_shader(&info).unwrap_or_else(|error| panic!("{error}"))
}

#[test]
fn stored_spirv_makes_pipelines() {
    for checked in [false, true] {
        let device = support::device_with(DeviceInfo::new().checked(checked));
        let with_rays = device.features().contains(Features::RAY_QUERY);
        assert_eq!(version_1::run_all(&device, with_rays).len(), if with_rays { 12 } else { 6 });
    }
}
