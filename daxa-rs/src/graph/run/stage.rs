//! A plan with the memory, images, buffers and blobs that it runs on.

use std::collections::HashMap;

use smallvec::SmallVec;

use super::Object;
use super::history::Histories;
use super::imports::Imports;
use super::profile::Profiler;
use super::uniforms::Uniforms;
use crate::graph::compile::{Form, Life, MemoryModel, Physical, Plan};
use crate::graph::declare::Description;
use crate::graph::subresources::{Span, Subresources};
use crate::{
    BufferInfo, Device, ImageInfo, MemoryBlock, MemoryBlockInfo, MemoryRequirements, Result,
};

/// For each physical resource, the distinct ranges that need views.
pub(super) type ViewRanges = Vec<SmallVec<[Subresources; 1]>>;

pub(in crate::graph) struct Stage {
    pub(super) device: Device,
    pub(in crate::graph) plan: Plan,
    /// One for each physical resource.
    pub(in crate::graph) objects: Vec<Object>,
    /// For each use, its number among the views of its object.
    pub(super) views: Vec<u32>,
    pub(super) ranges: ViewRanges,
    /// The physical resources that are blobs and start each frame anew.
    pub(super) blobs: Vec<usize>,
    pub(super) imports: Imports,
    pub(in crate::graph) histories: Histories,
    pub(super) uniforms: Uniforms,
    pub(in crate::graph) profiler: Option<Profiler>,
    pub(in crate::graph) has_run: bool,
    /// Whether the last frame on the device left things as this plan expects them.
    pub(super) is_steady: bool,
    heaps: Vec<MemoryBlock>,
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

impl Stage {
    /// Takes over the history of `old`, and leaves it that alone if this fails.
    pub(in crate::graph) fn new(
        device: &Device,
        description: &Description,
        plan: Plan,
        mut old: Option<&mut Self>,
    ) -> Result<Self> {
        if let Some(old) = &mut old {
            old.histories.set_aside(&mut old.objects);
            old.release();
        }
        let (views, ranges) = number_views(&plan);
        let is_reset = |physical: &Physical| {
            matches!(physical.form, Form::Blob(_))
                && !matches!(physical.life, Life::Previous { .. })
        };
        let mut stage = Self {
            device: device.clone(),
            objects: plan.physicals.iter().map(|_| Object::default()).collect(),
            views,
            ranges,
            blobs: (0..plan.physicals.len()).filter(|&at| is_reset(&plan.physicals[at])).collect(),
            imports: Imports::new(description, &plan),
            histories: Histories::new(&plan),
            uniforms: Uniforms::new(description, &plan),
            profiler: description.profiling.then(|| Profiler::new(description, &plan)),
            has_run: false,
            is_steady: false,
            heaps: Vec::new(),
            plan,
        };
        stage.allocate()?;
        if let Some(old) = old {
            stage.histories.inherit(&stage.plan, &mut stage.objects, &mut old.histories, &old.plan);
        }
        Ok(stage)
    }

    fn allocate(&mut self) -> Result<()> {
        let device = &self.device;
        for (number, &needs) in self.plan.heaps.iter().enumerate() {
            let info = MemoryBlockInfo::new(needs).name(format!("frame graph heap {number}"));
            self.heaps.push(device.create_memory_block(&info)?);
        }
        let physicals = self.plan.physicals.iter().zip(&self.ranges);
        for ((physical, ranges), object) in physicals.zip(&mut self.objects) {
            let place = physical.place.map(|place| (&self.heaps[place.heap], place.offset));
            match &physical.form {
                Form::Image(info) => {
                    let image = match place {
                        Some((heap, at)) => device.create_image_from_memory_block(info, heap, at),
                        None => device.create_image(info),
                    };
                    object.set_image(device, image?, info, ranges)?;
                }
                Form::Buffer(size) => {
                    let info = BufferInfo::new(*size).name(physical.label());
                    object.buffer = match place {
                        Some((heap, at)) => device.create_buffer_from_memory_block(&info, heap, at),
                        None => device.create_buffer(&info),
                    }?;
                    object.set_buffer(device, object.buffer)?;
                }
                Form::Blob(blob) => object.blob = Some((blob.create)()),
                Form::ImportedImage | Form::ImportedBuffer => {}
            }
        }
        Ok(())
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
        self.heaps.clear();
        self.has_run = false;
    }
}

impl Drop for Stage {
    fn drop(&mut self) {
        self.release();
        self.histories.release(&self.device);
    }
}

fn number_views(plan: &Plan) -> (Vec<u32>, ViewRanges) {
    let mut ranges: ViewRanges = vec![SmallVec::new(); plan.physicals.len()];
    // An image and its history trade places, so both need the views of either.
    let mut owners: Vec<_> = (0..plan.physicals.len()).collect();
    for (current, physical) in plan.physicals.iter().enumerate() {
        if let Life::Current { previous } = physical.life {
            owners[previous as usize] = current;
        }
    }
    let mut numbers = HashMap::new();
    let mut views = vec![0; plan.uses.len()];
    for (used, view) in plan.uses.iter().zip(&mut views) {
        if plan.physicals.get(used.physical as usize).is_some_and(Physical::is_image) {
            let owner = owners[used.physical as usize];
            // All the layers are an array even if there is one, and that one alone is not.
            let mut range = used.range;
            if used.is_open {
                range.layers.end = Span::OPEN;
            }
            *view = *numbers.entry((owner, range)).or_insert_with(|| {
                ranges[owner].push(range);
                ranges[owner].len() as u32 - 1
            });
        }
    }
    for (physical, owner) in owners.into_iter().enumerate().filter(|(a, b)| a != b) {
        ranges[physical] = ranges[owner].clone();
    }
    (views, ranges)
}
