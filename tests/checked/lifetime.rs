//! A use after destroy is always reported, and what the lifetime rules allow never is.

use daxa::FaultKind::*;
use daxa::*;

use crate::rig::*;
use crate::support::PATIENCE;

#[test]
fn a_destroyed_buffer_is_named_before_and_after_it_is_reclaimed() {
    in_both_languages(|rig| {
        let buffer = rig.buffer("old", &[1]);
        let (stale, keeps_it) = (rig.at(buffer, 0), rig.recorder());
        let line = here(rig.destroy_buffer(buffer));
        let expect_faults = || {
            for case in ["read", "write", "by_id", "has_address"] {
                assert_destroyed_at(&rig.fails(case, stale, UseAfterDestroy, Some("old")), line);
            }
        };
        expect_faults();

        drop(keeps_it);
        rig.collect_garbage().unwrap();
        let heir = rig.buffer("heir", &[2]);
        assert_eq!(heir.index(), buffer.index());
        expect_faults();
        assert_eq!(rig.passes("by_id", rig.at(heir, 0)), [2; 4]);
    });
}

#[test]
fn a_stale_view_never_reaches_the_image_that_took_its_slot() {
    in_both_languages(|rig| {
        let usage = ImageUsage::SAMPLED | ImageUsage::STORAGE;
        let old = rig.image("old", usage, 1.0, Access::ComputeSampled);
        rig.wait_idle(PATIENCE).unwrap();
        let line = here(rig.destroy_image(old));
        rig.collect_garbage().unwrap();
        rig.fails("fetch_index", view(old), UseAfterDestroy, Some("old"));

        let heir = rig.image("heir", usage, 2.0, Access::ComputeWrite);
        assert_eq!(heir.index(), old.index());
        for case in ["fetch", "passed", "sample", "store"] {
            assert_destroyed_at(&rig.fails(case, view(old), UseAfterDestroy, Some("old")), line);
        }
        let texels = rig.read_image::<f32>(heir, Access::ComputeWrite);
        assert_eq!(texels.unwrap(), [2.0]);
        rig.run(|commands| {
            commands.image_barrier(heir, Access::ComputeWrite, Access::ComputeSampled)
        });
        assert_eq!(rig.passes("passed", view(heir)), [2; 4]);
    });
}

#[test]
fn views_go_stale_with_their_image() {
    let rig = Rig::new(Language::Glsl);
    let image = rig.texture("image", 1.0);
    let new_view = |name| rig.create_image_view(&ImageViewInfo::new(image).name(name)).unwrap();
    let [early, named, unnamed] = ["early", "named", ""].map(new_view);
    let early_line = here(rig.destroy_image_view(early));
    assert_eq!(rig.passes("fetch", view(named)), [1; 4]);
    let line = here(rig.destroy_image(image));
    for (id, name, line) in
        [(early, "early", early_line), (named, "named", line), (unnamed, "image", line)]
    {
        assert_destroyed_at(&rig.fails("fetch", view(id), UseAfterDestroy, Some(name)), line);
    }
}

#[test]
fn a_list_that_began_before_the_destroy_may_go_on() {
    in_both_languages(|rig| {
        let (buffer, texture) = (rig.buffer("buffer", &[3]), rig.texture("texture", 5.0));
        let sampler_id = rig.create_sampler(&SamplerInfo::new().filter(Filter::Nearest)).unwrap();
        let push = Push { view: texture.into(), sampler_id, ..rig.at(buffer, 0) };
        let early = [("read", 3), ("by_id", 3), ("sample", 5)].map(|it| (it, rig.recorder()));
        rig.destroy_buffer(buffer).unwrap();
        rig.destroy_image(texture).unwrap();
        rig.destroy_sampler(sampler_id).unwrap();

        for ((case, expected), mut commands) in early {
            // Lists that began later come between them, and must not share their view.
            rig.fails("read", push, UseAfterDestroy, Some("buffer"));
            rig.record(&mut commands, case, push);
            rig.submit(commands.finish().unwrap()).unwrap().wait(PATIENCE).unwrap();
            assert_eq!((logged_faults(rig), rig.results()), (vec![], [expected; 4]), "{case}");
        }
    });
}

#[test]
fn held_work_may_use_buffers_that_are_created_and_destroyed_while_it_waits() {
    let rig = Rig::new(Language::Glsl);
    let (table, early) = (rig.buffer("table", &[0; 8]), rig.buffer("early", &[1]));
    let mut commands = rig.recorder();
    rig.record(&mut commands, "chase", rig.at(table, 0));
    let recorded = rig.buffer("after recording", &[2]);
    let held = rig.hold(commands.finish().unwrap());

    let buffers = [early, recorded, rig.buffer("late", &[3]), rig.buffer("later", &[4])];
    rig.write_buffer(table, &buffers.map(|buffer| rig.address(buffer))).unwrap();
    buffers.into_iter().for_each(|buffer| rig.destroy_buffer(buffer).unwrap());
    rig.collect_garbage().unwrap();
    held.release();
    assert_eq!((logged_faults(&rig), rig.results()), (vec![], [1, 2, 3, 4]));
}

#[test]
fn an_id_that_is_too_old_to_be_named_is_still_stale() {
    let rig = Rig::new(Language::Glsl);
    let first = rig.buffer("first", &[1]);
    let stale = rig.at(first, 0);
    rig.destroy_buffer(first).unwrap();
    for _ in 0..5000 {
        rig.destroy_buffer(rig.create_buffer(&BufferInfo::new(4)).unwrap()).unwrap();
    }
    rig.collect_garbage().unwrap();
    rig.fails("by_id", stale, UseAfterDestroy, None);
}

/// Creates, destroys, begins and runs at random, against the rule as the manual states it.
#[test]
fn a_fault_is_reported_exactly_if_the_list_began_after_the_destroy() {
    let (rig, mut random) = (Rig::new(Language::Glsl), fastrand::Rng::with_seed(5));
    // Each buffer with the step of its destroy, and each recorder with that of its beginning.
    let mut buffers: Vec<(Push, Option<u32>)> = Vec::new();
    let mut recorders: Vec<(CommandRecorder, u32)> = Vec::new();
    let mut outcomes = [0; 2];
    for step in 0..1500 {
        let number = buffers.len().saturating_sub(random.usize(1..8));
        match (random.u32(0..9), buffers.get_mut(number)) {
            (0..2, _) | (_, None) => {
                let number = buffers.len() as u32;
                buffers.push((rig.at(rig.buffer(&number.to_string(), &[number + 1]), 0), None));
            }
            (2..4, Some((push, destroyed @ None))) => {
                rig.destroy_buffer(push.buffer_id).unwrap();
                *destroyed = Some(step);
            }
            (4..7, _) if recorders.len() < 4 => recorders.push((rig.recorder(), step)),
            (_, Some((push, destroyed))) if !recorders.is_empty() => {
                let (mut commands, began) = recorders.swap_remove(random.usize(..recorders.len()));
                let case = if random.bool() { "read" } else { "by_id" };
                rig.record(&mut commands, case, *push);
                rig.submit(commands.finish().unwrap()).unwrap().wait(PATIENCE).unwrap();
                let stale = destroyed.is_some_and(|destroyed| destroyed < began);
                match stale {
                    true => drop(rig.only_fault(case, UseAfterDestroy, Some(&number.to_string()))),
                    false => assert_eq!(logged_faults(&rig), []),
                }
                assert_eq!(rig.results(), [if stale { 0 } else { number as u32 + 1 }; 4]);
                outcomes[usize::from(stale)] += 1;
            }
            _ => {}
        }
    }
    assert!(outcomes.iter().all(|&count| count > 30), "{outcomes:?}");
}

#[test]
fn threads_that_create_and_destroy_cause_no_report_in_one_another() {
    let rig = Rig::new(Language::Glsl);
    let (kept, texture) = (rig.buffer("kept", &[3]), rig.texture("texture", 5.0));
    let (device, stop) = (Device::clone(&rig), std::sync::atomic::AtomicBool::new(false));
    std::thread::scope(|scope| {
        let churn = scope.spawn(|| {
            // The bound ends the thread if the test fails before it can say stop.
            for _ in (0..200_000).take_while(|_| !stop.load(std::sync::atomic::Ordering::Relaxed)) {
                device.destroy_buffer(device.create_buffer(&BufferInfo::new(4)).unwrap()).unwrap();
            }
        });
        for round in 0..100 {
            let fresh = rig.buffer("fresh", &[round]);
            assert_eq!(rig.passes("by_id", rig.at(fresh, 0)), [round; 4]);
            assert_eq!(rig.passes("read", rig.at(kept, 0)), [3; 4]);
            assert_eq!(rig.passes("fetch", view(texture)), [5; 4]);
            rig.destroy_buffer(fresh).unwrap();
        }
        stop.store(true, std::sync::atomic::Ordering::Relaxed);
        churn.join().unwrap();
    });
}
