//! Where the words of the validation layer, and the library's own, end up.

use std::ffi::c_void;
use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use ash::vk;

/// How much a [`Message`] matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Severity {
    /// No mistake.
    Info = -1,
    /// Likely a mistake.
    Warning,
    /// Surely a mistake.
    Error,
}

/// Who sent a [`Message`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum MessageSource {
    /// The Vulkan validation layer.
    Validation,
    /// Checked mode, about a fault in a shader or a missing barrier.
    Checked,
    /// The device as it drops, about resources that were never destroyed.
    Leak,
    /// The device, about video memory that ran out or an [`Owned`](crate::Owned) that failed.
    Device,
    /// A frame graph, about a node that it has disabled.
    Graph,
    /// A shader that prints, on a device with [`printf`](crate::DeviceInfo::printf).
    Shader,
}

/// Something that went wrong where no call could return it, or that a shader printed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Message {
    /// How much it matters.
    pub severity: Severity,
    /// Who sent it.
    pub source: MessageSource,
    /// What happened.
    pub text: String,
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

type Callback = dyn Fn(&Message) + Send + Sync;

/// Hands messages to the user's callback, or else to `log`, or else to standard error.
#[derive(Clone, Default)]
pub(crate) struct Messages(Option<Arc<Callback>>);

impl Messages {
    pub(crate) fn new(callback: impl Fn(&Message) + Send + Sync + 'static) -> Self {
        Self(Some(Arc::new(callback)))
    }

    pub(crate) fn send(&self, severity: Severity, source: MessageSource, text: String) {
        let message = Message { severity, source, text };
        let level = match severity {
            Severity::Info => log::Level::Info,
            Severity::Warning => log::Level::Warn,
            Severity::Error => log::Level::Error,
        };
        match &self.0 {
            // The panic hook has printed it. It must not unwind into the driver or past a lock.
            Some(callback) => drop(catch_unwind(AssertUnwindSafe(|| callback(&message)))),
            // With no logger, `log` would swallow what the user has to hear.
            None if log::max_level() == log::LevelFilter::Off => eprintln!("daxa: {message}"),
            None => log::log!(target: "daxa", level, "{message}"),
        }
    }

    /// Routes the layer's messages here, for as long as `self` does not move.
    pub(super) fn messenger_info(&self) -> vk::DebugUtilsMessengerCreateInfoEXT<'static> {
        use vk::{
            DebugUtilsMessageSeverityFlagsEXT as Level, DebugUtilsMessageTypeFlagsEXT as Type,
        };
        vk::DebugUtilsMessengerCreateInfoEXT::default()
            .message_severity(Level::INFO | Level::WARNING | Level::ERROR)
            .message_type(Type::VALIDATION | Type::PERFORMANCE)
            .pfn_user_callback(Some(forward))
            .user_data(std::ptr::from_ref(self).cast_mut().cast())
    }
}

impl fmt::Debug for Messages {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.0.is_some() { "callback" } else { "log" })
    }
}

unsafe extern "system" fn forward(
    level: vk::DebugUtilsMessageSeverityFlagsEXT,
    _: vk::DebugUtilsMessageTypeFlagsEXT,
    data: *const vk::DebugUtilsMessengerCallbackDataEXT<'_>,
    messages: *mut c_void,
) -> vk::Bool32 {
    // SAFETY: the layer passes valid data, and the pointer from `messenger_info`, whose target
    // the instance keeps in a box for as long as it lives.
    let (id, text, messages) = unsafe {
        (
            (*data).message_id_name_as_c_str(),
            (*data).message_as_c_str(),
            &*messages.cast::<Messages>(),
        )
    };
    let [id, text] = [id, text].map(|it| it.unwrap_or_default().to_string_lossy());
    // Older layers put the name of the rule in the text, and newer ones only beside it.
    let text = if text.contains(&*id) { text.into_owned() } else { format!("[ {id} ] {text}") };
    let severity = match level {
        vk::DebugUtilsMessageSeverityFlagsEXT::INFO => {
            if id.ends_with("DEBUG-PRINTF") {
                messages.send(Severity::Info, MessageSource::Shader, printed(&text).into());
            }
            return vk::FALSE;
        }
        vk::DebugUtilsMessageSeverityFlagsEXT::ERROR => Severity::Error,
        _ => Severity::Warning,
    };
    messages.send(severity, MessageSource::Validation, text);
    vk::FALSE
}

/// What a shader printed, without the words that each version of the layer puts before it.
fn printed(message: &str) -> &str {
    let after_id =
        message.split_once("| MessageID = ").and_then(|(_, rest)| rest.split_once(" | "));
    let text = after_id.map_or(message, |(_, text)| text);
    text.split_once("DebugPrintf:\n").map_or(text, |(_, text)| text)
}
