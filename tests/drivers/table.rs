//! The table at each size and with each optional part left out, and the shaders that reach it.

use daxa::ash::vk;
use daxa::*;

use crate::shim::{Shim, chained, items};
use crate::support::{self, PATIENCE, TestDevice};
use crate::{glsl, shimmed};

/// A pipeline that uses every set of the table and a uniform slot.
pub(crate) fn reader(device: &TestDevice) -> ComputePipeline {
    let source =
        "struct P { daxa_BufferId numbers; daxa_ImageViewId view; }; DAXA_DECL_PUSH_CONSTANT(P, p)
        DAXA_DECL_UNIFORM_BUFFER(0) U { float scale; };
        void main() {
            float first = float(daxa_id_to_address(p.numbers) >> 40);
            vec4 texel = textureLod(daxa_sampler2D(p.view, daxa_SamplerId(0)), vec2(first), 0);
            imageStore(daxa_image2D(p.view), ivec2(0), scale * texel);
        }";
    let info = ComputePipelineInfo::new(glsl(device, ShaderStage::Compute, source));
    // SAFETY: it is only ever given null IDs.
    unsafe { device.create_compute_pipeline(&info) }.unwrap()
}

/// Grows the table and points its slots between dispatches, on both queues that compute.
fn exercise(device: &TestDevice) {
    let (pipeline, numbers) = (reader(device), device.buffer_of(&[1_u32; 4]));
    let range = device.allocate_slots(&SlotRangeInfo::new(SlotKind::ImageView, 4)).unwrap();
    let usage = ImageUsage::SAMPLED | ImageUsage::STORAGE;
    let image =
        device.create_image(&ImageInfo::new_2d(Format::Rgba8Unorm, 4, 4).usage(usage)).unwrap();
    for queue in [Queue::Main, Queue::Compute] {
        let mut commands = device.recorder_on(queue);
        commands.set_pipeline(&pipeline);
        commands.push_constant(&[0_u64; 2]);
        commands.set_uniform_buffer(0, numbers);
        commands.dispatch(1, 1, 1);
        device.set_slot(range, queue as u32, image).unwrap();
        device.set_reserved_slot(BufferId::from_bits(1), numbers).unwrap();
        commands.dispatch_indirect(numbers);
        for kind in [SlotKind::Buffer, SlotKind::ImageView] {
            device.allocate_slots(&SlotRangeInfo::new(kind, 2000)).unwrap();
        }
        commands.dispatch(1, 1, 1);
        device.submit(commands.finish().unwrap()).unwrap().wait(PATIENCE).unwrap();
    }
    assert!(device.statistics().view_capacity > 4000);
}

#[test]
fn the_table_works_with_and_without_rays_and_null_descriptors_growing_or_fixed() {
    let (rays, nulls) = (Features::ACCELERATION_STRUCTURE, Features::NULL_DESCRIPTOR);
    for lacking in [Features::empty(), rays, nulls, rays | nulls, Features::all()] {
        let info = DeviceInfo::new().disabled_features(lacking);
        exercise(&support::device_with(info.clone()));
        exercise(&support::device_with(info.table_limit(5000).fixed_table(true)));
    }
    exercise(&support::device_with(DeviceInfo::new().checked(true)));
}

#[test]
fn a_real_gpu_has_as_many_slots_as_an_index_reaches() {
    let device = support::device();
    let is_cpu = device.adapter().kind == AdapterKind::Cpu;
    let most = device.statistics().max_capacity;
    assert_eq!(most, if is_cpu { 1 << 17 } else { 1 << 20 });
    let _pipeline = reader(&device);
    let range = SlotRangeInfo::new(SlotKind::Buffer, most - RESERVED_SLOT_COUNT);
    device.allocate_slots(&range).unwrap();
    assert_eq!(device.statistics().buffer_capacity, most);
}

/// A driver that is sure of 1,212 descriptors in a set, and takes `most` when it is asked.
fn doubtful(most: u32, driver: vk::DriverId) -> Shim {
    let shim = Shim::new();
    shim.after(
        "vkGetPhysicalDeviceProperties2",
        move |call: &(vk::PhysicalDevice, *mut vk::PhysicalDeviceProperties2)| {
            // SAFETY: the driver has just filled the chain.
            unsafe {
                let next = (*call.1).p_next;
                chained::<vk::PhysicalDeviceVulkan11Properties>(next)
                    .into_iter()
                    .for_each(|it| it.max_per_set_descriptors = 1212);
                chained::<vk::PhysicalDeviceVulkan12Properties>(next)
                    .into_iter()
                    .for_each(|it| it.driver_id = driver);
            }
        },
    );
    type Question<'a> = (
        vk::Device,
        *const vk::DescriptorSetLayoutCreateInfo<'a>,
        *mut vk::DescriptorSetLayoutSupport<'a>,
    );
    shim.after("vkGetDescriptorSetLayoutSupport", move |call: &Question<'_>| {
        // SAFETY: the call's arguments are valid.
        unsafe {
            let bindings = items((*call.1).p_bindings, (*call.1).binding_count);
            (*call.2).supported =
                (bindings.iter().map(|it| it.descriptor_count).sum::<u32>() <= most).into();
        }
    });
    shim
}

#[test]
fn a_driver_that_turns_down_the_largest_table_gets_no_less_than_it_can_take() {
    let most = |shim: Shim, info| {
        let device = shimmed(&shim, info);
        exercise(&device);
        device.statistics().max_capacity
    };
    let other = vk::DriverId::MESA_LLVMPIPE;
    assert!((44_000..50_000).contains(&most(doubtful(50_000, other), DeviceInfo::new())));
    assert_eq!(most(doubtful(1211, other), DeviceInfo::new().table_limit(5000)), 5064);
    assert!(most(doubtful(1211, vk::DriverId::MOLTENVK), DeviceInfo::new()) >= 1 << 17);
}
