//! The proof that a pointer steps by the same number of bytes in every language.

use std::collections::HashSet;

use super::views::Views;
use crate::error::Result;
use crate::language::Language;
use crate::layout::{self, Extent};
use crate::model::{Definition, Items, PointerDeclaration, Type};
use crate::type_name;

/// The alignment that `DAXA_DECL_BUFFER_PTR` declares.
const DEFAULT_ALIGN: u64 = 4;

/// Checks each pointer that GLSL declares, against the host or else against HLSL.
pub(super) fn check_strides(views: &Views, shared: &Items) -> Result<()> {
    let Some(glsl) = views.shader(Language::Glsl) else { return Ok(()) };
    for pointer in &glsl.pointers {
        let name = &pointer.pointee;
        let Some(in_glsl) = extent_behind(name, &glsl.items, Language::Glsl) else { continue };
        let in_hlsl = || extent_behind(name, &views.shader(Language::Hlsl)?.items, Language::Hlsl);
        // Most structs that end in padding are only ever pointed at one at a time.
        let is_harmless = |other: &Extent| {
            (pointer.align, other.align, other.stride()) == (None, 8, in_glsl.stride())
                && !glsl.stepped.contains(name)
        };
        if let Some(on_host) = extent_behind(name, shared, Language::Cpp) {
            if is_harmless(&on_host) {
                continue;
            }
            check_stride(pointer, &in_glsl, &on_host, "Rust, C++ and HLSL")?;
            if let Some(align) = pointer.align.filter(|&align| align < on_host.align) {
                let message = format!(
                    "they are declared aligned to {align}, but the struct has a member aligned to {}",
                    on_host.align
                );
                return refuse(pointer, &message, on_host.align);
            }
        } else if let Some(in_hlsl) = in_hlsl().filter(|it| !is_harmless(it)) {
            check_stride(pointer, &in_glsl, &in_hlsl, "HLSL")?;
        }
    }
    Ok(())
}

/// The stride of a GLSL pointer is the size rounded up to the declared alignment.
fn check_stride(
    pointer: &PointerDeclaration,
    glsl: &Extent,
    other: &Extent,
    others: &str,
) -> Result<()> {
    let stride = glsl.size.next_multiple_of(pointer.align.unwrap_or(DEFAULT_ALIGN));
    if stride == other.stride() {
        return Ok(());
    }
    let message = format!("their stride is {} in {others} but {stride} in GLSL", other.stride());
    if glsl.stride() == other.stride() {
        return refuse(pointer, &message, other.align);
    }
    Err(pointer.place.error(format!(
        "pointers to `{}`: {message}\nfix: give it the same fields in each language",
        pointer.pointee
    )))
}

fn refuse(pointer: &PointerDeclaration, message: &str, align: u64) -> Result<()> {
    let name = &pointer.pointee;
    Err(pointer.place.error(format!(
        "pointers to `{name}`: {message}\nfix: declare them with \
         `DAXA_DECL_BUFFER_PTR_ALIGN({name}, {align})`"
    )))
}

/// Checks that what each shared pointer points to is a type in some language.
pub(super) fn check_pointees(views: &Views, shared: &Items) -> Result<()> {
    let views = || views.shaders.iter().map(|shader| &shader.view).chain([&views.cpp]);
    let pointees = views().flat_map(|view| view.pointers.iter().map(|pointer| &pointer.pointee));
    let announced: HashSet<_> = views().flat_map(|view| &view.announced).chain(pointees).collect();
    for item in shared.iter() {
        let Ok(Definition::Struct(definition)) = &item.definition else { continue };
        for field in &definition.fields {
            if let Type::Struct(name) = field.ty.innermost()
                && !announced.contains(name)
                && views().all(|view| view.items.get(name).is_none())
            {
                let about = format!("field `{}::{}`", item.name, field.name);
                return Err(field.place.error(type_name::unknown(name)).about(about));
            }
        }
    }
    Ok(())
}

/// The extent of the type of this name, if it is built into `language` or complete in `items`.
fn extent_behind(name: &str, items: &Items, language: Language) -> Option<Extent> {
    let ty = match items.definition(name) {
        Some(Definition::Alias(ty)) => ty.clone(),
        Some(_) => Type::Struct(name.into()),
        None => type_name::built_in(name, language)?,
    };
    let is_complete = match ty.element() {
        Type::Struct(name) => matches!(items.definition(name), Some(Definition::Struct(_))),
        _ => true,
    };
    is_complete.then(|| layout::extent(&ty, items))
}
