//! Uses all cores in a way that survives `fork`.
//!
//! A forked child has none of its parent's threads, so work given to rayon's global pool would wait
//! for ever there. Threads here belong to one piece of work, and end with it.

use std::{io, mem, process, sync::LazyLock, thread};

use meas_core::{Result, parallel};
use rayon::{ThreadPool, ThreadPoolBuilder};

/// Fewer values than this are read faster than a thread starts.
const VALUES_PER_THREAD: usize = 1 << 18;

pub(crate) fn cores() -> usize {
    static CORES: LazyLock<usize> =
        LazyLock::new(|| thread::available_parallelism().map_or(1, usize::from));
    *CORES
}

/// The threads for work that uses rayon. They start on first use, and again after a fork.
pub(crate) struct Pool {
    threads: usize,
    /// With the id of the process that has the threads.
    started: Option<(ThreadPool, u32)>,
}

impl Pool {
    pub(crate) fn new(threads: usize) -> Self {
        Self { threads, started: None }
    }

    pub(crate) fn run<T: Send>(&mut self, work: impl FnOnce() -> T + Send) -> io::Result<T> {
        self.forget_if_inherited();
        let (pool, _) = match &mut self.started {
            Some(started) => started,
            empty => {
                let pool = ThreadPoolBuilder::new().num_threads(self.threads).build();
                empty.insert((pool.map_err(io::Error::other)?, process::id()))
            }
        };
        Ok(pool.install(work))
    }

    /// Dropping the parent's pool would take locks that its threads may have held.
    fn forget_if_inherited(&mut self) {
        mem::forget(self.started.take_if(|(_, owner)| *owner != process::id()));
    }
}

impl Drop for Pool {
    fn drop(&mut self) {
        self.forget_if_inherited();
    }
}

/// Fills `out` in equal parts, on up to `threads` threads. `fill` gets each part with its position.
pub(crate) fn fill_in_parts<T: Send>(
    out: &mut [T],
    threads: usize,
    fill: impl Fn(u64, &mut [T]) -> Result<()> + Sync,
) -> Result<()> {
    let parts = (out.len() / VALUES_PER_THREAD).clamp(1, threads);
    let size = out.len().div_ceil(parts);
    if parts == 1 {
        return fill(0, out);
    }
    let parts = out.chunks_mut(size).enumerate();
    let fill_part = |(index, part): (usize, &mut [T])| fill((index * size) as u64, part);
    parallel::map(threads, parts, fill_part).into_iter().collect()
}
