//! A plan with the memory, images, buffers and blobs that it runs on.

use std::sync::Arc;

use super::Object;
use super::handover::namesakes;
use super::history::Histories;
use super::imports::Imports;
use super::profile::Profiler;
use super::uniforms::Uniforms;
use super::views::{ViewRequests, number_views};
use crate::device::Claims;
use crate::graph::compile::{Form, Life, MemoryModel, Physical, Plan};
use crate::graph::declare::Description;
use crate::{
    BufferInfo, Device, ImageInfo, MemoryBlock, MemoryBlockInfo, MemoryRequirements, Result,
};

/// The name of a list has no more nodes once it is this long.
const LIST_NAME_BYTES: usize = 2048;

pub(in crate::graph) struct Executable {
    pub(super) device: Device,
    pub(in crate::graph) plan: Plan,
    /// One for each physical resource.
    pub(in crate::graph) objects: Vec<Object>,
    /// For each use, its number among the views of its object.
    pub(super) views: Vec<u32>,
    pub(super) ranges: ViewRequests,
    /// The physical resources that are blobs and start each frame anew.
    pub(super) blobs: Vec<usize>,
    pub(super) imports: Imports,
    pub(in crate::graph) histories: Histories,
    pub(super) uniforms: Uniforms,
    pub(in crate::graph) profiler: Option<Profiler>,
    /// For each submission, its nodes, which the error of a lost device shows.
    pub(super) list_names: Vec<crate::Name>,
    pub(in crate::graph) has_run: bool,
    /// Whether the last frame on the device left things as this plan expects them.
    pub(super) is_steady: bool,
    /// `None` only in an executable that is being made or given up.
    pub(super) heaps: Vec<Option<MemoryBlock>>,
    /// What nodes must not reach with the device's blocking calls. The imports come first.
    pub(super) claims: Arc<Claims>,
}

impl MemoryModel for Device {
    fn image(&self, info: &ImageInfo) -> Result<MemoryRequirements> {
        self.image_memory_requirements(info)
    }

    fn buffer(&self, info: &BufferInfo) -> Result<MemoryRequirements> {
        self.buffer_memory_requirements(info)
    }

    fn granularity(&self) -> u64 {
        self.adapter().limits.buffer_image_granularity
    }
}

impl Executable {
    /// Takes over from `old` what is unchanged. If this fails, `old` is left with its history alone.
    pub(in crate::graph) fn new(
        device: &Device,
        description: &Description,
        plan: Plan,
        old: Option<&mut Self>,
    ) -> Result<Self> {
        let (views, ranges) = number_views(description, &plan);
        let is_reset = |physical: &Physical| {
            matches!(physical.form, Form::Blob(_))
                && !matches!(physical.life, Life::Previous { .. })
        };
        let mut executable = Self {
            device: device.clone(),
            objects: plan.physicals.iter().map(|_| Object::default()).collect(),
            views,
            ranges,
            blobs: (0..plan.physicals.len()).filter(|&at| is_reset(&plan.physicals[at])).collect(),
            imports: Imports::new(description, &plan),
            histories: Histories::new(&plan),
            uniforms: Uniforms::new(description, &plan),
            list_names: list_names(description, &plan),
            profiler: description.profiling.then(|| Profiler::new(description, &plan)),
            has_run: false,
            is_steady: false,
            heaps: vec![None; plan.heaps.len()],
            claims: Arc::default(),
            plan,
        };
        let Some(old) = old else {
            return executable.allocate(&[]).map(|()| executable);
        };
        let namesakes = namesakes(&executable.plan, &old.plan);
        old.histories.set_aside(&mut old.objects);
        executable.take_unchanged(old, &namesakes);
        old.release();
        let inherited =
            old.histories.ready_for(device, &executable.plan, &executable.ranges, &namesakes)?;
        executable.allocate(&inherited)?;
        executable.histories.inherit(
            &executable.plan,
            &mut executable.objects,
            &mut old.histories,
            &namesakes,
        );
        Ok(executable)
    }

    /// Makes what is lacking, but for the objects that will be `inherited`.
    fn allocate(&mut self, inherited: &[bool]) -> Result<()> {
        let device = &self.device;
        for (number, (heap, &needs)) in self.heaps.iter_mut().zip(&self.plan.heaps).enumerate() {
            if heap.is_none() {
                let info = MemoryBlockInfo::new(needs).name(format!("frame graph heap {number}"));
                *heap = Some(device.create_memory_block(&info)?);
            }
        }
        let physicals = self.plan.physicals.iter().zip(&self.ranges).zip(&mut self.objects);
        for (number, ((physical, requests), object)) in physicals.enumerate() {
            let place =
                physical.place.and_then(|it| Some((self.heaps[it.heap].as_ref()?, it.offset)));
            match &physical.form {
                _ if inherited.get(number) == Some(&true) => continue,
                Form::Image(info) => {
                    let image = match place {
                        _ if !object.image.is_null() => Ok(object.image),
                        Some((heap, at)) => device.create_image_from_memory_block(info, heap, at),
                        None => device.create_image(info),
                    };
                    object.set_image(device, image?, info, requests)?;
                }
                Form::Buffer(size) if object.buffer.is_null() => {
                    // One of no elements still needs an ID and an address.
                    let info = BufferInfo::new(1.max(*size)).name(physical.label());
                    object.buffer = match place {
                        Some((heap, at)) => device.create_buffer_from_memory_block(&info, heap, at),
                        None => device.create_buffer(&info),
                    }?;
                    (object.address, object.size) =
                        (device.buffer_device_address(object.buffer)?, *size);
                }
                Form::Blob(blob) => object.blob = Some((blob.create)()),
                _ => continue,
            }
            if matches!(physical.life, Life::Current { .. } | Life::Previous { .. }) {
                object.form = Some(physical.form.clone());
            }
        }
        Ok(())
    }

    /// Notes what the frame that is about to be recorded uses, and from which step on.
    pub(super) fn stake_claims(&self) {
        let mut claims = self.claims.resources.lock();
        let id = |number: usize| self.objects[number].id().unwrap_or(crate::BufferId::NULL.into());
        if !claims.is_empty() {
            let imported = claims.iter_mut().zip(self.imports.physicals());
            return imported.for_each(|((claimed, _), number)| *claimed = id(number));
        }
        claims.extend(self.imports.physicals().map(|number| {
            let physical = &self.plan.physicals[number];
            let first = physical.lifetime().map_or(u32::MAX, |(first, _)| first);
            let writes = physical.accesses.into_iter().any(crate::graph::accesses::writes);
            // A buffer has no layout to change, so its first node can still come after the call.
            let from = first.saturating_add(u32::from(!physical.is_image()));
            (id(number), [if writes || physical.is_image() { from } else { u32::MAX }, from])
        }));
        let all = self.plan.physicals.iter().zip(&self.objects);
        let own = all.filter(|(physical, _)| !matches!(physical.life, Life::Imported { .. }));
        claims.extend(own.filter_map(|(_, object)| Some((object.id()?, [0; 2]))));
    }

    /// Gives back all but the history that was set aside.
    fn release(&mut self) {
        self.imports.release(&self.device);
        for (physical, object) in self.plan.physicals.iter().zip(&mut self.objects) {
            match physical.life {
                Life::Imported { .. } => object.destroy_views(&self.device),
                _ => object.destroy(&self.device),
            }
        }
        self.uniforms.release(&self.device);
        self.heaps.fill(None);
        self.has_run = false;
    }
}

impl Drop for Executable {
    fn drop(&mut self) {
        self.release();
        self.histories.release(&self.device);
    }
}

fn list_names(description: &Description, plan: &Plan) -> Vec<crate::Name> {
    let mut texts = vec![String::from("nodes"); plan.submissions.len()];
    for step in &plan.steps {
        let text = &mut texts[step.submission as usize];
        if let Some(key) = step.node.filter(|_| !text.ends_with(", ...")) {
            let path = description.names.path(description.nodes[key].name);
            let gap = if text == "nodes" { " " } else { ", " };
            text.extend([gap, if text.len() < LIST_NAME_BYTES { &path } else { "..." }]);
        }
    }
    texts.iter().map(|text| text.as_str().into()).collect()
}
