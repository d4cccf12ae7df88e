//! Prints a file's chunks, and the format and level of its sound.
//!
//! `cargo run --example relic_chunky_read -- testdata/relic/fanfare.fda`

#![allow(clippy::print_stdout)]

use relic_chunky::{Chunk, Error, Model, ReadOptions, Result, Structure, meas_core::input};

fn main() -> Result<()> {
    let path = std::env::args_os().nth(1).ok_or_else(|| Error::invalid("name a file to read"))?;
    let (bytes, options) = (input::map(path)?, ReadOptions::new());
    print_tree(Structure::parse(bytes.clone(), &options)?.chunks(), 0);

    let model = Model::parse(bytes, &options)?;
    if let Some(sound) = model.sound() {
        println!("{}, block bitrate {}", model.container(), sound.block_bitrate());
    }
    for channel in model.recording()?.channels() {
        let peak = channel.values().stats()?.max().unwrap_or(0.0);
        println!("{}: {} samples, peak {peak:.3}", channel.name(), channel.len());
    }
    Ok(())
}

fn print_tree(chunks: &[Chunk], indent: usize) {
    for chunk in chunks {
        println!("{:indent$}{} {}", "", chunk.id().escape_ascii(), chunk.name().escape_ascii());
        print_tree(chunk.children().unwrap_or_default(), indent + 2);
    }
}
