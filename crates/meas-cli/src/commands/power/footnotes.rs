//! Notes below a table, since many rows have the same one and it would not fit beside them.

use std::io::{self, Write};

use meas_core::printable;

#[derive(Default)]
pub(super) struct Footnotes<'a>(Vec<&'a str>);

impl<'a> Footnotes<'a> {
    /// The cell that refers to these notes: `1, 3`.
    pub(super) fn cell(&mut self, notes: &'a [String]) -> String {
        let number = |note: &'a String| {
            let known = self.0.iter().position(|known| known == note);
            let index = known.unwrap_or_else(|| {
                self.0.push(note);
                self.0.len() - 1
            });
            (index + 1).to_string()
        };
        notes.iter().map(number).collect::<Vec<_>>().join(", ")
    }

    pub(super) fn print(&self, out: &mut dyn Write) -> io::Result<()> {
        if !self.0.is_empty() {
            writeln!(out)?;
        }
        (1..)
            .zip(&self.0)
            .try_for_each(|(number, note)| writeln!(out, "  {number}: {}", printable(note)))
    }
}
