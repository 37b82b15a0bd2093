//! The graph's captures: they hold what the resource held at that step, and the frame goes on unchanged.

use daxa::Access::{ComputeSampled, FragmentSampled, TransferRead, TransferWrite};
use daxa::graph::*;
use daxa::shader::ShaderInfo;
use daxa::*;

use crate::support::{self, PATIENCE, TestDevice, assert_error};

const FIRST: MultiplexIndex = MultiplexIndex::new();

fn checked() -> TestDevice {
    support::device_with(DeviceInfo::new().checked(true).validation(Validation::Synchronization))
}

/// Runs a frame, and gives the first word that it captured.
fn capture(device: &Device, graph: &mut FrameGraph, info: &CaptureInfo) -> Result<u32> {
    graph.request_capture(info);
    graph.run().unwrap();
    Ok(match graph.take_capture().unwrap()? {
        Capture::Image { copy, .. } => {
            device.read_image::<u32>(copy, ComputeSampled | FragmentSampled)?[0]
        }
        Capture::Buffer(bytes) => bytemuck::pod_read_unaligned(&bytes.wait(PATIENCE)?[..4]),
        _ => unreachable!(),
    })
}

/// A mip and a layer of an image.
type Part = (usize, u32, u32);

#[test]
fn any_part_after_any_node_of_random_graphs_on_three_queues() {
    const NODES: u32 = 14;
    let device = checked();
    // On AMD's and Intel's drivers the queues are apart, and validation is all that can judge.
    let executes = std::env::var_os("DAXA_DRIVER_EXECUTES_NOTHING").is_none();
    let (mut seed, mut has_aliased) = (7_u32, false);
    let mut random = move |below: u32| {
        seed = seed.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        (seed >> 16) % below
    };
    for _ in 0..6 {
        let (mut graph, results) =
            (FrameGraph::new(&device), device.buffer_of(&[0; NODES as usize]));
        let import = graph.register_node("import", |r| {
            r.import_buffer("results", Access::None, Access::None, move |_| results);
            |_, _| {}
        });
        import.detach();
        // After each node, the value of each part that has one.
        let mut states = vec![std::collections::BTreeMap::<Part, u32>::new()];
        let mut expected = [0; NODES as usize];
        for number in 0..NODES {
            let mut state = states[number as usize].clone();
            // Images come and go, so that they share memory.
            let image = (number / 4 + random(2)) as usize;
            let (to, value): (Part, _) = ((image, random(2), random(2)), 100 + number);
            let is_new = !state.keys().any(|part| part.0 == image);
            let sources = state.iter().filter(|(part, _)| {
                **part != to && part.0 + 1 >= image && !(is_new && part.0 == image)
            });
            let from = sources.map(|(part, value)| (*part, *value)).nth(random(3) as usize);
            let queue = [Queue::Main, Queue::Compute, Queue::Transfer][random(3) as usize];
            let node = graph.register_node(&format!("node {number}"), |r| {
                r.in_order().side_effects().queue(queue);
                let desc = ImageDesc::new_2d(Format::R32Uint, [2, 2]).mips(2).layers(2);
                let name = format!("image {image}");
                let target = match is_new {
                    true => (
                        Some(
                            r.create_image(&name, desc).mip(to.1).layer(to.2).access(TransferWrite),
                        ),
                        None,
                    ),
                    false => (
                        None,
                        Some(r.modify_image(&name).mip(to.1).layer(to.2).access(TransferWrite)),
                    ),
                };
                let source = from.map(|((image, mip, layer), _)| {
                    let source = r.read_image(format!("image {image}")).mip(mip).layer(layer);
                    (
                        source.access(TransferRead),
                        mip,
                        layer,
                        r.modify_buffer("results").access(TransferWrite),
                    )
                });
                move |commands, it| {
                    let texel = |image: ImageId, mip, layer| {
                        image.region().mip(mip).layers(layer..=layer).extent([1; 3])
                    };
                    let target = target.0.map_or_else(|| it[target.1.unwrap()], |new| it[new]);
                    commands.write_image(texel(target, to.1, to.2), &[value]);
                    if let Some((source, mip, layer, results)) = source {
                        let place = it[results].slice(4 * u64::from(number)..);
                        commands.copy_image_to_buffer(texel(it[source], mip, layer), place);
                    }
                }
            });
            node.detach();
            expected[number as usize] = from.map_or(0, |(_, value)| value);
            state.insert(to, value);
            states.push(state);
        }
        let plan = graph.statistics().unwrap();
        has_aliased |= plan.transient_bytes < plan.transient_bytes_unaliased;
        for _ in 0..12 {
            let (after, all) = (random(NODES), states.last().unwrap());
            let part @ (image, mip, layer) =
                *all.keys().nth(random(all.len() as u32) as usize).unwrap();
            let info = CaptureInfo::new(&format!("image {image}")).mip(mip).layer(layer);
            let found = capture(&device, &mut graph, &info.after(&format!("node {after}"), FIRST));
            device.wait_idle(PATIENCE).unwrap();
            let wanted = states[after as usize + 1].get(&part).copied();
            assert_eq!(found.is_ok(), wanted.is_some(), "{found:?}");
            if executes {
                assert_eq!(found.ok(), wanted);
                assert_eq!(device.read_buffer::<u32>(results).unwrap(), expected);
            }
            device.write_buffer(results, &[0; NODES as usize]).unwrap();
        }
        assert_eq!(graph.statistics().unwrap(), plan);
    }
    assert!(has_aliased || !executes);
}

#[test]
fn a_merged_pass_is_cut_and_stores_what_it_would_have_dropped() {
    // Checked mode merges no passes.
    let device = support::device_with(DeviceInfo::new().validation(Validation::Synchronization));
    let shader =
        |text: &str, stage| device.compile_shader(&ShaderInfo::glsl(text).stage(stage)).unwrap();
    let vertex = "void main() { gl_Position = vec4(gl_VertexIndex % 2 * 4 - 1, gl_VertexIndex / 2 * 4 - 1, 1.0 / gl_InstanceIndex, 1); }";
    let fragment = "layout(location = 0) out vec4 c; void main() { c = vec4(1); }";
    let info = RasterPipelineInfo::new(shader(vertex, ShaderStage::Vertex))
        .fragment(shader(fragment, ShaderStage::Fragment))
        .color(ColorTarget::new(Format::R32Float).blend(Blend::ADD))
        .depth(Format::D32Float);
    // SAFETY: the shaders touch no memory.
    let pipeline = unsafe { device.create_raster_pipeline(&info) }.unwrap();
    let mut graph = FrameGraph::new(&device);
    let _passes = [2, 4, 8].map(|nearness| {
        graph.register_pass(&format!("pass {nearness}"), |r, pass| {
            if nearness == 2 {
                let create = |name, format| r.create_image(name, ImageDesc::new_2d(format, [1, 1]));
                pass.color(create("count", Format::R32Float)).clear(ClearValue::Zero);
                pass.depth(create("depth", Format::D32Float))
                    .clear(ClearValue::DepthStencil(1.0, 0));
            } else {
                pass.color("count");
                pass.depth("depth");
            }
            let pipeline = pipeline.clone();
            move |pass, _| {
                pass.set_pipeline(&pipeline);
                pass.draw(0..3, nearness..nearness + 1);
            }
        })
    });
    graph.export("count", TransferRead);
    assert!(graph.statistics().unwrap().render_passes == 1 || device.is_checked());
    for (count, nearness) in [(1.0, 2), (2.0, 4), (3.0, 8)] {
        for (path, expected) in [("count", count), ("depth", 1.0 / nearness as f32)] {
            let info = CaptureInfo::new(path).after(&format!("pass {nearness}"), FIRST);
            assert_eq!(f32::from_bits(capture(&device, &mut graph, &info).unwrap()), expected);
            let result =
                device.read_image::<f32>(graph.image("count", FIRST).unwrap(), TransferRead);
            assert_eq!(result.unwrap(), [3.0]);
        }
    }
}

/// lavapipe keeps what a pass does not store, unless its environment tells it to spoil that.
#[test]
fn attachments_are_captured_also_where_the_driver_really_drops_them() {
    let mut again = std::process::Command::new(std::env::current_exe().unwrap());
    again.env("LVP_POISON_MEMORY", "1").args(["a_merged_pass_is_cut", "that_is_never_stored"]);
    let output = again.output().unwrap();
    let said = String::from_utf8_lossy(&output.stdout);
    assert!(output.status.success() && said.contains("2 passed"), "{said}");
}

#[test]
fn history_imports_and_repetitions_and_requests_that_cannot_be_met() {
    let device = checked();
    let info = ImageInfo::new_2d(Format::R32Uint, 1, 1);
    let [texture, elsewhere] =
        [info.clone(), info.queue(Queue::Compute)].map(|it| device.create_image(&it).unwrap());
    device.write_image(texture, &[77_u32], Access::None, ComputeSampled).unwrap();
    device.write_image(elsewhere, &[78_u32], Access::None, ComputeSampled).unwrap();
    let numbers = device.buffer_of(&[5_u32, 6]);
    let mut graph = FrameGraph::new(&device);
    graph.set_multiplexing(MultiplexExtents::new().viewports(2)).unwrap();
    let _imports = graph.register_node("imports", |r| {
        r.multiplex(Multiplex::ONCE).side_effects().queue(Queue::Compute);
        r.import_image("texture", ComputeSampled, Access::None, move |_| texture)
            .access(ComputeSampled);
        r.import_buffer("numbers", Access::None, Access::None, move |_| numbers)
            .access(TransferRead);
        r.import_image("elsewhere", ComputeSampled, Access::None, move |_| elsewhere)
            .access(ComputeSampled);
        |_, _| {}
    });
    let _count = graph.register_node("count", |r| {
        r.side_effects().read_image_history("count").access(ComputeSampled);
        let count = r.create_image("count", ImageDesc::new_2d(Format::R32Uint, [1, 1]));
        let count = count.history(History::Zeroed).access(TransferWrite);
        move |commands, it| {
            commands.write_image(it[count], &[10 * it.frame() as u32 + 1 + it.index().viewport])
        }
    });
    let (count, right) = (CaptureInfo::new("count"), FIRST.viewport(1));
    let mut capture = |info: CaptureInfo| capture(&device, &mut graph, &info);
    assert_eq!(capture(count.clone().history(true)).unwrap(), 0);
    assert_eq!(capture(count.clone().index(right)).unwrap(), 12);
    assert_eq!(capture(count.clone().index(right).history(true)).unwrap(), 12);
    assert_eq!(capture(count.clone().after("/count", right)).unwrap(), 31);
    assert_eq!(capture(CaptureInfo::new("/texture")).unwrap(), 77);
    assert_eq!(capture(CaptureInfo::new("numbers").bytes(4..999)).unwrap(), 6);

    for (info, part) in [
        (CaptureInfo::new("nothing"), "no image or buffer \"nothing\""),
        (CaptureInfo::new("texture").history(true), "no history of"),
        (count.clone().after("nobody", FIRST), "does not run \"nobody\""),
        (count.clone().mip(99), "no mip 99"),
        (count.clone().layer(1), "of layer 1"),
        (count.clone().index(right).after("count", FIRST), "no node has written"),
    ] {
        assert_error(&capture(info).unwrap_err(), ErrorKind::Graph, &[part]);
    }
    let refusal = capture(CaptureInfo::new("elsewhere")).unwrap_err();
    assert_error(&refusal, ErrorKind::WrongQueue, &["\"/elsewhere\" cannot be captured"]);

    graph.request_capture(&count);
    let wrong = graph.register_node("wrong", |r| {
        r.side_effects().read_image("count");
        |commands, _| commands.clear_buffer(BufferId::NULL, 0)
    });
    assert!(graph.run().is_err() && graph.take_capture().is_none());
    drop(wrong);
    graph.run().unwrap();
    assert!(graph.take_capture().is_none());
    assert!(!device.live_slots().iter().any(|slot| slot.name.contains("capture")));
}

#[test]
fn an_outline_has_only_the_parts_that_an_import_has_and_comes_a_frame_after_an_edit() {
    let device = support::device();
    let info = ImageInfo::new_2d(Format::R32Uint, 2, 2).mips(2);
    let (mut graph, image) = (FrameGraph::new(&device), device.create_image(&info).unwrap());
    device.run(|commands| commands.image_barrier(image, Access::None, TransferRead));
    let add = |graph: &mut FrameGraph| {
        graph.register_node("write", |r| {
            let import = r.import_image("image", TransferRead, TransferRead, move |_| image);
            import.mip(1).layer(0).access(TransferWrite);
            |_, _| {}
        })
    };
    let _first = add(&mut graph);
    assert!(graph.outline().is_none());
    graph.run().unwrap();
    let _second = add(&mut graph);
    let outline = graph.outline().unwrap();
    let parts = outline.steps.iter().flat_map(|step| &step.barriers).flat_map(|it| &it.image);
    let parts: Vec<_> = parts.map(|it| (it.mips.clone(), it.layers.clone())).collect();
    assert_eq!(parts, [(Some(1..2), None), (Some(1..2), None)]);
    assert!(
        matches!(&outline.resources[0].kind, outline::ResourceKind::Image(Some(it)) if *it == info)
    );
    assert_eq!(graph.statistics().unwrap().compilations, 2);
}
