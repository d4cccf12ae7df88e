//! One row of the table of events.

use std::{fmt, ops::RangeInclusive};

use meas_core::{Timestamp, meaning::Phase};

use crate::{
    channel::{Instrument, epoch_seconds, to_decimals},
    itic::{self, Tolerance},
};

/// Percent of nominal. Below is a sag, above a swell (IEEE 1159).
pub(super) const NORMAL: RangeInclusive<f64> = 90.0..=110.0;
/// Below this percentage on all phases, the supply is interrupted.
pub(super) const INTERRUPTED: f64 = 10.0;
/// No real swell reaches this percentage, so a voltage that does has another nominal.
pub(super) const IMPOSSIBLE: f64 = 200.0;
/// In volts: less than any supply, and than any transformer's secondary.
pub(super) const LEAST_LIVE_VOLTS: f64 = 30.0;

/// Whether two durations in seconds differ by enough to mislead a reader who sees only one.
pub(super) fn is_much_longer(one: f64, other: f64) -> bool {
    one > 2.0 * other && one > other + 0.1
}

/// What the RMS voltage did.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// It fell below 90 % of nominal on some phase.
    Sag,
    /// It rose above 110 %.
    Swell,
    /// It fell below 10 % on all phases.
    Interruption,
    /// It stayed within 10 % of nominal: something else triggered the instrument.
    Other,
    /// There is no nominal voltage to trust.
    Unknown,
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Sag => "sag",
            Self::Swell => "swell",
            Self::Interruption => "interruption",
            Self::Other => "other",
            Self::Unknown => "unknown",
        })
    }
}

/// What an event's figures were found from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Evidence {
    /// Samples of the wave.
    Waveform,
    /// RMS values, cycle by cycle.
    Rms,
    /// An entry in the instrument's log of events.
    Log,
    /// What the observation says of itself.
    Stated,
}

impl fmt::Display for Evidence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Waveform => "waveform",
            Self::Rms => "rms",
            Self::Log => "log",
            Self::Stated => "stated",
        })
    }
}

/// A group of channels in one of a survey's recordings.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Observation {
    /// The recording's position among those added, from 0.
    pub input: usize,
    /// The name that it was added under.
    pub file: String,
    /// The group's id; `None` for the channels of no group.
    pub group: Option<String>,
}

/// A disturbance. Where it has several records, the figures are those of the worst.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Event {
    /// The instrument's name.
    pub instrument: Option<String>,
    /// Where the instrument is.
    pub location: Option<String>,
    /// When it began, if the recording has a date.
    pub start: Option<Timestamp>,
    /// When it began, in seconds on the axis of its first record.
    pub offset: f64,
    /// What the RMS voltage did.
    pub kind: Kind,
    /// The RMS voltage of any phase that is furthest from nominal, in percent of that.
    pub magnitude_percent: Option<f64>,
    /// The seconds from the first phase leaving 90 to 110 % until the last is back.
    pub duration: Option<f64>,
    /// The phases that left that band.
    pub phases: Vec<Phase>,
    /// Where it lies against the ITIC curve.
    pub itic: Option<Tolerance>,
    /// What the figures were found from.
    pub evidence: Evidence,
    /// The volts that count as 100 %.
    pub nominal: Option<f64>,
    /// Whether that replaces a nominal that the file lacks or that does not fit: it is converted from
    /// another connection, or is the level at the record's healthy end.
    pub is_nominal_assumed: bool,
    /// Its records. The first is the one that the figures come from.
    pub observations: Vec<Observation>,
    /// What a reader must know about the figures.
    pub notes: Vec<String>,
    pub(super) serial_number: Option<String>,
    /// The lowest and the highest percentage, since an earth fault lowers one phase and raises two.
    pub(super) levels: Option<[f64; 2]>,
    pub(super) began_earlier: bool,
    pub(super) goes_on: bool,
}

impl Event {
    /// Whether the recording begins or ends during it, so that it lasted longer than `duration`.
    pub fn is_cut_off(&self) -> bool {
        self.began_earlier || self.goes_on
    }

    /// The name of the recording that the figures come from.
    pub fn file(&self) -> &str {
        self.observations.first().map_or("", |first| &first.file)
    }

    /// An event of which only the source is known so far. Times will count from `origin`.
    pub(super) fn blank(
        observation: Observation,
        Instrument { name, location, serial_number }: Instrument,
        origin: Option<Timestamp>,
    ) -> Self {
        Self {
            instrument: name,
            location,
            start: origin,
            offset: 0.0,
            kind: Kind::Unknown,
            magnitude_percent: None,
            duration: None,
            phases: Vec::new(),
            itic: None,
            evidence: Evidence::Stated,
            nominal: None,
            is_nominal_assumed: false,
            observations: vec![observation],
            notes: Vec::new(),
            serial_number,
            levels: None,
            began_earlier: false,
            goes_on: false,
        }
    }

    /// Moves it to this many seconds on its record's axis.
    pub(super) fn at(mut self, seconds: f64) -> Self {
        let start = self.start.and_then(|start| start.add_seconds(seconds - self.offset));
        self.start = start.and_then(|start| {
            // What lies below a microsecond is the noise of a float.
            let nanos = f64::from(start.civil().nanosecond % 1000);
            start.add_seconds(if nanos < 500.0 { -nanos } else { 1000.0 - nanos } / 1e9)
        });
        self.offset = to_decimals(seconds, 6);
        self
    }

    /// Sets the figures, and from them the kind and the ITIC verdict. Set what is cut off first.
    pub(super) fn measured(
        mut self,
        levels: [f64; 2],
        duration: Option<f64>,
        are_all_phases_lost: bool,
    ) -> Self {
        let [low, high] = levels.map(|percent| to_decimals(percent, 2));
        let worst = if are_all_phases_lost || 100.0 - low >= high - 100.0 { low } else { high };
        self.kind = match worst {
            _ if NORMAL.contains(&worst) => Kind::Other,
            _ if are_all_phases_lost => Kind::Interruption,
            ..100.0 => Kind::Sag,
            _ => Kind::Swell,
        };
        self.duration = duration.map(|seconds| to_decimals(seconds, 6));
        (self.magnitude_percent, self.levels) = (Some(worst), Some([low, high]));
        self.itic =
            self.duration.filter(|_| self.kind != Kind::Other).map(
                |seconds| match itic::tolerates(low, high, seconds) {
                    true if self.is_cut_off() => Tolerance::InsideSoFar,
                    true => Tolerance::Inside,
                    false => Tolerance::Outside,
                },
            );
        self
    }

    pub(super) fn with_note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    pub(super) fn leaves_the_band(&self) -> bool {
        matches!(self.kind, Kind::Sag | Kind::Swell | Kind::Interruption)
    }

    pub(super) fn source(&self) -> Instrument {
        Instrument {
            name: self.instrument.clone(),
            location: self.location.clone(),
            serial_number: self.serial_number.clone(),
        }
    }

    /// Its start and its end, in seconds since 1970 or, without a date, on its record's axis.
    pub(super) fn span(&self) -> [f64; 2] {
        let start = self.start.map_or(self.offset, epoch_seconds);
        [start, start + self.duration.unwrap_or(0.0)]
    }
}
