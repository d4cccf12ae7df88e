//! The buffers between a writer and a file or the terminal.

use std::io::{self, BufWriter, IsTerminal, Write};

use meas_core::Result;

const BUFFER_BYTES: usize = 256 << 10;

/// Writes to standard output or standard error.
pub(super) fn to_stream<T>(
    stream: impl Write + IsTerminal + Send,
    write: impl FnOnce(&mut (dyn Write + Send)) -> Result<T>,
) -> Result<T> {
    // On a terminal, whole blocks could end inside a character.
    match stream.is_terminal() {
        true => flushed(BufWriter::new(Terminal(stream)), write),
        false => buffered(stream, write),
    }
}

pub(super) fn buffered<T>(
    out: impl Write + Send,
    write: impl FnOnce(&mut (dyn Write + Send)) -> Result<T>,
) -> Result<T> {
    flushed(WholeBlocks(BufWriter::with_capacity(BUFFER_BYTES, out)), write)
}

fn flushed<T>(
    mut out: impl Write + Send,
    write: impl FnOnce(&mut (dyn Write + Send)) -> Result<T>,
) -> Result<T> {
    let result = write(&mut out)?;
    out.flush()?;
    Ok(result)
}

/// Passes on only full buffers. The system takes writes at round offsets a third faster.
struct WholeBlocks<W: Write>(BufWriter<W>);

impl<W: Write> Write for WholeBlocks<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let room = BUFFER_BYTES - self.0.buffer().len() % BUFFER_BYTES;
        self.0.write(&bytes[..bytes.len().min(room)])
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

/// Spells out the control codes that a file's texts may hold, but for tabs and line ends.
struct Terminal<W>(W);

impl<W: Write> Write for Terminal<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        for part in String::from_utf8_lossy(bytes).split_inclusive(['\n', '\t']) {
            let text = part.trim_end_matches(['\n', '\t']);
            write!(self.0, "{}{}", meas_core::printable(text), &part[text.len()..])?;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_terminal_gets_no_control_codes() {
        let mut terminal = Terminal(Vec::new());
        terminal.write_all(b"a\x1b[2J\tb\r\n").unwrap();
        assert_eq!(terminal.0, b"a\\u{1b}[2J\tb\\r\n");
    }
}
