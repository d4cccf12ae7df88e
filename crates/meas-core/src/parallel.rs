//! Work on the threads that the caller allows, for crates that have no pool. Not part of the stable
//! interface.

use std::{
    panic,
    sync::{Mutex, PoisonError},
    thread,
};

/// `work` of each item, in the items' order, on up to `threads` threads that end with the call.
///
/// Items are begun in order, each by the next free thread, so the large ones are best put first.
pub fn map<T: Send, R: Send>(
    threads: usize,
    items: impl IntoIterator<Item = T, IntoIter: ExactSizeIterator + Send>,
    work: impl Fn(T) -> R + Sync,
) -> Vec<R> {
    let items = items.into_iter();
    let threads = threads.min(items.len());
    if threads <= 1 {
        return items.map(work).collect();
    }
    let queue = Mutex::new(items.enumerate());
    let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
    let drain = || -> Vec<(usize, R)> {
        std::iter::from_fn(next).map(|(position, item)| (position, work(item))).collect()
    };
    // This thread only waits. If it worked too, Linux would often queue a new one behind it for
    // milliseconds, beside an idle core.
    let mut done: Vec<(usize, R)> = thread::scope(|scope| {
        let spawn = |_| thread::Builder::new().spawn_scoped(scope, drain).ok();
        let workers: Vec<_> = (0..threads).map_while(spawn).collect();
        let results = workers.into_iter().map(|worker| worker.join());
        results.flat_map(|done| done.unwrap_or_else(|cause| panic::resume_unwind(cause))).collect()
    });
    // Something is left only if the system gave no thread.
    done.extend(drain());
    done.sort_unstable_by_key(|(position, _)| *position);
    done.into_iter().map(|(_, result)| result).collect()
}
