//! Reads and writes the tree of entries through cfb.

use std::{
    collections::HashSet,
    io::{self, Cursor, Read, Write},
    path::{Path, PathBuf},
};

use bytes::Bytes;
use cfb::{CompoundFile, Version};
use meas_core::{Error, Limits, Result};

use super::{
    audit::{IntactParts, audit, name_taken},
    entry::{Content, Entry, Metadata},
    names::check_name,
};

/// Reads the whole entries, with every stream as plain bytes, and notes the others in `faults`.
pub(super) fn read(
    bytes: &Bytes,
    limits: &Limits,
    faults: &mut Vec<Error>,
) -> Result<(Version, Entry)> {
    let intact = audit(bytes, limits, faults)?;
    let mut bytes = bytes.clone();
    if !faults.is_empty() {
        bytes = repaired(&bytes, &intact);
    }
    let file = CompoundFile::open(Cursor::new(bytes)).map_err(damaged)?;
    let (version, root) = (file.version(), file.root_entry());
    let root = Reader { file, intact }.entry(&root, 0, None)?;
    Ok((version, root))
}

/// A copy with no link to what is lost.
fn repaired(bytes: &[u8], intact: &IntactParts) -> Bytes {
    let mut copy = bytes[..intact.usable_len].to_vec();
    for &(offset, word) in &intact.repairs {
        if let Some(slot) = copy.get_mut(offset as usize..).and_then(<[u8]>::first_chunk_mut) {
            *slot = word.to_le_bytes();
        }
    }
    copy.into()
}

fn damaged(error: io::Error) -> Error {
    Error::damaged(meas_core::printable(&error.to_string())).within("the container")
}

struct Reader {
    file: CompoundFile<Cursor<Bytes>>,
    intact: IntactParts,
}

impl Reader {
    fn entry(&mut self, listed: &cfb::Entry, number: u32, offset: Option<u64>) -> Result<Entry> {
        let content = match listed.is_stream() {
            true => self.stream(listed).map(Content::Bytes),
            false => self.storage(listed.path(), number).map(Content::Storage),
        };
        let metadata = Metadata {
            class_id: listed.clsid().as_u128(),
            state_bits: listed.state_bits(),
            created: listed.created(),
            modified: listed.modified(),
        };
        Ok(Entry { name: listed.name().into(), metadata, content: content?, offset, source: None })
    }

    fn storage(&mut self, path: &Path, number: u32) -> Result<Vec<Entry>> {
        let listing = Vec::from_iter(self.file.read_storage(path).map_err(damaged)?);
        let mut names = HashSet::new();
        if let Some(twin) = listing.iter().find(|listed| !names.insert(listed.name())) {
            return Err(name_taken().within(format!("entry {:?}", twin.name())));
        }
        let mut entries = Vec::new();
        for listed in &listing {
            let key = (number, listed.name().to_owned());
            let Some(&(number, offset)) = self.intact.entries.get(&key) else { continue };
            // cfb opens entries by name and ignores case, so it could open a namesake instead.
            let opened = self.file.entry(listed.path()).map_err(damaged)?;
            if opened.name() != listed.name() {
                return Err(name_taken().at(offset).within(format!("entry {:?}", listed.name())));
            }
            entries
                .push(self.entry(listed, number, Some(offset)).map_err(|error| error.at(offset))?);
        }
        Ok(entries)
    }

    fn stream(&mut self, listed: &cfb::Entry) -> Result<Bytes> {
        // The audit has found this many bytes in sectors of the stream's own.
        let mut bytes = vec![0; listed.len() as usize];
        let mut stream = self.file.open_stream(listed.path()).map_err(damaged)?;
        stream.read_exact(&mut bytes).map_err(damaged)?;
        Ok(bytes.into())
    }
}

pub(super) fn write(version: Version, root: &Entry) -> Result<Vec<u8>> {
    let mut file = CompoundFile::create_with_version(version, Cursor::new(Vec::new()))?;
    let mut streams = Vec::new();
    enter(&mut file, Path::new("/"), root, &mut streams)?;
    // The directory comes first and the readings last, so that a file cut short keeps most of its sets.
    streams.sort_by_key(|(_, entry)| matches!(entry.content, Content::Data(_)));
    for (path, entry) in streams {
        let mut stream = file.open_stream(path)?;
        stream.write_all(&entry.content.encode().unwrap_or_default())?;
        stream.flush()?;
    }
    file.flush()?;
    Ok(file.into_inner().into_inner())
}

/// Fills in the directory for the entry at `path` and those below it, and lists the still empty streams.
fn enter<'a>(
    file: &mut CompoundFile<Cursor<Vec<u8>>>,
    path: &Path,
    entry: &'a Entry,
    streams: &mut Vec<(PathBuf, &'a Entry)>,
) -> Result<()> {
    let Metadata { class_id, state_bits, created, modified } = entry.metadata;
    file.set_state_bits(path, state_bits)?;
    if entry.is_storage() {
        file.set_storage_clsid(path, format!("{class_id:032x}").parse().map_err(Error::invalid)?)?;
        file.set_created_time(path, created)?;
        file.set_modified_time(path, modified)?;
    }
    for child in entry.children() {
        check_name(&child.name)?;
        let path = path.join(&child.name);
        if file.exists(&path) {
            let cause = format!("{:?} has two entries named {:?}", entry.name, child.name);
            return Err(Error::invalid(cause));
        }
        if child.is_storage() {
            file.create_storage(&path)?;
        } else {
            file.create_stream(&path)?;
            streams.push((path.clone(), child));
        }
        enter(file, &path, child, streams)?;
    }
    Ok(())
}
