//! Pointers, buffer accessors, uniform slots and specialisation constants, on the driver.

use std::fmt::Write;

use daxa::*;

use crate::kernel::{Inputs, kernel};
use crate::project::{LANGUAGES, Language};
use crate::support::device;

fn counting(count: u32) -> Vec<f32> {
    (0..count).map(|number| number as f32).collect()
}

#[test]
fn pointers_step_by_the_tightly_packed_size_of_their_type() {
    let device = device();
    let buffer = device.buffer_of(&counting(64));
    device.set_reserved_slot(BufferId::from_bits(1), buffer).unwrap();
    let head = "static const daxa_u32 PAIR = 2;
        struct Odd { daxa_f32 a DAXA_DEFAULT(1.0); daxa_f32vec3 b[PAIR]; };
        DAXA_DECL_BUFFER_PTR(Odd)
        DAXA_DECL_RESERVED_BUFFER(NUMBERS, 1)
        #if DAXA_LANGUAGE == DAXA_LANGUAGE_GLSL && DAXA_SHADER
        #define mul(m, v) ((m) * (v))
        #endif";
    let body = "daxa_DeviceAddress address = daxa_id_to_address(push.buffer_id);
        daxa_BufferPtr(Odd) odd = daxa_BufferPtr(Odd)(address);
        PUT(deref(odd).b[1].x)
        PUT(deref_i(odd, 2).a)
        PUT(deref(advance(advance(odd, 3), -2)).a)
        PUT(as_address(advance(odd, 1)) - address)
        PUT(deref_i(daxa_BufferPtr(daxa_f32vec3)(address), 3).y)
        PUT(deref_i(daxa_BufferPtr(float)(daxa_id_to_address(NUMBERS)), 5))
        // The second matrix starts at 12, and its last column at 21.
        PUT(mul(deref_i(daxa_BufferPtr(daxa_f32mat4x3)(address), 1), daxa_f32vec4(0, 0, 0, 1)).y)
        PUT(daxa_buffer_id_to_index(push.buffer_id))
        PUT(daxa_sampler_id_to_index(push.sampler_id))
        daxa_BufferId null;
        null.value = 0;
        PUT(daxa_id_to_address(null))
        deref_i(daxa_RWBufferPtr(Odd)(address), 8).b[0].z += 100;";
    let sampler = device.create_sampler(&SamplerInfo::new()).unwrap();
    let (buffer_index, sampler_index) = (buffer.index() as f32, sampler.index() as f32);
    for (language, written) in LANGUAGES.into_iter().zip([159.0, 259.0]) {
        let inputs = Inputs { buffer, sampler, ..Default::default() };
        let expected = [4.0, 14.0, 7.0, 28.0, 10.0, 5.0, 22.0, buffer_index, sampler_index, 0.0];
        assert_eq!(inputs.run(&device, &kernel(language, 1, head, body)), expected, "{language:?}");
        assert_eq!(device.read_buffer::<f32>(buffer).unwrap()[58..61], [58.0, written, 60.0]);
    }
}

#[test]
fn a_struct_can_point_to_its_own_kind() {
    let device = device();
    let buffer = device.buffer_of(&[0u64; 6]);
    let node = |number: u64| device.address(buffer).0 + 16 * number;
    device.write_buffer(buffer, &[node(2), 1, 0, 3, node(1), 2]).unwrap();
    let head = "DAXA_FWD_DECL_BUFFER_PTR(Node)
        struct Node { daxa_BufferPtr(Node) link; daxa_u64 number; };
        DAXA_DECL_BUFFER_PTR_ALIGN(Node, 8)";
    let body =
        "daxa_BufferPtr(Node) node = daxa_BufferPtr(Node)(daxa_id_to_address(push.buffer_id));
        while (as_address(node) != 0) { PUT(deref(node).number) node = deref(node).link; }";
    for language in LANGUAGES {
        let inputs = Inputs { buffer, ..Default::default() };
        assert_eq!(inputs.run(&device, &kernel(language, 1, head, body)), [1.0, 2.0, 3.0]);
    }
}

#[test]
fn glsl_has_references_and_its_extensions_without_asking() {
    let device = device();
    let buffer = device.buffer_of(&[0u32, 0, 10, 20]);
    let head = "DAXA_DECL_BUFFER_REFERENCE Counters { coherent uint values[]; };
        DAXA_DECL_BUFFER_REFERENCE_ALIGN(8) Word { uint first; };";
    let body = "daxa_u64 address = daxa_id_to_address(push.buffer_id);
        [[unroll]] for (int i = 0; i < 2; i++)
            atomicAdd(Counters(address).values[i], lane + i, gl_ScopeWorkgroup, 0, 0);
        PUT(Word(address)[1].first + daxa_BufferPtr(daxa_u32)(address)[3].value)
        PUT(subgroupAdd(1u) == subgroupBallotBitCount(subgroupBallot(true)))";
    let inputs = Inputs { buffer, ..Default::default() };
    let results = inputs.run(&device, &kernel(Language::Glsl, 4, head, body));
    assert_eq!(results, [[30.0; 4], [1.0; 4]].concat());
    assert_eq!(device.read_buffer::<u32>(buffer).unwrap(), [6, 10, 10, 20]);
}

#[test]
fn hlsl_buffer_accessors_read_and_write_a_different_buffer_in_each_lane() {
    let device = device();
    let range = device.allocate_slots(&SlotRangeInfo::new(SlotKind::Buffer, 4)).unwrap();
    let values =
        |lane| counting(16).iter().map(|value| value + 100.0 * lane as f32).collect::<Vec<_>>();
    let buffers = [0, 1, 2, 3].map(|lane| {
        let buffer = device.buffer_of(&values(lane));
        device.set_slot(range, lane, buffer).unwrap();
        buffer
    });
    let head = "struct Odd { float a; float3 b; float c; };\nDAXA_DECL_BUFFER_PTR(Odd)
        float last(StructuredBuffer<Odd> odd) { return odd[1].c; }";
    let body = "daxa::BufferId id = daxa_id_offset(push.buffer_id, lane);
        ByteAddressBuffer bytes = daxa_ByteAddressBuffer(id);
        StructuredBuffer<Odd> odd = daxa_StructuredBuffer(Odd, id);
        PUT(bytes.Load<Odd>(4).c)
        PUT(last(odd))
        PUT(daxa_StructuredBuffer(float3, id)[2].y)
        RWByteAddressBuffer written = daxa_RWByteAddressBuffer(id);
        written.Store(40, asuint(-1.0));
        written.InterlockedXor(44, 0x80000000);
        RWStructuredBuffer<Odd> rw = daxa_RWStructuredBuffer(Odd, id);
        rw[2].c = -2;";
    let inputs = Inputs { buffer: range.buffer(0).unwrap(), ..Default::default() };
    let expected = [5.0, 9.0, 7.0].map(|value| [0.0, 100.0, 200.0, 300.0].map(|base| base + value));
    assert_eq!(inputs.run(&device, &kernel(Language::Hlsl, 4, head, body)), expected.concat());
    for (lane, buffer) in (0..).zip(buffers) {
        let mut expected = values(lane);
        (expected[10], expected[11], expected[14]) = (-1.0, -expected[11], -2.0);
        assert_eq!(device.read_buffer::<f32>(buffer).unwrap(), expected);
    }
}

#[test]
fn all_eight_uniform_slots_are_read_in_scalar_layout() {
    let device = device();
    let (mut head, mut body) = (String::new(), String::new());
    let (mut uniforms, mut expected) = (Vec::new(), Vec::new());
    for slot in 0..8 {
        let name = if slot % 2 == 0 { "DAXA_UNIFORM_BUFFER_SLOT" } else { "" };
        let members = format!("daxa_f32 a{slot}[2]; daxa_f32mat2x3 m{slot}; daxa_f32vec3 v{slot};");
        writeln!(head, "DAXA_DECL_UNIFORM_BUFFER({name}{slot}) Block{slot} {{ {members} }};")
            .unwrap();
        writeln!(body, "PUT(a{slot}[1]) PUT(m{slot}[1][1]) PUT(v{slot}.z)").unwrap();
        let base = 100.0 * slot as f32;
        uniforms.push(device.buffer_of(&counting(11).iter().map(|x| x + base).collect::<Vec<_>>()));
        expected.extend([base + 1.0, base + 6.0, base + 10.0]);
    }
    for language in LANGUAGES {
        let inputs = Inputs { uniforms: &uniforms, ..Default::default() };
        assert_eq!(
            inputs.run(&device, &kernel(language, 1, &head, &body)),
            expected,
            "{language:?}"
        );
    }
}

#[test]
fn specialisation_constants_replace_their_defaults() {
    let device = device();
    for (language, open, close) in [
        (Language::Glsl, "layout(constant_id = ", ")"),
        (Language::Hlsl, "[[vk::constant_id(", ")]]"),
    ] {
        let constants = ["uint A = 1", "float B = 2", "bool C = false", "int D = 4", "int E = 5"];
        let declare = |(id, constant)| format!("{open}{id}{close} const {constant};\n");
        let head: String = constants.into_iter().enumerate().map(declare).collect();
        let info = kernel(language, 1, &head, "PUT(A) PUT(B) PUT(C) PUT(D) PUT(E)");
        let info = info.constant(0, 7u32).constant(1, 0.5f32).constant(2, true).constant(3, -9i32);
        assert_eq!(Inputs::default().run(&device, &info), [7.0, 0.5, 1.0, -9.0, 5.0]);
    }
}
