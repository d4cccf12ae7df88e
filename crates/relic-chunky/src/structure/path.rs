//! Finding and editing chunks by path.

use meas_core::{Bytes, Error, Result};

use super::{
    chunk::{Body, Chunk},
    parse::parse_folder_body,
    tree::Structure,
    write::Sizes,
};

impl Structure {
    /// The chunk at a [path](crate::structure#paths), such as `FDA/INFO` or `TSET/TXTR[1]`.
    ///
    /// # Errors
    ///
    /// If the path names no chunk, or several. The message says what is there.
    pub fn find(&self, path: &str) -> Result<&Chunk> {
        let (folders, index) = self.locate(path)?;
        let folder = (folders.into_iter())
            .fold(self.chunks(), |chunks, index| chunks[index].children().unwrap_or_default());
        Ok(&folder[index])
    }

    /// Puts `chunk` at position `index` of the folder at `path`; an empty path is the top level.
    ///
    /// # Errors
    ///
    /// If the path names no single folder, or `index` is past its end.
    pub fn insert(&mut self, path: &str, index: usize, chunk: Chunk) -> Result<()> {
        let folders = if steps(path).next().is_none() {
            Vec::new()
        } else {
            let (folders, last) = self.locate(path)?;
            [folders, vec![last]].concat()
        };
        let folder = self.folder_mut(&folders)?;
        if index > folder.len() {
            let cause = format!("expected a position from 0 to {}, found {index}", folder.len());
            return Err(Error::invalid(cause).within(format!("path {path:?}")));
        }
        folder.insert(index, chunk);
        Ok(())
    }

    /// Takes the chunk at `path` out of the file.
    ///
    /// # Errors
    ///
    /// As for [`find`](Self::find).
    pub fn remove(&mut self, path: &str) -> Result<Chunk> {
        let (folders, index) = self.locate(path)?;
        Ok(self.folder_mut(&folders)?.remove(index))
    }

    /// Puts `chunk` in the place of the one at `path`, and gives that back.
    ///
    /// # Errors
    ///
    /// As for [`find`](Self::find).
    pub fn replace(&mut self, path: &str, chunk: Chunk) -> Result<Chunk> {
        let (folders, index) = self.locate(path)?;
        Ok(std::mem::replace(&mut self.folder_mut(&folders)?[index], chunk))
    }

    /// The body of the chunk at `path`. That of a folder is its chunks, as the file stores them.
    ///
    /// # Errors
    ///
    /// As for [`find`](Self::find), or if a folder could not be [written](Self::write).
    pub fn chunk_body(&self, path: &str) -> Result<Bytes> {
        match &self.find(path)?.body {
            Body::Data(bytes) => Ok(bytes.clone()),
            Body::Folder(children) => {
                let mut bytes = Vec::new();
                Sizes::measure(children, self.layout())?.write_chunky(children, &mut bytes)?;
                Ok(bytes.into())
            }
        }
    }

    /// Gives the chunk at `path` a new body, and keeps its id, version and name.
    ///
    /// The body of a folder must be whole chunks in this file's layout.
    ///
    /// # Errors
    ///
    /// As for [`find`](Self::find), or if a folder's new body is not whole chunks. Nothing is
    /// changed then.
    pub fn replace_chunk_body(&mut self, path: &str, body: Bytes) -> Result<()> {
        let layout = self.layout();
        let (folders, index) = self.locate(path)?;
        match &mut self.folder_mut(&folders)?[index].body {
            Body::Data(bytes) => *bytes = body,
            Body::Folder(children) => {
                *children =
                    parse_folder_body(&body, layout, folders.len() + 1).map_err(|error| {
                        Error::invalid(format!("the new body of folder {path:?}: {error}"))
                    })?;
            }
        }
        Ok(())
    }

    /// The position of each folder on the way to a chunk, and that of the chunk in the last one.
    fn locate(&self, path: &str) -> Result<(Vec<usize>, usize)> {
        let within = |error: Error| error.within(format!("path {path:?}"));
        let mut positions = Vec::new();
        let mut last: Option<&Chunk> = None;
        for step in steps(path) {
            let chunks = match last {
                None => self.chunks(),
                Some(chunk) => chunk.children().ok_or_else(|| within(not_a_folder(chunk)))?,
            };
            let index = select(chunks, step).map_err(within)?;
            positions.push(index);
            last = Some(&chunks[index]);
        }
        let index = positions.pop().ok_or_else(|| within(Error::invalid("it names no chunk")))?;
        Ok((positions, index))
    }

    fn folder_mut(&mut self, positions: &[usize]) -> Result<&mut Vec<Chunk>> {
        positions.iter().try_fold(&mut self.chunks, |chunks, &index| {
            let refusal = not_a_folder(&chunks[index]);
            match &mut chunks[index].body {
                Body::Folder(children) => Ok(children),
                Body::Data(_) => Err(refusal),
            }
        })
    }
}

fn steps(path: &str) -> impl Iterator<Item = &str> {
    path.split('/').filter(|step| !step.is_empty())
}

fn not_a_folder(chunk: &Chunk) -> Error {
    Error::invalid(format!("{} is not a folder", chunk.label()))
}

/// The position among `chunks` of the one that `step` names.
fn select(chunks: &[Chunk], step: &str) -> Result<usize> {
    let numbered = step.strip_suffix(']').and_then(|step| step.rsplit_once('['));
    let (id, number) = (numbered.and_then(|(id, number)| Some((id, number.parse().ok()?))))
        .map_or((step, None::<usize>), |(id, number)| (id, Some(number)));
    let matches: Vec<usize> = (0..chunks.len())
        .filter(|&index| id.is_empty() || trim(&chunks[index].id) == trim(id.as_bytes()))
        .collect();
    let cause = match (matches.len(), number) {
        (0, _) => format!("expected a chunk {step:?}, found {}", list_ids(chunks)),
        (1, None) => return Ok(matches[0]),
        (count, Some(number)) if number < count => return Ok(matches[number]),
        (count, _) => format!("{step:?} must be one of {id}[0] to {id}[{}]", count - 1),
    };
    Err(Error::invalid(cause))
}

fn trim(mut id: &[u8]) -> &[u8] {
    while let [b' ' | 0, rest @ ..] | [rest @ .., b' ' | 0] = id {
        id = rest;
    }
    id
}

fn list_ids(chunks: &[Chunk]) -> String {
    const SHOWN: usize = 12;
    let ids: Vec<_> =
        chunks.iter().take(SHOWN).map(|chunk| trim(&chunk.id).escape_ascii().to_string()).collect();
    match chunks.len() {
        0 => "no chunks".to_owned(),
        1..=SHOWN => ids.join(", "),
        count => format!("{} and {} more", ids.join(", "), count - SHOWN),
    }
}
