//! LabVIEW's measurement file (`.lvm`).
//!
//! A header for the file is followed by segments. Each has a header with a column for each channel,
//! a line of names that begins with `X_Value`, and rows. `X_Columns` says whether x is in the first
//! column (`One`), before each channel (`Multi`), or only in `X0` and `Delta_X` (`No`).

use std::borrow::Cow;

use meas_core::{Error, Result, Timestamp, Warning, decimal};

use crate::import::{
    csv::{
        header::{Header, Ramp, Rule, StatedX},
        number::Decimal,
        records::{Record, Records},
    },
    date::Date,
    heading::Heading,
    table::quoted,
};

const END_OF_HEADER: &str = "***End_of_Header***";
const X_NAME: &str = "X_Value";

pub(super) fn header<'a>(start: &Records<'a>, warnings: &mut Vec<Warning>) -> Result<Header<'a>> {
    let mut header = Header::new(start.clone());
    let file = Block::read(&mut header.rest)?;
    let first = Block::read(&mut header.rest)?;
    let mut names = Record::default();
    if !header.rest.read(&mut names)? || names.fields[0] != X_NAME {
        let line = header.rest.line - 1;
        return Err(Error::damaged(format!("line {line}: expected the names, from {X_NAME} on")));
    }
    for record in file.lines.iter().chain(first.lines.iter().filter(|r| r.fields[0] == "Notes")) {
        header.settings.push(&record.fields[0], &record.filled().skip(1).collect::<Vec<_>>());
    }
    header.decimal = match file.cell("Decimal_Separator", 1) {
        "," => Some(Decimal::Comma),
        "." => Some(Decimal::Point),
        _ => None,
    };
    header.set_names(&names);
    if names.filled().last() == Some("Comment") {
        // Without a name, the column is left out if it is empty.
        header.least_fields -= 1;
        header.names[header.least_fields] = Cow::Borrowed("");
    }
    let is_channel = |at: &usize| names.fields[*at] != X_NAME;
    let channels: Vec<usize> = (1..header.least_fields).filter(is_channel).collect();
    let units = (0..header.least_fields)
        .map(|at| if is_channel(&at) { first.cell("Y_Unit_Label", at) } else { "" });
    header.set_units(&units.map(Cow::Borrowed).collect::<Vec<_>>());
    let later = later_segments(&mut header, &names)?;

    if file.cell("X_Columns", 1) == "No" {
        // The first field of each row is empty.
        header.names[0] = Cow::Borrowed("");
        header.x = StatedX::Ruled(rules(&first, &later, &channels)?);
        return Ok(header);
    }
    for &at in channels.iter().filter(|at| names.fields[**at - 1] == X_NAME) {
        let x = &mut header.columns[at - 1];
        (x.heading, x.start) = (first.x_heading(at), first.start(at));
    }
    let steps = || {
        channels.iter().filter(|at| first.has_samples(**at)).map(|at| first.cell("Delta_X", *at))
    };
    if file.cell("X_Columns", 1) != "Multi" && steps().any(|step| Some(step) != steps().next()) {
        warnings.push(Warning::new(
            "the channels differ in Delta_X, but the file has one x column, which all are given",
        ));
    }
    Ok(header)
}

/// The lines of a header.
struct Block<'a> {
    lines: Vec<Record<'a>>,
    /// The line of its end.
    end: usize,
}

impl<'a> Block<'a> {
    fn read(reader: &mut Records<'a>) -> Result<Self> {
        let (mut lines, mut record, first) = (Vec::new(), Record::default(), reader.line);
        while lines.len() < 1000 && reader.read(&mut record)? {
            if record.fields[0] == END_OF_HEADER {
                return Ok(Self { lines, end: record.line });
            }
            lines.push(record.clone());
        }
        Err(Error::damaged(format!(
            "line {first}: the header that begins here has no {END_OF_HEADER}"
        )))
    }

    fn cell(&self, key: &str, at: usize) -> &str {
        let line = self.lines.iter().find(|record| record.fields[0] == key);
        line.and_then(|record| record.fields.get(at)).map_or("", |cell| cell)
    }

    fn has_samples(&self, at: usize) -> bool {
        self.cell("Samples", at) != "0"
    }

    fn x_heading(&self, at: usize) -> Heading {
        match (self.cell("X_Dimension", at), self.cell("X_Unit_Label", at)) {
            ("Time" | "", "") => Heading::new("time", "s"),
            ("Time" | "", unit) => Heading::new("time", unit),
            ("Frequency", "") => Heading::new("x", "Hz"),
            (_, unit) => Heading::new("x", unit),
        }
    }

    fn start(&self, at: usize) -> Option<Timestamp> {
        let text = format!("{} {}", self.cell("Date", at), self.cell("Time", at));
        // A signal with no time has LabVIEW's zero, the start of 1904 in UTC.
        Date::parse(&text)?.timestamp(None).filter(|time| time.civil().year > 1904)
    }

    fn ramp(&self, at: usize) -> Result<Ramp> {
        let number = |key| {
            // LabVIEW groups no thousands.
            let value = self.cell(key, at).replace(',', ".").parse().ok();
            value.filter(|value: &f64| value.is_finite()).ok_or_else(|| {
                let (line, found) = (self.end, quoted(self.cell(key, at)));
                Error::damaged(format!(
                    "above line {line}: expected a number for {key}, found {found}"
                ))
            })
        };
        Ok(Ramp { origin: number("X0")?, step: number("Delta_X")? })
    }
}

/// The headers among the rows, each with the number of rows before it. Has the body pass over them.
fn later_segments<'a>(header: &mut Header<'a>, names: &Record) -> Result<Vec<(u64, Block<'a>)>> {
    let mut segments = Vec::new();
    if !header.rest.rest.contains(END_OF_HEADER) {
        return Ok(segments);
    }
    let (mut reader, mut record, mut rows) = (header.rest.clone(), Record::default(), 0);
    loop {
        let before = reader.clone();
        // The body names what is wrong with a row.
        if !reader.read(&mut record).unwrap_or(false) {
            return Ok(segments);
        }
        let first = &record.fields[0];
        if first.is_empty() || Decimal::BOTH.iter().any(|mark| mark.parse(first).is_some()) {
            rows += 1;
            continue;
        }
        let line = record.line;
        reader = before;
        let block = Block::read(&mut reader)?;
        if reader.read(&mut record)? && !record.filled().eq(names.filled()) {
            return Err(Error::unsupported(format!(
                "line {}: this segment has other channels than the first",
                record.line
            )));
        }
        header.skipped_lines.push(line..reader.line);
        // Of a header that is one of thousands, only what places its rows is kept.
        let is_kept = |r: &Record| matches!(&*r.fields[0], "Date" | "Time" | "X0" | "Delta_X");
        segments.push((
            rows,
            Block { lines: block.lines.into_iter().filter(is_kept).collect(), ..block },
        ));
    }
}

/// A rule for each run of channels with the same x.
fn rules(first: &Block, later: &[(u64, Block)], channels: &[usize]) -> Result<Vec<Rule>> {
    let filled = || channels.iter().copied().filter(|at| first.has_samples(*at));
    let mut counts = filled().map(|at| first.cell("Samples", at));
    if counts.next().is_some_and(|count| counts.any(|other| other != count)) {
        // Their rows would have gaps that stand for no time.
        return Err(Error::unsupported(
            "the channels differ in their number of samples and have no x column; save the file \
             with an x column for each channel",
        ));
    }
    let mut rules: Vec<Rule> = Vec::new();
    for at in filled() {
        let (start, mut ramps) = (first.start(at), vec![(0, first.ramp(at)?)]);
        for (row, block) in later {
            let mut ramp = block.ramp(at)?;
            // X0 either goes on from segment to segment, or starts again from the segment's time.
            if ramp.origin == ramps[0].1.origin
                && let (Some(start), Some(own)) = (start, block.start(at))
            {
                ramp.origin = decimal::sum(ramp.origin, own.seconds_since(start));
            }
            ramps.push((*row, ramp));
        }
        let heading = first.x_heading(at);
        if rules.last().is_none_or(|r| (&r.heading, r.start, &r.ramps) != (&heading, start, &ramps))
        {
            let first_column = if rules.is_empty() { 1 } else { at + 1 };
            rules.push(Rule { first_column, heading, start, ramps });
        }
    }
    Ok(rules)
}
