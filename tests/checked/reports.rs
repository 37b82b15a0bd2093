//! How faults are counted, merged and handed over.

use daxa::FaultKind::*;
use daxa::*;

use crate::rig::*;
use crate::support::example;

#[test]
fn a_repeat_is_counted_and_not_logged_again_until_the_fault_is_taken() {
    let rig = Rig::new(Language::Glsl);
    let push = rig.at(rig.buffer("data", &[1]), 1);
    for _ in 0..3 {
        rig.run(|commands| rig.record(commands, "read", push));
    }
    let logged = rig.inbox.take();
    assert_eq!(logged.iter().map(|it| it.severity).collect::<Vec<_>>(), [Severity::Error]);
    assert_eq!(rig.take_faults().iter().map(|it| it.count).collect::<Vec<_>>(), [12]);
    assert_eq!(rig.take_faults(), []);
    rig.fails("read", push, Overrun, Some("data"));
}

#[test]
fn one_line_gets_a_report_for_each_resource() {
    let rig = Rig::new(Language::Glsl);
    let buffers = ["a", "b", "c"].map(|name| rig.buffer(name, &[1]));
    let addresses = [0, 1, 2, 1].map(|it| rig.address(buffers[it]));
    let table = rig.buffer_of(&addresses);
    buffers.into_iter().for_each(|buffer| rig.destroy_buffer(buffer).unwrap());
    rig.run(|commands| rig.record(commands, "chase", rig.at(table, 0)));
    let faults = logged_faults(&rig);
    let mut found: Vec<_> =
        faults.iter().map(|it| (it.resource.as_deref().unwrap(), it.count)).collect();
    found.sort_unstable();
    assert_eq!(found, [("a", 1), ("b", 2), ("c", 1)]);
}

#[test]
fn a_flood_from_one_line_is_counted_and_hides_no_other() {
    let rig = Rig::new(Language::Glsl);
    let buffer = rig.buffer("data", &[1]);
    rig.run(|commands| {
        rig.record(commands, "scatter", Push { i: 2000, ..address(0xdead << 48) });
        rig.record(commands, "read", rig.at(buffer, 1));
    });
    let found: Vec<_> = logged_faults(&rig).iter().map(|it| (it.kind, it.count)).collect();
    assert_eq!(found, [(WildPointer, 8000), (Overrun, 4)]);
}

#[test]
fn work_that_nobody_waits_for_is_logged_when_the_device_goes() {
    let (heard, hear) = std::sync::mpsc::channel();
    let info =
        DeviceInfo::new().checked(true).on_message(move |it| heard.send(it.clone()).unwrap());
    let device = Device::new(&info).unwrap();
    let shader = Language::Glsl.shader(true).constant(0, 0_u32);
    // SAFETY: the device is checked.
    let pipeline =
        unsafe { device.create_compute_pipeline(&ComputePipelineInfo::new(shader)) }.unwrap();
    let mut commands = device.create_command_recorder(&CommandRecorderInfo::new()).unwrap();
    commands.set_pipeline(&pipeline);
    commands.push_constant(&Push::default());
    commands.dispatch(1, 1, 1);
    device.submit(commands.finish().unwrap()).unwrap();
    drop((pipeline, device));
    let texts: Vec<_> = hear.try_iter().map(|message| message.text).collect();
    assert!(matches!(&texts[..], [text] if text.contains("null pointer")), "{texts:?}");
}

#[test]
fn find_the_bug_prints_its_four_reports() {
    for language in ["glsl", "hlsl"] {
        let output = example("find_the_bug").args(["--lang", language]).output().unwrap();
        let [out, errors] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
        assert!(output.status.success() && errors.is_empty(), "{errors}");
        let file = format!("shaders/find_the_bug/shade.{language}");
        for (bug, kind, name) in [
            (1, UseAfterDestroy, "palette"),
            (2, WrongViewType, "labels"),
            (3, FaultKind::ReadAfterWrite, "exposure"),
            (4, Overrun, "brightness"),
        ] {
            let place = format!("{file}:{}: {kind}", line_of(&file, &format!("Bug {bug}")));
            assert!(out.lines().any(|line| line.contains(&place) && line.contains(name)), "{out}");
        }
    }
}
