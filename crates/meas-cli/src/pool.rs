//! The threads that parallel work runs on.

/// Starts the pool, with the calling thread as one of its `threads`.
///
/// Best done just before the work: a new thread gets an idle core, while one that is woken often
/// shares the waker's. Does nothing if there is a pool, such as a host program's.
pub(crate) fn start(threads: usize) {
    let _ =
        rayon::ThreadPoolBuilder::new().use_current_thread().num_threads(threads).build_global();
}
