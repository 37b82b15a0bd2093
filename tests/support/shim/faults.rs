//! Which call is to go wrong, and how.

use ash::vk;

use super::Loss;

#[derive(Clone, Copy)]
pub(super) enum Trigger {
    /// The fallible call that follows this many others.
    After(u64),
    /// That call, and all that follow.
    From(u64),
    Next(&'static str),
    Every(&'static str),
}

#[derive(Clone, Copy)]
pub(super) enum Fault {
    /// Return this without making the call.
    Fail(vk::Result),
    /// Make the call, then return this.
    Override(vk::Result),
    Lose(Loss),
}

#[derive(Default)]
pub(super) struct Plan {
    armed: Vec<(Trigger, Fault)>,
    pub(super) struck: Vec<&'static str>,
}

impl Plan {
    pub(super) fn arm(&mut self, trigger: Trigger, fault: Fault) {
        self.armed.push((trigger, fault));
    }

    pub(super) fn disarm(&mut self) {
        self.armed.clear();
    }

    /// Advances by one fallible call, and says what is to happen to it.
    pub(super) fn step(&mut self, call: &'static str) -> Option<Fault> {
        let due = self.armed.iter().position(|(trigger, _)| match *trigger {
            Trigger::After(skip) => skip == 0,
            Trigger::From(skip) => skip == 0 && !call.ends_with("WaitIdle"),
            Trigger::Next(name) | Trigger::Every(name) => name == call,
        });
        for (trigger, _) in &mut self.armed {
            if let Trigger::After(skip) | Trigger::From(skip) = trigger {
                *skip = skip.saturating_sub(1);
            }
        }
        let due = due?;
        let (trigger, fault) = self.armed[due];
        if !matches!(trigger, Trigger::Every(_) | Trigger::From(_)) {
            self.armed.remove(due);
        }
        self.struck.push(call);
        Some(fault)
    }
}
