//! Joins several files into one.

use std::collections::{HashMap, HashSet};

use meas_core::{Error, Result, Warning, warnings::Warnings};

use super::{
    battery::Battery,
    file::Model,
    readings::{Readings, measured},
};
use crate::structure::{BOUNDS, COMMENTS, Entry, HEADER, folded};

impl Model {
    /// Joins files. Batteries of the same name become one, in the layout and style of the first.
    ///
    /// A set that several files have is kept once. Different numbers of cells are refused, and so is a
    /// date on which each of two files has a set that the other lacks. Comments are joined. Where
    /// headers, bounds or other streams differ, the first is kept, with a warning in the result. A
    /// warning also names each time of day that the first's style of name cannot hold.
    ///
    /// # Errors
    ///
    /// If there is no file, or the files disagree on a number of cells or on the readings of a
    /// date.
    pub fn merge(models: Vec<Self>) -> Result<Self> {
        let mut models = models.into_iter();
        let mut merged =
            models.next().ok_or_else(|| Error::invalid("there is no file to merge"))?;
        let names = merged.batteries.iter().map(|battery| folded(battery.name()));
        let mut positions: HashMap<String, usize> = names.zip(0..).collect();
        let mut losses = Warnings::default();
        for model in models {
            for warning in model.warnings {
                losses.push("warnings about the further files", || warning);
            }
            join(&mut merged.rest.root, &model.rest.root, &mut losses);
            for battery in model.batteries {
                let position =
                    *positions.entry(folded(battery.name())).or_insert(merged.batteries.len());
                match merged.batteries.get_mut(position) {
                    Some(own) => own.absorb(battery, &mut losses)?,
                    None => merged.batteries.push(battery),
                }
            }
        }
        merged.batteries.sort_by(|a, b| a.name().cmp(b.name()));
        merged.warnings.extend(losses.finish());
        Ok(merged)
    }
}

fn note_clash(entry: &str, parent: &str, losses: &mut Warnings) {
    losses.push("streams in which the files differ", || {
        Warning::new(format!("the files differ in {entry:?} of {parent:?}; the first is kept"))
    });
}

/// Adds the entries that `own` lacks, and notes those that differ.
fn join(own: &mut Entry, other: &Entry, losses: &mut Warnings) {
    let parent = own.name().to_owned();
    let Some(entries) = own.children_mut() else { return };
    let positions: HashMap<String, usize> =
        entries.iter().map(|entry| folded(entry.name())).zip(0..).collect();
    for entry in other.children() {
        match positions.get(&folded(entry.name())).map(|&position| &mut entries[position]) {
            None => entries.push(entry.clone()),
            Some(own) if own.bytes() == entry.bytes() => join(own, entry, losses),
            Some(_) => note_clash(entry.name(), &parent, losses),
        }
    }
}

impl Battery {
    /// Takes in the sets and comments of a battery that was made from a sheet. Its header says only
    /// how far the sheet goes, so that is no reason to refuse it or to warn.
    pub(crate) fn absorb_readings(&mut self, mut other: Self, losses: &mut Warnings) -> Result<()> {
        let (own, theirs) = (self.cell_count(), other.cell_count());
        if self.declared_cells().is_some() && theirs < own {
            losses.push("batteries with more cells than their sheet", || {
                let name = self.name();
                Warning::new(format!(
                    "battery {name:?} has {own} cells, and the sheet only {theirs}"
                ))
            });
        }
        type Setter = fn(&mut Battery, &str) -> Result<()>;
        for (what, own, theirs, set) in [
            ("location", self.location(), other.location(), Self::set_location as Setter),
            ("model", self.model(), other.model(), Self::set_model),
        ] {
            match (own, theirs) {
                (None, Some(theirs)) => set(self, &theirs)?,
                (Some(own), Some(theirs)) if folded(&own) != folded(&theirs) => {
                    losses.push("headers that a sheet contradicts", || {
                        Warning::new(format!("the {what} stays {own:?}; the sheet has {theirs:?}"))
                    });
                }
                _ => {}
            }
        }
        other.header = None;
        other.sets.iter_mut().for_each(|set| set.count_cells(None));
        self.absorb(other, losses)
    }

    fn absorb(&mut self, mut other: Self, losses: &mut Warnings) -> Result<()> {
        let (own, theirs) = (self.cell_count(), other.cell_count());
        // Without a header, a battery may have more cells than were measured.
        let is_exceeded = |battery: &Self, count| {
            battery.declared_cells().is_some_and(|own| (1..count).contains(&own))
        };
        if is_exceeded(self, theirs) || is_exceeded(&other, own) {
            let cause = format!("it has {own} cells in one file and {theirs} in another");
            return Err(self.in_context(Error::invalid(cause)));
        }
        let (header, bounds) = (other.header.take(), other.bounds.take());
        let unread = [HEADER, BOUNDS].map(|name| self.rest.child(name).is_some());
        match header {
            Some(header) if self.header.is_none() && !unread[0] => {
                let width =
                    self.sets.first().map_or(header.date_width(), |set| set.record().date_width());
                self.adopt_header(Box::new(header.with_date_width(width)))?;
            }
            Some(header) if self.header.as_ref() != Some(&header) => {
                note_clash(HEADER, other.name(), losses)
            }
            _ => {}
        }
        match bounds {
            Some(bounds) if self.bounds.is_none() && !unread[1] => self.bounds = Some(bounds),
            Some(bounds) if self.bounds.as_ref() != Some(&bounds) => {
                note_clash(BOUNDS, other.name(), losses)
            }
            _ => {}
        }
        for (name, is_read) in [(HEADER, self.header.is_some()), (BOUNDS, self.bounds.is_some())] {
            for unread in other.rest.take_children(|entry| is_read && entry.is_named(name)) {
                note_clash(unread.name(), self.name(), losses);
            }
        }
        self.absorb_comments(&mut other)?;
        join(&mut self.rest, &other.rest, losses);
        self.keep_unread_sets_unread(self.declared_cells())?;
        let mut days = other.sets.chunk_by(|a, b| a.date().is_some() && a.day() == b.day());
        days.try_for_each(|sets| self.absorb_day(sets, losses))
    }

    fn absorb_comments(&mut self, other: &mut Self) -> Result<()> {
        let (Some(own), Some(theirs)) = (self.comments(), other.comments()) else { return Ok(()) };
        other.rest.take_children(|entry| entry.is_named(COMMENTS));
        if has_lines(&own, &theirs) {
            Ok(())
        } else if has_lines(&theirs, &own) {
            self.set_comments(&theirs)
        } else {
            self.set_comments(&format!("{}\n{theirs}", own.trim_end()))
        }
    }

    /// Takes in another file's sets of one day, or one undated set.
    fn absorb_day(&mut self, sets: &[Readings], losses: &mut Warnings) -> Result<()> {
        let known = match sets[0].date() {
            Some(date) => self.sets_on(date),
            None => {
                let position = self.sets.binary_search_by(|own| own.order().cmp(&sets[0].order()));
                position.map_or(&[][..], |position| &self.sets[position..=position])
            }
        };
        let in_set = |battery: &Self, set: &Readings, error: Error| {
            battery.in_context(error.within(format!("set {:?}", set.name())))
        };
        let new = lacking(sets, known);
        if let (Some(set), Some(own)) = (new.first(), lacking(known, sets).first()) {
            let cause = format!(
                "another file has different readings for the same date, in set {:?}; an edit can drop that set",
                own.name()
            );
            return Err(in_set(self, set, Error::invalid(cause)));
        }
        for set in new {
            // The battery's own style may not tell the sets of one day apart.
            let keeps_name = set.date().is_none() || sets.len() > 1;
            let added = self.absorb_set(set, keeps_name.then_some(set.name()), losses);
            added.map_err(|error| in_set(self, set, error))?;
        }
        Ok(())
    }

    fn absorb_set(
        &mut self,
        set: &Readings,
        wanted_name: Option<&str>,
        losses: &mut Warnings,
    ) -> Result<()> {
        let (name, date) = self.name_for(set.date(), wanted_name)?;
        if let (Some(old), Some(new)) = (set.date(), date)
            && old.seconds_since(new).abs() >= 1.0
        {
            losses.push("sets that lose their time of day", || Warning::new(format!(
                "battery {:?}: the set of {old} is named {name:?}, like those of the first file, \
                 which does not keep its time of day",
                self.name()
            )));
        }
        self.insert(name, date, set.cells())
    }
}

/// Whether the lines of `part` stand in `text`, whole and in a row.
fn has_lines(text: &str, part: &str) -> bool {
    let framed = |text: &str| {
        format!("\n{}\n", Vec::from_iter(text.trim().lines().map(str::trim)).join("\n"))
    };
    part.trim().is_empty() || framed(text).contains(&framed(part))
}

/// The `sets` whose readings none of `others` has.
fn lacking<'a>(sets: &'a [Readings], others: &[Readings]) -> Vec<&'a Readings> {
    let readings: HashSet<_> = others.iter().map(|set| measured(set.cells())).collect();
    sets.iter().filter(|set| !readings.contains(measured(set.cells()))).collect()
}
