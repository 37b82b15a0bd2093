//! The kinds of pipeline that a manager can hold, and when one may replace another.

use std::any::Any;

use crate::pipeline::Pointees;
use crate::{
    ComputePipeline, Error, ErrorKind, PushConstantLayout, RasterPipeline, RayTracingPipeline,
    Result,
};

/// A pipeline that a [`PipelineManager`](super::PipelineManager) can hold: a compute, raster or
/// ray-tracing pipeline.
#[expect(private_bounds, reason = "the trait is sealed")]
pub trait ManagedPipeline: HasContract + Any + Send + Sync {}

pub(super) trait HasContract {
    fn contract(&self) -> Contract;
}

macro_rules! managed {
    ($($pipeline:ty, |$it:ident| $interface:expr;)+) => {$(
        impl ManagedPipeline for $pipeline {}

        impl HasContract for $pipeline {
            fn contract(&self) -> Contract {
                let $it = self;
                Contract {
                    push_constant: self.push_constant_layout().clone(),
                    pointees: $interface.pointees.clone(),
                    uniform_sizes: $interface.uniform_sizes.into(),
                }
            }
        }
    )+};
}

managed! {
    ComputePipeline, |it| it.0.interface;
    RasterPipeline, |it| it.interface();
    RayTracingPipeline, |it| it.0.pipeline.interface;
}

/// What a pipeline needs from the program that records it.
pub(super) struct Contract {
    push_constant: PushConstantLayout,
    pointees: Pointees,
    /// Zero for a slot that is not read.
    uniform_sizes: Vec<u64>,
}

impl Contract {
    /// Fails unless a program that meets this contract meets the `new` one too. An input may go
    /// unread, as it does when its last use is commented out.
    pub(super) fn admits(&self, new: &Self) -> Result<()> {
        let refusal = |change: String| {
            let message = format!(
                "{change}, which the running program cannot follow; undo that, or rebuild and \
                 restart"
            );
            Err(Error::new(ErrorKind::LayoutMismatch, message))
        };
        let refuse = |what: String, old: u64, new: u64| {
            refusal(match old == new {
                true => format!("the offsets or types in {what} changed"),
                false => format!("{what} went from {old} to {new} bytes"),
            })
        };
        let (old_size, new_size) = (self.push_constant.size(), new.push_constant.size());
        if new_size != 0 && new.push_constant != self.push_constant {
            return refuse("the push constant".into(), old_size, new_size);
        }
        if let Some(path) = self.push_constant.moved_in(&new.push_constant) {
            return refuse(format!("the push constant, at `{path}`,"), old_size, new_size);
        }
        for (slot, (&old, &new)) in self.uniform_sizes.iter().zip(&new.uniform_sizes).enumerate() {
            if new != 0 && new != old {
                return refuse(format!("uniform slot {slot}"), old, new);
            }
        }
        self.pointees.change_in(&new.pointees).map_or(Ok(()), refusal)
    }
}
