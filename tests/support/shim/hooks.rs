//! A test's own code, run before or after an intercepted call with that call's arguments.

use std::any::type_name;
use std::sync::Arc;

use super::state::State;
use super::{Shim, known};

/// Takes the name of the type of a tuple of arguments, and its address.
pub(super) type Hook = Arc<dyn Fn(&str, *const ()) + Send + Sync>;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Moment {
    Before,
    After,
}

impl Shim {
    /// Runs `hook` before each call of this name, in place of any earlier hook. `A` is the tuple of
    /// the call's arguments. No lock is held, so the hook may block.
    pub(crate) fn before<A>(&self, call: &'static str, hook: impl Fn(&A) + Send + Sync + 'static) {
        self.add_hook(Moment::Before, call, hook);
    }

    /// The same after each call, where the hook can edit what the driver has answered.
    pub(crate) fn after<A>(&self, call: &'static str, hook: impl Fn(&A) + Send + Sync + 'static) {
        self.add_hook(Moment::After, call, hook);
    }

    fn add_hook<A>(
        &self,
        moment: Moment,
        call: &'static str,
        hook: impl Fn(&A) + Send + Sync + 'static,
    ) {
        let checked = move |given: &str, arguments: *const ()| {
            assert_eq!(given, type_name::<A>(), "the arguments of {call}");
            // SAFETY: the two types have one name, and the call is in progress.
            hook(unsafe { &*arguments.cast() });
        };
        self.state.lock().hooks.insert((known(call), moment), Arc::new(checked));
    }
}

impl State {
    pub(super) fn run_hook<A>(&self, call: &'static str, moment: Moment, arguments: &A) {
        let hook = self.lock().hooks.get(&(call, moment)).cloned();
        if let Some(hook) = hook {
            hook(type_name::<A>(), std::ptr::from_ref(arguments).cast());
        }
    }
}
