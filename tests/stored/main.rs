//! SPIR-V that was compiled with the headers of an earlier release keeps running.

#[path = "../support/mod.rs"]
mod support;

mod version_1;

use daxa::*;

#[test]
fn version_1_reaches_every_table_on_every_kind_of_device() {
    let plain = Features::ACCELERATION_STRUCTURE | Features::NULL_DESCRIPTOR;
    for (checked, lacking) in
        [(false, Features::empty()), (true, Features::empty()), (false, plain)]
    {
        let device =
            support::device_with(DeviceInfo::new().checked(checked).disabled_features(lacking));
        let with_rays = lacking.is_empty() && device.has(Features::RAY_QUERY);
        for (name, results, texel) in version_1::run_all(&device, with_rays) {
            let distance = if name.contains("rays") { 3.0 } else { 0.0 };
            assert_eq!((results, texel), (vec![11.0, 12.0, 0.75, 21.0, distance], 5.0), "{name}");
        }
        assert_eq!(device.take_faults(), []);
    }
}
