//! Joins several files into one.

use std::collections::HashMap;

use meas_core::{Error, Result, Warning};

use super::{Battery, Model, Readings, readings::measured};
use crate::structure::{BOUNDS, COMMENTS, Entry, HEADER, folded};

impl Model {
    /// Joins files. Batteries of the same name become one, in the layout and style of the first.
    ///
    /// A set that several files have is kept once, and two different sets on one date are refused, as
    /// are different numbers of cells. Comments are joined. Where headers, bounds or other streams
    /// differ, the first is kept, with a warning in the result.
    pub fn merge(models: Vec<Self>) -> Result<Self> {
        let mut models = models.into_iter();
        let Some(mut merged) = models.next() else { return Self::new(Vec::new()) };
        let names = merged.batteries.iter().map(|battery| folded(battery.name()));
        let mut positions: HashMap<String, usize> = names.zip(0..).collect();
        let mut clashes = Vec::new();
        for model in models {
            merged.warnings.extend(model.warnings);
            join(&mut merged.rest.root, &model.rest.root, &mut clashes);
            for battery in model.batteries {
                let position =
                    *positions.entry(folded(battery.name())).or_insert(merged.batteries.len());
                match merged.batteries.get_mut(position) {
                    Some(own) => own.absorb(battery, &mut clashes)?,
                    None => merged.batteries.push(battery),
                }
            }
        }
        merged.batteries.sort_by(|a, b| a.name().cmp(b.name()));
        let warn = |what| Warning::new(format!("the files differ in {what}; the first is kept"));
        merged.warnings = crate::capped(merged.warnings);
        merged.warnings.extend(crate::capped(clashes.into_iter().map(warn).collect()));
        Ok(merged)
    }
}

/// Adds the entries that `own` lacks, and notes those that differ.
fn join(own: &mut Entry, other: &Entry, clashes: &mut Vec<String>) {
    let parent = own.name().to_owned();
    let Some(entries) = own.children_mut() else { return };
    let positions: HashMap<String, usize> =
        entries.iter().map(|entry| folded(entry.name())).zip(0..).collect();
    for entry in other.children() {
        match positions.get(&folded(entry.name())).map(|&position| &mut entries[position]) {
            None => entries.push(entry.clone()),
            Some(own) if own.bytes() == entry.bytes() => join(own, entry, clashes),
            Some(_) => clashes.push(format!("{:?} of {parent:?}", entry.name())),
        }
    }
}

impl Battery {
    fn absorb(&mut self, mut other: Self, clashes: &mut Vec<String>) -> Result<()> {
        let (own, theirs) = (self.cell_count(), other.cell_count());
        // Without a header, a battery may have more cells than were measured.
        let is_exceeded = |battery: &Self, count| {
            battery.declared_cells().is_some_and(|own| (1..count).contains(&own))
        };
        if is_exceeded(self, theirs) || is_exceeded(&other, own) {
            let cause = format!("it has {own} cells in one file and {theirs} in another");
            return Err(self.blame(Error::invalid(cause)));
        }
        let (header, bounds) = (other.header.take(), other.bounds.take());
        let unread = [HEADER, BOUNDS].map(|name| self.rest.child(name).is_some());
        let mut clash = |what: &str| clashes.push(format!("{what:?} of {:?}", other.name()));
        match header {
            Some(header) if self.header.is_none() && !unread[0] => {
                let width =
                    self.sets.first().map_or(header.date_width(), |set| set.record().date_width());
                self.adopt_header(Box::new(header.with_date_width(width)));
            }
            Some(header) if self.header.as_ref() != Some(&header) => clash(HEADER),
            _ => {}
        }
        match bounds {
            Some(bounds) if self.bounds.is_none() && !unread[1] => self.bounds = Some(bounds),
            Some(bounds) if self.bounds.as_ref() != Some(&bounds) => clash(BOUNDS),
            _ => {}
        }
        for (name, is_read) in [(HEADER, self.header.is_some()), (BOUNDS, self.bounds.is_some())] {
            for unread in other.rest.take_children(|entry| is_read && entry.is_named(name)) {
                clashes.push(format!("{:?} of {:?}", unread.name(), self.name()));
            }
        }
        self.absorb_comments(&mut other)?;
        join(&mut self.rest, &other.rest, clashes);
        other.sets.iter().try_for_each(|set| {
            self.absorb_set(set)
                .map_err(|error| self.blame(error.within(format!("set {:?}", set.name()))))
        })
    }

    fn absorb_comments(&mut self, other: &mut Self) -> Result<()> {
        let (Some(own), Some(theirs)) = (self.comments(), other.comments()) else { return Ok(()) };
        other.rest.take_children(|entry| entry.is_named(COMMENTS));
        if own.contains(theirs.trim()) {
            Ok(())
        } else if theirs.contains(own.trim()) {
            self.set_comments(&theirs)
        } else {
            self.set_comments(&format!("{}\n{theirs}", own.trim_end()))
        }
    }

    fn absorb_set(&mut self, set: &Readings) -> Result<()> {
        let known = match set.date() {
            Some(date) => self.set_on(date),
            None => {
                let position = self.sets.binary_search_by(|own| own.order().cmp(&set.order()));
                position.ok().map(|position| &self.sets[position])
            }
        };
        match known {
            Some(own) if measured(own.cells()) == measured(set.cells()) => Ok(()),
            Some(own) => Err(Error::invalid(format!(
                "another file has different readings for the same date, in set {:?}",
                own.name()
            ))),
            None => {
                let name = self.name_for(set.date(), set.date().is_none().then_some(set.name()))?;
                self.insert(name, set.cells())
            }
        }
    }
}
