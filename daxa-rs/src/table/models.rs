//! Runs the lock-free parts under loom, which tries every order of their threads' steps.
//!
//! What they guard is a cell here, and loom fails a test if two threads reach a cell out of order.

#![allow(dead_code, clippy::duplicate_mod, reason = "these files are compiled a second time")]

#[path = "../timeline/pins.rs"]
mod pins;
#[path = "published.rs"]
mod published;
#[path = "slots.rs"]
mod slots;

use std::panic::Location;
use std::sync::Arc;

use ash::vk::{self, Handle};
use loom::cell::UnsafeCell;
use loom::thread;

use self::pins::Pins;
use self::published::Published;
use self::slots::{Resource, Slots};
use super::layout;
use crate::id::{RawId, Tag};
use crate::types::Name;

/// Stands in for [`crate::sync`].
mod sync {
    use std::sync::atomic::Ordering;

    /// loom knows sequential consistency only for fences, so one goes before each such access.
    fn fenced(order: Ordering) -> Ordering {
        if order == Ordering::SeqCst {
            loom::sync::atomic::fence(order);
        }
        order
    }

    macro_rules! atomic {
        ($name:ident, $ty:ty: $($update:ident)*) => {
            #[derive(Default)]
            pub(super) struct $name(loom::sync::atomic::$name);

            impl $name {
                pub(super) fn new(value: $ty) -> Self {
                    Self(value.into())
                }

                pub(super) fn load(&self, order: Ordering) -> $ty {
                    self.0.load(fenced(order))
                }

                pub(super) fn store(&self, value: $ty, order: Ordering) {
                    self.0.store(value, fenced(order));
                }

                pub(super) fn compare_exchange(&self, old: $ty, new: $ty, a: Ordering, b: Ordering) -> Result<$ty, $ty> {
                    self.0.compare_exchange(old, new, fenced(a), b)
                }

                $(pub(super) fn $update(&self, value: $ty, order: Ordering) -> $ty {
                    self.0.$update(value, fenced(order))
                })*
            }
        };
    }
    atomic!(AtomicU32, u32:);
    atomic!(AtomicU64, u64: fetch_add fetch_min fetch_max);

    #[derive(Default)]
    pub(super) struct Mutex<T>(loom::sync::Mutex<T>);

    impl<T> Mutex<T> {
        pub(super) fn new(value: T) -> Self {
            Self(loom::sync::Mutex::new(value))
        }

        pub(super) fn lock(&self) -> loom::sync::MutexGuard<'_, T> {
            self.0.lock().unwrap()
        }
    }
}

/// A resource, or the descriptors of a set.
#[derive(Default)]
struct Guarded(UnsafeCell<()>, Name);

// SAFETY: the cell holds nothing, and loom checks each access.
unsafe impl Sync for Guarded {}

impl Guarded {
    fn read(&self) {
        self.0.with(drop);
    }

    fn write(&self) {
        self.0.with_mut(drop);
    }
}

impl Resource for Guarded {
    fn noun(&self) -> &'static str {
        "resource"
    }

    fn name(&self) -> &Name {
        &self.1
    }

    fn bytes(&self) -> u64 {
        0
    }
}

/// Runs `first` beside `second`, in every order. Gives each pair of their results that came up.
fn explore<S: Send + Sync + 'static>(
    set_up: fn() -> S,
    first: fn(&S) -> bool,
    second: fn(&S) -> bool,
) -> Vec<[bool; 2]> {
    let seen = Arc::new(std::sync::Mutex::new(std::collections::BTreeSet::new()));
    let outcomes = seen.clone();
    let roomy = || thread::Builder::new().stack_size(1 << 16);
    loom::model(move || {
        let both = roomy().spawn(move || {
            let shared = Arc::new(set_up());
            let theirs = shared.clone();
            let other = roomy().spawn(move || second(&theirs)).unwrap();
            [first(&shared), other.join().unwrap()]
        });
        let outcome = both.unwrap().join().unwrap();
        outcomes.lock().unwrap().insert(outcome);
    });
    seen.lock().unwrap().iter().copied().collect()
}

struct Table {
    pins: Arc<Pins>,
    slots: Slots<Guarded>,
}

impl Table {
    fn id(generation: u32) -> RawId {
        RawId::new(1, Tag::Buffer, generation, 5)
    }

    fn new() -> Self {
        let table = Self { pins: Arc::default(), slots: Slots::new(Tag::Buffer, 1) };
        table.create(1);
        table
    }

    fn create(&self, generation: u32) {
        let resource = Guarded::default();
        resource.write();
        // SAFETY: the slot is empty, and no one else creates.
        unsafe { self.slots.insert(Self::id(generation), resource) };
    }

    fn uses(&self, generation: u32) -> bool {
        // `find` takes a pin of the library's own type, only to bound its result.
        let (_held, bound) = (self.pins.pin(), Arc::<crate::timeline::Pins>::default().pin());
        self.slots.find(Self::id(generation), &bound).inspect(|it| it.read()).is_some()
    }

    /// Destroys the first resource. If no pin holds it back, reclaims it and fills its slot again.
    fn replaces(&self) -> bool {
        self.slots.kill(Self::id(1), Location::caller(), |_| ()).unwrap();
        let stamp = self.pins.stamp();
        let is_free = stamp <= self.pins.oldest();
        if is_free {
            // SAFETY: that is what the model is to show.
            unsafe { self.slots.take(Self::id(1)) }.unwrap().write();
            self.create(2);
        }
        is_free
    }
}

const ALL: [[bool; 2]; 4] = [[false, false], [false, true], [true, false], [true, true]];

#[test]
fn a_resource_that_is_found_under_a_pin_is_not_reclaimed_meanwhile() {
    assert_eq!(explore(Table::new, |it| it.uses(1), Table::replaces), ALL);
}

#[test]
fn a_resource_that_is_found_has_been_made_whole() {
    assert_eq!(explore(Table::new, |it| it.uses(2), Table::replaces), [ALL[0], ALL[1], ALL[3]]);
}

#[test]
fn of_two_destroys_exactly_one_succeeds() {
    let destroys =
        |it: &Table| it.slots.kill(Table::id(1), Location::caller(), Guarded::read).is_ok();
    assert_eq!(explore(Table::new, destroys, destroys), [ALL[1], ALL[2]]);
}

#[test]
fn a_stamp_waits_for_older_pins_in_any_order_and_for_no_younger_one() {
    loom::model(|| {
        let pins = Arc::new(Pins::default());
        let (first, second) = (pins.pin(), pins.pin());
        let stamp = pins.stamp();
        let _younger = pins.pin();
        drop(second);
        assert!(pins.oldest() < stamp);
        drop(first);
        assert!(pins.oldest() >= stamp);
    });
}

#[test]
fn a_set_that_a_recorder_binds_is_never_written_in_place() {
    type Sets = (Arc<Published>, [Guarded; 2]);
    fn publish(change: &published::Change, number: u32) {
        change.replace(0, vk::DescriptorSet::from_raw(number.into()), number);
    }
    let set_up = || {
        let sets = Sets::default();
        let change = sets.0.change();
        publish(&change, 0);
        change.set_suits(0, &(0..u64::MAX));
        sets
    };
    let binds = |(published, sets): &Sets| {
        let Some(binding) = published.binding(1, 7) else { return false };
        assert_eq!(binding.sets[0].as_raw(), u64::from(binding.capacities[0]));
        sets[binding.capacities[0] as usize].read();
        true
    };
    let copies = |(published, sets): &Sets| {
        let change = published.change();
        let is_in_use = published.users(0).contains(&7);
        sets[usize::from(is_in_use)].write();
        if is_in_use {
            publish(&change, 1);
        }
        is_in_use
    };
    assert_eq!(explore(set_up, binds, copies), ALL);
}
