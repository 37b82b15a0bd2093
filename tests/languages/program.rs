//! A compute shader that is written in both languages, with the results that the CPU expects.

use std::fmt::Write;

use daxa::shader::ShaderInfo;
use daxa::*;

use crate::support::{TestDevice, device_with};

/// A plain device, and one in checked mode, which compiles the accessors differently.
pub(crate) fn devices() -> impl Iterator<Item = TestDevice> {
    [false, true].into_iter().map(|checked| device_with(DeviceInfo::new().checked(checked)))
}

/// The drivers that run over a stub of the kernel compile each program, and give no results.
pub(crate) fn has_results() -> bool {
    std::env::var_os("DAXA_DRIVER_EXECUTES_NOTHING").is_none()
}

#[track_caller]
pub(crate) fn assert_results<T: PartialEq + std::fmt::Debug>(found: &[T], expected: &[T]) {
    assert!(!has_results() || found == expected, "{found:?} is not {expected:?}");
}

/// Statements in which each `PUT(x)` appends an integer to the invocation's results.
struct Probe {
    /// GLSL first.
    statements: [String; 2],
    /// For each invocation.
    expected: Vec<Vec<i64>>,
}

/// The statements see `lane`, which numbers all invocations, and `INPUT(i)`, which is 64 bits that
/// the compiler cannot know.
pub(crate) struct Program {
    pub(crate) workgroup: [u32; 3],
    pub(crate) groups: [u32; 3],
    /// Declarations, for GLSL and for HLSL.
    pub(crate) head: [String; 2],
    /// Further parameters of the HLSL entry point, each after a comma.
    pub(crate) parameters: &'static str,
    pub(crate) inputs: Vec<u64>,
    pub(crate) uniform: Option<BufferId>,
    probes: Vec<Probe>,
}

impl Program {
    pub(crate) fn new(lanes: u32) -> Self {
        Self {
            workgroup: [lanes, 1, 1],
            groups: [1; 3],
            head: Default::default(),
            parameters: "",
            inputs: Vec::new(),
            uniform: None,
            probes: Vec::new(),
        }
    }

    fn lanes(&self) -> u32 {
        self.workgroup.iter().chain(&self.groups).product()
    }

    pub(crate) fn declare(&mut self, text: &str) {
        self.head.iter_mut().for_each(|head| writeln!(head, "{text}").unwrap());
    }

    /// Adds inputs, and gives the number of the first.
    pub(crate) fn input(&mut self, values: impl IntoIterator<Item = u64>) -> usize {
        let first = self.inputs.len();
        self.inputs.extend(values);
        first
    }

    pub(crate) fn probe<T: IntoIterator<Item: Into<i64>>>(
        &mut self,
        glsl: &str,
        hlsl: &str,
        expected: impl Fn(u32) -> T,
    ) {
        let of_lane = |lane| expected(lane).into_iter().map(Into::into).collect();
        let expected = (0..self.lanes()).map(of_lane).collect();
        self.probes.push(Probe { statements: [glsl.into(), hlsl.into()], expected });
    }

    /// A probe that both languages spell alike.
    pub(crate) fn both<T: IntoIterator<Item: Into<i64>>>(
        &mut self,
        statements: &str,
        expected: impl Fn(u32) -> T,
    ) {
        self.probe(statements, statements, expected);
    }

    fn results_per_lane(&self) -> usize {
        self.probes.iter().map(|probe| probe.expected[0].len()).sum()
    }

    pub(crate) fn shaders(&self) -> [ShaderInfo; 2] {
        let ([x, y, z], [across, down, _]) = (self.workgroup, self.groups);
        let starts = [
            format!(
                "layout(local_size_x = {x}, local_size_y = {y}, local_size_z = {z}) in;
                void main() {{ uvec3 group = gl_WorkGroupID; uint local = gl_LocalInvocationIndex;"
            ),
            format!(
                "[numthreads({x}, {y}, {z})]
                void main(uint3 group : SV_GroupID, uint local : SV_GroupIndex{}) {{",
                self.parameters
            ),
        ];
        let text = |language: usize| {
            let probes =
                self.probes.iter().map(|probe| format!("{{ {} }}\n", probe.statements[language]));
            format!(
                "#include <daxa/daxa.inl>
                #if DAXA_LANGUAGE == DAXA_LANGUAGE_GLSL
                #extension GL_EXT_shader_explicit_arithmetic_types : require
                #endif
                struct Push {{ daxa_RWBufferPtr(daxa_i64) results; daxa_BufferPtr(daxa_u64) inputs; }};
                DAXA_DECL_PUSH_CONSTANT(Push, push)
                #define INPUT(i) deref_i(push.inputs, i)
                #define PUT(x) deref_i(push.results, next++) = int64_t(x);
                #define PUT2(v) PUT((v)[0]) PUT((v)[1])
                #define PUT3(v) PUT2(v) PUT((v)[2])
                #define PUT4(v) PUT3(v) PUT((v)[3])
                {}
                {}
                    uint lane = ((group.z * {down} + group.y) * {across} + group.x) * {} + local;
                    uint next = lane * {};
                    {}
                }}",
                self.head[language],
                starts[language],
                x * y * z,
                self.results_per_lane(),
                probes.collect::<String>()
            )
        };
        [ShaderInfo::glsl(text(0)).name("GLSL"), ShaderInfo::hlsl(text(1)).name("HLSL")]
    }

    /// Runs both, with `reset` before each, and reports every probe that either gets wrong.
    #[track_caller]
    pub(crate) fn check_with(&self, device: &TestDevice, reset: impl Fn()) {
        let results = self.shaders().map(|shader| {
            reset();
            self.run(device, &device.compute(&shader))
        });
        let (mut wrong, mut start) = (String::new(), 0);
        for Probe { statements, expected } in &self.probes {
            let count = expected[0].len();
            let found = |lane: usize| {
                results.each_ref().map(|it| &it[lane * self.results_per_lane() + start..][..count])
            };
            if let Some(lane) =
                (0..expected.len()).find(|&lane| found(lane) != [&expected[lane][..]; 2])
            {
                let ([glsl, hlsl], expected) = (found(lane), &expected[lane]);
                writeln!(
                    wrong,
                    "{statements:#?}\nlane {lane}: CPU {expected:?}, GLSL {glsl:?}, HLSL {hlsl:?}"
                )
                .unwrap();
            }
            start += count;
        }
        assert!(!has_results() || wrong.is_empty(), "{wrong}");
        assert_eq!(device.take_faults(), []);
    }

    #[track_caller]
    pub(crate) fn check(&self, device: &TestDevice) {
        self.check_with(device, || {});
    }

    pub(crate) fn run(&self, device: &TestDevice, pipeline: &ComputePipeline) -> Vec<i64> {
        let results =
            device.buffer_of(&vec![i64::MIN; self.lanes() as usize * self.results_per_lane()]);
        let inputs = device.buffer_of(&[&self.inputs[..], &[0]].concat());
        device.run(|commands| {
            commands.barrier(Access::General, Access::General);
            commands.set_pipeline(pipeline);
            commands.push_constant(&[device.address(results), device.address(inputs)]);
            if let Some(buffer) = self.uniform {
                commands.set_uniform_buffer(5, buffer);
            }
            commands.dispatch(self.groups[0], self.groups[1], self.groups[2]);
        });
        device.read_buffer(results).unwrap()
    }
}
