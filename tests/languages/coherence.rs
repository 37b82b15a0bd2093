//! Coherent access through a pointer.
//!
//! No driver here has caches that would show a missing guarantee, so the SPIR-V is read as well.

use std::collections::HashMap;

use daxa::shader::compile;
use daxa::*;
use rspirv::dr::{Instruction, Module, Operand, load_words};
use rspirv::spirv::{Decoration, Op};

use crate::program::{Program, devices};

fn exchange(address: DeviceAddress, image: ImageViewId) -> Program {
    let mut program = Program::new(8);
    program.input([address.0, image.to_bits()]);
    program.declare("struct Pair { uint a; float b; };");
    program.head[0] +=
        "DAXA_DECL_BUFFER_REFERENCE Cell { coherent Pair value; }; shared uint slots[8];
        DAXA_DECL_IMAGE_ACCESSOR_WITH_FORMAT(uimage2D, r32ui, coherent, Texels)";
    program.head[1] += "groupshared uint slots[8];
        DAXA_DECL_IMAGE_ACCESSOR_WITH_FORMAT(RWTexture2D<uint>, r32ui, globallycoherent, Texels)";
    let start = "daxa_ImageViewId view = {INPUT(1)}; Pair mine = {lane, 2.0 * lane}; slots[lane] = 3 * lane;";
    program.probe(
        &format!(
            "{start} deref_i(Cell(INPUT(0)), lane) = mine;
            imageStore(daxa_access(Texels, view), ivec2(lane, 0), uvec4(4 * lane));
            memoryBarrier(); barrier();
            Pair other = deref_i(Cell(INPUT(0)), 7 - lane);
            PUT(other.a) PUT(other.b) PUT(slots[7 - lane])
            PUT(imageLoad(daxa_access(Texels, view), ivec2(7 - lane, 0)).x)"
        ),
        &format!(
            "{start} Pair* cells = (Pair*)INPUT(0);
            storeCoherent<4, MemoryScope::Device>(cells + lane, mine);
            daxa_access(Texels, view)[uint2(lane, 0)] = 4 * lane;
            AllMemoryBarrierWithGroupSync();
            Pair other = loadCoherent<4, MemoryScope::Device>(cells + (7 - lane));
            PUT(other.a) PUT(other.b) PUT(slots[7 - lane])
            PUT(daxa_access(Texels, view)[uint2(7 - lane, 0)])"
        ),
        |lane| [1, 2, 3, 4].map(|factor| factor * (7 - lane)),
    );
    program
}

#[test]
fn invocations_exchange_values_through_coherent_pointers_images_and_shared_memory() {
    for device in devices() {
        let cells = device.buffer_of(&[0_u64; 8]);
        let info = ImageInfo::new_2d(Format::R32Uint, 8, 1).usage(ImageUsage::STORAGE);
        let image = device.create_image(&info).unwrap();
        exchange(device.address(cells), image.default_view()).check_with(&device, || {
            device.write_buffer(cells, &[0_u64; 8]).unwrap();
            device.run(|commands| {
                commands.image_barrier(image, Access::None, Access::ComputeReadWrite)
            });
        });
    }
}

#[test]
fn exactly_the_coherent_accesses_go_through_a_coherent_member() {
    for ty in ["uint", "daxa_f32vec3", "bool", "daxa_f32mat3x2", "Pair"] {
        let mut program = Program::new(1);
        program.declare("struct Pair { uint a; bool b[2]; };");
        program.head[0] += &format!("DAXA_DECL_BUFFER_REFERENCE Cell {{ coherent {ty} value; }};");
        program.probe(
            "deref(Cell(INPUT(0))) = deref(Cell(INPUT(1))); PUT(1)",
            &format!(
                "let value = loadCoherent<4, MemoryScope::Device>(daxa_BufferPtr({ty})(INPUT(1)));
                storeCoherent<4, MemoryScope::Device>(daxa_RWBufferPtr({ty})(INPUT(0)), value); PUT(1)"
            ),
            |_| [1],
        );
        for shader in program.shaders() {
            let module = load_words(compile(&shader).unwrap().shader.spirv()).unwrap();
            // The two inputs are read, and the result is written, in the ordinary way.
            assert_eq!(accesses(&module, Op::Load), [false, false, true], "{ty}: {shader:?}");
            let stores = accesses(&module, Op::Store);
            assert!(
                matches!(&stores[..], [false, true, rest @ ..] if !rest.contains(&false)),
                "{ty}: {stores:?}"
            );
        }
    }
}

/// For each access through an address, whether it is coherent. Those that are not come first.
fn accesses(module: &Module, op: Op) -> Vec<bool> {
    let defined: HashMap<_, _> =
        module.all_inst_iter().filter_map(|it| Some((it.result_id?, it))).collect();
    let operand = |it: &Instruction, place: usize| defined[&it.operands[place].unwrap_id_ref()];
    let is_coherent = |access: &Instruction| {
        let mut pointer = operand(access, 0);
        while pointer.class.opcode == Op::AccessChain {
            pointer = operand(pointer, 0);
        }
        let pointee = operand(defined[&pointer.result_type.unwrap()], 1).result_id;
        module.annotations.iter().any(|it| {
            it.operands[0].id_ref_any() == pointee
                && it.operands.contains(&Operand::Decoration(Decoration::Coherent))
        })
    };
    let states_alignment =
        |it: &&Instruction| it.operands.iter().any(|it| matches!(it, Operand::MemoryAccess(_)));
    let all = module.all_inst_iter().filter(|it| it.class.opcode == op).filter(states_alignment);
    let mut found: Vec<_> = all.map(is_coherent).collect();
    found.sort();
    found
}
