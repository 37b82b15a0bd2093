//! The enums of the C header as scoped enums.

use super::definitions;

const START: &str = "\
// The enums of daxa.h, which describes them, as scoped enums. Generated with it; do not edit.
#ifndef DAXA_CPP_ENUMS_HPP
#define DAXA_CPP_ENUMS_HPP

#include <daxa/daxa.h>

namespace daxa {
";

pub(super) fn generate(raw: &str) -> String {
    let mut header = START.to_owned();
    for (name, members) in definitions(raw, "enum") {
        let name = name.trim_start_matches("daxa_");
        // `DAXA_`, and the name with a `_` after each of its words.
        let prefix = "DAXA_".len() + name.len() + name.matches(char::is_uppercase).count();
        header += &format!("\nenum class {name} : uint32_t {{\n");
        for member in members.iter().filter(|line| !line.starts_with("//")) {
            let (constant, _) = member.split_once(" = ").unwrap();
            header += &format!("    {} = {constant},\n", &constant[prefix..]);
        }
        header += "};\n";
    }
    header + "\n} // namespace daxa\n\n#endif\n"
}
