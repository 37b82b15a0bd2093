//! What the user asks of a device, in code and in the environment.

use std::ffi::CStr;
use std::fmt;
use std::time::Duration;

use ash::vk;

use super::extras::Extras;
use super::messages::{Message, Messages};
use crate::types::{Features, Name, name_setter, setters};

/// How much the Khronos validation layer checks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Validation {
    /// The layer is not loaded.
    #[default]
    Off,
    /// The layer's usual checks.
    On,
    /// Also missing barriers around copies and attachments. It cannot see what shaders touch.
    Synchronization,
}

/// Describes a device.
///
/// Three environment variables apply to every program: `DAXA_ADAPTER` chooses the adapter unless
/// the code does, `DAXA_VALIDATION=1` switches on validation, and `DAXA_CHECKED=1` checked mode.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct DeviceInfo {
    /// The adapter: its place in [`adapters`](crate::adapters), or a part of its name in any case.
    pub adapter: Option<String>,
    /// The optional features that the adapter has to have.
    pub required_features: Features,
    /// The optional features to leave off, as if the adapter lacked them.
    pub disabled_features: Features,
    /// How much the validation layer checks.
    pub validation: Validation,
    /// Whether shaders check their IDs and addresses.
    pub checked: bool,
    /// Whether checked mode leaves out its search for missing barriers and wrong layouts.
    pub ignore_barriers: bool,
    /// Whether checked mode reports reads of memory that nothing has written.
    pub report_unwritten: bool,
    /// Whether what shaders print reaches the message callback.
    pub printf: bool,
    /// Whether pipelines keep the driver's figures for their machine code.
    pub shader_statistics: bool,
    /// The most buffers, and the most views, that the table can hold. `None` lets the device choose.
    pub table_limit: Option<u32>,
    /// Whether the table starts at its limit, and so never grows.
    pub fixed_table: bool,
    /// How long a call may wait for submitted work to give back memory, slots or copies of the
    /// table. `None` is five seconds.
    pub reclaim_timeout: Option<Duration>,
    /// The name that debugging tools show.
    pub name: Name,
    pub(crate) messages: Messages,
    pub(crate) entry: Entry,
    pub(crate) extras: Extras,
}

#[derive(Clone, Default)]
pub(crate) struct Entry(pub(crate) Option<ash::Entry>);

impl fmt::Debug for Entry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.0.is_some() { "custom" } else { "system" })
    }
}

impl DeviceInfo {
    /// The best adapter, with every optional feature that it has and no checks.
    pub fn new() -> Self {
        Self::default()
    }

    /// Chooses the adapter by its place in [`adapters`](crate::adapters), or by a part of its name.
    #[must_use]
    pub fn adapter(mut self, adapter: impl ToString) -> Self {
        self.adapter = Some(adapter.to_string());
        self
    }

    /// Lets the table grow to this many buffers and as many views, counting the slots of ranges.
    #[must_use]
    pub fn table_limit(mut self, slots: u32) -> Self {
        self.table_limit = Some(slots);
        self
    }

    /// Sets how long a call may wait for submitted work to give back what has run out. With zero
    /// it never waits.
    #[must_use]
    pub fn reclaim_timeout(mut self, timeout: Duration) -> Self {
        self.reclaim_timeout = Some(timeout);
        self
    }

    setters! {
        /// Passes over adapters that lack one of these features.
        required_features: Features,
        /// Leaves these features off, to try a program as it would run on a GPU without them.
        disabled_features: Features,
        /// Sets how much the validation layer checks.
        validation: Validation,
        /// Makes shaders check their IDs and addresses.
        checked: bool,
        /// Leaves out checked mode's search for missing barriers and wrong layouts, and its cost.
        ignore_barriers: bool,
        /// Makes checked mode report reads of memory that nothing has written. It is part of the
        /// search for missing barriers, and does nothing without that.
        report_unwritten: bool,
        /// Sends what shaders print with `debugPrintfEXT` or `printf` to the message callback. The
        /// validation layer does the printing, so this switches it on.
        printf: bool,
        /// Makes pipelines keep the driver's figures for their machine code, which
        /// [`statistics`](crate::ComputePipeline::statistics) gives. They may compile more slowly.
        shader_statistics: bool,
        /// Starts the table at its limit, so that it never grows.
        fixed_table: bool,
    }
    name_setter!();

    /// Sends validation messages, shader faults and the leak report to `callback`. Otherwise they
    /// go to the `log` crate, or with no logger to standard error.
    ///
    /// The callback runs on any thread, inside calls to the device, and must not call the device.
    #[must_use]
    pub fn on_message(mut self, callback: impl Fn(&Message) + Send + Sync + 'static) -> Self {
        self.messages = Messages::new(callback);
        self
    }

    /// Reaches Vulkan through `entry` instead of the system's loader.
    ///
    /// # Safety
    ///
    /// The functions that `entry` hands out have to behave as the Vulkan specification says.
    #[must_use]
    pub unsafe fn entry(mut self, entry: ash::Entry) -> Self {
        self.entry = Entry(Some(entry));
        self
    }

    /// Switches on an extension of the instance. Name those that it depends on too.
    #[must_use]
    pub fn instance_extension(mut self, name: &CStr) -> Self {
        self.extras.instance_extensions.push(name.into());
        self
    }

    /// Switches on an extension of the device, and passes over adapters that lack it. Name those
    /// that it depends on too.
    ///
    /// Shaders may then use SPIR-V that the library does not know, and you vouch that it is on.
    #[must_use]
    pub fn device_extension(mut self, name: &CStr) -> Self {
        self.extras.device_extensions.push(name.into());
        self
    }

    /// Hands an extension's struct of features to the driver, without what is chained to it.
    ///
    /// One that the library fills itself, or that is part of Vulkan 1.3, is left out. All of its
    /// features that the adapter has are on anyway, except those that slow every program: robust
    /// access, protected memory, capture and replay, and queries of mesh shaders.
    ///
    /// # Safety
    ///
    /// Its [extension](Self::device_extension) is asked for, and Vulkan allows its features
    /// together with those that the library switches on.
    #[must_use]
    pub unsafe fn feature_struct<T>(mut self, features: T) -> Self
    where
        T: vk::ExtendsPhysicalDeviceFeatures2 + vk::TaggedStructure + Copy,
    {
        self.extras.add_struct(features);
        self
    }

    /// The info with the environment variables applied.
    pub(crate) fn with_environment(mut self, variable: impl Fn(&str) -> Option<String>) -> Self {
        let text = |name| variable(name).filter(|value| !value.trim().is_empty());
        let switch = |name| {
            text(name).is_some_and(|value| {
                !["0", "false", "off", "no"].contains(&value.trim().to_lowercase().as_str())
            })
        };
        self.adapter = self.adapter.or_else(|| text("DAXA_ADAPTER"));
        self.checked |= switch("DAXA_CHECKED");
        if switch("DAXA_VALIDATION") {
            self.validation = self.validation.max(Validation::On);
        }
        self
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn variables_switch_checks_on_and_never_override_the_code() {
        let all = |value: &'static str| move |_: &str| Some(value.to_owned());
        let info = DeviceInfo::new().with_environment(all("1"));
        assert_eq!((info.checked, info.validation), (true, Validation::On));
        assert_eq!(info.adapter.as_deref(), Some("1"));

        for off in ["0", "", " OFF "] {
            let info = DeviceInfo::new().with_environment(all(off));
            assert_eq!((info.checked, info.validation), (false, Validation::Off));
        }

        let info = DeviceInfo::new().adapter("radeon").checked(true).with_environment(all("0"));
        assert_eq!((info.checked, info.adapter.as_deref()), (true, Some("radeon")));
    }
}
