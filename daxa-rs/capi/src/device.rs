//! Opening a device, and hearing from it.

use std::ffi::{c_char, c_void};
use std::mem::MaybeUninit;

use crate::adapter::{AdapterInfo, FeatureFlags, features};
use crate::boundary::{
    Growable, Outcome, Text, c_string, call, decode, give, need, read, release, same_names,
    without_our_places, write,
};
use crate::code::Code;
use crate::id::Bool32;

/// A GPU, opened for work.
pub struct Device(pub(crate) daxa::Device);

/// The Rust device behind the argument `device`.
pub(crate) fn open(device: Option<&Device>) -> Outcome<&daxa::Device> {
    Ok(&need(device, "device")?.0)
}

/// How much the Khronos validation layer checks.
#[derive(Clone, Copy)]
#[repr(u32)]
pub enum Validation {
    /// The layer is not loaded.
    Off = 0,
    /// The layer's usual checks.
    On = 1,
    /// Also missing barriers around copies.
    Synchronization = 2,
}

same_names! { Validation: Off, On, Synchronization }

/// Who sent a message.
#[derive(Clone, Copy)]
#[repr(u32)]
pub enum MessageSource {
    /// None of the others.
    Other = 0,
    /// The Vulkan validation layer.
    Validation = 1,
    /// Checked mode, about a fault in a shader.
    Checked = 2,
    /// The device as it closes, about resources that were never destroyed.
    Leak = 3,
}

/// Something that went wrong where no call could return it. It lasts until the callback returns.
#[repr(C)]
pub struct Message {
    /// Who sent it.
    pub source: MessageSource,
    /// True if it is surely a mistake, and false if it is likely one.
    pub is_error: Bool32,
    /// What happened.
    pub text: *const c_char,
}

/// Describes a device. The variables DAXA_ADAPTER, DAXA_VALIDATION and DAXA_CHECKED apply too.
#[repr(C)]
pub struct DeviceInfo {
    /// The adapter's place in daxa_list_adapters, or a part of its name. NULL takes the best.
    pub adapter: Text,
    /// The optional features that the adapter has to have.
    pub required_features: FeatureFlags,
    /// The optional features to leave off, as if the adapter lacked them.
    pub disabled_features: FeatureFlags,
    /// How much the validation layer checks.
    pub validation: MaybeUninit<Validation>,
    /// Whether shaders check their IDs and addresses.
    pub checked: Bool32,
    /// The most buffers, and the most views, that the table can hold. 0 lets the device choose.
    pub table_limit: u32,
    /// Whether the table starts at its limit, and so never grows.
    pub fixed_table: Bool32,
    /// Gets the messages that otherwise go to standard error. It runs on any thread, inside calls
    /// to the library. It must not call the library, throw or jump out.
    pub on_message: Option<unsafe extern "C" fn(user_data: *mut c_void, message: *const Message)>,
    /// Runs once, when `user_data` is no longer needed: as the device closes, or fails to open.
    /// It does not run if this struct is refused for its size or for an unknown field.
    pub on_close: Option<unsafe extern "C" fn(user_data: *mut c_void)>,
    /// What the two callbacks are given.
    pub user_data: *mut c_void,
    /// The name that debugging tools show.
    pub name: Text,
}

// SAFETY: any bits will do, and it has no padding.
unsafe impl Growable for DeviceInfo {}

/// The program's callbacks, for as long as the device can call them.
struct Listener {
    on_message: Option<unsafe extern "C" fn(*mut c_void, *const Message)>,
    on_close: Option<unsafe extern "C" fn(*mut c_void)>,
    user_data: *mut c_void,
}

// SAFETY: the header says that the callbacks run on any thread.
unsafe impl Send for Listener {}
// SAFETY: as above.
unsafe impl Sync for Listener {}

impl Listener {
    fn hear(&self, message: &daxa::Message) {
        let text = without_our_places(&message.text);
        let Some(on_message) = self.on_message else {
            // A C program cannot install a logger, so this is the only other way to reach its user.
            return eprintln!("daxa: {text}");
        };
        let text = c_string(&text);
        let source = match message.source {
            daxa::MessageSource::Validation => MessageSource::Validation,
            daxa::MessageSource::Checked => MessageSource::Checked,
            daxa::MessageSource::Leak => MessageSource::Leak,
            _ => MessageSource::Other,
        };
        let is_error = (message.severity == daxa::Severity::Error).into();
        // SAFETY: the program gave us the function for this use.
        unsafe { on_message(self.user_data, &Message { source, is_error, text: text.as_ptr() }) };
    }
}

impl Drop for Listener {
    fn drop(&mut self) {
        if let Some(on_close) = self.on_close {
            // SAFETY: the program gave us the function for this use.
            unsafe { on_close(self.user_data) };
        }
    }
}

impl DeviceInfo {
    fn rust(self) -> Outcome<daxa::DeviceInfo> {
        let Self { on_message, on_close, user_data, .. } = self;
        let listener = Listener { on_message, on_close, user_data };
        let mut info = daxa::DeviceInfo::new()
            .on_message(move |message| listener.hear(message))
            .required_features(features(self.required_features, "required_features")?)
            .disabled_features(features(self.disabled_features, "disabled_features")?)
            .validation(decode(self.validation, "validation")?)
            .checked(self.checked != 0)
            .fixed_table(self.fixed_table != 0)
            .name(self.name.or_empty());
        info.adapter = self.adapter.get().filter(|text| !text.is_empty()).map(Into::into);
        info.table_limit = Some(self.table_limit).filter(|&limit| limit != 0);
        Ok(info)
    }
}

/// Opens a device.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn daxa_create_device_sized(
    info: *const DeviceInfo,
    sizeof_info: usize,
    device: Option<&mut MaybeUninit<Option<Box<Device>>>>,
) -> Code {
    call("daxa_create_device", || {
        // Read first, so that `on_close` runs even if there is no place for the device.
        // SAFETY: the caller passes a struct of that size.
        let info = unsafe { read(info, sizeof_info, "info") }.and_then(DeviceInfo::rust);
        give(device, "device", || Ok(Some(Box::new(Device(daxa::Device::new(&info?)?)))))
    })
}

/// Releases the handle. The device closes once every object made from it is released too: it then
/// waits for its work, reports the resources that were never destroyed, and frees them.
#[unsafe(no_mangle)]
pub extern "C" fn daxa_release_device(device: Option<&mut Option<Box<Device>>>) -> Code {
    call("daxa_release_device", || release(device))
}

/// Reclaims now whatever was destroyed and is no longer in use. This also happens by itself.
#[unsafe(no_mangle)]
pub extern "C" fn daxa_collect_garbage(device: Option<&Device>) -> Code {
    call("daxa_collect_garbage", || Ok(open(device)?.collect_garbage()?))
}

/// Totals for a device.
#[repr(C)]
pub struct Statistics {
    /// The bytes taken from the driver.
    pub reserved_bytes: u64,
    /// The part of those that is in use, also by zombies and by the library itself.
    pub allocated_bytes: u64,
    /// The things that were destroyed or released and are not reclaimed yet.
    pub zombies: u64,
    /// The bytes of their contents.
    pub zombie_bytes: u64,
    /// The command lists that were begun and neither submitted nor released.
    pub open_lists: u64,
    /// The submits that have not been seen to finish.
    pub pending_submits: u64,
}

// SAFETY: the library only writes it, and it has no padding.
unsafe impl Growable for Statistics {}

/// Gives totals for memory, and for zombies and what they wait on.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn daxa_get_statistics_sized(
    device: Option<&Device>,
    statistics: *mut Statistics,
    sizeof_statistics: usize,
) -> Code {
    let count = || {
        let all = open(device)?.statistics();
        Ok(Statistics {
            reserved_bytes: all.reserved_bytes,
            allocated_bytes: all.allocated_bytes,
            zombies: all.zombies,
            zombie_bytes: all.zombie_bytes,
            open_lists: all.open_lists,
            pending_submits: all.pending_submits,
        })
    };
    // SAFETY: the caller has room for that many bytes.
    call("daxa_get_statistics", || unsafe {
        write(statistics, sizeof_statistics, "statistics", count)
    })
}

/// Describes the adapter that a device runs on. The features are those that the device has on.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn daxa_get_adapter_info_sized(
    device: Option<&Device>,
    info: *mut AdapterInfo,
    sizeof_info: usize,
) -> Code {
    let describe =
        || need(device, "device").map(|it| AdapterInfo::new(it.0.adapter(), it.0.features()));
    // SAFETY: the caller has room for that many bytes.
    call("daxa_get_adapter_info", || unsafe { write(info, sizeof_info, "info", describe) })
}
