//! Notes in the log which bytes and texels a shader touches, for the search for missing barriers.

use rspirv::spirv::{Decoration, Dim, ImageOperands, Op, StorageClass};

use super::{Access, Pass, Usage};
use crate::error::Result;
use crate::spirv::abi::log::{self, Lod};
use crate::spirv::instruction::{Id, Instruction};
use crate::spirv::layout::Reach;
use crate::spirv::module::{MAX_DEPTH, Module, Path};
use crate::types::{self, ShaderStage, UNIFORM_SET, UNIFORM_SLOT_COUNT};

/// One load or store is followed for this many masks of 32 words or bytes.
const MAX_MASKS: usize = 4;

/// How a shader reaches what it touches, which says what a position in the [`log`] means.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Route {
    Address,
    Descriptor,
    /// The target is the slot plus one.
    Uniform,
    /// A storage image.
    Texel,
    /// A sampled image.
    Mips,
    Structure,
}

impl Pass<'_, '_> {
    /// `at` is an address, or an offset into `target`. Nothing is noted unless `passed`.
    pub(super) fn touch_bytes(
        &mut self,
        access: Access,
        reach: &Reach,
        (route, target): (Route, Option<Id>),
        at: Id,
        passed: Id,
    ) -> Result<()> {
        let Some(stage) = self.logged_stage else { return Ok(()) };
        let scalars = reach.scalars(self.module, MAX_MASKS as u64 * 32 * 4);
        let unit = if scalars.iter().all(|it| (it.start | it.end) % 4 == 0) { 4 } else { 1 };
        // Only an address is checked for alignment, and only to its largest scalar.
        let unit = if reach.extent.align < 4 { 1 } else { unit };
        let mut masks = [0_u64; MAX_MASKS];
        for bit in scalars.into_iter().flat_map(|it| it.start / unit..it.end / unit) {
            if let Some(mask) = masks.get_mut(bit as usize / 32) {
                *mask |= 1 << (bit % 32);
            }
        }
        self.outcome.misses_writes |=
            access.write && reach.extent.bytes > MAX_MASKS as u64 * 32 * unit;
        let kind = usize::from(access.write) + usize::from(access.write && access.is_atomic);
        let (is_atomic, access) = (access.is_atomic, accesses_of(stage)[kind]);
        let site = self.site(Usage::Touch { access, is_atomic, route, unit: unit as u8 })?;
        let mut first = self.e.number_with(Op::ShiftRightLogical, at, unit.ilog2().into());
        if let Some(target) = target {
            let target = self.e.number_with(Op::ShiftLeftLogical, target, log::TARGET_SHIFT);
            first = self.e.number(Op::BitwiseOr, &[target, first]);
        }
        for (mask, distance) in masks.into_iter().zip((0..).step_by(32)).filter(|it| it.0 != 0) {
            let [mask, zero] = [mask, 0].map(|it| self.e.constant64(it));
            let position = self.e.number_with(Op::IAdd, first, distance);
            let mask = self.e.number(Op::Select, &[passed, mask, zero]);
            self.note("touch", &[site, position, mask]);
        }
        Ok(())
    }

    pub(super) fn touch_uniform(&mut self, access: Access) -> Result<()> {
        let (module, path) = (self.module, self.module.path(access.pointer));
        let slot = module.decoration(path.root, Decoration::Binding).filter(|&slot| {
            module.def(path.root).is_variable_in(StorageClass::Uniform)
                && module.decoration(path.root, Decoration::DescriptorSet) == Some(UNIFORM_SET)
                && slot < UNIFORM_SLOT_COUNT
        });
        let (Some(slot), Some(_)) = (slot, self.logged_stage) else { return Ok(()) };
        let reach = self.layouts.reach(module, &path);
        let at = self.offset_of(&path, &reach, 0);
        let [target, limit] = [u64::from(slot) + 1, 1 << 32].map(|it| self.e.constant64(it));
        let passed = self.e.compare(Op::ULessThan, at, limit);
        self.touch_bytes(access, &reach, (Route::Uniform, Some(target)), at, passed)
    }

    /// Where a path leads, counting its steps from number `first` on.
    pub(super) fn offset_of(&mut self, path: &Path, reach: &Reach, first: usize) -> Id {
        let mut at = self.e.constant64(reach.offset);
        for &(place, stride) in reach.strides.iter().filter(|(place, _)| *place >= first) {
            let (step, most) =
                (self.e.widen(path.steps[place]), self.e.constant64(u32::MAX.into()));
            let step = self.e.prefer(Op::ULessThan, step, most);
            let offset = self.e.number_with(Op::IMul, step, stride);
            at = self.e.number(Op::IAdd, &[at, offset]);
        }
        at
    }

    /// Notes an instruction's use of an image or a TLAS. `writable` is what `check_write` gave.
    pub(super) fn touch_opaque(&mut self, it: Instruction<'_>, writable: Option<Id>) -> Result<()> {
        use Op::*;
        let Some(stage) = self.logged_stage else { return Ok(()) };
        let [read, write, update, sample] = accesses_of(stage);
        let (place, access, route) = match it.op {
            ImageWrite => (0, write, Route::Texel),
            ImageRead => (2, read, Route::Texel),
            ImageTexelPointer if self.image_writes.atomic_targets.contains(&it.result) => {
                (2, update, Route::Texel)
            }
            ImageTexelPointer => (2, read, Route::Texel),
            ImageFetch | ImageGather | ImageDrefGather => (2, sample, Route::Mips),
            _ if (ImageSampleImplicitLod as u32..=ImageSampleProjDrefExplicitLod as u32)
                .contains(&it.opcode()) =>
            {
                (2, sample, Route::Mips)
            }
            TraceRayKHR => (0, types::Access::TraceRead, Route::Structure),
            RayQueryInitializeKHR => (1, types::Access::TraceRead, Route::Structure),
            FunctionCall => {
                self.pass_targets(it);
                return Ok(());
            }
            _ => return Ok(()),
        };
        let Some((mut target, ty)) = self.target_behind(it.arg(place)) else {
            self.outcome.misses_writes |= access.is_write();
            return Ok(());
        };
        let (module, zero) = (self.module, self.e.constant64(0));
        let usage = Usage::Touch { access, is_atomic: it.op == ImageTexelPointer, route, unit: 1 };
        let site = self.site(usage)?;
        if let Some(writable) = writable {
            let passed = self.e.compare(INotEqual, writable, zero);
            target = self.e.number(Select, &[passed, target, zero]);
        }
        let Some(image) = module.image(ty) else {
            self.note("touch_texel", &[site, target, zero, zero, zero]);
            return Ok(());
        };
        let (dim, coordinate) = (Dim::from_u32(image.dim), it.arg(place + 1));
        let axes = match dim {
            Some(Dim::Dim1D) => 1,
            Some(Dim::Dim2D) => 2,
            _ => 3,
        };
        if route == Route::Mips {
            let layer = if image.arrayed { self.fixed_point(coordinate, axes) } else { zero };
            let (kind, lod) = lod_of(it);
            let lod = lod.map_or(zero, |lod| self.fixed_point(lod, 0));
            let kind = self.e.constant64(kind as u64);
            self.note("touch_mips", &[site, target, layer, lod, kind]);
        } else if image.multisampled {
            self.outcome.misses_writes |= access.is_write();
        } else {
            let depth = if axes == 3 { Some(2) } else { image.arrayed.then_some(axes) };
            let [x, y, z] = [Some(0), (axes > 1).then_some(1), depth].map(|axis| {
                axis.map_or(zero, |axis| {
                    let (value, scalar) = self.component(coordinate, axis);
                    self.e.number(if scalar.arg(1) == 64 { Bitcast } else { UConvert }, &[value])
                })
            });
            self.note("touch_texel", &[site, target, x, y, z]);
        }
        Ok(())
    }

    /// The index of the resource behind an image or a TLAS, and the type of that.
    fn target_behind(&mut self, value: Id) -> Option<(Id, Id)> {
        let module = self.module;
        let sources =
            std::iter::successors(Some(module.def(value)), |it| Some(module.def(it.arg(2))));
        let passes_on = |op| matches!(op, Op::Load | Op::CopyObject | Op::SampledImage | Op::Image);
        let source = sources.take(MAX_DEPTH).find(|it| !passes_on(it.op))?;
        let ty = opaque_type(module, source)?;
        if source.op != Op::FunctionParameter {
            return Some((self.indices.checked(source.result)?.target, ty));
        }
        let variable = self.target_variable(source.result);
        Some((self.e.number(Op::Load, &[variable]), ty))
    }

    /// Before a call, stores the target of each image and TLAS that it passes, or zero.
    fn pass_targets(&mut self, call: Instruction<'_>) {
        let module = self.module;
        let parameters = module.body(call.arg(2)).filter(|it| it.op == Op::FunctionParameter);
        for (&argument, parameter) in call.args_from(3).iter().zip(parameters) {
            if let Some(ty) = opaque_type(module, parameter) {
                let zero = self.e.constant64(0);
                let target = self.target_behind(argument).map(|(target, _)| target);
                let is_storage = module.image(ty).is_some_and(|image| image.storage);
                self.outcome.misses_writes |= is_storage && target.is_none();
                let variable = self.target_variable(parameter.result);
                self.e.op(Op::Store, &[variable, target.unwrap_or(zero)]);
            }
        }
    }

    /// The variable that holds a parameter's target. One is enough, as shaders cannot recurse.
    fn target_variable(&mut self, parameter: Id) -> Id {
        *self.passed_targets.entry(parameter).or_insert_with(|| {
            let ty = self.e.uint(64);
            self.e.global(StorageClass::Private, ty, None)
        })
    }

    /// A component of a vector, or a scalar itself, in 256ths and with its sign.
    fn fixed_point(&mut self, value: Id, axis: u32) -> Id {
        let (mut value, scalar) = self.component(value, axis);
        let e = &mut *self.e;
        if scalar.op == Op::TypeInt {
            let op = if scalar.arg(1) == 64 { Op::Bitcast } else { Op::SConvert };
            let whole = e.number(op, &[value]);
            return e.number_with(Op::IMul, whole, 256);
        }
        let (float, int) = (e.ty(Op::TypeFloat, &[32]), e.uint(32));
        if scalar.arg(1) != 32 {
            value = e.value(Op::FConvert, float, &[value]);
        }
        let scale = e.constant(float, &[256_f32.to_bits()]);
        let scaled = e.value(Op::FMul, float, &[value, scale]);
        let whole = e.value(Op::ConvertFToS, int, &[scaled]);
        e.number(Op::SConvert, &[whole])
    }

    fn note(&mut self, function: &str, arguments: &[Id]) {
        let void = self.e.ty(Op::TypeVoid, &[]);
        self.runtime.call(self.e, function, void, arguments);
    }
}

impl<'m> Pass<'_, 'm> {
    /// With its type.
    fn component(&mut self, value: Id, axis: u32) -> (Id, Instruction<'m>) {
        let ty = self.module.type_of(value);
        if ty.op != Op::TypeVector {
            return (value, ty);
        }
        (self.e.value(Op::CompositeExtract, ty.arg(1), &[value, axis]), self.module.def(ty.arg(1)))
    }
}

/// The type of image or TLAS that a value is, points at, or holds beside a sampler.
fn opaque_type(module: &Module, value: Instruction<'_>) -> Option<Id> {
    let mut ty = module.def(value.result_type);
    for (wrapper, inner) in [(Op::TypePointer, 2), (Op::TypeSampledImage, 1)] {
        ty = if ty.op == wrapper { module.def(ty.arg(inner)) } else { ty };
    }
    matches!(ty.op, Op::TypeImage | Op::TypeAccelerationStructureKHR).then_some(ty.result)
}

/// How an instruction picks its mip, and the operand that says which.
fn lod_of(it: Instruction<'_>) -> (Lod, Option<Id>) {
    let (kind, mask) = match it.op {
        Op::ImageGather | Op::ImageDrefGather => return (Lod::Fetched, None),
        Op::ImageFetch => (Lod::Fetched, 4),
        Op::ImageSampleExplicitLod | Op::ImageSampleProjExplicitLod => (Lod::Sampled, 4),
        Op::ImageSampleDrefExplicitLod | Op::ImageSampleProjDrefExplicitLod => (Lod::Sampled, 5),
        _ => return (Lod::Unknown, None),
    };
    match it.arg(mask) & ImageOperands::LOD.bits() {
        0 if it.op == Op::ImageFetch => (kind, None),
        0 => (Lod::Unknown, None),
        _ => (kind, Some(it.arg(mask + 1))),
    }
}

/// What a stage's loads, stores, atomics and samples are to a barrier.
fn accesses_of(stage: ShaderStage) -> [types::Access; 4] {
    use ShaderStage::*;
    use types::Access::*;
    match stage {
        Compute => [ComputeRead, ComputeWrite, ComputeReadWrite, ComputeSampled],
        Fragment => [FragmentRead, FragmentWrite, FragmentReadWrite, FragmentSampled],
        Vertex | TessellationControl | TessellationEvaluation | Task | Mesh => {
            [VertexRead, VertexWrite, VertexReadWrite, VertexSampled]
        }
        _ => [RayTracingRead, RayTracingWrite, RayTracingReadWrite, RayTracingSampled],
    }
}
