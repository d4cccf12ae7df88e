//! Keeps the bodies that were inflated last, so that a long file needs memory for a few records.
//!
//! One budget serves the whole process, so that opening a year of daily files takes no more.

use std::{
    collections::VecDeque,
    sync::{Arc, Mutex, MutexGuard, PoisonError, Weak},
    thread::{self, ThreadId},
};

use bytes::Bytes;
use meas_core::{Error, Limit, Limits, Result};

use super::{budget::Cost, zlib};

const BUDGET: usize = 64 << 20;
/// Charged on top of a body's size, so that tiny bodies cannot grow the queue without end.
const OVERHEAD: usize = 256;
/// How many threads each keep the large body that they read last, whatever the budget.
const READERS: usize = 16;
const LARGE: usize = 1 << 20;

/// A compressed body that is known to inflate to `size` bytes.
pub(super) struct Deflated {
    stored: Bytes,
    size: usize,
    inflated: Mutex<Option<Bytes>>,
}

struct Cache {
    /// Oldest first, with what each is charged.
    queue: VecDeque<(Weak<Deflated>, usize)>,
    charged: usize,
    in_use: VecDeque<(ThreadId, Weak<Deflated>)>,
}

static CACHE: Mutex<Cache> =
    Mutex::new(Cache { queue: VecDeque::new(), charged: 0, in_use: VecDeque::new() });

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Deflated {
    pub(super) fn new(stored: Bytes, inflated: Bytes) -> Arc<Self> {
        let body =
            Arc::new(Self { stored, size: inflated.len(), inflated: Mutex::new(Some(inflated)) });
        body.admit();
        body
    }

    pub(super) fn inflated(self: &Arc<Self>) -> Result<Bytes> {
        if self.size >= LARGE {
            lock(&CACHE).note_use(self);
        }
        // Held while inflating, so that other threads wait instead of doing the same.
        let mut slot = lock(&self.inflated);
        if let Some(bytes) = &*slot {
            return Ok(bytes.clone());
        }
        let limits = Limits::default().with(Limit::InflatedBytes, self.size as u64);
        let bytes = zlib::inflate(&self.stored, &limits, &mut Cost::default())?;
        if bytes.len() != self.size {
            return Err(Error::damaged("a record has changed since the file was opened"));
        }
        *slot = Some(bytes.clone());
        drop(slot);
        self.admit();
        Ok(bytes)
    }

    fn admit(self: &Arc<Self>) {
        let evicted = lock(&CACHE).admit(self);
        for body in evicted {
            *lock(&body.inflated) = None;
        }
    }
}

impl Cache {
    fn note_use(&mut self, body: &Arc<Deflated>) {
        let thread = thread::current().id();
        self.in_use.retain(|(other, _)| *other != thread);
        self.in_use.truncate(READERS - 1);
        self.in_use.push_front((thread, Arc::downgrade(body)));
    }

    /// Gives the bodies that must make room.
    fn admit(&mut self, body: &Arc<Deflated>) -> Vec<Arc<Deflated>> {
        let older = self.queue.len();
        self.queue.push_back((Arc::downgrade(body), body.size + OVERHEAD));
        self.charged += body.size + OVERHEAD;
        let mut evicted = Vec::new();
        for _ in 0..older {
            let must_go = |(oldest, _): &mut (Weak<Deflated>, _)| {
                self.charged > BUDGET || oldest.strong_count() == 0
            };
            let Some((oldest, charge)) = self.queue.pop_front_if(must_go) else {
                break;
            };
            let is_in_use = self.in_use.iter().any(|(_, used)| used.ptr_eq(&oldest));
            if is_in_use && oldest.strong_count() > 0 {
                self.queue.push_back((oldest, charge));
            } else {
                self.charged -= charge;
                evicted.extend(oldest.upgrade());
            }
        }
        evicted
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn body(size: usize) -> Arc<Deflated> {
        Arc::new(Deflated { stored: Bytes::new(), size, inflated: Mutex::new(None) })
    }

    #[test]
    fn the_oldest_body_makes_room_unless_a_thread_is_reading_it() {
        let mut cache = Cache { queue: VecDeque::new(), charged: 0, in_use: VecDeque::new() };
        let bodies = [(); 3].map(|()| body(BUDGET * 2 / 5));
        assert!(cache.admit(&bodies[0]).is_empty() && cache.admit(&bodies[1]).is_empty());
        cache.note_use(&bodies[0]);
        let evicted = cache.admit(&bodies[2]);
        assert!(matches!(&evicted[..], [only] if Arc::ptr_eq(only, &bodies[1])));
    }

    #[test]
    fn the_bodies_of_closed_files_are_forgotten() {
        let mut cache = Cache { queue: VecDeque::new(), charged: 0, in_use: VecDeque::new() };
        (0..10).for_each(|_| drop(cache.admit(&body(1))));
        assert_eq!((cache.queue.len(), cache.charged), (1, 1 + OVERHEAD));
    }

    #[test]
    fn an_evicted_body_is_inflated_again() {
        let plain = Bytes::from_static(b"the same bytes again");
        let body = Deflated::new(zlib::deflate(&plain).unwrap(), plain.clone());
        *lock(&body.inflated) = None;
        assert_eq!(body.inflated().unwrap(), plain);
    }
}
