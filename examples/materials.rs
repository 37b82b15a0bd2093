//! Streams thousands of textures in and out through a range of slots.
//!
//! Every tile of a map has a texture of its own, and only those near a moving point are loaded. A
//! thread loads them while frames are drawn, and neither waits for the other or for the GPU. The
//! other tiles show a default from a reserved slot. The table starts small and grows by itself.

mod cli;

use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::mpsc::{Receiver, channel};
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

/// A grid of tiles. Tile `i` owns slot `i` of the range, whether or not its texture is loaded.
#[derive(Clone, Copy)]
struct Map {
    columns: u32,
    rows: u32,
    slots: SlotRange,
}

impl Map {
    /// Where the middle of a tile is.
    fn place(self, tile: u32) -> [f32; 2] {
        [tile % self.columns, tile / self.columns].map(|it| it as f32 + 0.5)
    }

    fn is_near(self, tile: u32, frame: u32) -> bool {
        let ([x, y], rows) = (self.place(tile), self.rows as f32);
        let centre = 0.55 * self.columns as f32 * frame as f32 / (FRAMES - 1) as f32;
        (x - centre).hypot(y - 0.5 * rows) < 0.45 * rows
    }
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
    let target = device.own(device.create_image(&target.name("map"))?);

    let mut commands = device.create_command_recorder(&CommandRecorderInfo::new())?;
    let default = upload(&device, &mut commands, "default albedo", &checks())?;
    commands.image_barrier(*target, Access::None, Access::ComputeWrite);
    device.submit(commands.finish()?)?;
    device.set_reserved_slot(DEFAULT_ALBEDO, *default)?;
    // For the tiles that are near, but whose textures have yet to arrive.
    device.set_missing_texture(Some(default.default_view()))?;
    let slots = device
        .allocate_slots(&SlotRangeInfo::new(SlotKind::ImageView, columns * rows).name("tiles"))?;
    let map = Map { columns, rows, slots };

    let draw = |frame| -> Result<Submission> {
        let material = |tile| match slots.view(tile).filter(|_| map.is_near(tile, frame)) {
            Some(albedo) => Material { albedo },
            None => Material::default(),
        };
        let mut commands = device.create_command_recorder(&CommandRecorderInfo::new())?;
        let materials = commands.upload_slice(&(0..slots.len()).map(material).collect::<Vec<_>>());
        commands.barrier(Access::ComputeWrite, Access::ComputeWrite);
        commands.set_pipeline(&pipeline);
        commands.push_constant(&Push { materials, target: target.default_view() });
        commands.dispatch(columns, rows, 1);
        device.submit(commands.finish()?)
    };
    let (moves, wishes) = channel();
    let loader = std::thread::spawn({
        let device = device.clone();
        move || load(&device, map, wishes)
    });
    // The loader hangs up only if it fails, and joining it gives the reason.
    let mut frames = (0..FRAMES).take_while(|&frame| moves.send(frame).is_ok());
    let drawn = frames.try_for_each(|frame| draw(frame).map(drop));
    drop(moves);
    let Loaded { textures, loads } = loader.join().expect("the loader panicked")?;
    drawn?;
    // This frame begins after the last texture was streamed, and so shows them all.
    draw(FRAMES - 1)?.wait(Duration::MAX)?;

    let unloads = loads - textures.iter().flatten().count();
    let capacity = device.statistics().view_capacity;
    println!(
        "loaded {loads} textures and unloaded {unloads}; the table grew from {first_capacity} to \
         {capacity} slots"
    );
    let pixels = device.read_image(*target, Access::ComputeWrite)?;
    device.free_slots(slots, ..)?;
    cli::save_png(&options.out, size, &pixels)
}

/// The texture of each tile that has one, and how many were ever loaded.
struct Loaded {
    textures: Vec<Option<Owned<ImageId>>>,
    loads: usize,
}

/// Follows the moving point through the frames that it is told of.
fn load(device: &Device, map: Map, frames: Receiver<u32>) -> Result<Loaded> {
    let mut textures: Vec<_> = (0..map.slots.len()).map(|_| None).collect();
    let mut loads = 0;
    for frame in frames {
        let mut commands = device.create_command_recorder(&CommandRecorderInfo::new())?;
        let mut arrivals = Vec::new();
        for (tile, texture) in (0..).zip(&mut textures) {
            if !map.is_near(tile, frame) {
                // Earlier frames may still be reading it. It stays until they are done.
                *texture = None;
            } else if texture.is_none() {
                let [x, y] = map.place(tile);
                let texels = pattern(tile, x / map.columns as f32, y / map.rows as f32);
                let image = upload(device, &mut commands, &format!("tile {tile}"), &texels)?;
                arrivals.push((tile, **texture.insert(image)));
            }
        }
        // First the submit, so that every frame which sees a texture comes after its upload.
        device.submit(commands.finish()?)?;
        loads += arrivals.len();
        for (tile, image) in arrivals {
            device.stream_slot(map.slots, tile, image)?;
        }
    }
    Ok(Loaded { textures, loads })
}

/// A texture that `commands` fill.
fn upload(
    device: &Device,
    commands: &mut CommandRecorder,
    name: &str,
    texels: &[[u8; 4]],
) -> Result<Owned<ImageId>> {
    let info = ImageInfo::new_2d(Format::Rgba8Unorm, TILE, TILE).name(name);
    let image = device.own(device.create_image(&info)?);
    commands.image_barrier(*image, Access::None, Access::TransferWrite);
    commands.write_image(*image, texels);
    commands.image_barrier(*image, Access::TransferWrite, Access::ComputeSampled);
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
