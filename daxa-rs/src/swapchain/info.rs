//! The description of a swapchain.

use ash::vk;

use crate::types::{Format, ImageUsage, Name, Queue, name_setter, setters, vulkan_enum};

/// When a presented image is shown.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum PresentMode {
    /// Each in its turn, at a vertical blank. Every window has this mode.
    #[default]
    Fifo,
    /// The same, but a late image is shown at once, and may tear.
    FifoRelaxed,
    /// The newest at each vertical blank. The others are dropped.
    Mailbox,
    /// At once, with tearing.
    Immediate,
}

impl PresentMode {
    pub(super) const ALL: [Self; 4] =
        [Self::Fifo, Self::FifoRelaxed, Self::Mailbox, Self::Immediate];

    pub(super) fn to_vk(self) -> vk::PresentModeKHR {
        match self {
            Self::Fifo => vk::PresentModeKHR::FIFO,
            Self::FifoRelaxed => vk::PresentModeKHR::FIFO_RELAXED,
            Self::Mailbox => vk::PresentModeKHR::MAILBOX,
            Self::Immediate => vk::PresentModeKHR::IMMEDIATE,
        }
    }
}

vulkan_enum! {
    /// How a display reads the values in a swapchain's images.
    ColorSpace: vk::ColorSpaceKHR {
        /// sRGB, in standard dynamic range. Every window has it.
        Srgb = SRGB_NONLINEAR,
        /// scRGB: linear floats with the primaries of sRGB, where 1 is 80 nits and more is brighter.
        ExtendedSrgbLinear = EXTENDED_SRGB_LINEAR_EXT,
        /// HDR10: the primaries of BT.2020, with the PQ curve that the shader has to apply.
        Hdr10 = HDR10_ST2084_EXT,
        /// The wider primaries of Display P3, with the curve of sRGB.
        DisplayP3 = DISPLAY_P3_NONLINEAR_EXT,
    }
}

impl ColorSpace {
    pub(super) const ALL: [Self; 4] =
        [Self::Srgb, Self::ExtendedSrgbLinear, Self::Hdr10, Self::DisplayP3];
}

/// Describes a swapchain.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SwapchainInfo {
    /// The window's width and height in pixels. Where the window system knows them, it wins.
    pub extent: [u32; 2],
    /// The format of its images. `None` is the best that allows `usage`: 8-bit sRGB if there is one,
    /// and for high dynamic range one of 10 or 16 bits.
    pub format: Option<Format>,
    /// How the display reads its images.
    pub color_space: ColorSpace,
    /// What its images are used for. Copies, blits and clears need no flag, if the window allows them.
    pub usage: ImageUsage,
    /// When images are shown. A window that lacks the mode uses [`PresentMode::Fifo`].
    pub present_mode: PresentMode,
    /// How many frames may be unfinished at once, with the one being recorded: from 1 to 8.
    pub frames_in_flight: u32,
    /// Whether only the main queue uses its images.
    pub main_queue_only: bool,
    /// The name that errors and debugging tools show.
    pub name: Name,
}

impl SwapchainInfo {
    /// Colour attachments for a window of this size, with vertical sync and two frames in flight.
    pub fn new(width: u32, height: u32) -> Self {
        Self {
            extent: [width, height],
            format: None,
            color_space: ColorSpace::Srgb,
            usage: ImageUsage::COLOR_ATTACHMENT,
            present_mode: PresentMode::Fifo,
            frames_in_flight: 2,
            main_queue_only: false,
            name: Name::default(),
        }
    }

    /// Insists on a format.
    #[must_use]
    pub fn format(mut self, format: Format) -> Self {
        self.format = Some(format);
        self
    }

    setters! {
        /// Sets what its images are used for, in place of [`ImageUsage::COLOR_ATTACHMENT`].
        usage: ImageUsage,
        /// Insists on a colour space. A window that lacks it gives `UnsupportedFormat`.
        color_space: ColorSpace,
        /// Sets when images are shown.
        present_mode: PresentMode,
        /// Sets how many frames may be unfinished at once, with the one being recorded.
        frames_in_flight: u32,
        /// Keeps its images to the main queue, as [`ImageInfo::queue`](crate::ImageInfo::queue) does.
        main_queue_only: bool,
    }
    name_setter!();

    pub(super) fn queue(&self) -> Option<Queue> {
        self.main_queue_only.then_some(Queue::Main)
    }
}
