//! Draws egui's output.
//!
//! `Painter::update` uploads the textures that changed, in submits of its own, and keeps the
//! triangles as a `Picture`. `Painter::paint` records that into any render pass, any number of
//! times. Nothing waits for the GPU: triangles go through the list's transient memory, and a
//! texture that is destroyed stays for the lists that have begun. Start here, then read
//! `picture.rs`.

mod picture;
mod pipelines;
mod textures;
mod views;

use std::fmt;
use std::sync::Arc;

use daxa::{Device, Error, ImageViewId, RenderPass, Result};
use egui::{FullOutput, PaintCallback, PaintCallbackInfo, TextureId};
use parking_lot::Mutex;

use self::picture::{Callback, Picture};
use self::pipelines::Pipelines;
use self::textures::Textures;

/// Draws the output of one [`egui::Context`]. Its clones are the same painter.
///
/// ```
/// # use daxa::*;
/// # let device = Device::new(&DeviceInfo::new())?;
/// # let info = ImageInfo::new_2d(Format::Rgba8Srgb, 64, 64).usage(ImageUsage::COLOR_ATTACHMENT);
/// # let target = device.own(device.create_image(&info)?);
/// let (context, painter) = (egui::Context::default(), daxa_egui::Painter::new(&device));
///
/// let mut output = context.run_ui(egui::RawInput::default(), |ui| _ = ui.label("Hello"));
/// painter.update(&context, &mut output)?;
/// let mut commands = device.create_command_recorder(&CommandRecorderInfo::new())?;
/// commands.image_barrier(*target, Access::None, Access::ColorAttachment);
/// painter.paint(&mut commands.begin_render_pass(&RenderPassInfo::new().color(*target)))?;
/// device.submit(commands.finish()?)?;
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone)]
pub struct Painter(Arc<Shared>);

/// No lock is held while a paint callback runs.
struct Shared {
    device: Device,
    textures: Mutex<Textures>,
    pipelines: Pipelines,
    picture: Mutex<Arc<Picture>>,
    /// What went wrong in a graph node, which has no way to return it.
    node_error: Mutex<Option<Error>>,
}

impl Painter {
    /// A painter with nothing to draw. It creates nothing on the device until it has.
    pub fn new(device: &Device) -> Self {
        Self(Arc::new(Shared {
            device: device.clone(),
            textures: Mutex::default(),
            pipelines: Pipelines::default(),
            picture: Mutex::default(),
            node_error: Mutex::default(),
        }))
    }

    /// Takes the shapes and the changes of textures out of `output`, to be drawn from now on.
    ///
    /// Textures are uploaded by submits on the main queue. The call does not wait for them.
    ///
    /// # Errors
    ///
    /// The first of a texture that could not be made or changed, a mesh whose indices lie outside
    /// it, a paint callback of another painter, and a failure in the last frame of a graph
    /// node. All the rest is still drawn, and a texture that lacked memory is
    /// tried again by the next call.
    pub fn update(&self, context: &egui::Context, output: &mut FullOutput) -> Result<()> {
        let mut textures = self.0.textures.lock();
        let uploaded = textures.apply(&self.0.device, &mut output.textures_delta);
        let scale = output.pixels_per_point;
        let primitives = context.tessellate(std::mem::take(&mut output.shapes), scale);
        let (picture, gathered) = Picture::new(primitives, scale, &textures);
        *self.0.picture.lock() = Arc::new(picture);
        uploaded.and(gathered).and(self.0.node_error.lock().take().map_or(Ok(()), Err))
    }

    /// Draws over the first colour attachment of `pass`, with egui's origin at the top left corner
    /// of the pass's area. Other attachments are left as they are.
    ///
    /// The first call for each set of formats creates a pipeline. Afterwards the pass has no
    /// overrides, its viewport and scissor are its area, and its pipeline and push constant are the
    /// painter's.
    ///
    /// # Errors
    ///
    /// `InvalidArgument` if the pass has no first colour attachment, and those of creating a
    /// pipeline, as for a format that cannot be blended.
    pub fn paint(&self, pass: &mut RenderPass<'_>) -> Result<()> {
        let picture = self.0.picture.lock().clone();
        picture.draw(&self.0.device, &self.0.pipelines, pass)
    }

    /// The closure for a pass of the frame graph that paints. The declaration is yours, so it says
    /// what is painted on, and which of the graph's images are sampled as textures.
    ///
    /// ```
    /// # fn f(graph: &mut daxa::graph::FrameGraph, painter: daxa_egui::Painter) {
    /// let _ui = graph.register_pass("ui", |_, pass| {
    ///     pass.color("output");
    ///     painter.node()
    /// });
    /// # }
    /// ```
    ///
    /// An error of [`paint`](Self::paint) does not fail the frame. The next
    /// [`update`](Self::update) returns it.
    #[cfg(feature = "graph")]
    pub fn node(
        &self,
    ) -> impl FnMut(&mut RenderPass<'_>, &mut daxa::graph::Context<'_>) + Send + use<> {
        let painter = self.clone();
        move |pass, _| {
            if let Err(error) = painter.paint(pass) {
                *painter.0.node_error.lock() = Some(error);
            }
        }
    }
}

impl fmt::Debug for Painter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Painter").field("device", &self.0.device).finish_non_exhaustive()
    }
}

/// A view, an image or a slot of a range as an egui texture. Nothing is registered.
///
/// The image has to be ready for [`FragmentSampled`](daxa::Access::FragmentSampled) where the
/// painter draws. One that is stale or cannot be sampled is drawn in magenta.
pub fn texture_id(view: impl Into<ImageViewId>) -> TextureId {
    TextureId::User(view.into().to_bits())
}

/// A shape that records draws of your own, in the painter's pass and at its turn.
///
/// The viewport is `rect` and the scissor is the shape's clip rectangle. The painter sets its own
/// state again afterwards.
pub fn paint_callback(
    rect: egui::Rect,
    draw: impl Fn(&mut RenderPass<'_>, PaintCallbackInfo) + Send + Sync + 'static,
) -> PaintCallback {
    PaintCallback { rect, callback: Arc::new(Callback(Box::new(draw))) }
}
