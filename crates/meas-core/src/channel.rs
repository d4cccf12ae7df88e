//! One named series of values with its axis.

use std::{borrow::Cow, fmt, ops::Range, sync::Arc};

use crate::{Axis, Error, Event, Group, Meaning, Properties, Result, Segments, Series, Timestamp};

/// What a channel's values are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ChannelKind {
    /// Measured numbers.
    #[default]
    Analog,
    /// States that hold until the next value, usually 0 and 1.
    Digital,
    /// Sound, where ±1 is full scale.
    Sound,
    /// Timed texts: the values are all missing, and [`Channel::texts`] has the content.
    Text,
}

impl ChannelKind {
    /// `analog`, `digital`, `sound` or `text`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Analog => "analog",
            Self::Digital => "digital",
            Self::Sound => "sound",
            Self::Text => "text",
        }
    }

    /// The kind with this [name](Self::name).
    pub fn from_name(name: &str) -> Option<Self> {
        [Self::Analog, Self::Digital, Self::Sound, Self::Text]
            .into_iter()
            .find(|kind| kind.name() == name)
    }
}

/// Produces a text channel's texts on demand.
pub trait TextSource: fmt::Debug + Send + Sync {
    /// The texts at these positions, which lie inside the channel.
    ///
    /// # Errors
    ///
    /// If the texts cannot be read.
    fn fetch(&self, range: Range<u64>) -> Result<Vec<String>>;
}

impl TextSource for Vec<String> {
    fn fetch(&self, range: Range<u64>) -> Result<Vec<String>> {
        Ok(self.iter().take(range.end as usize).skip(range.start as usize).cloned().collect())
    }
}

/// The second half of a complex channel.
#[derive(Clone, Debug)]
pub struct SecondPart {
    polar: bool,
    unit: String,
    values: Series,
}

impl SecondPart {
    /// The imaginary part, where the channel's own values are the real part.
    pub fn imaginary(unit: impl Into<String>, values: Series) -> Self {
        Self { polar: false, unit: unit.into(), values }
    }

    /// The phase, where the channel's own values are the magnitude.
    pub fn phase(unit: impl Into<String>, values: Series) -> Self {
        Self { polar: true, unit: unit.into(), values }
    }

    /// Replaces the values.
    #[must_use]
    pub fn with_values(self, values: Series) -> Self {
        Self { values, ..self }
    }

    /// Whether this is a phase and not an imaginary part.
    pub fn is_phase(&self) -> bool {
        self.polar
    }

    /// `phase` or `imaginary`.
    pub fn name(&self) -> &'static str {
        if self.polar { "phase" } else { "imaginary" }
    }

    /// The unit; may be empty.
    pub fn unit(&self) -> &str {
        &self.unit
    }

    /// The values, as many as the channel has.
    pub fn values(&self) -> &Series {
        &self.values
    }
}

/// A named series of values with an x axis. Cloning copies nothing.
#[derive(Clone, Debug)]
pub struct Channel(Arc<Fields>);

#[derive(Clone, Debug)]
struct Fields {
    id: String,
    name: String,
    group: Option<Arc<Group>>,
    unit: String,
    comment: String,
    properties: Properties,
    /// `None` where only the properties tell.
    meaning: Option<Arc<Meaning>>,
    start: Option<Timestamp>,
    kind: ChannelKind,
    x: Axis,
    values: Series,
    rare: Option<Box<Rare>>,
}

/// The parts that few channels have, kept apart so that a million plain channels stay small.
#[derive(Clone, Debug, Default)]
struct Rare {
    second: Option<SecondPart>,
    events: Vec<Event>,
    segments: Option<Segments>,
    texts: Option<(Arc<dyn TextSource>, u64)>,
}

impl Channel {
    /// An analog channel whose x counts its values from 0. The `id` is unique in its recording.
    pub fn new(id: impl Into<String>, name: impl Into<String>, values: Series) -> Self {
        Self(Arc::new(Fields {
            id: id.into(),
            name: name.into(),
            group: None,
            unit: String::new(),
            comment: String::new(),
            properties: Properties::new(),
            meaning: None,
            start: None,
            kind: ChannelKind::Analog,
            x: Axis::new("", Series::uniform(0.0, 1.0, values.len())),
            values,
            rare: None,
        }))
    }

    /// A channel with a text at each x.
    pub fn of_texts(
        id: impl Into<String>,
        name: impl Into<String>,
        x: Axis,
        texts: Arc<dyn TextSource>,
    ) -> Self {
        let channel = Self::new(id, name, Series::missing(x.values().len())).with_x(x);
        channel.with_kind(ChannelKind::Text).with_rare(|rare| rare.texts = Some((texts, 0)))
    }

    /// The fields are copied first if a clone shares them.
    #[inline]
    fn changed(mut self, change: impl FnOnce(&mut Fields)) -> Self {
        change(Arc::make_mut(&mut self.0));
        self
    }

    fn with_rare(self, change: impl FnOnce(&mut Rare)) -> Self {
        self.changed(|own| change(own.rare.get_or_insert_default()))
    }

    /// Replaces the id.
    #[must_use]
    pub fn with_id(self, id: impl Into<String>) -> Self {
        self.changed(|own| own.id = id.into())
    }

    /// Replaces the name.
    #[must_use]
    pub fn with_name(self, name: impl Into<String>) -> Self {
        self.changed(|own| own.name = name.into())
    }

    /// Puts the channel in a group.
    #[must_use]
    pub fn with_group(self, group: impl Into<Option<Arc<Group>>>) -> Self {
        self.changed(|own| own.group = group.into())
    }

    /// Sets the unit.
    #[must_use]
    pub fn with_unit(self, unit: impl Into<String>) -> Self {
        self.changed(|own| own.unit = unit.into())
    }

    /// Sets the comment.
    #[must_use]
    pub fn with_comment(self, comment: impl Into<String>) -> Self {
        self.changed(|own| own.comment = comment.into())
    }

    /// Replaces the properties, and with them the [meaning](Self::meaning) that they show.
    #[must_use]
    #[inline]
    pub fn with_properties(self, properties: Properties) -> Self {
        self.changed(|own| (own.properties, own.meaning) = (properties, None))
    }

    /// Says what the channel is, and makes its properties show that. Channels can share a meaning.
    #[must_use]
    pub fn with_meaning(self, meaning: impl Into<Arc<Meaning>>) -> Self {
        let meaning = meaning.into();
        self.changed(|own| {
            meaning.show_in(&mut own.properties);
            own.meaning = Some(meaning);
        })
    }

    /// Sets the time that x counts from.
    #[must_use]
    pub fn with_start(self, start: impl Into<Option<Timestamp>>) -> Self {
        self.changed(|own| own.start = start.into())
    }

    /// Says what the values are.
    #[must_use]
    pub fn with_kind(self, kind: ChannelKind) -> Self {
        self.changed(|own| own.kind = kind)
    }

    /// Sets the x axis, cut or padded with missing values to the channel's length.
    #[must_use]
    #[inline]
    pub fn with_x(self, x: Axis) -> Self {
        if x.values().len() == self.len() {
            return self.changed(|own| own.x = x);
        }
        let fitted = x.values().resized(self.len());
        self.changed(|own| own.x = x.with_values(fitted))
    }

    /// Replaces the values and their axis. The second part, events, segments and texts go with the old ones.
    #[must_use]
    pub fn with_data(self, x: Axis, values: Series) -> Self {
        self.changed(|own| (own.values, own.rare) = (values, None)).with_x(x)
    }

    /// Makes the channel complex. The part is cut or padded with missing values to the channel's length.
    #[must_use]
    pub fn with_second_part(self, part: SecondPart) -> Self {
        let fitted = part.values.resized(self.len());
        self.with_rare(|rare| rare.second = Some(part.with_values(fitted)))
    }

    /// Divides the channel into events, which must follow each other and cover it.
    #[must_use]
    pub fn with_events(self, events: Vec<Event>) -> Self {
        self.with_rare(|rare| rare.events = events)
    }

    /// Divides the channel into rows.
    #[must_use]
    pub fn with_segments(self, segments: Segments) -> Self {
        self.with_rare(|rare| rare.segments = Some(segments))
    }

    /// What tells this channel from the others in its recording.
    pub fn id(&self) -> &str {
        &self.0.id
    }

    /// The name. Several channels may share one.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// The group that the channel is in.
    pub fn group(&self) -> Option<&Arc<Group>> {
        self.0.group.as_ref()
    }

    /// The unit of the scaled values; may be empty.
    pub fn unit(&self) -> &str {
        &self.0.unit
    }

    /// The comment; may be empty.
    pub fn comment(&self) -> &str {
        &self.0.comment
    }

    /// What the file says of the channel.
    pub fn properties(&self) -> &Properties {
        &self.0.properties
    }

    /// What the channel is, as far as the file says. [`Meaning::infer`] guesses more.
    pub fn meaning(&self) -> Cow<'_, Meaning> {
        match &self.0.meaning {
            Some(meaning) => Cow::Borrowed(meaning),
            None => Cow::Owned(Meaning::from_properties(&self.0.properties)),
        }
    }

    /// The time that x counts from: a trigger, an observation's start, a reading's date.
    pub fn start(&self) -> Option<Timestamp> {
        self.0.start
    }

    /// What the values are.
    pub fn kind(&self) -> ChannelKind {
        self.0.kind
    }

    /// The number of values.
    pub fn len(&self) -> u64 {
        self.0.values.len()
    }

    /// Whether there are no values.
    pub fn is_empty(&self) -> bool {
        self.0.values.is_empty()
    }

    /// The x axis, as long as the values.
    pub fn x(&self) -> &Axis {
        &self.0.x
    }

    /// The values; of a complex channel, the real part or the magnitude.
    pub fn values(&self) -> &Series {
        &self.0.values
    }

    /// The imaginary part or the phase of a complex channel.
    pub fn second_part(&self) -> Option<&SecondPart> {
        self.0.rare.as_ref()?.second.as_ref()
    }

    /// The events; none if the channel is one stretch that counts from [`start`](Self::start).
    pub fn events(&self) -> &[Event] {
        self.0.rare.as_ref().map_or(&[], |rare| &rare.events)
    }

    /// The rows that the values form.
    pub fn segments(&self) -> Option<&Segments> {
        self.0.rare.as_ref()?.segments.as_ref()
    }

    /// The texts at these positions of a [`ChannelKind::Text`] channel.
    ///
    /// # Errors
    ///
    /// If the channel holds no texts, the range leaves it, or the texts cannot be read.
    pub fn texts(&self, range: Range<u64>) -> Result<Vec<String>> {
        let Some((source, first)) = self.0.rare.as_ref().and_then(|rare| rare.texts.as_ref())
        else {
            return Err(Error::invalid(format!("channel {:?} holds no texts", self.0.name)));
        };
        self.0.values.check_range(range.start, range.end.saturating_sub(range.start))?;
        source.fetch(first + range.start..first + range.end.max(range.start))
    }

    /// The part of the channel at these positions, as far as it has them.
    ///
    /// Segments are kept if the part begins with a whole row.
    #[must_use]
    pub fn slice(&self, range: Range<u64>) -> Self {
        let end = range.end.min(self.len());
        let start = range.start.min(end);
        if end - start == self.len() && self.0.rare.is_none() {
            return self.clone();
        }
        self.clone().changed(|part| {
            part.values = part.values.slice(start..end);
            part.x = part.x.clone().with_values(part.x.values().slice(start..end));
            if let Some(rare) = &mut part.rare {
                rare.cut(start, end);
            }
        })
    }
}

impl Rare {
    fn cut(&mut self, start: u64, end: u64) {
        if let Some(second) = &mut self.second {
            second.values = second.values.slice(start..end);
        }
        if let Some((_, first)) = &mut self.texts {
            *first += start;
        }
        let moved = |position: u64| position.clamp(start, end) - start;
        self.events = (self.events.iter())
            .map(|event| {
                Event::new(moved(event.range().start)..moved(event.range().end), event.start())
            })
            .filter(|event| !event.range().is_empty())
            .collect();
        self.segments =
            (self.segments.take()).filter(|rows| start.is_multiple_of(rows.length())).map(|rows| {
                let z_first = rows.z(start / rows.length());
                Segments::new(rows.length(), z_first, rows.z_step(), rows.unit())
            });
    }
}
