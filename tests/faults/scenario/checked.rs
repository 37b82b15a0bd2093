//! Checked mode, with a shader that is given a destroyed buffer.

use std::sync::LazyLock;

use daxa::shader::ShaderInfo;
use daxa::*;

use super::compile;
use super::compute::{TRIPLE_SOURCE, triple};
use crate::sweep;

static TRIPLE: LazyLock<Shader> =
    LazyLock::new(|| compile(ShaderInfo::glsl(TRIPLE_SOURCE).checked(true)));

#[test]
fn a_stale_id_is_caught() {
    sweep::part(DeviceInfo::new().checked(true), |stage| {
        let device = stage.device.clone();
        // Those of an attempt that was cut short.
        device.take_faults();
        let (pipeline, word) = (stage.compute(&TRIPLE)?, stage.buffer_of(&[5u32])?);
        let stale = stage.buffer(4, Memory::Device)?;
        stage.destroy_newest()?;
        stage.run(|recorder| {
            triple(recorder, &pipeline, word);
            triple(recorder, &pipeline, stale);
        })?;
        assert_eq!(device.read_buffer::<u32>(word)?, [15]);
        let faults = device.take_faults();
        assert!(
            !faults.is_empty() && faults.iter().all(|it| it.kind == FaultKind::UseAfterDestroy),
            "{faults:?}"
        );
        Ok(())
    });
}
