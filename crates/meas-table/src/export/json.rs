//! Writes a dataset as one JSON object: its description, with `x` and `values` added to each channel.

use std::io::Write;

use meas_core::{ChannelKind, Result, Series, pipeline::render_in_order};
use meas_signal::Dataset;
use serde::Serialize;

use super::{
    Progress,
    number::{NumberFormatter, Style},
};
use crate::{
    TableOptions,
    describe::{ChannelEntry, Description},
};

const BLOCK: u64 = 1 << 16;

/// Writes the object.
///
/// # Errors
///
/// If reading a value or writing fails.
pub fn write(
    dataset: &Dataset,
    options: &TableOptions,
    out: &mut (dyn Write + Send),
    progress: Progress,
) -> Result<()> {
    let recording = dataset.recording();
    let formatter =
        NumberFormatter::new(Style { decimal: b'.', missing: "null", infinities: ["null"; 2] });

    write_up_to_channels(dataset, out)?;
    let count = recording.channels().len();
    for (index, channel) in recording.channels().iter().enumerate() {
        let mut entry = ChannelEntry::new(channel, false)?;
        entry.unit = options.values(channel.values(), entry.unit).1;
        if let Some((entry, second)) = entry.second_part.as_mut().zip(channel.second_part()) {
            entry.unit = options.values(second.values(), entry.unit).1;
        }
        out.write_all(if index == 0 { b"\n" } else { b",\n" })?;
        write_unclosed(&entry, "}", out)?;
        write_numbers("x", channel.x().values(), &formatter, out)?;
        if channel.kind() == ChannelKind::Text {
            write_array("values", channel.len(), out, |start, text| {
                for one in channel.texts(start..channel.len().min(start + BLOCK))? {
                    text.push(b',');
                    serde_json::to_writer(&mut *text, &one).map_err(std::io::Error::from)?;
                }
                Ok(())
            })?;
        } else {
            write_numbers("values", &options.values(channel.values(), "").0, &formatter, out)?;
        }
        if let Some(second) = channel.second_part() {
            write_numbers(
                "second_values",
                &options.values(second.values(), "").0,
                &formatter,
                out,
            )?;
        }
        out.write_all(if options.stored { b",\"stored\":true}" } else { b"}" })?;
        progress((index + 1) as f64 / count as f64);
    }
    Ok(out.write_all(b"\n]}\n")?)
}

/// The description, as far as the opening of its last field, which lists the channels.
pub(super) fn write_up_to_channels(dataset: &Dataset, out: &mut (dyn Write + Send)) -> Result<()> {
    let (name, format) = (dataset.name(), dataset.format_name());
    write_unclosed(&Description::without_channels(name, format, dataset.recording()), "]}", out)
}

/// Writes `value` without its `closing` brackets, so that more can be streamed into it.
fn write_unclosed(
    value: &impl Serialize,
    closing: &str,
    out: &mut (dyn Write + Send),
) -> Result<()> {
    let text = serde_json::to_vec(value).map_err(std::io::Error::from)?;
    Ok(out.write_all(&text[..text.len() - closing.len()])?)
}

fn write_numbers(
    field: &str,
    series: &Series,
    formatter: &NumberFormatter,
    out: &mut (dyn Write + Send),
) -> Result<()> {
    write_array(field, series.len(), out, |start, text| {
        let block = series.slice(start..start + BLOCK);
        let mut numbers = formatter.read(&block)?;
        for _ in 0..block.len() {
            text.push(b',');
            numbers.push_next(text);
        }
        Ok(())
    })
}

/// `render` prints the block that begins at a position, with a comma before each item.
fn write_array(
    field: &str,
    len: u64,
    out: &mut (dyn Write + Send),
    render: impl Fn(u64, &mut Vec<u8>) -> Result<()> + Sync,
) -> Result<()> {
    write!(out, ",\"{field}\":[")?;
    let starts = (0..len).step_by(BLOCK as usize).map(Ok);
    render_in_order(
        starts,
        |&start, text| render(start, text),
        |&start, text| Ok(out.write_all(text.get(usize::from(start == 0)..).unwrap_or_default())?),
    )?;
    Ok(out.write_all(b"]")?)
}
