//! `restrict_access`, by which the frame graph holds nodes to what they declared.

use daxa::FaultKind::*;
use daxa::*;

use crate::rig::*;
use crate::support::device;

#[test]
fn a_guarded_resource_is_out_of_reach_by_every_road() {
    in_both_languages(|rig| {
        let [secret, open, free] = ["secret", "open", "free"].map(|name| rig.buffer(name, &[3]));
        let (hidden, shown) = (rig.texture("hidden", 5.0), rig.texture("shown", 6.0));
        let other_view = rig.create_image_view(&ImageViewInfo::new(hidden).name("other")).unwrap();
        let reserved = ImageViewId::from_bits(1);
        rig.set_reserved_slot(reserved, other_view).unwrap();
        let guarded = [secret.into(), open.into(), hidden.into(), shown.into()];
        let run = |case, push| {
            rig.run(|commands| {
                commands.restrict_access(
                    "node",
                    &guarded,
                    &[open.into(), shown.default_view().into()],
                );
                rig.record(commands, case, push);
            });
        };

        let buffers = ["write", "read", "by_id"].map(|case| (case, rig.at(secret, 0), "secret"));
        let views = [hidden.into(), other_view, reserved].map(|id| ("fetch", view(id), "hidden"));
        for (case, push, name) in
            buffers.into_iter().chain(views).chain([("fetch_index", view(hidden), "hidden")])
        {
            run(case, push);
            let fault = rig.only_fault(case, Undeclared, Some(name));
            assert_eq!((fault.scope.as_deref(), rig.results()), (Some("node"), [0; 4]));
        }
        assert_eq!(rig.words(secret), [3]);

        for (case, push, expected) in [
            ("by_id", rig.at(open, 0), 3),
            ("by_id", rig.at(free, 0), 3),
            ("fetch", view(shown), 6),
        ] {
            run(case, push);
            assert_eq!((logged_faults(rig), rig.results()), (vec![], [expected; 4]));
        }
    });
}

#[test]
fn each_command_of_a_list_has_its_own_restriction() {
    let rig = Rig::new(Language::Glsl);
    let [a, b] = ["a", "b"].map(|name| rig.buffer(name, &[0]));
    let guarded = [a.into(), b.into(), BufferId::NULL.into()];
    rig.run(|commands| {
        let add_to_both =
            |commands: &mut _| [a, b].map(|it| rig.record(commands, "atomic", rig.at(it, 0)));
        add_to_both(commands);
        commands.restrict_access("takes a", &guarded, &[a.into()]);
        add_to_both(commands);
        commands.restrict_access("takes b", &guarded, &[b.into()]);
        add_to_both(commands);
        commands.lift_restriction();
        add_to_both(commands);
    });
    let faults = logged_faults(&rig);
    let found: Vec<_> =
        faults.iter().map(|it| (it.scope.as_deref(), it.resource.as_deref())).collect();
    assert_eq!(found, [(Some("takes a"), Some("b")), (Some("takes b"), Some("a"))]);
    assert_eq!([a, b].map(|buffer| rig.words(buffer)), [[12], [12]]);
    rig.passes("atomic", rig.at(a, 0));
}

#[test]
fn an_allowed_buffer_may_share_its_memory_with_a_guarded_one() {
    let rig = Rig::new(Language::Glsl);
    let room = rig.buffer_memory_requirements(&BufferInfo::new(1024)).unwrap();
    let block = rig.create_memory_block(&MemoryBlockInfo::new(room)).unwrap();
    let [small, large] = [("small", 16), ("large", 1024)].map(|(name, size)| {
        rig.create_buffer_from_memory_block(&BufferInfo::new(size).name(name), &block, 0).unwrap()
    });
    let write = |i| {
        rig.run(|commands| {
            commands.restrict_access("node", &[small.into(), large.into()], &[small.into()]);
            rig.record(commands, "write", rig.at(small, i));
        });
    };
    write(3);
    assert_eq!(logged_faults(&rig), []);
    write(4);
    assert_says(&rig.only_fault("write", Undeclared, Some("large")), r#"overran buffer "small""#);
}

#[test]
fn an_unchecked_device_restricts_nothing_and_runs_checked_spirv() {
    for language in Language::BOTH {
        let rig = Rig::on(device(), language);
        // DAXA_CHECKED makes every device a checked one.
        let expected = if rig.is_checked() { 0 } else { 3 };
        let buffer = rig.buffer("data", &[3]);
        rig.run(|commands| {
            commands.restrict_access("node", &[buffer.into()], &[]);
            rig.record(commands, "by_id", rig.at(buffer, 0));
        });
        assert_eq!(
            (logged_faults(&rig).len(), rig.results()),
            (rig.is_checked().into(), [expected; 4])
        );
    }
}
