//! Changes to a battery, which keep its layouts and its style of stream name.

use bytes::Bytes;
use meas_core::{Encoding, Error, Result, Timestamp};

use super::{
    battery::{Battery, Diagnostics},
    bound::Bound,
    comments,
    readings::{Readings, Visit, measured},
    stream_name::day,
};
use crate::{
    quantity::Quantity,
    structure::{
        BOUNDS, COMMENTS, CellRecord, Content, DATA, DataRecord, DelphiDate, Entry, HEADER,
        HeaderRecord, MAX_CELLS, USER_DEFS, check_name, folded,
    },
};

impl Battery {
    /// A battery with a packed header and nothing else. The container may not be able to hold its name.
    pub(crate) fn new(name: &str, cell_count: usize) -> Result<Self> {
        let storage = Entry::storage(name, Vec::new());
        let mut battery = Self::read(storage, Encoding::WINDOWS_1252, &mut Diagnostics::default());
        if !(1..=MAX_CELLS).contains(&cell_count) {
            let cause = format!("expected 1 to {MAX_CELLS} cells, found {cell_count}");
            return Err(battery.in_context(Error::invalid(cause)));
        }
        battery.edit_header("name", |header, encoding| {
            header.cell_count = cell_count as u16;
            // This copy is obsolete, so it is cut to fit and never a reason to refuse a name.
            let fits =
                |letter: char| letter != '\0' && encoding.encode(&letter.to_string()).is_ok();
            let copy = name.chars().map(|letter| if fits(letter) { letter } else { '?' });
            header.battery_name.set_text(&copy.take(15).collect::<String>(), encoding)
        })?;
        Ok(battery)
    }

    pub(super) fn in_context(&self, error: Error) -> Error {
        error.within(format!("battery {:?}", self.name()))
    }

    /// Fails if an entry that could not be read stands where a new one should go.
    fn require_free(&self, name: &str) -> Result<()> {
        let refuse = |_| Err(Error::unsupported(format!("its {name} has an unknown layout")));
        self.rest.child(name).map_or(Ok(()), refuse).map_err(|error| self.in_context(error))
    }

    /// One of the battery's storages, which is made if it is absent.
    pub(super) fn storage_mut(&mut self, name: &str) -> Result<&mut Entry> {
        if !self.rest.child(name).is_some_and(Entry::is_storage) {
            self.require_free(name)?;
            self.rest.extend([Entry::storage(name, Vec::new())]);
        }
        self.rest.child_mut(name).ok_or_else(|| Error::invalid("a battery must be a storage"))
    }

    fn edit_header(
        &mut self,
        what: &str,
        edit: impl FnOnce(&mut HeaderRecord, Encoding) -> Result<()>,
    ) -> Result<()> {
        self.require_free(HEADER)?;
        let mut header = self.header.clone().unwrap_or_else(|| {
            let mut blank = HeaderRecord::blank(self.blank_record().date_width());
            blank.cell_count = self.cell_count() as u16;
            Box::new(blank)
        });
        edit(&mut header, self.encoding).map_err(|error| self.in_context(error.within(what)))?;
        self.keep_unread_sets_unread(Some(header.cell_count.into()))?;
        self.adopt_header(header)
    }

    /// A stream of an odd length is a set only if the header counts as many cells as it has room for.
    pub(super) fn keep_unread_sets_unread(&self, cell_count: Option<usize>) -> Result<()> {
        let mut unread = self.rest.child(DATA).into_iter().flat_map(Entry::children);
        let would_fit = |stream: &&Entry| {
            stream.bytes().is_some_and(|bytes| DataRecord::parse(&bytes, cell_count).is_some())
        };
        let Some(stream) = unread.find(would_fit) else { return Ok(()) };
        Err(self.in_context(Error::invalid(format!(
            "set {:?} could not be read, and would pass for readings under another header",
            stream.name()
        ))))
    }

    pub(super) fn adopt_header(&mut self, header: Box<HeaderRecord>) -> Result<()> {
        // Two layouts have one length, and are told apart by their content and by the sets.
        let streams = self.sets.iter().filter_map(|set| set.to_stream().bytes());
        let stored =
            Entry::new(HEADER, Content::Header(header.clone())).bytes().unwrap_or_default();
        let read_back = HeaderRecord::parse(&stored, DataRecord::shared_date_width(streams));
        if read_back.as_ref() != Some(&header) {
            return Err(
                self.in_context(Error::invalid("the header would be read in another layout"))
            );
        }
        self.sets.iter_mut().for_each(|set| set.count_cells(Some(header.cell_count.into())));
        self.header = Some(header);
        Ok(())
    }

    /// Sets where the battery is, in at most 39 characters.
    ///
    /// # Errors
    ///
    /// If the text is too long or outside the file's encoding, or the battery's header has an
    /// unknown layout or would be read in another.
    pub fn set_location(&mut self, location: &str) -> Result<()> {
        self.edit_header("location", |header, encoding| {
            header.location.set_text(location, encoding)
        })
    }

    /// Sets its make or model, in at most 39 characters.
    ///
    /// # Errors
    ///
    /// As [`set_location`](Self::set_location).
    pub fn set_model(&mut self, model: &str) -> Result<()> {
        self.edit_header("model", |header, encoding| header.model.set_text(model, encoding))
    }

    /// Sets when it was installed.
    ///
    /// # Errors
    ///
    /// If the header cannot hold the date, or the battery's header has an unknown layout or would
    /// be read in another.
    pub fn set_installed(&mut self, date: Timestamp) -> Result<()> {
        self.edit_header("date of installation", |header, _| {
            header.installed = DelphiDate::from_timestamp(date).with_width(header.date_width());
            match header.installed.to_timestamp().map(day) == Some(day(date)) {
                true => Ok(()),
                false => Err(Error::invalid(format!("the header cannot hold {date}"))),
            }
        })
    }

    /// Sets a quantity's limits in its own [unit](Quantity::unit), or switches them off with `None`.
    ///
    /// # Errors
    ///
    /// If the limits are not in rising order or so large that they would be read in another unit,
    /// or the bounds have an unknown layout.
    pub fn set_bound(&mut self, quantity: Quantity, bound: Option<Bound>) -> Result<()> {
        self.require_free(BOUNDS)?;
        let mut bounds = self.bounds.clone().unwrap_or_default();
        let record = bounds.get_mut(quantity);
        match bound {
            Some(bound) => bound.store(quantity, record).map_err(|error| self.in_context(error))?,
            None => record.enabled = 0,
        }
        self.bounds = Some(bounds);
        Ok(())
    }

    /// Replaces the comments, keeping the encoding and any length prefix of the old ones.
    ///
    /// # Errors
    ///
    /// If the encoding cannot spell the text, or `Comments` is no stream.
    pub fn set_comments(&mut self, text: &str) -> Result<()> {
        let old = self.rest.child(COMMENTS).and_then(Entry::bytes);
        if old.is_none() {
            self.require_free(COMMENTS)?;
        }
        let bytes = comments::encode(text, &old.unwrap_or_default(), self.encoding);
        let bytes = bytes.map_err(|error| self.in_context(error.within("comments")))?;
        self.rest.put(Entry::stream(COMMENTS, bytes));
        Ok(())
    }

    /// Adds a stream to `UserDefs`, in place of any of that name.
    ///
    /// # Errors
    ///
    /// If the container cannot hold the name, or `UserDefs` is no storage.
    pub fn set_user_stream(&mut self, name: &str, bytes: impl Into<Bytes>) -> Result<()> {
        check_name(name).map_err(|error| self.in_context(error))?;
        self.storage_mut(USER_DEFS)?.put(Entry::stream(name, bytes));
        Ok(())
    }

    /// Adds a set of readings. A second set on one calendar day is refused.
    ///
    /// The stream's name follows the battery's style, and keeps the time of day only if that can.
    ///
    /// # Errors
    ///
    /// If the day or the name is taken, the date is outside 1980 to 2100, a value is beyond its 16
    /// bits, or the battery has fewer cells.
    pub fn add_readings(&mut self, visit: &Visit) -> Result<()> {
        let added = visit.cells().and_then(|cells| {
            let (name, date) = self.name_for(visit.date(), visit.name())?;
            if let Some(set) = date.and_then(|date| self.sets_on(date).first()) {
                let cause = format!("there is a set on that date already, {:?}", set.name());
                return Err(Error::invalid(cause));
            }
            self.insert(name, date, &cells)
        });
        added.map_err(|error| self.in_context(error.within(visit.describe())))
    }

    /// Removes the set whose stream has this name, and returns it.
    pub fn remove_readings(&mut self, name: &str) -> Option<Readings> {
        let position = self.sets.iter().position(|set| set.name() == name)?;
        self.names_in_use.remove(&folded(name));
        Some(self.sets.remove(position))
    }

    /// The name for a new set, with the date that it spells: the wanted name if that fits the date.
    pub(super) fn name_for(
        &self,
        date: Option<Timestamp>,
        wanted: Option<&str>,
    ) -> Result<(String, Option<Timestamp>)> {
        let date = date.map(Timestamp::without_zone);
        let name = match (wanted, date) {
            (Some(name), _) if self.style.certain_date(name) == Some(date) => name.to_owned(),
            (_, Some(date)) => self.style.name(date)?,
            (_, None) => return Err(Error::invalid("an undated set needs a name that is no date")),
        };
        check_name(&name)?;
        let date = date.and_then(|_| self.style.date(&name));
        Ok((name, date))
    }

    /// The sets on the same calendar day.
    pub(super) fn sets_on(&self, date: Timestamp) -> &[Readings] {
        let wanted = day(date);
        let first = self.sets.partition_point(|set| set.day().is_some_and(|own| own < wanted));
        let rest = &self.sets[first..];
        &rest[..rest.partition_point(|set| set.day() == Some(wanted))]
    }

    pub(super) fn insert(
        &mut self,
        name: String,
        date: Option<Timestamp>,
        cells: &[CellRecord],
    ) -> Result<()> {
        if self.names_in_use.contains(&folded(&name)) {
            return Err(Error::invalid(format!("there is a set named {name:?} already")));
        }
        let mut record = self.blank_record();
        let capacity = record.cells().len();
        let room = self.declared_cells().filter(|count| (1..capacity).contains(count));
        let room = room.unwrap_or(capacity);
        let last = measured(cells).len();
        if last > room {
            return Err(Error::invalid(format!("expected {room} cells, found cell {last}")));
        }
        record.cells_mut().iter_mut().zip(cells).for_each(|(slot, cell)| *slot = *cell);
        if self.sets.is_empty() {
            self.storage_mut(DATA)?;
        }
        self.names_in_use.insert(folded(&name));
        let set = Readings::new(name, date, record, self.declared_cells());
        let position = self.sets.partition_point(|other| other.order() < set.order());
        self.sets.insert(position, set);
        Ok(())
    }

    fn blank_record(&self) -> DataRecord {
        match self.sets.last() {
            Some(set) => set.record().blank_like(),
            None => DataRecord::blank(self.header.as_ref().map_or(8, |header| header.date_width())),
        }
    }
}
