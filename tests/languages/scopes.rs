//! The variable of a `for` ends with its loop.

use daxa::shader::{Diagnostic, ShaderInfo, compile};

use crate::program::{Program, assert_results, devices};
use crate::support::device;

/// `body` as a function of `i`, which is 100, on the first line of the file `body`.
fn function(body: &str, expected: i64) -> Program {
    let mut program = Program::new(1);
    program.declare(&format!("uint f(uint i) {{ uint sum = 0;\n#line 1\n{body} }}"));
    program.both("PUT(f(100))", |_| [expected]);
    program
}

fn warnings(shader: &ShaderInfo) -> Vec<Diagnostic> {
    compile(shader).unwrap_or_else(|error| panic!("{error}")).warnings
}

#[test]
fn loops_use_a_name_again_with_no_warning() {
    let program = function(
        "for (uint k = 0; k < 4; ++k) sum += k;
        [[unroll]] for (uint k = 0; k < 3; ++k) for (uint j = 0; j < 2; ++j) sum += k;
        #define EACH(name) for (uint name = 0; name < 2; ++name)
        EACH(j) sum += 10; EACH(j) sum += 20;
        uint k = 1000;
        return sum + k;",
        1072,
    );
    for device in devices() {
        program.check(&device);
    }
    for shader in program.shaders() {
        assert_eq!(warnings(&shader), []);
    }
}

#[test]
fn an_outer_variable_is_itself_again_after_the_loop_and_hlsl_warns_of_that() {
    let program = function("for (uint i = 0; i < 4; ++i) sum += i;\nreturn sum + i;", 106);
    program.check(&device());
    let [warning] = &warnings(&program.shaders()[1])[..] else { panic!("not one warning") };
    assert!(warning.message.contains("this `i` is the outer one"), "{warning}");
}

#[test]
fn a_late_use_that_is_never_compiled_is_no_reason_for_a_warning() {
    let program = function(
        "for (uint i = 0; i < 4; ++i) sum += i;\n#if 0\nsum += i;\n#endif\nreturn sum;",
        6,
    );
    for checked in [false, true] {
        let [_, hlsl] = program.shaders();
        assert_eq!(warnings(&hlsl.checked(checked)), []);
    }
}

#[test]
fn hlsl_that_needs_the_old_scope_keeps_its_result_and_gets_a_warning() {
    let device = device();
    let body = "for (uint k = 0; k < 4; ++k) sum += k;\nsum += k;\nfor (k = 0; k < 2; ++k) sum += 10;\nreturn sum;";
    let program = function(body, 30);
    let [glsl, hlsl] = program.shaders();
    assert!(compile(&glsl).is_err());
    assert_results(&program.run(&device, &device.compute(&hlsl)), &[30]);
    let [warning] = &warnings(&hlsl)[..] else { panic!("not one warning") };
    assert_eq!(warning.line, Some(2), "{warning}");
    assert!(
        warning.message.contains("'k'") && warning.message.contains("outlives its loop"),
        "{warning}"
    );
}

#[test]
fn hlsl_is_still_hlsl_to_the_preprocessor() {
    let text = "#if !__HLSL__ || __SLANG__\n#error\n#endif\n[numthreads(1, 1, 1)] void main() {}";
    assert_eq!(warnings(&ShaderInfo::hlsl(text)), []);
}
