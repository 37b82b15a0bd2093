//! Joins the functions of `runtime.glsl` to a module, for instrumented code to call.

use std::sync::LazyLock;

use rspirv::spirv::{AddressingModel, Capability, Op};

use crate::spirv::edit::Editor;
use crate::spirv::import::Imported;
use crate::spirv::instruction::Id;
use crate::spirv::module::Module;
use crate::types::Shader;

static LIBRARY: LazyLock<Module> = LazyLock::new(|| {
    let shader = Shader::from_spirv(include_bytes!("runtime.spv"));
    shader.and_then(|it| Module::load(&it)).expect("scripts/build-runtime has validated it")
});

/// The functions are copied in when the first is called, so a shader with no check has none.
#[derive(Default)]
pub(super) struct Runtime(Option<Imported<'static>>);

impl Runtime {
    pub(super) fn call(&mut self, e: &mut Editor<'_>, name: &str, ty: Id, arguments: &[Id]) -> Id {
        let imported = self.0.get_or_insert_with(|| e.aside(join));
        e.value(Op::FunctionCall, ty, &[&[imported.named(name)], arguments].concat())
    }
}

fn join(e: &mut Editor<'_>) -> Imported<'static> {
    let module = e.module;
    e.require(Capability::Int64, Some(("SPV_KHR_storage_buffer_storage_class", (1, 3))));
    let addresses = Some(("SPV_KHR_physical_storage_buffer", (1, 5)));
    e.require(Capability::PhysicalStorageBufferAddresses, addresses);
    for model in module.each(Op::MemoryModel) {
        e.args(model)[0] = AddressingModel::PhysicalStorageBuffer64 as u32;
    }
    let (imported, void) = (Imported::new(e, &LIBRARY), e.ty(Op::TypeVoid, &[]));
    e.at_start_of(module.entry_point().arg(1));
    e.value(Op::FunctionCall, void, &[imported.named("begin")]);
    imported
}

#[cfg(test)]
mod tests {
    use rspirv::spirv::Decoration;

    use super::*;
    use crate::spirv::abi::{self, Code, Facts, Kind, header, log, node, record, report};
    use crate::spirv::instruction::Section;

    const SOURCE: &str = include_str!("runtime.glsl");

    #[test]
    fn the_spirv_was_built_from_the_source_as_it_is() {
        let texts = LIBRARY.section(Section::Sources).map(|it| match it.op {
            Op::Source => it.text_from(3),
            Op::SourceContinued => it.text_from(0),
            _ => String::new(),
        });
        let embedded = texts.collect::<String>().replace('\r', "");
        assert!(embedded.ends_with(&SOURCE.replace('\r', "")), "run scripts/build-runtime");
    }

    #[test]
    fn its_numbers_are_the_hosts() {
        let lines = SOURCE.lines().filter_map(|line| line.strip_prefix("const u64 "));
        let stated: Vec<_> =
            lines.flat_map(|line| line.trim_end_matches(';').split(", ")).collect();
        let expected = [
            ("INDEX_BITS", crate::id::INDEX_COUNT.ilog2().into()),
            ("INDEX_MASK", crate::id::INDEX_COUNT as u64 - 1),
            ("NULL_PAGE", abi::NULL_PAGE),
            ("SPREAD", abi::SPREAD),
            ("BUCKETS", record::BUCKETS),
            ("OWNER_SHIFT", Facts::OWNER_SHIFT),
            ("KIND_BUFFER", Kind::Buffer as u64),
            ("KIND_SAMPLER", Kind::Sampler as u64),
            ("SITE_SHIFT", report::SITE_SHIFT),
            ("SCOPE_SHIFT", report::SCOPE_SHIFT),
            ("PART", report::PART),
            ("LAST", report::LAST as u64),
            ("REPORT_WORDS", report::WORDS as u64),
            ("UNKNOWN_ID", Code::UnknownId as u64),
            ("DESTROYED", Code::Destroyed as u64),
            ("MISMATCH", Code::Mismatch as u64),
            ("FORBIDDEN", Code::Forbidden as u64),
            ("PAST_TABLE", Code::PastTable as u64),
            ("PAST_DESCRIPTOR", Code::PastDescriptor as u64),
            ("BAD_ADDRESS", Code::BadAddress as u64),
            ("MISALIGNED", Code::Misaligned as u64),
            ("READ_ONLY", Code::ReadOnly as u64),
            ("TARGET_SHIFT", Facts::TARGET_SHIFT),
            ("LOG_HEAD", report::LOG_HEAD as u64),
            ("LOG_LOST", report::LOG_LOST as u64),
            ("LOG_ENTRIES", log::ENTRIES),
            ("LOG_WORDS", log::WORDS as u64),
            ("BLOCK_SHIFT", log::BLOCK_SHIFT),
            ("LOG_TARGET_SHIFT", log::TARGET_SHIFT),
            ("LOD_SAMPLED", log::Lod::Sampled as u64),
            ("QUIET", report::QUIET),
        ];
        let stated: Vec<_> = stated.iter().map(|it| it.trim_end_matches("ul")).collect();
        assert_eq!(stated, expected.map(|(name, value)| format!("{name} = {value}")));
    }

    #[test]
    fn its_structs_are_laid_out_and_bound_as_the_hosts() {
        let check = |name: &str, words: usize, members: &[(&str, usize)]| {
            let mut structs = LIBRARY.each(Op::TypeStruct).map(|it| it.result);
            let ty = structs.find(|&ty| LIBRARY.name(ty, None).as_deref() == Some(name)).unwrap();
            let fields = LIBRARY.fields(ty).unwrap();
            assert_eq!(fields.len(), words, "{name}");
            for &(path, word) in members {
                assert_eq!((&*fields[word].path, fields[word].offset), (path, word as u64 * 8));
            }
        };
        let members = [
            ("bound.ticket", header::TICKET),
            ("bound.version", header::VERSION),
            ("bound.buckets", header::BUCKETS),
            ("bound.root", header::ROOT),
            ("bound.reports", header::REPORTS),
            ("bound.zeros", header::ZEROS),
            ("bound.sink", header::SINK),
            ("bound.scope", header::SCOPE),
            ("bound.forbidden", header::FORBIDDEN),
            ("bound.forbidden_first", header::FORBIDDEN_FIRST),
            ("bound.forbidden_len", header::FORBIDDEN_LEN),
            ("bound.missing", header::MISSING),
            ("bound.write_root", header::WRITE_ROOT),
            ("bound.log", header::LOG),
            ("bound.command", header::COMMAND),
            ("bound.capacities[0]", header::CAPACITIES),
        ];
        check("Bound", header::WORDS, &members);
        let members = [
            ("id", record::ID),
            ("next", record::NEXT),
            ("since", record::SINCE),
            ("stamp", record::STAMP),
            ("facts", record::FACTS),
            ("size", record::SIZE),
            ("empty_from", record::EMPTY_FROM),
            ("from", record::FROM),
        ];
        check("Record", record::WORDS, &members);
        let members = [
            ("start", node::START),
            ("end", node::END),
            ("below", node::BELOW),
            ("above", node::ABOVE),
        ];
        check("Node", node::WORDS, &members);

        let place =
            |which| LIBRARY.each(Op::Variable).find_map(|it| LIBRARY.decoration(it.result, which));
        let bound = [Decoration::DescriptorSet, Decoration::Binding].map(place);
        assert_eq!(bound, [Some(abi::HEADER_SET), Some(abi::HEADER_BINDING)]);
    }
}
