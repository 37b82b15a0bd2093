//! Which memory types to try for each use.

use ash::vk::{self, MemoryPropertyFlags as Flags};

use crate::types::Memory;

/// Host-visible video memory up to this size is a scarce window, which drivers need themselves.
const SMALL_WINDOW: u64 = 256 << 20;

/// Where one kind of memory goes.
pub(super) struct Tiers {
    /// Masks of memory types, best first. Allocation falls back from one to the next.
    pub(super) masks: Vec<u32>,
    /// How many of the first are video memory, if system memory comes after those. Otherwise zero.
    pub(super) video: usize,
}

impl Tiers {
    pub(super) fn new(properties: &vk::PhysicalDeviceMemoryProperties, memory: Memory) -> Self {
        let masks = tiers(properties, memory);
        let is_system = |mask: &u32| {
            let memory_type = properties.memory_types[mask.trailing_zeros() as usize];
            !memory_type.property_flags.contains(Flags::DEVICE_LOCAL)
        };
        let wants_video = matches!(memory, Memory::Device | Memory::DeviceMapped);
        let video = masks.iter().position(is_system).filter(|_| wants_video).unwrap_or(0);
        Self { masks, video }
    }
}

/// Mapped memory is always coherent, since users write through its pointer with nothing to flush.
/// Vulkan guarantees such a type for every buffer.
fn tiers(properties: &vk::PhysicalDeviceMemoryProperties, memory: Memory) -> Vec<u32> {
    let plain =
        Flags::DEVICE_LOCAL | Flags::HOST_VISIBLE | Flags::HOST_COHERENT | Flags::HOST_CACHED;
    let rank = |memory_type: &vk::MemoryType| {
        let flags = memory_type.property_flags;
        let local = flags.contains(Flags::DEVICE_LOCAL);
        let mappable = flags.contains(Flags::HOST_VISIBLE | Flags::HOST_COHERENT);
        let cached = flags.contains(Flags::HOST_CACHED);
        let roomy = properties.memory_heaps[memory_type.heap_index as usize].size > SMALL_WINDOW;
        Some(match memory {
            // Protected, lazily allocated and vendor-specific types all need features of their own.
            _ if !plain.contains(flags) => return None,
            _ if memory != Memory::Device && !mappable => return None,
            Memory::Device if local && !flags.contains(Flags::HOST_VISIBLE) => 0,
            Memory::Device if local && roomy => 1,
            Memory::DeviceMapped if local && roomy => 0,
            Memory::Upload | Memory::DeviceMapped if !local && !cached => 1,
            Memory::Readback if cached => 0,
            _ if !local => 2,
            _ if roomy => 3,
            _ => 4,
        })
    };

    let mut tiers = vec![0; 5];
    for (index, memory_type) in properties.memory_types_as_slice().iter().enumerate() {
        if let Some(rank) = rank(memory_type) {
            tiers[rank] |= 1 << index;
        }
    }
    tiers.retain(|&mask| mask != 0);
    tiers
}

#[cfg(test)]
mod tests {
    use super::*;

    const LOCAL: u32 = Flags::DEVICE_LOCAL.as_raw();
    const VISIBLE: u32 = Flags::HOST_VISIBLE.as_raw();
    const MAPPED: u32 = VISIBLE | Flags::HOST_COHERENT.as_raw();
    const CACHED: u32 = Flags::HOST_CACHED.as_raw();

    /// The tiers for each kind of memory, from types as flags and heap size in MiB.
    fn all_tiers(types: &[(u32, u64)]) -> [Vec<u32>; 4] {
        let mut properties = vk::PhysicalDeviceMemoryProperties::default();
        for (index, &(flags, mib)) in types.iter().enumerate() {
            let property_flags = Flags::from_raw(flags);
            properties.memory_types[index] =
                vk::MemoryType { property_flags, heap_index: index as u32 };
            properties.memory_heaps[index].size = mib << 20;
            properties.memory_type_count += 1;
        }
        Memory::ALL.map(|memory| tiers(&properties, memory))
    }

    fn discrete(window_mib: u64) -> [Vec<u32>; 4] {
        all_tiers(&[
            (LOCAL, 8192),
            (MAPPED, 16384),
            (LOCAL | MAPPED, window_mib),
            (MAPPED | CACHED, 16384),
        ])
    }

    #[test]
    fn a_small_window_into_video_memory_comes_last() {
        let [device, upload, readback, mapped] = discrete(256);
        assert_eq!(mapped, upload);
        assert_eq!(device, [0b0001, 0b1010, 0b0100]);
        assert_eq!(upload, [0b0010, 0b1000, 0b0100]);
        assert_eq!(readback, [0b1000, 0b0010, 0b0100]);
    }

    #[test]
    fn a_full_window_into_video_memory_takes_only_what_asks_for_it() {
        let [_, upload, readback, mapped] = discrete(8192);
        assert_eq!((upload[0], readback[0], mapped[0]), (0b0010, 0b1000, 0b0100));
    }

    #[test]
    fn memory_that_is_not_coherent_is_never_mapped() {
        let [device, upload, readback, _] =
            all_tiers(&[(LOCAL | VISIBLE | CACHED, 4096), (LOCAL | MAPPED, 4096)]);
        assert_eq!((device, upload, readback), (vec![0b11], vec![0b10], vec![0b10]));
    }

    #[test]
    fn special_types_are_never_used() {
        let special = [Flags::PROTECTED, Flags::LAZILY_ALLOCATED, Flags::DEVICE_COHERENT_AMD];
        for flag in special {
            let tiers =
                all_tiers(&[(LOCAL | MAPPED | flag.as_raw(), 4096), (LOCAL | MAPPED, 4096)]);
            assert_eq!(tiers, [[0b10]; 4]);
        }
    }
}
