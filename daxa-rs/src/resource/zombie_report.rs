//! What was destroyed and is not reclaimed yet, and the command lists that it waits for.

use super::Store;
use crate::id::{RawId, Tag};
use crate::table::{Resource, Slots};
use crate::timeline::Zombie;
use crate::types::{Name, Queue};

/// The zombies of a device, and the command lists that hold them back.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ZombieReport {
    /// The lists that were begun and have neither run nor been dropped, in the order of beginning.
    pub lists: Vec<UnfinishedList>,
    /// In the order of their destroys.
    pub zombies: Vec<ZombieInfo>,
}

/// A command list that holds back whatever was destroyed after it began.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct UnfinishedList {
    /// The name of its recorder. It is known only once the list is submitted.
    pub name: Name,
    /// The queue that it was submitted to, or `None` if it was not.
    pub queue: Option<Queue>,
    /// Whether its submit is held on the host, until a semaphore is signalled.
    pub is_held: bool,
}

/// Something that was destroyed or dropped, and may still be in use.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ZombieInfo {
    /// What it is, for people to read: `buffer`, `image` or `slot range`, for example.
    pub kind: &'static str,
    /// The name of a buffer, an image, a view or an acceleration structure. Others have none.
    pub name: Name,
    /// The bytes of its contents.
    pub size: u64,
    /// It waits for this many of [`ZombieReport::lists`], from the first on.
    pub waits_for: usize,
}

impl Store {
    pub(crate) fn zombie_report(&self) -> ZombieReport {
        self.collect_quietly();
        let (tickets, mut submitted) = (self.pins.held(), self.scheduler.unfinished_lists());
        // The lists of one frame share a ticket.
        submitted.sort_by_key(|(ticket, ..)| *ticket);
        let mut submitted = submitted.into_iter().peekable();
        let lists = tickets.iter().map(|&ticket| {
            while submitted.next_if(|(other, ..)| *other < ticket).is_some() {}
            match submitted.next_if(|(other, ..)| *other == ticket) {
                Some((_, name, queue, is_held)) => {
                    UnfinishedList { name, queue: Some(queue), is_held }
                }
                None => UnfinishedList { name: Name::default(), queue: None, is_held: false },
            }
        });
        let mut report = ZombieReport { lists: lists.collect(), zombies: Vec::new() };
        self.zombies.for_each(|zombie, stamp, size| {
            let (kind, name) = match *zombie {
                // SAFETY: nothing is reclaimed during `for_each`.
                Zombie::Slot(id) | Zombie::Detached(id) => unsafe { self.describe_zombie(id) },
                Zombie::Range { .. } => ("slot range", Name::default()),
                Zombie::Set { .. } => ("descriptor set", Name::default()),
                Zombie::Object(_) => ("object", Name::default()),
            };
            let waits_for = tickets.partition_point(|&ticket| ticket < stamp);
            report.zombies.push(ZombieInfo { kind, name, size, waits_for });
        });
        report
    }

    /// # Safety
    ///
    /// `id` is that of a zombie which is not reclaimed during the call.
    unsafe fn describe_zombie(&self, id: RawId) -> (&'static str, Name) {
        unsafe fn of<T: Resource>(slots: &Slots<T>, id: RawId) -> Option<(&'static str, Name)> {
            // SAFETY: the caller's promise is the same.
            unsafe { slots.peek(id) }.map(|it| (it.noun(), it.name().clone()))
        }
        // SAFETY: the caller's promise is the same.
        let found = unsafe {
            match id.tag() {
                Tag::Buffer => of(&self.buffers, id),
                Tag::View => of(&self.views, id),
                Tag::Tlas => of(&self.tlases, id),
                Tag::Blas => of(&self.blases, id),
                _ => None,
            }
        };
        found.unwrap_or((id.tag().noun(), Name::default()))
    }
}
