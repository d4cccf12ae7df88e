//! A record, with what it means.

use std::{io::Write, path::Path};

use bytes::Bytes;
use meas_core::{Encoding, ReadOptions, Result, Scale, Series, Text, Timestamp, Warning, input};

use super::{
    channel::{Analog, Status},
    date::parse_zone,
    description::{Description, Rate},
    read::read,
    samples::Samples,
    write_config, write_data,
};
use crate::{
    DataType, Files, Part, Revision, Structure,
    structure::{
        encoding,
        line::{is_break, is_padding},
        section::{Marker, write_text},
    },
};

/// A COMTRADE record: analog and status channels on one time base.
#[derive(Clone, Debug)]
pub struct Model {
    pub(crate) description: Description,
    pub(crate) samples: Samples,
    pub(crate) header: Text,
    pub(crate) information: Text,
    pub(crate) warnings: Vec<Warning>,
    /// How many may render the data.
    pub(crate) threads: usize,
}

impl Model {
    /// Opens a `.cff`, or the record of which `path` is the `.cfg` or the `.dat`.
    ///
    /// # Errors
    ///
    /// If a file is absent or cannot be read, and as [`parse`](Self::parse).
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let (bytes, options) = (input::map(&path)?, ReadOptions::new());
        match Files::locate(path.as_ref(), &bytes, |path| input::map(path))? {
            Some(files) if !crate::sniff(&bytes) => Self::parse_files(&files, &options),
            _ => Self::parse(bytes, &options),
        }
    }

    /// Reads a `.cff`. Binary samples are read later, when they are asked for.
    ///
    /// # Errors
    ///
    /// If it is no `.cff`, is over a limit, or is damaged. With salvage, data that are cut short or
    /// have a bad row give the rows before that.
    pub fn parse(bytes: Bytes, options: &ReadOptions) -> Result<Self> {
        Self::from_structure(&Structure::parse(bytes, options)?, options)
    }

    /// Reads a record that is stored as several files.
    ///
    /// # Errors
    ///
    /// As [`parse`](Self::parse).
    pub fn parse_files(files: &Files, options: &ReadOptions) -> Result<Self> {
        Self::from_structure(&Structure::parse_files(files, options)?, options)
    }

    fn from_structure(structure: &Structure, options: &ReadOptions) -> Result<Self> {
        let (description, samples, warnings) = read(structure, options)?;
        let text = |part| {
            let body = structure.section(part).map_or(Bytes::new(), |section| section.body.clone());
            free_text(body, options.encoding())
        };
        let (header, information) = (text(Part::Header), text(Part::Information));
        Ok(Self { description, samples, header, information, warnings, threads: options.threads() })
    }

    /// The parts that the record has, the configuration first and the data last.
    pub fn parts(&self) -> Vec<Part> {
        let has = |part: &Part| match part {
            Part::Header => !self.header.is_empty(),
            Part::Information => !self.information.is_empty(),
            Part::Config | Part::Data => true,
        };
        Part::ALL.into_iter().filter(has).collect()
    }

    /// Writes one part afresh, as a file of its own.
    ///
    /// # Errors
    ///
    /// If `out` fails, or the values cannot be read.
    pub fn write_part(&self, part: Part, mut out: impl Write) -> Result<()> {
        let text = match part {
            Part::Config => return Ok(out.write_all(&write_config::to_bytes(&self.description))?),
            Part::Data => {
                return write_data::write(&self.description, &self.samples, self.threads, &mut out);
            }
            Part::Header => &self.header,
            Part::Information => &self.information,
        };
        if !text.is_empty() {
            out.write_all(&[text.bytes(), &b"\r\n"[..]].concat())?;
        }
        Ok(())
    }

    /// Writes the record afresh, as a `.cff`.
    ///
    /// # Errors
    ///
    /// As [`write_part`](Self::write_part), and if a text has a line that would open a section.
    pub fn write(&self, mut out: impl Write) -> Result<()> {
        write_text(Part::Config, &write_config::to_bytes(&self.description), &mut out)?;
        write_text(Part::Information, self.information.bytes(), &mut out)?;
        write_text(Part::Header, self.header.bytes(), &mut out)?;
        let size = self.samples.rows() * self.description.layout().size() as u64;
        out.write_all(&Marker::new(Part::Data, self.data_type()).to_bytes(size))?;
        self.write_part(Part::Data, out)
    }

    /// The first thing in which the two differ, other than in spelling.
    ///
    /// # Errors
    ///
    /// If the values cannot be read.
    pub fn difference(&self, other: &Self) -> Result<Option<String>> {
        let (own, theirs) = (&self.description, &other.description);
        let what = if let Some(index) = first_unequal(&own.analog, &theirs.analog) {
            format!("the description of analog channel {}", index + 1)
        } else if let Some(index) = first_unequal(&own.status, &theirs.status) {
            format!("the description of status channel {}", index + 1)
        } else if own != theirs {
            "the configuration".to_owned()
        } else if (&self.header, &self.information) != (&other.header, &other.information) {
            "the header or the information".to_owned()
        } else if let Some(index) = self.samples.differing_column(&other.samples)? {
            format!("column {} of the data", index + 1)
        } else {
            return Ok(None);
        };
        Ok(Some(format!("{what} differs")))
    }

    /// Looks through every row for what opening, which leaves binary data unread, cannot see.
    ///
    /// # Errors
    ///
    /// If the values cannot be read.
    pub fn validate(&self) -> Result<Vec<Warning>> {
        let rows = 0..self.description.len;
        let numbers = self.samples.numbers.slice(rows.clone());
        let skip = first_bad_step(&numbers, |step| step == 1.0)?;
        let mut found = Vec::from_iter(skip.map(|row| {
            Warning::new(format!("the number of row {row} is not one more than that before it"))
        }));
        if !self.description.has_rates() {
            let fall = first_bad_step(&self.samples.stamps.slice(rows), |step| step >= 0.0)?;
            found.extend(fall.map(|row| {
                Warning::new(format!("the time stamp of row {row} is missing or goes back"))
            }));
        }
        Ok(found)
    }

    /// The station's name.
    pub fn station(&self) -> &Text {
        &self.description.station
    }

    /// The name of the recording device.
    pub fn device(&self) -> &Text {
        &self.description.device
    }

    /// The revision that the first line states or, if it states none that exists, that the lines fit.
    pub fn revision(&self) -> Revision {
        self.description.revision()
    }

    /// How the samples are stored.
    pub fn data_type(&self) -> DataType {
        self.description.data_type
    }

    /// The power system's frequency in Hz.
    pub fn line_frequency(&self) -> Option<f64> {
        self.description.line_frequency.filter(|hertz| *hertz > 0.0)
    }

    /// The rates; none if the data's time stamps give the times.
    pub fn rates(&self) -> &[Rate] {
        if self.description.has_rates() { &self.description.rates } else { &[] }
    }

    /// The time of the first sample, with its zone if the record states one.
    pub fn start(&self) -> Option<Timestamp> {
        self.zoned(self.description.start?)
    }

    /// The time of the trigger.
    pub fn trigger(&self) -> Option<Timestamp> {
        self.zoned(self.description.trigger?)
    }

    fn zoned(&self, time: Timestamp) -> Option<Timestamp> {
        let zone = self.description.zones.as_ref().and_then(|[zone, _]| parse_zone(zone.bytes()));
        zone.map_or(Some(time), |seconds| time.with_utc_offset(seconds))
    }

    /// The free text of the `.hdr`; may be empty.
    pub fn header(&self) -> &Text {
        &self.header
    }

    /// The text of the `.inf`; may be empty.
    pub fn information(&self) -> &Text {
        &self.information
    }

    /// What was odd about the record.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// The time of each sample, in seconds after the [start](Self::start).
    pub fn seconds(&self) -> Series {
        let of = &self.description;
        if !of.has_rates() {
            let per_second = if of.has_nanoseconds { 1e9 } else { 1e6 };
            let scale = Scale::divided_by(per_second / of.time_multiplier.unwrap_or(1.0));
            return self.samples.stamps.slice(0..of.len).with_scale(scale);
        }
        // Each sample follows the one before it by its own rate's step.
        let (mut parts, mut done, mut last_time) = (Vec::new(), 0, 0.0);
        for rate in of.rates.iter().filter(|rate| rate.last_sample > 0) {
            let (step, len) = (1.0 / rate.hertz, rate.last_sample - done);
            parts.push(Series::uniform(if done == 0 { 0.0 } else { last_time + step }, step, len));
            last_time += (len - u64::from(done == 0)) as f64 / rate.hertz;
            done = rate.last_sample;
        }
        if of.rates.iter().all(|rate| rate.hertz == of.rates[0].hertz) {
            return Series::uniform(0.0, 1.0 / of.rates[0].hertz, of.len);
        }
        Series::concat(parts)
    }

    /// Each analog channel with its values, as the file states them.
    pub fn analog(&self) -> impl ExactSizeIterator<Item = (&Analog, Series)> {
        self.description.analog.iter().zip(&self.samples.analog).map(|(channel, samples)| {
            let scale = Scale::linear(channel.factor, channel.offset);
            (channel, samples.slice(0..self.description.len).with_scale(scale))
        })
    }

    /// Each status channel with its values.
    pub fn status(&self) -> impl ExactSizeIterator<Item = (&Status, Series)> {
        let bits = self.samples.status.iter().map(|bits| bits.slice(0..self.description.len));
        self.description.status.iter().zip(bits)
    }
}

/// Without the blank lines at its end, which a `.cff` adds.
pub(crate) fn free_text(mut body: Bytes, named: Option<Encoding>) -> Text {
    let last = body.iter().rposition(|&byte| !is_padding(byte) && !is_break(byte));
    body.truncate(last.map_or(0, |last| last + 1));
    let encoding = named.unwrap_or_else(|| encoding::guess(&body));
    Text::new(body, encoding)
}

fn first_unequal<T: PartialEq>(own: &[T], other: &[T]) -> Option<usize> {
    (0..own.len().max(other.len())).find(|&index| own.get(index) != other.get(index))
}

/// The first row, counted from 1, whose distance from the one before is not good.
fn first_bad_step(column: &Series, is_good: impl Fn(f64) -> bool) -> Result<Option<u64>> {
    let (mut row, mut before) = (0, None);
    for block in column.blocks(1 << 14) {
        for value in block? {
            row += 1;
            if before.replace(value).is_some_and(|before| !is_good(value - before)) {
                return Ok(Some(row));
            }
        }
    }
    Ok(None)
}
