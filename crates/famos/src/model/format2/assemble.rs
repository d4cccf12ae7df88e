//! The second pass over format 2: joins components, buffers and event lists into channels.

use std::{collections::HashMap, mem};

use meas_core::{Bytes, Error, Result, Series, Timestamp};

use super::{
    buffers::{Buffer, Timing},
    field::{Field, Part, PretriggerUse, Storage},
    listed, no_start,
};
use crate::{
    Variant, clock,
    model::{
        Component, Event, FieldType,
        channel::Data,
        draft::{Draft, Name, UNSCALED_BITS},
        event::Entry,
        samples::STRAY_BYTES,
    },
    notes::Notes,
    number_format,
    structure::Key,
};

const LEFT_OUT: &str = "what is not described in full is left out";

pub(super) struct Assembler<'a, 'o> {
    pub(super) draft: &'a mut Draft<'o>,
    pub(super) buffers: HashMap<u64, Vec<Buffer>>,
    pub(super) event_lists: HashMap<u64, Bytes>,
    pub(super) notes: &'a mut Notes,
}

/// A component with the length and timing of each event that its buffers start; at least one.
struct Track {
    component: Component,
    stretches: Vec<(u64, Timing)>,
}

/// The factor and offset of both components in one event.
type Scales = [(f64, f64); 2];

impl Assembler<'_, '_> {
    pub(super) fn add_field(&mut self, mut field: Field) -> Result<()> {
        let blame = |error: Error| error.within("key CG").at(field.offset);
        let (declared, found) = (field.declared_parts, field.parts.len());
        if declared > found as u64 {
            let error = Error::damaged(format!("expected {declared} components, found {found}"));
            self.notes.salvage(self.draft.options, blame(error), LEFT_OUT)?;
        }
        let Some(pairs) = pair_up(&field) else {
            let error = Error::damaged("expected components that form pairs, found others");
            return self.notes.salvage(self.draft.options, blame(error), LEFT_OUT);
        };
        for (named, first, second) in pairs {
            let names = mem::take(&mut field.parts[named].names);
            let (parts, offset) = (&field.parts, field.parts[named].offset);
            let second = second.map(|second| (field.field_type, &parts[second]));
            self.add(&parts[first], second, &parts[named], names)
                .map_err(|error| error.at(offset))?;
        }
        Ok(())
    }

    fn add(
        &mut self,
        first: &Part,
        second: Option<(FieldType, &Part)>,
        named: &Part,
        mut names: Vec<Name>,
    ) -> Result<()> {
        let label = format!("channel {:?}", names.first().map_or("", |name| &name.name));
        // Both come first, since what is copied for a channel that is left out counts to no limit.
        let Some(storage) = self.storage(first, &label)? else { return Ok(()) };
        let second = match second {
            Some((field_type, part)) => match self.storage(part, &label)? {
                Some(storage) => Some((field_type, part, storage)),
                None => return Ok(()),
            },
            None => None,
        };
        let Track { component, stretches } = self.track(first, storage, &label)?;
        let (axes, format) = (&named.axes, storage.format);
        let mut data = Data {
            sampling: (*axes.sampling).clone(),
            start: axes.trigger,
            z: axes.z.as_deref().cloned().map(Box::new),
            display: named.display,
            text_encoding: (format == number_format::TIMED_TEXTS)
                .then_some(self.draft.model.encoding),
            ..Data::new(component)
        };
        let mut track_offsets = Vec::new();
        if let Some((field_type, part, storage)) = second {
            let track = self.track(part, storage, &label)?;
            if track.component.stored.len() != data.len() {
                self.notes.add(&label, "its components differ in length, so the longer one is cut");
            }
            let len = data.len().min(track.component.stored.len());
            (data.field_type, data.second) = (field_type, Some(track.component.into()));
            data.truncate(len);
            if field_type.is_xy() && part.axes.pretrigger_use == PretriggerUse::TrackOffset {
                track_offsets = track.stretches;
            }
        }
        let list = first.events.as_ref().or(second.and_then(|(_, part, _)| part.events.as_ref()));
        let second_has_texts =
            second.is_some_and(|(.., storage)| storage.format == number_format::TIMED_TEXTS);
        let is_simple = second.is_none() && list.is_none() && stretches.len() == 1;
        if second_has_texts || (data.text_encoding.is_some() && !is_simple) {
            let cause = "timed texts in events or pairs have no published layout";
            return Err(Error::unsupported(cause).within(label));
        }
        if data.text_encoding.is_some() && axes.pretrigger_use == PretriggerUse::StampOffset {
            let (factor, offset) = data.first.factor_and_offset();
            let offset = crate::structure::finite("offset", offset + stretches[0].1.x0)?;
            data.first.set_scale((factor, offset));
        }
        let mut events = self.events_of_buffers(&data, named, &stretches, &label);
        data.start = events[0].start;
        if let Some((key, index)) = list.map(|list| &**list) {
            let listed = self.events_of_list(&data, events[0], key, *index, &label)?;
            events = listed.iter().map(|(event, _)| *event).collect();
            self.draft.reconcile(&mut data, &mut events, &label, self.notes)?;
            apply_scales(&mut data, &listed);
        }
        shift_track(&mut data, &track_offsets);
        if data.z.is_none() && events.iter().any(|event| event.z_first.is_some_and(|z| z != 0.0)) {
            self.notes.add(&label, "it has a z0 but no z axis, so that is left out");
        }
        data.set_events(events);
        no_start::apply_mark(&mut data, &mut names);
        if data.start.is_some() {
            data.summer_time = axes.summer_time;
        }
        let is_digital = first.is_digital || format == number_format::DIGITAL;
        self.draft.add_channels(data, is_digital, names, self.notes)
    }

    /// `None` if salvage has to leave the component out.
    fn storage(&mut self, part: &Part, label: &str) -> Result<Option<Storage>> {
        let lacking = match part.storage {
            Some(own) if part.declares_no_buffers || self.buffers.contains_key(&own.reference) => {
                return Ok(Some(own));
            }
            Some(_) => "Cb with its buffer",
            None => "CP",
        };
        let error = Error::damaged(format!("expected a key {lacking}, found none"));
        let error = error.within(label).at(part.offset);
        self.notes.salvage(self.draft.options, error, LEFT_OUT).map(|()| None)
    }

    fn track(&mut self, part: &Part, storage: Storage, label: &str) -> Result<Track> {
        let buffers = self.buffers.get(&storage.reference).map_or(&[][..], Vec::as_slice);
        self.draft.count_repeats(buffers.len() as u64)?;
        if buffers.iter().any(|b| !b.is_cut && storage.packing.leaves_bytes_of(&b.pieces)) {
            self.notes.add_at(part.offset, label, STRAY_BYTES);
        }
        let (mut stretches, mut series) = (Vec::<(u64, Timing)>::new(), Vec::new());
        for buffer in buffers {
            let samples = storage.packing.series(&buffer.pieces);
            match stretches.last_mut() {
                Some((len, _)) if !buffer.timing.new_event => *len += samples.len(),
                _ => stretches.push((samples.len(), buffer.timing)),
            }
            series.push(samples);
        }
        if buffers.is_empty() {
            stretches.push((0, Timing::default()));
            series.push(storage.packing.series(&[]));
        }
        let mut component = Component::new(Series::concat(series), part.unit.clone());
        (component.calibrated, component.mask) = (!part.uncalibrated, storage.mask);
        component.set_significant_bits(storage.significant_bits);
        match part.scale.filter(|&scale| scale != (1.0, 0.0)) {
            Some(_) if part.is_digital => self.notes.add_at(part.offset, label, UNSCALED_BITS),
            Some(scale) if storage.packing.sample_type.is_float() => {
                let remark =
                    "its floats have a scale, which the format forbids; they are read unscaled";
                self.notes.add_at(part.offset, label, remark);
                component.unapplied_scale = Some(scale);
            }
            Some(scale) => component.set_scale(scale),
            None => {}
        }
        Ok(Track { component, stretches })
    }

    fn events_of_buffers(
        &mut self,
        data: &Data,
        part: &Part,
        stretches: &[(u64, Timing)],
        label: &str,
    ) -> Vec<Event> {
        let (usage, mut left) = (part.axes.pretrigger_use, data.len());
        let event = |&(len, timing): &(u64, Timing)| {
            let len = len.min(left);
            left -= len;
            let start = data.start.map(|trigger| trigger.add_seconds(timing.add_time));
            let x_first = if usage == PretriggerUse::X0 { timing.x0 } else { data.sampling.first };
            let z_first = (usage == PretriggerUse::Z0).then_some(timing.x0);
            Event { z_first, ..Event::new(len, start.flatten(), x_first, data.sampling.step) }
        };
        let mut events: Vec<Event> = stretches.iter().map(event).collect();
        if data.start.is_none() && stretches.iter().any(|(_, timing)| timing.add_time != 0.0) {
            self.notes
                .add(label, "it has no trigger time, so the seconds to add to it are left out");
        }
        if data.start.is_some() && events.iter().any(|event| event.start.is_none()) {
            self.notes.add(label, "a trigger time lies outside the calendar, so none is given");
            events.iter_mut().for_each(|event| event.start = None);
        }
        events
    }

    /// `fixed` has what the list does not decide.
    fn events_of_list(
        &mut self,
        data: &Data,
        fixed: Event,
        key: &Key,
        index: u64,
        label: &str,
    ) -> Result<Vec<(Event, Scales)>> {
        let number = |name| key.read().unsigned(name).map_err(|error| key.blame(error));
        let (first, run, gap) = (number("first")?, number("run")?.max(1), number("gap")?);
        let (count, axes, has_time) =
            (number("events")?, number("listed_axes")?, number("listed_time")?);
        let listed_scales = [number("listed_scale_1")?, number("listed_scale_2")?];
        let list = self.event_lists.get(&index).cloned().unwrap_or_default();
        let (entries, _) = list.as_chunks();
        self.draft.count_repeats(count.min(entries.len() as u64))?;
        let read = |entry: Entry<'_>| -> Result<(Event, Scales)> {
            let mut event = Event { len: entry.len, ..fixed };
            if has_time != 0 {
                event.start = Some(listed_time(fixed.start, entry.seconds()?)?);
            }
            if axes & listed::DX != 0 {
                event.x_step = entry.dx()?;
            }
            if axes & listed::X0 != 0 {
                event.x_first = entry.x0()?;
            }
            if axes & listed::Z0 != 0 {
                event.z_first = Some(entry.x0()?);
            }
            let mut scales = [(1.0, 0.0); 2];
            for (which, component) in data.components().enumerate() {
                scales[which] = component.factor_and_offset();
                let is_integer = !component.stored.sample_type().is_float();
                if is_integer && listed_scales[which] & listed::FACTOR != 0 {
                    scales[which].0 = entry.factor(which)?;
                }
                if is_integer && listed_scales[which] & listed::OFFSET != 0 {
                    scales[which].1 = entry.offset(which)?;
                }
            }
            Ok((event, scales))
        };
        let position = |event: u64| {
            let skipped = (event / run).checked_mul(gap)?;
            usize::try_from((first + event).checked_add(skipped)?).ok()
        };
        let found = (0..count).map_while(|event| entries.get(position(event)?));
        let events = found.map(|bytes| read(Entry::new(bytes, Variant::Format2)));
        let events = events.collect::<Result<Vec<_>>>().map_err(|error| key.blame(error))?;
        if (events.len() as u64) < count {
            let cause = format!("expected {count} events in list {index}, found {}", events.len());
            let error = key.blame(Error::damaged(cause)).within(label);
            self.notes.salvage(self.draft.options, error, LEFT_OUT)?;
        }
        Ok(events)
    }
}

fn listed_time(like: Option<Timestamp>, seconds: f64) -> Result<Timestamp> {
    clock::epoch(like).add_seconds(seconds).ok_or_else(|| {
        Error::damaged(format!("expected a time in the calendar, found {seconds:e} s after 1980"))
    })
}

fn apply_scales(data: &mut Data, events: &[(Event, Scales)]) {
    let total = data.len();
    for (which, component) in data.components_mut().enumerate() {
        let mut left = total;
        let stretch = |(event, scales): &(Event, Scales)| {
            let len = event.len.min(left);
            left -= len;
            (len, scales[which])
        };
        component.rescale(&events.iter().map(stretch).collect::<Vec<_>>());
    }
}

/// Adds the `x0` of each event's buffer to the x track.
fn shift_track(data: &mut Data, stretches: &[(u64, Timing)]) {
    if let Some(track) = &mut data.second {
        let (factor, offset) = track.factor_and_offset();
        let shifted = stretches.iter().map(|&(len, timing)| (len, (factor, offset + timing.x0)));
        track.rescale(&shifted.collect::<Vec<_>>());
    }
}

/// For each channel-giving component: its position, and those of the values and of the second part.
fn pair_up(field: &Field) -> Option<Vec<(usize, usize, Option<usize>)>> {
    let all = 0..field.parts.len();
    if field.field_type == FieldType::EvenlySpaced {
        return Some(all.map(|only| (only, only, None)).collect());
    }
    let (seconds, firsts): (Vec<_>, Vec<_>) = all.partition(|&at| field.parts[at].is_second);
    let count = firsts.len().max(seconds.len());
    if [&firsts, &seconds].iter().any(|side| side.len() != count && side.len() != 1) {
        return None;
    }
    let is_named = |at: usize| !field.parts[at].names.is_empty();
    let mut pairs = Vec::new();
    for index in 0..count {
        let [first, second] = [&firsts, &seconds].map(|side| side[index.min(side.len() - 1)]);
        let second_names_it = seconds.len() == count && (firsts.len() < count || !is_named(first));
        let named = if second_names_it && is_named(second) { second } else { first };
        pairs.push((named, first, Some(second)));
    }
    // The spec names one of a pair. If the other has a name too, it is a channel of its own.
    let mut used = vec![false; field.parts.len()];
    pairs.iter().for_each(|&(named, ..)| used[named] = true);
    pairs.extend((0..used.len()).filter(|&at| !used[at] && is_named(at)).map(|at| (at, at, None)));
    pairs.sort_by_key(|&(named, ..)| named);
    Some(pairs)
}
