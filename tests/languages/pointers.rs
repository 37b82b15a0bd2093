//! Pointer arithmetic, for every type of index and for the values at each type's ends.

use daxa::shader::{ShaderInfo, compile};
use daxa::*;

use crate::program::{Program, assert_results, devices};
use crate::support::device;

/// Each type with its bits, and whether it has a sign.
const TYPES: [(&str, u32, bool); 8] = [
    ("int8_t", 8, true),
    ("uint8_t", 8, false),
    ("int16_t", 16, true),
    ("uint16_t", 16, false),
    ("int", 32, true),
    ("uint", 32, false),
    ("int64_t", 64, true),
    ("uint64_t", 64, false),
];

const VALUES: [i64; 12] = [
    0,
    1,
    -1,
    -3,
    200,
    40_000,
    400_000_000,
    0x7FFF_FFFF,
    0x8000_0000,
    0xC000_0005,
    5_000_000_000,
    -5_000_000_000,
];

const STRIDE: i64 = 12;
const START: &str = "daxa_RWBufferPtr(daxa_f32vec3) p = daxa_RWBufferPtr(daxa_f32vec3)(INPUT(0));";

/// `value` after a cast to a type.
fn cast(value: i64, bits: u32, is_signed: bool) -> i64 {
    let high = value << (64 - bits);
    if is_signed {
        high >> (64 - bits)
    } else {
        (high.cast_unsigned() >> (64 - bits)).cast_signed()
    }
}

/// Probes each way to step a pointer by the expression `index`.
fn step(program: &mut Program, index: &str, ty: &str, value: impl Fn(u32) -> i64) {
    let mut add = |glsl: &str, hlsl: &str, sign: i64| {
        let [glsl, hlsl] = [glsl, hlsl]
            .map(|it| format!("{START} PUT(as_address({}) - INPUT(0))", it.replace('#', index)));
        program.probe(&glsl, &hlsl, |lane| [sign * STRIDE * value(lane)]);
    };
    add("advance(p, #)", "advance(p, #)", 1);
    add("advance(p, #)", "advance(daxa_BufferPtr(daxa_f32vec3)(p), #)", 1);
    // glslang 12 crashes on its own `+` with an `int64_t`, and no glslang takes 64 bits in brackets.
    let plain = if ty == "int64_t" { "uint64_t(#)" } else { "#" };
    add(&format!("p + {plain}"), "p + #", 1);
    add(&format!("p - {plain}"), "p - #", -1);
    add(if ty.contains("64") { "advance(p, #)" } else { "p[#]" }, "&p[#]", 1);
}

#[test]
fn a_pointer_steps_by_the_value_of_any_index() {
    let device = device();
    if !device.has(Features::INT8 | Features::INT16) {
        return;
    }
    let mut program = Program::new(VALUES.len() as u32);
    program.input([1 << 44]);
    program.input(VALUES.map(i64::cast_unsigned));
    for (ty, bits, is_signed) in TYPES {
        let index = format!("{ty}(INPUT(1 + lane))");
        step(&mut program, &index, ty, |lane| cast(VALUES[lane as usize], bits, is_signed));
    }
    step(&mut program, "(-uint(INPUT(1 + lane)))", "uint", |lane| {
        cast(-VALUES[lane as usize], 32, false)
    });
    for (literal, ty, value) in [
        ("(-1)", "int", -1),
        ("1u", "uint", 1),
        ("400000000", "int", 400_000_000),
        ("0x80000000u", "uint", 0x8000_0000),
        ("0xFFFFFFFFu", "uint", 0xFFFF_FFFF),
        ("uint8_t(200)", "uint8_t", 200),
        ("int8_t(-3)", "int8_t", -3),
        ("uint16_t(40000)", "uint16_t", 40_000),
        ("(-5000000000l)", "int64_t", -5_000_000_000),
    ] {
        step(&mut program, literal, ty, |_| value);
    }
    program.check(&device);
}

#[test]
fn a_narrow_or_negative_index_reaches_its_element() {
    for device in devices().filter(|device| device.has(Features::INT8 | Features::INT16)) {
        let numbers = device.buffer_of(&(0..70_000).collect::<Vec<u32>>());
        let mut program = Program::new(3);
        program.input([device.address(numbers).0, 5, 200, 40_000]);
        program.declare("struct Table { uint entries[70000]; };\nDAXA_DECL_BUFFER_PTR(Table)");
        for (ty, bits, is_signed) in TYPES {
            let value = |lane: u32| cast([5, 200, 40_000][lane as usize], bits, is_signed);
            let start =
                "daxa_BufferPtr(daxa_u32) p = advance(daxa_BufferPtr(daxa_u32)(INPUT(0)), 26000);";
            program.both(&format!("{start} PUT(deref_i(p, {ty}(INPUT(1 + lane))))"), |lane| {
                [26_000 + value(lane)]
            });
            if !is_signed && bits < 64 {
                let start = "daxa_BufferPtr(Table) p = daxa_BufferPtr(Table)(INPUT(0));";
                program.both(
                    &format!("{start} PUT(deref(p).entries[{ty}(INPUT(1 + lane))])"),
                    |lane| [value(lane)],
                );
            }
        }
        program.check(&device);
    }
}

/// Without the headers' operators, `p - i` reaches SPIR-V as an index that has wrapped around.
#[test]
fn slang_s_own_subtraction_still_steps_back() {
    let device = device();
    let shader = ShaderInfo::hlsl(
        "struct Push { uint64_t* results; uint one; uint large; };
        [[vk::push_constant]] ConstantBuffer<Push> push;
        [numthreads(1, 1, 1)] void main() {
            uint64_t* p = push.results;
            p[0] = uint64_t(p) - uint64_t(p - 1u);
            p[1] = uint64_t(p) - uint64_t(p - push.one);
            p[2] = uint64_t(p) - uint64_t(p - push.large);
            p[3] = uint64_t(p + push.large) - uint64_t(p);
        }",
    );
    let (pipeline, results) = (device.compute(&shader), device.buffer_of(&[0_u64; 4]));
    device.run(|commands| {
        commands.set_pipeline(&pipeline);
        commands.push_constant(&[device.address(results).0, 0x9000_0000_0000_0001]);
        commands.dispatch(1, 1, 1);
    });
    assert_results(
        &device.read_buffer::<u64>(results).unwrap(),
        &[8, 8, 0x4_8000_0000, 0x4_8000_0000],
    );
}

#[test]
fn deref_takes_only_a_pointer_and_only_an_integer_index() {
    for wrong in [
        "PUT(deref(buffer_id))",
        "PUT(deref(own))",
        "PUT(deref(INPUT(0)))",
        "PUT(deref_i(buffer_id, 1))",
        "PUT(deref_i(push.inputs, 1.5))",
    ] {
        let mut program = Program::new(1);
        program.declare("struct Own { uint value; };");
        let locals = "daxa_BufferId buffer_id = {INPUT(0)}; Own own = {1u};";
        program.both(&format!("{locals} {wrong}"), |_| [0]);
        for shader in program.shaders() {
            assert_eq!(compile(&shader).expect_err(wrong).kind(), ErrorKind::ShaderCompile);
        }
    }
}

#[test]
fn deref_evaluates_its_pointer_once_and_takes_any_reference() {
    let device = device();
    let numbers = device.buffer_of(&[10_u32, 11, 12]);
    let mut program = Program::new(1);
    program.input([device.address(numbers).0]);
    program.head[0] = "DAXA_DECL_BUFFER_REFERENCE Open { uint value[]; };".into();
    let start = "daxa_RWBufferPtr(daxa_u32) p = daxa_RWBufferPtr(daxa_u32)(INPUT(0)); int i = 1;";
    program.both(&format!("{start} PUT(deref(advance(p, i++))) PUT(i)"), |_| [11, 2]);
    program.probe("PUT(deref(Open(INPUT(0)))[2])", "PUT(((uint*)INPUT(0))[2])", |_| [12]);
    program.check(&device);
}

#[test]
fn glsl_says_what_deref_takes() {
    let text = "#include <daxa/daxa.inl>\nvoid main() { daxa_BufferId id; deref(id); }";
    let error = compile(&ShaderInfo::glsl(text)).unwrap_err();
    assert!(error.to_string().contains("deref takes a pointer"), "{error}");
    assert_eq!(error.diagnostics()[0].line, Some(2));
}

#[test]
fn a_stride_is_a_constant_in_hlsl() {
    let mut program = Program::new(1);
    program.head[1] =
        "struct Padded { uint64_t a; bool b; }; static const uint STRIDE = daxa_sizeof(Padded);"
            .into();
    program.probe("PUT(16)", "PUT(STRIDE)", |_| [16]);
    program.check(&device());
}
