//! Views that do not fit their accessors, and samplers.

use daxa::FaultKind::*;
use daxa::*;

use crate::rig::*;

#[test]
fn a_view_has_to_fit_its_accessor() {
    in_both_languages(|rig| {
        let plain = rig.texture("plain", 5.0);
        assert_eq!(rig.passes("fetch", view(plain)), [5; 4]);
        for case in ["fetch_uint", "fetch_int", "fetch_3d", "fetch_array", "fetch_multisampled"] {
            rig.fails(case, view(plain), WrongViewType, Some("plain"));
        }
        let fault = rig.fails("store", view(plain), WrongViewType, Some("plain"));
        assert_says(&fault, r#"that is 2D, float, storage; image "plain" is 2D, float, sampled"#);
        assert_eq!(rig.passes("fetch", view(plain)), [5; 4]);

        let layers = ImageViewInfo::new(plain).view_type(ViewType::D2Array).name("layers");
        let layers = rig.create_image_view(&layers).unwrap();
        assert_eq!(rig.passes("fetch_array", view(layers)), [5; 4]);
        rig.fails("fetch", view(layers), WrongViewType, Some("layers"));
        rig.fails("fetch_index", view(layers), WrongViewType, Some("layers"));

        let info =
            ImageInfo::new_2d(Format::R32Uint, 1, 1).usage(ImageUsage::SAMPLED).name("counts");
        let counts = rig.create_image(&info).unwrap();
        rig.write_image(counts, &[9_u32], Access::None, Access::ComputeSampled).unwrap();
        assert_eq!(rig.passes("fetch_uint", view(counts)), [9; 4]);
        rig.fails("fetch_int", view(counts), WrongViewType, Some("counts"));
        rig.fails("fetch", view(counts), WrongViewType, Some("counts"));

        let target = rig.image("target", ImageUsage::STORAGE, 1.0, Access::ComputeWrite);
        rig.fails("fetch", view(target), WrongViewType, Some("target"));
        rig.passes("store", view(target));
        let texels = rig.read_image::<f32>(target, Access::ComputeWrite);
        assert_eq!(texels.unwrap(), [7.0]);
    });
}

#[test]
fn an_atomic_on_the_wrong_image_changes_nothing() {
    let rig = Rig::new(Language::Glsl);
    let floats = rig.image("floats", ImageUsage::STORAGE, 1.0, Access::ComputeReadWrite);
    rig.fails("count", view(floats), WrongViewType, Some("floats"));
    assert_eq!(rig.read_image::<f32>(floats, Access::ComputeReadWrite).unwrap(), [1.0]);
}

#[test]
fn null_ids_are_no_fault_and_read_zero() {
    for features in [Features::empty(), Features::NULL_DESCRIPTOR] {
        for language in Language::BOTH {
            let rig = Rig::with(language, DeviceInfo::new().disabled_features(features));
            rig.set_missing_texture(Some(rig.texture("missing", 3.0).into())).unwrap();
            for case in ["store", "fetch", "fetch_index", "fetch_uint", "sample"] {
                assert_eq!(rig.passes(case, Push::default()), [0; 4], "{case}");
            }
            // A fault reads zero too, and not the missing texture.
            rig.fails("fetch", view(ImageViewId::from_bits(0xf_ffff)), InvalidId, None);
        }
    }
}

#[test]
fn each_holder_of_a_shared_sampler_is_checked_by_itself() {
    in_both_languages(|rig| {
        let texture = rig.texture("texture", 5.0);
        let info = |name| SamplerInfo::new().filter(Filter::Nearest).name(name);
        let [first, second] = ["first", "second"].map(|it| rig.create_sampler(&info(it)).unwrap());
        assert_eq!(first.index(), second.index());
        let with = |sampler_id| Push { sampler_id, ..view(texture) };

        let line = here(rig.destroy_sampler(first));
        assert_eq!(rig.passes("sample", with(second)), [5; 4]);
        rig.run(|commands| rig.record(commands, "sample", with(first)));
        assert_destroyed_at(&rig.only_fault("sample", UseAfterDestroy, Some("first")), line);
        assert_eq!(rig.results(), [5; 4], "the default sampler stands in");
    });
}

#[test]
fn the_default_sampler_outlives_those_that_share_its_slot() {
    let rig = Rig::new(Language::Glsl);
    let texture = rig.texture("texture", 5.0);
    let sampler_id = rig.create_sampler(&SamplerInfo::new().name("equal")).unwrap();
    assert_eq!(sampler_id.index(), 0);
    assert_eq!(rig.passes("sample", Push { sampler_id, ..view(texture) }), [5; 4]);
    let keeps_it = rig.recorder();
    rig.destroy_sampler(sampler_id).unwrap();
    assert_eq!(rig.passes("sample", view(texture)), [5; 4]);
    drop(keeps_it);
    rig.collect_garbage().unwrap();
    assert_eq!(rig.passes("sample", view(texture)), [5; 4]);
    rig.run(|commands| rig.record(commands, "sample", Push { sampler_id, ..view(texture) }));
    rig.only_fault("sample", UseAfterDestroy, Some("equal"));
}
