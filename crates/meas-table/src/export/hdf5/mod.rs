//! Writes a dataset as HDF5, with a dataset for each channel under its group and its name.
//!
//! The file is laid out here, after the "HDF5 File Format Specification", version 3.0, in the forms
//! that HDF5 1.8 reads. `hdf5-pure` takes an array only whole or into a file that it can seek in,
//! and spends 4 kB on each text attribute.
//!
//! The superblock comes first, then all numbers back to back, then the texts and the object
//! headers. Every size is known beforehand, so the numbers stream, even into a pipe.

mod checksum;
mod messages;
mod metadata;
mod tree;

use std::io::Write;

use meas_core::{Error, Result};
use meas_signal::Dataset;

use self::{
    metadata::{Metadata, SUPERBLOCK_BYTES},
    tree::Content,
};
use super::{
    Progress,
    arrays::{Array, BLOCK, Meter},
};
use crate::TableOptions;

/// Writes the file.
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
    let (root, groups) = tree::folders(dataset, options)?;
    let entries = groups.iter().chain([&root]).flat_map(|folder| &folder.entries);
    let arrays: Vec<&Array> = entries
        .filter_map(|entry| match &entry.content {
            Content::Numbers(array) => Some(array),
            Content::Texts(_) => None,
        })
        .collect();
    let number_bytes = arrays.iter().map(|array| array.byte_len()).fold(0, u64::saturating_add);
    if number_bytes > i64::MAX as u64 {
        return Err(Error::invalid("the values are more than a file can hold"));
    }

    // The folders in the order of their arrays.
    let mut metadata = Metadata::new(SUPERBLOCK_BYTES + number_bytes);
    let links = groups.iter().map(|group| (&*group.name, metadata.add_group(group, Vec::new())));
    let links = links.collect();
    let root_address = metadata.add_group(&root, links);

    out.write_all(&metadata.superblock(root_address))?;
    let meter = Meter::new(progress, number_bytes);
    for block in arrays.into_iter().flat_map(|array| array.blocks(BLOCK)) {
        let block = block?;
        out.write_all(&block)?;
        meter.add(block.len());
    }
    Ok(out.write_all(metadata.bytes())?)
}
