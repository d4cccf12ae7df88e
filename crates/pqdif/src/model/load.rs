//! Inflates and parses the records of a file, on several threads if allowed.

use std::{
    sync::{
        Mutex,
        atomic::{AtomicUsize, Ordering},
    },
    thread,
};

use meas_core::{Limit, ReadOptions, Result};

use super::{Body, Part, tags::Tags};
use crate::{
    Structure, Tag,
    structure::{Budget, Collection, Cost, Record},
    warnings::Warnings,
};

/// Larger records are read one at a time, so that threads do not multiply the peak of memory.
const PARALLEL_BYTES: u64 = 8 << 20;
const PARALLEL_ELEMENTS: u64 = 200_000;
/// Starting a thread pays off from about this many stored bytes.
const BYTES_PER_THREAD: u64 = 128 << 10;

pub(super) fn parts(
    structure: &Structure,
    file_size: u64,
    options: &ReadOptions,
    warnings: &mut Warnings,
) -> Result<Vec<Part>> {
    let records = structure.records();
    let mut budget = Budget::new(options.limits(), file_size);
    let threads = options.threads().min((file_size / BYTES_PER_THREAD) as usize);
    let mut ahead = read_ahead(records, threads, options, budget.clone()).into_iter().peekable();

    let mut parts = Vec::with_capacity(records.len());
    let mut lacks_source = false;
    for (index, record) in records.iter().enumerate() {
        let tag = record.tag();
        let elements = match ahead.next_if(|(done, ..)| *done == index) {
            Some((_, elements, cost)) => budget.spend(cost).map(|()| Some(elements)),
            None if has_tree(record, index) => {
                budget.run(|cost| record.elements_at(options.limits(), cost)).map(Some)
            }
            None => Ok(None),
        };
        // Under an earlier data source, the records that follow a lost one would get wrong meanings.
        if tag == Tag::REC_DATA_SOURCE {
            lacks_source = elements.is_err();
        }
        let body = match elements.map_err(|error| record.locate_in_chain(error, index)) {
            Ok(Some(_)) if lacks_source => {
                let message = format!("record {tag} is left out with its data source");
                warnings.add("records without a data source", record.offset(), message);
                continue;
            }
            Ok(Some(elements)) => Body::Tree(Tags { elements, encoding: options.encoding() }),
            Ok(None) => Body::Opaque(record.clone()),
            Err(error) if options.salvage() && error.is_salvageable() => {
                warnings.add("damaged records", None, format_args!("{error}; it is left out"));
                continue;
            }
            Err(error) => return Err(error),
        };
        parts.push(Part { tag, body, stored: Some(record.clone()) });
    }
    Ok(parts)
}

fn has_tree(record: &Record, index: usize) -> bool {
    record.tag().is_standard_record() && (record.tag() != Tag::CONTAINER || index == 0)
}

/// The records that threads could read, by position. Whatever fails here is left to the caller's
/// pass in order, which makes results and errors the same for any number of threads.
fn read_ahead(
    records: &[Record],
    threads: usize,
    options: &ReadOptions,
    budget: Budget,
) -> Vec<(usize, Collection, Cost)> {
    if threads < 2 {
        return Vec::new();
    }
    let limits = [(Limit::InflatedBytes, PARALLEL_BYTES), (Limit::Elements, PARALLEL_ELEMENTS)]
        .into_iter()
        .fold(options.limits().clone(), |limits, (limit, most)| {
            limits.with(limit, most.min(options.limits().get(limit)))
        });
    let suits = |&index: &usize| {
        let record = &records[index];
        has_tree(record, index) && (!record.is_compressed() || record.size() < PARALLEL_BYTES)
    };
    let mut queue: Vec<usize> = (0..records.len()).filter(suits).collect();
    // Large records go first, so that no thread is left alone with one at the end.
    queue.sort_by_key(|&index| records[index].size() < BYTES_PER_THREAD);

    let (next, shared) = (AtomicUsize::new(0), Mutex::new((budget, Vec::new())));
    let work = || {
        while let Some(&index) = queue.get(next.fetch_add(1, Ordering::Relaxed)) {
            let mut cost = Cost::default();
            let elements = records[index].elements_at(&limits, &mut cost);
            let Ok(mut shared) = shared.lock() else { return };
            if shared.0.spend(cost).is_err() {
                return;
            }
            shared.1.extend(elements.map(|elements| (index, elements, cost)));
        }
    };
    // This thread only waits. If it worked too, Linux would often queue a new one behind it for
    // milliseconds, beside an idle core.
    thread::scope(|scope| {
        for _ in 0..threads {
            // If no thread can be had, the pass in order does the work.
            let _ = thread::Builder::new().spawn_scoped(scope, work);
        }
    });
    let mut done = shared.into_inner().map(|(_, done)| done).unwrap_or_default();
    done.sort_unstable_by_key(|(index, ..)| *index);
    done
}
