//! Follows a compound file's sector chains, and lets no sector serve twice.

use std::collections::HashSet;

use meas_core::{Error, Result};

pub(super) const END_OF_CHAIN: u32 = 0xFFFF_FFFE;
/// A free sector in an allocation table, and no entry in the directory's links.
pub(super) const NONE: u32 = 0xFFFF_FFFF;

/// The sectors of the file, or the mini sectors of its mini stream.
pub(super) struct Sectors {
    pub(super) size: u64,
    /// The allocation table: each sector's successor.
    pub(super) next: Vec<u32>,
    /// Where in the file each sector begins.
    starts: Vec<u64>,
    /// The number of the entry that took each sector.
    owners: Vec<Option<u32>>,
    /// The entry that is taking sectors; the root stands for the container itself.
    pub(super) claimant: u32,
    /// The entries whose sectors another one has claimed too.
    pub(super) contested: HashSet<u32>,
    file_len: u64,
}

impl Sectors {
    pub(super) fn new(size: u64, starts: Vec<u64>, file_len: u64) -> Self {
        let (owners, contested) = (vec![None; starts.len()], HashSet::new());
        Self { size, next: Vec::new(), starts, owners, claimant: 0, contested, file_len }
    }

    pub(super) fn count(&self) -> usize {
        self.starts.len()
    }

    /// The file's length, less a partial sector at its end that nothing took.
    pub(super) fn usable_len(&self) -> u64 {
        let unused =
            if matches!(self.owners.last(), Some(Some(_))) { 0 } else { self.file_len % self.size };
        self.file_len - unused
    }

    /// Takes a sector of which `needed` bytes must be there, and gives its offset in the file.
    pub(super) fn take(&mut self, sector: u32, needed: u64) -> Result<u64> {
        let start =
            self.starts.get(sector as usize).filter(|&start| start + needed <= self.file_len);
        let Some(&start) = start else {
            let cause = format!("expected sector {sector}, found the end of the file");
            return Err(Error::damaged(cause).at(self.file_len));
        };
        if let Some(owner) = self.owners[sector as usize].replace(self.claimant) {
            self.contested.insert(owner);
            let cause =
                format!("expected an unused sector, found sector {sector} for a second time");
            return Err(Error::damaged(cause).at(start));
        }
        Ok(start)
    }

    /// Takes a chain that holds `len` bytes, or else whole sectors only, and notes where they lie.
    pub(super) fn follow(
        &mut self,
        first: u32,
        len: Option<u64>,
        starts: &mut Vec<u64>,
    ) -> Result<()> {
        let (mut sector, mut left) = (first, len.unwrap_or(u64::MAX));
        while sector != END_OF_CHAIN {
            if sector == NONE {
                return Err(Error::damaged(
                    "expected the next sector of a chain, found a free one",
                ));
            }
            starts.push(self.take(sector, left.min(self.size))?);
            left = left.saturating_sub(self.size);
            sector = self.next.get(sector as usize).copied().unwrap_or(NONE);
        }
        match len {
            Some(len) if left > 0 => {
                Err(Error::damaged(format!("expected {len} bytes, found {}", len - left)))
            }
            _ => Ok(()),
        }
    }
}
