//! Runs long work beside the calling thread, which stays free for Ctrl-C and for showing progress.

use std::{
    panic,
    sync::{
        Arc,
        atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::Relaxed},
        mpsc::{self, Receiver, RecvTimeoutError},
    },
    thread,
    time::Duration,
};

use meas_convert::{Observer, Outcome};
use pyo3::prelude::*;

use crate::threads::Pool;

const POLL: Duration = Duration::from_millis(50);
/// How long cancelled work may take to end before it is left to end by itself.
const GRACE: Duration = Duration::from_millis(500);

/// What the work and the calling thread know of each other.
#[derive(Default)]
pub(crate) struct Watch {
    is_cancelled: AtomicBool,
    planned: AtomicUsize,
    finished: AtomicUsize,
    /// The bits of an `f64`.
    advanced: AtomicU64,
}

impl Watch {
    fn fraction(&self) -> f64 {
        match self.planned.load(Relaxed) {
            0 | 1 => f64::from_bits(self.advanced.load(Relaxed)),
            planned => self.finished.load(Relaxed) as f64 / planned as f64,
        }
    }
}

impl Observer for Watch {
    fn planned(&self, outcomes: usize) {
        self.planned.store(outcomes, Relaxed);
    }

    fn advanced(&self, fraction: f64) {
        self.advanced.store(fraction.to_bits(), Relaxed);
    }

    fn finished(&self, _: &Outcome) {
        self.finished.fetch_add(1, Relaxed);
    }

    fn is_cancelled(&self) -> bool {
        self.is_cancelled.load(Relaxed)
    }
}

/// Does `work` on a pool of `threads`, and calls `progress` with each new fraction below 1.
///
/// An exception from a signal handler or from `progress` cancels the work and is passed on.
pub(crate) fn watched<T: Send + 'static>(
    py: Python<'_>,
    threads: usize,
    progress: Option<&Bound<'_, PyAny>>,
    work: impl FnOnce(&Watch) -> T + Send + 'static,
) -> PyResult<T> {
    let (watch, (sender, mut receiver)) = (Arc::new(Watch::default()), mpsc::channel());
    let shared = Arc::clone(&watch);
    let worker = thread::Builder::new().spawn(move || {
        // Nobody listens if the work was left behind.
        let _ = sender.send(Pool::new(threads).run(|| work(&shared)));
    })?;
    let mut shown = 0.0;
    let mut attend = || {
        py.check_signals()?;
        let fraction = watch.fraction();
        if let Some(progress) = progress.filter(|_| shown < fraction && fraction < 1.0) {
            shown = fraction;
            progress.call1((fraction,))?;
        }
        PyResult::Ok(())
    };
    let result = loop {
        match wait(py, &mut receiver, POLL) {
            Err(RecvTimeoutError::Timeout) => {}
            ended => break ended.ok(),
        }
        if let Err(interruption) = attend() {
            watch.is_cancelled.store(true, Relaxed);
            if let Err(RecvTimeoutError::Timeout) = wait(py, &mut receiver, GRACE) {
                // Its temporary file goes when it ends, which the interpreter does not wait for.
                let discard = wrap_pyfunction!(discard_unfinished_outputs, py)?;
                py.import("atexit")?.call_method1("register", (discard,))?;
            }
            return Err(interruption);
        }
    };
    if let Err(payload) = py.detach(|| worker.join()) {
        panic::resume_unwind(payload);
    }
    Ok(result.expect("a worker that does not panic sends its result")?)
}

/// Does `work` that ends before anyone could interrupt it. It too gets a pool, since any call into
/// the libraries may use rayon, whose global pool does not survive a fork.
pub(crate) fn briefly<T: Send>(py: Python<'_>, work: impl FnOnce() -> T + Send) -> PyResult<T> {
    Ok(py.detach(|| Pool::new(1).run(work))?)
}

fn wait<T: Send>(
    py: Python<'_>,
    receiver: &mut Receiver<T>,
    time: Duration,
) -> Result<T, RecvTimeoutError> {
    py.detach(move || receiver.recv_timeout(time))
}

#[pyfunction]
fn discard_unfinished_outputs() {
    meas_convert::discard_unfinished_outputs(|| ());
}
