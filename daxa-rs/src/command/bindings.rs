//! Pipelines, the push constant, uniform slots and the table: all that a dispatch or draw needs.
//!
//! Whether they fit together is worked out once, before the first work after a change. After that
//! each command pays one comparison, with the version of the table.

use std::any::{TypeId, type_name};
use std::panic::Location;
use std::sync::Arc;

use ash::vk;
use bytemuck::Pod;

use super::CommandRecorder;
use crate::error::{Result, ensure, error};
use crate::pipeline::{BindPoint, Pipeline, PushedType};
use crate::table::{Resource, SET_COUNT};
use crate::types::{BufferSlice, UNIFORM_SET, UNIFORM_SLOT_COUNT};

/// A version that the table never reaches.
const NOT_READY: u64 = u64::MAX;

/// What `pushed` holds until something is.
struct NothingPushed;

pub(crate) struct Bindings {
    points: [Point; 3],
    pushed: PushedType,
    pushed_at: Option<&'static Location<'static>>,
    /// The first `pushed.size` are the push constant. No device takes more.
    pushed_bytes: [u8; 256],
    uniforms: [vk::DescriptorBufferInfo; UNIFORM_SLOT_COUNT as usize],
}

/// The state for one kind of pipeline.
struct Point {
    /// The version of the table at which everything was found in order.
    ready: u64,
    pipeline: Option<Arc<Pipeline>>,
    sets: [vk::DescriptorSet; SET_COUNT],
    /// A mask of the uniform slots that Vulkan has as they are now.
    current_uniforms: u8,
}

impl Bindings {
    pub(super) fn new() -> Self {
        let point = |_| Point {
            ready: NOT_READY,
            pipeline: None,
            sets: Default::default(),
            current_uniforms: 0,
        };
        Self {
            points: std::array::from_fn(point),
            pushed: PushedType { id: TypeId::of::<NothingPushed>(), name: "", size: 0 },
            pushed_at: None,
            pushed_bytes: [0; _],
            uniforms: Default::default(),
        }
    }

    /// Makes the next work of every kind run its checks.
    pub(super) fn touch(&mut self) {
        self.points.iter_mut().for_each(|point| point.ready = NOT_READY);
    }
}

impl CommandRecorder {
    /// Sets the push constant for the work that follows, whichever pipeline runs it.
    ///
    /// That work fails if its shader expects something else: another size, or for a type from
    /// [`include_shared!`](crate::include_shared) any other offset or kind of scalar.
    #[inline]
    #[track_caller]
    pub fn push_constant<T: Pod>(&mut self, value: &T) {
        if !self.push_same_type(value) {
            let pushed =
                PushedType { id: TypeId::of::<T>(), name: type_name::<T>(), size: size_of::<T>() };
            self.push_new_type(pushed, bytemuck::bytes_of(value));
        }
    }

    /// Pushes `value` if the last push had its type, and says whether it had.
    #[inline]
    pub(super) fn push_same_type<T: Pod>(&mut self, value: &T) -> bool {
        let is_same = self.bindings.pushed.id == TypeId::of::<T>();
        if is_same {
            self.push_bytes(bytemuck::bytes_of(value));
        }
        is_same
    }

    /// Sets the push constant from bytes, where its type is not known until run time. Only their
    /// number is checked against the shader.
    #[track_caller]
    pub fn push_constant_bytes(&mut self, bytes: &[u8]) {
        let pushed =
            PushedType { id: TypeId::of::<[u8]>(), name: "the value pushed", size: bytes.len() };
        self.push_new_type(pushed, bytes);
    }

    /// Overwrites a part of the push constant, from the byte `offset` on, and keeps the rest.
    ///
    /// The part may reach past the end of what was pushed so far, but must not leave a gap. Only the
    /// size of a push constant that has grown in this way is checked against the shader.
    #[track_caller]
    pub fn push_constant_at<T: Pod>(&mut self, offset: u32, value: &T) {
        let (part, start, name) = (bytemuck::bytes_of(value), offset as usize, type_name::<T>());
        let (end, size) = (start.saturating_add(part.len()), self.bindings.pushed.size);
        let at = Location::caller();
        self.record("push_constant_at", |this| {
            ensure!(
                start.is_multiple_of(4) && part.len().is_multiple_of(4),
                Misaligned,
                "{name} would take bytes {start}..{end} of the push constant, and both have to be \
                 multiples of 4"
            );
            ensure!(
                start <= size,
                OutOfBounds,
                "{name} at offset {start} would leave a gap after the {size} bytes pushed so far"
            );
            if end > size {
                let (id, name) = (TypeId::of::<[u8]>(), "the value pushed in parts");
                this.expect_type(PushedType { id, name, size: end }, at)?;
            }
            this.bindings.pushed_bytes[start..end].copy_from_slice(part);
            this.push_again();
            Ok(())
        });
    }

    /// Gives bytes of a buffer to one of the eight uniform slots, for the work that follows.
    ///
    /// They have to start at a multiple of
    /// [`uniform_buffer_alignment`](crate::Limits::uniform_buffer_alignment); 256 always does.
    #[track_caller]
    pub fn set_uniform_buffer(&mut self, slot: u32, bytes: impl Into<BufferSlice>) {
        let slice = bytes.into();
        self.record("set_uniform_buffer", |this| {
            let last = UNIFORM_SLOT_COUNT - 1;
            ensure!(
                slot <= last,
                OutOfBounds,
                "there is no uniform slot {slot}; they are 0 to {last}"
            );
            let limits = &this.store.gpu.adapter.limits;
            let bytes = this.bytes(slice)?.aligned(limits.uniform_buffer_alignment)?;
            let (len, most) = (bytes.len, limits.max_uniform_buffer_range);
            ensure!(
                len <= most || slice.end.is_none(),
                LimitExceeded,
                "{len} bytes of {} are more than the {most} that a uniform slot can hold",
                bytes.buffer.label()
            );
            let info = vk::DescriptorBufferInfo {
                buffer: bytes.raw(),
                offset: bytes.offset(),
                range: len.min(most),
            };
            this.note(|it| it.set_uniform(slot, bytes));
            this.bindings.uniforms[slot as usize] = info;
            this.bindings
                .points
                .iter_mut()
                .for_each(|point| point.current_uniforms &= !(1 << slot));
            this.bindings.touch();
            Ok(())
        });
    }

    #[inline]
    pub(super) fn has_bound(&self, pipeline: &Arc<Pipeline>, bind_point: BindPoint) -> bool {
        let bound = &self.bindings.points[bind_point as usize].pipeline;
        bound.as_ref().is_some_and(|bound| Arc::ptr_eq(bound, pipeline))
    }

    /// Binds a pipeline. The caller has checked that the queue can run its kind.
    #[inline]
    pub(crate) fn bind_pipeline(&mut self, pipeline: &Arc<Pipeline>) -> Result<()> {
        if self.has_bound(pipeline, pipeline.bind_point) {
            return Ok(());
        }
        let point = &mut self.bindings.points[pipeline.bind_point as usize];
        ensure!(
            pipeline.belongs_to(&self.store.gpu),
            ForeignObject,
            "{} belongs to another device",
            pipeline.label()
        );
        (point.ready, point.pipeline) = (NOT_READY, Some(pipeline.clone()));
        // SAFETY: the list is recording, and the pipeline's zombie will wait for its pin.
        unsafe {
            self.device().cmd_bind_pipeline(
                self.list.commands(),
                pipeline.bind_point.to_vk(),
                pipeline.raw,
            )
        };
        Ok(())
    }

    /// Whether nothing has changed since the last work of this kind. That never holds in checked
    /// mode, nor for other work than draws while a render pass is open.
    #[inline]
    pub(super) fn is_prepared(&self, bind_point: BindPoint) -> bool {
        self.bindings.points[bind_point as usize].ready == self.store.table.published.version()
    }

    /// Has to succeed right before each dispatch, draw or trace.
    #[inline]
    pub(crate) fn prepare(&mut self, bind_point: BindPoint) -> Result<()> {
        if self.is_prepared(bind_point) { Ok(()) } else { self.prepare_anew(bind_point) }
    }

    #[inline(never)]
    fn prepare_anew(&mut self, bind_point: BindPoint) -> Result<()> {
        let (store, commands, raw_point) = (&*self.store, self.list.commands(), bind_point.to_vk());
        let Bindings { points, pushed, pushed_at, uniforms, .. } = &mut self.bindings;
        let point = &mut points[bind_point as usize];
        let Some(pipeline) = &point.pipeline else {
            return Err(error!(NoPipeline, "no {bind_point:?} pipeline is set; set one first"));
        };
        let (interface, label, layout) =
            (&pipeline.interface, pipeline.label(), store.table.layout.pipeline);

        if !interface.push_constant.is_empty() {
            let at = pushed_at.ok_or_else(|| {
                error!(MissingInput, "{label} reads a push constant; call push_constant first")
            })?;
            pipeline
                .check_push_constant(*pushed)
                .map_err(|error| error.in_call("push_constant", at))?;
        }

        for (slot, &needed) in
            interface.uniform_sizes.iter().enumerate().filter(|(_, size)| **size > 0)
        {
            let given = uniforms[slot].range;
            ensure!(
                given > 0,
                MissingInput,
                "{label} reads uniform slot {slot}, which has no bytes; call set_uniform_buffer first"
            );
            ensure!(
                given >= needed,
                LayoutMismatch,
                "{label} reads {needed} bytes of uniform slot {slot}, which was given {given}"
            );
            if point.current_uniforms >> slot & 1 == 0 {
                point.current_uniforms |= 1 << slot;
                let write = vk::WriteDescriptorSet::default()
                    .dst_binding(slot as u32)
                    .descriptor_type(vk::DescriptorType::UNIFORM_BUFFER)
                    .buffer_info(&uniforms[slot..=slot]);
                // SAFETY: the list is recording, and its pin keeps the buffer, whose range was checked.
                unsafe {
                    store.gpu.push_descriptor.cmd_push_descriptor_set(
                        commands,
                        raw_point,
                        layout,
                        UNIFORM_SET,
                        &[write],
                    )
                };
            }
        }

        let binding = store.binding(interface.set_mask, &self.list.pin)?;
        for (set_index, (bound, &set)) in point.sets.iter_mut().zip(&binding.sets).enumerate() {
            if interface.set_mask >> set_index & 1 == 1 && std::mem::replace(bound, set) != set {
                // SAFETY: the list is recording, the pipeline made the table allocate the set, and
                // the list's pin keeps it.
                unsafe {
                    store.gpu.device.cmd_bind_descriptor_sets(
                        commands,
                        raw_point,
                        layout,
                        set_index as u32,
                        &[set],
                        &[],
                    )
                };
            }
        }

        match (&store.checker, &mut self.list.checks) {
            (Some(checker), Some(checks)) => {
                checker.before_work(checks, commands, raw_point, layout, binding.capacities)?
            }
            _ => point.ready = binding.version,
        }
        Ok(())
    }

    #[inline(never)]
    #[track_caller]
    fn push_new_type(&mut self, pushed: PushedType, bytes: &[u8]) {
        let at = Location::caller();
        self.record("push_constant", |this| {
            this.expect_type(pushed, at)?;
            this.push_bytes(bytes);
            Ok(())
        });
    }

    /// Notes what is about to be pushed, if the device can take it.
    fn expect_type(&mut self, pushed: PushedType, at: &'static Location<'static>) -> Result<()> {
        let (PushedType { name, size, .. }, most) =
            (pushed, self.store.gpu.adapter.limits.max_push_constant_size);
        self.require_queue(crate::Queue::Compute, "a push constant")?;
        ensure!(
            size > 0 && size.is_multiple_of(4),
            InvalidSize,
            "{name} has {size} bytes, and a push constant needs a multiple of 4 above 0"
        );
        ensure!(
            size <= most as usize,
            LimitExceeded,
            "{name} has {size} bytes; the device can push {most}"
        );
        (self.bindings.pushed, self.bindings.pushed_at) = (pushed, Some(at));
        self.bindings.touch();
        Ok(())
    }

    #[inline]
    fn push_bytes(&mut self, bytes: &[u8]) {
        let kept = &mut self.bindings.pushed_bytes[..bytes.len()];
        kept.copy_from_slice(bytes);
        // SAFETY: the list is recording, and the size of this type was checked when it first came.
        unsafe { self.direct.push_constants(kept) };
    }

    /// Gives Vulkan the push constant once more, if there is one.
    pub(super) fn push_again(&self) {
        let Bindings { pushed, pushed_at, pushed_bytes, .. } = &self.bindings;
        if pushed_at.is_some() {
            // SAFETY: as for the first time.
            unsafe { self.direct.push_constants(&pushed_bytes[..pushed.size]) };
        }
    }
}

#[cfg(all(test, feature = "shader"))]
mod tests {
    use std::time::Duration;

    use crate::shader::ShaderInfo;
    use crate::*;

    #[test]
    fn commands_are_recorded_while_the_table_and_the_queues_are_locked() {
        let device = Device::new(&DeviceInfo::new().table_limit(64)).unwrap();
        let source = "#include <daxa/daxa.inl>
            struct P { daxa_BufferId id; }; DAXA_DECL_PUSH_CONSTANT(P, p)
            void main() { deref(daxa_RWBufferPtr(daxa_u32)(daxa_id_to_address(p.id))) = 1; }";
        let shader = device.compile_shader(&ShaderInfo::glsl(source)).unwrap();
        // SAFETY: the list is never submitted.
        let pipeline =
            unsafe { device.create_compute_pipeline(&ComputePipelineInfo::new(shader)) }.unwrap();
        let buffer = device.create_buffer(&BufferInfo::new(8)).unwrap();
        let image = device.create_image(&ImageInfo::new_1d(Format::R32Uint, 1)).unwrap();
        let mut recorder = device.create_command_recorder(&CommandRecorderInfo::new()).unwrap();

        let (done, finished) = crossbeam_channel::bounded(1);
        let list = std::thread::scope(|scope| {
            let _table = device.store.table.lock();
            device.with_raw_queue(Queue::Main, |_, _| {
                scope.spawn(|| {
                    recorder.set_pipeline(&pipeline);
                    recorder.push_constant(&buffer);
                    recorder.dispatch(1, 1, 1);
                    recorder.copy_buffer_to_buffer(buffer.slice(..4), buffer.slice(4..));
                    recorder.image_barrier(image, Access::None, Access::TransferWrite);
                    recorder.copy_buffer_to_image(buffer, image);
                    done.send(recorder.finish())
                });
                finished.recv_timeout(Duration::from_secs(60))
            })
        });
        drop(list.expect("a command waited for a lock").unwrap());
        device.destroy_buffer(buffer).and(device.destroy_image(image)).unwrap();
    }
}
