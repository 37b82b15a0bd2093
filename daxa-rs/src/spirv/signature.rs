//! Writes what an HLSL entry point declares into the module that Slang made of it.

use rspirv::spirv::{BuiltIn, Decoration, ExecutionModel, Op, StorageClass};

use super::edit::Editor;
use super::instruction::{Id, Instruction, text_words};
use super::module::Module;
use super::repair::Flaw;
use super::semantics::{SUBGROUP_SIZE_NOTE, Semantic};

/// The parameters, the result and the attributes of an entry point.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Signature {
    pub(crate) varyings: Vec<Declared>,
    pub(crate) wave_size: Option<u32>,
    pub(crate) max_tess_factor: Option<f32>,
}

/// A parameter or result that is no struct, or such a field of one.
#[derive(Debug, PartialEq)]
pub(crate) struct Declared {
    /// As Slang names its variable, such as `corners.uv`.
    pub(crate) path: String,
    pub(crate) semantic: Option<Semantic>,
    pub(crate) is_output: bool,
    /// Whether it is part of an `InputPatch` or an `OutputPatch`.
    pub(crate) is_control_point: bool,
    /// Whether the source gives its location, which then counts in place of the semantic.
    pub(crate) has_location: bool,
}

impl Module {
    /// Gives the names of the inputs and outputs that the signature does not account for.
    pub(crate) fn annotate(&mut self, signature: &Signature) -> Result<Vec<String>, Flaw> {
        let mut unknown = Vec::new();
        self.edit(|e| {
            let module = e.module;
            check_distances(module, signature)?;
            for variable in module.each(Op::Variable).map(|it| it.result) {
                if module.decoration(variable, Decoration::Location).is_some()
                    && let class = module.def(variable).arg(2)
                    && (class == StorageClass::Input as u32 || class == StorageClass::Output as u32)
                {
                    let name = module.name(variable, None).unwrap_or_default();
                    match signature.varyings.iter().find(|it| it.path == name) {
                        Some(declared) => describe(e, variable, declared),
                        None => unknown.push(name),
                    }
                }
            }
            note_bases(e, signature);
            if let Some(size) = signature.wave_size {
                e.add(Op::SourceExtension, &text_words(&format!("{SUBGROUP_SIZE_NOTE}{size}")));
            }
            signature.max_tess_factor.inspect(|&most| clamp_tess_factors(e, most));
            Ok::<_, Flaw>(())
        })?;
        Ok(unknown)
    }
}

fn describe(e: &mut Editor<'_>, variable: Id, declared: &Declared) {
    let is_input = e.module.def(variable).is_variable_in(StorageClass::Input);
    if e.module.runs_as(ExecutionModel::TessellationEvaluation)
        && is_input
        && !declared.is_control_point
    {
        e.decorate(variable, Decoration::Patch, &[]);
    }
    match declared.semantic.as_ref().filter(|_| !declared.has_location) {
        // Slang numbers the targets in the order of their declaration.
        Some(it) if it.name == "SV_TARGET" => {
            e.decorate(variable, Decoration::Location, &[it.index])
        }
        Some(semantic) => set_semantic(e, variable, semantic),
        None => {}
    }
}

fn set_semantic(e: &mut Editor<'_>, variable: Id, semantic: &Semantic) {
    let head = [variable, Decoration::UserSemantic as u32];
    e.add(Op::DecorateString, &[&head, &*text_words(&semantic.to_string())].concat());
}

/// `SV_VulkanVertexID` less `SV_StartVertexLocation` compiles to the same code as `SV_VertexID`.
/// The semantic on the base tells the two apart.
fn note_bases(e: &mut Editor<'_>, signature: &Signature) {
    let declares = |name| signature.semantics().any(|(_, it)| it.name == name);
    for (index, base, built_in) in [
        ("SV_VULKANVERTEXID", "SV_STARTVERTEXLOCATION", BuiltIn::BaseVertex),
        ("SV_VULKANINSTANCEID", "SV_STARTINSTANCELOCATION", BuiltIn::BaseInstance),
    ] {
        let place = e.module.find_built_in(StorageClass::Input, built_in);
        if let Some(place) = place.filter(|_| declares(index) && declares(base)) {
            set_semantic(e, place.variable, &Semantic::new(base));
        }
    }
}

impl Signature {
    fn semantics(&self) -> impl Iterator<Item = (&Declared, &Semantic)> {
        self.varyings.iter().filter_map(|it| Some((it, it.semantic.as_ref()?)))
    }
}

/// In most stages Slang puts all the numbered distances of a kind into one number.
fn check_distances(module: &Module, signature: &Signature) -> Result<(), Flaw> {
    for (name, which) in
        [("SV_ClipDistance", BuiltIn::ClipDistance), ("SV_CullDistance", BuiltIn::CullDistance)]
    {
        for class in [StorageClass::Input, StorageClass::Output] {
            let declared = signature.semantics().filter(|(it, semantic)| {
                semantic.name.eq_ignore_ascii_case(name)
                    && it.is_output == (class == StorageClass::Output)
            });
            if let Some(place) = module.find_built_in(class, which)
                && let count = declared.count() as u64
                && count > module.part_count(module.def(place.ty)).unwrap_or(1)
            {
                let at = module.accesses(&place).next().map_or(Instruction::NONE, |(it, _)| it);
                let advice = format!("declare one array, as in `float d[{count}] : {name}`");
                return Err(
                    module.flaw(at, format!("Slang would merge these values of {name}; {advice}"))
                );
            }
        }
    }
    Ok(())
}

/// Slang ignores `[maxtessfactor]`.
fn clamp_tess_factors(e: &mut Editor<'_>, most: f32) {
    let module = e.module;
    let levels = [BuiltIn::TessLevelOuter, BuiltIn::TessLevelInner];
    for place in levels.into_iter().filter_map(|it| module.find_built_in(StorageClass::Output, it))
    {
        for (store, _) in module.accesses(&place).filter(|(it, _)| it.op == Op::Store) {
            let (mut value, ty) = (store.arg(1), module.type_of(store.arg(1)));
            let (float, boolean) = (module.scalar_of(ty.result).result, e.ty(Op::TypeBool, &[]));
            let most = e.constant(float, &[most.to_bits()]);
            let clamp = |e: &mut Editor<'_>, level| {
                let exceeds = e.value(Op::FOrdGreaterThan, boolean, &[level, most]);
                e.value(Op::Select, float, &[exceeds, most, level])
            };
            e.before(store);
            value = match module.part_count(ty) {
                None => clamp(e, value),
                Some(count) => {
                    let parts = (0..count.min(4) as u32).map(|number| {
                        let level = e.value(Op::CompositeExtract, float, &[value, number]);
                        clamp(e, level)
                    });
                    let parts: Vec<_> = parts.collect();
                    e.value(Op::CompositeConstruct, ty.result, &parts)
                }
            };
            e.args(store)[1] = value;
        }
    }
}
