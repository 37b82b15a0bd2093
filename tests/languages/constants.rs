//! Specialisation constants.

use daxa::*;

use crate::program::{Program, assert_results};
use crate::support::{assert_error, device};

/// Declares each constant with its place as its ID.
fn with_constants(lanes: u32, constants: &[&str]) -> Program {
    let mut program = Program::new(lanes);
    for (id, constant) in constants.iter().enumerate() {
        program.head[0] += &format!("layout(constant_id = {id}) const {constant};\n");
        program.head[1] += &format!("[[vk::constant_id({id})]] const {constant};\n");
    }
    program
}

#[test]
fn a_declared_constant_can_be_set_whether_or_not_it_is_read() {
    let device = device();
    let constants = [
        "uint UNREAD = 1",
        "float DEAD = 1.0",
        "bool IDLE = true",
        "uint READ = 1",
        "int64_t WIDE = 1",
    ];
    let mut program = with_constants(1, &constants);
    program.declare("float never_called() { return DEAD; }");
    // What the shader only declares is not asked of the program.
    program.declare("DAXA_DECL_UNIFORM_BUFFER(1) Unused { uint unused; };");
    program.head[1] += "[[vk::binding(9, 7)]] Texture2D<float> unbound;";
    program.head[1] +=
        "uint never_run() { daxa_BufferId id = {0}; return daxa_ByteAddressBuffer(id).Load(0); }";
    program.both("PUT(READ)", |_| [7]);
    for shader in program.shaders() {
        let set = shader
            .constant(0, 4_u32)
            .constant(1, 2.0_f32)
            .constant(2, false)
            .constant(3, 7_u32)
            .constant(4, -1_i64);
        assert_results(&program.run(&device, &device.compute(&set)), &[7]);

        let shader = device.compile_shader(&set).unwrap();
        for (wrong, kind, message) in [
            (
                shader.clone().constant(5, 1_u32),
                ErrorKind::InvalidArgument,
                "no specialisation constant 5",
            ),
            (shader.clone().constant(0, 1.0_f32), ErrorKind::LayoutMismatch, "constant 0"),
        ] {
            // SAFETY: it is never dispatched.
            let refused =
                unsafe { device.create_compute_pipeline(&ComputePipelineInfo::new(wrong)) };
            assert_error(&refused.unwrap_err(), kind, &[message]);
        }
    }
}

#[test]
fn constants_of_each_type_reach_expressions_lengths_and_pointers() {
    let device = device();
    let constants = [
        "int SIGNED = 1",
        "uint COUNT = 2",
        "float SCALE = 1.0",
        "bool ON = false",
        "uint64_t WIDE = 1",
        "uint KEPT = 9",
    ];
    let mut program = with_constants(4, &constants);
    program.input([1 << 44]);
    program.declare("static const uint TWICE = COUNT * 2;");
    program.head[0] += "shared uint slots[COUNT];";
    program.head[1] += "groupshared uint slots[COUNT];";
    program.both(
        "PUT(SIGNED / 2) PUT(TWICE) PUT(SCALE * 4) PUT(ON ? 3 : 4) PUT(WIDE) PUT(KEPT)",
        |_| [0_i64; 6],
    );
    program.both(
        "PUT(as_address(advance(daxa_BufferPtr(daxa_u32)(INPUT(0)), SIGNED)) - INPUT(0))",
        |_| [0],
    );
    let exchange = |barrier| format!("slots[lane] = lane; {barrier}(); PUT(slots[COUNT - 1])");
    program.probe(&exchange("barrier"), &exchange("GroupMemoryBarrierWithGroupSync"), |_| [0]);
    for shader in program.shaders() {
        let set = shader
            .constant(0, -7)
            .constant(1, 4_u32)
            .constant(2, 2.5_f32)
            .constant(3, true)
            .constant(4, 1_u64 << 40);
        let expected = [-3, 8, 10, 3, 1 << 40, 9, -28, 3];
        assert_results(&program.run(&device, &device.compute(&set)), &expected.repeat(4));
    }
}
