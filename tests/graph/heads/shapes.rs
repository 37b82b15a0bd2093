//! What the fields of a blob show: views of each shape, mip arrays and TLASes.

use super::*;

#[test]
fn a_mip_array_has_a_view_of_each_mip_and_then_null() {
    in_every_way(|rig, graph| {
        let (pyramid, base) = (rig.compute("PYRAMID"), filled(graph, "base", 50));
        graph.export("image", Access::TransferRead);
        let cases =
            [(3, 0..3, &[50, 51, 52][..]), (6, 0..6, &[50, 51, 52, 53]), (6, 2..4, &[50, 51])];
        for (count, range, expected) in cases {
            let image = graph.create_image("image", words([32, 32]).mips(count));
            let mips = if range.start == 0 { image } else { image.mips(range.clone()) };
            let _node = graph.register_node("pyramid", |r| {
                let head = r.head(PyramidResources { mips, base });
                r.uniform(PyramidBlock::SLOT, PyramidBlock::default());
                r.dispatch(&pyramid, move |ctx| {
                    let views = head.blob(ctx).mips.into_iter().filter(|view| view.index() != 0);
                    assert_eq!(views.count(), expected.len());
                    [PYRAMID_MIPS, 1, 1]
                })
            });
            run(graph);
            for (mip, &expected) in range.zip(expected) {
                assert_eq!(texels::<u32>(&rig.device, graph, "image", mip)[0], expected);
            }
        }
    });
}

#[test]
fn views_have_the_shapes_of_the_head() {
    in_every_way(|rig, graph| {
        let probe = rig.compute("PROBE");
        let image = graph.create_image("image", words([4, 4]).layers(3));
        (0..3).for_each(|layer| wipe(graph, "image", layer, 70 + layer));
        let result = graph.create_buffer("result", 8);
        graph.export("result", Access::TransferRead);
        let null = TaskResource::<Image>::NULL;
        let cases = [
            (image, image, [70, 71]),
            (image.layer(2), image.layers(1..), [72, 72]),
            (null, image, [0, 71]),
        ];
        for (plain, layered, expected) in cases {
            let _node = graph.register_node("probe", |r| {
                let head = r.head(ProbeResources { plain, unseen: null, layered, result });
                r.push_constant(ProbePush::default());
                r.dispatch(&probe, move |ctx| ctx.groups(head.layered, [4, 5]))
            });
            run(graph);
            assert_eq!(contents(&rig.device, graph, "result"), expected);
        }
    });
}

#[test]
fn a_cube_is_written_as_layers_and_sampled_as_a_cube() {
    in_every_way(|rig, graph| {
        let (faces, sky) = (rig.compute("FACES"), rig.compute("SKY"));
        let nearest = SamplerInfo::new().filter(Filter::Nearest);
        let nearest = rig.device.create_sampler(&nearest).unwrap();
        let cube = graph.create_image("cube", ImageDesc::new_cube(Format::R32Uint, 1));
        let result = graph.create_buffer("result", 4);
        let _faces = graph.register_node("faces", |r| {
            r.head(FacesResources { faces: cube });
            r.push_constant(FacesPush::default());
            r.dispatch(&faces, |_| [1, 1, 6])
        });
        let _sky = graph.register_node("sky", |r| {
            r.head(SkyResources { sky: cube, result });
            r.push_constant(SkyPush { nearest, ..SkyPush::default() });
            r.dispatch(&sky, |_| [1; 3])
        });
        graph.export("result", Access::TransferRead);
        run(graph);
        assert_eq!(contents(&rig.device, graph, "result"), [13]);
    });
}

#[test]
fn a_tlas_is_built_and_then_traced_by_address_and_by_id() {
    in_every_way(|rig, graph| {
        let device = &rig.device;
        if !device.has(Features::RAY_QUERY) {
            return;
        }
        let corners = device.buffer_of(&[[-1.0f32, -1.0, 7.0], [1.0, -1.0, 7.0], [0.0, 1.0, 7.0]]);
        let info = BlasInfo::new([TriangleGeometry::new(corners)]);
        // SAFETY: the graph keeps the builds and the trace apart.
        let (blas, tlas) =
            unsafe { (device.create_blas(&info), device.create_tlas(&TlasInfo::new(1))) };
        let (blas, tlas, trace) = (blas.unwrap(), tlas.unwrap(), rig.compute("TRACE"));
        let _mesh = graph.register_node("mesh", |r| {
            let mesh = r.import_blas("mesh", move |_| blas).into();
            let head = r.head(BuildMeshResources { mesh });
            move |cmd, ctx| cmd.build_blas(ctx[head.mesh], &info.geometries)
        });
        let _scene = graph.register_node("scene", |r| {
            let scene = r.import_tlas("scene", move |_| tlas).into();
            let head = r.head(BuildSceneResources { mesh: "mesh".into(), scene });
            move |cmd, ctx| cmd.build_tlas(ctx[head.scene], &[TlasInstance::new(ctx[head.mesh])])
        });
        let (result, scene) = (graph.create_buffer("result", 8), TaskResource::from("scene"));
        let _trace = graph.register_node("trace", |r| {
            r.head(TraceResources { by_address: scene, by_id: scene, result });
            r.push_constant(TracePush::default());
            r.dispatch(&trace, |_| [1; 3])
        });
        graph.export("result", Access::TransferRead);
        run(graph);
        assert_eq!(contents(device, graph, "result"), [7, 7]);
    });
}

#[test]
fn an_attachment_that_is_an_array_has_all_its_layers() {
    let device = support::device();
    let mut graph = FrameGraph::new(&device);
    let layers = graph.create_image("layers", words([1, 1]).layers(3)).clear([5u32; 4]);
    let depth = graph.create_image("depth", ImageDesc::new_2d(Format::D32Float, [1, 1]).layers(3));
    let _node = graph.register_pass("clear", |r, _| {
        r.head(LayeredResources { layers, depth });
        |_, _| {}
    });
    graph.export("layers", Access::TransferRead);
    run(&mut graph);
    let last = graph.image("layers", FIRST).unwrap().region().layers(2..3);
    assert_eq!(device.read_image::<u32>(last, Access::TransferRead).unwrap(), [5]);
}

#[test]
fn a_typed_id_gives_the_shape_and_whether_a_read_samples() {
    in_every_way(|rig, graph| {
        let typed = rig.compute("TYPED");
        let source = graph.create_image("source", words([1, 1]));
        wipe(graph, "source", 0, 40);
        let target = graph.create_image("target", words([2, 2]).mips(2));
        let _node = graph.register_node("typed", |r| {
            r.head(TypedResources { source, target });
            r.push_constant(TypedPush::default());
            r.dispatch(&typed, |_| [2, 1, 1])
        });
        graph.export("target", Access::TransferRead);
        run(graph);
        assert_eq!([0, 1].map(|mip| texels::<u32>(&rig.device, graph, "target", mip)[0]), [40, 41]);
    });
}
