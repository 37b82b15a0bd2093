//! Gives the shared library the name that programs load it by.

fn main() {
    println!("cargo:rerun-if-changed=build.rs");
    // The number is that of the ABI, which only grows, so it stays 1 whatever the crate's version.
    if std::env::var("CARGO_CFG_TARGET_OS").is_ok_and(|system| system == "linux") {
        println!("cargo:rustc-cdylib-link-arg=-Wl,-soname,libdaxa.so.1");
    }
}
