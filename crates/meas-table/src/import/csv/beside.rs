//! Settings that stand beside the data, on the same lines: `Record Length,2500,,-0.005,0.12`.

use super::{
    header::{Header, MOST_TITLE_LINES},
    instrument,
    number::is_value,
    records::{Record, Records},
};

/// How many columns are tried for the names of settings. Each try reads all of the first lines.
const MOST_BLOCKS: usize = 64;

/// Moves such settings from the first lines to the header, and notes the fields that they take.
pub(super) fn take<'a>(lines: &mut Vec<(Record<'a>, Records<'a>)>, header: &mut Header) {
    let width = lines.iter().map(|(record, _)| record.extent()).max().unwrap_or(0);
    let mut top = lines.iter().take(MOST_TITLE_LINES);
    // A name, its value, a gap and one column of data take four fields.
    let Some(titles) = top.position(|(record, _)| record.extent() >= 4) else { return };
    let first = &lines[titles].0;
    let is_word = |at: &usize| cell(first, *at).starts_with(char::is_alphabetic);
    let records: Vec<&Record> = lines.iter().map(|(record, _)| record).collect();
    let mut fields: Vec<usize> = Vec::new();
    for names in (0..width).filter(is_word).take(MOST_BLOCKS) {
        if fields.last().is_none_or(|last| *last < names)
            && holds_settings(&records[titles..], names)
        {
            // A third field may have a unit.
            let has_third = records[titles..].iter().all(|record| {
                let third = cell(record, names + 2);
                third.is_empty() || !(is_value(third) || cell(record, names).is_empty())
            });
            fields.extend(names..names + 2 + usize::from(has_third));
        }
    }
    let has_data = |record: &Record| {
        let mut cells = record.fields.iter().enumerate();
        cells.any(|(at, cell)| fields.binary_search(&at).is_err() && is_value(cell))
    };
    // Settings above the data have none of it on their lines.
    let shared = |record: &&&Record| fields.first().is_some_and(|at| !cell(record, *at).is_empty());
    if fields.is_empty() || !records.iter().filter(shared).any(|record| has_data(record)) {
        return;
    }
    for block in fields.chunk_by(|a, b| a + 1 == *b) {
        for record in &records {
            let cells = block.iter().map(|at| cell(record, *at)).filter(|cell| !cell.is_empty());
            header.settings.push_line(&cells.collect::<Vec<_>>());
        }
    }
    for (record, _) in lines.iter_mut() {
        record.clear(&fields);
    }
    lines.retain(|(record, _)| record.extent() > 0);
    header.skipped_fields = fields;
}

fn cell<'a>(record: &'a Record, at: usize) -> &'a str {
    record.fields.get(at).map_or("", |cell| cell)
}

/// Whether this field has the names of settings, and the next one their values.
fn holds_settings(records: &[&Record], at: usize) -> bool {
    let names = || records.iter().map(|record| cell(record, at));
    let is_orphan = |r: &&Record| cell(r, at).is_empty() && !cell(r, at + 1).is_empty();
    if names().any(|name| !name.is_empty() && is_value(name)) || records.iter().any(is_orphan) {
        return false;
    }
    // Unknown names need more to show it: they end before the rows do, and an empty column parts them.
    let count = names().take_while(|name| !name.is_empty()).count();
    let is_gap = |at: usize| records.iter().all(|record| cell(record, at).is_empty());
    let is_apart = is_gap(at + 2) && at.checked_sub(1).is_none_or(is_gap);
    let has_number = records.iter().take(count).any(|record| is_value(cell(record, at + 1)));
    let ends_early = count < records.len() && names().skip(count).all(str::is_empty);
    names().filter(|name| instrument::is_setting(name)).count() >= 2
        || (count >= 2 && is_apart && has_number && ends_early)
}
