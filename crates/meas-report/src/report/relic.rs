//! The sections for a Relic file: its sound, and its tree of chunks.

use base64::{Engine, prelude::BASE64_STANDARD};
use meas_core::{Channel, DumpEntry, Recording, Result};
use meas_formats::File;

use super::{
    channels,
    page::{Page, note},
    table::{Cell, Table},
};
use crate::{choice, markup::escape, wording};

/// The most seconds that the player holds.
const LONGEST_EXCERPT: f64 = 20.0;
/// More than a table shows.
const MOST_ENTRIES: usize = 100_000;
const DEEPEST_INDENT: usize = 24;

pub(super) fn add(page: &mut Page, file: &File) -> Result<()> {
    let recording = file.recording();
    page.section("Sound", 85, |page| {
        channels::first_look(page, recording)?;
        player(page, recording)?;
        channels::list(page, recording)
    })?;
    page.section("Chunks", 100, |page| tree(page, file))
}

fn player(page: &mut Page, recording: &Recording) -> Result<()> {
    let channels = choice::with_values(recording);
    let Some((_, step)) = channels.first().and_then(|first| first.x().values().as_uniform()) else {
        return Ok(());
    };
    let all = channels.iter().map(|channel| channel.len()).min().unwrap_or(0);
    // Two bytes a sample, and four characters for three bytes.
    let room = page.room().saturating_sub(8000) * 3 / 8 / channels.len();
    let frames = all.min((LONGEST_EXCERPT / step).round() as u64).min(room as u64);
    let wav = BASE64_STANDARD.encode(wav(&channels, frames, (1.0 / step).round() as u32)?);
    let mut html = format!("<audio controls src=\"data:audio/wav;base64,{wav}\"></audio>\n");
    if frames < all {
        let [part, whole] = [frames, all].map(|frames| wording::duration(frames as f64 * step));
        html += &note(&format!("The player holds the first {part} of {whole}."));
    }
    page.add(&html, "the player");
    Ok(())
}

/// The first frames as 16-bit PCM, which every browser plays.
fn wav(channels: &[&Channel], frames: u64, rate: u32) -> Result<Vec<u8>> {
    let frame_size = 2 * channels.len();
    let mut data = vec![0; frames as usize * frame_size];
    for (place, channel) in channels.iter().enumerate() {
        let values = channel.values().slice(0..frames).to_vec()?;
        for (frame, value) in data.chunks_exact_mut(frame_size).zip(values) {
            let sample = (value * 32768.0).round() as i16;
            frame[2 * place..][..2].copy_from_slice(&sample.to_le_bytes());
        }
    }
    let (size, frame_size) = (data.len() as u32, frame_size as u16);
    let parts: [&[u8]; 11] = [
        b"RIFF",
        &(36 + size).to_le_bytes(),
        b"WAVEfmt \x10\0\0\0\x01\0",
        &(frame_size / 2).to_le_bytes(),
        &rate.to_le_bytes(),
        &rate.saturating_mul(frame_size.into()).to_le_bytes(),
        &frame_size.to_le_bytes(),
        &16_u16.to_le_bytes(),
        b"data",
        &size.to_le_bytes(),
        &data,
    ];
    Ok(parts.concat())
}

fn tree(page: &mut Page, file: &File) -> Result<()> {
    let (mut entries, mut unlisted) = (Vec::new(), 0);
    let outcome = meas_formats::dump(file.bytes(), file.options(), &mut |entry| {
        if entries.len() < MOST_ENTRIES { entries.push(entry) } else { unlisted += 1 }
    });
    let table = Table::new(&entries, "chunk", &["Chunk", "Content", "Offset", "Bytes"]);
    Table { unlisted, ..table }.add_to(page, |entry: &DumpEntry| {
        let indent = "  ".repeat(entry.depth().min(DEEPEST_INDENT));
        Ok(vec![
            Cell::html(format!("{indent}{}", escape(entry.name()))).with_class("tree"),
            Cell::text(entry.value()),
            Cell::figure(entry.offset().map(|offset| offset.to_string())),
            Cell::figure(entry.size().map(wording::grouped)),
        ])
    })?;
    // The file did open, so this is damage that salvage got past.
    if let Err(error) = outcome {
        page.add(&note(&format!("The tree ends here: {error}")), "a note");
    }
    Ok(())
}
