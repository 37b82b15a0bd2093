//! The textures that egui manages: its font atlas, and the images that a program loads through it.

use std::collections::HashMap;
use std::sync::Arc;

use daxa::{
    Access, AddressMode, CommandRecorderInfo, Device, Error, ErrorKind, Filter, Format, ImageId,
    ImageInfo, Owned, Result, SamplerInfo,
};
use egui::epaint::ImageDelta;
use egui::{ImageData, TextureFilter, TextureId, TextureOptions, TextureWrapMode, TexturesDelta};

use super::views::Source;

#[derive(Default)]
pub(super) struct Textures {
    live: HashMap<TextureId, Texture>,
    /// Changes that are yet to be made, of which only the first can be whole. egui sends each once.
    pending: HashMap<TextureId, Vec<ImageDelta>>,
    /// egui frees a texture in the last frame that draws it, so these go with the next.
    freed: Vec<TextureId>,
}

/// Between submits it is ready for `FragmentSampled`.
struct Texture {
    image: ImageId,
    /// It owns the image, and pictures share it.
    source: Arc<Source>,
}

impl Textures {
    pub(super) fn get(&self, id: TextureId) -> Option<Arc<Source>> {
        Some(self.live.get(&id)?.source.clone())
    }

    /// Empties `delta` even if it fails.
    pub(super) fn apply(&mut self, device: &Device, delta: &mut TexturesDelta) -> Result<()> {
        for id in self.freed.drain(..) {
            self.live.remove(&id);
            self.pending.remove(&id);
        }
        self.freed.extend(delta.free.drain());
        for (id, changes) in delta.set.drain() {
            let pending = self.pending.entry(id).or_default();
            for change in changes {
                if change.is_whole() {
                    pending.clear();
                }
                pending.push(change);
            }
        }

        let mut result = Ok(());
        self.pending.retain(|&id, changes| {
            let Err(error) = change(device, &mut self.live, id, changes) else { return false };
            let may_pass = matches!(error.kind(), ErrorKind::OutOfMemory | ErrorKind::TableFull);
            if result.is_ok() {
                let message = format!("egui's texture {id:?}: {}", error.message());
                result = Err(Error::new(error.kind(), message).with_source(error));
            }
            may_pass
        });
        result
    }
}

/// Makes all of `changes` in one submit, or none.
fn change(
    device: &Device,
    live: &mut HashMap<TextureId, Texture>,
    id: TextureId,
    changes: &[ImageDelta],
) -> Result<()> {
    let Some(first) = changes.first() else { return Ok(()) };
    let mut new = None;
    if first.is_whole() {
        // A picture that is still drawn keeps the old one.
        live.remove(&id);
        if first.image.resolution().contains(&0) {
            return Ok(());
        }
        new = Some(Texture::new(device, id, first)?);
    }
    let Some(&Texture { image, .. }) = new.as_ref().or(live.get(&id)) else {
        let message = "a part of it changed, and this painter does not have the whole; give it every \
                       output of its context, from the first";
        return Err(Error::new(ErrorKind::InvalidState, message));
    };

    let before = if new.is_some() { Access::None } else { Access::FragmentSampled };
    let mut commands =
        device.create_command_recorder(&CommandRecorderInfo::new().name("egui textures"))?;
    commands.image_barrier(image, before, Access::TransferWrite);
    for (number, change) in changes.iter().enumerate() {
        if number > 0 {
            commands.barrier(Access::TransferWrite, Access::TransferWrite);
        }
        let ImageData::Color(pixels) = &change.image;
        let ([x, y], [width, height]) =
            (narrow(change.pos.unwrap_or_default()), narrow(pixels.resolution()));
        let region = image.region().offset([x, y, 0]).extent([width, height, 1]);
        commands.write_image(region, pixels.as_raw());
    }
    match device.image_info(image)?.mips {
        1 => commands.image_barrier(image, Access::TransferWrite, Access::FragmentSampled),
        _ => commands.generate_mips(image, Access::TransferWrite, Access::FragmentSampled),
    }
    device.submit(commands.finish()?)?;
    live.extend(new.map(|texture| (id, texture)));
    Ok(())
}

impl Texture {
    fn new(device: &Device, id: TextureId, whole: &ImageDelta) -> Result<Self> {
        let [width, height] = narrow(whole.image.resolution());
        let name = match id {
            TextureId::Managed(0) => "egui fonts".to_owned(),
            TextureId::Managed(number) | TextureId::User(number) => {
                format!("egui texture {number}")
            }
        };
        // egui filters the encoded values, so the format is not an sRGB one.
        let info = ImageInfo::new_2d(Format::Rgba8Unorm, width, height).name(name);
        let info = if whole.options.mipmap_mode.is_some() { info.all_mips() } else { info };
        let image = device.create_image(&info)?;
        let mut owned: Vec<Owned<_>> = vec![device.own(image.into())];
        let sampler = device.create_sampler(&sampler_info(whole.options))?;
        owned.push(device.own(sampler.into()));
        Ok(Self { image, source: Source::plain(image.into(), sampler, owned).into() })
    }
}

fn sampler_info(options: TextureOptions) -> SamplerInfo {
    let filter = |filter| match filter {
        TextureFilter::Nearest => Filter::Nearest,
        TextureFilter::Linear => Filter::Linear,
    };
    let mut info = SamplerInfo::new().name("egui").address_mode(match options.wrap_mode {
        TextureWrapMode::ClampToEdge => AddressMode::ClampToEdge,
        TextureWrapMode::Repeat => AddressMode::Repeat,
        TextureWrapMode::MirroredRepeat => AddressMode::MirroredRepeat,
    });
    info.mag_filter = filter(options.magnification);
    info.min_filter = filter(options.minification);
    info.mip_filter = options.mipmap_mode.map_or(Filter::Nearest, filter);
    info
}

/// A side that does not fit is past every limit, and is refused as such.
fn narrow(sides: [usize; 2]) -> [u32; 2] {
    sides.map(|side| side.try_into().unwrap_or(u32::MAX))
}
