//! The same headers in C and C++.

use std::fs;

use crate::tools::run_host_program;

pub(crate) fn run(file: &str, source: &str) -> Result<String, String> {
    let dir = tempfile::tempdir().unwrap();
    fs::write(dir.path().join(file), source).unwrap();
    run_host_program(&dir.path().join(file))
}

pub(crate) fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

#[test]
fn a_default_material_has_the_same_bytes_in_cpp_and_rust() {
    let source = r#"
        #include "material.inl"
        #include "scene.inl"
        #include <cstdio>
        static_assert(Material{}.albedo.value == 3 && VIEW_CONSTANTS.value == 3);
        static_assert(sizeof(Scene) == 472 && sizeof(Camera) == 40);
        int main() {
            Palette palette{};
            palette.materials[1] = Material{.gain = 2};
            for (unsigned i = 0; i < sizeof palette; i++)
                std::printf("%02x", reinterpret_cast<unsigned char *>(&palette)[i]);
        }"#;
    let mut palette = crate::generated::Palette::default();
    palette.materials[1].gain = 2.0;
    // A designated initialiser that leaves fields to their defaults is the point here.
    let source =
        format!("#pragma GCC diagnostic ignored \"-Wmissing-field-initializers\"\n{source}");
    assert_eq!(run("main.cpp", &source).unwrap(), hex(daxa::bytemuck::bytes_of(&palette)));
}

#[test]
fn c_has_the_types_and_the_reserved_slots() {
    let source = r#"
        #include "material.inl"
        #include <stddef.h>
        #include <stdio.h>
        int main(void) {
            printf("%d %zu %zu %zu", (int)DEFAULT_NORMAL.value, offsetof(Material, gain),
                   sizeof(struct Palette), sizeof(daxa_f32mat4x3));
        }"#;
    assert_eq!(run("main.c", source).unwrap(), "63 44 112 48");
}

#[test]
fn a_slot_outside_the_reserved_ones_stops_the_host_compilers() {
    for (file, slot) in [("main.c", 0), ("main.cpp", 64)] {
        let source = format!("#include <daxa/daxa.inl>\nDAXA_DECL_RESERVED_VIEW(SKY, {slot})\n");
        let errors = run(file, &source).unwrap_err();
        assert!(errors.contains("SKY: the reserved slots are 1 to 63"), "{errors}");
    }
}
