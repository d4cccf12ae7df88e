//! Writes a dataset as HDF5, with a dataset for each channel under its group and its name.
//!
//! `hdf5-pure` builds a file from arrays in memory, and can then append to it on disk. So the
//! arrays go in whole as long as they are small together. The rest begin empty, and are filled in a
//! temporary file, which is then copied to the output.

mod tree;

use std::io::{self, Write};

use hdf5_pure::{
    DatasetBuilder, Datatype, File, FileAccessProperties, FileBuilder, FileLocking, MaxExtent,
    MemoryStrategy, SyncPolicy,
};
use meas_core::{Error, Result, SampleType};
use meas_signal::Dataset;

use self::tree::{Content, Entry};
use super::{
    Progress,
    arrays::{Array, Meter},
};
use crate::TableOptions;

/// What the arrays that go in whole may come to.
const MEMORY_BYTES: u64 = 32 << 20;
/// An array this small takes less memory than its description, and always goes in whole.
const SMALL_BYTES: u64 = 2 << 10;

/// `hdf5-pure` stores a greater length in four bytes, where HDF5 2 insists on three.
const LONGEST_CHUNK: u64 = u16::MAX as u64;

/// Writes the file.
///
/// # Errors
///
/// If reading a value fails, or writing the output or the temporary file does.
pub fn write(
    dataset: &Dataset,
    options: &TableOptions,
    out: &mut (dyn Write + Send),
    progress: Progress,
) -> Result<()> {
    let (root, groups) = tree::folders(dataset, options)?;
    let mut builder = FileBuilder::new();
    let mut arrays = Arrays { room: MEMORY_BYTES, deferred: Vec::new() };
    for (name, value) in root.attributes {
        builder.set_attr(&name, value);
    }
    for entry in root.entries {
        arrays.add(builder.create_dataset(&entry.name), "", entry)?;
    }
    for folder in groups {
        let mut group = builder.create_group(&folder.name);
        for (name, value) in folder.attributes {
            group.set_attr(&name, value);
        }
        for entry in folder.entries {
            arrays.add(group.create_dataset(&entry.name), &folder.name, entry)?;
        }
        builder.add_group(group.finish());
    }
    if arrays.deferred.is_empty() {
        return builder.finish_to(out).map_err(from_hdf5);
    }

    let in_temporary = |error: Error| match error.io_kind() {
        Some(_) => error.within(format!("a temporary file in {}", std::env::temp_dir().display())),
        None => error,
    };
    let mut whole = fill(builder, &arrays.deferred, progress).map_err(in_temporary)?;
    io::copy(&mut whole, out)?;
    Ok(())
}

struct Arrays {
    room: u64,
    /// Those that begin empty, each with its path.
    deferred: Vec<(String, Array)>,
}

impl Arrays {
    fn add(&mut self, builder: &mut DatasetBuilder, group: &str, entry: Entry) -> Result<()> {
        for (name, value) in entry.attributes {
            builder.set_attr(&name, value);
        }
        match entry.content {
            Content::Texts(texts) => {
                builder.with_vlen_strings(&Vec::from_iter(texts.iter().map(String::as_str)));
            }
            Content::Numbers(array) if array.byte_len() <= self.room.max(SMALL_BYTES) => {
                self.room = self.room.saturating_sub(array.byte_len());
                let bytes = array.bytes(0, array.len())?;
                builder.with_raw_data(datatype(&array), bytes.into(), array.len());
            }
            Content::Numbers(array) => {
                builder
                    .with_raw_data(datatype(&array), Vec::new(), 0)
                    .with_maxshape(&[MaxExtent::Unlimited])
                    .with_chunks(&[chunk_len(&array)]);
                self.deferred.push((tree::path(group, &entry.name), array));
            }
        }
        Ok(())
    }
}

/// Equal chunks, since the last one takes its full room on disk.
fn chunk_len(array: &Array) -> u64 {
    array.len().div_ceil(array.len().div_ceil(LONGEST_CHUNK))
}

/// Gives the whole file, to be read from its start.
fn fill(
    builder: FileBuilder,
    arrays: &[(String, Array)],
    progress: Progress,
) -> Result<std::fs::File> {
    let mut temporary = tempfile::Builder::new().prefix("meas-").tempfile()?;
    builder.finish_to(&mut temporary).map_err(from_hdf5)?;
    let access = FileAccessProperties::new()
        .with_memory_strategy(MemoryStrategy::Bounded)
        .with_sync_policy(SyncPolicy::OnClose)
        .with_locking(FileLocking::Disabled);
    let file = File::open_rw_with_options(temporary.path(), access).map_err(from_hdf5)?;
    let whole = temporary.reopen()?;
    // With its name gone, not even a kill leaves the file behind.
    drop(temporary);

    let total = arrays.iter().map(|(_, array)| array.byte_len()).fold(0, u64::saturating_add);
    let meter = Meter::new(progress, total);
    for (path, array) in arrays {
        let mut dataset = file.dataset(path).map_err(from_hdf5)?;
        for block in array.blocks(chunk_len(array)) {
            let block = block?;
            dataset.append_raw(&block).map_err(from_hdf5)?;
            meter.add(block.len());
        }
    }
    file.close().map_err(from_hdf5)?;
    Ok(whole)
}

fn datatype(array: &Array) -> Datatype {
    match array.sample_type() {
        SampleType::I8 => hdf5_pure::make_i8_type(),
        SampleType::U8 => hdf5_pure::make_u8_type(),
        SampleType::I16 => hdf5_pure::make_i16_type(),
        SampleType::U16 => hdf5_pure::make_u16_type(),
        SampleType::I32 => hdf5_pure::make_i32_type(),
        SampleType::U32 => hdf5_pure::make_u32_type(),
        SampleType::I64 => hdf5_pure::make_i64_type(),
        SampleType::U64 => hdf5_pure::make_u64_type(),
        SampleType::F32 => hdf5_pure::make_f32_type(),
        _ => hdf5_pure::make_f64_type(),
    }
}

fn from_hdf5(error: hdf5_pure::Error) -> Error {
    match error {
        hdf5_pure::Error::Io(error) => error.into(),
        other => Error::invalid(other),
    }
}
