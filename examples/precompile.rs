//! Compiles a shader to a SPIR-V file, for a program that ships without the compilers.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;
use daxa::shader::{ShaderInfo, compile};

/// Compiles GLSL, HLSL or Slang to SPIR-V, for `Shader::from_spirv`. It needs no GPU.
#[derive(Parser)]
struct Args {
    /// The source. A name such as sky.frag or sky.frag.hlsl gives the stage; otherwise it is compute.
    shader: PathBuf,
    /// The SPIR-V file to write.
    #[arg(long, value_name = "FILE.spv")]
    out: PathBuf,
    /// The function to start from.
    #[arg(long, default_value = "main")]
    entry: String,
    /// A directory to search for includes.
    #[arg(short = 'I', value_name = "DIR")]
    include: Vec<PathBuf>,
    /// A macro to define.
    #[arg(short = 'D', value_name = "NAME[=VALUE]")]
    define: Vec<String>,
}

fn main() -> ExitCode {
    let Err(error) = run(&Args::parse()) else { return ExitCode::SUCCESS };
    eprintln!("error: {error}");
    ExitCode::FAILURE
}

fn run(args: &Args) -> Result<(), Box<dyn std::error::Error>> {
    let mut info = ShaderInfo::file(&args.shader).entry_point(&args.entry);
    for dir in &args.include {
        info = info.include_dir(dir);
    }
    for define in &args.define {
        let (name, value) = define.split_once('=').unwrap_or((define, "1"));
        info = info.define(name, value);
    }

    let compiled = compile(&info)?;
    for warning in &compiled.warnings {
        eprintln!("warning: {warning}");
    }
    let out = args.out.canonicalize().ok();
    if out.is_some() && compiled.files.iter().any(|file| file.canonicalize().ok() == out) {
        return Err(format!("{} is one of the shader's sources", args.out.display()).into());
    }
    std::fs::write(&args.out, daxa::bytemuck::cast_slice(compiled.shader.spirv()))
        .map_err(|cause| format!("could not write {}: {cause}", args.out.display()))?;
    Ok(())
}
