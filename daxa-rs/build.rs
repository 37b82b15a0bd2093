//! Links the libraries that a system shaderc needs.

fn main() {}
