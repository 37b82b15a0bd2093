//! The first example, which is also the README's sample.

use crate::support::example;

const SOURCE: &str = include_str!("../../examples/hello_compute.rs");

#[test]
fn hello_compute_scales_its_array_in_silence() {
    for checked in ["0", "1"] {
        let output = example("hello_compute").env("DAXA_CHECKED", checked).output().unwrap();
        assert_eq!(String::from_utf8_lossy(&output.stderr), "");
        assert_eq!(String::from_utf8_lossy(&output.stdout), "[2.5, 5.0, 7.5, 10.0]\n");
    }
}

#[test]
fn the_readme_shows_hello_compute_as_it_is() {
    let without_help: Vec<_> =
        SOURCE.lines().skip(1).filter(|line| !line.contains("clap::")).collect();
    assert!(include_str!("../../README.md").contains(&without_help.join("\n")));
    assert!(SOURCE.lines().count() < 25);
}

#[test]
fn the_environment_chooses_the_adapter() {
    let output = example("hello_compute").env("DAXA_ADAPTER", "Voodoo 2").output().unwrap();
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(
        !output.status.success() && said.contains("no usable adapter matches \"Voodoo 2\""),
        "{said}"
    );
}

#[test]
fn with_no_driver_the_error_says_how_to_get_one() {
    let output = example("hello_compute")
        .env("VK_DRIVER_FILES", "none.json")
        .env("VK_ICD_FILENAMES", "none.json")
        .output()
        .unwrap();
    let said = String::from_utf8_lossy(&output.stderr);
    let advice = if cfg!(target_os = "linux") { "mesa-vulkan-drivers" } else { "Install" };
    assert!(said.contains("NoAdapter") && said.contains(advice), "{said}");
}

#[test]
fn every_example_explains_itself_without_a_driver() {
    let sources = std::fs::read_dir("examples").unwrap().map(|entry| entry.unwrap().path());
    let programs = sources.filter(|path| path.is_file() || path.join("main.rs").exists());
    for name in programs.map(|path| path.file_stem().unwrap().to_str().unwrap().to_owned()) {
        let output = example(&name).arg("--help").env("DAXA_ADAPTER", "none").output().unwrap();
        assert!(String::from_utf8_lossy(&output.stdout).contains("Usage:"), "{name}: {output:?}");
        assert!(include_str!("../../README.md").contains(&format!("`{name}`")), "{name}");
    }
}
