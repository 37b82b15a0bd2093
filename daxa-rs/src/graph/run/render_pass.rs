//! Records passes: one real render pass for a run of virtual ones.

use super::frame::Entered;
use super::{Context, Frame};
use crate::graph::accesses;
use crate::graph::compile::Life;
use crate::graph::declare::{Body, Destination, PassState, Target};
use crate::graph::error::fault;
use crate::{
    Aspect, Attachment, CommandRecorder, Features, ImageLayout, ImageViewId, Load, Rect,
    RenderPass, RenderPassInfo, Result, ShadingRate, ShadingRateCombiner,
};

impl Frame<'_> {
    /// Records the step `first` and those that join it, and returns the last of them.
    #[inline(never)]
    pub(super) fn record_pass(
        &mut self,
        first: usize,
        commands: &mut CommandRecorder,
    ) -> Result<usize> {
        let joiners =
            self.executable.plan.steps[first + 1..].iter().take_while(|step| step.joins_pass);
        let last = first + joiners.count();
        // A capture ends the pass, and uses its attachments as a later step would.
        let captured = self.captured_step().filter(|step| (first..=last).contains(step));
        let (last, stored_after) = captured.map_or((last, last), |step| (step, step - 1));
        let (wireframe, features) = (self.wireframe, self.executable.device.features());
        let has_rates = self.shading_rates && features.contains(Features::DRAW_SHADING_RATE);
        let key = self.executable.plan.steps[first].node;
        let Entered { context, declarations, .. } = self.enter(first);
        let state = key.and_then(|key| declarations[key].pass.as_ref());
        let info = state.map(|state| describe(state, &context, [first, stored_after], has_rates));
        let mut pass = commands.begin_render_pass(&info.unwrap_or_default());
        for number in first..=last {
            let key = self.executable.plan.steps[number].node;
            let Entered { node, mut context, uniforms, declarations } = self.enter(number);
            let state = key.and_then(|key| declarations[key].pass.as_ref());
            let (Some(state), Body::Pass(execute)) = (state, &mut node.body) else { continue };
            if number != first {
                restore_defaults(&mut pass);
            }
            let mut overrides = state.overrides;
            if wireframe && state.allows_wireframe && features.contains(Features::WIREFRAME) {
                overrides.wireframe = Some(true);
            }
            pass.set_overrides(&overrides);
            if has_rates && (number != first || state.shading_rate.is_some()) {
                pass.set_shading_rate(shading_rate(state));
            }
            let area = pass.area().extent;
            let is_short =
                |&&request: &&usize| (0..2).any(|at| context.size_of(request)[at] < area[at]);
            if let Some(&request) = state.inputs.iter().find(is_short) {
                let size = context.size_of(request);
                let path = context.physicals[context.uses[request].physical as usize].name.clone();
                let node = self.node_path(number);
                let error = fault!(
                    InvalidPass,
                    "pass {node:?} draws to {area:?} pixels, and its input {path:?} has {size:?}"
                );
                return Err(error.in_node(node).about(path).into());
            }
            for block in &mut node.blocks {
                block.fill(&context);
                match block.destination() {
                    Destination::PushConstant => block.push_in_pass(&mut pass),
                    Destination::Uniform(slot) => {
                        pass.set_uniform_buffer(slot, uniforms.add(&**block))
                    }
                }
            }
            execute(&mut pass, &mut context);
            if context.strays.get().is_some() {
                return Err(self.foreign_handle(number));
            }
        }
        Ok(last)
    }
}

/// Gives a node in a merged pass the defaults that a pass of its own would have.
fn restore_defaults(pass: &mut RenderPass<'_>) {
    let area = pass.area();
    pass.set_viewport(area);
    pass.set_scissor(area);
    pass.set_blend_constant([0.0; 4]);
    pass.set_stencil_reference(0);
}

fn shading_rate(state: &PassState) -> ShadingRate {
    state.shading_rate.unwrap_or(ShadingRate::new(1, 1).attachment_combiner(match state.rates {
        Some(_) => ShadingRateCombiner::Replace,
        None => ShadingRateCombiner::Keep,
    }))
}

fn describe(
    state: &PassState,
    context: &Context<'_>,
    [first, stored_after]: [usize; 2],
    has_rates: bool,
) -> RenderPassInfo {
    let attachment = |target: &Target| {
        let view = context.view_of(target.request);
        let mut attachment = Attachment::new(view);
        if view.is_null() {
            return attachment;
        }
        // A tiling GPU need not load or store what only lives within the pass.
        let physical = &context.physicals[context.uses[target.request].physical as usize];
        if let (Life::Transient, Some((born, dies))) = (physical.life, physical.lifetime()) {
            attachment.load = if born as usize == first { Load::Discard } else { Load::Keep };
            attachment.store = dies as usize > stored_after;
        }
        attachment.load = target.clear.map_or(attachment.load, Load::Clear);
        attachment
            .resolve(target.resolve.map_or(ImageViewId::NULL, |request| context.view_of(request)))
    };
    let mut info =
        state.colors.iter().map(attachment).fold(RenderPassInfo::new(), RenderPassInfo::color);
    if let Some(depth) = &state.depth {
        info = match accesses::layout(context.uses[depth.request].access) {
            Some(ImageLayout::ReadOnly) => info.depth_read_only(context.view_of(depth.request)),
            Some(ImageLayout::DepthReadStencilWrite) => {
                info.depth(attachment(depth)).read_only(Aspect::Depth)
            }
            Some(ImageLayout::DepthWriteStencilRead) => {
                info.depth(attachment(depth)).read_only(Aspect::Stencil)
            }
            _ => info.depth(attachment(depth)),
        };
    }
    if let Some((request, texel_size)) =
        state.rates.filter(|&(request, _)| has_rates && !context.view_of(request).is_null())
    {
        info = info.shading_rate_image(context.view_of(request), texel_size);
    }
    let requests =
        state.targets().flat_map(|target| [Some(target.request), target.resolve]).flatten();
    let sizes = requests
        .filter(|&request| !context.view_of(request).is_null())
        .map(|request| context.size_of(request));
    let size = sizes.reduce(|a, b| [a[0].min(b[0]), a[1].min(b[1])]);
    info.area(Rect::new([0; 2], size.unwrap_or([1; 2])))
}
