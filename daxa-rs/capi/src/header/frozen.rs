//! What compiled programs rely on, as lines that may be added to and never changed.

use super::wrappers::last_word;
use super::{definitions, is_prototype};

/// Structs that are passed by value or in arrays of a fixed stride, and so cannot gain fields.
const FIXED: [&str; 6] = [
    "daxa_Constant",
    "daxa_ConstantValue",
    "daxa_Define",
    "daxa_ImageId",
    "daxa_SemaphoreValue",
    "daxa_SlotRange",
];

/// Each enum's numbers, each field's place and type, and each function's parameters.
pub(super) fn facts(raw: &str) -> String {
    let mut facts = Vec::new();
    for keyword in ["enum", "struct", "union"] {
        for (name, mut members) in definitions(raw, keyword) {
            members.retain(|line| !line.starts_with("//"));
            if FIXED.contains(&name) {
                facts.push(format!("{name} has {} fields", members.len()));
            }
            for (place, member) in members.iter().enumerate() {
                match (keyword, last_word(member)) {
                    ("enum", _) => facts.push(member.trim_end_matches(',').to_owned()),
                    // A later version gives it a name.
                    (_, "reserved;") => {}
                    _ => facts.push(format!("{name} field {place:02}: {member}")),
                }
            }
        }
    }
    let is_flags = |line: &str| line.starts_with("typedef uint") && line.ends_with("Flags;");
    facts.extend(raw.lines().filter(|line| is_prototype(line) || is_flags(line)).map(String::from));
    facts.sort();
    facts.iter().map(|fact| fact.replace("struct ", "") + "\n").collect()
}

/// The released facts that no longer hold.
pub(super) fn broken<'a>(released: &'a str, now: &str) -> Vec<&'a str> {
    released.lines().filter(|fact| !now.lines().any(|line| line == *fact)).collect()
}

#[test]
fn only_additions_at_the_end_keep_the_abi() {
    let released = facts(&super::RAW);
    let breaks = |from: &str, to: &str| {
        assert!(super::RAW.contains(from), "{from}");
        !broken(&released, &facts(&super::RAW.replace(from, to))).is_empty()
    };
    assert!(!breaks("} daxa_BufferInfo;", "    uint64_t newer;\n} daxa_BufferInfo;"));
    assert!(breaks("struct daxa_BufferInfo {", "struct daxa_BufferInfo {\n    uint64_t newer;"));
    assert!(breaks("} daxa_Define;", "    uint64_t newer;\n} daxa_Define;"));
    assert!(breaks("DAXA_RESULT_TIMEOUT = 10", "DAXA_RESULT_TIMEOUT = 99"));
    assert!(breaks("uint32_t x, uint32_t y", "uint64_t x, uint32_t y"));
}
