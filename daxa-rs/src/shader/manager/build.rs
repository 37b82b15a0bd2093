//! One pipeline's shaders, and the way from them to the pipeline.

use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::{AtomicU64, Ordering};

use super::pipeline::ManagedPipeline;
use crate::shader::compile::compile_with_inputs;
use crate::shader::source::Inputs;
use crate::shader::{CompileError, ShaderInfo};
use crate::{Device, Error, ErrorKind, Result, Shader};

pub(super) type AnyPipeline = Box<dyn ManagedPipeline>;
pub(super) type Create = Box<dyn FnMut(&Device, &[Shader]) -> Result<AnyPipeline> + Send>;

pub(super) struct Build {
    pub(super) units: Vec<Unit>,
    pub(super) create: Create,
}

impl Build {
    /// The pipeline from the latest shaders, or the error of the first that has one.
    pub(super) fn pipeline(&mut self, device: &Device) -> Result<AnyPipeline> {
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
    pub(super) inputs: Inputs,
    latest: Option<Result<Shader, CompileError>>,
}

impl Unit {
    pub(super) fn new(info: ShaderInfo) -> Self {
        Self { info, inputs: Inputs::default(), latest: None }
    }

    pub(super) fn compile(&mut self, counters: &Counters) {
        let (result, inputs) = compile_with_inputs(&self.info);
        // A compile can fail before it reads anything. The next edit still has to be noticed.
        self.inputs = if inputs.iter().len() == 0 { self.inputs.read_again() } else { inputs };
        let cached = result.as_ref().is_ok_and(|compiled| compiled.from_cache);
        let counter = if cached { &counters.from_cache } else { &counters.compiled };
        counter.fetch_add(1, Ordering::Relaxed);
        self.latest = Some(result.map(|compiled| compiled.log_warnings()));
    }
}

#[derive(Default)]
pub(super) struct Counters {
    pub(super) compiled: AtomicU64,
    pub(super) from_cache: AtomicU64,
}
