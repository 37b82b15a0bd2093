//! Spreads jobs over the cores.

use std::num::NonZero;
use std::thread;

/// Runs `work` on each job, on this thread and as many others as are of use.
pub(super) fn for_each<T: Send>(jobs: impl IntoIterator<Item = T>, work: impl Fn(T) + Sync) {
    let (sender, queue) = crossbeam_channel::unbounded();
    for job in jobs {
        sender.send(job).expect("the receiver is alive");
    }
    let threads = thread::available_parallelism().map_or(1, NonZero::get).min(queue.len());
    let drain = || queue.try_iter().for_each(&work);
    thread::scope(|scope| {
        for _ in 1..threads {
            // A thread that cannot start leaves its share to the others.
            let _ = thread::Builder::new().name("daxa compile".into()).spawn_scoped(scope, drain);
        }
        drain();
    });
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    #[test]
    fn two_jobs_run_at_once_where_there_are_two_cores() {
        let two_cores = thread::available_parallelism().is_ok_and(|cores| cores.get() > 1);
        // With no room in the channel, both jobs have to be running for either to finish.
        let (sender, receiver) = crossbeam_channel::bounded(usize::from(!two_cores));
        let patience = Duration::from_secs(60);
        for_each([true, false], |sends| match sends {
            true => sender.send_timeout((), patience).unwrap(),
            false => receiver.recv_timeout(patience).unwrap(),
        });
    }
}
