//! Numbers as text: the shortest digits that read back exactly.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use meas_core::{Bytes, Result, SampleType, Scale, Series};

/// How a text format writes what is not a plain number.
#[derive(Clone, Copy)]
pub(super) struct Style {
    pub(super) decimal: u8,
    pub(super) missing: &'static str,
    /// Positive, then negative.
    pub(super) infinities: [&'static str; 2],
}

/// A number's text, with its length in the last byte. One fixed-size copy is faster than an exact one.
type Entry = [u8; 32];

/// The text of every value that a 16-bit series can have, by its stored bits.
type LookupTable = Arc<[Entry]>;

/// In place: moving an entry that has just been written piecemeal stalls the processor.
#[inline]
fn fill(entry: &mut Entry, text: &str) {
    entry[..text.len()].copy_from_slice(text.as_bytes());
    entry[31] = text.len() as u8;
}

impl Style {
    #[inline]
    fn float<F: zmij::Float + Into<f64>>(self, entry: &mut Entry, value: F) {
        let wide: f64 = value.into();
        if wide.is_nan() {
            return fill(entry, self.missing);
        } else if wide.is_infinite() {
            return fill(entry, self.infinities[usize::from(wide < 0.0)]);
        }
        fill(entry, zmij::Buffer::new().format_finite(value));
        if self.decimal != b'.' {
            *entry = entry.map(|byte| if byte == b'.' { self.decimal } else { byte });
        }
    }
}

fn integer(entry: &mut Entry, value: impl itoa::Integer) {
    fill(entry, itoa::Buffer::new().format(value));
}

enum Values {
    Double(Vec<f64>),
    Single(Vec<f32>),
    Signed(Vec<i64>),
    Unsigned(Vec<u64>),
    Words(Bytes, LookupTable),
}

impl Values {
    fn read(series: &Series) -> Result<Self> {
        Ok(match series.value_type() {
            SampleType::F32 => Self::Single(series.to_stored_vec()?),
            SampleType::U64 => Self::Unsigned(series.to_stored_vec()?),
            SampleType::I64 => Self::Signed(series.to_stored_vec()?),
            SampleType::F64 => Self::Double(series.to_vec()?),
            _ => Self::Signed(series.to_vec()?.into_iter().map(|value| value as i64).collect()),
        })
    }

    /// Fills `out` with the texts of the values from position `first` on, as far as there are any.
    fn format(&self, first: usize, style: Style, out: &mut [Entry]) {
        fn each<T: Copy>(values: &[T], out: &mut [Entry], print: impl Fn(&mut Entry, T)) {
            out.iter_mut().zip(values).for_each(|(entry, &value)| print(entry, value));
        }
        match self {
            Self::Double(all) => each(&all[first..], out, |entry, value| style.float(entry, value)),
            Self::Single(all) => each(&all[first..], out, |entry, value| style.float(entry, value)),
            Self::Signed(all) => each(&all[first..], out, integer),
            Self::Unsigned(all) => each(&all[first..], out, integer),
            Self::Words(bytes, table) => each(&bytes.as_chunks().0[first..], out, |entry, word| {
                *entry = table[usize::from(u16::from_le_bytes(word))];
            }),
        }
    }
}

/// The values of some rows, to be printed one after another.
///
/// They are formatted a few at a time. A row's cells depend on each other's lengths, but these do not,
/// so the processor overlaps their cache misses.
pub(super) struct Numbers {
    values: Values,
    style: Style,
    printed: usize,
    ahead: Vec<Entry>,
}

impl Numbers {
    const AHEAD: usize = 64;

    #[inline]
    pub(super) fn push_next(&mut self, out: &mut Vec<u8>) {
        if self.printed.is_multiple_of(Self::AHEAD) {
            self.values.format(self.printed, self.style, &mut self.ahead);
        }
        let entry = &self.ahead[self.printed % Self::AHEAD];
        let end = out.len() + usize::from(entry[31]);
        out.extend_from_slice(entry);
        out.truncate(end);
        self.printed += 1;
    }
}

/// Reads series for printing. A 16-bit series has only 65,536 texts, so a long one formats each once.
pub(super) struct NumberFormatter {
    style: Style,
    cache: Mutex<Vec<CachedTable>>,
}

/// All that decides a 16-bit series' texts, and how much such series have been used.
struct CachedTable {
    key: (SampleType, Option<Scale>, Option<f64>),
    values_printed: u64,
    table: Arc<OnceLock<Result<LookupTable>>>,
}

impl NumberFormatter {
    /// At 2 MiB each.
    const MOST_TABLES: usize = 16;
    const WORTH_A_TABLE: u64 = 1 << 17;

    pub(super) fn new(style: Style) -> Self {
        Self { style, cache: Mutex::default() }
    }

    pub(super) fn read(&self, series: &Series) -> Result<Numbers> {
        let values = match self.table_for(series) {
            Some(table) => Values::Words(
                series.to_bytes()?,
                table.get_or_init(|| self.build_table(series)).clone()?,
            ),
            None => Values::read(series)?,
        };
        let ahead = vec![Entry::default(); series.len().min(Numbers::AHEAD as u64) as usize];
        Ok(Numbers { values, style: self.style, printed: 0, ahead })
    }

    fn table_for(&self, series: &Series) -> Option<Arc<OnceLock<Result<LookupTable>>>> {
        if series.sample_type().width() != 2 {
            return None;
        }
        let key = (series.sample_type(), series.scale(), series.missing_marker());
        let mut cache = self.cache.lock().unwrap_or_else(PoisonError::into_inner);
        let known = cache.iter().position(|cached| cached.key == key);
        if known.is_none() && cache.len() < Self::MOST_TABLES {
            cache.push(CachedTable { key, values_printed: series.len(), table: Arc::default() });
        }
        let cached = &mut cache[known?];
        cached.values_printed += series.len();
        (cached.values_printed > Self::WORTH_A_TABLE).then(|| cached.table.clone())
    }

    fn build_table(&self, series: &Series) -> Result<LookupTable> {
        let words = (0..=u16::MAX).flat_map(u16::to_le_bytes).collect();
        let mut every_value =
            Series::packed(words, series.sample_type()).with_scale(series.scale());
        if let Some(marker) = series.missing_marker() {
            every_value = every_value.with_missing_marker(marker);
        }
        let mut table = vec![Entry::default(); 1 << 16];
        Values::read(&every_value)?.format(0, self.style, &mut table);
        Ok(table.into())
    }
}
