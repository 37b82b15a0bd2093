//! A module's debug information: the user's own files and lines.

use std::collections::HashMap;
use std::sync::Arc;

use rspirv::spirv::{NonsemanticShaderDebuginfo100Op as DebugOp, Op};

use super::instruction::{Id, Instruction};
use super::module::Module;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Line {
    pub(crate) file: Arc<str>,
    pub(crate) number: u32,
}

/// How far up a chain of calls a line is looked for.
const MOST_CALLS: usize = 16;

/// Follows the lines along the code.
pub(super) struct Lines<'m> {
    module: &'m Module,
    /// The user's files, by their `OpString` or `DebugSource`.
    files: HashMap<Id, Arc<str>>,
    pub(super) current: Option<Line>,
}

impl<'m> Lines<'m> {
    pub(super) fn new(module: &'m Module) -> Self {
        let names = module.each(Op::String).map(|it| (it.result, Arc::from(it.text_from(1))));
        let mut files: HashMap<_, _> = names.filter(|(_, name)| !is_our_header(name)).collect();
        for it in module.each(Op::ExtInst).filter(|&it| module.is_debug(it, DebugOp::DebugSource)) {
            files.extend(files.get(&it.arg(4)).cloned().map(|name| (it.result, name)));
        }
        Self { module, files, current: None }
    }

    /// Steps on to the next instruction of the code.
    pub(super) fn advance(&mut self, it: Instruction<'_>) {
        if it.op == Op::Function {
            // Slang puts some of a function's code before its first line.
            self.current = self.module.body(it.result).find_map(|it| self.stated_by(it));
        } else if let Some(line) = self.stated_by(it) {
            self.current = Some(line);
        }
    }

    fn stated_by(&self, it: Instruction<'_>) -> Option<Line> {
        let (file, number) = match it.op {
            Op::Line => (it.arg(0), it.arg(1)),
            _ if self.module.is_debug(it, DebugOp::DebugLine) => {
                (it.arg(4), self.module.constant(it.arg(5))? as u32)
            }
            _ => return None,
        };
        Some(Line { file: self.files.get(&file)?.clone(), number })
    }
}

impl Module {
    /// The line of an instruction in the code. In a function with no lines, as are those of a
    /// compiler's own library, it is the line of the first call.
    pub(super) fn line_of<'a>(&'a self, mut wanted: Instruction<'a>) -> Option<Line> {
        for _ in 0..MOST_CALLS {
            let (mut lines, mut function) = (Lines::new(self), 0);
            for it in self.code().take_while(|it| it.place <= wanted.place) {
                lines.advance(it);
                function = if it.op == Op::Function { it.result } else { function };
            }
            if lines.current.is_some() {
                return lines.current;
            }
            wanted = self.code().find(|it| it.op == Op::FunctionCall && it.arg(2) == function)?;
        }
        None
    }

    /// Whether it is this one of the instructions that full debug builds describe the source with.
    /// Each version of their set only adds to the one before.
    pub(super) fn is_debug(&self, it: Instruction<'_>, op: DebugOp) -> bool {
        (it.op, it.arg(3)) == (Op::ExtInst, op as u32)
            && self.def(it.arg(2)).text_from(1).starts_with("NonSemantic.Shader.DebugInfo.")
    }

    /// Whether it is an extended instruction that has no effect.
    pub(super) fn is_non_semantic(&self, it: Instruction<'_>) -> bool {
        matches!(it.op, Op::ExtInst | Op::ExtInstWithForwardRefsKHR)
            && self.def(it.arg(2)).text_from(1).starts_with("NonSemantic.")
    }

    /// Debug information on a type that points to its own kind needs an extension. For a device
    /// without it, this drops all such information but the lines.
    pub(super) fn remove_forward_debug_references(&mut self) -> crate::Result<()> {
        self.apply(|e| {
            let module = e.module;
            let is_it =
                |it: &Instruction<'_>| it.text_from(0) == "SPV_KHR_relaxed_extended_instruction";
            let Some(extension) = module.each(Op::Extension).find(is_it) else { return };
            let users = module.each(Op::ExtInstWithForwardRefsKHR).chain(module.code());
            let sets: Vec<_> = users
                .filter(|it| it.op == Op::ExtInstWithForwardRefsKHR)
                .map(|it| it.arg(2))
                .collect();
            let is_debug =
                |it: Instruction<'_>| module.is_non_semantic(it) && sets.contains(&it.arg(2));
            let names = module.each(Op::Name).filter(|it| is_debug(module.def(it.arg(0))));
            e.remove(extension);
            for it in module.code().filter(|&it| module.is_debug(it, DebugOp::DebugLine)) {
                let (file, number) = (module.def(it.arg(4)).arg(4), module.constant(it.arg(5)));
                e.before(it);
                e.op(Op::Line, &[file, number.unwrap_or(0) as u32, 0]);
            }
            module.all().filter(|&it| is_debug(it)).chain(names).for_each(|it| e.remove(it));
        })
    }

    /// Drops the embedded source, which is the compiler's copy and not what the user wrote.
    /// `real_name` gives the user's name for a file that the compiler knew by another.
    #[cfg(feature = "shader")]
    pub(crate) fn name_files(
        &mut self,
        real_name: impl Fn(&str) -> Option<String>,
    ) -> crate::Result<()> {
        self.apply(|e| {
            for it in e.module.all() {
                match it.op {
                    Op::SourceContinued | Op::ModuleProcessed => e.remove(it),
                    Op::Source => e.args(it).truncate(2),
                    Op::String if let Some(name) = real_name(&it.text_from(1)) => {
                        e.args(it).splice(1.., super::instruction::text_words(&name));
                    }
                    _ => {}
                }
            }
        })
    }

    /// Removes the lines, and the names of the files with them.
    #[cfg(feature = "shader")]
    pub(crate) fn remove_lines(&mut self) -> crate::Result<()> {
        self.apply(|e| {
            let is_line = |it: &Instruction<'_>| matches!(it.op, Op::Line | Op::NoLine);
            // Other strings, such as the formats of `debugPrintfEXT`, are in use.
            let others = e.module.all().filter(|it| !is_line(it));
            let used: std::collections::HashSet<_> = others.flat_map(Instruction::ids).collect();
            let strings = e.module.each(Op::String).filter(|it| !used.contains(&it.result));
            e.module.all().filter(is_line).chain(strings).for_each(|it| e.remove(it));
        })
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
    use super::super::instruction::text_words;
    use super::super::tests::assemble;
    use super::*;

    #[test]
    fn lines_come_from_full_debug_information_too() {
        let module = assemble(&[
            (Op::ExtInstImport, &[&[1], &*text_words("NonSemantic.Shader.DebugInfo.102")].concat()),
            (Op::String, &[&[2], &*text_words("blur.hlsl")].concat()),
            (Op::Constant, &[9, 3, 41]),
            (Op::ExtInst, &[9, 4, 1, DebugOp::DebugSource as u32, 2]),
            (Op::Function, &[9, 5, 0, 9]),
            (Op::ExtInst, &[9, 6, 1, DebugOp::DebugLine as u32, 4, 3, 3, 3, 3]),
            (Op::FunctionEnd, &[]),
        ]);
        let line = module.line_of(module.def(5));
        assert_eq!(line, Some(Line { file: "blur.hlsl".into(), number: 41 }));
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
