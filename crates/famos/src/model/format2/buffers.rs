//! Binds buffers to the keys that hold their bytes. References decide, never positions.

use std::collections::{HashMap, HashSet};

use meas_core::{Bytes, Error, ReadOptions, Result};

use crate::{model::draft::insert_new, notes::Notes, structure::Fields};

/// One entry of a key `Cb`.
pub(super) struct Declared {
    key_offset: u64,
    reference: u64,
    samples_key: u64,
    start: u64,
    size: u64,
    first: u64,
    filled: u64,
    timing: Timing,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Timing {
    pub(super) new_event: bool,
    pub(super) x0: f64,
    pub(super) add_time: f64,
}

/// The valid bytes of a buffer, oldest first: one piece, or two if a ring has wrapped.
pub(super) struct Buffer {
    pub(super) pieces: Vec<Bytes>,
    pub(super) timing: Timing,
    pub(super) is_cut: bool,
}

#[derive(Default)]
pub(super) struct Buffers {
    declared: Vec<Declared>,
    samples: HashMap<u64, Bytes>,
    last_samples_key: Option<u64>,
}

impl Buffers {
    pub(super) fn declare(
        &mut self,
        entry: Fields<'_>,
        increment: u64,
        key_offset: u64,
    ) -> Result<()> {
        let (size, first, filled) =
            (entry.unsigned("size")?, entry.unsigned("first")?, entry.unsigned("filled")?);
        if filled > size || (first > 0 && first >= size) {
            return Err(Error::damaged(format!(
                "expected the valid bytes inside the buffer's {size}, found {filled} from {first} on"
            )));
        }
        self.declared.push(Declared {
            key_offset,
            reference: entry.unsigned("buffer")? + increment,
            samples_key: entry.unsigned("samples_key")? + increment,
            start: entry.unsigned("start")?,
            size,
            first,
            filled,
            timing: Timing {
                new_event: entry.flag("new_event")?,
                x0: entry.real("x0")?,
                add_time: entry.real("add_time")?,
            },
        });
        Ok(())
    }

    pub(super) fn add_samples(&mut self, index: u64, data: &Bytes) -> Result<()> {
        insert_new(&mut self.samples, index, data.clone())?;
        self.last_samples_key = Some(index);
        Ok(())
    }

    /// The buffers of each reference, in file order and up to the first that is not all there.
    pub(super) fn resolve(
        self,
        options: &ReadOptions,
        notes: &mut Notes,
    ) -> Result<HashMap<u64, Vec<Buffer>>> {
        let mut by_reference = HashMap::<u64, Vec<Buffer>>::new();
        for declared in &self.declared {
            let list =
                by_reference.entry(declared.reference).or_insert_with(|| Vec::with_capacity(1));
            if list.last().is_some_and(|last| last.is_cut) {
                continue;
            }
            let data = self.samples.get(&declared.samples_key);
            let buffer = declared.cut_from(data.unwrap_or(&Bytes::new()));
            if buffer.is_cut {
                let Declared { filled, start, samples_key, key_offset, .. } = *declared;
                let found =
                    data.map_or("no such key".into(), |data| format!("{} in all", data.len()));
                let cause = format!(
                    "expected {filled} bytes from {start} on in key CS {samples_key}, found {found}"
                );
                let error = Error::damaged(cause).within("key Cb").at(key_offset);
                notes.salvage(options, error, "the samples that are missing are left out")?;
            }
            list.push(buffer);
        }
        Ok(by_reference)
    }

    /// A recorder that was stopped leaves sizes that are zero or old. If the last key holds just one
    /// stretch, plain or multiplexed, that stretch runs to the key's end.
    ///
    /// `plain` are the references of the components that are not multiplexed.
    pub(super) fn extend_stale(
        &mut self,
        is_unfinished: bool,
        mut plain: impl Iterator<Item = u64>,
        options: &ReadOptions,
        notes: &mut Notes,
    ) -> Result<()> {
        let Some(index) = self.last_samples_key else { return Ok(()) };
        let available = self.samples.get(&index).map_or(0, |data| data.len() as u64);
        let mut inside: Vec<_> =
            self.declared.iter_mut().filter(|b| b.samples_key == index).collect();
        let Some(&&mut Declared { start, size, key_offset, .. }) = inside.first() else {
            return Ok(());
        };
        let are_alike =
            inside.iter().all(|b| (b.start, b.size, b.first, b.filled) == (start, size, 0, size));
        let found = available.saturating_sub(start);
        if !are_alike || found <= size || (size > 0 && !is_unfinished) {
            return Ok(());
        }
        let cause = format!("expected {size} bytes of samples, found {found}");
        let error = Error::damaged(cause).within("key Cb").at(key_offset);
        let references: HashSet<_> = inside.iter().map(|buffer| buffer.reference).collect();
        let take_turns =
            references.len() == inside.len() && !plain.any(|r| references.contains(&r));
        if inside.len() > 1 && !take_turns {
            let loss = "nothing says which buffer the others belong to, so they are left out";
            return notes.salvage(options, error, loss);
        }
        notes.salvage(options, error, "the size was never updated, so all of them are read")?;
        inside.iter_mut().for_each(|buffer| (buffer.size, buffer.filled) = (found, found));
        Ok(())
    }
}

impl Declared {
    /// The valid bytes are `filled` bytes from `first` on, and wrap at the buffer's end (key `Cb`
    /// in section 5.14.3):
    ///
    /// ```text
    /// start            start + first      start + size
    /// | second piece | ... | first piece |
    /// ```
    fn cut_from(&self, data: &Bytes) -> Buffer {
        let available = data.len() as u64;
        let piece = |start: u64, len: u64| {
            let [start, end] =
                [start, start.saturating_add(len)].map(|at| at.min(available) as usize);
            data.slice(start..end)
        };
        let before_wrap = self.filled.min(self.size - self.first);
        let mut pieces = vec![piece(self.start + self.first, before_wrap)];
        if before_wrap < self.filled && pieces[0].len() as u64 == before_wrap {
            pieces.push(piece(self.start, self.filled - before_wrap));
        }
        let is_cut = pieces.iter().map(|piece| piece.len() as u64).sum::<u64>() < self.filled;
        Buffer { pieces, timing: self.timing, is_cut }
    }
}
