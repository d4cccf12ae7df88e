//! Keeps what was inflated last, so that long files and many files need memory for a few records.
//! Not part of the stable interface.

use std::{
    collections::VecDeque,
    fmt,
    sync::{Arc, Mutex, MutexGuard, PoisonError, Weak},
    thread::{self, ThreadId},
};

use bytes::Bytes;

use crate::error::Result;

const BUDGET: usize = 64 << 20;
/// Charged on top of a size, so that tiny entries cannot grow the queue without end.
const OVERHEAD: usize = 256;
/// How many threads each keep the large entry that they read last, whatever the budget.
const READERS: usize = 16;
const LARGE: usize = 1 << 20;

type Slot = Mutex<Option<Bytes>>;

/// One budget of memory. Clones share it. The bytes belong to the entries, and go with them.
#[derive(Clone, Default)]
pub struct Cache(Arc<Mutex<Queue>>);

/// Bytes that may be dropped to make room, and are then made again.
pub struct Cached {
    cache: Cache,
    size: usize,
    slot: Arc<Slot>,
}

#[derive(Default)]
struct Queue {
    /// Oldest first, with what each is charged.
    slots: VecDeque<(Weak<Slot>, usize)>,
    charged: usize,
    in_use: VecDeque<(ThreadId, Weak<Slot>)>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Cache {
    /// Keeps `bytes` until newer ones need the room.
    pub fn keep(&self, bytes: Bytes) -> Cached {
        let size = bytes.len();
        let cached = Cached { cache: self.clone(), size, slot: Arc::new(Mutex::new(Some(bytes))) };
        cached.admit();
        cached
    }
}

impl Cached {
    /// How many bytes there are.
    pub fn size(&self) -> usize {
        self.size
    }

    /// The bytes, from `make` if they were dropped.
    ///
    /// # Errors
    ///
    /// Those of `make`.
    pub fn get(&self, make: impl FnOnce() -> Result<Bytes>) -> Result<Bytes> {
        if self.size >= LARGE {
            lock(&self.cache.0).note_use(&self.slot);
        }
        // Held while they are made, so that other threads wait instead of doing the same.
        let mut slot = lock(&self.slot);
        if let Some(bytes) = &*slot {
            return Ok(bytes.clone());
        }
        let bytes = slot.insert(make()?).clone();
        drop(slot);
        self.admit();
        Ok(bytes)
    }

    fn admit(&self) {
        let evicted = lock(&self.cache.0).admit(&self.slot, self.size);
        for slot in evicted {
            *lock(&slot) = None;
        }
    }
}

impl Queue {
    fn note_use(&mut self, slot: &Arc<Slot>) {
        let thread = thread::current().id();
        self.in_use.retain(|(other, _)| *other != thread);
        self.in_use.truncate(READERS - 1);
        self.in_use.push_front((thread, Arc::downgrade(slot)));
    }

    /// Gives the slots that must make room.
    fn admit(&mut self, slot: &Arc<Slot>, size: usize) -> Vec<Arc<Slot>> {
        let older = self.slots.len();
        self.slots.push_back((Arc::downgrade(slot), size + OVERHEAD));
        self.charged += size + OVERHEAD;
        let mut evicted = Vec::new();
        for _ in 0..older {
            let must_go = |(oldest, _): &mut (Weak<Slot>, _)| {
                self.charged > BUDGET || oldest.strong_count() == 0
            };
            let Some((oldest, charge)) = self.slots.pop_front_if(must_go) else {
                break;
            };
            let is_in_use = self.in_use.iter().any(|(_, used)| used.ptr_eq(&oldest));
            if is_in_use && oldest.strong_count() > 0 {
                self.slots.push_back((oldest, charge));
            } else {
                self.charged -= charge;
                evicted.extend(oldest.upgrade());
            }
        }
        evicted
    }
}

impl fmt::Debug for Cache {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Cache").finish_non_exhaustive()
    }
}

impl fmt::Debug for Cached {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Cached").field("size", &self.size).finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn large() -> Bytes {
        vec![0; BUDGET * 2 / 5].into()
    }

    fn is_kept(cached: &Cached) -> bool {
        lock(&cached.slot).is_some()
    }

    #[test]
    fn the_oldest_makes_room_unless_a_thread_is_reading_it() {
        let cache = Cache::default();
        let (first, second) = (cache.keep(large()), cache.keep(large()));
        first.get(|| unreachable!()).unwrap();
        let third = cache.clone().keep(large());
        assert_eq!([&first, &second, &third].map(is_kept), [true, false, true]);
        assert_eq!(second.get(|| Ok(large())).unwrap().len(), second.size());
        assert!(is_kept(&second));
    }

    #[test]
    fn caches_of_their_own_leave_each_other_alone() {
        assert!([(); 3].map(|()| Cache::default().keep(large())).iter().all(is_kept));
    }

    #[test]
    fn the_entries_of_closed_files_are_forgotten() {
        let cache = Cache::default();
        (0..10).for_each(|_| drop(cache.keep(Bytes::from_static(b"x"))));
        let queue = lock(&cache.0);
        assert_eq!((queue.slots.len(), queue.charged), (1, 1 + OVERHEAD));
    }
}
