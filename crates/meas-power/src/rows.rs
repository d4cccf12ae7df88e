//! Results as rows of named cells, so that JSON, tables and Python all have the same fields.
//!
//! Not part of the stable interface.

use meas_core::{Timestamp, Value};

use crate::{Assessment, Event, Observation};

/// What a face says when [`Survey::can_show_events`](crate::Survey::can_show_events) is false.
pub const NOTHING_TO_SHOW_EVENTS: &str =
    "found no voltage waveforms, cycle-by-cycle RMS values or logs, which events are found from";
/// What a face says when there is no week.
pub const NOTHING_TO_JUDGE: &str = "found no dated trends of a quantity that has a limit";

/// What the cells of a column are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Content {
    /// A text.
    Text,
    /// A list of texts.
    Texts,
    /// A number.
    Real,
    /// A whole number.
    Integer,
    /// Yes or no.
    Bool,
    /// A clock time.
    Time,
}

impl Content {
    /// A value of this kind, which tells a table the column's type even if it has no rows.
    pub fn example(self) -> Value {
        match self {
            Self::Text => "".into(),
            Self::Texts => Value::List(Vec::new()),
            Self::Real => Value::Real(0.0),
            Self::Integer => Value::Integer(0),
            Self::Bool => Value::Bool(false),
            Self::Time => Timestamp::UNIX_EPOCH.into(),
        }
    }
}

/// A column's name, its content, and its cell in a row.
pub type Column<T> = (&'static str, Content, fn(&T) -> Option<Value>);

/// A result that is one row of a table.
pub trait Row: Sized + 'static {
    /// What the table is called.
    const NAME: &str;
    /// The columns, in order.
    const COLUMNS: &[Column<Self>];
}

fn text(text: Option<impl ToString>) -> Option<Value> {
    text.map(|text| text.to_string().into())
}

fn texts(texts: impl IntoIterator<Item = impl ToString>) -> Option<Value> {
    Some(Value::List(texts.into_iter().map(|text| text.to_string().into()).collect()))
}

fn note(notes: &[String]) -> Option<Value> {
    text((!notes.is_empty()).then(|| notes.join("; ")))
}

impl Event {
    /// The ids of its observations. Those in another file than the first follow its name and `#`.
    #[doc(hidden)]
    pub fn observation_ids(&self) -> Vec<String> {
        let id = |Observation { input, file, group }: &Observation| match group {
            _ if *input == self.observations[0].input => group.clone(),
            Some(group) => Some(format!("{file}#{group}")),
            None => Some(file.clone()),
        };
        self.observations.iter().filter_map(id).collect()
    }
}

impl Row for Event {
    const NAME: &str = "events";
    const COLUMNS: &[Column<Self>] = &[
        ("file", Content::Text, |row| text(Some(row.file()))),
        ("instrument", Content::Text, |row| text(row.instrument.as_ref())),
        ("location", Content::Text, |row| text(row.location.as_ref())),
        ("start", Content::Time, |row| row.start.map(Value::Time)),
        ("offset", Content::Real, |row| Some(row.offset.into())),
        ("kind", Content::Text, |row| text(Some(row.kind))),
        ("magnitude_percent", Content::Real, |row| row.magnitude_percent.map(Value::Real)),
        ("duration", Content::Real, |row| row.duration.map(Value::Real)),
        ("cut_off", Content::Bool, |row| Some(row.is_cut_off().into())),
        ("phases", Content::Texts, |row| texts(&row.phases)),
        ("itic", Content::Text, |row| text(row.itic)),
        ("nominal", Content::Real, |row| row.nominal.map(Value::Real)),
        ("nominal_assumed", Content::Bool, |row| Some(row.is_nominal_assumed.into())),
        ("evidence", Content::Text, |row| text(Some(row.evidence))),
        ("observations", Content::Texts, |row| texts(row.observation_ids())),
        ("note", Content::Text, |row| note(&row.notes)),
    ];
}

impl Row for Assessment {
    const NAME: &str = "quality";
    const COLUMNS: &[Column<Self>] = &[
        ("instrument", Content::Text, |row| text(row.instrument.as_ref())),
        ("location", Content::Text, |row| text(row.location.as_ref())),
        ("from", Content::Time, |row| Some(row.from.into())),
        ("until", Content::Time, |row| Some(row.until.into())),
        ("quantity", Content::Text, |row| text(Some(row.quantity))),
        ("phase", Content::Text, |row| text(row.phase.as_ref())),
        ("unit", Content::Text, |row| text(Some(row.quantity.unit()))),
        ("count", Content::Integer, |row| Some((row.count as i64).into())),
        ("flagged", Content::Integer, |row| Some((row.flagged as i64).into())),
        ("coverage", Content::Real, |row| Some(row.coverage.into())),
        ("inside", Content::Real, |row| row.inside.map(Value::Real)),
        ("required", Content::Real, |row| Some(row.required.into())),
        ("p95", Content::Real, |row| row.p95.map(Value::Real)),
        ("min", Content::Real, |row| row.min.map(Value::Real)),
        ("max", Content::Real, |row| row.max.map(Value::Real)),
        ("low", Content::Real, |row| row.low.map(Value::Real)),
        ("high", Content::Real, |row| row.high.map(Value::Real)),
        ("verdict", Content::Text, |row| text(Some(row.verdict))),
        ("interval", Content::Real, |row| Some(row.interval.into())),
        ("note", Content::Text, |row| note(&row.notes)),
    ];
}
