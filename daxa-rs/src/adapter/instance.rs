//! The Vulkan instance, with the validation layer if it was asked for.

use std::ffi::{CStr, CString};
use std::sync::OnceLock;

use ash::{ext, khr, vk};

use super::advice::System;
use super::messages::Messages;
use super::options::{DeviceInfo, Validation};
use crate::error::{Error, Result, ensure, error};

const VALIDATION_LAYER: &CStr = c"VK_LAYER_KHRONOS_validation";
const SURFACE_EXTENSIONS: [&CStr; 8] = [
    khr::surface::NAME,
    khr::xlib_surface::NAME,
    khr::xcb_surface::NAME,
    khr::wayland_surface::NAME,
    khr::win32_surface::NAME,
    khr::android_surface::NAME,
    ext::metal_surface::NAME,
    ext::swapchain_colorspace::NAME,
];

pub(crate) struct Instance {
    pub(crate) entry: ash::Entry,
    pub(crate) raw: ash::Instance,
    /// The version of the validation layer's headers, such as 239, if the layer is on.
    pub(super) layer_version: Option<u32>,
    extensions: Vec<CString>,
    /// Someone else made it, and destroys it.
    pub(super) is_foreign: bool,
    messenger: Option<(ext::debug_utils::Instance, vk::DebugUtilsMessengerEXT)>,
    /// Boxed because the layer holds its address.
    messages: Box<Messages>,
}

/// Runs a call that makes or destroys an instance or a device, or that gives a device a surface.
///
/// The validation layer lists the process's instances and devices without a lock, and walks that
/// list to find a surface. Two such calls at once can crash it.
pub(crate) fn one_at_a_time<T>(call: impl FnOnce() -> T) -> T {
    // Reentrant, since the user's message callback may run within the call.
    static TURN: parking_lot::ReentrantMutex<()> = parking_lot::ReentrantMutex::new(());
    let _turn = TURN.lock();
    call()
}

impl Instance {
    pub(super) fn new(info: &DeviceInfo) -> Result<Self> {
        use vk::ValidationFeatureEnableEXT as Extra;
        let entry = info.entry.0.clone().map_or_else(system_entry, Ok)?;
        let validate = info.validation != Validation::Off || info.printf;
        let mut extensions = available_extensions(&entry, &info.extras.instance_extensions)?;
        let mut layers = Vec::new();
        let layer_version = validate.then(|| require_validation_layer(&entry)).transpose()?;
        if validate {
            layers.push(VALIDATION_LAYER.as_ptr());
            extensions.retain(|&name| name != ext::debug_utils::NAME);
            extensions.extend([ext::debug_utils::NAME, ext::validation_features::NAME]);
        }

        extensions.sort_unstable();
        extensions.dedup();

        let name = info.name.to_c_string();
        let application = vk::ApplicationInfo::default()
            .application_name(&name)
            .engine_name(c"daxa-rs")
            .api_version(vk::API_VERSION_1_3);
        let names: Vec<_> = extensions.iter().map(|name| name.as_ptr()).collect();
        let mut create = vk::InstanceCreateInfo::default()
            .application_info(&application)
            .enabled_layer_names(&layers)
            .enabled_extension_names(&names);
        if extensions.contains(&khr::portability_enumeration::NAME) {
            create.flags = vk::InstanceCreateFlags::ENUMERATE_PORTABILITY_KHR;
        }
        let wanted = [
            (Extra::SYNCHRONIZATION_VALIDATION, info.validation == Validation::Synchronization),
            (Extra::DEBUG_PRINTF, info.printf),
        ];
        let extras: Vec<_> = wanted.into_iter().filter(|it| it.1).map(|it| it.0).collect();
        let mut features =
            vk::ValidationFeaturesEXT::default().enabled_validation_features(&extras);
        if !extras.is_empty() {
            create = create.push_next(&mut features);
        }

        // SAFETY: every layer and extension in the info was reported as available.
        let raw = one_at_a_time(|| unsafe { entry.create_instance(&create, None) });
        let raw = raw.map_err(|result| match result {
            vk::Result::ERROR_INCOMPATIBLE_DRIVER => {
                error!(NoAdapter, "no Vulkan driver is installed. {}", System::THIS.driver_advice())
            }
            _ => Error::from_vulkan(result, format_args!("create the Vulkan instance")),
        })?;
        let messages = Box::new(info.messages.clone());
        let extensions = extensions.into_iter().map(Into::into).collect();
        let mut instance = Self {
            entry,
            raw,
            layer_version,
            extensions,
            is_foreign: false,
            messenger: None,
            messages,
        };
        if validate {
            instance.listen()?;
        }
        Ok(instance)
    }

    /// Borrows an instance that has the extensions which `info` names.
    pub(super) fn foreign(
        info: &DeviceInfo,
        entry: &ash::Entry,
        raw: &ash::Instance,
    ) -> Result<Self> {
        let validate = info.validation != Validation::Off;
        let mut instance = Self {
            entry: entry.clone(),
            raw: raw.clone(),
            layer_version: validate.then(|| require_validation_layer(entry)).transpose()?,
            extensions: info.extras.instance_extensions.clone(),
            is_foreign: true,
            messenger: None,
            messages: Box::new(info.messages.clone()),
        };
        if validate && instance.has_extension(ext::debug_utils::NAME) {
            instance.listen()?;
        }
        Ok(instance)
    }

    pub(crate) fn has_extension(&self, name: &CStr) -> bool {
        self.extensions.iter().any(|it| **it == *name)
    }

    fn listen(&mut self) -> Result<()> {
        let functions = ext::debug_utils::Instance::new(&self.entry, &self.raw);
        let info = self.messages.messenger_info();
        // SAFETY: the extension is on, and the boxed messages outlive the messenger.
        let messenger = unsafe { functions.create_debug_utils_messenger(&info, None) }
            .map_err(|result| Error::from_vulkan(result, format_args!("listen to validation")))?;
        self.messenger = Some((functions, messenger));
        Ok(())
    }
}

impl Drop for Instance {
    fn drop(&mut self) {
        // SAFETY: whatever was made from the instance owns it, directly or not, and is gone.
        unsafe {
            if let Some((functions, messenger)) = &self.messenger {
                functions.destroy_debug_utils_messenger(*messenger, None);
            }
            if !self.is_foreign {
                one_at_a_time(|| self.raw.destroy_instance(None));
            }
        }
    }
}

/// The system's loader. It stays loaded, as drivers leave threads and exit handlers behind.
fn system_entry() -> Result<ash::Entry> {
    static ENTRY: OnceLock<ash::Entry> = OnceLock::new();
    if let Some(entry) = ENTRY.get() {
        return Ok(entry.clone());
    }
    let others = || System::THIS.loader_paths(std::env::var_os("VULKAN_SDK").map(Into::into));
    // SAFETY: the Vulkan loader's initialisers are safe to run on any thread.
    let entry = unsafe {
        ash::Entry::load().or_else(|cause| {
            others().iter().find_map(|path| ash::Entry::load_from(path).ok()).ok_or(cause)
        })
    };
    let advice = System::THIS.driver_advice();
    let entry = entry.map_err(|cause| error!(NoAdapter, "no Vulkan loader ({cause}). {advice}"))?;
    Ok(ENTRY.get_or_init(|| entry).clone())
}

/// Those of the extensions that the library can use which the loader has, and all that are `asked`.
fn available_extensions<'a>(entry: &ash::Entry, asked: &'a [CString]) -> Result<Vec<&'a CStr>> {
    // SAFETY: the call has no preconditions.
    let offered = unsafe { entry.enumerate_instance_extension_properties(None) }
        .map_err(|result| Error::from_vulkan(result, format_args!("list instance extensions")))?;
    let has = |name: &CStr| offered.iter().any(|offer| offer.extension_name_as_c_str() == Ok(name));
    for name in asked {
        ensure!(has(name), MissingFeature, "Vulkan has no instance extension {name:?} here");
    }
    let surfaces = SURFACE_EXTENSIONS.into_iter().filter(|_| cfg!(feature = "swapchain"));
    Ok([ext::debug_utils::NAME, khr::portability_enumeration::NAME]
        .into_iter()
        .chain(surfaces)
        .filter(|name| has(name))
        .chain(asked.iter().map(|name| &**name))
        .collect())
}

/// Gives the version of its headers.
fn require_validation_layer(entry: &ash::Entry) -> Result<u32> {
    // SAFETY: the call has no preconditions.
    let layers = unsafe { entry.enumerate_instance_layer_properties() }
        .map_err(|result| Error::from_vulkan(result, format_args!("list Vulkan layers")))?;
    let layer = layers.iter().find(|layer| layer.layer_name_as_c_str() == Ok(VALIDATION_LAYER));
    ensure!(
        layer.is_some(),
        NoValidationLayer,
        "validation needs the Khronos layer: {}, or switch validation off",
        System::THIS.layer_advice()
    );
    Ok(layer.map_or(0, |layer| vk::api_version_patch(layer.spec_version)))
}
