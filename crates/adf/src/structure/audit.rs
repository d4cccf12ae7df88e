//! Checks a compound file before cfb sees it.
//!
//! cfb lets streams share sectors, so that a small file can spell out gigabytes; it drops bad links
//! without a word, has no limits, and its errors give no offset. After this check, its time and memory
//! are in step with the file's size.
//!
//! The layouts are those of MS-CFB: the header in section 2.2, the allocation tables in 2.3 to 2.5, and
//! a directory entry in 2.6.1.

use std::collections::HashMap;

use meas_core::{
    Error, Limit, Limits, Result,
    parse::{Parsed, expected, field, finish},
};
use nom::{
    Parser,
    bytes::complete::take,
    number::complete::{le_u8, le_u16, le_u32, le_u64},
};

use super::{
    names::check_name,
    sectors::{END_OF_CHAIN, NONE, Sectors},
};

/// Entries are read, compared and dropped by recursion, so no limit may allow more than this.
const DEPTH_CEILING: u64 = 256;
const HEADER_LEN: usize = 512;
const FIRST_MINI_TABLE_AT: u64 = 60;
const TABLE_LIST_AT: u64 = 76;
const ENTRY_LEN: u64 = 128;
/// Where an entry has its links to its left sibling, its right sibling and its first child.
const LINKS_AT: [u64; 3] = [68, 72, 76];
const STREAM: u8 = 2;
const MINI_SECTOR_LEN: u64 = 64;
const MINI_STREAM_CUTOFF: u64 = 4096;

/// What the audit found whole, which is all that cfb may read.
#[derive(Default)]
pub(super) struct IntactParts {
    /// The number and offset of each whole entry, by its parent's number and its name.
    pub(super) entries: HashMap<(u32, String), (u32, u64)>,
    /// Links to lost parts, by offset, and the values that cut them off.
    pub(super) repairs: Vec<(u64, u32)>,
    /// The file's length without a last, partial sector that nothing whole lies in.
    pub(super) usable_len: usize,
}

struct FileHeader {
    sector_len: u64,
    first_directory: u32,
    first_mini_table: u32,
    next_table_list: u32,
}

fn file_header(input: &[u8]) -> Parsed<'_, FileHeader> {
    let (_, header) = field("a container header of 512 bytes", take(HEADER_LEN))(input)?;
    let (at_shift, _) = take(30_usize).parse(header)?;
    let (rest, (shift, _, first_directory, _, first_mini_table, _, next_table_list)) =
        (le_u16, take(16_usize), le_u32, take(8_usize), le_u32, le_u32, le_u32).parse(at_shift)?;
    if !matches!(shift, 9 | 12) {
        return expected(at_shift, "a sector shift of 9 or 12");
    }
    Ok((
        rest,
        FileHeader { sector_len: 1 << shift, first_directory, first_mini_table, next_table_list },
    ))
}

struct DirectoryEntry {
    name: String,
    kind: u8,
    links: [u32; 3],
    first_sector: u32,
    len: u64,
}

fn directory_entry(input: &[u8]) -> Parsed<'_, DirectoryEntry> {
    let (rest, (name, name_len, kind, _color)) =
        (take(64_usize), le_u16, le_u8, le_u8).parse(input)?;
    let (rest, (left, right, child, _, first_sector, len)) =
        (le_u32, le_u32, le_u32, take(36_usize), le_u32, le_u64).parse(rest)?;
    let units = name.as_chunks().0.iter().take(usize::from(name_len / 2).saturating_sub(1));
    let name = String::from_utf16_lossy(&Vec::from_iter(units.copied().map(u16::from_le_bytes)));
    Ok((rest, DirectoryEntry { name, kind, links: [left, right, child], first_sector, len }))
}

/// Checks every chain and link. Damage that leaves other parts readable goes to `faults`.
pub(super) fn audit(file: &[u8], limits: &Limits, faults: &mut Vec<Error>) -> Result<IntactParts> {
    let (_, header) = finish(file, file_header(file))?;
    let (size, file_len) = (header.sector_len, file.len() as u64);
    let starts = (size..file_len).step_by(size as usize).collect();
    let sectors = Sectors::new(size, starts, file_len);
    let mut audit = Audit { file, sectors, faults, intact: IntactParts::default() };
    audit.read_allocation_table(header.next_table_list)?;
    let directory = audit.chain("the directory", header.first_directory, None);
    let places = subdivide(&directory, size, ENTRY_LEN);
    let Some(&root_place) = places.first() else {
        return Err(Error::damaged("expected a directory, found none").at(48));
    };
    let mini_sectors = audit.mini_sectors(root_place, header.first_mini_table)?;
    let depth = limits.get(Limit::Depth).min(DEPTH_CEILING);
    audit.walk(&places, mini_sectors, &limits.clone().with(Limit::Depth, depth))?;
    Ok(IntactParts { usable_len: audit.sectors.usable_len() as usize, ..audit.intact })
}

/// The offsets of the parts of `part_len` bytes that these sectors hold.
fn subdivide(starts: &[u64], sector_len: u64, part_len: u64) -> Vec<u64> {
    starts
        .iter()
        .flat_map(|&start| (start..start + sector_len).step_by(part_len as usize))
        .collect()
}

struct Audit<'a> {
    file: &'a [u8],
    sectors: Sectors,
    faults: &'a mut Vec<Error>,
    intact: IntactParts,
}

impl Audit<'_> {
    /// The 32-bit words from `start` to `end`, each with its offset.
    fn words(&self, start: u64, end: u64) -> Vec<(u64, u32)> {
        let bytes = self.file.get(start as usize..end as usize).unwrap_or_default();
        (start..)
            .step_by(4)
            .zip(bytes.as_chunks().0.iter().copied().map(u32::from_le_bytes))
            .collect()
    }

    fn table_part(&self, start: u64) -> impl Iterator<Item = u32> + use<> {
        self.words(start, start + self.sectors.size).into_iter().map(|(_, word)| word)
    }

    fn entry(&self, place: u64) -> Result<DirectoryEntry> {
        let input = self.file.get(place as usize..).unwrap_or_default();
        let (_, mut entry) = finish(self.file, directory_entry(input))?;
        if self.sectors.size == 512 {
            // Old writers leave junk in the upper half.
            entry.len &= u64::from(u32::MAX);
        }
        Ok(entry)
    }

    fn read_allocation_table(&mut self, mut next_list: u32) -> Result<()> {
        const WHAT: &str = "the allocation table";
        let size = self.sectors.size;
        let mut list = self.words(TABLE_LIST_AT, HEADER_LEN as u64);
        while next_list < END_OF_CHAIN {
            let start = self.sectors.take(next_list, size).map_err(|error| error.within(WHAT))?;
            list.extend(self.words(start, start + size));
            next_list = list.pop().map_or(NONE, |(_, link)| link);
        }
        for (place, sector) in list.into_iter().take_while(|&(_, sector)| sector != NONE) {
            // Some writers pad the list with zeros.
            if sector == 0 && self.sectors.next.len() >= self.sectors.count() {
                break;
            }
            match self.sectors.take(sector, size) {
                Ok(start) => self.sectors.next.extend(self.table_part(start)),
                Err(error) => {
                    self.faults.push(error.within(WHAT));
                    self.intact.repairs.push((place, NONE));
                    break;
                }
            }
        }
        Ok(())
    }

    /// The sectors of one of the container's own chains, as far as it is whole.
    fn chain(&mut self, what: &str, first: u32, len: Option<u64>) -> Vec<u64> {
        let mut starts = Vec::new();
        if let Err(error) = self.sectors.follow(first, len, &mut starts) {
            self.faults.push(error.at(starts.last().copied().unwrap_or(0)).within(what));
        }
        starts
    }

    fn mini_sectors(&mut self, root_place: u64, first_table: u32) -> Result<Sectors> {
        let root = self.entry(root_place)?;
        let holders = match root.len {
            0 => Vec::new(),
            len => self.chain("the mini stream", root.first_sector, Some(len)),
        };
        let mut starts = subdivide(&holders, self.sectors.size, MINI_SECTOR_LEN);
        starts.truncate(usize::try_from(root.len / MINI_SECTOR_LEN).unwrap_or(usize::MAX));
        let mut mini = Sectors::new(MINI_SECTOR_LEN, starts, self.file.len() as u64);
        let table = self.chain("the mini allocation table", first_table, None);
        if table.is_empty() {
            self.intact.repairs.push((FIRST_MINI_TABLE_AT, END_OF_CHAIN));
        }
        mini.next = table.into_iter().flat_map(|start| self.table_part(start)).collect();
        Ok(mini)
    }

    fn walk(&mut self, places: &[u64], mut mini: Sectors, limits: &Limits) -> Result<()> {
        let mut seen = vec![false; places.len()];
        seen[0] = true;
        let mut pending = vec![(0, NONE, 0)];
        let mut count = 0;
        while let Some((number, parent, depth)) = pending.pop() {
            let place = places[number as usize];
            limits.check(Limit::Depth, depth).map_err(|error| error.at(place))?;
            limits.check(Limit::Elements, count).map_err(|error| error.at(place))?;
            count += 1;
            let entry = self.entry(place)?;
            let here = |error: Error| error.at(place).within(format!("entry {:?}", entry.name));
            let targets = [(parent, depth), (parent, depth), (number, depth + 1)];
            let links = entry.links.into_iter().zip(LINKS_AT).zip(targets);
            for ((link, at), (parent, depth)) in
                links.take(if entry.kind == STREAM { 2 } else { 3 })
            {
                match seen.get_mut(link as usize) {
                    _ if link == NONE => {}
                    Some(seen @ false) if parent != NONE => {
                        *seen = true;
                        pending.push((link, parent, depth));
                    }
                    _ => {
                        let cause = format!("expected a link to a further entry, found {link}");
                        self.faults.push(here(Error::damaged(cause).at(place + at)));
                        self.intact.repairs.push((place + at, NONE));
                    }
                }
            }
            if number == 0 {
                continue;
            }
            (self.sectors.claimant, mini.claimant) = (number, number);
            match self.locate(&entry, &mut mini) {
                Ok(start) => {
                    let (key, found) =
                        ((parent, entry.name.clone()), (number, start.unwrap_or(place)));
                    if self.intact.entries.insert(key, found).is_some() {
                        return Err(here(name_taken()));
                    }
                }
                Err(error) => self.faults.push(here(error)),
            }
        }
        self.drop_contested(&mini);
        Ok(())
    }

    /// Nothing tells which of two streams owns a sector that both claim, so neither is read.
    fn drop_contested(&mut self, mini: &Sectors) {
        let is_contested =
            |number: &u32| [&self.sectors, mini].iter().any(|own| own.contested.contains(number));
        let mut lost =
            Vec::from_iter(self.intact.entries.extract_if(|_, (number, _)| is_contested(number)));
        lost.sort();
        self.faults.extend(lost.into_iter().map(|((_, name), (_, offset))| {
            let error =
                Error::damaged("expected sectors of its own, found one that another stream claims");
            error.at(offset).within(format!("entry {name:?}"))
        }));
    }

    /// Checks that an entry can be read, and gives the offset of its first byte if it has one.
    fn locate(&mut self, entry: &DirectoryEntry, mini: &mut Sectors) -> Result<Option<u64>> {
        check_name(&entry.name).map_err(Error::damaged)?;
        let mut starts = Vec::new();
        if entry.kind == STREAM && entry.len > 0 {
            let sectors = if entry.len < MINI_STREAM_CUTOFF { mini } else { &mut self.sectors };
            sectors.follow(entry.first_sector, Some(entry.len), &mut starts)?;
        }
        Ok(starts.first().copied())
    }
}

pub(super) fn name_taken() -> Error {
    Error::damaged("expected a name of its own, found another entry with the same")
}
