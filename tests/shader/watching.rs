//! Which changes on disk a manager notices. Polling is off, so the watch alone has to.

use std::fs;

use daxa::ComputePipeline;
use daxa::shader::{PipelineHandle, PipelineManager, PipelineManagerInfo, Reload, ShaderInfo};

use crate::project::{LANGUAGES, Language, Project};
use crate::support::{PATIENCE, TestDevice, device};

/// A manager with one pipeline from [`Language::writing`].
pub(crate) struct Live<'a> {
    device: &'a TestDevice,
    pub(crate) manager: PipelineManager,
    pub(crate) handle: PipelineHandle<ComputePipeline>,
}

impl<'a> Live<'a> {
    pub(crate) fn new(device: &'a TestDevice, shader: &ShaderInfo) -> Self {
        Self::with(device, PipelineManagerInfo::new(), shader)
    }

    pub(crate) fn with(
        device: &'a TestDevice,
        info: PipelineManagerInfo,
        shader: &ShaderInfo,
    ) -> Self {
        let mut manager = PipelineManager::new(device, &info.poll_interval(None)).unwrap();
        // SAFETY: every version of the shader writes one value where it is told to.
        let handle = unsafe { manager.add_compute(shader) }.unwrap();
        Self { device, manager, handle }
    }

    pub(crate) fn value(&self) -> u32 {
        written_by(self.device, self.manager.get(self.handle).unwrap())
    }

    /// The next report that is `wanted`. A slow save can be caught half done before it.
    pub(crate) fn report(&mut self, wanted: impl Fn(&Reload) -> bool) -> Reload {
        loop {
            assert!(self.manager.wait_for_reload(PATIENCE), "the change was not noticed");
            if let Some(reload) = self.manager.reload_all().into_iter().find(&wanted) {
                return reload;
            }
        }
    }

    /// What the pipeline writes after the next good reload.
    pub(crate) fn reloaded(&mut self) -> u32 {
        assert!(self.report(|reload| reload.result.is_ok()).is_for(self.handle));
        self.value()
    }
}

pub(crate) fn written_by(device: &TestDevice, pipeline: &ComputePipeline) -> u32 {
    let result = device.buffer_of(&[0u32]);
    device.run(|commands| {
        commands.set_pipeline(pipeline);
        commands.push_constant(&device.address(result));
        commands.dispatch(1, 1, 1);
    });
    device.read_buffer(result).unwrap()[0]
}

#[test]
fn saving_by_rename_works_again_and_again() {
    let device = device();
    for (language, saves) in LANGUAGES.into_iter().zip([4, 2]) {
        let project = Project::new();
        let header = project.write("lib/v.h", "#define V 0");
        let mut live = Live::new(&device, &project.shader(language, "#include \"lib/v.h\"", "V"));
        for value in 1..=saves {
            let new = project.write("lib/v.h.new", format!("#define V {value}"));
            if value % 2 == 0 {
                fs::rename(&header, project.path("lib/v.h~")).unwrap();
            }
            fs::rename(new, &header).unwrap();
            assert_eq!(live.reloaded(), value);
        }
    }
}

#[test]
fn an_include_that_is_added_missing_at_first_or_hidden_is_followed() {
    let (device, project) = (device(), Project::new());
    let shader = project.shader(Language::Glsl, "", "1").include_dir(project.path("lib"));
    let mut live = Live::new(&device, &shader);

    project.shader(Language::Glsl, "#include \"new/deep/v.h\"", "V");
    live.report(|reload| reload.to_string().contains("cannot find the include"));
    for (path, value) in [("lib/new/deep/v.h", 2), ("lib/new/deep/v.h", 3), ("new/deep/v.h", 4)] {
        project.write(path, format!("#define V {value}"));
        assert_eq!(live.reloaded(), value);
    }
}

#[test]
fn a_directory_can_be_deleted_or_swapped() {
    let (device, project) = (device(), Project::new());
    project.write("lib/v.h", "#define V 1");
    let mut live = Live::new(&device, &project.shader(Language::Glsl, "#include \"lib/v.h\"", "V"));
    for value in 2..8 {
        if value == 3 {
            fs::remove_dir_all(project.path("lib")).unwrap();
        } else if value == 5 {
            fs::rename(project.path("lib"), project.path("old")).unwrap();
        }
        project.write("lib/v.h", format!("#define V {value}"));
        assert_eq!(live.reloaded(), value);
    }
}

#[cfg(unix)]
#[test]
fn a_link_is_followed_to_its_target_and_to_a_new_one() {
    use std::os::unix::fs::symlink;
    let (device, project) = (device(), Project::new());
    symlink(project.write("a/v.h", "#define V 1"), project.path("v.h")).unwrap();
    let mut live = Live::new(&device, &project.shader(Language::Glsl, "#include \"v.h\"", "V"));
    for value in [2, 3] {
        project.write("a/v.h", format!("#define V {value}"));
        assert_eq!(live.reloaded(), value);
    }
    symlink(project.write("b/v.h", "#define V 4"), project.path("next")).unwrap();
    fs::rename(project.path("next"), project.path("v.h")).unwrap();
    assert_eq!(live.reloaded(), 4);
}

/// Writing through a hard link is not announced in the directory that is watched.
#[test]
fn polling_finds_a_change_that_is_not_announced() {
    let (device, project) = (device(), Project::new());
    fs::hard_link(project.write("elsewhere/v.h", "#define V 1"), project.path("v.h")).unwrap();
    let info = PipelineManagerInfo::new().poll_interval(Some(std::time::Duration::ZERO));
    let mut manager = PipelineManager::new(&device, &info).unwrap();
    let shader = project.shader(Language::Glsl, "#include \"v.h\"", "V");
    // SAFETY: every version of the shader writes one value where it is told to.
    let handle = unsafe { manager.add_compute(&shader) }.unwrap();
    let mut live = Live { device: &device, manager, handle };
    for value in 2..5 {
        project.write("elsewhere/v.h", format!("#define V {value}"));
        assert_eq!(live.reloaded(), value);
    }
}
