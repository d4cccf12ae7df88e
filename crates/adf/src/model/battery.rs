//! One battery: how it is read from its storage, what it tells, and how it is stored again.

use std::collections::HashSet;

use bytes::Bytes;
use meas_core::{Encoding, Error, Result, Timestamp, Warning, warnings::Warnings};

use super::{
    bound::{self, Bound},
    comments,
    readings::Readings,
    stream_name::{self, Style},
};
use crate::{
    options::ViewOptions,
    quantity::Quantity,
    structure::{
        BOUNDS, BoundsRecord, COMMENTS, Content, DATA, Entry, HEADER, HeaderRecord, MAX_CELLS,
        USER_DEFS, folded,
    },
};

/// A string of cells, with its readings. Any part of it may be absent from a file.
#[derive(Clone, Debug)]
pub struct Battery {
    pub(super) header: Option<Box<HeaderRecord>>,
    pub(super) bounds: Option<Box<BoundsRecord>>,
    pub(super) sets: Vec<Readings>,
    /// The folded names in the `Data` storage.
    pub(super) names_in_use: HashSet<String>,
    pub(super) style: Style,
    pub(super) encoding: Encoding,
    /// The battery's storage without its records: comments, user streams and foreign entries.
    pub(super) rest: Entry,
}

/// What reading a file brought up.
#[derive(Default)]
pub(super) struct Diagnostics {
    pub(super) warnings: Warnings,
    /// Errors that salvage gets past.
    pub(super) faults: Vec<Error>,
}

/// The topic under which it is counted, and the message.
type Oddity = (&'static str, String);

impl Battery {
    pub(super) fn read(mut rest: Entry, encoding: Encoding, diagnostics: &mut Diagnostics) -> Self {
        let (mut header, mut bounds) = (None, None);
        let is_record =
            |entry: &Entry| matches!(entry.content(), Content::Header(_) | Content::Bounds(_));
        for entry in rest.take_children(is_record) {
            match entry.into_parts().1 {
                Content::Header(record) => header = Some(record),
                Content::Bounds(record) => bounds = Some(record),
                _ => {}
            }
        }
        let names = rest.child(DATA).map_or(&[][..], Entry::children).iter().map(Entry::name);
        let names_in_use = names.map(folded).collect();
        let (sets, style) = (Vec::new(), Style::default());
        let mut battery = Self { header, bounds, sets, names_in_use, style, encoding, rest };

        let ambiguity = battery.read_sets();
        let within = format!("battery {:?}", battery.name());
        for (topic, text) in ambiguity.into_iter().chain(battery.oddities()) {
            diagnostics.warnings.push(topic, || Warning::new(format!("{within}: {text}")));
        }
        diagnostics.faults.extend(battery.unreadable_sets().map(|fault| fault.within(&within)));
        battery
    }

    /// Takes the sets out of the `Data` storage, and says what is odd about their names.
    fn read_sets(&mut self) -> Option<Oddity> {
        let is_set = |entry: &Entry| matches!(entry.content(), Content::Data(_));
        let streams = self.rest.child_mut(DATA).map(|data| data.take_children(is_set));
        let streams = streams.unwrap_or_default();
        let dating = stream_name::read(&Vec::from_iter(streams.iter().map(Entry::name)));
        self.style = dating.style;
        let declared = self.declared_cells();
        for (stream, date) in streams.into_iter().zip(dating.dates) {
            if let (name, Content::Data(record)) = stream.into_parts() {
                self.sets.push(Readings::new(name, date, record, declared));
            }
        }
        self.sets.sort_by(|a, b| a.order().cmp(&b.order()));
        let ambiguity = "the names of the sets fit both month-day and day-month order; \
            they are read with the month first";
        dating.is_ambiguous.then(|| ("batteries with ambiguous dates", ambiguity.to_owned()))
    }

    fn oddities(&self) -> Vec<Oddity> {
        let mut found = Vec::new();
        for name in [HEADER, BOUNDS] {
            if let Some(len) = self.rest.child(name).and_then(Entry::bytes).map(|own| own.len()) {
                let text = format!(
                    "the {name} stream has {len} bytes, which fits no known layout; it is not read"
                );
                found.push(("streams of unknown layout", text));
            }
        }
        if let Some(header) = &self.header {
            let count = header.cell_count;
            if self.sets.iter().any(|set| !(1..=set.record().cells().len()).contains(&count.into()))
            {
                let text = format!(
                    "the header claims {count} cells; each set is read up to its last measured cell"
                );
                found.push(("headers with an impossible number of cells", text));
            }
            if self.sets.iter().any(|set| set.record().date_width() != header.date_width()) {
                let text =
                    "the header's date is not as wide as that of the sets; it may be misread";
                found.push(("headers that may be misread", text.to_owned()));
            }
        }
        if let Some(bounds) = &self.bounds {
            for &quantity in Quantity::ALL {
                for text in bound::oddities(quantity, bounds.get(quantity)) {
                    found.push(("bounds that are not taken as stored", text));
                }
            }
        }
        for set in &self.sets {
            let (name, stored) = (set.name(), set.record().cells());
            if set.date().is_none() {
                let text =
                    format!("the name {name:?} is no known form of date; that set is undated");
                found.push(("undated sets", text));
            }
            if stored.len() != MAX_CELLS {
                let room = stored.len();
                let text =
                    format!("set {name:?} has an unusual length, read as room for {room} cells");
                found.push(("sets of unusual length", text));
            }
            let count = set.cells().len();
            let beyond = stored[count..].iter().filter(|cell| !cell.is_blank()).count();
            if beyond > 0 {
                let text = format!(
                    "set {name:?} has values for {beyond} cells beyond the header's {count}; they are left out"
                );
                found.push(("sets with values beyond the header's cells", text));
            }
        }
        found
    }

    fn unreadable_sets(&self) -> impl Iterator<Item = Error> {
        self.rest.child(DATA).into_iter().flat_map(Entry::children).filter_map(|stream| {
            let len = stream.bytes()?.len();
            let cause = format!("expected 4649 bytes or another known length, found {len}");
            Some(
                Error::unsupported(cause)
                    .at(stream.offset()?)
                    .within(format!("set {:?}", stream.name())),
            )
        })
    }

    pub(super) fn to_storage(&self) -> Result<Entry> {
        let mut battery = self.clone();
        if !self.sets.is_empty() {
            battery.storage_mut(DATA)?.extend(self.sets.iter().map(Readings::to_stream));
        }
        let Self { header, bounds, mut rest, .. } = battery;
        rest.extend(header.map(|record| Entry::new(HEADER, Content::Header(record))));
        rest.extend(bounds.map(|record| Entry::new(BOUNDS, Content::Bounds(record))));
        Ok(rest)
    }

    pub(super) fn difference(&self, other: &Self) -> Option<String> {
        if self.header != other.header {
            return Some("the headers differ".into());
        }
        if self.bounds != other.bounds {
            return Some("the bounds differ".into());
        }
        if self.sets.len() != other.sets.len() {
            return Some(format!("there are {} and {} sets", self.sets.len(), other.sets.len()));
        }
        let in_set =
            self.sets.iter().zip(&other.sets).find_map(|(own, other)| own.difference(other));
        in_set.or_else(|| self.rest.difference(&other.rest))
    }

    pub(super) fn declared_cells(&self) -> Option<usize> {
        Some(self.header.as_ref()?.cell_count.into())
    }

    /// The name, which is that of its storage.
    pub fn name(&self) -> &str {
        self.rest.name()
    }

    /// The number of cells in its largest set, or what the header says if there is no set.
    pub fn cell_count(&self) -> usize {
        let largest = self.sets.iter().map(|set| set.cells().len()).max();
        largest.or(self.declared_cells()).unwrap_or(0)
    }

    /// Where the battery is, if the header says.
    pub fn location(&self) -> Option<String> {
        Some(self.header.as_ref()?.location.text(self.encoding)).filter(|text| !text.is_empty())
    }

    /// Its make or model, if the header says.
    pub fn model(&self) -> Option<String> {
        Some(self.header.as_ref()?.model.text(self.encoding)).filter(|text| !text.is_empty())
    }

    /// When it was installed, if the header says.
    pub fn installed(&self) -> Option<Timestamp> {
        self.header.as_ref()?.installed.to_timestamp()
    }

    /// The header as stored.
    pub fn header_record(&self) -> Option<&HeaderRecord> {
        self.header.as_deref()
    }

    /// A quantity's limits and colours, if the file has them and they apply.
    ///
    /// They are in the quantity's own [unit](Quantity::unit), as [`set_bound`](Self::set_bound) takes them.
    pub fn bound(&self, quantity: Quantity) -> Option<Bound> {
        Bound::read(quantity, self.bounds.as_ref()?.get(quantity))
    }

    /// Like [`bound`](Self::bound), in the unit that `options` show. It is for display, not for setting.
    pub fn bound_with(&self, quantity: Quantity, options: &ViewOptions) -> Option<Bound> {
        Some(self.bound(quantity)?.expressed(quantity, options))
    }

    /// All bounds as stored, also those that are switched off.
    pub fn bounds_record(&self) -> Option<&BoundsRecord> {
        self.bounds.as_deref()
    }

    /// The user's comments as plain text, with `\n` between lines.
    pub fn comments(&self) -> Option<String> {
        Some(comments::decode(&self.rest.child(COMMENTS)?.bytes()?, self.encoding))
    }

    /// The names and bytes of the streams in `UserDefs`.
    pub fn user_streams(&self) -> impl Iterator<Item = (&str, Bytes)> {
        let entries = self.rest.child(USER_DEFS).into_iter().flat_map(Entry::children);
        entries.filter_map(|entry| Some((entry.name(), entry.bytes()?)))
    }

    /// The sets of readings, oldest first, and then the undated ones by name.
    pub fn readings(&self) -> &[Readings] {
        &self.sets
    }
}
