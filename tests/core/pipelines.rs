//! Compute pipelines, dispatches and timestamps.

use daxa::shader::ShaderInfo;
use daxa::*;

use crate::support::{self, TestDevice, assert_error};
use crate::{Push, kernel};

fn create(device: &TestDevice, shader: Shader) -> Result<ComputePipeline> {
    // SAFETY: the pipeline is never dispatched, and no damaged module gets as far as the driver.
    unsafe { device.create_compute_pipeline(&ComputePipelineInfo::new(shader)) }
}

fn glsl(device: &TestDevice, text: &str) -> Shader {
    device.compile_shader(&ShaderInfo::glsl(format!("#include <daxa/daxa.inl>\n{text}"))).unwrap()
}

#[test]
fn an_indirect_dispatch_takes_counts_that_a_shader_wrote() {
    let device = support::device();
    let (counts, total) = (device.buffer_of(&[0_u32; 4]), device.buffer_of(&[0_u32]));
    let plan = kernel(&device, "RESULT(1) = 2; RESULT(2) = 3; RESULT(3) = 4;");
    let count = kernel(&device, "atomicAdd(RESULT(0), 1);");
    device.run(|recorder| {
        crate::invoke(recorder, &plan, device.address(counts), 0);
        recorder.barrier(Access::ComputeWrite, Access::IndirectRead);
        recorder.push_constant(&Push { result: device.address(total), id: 0 });
        recorder.set_pipeline(&count);
        recorder.dispatch_indirect(counts.slice(4..));
        recorder.dispatch(0, 5, 5);
    });
    assert_eq!(device.read_buffer::<u32>(total).unwrap(), [24]);
}

#[test]
fn timestamps_are_absent_until_written_and_then_in_order() {
    let device = support::device();
    let pool = device.create_timestamp_pool(&TimestampPoolInfo::new(3).name("clock")).unwrap();
    assert_eq!(pool.read().unwrap(), [None; 3]);
    let mut last = std::time::Duration::ZERO;
    for _ in 0..2 {
        device.run(|recorder| {
            [0, 2].into_iter().for_each(|index| recorder.write_timestamp(&pool, index))
        });
        let [Some(first), None, Some(second)] = pool.read().unwrap()[..] else {
            panic!("{:?}", pool.read())
        };
        assert!(last < first && first <= second);
        last = second;
    }
    assert_error(
        &device.refusal(|it| it.write_timestamp(&pool, 3)),
        ErrorKind::OutOfBounds,
        &["clock"],
    );
}

#[test]
fn bytes_that_are_not_spirv_are_refused() {
    let device = support::device();
    for bytes in
        [&b""[..], b"#version 460\nvoid main() {}\n", &0x0723_0203_u32.to_le_bytes(), &[0; 400]]
    {
        assert_error(&Shader::from_spirv(bytes).unwrap_err(), ErrorKind::InvalidSpirv, &["SPIR-V"]);
    }
    let shader = glsl(&device, "shared uint x; void bump() { x++; } void main() { bump(); }");
    let words = shader.spirv();
    for len in 6..words.len() {
        let cut = Shader::from_spirv(bytemuck::cast_slice(&words[..len])).unwrap().name("cut");
        assert_error(
            &create(&device, cut).unwrap_err(),
            ErrorKind::InvalidSpirv,
            &["shader \"cut\""],
        );
    }
    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..200 {
        let noise = (0..40).map(|_| random.u32(1..6) << 16 | random.u32(..80));
        let noise: Vec<_> = words[..5].iter().copied().chain(noise).collect();
        let error =
            create(&device, Shader::from_spirv(bytemuck::cast_slice(&noise)).unwrap()).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::InvalidSpirv);
    }
    let swapped: Vec<u8> =
        [0].into_iter().chain(words.iter().flat_map(|word| word.to_be_bytes())).collect();
    create(&device, Shader::from_spirv(&swapped[1..]).unwrap()).unwrap();
}

#[test]
fn a_shader_that_cannot_run_as_given_is_refused_by_name() {
    let device = support::device_with(DeviceInfo::new().disabled_features(Features::FLOAT64));
    let sized = glsl(
        &device,
        "layout(local_size_x_id = 4) in; layout(constant_id = 1) const float F = 1; shared float \
         s; void main() { s = F; }",
    );
    let huge = "struct P { daxa_u32 a[65]; }; DAXA_DECL_PUSH_CONSTANT(P, p) shared uint s; void main() { s = p.a[64]; }";
    let bound =
        "layout(binding = 0) buffer Data { uint x[]; } data; void main() { data.x[0] = 1; }";
    let vertex = device
        .compile_shader(&ShaderInfo::glsl("void main() {}").stage(ShaderStage::Vertex))
        .unwrap();
    for (shader, kind, part) in [
        (sized.clone().entry_point("start"), ErrorKind::InvalidSpirv, "\"start\""),
        (vertex, ErrorKind::InvalidSpirv, "Vertex"),
        (glsl(&device, bound), ErrorKind::InvalidSpirv, "`data` at set 0, binding 0"),
        (glsl(&device, huge), ErrorKind::LimitExceeded, "260 bytes"),
        (
            glsl(&device, "shared double d; void main() { d *= d; }"),
            ErrorKind::MissingFeature,
            "FLOAT64",
        ),
        (sized.clone().constant(4, 1 << 20), ErrorKind::LimitExceeded, "1048576"),
        (sized.clone().constant(4, 0), ErrorKind::InvalidSize, "[0, 1, 1]"),
        (sized.clone().constant(9, 1), ErrorKind::InvalidArgument, "constant 9"),
        (sized.clone().constant(1, true), ErrorKind::LayoutMismatch, "f32, not bool"),
    ] {
        assert_error(
            &create(&device, shader).unwrap_err(),
            kind,
            &["create_compute_pipeline", part],
        );
    }
    create(&device, sized.constant(4, 8).constant(1, 0.5_f32)).unwrap();
}

#[test]
fn spirv_from_plain_glslc_runs() {
    let device = support::device();
    let output = std::process::Command::new("glslc")
        .args(["-fshader-stage=compute", "--target-env=vulkan1.3", "-std=460", "-Iinclude"])
        .args(["shaders/hello_compute/scale.glsl", "-o", "-"])
        .output()
        .expect("glslc is installed by scripts/setup");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let pipeline = create(&device, Shader::from_spirv(&output.stdout).unwrap()).unwrap();
    let values = device.buffer_of(&[1.0_f32, 2.0]);
    device.run(|recorder| {
        recorder.set_pipeline(&pipeline);
        recorder.push_constant(&[device.address(values).0, u64::from(3.0_f32.to_bits()) << 32 | 2]);
        recorder.dispatch(1, 1, 1);
    });
    assert_eq!(device.read_buffer::<f32>(values).unwrap(), [3.0, 6.0]);
}

#[test]
fn a_dispatch_names_what_it_is_missing() {
    let device = support::device();
    let pipeline = device.compute(
        &ShaderInfo::glsl(
            "#include <daxa/daxa.inl>
        struct P { daxa_RWBufferPtr(daxa_u32) result; }; DAXA_DECL_PUSH_CONSTANT(P, p)
        DAXA_DECL_UNIFORM_BUFFER(2) U { daxa_u32 a[3]; };
        void main() { deref(p.result) = a[2]; }",
        )
        .name("needy"),
    );
    let buffer = device.buffer_of(&[1_u32, 2, 3]);
    let (pushed, set) =
        (device.address(buffer), |it: &mut CommandRecorder| it.set_pipeline(&pipeline));
    let refusal = |record: &dyn Fn(&mut CommandRecorder)| {
        device.refusal(|recorder| {
            record(recorder);
            recorder.dispatch(1, 1, 1);
        })
    };
    assert_error(&refusal(&|_| ()), ErrorKind::NoPipeline, &["dispatch at"]);
    assert_error(&refusal(&set), ErrorKind::MissingInput, &["needy", "push constant"]);
    let error = refusal(&|it| {
        set(it);
        it.push_constant(&[0_u32; 3])
    });
    assert_error(
        &error,
        ErrorKind::LayoutMismatch,
        &["push_constant at", "[u32; 3] has 12 bytes", "\"needy\" has 8"],
    );
    let error = refusal(&|it| {
        set(it);
        it.push_constant(&pushed)
    });
    assert_error(&error, ErrorKind::MissingInput, &["uniform slot 2"]);
    let error = refusal(&|it| {
        set(it);
        it.push_constant(&pushed);
        it.set_uniform_buffer(2, buffer.slice(..8))
    });
    assert_error(&error, ErrorKind::LayoutMismatch, &["12 bytes", "given 8"]);

    device.run(|recorder| {
        recorder.set_uniform_buffer(2, buffer);
        recorder.push_constant_bytes(bytemuck::bytes_of(&pushed));
        set(recorder);
        recorder.dispatch(1, 1, 1);
    });
    assert_eq!(device.read_buffer::<u32>(buffer).unwrap(), [3, 2, 3]);
}
