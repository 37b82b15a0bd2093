//! Copies a resource in the middle of a frame, with no change to the plan.
//!
//! The copy is made right after the last step that writes the resource, up to the one that was asked
//! for. That step has the resource to itself on every queue, and the plan has it in the layout of
//! that step's access, so the copy can change the layout and change it back. What no step has
//! written is copied before the first, for which the other queues wait.

use super::context::size_in_use;
use super::{Executable, Frame};
use crate::graph::compile::{Form, Life, Plan, Use};
use crate::graph::declare::{Description, Node, RequestInfo, Verb};
use crate::graph::error::fault;
use crate::graph::subresources::Span;
use crate::graph::{Capture, CaptureInfo, accesses};
use crate::{
    Access, AccessSet, CommandRecorder, CommandRecorderInfo, Device, Error, Format, ImageId,
    ImageInfo, Owned, Result, ViewType,
};

/// It exists from a request until the first frame without one.
#[derive(Default)]
pub(in crate::graph) struct Capturer {
    pub(in crate::graph) request: Option<CaptureInfo>,
    /// That of the last frame that was submitted.
    pub(in crate::graph) result: Option<Result<Capture>>,
    /// What the frame that is being recorded has yet to copy, and then what came of that.
    target: Option<Target>,
    recorded: Option<Result<Capture>>,
    /// It is reused while it fits.
    copy: Option<(Owned<ImageId>, ImageInfo)>,
}

struct Target {
    info: CaptureInfo,
    physical: usize,
    step: usize,
    /// What the resource is ready for after that step.
    access: AccessSet,
}

impl Capturer {
    pub(super) fn frame_submitted(&mut self) {
        self.result = self.recorded.take();
    }
}

impl Frame<'_> {
    /// The step that [`Self::capture`] has to follow. A render pass has to end and store there.
    #[inline]
    pub(super) fn captured_step(&self) -> Option<usize> {
        Some(self.submitter.capturer.as_ref()?.target.as_ref()?.step)
    }

    /// Comes before the first step, once the imports and the history are ready.
    #[cold]
    pub(super) fn begin_capture(&mut self, commands: &mut CommandRecorder) {
        let Some(mut last) = self.submitter.capturer.take() else { return };
        let Some(info) = last.request.take() else { return };
        let mut capturer = Capturer { copy: last.copy.take(), ..Capturer::default() };
        match find(self.description, self.executable, info) {
            Ok(target) => capturer.target = Some(target),
            Err(error) => capturer.recorded = Some(Err(error)),
        }
        self.submitter.capturer = Some(Box::new(capturer));
        if self.captured_step() == Some(0) {
            self.capture(commands);
        }
    }

    #[cold]
    pub(super) fn capture(&mut self, commands: &mut CommandRecorder) {
        let Some(capturer) = &mut self.submitter.capturer else { return };
        let Some(target) = capturer.target.take() else { return };
        let Executable { device, plan, objects, .. } = &*self.executable;
        let (physical, object) = (&plan.physicals[target.physical], &objects[target.physical]);
        let captured = match physical.is_image() {
            true => {
                let size = size_in_use(physical, object, &self.description.resolutions)
                    .map(|side| (side >> target.info.mip).max(1));
                copy_image(device, &target, object.image, &mut capturer.copy, commands)
                    .map(|copy| Capture::Image { copy, size })
            }
            false => {
                let end = target.info.bytes.end.min(object.size);
                let bytes = object.buffer.slice(target.info.bytes.start.min(end)..end);
                record(device, commands, |it| Capture::Buffer(it.read_buffer(bytes)))
            }
        };
        capturer.recorded = Some(captured.map_err(|cause| {
            let message = format!("{:?} cannot be captured: {}", physical.label(), cause.message());
            Error::new(cause.kind(), message)
        }));
    }
}

/// The image or buffer that a path stands for, which may be any in a chain of renames.
fn find_physical(description: &Description, plan: &Plan, info: &CaptureInfo) -> Option<usize> {
    let name = description.names.find(&info.path)?;
    let requested = plan.steps.iter().flat_map(|step| {
        let requests = step.node.iter().flat_map(|&key| &description.nodes[key].requests);
        requests.zip(&plan.uses[step.use_range()])
    });
    let named = requested.filter(|(request, _)| {
        request.name == name || matches!(request.verb, Verb::Rename { to } if to == name)
    });
    // An import that no node touches has only its own name.
    let path = description.names.path(name);
    let own = (0..plan.physicals.len()).filter(|&number| plan.physicals[number].name == path);
    own.chain(named.map(|(_, used)| used.physical as usize)).find(|&number| {
        plan.physicals.get(number).is_some_and(|it| {
            (it.index, matches!(it.life, Life::Previous { .. })) == (info.index, info.history)
                && !matches!(it.form, Form::Blob(_) | Form::ImportedStructure)
        })
    })
}

/// The last step whose writes count.
fn last_step(description: &Description, plan: &Plan, info: &CaptureInfo) -> Result<usize> {
    let position = |index, is_wanted: &dyn Fn(&Node) -> bool| {
        plan.steps.iter().position(|step| {
            step.index == index && step.node.is_some_and(|key| is_wanted(&description.nodes[key]))
        })
    };
    let Some((node, index)) = &info.after else {
        let name = description.names.find(&info.path);
        let renames =
            |it: &RequestInfo| matches!(it.verb, Verb::Rename { .. }) && Some(it.name) == name;
        let renamer = position(info.index, &|node| node.requests.iter().any(renames));
        return Ok(renamer.unwrap_or(plan.steps.len() - 1) - 1);
    };
    let name = description.names.find(node);
    position(*index, &|it| Some(it.name) == name).ok_or_else(|| {
        let error = fault!(InvalidName, "the frame does not run {node:?}{}", index.suffix());
        error.in_node(node).into()
    })
}

fn find(description: &Description, executable: &Executable, info: CaptureInfo) -> Result<Target> {
    let Executable { plan, objects, .. } = executable;
    let label = format!("{:?}{}", info.path, info.index.suffix());
    let number = find_physical(description, plan, &info).ok_or_else(|| {
        let what = if info.history { "history of" } else { "image or buffer" };
        fault!(MissingResource, "the frame has no {what} {label}").about(&info.path)
    })?;
    let (physical, object) = (&plan.physicals[number], &objects[number]);

    let (mut mip, mut layer) = (0, 0);
    if physical.is_image() {
        let slices = object.extent[2].checked_shr(info.mip).unwrap_or(0);
        let (mips, layers) = (object.mips, object.layers.max(slices));
        if info.mip >= mips || info.layer >= layers {
            let (mip, layer) = (info.mip, info.layer);
            let error = fault!(
                InvalidSize,
                "{label} has {mips} mips and {layers} layers, and so no mip {mip} of layer {layer}"
            );
            return Err(error.about(&info.path).into());
        }
        // The slices of a volume are tracked as one layer.
        (mip, layer) = (info.mip, info.layer.min(object.layers - 1));
    }

    let last = last_step(description, plan, &info)?;
    let has = |span: Span, at| (span.start..span.end).contains(&at);
    let covers = |used: &&Use| {
        used.physical as usize == number
            && has(used.range.mips, mip)
            && has(used.range.layers, layer)
    };
    let access_of = |step: usize| {
        let uses = plan.uses[plan.steps[step].use_range()].iter().filter(covers);
        (step, uses.fold(AccessSet::EMPTY, |all, used| all | used.access))
    };
    let written = (1..=last).rev().map(access_of).find(|&(_, access)| accesses::writes(access));
    let entered = match physical.life {
        Life::Imported { boundary, .. } if !(physical.is_image() && boundary.before.is_empty()) => {
            Some((0, boundary.before))
        }
        Life::Previous { rest, .. } => Some((0, rest)),
        _ => None,
    };
    let (step, access) = written.or(entered).ok_or_else(|| {
        let what = if physical.is_image() { "this mip and layer of " } else { "" };
        fault!(InvalidAccess, "no node has written {what}{label} by then").about(&info.path)
    })?;
    Ok(Target { info, physical: number, step, access })
}

fn copy_image(
    device: &Device,
    &Target { info: CaptureInfo { mip, layer, .. }, access, .. }: &Target,
    image: ImageId,
    kept: &mut Option<(Owned<ImageId>, ImageInfo)>,
    commands: &mut CommandRecorder,
) -> Result<ImageId> {
    let source = device.image_info(image)?;
    let [width, height, _] = source.mip_extent(mip);
    // Shaders need an optional feature to read those as they are.
    let is_wide = matches!(source.format, Format::R64Uint | Format::R64Sint);
    let format = if is_wide { Format::Rg32Uint } else { source.format };
    let info = match source.view_type {
        ViewType::D1 | ViewType::D1Array => ImageInfo::new_1d(format, width),
        _ => ImageInfo::new_2d(format, width, height).samples(source.samples),
    };
    let info = info.name("frame graph capture");
    let (copy, _) = match kept.take().filter(|(_, old)| *old == info) {
        Some(fitting) => kept.insert(fitting),
        None => kept.insert((device.own(device.create_image(&info)?), info)),
    };

    let (slice, layer) = if source.view_type == ViewType::D3 { (layer, 0) } else { (0, layer) };
    let part = image.slice().mips(mip..=mip).layers(layer..=layer);
    let region = image.region().mip(mip).layers(layer..=layer);
    let (region, copy) = (region.offset([0, 0, slice]).extent([width, height, 1]), **copy);
    record(device, commands, |it| {
        it.image_barrier(part, access, Access::TransferRead);
        it.image_barrier(copy, Access::None | Access::General, Access::TransferWrite);
        it.copy_image_to_image(region, copy);
        it.image_barrier(part, Access::TransferRead, access);
        let sampled = Access::ComputeSampled | Access::FragmentSampled;
        it.image_barrier(copy, Access::TransferWrite, sampled);
        copy
    })
}

/// Records `work` between two full barriers. A wrong command would fail the frame, as a copy of an
/// import that does not allow one would, so it is first tried on a list that is then dropped.
fn record<T>(
    device: &Device,
    commands: &mut CommandRecorder,
    work: impl Fn(&mut CommandRecorder) -> T,
) -> Result<T> {
    let info = CommandRecorderInfo::new().queue(commands.queue());
    let mut trial = device.create_command_recorder(&info)?;
    work(&mut trial);
    drop(trial.finish()?);
    commands.barrier(Access::General, Access::General);
    let result = work(commands);
    commands.barrier(Access::General, Access::General);
    Ok(result)
}
