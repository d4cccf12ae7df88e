//! From the tree of chunks to bytes, with every size worked out afresh.

use std::io::{BufWriter, Write};

use meas_core::{Error, Result};

use super::{
    chunk::{Body, Chunk},
    layout::{CHUNKY_SIGNATURE, DEPTH_CEILING, Layout},
    tree::Structure,
};

impl Structure {
    /// Writes the file.
    ///
    /// # Errors
    ///
    /// If `out` fails. What the layout cannot hold is refused before the first byte: a chunk of 4
    /// GiB, chunks more than 256 deep, and in AIFF-C folders, names and versions.
    pub fn write(&self, out: impl Write) -> Result<()> {
        let mut out = BufWriter::new(out);
        let layout = self.layout();
        let sizes = Sizes::measure(&self.chunks, layout)?;
        if let Some(major) = layout.chunky_version() {
            out.write_all(CHUNKY_SIGNATURE)?;
            write_numbers(&mut out, &[major, self.header.minor_version])?;
            if layout == Layout::Chunky3 {
                write_numbers(&mut out, &self.header.extension)?;
            }
            sizes.write_chunky(&self.chunks, &mut out)?;
            // With no chunk before them, these bytes would be read as a damaged one.
            if !self.chunks.is_empty() {
                out.write_all(&self.trailer)?;
            }
        } else {
            self.write_form(&sizes.bodies, &mut out)?;
        }
        Ok(out.flush()?)
    }

    fn write_form(&self, sizes: &[u32], out: &mut impl Write) -> Result<()> {
        let has_pad = |index: usize| {
            sizes[index] % 2 == 1 && !(self.ends_unpadded && index + 1 == sizes.len())
        };
        let length = |index: usize| 8 + u64::from(sizes[index]) + u64::from(has_pad(index));
        let form_size = fit(4 + (0..sizes.len()).map(length).sum::<u64>(), || "FORM".to_owned())?;
        out.write_all([*b"FORM", form_size.to_be_bytes(), *b"AIFC"].as_flattened())?;
        for (index, chunk) in self.chunks.iter().enumerate() {
            out.write_all([chunk.id, sizes[index].to_be_bytes()].as_flattened())?;
            out.write_all(chunk.body().map_or(&[], |body| body))?;
            out.write_all(&[chunk.pad][..usize::from(has_pad(index))])?;
        }
        Ok(out.write_all(&self.trailer)?)
    }
}

/// The size of every chunk's body, in file order: a header needs it before the body is written.
pub(super) struct Sizes {
    layout: Layout,
    bodies: Vec<u32>,
}

impl Sizes {
    pub(super) fn measure(chunks: &[Chunk], layout: Layout) -> Result<Self> {
        let mut sizes = Self { layout, bodies: Vec::new() };
        sizes.add(chunks, 1)?;
        Ok(sizes)
    }

    /// Notes the sizes of `chunks`, and gives the bytes that they take in a Chunky folder.
    fn add(&mut self, chunks: &[Chunk], depth: usize) -> Result<u64> {
        let header_length = self.layout.chunk_header_bytes();
        let mut total = 0;
        for chunk in chunks {
            self.check(chunk, depth)?;
            let slot = self.bodies.len();
            self.bodies.push(0);
            let size = match &chunk.body {
                Body::Data(bytes) => bytes.len() as u64,
                Body::Folder(children) => self.add(children, depth + 1)?,
            };
            self.bodies[slot] = fit(size, || chunk.label())?;
            let name = fit(chunk.name.len() as u64, || format!("the name of {}", chunk.label()))?;
            total += header_length + u64::from(name) + size;
        }
        Ok(total)
    }

    fn check(&self, chunk: &Chunk, depth: usize) -> Result<()> {
        let is_plain = chunk.body().is_some() && chunk.name.is_empty() && chunk.version == 1;
        let cause = if depth > DEPTH_CEILING {
            format!("chunks cannot nest deeper than {DEPTH_CEILING}")
        } else if self.layout == Layout::Aifc && !is_plain {
            "AIFF-C has no folders, chunk names or chunk versions".to_owned()
        } else {
            return Ok(());
        };
        Err(Error::invalid(cause).within(chunk.label()))
    }

    /// Writes the chunks that were measured.
    pub(super) fn write_chunky(&self, chunks: &[Chunk], out: &mut impl Write) -> Result<()> {
        let mut folders = vec![chunks.iter()];
        for &size in &self.bodies {
            while folders.pop_if(|folder| folder.len() == 0).is_some() {}
            let Some(chunk) = folders.last_mut().and_then(Iterator::next) else { break };
            out.write_all(chunk.kind().as_bytes())?;
            out.write_all(&chunk.id)?;
            write_numbers(out, &[chunk.version, size, chunk.name.len() as u32])?;
            if self.layout == Layout::Chunky3 {
                write_numbers(out, &chunk.reserved)?;
            }
            out.write_all(&chunk.name)?;
            match &chunk.body {
                Body::Data(bytes) => out.write_all(bytes)?,
                Body::Folder(children) => folders.push(children.iter()),
            }
        }
        Ok(())
    }
}

fn fit(size: u64, owner: impl FnOnce() -> String) -> Result<u32> {
    size.try_into().map_err(|_| {
        Error::invalid(format!("{} would take {size} bytes, and must stay under 4 GiB", owner()))
    })
}

fn write_numbers(out: &mut impl Write, numbers: &[u32]) -> Result<()> {
    numbers.iter().try_for_each(|number| Ok(out.write_all(&number.to_le_bytes())?))
}
