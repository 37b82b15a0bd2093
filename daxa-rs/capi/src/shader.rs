//! Shaders, from source or from SPIR-V.

use std::ffi::{CString, c_char, c_void};
use std::mem::MaybeUninit;

use crate::boundary::{
    Growable, Outcome, Text, array, c_string, call, give, need, read, refuse, release,
};
use crate::code::Code;
use crate::device::{Device, open};

/// SPIR-V, ready for a pipeline.
pub struct Shader {
    pub(crate) shader: daxa::Shader,
    warnings: CString,
}

/// A macro that a shader's source sees.
#[repr(C)]
pub struct Define {
    /// Its name. Required.
    pub name: Text,
    /// Its value, on one line. NULL is empty.
    pub value: Text,
}

/// Describes a compute shader to compile. Exactly one of `file`, `glsl` and `hlsl` is required.
#[repr(C)]
pub struct ShaderInfo {
    /// A path: HLSL or Slang if it ends in .hlsl or .slang, and otherwise GLSL.
    pub file: Text,
    /// GLSL text. Its quoted includes start from the working directory.
    pub glsl: Text,
    /// HLSL text. Its quoted includes start from the working directory.
    pub hlsl: Text,
    /// The function to start from. NULL is "main".
    pub entry_point: Text,
    /// The macros to define.
    pub defines: *const Define,
    /// Their number.
    pub define_count: usize,
    /// Directories to search for includes. The daxa/ headers are built in.
    pub include_dirs: *const Text,
    /// Their number.
    pub include_dir_count: usize,
    /// A directory that keeps the SPIR-V while no input changes. NULL keeps none.
    pub cache_dir: Text,
    /// The slangc that compiles HLSL and Slang. NULL looks for one.
    pub slangc: Text,
    /// The name that errors show. NULL is the path.
    pub name: Text,
}

// SAFETY: any bits will do, and it has no padding.
unsafe impl Growable for ShaderInfo {}

impl ShaderInfo {
    /// # Safety
    ///
    /// Its arrays have the lengths that it states.
    unsafe fn rust(&self) -> Outcome<daxa::shader::ShaderInfo> {
        use daxa::shader::ShaderInfo as Rust;
        let mut info = match (self.file.path(), self.glsl.get(), self.hlsl.get()) {
            (Some(path), None, None) => Rust::file(path),
            (None, Some(text), None) => Rust::glsl(text),
            (None, None, Some(text)) => Rust::hlsl(text),
            _ => return refuse!(InvalidArgument, "set exactly one of file, glsl and hlsl"),
        };
        // SAFETY: the caller's promise.
        for define in unsafe { array(self.defines, self.define_count, "defines") }? {
            let name = need(define.name.get(), "the name of one of defines")?;
            info = info.define(name, define.value.or_empty());
        }
        // SAFETY: the caller's promise.
        for dir in unsafe { array(self.include_dirs, self.include_dir_count, "include_dirs") }? {
            info = info.include_dir(need(dir.path(), "one of include_dirs")?);
        }
        if let Some(function) = self.entry_point.get() {
            info = info.entry_point(function);
        }
        if let Some(dir) = self.cache_dir.path() {
            info = info.cache_dir(dir);
        }
        if let Some(path) = self.slangc.path() {
            info = info.slangc(path);
        }
        if let Some(name) = self.name.get() {
            info = info.name(name);
        }
        Ok(info)
    }
}

/// Compiles a shader, for checked mode if the device is checked. The message of a failure has the
/// file and line of each mistake.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn daxa_compile_shader_sized(
    device: Option<&Device>,
    info: *const ShaderInfo,
    sizeof_info: usize,
    shader: Option<&mut MaybeUninit<Option<Box<Shader>>>>,
) -> Code {
    call("daxa_compile_shader", || {
        give(shader, "shader", || {
            // SAFETY: the caller passes a struct of that size, with arrays of its lengths.
            let info = unsafe { read(info, sizeof_info, "info")?.rust() }?;
            // `Device::compile_shader` sends warnings to a logger, which C cannot install.
            let compiled = daxa::shader::compile(&info.checked(open(device)?.is_checked()))
                .map_err(daxa::Error::from)?;
            let lines: String = compiled.warnings.iter().map(|it| format!("{it}\n")).collect();
            Ok(Some(Box::new(Shader { shader: compiled.shader, warnings: c_string(&lines) })))
        })
    })
}

/// Copies `size` bytes of ready SPIR-V, of either byte order and any alignment.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn daxa_create_shader_from_spirv(
    spirv: *const c_void,
    size: usize,
    shader: Option<&mut MaybeUninit<Option<Box<Shader>>>>,
) -> Code {
    call("daxa_create_shader_from_spirv", || {
        give(shader, "shader", || {
            // SAFETY: the caller passes that many bytes.
            let shader = daxa::Shader::from_spirv(unsafe { array(spirv.cast(), size, "spirv") }?)?;
            Ok(Some(Box::new(Shader { shader, warnings: CString::default() })))
        })
    })
}

/// Gives the shader's SPIR-V and its size in bytes. It lasts until the shader is released.
#[unsafe(no_mangle)]
pub extern "C" fn daxa_get_shader_spirv(
    shader: Option<&Shader>,
    spirv: Option<&mut MaybeUninit<*const u32>>,
    size: Option<&mut MaybeUninit<usize>>,
) -> Code {
    call("daxa_get_shader_spirv", || {
        let words = need(shader, "shader").map(|it| it.shader.spirv());
        let first = give(spirv, "spirv", || words.clone().map(<[u32]>::as_ptr));
        first.and(give(size, "size", || words.map(size_of_val)))
    })
}

/// Gives the compiler's warnings, one a line, or "". They last until the shader is released.
#[unsafe(no_mangle)]
pub extern "C" fn daxa_get_shader_warnings(
    shader: Option<&Shader>,
    warnings: Option<&mut MaybeUninit<*const c_char>>,
) -> Code {
    call("daxa_get_shader_warnings", || {
        give(warnings, "warnings", || Ok(need(shader, "shader")?.warnings.as_ptr()))
    })
}

/// Releases a shader. Pipelines that were made from it go on working.
#[unsafe(no_mangle)]
pub extern "C" fn daxa_release_shader(shader: Option<&mut Option<Box<Shader>>>) -> Code {
    call("daxa_release_shader", || release(shader))
}
