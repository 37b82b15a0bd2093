//! One thread's resources, what they should hold, and its submits in flight.

use std::collections::VecDeque;
use std::sync::Mutex;

use daxa::shader::ShaderInfo;
use daxa::*;

use crate::operations;
use crate::support::PATIENCE;

const MAX_IN_FLIGHT: usize = 4;
/// How many results one list can report.
const REPORTS: u64 = 64;

/// Folds a texel, or with a null view just `addend`, into the first word of a buffer.
const KERNEL: &str = "
    #include <daxa/daxa.inl>
    struct Push { daxa_BufferId target; daxa_BufferPtr(daxa_u32) addend; daxa_ImageViewIndex view; };
    DAXA_DECL_PUSH_CONSTANT(Push, push)
    layout(local_size_x = 1) in;
    void main() {
        daxa_RWBufferPtr(daxa_u32) word = daxa_RWBufferPtr(daxa_u32)(daxa_id_to_address(push.target));
        deref(word) = deref(word) * 3 + deref(push.addend) + texelFetch(daxa_utexture2D(push.view), ivec2(0), 0).x;
    }";

/// What all threads use.
pub(crate) struct Shared {
    pub(crate) device: Device,
    kernel: Shader,
    /// Any thread may replace it while others have it in their lists.
    pub(crate) pipeline: Mutex<ComputePipeline>,
    /// Buffers that one thread has left for another to destroy.
    pub(crate) orphans: Mutex<Vec<BufferId>>,
    /// The slots that the loader thread keeps replacing the textures of.
    pub(crate) streamed: SlotRange,
    /// Whether the driver runs the work, so that there are results to judge.
    pub(crate) executes: bool,
}

/// A resource, and its first word once all that was recorded so far has run.
#[derive(Clone, Copy)]
pub(crate) struct Known<Id> {
    pub(crate) id: Id,
    pub(crate) word: u32,
}

pub(crate) struct Worker<'a> {
    pub(crate) shared: &'a Shared,
    pub(crate) random: fastrand::Rng,
    pub(crate) buffers: Vec<Known<BufferId>>,
    /// An image, and a view of it that may be the default one.
    pub(crate) images: Vec<Known<(ImageId, ImageViewId)>>,
    pub(crate) samplers: Vec<SamplerId>,
    pub(crate) range: SlotRange,
    open: Option<(CommandRecorder, Report)>,
    in_flight: VecDeque<(Submission, Report)>,
    /// Holds back the newest submit, and with it its queue.
    gate: Option<TimelineSemaphore>,
    checked: u64,
}

/// Words that a list copies out, and what they should be.
struct Report {
    buffer: BufferId,
    expected: Vec<u32>,
    /// The last of them, read back by itself.
    readback: Option<Readback<u32>>,
}

impl Shared {
    pub(crate) fn new(device: &Device) -> Self {
        let kernel = device.compile_shader(&ShaderInfo::glsl(KERNEL)).unwrap();
        let pipeline = Mutex::new(create_pipeline(device, &kernel));
        let streamed = device.allocate_slots(&SlotRangeInfo::new(SlotKind::ImageView, 16)).unwrap();
        let executes = std::env::var_os("DAXA_DRIVER_EXECUTES_NOTHING").is_none();
        let orphans = Mutex::default();
        Self { device: device.clone(), kernel, pipeline, orphans, streamed, executes }
    }

    pub(crate) fn replace_pipeline(&self) {
        let new = create_pipeline(&self.device, &self.kernel);
        *self.pipeline.lock().unwrap() = new;
    }

    pub(crate) fn finish(self) {
        self.device.free_slots(self.streamed, ..).unwrap();
        for buffer in self.orphans.into_inner().unwrap() {
            self.device.destroy_buffer(buffer).unwrap();
        }
    }
}

fn create_pipeline(device: &Device, kernel: &Shader) -> ComputePipeline {
    // SAFETY: the kernel touches one word and one texel of what is pushed, between barriers.
    unsafe { device.create_compute_pipeline(&ComputePipelineInfo::new(kernel.clone())) }.unwrap()
}

impl<'a> Worker<'a> {
    pub(crate) fn new(shared: &'a Shared, seed: u64) -> Self {
        Self {
            shared,
            random: fastrand::Rng::with_seed(seed),
            buffers: Vec::new(),
            images: Vec::new(),
            samplers: Vec::new(),
            range: SlotRange::empty(SlotKind::Buffer),
            open: None,
            in_flight: VecDeque::new(),
            gate: None,
            checked: 0,
        }
    }

    /// Leaves its last submits in flight.
    pub(crate) fn run(&mut self, count: u64) {
        (0..count).for_each(|_| operations::any(self));
        self.submit(false);
    }

    /// Destroys all it has, and says how many results it checked.
    pub(crate) fn finish(mut self) -> u64 {
        let device = &self.shared.device;
        self.buffers.iter().for_each(|it| device.destroy_buffer(it.id).unwrap());
        while !self.images.is_empty() {
            operations::destroy_image(&mut self);
        }
        self.samplers.iter().for_each(|&id| device.destroy_sampler(id).unwrap());
        device.free_slots(self.range, ..).unwrap();
        self.retire_down_to(0);
        self.checked
    }

    /// The open list, ready for a command that may depend on any before it.
    pub(crate) fn recorder(&mut self) -> &mut CommandRecorder {
        &mut self.open_list().0
    }

    /// Has the open list show whether the buffer holds what it should.
    pub(crate) fn report(&mut self, buffer: Known<BufferId>) {
        let (recorder, report) = self.open_list();
        let offset = 4 * report.expected.len() as u64;
        recorder.copy_buffer_to_buffer(buffer.id.slice(..4), report.buffer.slice(offset..));
        report.expected.push(buffer.word);
        // That drops the one before, whose copy is still to run.
        report.readback = Some(recorder.read_buffer(buffer.id.slice(..4)));
        if report.expected.len() as u64 == REPORTS {
            self.submit(false);
        }
    }

    /// With `hold`, the list does not start until this thread's next submit.
    pub(crate) fn submit(&mut self, hold: bool) {
        if let Some(gate) = self.gate.take() {
            gate.signal(1).unwrap();
        }
        self.retire_down_to(MAX_IN_FLIGHT - 1);
        let Some((recorder, report)) = self.open.take() else { return };
        let device = &self.shared.device;
        let mut info = SubmitInfo::from(recorder.finish().unwrap());
        if let Some((previous, _)) = self.in_flight.back() {
            info = info.after(previous);
        }
        if hold {
            let gate = device.create_timeline_semaphore(&TimelineSemaphoreInfo::new()).unwrap();
            info = info.wait(self.gate.insert(gate), 1);
        }
        self.in_flight.push_back((device.submit(info).unwrap(), report));
    }

    fn open_list(&mut self) -> &mut (CommandRecorder, Report) {
        let (device, queue) =
            (&self.shared.device, [Queue::Main, Queue::Compute][self.random.usize(..2)]);
        let open = self.open.get_or_insert_with(|| {
            let info = BufferInfo::new(4 * REPORTS).memory(Memory::Readback);
            let report = Report {
                buffer: device.create_buffer(&info).unwrap(),
                expected: Vec::new(),
                readback: None,
            };
            let info = CommandRecorderInfo::new().queue(queue);
            (device.create_command_recorder(&info).unwrap(), report)
        });
        open.0.barrier(Access::General, Access::General);
        open
    }

    fn retire_down_to(&mut self, count: usize) {
        let device = &self.shared.device;
        let surplus = self.in_flight.len().saturating_sub(count);
        for (submission, Report { buffer, expected, readback }) in self.in_flight.drain(..surplus) {
            submission.wait(PATIENCE).unwrap();
            let words = device.read_buffer::<u32>(buffer).unwrap();
            let last = readback.map(|readback| readback.poll().unwrap().unwrap()[0]);
            if self.shared.executes {
                assert_eq!(
                    (&words[..expected.len()], last.as_ref()),
                    (&*expected, expected.last())
                );
            }
            device.destroy_buffer(buffer).unwrap();
            self.checked += expected.len() as u64;
        }
    }
}
