//! Beginning and finishing a command list.

use std::mem::MaybeUninit;

use crate::boundary::{
    Failure, Growable, Outcome, Text, call, decode, give, need, read, refuse, release, same_names,
    unused,
};
use crate::code::Code;
use crate::device::{Device, open};

/// Where a command list runs. Every device has all three, even where the GPU has one.
#[derive(Clone, Copy)]
#[repr(u32)]
pub enum Queue {
    /// The main queue, or for a submit the queue of its first list.
    Default = 0,
    /// Runs every command.
    Main = 1,
    /// Runs compute work and copies beside the main queue.
    Compute = 2,
    /// Runs copies beside the other two.
    Transfer = 3,
}

same_names! { Queue: Default; Main, Compute, Transfer }

/// Describes a command recorder.
#[repr(C)]
pub struct CommandRecorderInfo {
    /// The name that debugging tools show.
    pub name: Text,
    /// The queue that its list will run on.
    pub queue: MaybeUninit<Queue>,
    /// Leave it zero.
    pub reserved: u32,
}

// SAFETY: any bits will do, and it has no padding.
unsafe impl Growable for CommandRecorderInfo {}

/// Records commands for one queue. A wrong command returns its error and spoils the recorder: each
/// later command, and daxa_finish_commands, returns that error too.
pub struct CommandRecorder {
    /// Once there is no recorder, the answer to every call.
    state: Outcome<daxa::CommandRecorder>,
}

/// Recorded commands, to be submitted once.
pub struct CommandList {
    pub(crate) list: Option<daxa::CommandList>,
    pub(crate) queue: daxa::Queue,
}

/// Runs the body of the command `name`.
#[inline]
pub(crate) fn record(
    name: &str,
    recorder: Option<&mut CommandRecorder>,
    body: impl FnOnce(&mut daxa::CommandRecorder) -> Outcome,
) -> Code {
    call(name, || {
        let state = &mut need(recorder, "recorder")?.state;
        let commands = state.as_mut().map_err(|failure| failure.clone())?;
        let outcome = body(commands)
            .and_then(|()| commands.error().map_or(Ok(()), |error| Err(error.clone().into())));
        if let Err(Failure { code, message }) = &outcome {
            // A list with a command left out must never run.
            let message = format!("an earlier command failed: {name}: {message}");
            *state = Err(Failure { code: *code, message });
        }
        outcome
    })
}

/// Begins a command list. Until that has run or is released, nothing that is destroyed after this
/// call is reclaimed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn daxa_create_command_recorder_sized(
    device: Option<&Device>,
    info: *const CommandRecorderInfo,
    sizeof_info: usize,
    recorder: Option<&mut MaybeUninit<Option<Box<CommandRecorder>>>>,
) -> Code {
    call("daxa_create_command_recorder", || {
        give(recorder, "recorder", || {
            // SAFETY: the caller passes a struct of that size.
            let info = unsafe { read(info, sizeof_info, "info") }?;
            unused(info.reserved)?;
            let info = daxa::CommandRecorderInfo::new()
                .queue(decode(info.queue, "queue")?.unwrap_or_default())
                .name(info.name.or_empty());
            let state = Ok(open(device)?.create_command_recorder(&info)?);
            Ok(Some(Box::new(CommandRecorder { state })))
        })
    })
}

/// Ends the recording. The recorder can then only be released.
#[unsafe(no_mangle)]
pub extern "C" fn daxa_finish_commands(
    recorder: Option<&mut CommandRecorder>,
    list: Option<&mut MaybeUninit<Option<Box<CommandList>>>>,
) -> Code {
    call("daxa_finish_commands", || {
        give(list, "list", || {
            let finished = refuse!(InvalidState, "the recorder was finished; create a new one");
            let commands = std::mem::replace(&mut need(recorder, "recorder")?.state, finished)?;
            let queue = commands.queue();
            Ok(Some(Box::new(CommandList { list: Some(commands.finish()?), queue })))
        })
    })
}

/// Releases a recorder, with its commands if it was not finished.
#[unsafe(no_mangle)]
pub extern "C" fn daxa_release_command_recorder(
    recorder: Option<&mut Option<Box<CommandRecorder>>>,
) -> Code {
    call("daxa_release_command_recorder", || release(recorder))
}

/// Releases a list. If it was submitted, its work goes on.
#[unsafe(no_mangle)]
pub extern "C" fn daxa_release_command_list(list: Option<&mut Option<Box<CommandList>>>) -> Code {
    call("daxa_release_command_list", || release(list))
}

/// Opens a named group of commands for debugging tools.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn daxa_cmd_begin_label(
    recorder: Option<&mut CommandRecorder>,
    name: Text,
) -> Code {
    record("daxa_cmd_begin_label", recorder, |commands| {
        commands.begin_label(&need(name.get(), "name")?);
        Ok(())
    })
}

/// Closes the innermost open label. Finishing closes any that are left.
#[unsafe(no_mangle)]
pub extern "C" fn daxa_cmd_end_label(recorder: Option<&mut CommandRecorder>) -> Code {
    record("daxa_cmd_end_label", recorder, |commands| {
        commands.end_label();
        Ok(())
    })
}
