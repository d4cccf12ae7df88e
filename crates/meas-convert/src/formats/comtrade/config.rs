//! The `.cfg` file.

use std::io::Write;

use meas_core::{Channel, Result, Timestamp, Value, names};

use super::Record;

impl Record {
    pub(crate) fn write_config(&self, out: &mut dyn Write) -> Result<()> {
        let mut line = |text: String| write!(out, "{text}\r\n");
        let (analog, status) = (self.analog.len(), self.status.len());
        let device = self.group_text(names::INSTRUMENT);
        let station =
            self.group_text(names::LOCATION).or(device).or(self.group().map(|group| group.name()));
        let [station, device] = [station, device].map(|text| field(text.unwrap_or(""), 64));
        line(format!("{station},{device},{}", if self.options.is_2013() { 2013 } else { 1999 }))?;
        line(format!("{},{analog}A,{status}D", analog + status))?;
        for (number, one) in (1..).zip(&self.analog) {
            let (identity, unit) = (identity(&one.channel), field(one.channel.unit(), 32));
            let ([factor, offset], [min, max]) =
                ([one.factor, one.offset].map(real), one.range.map(|end| real(end + 0.0)));
            line(format!("{number},{identity},{unit},{factor},{offset},0,{min},{max},1,1,P"))?;
        }
        for (number, (channel, _)) in (1..).zip(&self.status) {
            line(format!("{number},{},0", identity(channel)))?;
        }
        let frequency = self.group_value(names::NOMINAL_FREQUENCY).and_then(Value::as_f64);
        line(real(frequency.unwrap_or(0.0)))?;
        // With no rate, readers go by the time stamps in the data.
        match self.seconds.as_uniform().filter(|(_, step)| *step > 0.0) {
            Some((_, step)) => line(format!("1\r\n{},{}", real(1.0 / step), self.seconds.len()))?,
            None => line(format!("0\r\n0,{}", self.seconds.len()))?,
        }
        let origin = self.origin.unwrap_or(Timestamp::UNIX_EPOCH);
        let first = origin.add_seconds(self.seconds.get(0)?).unwrap_or(origin);
        let trigger = self.group_value(names::TRIGGER_TIME).and_then(Value::as_time);
        line(date(first))?;
        line(date(trigger.unwrap_or(origin)))?;
        line(self.options.data.name().to_owned())?;
        line(self.time_multiplier.to_string())?;
        if self.options.is_2013() {
            let zone = zone(origin.utc_offset().unwrap_or(0));
            line(format!("{zone},{zone}"))?;
            // The source says nothing of the clock's quality or of leap seconds.
            line("0,3".to_owned())?;
        }
        Ok(())
    }

    fn group(&self) -> Option<&meas_core::Group> {
        let analog = self.analog.iter().map(|one| &one.channel);
        analog
            .chain(self.status.iter().map(|(channel, _)| channel))
            .next()?
            .group()
            .map(|group| &**group)
    }

    fn group_value(&self, name: &str) -> Option<&Value> {
        self.group()?.properties().get(name)
    }

    fn group_text(&self, name: &str) -> Option<&str> {
        self.group_value(name)?.as_str().filter(|text| !text.is_empty())
    }
}

/// The channel's name, phase and circuit.
fn identity(channel: &Channel) -> String {
    let phase = match channel.properties().text(names::PHASE) {
        Some(phase @ ("AN" | "BN" | "CN" | "NG")) => &phase[..1],
        Some(phase @ ("AB" | "BC" | "CA")) => phase,
        _ => "",
    };
    format!("{},{phase},", field(channel.name(), 64))
}

/// COMTRADE has no quoting, so commas and line breaks cannot stay.
fn field(text: &str, most_characters: usize) -> String {
    let safe = |c: char| match c {
        ',' => ';',
        c if c.is_control() => ' ',
        c => c,
    };
    text.chars().take(most_characters).map(safe).collect()
}

/// The shortest digits that read back exactly, which always fit the 32 characters allowed.
fn real(number: f64) -> String {
    zmij::Buffer::new().format(number).trim_end_matches(".0").to_owned()
}

/// To the microsecond: more digits would change the unit of the time stamps.
fn date(time: Timestamp) -> String {
    let time = time.add_seconds(0.5e-6).unwrap_or(time).civil();
    let (day, month, year, micros) = (time.day, time.month, time.year, time.nanosecond / 1000);
    format!(
        "{day:02}/{month:02}/{year:04},{:02}:{:02}:{:02}.{micros:06}",
        time.hour, time.minute, time.second
    )
}

fn zone(utc_offset: i32) -> String {
    let (sign, minutes) = (if utc_offset < 0 { "-" } else { "+" }, utc_offset.abs() / 60);
    match (minutes / 60, minutes % 60) {
        (0, 0) => "0".to_owned(),
        (hours, 0) => format!("{sign}{hours}"),
        (hours, minutes) => format!("{sign}{hours}h{minutes:02}"),
    }
}
