//! The workloads that draw.

use anyhow::Result;

use super::{buffers_of, expect, expect_contents};
use crate::clock::{Clock, Timing, repeat};
use crate::contender::Drawing;
use crate::scene;
use crate::scene::drawing::{COMPUTE_PASSES, RENDER_PASSES, RUN, Uploads, drawn, materials};

pub fn draw<A: Drawing>(size: usize) -> Result<Timing> {
    let api = &mut A::for_drawing(size + 1)?;
    let contents = materials(size, size);
    let materials = buffers_of(api, &contents)?;
    let pass = api.prepare_pass(&materials)?;
    let timing = repeat(Clock::Thread, |watch| {
        watch.time(|| api.submit(api.record_pass(&pass)?))?;
        api.wait()?;
        watch.time(|| api.reclaim())
    })?;
    expect(api.read_target(&pass)? == drawn(&contents), "the target holds the wrong pixels")?;
    Ok(timing)
}

/// A pass is `size` frames.
pub fn frame<A: Drawing>(size: usize) -> Result<Timing> {
    let api = &mut A::for_drawing(2 * RENDER_PASSES * RUN)?;
    let (contents, uploads) = (materials(RENDER_PASSES * RUN, RUN), Uploads::new());
    let mut expected = scene::contents(COMPUTE_PASSES, 1);
    let (materials, sums) = (buffers_of(api, &contents)?, buffers_of(api, &expected)?);
    let mut renderer = api.prepare_frames(&materials, &sums, &uploads)?;
    let mut frames = 0;
    let timing = repeat(Clock::Thread, |watch| {
        let mut numbers = frames..frames + size;
        frames += size;
        watch.time(|| numbers.try_for_each(|frame| api.run_frame(&mut renderer, frame)))?;
        api.wait()
    })?;
    (0..frames).for_each(|frame| uploads.run(frame, &contents, &mut expected));
    expect_contents(api, &sums, &expected)?;
    Ok(timing)
}
