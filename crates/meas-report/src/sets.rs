//! Sorts things into sets.

use std::{collections::HashMap, hash::Hash};

/// The items in sets of equal key, in order of first appearance. No set is empty.
pub(crate) fn gather<T, K: Hash + Eq>(
    items: impl IntoIterator<Item = T>,
    mut key: impl FnMut(&T) -> K,
) -> Vec<Vec<T>> {
    let (mut places, mut sets) = (HashMap::new(), Vec::<Vec<T>>::new());
    for item in items {
        let place = *places.entry(key(&item)).or_insert(sets.len());
        if place == sets.len() {
            sets.push(Vec::new());
        }
        sets[place].push(item);
    }
    sets
}
