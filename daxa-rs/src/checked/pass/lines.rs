//! Follows a module's line information, keeping to the user's own files.

use std::collections::HashMap;
use std::sync::Arc;

use rspirv::spirv::{NonsemanticShaderDebuginfo100Op as DebugOp, Op};

use super::module::{Id, Instruction, Module};
use crate::checked::sites::Line;

pub(super) struct Lines {
    /// The user's files, by their `OpString` or `DebugSource`.
    files: HashMap<Id, Arc<str>>,
    /// The instructions that full debug builds use in place of `OpLine`, if the module imports them.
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
                _ if lines.is_debug(it, DebugOp::DebugSource) => {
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
            _ if self.is_debug(it, DebugOp::DebugLine) => {
                (it.arg(4), module.constant(it.arg(5))? as u32)
            }
            _ => return None,
        };
        Some(Line { file: self.files.get(&file)?.clone(), number })
    }

    fn is_debug(&self, it: &Instruction<'_>, op: DebugOp) -> bool {
        it.op == Op::ExtInst && Some(it.arg(2)) == self.debug_info && it.arg(3) == op as u32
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
    use super::super::emit::encode;
    use super::super::link::text_words;
    use super::*;

    #[test]
    fn lines_come_from_full_debug_information_too() {
        let mut words = vec![0x0723_0203, 0x0001_0600, 0, 10, 0];
        let mut add = |op, operands: &[u32], text| {
            encode(&mut words, op, &[operands, &text_words(text)].concat());
        };
        add(Op::ExtInstImport, &[1], "NonSemantic.Shader.DebugInfo.100");
        add(Op::String, &[2], "blur.hlsl");
        encode(&mut words, Op::Constant, &[9, 3, 41]);
        encode(&mut words, Op::ExtInst, &[9, 4, 1, DebugOp::DebugSource as u32, 2]);
        encode(&mut words, Op::Function, &[9, 5, 0, 9]);
        encode(&mut words, Op::ExtInst, &[9, 6, 1, DebugOp::DebugLine as u32, 4, 3, 3, 3, 3]);

        let module = Module::parse(&words).unwrap();
        let mut lines = Lines::new(&module);
        lines.advance(&module, module.code());
        assert_eq!(lines.current, Some(Line { file: "blur.hlsl".into(), number: 41 }));
    }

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
