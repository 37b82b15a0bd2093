//! Computes the offset of an indexed access in 32 bits, for GPUs whose buffers are no larger.
//!
//! A GPU adds a 32-bit offset to a pointer for free, and takes several instructions to scale an
//! index in 64 bits. An access has to lie in the buffer of the pointer that it was indexed from, so
//! both give the same address. A pointer that is kept, or turned into a number, may lead anywhere
//! and stays as it is. So does a signed index.

use std::collections::HashSet;

use rspirv::spirv::{Decoration, Op};

use super::instruction::{Id, Instruction};
use super::module::{MAX_DEPTH, Module};
use crate::error::Result;

/// `base + index * stride`, where `index` is unsigned and has 32 bits.
struct Step {
    /// A pointer, or its address.
    base: Id,
    index: Id,
    stride: u32,
}

impl Module {
    pub(crate) fn narrow_offsets(&mut self) -> Result<()> {
        self.apply(|e| {
            let (module, kept) = (e.module, e.module.kept_pointers());
            for it in module.code().filter(|it| !kept.contains(&it.result)) {
                let Some(Step { mut base, index, stride }) = module.step(it) else { continue };
                let (narrow, wide, stride) = (e.uint(32), e.uint(64), e.constant32(stride));
                e.replace(it);
                if module.is_address(base) {
                    base = e.value(Op::ConvertPtrToU, wide, &[base]);
                }
                let offset = e.value(Op::IMul, narrow, &[index, stride]);
                let offset = e.value(Op::UConvert, wide, &[offset]);
                let address = e.value(Op::IAdd, wide, &[base, offset]);
                e.op(Op::ConvertUToPtr, &[it.result_type, it.result, address]);
            }
        })
    }

    /// The pointers that have another use than an access, themselves or through a chain.
    fn kept_pointers(&self) -> HashSet<Id> {
        let mut kept = HashSet::new();
        for it in self.code() {
            let accessed = match it.op {
                Op::Load | Op::AccessChain | Op::InBoundsAccessChain => Some(2),
                Op::Store => Some(0),
                _ => it.atomic_pointer(),
            };
            for place in it.id_places().into_iter().filter(|&place| Some(place) != accessed) {
                let mut pointer =
                    Some(it.arg(place)).filter(|&id| id != it.result && self.is_address(id));
                while let Some(id) = pointer.filter(|&id| kept.insert(id)) {
                    pointer =
                        Some(self.def(id)).filter(Instruction::is_chain).map(|chain| chain.arg(2));
                }
            }
        }
        kept
    }

    fn step(&self, it: Instruction<'_>) -> Option<Step> {
        let (base, index, stride) = match it.op {
            // Slang's form.
            Op::PtrAccessChain if it.args_from(4).is_empty() && self.is_address(it.arg(2)) => {
                let stride =
                    self.decoration(self.def(it.arg(2)).result_type, Decoration::ArrayStride);
                (it.arg(2), it.arg(3), stride?)
            }
            // glslang's.
            Op::ConvertUToPtr => {
                let sum = Some(self.def(it.arg(2))).filter(|sum| sum.op == Op::IAdd)?;
                let product =
                    Some(self.def(sum.arg(3))).filter(|product| product.op == Op::IMul)?;
                let base = Some(sum.arg(2)).filter(|&it| self.def(it).op == Op::ConvertPtrToU)?;
                (base, product.arg(2), self.constant(product.arg(3))?.try_into().ok()?)
            }
            _ => return None,
        };
        Some(Step { base, index: self.widened_from(index)?, stride })
    }

    /// The 32 bits that `value` is, with zeros above them.
    fn widened_from(&self, mut value: Id) -> Option<Id> {
        let has_bits =
            |id, bits| self.type_of(id).op == Op::TypeInt && self.type_of(id).arg(1) == bits;
        for _ in 0..MAX_DEPTH {
            let it = Some(self.def(value)).filter(|_| has_bits(value, 64))?;
            value = it.arg(2);
            match it.op {
                Op::UConvert => return has_bits(value, 32).then_some(value),
                Op::Bitcast | Op::CopyObject => {}
                Op::BitwiseOr if self.constant(it.arg(3)) == Some(0) => {}
                _ => return None,
            }
        }
        None
    }
}

#[cfg(all(test, feature = "shader"))]
mod tests {
    use std::time::Duration;

    use super::*;
    use crate::shader::ShaderInfo;
    use crate::*;

    const HEAD: &str = "#include <daxa/daxa.inl>
        struct Item { daxa_u32 words[3]; }; DAXA_DECL_BUFFER_PTR(Item)
        struct Push { daxa_RWBufferPtr(Item) items; daxa_u32 near; daxa_u32 far; };
        DAXA_DECL_PUSH_CONSTANT(Push, p)\n";

    /// The first three lines have one access that can be narrowed each, and the rest none.
    const BODY: &str = "
        uint word = deref_i(p.items, p.near).words[1];
        deref_i(p.items, p.near + 1u).words[0] = word;
        ADD(deref_i(p.items, p.near + 2u).words[2], 100u);
        daxa_RWBufferPtr(Item) last = daxa_RWBufferPtr(Item)(as_address(p.items) + 48);
        deref(last).words[0] = uint((as_address(advance(p.items, p.far)) - as_address(p.items)) >> 32);
        deref_i(last, -int(p.near)).words[1] = 77u;";

    #[test]
    fn accesses_are_narrowed_and_give_the_same_results() {
        let device = Device::new(&DeviceInfo::new().validation(Validation::On).on_message(|it| {
            panic!("{}", it.text);
        }));
        let device = device.unwrap();
        let glsl =
            ShaderInfo::glsl(format!("{HEAD} void main() {{ {BODY} }}")).define("ADD", "atomicAdd");
        let hlsl =
            ShaderInfo::hlsl(format!("{HEAD} [numthreads(1, 1, 1)] void main() {{ {BODY} }}"));
        for info in [glsl, hlsl.define("ADD", "InterlockedAdd")] {
            let shader = device.compile_shader(&info).unwrap();
            let mut module = Module::for_stage(&shader, ShaderStage::Compute).unwrap();
            let products = |module: &Module| {
                let all = module.code().filter(|it| it.op == Op::IMul);
                all.filter(|it| module.def(it.result_type).arg(1) == 32).count()
            };
            assert_eq!(products(&module), 0);
            module.narrow_offsets().unwrap();
            assert_eq!(products(&module), 3);

            let items = device.create_buffer(&BufferInfo::new(60)).unwrap();
            device.write_buffer(items, &(0..15_u32).collect::<Vec<_>>()).unwrap();
            let info = ComputePipelineInfo::new(module.shader);
            // SAFETY: the shader stays within the five items.
            let pipeline = unsafe { device.create_compute_pipeline(&info) }.unwrap();
            let mut commands = device.create_command_recorder(&CommandRecorderInfo::new()).unwrap();
            commands.set_pipeline(&pipeline);
            let address = device.buffer_device_address(items).unwrap().0;
            commands.push_constant(&[address, 0x8000_0000 << 32 | 1]);
            commands.dispatch(1, 1, 1);
            device.submit(commands.finish().unwrap()).unwrap().wait(Duration::MAX).unwrap();
            let words = device.read_buffer::<u32>(items).unwrap();
            assert_eq!(words, [0, 1, 2, 3, 4, 5, 4, 7, 8, 9, 77, 111, 6, 13, 14]);
            device.destroy_buffer(items).unwrap();
        }
    }
}
