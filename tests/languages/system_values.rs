//! Each system value of a compute shader, and the subgroup operations.

use std::array::from_fn;

use daxa::*;

use crate::program::{Program, devices, has_results};
use crate::support::{TestDevice, device};

const WORKGROUP: [u32; 3] = [4, 3, 2];
const GROUPS: [u32; 3] = [2, 3, 4];

/// The place of number `index` in a grid of this size.
fn place(index: u32, [x, y, _]: [u32; 3]) -> [u32; 3] {
    [index % x, index / x % y, index / (x * y)]
}

fn local(lane: u32) -> [u32; 3] {
    place(lane % 24, WORKGROUP)
}

fn group(lane: u32) -> [u32; 3] {
    place(lane / 24, GROUPS)
}

fn global(lane: u32) -> [u32; 3] {
    from_fn(|axis| group(lane)[axis] * WORKGROUP[axis] + local(lane)[axis])
}

fn grid(parameters: &'static str) -> Program {
    let mut program = Program::new(1);
    (program.workgroup, program.groups, program.parameters) = (WORKGROUP, GROUPS, parameters);
    program
}

#[test]
fn an_invocation_knows_its_place() {
    let mut program =
        grid(", uint3 in_all : SV_DispatchThreadID, uint3 in_group : SV_GroupThreadID");
    program.probe("PUT3(gl_GlobalInvocationID)", "PUT3(in_all)", global);
    program.probe("PUT3(gl_LocalInvocationID)", "PUT3(in_group)", local);
    program.both("PUT3(group)", group);
    program.both("PUT(local)", |lane| [lane % 24]);
    program.probe("PUT3(gl_NumWorkGroups)", "PUT3(WorkgroupCount())", |_| GROUPS);
    program.probe("PUT3(gl_WorkGroupSize)", "PUT3(WorkgroupSize())", |_| WORKGROUP);
    devices().for_each(|device| program.check(&device));
}

#[test]
fn hlsl_may_declare_a_system_value_with_any_type_case_or_nesting() {
    let device = device();
    for (parameters, in_all, in_group, axes) in [
        (", uint a : SV_DispatchThreadID, int b : SV_GroupThreadID", "PUT(a)", "PUT(b)", 1),
        (", int2 a : sv_dispatchthreadid, uint2 b : SV_GROUPTHREADID", "PUT2(a)", "PUT2(b)", 2),
        (", int3 a : SV_DispatchThreadID, uint16_t3 b : SV_GroupThreadID", "PUT3(a)", "PUT3(b)", 3),
        (", Outer it", "PUT3(it.in_all)", "PUT3(it.inner.in_group)", 3),
    ] {
        if parameters.contains("16") && !device.has(Features::INT16) {
            continue;
        }
        let mut program = grid(parameters);
        program.head[1] = "struct Inner { uint3 in_group : SV_GroupThreadID; };
            struct Outer { Inner inner; uint3 in_all : SV_DispatchThreadID; };"
            .into();
        let glsl = |name| (0..axes).map(|axis| format!("PUT({name}[{axis}])")).collect::<String>();
        program.probe(&glsl("gl_GlobalInvocationID"), in_all, |lane| {
            global(lane).into_iter().take(axes)
        });
        program.probe(&glsl("gl_LocalInvocationID"), in_group, |lane| {
            local(lane).into_iter().take(axes)
        });
        program.check(&device);
    }
}

fn subgroup_size(device: &TestDevice) -> u32 {
    let mut program = Program::new(128);
    program.both("PUT(gl_SubgroupSize)", |_| [0]);
    let size = program.run(device, &device.compute(&program.shaders()[0]))[0];
    if has_results() { size as u32 } else { 32 }
}

/// This takes it that a row of invocations fills its subgroups in order, as drivers have it.
#[test]
fn subgroups_have_the_same_shape_and_operations() {
    let device = device();
    let size = subgroup_size(&device);
    let peers = move |lane: u32| lane / size * size..(lane / size + 1) * size;
    let mut program = Program::new(128);
    program.probe("PUT(gl_SubgroupSize)", "PUT(WaveGetLaneCount())", |_| [size]);
    program.probe("PUT(gl_SubgroupInvocationID)", "PUT(WaveGetLaneIndex())", |lane| [lane % size]);
    program.probe("PUT(gl_NumSubgroups)", "PUT(WaveGetNumWaves())", |_| [128 / size]);
    program.probe("PUT(gl_SubgroupID)", "PUT(WaveGetWaveIndex())", |lane| [lane / size]);
    program.probe("PUT(subgroupElect())", "PUT(WaveIsFirstLane())", |lane| [lane % size == 0]);
    program.probe("PUT(subgroupAdd(lane))", "PUT(WaveActiveSum(lane))", |lane| {
        [peers(lane).sum::<u32>()]
    });
    program.probe("PUT(subgroupExclusiveAdd(lane))", "PUT(WavePrefixSum(lane))", |lane| {
        [(peers(lane).start..lane).sum::<u32>()]
    });
    program.probe("PUT(subgroupMin(5 - int(lane)))", "PUT(WaveActiveMin(5 - int(lane)))", |lane| {
        [6 - i64::from(peers(lane).end)]
    });
    program.probe("PUT(subgroupMax(float(lane)))", "PUT(WaveActiveMax(float(lane)))", |lane| {
        [peers(lane).end - 1]
    });
    program.probe(
        "PUT(subgroupOr(lane))",
        "PUT(WaveActiveBitOr(lane))",
        |lane| [lane | (size - 1)],
    );
    program.probe(
        "PUT(subgroupAny(lane == 9)) PUT(subgroupAll(lane != 9))",
        "PUT(WaveActiveAnyTrue(lane == 9)) PUT(WaveActiveAllTrue(lane != 9))",
        |lane| [peers(lane).contains(&9), !peers(lane).contains(&9)],
    );
    program.probe(
        "PUT(subgroupBallotBitCount(subgroupBallot(lane % 3 == 0)))",
        "PUT(WaveActiveCountBits(lane % 3 == 0))",
        |lane| [peers(lane).filter(|peer| peer % 3 == 0).count() as u32],
    );
    program.probe(
        "PUT(subgroupBallot(lane % 2 == 1).x & 15u)",
        "PUT(WaveActiveBallot(lane % 2 == 1).x & 15u)",
        |_| [10],
    );
    program.probe("PUT(subgroupBroadcastFirst(lane))", "PUT(WaveReadLaneFirst(lane))", |lane| {
        [peers(lane).start]
    });
    program.probe(
        "PUT(subgroupShuffle(lane, gl_SubgroupInvocationID ^ 3u))",
        "PUT(WaveReadLaneAt(lane, WaveGetLaneIndex() ^ 3u))",
        |lane| [lane ^ 3],
    );
    program.probe(
        "PUT(subgroupQuadSwapDiagonal(lane))",
        "PUT(QuadReadAcrossDiagonal(lane))",
        |lane| [lane ^ 3],
    );
    program.check(&device);
}
