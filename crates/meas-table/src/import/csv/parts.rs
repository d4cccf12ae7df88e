//! Gives each channel of a wide table the x, the name and the unit that its header states.

use std::sync::Arc;

use meas_core::{Error, Hint, Result, SampleType, Series, Setting, Warning, decimal};

use super::{
    columns::Part,
    dialect,
    header::{Header, Ramp, Rule, StatedX},
    instrument,
};
use crate::import::{
    clock,
    heading::Heading,
    options::ImportOptions,
    settings::Settings,
    spool::Spool,
    table::{Column, Data, Description, Numbers, blocks, quoted},
    trend::Trend,
    unit::seconds_per,
};

/// Divides the columns into parts that each begin with their x, unless the options choose one.
pub(super) fn divide(
    whole: Part,
    header: &Header,
    options: &ImportOptions,
    spool: &Arc<Spool>,
    warnings: &mut Vec<Warning>,
) -> Result<Vec<Part>> {
    let settings = &header.settings;
    let is_told = options.x_column.is_some() || options.step.is_some();
    let mut lacks_x = matches!(header.x, StatedX::Ruled(_));
    let mut parts = match &header.x {
        _ if is_told || whole.columns.is_empty() => vec![whole],
        StatedX::Counted(ramp) => vec![counted(whole, *ramp, spool)?],
        StatedX::Ruled(rules) => ruled(whole, rules, spool)?,
        StatedX::Open => match repeat_of_x(&whole.columns, settings) {
            Some(width) => split(whole, |index, _| index % width == 0)?,
            None => {
                let count = whole.columns.len();
                let parts = with_stated_step(whole, settings, spool, warnings)?;
                lacks_x = parts[0].columns.len() > count;
                parts
            }
        },
    };
    let mut units = instrument::channel_units(settings);
    if (lacks_x || parts[0].columns.len() == 1)
        && let Some(warning) = dialect::raw_values(settings)
    {
        warnings.push(warning);
        units.clear();
    }
    describe(&mut parts, &units, settings, is_told);
    Ok(parts)
}

/// After how many columns x comes again, as in `TIME,CH1,TIME,CH2`.
fn repeat_of_x(columns: &[Column], settings: &Settings) -> Option<usize> {
    let first = &columns[0].about.heading;
    if columns.iter().all(Column::is_unnamed) {
        let channels = instrument::channel_names(settings).len();
        return (channels > 1 && columns.len() == 2 * channels).then_some(2);
    }
    // Rigol has `X(CH1),CH1,X(CH2),CH2`.
    let is_paired = |own: &Heading| own.name.starts_with("X(") && seconds_per(&own.unit).is_some();
    let is_x = |column: &Column| {
        column.about.heading == *first || (is_paired(first) && is_paired(&column.about.heading))
    };
    let width = 1 + columns[1..].iter().position(is_x)?;
    let is_regular = columns.len().is_multiple_of(width) && columns.iter().step_by(width).all(is_x);
    ((first.is_time() || first.name == "x") && width > 1 && is_regular).then_some(width)
}

/// Begins a part at each column that `begins`. Several parts need not be of one length.
fn split(whole: Part, begins: impl Fn(usize, &Column) -> bool) -> Result<Vec<Part>> {
    let mut parts: Vec<Part> = Vec::new();
    for (index, column) in whole.columns.into_iter().enumerate() {
        match parts.last_mut() {
            Some(part) if !begins(index, &column) => part.columns.push(column),
            _ => parts.push(Part { columns: vec![column], ..whole }),
        }
    }
    if parts.len() > 1 {
        parts.iter_mut().try_for_each(drop_empty_end)?;
    }
    Ok(parts)
}

fn drop_empty_end(part: &mut Part) -> Result<()> {
    let is_empty = |row| -> Result<bool> {
        for column in &part.columns {
            if !column.texts(row..row + 1)?.concat().is_empty() {
                return Ok(false);
            }
        }
        Ok(true)
    };
    let mut rows = part.rows;
    while rows > 0 && is_empty(rows - 1)? {
        rows -= 1;
    }
    part.rows = rows;
    for column in &mut part.columns {
        if let Data::Numbers(numbers) = &mut column.data {
            numbers.stored = numbers.stored.slice(0..rows);
            numbers.present = numbers.present.take().map(|present| present.slice(0..rows));
        }
    }
    Ok(())
}

/// Makes x of the step that the settings state, if no column has the time.
fn with_stated_step(
    whole: Part,
    settings: &Settings,
    spool: &Arc<Spool>,
    warnings: &mut Vec<Warning>,
) -> Result<Vec<Part>> {
    let Some(step) = instrument::step(settings, whole.decimal) else { return Ok(vec![whole]) };
    for column in &whole.columns {
        let is_time = column.about.heading.is_time() && Trend::of(column)?.is_some_and(|t| t.rises);
        if is_time || clock::has_dates(column)? || clock::has_times_of_day(column)? {
            return Ok(vec![whole]);
        }
    }
    let first = &whole.columns[0];
    let heading = &first.about.heading;
    if heading.is_time() || !matches!(first.data, Data::Numbers(_)) {
        return Ok(vec![whole]);
    }
    let stated_unit = instrument::x_unit(settings).filter(|_| !step.has_unit);
    let origin = instrument::origin(settings, whole.decimal).map(|origin| {
        // One with a unit of its own is in seconds, which x need not be.
        let unit = stated_unit.filter(|_| origin.has_unit).and_then(seconds_per);
        origin.value / unit.unwrap_or(1.0)
    });
    let is_channel = whole.columns.len() <= instrument::channel_names(settings).len().max(1);
    let is_near = |own: f64| (own / step.value - 1.0).abs() < 0.01;
    let may_be_x = |trend: &Trend| !is_channel || (whole.columns.len() > 1 && is_near(trend.step));
    let trend = Trend::of(first)?.filter(|trend| trend.rises && may_be_x(trend));
    let name = quoted(step.name);
    let mut parts = match trend {
        Some(trend) if is_near(trend.step) || whole.rows == 1 => {
            let mut whole = whole;
            let unit = &mut whole.columns[0].about.heading.unit;
            if unit.is_empty() {
                stated_unit.unwrap_or("s").clone_into(unit);
            }
            return Ok(vec![whole]);
        }
        Some(trend) if trend.counts && heading.unit.is_empty() => {
            if origin.is_some() && trend.first == 1.0 {
                warnings.push(Warning::new(format!(
                    "column {} counts from 1, so the first x is taken to be one step after the stated one",
                    quoted(first.name())
                )));
            }
            let origin = origin.unwrap_or(decimal::product(-trend.first, step.value) + 0.0);
            vec![counted(whole, Ramp { origin, step: step.value }, spool)?]
        }
        // It may be a depth or a frequency, and it may be a channel that happens to rise.
        Some(_) => {
            let (first, hint) = (quoted(first.name()), "makes it a channel, with that step");
            let warning = format!("column {first} is x, though its step is not that of {name}");
            warnings.push(Warning::new(warning).with_hint(Hint::Choose(Setting::XStep, hint)));
            return Ok(vec![whole]);
        }
        // An oscilloscope's time starts again with each segment.
        None if whole.columns.len() == instrument::channel_names(settings).len() + 1
            && !is_channel =>
        {
            return Ok(vec![whole]);
        }
        None => {
            let ramp = Ramp { origin: origin.unwrap_or(0.0), step: step.value };
            ruled(whole, &[Rule::of_time(ramp)], spool)?
        }
    };
    match stated_unit {
        Some(unit) => parts[0].columns[0].about.heading = x_heading(unit),
        None if step.has_unit => {}
        None => warnings.push(
            Warning::new(format!("{name} has no unit, so x is taken to be in seconds"))
                .with_hint(Hint::Choose(Setting::XStep, "gives the seconds between rows")),
        ),
    }
    Ok(parts)
}

fn x_heading(unit: &str) -> Heading {
    Heading::new(if seconds_per(unit).is_some() { "time" } else { "x" }, unit)
}

/// Turns the first column from a count of steps into seconds.
fn counted(mut part: Part, Ramp { origin, step }: Ramp, spool: &Arc<Spool>) -> Result<Part> {
    let column = &mut part.columns[0];
    let counts = column.only_numbers()?.values();
    let seconds = match Trend::of(column)? {
        Some(Trend { counts: true, first, .. }) => {
            Series::uniform(decimal::sum(origin, decimal::product(first, step)), step, part.rows)
        }
        _ => {
            let mut seconds = spool.buffer();
            for rows in blocks(0..part.rows) {
                for count in counts.slice(rows).to_vec()? {
                    seconds
                        .push(&decimal::sum(origin, decimal::product(count, step)).to_le_bytes())?;
                }
            }
            seconds.finish(SampleType::F64)
        }
    };
    column.about.heading = Heading::new("time", "s");
    column.data = Data::Numbers(Numbers::new(seconds));
    Ok(part)
}

/// Puts the x of each rule before its columns.
fn ruled(whole: Part, rules: &[Rule], spool: &Arc<Spool>) -> Result<Vec<Part>> {
    let begins = |number| rules.binary_search_by_key(&number, |rule| rule.first_column).is_ok();
    let mut parts = split(whole, |_, column| begins(column.number))?;
    for part in &mut parts {
        let number = part.columns[0].number;
        let rule = rules[..rules.partition_point(|rule| rule.first_column <= number)].last();
        let rule = rule.ok_or_else(|| Error::damaged(format!("column {number} has no x")))?;
        let about = Description {
            heading: rule.heading.clone(),
            start: rule.start,
            ..Description::default()
        };
        let data = Data::Numbers(Numbers::new(x_of(rule, part.rows, spool)?));
        part.columns.insert(0, Column { number: 0, about, data });
    }
    Ok(parts)
}

fn x_of(rule: &Rule, rows: u64, spool: &Arc<Spool>) -> Result<Series> {
    if let [(_, ramp)] = rule.ramps[..] {
        return Ok(Series::uniform(ramp.origin, ramp.step, rows));
    }
    let mut x = spool.buffer();
    let ends = rule.ramps.iter().skip(1).map(|(row, _)| *row).chain([rows]);
    for ((first, ramp), end) in rule.ramps.iter().zip(ends) {
        let own = Series::uniform(ramp.origin, ramp.step, end.min(rows).saturating_sub(*first));
        for block in blocks(0..own.len()) {
            own.slice(block).to_vec()?.iter().try_for_each(|value| x.push(&value.to_le_bytes()))?;
        }
    }
    Ok(x.finish(SampleType::F64))
}

/// Gives the columns those names and units from the settings that they lack.
fn describe(parts: &mut [Part], units: &[&str], settings: &Settings, is_told: bool) {
    let names = instrument::channel_names(settings);
    let mut channels = Vec::new();
    for part in parts {
        // With an x from the options, there may be as many channels as columns.
        let count = part.columns.len();
        let has_x = count > 1 && !(is_told && count == names.len().max(units.len()));
        let mut columns = part.columns.iter_mut();
        if has_x && let Some(x) = columns.next() {
            let own = Some(x.about.heading.unit.as_str()).filter(|unit| !unit.is_empty());
            // Siglent's `Second,Volt` has units for names, and its `Horizontal Units` are the grid's.
            let own = own.or(Some(x.name()).filter(|name| name.eq_ignore_ascii_case("second")));
            match own.or(instrument::x_unit(settings)).map(x_heading) {
                Some(heading) if x.is_unnamed() || x.name() == "Source" => {
                    x.about.heading = heading
                }
                Some(heading) if own.is_none() => x.about.heading.unit = heading.unit,
                _ => {}
            }
        }
        channels.extend(columns);
    }
    // A title above the instrument's settings may name a `Source` too.
    if names.len() >= channels.len() || names.len() == units.len() {
        let names = &names[names.len().saturating_sub(channels.len())..];
        for (column, name) in
            channels.iter_mut().zip(names).filter(|(column, _)| column.is_unnamed())
        {
            (*name).clone_into(&mut column.about.heading.name);
        }
    }
    // `CH1 Peak Detect` follows `CH1`, and has no settings of its own.
    channels.retain(|column| !column.name().ends_with(" Peak Detect"));
    for (column, unit) in channels.into_iter().zip(units) {
        let own = &mut column.about.heading.unit;
        // Siglent writes `Value` where the settings have the unit.
        if own.is_empty() || own == "Value" {
            (*unit).clone_into(own);
        }
    }
}
