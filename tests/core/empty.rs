//! No bytes and no texels are nothing to do, and no mistake.

use daxa::*;

use crate::support;

#[test]
fn commands_on_nothing_do_nothing_and_leave_the_list_whole() {
    let device = support::device();
    let (source, target) = (device.buffer_of(&[1_u32; 16]), device.buffer_of(&[2_u32; 16]));
    let info = ImageInfo::new_2d(Format::R32Uint, 4, 4).layers(1);
    let [from, to] = [3_u32, 4].map(|value| {
        let image = device.create_image(&info).unwrap();
        let access = if value == 3 { Access::TransferRead } else { Access::TransferWrite };
        device.write_image(image, &[value; 16], Access::None, access).map(|()| image).unwrap()
    });
    let nothings: [fn(ImageRegion) -> ImageRegion; 4] = [
        |it| it.extent([0, 4, 1]),
        |it| it.offset([0, 4, 0]),
        |it| it.layers(0..0),
        |it| it.layers(1..),
    ];
    device.run(|commands| {
        commands.copy_buffer_to_buffer(source.slice(..0), target);
        commands.copy_buffer_to_buffer(target.slice(64..), target.slice(64..));
        commands.clear_buffer(target.slice(3..3), 0);
        commands.set_uniform_buffer(0, source.slice(..0));
        commands.clear_image(to.slice().mips(1..), ClearValue::Zero);
        commands.image_barrier(to.slice().layers(..0), Access::None, Access::ComputeSampled);
        for nothing in nothings {
            let (from, to) = (nothing(from.region()), nothing(to.region()));
            commands.copy_buffer_to_image(source.slice(64..), to);
            commands.copy_image_to_buffer(from, target);
            commands.copy_image_to_image(from, to);
            commands.blit_image_to_image(from, to, Filter::Nearest);
            commands.write_image::<u32>(to, &[]);
            drop(commands.read_image::<u32>(from));
        }
        commands.clear_buffer(target.slice(..4), 9);
    });
    for nothing in nothings.map(|it| it(to.region())) {
        device
            .write_image::<u32>(nothing, &[], Access::TransferWrite, Access::TransferWrite)
            .unwrap();
        assert_eq!(device.read_image::<u32>(nothing, Access::TransferWrite).unwrap(), []);
    }
    assert_eq!(device.read_buffer::<u32>(target).unwrap()[..3], [9, 2, 2]);
    assert_eq!(device.read_image::<u32>(to, Access::TransferWrite).unwrap(), [4; 16]);
}
