//! Runs a few statements in either language, and reads back what they computed.

use daxa::bytemuck::{Pod, Zeroable};
use daxa::shader::ShaderInfo;
use daxa::*;

use crate::project::Language;
use crate::support::TestDevice;

/// The push constant that the statements see as `push`.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Push {
    pub(crate) results: DeviceAddress,
    /// `VIEW(i)` reads element `i`.
    pub(crate) views: DeviceAddress,
    pub(crate) sampler_id: SamplerId,
    pub(crate) buffer_id: BufferId,
}

/// The statements run in `lanes` invocations of one workgroup, and `lane` says in which. Each
/// `PUT(x)` or `PUT4(x)` appends a result; a lane's first is at the place of its number.
pub(crate) fn kernel(language: Language, lanes: u32, head: &str, body: &str) -> ShaderInfo {
    let main = match language {
        Language::Glsl => format!(
            "layout(local_size_x = {lanes}) in; void main() {{ uint lane = gl_LocalInvocationIndex;"
        ),
        Language::Hlsl => {
            format!("[numthreads({lanes}, 1, 1)] void main(uint lane : SV_GroupIndex) {{")
        }
    };
    let text = format!(
        "#include <daxa/daxa.inl>
        struct Push {{
            daxa_RWBufferPtr(daxa_f32vec4) results;
            daxa_BufferPtr(daxa_ImageViewId) views;
            daxa_SamplerId sampler_id;
            daxa_BufferId buffer_id;
        }};
        DAXA_DECL_PUSH_CONSTANT(Push, push)
        #define VIEW(i) deref_i(push.views, i)
        #define PUT4(x) deref_i(push.results, next) = daxa_f32vec4(x); next += {lanes};
        #define PUT(x) PUT4(daxa_f32vec4(float(x), 0, 0, 0))
        {head}
        {main}
            uint next = lane;
            {body}
        }}"
    );
    match language {
        Language::Glsl => ShaderInfo::glsl(text),
        Language::Hlsl => ShaderInfo::hlsl(text),
    }
}

#[derive(Default)]
pub(crate) struct Inputs<'a> {
    pub(crate) views: &'a [ImageViewId],
    pub(crate) sampler: SamplerId,
    pub(crate) buffer: BufferId,
    pub(crate) uniforms: &'a [BufferId],
}

impl Inputs<'_> {
    /// All that `PUT4` appended.
    pub(crate) fn run4(&self, device: &TestDevice, pipeline: &ComputePipeline) -> Vec<[f32; 4]> {
        let results = device.buffer_of(&[[f32::NAN; 4]; 512]);
        let views = device.buffer_of(&[self.views, &[ImageViewId::NULL]].concat());
        device.run(|commands| {
            commands.barrier(Access::General, Access::General);
            commands.set_pipeline(pipeline);
            commands.push_constant(&Push {
                results: device.address(results),
                views: device.address(views),
                sampler_id: self.sampler,
                buffer_id: self.buffer,
            });
            for (slot, &buffer) in (0..).zip(self.uniforms) {
                commands.set_uniform_buffer(slot, buffer);
            }
            commands.dispatch(1, 1, 1);
        });
        let results = device.read_buffer::<[f32; 4]>(results).unwrap();
        results.into_iter().take_while(|result| !result[0].is_nan()).collect()
    }

    /// All that `PUT` appended.
    pub(crate) fn run(&self, device: &TestDevice, shader: &ShaderInfo) -> Vec<f32> {
        self.run4(device, &device.compute(shader)).iter().map(|result| result[0]).collect()
    }
}
