//! Makes new or converted content fit a variant, and names each thing that has to give.
//!
//! A model that was read is never fitted to its own variant: it keeps even what breaks the rules.

use std::{mem, sync::Arc};

use meas_core::{Error, Result, SampleType, Timestamp};

use super::{
    Channel, Content, Event, FieldType, Model, Property, SummerTime, Variable, channel::Data,
    event, mapped, samples,
};
use crate::{Variant, clock, notes::Notes};

struct Fitter<'a> {
    variant: Variant,
    /// The one zone of an IMC3 file.
    file_zone: Option<(i32, SummerTime)>,
    groups: usize,
    /// What is being fitted.
    subject: String,
    notes: &'a mut Notes,
}

impl Model {
    /// Fails on content that contradicts itself.
    pub(crate) fn fit(&mut self, notes: &mut Notes) -> Result<()> {
        let (variant, groups) = (self.variant, self.groups.len());
        let file_zone = self.shared_zone();
        let mut fitter = Fitter { variant, file_zone, groups, subject: "the file".into(), notes };
        fitter.file(self);
        for group in &mut self.groups {
            fitter.subject = format!("group {:?}", group.name);
            fitter.description(&mut group.name, &mut group.comment, &mut group.properties);
        }
        for variable in &mut self.variables {
            fitter.subject = format!("variable {:?}", variable.name);
            fitter.variable(variable).map_err(|error| error.within(&fitter.subject))?;
        }
        // IMC3 has one group for all the bits of a word.
        let together = |a: &Channel, b: &Channel| {
            a.shares_words_with(b) && (variant == Variant::Format2 || a.group == b.group)
        };
        self.channels.chunk_by_mut(together).try_for_each(|channels| {
            fitter.channels(channels).map_err(|error| error.within(&fitter.subject))
        })
    }

    /// The first zone, if every trigger time has one.
    fn shared_zone(&self) -> Option<(i32, SummerTime)> {
        let zones = self.channels.iter().flat_map(|channel| {
            let starts = channel.events().iter().map(|event| event.start).chain([channel.start()]);
            starts.flatten().map(|start| Some((start.utc_offset()?, channel.summer_time())))
        });
        // Minus one minute is IMC3's mark for no zone.
        zones.reduce(|first, other| other.and(first))?.filter(|(offset, _)| *offset != -60)
    }
}

impl Fitter<'_> {
    fn note_if(&mut self, condition: bool, remark: &'static str) {
        if condition {
            self.notes.add(&self.subject, remark);
        }
    }

    fn is_imc3(&self) -> bool {
        self.variant == Variant::Imc3
    }

    fn file(&mut self, model: &mut Model) {
        self.text(&mut model.producer);
        self.text(&mut model.comment);
        model.user_data.iter_mut().for_each(|block| self.text(&mut block.identifier));
        model.program_keys.clear();
        self.properties(&mut model.properties);
        if !self.is_imc3() {
            return;
        }
        self.note_if(mem::take(&mut model.computed), "IMC3 cannot mark data as computed");
        self.note_if(!mem::take(&mut model.user_data).is_empty(), "IMC3 cannot hold user data");
        self.note_if(
            !mem::take(&mut model.layouts).is_empty(),
            "IMC3 has no choice of layout: no multiplexing, shared fields, buffers or rings",
        );
        self.note_if(model.extraction_rules.take().is_some(), "IMC3 cannot hold extraction rules");
        for key in mem::take(&mut model.other_keys) {
            self.notes.add(key, "IMC3 cannot hold this key of format 2");
        }
    }

    fn text(&mut self, text: &mut String) {
        // IMC3 counts up to 65,535 bytes, and a character takes up to four.
        let (limit, remark) = match self.variant {
            Variant::Format2 => (255, "format 2 holds only the first 255 characters of a text"),
            Variant::Imc3 => {
                (16_383, "IMC3 holds only the first 16,383 characters of a name or comment")
            }
        };
        if let Some((end, _)) = text.char_indices().nth(limit) {
            text.truncate(end);
            self.note_if(true, remark);
        }
        self.without_zeros(text);
    }

    fn without_zeros(&mut self, text: &mut String) {
        if !self.is_imc3() && text.contains('\0') {
            text.retain(|character| character != '\0');
            self.note_if(true, "format 2 cannot hold zero bytes in a text");
        }
    }

    fn properties(&mut self, properties: &mut [Property]) {
        for property in properties {
            self.text(&mut property.name);
            self.without_zeros(&mut property.value);
        }
    }

    fn description(
        &mut self,
        name: &mut String,
        comment: &mut String,
        properties: &mut [Property],
    ) {
        self.text(name);
        self.text(comment);
        self.properties(properties);
    }

    fn check_group(&self, group: Option<usize>) -> Result<()> {
        match group.filter(|&position| position >= self.groups) {
            Some(position) => {
                Err(Error::invalid(format!("there is no group at position {position}")))
            }
            None => Ok(()),
        }
    }

    fn variable(&mut self, variable: &mut Variable) -> Result<()> {
        self.check_group(variable.group)?;
        self.description(&mut variable.name, &mut variable.comment, &mut variable.properties);
        self.text(&mut variable.unit);
        match &mut variable.content {
            Content::Number(value) if value.len() != 1 => {
                return Err(Error::invalid(format!(
                    "a single value is 1 number, not {}",
                    value.len()
                )));
            }
            Content::Text(text) if !self.is_imc3() => self.text(text),
            Content::Texts(texts) if !self.is_imc3() => {
                texts.iter_mut().for_each(|text| self.text(text))
            }
            _ => {}
        }
        if variable.is_text() {
            let (unit, time) = (mem::take(&mut variable.unit), variable.time.take());
            self.note_if(!unit.is_empty() || time.is_some(), "a text can have no unit and no time");
        }
        let time = clock::from_seconds(clock::to_seconds(variable.time));
        let remark = "the time of a single value has no zone, and holds only microseconds";
        self.note_if(mem::replace(&mut variable.time, time) != time, remark);
        Ok(())
    }

    fn channels(&mut self, channels: &mut [Channel]) -> Result<()> {
        for channel in channels.iter_mut().rev() {
            self.subject = channel.label();
            self.check_group(channel.group)?;
            self.description(&mut channel.name, &mut channel.comment, &mut channel.properties);
        }
        let mut data = (*channels[0].data).clone();
        check(&data)?;
        if channels[0].bit.is_some() {
            self.digital(channels, &mut data)?;
        }
        let events = mem::take(&mut data.events);
        data.set_events(events);
        self.times(&mut data);
        self.text(&mut data.sampling.unit);
        if let Some(z) = &mut data.z {
            self.text(&mut z.unit);
        }
        data.components_mut().for_each(|component| self.text(&mut component.unit));
        if self.is_imc3() {
            self.drop_marks(&mut data);
        } else {
            self.fit_format_2(&mut data);
        }
        let data = Arc::new(data);
        channels.iter_mut().for_each(|channel| channel.data = data.clone());
        Ok(())
    }

    fn digital(&mut self, channels: &[Channel], data: &mut Data) -> Result<()> {
        let words = data.first.values();
        let is_usable =
            |bit: u8| (1..=16.min(words.sample_type().width() as u8 * 8)).contains(&bit);
        if let Some(bit) = channels.iter().filter_map(Channel::bit).find(|&bit| !is_usable(bit)) {
            return Err(Error::invalid(format!(
                "a digital word has no bit {bit}; they count from 1 to 16"
            )));
        }
        if words.value_type().is_float() || data.text_encoding.is_some() {
            return Err(Error::invalid("digital words are whole numbers with no scale"));
        }
        if words.sample_type() != SampleType::U16 {
            data.first.stored = mapped(&words.unscaled(), SampleType::U16, |block| {
                let (bytes, width) = (block.to_bytes()?, block.sample_type().width());
                let low =
                    bytes.chunks(width).map(|word| crate::structure::little_endian(word) as u16);
                Ok(low.collect::<Vec<_>>().into())
            });
            data.first.significant_bits = None;
        } else {
            data.first.stored = words;
        }
        data.first.mask = 0;
        let has_unit = !self.is_imc3() && !mem::take(&mut data.first.unit).is_empty();
        self.note_if(has_unit, "a digital channel of format 2 has no unit");
        Ok(())
    }

    fn times(&mut self, data: &mut Data) {
        let (zone, summer_time) = match self.variant {
            Variant::Format2 => (data.start.and_then(Timestamp::utc_offset), data.summer_time),
            Variant::Imc3 => {
                self.file_zone.map_or(Default::default(), |(zone, summer)| (Some(zone), summer))
            }
        };
        let zone = zone.map(|seconds| seconds / 60 * 60);
        let is_binary = self.is_imc3() || !data.events.is_empty();
        let all_have_times = data.events.iter().all(|event| event.start.is_some());
        let mut fit = |start: &mut Option<Timestamp>| {
            let Some(time) = *start else { return };
            let moved = moved_to(time, zone);
            self.note_if(
                moved != time,
                "its zone cannot be kept, since the file has one zone in whole minutes, or none",
            );
            let kept = if is_binary { clock::rounded(moved) } else { moved };
            self.note_if(kept != moved, "its trigger time holds only microseconds");
            let is_no_time = self.is_imc3() && kept == clock::epoch(Some(kept));
            self.note_if(is_no_time, "the first moment of 1980 means no trigger time in IMC3");
            self.note_if(
                kept.civil().year < 1980,
                "imc's programs know no trigger time before 1980",
            );
            let is_partial = !self.is_imc3() && !all_have_times;
            self.note_if(is_partial, "format 2 holds a trigger time for all events or for none");
            *start = Some(kept).filter(|_| !is_no_time && !is_partial);
        };
        data.events.iter_mut().for_each(|event| fit(&mut event.start));
        match data.events.first() {
            Some(first) => data.start = first.start,
            None => fit(&mut data.start),
        }
        let has_zone = data.start.is_some() && zone.is_some();
        let summer_time = if has_zone { summer_time } else { SummerTime::Unknown };
        let earlier = mem::replace(&mut data.summer_time, summer_time);
        let is_lost = earlier != summer_time && earlier != SummerTime::Unknown;
        self.note_if(is_lost, "its mark as summer or standard time cannot be kept");
    }

    fn fit_format_2(&mut self, data: &mut Data) {
        let too_long = data.z.take_if(|z| z.segment_length > i32::MAX as u64).is_some();
        self.note_if(too_long, "format 2 cannot hold rows of 2^31 values or more");
        if data.text_encoding.is_none() {
            for component in data.components_mut() {
                let stored = component.for_format_2();
                if stored.sample_type() != component.stored.sample_type() {
                    component.significant_bits = None;
                }
                component.stored = stored;
            }
        }
    }

    /// Clears what only format 2 can say.
    fn drop_marks(&mut self, data: &mut Data) {
        let mut calibrated = mem::replace(&mut data.sampling.calibrated, true);
        if let Some(z) = &mut data.z {
            calibrated &= mem::replace(&mut z.first_calibrated, true);
            calibrated &= mem::replace(&mut z.step_calibrated, true);
        }
        for component in data.components_mut() {
            calibrated &= mem::replace(&mut component.calibrated, true);
            component.stored = samples::storable(&component.values(), true);
            self.note_if(
                mem::take(&mut component.mask) != 0,
                "IMC3 has no mask, so the masked bits are lost",
            );
            let remark = "IMC3 cannot hold a scale that is not applied";
            self.note_if(component.unapplied_scale.take().is_some(), remark);
        }
        self.note_if(!calibrated, "IMC3 cannot mark a scale or an axis as uncalibrated");
        self.note_if(
            mem::take(&mut data.sampling.reduction) != 0,
            "IMC3 cannot mark data as reduced",
        );
        let own_z = data.events.iter_mut().filter_map(|event| event.z_first.take()).count();
        self.note_if(own_z > 0, "IMC3 holds one z axis for all events, that of the first");
    }
}

/// The same instant in `zone`, or the same clock reading where either side has no zone.
fn moved_to(time: Timestamp, zone: Option<i32>) -> Timestamp {
    let shift = time.utc_offset().zip(zone).map_or(0, |(from, to)| to - from);
    clock::in_zone(time.add_seconds(shift.into()).unwrap_or(time), zone)
}

fn check(data: &Data) -> Result<()> {
    let (len, refuse) = (data.len(), |cause: String| Err(Error::invalid(cause)));
    if data.second.is_some() == (data.field_type == FieldType::EvenlySpaced) {
        return refuse("evenly spaced data have no second component".into());
    }
    if data.text_encoding.is_some() && (data.second.is_some() || !data.events.is_empty()) {
        return refuse("timed texts can have no second component and no events".into());
    }
    if let Some(second) = data.second.as_ref().filter(|second| second.stored.len() != len) {
        return refuse(format!("its components have {len} and {} values", second.stored.len()));
    }
    if !data.events.is_empty()
        && let Some(cause) = event::mismatch(data.events.iter().map(Event::len), len)
    {
        return refuse(cause);
    }
    let mut numbers = ([(data.sampling.first, data.sampling.step)].into_iter())
        .chain(data.events.iter().map(|event| (event.x_first, event.x_step)))
        .chain(data.z.iter().map(|z| (z.first, z.step)))
        .chain(data.display.range);
    match numbers.find(|(a, b)| !a.is_finite() || !b.is_finite()) {
        Some((a, b)) => refuse(format!("axes and ranges need finite numbers, not {a} and {b}")),
        None => Ok(()),
    }
}
