//! What the layer does with SPIR-V that no compiler would make.

use rspirv::spirv::Op;

use super::*;

/// A module of these instructions, unchecked.
pub(super) fn assemble(instructions: &[(Op, &[u32])]) -> Module {
    let mut words = vec![0x0723_0203, 0x0001_0600, 0, 100, 0];
    for &(op, operands) in instructions {
        words.push((operands.len() as u32 + 1) << 16 | op as u32);
        words.extend(operands);
    }
    Module::index(shader_of(&words)).unwrap()
}

fn shader_of(words: &[u32]) -> Shader {
    Shader::from_spirv(bytemuck::cast_slice(words)).unwrap()
}

#[cfg(feature = "shader")]
fn sample() -> Shader {
    let source = crate::shader::ShaderInfo::glsl(
        "#include <daxa/daxa.inl>
        layout(set = 0, binding = 1) buffer Raw { mat2 items[]; } raw[];
        struct Push { daxa_BufferId id; daxa_ImageViewId view; uint i; };
        DAXA_DECL_PUSH_CONSTANT(Push, push)
        void main() {
            daxa_RWBufferPtr(daxa_u32) p = daxa_RWBufferPtr(daxa_u32)(daxa_id_to_address(push.id));
            raw[push.i].items[atomicAdd(deref_i(p, push.i), 1)][1] = imageSize(daxa_image2D(push.view));
        }",
    );
    crate::shader::compile(&source.checked(true)).unwrap().shader
}

#[test]
#[cfg(feature = "shader")]
fn repairs_leave_their_own_output_alone() {
    let shader = sample();
    let again = Module::for_stage(&shader, ShaderStage::Compute).unwrap();
    assert_eq!(again.shader.spirv(), shader.spirv());
}

#[test]
#[cfg(feature = "shader")]
fn an_unknown_instruction_is_kept_with_what_it_may_use() {
    let mut module = Module::load(&sample()).unwrap();
    let mut constant = 0;
    let add = |e: &mut edit::Editor<'_>| {
        constant = e.constant32(0xC0FFEE);
        e.at_start_of(e.module.entry_point().arg(1));
        e.op(Op::Nop, &[constant]);
    };
    module.apply(add).unwrap();
    let mut words = module.shader.spirv().to_vec();
    let place = words.windows(2).position(|pair| pair == [2 << 16, constant]).unwrap();
    words[place] |= 0xFFF0;

    let mut module = Module::for_stage(&shader_of(&words), ShaderStage::Compute).unwrap();
    module.instrument(Some(crate::ShaderStage::Compute), &mut |_, _| Ok(0)).unwrap();
    assert!(module.code().any(|it| it.words == [2 << 16 | 0xFFF0, constant]));
    assert_eq!(module.constant(constant), Some(0xC0FFEE));
}

#[test]
#[cfg(feature = "shader")]
fn damaged_spirv_is_refused_or_passed_on_without_a_panic() {
    let shader = sample();
    let (whole, mut random) = (shader.spirv(), fastrand::Rng::with_seed(5));
    let (code_start, mut outcomes) = (whole.len() * 3 / 4, [0; 2]);
    for _ in 0..1000 {
        let mut words = whole.to_vec();
        for _ in 0..random.usize(1..8) {
            let first = if random.bool() { 1 } else { code_start };
            let place = random.usize(first..words.len());
            // An operand that names another ID makes cycles and types that do not fit.
            let is_operand = words[place] < whole[3];
            if is_operand || random.u32(0..20) == 0 {
                let operands = whole.iter().filter(|&&word| word < whole[3]);
                words[place] = *random.choice(operands.collect::<Vec<_>>()).unwrap();
            }
        }
        let run = || {
            let mut module = Module::for_stage(&shader_of(&words), ShaderStage::Compute)?;
            for resource in module.resources().unwrap_or_default() {
                if let Resource::PushConstant(ty) = resource {
                    module.fields(ty)?;
                }
            }
            module.instrument(Some(crate::ShaderStage::Compute), &mut |_, _| Ok(0))
        };
        outcomes[usize::from(run().is_ok())] += 1;
    }
    assert!(outcomes.iter().all(|&count| count > 50), "{outcomes:?}");
}
