//! Hands out the wrappers in place of the loader's functions, and finds a call's shim again.
//!
//! Vulkan functions take no user pointer. A call on a handle is traced through the dispatch key
//! that the loader stores at the start of every dispatchable object. The calls that precede the
//! instance have no handle, so each live shim gets its own copy of those functions: a slot.

use std::collections::BTreeMap;
use std::ffi::{CStr, c_char, c_void};
use std::mem::transmute;
use std::sync::{Arc, Condvar, LazyLock, Mutex, RwLock};

use ash::vk::{self, Handle};

use super::state::State;
use super::{intercept, loss, objects, surface};

const SLOT_COUNT: usize = 16;

static LOADER: LazyLock<ash::Entry> = LazyLock::new(|| {
    // SAFETY: the system's loader is trusted, and is never unloaded.
    unsafe { ash::Entry::load() }.expect("no Vulkan loader: run scripts/setup")
});
static SLOTS: Mutex<[Option<Arc<State>>; SLOT_COUNT]> = Mutex::new([const { None }; SLOT_COUNT]);
static SLOT_FREED: Condvar = Condvar::new();
static TARGETS: RwLock<BTreeMap<usize, Target>> = RwLock::new(BTreeMap::new());

/// The claim of one shim on a copy of the global functions.
pub(super) struct Slot(usize);

impl Slot {
    /// Waits for another test to finish if every slot is taken.
    pub(super) fn claim(state: &Arc<State>) -> Self {
        let full = |slots: &mut [Option<Arc<State>>; SLOT_COUNT]| slots.iter().all(Option::is_some);
        let mut slots = SLOT_FREED.wait_while(SLOTS.lock().unwrap(), full).unwrap();
        let free = slots.iter().position(Option::is_none).unwrap();
        slots[free] = Some(state.clone());
        Self(free)
    }

    pub(super) fn entry(&self) -> ash::Entry {
        macro_rules! copies {
            ($($slot:literal)*) => { [$(get_instance_proc_addr::<$slot>),*] };
        }
        let copies: [vk::PFN_vkGetInstanceProcAddr; SLOT_COUNT] =
            copies!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15);
        let functions = ash::StaticFn { get_instance_proc_addr: copies[self.0] };
        // SAFETY: the function returns the loader's own functions, or wrappers of the same type.
        unsafe { ash::Entry::from_static_fn(functions) }
    }
}

impl Drop for Slot {
    fn drop(&mut self) {
        SLOTS.lock().unwrap()[self.0] = None;
        SLOT_FREED.notify_one();
    }
}

fn state_in(slot: usize) -> Arc<State> {
    SLOTS.lock().unwrap()[slot].clone().expect("the shim outlives the creation of its instance")
}

/// The instance or device that a dispatchable handle belongs to.
#[derive(Clone)]
pub(super) struct Target {
    pub(super) state: Arc<State>,
    pub(super) instance: vk::Instance,
    device: Option<(vk::Device, vk::PFN_vkGetDeviceProcAddr)>,
}

impl Target {
    /// # Safety
    /// `handle` must be a live dispatchable handle that was made through a shim.
    pub(super) unsafe fn of(handle: impl Handle) -> Self {
        // SAFETY: the caller's promise.
        let key = unsafe { dispatch_key(handle) };
        TARGETS.read().unwrap().get(&key).expect("a handle made through a shim").clone()
    }

    /// Call this before the object is destroyed, as another thread may be given its key at once.
    ///
    /// # Safety
    /// `handle` must be a live instance or device.
    pub(super) unsafe fn forget(handle: impl Handle) {
        // SAFETY: the caller's promise.
        TARGETS.write().unwrap().remove(&unsafe { dispatch_key(handle) });
    }

    /// # Safety
    /// `device` must be a live device of this target's instance.
    pub(super) unsafe fn add_device(&self, device: vk::Device) {
        // SAFETY: both handles are live.
        let (real, get_device_proc_addr, key) = unsafe {
            let instance = ash::Instance::load(LOADER.static_fn(), self.instance);
            let functions = instance.fp_v1_0();
            let real = ash::Device::load(functions, device);
            (real, functions.get_device_proc_addr, dispatch_key(device))
        };
        self.state.add_gpu(real);
        let target = Self { device: Some((device, get_device_proc_addr)), ..self.clone() };
        TARGETS.write().unwrap().insert(key, target);
    }

    /// The loader's function of this NUL-terminated name.
    ///
    /// # Safety
    /// The target must be alive.
    pub(super) unsafe fn real(&self, name: *const c_char) -> vk::PFN_vkVoidFunction {
        // SAFETY: the caller's promise. Debug utilities act on devices but belong to the instance.
        unsafe {
            self.device
                .and_then(|(device, get_device_proc_addr)| get_device_proc_addr(device, name))
                .or_else(|| LOADER.get_instance_proc_addr(self.instance, name))
        }
    }
}

unsafe fn dispatch_key(handle: impl Handle) -> usize {
    // SAFETY: the loader's interface puts a pointer at the start of every dispatchable object.
    unsafe { *(handle.as_raw() as *const usize) }
}

/// A Vulkan array, whose pointer may be null when it is empty.
///
/// # Safety
/// `first` must point to `count` values.
pub(crate) unsafe fn items<'a, T>(first: *const T, count: u32) -> &'a [T] {
    // SAFETY: the caller's promise.
    if count == 0 { &[] } else { unsafe { std::slice::from_raw_parts(first, count as usize) } }
}

/// The struct of type `T` in the chain that starts at `next`.
///
/// # Safety
/// `next` must be null or a valid `p_next` chain.
pub(crate) unsafe fn chained<'a, T: vk::TaggedStructure>(next: *const c_void) -> Option<&'a mut T> {
    let mut link = next.cast::<vk::BaseOutStructure>().cast_mut();
    // SAFETY: every link starts like `BaseOutStructure`, and its `s_type` names its real type.
    unsafe {
        while link.as_ref()?.s_type != T::STRUCTURE_TYPE {
            link = (*link).p_next;
        }
        link.cast::<T>().as_mut()
    }
}

/// Defines `wrapper(name)`, which returns the given replacements by their Vulkan names.
///
/// Each is checked against ash's type for the function. Its body is an unsafe context that sees
/// the shim's state, the call's name and the real function, under the three names given first.
macro_rules! wrappers {
    (
        |$state:ident, $call:ident, $real:ident|
        $(
            $pfn:ident($handle:ident: $handle_type:ty $(, $argument:ident: $type:ty)*)
            $(-> $result:ty)? { $($body:tt)* }
        )*
    ) => {
        pub(super) fn wrapper(name: &str) -> vk::PFN_vkVoidFunction {
            $({
                const NAME: &str = stringify!($pfn).split_at("PFN_".len()).1;
                const C_NAME: &str = concat!(stringify!($pfn), "\0").split_at("PFN_".len()).1;
                #[allow(clippy::let_unit_value, reason = "some of these functions return nothing")]
                unsafe extern "system" fn wrapper(
                    $handle: $handle_type $(, $argument: $type)*
                ) $(-> $result)? {
                    // SAFETY: the caller keeps Vulkan's rules for this function's arguments.
                    unsafe {
                        let target = super::loader::Target::of($handle);
                        let function = target.real(C_NAME.as_ptr().cast()).expect(NAME);
                        let $real =
                            std::mem::transmute::<unsafe extern "system" fn(), vk::$pfn>(function);
                        let ($state, $call) = (&*target.state, NAME);
                        let (hooks, arguments) = (target.state.clone(), ($handle, $($argument,)*));
                        hooks.run_hook(NAME, super::hooks::Moment::Before, &arguments);
                        let result = { $($body)* };
                        hooks.run_hook(NAME, super::hooks::Moment::After, &arguments);
                        result
                    }
                }
                if name == NAME {
                    // SAFETY: whoever asks for this name casts the pointer back to this type.
                    return unsafe {
                        std::mem::transmute::<vk::$pfn, vk::PFN_vkVoidFunction>(wrapper)
                    };
                }
            })*
            None
        }
    };
}
pub(super) use wrappers;

/// The replacement for the function of this name, if there is one.
pub(super) fn wrapper(name: &str) -> vk::PFN_vkVoidFunction {
    global_wrapper::<0>(name).or_else(|| {
        [loss::wrapper, surface::wrapper, objects::wrapper, intercept::wrapper]
            .iter()
            .find_map(|wrapper| wrapper(name))
    })
}

fn global_wrapper<const SLOT: usize>(name: &str) -> vk::PFN_vkVoidFunction {
    let function = match name {
        "vkCreateInstance" => create_instance::<SLOT> as *const (),
        "vkEnumerateInstanceVersion" => enumerate_version::<SLOT> as *const (),
        "vkEnumerateInstanceLayerProperties" => enumerate_layers::<SLOT> as *const (),
        "vkEnumerateInstanceExtensionProperties" => enumerate_extensions::<SLOT> as *const (),
        "vkGetDeviceProcAddr" => get_device_proc_addr as *const (),
        _ => return None,
    };
    // SAFETY: whoever asks for this name casts the pointer back to the function's type.
    unsafe { transmute::<*const (), vk::PFN_vkVoidFunction>(function) }
}

unsafe extern "system" fn get_instance_proc_addr<const SLOT: usize>(
    instance: vk::Instance,
    name: *const c_char,
) -> vk::PFN_vkVoidFunction {
    // SAFETY: the arguments are the caller's, under the same rules.
    let (real, name) =
        unsafe { (LOADER.get_instance_proc_addr(instance, name)?, CStr::from_ptr(name)) };
    let name = name.to_str().ok()?;
    global_wrapper::<SLOT>(name).or_else(|| wrapper(name)).or(Some(real))
}

unsafe extern "system" fn get_device_proc_addr(
    device: vk::Device,
    name: *const c_char,
) -> vk::PFN_vkVoidFunction {
    // SAFETY: the arguments are the caller's, under the same rules.
    let (real, name) = unsafe {
        let (_, get_device_proc_addr) = Target::of(device).device?;
        (get_device_proc_addr(device, name), CStr::from_ptr(name))
    };
    let name = name.to_str().ok()?;
    real.map_or_else(|| loss::stand_in(name), |real| wrapper(name).or(Some(real)))
}

unsafe extern "system" fn create_instance<const SLOT: usize>(
    info: *const vk::InstanceCreateInfo,
    callbacks: *const vk::AllocationCallbacks,
    instance: *mut vk::Instance,
) -> vk::Result {
    let state = state_in(SLOT);
    let real = LOADER.fp_v1_0().create_instance;
    // SAFETY: the arguments are the caller's, and a successful call has written the instance.
    unsafe {
        let result = state.create("vkCreateInstance", instance, || real(info, callbacks, instance));
        if result == vk::Result::SUCCESS {
            let target = Target { state, instance: *instance, device: None };
            TARGETS.write().unwrap().insert(dispatch_key(*instance), target);
        }
        result
    }
}

unsafe extern "system" fn enumerate_version<const SLOT: usize>(version: *mut u32) -> vk::Result {
    let real = LOADER.fp_v1_1().enumerate_instance_version;
    // SAFETY: the argument is the caller's, under the same rules.
    state_in(SLOT).fallible("vkEnumerateInstanceVersion", &mut || unsafe { real(version) })
}

unsafe extern "system" fn enumerate_layers<const SLOT: usize>(
    count: *mut u32,
    layers: *mut vk::LayerProperties,
) -> vk::Result {
    let real = LOADER.fp_v1_0().enumerate_instance_layer_properties;
    // SAFETY: the arguments are the caller's, under the same rules.
    let mut real = || unsafe { real(count, layers) };
    state_in(SLOT).fallible("vkEnumerateInstanceLayerProperties", &mut real)
}

unsafe extern "system" fn enumerate_extensions<const SLOT: usize>(
    layer: *const c_char,
    count: *mut u32,
    extensions: *mut vk::ExtensionProperties,
) -> vk::Result {
    let real = LOADER.fp_v1_0().enumerate_instance_extension_properties;
    // SAFETY: the arguments are the caller's, under the same rules.
    let mut real = || unsafe { real(layer, count, extensions) };
    state_in(SLOT).fallible("vkEnumerateInstanceExtensionProperties", &mut real)
}
