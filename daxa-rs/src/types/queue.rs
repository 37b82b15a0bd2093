//! The three queues that every device offers.

/// Where a command list runs. Every device has all three: where the GPU lacks one, its work goes
/// to the main queue, in an order that cannot deadlock.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Queue {
    /// Runs every command.
    #[default]
    Main,
    /// Runs compute work and copies beside the main queue.
    Compute,
    /// Runs copies beside the other two.
    Transfer,
}

impl Queue {
    pub(crate) const ALL: [Self; 3] = [Self::Main, Self::Compute, Self::Transfer];
}
