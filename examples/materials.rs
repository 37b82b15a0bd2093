//! Streams thousands of textures in and out through a range of slots.
//!
//! Every tile of a map has a texture of its own, and only those near a moving point are loaded.
//! The others show a default from a reserved slot. The table starts small and grows by itself.

mod cli;

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use clap::Parser;
use daxa::shader::ShaderInfo;
use daxa::*;

include_shared!("shaders/materials/shared.inl");

const FRAMES: u32 = 8;

/// Streams thousands of textures in and out through a range of slots.
#[derive(Parser)]
struct Options {
    /// The PNG to write.
    #[arg(long, value_name = "FILE", default_value = "materials.png")]
    out: PathBuf,
    /// The tiles in a row of the map.
    #[arg(long, default_value_t = 96, value_parser = clap::value_parser!(u32).range(8..=256))]
    columns: u32,
}

fn main() -> ExitCode {
    cli::report(run(&Options::parse()))
}

fn run(options: &Options) -> cli::Result {
    let (columns, rows) = (options.columns, options.columns * 9 / 16);
    let size = [columns * TILE, rows * TILE];
    let device = Device::new(&DeviceInfo::new())?;
    let first_capacity = device.statistics().view_capacity;
    let shader =
        device.compile_shader(&ShaderInfo::file(cli::shader_path("materials/draw.glsl")))?;
    // SAFETY: there is a material for each workgroup, and the barriers below order every access.
    let pipeline = unsafe { device.create_compute_pipeline(&ComputePipelineInfo::new(shader)) }?;
    let target = ImageInfo::new_2d(Format::Rgba8Unorm, size[0], size[1]).usage(ImageUsage::STORAGE);
    let target = device.create_image(&target.name("map"))?;

    let mut commands = device.create_command_recorder(&CommandRecorderInfo::new())?;
    let default = upload(&device, &mut commands, "default albedo", &checks())?;
    commands.image_barrier(target, Access::None, Access::ComputeWrite);
    device.submit(commands.finish()?)?;
    device.set_reserved_slot(DEFAULT_ALBEDO, default)?;

    // Tile `i` owns slot `i` of the range, whether or not its texture is loaded.
    let slots = device
        .allocate_slots(&SlotRangeInfo::new(SlotKind::ImageView, columns * rows).name("tiles"))?;
    let mut loaded = vec![None; slots.len() as usize];
    let (mut loads, mut unloads) = (0, 0);

    for frame in 0..FRAMES {
        let mut commands = device.create_command_recorder(&CommandRecorderInfo::new())?;
        let mut materials = vec![Material::default(); loaded.len()];
        let centre = 0.55 * columns as f32 * frame as f32 / (FRAMES - 1) as f32;
        for (tile, (texture, material)) in (0..).zip(loaded.iter_mut().zip(&mut materials)) {
            let [x, y] = [tile % columns, tile / columns].map(|it| it as f32 + 0.5);
            if (x - centre).hypot(y - 0.5 * rows as f32) < 0.45 * rows as f32 {
                if texture.is_none() {
                    let texels = pattern(tile, x / columns as f32, y / rows as f32);
                    let image = upload(&device, &mut commands, &format!("tile {tile}"), &texels)?;
                    device.set_slot(slots, tile, image)?;
                    (*texture, loads) = (Some(image), loads + 1);
                }
                material.albedo = slots.view(tile).unwrap_or(DEFAULT_ALBEDO);
            } else if let Some(image) = texture.take() {
                // Earlier frames may still be reading it. It stays until they are done.
                device.destroy_image(image)?;
                unloads += 1;
            }
        }

        let table = mapped(&device, "materials", &materials)?;
        let materials = device.buffer_device_address(table)?.into();
        commands.barrier(Access::ComputeWrite, Access::ComputeWrite);
        commands.set_pipeline(&pipeline);
        commands.push_constant(&Push { materials, target: target.default_view() });
        commands.dispatch(columns, rows, 1);
        device.destroy_buffer(table)?;
        device.submit(commands.finish()?)?;
    }

    device.wait_idle(Duration::MAX)?;
    let capacity = device.statistics().view_capacity;
    println!(
        "loaded {loads} textures and unloaded {unloads}; the table grew from {first_capacity} to \
         {capacity} slots"
    );
    let pixels = device.read_image(target, Access::ComputeWrite)?;
    for image in loaded.into_iter().flatten().chain([default, target]) {
        device.destroy_image(image)?;
    }
    device.free_slots(slots, ..)?;
    cli::save_png(&options.out, size, &pixels)
}

/// A buffer that holds `data`, for the GPU to read.
fn mapped<T: bytemuck::Pod>(device: &Device, name: &str, data: &[T]) -> Result<BufferId> {
    let info = BufferInfo::new(size_of_val(data) as u64).memory(Memory::Upload).name(name);
    let buffer = device.create_buffer(&info)?;
    device.write_buffer(buffer, data)?;
    Ok(buffer)
}

/// A texture that `commands` fill. Unlike `write_image`, this does not wait for the GPU.
fn upload(
    device: &Device,
    commands: &mut CommandRecorder,
    name: &str,
    texels: &[[u8; 4]],
) -> Result<ImageId> {
    let image =
        device.create_image(&ImageInfo::new_2d(Format::Rgba8Unorm, TILE, TILE).name(name))?;
    let staging = mapped(device, "staging", texels)?;
    commands.image_barrier(image, Access::None, Access::TransferWrite);
    commands.copy_buffer_to_image(staging, image);
    commands.image_barrier(image, Access::TransferWrite, Access::ComputeSampled);
    device.destroy_buffer(staging)?;
    Ok(image)
}

fn texels(color: impl Fn(u32, u32) -> [f32; 3]) -> Vec<[u8; 4]> {
    let to_bytes = |[r, g, b]: [f32; 3]| [r, g, b, 1.0].map(|it| (it * 255.0) as u8);
    (0..TILE * TILE).map(|i| to_bytes(color(i % TILE, i / TILE))).collect()
}

fn checks() -> Vec<[u8; 4]> {
    texels(|x, y| [if (2 * x / TILE + 2 * y / TILE).is_multiple_of(2) { 0.13 } else { 0.17 }; 3])
}

/// A mirrored glyph made from the tile's number, in a colour from its place on the map.
fn pattern(tile: u32, u: f32, v: f32) -> Vec<[u8; 4]> {
    let bits = tile.wrapping_mul(0x9e37_79b9);
    let hue = [0.0, 2.1, 4.2].map(|phase: f32| 0.55 + 0.45 * (9.0 * u + 2.5 * v + phase).cos());
    texels(|x, y| {
        let (column, row) = ((x / 2).min((TILE - 1 - x) / 2), y / 2);
        let lit = column > 0 && (1..7).contains(&row) && bits >> (10 + 3 * row + column) & 1 == 1;
        hue.map(|it| it * if lit { 1.0 } else { 0.35 })
    })
}
