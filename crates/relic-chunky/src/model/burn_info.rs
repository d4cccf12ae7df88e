//! The FBIF chunk, which says who made a file and when.

use std::time::SystemTime;

use meas_core::{
    Bytes, Encoding, Error, ReadOptions, Result, Text, Timestamp,
    parse::{Parsed, field},
};
use nom::{Parser, multi::length_data, number::complete::le_u32};

use super::fields::{Fields, text};
use crate::structure::Chunk;

pub(super) const ID: &[u8; 4] = b"FBIF";

const MONTHS: [&str; 12] = [
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
];

/// Which tool made a file, for whom and when.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BurnInfo {
    plugin: Text,
    plugin_version: u32,
    user_name: Text,
    time_text: Text,
}

impl BurnInfo {
    /// Burn info for a new sound: the usual plug-in, no user name, and the present time in UTC.
    ///
    /// If the environment variable `SOURCE_DATE_EPOCH` holds a number of seconds since 1970, that
    /// is the time, so that a build can be repeated to the byte.
    pub fn new() -> Self {
        let fixed = std::env::var("SOURCE_DATE_EPOCH").ok().and_then(|text| text.parse().ok());
        let now = || SystemTime::UNIX_EPOCH.elapsed().map_or(0, |elapsed| elapsed.as_secs());
        let nanos = i128::from(fixed.unwrap_or_else(now)) * 1_000_000_000;
        Self {
            plugin: "RAW to FDA".into(),
            plugin_version: 1,
            user_name: Text::default(),
            time_text: format_time(
                Timestamp::from_clock_nanos(nanos).unwrap_or(Timestamp::UNIX_EPOCH),
            ),
        }
    }

    /// Sets the user name. It is stored in Windows-1252 if that can hold it, else in UTF-8.
    #[must_use]
    pub fn with_user_name(self, name: &str) -> Self {
        let user_name = (Text::encode(name, Encoding::WINDOWS_1252).ok())
            .filter(|text| Encoding::guess(text.bytes()).decode(text.bytes()) == name)
            .unwrap_or_else(|| name.into());
        Self { user_name, ..self }
    }

    /// Sets the time. The file keeps whole seconds, and no zone.
    #[must_use]
    pub fn with_time(self, time: Timestamp) -> Self {
        Self { time_text: format_time(time), ..self }
    }

    /// The plug-in of Relic's tools that made the file; `RAW to FDA` for sound.
    pub fn plugin(&self) -> &Text {
        &self.plugin
    }

    /// The plug-in's version.
    pub fn plugin_version(&self) -> u32 {
        self.plugin_version
    }

    /// The login name of whoever made the file; may be empty.
    pub fn user_name(&self) -> &Text {
        &self.user_name
    }

    /// The time as it is stored, such as `March 02, 2026, 9:15:00 AM`.
    pub fn time_text(&self) -> &Text {
        &self.time_text
    }

    /// The time, if it is spelled in the usual way. It has no zone.
    pub fn time(&self) -> Option<Timestamp> {
        let text = self.time_text.decode();
        let mut words = text.split([' ', ',', ':']).filter(|word| !word.is_empty());
        let month = words.next().and_then(|word| MONTHS.iter().position(|name| *name == word))?;
        let mut number = || words.next()?.parse::<u16>().ok();
        let [day, year, hour, minute, second] =
            [number()?, number()?, number()?, number()?, number()?];
        let hour = match (words.next()?, hour) {
            ("AM", 0..=12) => hour % 12,
            ("PM", 0..=12) => hour % 12 + 12,
            _ => return None,
        };
        let [day, hour, minute] = [day, hour, minute].map(u32::from);
        Timestamp::from_civil(year.into(), month as u32 + 1, day, hour, minute, second.into())
    }

    /// Also gives the bytes that follow the fields.
    pub(super) fn read(chunk: &Chunk, options: &ReadOptions) -> Result<(Bytes, Self)> {
        Fields::of(chunk).parse(|body| Self::parse(body, options))
    }

    fn parse<'a>(body: &'a [u8], options: &ReadOptions) -> Parsed<'a, Self> {
        let counted = |what| field(what, length_data(le_u32).map(|bytes| text(bytes, options)));
        let (rest, (plugin, plugin_version, user_name, time_text)) = (
            counted("the plug-in's name"),
            field("the plug-in's version", le_u32),
            counted("the user name"),
            counted("the burn time"),
        )
            .parse(body)?;
        Ok((rest, Self { plugin, plugin_version, user_name, time_text }))
    }

    pub(super) fn to_chunk(&self) -> Result<Chunk> {
        let counted = |text: &Text| {
            let length = u32::try_from(text.bytes().len())
                .map_err(|_| Error::invalid("a text of the burn info must stay under 4 GiB"))?;
            Result::<_>::Ok([&length.to_le_bytes()[..], text.bytes()].concat())
        };
        let body = [
            counted(&self.plugin)?,
            self.plugin_version.to_le_bytes().to_vec(),
            counted(&self.user_name)?,
            counted(&self.time_text)?,
        ];
        Ok(Chunk::data(*ID, body.concat()).with_name("FileBurnInfo"))
    }
}

impl Default for BurnInfo {
    fn default() -> Self {
        Self::new()
    }
}

fn format_time(time: Timestamp) -> Text {
    let time = time.civil();
    let date = format!("{} {:02}, {}", MONTHS[time.month as usize - 1], time.day, time.year);
    let (hour, half) = ((time.hour + 11) % 12 + 1, if time.hour < 12 { "AM" } else { "PM" });
    format!("{date}, {hour}:{:02}:{:02} {half}", time.minute, time.second).as_str().into()
}
