//! What rustc refuses of a task head. Refresh the messages with `TRYBUILD=overwrite`.

#[test]
fn a_forgotten_field_and_a_buffer_for_an_image_do_not_compile() {
    // trybuild compiles in a folder of its own, from which the header has no fixed path.
    let headers = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/misuse");
    // SAFETY: this is the only test of its program, so no other thread reads the environment.
    unsafe { std::env::set_var("HEADERS", headers) };
    trybuild::TestCases::new().compile_fail("tests/misuse/heads.rs");
}
