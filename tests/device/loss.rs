//! What the error of a lost device says.

use daxa::ash::{ext, vk};
use daxa::graph::FrameGraph;
use daxa::*;

use crate::shim::{Loss, Shim, items};
use crate::support::{self, PATIENCE, TestDevice, assert_error};

fn shimmed(shim: &Shim) -> TestDevice {
    // SAFETY: the shim passes calls on to the real loader, or fails them.
    support::device_with(unsafe { DeviceInfo::new().entry(shim.entry()) })
}

#[test]
fn the_lists_and_nodes_that_had_not_finished_are_named() {
    for loss in [Loss::Reported, Loss::TimelineAtMax] {
        let shim = Shim::new();
        let device = shimmed(&shim);
        let list = |name| {
            let info = CommandRecorderInfo::new().name(name);
            device.create_command_recorder(&info).unwrap().finish().unwrap()
        };
        device.submit(list("early")).unwrap().wait(PATIENCE).unwrap();
        let (_held, _unsent) = (device.hold(list("physics")), list("unsent"));
        let mut graph = FrameGraph::new(&device);
        let _node = graph.register_node("shadows", |r| {
            r.side_effects();
            |_, _| {}
        });
        graph.run().unwrap();
        shim.lose_device(loss);
        let error = device.wait_idle(PATIENCE).unwrap_err();
        assert_error(&error, ErrorKind::DeviceLost, &["Main", "\"physics\"", "shadows"]);
        assert!(
            !error.message().contains("early") && !error.message().contains("unsent"),
            "{error}"
        );
        assert_eq!(device.collect_garbage().unwrap_err().message(), error.message());
    }
}

#[test]
fn a_faulting_address_is_turned_into_a_buffer() {
    let shim = Shim::new();
    // The shim answers for the extension, so the adapter is made to list it in place of another.
    type Listing =
        (vk::PhysicalDevice, *const std::ffi::c_char, *mut u32, *mut vk::ExtensionProperties);
    let owner = shimmed(&shim);
    let adapter @ (_, instance, physical) = owner.raw_adapter();
    let info = DeviceInfo::new().validation(Validation::On);
    let lose = |device: Device| {
        let buffer = |name| device.create_buffer(&BufferInfo::new(4096).name(name)).unwrap();
        let [live, dead] = ["vertices", "particles"].map(buffer);
        let address = |id| device.buffer_device_address(id).unwrap().0;
        let fault = |reported_address| vk::DeviceFaultAddressInfoEXT {
            address_type: vk::DeviceFaultAddressTypeEXT::WRITE_INVALID,
            reported_address,
            address_precision: 64,
        };
        shim.set_fault_addresses(&[address(live) + 130, address(dead), 64].map(fault));
        device.destroy_buffer(dead).and(device.collect_garbage()).unwrap();
        let list = device.create_command_recorder(&CommandRecorderInfo::new()).unwrap().finish();
        shim.lose_device(Loss::Reported);
        device.submit(list.unwrap()).unwrap_err()
    };
    // SAFETY: the instance outlives the device, which has all that is claimed but that extension.
    let error = unsafe {
        Device::with_raw_create_info(&info, adapter, |create| {
            let raw = instance.create_device(physical, create, None).unwrap();
            shim.after("vkEnumerateDeviceExtensionProperties", |&(.., all): &Listing| {
                if let Some(first) = all.as_mut() {
                    *first = first.extension_name(ext::device_fault::NAME).unwrap();
                }
            });
            let names = items(create.pp_enabled_extension_names, create.enabled_extension_count);
            let names = [names, &[ext::device_fault::NAME.as_ptr()]].concat();
            let mut fault = vk::PhysicalDeviceFaultFeaturesEXT::default().device_fault(true);
            let claimed = create.enabled_extension_names(&names).push_next(&mut fault);
            let info = owner.inbox.listen(info.clone());
            let error = lose(Device::from_raw(&info, adapter, raw.handle(), &claimed).unwrap());
            raw.destroy_device(None);
            error
        })
    };
    let parts = [
        "byte 128 of buffer \"vertices\"\n",
        "\"particles\", which was destroyed at tests",
        "write at 0x40: in no live",
    ];
    assert_error(&error.unwrap(), ErrorKind::DeviceLost, &parts);
}
