//! Tests that take headers through the whole macro. Those that need the generated code to be
//! compiled, or a real C++ or shader compiler, are in the library's `tests/shared`.

mod compilers;
mod constants;
mod files;
mod heads;
mod limits;
mod ported;
mod properties;
mod reading;
mod refusals;
mod scopes;

use std::fs;
use std::path::Path;

use crate::call::Call;
use crate::merge::merge;
use crate::model::{Definition, Item, Value};
use crate::source::Sources;

/// One line for each item that Rust gets from `a.inl` with this text, or the error.
fn read(header: &str) -> Result<String, String> {
    read_files(&[("a.inl", header.as_bytes())], r#""a.inl""#)
}

fn read_files(files: &[(&str, &[u8])], arguments: &str) -> Result<String, String> {
    in_folder(files, arguments, |call, root| {
        let mut sources = Sources::new(root, &call.include_dirs);
        let module = merge(call, &mut sources).map_err(|error| error.to_string())?;
        let code = crate::generate::generate(&module, &sources);
        syn::parse2::<syn::File>(code).expect("the generated code is Rust");
        Ok(module.items.iter().map(describe).collect::<Vec<_>>().join("\n"))
    })
}

/// The code that is generated for `a.inl` with these bytes.
fn code(header: &[u8]) -> String {
    in_folder(&[("a.inl", header)], r#""a.inl""#, |call, root| {
        crate::expand(call, root).to_string().replace(&*root.to_string_lossy(), "")
    })
}

fn in_folder<T>(
    files: &[(&str, &[u8])],
    arguments: &str,
    run: impl FnOnce(&Call, &Path) -> T,
) -> T {
    let dir = tempfile::tempdir().unwrap();
    for (name, bytes) in files {
        let path = dir.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }
    run(&syn::parse_str(arguments).unwrap(), &dir.path().canonicalize().unwrap())
}

fn describe(item: &Item) -> String {
    match item.definition.as_ref().unwrap() {
        Definition::Alias(ty) => format!("{} = {ty}", item.name),
        Definition::Constant { ty, value } => format!("{}: {ty} = {}", item.name, show(value)),
        Definition::Struct(definition) => {
            let fields = definition.fields.iter().map(|field| {
                let default = if field.default == Value::Default {
                    String::new()
                } else {
                    format!(" = {}", show(&field.default))
                };
                format!("{} {}@{}{default}; ", field.ty, field.name, field.offset)
            });
            format!("{} {{ {}}} {}", item.name, fields.collect::<String>(), definition.size)
        }
    }
    .replace("daxa_", "")
}

fn show(value: &Value) -> String {
    match value {
        Value::Integer(value) => value.to_string(),
        Value::Float(value) => format!("{:?}", *value as f32),
        Value::List(parts) => {
            format!("[{}]", parts.iter().map(show).collect::<Vec<_>>().join(", "))
        }
        Value::Default => "default".to_owned(),
    }
}

/// Checks each header, and reports all that come out otherwise.
fn check(table: &[(&str, &str)], is_right: impl Fn(&Result<String, String>, &str) -> bool) {
    let results = table.iter().map(|&(header, expected)| (header, expected, read(header)));
    let wrong: String = results
        .filter(|(_, expected, result)| !is_right(result, expected))
        .map(|(header, expected, result)| {
            format!("{header:.300}\n  expected {expected:?}\n  got {result:?}\n")
        })
        .collect();
    assert!(wrong.is_empty(), "{wrong}");
}

fn assert_reads(table: &[(&str, &str)]) {
    check(table, |result, expected| result.as_deref() == Ok(expected));
}

/// Each error must start with the expected text.
fn assert_refuses(table: &[(&str, &str)]) {
    check(table, |result, expected| {
        result.as_ref().is_err_and(|error| error.starts_with(expected))
    });
}
