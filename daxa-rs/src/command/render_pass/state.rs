//! The state of an open pass. It reaches Vulkan before the first draw after a change, and only
//! where it differs from what Vulkan has.

use std::sync::Arc;

use ash::vk;

use super::attachments::Targets;
use super::{Rect, RenderPassInfo, ShadingRate, ShadingRateCombiner, Viewport};
use crate::command::CommandRecorder;
use crate::error::{Result, ensure, error};
use crate::pipeline::BindPoint;
use crate::pipeline::raster::{DepthBias, DynamicState, Raster, RasterOverrides, Stencil, Variant};
use crate::types::{Label, Name};

/// What a draw starts from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Geometry {
    Vertices,
    Meshes,
}

pub(super) struct State {
    name: Name,
    pub(super) targets: Targets,
    /// The number of indices in the index buffer, if there is one.
    pub(super) indices: Option<u64>,
    pipeline: Option<Arc<Raster>>,
    overrides: RasterOverrides,
    settings: Settings,
    has_rate_image: bool,
    /// Binding a pipeline that is not compiled for shading rates makes Vulkan forget this.
    applied_rate: Option<ShadingRate>,
    /// The stages of the last draw.
    stages: vk::ShaderStageFlags,
    /// The kind of draw for which all is checked and applied.
    pub(super) ready: Option<Geometry>,
}

/// What Vulkan has, which lasts from one pass of a list to the next.
#[derive(Default)]
pub(in crate::command) struct Applied(Option<(Settings, DynamicState)>);

/// The state that is no pipeline's.
#[derive(Clone, Copy)]
pub(super) struct Settings {
    pub(super) viewport: Viewport,
    pub(super) scissor: Rect,
    pub(super) blend_constant: [f32; 4],
    pub(super) stencil_reference: u8,
    pub(super) shading_rate: ShadingRate,
}

impl Settings {
    /// Vulkan has no empty viewport, so an empty scissor stands in for it.
    fn for_vulkan(self) -> Self {
        if !self.viewport.extent.contains(&0.0) && !self.scissor.extent.contains(&0) {
            return self;
        }
        Self { viewport: Rect::new([0; 2], [1; 2]).into(), scissor: Rect::default(), ..self }
    }
}

impl State {
    pub(super) fn new(info: &RenderPassInfo, targets: Targets) -> Self {
        let settings = Settings {
            viewport: targets.area.into(),
            scissor: targets.area,
            blend_constant: [0.0; 4],
            stencil_reference: 0,
            shading_rate: ShadingRate::new(1, 1).attachment_combiner(match info.shading_rates {
                Some(_) => ShadingRateCombiner::Replace,
                None => ShadingRateCombiner::Keep,
            }),
        };
        Self {
            name: info.name.clone(),
            targets,
            indices: None,
            pipeline: None,
            overrides: RasterOverrides::new(),
            settings,
            has_rate_image: info.shading_rates.is_some(),
            applied_rate: None,
            stages: vk::ShaderStageFlags::empty(),
            ready: None,
        }
    }

    pub(super) fn label(&self) -> Label<'_> {
        self.name.label("render pass")
    }

    #[inline]
    pub(super) fn change(&mut self) -> &mut Settings {
        self.ready = None;
        &mut self.settings
    }

    pub(super) fn set_overrides(&mut self, overrides: &RasterOverrides) {
        (self.overrides, self.ready) = (*overrides, None);
    }

    /// For a pipeline of the recorder's device.
    #[inline]
    pub(super) fn set_pipeline(&mut self, pipeline: &Arc<Raster>) -> Result<()> {
        if !self.pipeline.as_ref().is_some_and(|set| Arc::ptr_eq(set, pipeline)) {
            self.targets.check(&pipeline.info, self.label())?;
            (self.pipeline, self.ready) = (Some(pipeline.clone()), None);
        }
        Ok(())
    }

    #[inline]
    pub(super) fn pipeline(&self) -> Result<&Raster> {
        self.pipeline.as_deref().ok_or_else(|| {
            error!(NoPipeline, "no pipeline is set in {}; set one first", self.label())
        })
    }

    /// Stops assuming anything about what Vulkan has.
    pub(super) fn forget(&mut self) {
        (self.pipeline, self.indices, self.applied_rate, self.ready) = (None, None, None, None);
    }

    /// Has to succeed right before each draw.
    #[inline]
    pub(super) fn prepare(&mut self, recorder: &mut CommandRecorder, kind: Geometry) -> Result<()> {
        if self.ready != Some(kind) {
            self.prepare_anew(recorder, kind)?;
        }
        recorder.prepare(BindPoint::Raster)
    }

    #[inline(never)]
    fn prepare_anew(&mut self, recorder: &mut CommandRecorder, kind: Geometry) -> Result<()> {
        let pipeline = self.pipeline()?;
        let (label, meshes) =
            (pipeline.info.name.label("pipeline"), pipeline.mesh_limits.is_some());
        ensure!(
            meshes == (kind == Geometry::Meshes),
            NoPipeline,
            "this draw needs a pipeline with a {} shader, and {label} has none",
            if meshes { "vertex" } else { "mesh" }
        );
        ensure!(
            !(meshes && recorder.queries.counts_vertices()),
            InvalidState,
            "{label} has a mesh shader, and cannot draw while a query of statistics is active"
        );
        let state = pipeline.state.resolve(&self.overrides, self.targets.depth);
        let [keeps_depth, keeps_stencil] = self.targets.read_only;
        let writes_depth = keeps_depth && state.depth_write;
        ensure!(
            !(writes_depth || keeps_stencil && state.stencil.iter().any(Stencil::writes)),
            InvalidAccess,
            "{label} writes {}, which is read-only in {}; switch the write off in the pipeline or \
             with set_overrides",
            if writes_depth { "depth" } else { "stencil" },
            self.label()
        );
        let wireframe = self.overrides.wireframe.unwrap_or(pipeline.info.wireframe);
        let rate = self.settings.shading_rate;
        let shading_rates =
            pipeline.info.shading_rates || self.has_rate_image || rate != ShadingRate::new(1, 1);
        let Targets { gaps, view_mask, .. } = self.targets;
        let variant = Variant { wireframe, shading_rates, gaps, view_mask };
        recorder.bind_pipeline(pipeline.variant(&recorder.store, variant)?)?;
        // lavapipe 25.0 crashes when a draw reads the push constant in a stage that an earlier
        // draw lacked, as from a vertex to a mesh pipeline, unless it is pushed again.
        let stages = pipeline.stages;
        if std::mem::replace(&mut self.stages, stages) != stages {
            recorder.push_again();
        }

        let rate = shading_rates.then_some(rate);
        if let Some(rate) = rate.filter(|_| rate != self.applied_rate) {
            apply_shading_rate(recorder, rate);
        }
        self.applied_rate = rate;
        let old = recorder.applied.0.as_ref();
        let settings = self.settings.for_vulkan();
        apply_settings(recorder, &settings, old.map(|(settings, _)| settings));
        apply_state(recorder, &state, old.map(|(_, state)| state));
        (recorder.applied.0, self.ready) = (Some((settings, state)), Some(kind));
        Ok(())
    }
}

/// Runs each block whose field differs between `new` and `old`, and all if there is no `old`.
macro_rules! where_changed {
    ($new:ident, $old:ident: $($field:ident => $apply:expr,)+) => {$(
        if $old.is_none_or(|old| old.$field != $new.$field) {
            let $field = $new.$field;
            $apply;
        }
    )+};
}

fn apply_settings(recorder: &CommandRecorder, new: &Settings, old: Option<&Settings>) {
    let (gpu, commands) = (&recorder.store.gpu, recorder.list.commands());
    let (device, both) = (&gpu.device, vk::StencilFaceFlags::FRONT_AND_BACK);
    // SAFETY: the list is recording for the main queue, and each value was checked when it was set.
    unsafe {
        where_changed! { new, old:
            viewport => device.cmd_set_viewport(commands, 0, &[viewport.to_vk()]),
            scissor => device.cmd_set_scissor(commands, 0, &[scissor.to_vk()]),
            blend_constant => device.cmd_set_blend_constants(commands, &blend_constant),
            stencil_reference => {
                device.cmd_set_stencil_reference(commands, both, stencil_reference.into())
            },
        }
    }
}

fn apply_shading_rate(recorder: &CommandRecorder, rate: ShadingRate) {
    let [width, height] = rate.size;
    let combiners = [rate.primitive_combiner, rate.attachment_combiner];
    // SAFETY: the list is recording, the bound pipeline has the feature, and the rate was checked.
    unsafe {
        (recorder.store.gpu.shading_rate.fp().cmd_set_fragment_shading_rate_khr)(
            recorder.list.commands(),
            &vk::Extent2D { width, height },
            &combiners.map(ShadingRateCombiner::to_vk),
        );
    }
}

fn apply_state(recorder: &CommandRecorder, new: &DynamicState, old: Option<&DynamicState>) {
    let (device, commands) = (recorder.device(), recorder.list.commands());
    let faces = [vk::StencilFaceFlags::FRONT, vk::StencilFaceFlags::BACK];
    // SAFETY: the list is recording for the main queue, and a clamp of the bias was checked.
    unsafe {
        where_changed! { new, old:
            cull_mode => device.cmd_set_cull_mode(commands, cull_mode.to_vk()),
            front_face => device.cmd_set_front_face(commands, front_face.to_vk()),
            depth_test => device.cmd_set_depth_test_enable(commands, depth_test),
            depth_write => device.cmd_set_depth_write_enable(commands, depth_write),
            depth_compare => device.cmd_set_depth_compare_op(commands, depth_compare.to_vk()),
            depth_bias => {
                let DepthBias { constant, slope, clamp } = depth_bias;
                device.cmd_set_depth_bias_enable(commands, depth_bias != DepthBias::NONE);
                device.cmd_set_depth_bias(commands, constant, clamp, slope)
            },
            stencil => {
                device.cmd_set_stencil_test_enable(commands, stencil != [Stencil::OFF; 2]);
                for (face, test) in faces.into_iter().zip(stencil) {
                    let [fail, pass, depth_fail] =
                        [test.fail, test.pass, test.depth_fail].map(|op| op.to_vk());
                    let compare = test.compare.to_vk();
                    let write_mask = if test.writes() { test.write_mask } else { 0 };
                    device.cmd_set_stencil_op(commands, face, fail, pass, depth_fail, compare);
                    device.cmd_set_stencil_compare_mask(commands, face, test.read_mask.into());
                    device.cmd_set_stencil_write_mask(commands, face, write_mask.into());
                }
            },
        }
    }
}
