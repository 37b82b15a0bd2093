//! One pipeline's shaders, and the way from them to the pipeline.

use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::{AtomicU64, Ordering};

use super::parallel;
use super::pipeline::ManagedPipeline;
use crate::shader::compile::compile_with_inputs;
use crate::shader::info::VirtualFiles;
use crate::shader::source::{Inputs, Snapshot};
use crate::shader::{CompileError, ShaderInfo};
use crate::{Device, Error, ErrorKind, Result, Shader};

/// How often to start again because a file was saved while shaders that share it were compiled.
const ATTEMPTS: usize = 8;

pub(super) type AnyPipeline = Box<dyn ManagedPipeline>;
pub(super) type Create = Box<dyn FnMut(&Device, &[Shader]) -> Result<AnyPipeline> + Send>;

pub(super) struct Build {
    pub(super) units: Vec<Unit>,
    pub(super) create: Create,
    /// No pipeline has been asked for yet.
    pub(super) is_new: bool,
}

impl Build {
    /// Whether a shader was compiled since the last pipeline was asked for.
    pub(super) fn has_news(&self) -> bool {
        self.is_new || self.units.iter().any(|unit| unit.is_news)
    }

    /// The pipeline from the latest shaders, or the error of the first that has one.
    pub(super) fn pipeline(&mut self, device: &Device) -> Result<AnyPipeline> {
        self.is_new = false;
        self.units.iter_mut().for_each(|unit| unit.is_news = false);
        if let Some(path) = Inputs::first_disagreement(self.units.iter().map(|unit| &unit.inputs)) {
            let message = format!("{path:?} kept changing while the shaders were compiled");
            return Err(Error::new(ErrorKind::InvalidState, message));
        }
        let latest = self.units.iter().filter_map(|unit| unit.latest.clone());
        let shaders: Vec<_> = latest.collect::<Result<_, _>>()?;
        (self.create)(device, &shaders)
    }

    /// The same on the manager's thread, which has to outlive a panic in the user's function.
    pub(super) fn pipeline_or_panic_report(&mut self, device: &Device) -> Result<AnyPipeline> {
        panic::catch_unwind(AssertUnwindSafe(|| self.pipeline(device))).unwrap_or_else(|_| {
            let message = "the function that creates the pipeline panicked";
            Err(Error::new(ErrorKind::InvalidState, message))
        })
    }
}

/// One shader, and what came of it last time.
pub(super) struct Unit {
    info: ShaderInfo,
    /// The manager's virtual files, which come after those of the info.
    virtual_files: VirtualFiles,
    pub(super) inputs: Inputs,
    latest: Option<Result<Shader, CompileError>>,
    is_news: bool,
}

impl Unit {
    pub(super) fn new(info: ShaderInfo) -> Self {
        let (virtual_files, inputs) = Default::default();
        Self { info, virtual_files, inputs, latest: None, is_news: false }
    }

    /// Has it compiled again, if that changes what it is given.
    pub(super) fn set_virtual_files(&mut self, files: &VirtualFiles) {
        if self.virtual_files != *files {
            (self.virtual_files, self.latest) = (files.clone(), None);
        }
    }

    pub(super) fn is_compiled(&self) -> bool {
        self.latest.is_some()
    }

    fn compile(&mut self, counters: &Counters) {
        let mut info = self.info.clone();
        for (name, text) in &self.virtual_files {
            info.recipe.virtual_files.entry(name.clone()).or_insert_with(|| text.clone());
        }
        let (result, inputs) = compile_with_inputs(&info);
        // A compile can fail before it reads anything. The next edit still has to be noticed.
        self.inputs = if inputs.iter().len() == 0 { self.inputs.read_again() } else { inputs };
        let cached = result.as_ref().is_ok_and(|compiled| compiled.from_cache);
        let counter = if cached { &counters.from_cache } else { &counters.compiled };
        counter.fetch_add(1, Ordering::Relaxed);
        self.latest = Some(result.map(|compiled| compiled.log_warnings()));
        self.is_news = true;
    }
}

/// Compiles the units that are new, or with `follows_disk` whose files have changed, for as long
/// as that is `wanted`.
///
/// Stages that saw two versions of one header may disagree about a struct, so those that a save
/// has overtaken are compiled again.
pub(super) fn catch_up<'a>(
    units: impl IntoIterator<Item = &'a mut Unit>,
    counters: &Counters,
    follows_disk: bool,
    wanted: impl Fn() -> bool + Sync,
) {
    let mut units: Vec<_> = units.into_iter().collect();
    for _ in 0..ATTEMPTS {
        let mut disk = Snapshot::default();
        let mut is_stale =
            |unit: &Unit| !unit.is_compiled() || follows_disk && !disk.agrees_with(&unit.inputs);
        parallel::for_each(units.iter_mut().filter(|unit| is_stale(unit)), |unit| {
            if wanted() {
                unit.compile(counters);
            }
        });
        if !follows_disk
            || Inputs::first_disagreement(units.iter().map(|unit| &unit.inputs)).is_none()
        {
            return;
        }
    }
}

#[derive(Default)]
pub(super) struct Counters {
    pub(super) compiled: AtomicU64,
    pub(super) from_cache: AtomicU64,
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    #[test]
    fn a_save_between_two_compiles_leaves_both_with_the_new_header() {
        let folder = tempfile::tempdir().unwrap();
        let [file, header] = ["main.glsl", "size.h"].map(|name| folder.path().join(name));
        fs::write(&file, "#include \"size.h\"\nlayout(local_size_x = N) in; void main() {}")
            .unwrap();
        fs::write(&header, "#define N 1").unwrap();
        let (mut units, counters) =
            ([(); 2].map(|()| Unit::new(ShaderInfo::file(&file))), Counters::default());
        units[0].compile(&counters);
        let spirv = |unit: &Unit| unit.latest.clone().unwrap().unwrap().spirv().to_vec();
        let old = spirv(&units[0]);

        // The first unit has been found up to date by the time that this runs.
        catch_up(&mut units, &counters, true, || fs::write(&header, "#define N 2").is_ok());
        assert_eq!(counters.compiled.into_inner(), 3);
        assert_eq!(spirv(&units[0]), spirv(&units[1]));
        assert_ne!(spirv(&units[0]), old);
    }
}
