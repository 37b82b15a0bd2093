//! The layouts that rustc and g++ give the random structs.

use std::collections::HashMap;
use std::fs;
use std::path::Path;
use std::process::Command;

use super::Layout;
use super::case::Case;
use crate::tools::{link_arguments, run, run_host_program, rustc, try_run};

/// The errors of `include_shared!` on the headers with these names.
pub(super) fn rust_errors<'a>(names: impl Iterator<Item = &'a str>, dir: &Path) -> String {
    let calls: String = names.map(include).collect();
    let mut command = rust_command(&format!("{calls} fn main() {{}}"), dir);
    try_run(command.args(["--emit=metadata", "--error-format=short"])).err().unwrap_or_default()
}

pub(super) fn rust(cases: &[&Case], dir: &Path) -> HashMap<String, Layout> {
    let (mut items, mut prints) = (String::new(), String::new());
    for case in cases {
        items += &include(&case.name);
        for definition in &case.structs {
            let name = &definition.name;
            let leaves: String = definition
                .leaves
                .iter()
                .map(|leaf| format!("&raw const v{} as usize,", leaf.rust))
                .collect();
            items += &format!(
                "fn print_{name}() {{
                    let v = {name}::default();
                    let stride = daxa::BufferPtr::<{name}>::NULL.advance(1).address().0;
                    print({name:?}, stride, &raw const v as usize, &[{leaves}]);
                }}\n"
            );
            prints += &format!("print_{name}();");
        }
    }
    let program = format!(
        r#"{items}
        fn print(name: &str, stride: u64, start: usize, scalars: &[usize]) {{
            print!("\n{{name}} {{stride}}");
            scalars.iter().for_each(|address| print!(" {{}}", address - start));
        }}
        fn main() {{ {prints} }}"#
    );
    run(&mut rust_command(&program, dir));
    parse(&run(&mut Command::new(dir.join("measure"))))
}

/// The layouts in C or in C++, by the `extension` of the program.
pub(super) fn gcc(cases: &[&Case], extension: &str, dir: &Path) -> HashMap<String, Layout> {
    let mut program = "#include <stddef.h>\n#include <stdio.h>\n".to_owned();
    program.extend(cases.iter().map(|case| format!("#include \"{}.inl\"\n", case.name)));
    program += "int main(void) {\n";
    for definition in cases.iter().flat_map(|case| &case.structs) {
        let name = &definition.name;
        program += &format!("printf(\"\\n{name} %zu\", sizeof({name}));\n");
        for leaf in &definition.leaves {
            program += &format!("printf(\" %zu\", offsetof({name}, {}));\n", &leaf.cpp[1..]);
        }
    }
    let path = dir.join("measure").with_extension(extension);
    fs::write(&path, program + "}\n").unwrap();
    parse(&run_host_program(&path).unwrap())
}

pub(super) fn include(name: &str) -> String {
    format!("daxa::include_shared!(\"{name}.inl\");\n")
}

pub(super) fn rust_command(program: &str, dir: &Path) -> Command {
    fs::write(dir.join("measure.rs"), program).unwrap();
    let mut command = rustc();
    command.current_dir(dir).env("CARGO_MANIFEST_DIR", dir);
    command.args(["measure.rs", "--edition=2024", "--cap-lints=allow"]).args(link_arguments());
    command
}

/// Reads lines of a name, a stride and the offsets.
fn parse(output: &str) -> HashMap<String, Layout> {
    let layouts = output.trim().lines().map(|line| {
        let (name, numbers) = line.split_once(' ').unwrap();
        let mut numbers = numbers.split(' ').map(|number| number.parse().unwrap());
        (name.to_owned(), Layout { stride: numbers.next().unwrap(), offsets: numbers.collect() })
    });
    layouts.collect()
}
