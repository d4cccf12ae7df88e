//! Inflates and parses the records of a file, on several threads if allowed.

use std::sync::Mutex;

use meas_core::{ErrorKind, Limit, ReadOptions, Result, Warning, parallel, warnings::Warnings};

use super::{
    part::{Body, Part},
    tags::Tags,
};
use crate::{
    budget::{Budget, Cost},
    element::Collection,
    structure::{Losses, Record, Structure},
    tag::Tag,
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
    let tree = |elements| Body::Tree(Tags { elements, encoding: options.encoding() });

    let mut parts = Vec::with_capacity(records.len());
    let mut lacks_source = false;
    for (index, record) in records.iter().enumerate() {
        let (tag, mut losses) = (record.tag(), Losses::of(record.tag()));
        let elements = match ahead.next_if(|(done, ..)| *done == index) {
            Some((_, elements, cost)) => budget.spend(cost).map(|()| Some(elements)),
            None if has_tree(record, index) => {
                let (limits, losses) = (options.limits(), options.salvage().then_some(&mut losses));
                budget
                    .run(|cost| record.elements_at(limits, options.cache(), losses, cost))
                    .map(Some)
            }
            None => Ok(None),
        };
        // Under an earlier data source, the records that follow a lost one would get wrong meanings.
        if tag == Tag::REC_DATA_SOURCE {
            lacks_source = elements.is_err();
        }
        let body = match elements.map_err(|error| record.locate_in_chain(error, index)) {
            Ok(Some(_)) if lacks_source => {
                let left_out = || about(record, "it is left out with its data source");
                warnings.push("records without a data source", left_out);
                continue;
            }
            Ok(Some(elements)) => tree(elements),
            Ok(None) => Body::Opaque(record.clone()),
            Err(error) if options.salvage() && error.is_salvageable() => {
                warnings
                    .push("damaged records", || Warning::new(format!("{error}; it is left out")));
                continue;
            }
            Err(error) => return Err(error),
        };
        if let Some(summary) = losses.summary() {
            warnings.push("records with damaged elements", || about(record, &summary));
        }
        parts.push(Part { tag, body, stored: Some(record.clone()) });
    }

    if let Some(record) = structure.cut_record().filter(|_| !lacks_source)
        && let Some(elements) = cut_observation(record, options, &mut budget)?
    {
        let kept = || about(record, "it is cut short; only the series that are whole are kept");
        warnings.push("cut records", kept);
        // With no checksum to validate.
        parts.push(Part { tag: record.tag(), body: tree(elements), stored: None });
    }
    Ok(parts)
}

fn about(record: &Record, message: &str) -> Warning {
    Warning::new(format!("record {}: {message}", record.tag())).at(record.offset().unwrap_or(0))
}

fn has_tree(record: &Record, index: usize) -> bool {
    record.tag().is_standard_record() && (record.tag() != Tag::CONTAINER || index == 0)
}

/// What is whole of a record that the file ends in, if it is an observation and a series is left.
fn cut_observation(
    record: &Record,
    options: &ReadOptions,
    budget: &mut Budget,
) -> Result<Option<Collection>> {
    if record.tag() != Tag::REC_OBSERVATION {
        return Ok(None);
    }
    match budget.run(|cost| record.elements_before_cut(options.limits(), cost)) {
        Ok(elements) => Ok(elements.get(Tag::CHANNEL_INSTANCES).is_some().then_some(elements)),
        Err(error) if error.kind() == ErrorKind::Damaged => Ok(None),
        Err(error) => Err(record.locate(error)),
    }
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
    let given = options.limits();
    let limits = (given.clone())
        .with(Limit::InflatedBytes, given.get(Limit::InflatedBytes).min(PARALLEL_BYTES))
        .with(Limit::Elements, given.get(Limit::Elements).min(PARALLEL_ELEMENTS));
    let suits = |&index: &usize| {
        let record = &records[index];
        has_tree(record, index) && (!record.is_compressed() || record.size() < PARALLEL_BYTES)
    };
    let mut queue: Vec<usize> = (0..records.len()).filter(suits).collect();
    // Large records go first, so that no thread is left alone with one at the end.
    queue.sort_by_key(|&index| records[index].size() < BYTES_PER_THREAD);

    let budget = Mutex::new(budget);
    let spend = |cost| budget.lock().ok()?.spend(cost).ok();
    let done = parallel::map(threads, queue, |index| {
        // Nothing more is begun once the budget is spent.
        let mut cost = Cost::default();
        spend(cost)?;
        let elements = records[index].elements_at(&limits, options.cache(), None, &mut cost);
        spend(cost)?;
        Some((index, elements.ok()?, cost))
    });
    let mut done: Vec<_> = done.into_iter().flatten().collect();
    done.sort_unstable_by_key(|(index, ..)| *index);
    done
}
