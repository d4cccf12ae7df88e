//! Changes to a stored record that leave every other byte as it is.

use std::ops::Range;

use bytes::Bytes;
use meas_core::{Error, Result, Warning, parse::offset_in};

use super::{
    line::{Line, Role, count, is_padding, trimmed},
    record::Structure,
};
use crate::Part;

/// The station and the channel counts.
const LINES_BEFORE_CHANNELS: usize = 2;
const UNIT_FIELD: usize = 4;

/// A channel's `index` counts from 0, the analog channels first, as its id in a recording does.
impl Structure {
    /// Sets the station's name.
    ///
    /// # Errors
    ///
    /// If the name has a comma, a control code or a character that the file's encoding lacks.
    pub fn set_station(&mut self, name: &str) -> Result<()> {
        let (name, line) = (self.encode(name)?, &mut self.config.lines[0]);
        replace(line, line.name_fields(), &name);
        Ok(())
    }

    /// Sets the name of the recording device.
    ///
    /// # Errors
    ///
    /// As [`set_station`](Self::set_station).
    pub fn set_device(&mut self, name: &str) -> Result<()> {
        let (name, line) = (self.encode(name)?, &mut self.config.lines[0]);
        let field = line.name_fields().end;
        replace(line, field..field + 1, &name);
        Ok(())
    }

    /// Renames a channel.
    ///
    /// # Errors
    ///
    /// If there is no such channel, and as [`set_station`](Self::set_station).
    pub fn rename_channel(&mut self, index: usize, name: &str) -> Result<()> {
        let (name, line) = (self.encode(name)?, self.channel_line(index)?);
        replace(line, line.name_fields(), &name);
        Ok(())
    }

    /// Sets an analog channel's unit. The values stay.
    ///
    /// # Errors
    ///
    /// If there is no such analog channel, and as [`set_station`](Self::set_station).
    pub fn set_unit(&mut self, index: usize, unit: &str) -> Result<()> {
        let (unit, line) = (self.encode(unit)?, self.channel_line(index)?);
        if line.role != Role::Analog {
            return Err(Error::invalid("a status channel has no unit"));
        }
        replace(line, UNIT_FIELD..UNIT_FIELD + 1, &unit);
        Ok(())
    }

    /// Removes a channel and its samples. The later channels' indexes and numbers go down by one.
    ///
    /// Warns if the record has an `.inf` that goes by the old numbers.
    ///
    /// # Errors
    ///
    /// If there is no such channel, or no other.
    pub fn remove_channel(&mut self, index: usize) -> Result<Vec<Warning>> {
        let (layout, role) = (self.layout(), self.channel_line(index)?.role);
        if layout.analog + layout.status == 1 {
            return Err(Error::invalid("a record needs at least one channel"));
        }
        for data in self.sections.iter_mut().filter(|section| section.part == Some(Part::Data)) {
            data.body = layout.without_channel(&data.body, index).into();
        }
        // Status channels are numbered from 1, or on from the analog ones.
        let first_status = self.config.first(Role::Status).and_then(|line| count(line.field(0)));
        let numbers_run_on = first_status.is_some_and(|number| number > 1);
        let lines = &mut self.config.lines;
        lines.remove(LINES_BEFORE_CHANNELS + index);
        for line in &mut lines[LINES_BEFORE_CHANNELS + index..] {
            if line.role == role || (line.role == Role::Status && numbers_run_on) {
                decrement(line, 0);
            }
        }
        decrement(&mut lines[1], 0);
        let (field, left) = match role {
            Role::Analog => (1, format!("{}A", layout.analog - 1)),
            _ => (2, format!("{}D", layout.status - 1)),
        };
        replace(&mut lines[1], field..field + 1, left.as_bytes());

        let information = self.section(Part::Information).map_or(&[][..], |section| &section.body);
        let has_numbers = information.windows(9).any(|it| it.eq_ignore_ascii_case(b"Channel_#"));
        let message = "the .inf refers to channels by their old numbers";
        Ok(has_numbers.then(|| Warning::new(message)).into_iter().collect())
    }

    fn channel_line(&mut self, index: usize) -> Result<&mut Line> {
        let line = self.config.lines.get_mut(index.saturating_add(LINES_BEFORE_CHANNELS));
        line.filter(|line| matches!(line.role, Role::Analog | Role::Status))
            .ok_or_else(|| Error::invalid(format!("there is no channel {index}")))
    }

    fn encode(&self, text: &str) -> Result<Vec<u8>> {
        let bytes = self.encoding.encode(text)?;
        if bytes.iter().any(|&byte| byte == b',' || byte.is_ascii_control()) {
            let cause = format!("COMTRADE cannot hold a comma or a control code, as in {text:?}");
            return Err(Error::invalid(cause));
        }
        Ok(bytes)
    }
}

/// Puts `content` in place of these fields, within the padding that they have.
fn replace(line: &mut Line, fields: Range<usize>, content: &[u8]) {
    if line.fields.len() < fields.end {
        line.fields.resize(fields.end, Bytes::new());
    }
    let old = line.fields[fields.clone()].join(&b',');
    let start = if old.iter().all(|&byte| is_padding(byte)) {
        0
    } else {
        offset_in(&old, trimmed(&old)) as usize
    };
    let new = [&old[..start], content, &old[start + trimmed(&old).len()..]].concat();
    line.fields.splice(fields, [new.into()]);
}

fn decrement(line: &mut Line, field: usize) {
    let old = line.field(field);
    if let Some(lower) = count(old).and_then(|number| number.checked_sub(1)) {
        let width = if old.starts_with(b"0") { old.len().min(20) } else { 0 };
        replace(line, field..field + 1, format!("{lower:0width$}").as_bytes());
    }
}
