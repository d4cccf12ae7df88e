//! Reads the top of a table of no known dialect: title, settings, names and units.

use meas_core::{Error, Hint, Result, Setting, Warning};

use super::{
    beside, dialect,
    header::Header,
    records::{Record, Records},
    sample::{NAMES_HINT, Sample, Top},
};
use crate::import::{layout::Layout, options::ImportOptions, table::Description};

pub(super) fn header<'a>(
    start: Records<'a>,
    options: &ImportOptions,
    warnings: &mut Vec<Warning>,
) -> Result<Header<'a>> {
    check_order(options)?;
    let is_open = options.header_line.or(options.units_line).or(options.data_line).is_none();
    if is_open && let Some(header) = dialect::header(&start, warnings)? {
        return Ok(header);
    }
    let mut header = Header::new(start.clone());
    let mut lines = first_lines(&start, options)?;
    if options.header_line.is_none() {
        beside::take(&mut lines, &mut header);
    }
    let told_units = match options.units_line {
        Some(line @ 1..) => Some(units_at(&start, line)?),
        _ => None,
    };
    let (records, readers): (Vec<Record>, Vec<Records>) = lines.into_iter().unzip();
    let sample = Sample::new(&records, options, !header.skipped_fields.is_empty());
    let top = match options.header_line {
        Some(0) => Top::Data(sample.first_told_row()),
        Some(_) => Top::Names(0),
        None => sample.guess(start.separator, warnings)?,
    };
    let (Top::Names(at) | Top::Units(at) | Top::Data(at)) = top;
    header.add_title(&start, &readers[at]);
    add_settings(&start, records[at].line, &mut header)?;

    // The index of the first record that is not part of the header.
    let mut next = at + usize::from(!matches!(top, Top::Data(_)));
    if let Top::Names(_) = top {
        header.set_names(&records[at]);
        let is_long =
            Layout::of(header.columns.iter().map(|c| &c.heading), options) == Layout::Long;
        let has_units = options.units_line.is_none()
            && !is_long
            && sample.is_units(next, options.header_line.is_some());
        if has_units {
            header.set_units(&records[next].fields);
            next += 1;
        }
        if has_units || told_units.is_some() {
            let end = sample.end_of_header(next)?;
            let others = records[next..end].iter().filter(|r| Some(r.line) != options.units_line);
            others.for_each(|record| header.add_comments(record));
            next = end;
        }
    } else {
        header.least_fields = records[at..].iter().map(Record::extent).max().unwrap_or(0);
        header.columns = vec![Description::default(); header.least_fields];
        if let Top::Units(_) = top {
            header.set_units(&records[at].fields);
        }
    }
    if let Some(units) = told_units {
        header.set_units(&units.fields);
    }
    let width = header.skipped_fields.last().map_or(0, |last| last + 1).max(header.columns.len());
    header.columns.resize(width, Description::default());

    header.rest = readers[next.max(at + 1) - 1].clone();
    if next > at {
        header.rest.read(&mut Record::default())?;
    }
    let after_header = header.rest.clone();
    header.rest.skip_to(options.data_line.or(options.units_line.map(|line| line + 1)).unwrap_or(0));
    if options.data_line.is_some() {
        header.add_title(&after_header, &header.rest.clone());
        add_settings(&after_header, header.rest.line, &mut header)?;
    }
    Ok(header)
}

fn check_order(options: &ImportOptions) -> Result<()> {
    let last = options.header_line.max(options.units_line).unwrap_or(0);
    match options.data_line {
        Some(line) if line <= last => Err(Error::invalid(format!(
            "the values cannot begin on line {line}"
        ))
        .with_hint(Hint::Choose(
            Setting::DataLine,
            "counts from 1, and lies below the names and units",
        ))),
        _ if last > 0 && options.header_line == options.units_line => {
            Err(Error::invalid(format!("line {last} cannot have both the names and the units"))
                .with_hint(UNITS_HINT))
        }
        _ => Ok(()),
    }
}

const UNITS_HINT: Hint =
    Hint::Choose(Setting::UnitsLine, "gives the line of the units, or 0 for none");

/// The records that the header is looked for in, each with the reader before it. There is one at least.
fn first_lines<'a>(
    start: &Records<'a>,
    options: &ImportOptions,
) -> Result<Vec<(Record<'a>, Records<'a>)>> {
    let sample_from = |line: usize, hint: Hint| {
        let mut from = start.clone();
        from.skip_to(line);
        let lines = from.sample()?;
        if !lines.is_empty() {
            return Ok(lines);
        }
        from.read(&mut Record::default())?;
        Err(match line {
            2.. => Error::invalid(format!("the table ends before line {line}")).with_hint(hint),
            _ => Error::not_this_format("the file is empty"),
        })
    };
    let Some(data_line) = options.data_line else {
        return sample_from(options.header_line.unwrap_or(0), NAMES_HINT);
    };
    let rows =
        sample_from(data_line, Hint::Choose(Setting::DataLine, "gives the first line of values"))?;
    // The names are close above the values, however much stands above them.
    let first = options.header_line.unwrap_or(data_line.saturating_sub(500));
    let mut lines = sample_from(first, NAMES_HINT)?;
    lines.retain(|(record, _)| record.line < data_line);
    lines.extend(rows);
    Ok(lines)
}

fn units_at<'a>(start: &Records<'a>, line: usize) -> Result<Record<'a>> {
    let (mut from, mut record) = (start.clone(), Record::default());
    from.skip_to(line);
    if from.read(&mut record)? && record.line == line {
        return Ok(record);
    }
    Err(Error::invalid(format!("line {line} has no units")).with_hint(UNITS_HINT))
}

/// Adds the settings on the lines from the reader's up to `end`.
fn add_settings(from: &Records, end: usize, header: &mut Header) -> Result<()> {
    if from.line < end {
        for (record, _) in from.sample()?.iter().take_while(|(record, _)| record.line < end) {
            let fields = record.fields.iter().enumerate();
            let own =
                fields.filter(|(at, cell)| !cell.is_empty() && !header.skipped_fields.contains(at));
            header.settings.push_line(&own.map(|(_, cell)| &**cell).collect::<Vec<_>>());
        }
    }
    Ok(())
}
