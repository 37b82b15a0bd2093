//! The pipeline manager: its cache on disk, and a reload on its own thread.

use daxa::shader::{PipelineManager, PipelineManagerInfo, ShaderInfo};
use daxa::*;

use super::compute::{TRIPLE_SOURCE, triple};
use crate::support::PATIENCE;
use crate::sweep;

#[test]
fn a_reload() {
    sweep::part(DeviceInfo::new(), |stage| {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("scale.glsl");
        std::fs::write(&file, TRIPLE_SOURCE).unwrap();
        // SAFETY: the directory is private to this test.
        let info = unsafe { PipelineManagerInfo::new().cache_dir(folder.path().join("cache")) };
        let mut manager = PipelineManager::new(&stage.device, &info)?;
        // SAFETY: both versions of the shader touch one word of the buffer that is pushed.
        let handle = unsafe { manager.add_compute(&ShaderInfo::file(&file)) }?;

        // By rename, so that the manager never sees half a file.
        let draft = folder.path().join("draft");
        std::fs::write(&draft, TRIPLE_SOURCE.replace("*= 3", "*= 70")).unwrap();
        std::fs::rename(draft, file).unwrap();
        assert!(manager.wait_for_reload(PATIENCE));
        manager.reload_all().into_iter().try_for_each(|reload| reload.result)?;

        let (pipeline, word) = (manager.get(handle)?, stage.buffer_of(&[5u32])?);
        stage.run(|recorder| triple(recorder, pipeline, word))?;
        assert_eq!(stage.device.read_buffer::<u32>(word)?, [350]);
        Ok(())
    });
}
