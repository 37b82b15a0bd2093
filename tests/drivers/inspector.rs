//! The inspector's viewer on every format that the driver has, and on every shape of image.

use daxa::graph::*;
use daxa::*;
use daxa_egui::{Inspector, Painter, egui};

use crate::QUEUES;
use crate::support::{self, PATIENCE};

#[test]
fn the_viewer_has_a_picture_of_every_image() {
    let device = support::device();
    let (context, painter) = (egui::Context::default(), Painter::new(&device));
    let (mut graph, mut inspector) = (FrameGraph::new(&device), Inspector::new(&device));
    let _ui = graph.register_pass("ui", |r, pass| {
        let screen = ImageDesc::new_2d(Format::Bgra8Srgb, [320, 200]);
        pass.color(r.side_effects().create_image("screen", screen));
        painter.node()
    });

    // Each with the queue that writes it, and a mip and a layer.
    let formats = Format::ALL.iter().filter(|&&it| !device.format_usage(it).is_empty());
    let flat = formats.zip(QUEUES.into_iter().cycle()).map(|(&format, queue)| {
        let queue = if format.is_color() { queue } else { Queue::Main };
        (ImageDesc::new_2d(format, [26, 14]).mips(3).layers(2), queue, 2, 1)
    });
    let volumes = QUEUES
        .map(|queue| (ImageDesc::new_3d(Format::Rgba16Float, [9, 7], 10).mips(2), queue, 1, 3));
    let multisampled = [Format::Rgba8Srgb, Format::R32Uint, Format::D32FloatS8Uint]
        .map(|format| (ImageDesc::new_2d(format, [9, 7]).samples(4).layers(2), Queue::Main, 0, 1));
    let cube = (ImageDesc::new_cube(Format::Rg11B10Float, 8), Queue::Compute, 0, 5);

    for (desc, queue, mip, layer) in flat.chain(volumes).chain(multisampled).chain([cube]) {
        let _node = graph.register_node("write", |r| {
            r.side_effects().queue(queue).create_image("image", desc).access(Access::TransferWrite);
            |_, _| {}
        });
        graph.compile().unwrap();
        inspector.view(&CaptureInfo::new("image").mip(mip).layer(layer));
        let has_picture = (0..4).any(|_| {
            let mut output =
                context.run_ui(Default::default(), |ui| inspector.show(ui, Some(&mut graph)));
            let has_picture = output
                .shapes
                .iter()
                .any(|it| matches!(it.shape.texture_id(), egui::TextureId::User(_)));
            painter.update(&context, &mut output).unwrap();
            graph.run().unwrap().wait(PATIENCE).unwrap();
            has_picture
        });
        assert!(has_picture, "{desc:?} on {queue:?}: {:?}", graph.take_capture());
    }
}
