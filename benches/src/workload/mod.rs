//! The workloads, written once for all contenders. Each checks its results on the CPU.

mod drawing;

use std::any::Any;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use anyhow::{Result, bail, ensure};
use serde::{Deserialize, Serialize};

use crate::catalogue::{Kind, Workload};
use crate::clock::{Clock, Timing, once, repeat, resident_mib};
use crate::contender::{self, Api, Bindless, Contender, Drawing};
use crate::driver;
use crate::scene::{self, BUFFER_BYTES, Contents, Filter};

/// How many resources of a large batch are read back.
const CHECKED: usize = 500;
/// Into how many timed parts the filling of the table is split.
const BATCHES: usize = 20;

/// What one process measured.
#[derive(Serialize, Deserialize)]
pub struct Sample {
    /// The cost of one operation in each turn, in nanoseconds.
    pub times: Vec<f64>,
    /// How many operations were timed.
    pub operations: usize,
    /// The resident memory that starting up added.
    pub mib: Option<f64>,
}

/// Runs one workload in this process.
pub fn measure(workload: &Workload, contender: Contender) -> Result<Sample> {
    match contender {
        Contender::Daxa => measure_bindless::<contender::daxa::Daxa>(workload),
        Contender::Raw | Contender::Control => measure_bindless::<contender::raw::Raw>(workload),
        #[cfg(feature = "wgpu")]
        Contender::Wgpu => measure_any::<contender::wgpu::Wgpu>(workload),
        #[cfg(feature = "vulkano")]
        Contender::Vulkano => measure_any::<contender::vulkano::Vulkano>(workload),
        #[allow(unreachable_patterns)]
        peer => bail!("built without the cargo feature `{peer}`"),
    }
}

fn measure_bindless<A: Bindless + Drawing>(workload: &Workload) -> Result<Sample> {
    match workload.kind {
        Kind::Startup => startup(A::start),
        Kind::StartupPipeline => startup(A::start_with_pipeline),
        Kind::Shader => Ok(per_operation(shader(&mut A::new(1)?)?, 1)),
        _ => measure_any::<A>(workload),
    }
}

fn measure_any<A: Drawing>(&Workload { ref name, kind, size, .. }: &Workload) -> Result<Sample> {
    let api = || A::new(if kind == Kind::Copy { 2 * size } else { size });
    let timing = match kind {
        Kind::Buffer { bytes } => buffer(&mut api()?, bytes, size),
        Kind::Image => image(&mut api()?, size),
        Kind::Dispatch => dispatch(&mut api()?, size),
        Kind::Copy => copy(&mut api()?, size),
        Kind::Submit => submit(&mut api()?, size),
        Kind::Draw => drawing::draw::<A>(size),
        Kind::Frame => drawing::frame::<A>(size),
        Kind::GraphRun => graph_run(&mut api()?, size),
        Kind::GraphCompile { with_declaring } => graph_compile(&mut api()?, with_declaring, size),
        Kind::FillBuffers => fill_buffers(&mut api()?, size).map(|batches| newest(&batches)),
        Kind::FillImages => fill_images(&mut api()?, size).map(|batches| newest(&batches)),
        Kind::Growth => fill_buffers(&mut api()?, size).map(|batches| single(batches.iter().sum())),
        Kind::Record { threads } => record(&mut api()?, threads, size),
        Kind::Startup | Kind::StartupPipeline | Kind::Shader => bail!("{name} is not for peers"),
    };
    Ok(per_operation(timing?, size))
}

fn single(ns: f64) -> Timing {
    Timing { times: vec![ns], passes: 1 }
}

fn per_operation(timing: Timing, size: usize) -> Sample {
    let times = timing.times.iter().map(|ns| ns / size as f64).collect();
    Sample { times, operations: timing.passes * size, mib: None }
}

fn buffer<A: Api>(api: &mut A, bytes: u64, size: usize) -> Result<Timing> {
    let mut buffers = Vec::with_capacity(size);
    // Checking first as well makes sure that every descriptor set is in use while timing.
    let check = |api: &mut A, buffers: &mut Vec<A::Buffer>| {
        api.create_buffers(bytes, size, buffers)?;
        check_buffers(api, buffers)?;
        api.destroy_buffers(buffers)
    };
    check(api, &mut buffers)?;
    let timing = repeat(Clock::Thread, |watch| {
        watch.time(|| {
            api.create_buffers(bytes, size, &mut buffers)?;
            api.destroy_buffers(&mut buffers)
        })
    })?;
    check(api, &mut buffers)?;
    Ok(timing)
}

fn image<A: Api>(api: &mut A, size: usize) -> Result<Timing> {
    let mut images = Vec::with_capacity(size);
    let check = |api: &mut A, images: &mut Vec<A::Image>| {
        api.create_images(64, size, images)?;
        check_images(api, images)?;
        api.destroy_images(images)
    };
    check(api, &mut images)?;
    let timing = repeat(Clock::Thread, |watch| {
        watch.time(|| {
            api.create_images(64, size, &mut images)?;
            api.destroy_images(&mut images)
        })
    })?;
    check(api, &mut images)?;
    Ok(timing)
}

/// Creates resources without freeing any, and times each of [`BATCHES`] batches.
fn fill_buffers<A: Api>(api: &mut A, size: usize) -> Result<Vec<f64>> {
    let mut buffers = Vec::with_capacity(size);
    let times = batch_times(|| api.create_buffers(BUFFER_BYTES, size / BATCHES, &mut buffers))?;
    check_buffers(api, &buffers)?;
    Ok(times)
}

fn fill_images<A: Api>(api: &mut A, size: usize) -> Result<Vec<f64>> {
    let mut images = Vec::with_capacity(size);
    let times = batch_times(|| api.create_images(4, size / BATCHES, &mut images))?;
    check_images(api, &images)?;
    Ok(times)
}

fn batch_times(mut batch: impl FnMut() -> Result<()>) -> Result<Vec<f64>> {
    (0..BATCHES).map(|_| once(Clock::Thread, |watch| watch.time(&mut batch))).collect()
}

/// What all batches would take at the pace of each in the last quarter.
fn newest(batches: &[f64]) -> Timing {
    let times = batches[BATCHES * 3 / 4..].iter().map(|ns| ns * BATCHES as f64).collect();
    Timing { times, passes: 1 }
}

fn dispatch<A: Api>(api: &mut A, size: usize) -> Result<Timing> {
    let (buffers, mut expected) = filled_buffers(api, size, 1)?;
    let bindings = bind_all(api, &buffers)?;
    let timing = repeat(Clock::Thread, |watch| {
        watch.time(|| api.submit(api.record_bumps(0, &bindings)?))?;
        api.wait()?;
        scene::bump(&mut expected);
        watch.time(|| api.reclaim())
    })?;
    expect_contents(api, &buffers, &expected)?;
    Ok(timing)
}

fn copy<A: Api>(api: &mut A, size: usize) -> Result<Timing> {
    let (from, expected) = filled_buffers(api, size, 1)?;
    let (to, _) = filled_buffers(api, size, 2)?;
    let timing = repeat(Clock::Thread, |watch| {
        watch.time(|| api.submit(api.record_copies(&from, &to)?))?;
        api.wait()?;
        watch.time(|| api.reclaim())
    })?;
    expect_contents(api, &to, &expected)?;
    Ok(timing)
}

fn submit<A: Api>(api: &mut A, size: usize) -> Result<Timing> {
    let (buffers, mut expected) = filled_buffers(api, 1, 1)?;
    let bindings = bind_all(api, &buffers)?;
    let mut lists = Vec::with_capacity(size);
    let timing = repeat(Clock::Thread, |watch| {
        for _ in 0..size {
            lists.push(api.record_nothing()?);
        }
        watch.time(|| lists.drain(..).try_for_each(|list| api.submit(list)))?;
        // Empty lists leave no trace, but this one runs only if the queue got through them.
        api.submit(api.record_bumps(0, &bindings)?)?;
        scene::bump(&mut expected);
        finish(api)
    })?;
    expect_contents(api, &buffers, &expected)?;
    Ok(timing)
}

fn graph_run<A: Api>(api: &mut A, size: usize) -> Result<Timing> {
    let (mut buffers, mut expected) = filled_buffers(api, size / 10, 1)?;
    let nodes = scene::graph(size, buffers.len());
    let inputs = api.prepare_graph(&mut buffers, &nodes)?;
    let declared = api.declare_graph(&inputs)?;
    let mut graph = api.compile_graph(&inputs, declared)?;
    let timing = repeat(Clock::Thread, |watch| {
        watch.time(|| api.run_graph(&inputs, &mut graph))?;
        api.wait()?;
        scene::mix(&nodes, &mut expected);
        watch.time(|| api.reclaim())
    })?;
    expect_contents(api, &buffers, &expected)?;
    Ok(timing)
}

fn graph_compile<A: Api>(api: &mut A, with_declaring: bool, size: usize) -> Result<Timing> {
    let (mut buffers, mut expected) = filled_buffers(api, size / 10, 1)?;
    let nodes = scene::graph(size, buffers.len());
    let inputs = api.prepare_graph(&mut buffers, &nodes)?;
    let timing = repeat(Clock::Thread, |watch| {
        let mut declare = || api.declare_graph(&inputs);
        let declared = if with_declaring { watch.time(declare) } else { declare() }?;
        watch.time(|| api.compile_graph(&inputs, declared)).map(drop)
    })?;
    let declared = api.declare_graph(&inputs)?;
    let mut graph = api.compile_graph(&inputs, declared)?;
    api.run_graph(&inputs, &mut graph)?;
    finish(api)?;
    scene::mix(&nodes, &mut expected);
    expect_contents(api, &buffers, &expected)?;
    Ok(timing)
}

/// Wall time, from when all threads are running until the last has its list.
fn record<A: Api>(api: &mut A, threads: usize, size: usize) -> Result<Timing> {
    let (buffers, mut expected) = filled_buffers(api, size, 1)?;
    let bindings = bind_all(api, &buffers)?;
    let record_all = |api: &A| -> Result<(Vec<A::List>, Duration)> {
        let arrived = AtomicUsize::new(0);
        let record_share = |thread, share| {
            arrived.fetch_add(1, Ordering::Relaxed);
            // Waking from a sleep would take a good part of the time to be measured.
            while arrived.load(Ordering::Relaxed) < threads {
                std::hint::spin_loop();
            }
            (Clock::Wall.now(), api.record_bumps(thread, share), Clock::Wall.now())
        };
        let shares: Vec<_> = std::thread::scope(|scope| {
            let workers: Vec<_> = (bindings.chunks(size / threads).enumerate())
                .map(|(thread, share)| scope.spawn(move || record_share(thread, share)))
                .collect();
            workers.into_iter().map(|worker| worker.join().expect("a recording thread")).collect()
        });
        let start = shares.iter().map(|share| share.0).min().unwrap_or_default();
        let end = shares.iter().map(|share| share.2).max().unwrap_or_default();
        Ok((shares.into_iter().map(|share| share.1).collect::<Result<_>>()?, end - start))
    };
    // Running a list takes a hundred times longer than recording it, so only the last is run.
    let timing = repeat(Clock::Wall, |watch| {
        watch.add(record_all(api)?.1);
        api.reclaim()
    })?;
    for list in record_all(api)?.0 {
        api.submit(list)?;
    }
    finish(api)?;
    scene::bump(&mut expected);
    expect_contents(api, &buffers, &expected)?;
    Ok(timing)
}

fn startup(start: fn() -> Result<Box<dyn Any>>) -> Result<Sample> {
    let (before, mut started) = (resident_mib()?, None);
    let ns = once(Clock::Wall, |watch| watch.time(start).map(|gpu| started = Some(gpu)))?;
    Ok(Sample { mib: Some(resident_mib()? - before), ..per_operation(single(ns), 1) })
}

fn shader<A: Bindless>(api: &mut A) -> Result<Timing> {
    let filter = Filter::new();
    let inputs = api.prepare_filter(&filter)?;
    let timing = repeat(Clock::Process, |watch| {
        let list = api.record_filter(&inputs)?;
        watch.time(|| api.submit(list).and_then(|()| api.wait()))?;
        api.reclaim()
    })?;
    expect(api.read_filtered(&inputs)? == filter.sums(), "the filtered image is wrong")?;
    Ok(timing)
}

fn finish(api: &mut impl Api) -> Result<()> {
    api.wait()?;
    api.reclaim()
}

fn bind_all<A: Api>(api: &A, buffers: &[A::Buffer]) -> Result<Vec<A::Binding>> {
    buffers.iter().map(|buffer| api.bind(buffer)).collect()
}

fn filled_buffers<A: Api>(
    api: &mut A,
    count: usize,
    seed: u64,
) -> Result<(Vec<A::Buffer>, Vec<Contents>)> {
    let contents = scene::contents(count, seed);
    Ok((buffers_of(api, &contents)?, contents))
}

fn buffers_of<A: Api>(api: &mut A, contents: &[Contents]) -> Result<Vec<A::Buffer>> {
    let mut buffers = Vec::new();
    api.create_buffers(BUFFER_BYTES, contents.len(), &mut buffers)?;
    api.upload(&buffers, contents)?;
    Ok(buffers)
}

fn expect_contents<A: Api>(
    api: &mut A,
    buffers: &[A::Buffer],
    expected: &[Contents],
) -> Result<()> {
    expect(api.download(buffers)? == expected, "the buffers hold the wrong words")
}

/// A driver that executes nothing has no results. [`crate::rounds::check`] makes up for that.
fn expect(is_right: bool, complaint: &str) -> Result<()> {
    ensure!(is_right || !driver::executes(), "{complaint}");
    Ok(())
}

/// The oldest and the newest of a batch.
fn both_ends<T>(batch: &[T]) -> [&[T]; 2] {
    let count = batch.len().min(CHECKED / 2);
    [&batch[..count], &batch[batch.len() - count..]]
}

/// Shows that a shader reaches these buffers, and that they do not overlap.
fn check_buffers<A: Api>(api: &mut A, buffers: &[A::Buffer]) -> Result<()> {
    for buffers in both_ends(buffers) {
        let mut expected = scene::contents(buffers.len(), 1);
        api.upload(buffers, &expected)?;
        api.submit(api.record_bumps(0, &bind_all(api, buffers)?)?)?;
        finish(api)?;
        scene::bump(&mut expected);
        expect_contents(api, buffers, &expected)?;
    }
    Ok(())
}

fn check_images<A: Api>(api: &mut A, images: &[A::Image]) -> Result<()> {
    for images in both_ends(images) {
        let texels = scene::texels(images.len());
        expect(api.round_trip(images, &texels)? == texels, "the images hold the wrong texels")?;
    }
    Ok(())
}
