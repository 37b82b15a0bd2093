//! Makes each stage of a raster pipeline meet the one before it, or says why it cannot.

use rspirv::spirv::{
    BuiltIn, Capability, Decoration, ExecutionMode, ExecutionModel, Op, StorageClass,
};

use super::edit::{Editor, NEVER_CORE};
use super::module::Module;
use super::varyings::{BuiltInPlace, Slot, Varying};
use crate::error::{Result, ensure, error};

impl Module {
    /// Moves the inputs to where `earlier` has its outputs, and fails if one is not written there.
    pub(crate) fn link_to(&mut self, earlier: &Module) -> Result<()> {
        let outputs = earlier.outputs();
        self.edit(|e| place_inputs(e, earlier, &outputs))?;
        self.edit(|e| match_inputs(e, earlier, &outputs))?;
        // After a mesh shader, nothing else numbers the primitives.
        let uses_number = |module: &Module, class| {
            let place = module.find_built_in(class, BuiltIn::PrimitiveId);
            place.is_some_and(|it| module.accesses(&it).next().is_some())
        };
        ensure!(
            !earlier.runs_as(ExecutionModel::MeshEXT)
                || !uses_number(self, StorageClass::Input)
                || uses_number(earlier, StorageClass::Output),
            LayoutMismatch,
            "{} reads the primitive's ID, which the mesh shader in {} does not write",
            self.label(),
            earlier.label()
        );
        match earlier.runs_as(ExecutionModel::TessellationControl) {
            true => self.edit(|e| share_tessellation_modes(e, earlier)),
            false => Ok(()),
        }
    }

    /// Fails if two inputs, or two outputs, share a component of a location.
    pub(crate) fn check_overlaps(&self) -> Result<()> {
        for all in [self.inputs(), self.outputs()] {
            let mut taken = std::collections::HashMap::new();
            for (it, slot) in all.iter().flat_map(|it| it.slots.iter().map(move |slot| (it, slot)))
            {
                for component in (0..4).filter(|bit| slot.components >> bit & 1 == 1) {
                    let key = (slot.location, component, it.is_second_source, it.per_patch);
                    if let Some(other) = taken.insert(key, &it.name) {
                        let (label, name, location) = (self.label(), &it.name, slot.location);
                        return Err(error!(
                            InvalidSpirv,
                            "{label} has both `{other}` and `{name}` at location {location}"
                        ));
                    }
                }
            }
        }
        Ok(())
    }

    /// Whether the stage makes points of its own accord. A vertex shader leaves that to the draw.
    pub(crate) fn makes_points(&self) -> bool {
        self.mode(ExecutionMode::PointMode).or(self.mode(ExecutionMode::OutputPoints)).is_some()
    }

    /// Gives points a size of one pixel unless the shader sets one, as Vulkan has no default.
    pub(crate) fn size_points(&mut self) -> Result<()> {
        self.apply(|e| {
            let (module, class) = (e.module, StorageClass::Output);
            let declared = module.find_built_in(class, BuiltIn::PointSize);
            if declared.as_ref().is_some_and(|it| module.accesses(it).next().is_some()) {
                return;
            }
            let float = e.ty(Op::TypeFloat, &[32]);
            let vertices =
                module.mode(ExecutionMode::OutputPoints).map(|_| module.mesh_output()[0]);
            let BuiltInPlace { variable, member, .. } = declared.unwrap_or_else(|| {
                let length = vertices.map(|count| e.constant32(count.max(1)));
                let ty = length.map_or(float, |length| e.ty(Op::TypeArray, &[float, length]));
                let variable = e.global(class, ty, None);
                e.decorate(variable, Decoration::BuiltIn, &[BuiltIn::PointSize as u32]);
                BuiltInPlace { variable, member: None, arrayed: length.is_some(), ty: float }
            });
            let write = |e: &mut Editor<'_>, vertex: Option<u32>| {
                let (pointer, member) =
                    (e.pointer(class, float), member.map(|it| e.constant32(it.1)));
                let steps: Vec<_> = [variable].into_iter().chain(vertex).chain(member).collect();
                let size = if steps.len() == 1 {
                    variable
                } else {
                    e.value(Op::AccessChain, pointer, &steps)
                };
                let one = e.constant(float, &[1_f32.to_bits()]);
                e.op(Op::Store, &[size, one]);
            };
            if module.runs_as(ExecutionModel::TessellationEvaluation) {
                e.require(Capability::TessellationPointSize, None);
            }
            if vertices.is_none() {
                e.at_start_of(module.entry_point().arg(1));
                return write(e, None);
            }
            // Whichever invocation of a mesh shader places a vertex gives it its size.
            let position = module.find_built_in(class, BuiltIn::Position);
            for (store, path) in position.iter().flat_map(|it| module.accesses(it)) {
                e.before(store);
                match path.steps.first() {
                    Some(&vertex) => write(e, Some(vertex)),
                    None => (0..vertices.unwrap_or(0)).for_each(|vertex| {
                        let vertex = e.constant32(vertex);
                        write(e, Some(vertex));
                    }),
                }
            }
        })
    }
}

/// Between two HLSL stages, an input goes where the output with its semantic is.
fn place_inputs(e: &mut Editor<'_>, earlier: &Module, outputs: &[Varying]) -> Result<()> {
    let (module, inputs) = (e.module, e.module.inputs());
    let has_semantics = |all: &[Varying]| all.iter().any(|it| it.semantic.is_some());
    if !has_semantics(&inputs) || !has_semantics(outputs) {
        if earlier.runs_as(ExecutionModel::TessellationControl) && earlier.is_from_slang() {
            place_by_name(e, earlier, &inputs, outputs);
        }
        return Ok(());
    }
    let found: Vec<_> = inputs.iter().map(|input| by_semantic(input, outputs)).collect();
    for (input, &location) in inputs.iter().zip(&found) {
        if let Some(location) = location {
            e.decorate(input.id, Decoration::Location, &[location]);
            continue;
        }
        // Slang alone goes by order, and shaders rely on it. That stands if nothing speaks against it.
        let own = input.locations().start;
        let by_order = outputs.iter().find(|it| it.locations().start == own).filter(|output| {
            let is_mirrored =
                inputs.len() == outputs.len() || input.field_name() == output.field_name();
            !found.contains(&Some(own))
                && (is_mirrored || input.semantic.is_none() || output.semantic.is_none())
        });
        let semantic = input.semantic.as_ref().map_or("no semantic".into(), |it| it.to_string());
        let (label, name, other) = (module.label(), &input.name, earlier.label());
        let problem =
            format!("{label} reads `{name}` ({semantic}), and {other} writes no such value");
        match by_order {
            None => return Err(error!(LayoutMismatch, "{problem}; give both the same semantic")),
            Some(output) if input.semantic.is_some() => {
                log::warn!(
                    "{problem}; it gets `{}`, which is at its place in the order",
                    output.name
                );
            }
            Some(_) => {}
        }
    }
    Ok(())
}

/// The location of an input's semantic among the outputs. An array or matrix has one for each row.
fn by_semantic(input: &Varying, outputs: &[Varying]) -> Option<u32> {
    let wanted = input.semantic.as_ref()?;
    let matches =
        outputs.iter().filter(|it| it.per_patch == input.per_patch).filter_map(|output| {
            let offered = output.semantic.as_ref().filter(|it| it.name == wanted.name)?;
            let row = wanted.index.checked_sub(offered.index)?;
            Some((row, output.slots.get(row as usize)?.location))
        });
    // Slang lets a semantic be used twice, and only the order tells those apart.
    let own = input.locations().start;
    matches.min_by_key(|&(row, location)| (row, location != own)).map(|(_, location)| location)
}

/// Plain `slangc` keeps no semantics, and numbers a domain shader's inputs in another order than the
/// hull shader's outputs. The two nearly always share their structs, so the fields' names tell.
fn place_by_name(e: &mut Editor<'_>, earlier: &Module, inputs: &[Varying], outputs: &[Varying]) {
    let size = |module: &Module, it: &Varying| module.packed_bytes(module.pointee(it.id));
    let pairs = inputs.iter().map(|input| {
        let mut same = outputs.iter().filter(|output| {
            output.field_name() == input.field_name()
                && size(earlier, output) == size(e.module, input)
        });
        same.next().filter(|_| same.next().is_none()).map(|output| (input.id, output))
    });
    let pairs = pairs.collect::<Option<Vec<_>>>().filter(|_| e.module.is_from_slang());
    // With no patch constant, the numbers agree as they are.
    for (input, output) in
        pairs.filter(|_| outputs.iter().any(|it| it.per_patch)).unwrap_or_default()
    {
        e.decorate(input, Decoration::Location, &[output.locations().start]);
        if output.per_patch {
            e.decorate(input, Decoration::Patch, &[]);
        }
    }
}

/// Fails unless every component of every input is written. HLSL cannot say that a pixel shader's
/// input is one for each primitive, so that is taken from the output.
fn match_inputs(e: &mut Editor<'_>, earlier: &Module, outputs: &[Varying]) -> Result<()> {
    for input in e.module.inputs() {
        for slot in &input.slots {
            let fits = |it: &&Slot| {
                let overlaps = it.location == slot.location && it.components & slot.components != 0;
                overlaps && (it.kind(), it.scalar.size()) == (slot.kind(), slot.scalar.size())
            };
            let (mut written, mut per_primitive) = (0, false);
            for output in outputs.iter().filter(|it| it.per_patch == input.per_patch) {
                for part in output.slots.iter().filter(fits) {
                    written |= part.components;
                    per_primitive |= output.per_primitive;
                }
            }
            ensure!(
                slot.components & !written == 0 && (per_primitive || !input.per_primitive),
                LayoutMismatch,
                "the {} stage in {} reads `{}` at location {}, where the {} stage in {} has no {}output of its type",
                e.module.stage_name(),
                e.module.label(),
                input.name,
                slot.location,
                earlier.stage_name(),
                earlier.label(),
                match (input.per_patch, input.per_primitive) {
                    (true, _) => "per-patch ",
                    (_, true) => "per-primitive ",
                    _ => "",
                }
            );
            if per_primitive && !input.per_primitive {
                e.decorate(input.id, Decoration::PerPrimitiveEXT, &[]);
                e.require(Capability::MeshShadingEXT, Some(("SPV_EXT_mesh_shader", NEVER_CORE)));
            }
        }
    }
    Ok(())
}

/// Vulkan lets either stage state how to tessellate, and wants them to agree. HLSL states it on the
/// hull shader, yet Slang gives every domain shader an equal spacing.
fn share_tessellation_modes(e: &mut Editor<'_>, control: &Module) -> Result<()> {
    use ExecutionMode::*;
    let (module, labels) = (e.module, format!("{} and {}", control.label(), e.module.label()));
    let groups: [(&[_], _); 4] = [
        (&[Triangles, Quads, Isolines], None),
        (&[SpacingEqual, SpacingFractionalEven, SpacingFractionalOdd], Some(SpacingEqual)),
        (&[VertexOrderCw, VertexOrderCcw], Some(VertexOrderCw)),
        (&[PointMode], None),
    ];
    for (group, default) in groups {
        let stated = |it: &Module| group.iter().copied().find(|&mode| it.mode(mode).is_some());
        match (stated(control), stated(module)) {
            (Some(mode), Some(SpacingEqual)) if mode != SpacingEqual && module.is_from_slang() => {
                module.mode(SpacingEqual).inspect(|&it| e.args(it)[1] = mode as u32);
            }
            (Some(first), Some(second)) => {
                ensure!(
                    first == second,
                    LayoutMismatch,
                    "{labels} disagree about how to tessellate: one says {first:?}, the other {second:?}"
                );
            }
            (None, None) if group[0] == Triangles => {
                return Err(error!(InvalidSpirv, "{labels} do not say which domain to tessellate"));
            }
            (mode, None) => _ = mode.or(default).inspect(|&mode| e.set_mode(mode)),
            (None, Some(_)) => {}
        }
    }
    let has_size = control.mode(OutputVertices).or(module.mode(OutputVertices)).is_some();
    ensure!(has_size, InvalidSpirv, "{labels} do not say how many control points a patch has");
    Ok(())
}
