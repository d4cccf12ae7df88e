//! Makes new records.

use meas_core::{Error, Result, Series, Text, Timestamp};

use super::{
    channel::{Analog, Status, field},
    date::spell_zone,
    description::Description,
    record::{Model, free_text},
    samples::Samples,
    scaling::{all_values, scale},
    timing,
};
use crate::{DataType, Revision};

/// Which COMTRADE to write. By default, 1999 in ASCII.
#[derive(Clone, Copy, Debug, Default)]
pub struct WriteOptions {
    revision: Option<Revision>,
    pub(crate) data_type: DataType,
    extra_threads: usize,
}

impl WriteOptions {
    /// Sets the revision: 1999 or 2013. The default is the older that has the type of data.
    #[must_use]
    pub fn with_revision(self, revision: Revision) -> Self {
        Self { revision: Some(revision), ..self }
    }

    /// Sets how samples are stored.
    #[must_use]
    pub fn with_data_type(self, data_type: DataType) -> Self {
        Self { data_type, ..self }
    }

    /// Lets the data be rendered on up to this many threads. Results do not depend on it.
    #[must_use]
    pub fn with_threads(self, threads: usize) -> Self {
        Self { extra_threads: threads.saturating_sub(1), ..self }
    }

    /// The revision that will be written.
    ///
    /// # Errors
    ///
    /// If it is 1991, or lacks the type of data.
    pub fn revision(self) -> Result<Revision> {
        let oldest = if self.data_type.needs_2013() { Revision::Y2013 } else { Revision::Y1999 };
        match self.revision.unwrap_or(oldest) {
            Revision::Y1991 => Err(Error::invalid("new records are COMTRADE 1999 or 2013")),
            revision if revision < oldest => {
                Err(Error::invalid(format!("COMTRADE 1999 has no {} data", self.data_type.name())))
            }
            revision => Ok(revision),
        }
    }
}

/// Makes a new record from values, and chooses its rates and scales.
///
/// ```
/// use comtrade::{Analog, Builder, Series, Status, WriteOptions};
///
/// let record = Builder::new("2026-03-02T09:15:00".parse()?, Series::uniform(0.0, 0.001, 3))
///     .with_station("Mill Road")
///     .with_analog(Analog::new("IA", "A").with_phase("A"), &[12_i16, 840, 3])
///     .with_status(Status::new("trip"), &[0_u8, 0, 1])
///     .build(WriteOptions::default())?;
/// assert_eq!(record.rates()[0].hertz(), 1000.0);
///
/// let mut cff = Vec::new();
/// record.write(&mut cff)?;
/// assert!(cff.ends_with(b"3,2000,3,1\r\n"));
/// # Ok::<(), comtrade::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Builder {
    origin: Timestamp,
    seconds: Series,
    trigger: Timestamp,
    station: Text,
    device: Text,
    header: Text,
    line_frequency: f64,
    /// The clock's quality and the leap second, where a record is the source.
    pub(crate) clock: [Text; 2],
    analog: Vec<(Analog, Series)>,
    status: Vec<(Status, Series)>,
}

impl Builder {
    /// A record with a sample at each of `seconds` after `origin`.
    pub fn new(origin: Timestamp, seconds: impl Into<Series>) -> Self {
        Self {
            origin,
            seconds: seconds.into(),
            trigger: origin,
            station: Text::default(),
            device: Text::default(),
            header: Text::default(),
            line_frequency: 0.0,
            // Every other quality vouches for the clock. 3 says that it knows no leap seconds.
            clock: ["F".into(), "3".into()],
            analog: Vec::new(),
            status: Vec::new(),
        }
    }

    /// Names the station.
    #[must_use]
    pub fn with_station(self, name: &str) -> Self {
        Self { station: field(name, 64), ..self }
    }

    /// Names the recording device.
    #[must_use]
    pub fn with_device(self, name: &str) -> Self {
        Self { device: field(name, 64), ..self }
    }

    /// Sets the free text of the `.hdr`.
    #[must_use]
    pub fn with_header(self, text: &str) -> Self {
        Self { header: free_text(text.to_owned().into(), None), ..self }
    }

    /// Sets the time of the trigger. The default is the origin.
    #[must_use]
    pub fn with_trigger(self, trigger: Timestamp) -> Self {
        Self { trigger, ..self }
    }

    /// Sets the power system's frequency in Hz.
    #[must_use]
    pub fn with_line_frequency(self, line_frequency: f64) -> Self {
        Self { line_frequency, ..self }
    }

    /// Adds an analog channel. Integers that fit are stored as they are, with their scale; other
    /// values are rounded to the steps that the type of data has. NaN is missing.
    #[must_use]
    pub fn with_analog(mut self, channel: Analog, values: impl Into<Series>) -> Self {
        self.analog.push((channel, values.into()));
        self
    }

    /// Adds a status channel, whose values are 0 and 1.
    #[must_use]
    pub fn with_status(mut self, channel: Status, values: impl Into<Series>) -> Self {
        self.status.push((channel, values.into()));
        self
    }

    /// The record. In 2013, an origin with no zone is marked as UTC.
    ///
    /// # Errors
    ///
    /// If there are no times, a time is missing or lies before the first, a channel has not one value
    /// for each time, a number is infinite, a state is not 0 or 1, or the options conflict.
    pub fn build(self, options: WriteOptions) -> Result<Model> {
        self.build_noting(options, &mut drop)
    }

    /// Calls `rounded` with the name of each channel whose values are not stored exactly.
    pub(crate) fn build_noting(
        self,
        options: WriteOptions,
        rounded: &mut dyn FnMut(String),
    ) -> Result<Model> {
        let (revision, data_type, len) =
            (options.revision()?, options.data_type, self.seconds.len());
        self.check(data_type)?;
        let (rates, stamps, multiplier) = timing::choose(&self.seconds)?;
        let start = self.origin.add_seconds(self.seconds.get(0)?);
        let start = start
            .ok_or_else(|| Error::invalid("the first sample lies outside the years 1 to 9999"))?;
        let zone = Text::from(&*spell_zone(self.origin.utc_offset().unwrap_or(0)));
        let mut description = Description {
            year: Text::from(&*revision.year().to_string()),
            line_frequency: Some(self.line_frequency),
            rates,
            len,
            start: Some(to_microsecond(start)),
            trigger: Some(to_microsecond(on_clock_of(self.origin, self.trigger))),
            data_type,
            time_multiplier: Some(multiplier),
            zones: (revision == Revision::Y2013).then(|| [zone.clone(), zone]),
            clock: (revision == Revision::Y2013).then_some(self.clock),
            station: self.station,
            device: self.device,
            ..Description::default()
        };
        let mut analog = Vec::new();
        for (mut channel, values) in self.analog {
            let scaled = scale(&mut channel, values, revision, data_type)?;
            if !scaled.is_exact {
                rounded(channel.name.to_string());
            }
            analog.push(scaled.samples);
            description.analog.push(channel);
        }
        let status;
        (description.status, status) = self.status.into_iter().unzip();
        Ok(Model {
            description,
            samples: Samples { numbers: Series::uniform(1.0, 1.0, len), stamps, analog, status },
            header: self.header,
            information: Text::default(),
            warnings: Vec::new(),
            threads: options.extra_threads + 1,
        })
    }

    fn check(&self, data_type: DataType) -> Result<()> {
        let len = self.seconds.len();
        if len > u32::MAX.into() && data_type != DataType::Ascii {
            return Err(Error::invalid("binary COMTRADE holds at most 4,294,967,295 samples"));
        }
        let analog = self.analog.iter().map(|(channel, values)| (&channel.name, values));
        let status = self.status.iter().map(|(channel, values)| (&channel.name, values));
        if let Some((name, values)) = analog.chain(status).find(|(_, values)| values.len() != len) {
            let cause = format!("expected {len} values of {name:?}, found {}", values.len());
            return Err(Error::invalid(cause));
        }
        for (channel, values) in &self.status {
            if !are_states(values)? {
                return Err(Error::invalid(format!("expected only 0 and 1 in {:?}", channel.name)));
            }
        }
        let ratings = self.analog.iter().filter_map(|(channel, _)| channel.transducer);
        let ratings = ratings.flat_map(|it| [it.primary, it.secondary]).flatten();
        let skews = self.analog.iter().map(|(channel, _)| channel.skew);
        if !ratings.chain(skews).chain([self.line_frequency]).all(f64::is_finite) {
            return Err(Error::invalid("a rating, a skew or the line frequency is not finite"));
        }
        Ok(())
    }
}

pub(crate) fn are_states(values: &Series) -> Result<bool> {
    all_values(values, |value| value == 0.0 || value == 1.0)
}

/// A record has one zone for both of its times.
fn on_clock_of(origin: Timestamp, time: Timestamp) -> Timestamp {
    let ahead = origin.utc_offset().zip(time.utc_offset()).map_or(0, |(own, other)| own - other);
    time.add_seconds(ahead.into()).unwrap_or(time)
}

/// More digits would change the unit of the time stamps.
fn to_microsecond(time: Timestamp) -> Timestamp {
    let micros = (time.clock_nanos() + 500).div_euclid(1000);
    let rounded =
        [micros, micros - 1].into_iter().find_map(|it| Timestamp::from_clock_nanos(it * 1000));
    rounded.unwrap_or(time.without_zone())
}
