//! Writes new SPIR-V. Numbers are 64-bit and unsigned unless a method says otherwise.

use std::collections::HashMap;

use rspirv::spirv::{Decoration, MemoryAccess, Op, StorageClass};

use super::module::{Id, Module};

/// What is added to a module, by the section it goes in.
#[derive(Default)]
pub(super) struct Emitter {
    pub(super) bound: Id,
    pub(super) decorations: Vec<u32>,
    pub(super) declarations: Vec<u32>,
    pub(super) code: Vec<u32>,
    /// New global variables, which entry points have to list.
    pub(super) globals: Vec<Id>,
    pub(super) u64: Id,
    pub(super) u32: Id,
    pub(super) bool: Id,
    /// Types and constants, by their operation and operands. Most types may be declared only once.
    declared: HashMap<(Op, Vec<u32>), Id>,
}

macro_rules! binary {
    ($($name:ident: $op:ident -> $ty:ident,)+) => {$(
        pub(super) fn $name(&mut self, a: impl Operand, b: impl Operand) -> Id {
            let operands = [a.id(self), b.id(self)];
            self.value(Op::$op, self.$ty, &operands)
        }
    )+};
}

/// A value in the module, or a [`Const`] that becomes one.
pub(super) trait Operand: Copy {
    fn id(self, emitter: &mut Emitter) -> Id;
}

#[derive(Clone, Copy)]
pub(super) struct Const(pub(super) u64);

impl Operand for Id {
    fn id(self, _: &mut Emitter) -> Id {
        self
    }
}

impl Operand for Const {
    fn id(self, emitter: &mut Emitter) -> Id {
        emitter.constant(self.0)
    }
}

impl Emitter {
    pub(super) fn new(module: &Module<'_>) -> Self {
        let mut this = Self { bound: module.bound(), ..Self::default() };
        for it in module.declarations() {
            if matches!(it.op, Op::TypeInt | Op::TypeBool | Op::TypeVoid | Op::TypeFunction) {
                this.declared.insert((it.op, it.args_from(1).to_vec()), it.result);
            }
        }
        this.u64 = this.ty(Op::TypeInt, &[64, 0]);
        this.u32 = this.ty(Op::TypeInt, &[32, 0]);
        this.bool = this.ty(Op::TypeBool, &[]);
        this
    }

    pub(super) fn fresh(&mut self) -> Id {
        self.bound += 1;
        self.bound - 1
    }

    pub(super) fn ty(&mut self, op: Op, operands: &[u32]) -> Id {
        self.declare(op, operands, 0)
    }

    pub(super) fn pointer(&mut self, class: StorageClass, to: Id) -> Id {
        self.ty(Op::TypePointer, &[class as u32, to])
    }

    pub(super) fn constant(&mut self, value: u64) -> Id {
        self.declare(Op::Constant, &[self.u64, value as u32, (value >> 32) as u32], 1)
    }

    pub(super) fn constant32(&mut self, value: u32) -> Id {
        self.declare(Op::Constant, &[self.u32, value], 1)
    }

    pub(super) fn zero(&mut self, ty: Id) -> Id {
        self.declare(Op::ConstantNull, &[ty], 1)
    }

    fn declare(&mut self, op: Op, operands: &[u32], result_place: usize) -> Id {
        let key = (op, operands.to_vec());
        if let Some(&id) = self.declared.get(&key) {
            return id;
        }
        let id = self.fresh();
        let (before, after) = operands.split_at(result_place);
        encode(&mut self.declarations, op, &[before, &[id], after].concat());
        self.declared.insert(key, id);
        id
    }

    pub(super) fn decorate(&mut self, id: Id, decoration: Decoration, literals: &[u32]) {
        encode(&mut self.decorations, Op::Decorate, &[&[id, decoration as u32], literals].concat());
    }

    pub(super) fn global(&mut self, class: StorageClass, ty: Id, initial: Option<Id>) -> Id {
        let (pointer, id) = (self.pointer(class, ty), self.fresh());
        let operands = [&[pointer, id, class as u32], initial.as_slice()].concat();
        encode(&mut self.declarations, Op::Variable, &operands);
        self.globals.push(id);
        id
    }

    /// A number that each invocation has for itself, at first zero.
    pub(super) fn private(&mut self) -> Id {
        let zero = self.constant(0);
        self.global(StorageClass::Private, self.u64, Some(zero))
    }

    /// A variable of the current function. It has to come before any other code there.
    pub(super) fn local(&mut self) -> Id {
        let pointer = self.pointer(StorageClass::Function, self.u64);
        self.value(Op::Variable, pointer, &[StorageClass::Function as u32])
    }

    pub(super) fn op(&mut self, op: Op, operands: &[u32]) {
        encode(&mut self.code, op, operands);
    }

    pub(super) fn value(&mut self, op: Op, ty: Id, operands: &[u32]) -> Id {
        let id = self.fresh();
        self.op(op, &[&[ty, id], operands].concat());
        id
    }

    binary! {
        add: IAdd -> u64,
        sub: ISub -> u64,
        mul: IMul -> u64,
        and: BitwiseAnd -> u64,
        or: BitwiseOr -> u64,
        xor: BitwiseXor -> u64,
        shl: ShiftLeftLogical -> u64,
        shr: ShiftRightLogical -> u64,
        eq: IEqual -> bool,
        ne: INotEqual -> bool,
        lt: ULessThan -> bool,
        le: ULessThanEqual -> bool,
        both: LogicalAnd -> bool,
        either: LogicalOr -> bool,
    }

    pub(super) fn not(&mut self, condition: Id) -> Id {
        self.value(Op::LogicalNot, self.bool, &[condition])
    }

    pub(super) fn select(&mut self, condition: Id, yes: impl Operand, no: impl Operand) -> Id {
        let operands = [condition, yes.id(self), no.id(self)];
        self.value(Op::Select, self.u64, &operands)
    }

    pub(super) fn min(&mut self, a: impl Operand, b: impl Operand) -> Id {
        let less = self.lt(a, b);
        self.select(less, a, b)
    }

    pub(super) fn max(&mut self, a: impl Operand, b: impl Operand) -> Id {
        let less = self.lt(a, b);
        self.select(less, b, a)
    }

    /// The low half of a number, as a 32-bit one.
    pub(super) fn narrow(&mut self, value: Id) -> Id {
        self.value(Op::UConvert, self.u32, &[value])
    }

    /// An integer of the module's, of any width and sign, as a number.
    pub(super) fn widen(&mut self, module: &Module<'_>, value: Id) -> Id {
        match module.type_of(value) {
            ty if ty.result == self.u64 => value,
            ty if ty.arg(1) == 64 => self.value(Op::Bitcast, self.u64, &[value]),
            _ => self.value(Op::UConvert, self.u64, &[value]),
        }
    }

    pub(super) fn address_of(&mut self, pointer: Id) -> Id {
        self.value(Op::ConvertPtrToU, self.u64, &[pointer])
    }

    pub(super) fn get(&mut self, variable: Id) -> Id {
        self.value(Op::Load, self.u64, &[variable])
    }

    pub(super) fn set(&mut self, variable: Id, value: impl Operand) {
        let value = value.id(self);
        self.op(Op::Store, &[variable, value]);
    }

    /// A pointer to a `ty` that lies `bytes` past an address.
    pub(super) fn pointer_at(&mut self, ty: Id, address: Id, bytes: usize) -> Id {
        let pointer = self.pointer(StorageClass::PhysicalStorageBuffer, ty);
        let address = self.add(address, Const(bytes as u64));
        self.value(Op::ConvertUToPtr, pointer, &[address])
    }

    pub(super) fn read(&mut self, address: Id, word: usize) -> Id {
        let pointer = self.pointer_at(self.u64, address, word * 8);
        self.value(Op::Load, self.u64, &[pointer, MemoryAccess::ALIGNED.bits(), 8])
    }

    pub(super) fn write(&mut self, address: Id, value: Id) {
        let pointer = self.pointer_at(self.u64, address, 0);
        self.op(Op::Store, &[pointer, value, MemoryAccess::ALIGNED.bits(), 8]);
    }

    pub(super) fn when(&mut self, condition: Id, body: impl FnOnce(&mut Self)) {
        let (then, merge) = (self.fresh(), self.fresh());
        self.op(Op::SelectionMerge, &[merge, 0]);
        self.op(Op::BranchConditional, &[condition, then, merge]);
        self.op(Op::Label, &[then]);
        body(self);
        self.op(Op::Branch, &[merge]);
        self.op(Op::Label, &[merge]);
    }

    /// Runs `body` until the condition that it returns holds. Gives what it returned last.
    pub(super) fn until<T>(&mut self, body: impl FnOnce(&mut Self) -> (Id, T)) -> T {
        let [header, first, again, merge] = [(); 4].map(|()| self.fresh());
        self.op(Op::Branch, &[header]);
        self.op(Op::Label, &[header]);
        self.op(Op::LoopMerge, &[merge, again, rspirv::spirv::LoopControl::DONT_UNROLL.bits()]);
        self.op(Op::Branch, &[first]);
        self.op(Op::Label, &[first]);
        let (done, last) = body(self);
        self.op(Op::BranchConditional, &[done, merge, again]);
        self.op(Op::Label, &[again]);
        self.op(Op::Branch, &[header]);
        self.op(Op::Label, &[merge]);
        last
    }

    /// Defines the function `id`, which returns a number.
    pub(super) fn function<const N: usize>(
        &mut self,
        id: Id,
        parameter_types: [Id; N],
        body: impl FnOnce(&mut Self, [Id; N]) -> Id,
    ) {
        let ty = self.ty(Op::TypeFunction, &[&[self.u64], &parameter_types[..]].concat());
        self.op(Op::Function, &[self.u64, id, 0, ty]);
        let parameters = parameter_types.map(|ty| self.value(Op::FunctionParameter, ty, &[]));
        let label = self.fresh();
        self.op(Op::Label, &[label]);
        let result = body(self, parameters);
        self.op(Op::ReturnValue, &[result]);
        self.op(Op::FunctionEnd, &[]);
    }

    pub(super) fn call(&mut self, function: Id, arguments: &[Id]) -> Id {
        self.value(Op::FunctionCall, self.u64, &[&[function], arguments].concat())
    }
}

pub(super) fn encode(out: &mut Vec<u32>, op: Op, operands: &[u32]) {
    out.push((operands.len() as u32 + 1) << 16 | op as u32);
    out.extend_from_slice(operands);
}
