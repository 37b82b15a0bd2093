//! Reads the specialisation constants from what `slangc -reflection-json` writes.

use crate::types::layout::ScalarKind;

const START: &str = r#""kind":"specializationConstant","index":"#;
const TYPE: &str = r#"},"type":{"kind":"scalar","scalarType":""#;

/// The ID and the kind of each constant that a program can set. A boolean has no kind.
pub(super) fn constants(json: &str) -> Vec<(u32, Option<ScalarKind>)> {
    let json: String = json.split_whitespace().collect();
    let constants = json.split(START).skip(1).filter_map(|rest| {
        let (id, rest) = rest.split_at(rest.find(|c: char| !c.is_ascii_digit())?);
        let kind = match rest.strip_prefix(TYPE)?.split_once('"')?.0 {
            "bool" => None,
            "uint32" => Some(ScalarKind::U32),
            "int32" => Some(ScalarKind::I32),
            "uint64" => Some(ScalarKind::U64),
            "int64" => Some(ScalarKind::I64),
            "float32" => Some(ScalarKind::F32),
            "float64" => Some(ScalarKind::F64),
            _ => return None,
        };
        Some((id.parse().ok()?, kind))
    });
    constants.collect()
}
