//! The values that rustc, g++, glslang and Slang give the random constants.

use std::fs;
use std::path::Path;
use std::process::Command;

use daxa::shader::{ShaderInfo, compile};

use super::case::{Case, Kind};
use crate::languages::{both, with_main};
use crate::random::host::{include, rust_command};
use crate::support::TestDevice;
use crate::tools::{INCLUDE, run, try_run};

/// A scalar: an integer widened to 64 bits, or the bits of a float widened to a double.
pub(super) type Bits = u64;

/// Each scalar of the cases with its size in Rust, in order.
pub(super) fn rust(cases: &[&Case], dir: &Path) -> Vec<(Bits, usize)> {
    let items: String = cases.iter().map(|case| include(&case.name)).collect();
    let prints: String = scalars(cases, 0)
        .map(|(kind, it)| {
            let bits = if kind == Kind::Integer {
                format!("{it} as u64")
            } else {
                format!("({it} as f64).to_bits()")
            };
            format!("print({bits}, size_of_val(&{it}));\n")
        })
        .collect();
    let print = "fn print(bits: u64, size: usize) { println!(\"{bits} {size}\"); }";
    run(&mut rust_command(&format!("{items}{print} fn main() {{ {prints} }}"), dir));
    let output = run(&mut Command::new(dir.join("measure")));
    let pairs = output.lines().map(|line| line.split_once(' ').unwrap());
    pairs.map(|(bits, size)| (bits.parse().unwrap(), size.parse().unwrap())).collect()
}

/// What g++ says of the cases, where anything that C++ leaves undefined is an error or a warning.
pub(super) fn cpp_errors(cases: &[&Case], dir: &Path) -> String {
    let mut program = includes(cases);
    for case in cases {
        program += &format!("#line 1 \"{}.inl\"\n", case.name);
        for (_, scalar) in scalars(&[case], 1) {
            program += &format!("static_assert(({scalar}, true));\n");
        }
    }
    fs::write(dir.join("undefined.cpp"), program).unwrap();
    let mut command = Command::new("g++");
    command.current_dir(dir).args([
        "-std=c++20",
        "-fsyntax-only",
        "-Dconst=constexpr",
        "-I",
        INCLUDE,
    ]);
    try_run(command.arg("undefined.cpp")).err().unwrap_or_default()
}

pub(super) fn cpp(cases: &[&Case], dir: &Path) -> Vec<Bits> {
    let prints: String = scalars(cases, 1)
        .map(|(kind, it)| match kind {
            Kind::Integer => format!("print(int64_t({it}));\n"),
            Kind::Float => format!("print(double(float({it})));\n"),
            Kind::Double => format!("print(double({it}));\n"),
        })
        .collect();
    let program = format!(
        "#include <bit>\n#include <cstdio>\n{}
        void print(auto x) {{ std::printf(\"%llu\\n\", std::bit_cast<unsigned long long>(x)); }}
        int main() {{ {prints} }}",
        includes(cases)
    );
    fs::write(dir.join("values.cpp"), program).unwrap();
    let arguments = ["-std=c++20", "-w", "-I", INCLUDE, "values.cpp", "-o", "values"];
    run(Command::new("g++").current_dir(dir).args(arguments));
    run(&mut Command::new(dir.join("values"))).lines().map(|line| line.parse().unwrap()).collect()
}

/// What the shader compilers say of the cases, if one of them stops.
pub(super) fn shader_errors(cases: &[&Case], dir: &Path) -> Option<String> {
    sources(cases, dir).iter().find_map(|source| Some(compile(source).err()?.to_string()))
}

fn sources(cases: &[&Case], dir: &Path) -> [ShaderInfo; 2] {
    let stores = |language| {
        let stores = scalars(cases, language).enumerate().map(|(index, (kind, it))| match kind {
            Kind::Integer => format!("deref_i(push.integers, {index}) = int64_t({it});\n"),
            Kind::Float => format!("deref_i(push.floats, {}) = float({it});\n", 2 * index),
            Kind::Double => format!("deref_i(push.doubles, {index}) = double({it});\n"),
        });
        stores.collect::<String>()
    };
    let declarations = format!(
        "{}{}DAXA_DECL_BUFFER_PTR_ALIGN(double, 8)
        struct Push {{ daxa_RWBufferPtr(daxa_i64) integers; daxa_RWBufferPtr(daxa_f32) floats; daxa_RWBufferPtr(double) doubles; }};
        DAXA_DECL_PUSH_CONSTANT(Push, push)",
        crate::random::PREAMBLE,
        includes(cases)
    );
    let body = format!(
        "\n#if DAXA_LANGUAGE == DAXA_LANGUAGE_GLSL\n{}#else\n{}#endif\n",
        stores(2),
        stores(3)
    );
    both(&with_main(&declarations, &body)).map(|shader| shader.include_dir(dir))
}

/// What GLSL and then HLSL store on the device.
pub(super) fn shaders(device: &TestDevice, cases: &[&Case], dir: &Path) -> [Vec<Bits>; 2] {
    sources(cases, dir).map(|shader| {
        let pipeline = device.compute(&shader);
        let results = device.buffer_of(&vec![0u64; scalars(cases, 0).count()]);
        device.run(|commands| {
            commands.set_pipeline(&pipeline);
            commands.push_constant(&[device.address(results); 3]);
            commands.dispatch(1, 1, 1);
        });
        let stored = device.read_buffer::<u64>(results).unwrap().into_iter().zip(scalars(cases, 0));
        let widened = stored.map(|(bits, (kind, _))| match kind {
            Kind::Float => f64::from(f32::from_bits(bits as u32)).to_bits(),
            _ => bits,
        });
        widened.collect()
    })
}

fn scalars<'a>(cases: &'a [&Case], language: usize) -> impl Iterator<Item = (Kind, &'a str)> {
    cases
        .iter()
        .flat_map(move |case| case.scalars.iter().map(move |it| (case.kind, &*it[language])))
}

fn includes(cases: &[&Case]) -> String {
    cases.iter().map(|case| format!("#include \"{}.inl\"\n", case.name)).collect()
}
