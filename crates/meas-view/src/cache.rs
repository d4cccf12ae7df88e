//! Keeps what was used last, within a count and a weight.

use std::{
    collections::VecDeque,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[derive(Debug)]
pub(crate) struct Cache<K, V> {
    /// The latest first.
    entries: Mutex<VecDeque<Entry<K, V>>>,
    most: usize,
    budget: usize,
    weigh: fn(&V) -> usize,
}

#[derive(Debug)]
struct Entry<K, V> {
    key: K,
    slot: Arc<Mutex<Option<Arc<V>>>>,
    weight: usize,
}

impl<K: PartialEq, V> Cache<K, V> {
    /// The latest entry stays, whatever it weighs.
    pub(crate) fn new(most: usize, budget: usize, weigh: fn(&V) -> usize) -> Self {
        Self { entries: Mutex::default(), most, budget, weigh }
    }

    /// The value for `key`. While one thread makes it, only those that want the same one wait.
    pub(crate) fn get<E>(&self, key: K, make: impl FnOnce() -> Result<V, E>) -> Result<Arc<V>, E> {
        let mut entries = lock(&self.entries);
        let known =
            entries.iter().position(|entry| entry.key == key).and_then(|at| entries.remove(at));
        let entry = known.unwrap_or_else(|| Entry { key, slot: Arc::default(), weight: 0 });
        let slot = entry.slot.clone();
        entries.push_front(entry);
        entries.truncate(self.most);
        drop(entries);

        let mut content = lock(&slot);
        if let Some(value) = &*content {
            return Ok(value.clone());
        }
        let value = content.insert(Arc::new(make()?)).clone();
        let mut total = 0;
        lock(&self.entries).retain_mut(|entry| {
            let is_new = Arc::ptr_eq(&entry.slot, &slot);
            if is_new {
                entry.weight = (self.weigh)(&value);
            }
            total += entry.weight;
            is_new || total <= self.budget
        });
        Ok(value)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_was_used_longest_ago_goes_first() {
        let cache = Cache::new(3, 100, |weight: &usize| *weight);
        let is_made = |weight| {
            let mut is_made = false;
            let make = || {
                is_made = true;
                Ok::<_, ()>(weight)
            };
            cache.get(weight, make).unwrap();
            is_made
        };
        assert_eq!(
            [1, 2, 3, 1, 4, 1, 2].map(is_made),
            [true, true, true, false, true, false, true]
        );
        assert_eq!([60, 50, 60, 200, 200].map(is_made), [true, true, true, true, false]);
    }
}
