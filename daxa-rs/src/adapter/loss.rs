//! What is kept to explain a lost device: the lists in flight, and where buffers lie.

use std::collections::{HashMap, VecDeque};
use std::panic::Location;

use ash::{ext, vk};
use parking_lot::Mutex;

use crate::id::{RawId, Tag};
use crate::types::{Name, Queue};

/// How many destroyed buffers are remembered.
const DESTROYED: usize = 1024;
/// How many lists, and how many buffers at one address, a report names.
const MOST_NAMED: usize = 16;

/// A list remembers this many bytes of its labels.
const LABEL_BYTES: usize = 4096;

/// What a command list is known by. They are reused along with its command pool.
pub(crate) struct ListNotes {
    pub(crate) name: Name,
    pub(crate) labels: String,
}

impl ListNotes {
    pub(crate) fn new() -> Box<Self> {
        Box::new(Self { name: Name::default(), labels: String::with_capacity(LABEL_BYTES) })
    }

    /// It never allocates, so labels that do not fit are left out.
    pub(crate) fn add_label(&mut self, name: &str) {
        let comma = if self.labels.is_empty() { "" } else { ", " };
        match self.labels.len() + name.len() + ", '', ...".len() <= LABEL_BYTES {
            _ if self.labels.ends_with("...") => {}
            true => self.labels.extend([comma, "\"", name, "\""]),
            false => self.labels.extend([comma, "..."]),
        }
    }
}

/// No other lock is taken while one of these is held, so any failing call can report.
pub(crate) struct Evidence {
    /// The submitted lists that have a name or labels, oldest first.
    lists: Mutex<VecDeque<(vk::CommandBuffer, Queue, Box<ListNotes>)>>,
    /// `None` unless the driver tells of addresses that fault.
    faults: Option<(ext::device_fault::Device, Mutex<Buffers>)>,
}

#[derive(Default)]
struct Buffers {
    /// By index.
    live: Vec<Option<Extent>>,
    destroyed: VecDeque<(Extent, &'static Location<'static>)>,
}

struct Extent {
    address: u64,
    size: u64,
    name: Name,
}

impl Evidence {
    /// `driver` is of a device that has the feature on.
    pub(super) fn new(driver: Option<ext::device_fault::Device>) -> Self {
        Self { lists: Mutex::default(), faults: driver.map(|it| (it, Mutex::default())) }
    }

    pub(crate) fn submitted(&self, list: vk::CommandBuffer, queue: Queue, notes: Box<ListNotes>) {
        self.lists.lock().push_back((list, queue, notes));
    }

    pub(crate) fn list_names(&self) -> HashMap<vk::CommandBuffer, Name> {
        self.lists.lock().iter().map(|(list, _, notes)| (*list, notes.name.clone())).collect()
    }

    /// Gives back the list's notes.
    pub(crate) fn finished(&self, list: vk::CommandBuffer) -> Option<Box<ListNotes>> {
        let mut lists = self.lists.lock();
        let place = lists.iter().position(|it| it.0 == list)?;
        lists.remove(place).map(|it| it.2)
    }

    #[inline]
    pub(crate) fn note_buffer(&self, id: RawId, address: u64, size: u64, name: &Name) {
        if let Some((_, buffers)) = &self.faults {
            let extent = Extent { address, size, name: name.clone() };
            let (live, index) = (&mut buffers.lock().live, id.index() as usize);
            live.resize_with(live.len().max(index + 1), || None);
            live[index] = Some(extent);
        }
    }

    /// For a resource of any kind.
    #[inline]
    pub(crate) fn note_destroyed(&self, id: RawId, at: &'static Location<'static>) {
        if id.tag() == Tag::Buffer
            && let Some((_, buffers)) = &self.faults
        {
            let Buffers { live, destroyed } = &mut *buffers.lock();
            let extent = live.get_mut(id.index() as usize).and_then(Option::take);
            destroyed.extend(extent.map(|extent| (extent, at)));
            if destroyed.len() > DESTROYED {
                destroyed.pop_front();
            }
        }
    }

    /// The text of the error. The device has to be lost.
    pub(super) fn explain_loss(&self) -> String {
        let mut text = String::from("the device was lost; drop it and create a new one");
        let lists = self.lists.lock();
        for (_, queue, notes) in lists.iter().take(MOST_NAMED) {
            let ListNotes { name, labels } = &**notes;
            let list = name.label("command list");
            text += &format!("\n  not seen to finish on the {queue:?} queue: {list}");
            if !labels.is_empty() {
                text += &format!(", with {labels}");
            }
        }
        if lists.len() > MOST_NAMED {
            text += &format!("\n  and {} later lists", lists.len() - MOST_NAMED);
        }
        drop(lists);
        let Some((driver, buffers)) = &self.faults else { return text };
        let (description, addresses) = Self::fault(driver).unwrap_or_default();
        if !description.is_empty() {
            text += &format!("\n  the driver says: {description}");
        }
        for fault in addresses {
            let access = match fault.address_type {
                vk::DeviceFaultAddressTypeEXT::READ_INVALID => "read",
                vk::DeviceFaultAddressTypeEXT::WRITE_INVALID => "write",
                _ => continue,
            };
            // The precision is a power of two.
            let (address, slack) =
                (fault.reported_address, fault.address_precision.saturating_sub(1));
            let place = buffers.lock().at(address & !slack, address | slack);
            text += &format!("\n  an invalid {access} at {address:#x}: {place}");
        }
        text
    }

    fn fault(
        driver: &ext::device_fault::Device,
    ) -> Option<(String, Vec<vk::DeviceFaultAddressInfoEXT>)> {
        let mut addresses = vec![vk::DeviceFaultAddressInfoEXT::default(); MOST_NAMED];
        let mut counts = vk::DeviceFaultCountsEXT::default().address_info_count(MOST_NAMED as u32);
        let mut info = vk::DeviceFaultInfoEXT {
            p_address_infos: addresses.as_mut_ptr(),
            ..Default::default()
        };
        // SAFETY: the feature is on, the device is lost, and the counts are those of the arrays.
        let result = unsafe {
            (driver.fp().get_device_fault_info_ext)(driver.device(), &mut counts, &mut info)
        };
        addresses.truncate(counts.address_info_count as usize);
        let description = info.description_as_c_str().unwrap_or_default().to_string_lossy();
        matches!(result, vk::Result::SUCCESS | vk::Result::INCOMPLETE)
            .then(|| (description.into_owned(), addresses))
    }
}

impl Buffers {
    /// The buffers that have a byte from `first` to `last`.
    fn at(&self, first: u64, last: u64) -> String {
        let live = self.live.iter().flatten().map(|it| (it, None));
        let all = live.chain(self.destroyed.iter().rev().map(|(it, at)| (it, Some(at))));
        let hit = all.filter(|(it, _)| it.address <= last && first < it.address + it.size);
        let describe = |(it, at): (&Extent, Option<&&Location<'_>>)| {
            let (offset, label) = (first.saturating_sub(it.address), it.name.label("buffer"));
            let fate = at.map(|at| format!(", which was destroyed at {}:{}", at.file(), at.line()));
            format!("byte {offset} of {label}{}", fate.unwrap_or_default())
        };
        match hit.take(MOST_NAMED).map(describe).collect::<Vec<_>>() {
            none if none.is_empty() => "in no live or lately destroyed buffer".into(),
            some => some.join(", or "),
        }
    }
}
