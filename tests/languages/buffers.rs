//! The headers' accessors for buffers, IDs and uniform slots, with another buffer in each lane.

use daxa::*;

use crate::program::{Program, devices};

const LANES: u32 = 4;
const WORDS: u32 = 12;

fn word(lane: u32, index: u32) -> u32 {
    100 * lane + index
}

#[test]
fn each_way_to_a_buffer_reads_and_writes_the_same_words() {
    for device in devices() {
        let words = |lane| (0..WORDS).map(|index| word(lane, index)).collect::<Vec<_>>();
        let buffers: Vec<_> = (0..LANES).map(|lane| device.buffer_of(&words(lane))).collect();
        let mut program = Program::new(LANES);
        program.input(buffers.iter().map(|buffer| buffer.to_bits()));
        program.declare(
            "struct Item { daxa_u32vec3 v; daxa_b32 on; daxa_u32 n[2]; };\nDAXA_DECL_BUFFER_PTR(Item)
            daxa_BufferId id_of(uint lane) { daxa_BufferId id = {INPUT(lane)}; return id; }
            #define ID id_of(lane)
            #define WORDS daxa_RWBufferPtr(daxa_u32)(daxa_id_to_address(ID))
            #define ITEMS daxa_RWBufferPtr(Item)(daxa_id_to_address(ID))",
        );
        let address = |lane| device.address(buffers[lane as usize]).0.cast_signed();
        program
            .both("PUT(daxa_id_to_address(ID)) PUT(as_address(WORDS))", |lane| [address(lane); 2]);
        for hlsl in [
            "deref_i(WORDS, 2)",
            "daxa_ByteAddressBuffer(ID).Load(8)",
            "daxa_RWByteAddressBuffer(ID).Load(8)",
            "daxa_StructuredBuffer(uint, ID)[2]",
            "daxa_RWStructuredBuffer(uint, ID)[2]",
        ] {
            program
                .probe("PUT(deref_i(WORDS, 2))", &format!("PUT({hlsl})"), |lane| [word(lane, 2)]);
        }
        for hlsl in [
            "deref_i(ITEMS, 1)",
            "daxa_StructuredBuffer(Item, ID)[1]",
            "daxa_ByteAddressBuffer(ID).Load<Item>(daxa_sizeof(Item))",
        ] {
            let read = |from| format!("Item it = {from}; PUT3(it.v) PUT(it.on) PUT2(it.n)");
            program.probe(&read("deref_i(ITEMS, 1)"), &read(hlsl), |lane| {
                [6, 7, 8, 9, 10, 11].map(|index| if index == 9 { 1 } else { word(lane, index) })
            });
        }
        // Each has a word of its own, since two ways to one word need a barrier between them.
        for (index, hlsl) in (0..).zip([
            "deref_i(WORDS, 0) = 7; PUT(deref(WORDS))",
            "daxa_RWByteAddressBuffer(ID).Store(4, 7); AllMemoryBarrier(); PUT(deref_i(WORDS, 1))",
            "daxa_RWStructuredBuffer(uint, ID)[2] = 7; AllMemoryBarrier(); PUT(deref_i(WORDS, 2))",
        ]) {
            let glsl = format!("deref_i(WORDS, {index}) = 7; PUT(deref_i(WORDS, {index}))");
            program.probe(&glsl, hlsl, |_| [7]);
        }
        for (index, hlsl) in (3..).zip([
            "InterlockedAdd(deref_i(WORDS, 3), 5u, old)",
            "daxa_RWByteAddressBuffer(ID).InterlockedAdd(16, 5u, old)",
            "InterlockedAdd(daxa_RWStructuredBuffer(uint, ID)[5], 5u, old)",
        ]) {
            program.probe(
                &format!("PUT(atomicAdd(deref_i(WORDS, {index}), 5u)) PUT(atomicAdd(deref_i(WORDS, {index}), 5u))"),
                &format!("uint old; {hlsl}; PUT(old) {hlsl}; PUT(old)"),
                |lane| [word(lane, index), word(lane, index) + 5],
            );
        }
        program.check_with(&device, || {
            (0..)
                .zip(&buffers)
                .for_each(|(lane, &buffer)| device.write_buffer(buffer, &words(lane)).unwrap());
        });
    }
}

#[test]
fn ids_constants_and_uniform_slots_agree() {
    for device in devices() {
        let reserved = device.buffer_of(&[77_u32]);
        device.set_reserved_slot(BufferId::from_bits(9), reserved).unwrap();
        let mut program = Program::new(LANES);
        let bits = |lane: u32| 0xABCD_0000_0030_0000 + 0x4_0001 * u64::from(lane);
        program.input((0..LANES).map(bits));
        for (ty, kind) in [
            ("BufferId", "buffer"),
            ("ImageViewId", "image_view"),
            ("SamplerId", "sampler"),
            ("TlasId", "tlas"),
        ] {
            let statements =
                format!("daxa_{ty} id = {{INPUT(lane)}}; PUT(daxa_{kind}_id_to_index(id))");
            program.both(&statements, |lane| [0x4_0001 * lane]);
        }
        for ty in ["BufferId", "ImageViewId"] {
            let statements =
                format!("daxa_{ty} id = {{INPUT(lane)}}; PUT(daxa_id_offset(id, 3).value)");
            program.both(&statements, |lane| [(bits(lane) + 3).cast_signed()]);
        }
        program.both("daxa_ImageViewIndex it = {lane}; PUT(daxa_image_view_id_to_index(daxa_id_offset(it, 3)))", |lane| [lane + 3]);
        program.declare("DAXA_DECL_RESERVED_VIEW(SKY, 3) DAXA_DECL_RESERVED_BUFFER(SCENE, 9)");
        program.both(
            "PUT(SKY.value) PUT(deref(daxa_BufferPtr(daxa_u32)(daxa_id_to_address(SCENE))))",
            |_| [3, 77],
        );
        program
            .both("PUT(DAXA_SHADER_STAGE == DAXA_SHADER_STAGE_COMPUTE) PUT(DAXA_SHADER)", |_| {
                [1, 1]
            });

        // A float, three columns of two rows, a boolean, and an array of vectors.
        let floats = (1..=14).map(|n| n as f32).collect::<Vec<_>>();
        program.uniform = Some(device.buffer_of(&floats));
        program.declare("DAXA_DECL_UNIFORM_BUFFER(5) Block { daxa_f32 first; daxa_f32mat3x2 m; daxa_b32 on; daxa_f32vec3 v[2]; };");
        program.both("PUT(first) PUT(on) PUT3(v[lane % 2])", |lane| {
            [1, 1, 9 + 3 * (lane % 2), 10 + 3 * (lane % 2), 11 + 3 * (lane % 2)]
        });
        program.probe("PUT2(m * vec3(1, 10, 100))", "PUT2(mul(m, float3(1, 10, 100)))", |_| {
            [642, 753]
        });
        program.check(&device);
    }
}
