//! From bytes to the tree of chunks.

use meas_core::{
    Bytes, Error, Limit, ReadOptions, Result, Warning,
    parse::{Parsed, excerpt, field, finish, offset_in},
};
use nom::{
    Parser,
    branch::alt,
    bytes::complete::{tag, take},
    combinator::{cond, value},
    number::complete::{be_u32, le_u32},
};

use super::{
    chunk::{Body, Chunk, Place},
    layout::{CHUNKY_SIGNATURE, DEPTH_CEILING, Header, Layout, sniff},
    tree::Structure,
};

impl Structure {
    /// Reads the tree of chunks. Bodies are slices of `bytes`, not copies.
    ///
    /// With salvage, a chunk that is cut short keeps the part that is there, and a folder keeps
    /// the chunks before a broken header.
    ///
    /// # Errors
    ///
    /// If the file is not Chunky or AIFF-C, has an unknown version or passes a limit; without
    /// salvage, also if a chunk is cut short or has a broken header. Bytes after the last chunk
    /// that begin no other are the [`trailer`](Self::trailer), and no error.
    pub fn parse(bytes: Bytes, options: &ReadOptions) -> Result<Self> {
        let (mut structure, outcome) = parse_leniently(&bytes, options)?;
        outcome?;
        let extra = structure.trailer.len();
        if extra > 0 && structure.layout() != Layout::Aifc {
            let what = if extra == 1 { "1 byte".to_owned() } else { format!("{extra} bytes") };
            let message = format!("passed over {what} after the last chunk; an exact copy has all");
            structure.warnings.push(Warning::new(message).at((bytes.len() - extra) as u64));
        }
        Ok(structure)
    }
}

/// As much of the tree as can be read, and the error that kept the rest from being read.
pub(crate) fn parse_leniently(
    file: &Bytes,
    options: &ReadOptions,
) -> Result<(Structure, Result<()>)> {
    if !sniff(file) {
        let found = if file.is_empty() { "an empty file".to_owned() } else { excerpt(file) };
        let cause = format!("expected a Relic Chunky or AIFF-C file, found {found}");
        return Err(Error::not_this_format(cause).at(0));
    }
    let mut reader = Reader::new(file, options);
    let mut structure = if file.starts_with(b"FORM") { reader.form()? } else { reader.chunky()? };
    let outcome = reader.conclude().map(|warning| structure.warnings.extend(warning));
    Ok((structure, outcome))
}

/// The chunks in the body of a folder that lies `depth` levels down.
pub(super) fn parse_folder_body(body: &Bytes, layout: Layout, depth: usize) -> Result<Vec<Chunk>> {
    let options = ReadOptions::new();
    let mut reader = Reader::new(body, &options);
    let chunks = reader.folder(body, layout, depth + 1);
    reader.conclude().map(|_| chunks)
}

/// Reads on past damage, so that one pass serves strict reading, salvage and the dump.
struct Reader<'a> {
    file: &'a Bytes,
    options: &'a ReadOptions,
    chunk_count: u64,
    first_damage: Option<Error>,
    damage_count: u64,
    /// A limit was passed, and nothing more is read.
    refusal: Option<Error>,
}

impl<'a> Reader<'a> {
    fn new(file: &'a Bytes, options: &'a ReadOptions) -> Self {
        Self { file, options, chunk_count: 0, first_damage: None, damage_count: 0, refusal: None }
    }

    fn conclude(self) -> Result<Option<Warning>> {
        match (self.first_damage, self.refusal) {
            (Some(damage), _) if !self.options.salvage() => Err(damage.salvageable()),
            (_, Some(refusal)) => Err(refusal),
            (damage, None) => Ok(damage.map(|damage| {
                let others = match self.damage_count - 1 {
                    0 => String::new(),
                    more => format!(", here and in {more} more of the chunks"),
                };
                Warning::new(format!("{damage}; kept what is there{others}"))
            })),
        }
    }

    fn note_damage(&mut self, damage: impl FnOnce() -> Error) {
        self.first_damage.get_or_insert_with(damage);
        self.damage_count += 1;
    }

    fn chunky(&mut self) -> Result<Structure> {
        let mut versions = (
            field("the signature of a Chunky file", tag(CHUNKY_SIGNATURE)),
            field("the major version", le_u32),
            field("the minor version", le_u32),
        );
        let (mut rest, (_, major, minor_version)) = finish(self.file, versions.parse(self.file))?;
        let layout = ([Layout::Chunky1, Layout::Chunky3, Layout::Chunky4].into_iter())
            .find(|layout| layout.chunky_version() == Some(major))
            .ok_or_else(|| {
                let cause = format!("expected Chunky version 1, 3 or 4, found {major}");
                Error::unsupported(cause).at(CHUNKY_SIGNATURE.len() as u64)
            })?;
        let mut header = Header { minor_version, ..Header::new(layout) };
        if layout == Layout::Chunky3 {
            let numbers = (le_u32, le_u32, le_u32).map(Into::into);
            (rest, header.extension) =
                finish(self.file, field("the rest of the file header", numbers)(rest))?;
        }
        let mut structure = Structure::with_header(header, Vec::new());
        while let Some(chunk) = self.chunk(&mut rest, layout, 1) {
            structure.chunks.push(chunk);
            if is_trailer(rest, layout) {
                structure.trailer = self.file.slice_ref(rest);
                break;
            }
        }
        Ok(structure)
    }

    fn form(&mut self) -> Result<Structure> {
        let (rest, (_, size)) = finish(self.file, (four_bytes, be_u32).parse(self.file))?;
        if rest.starts_with(b"AIFF") {
            let cause = "this is plain AIFF; of the AIFF family, only Relic's AIFF-C can be read";
            return Err(Error::unsupported(cause).at(8));
        }
        let (form, trailer) = self.split_body(rest, size, || "FORM".to_owned());
        let (mut rest, _) = finish(self.file, field("the form type", four_bytes)(form))?;

        let mut structure = Structure::new(Layout::Aifc, Vec::new());
        structure.trailer = self.file.slice_ref(trailer);
        while let Some(mut chunk) = self.chunk(&mut rest, Layout::Aifc, 1) {
            if chunk.body().is_some_and(|body| body.len() % 2 == 1) {
                match rest.split_off_first() {
                    Some(&pad) => chunk.pad = pad,
                    None => structure.ends_unpadded = self.damage_count == 0,
                }
            }
            structure.chunks.push(chunk);
        }
        Ok(structure)
    }

    fn folder(&mut self, mut rest: &'a [u8], layout: Layout, depth: usize) -> Vec<Chunk> {
        let mut chunks: Vec<_> =
            std::iter::from_fn(|| self.chunk(&mut rest, layout, depth)).collect();
        chunks.shrink_to_fit();
        chunks
    }

    /// Takes the next chunk off `rest`. `None` at its end, or where no more can be read.
    fn chunk(&mut self, rest: &mut &'a [u8], layout: Layout, depth: usize) -> Option<Chunk> {
        if rest.is_empty() || self.refusal.is_some() {
            return None;
        }
        let offset = offset_in(self.file, rest);
        let header = match layout {
            Layout::Aifc => iff_header(rest),
            _ => chunky_header(self.file, rest, layout),
        };
        let Ok((after_header, (mut chunk, stated_size))) = header else {
            let file = self.file;
            let error = finish(file, header).err()?;
            self.note_damage(|| error);
            return None;
        };
        if let Err(error) = self.admit(depth) {
            self.refusal = Some(error.at(offset));
            return None;
        }
        let body_offset = offset_in(self.file, after_header);
        chunk.place = Some(Place { offset, body_offset, stated_size });
        let body;
        (body, *rest) = self.split_body(after_header, stated_size, || chunk.label());
        match &mut chunk.body {
            Body::Data(bytes) => *bytes = self.file.slice_ref(body),
            Body::Folder(children) => *children = self.folder(body, layout, depth + 1),
        }
        Some(chunk)
    }

    fn admit(&mut self, depth: usize) -> Result<()> {
        self.chunk_count += 1;
        self.options.limits().check(Limit::Elements, self.chunk_count)?;
        self.options.limits().check(Limit::Depth, depth as u64)?;
        if depth > DEPTH_CEILING {
            let cause = format!("chunks nest deeper than {DEPTH_CEILING}, which no limit allows");
            return Err(Error::unsupported(cause));
        }
        Ok(())
    }

    /// The body of this size, or as much of it as is there, and what follows it.
    fn split_body(
        &mut self,
        rest: &'a [u8],
        size: u32,
        owner: impl FnOnce() -> String,
    ) -> (&'a [u8], &'a [u8]) {
        rest.split_at_checked(size as usize).unwrap_or_else(|| {
            let (left, offset) = (rest.len(), offset_in(self.file, rest));
            self.note_damage(|| {
                let cause = format!("expected a body of {size} bytes, found only {left}");
                Error::damaged(cause).at(offset).within(owner())
            });
            rest.split_at(left)
        })
    }
}

/// Whether the bytes after a top-level chunk are no chunk at all, rather than a cut or damaged one.
///
/// The specification has chunks up to the end of the file, but one real file in 200 has more.
fn is_trailer(rest: &[u8], layout: Layout) -> bool {
    let kind = &rest[..rest.len().min(4)];
    if b"DATA".starts_with(kind) || b"FOLD".starts_with(kind) {
        return false;
    }
    // A header whose sizes lead exactly to the file's end, or to a chunk, has only lost its kind.
    let sizes: Parsed<_> = (take(12_u8), le_u32, le_u32).parse(rest);
    let Ok((_, (_, size @ 1.., name_length))) = sizes else { return true };
    let end = layout.chunk_header_bytes() + u64::from(name_length) + u64::from(size);
    let after = usize::try_from(end).ok().and_then(|end| rest.get(end..));
    !matches!(after, Some([] | [b'D', b'A', b'T', b'A', ..] | [b'F', b'O', b'L', b'D', ..]))
}

fn four_bytes(input: &[u8]) -> Parsed<'_, [u8; 4]> {
    be_u32.map(u32::to_be_bytes).parse(input)
}

/// A chunk with an empty body, and the size that its body should have.
fn iff_header(input: &[u8]) -> Parsed<'_, (Chunk, u32)> {
    (field("a chunk's id", four_bytes), field("the chunk's size", be_u32))
        .map(|(id, size)| (Chunk::data(id, Bytes::new()), size))
        .parse(input)
}

/// A chunk with an empty body, and the size that its body should have.
fn chunky_header<'a>(file: &Bytes, input: &'a [u8], layout: Layout) -> Parsed<'a, (Chunk, u32)> {
    let kind = alt((value(false, tag("DATA")), value(true, tag("FOLD"))));
    let (rest, (is_folder, id, version, size, name_length, reserved)) = (
        field("a chunk that begins with DATA or FOLD", kind),
        field("the chunk's id", four_bytes),
        field("the chunk's version", le_u32),
        field("the chunk's size", le_u32),
        field("the length of the chunk's name", le_u32),
        cond(layout == Layout::Chunky3, field("the rest of the chunk's header", (le_u32, le_u32))),
    )
        .parse(input)?;
    let (rest, name) = field("the chunk's name", take(name_length))(rest)?;

    let body = if is_folder { Body::Folder(Vec::new()) } else { Body::Data(Bytes::new()) };
    let mut chunk = Chunk { version, name: file.slice_ref(name), ..Chunk::new(id, body) };
    chunk.reserved = reserved.map_or(chunk.reserved, Into::into);
    Ok((rest, (chunk, size)))
}
