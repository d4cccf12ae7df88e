//! A column of texts, stored as runs of equal rows.

use std::{ops::Range, sync::Arc};

use meas_core::{Result, SampleType, Series, TextSource};

use super::spool::{Buffer, Spool};

/// One in this many runs has its end in memory, so that a search reads one page of the spool.
const INDEX_SPACING: u64 = 256;

pub(super) struct TextsBuilder {
    index: Vec<u64>,
    run_count: u64,
    row_ends: Buffer,
    byte_ends: Buffer,
    bytes: Buffer,
    byte_count: u64,
    rows: u64,
    last: String,
}

impl TextsBuilder {
    pub(super) fn new(spool: &Arc<Spool>) -> Self {
        let [row_ends, byte_ends, bytes] = [(); 3].map(|()| spool.buffer());
        Self {
            index: Vec::new(),
            run_count: 0,
            row_ends,
            byte_ends,
            bytes,
            byte_count: 0,
            rows: 0,
            last: String::new(),
        }
    }

    pub(super) fn push(&mut self, text: &str) -> Result<()> {
        if text != self.last {
            self.end_run()?;
            text.clone_into(&mut self.last);
        }
        self.rows += 1;
        Ok(())
    }

    fn end_run(&mut self) -> Result<()> {
        if self.rows == 0 {
            return Ok(());
        }
        self.run_count += 1;
        self.index.extend(self.run_count.is_multiple_of(INDEX_SPACING).then_some(self.rows));
        self.byte_count += self.last.len() as u64;
        self.bytes.push(self.last.as_bytes())?;
        self.byte_ends.push(&self.byte_count.to_le_bytes())?;
        self.row_ends.push(&self.rows.to_le_bytes())
    }

    pub(super) fn finish(mut self) -> Result<Arc<Texts>> {
        self.end_run()?;
        Ok(Arc::new(Texts {
            index: self.index,
            row_ends: self.row_ends.finish(SampleType::U64),
            byte_ends: self.byte_ends.finish(SampleType::U64),
            bytes: self.bytes.finish(SampleType::U8),
        }))
    }
}

/// An empty text stands for an empty cell.
#[derive(Debug)]
pub(super) struct Texts {
    index: Vec<u64>,
    row_ends: Series,
    byte_ends: Series,
    bytes: Series,
}

impl Texts {
    /// The text of a row, and the row at which the next different one begins.
    pub(super) fn run_at(&self, row: u64) -> Result<(String, u64)> {
        let run = self.run_of(row)?;
        Ok(self.runs(run..run + 1)?.pop().unwrap_or((String::new(), u64::MAX)))
    }

    /// The first text that is not empty.
    pub(super) fn first(&self) -> Result<Option<String>> {
        Ok(self.runs(0..2)?.into_iter().map(|(text, _)| text).find(|text| !text.is_empty()))
    }

    fn run_of(&self, row: u64) -> Result<u64> {
        let first = self.index.partition_point(|&end| end <= row) as u64 * INDEX_SPACING;
        let ends = self.row_ends.slice(first..first + INDEX_SPACING).to_bytes()?;
        let passed = ends.as_chunks().0.partition_point(|end| u64::from_le_bytes(*end) <= row);
        Ok(first + passed as u64)
    }

    fn runs(&self, runs: Range<u64>) -> Result<Vec<(String, u64)>> {
        let first =
            runs.start.checked_sub(1).map_or(Ok(0.0), |run| self.byte_ends.get(run))? as u64;
        let byte_ends = self.byte_ends.slice(runs.clone()).to_stored_vec::<u64>()?;
        let bytes = self.bytes.slice(first..*byte_ends.last().unwrap_or(&first)).to_bytes()?;
        let mut start = 0;
        let texts = byte_ends.iter().map(|end| {
            let end = (end - first) as usize;
            String::from_utf8_lossy(&bytes[std::mem::replace(&mut start, end)..end]).into_owned()
        });
        Ok(texts.zip(self.row_ends.slice(runs).to_stored_vec::<u64>()?).collect())
    }
}

impl TextSource for Texts {
    fn fetch(&self, rows: Range<u64>) -> Result<Vec<String>> {
        let mut texts = Vec::new();
        if !rows.is_empty() {
            for (text, end) in
                self.runs(self.run_of(rows.start)?..self.run_of(rows.end - 1)? + 1)?
            {
                texts.resize((end.min(rows.end) - rows.start) as usize, text);
            }
        }
        Ok(texts)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_row_finds_its_run() {
        let mut builder = TextsBuilder::new(&Spool::new(1 << 16));
        (0..3000).for_each(|row| builder.push(&(row / 3).to_string()).unwrap());
        let texts = builder.finish().unwrap();
        for row in 0..3000 {
            assert_eq!(texts.run_at(row).unwrap(), ((row / 3).to_string(), row / 3 * 3 + 3));
        }
    }
}
