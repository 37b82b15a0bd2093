//! Adds checked mode's tests to a module.
//!
//! Working on SPIR-V covers every language, and pointers that never went through our macros. A
//! failing access is redirected rather than skipped, so the shader's control flow stays as it was.
//!
//! `tables` guards indices into the bindless table, and `pointers` guards addresses, which `origins`
//! traces back. `uses` tells where an index is really used. `writes` guards read-only images, and `touches` logs what was accessed. They only
//! gather arguments: the tests themselves are in `runtime.glsl`.

mod origins;
mod pointers;
mod runtime;
mod structures;
mod tables;
mod touches;
mod uses;
mod writes;

use std::collections::HashMap;

use rspirv::spirv::{GlslStd450Op, MemoryAccess, Op};

use self::origins::Origins;
use self::runtime::Runtime;
pub(crate) use self::structures::tlas_key;
use self::tables::Indices;
pub(crate) use self::touches::Route;
use self::writes::ImageWrites;
use super::abi::{Kind, Traits};
use super::edit::Editor;
use super::instruction::{Id, Instruction};
use super::layout::Layouts;
use super::lines::{Line, Lines};
use super::module::Module;
use crate::error::Result;
use crate::types::{self, ShaderStage};

/// What a checked place in a shader does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Usage {
    /// An accessor turns an ID into an index.
    Id { kind: Kind, needs: Traits },
    /// An accessor turns an address into a TLAS.
    TlasAddress,
    /// Memory is reached through a buffer's descriptor.
    Descriptor { write: bool, bytes: u64 },
    /// Memory is reached through an address.
    Pointer { write: bool, align: u64 },
    /// An access is logged, with a bit for each `unit` bytes.
    Touch { access: types::Access, is_atomic: bool, route: Route, unit: u8 },
}

/// Gives the number by which reports will name a check.
type NumberSite<'a> = dyn FnMut(Option<Line>, Usage) -> Result<u64> + 'a;

#[derive(Default)]
pub(crate) struct Instrumented {
    /// The most bytes that a redirected access may touch.
    pub(crate) widest_access: u64,
    /// Whether some of its writes are left out of the log.
    pub(crate) misses_writes: bool,
}

impl Module {
    /// With a stage, accesses are logged.
    pub(crate) fn instrument(
        &mut self,
        logged_stage: Option<ShaderStage>,
        number_site: &mut NumberSite<'_>,
    ) -> Result<Instrumented> {
        let mut outcome = Instrumented::default();
        self.edit(|e| {
            let module = e.module;
            let mut pass = Pass {
                module,
                logged_stage,
                passed_targets: HashMap::new(),
                e,
                runtime: Runtime::default(),
                number_site: &mut |line, usage| number_site(line, usage),
                lines: Lines::new(module),
                layouts: Layouts::default(),
                origins: Origins::new(module),
                indices: Indices::new(module),
                image_writes: ImageWrites::new(module),
                memories: HashMap::new(),
                outcome: &mut outcome,
            };
            module.code().try_for_each(|it| pass.visit(it))
        })?;
        Ok(outcome)
    }
}

struct Pass<'a, 'm> {
    module: &'m Module,
    logged_stage: Option<ShaderStage>,
    /// See [`Pass::target_variable`].
    passed_targets: HashMap<Id, Id>,
    e: &'a mut Editor<'m>,
    runtime: Runtime,
    number_site: &'a mut NumberSite<'a>,
    lines: Lines<'m>,
    layouts: Layouts,
    origins: Origins,
    indices: Indices,
    image_writes: ImageWrites,
    /// See [`Pass::memory_of`].
    memories: HashMap<(Id, Vec<Id>, bool), Id>,
    outcome: &'a mut Instrumented,
}

#[derive(Clone, Copy)]
struct Access {
    pointer: Id,
    write: bool,
    is_atomic: bool,
    /// What the instruction states, or zero.
    align: u32,
}

struct Guarded {
    /// Safe to go through, whatever the check found.
    pointer: Id,
    /// Whether it is the pointer that the shader asked for.
    passed: Id,
}

impl Pass<'_, '_> {
    fn visit(&mut self, it: Instruction<'_>) -> Result<()> {
        self.lines.advance(it);
        self.e.before(it);
        self.guard_structure(it)?;
        self.guard_index(it)?;
        self.guard_late_use(it)?;
        let writable = self.guard_image_write(it)?;
        self.touch_opaque(it, writable)?;
        self.outcome.misses_writes |=
            matches!(it.op, Op::CooperativeMatrixStoreKHR | Op::CooperativeMatrixStoreNV);
        let mut passed = None;
        for (place, access) in accesses(self.module, it) {
            let guarded = match self.module.is_address(access.pointer) {
                true => Some(self.guard_address(access)?),
                false => self.guard_descriptor(access)?,
            };
            self.touch_uniform(access)?;
            if let Some(guarded) = guarded {
                self.e.args(it)[place] = guarded.pointer;
                passed = Some(guarded.passed)
                    .filter(|_| access.write && access.is_atomic && it.result != 0);
            }
        }
        self.origins.follow(self.e, it);
        if let Some(passed) = passed {
            // A redirected atomic would return what others left in the sink.
            let (unfiltered, zero) = (self.e.fresh(), self.e.zero(it.result_type));
            self.e.args(it)[1] = unfiltered;
            self.e.after(it);
            self.e.op(Op::Select, &[it.result_type, it.result, passed, unfiltered, zero]);
        }
        Ok(())
    }

    /// A constant that names a check on the current line.
    fn site(&mut self, usage: Usage) -> Result<Id> {
        let number = (self.number_site)(self.lines.current.clone(), usage)?;
        Ok(self.e.constant64(number))
    }

    /// Calls a function of `runtime.glsl` that gives a 64-bit number.
    fn call(&mut self, function: &str, arguments: &[Id]) -> Id {
        let ty = self.e.uint(64);
        self.runtime.call(self.e, function, ty, arguments)
    }
}

/// Arithmetic on unsigned 64-bit numbers.
impl Editor<'_> {
    fn number(&mut self, op: Op, operands: &[u32]) -> Id {
        let ty = self.uint(64);
        self.value(op, ty, operands)
    }

    /// An operation whose second operand is a constant.
    fn number_with(&mut self, op: Op, value: Id, constant: u64) -> Id {
        let constant = self.constant64(constant);
        self.number(op, &[value, constant])
    }

    fn compare(&mut self, op: Op, a: Id, b: Id) -> Id {
        let ty = self.ty(Op::TypeBool, &[]);
        self.value(op, ty, &[a, b])
    }

    /// `a` if the comparison of the two holds, and else `b`.
    fn prefer(&mut self, op: Op, a: Id, b: Id) -> Id {
        let holds = self.compare(op, a, b);
        self.number(Op::Select, &[holds, a, b])
    }

    /// The low half of a number, as a 32-bit one.
    fn narrow(&mut self, value: Id) -> Id {
        let ty = self.uint(32);
        self.value(Op::UConvert, ty, &[value])
    }

    /// An integer of the module's, of any width and sign, as a number.
    fn widen(&mut self, value: Id) -> Id {
        match self.module.type_of(value).args_from(1) {
            [64, 0] => value,
            [64, _] => self.number(Op::Bitcast, &[value]),
            _ => self.number(Op::UConvert, &[value]),
        }
    }
}

/// The memory that an instruction touches, each with the place of its pointer among the operands.
fn accesses(module: &Module, it: Instruction<'_>) -> Vec<(usize, Access)> {
    let aligned = |mask| match it.arg(mask) & MemoryAccess::ALIGNED.bits() {
        0 => 0,
        _ => it.arg(mask + 1),
    };
    let is_atomic = it.atomic_pointer().is_some();
    let access =
        |place, write, align| (place, Access { pointer: it.arg(place), write, is_atomic, align });
    match it.op {
        Op::Load => vec![access(2, false, aligned(3))],
        Op::Store => vec![access(0, true, aligned(2))],
        // Of the extended instructions, only `Modf` and `Frexp` go through a pointer to a buffer.
        Op::ExtInst
            if [GlslStd450Op::Modf as u32, GlslStd450Op::Frexp as u32].contains(&it.arg(3))
                && module.def(it.arg(2)).text_from(1) == "GLSL.std.450" =>
        {
            vec![access(5, true, 0)]
        }
        Op::CopyMemory => vec![access(0, true, 0), access(1, false, 0)],
        op => {
            Vec::from_iter(it.atomic_pointer().map(|place| access(place, op != Op::AtomicLoad, 0)))
        }
    }
}
