//! Writes a model as a fresh file, deflating on several threads if allowed.

use std::io::Write;

use meas_core::Result;

use super::{
    file::Model,
    part::{Body, Part},
};
use crate::{structure::Record, zlib};

/// Records are laid out until they take this much, and then deflated together.
const BYTES_AT_ONCE: usize = 8 << 20;

impl Model {
    /// Writes a fresh file in the standard's layout, a few records at a time.
    ///
    /// # Errors
    ///
    /// If `out` fails, values cannot be read, or a record or the file would reach 2 GiB.
    pub fn write(&self, out: impl Write) -> Result<()> {
        self.write_on(1, out)
    }

    /// Like [`write`](Self::write), on up to this many threads. The bytes are the same.
    ///
    /// # Errors
    ///
    /// As for [`write`](Self::write).
    pub fn write_on(&self, threads: usize, mut out: impl Write) -> Result<()> {
        let (mut rest, mut written, mut end) = (&self.parts[..], 0, 0);
        while !rest.is_empty() {
            // The container comes first, and is never compressed.
            let records = match written {
                0 => first_records(&rest[..1], false, 1)?,
                _ => first_records(rest, self.is_compressed, threads)?,
            };
            rest = &rest[records.len()..];
            for record in records {
                (written, end) = (written + 1, end + record.size());
                record.write(if written == self.parts.len() { 0 } else { end }, &mut out)?;
            }
        }
        Ok(out.flush()?)
    }
}

/// The records of one or more of the first parts.
fn first_records(parts: &[Part], compress: bool, threads: usize) -> Result<Vec<Record>> {
    let (mut bodies, mut size) = (Vec::new(), 0);
    for part in parts {
        match &part.body {
            Body::Opaque(record) if size == 0 => return Ok(vec![record.stored_as(compress)?]),
            Body::Tree(tags) if size < BYTES_AT_ONCE => {
                size += bodies.push_mut(tags.elements.to_body()?).len();
            }
            _ => break,
        }
    }
    let stored = match compress {
        true => zlib::deflate_all(&Vec::from_iter(bodies.iter().map(Vec::as_slice)), threads)?,
        false => bodies.into_iter().map(Into::into).collect(),
    };
    let record = |(stored, part): (_, &Part)| Record::from_stored(part.tag, stored, compress);
    stored.into_iter().zip(parts).map(record).collect()
}
