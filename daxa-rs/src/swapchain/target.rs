//! Keeps a surface and a Vulkan swapchain that suit the window, through resizes and losses.

use std::panic::Location;
use std::sync::Arc;

use super::SwapchainInfo;
use super::chain::{Chain, wait_for_presents};
use super::plan::Plan;
use super::surface::{Surface, Window};
use crate::error::{Result, error};
use crate::id::ImageId;
use crate::resource::Store;
use crate::timeline::Zombie;
use crate::types::{Features, ImageInfo, Queue};

/// How well the Vulkan swapchain suits the window. The worst compares greatest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Health {
    Fine,
    /// It works, and a new one may work better.
    Suboptimal,
    OutOfDate,
    SurfaceLost,
}

pub(super) struct Target {
    store: Arc<Store>,
    window: Arc<dyn Window>,
    /// With the format that was chosen at first, since pipelines are made for it.
    pub(super) info: SwapchainInfo,
    pub(super) plan: Plan,
    pub(super) health: Health,
    surface: Option<Arc<Surface>>,
    pub(super) chain: Option<Arc<Chain>>,
    pub(super) images: Vec<ImageId>,
    /// The swapchain replaced a suboptimal one of the same plan, so a third would be no better.
    is_second_try: bool,
    /// Those that a present may still be waiting on.
    retired: Vec<Arc<Chain>>,
}

impl Target {
    pub(super) fn new(
        store: &Arc<Store>,
        window: Arc<dyn Window>,
        info: &SwapchainInfo,
    ) -> Result<Self> {
        store.gpu.alive()?;
        store.gpu.require(Features::SWAPCHAIN, info.name.label("swapchain"))?;
        reclaim_window(store)?;
        let surface = Surface::new(&store.gpu, &window)?;
        let plan = surface.plan(info)?;
        let mut target = Self {
            store: store.clone(),
            window,
            info: info.clone().format(plan.format),
            plan,
            health: Health::OutOfDate,
            surface: Some(Arc::new(surface)),
            chain: None,
            images: Vec::new(),
            is_second_try: false,
            retired: Vec::new(),
        };
        // SAFETY: nothing has been presented.
        unsafe { target.refresh() }?;
        Ok(target)
    }

    pub(super) fn worsen(&mut self, health: Health) {
        self.health = self.health.max(health);
    }

    /// A swapchain that can be acquired from, unless the window is minimised.
    ///
    /// # Safety
    ///
    /// Every present has reached the driver.
    pub(super) unsafe fn refresh(&mut self) -> Result<Option<Arc<Chain>>> {
        if self.health == Health::Fine {
            return Ok(self.chain.clone());
        }
        if self.health == Health::SurfaceLost {
            self.surface = None;
            self.release();
            self.health = Health::OutOfDate;
        }
        if self.chain.is_none() {
            reclaim_window(&self.store)?;
        }
        let surface = match &self.surface {
            Some(surface) => surface.clone(),
            // Mesa says that memory ran out when the window is gone, so the cause comes second.
            None => Arc::new(Surface::new(&self.store.gpu, &self.window).map_err(|cause| {
                let label = self.info.name.label("swapchain");
                error!(Surface, "the window of {label} was lost: {}", cause.message())
            })?),
        };
        self.surface = Some(surface.clone());
        let plan = surface.plan(&self.info)?;
        if plan.is_minimised() {
            (self.plan, self.health) = (plan, Health::OutOfDate);
            return Ok(None);
        }
        let is_repeat = self.health == Health::Suboptimal && plan == self.plan;
        if !(is_repeat && self.is_second_try) {
            (self.plan, self.health, self.is_second_try) = (plan, Health::OutOfDate, is_repeat);
            // SAFETY: the plan is fresh, and the caller's promise covers the old swapchain.
            unsafe { self.replace_chain(&surface) }.inspect_err(|_| self.release())?;
        }
        self.health = Health::Fine;
        Ok(self.chain.clone())
    }

    /// For right after a submit to the main queue, which the retired swapchains then wait for.
    pub(super) fn bury_retired(&mut self) {
        for chain in self.retired.drain(..) {
            self.store.bury(Zombie::Object(Box::new(chain)), 0);
        }
    }

    /// # Safety
    ///
    /// As for `Chain::new`.
    unsafe fn replace_chain(&mut self, surface: &Arc<Surface>) -> Result<()> {
        let old = self.chain.clone();
        self.retire();
        // SAFETY: the caller's promise.
        let chain = unsafe { Chain::new(surface, &self.info, &self.plan, old.as_deref()) }?;
        let chain = self.chain.insert(Arc::new(chain));
        let (Plan { format, extent: [width, height], usage, .. }, info) = (&self.plan, &self.info);
        for (index, &raw) in chain.images.iter().enumerate() {
            let name = if info.name.is_empty() { "swapchain" } else { &info.name };
            let image = ImageInfo::new_2d(*format, *width, *height)
                .usage(info.usage)
                .name(format!("{name} {index}"));
            let image = ImageInfo { queue: info.queue(), ..image };
            // SAFETY: the swapchain was made with these values, and the image keeps it.
            let id = unsafe { self.store.import_image(raw, &image, *usage, Some(chain.clone())) }?;
            self.images.push(id);
        }
        Ok(())
    }

    fn retire(&mut self) {
        self.retired.extend(self.chain.take());
        for image in self.images.drain(..) {
            // Only a lost device refuses, and that frees the image when it drops.
            drop(self.store.destroy_image(image, true, Location::caller()));
        }
    }

    /// Gives up every Vulkan swapchain as soon as can be, since a window takes only one at a time.
    fn release(&mut self) {
        self.retire();
        if self.retired.is_empty() {
            return;
        }
        let Store { gpu, scheduler, .. } = &*self.store;
        scheduler.with_raw_queue(Queue::Main, |queue| {
            self.retired.iter().for_each(|chain| chain.give_up());
            // SAFETY: the scheduler lends the queue to us alone.
            unsafe { wait_for_presents(gpu, queue) };
        });
        self.bury_retired();
        // Whatever fails here is tried again before the window gets another swapchain.
        drop(self.store.collect());
    }
}

/// A swapchain that was given up may still have the window, or be in the middle of its last present.
fn reclaim_window(store: &Store) -> Result<()> {
    store.scheduler.with_raw_queue(Queue::Main, drop);
    store.with_room_at_once(|| store.collect())
}

impl Drop for Target {
    fn drop(&mut self) {
        self.release();
    }
}
