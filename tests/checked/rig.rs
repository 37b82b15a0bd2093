//! Runs the cases of `cases.glsl` and `cases.hlsl`, four invocations at a time.

use std::cell::RefCell;
use std::collections::HashMap;
use std::ops::Deref;
use std::panic::Location;
use std::sync::OnceLock;

use daxa::shader::{ShaderInfo, compile};
use daxa::*;

use crate::support::{TestDevice, device_with};

include_shared!("tests/checked/cases.inl");

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Language {
    Glsl,
    Hlsl,
}

impl Language {
    pub(crate) const BOTH: [Self; 2] = [Self::Glsl, Self::Hlsl];

    pub(crate) fn file(self) -> &'static str {
        ["tests/checked/cases.glsl", "tests/checked/cases.hlsl"][self as usize]
    }

    pub(crate) fn shader(self, checked: bool) -> Shader {
        static SHADERS: [[OnceLock<Shader>; 2]; 2] = [const { [const { OnceLock::new() }; 2] }; 2];
        let compile = || {
            let info = ShaderInfo::file(self.file()).checked(checked);
            compile(&info).unwrap_or_else(|error| panic!("{error}")).shader
        };
        SHADERS[self as usize][usize::from(checked)].get_or_init(compile).clone()
    }
}

/// The number of the line of `file` that ends in the comment `tag`.
pub(crate) fn line_of(file: &str, tag: &str) -> u32 {
    let text = std::fs::read_to_string(file).unwrap();
    let place = text.lines().position(|line| line.ends_with(&format!("// {tag}")));
    place.unwrap_or_else(|| panic!("{file} has no {tag}")) as u32 + 1
}

pub(crate) fn checked_device(info: DeviceInfo) -> TestDevice {
    device_with(info.checked(true))
}

/// Takes the faults, each of which has to have been logged.
#[track_caller]
pub(crate) fn logged_faults(device: &TestDevice) -> Vec<Fault> {
    let faults = device.take_faults();
    let logged: Vec<_> = device.inbox.take().into_iter().map(|it| (it.source, it.text)).collect();
    let expected: Vec<_> =
        faults.iter().map(|it| (MessageSource::Checked, it.to_string())).collect();
    assert_eq!(logged, expected);
    faults
}

/// Unwraps the result of a call on the caller's line, and gives that line.
#[track_caller]
pub(crate) fn here(result: Result<()>) -> u32 {
    result.unwrap();
    Location::caller().line()
}

pub(crate) struct Rig {
    pipelines: RefCell<HashMap<String, ComputePipeline>>,
    pub(crate) language: Language,
    pub(crate) shader: Shader,
    results: BufferId,
    device: TestDevice,
}

impl Deref for Rig {
    type Target = TestDevice;

    fn deref(&self) -> &TestDevice {
        &self.device
    }
}

pub(crate) fn in_both_languages(test: impl Fn(&Rig)) {
    for language in Language::BOTH {
        println!("in {language:?}");
        test(&Rig::new(language));
    }
}

impl Rig {
    pub(crate) fn new(language: Language) -> Self {
        Self::with(language, DeviceInfo::new())
    }

    pub(crate) fn with(language: Language, info: DeviceInfo) -> Self {
        Self::on(checked_device(info), language)
    }

    pub(crate) fn on(device: TestDevice, language: Language) -> Self {
        let results = device.buffer_of(&[u32::MAX; 4]);
        Self {
            pipelines: RefCell::default(),
            language,
            shader: language.shader(true),
            results,
            device,
        }
    }

    pub(crate) fn buffer(&self, name: &str, words: &[u32]) -> BufferId {
        let info = BufferInfo::new(words.len() as u64 * 4).memory(Memory::Readback).name(name);
        let buffer = self.create_buffer(&info).unwrap();
        self.write_buffer(buffer, words).unwrap();
        buffer
    }

    pub(crate) fn words(&self, buffer: BufferId) -> Vec<u32> {
        self.read_buffer(buffer).unwrap()
    }

    /// A float texture of one texel, ready to be sampled.
    pub(crate) fn texture(&self, name: &str, value: f32) -> ImageId {
        self.image(name, ImageUsage::SAMPLED, value, Access::ComputeSampled)
    }

    pub(crate) fn image(
        &self,
        name: &str,
        usage: ImageUsage,
        value: f32,
        access: Access,
    ) -> ImageId {
        let info = ImageInfo::new_2d(Format::R32Float, 1, 1).usage(usage).name(name);
        let image = self.create_image(&info).unwrap();
        self.write_image(image, &[value], Access::None, access).unwrap();
        image
    }

    /// Arguments that point at word `i` of a buffer, by its address and by its ID.
    pub(crate) fn at(&self, buffer: BufferId, i: i32) -> Push {
        Push { address: self.address(buffer).0, buffer_id: buffer, i, ..Push::default() }
    }

    pub(crate) fn record(&self, commands: &mut CommandRecorder, case: &str, push: Push) {
        let mut pipelines = self.pipelines.borrow_mut();
        let pipeline = pipelines.entry(case.into()).or_insert_with(|| {
            let shader = self.shader.clone().constant(0, line_of(self.language.file(), case));
            // SAFETY: the device is checked, or the test gives the case what it needs.
            unsafe { self.create_compute_pipeline(&ComputePipelineInfo::new(shader).name(case)) }
                .unwrap()
        });
        commands.set_pipeline(pipeline);
        commands.push_constant(&Push { results: self.address(self.results).into(), ..push });
        commands.dispatch(1, 1, 1);
        commands.barrier(Access::ComputeReadWrite, Access::ComputeReadWrite);
    }

    pub(crate) fn results(&self) -> [u32; 4] {
        self.words(self.results).try_into().unwrap()
    }

    /// Runs a case that has to be free of faults, and gives each invocation's result.
    #[track_caller]
    pub(crate) fn passes(&self, case: &str, push: Push) -> [u32; 4] {
        self.run(|commands| self.record(commands, case, push));
        assert_eq!(logged_faults(self), [], "{case}");
        self.results()
    }

    /// Runs a case in which all four invocations have to commit one fault, and read zero.
    #[track_caller]
    pub(crate) fn fails(
        &self,
        case: &str,
        push: Push,
        kind: FaultKind,
        resource: Option<&str>,
    ) -> Fault {
        self.run(|commands| self.record(commands, case, push));
        let fault = self.only_fault(case, kind, resource);
        assert_eq!((fault.count, self.results()), (4, [0; 4]), "{fault}");
        fault
    }

    #[track_caller]
    pub(crate) fn only_fault(&self, case: &str, kind: FaultKind, resource: Option<&str>) -> Fault {
        let faults = logged_faults(self);
        let [fault] = &faults[..] else { panic!("{case} gave {faults:#?}") };
        let found = (fault.kind, fault.resource.as_deref(), fault.pipeline.as_str());
        assert_eq!(found, (kind, resource, case), "{fault}");
        let file = self.language.file();
        assert!(std::path::Path::new(fault.file.as_ref().unwrap()).ends_with(file), "{fault}");
        assert_eq!(fault.line, Some(line_of(file, case) + 1), "{fault}");
        fault.clone()
    }
}

pub(crate) fn view(view: impl Into<ImageViewId>) -> Push {
    let view = view.into();
    Push { view, view_index: view.into(), ..Push::default() }
}

pub(crate) fn address(address: u64) -> Push {
    Push { address, ..Push::default() }
}

#[track_caller]
pub(crate) fn assert_says(fault: &Fault, part: &str) {
    assert!(fault.to_string().contains(part), "{part:?} is not in: {fault}");
}

/// `line` is one of the caller's file.
#[track_caller]
pub(crate) fn assert_destroyed_at(fault: &Fault, line: u32) {
    let (at, file) = (fault.destroyed_at.unwrap(), Location::caller().file());
    assert_eq!((at.file(), at.line()), (file, line));
    assert_says(fault, &format!("{file}:{line}"));
}
