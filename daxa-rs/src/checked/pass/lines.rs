//! Follows a module's line information, keeping to the user's own files.

use std::collections::HashMap;
use std::sync::Arc;

use rspirv::spirv::Op;

use super::module::{Id, Instruction, Module};
use crate::checked::sites::Line;

/// Numbers of instructions in `NonSemantic.Shader.DebugInfo.100`, which full debug builds use.
const DEBUG_SOURCE: u32 = 35;
const DEBUG_LINE: u32 = 103;

pub(super) struct Lines {
    /// The user's files, by their `OpString` or `DebugSource`.
    files: HashMap<Id, Arc<str>>,
    debug_info: Option<Id>,
    pub(super) current: Option<Line>,
}

impl Lines {
    pub(super) fn new(module: &Module<'_>) -> Self {
        let mut lines = Self { files: HashMap::new(), debug_info: None, current: None };
        for it in module.declarations() {
            match it.op {
                Op::ExtInstImport if it.text_from(1) == "NonSemantic.Shader.DebugInfo.100" => {
                    lines.debug_info = Some(it.result);
                }
                Op::String => {
                    let name = it.text_from(1);
                    if !is_our_header(&name) {
                        lines.files.insert(it.result, name.into());
                    }
                }
                _ if lines.is_debug(it, DEBUG_SOURCE) => {
                    let name = lines.files.get(&it.arg(4)).cloned();
                    lines.files.extend(name.map(|name| (it.result, name)));
                }
                _ => {}
            }
        }
        lines
    }

    /// Steps on to the first instruction of `code`.
    pub(super) fn advance(&mut self, module: &Module<'_>, code: &[Instruction<'_>]) {
        if code[0].op == Op::Function {
            // Slang puts some of a function's code before its first line.
            let mut body = code.iter().take_while(|it| it.op != Op::FunctionEnd);
            self.current = body.find_map(|it| self.stated_by(module, it));
        } else if let Some(line) = self.stated_by(module, &code[0]) {
            self.current = Some(line);
        }
    }

    fn stated_by(&self, module: &Module<'_>, it: &Instruction<'_>) -> Option<Line> {
        let (file, number) = match it.op {
            Op::Line => (it.arg(0), it.arg(1)),
            _ if self.is_debug(it, DEBUG_LINE) => (it.arg(4), module.constant(it.arg(5))? as u32),
            _ => return None,
        };
        Some(Line { file: self.files.get(&file)?.clone(), number })
    }

    fn is_debug(&self, it: &Instruction<'_>, number: u32) -> bool {
        it.op == Op::ExtInst && Some(it.arg(2)) == self.debug_info && it.arg(3) == number
    }
}

/// Only HLSL code is ever placed in our headers: glslang puts a macro's code where it is used.
fn is_our_header(path: &str) -> bool {
    let mut parts = path.rsplit(['/', '\\']);
    matches!(
        (parts.next(), parts.next(), parts.next()),
        (Some("daxa.hlsl" | "checked.hlsl"), Some("daxa"), _) | (_, Some("hlsl"), Some("daxa"))
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_users_folder_may_be_called_daxa_or_hlsl() {
        for ours in
            ["daxa/checked.hlsl", "/usr/include/daxa/hlsl/images.hlsl", r"C:\daxa\daxa.hlsl"]
        {
            assert!(is_our_header(ours), "{ours}");
        }
        for theirs in ["daxa/blur.hlsl", "shaders/hlsl/images.hlsl", "checked.hlsl", ""] {
            assert!(!is_our_header(theirs), "{theirs}");
        }
    }
}
