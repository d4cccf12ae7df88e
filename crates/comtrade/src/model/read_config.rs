//! From the configuration's lines to what they state.

use meas_core::{Encoding, Result, Text, Warning, parse::excerpt, warnings::Warnings};

use super::{
    channel::{Analog, Side, Status, Transducer},
    date::{DateFields, parse_zone},
    description::{Description, Rate},
};
use crate::{
    Revision,
    structure::{
        Line, Role,
        config::Config,
        line::{count, real},
    },
};

const ANALOG_FIELDS_1991: usize = 10;
const ANALOG_FIELDS: usize = 13;

/// The description, and the rate of a record that says that it has none and yet gives one.
pub(crate) fn read(
    config: &Config,
    encoding: Encoding,
    warnings: &mut Warnings,
) -> Result<(Description, Option<f64>)> {
    let mut reader = Reader { encoding, warnings };
    let mut found = Description { data_type: config.data_type, ..Description::default() };
    let (mut has_rates, mut spare_rate) = (false, None);
    for line in &config.lines {
        let pair = || Some([0, 1].map(|index| Text::new(line.field(index).to_vec(), encoding)));
        match line.role {
            Role::Station => {
                let after = line.name_fields().end;
                found.station = reader.name(line);
                [found.device, found.year] = [after, after + 1].map(|at| reader.text(line, at));
            }
            Role::Analog => found.analog.push(reader.analog(line)?),
            Role::Status => found.status.push(reader.status(line)),
            Role::LineFrequency => found.line_frequency = reader.optional(line, 0, "a frequency"),
            Role::RateCount => has_rates = count(line.field(0)) != Some(0),
            Role::Rate => {
                let rate = rate(line, found.len)?;
                found.len = rate.last_sample;
                match has_rates {
                    true => found.rates.push(rate),
                    false => spare_rate = Some(rate.hertz),
                }
            }
            Role::TimeMultiplier => {
                found.time_multiplier = Some(required(line, 0, "the time multiplier", Some(1.0))?);
            }
            Role::Zones => {
                found.zones = pair();
                let zone = line.field(0);
                if parse_zone(zone).is_none() && !matches!(zone, b"" | b"x" | b"X") {
                    reader.ignore(line, "a zone such as -5h30", zone);
                }
            }
            Role::Clock => found.clock = pair(),
            Role::Other => {
                reader.ignore(line, "no more lines", &line.text());
                found.other_lines.push(line.text());
            }
            Role::Counts | Role::Start | Role::Trigger | Role::DataType => {}
        }
    }
    reader.dates(config, &mut found);
    Ok((found, spare_rate))
}

struct Reader<'a> {
    encoding: Encoding,
    warnings: &'a mut Warnings,
}

impl Reader<'_> {
    fn text(&self, line: &Line, index: usize) -> Text {
        Text::new(line.field(index).to_vec(), self.encoding)
    }

    fn name(&self, line: &Line) -> Text {
        Text::new(line.joined(line.name_fields()), self.encoding)
    }

    fn ignore(&mut self, line: &Line, what: &str, found: &[u8]) {
        let (number, found) = (line.number, excerpt(found));
        let message = format!("line {number}: expected {what}, found {found}, which is not used");
        self.warnings.push("fields that are not used", || Warning::new(message).at(line.offset));
    }

    /// A number that no value depends on.
    fn optional(&mut self, line: &Line, index: usize, what: &str) -> Option<f64> {
        let (field, number) = (line.field(index), real(line.field(index)));
        if number.is_none() && !field.is_empty() {
            self.ignore(line, what, field);
        }
        number
    }

    fn analog(&mut self, line: &Line) -> Result<Analog> {
        // A comma in a text and a decimal comma cannot be told apart, and either shifts the scale.
        if line.filled() > ANALOG_FIELDS {
            let surplus = line.joined(ANALOG_FIELDS..line.filled());
            return Err(line.fault("no more than 13 fields", &surplus));
        }
        let transducer = (line.filled() > ANALOG_FIELDS_1991).then(|| Transducer {
            primary: self.optional(line, 10, "the primary rating"),
            secondary: self.optional(line, 11, "the secondary rating"),
            side: match line.field(12) {
                b"P" | b"p" => Some(Side::Primary),
                b"S" | b"s" => Some(Side::Secondary),
                b"" => None,
                other => {
                    self.ignore(line, "P or S", other);
                    None
                }
            },
        });
        let blank = Transducer { primary: None, secondary: None, side: None };
        Ok(Analog {
            name: self.name(line),
            phase: self.text(line, 2),
            circuit: self.text(line, 3),
            unit: self.text(line, 4),
            factor: required(line, 5, "the channel's factor", None)?,
            offset: required(line, 6, "the channel's offset", Some(0.0))?,
            skew: self.optional(line, 7, "the skew").unwrap_or(0.0),
            min: self.optional(line, 8, "the lowest sample"),
            max: self.optional(line, 9, "the highest sample"),
            transducer: transducer.filter(|transducer| *transducer != blank),
        })
    }

    fn status(&mut self, line: &Line) -> Status {
        let after = line.name_fields().end;
        let is_state = |index| matches!(line.field(index), b"0" | b"1");
        // 1991 has the state right after the name, and some writers leave out only the circuit.
        let texts = match line.filled() {
            filled @ (3 | 4) if line.fields.len() != 5 && is_state(filled - 1) => filled - 3,
            _ => 2,
        };
        let text =
            |index| if index < texts { self.text(line, after + index) } else { Text::default() };
        let state = after + texts;
        Status {
            name: self.name(line),
            phase: text(0),
            circuit: text(1),
            normal_state: is_state(state).then(|| line.field(state) == b"1"),
        }
    }

    fn dates(&mut self, config: &Config, found: &mut Description) {
        let lines = [Role::Start, Role::Trigger].map(|role| config.first(role));
        let fields =
            lines.map(|line| line.and_then(|it| DateFields::parse(&it.joined(0..it.filled()))));
        let read = |month_first| {
            fields.each_ref().map(|fields| fields.as_ref()?.to_timestamp(month_first))
        };
        let month_first = found.revision() == Revision::Y1991;
        let (mut dates, swapped) = (read(month_first), read(!month_first));
        if dates[0].is_none() && swapped[0].is_some() {
            dates = swapped;
            let message = "the start is a date only with day and month exchanged, and is read so";
            self.warnings.push("dates", || Warning::new(message));
        } else if found.year.is_empty() && !month_first && swapped[0].is_some() && swapped != dates
        {
            let message = "the first line has no year, as in 1991, but the others are of a later \
                revision; dates are read with the day first";
            self.warnings.push("dates", || Warning::new(message));
        }
        for ((line, fields), date) in lines.iter().zip(&fields).zip(dates) {
            match (line, fields, date) {
                (_, Some(fields), Some(_)) => found.has_nanoseconds |= fields.has_nanoseconds,
                (Some(line), ..) if line.filled() > 0 => self.ignore(line, "a date", &line.text()),
                _ => {}
            }
        }
        [found.start, found.trigger] = dates;
    }
}

/// A number that values or times depend on, or what a blank stands for.
fn required(line: &Line, index: usize, what: &str, if_blank: Option<f64>) -> Result<f64> {
    let field = line.field(index);
    let number = if field.is_empty() { if_blank } else { real(field) };
    number.ok_or_else(|| line.fault(what, field))
}

fn rate(line: &Line, samples_before: u64) -> Result<Rate> {
    let hertz = required(line, 0, "a rate", Some(0.0))?;
    if hertz < 0.0 {
        return Err(line.fault("a rate that is not negative", line.field(0)));
    }
    match if line.field(1).is_empty() { Some(0) } else { count(line.field(1)) } {
        Some(last_sample) if last_sample >= samples_before => Ok(Rate { hertz, last_sample }),
        _ => Err(line.fault(&format!("a last sample of {samples_before} or more"), line.field(1))),
    }
}
