//! Shader Model 6.6's descriptor heaps and Slang's handles index the table.

use daxa::shader::ShaderInfo;
use daxa::*;

use crate::support::{self, TestDevice, assert_error};

/// Each lane reads resources of its own. `HEAD` may include our headers.
const SHADER: &str = "
    HEAD
    struct Scale { float3 unused; float factor; float terms[2]; };
    struct Lane { uint texture, buffer, constants, image; DescriptorHandle<Texture2D<float4>> handle; };
    struct Push { uint lanes, sampler, results, counter; };
    [[vk::push_constant]] Push push;
    float fetch(Texture2D<float4> texture) { return texture.Load(int3(0, 0, 0)).x; }
    [numthreads(4, 1, 1)] void main(uint at : SV_DispatchThreadID)
    {
        StructuredBuffer<Lane> lanes = ResourceDescriptorHeap[push.lanes];
        Lane lane = lanes[at];
        Texture2D<float4> texture = ResourceDescriptorHeap[lane.texture];
        SamplerState state = SamplerDescriptorHeap[push.sampler];
        ByteAddressBuffer bytes = ResourceDescriptorHeap[NonUniformResourceIndex(lane.buffer)];
        ConstantBuffer<Scale> scale = ResourceDescriptorHeap[lane.constants];
        RWTexture2D<float4> image = ResourceDescriptorHeap[lane.image];
        RWStructuredBuffer<float4> results = ResourceDescriptorHeap[push.results];
        RWByteAddressBuffer counter = ResourceDescriptorHeap[push.counter];
        results[at] = float4(texture.SampleLevel(state, 0.5, 0).x, bytes.Load<float>(12),
                             scale.factor * scale.terms[at % 2], fetch(lane.handle));
        image[uint2(0, 0)] = 10 + at;
        counter.InterlockedAdd(0, 1);
    }";

fn texel(device: &Device, value: f32, usage: ImageUsage, access: Access) -> ImageId {
    let image =
        device.create_image(&ImageInfo::new_2d(Format::R32Float, 1, 1).usage(usage)).unwrap();
    device.write_image(image, &[value], Access::None, access).map(|()| image).unwrap()
}

/// Runs the shader, after `spoil` has had its way with the last lane. Gives its results.
fn run(device: &TestDevice, head: &str, spoil: impl Fn(&mut [u32; 6])) -> Vec<[f32; 4]> {
    let pipeline = device.compute(&ShaderInfo::hlsl(SHADER.replace("HEAD", head)));
    let images = [(); 4].map(|()| texel(device, 0.0, ImageUsage::STORAGE, Access::ComputeWrite));
    let mut lanes = [0, 1, 2, 3].map(|lane| {
        let value = lane as f32 + 1.0;
        let texture = texel(device, value, ImageUsage::SAMPLED, Access::ComputeSampled);
        let buffer = device.buffer_of(&[0.0, 0.0, 0.0, value, 2.0, 3.0]);
        // A whole ID as a handle, and the low half of one as an index.
        let [low, high] = bytemuck::cast(texture.to_bits());
        [texture.index(), buffer.to_bits() as u32, buffer.index(), images[lane].index(), low, high]
    });
    spoil(&mut lanes[3]);
    let (results, counter) = (device.buffer_of(&[[0_f32; 4]; 4]), device.buffer_of(&[0_u32]));
    let sampler = device.create_sampler(&SamplerInfo::new().filter(Filter::Nearest)).unwrap();
    let push =
        [device.buffer_of(&lanes).index(), sampler.index(), results.index(), counter.index()];
    device.run(|commands| {
        commands.set_pipeline(&pipeline);
        commands.push_constant(&push);
        commands.dispatch(1, 1, 1);
    });
    let written = images.map(|it| device.read_image::<f32>(it, Access::ComputeWrite).unwrap()[0]);
    assert_eq!(
        (written, device.read_buffer::<u32>(counter).unwrap()),
        ([10.0, 11.0, 12.0, 13.0], vec![4])
    );
    device.read_buffer(results).unwrap()
}

#[test]
fn every_kind_of_resource_is_reached_with_indices_that_differ_between_lanes() {
    for (checked, head) in [(false, ""), (false, "#include <daxa/daxa.inl>"), (true, "")] {
        let device = support::device_with(DeviceInfo::new().checked(checked));
        let expected = [[1., 1., 2., 1.], [2., 2., 6., 2.], [3., 3., 6., 3.], [4., 4., 12., 4.]];
        assert_eq!(run(&device, head, |_| ()), expected);
    }
}

#[test]
fn checked_mode_names_a_bad_index_into_a_heap() {
    let device = support::device_with(DeviceInfo::new().checked(true));
    let results = run(&device, "", |lane| (lane[0], lane[2]) = (lane[3], 900));
    assert_eq!(results[3], [0.0, 4.0, 0.0, 4.0]);
    let kinds: std::collections::HashSet<_> =
        device.take_faults().iter().map(|it| it.kind).collect();
    assert_eq!(kinds.len(), 2, "{kinds:?}");
    assert!(device.inbox.take().iter().all(|it| it.source == MessageSource::Checked));
}

#[test]
fn what_the_table_does_not_hold_is_refused_with_its_line() {
    let device = support::device();
    let ways = [
        ("Sampler2D<float4>", "it.SampleLevel(0, 0)", "a SamplerState"),
        ("Buffer<float4>", "it[0]", "StructuredBuffer"),
    ];
    for (ty, read, advice) in ways {
        let source = format!(
            "struct Push {{ DescriptorHandle<{ty}> it; float4* result; }}; [[vk::push_constant]] Push push;
            [numthreads(1, 1, 1)] void main() {{ *push.result = push.{read}; }}"
        );
        let error = device.compile_shader(&ShaderInfo::hlsl(source)).unwrap_err();
        assert_error(&error, ErrorKind::ShaderCompile, &["inline.hlsl:2", advice]);
    }
}
