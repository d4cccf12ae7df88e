//! Numbers as text: the shortest digits that read back exactly.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use meas_core::{Result, SampleType, Scale, Series};

/// How a text format spells what is not a plain number.
#[derive(Clone, Copy)]
pub(super) struct Style {
    pub(super) decimal: u8,
    pub(super) missing: &'static str,
    /// Positive, then negative.
    pub(super) infinities: [&'static str; 2],
}

impl Style {
    #[inline]
    fn push_float<F: zmij::Float + Into<f64>>(self, value: F, out: &mut Vec<u8>) {
        let wide: f64 = value.into();
        if !wide.is_finite() {
            let word =
                if wide.is_nan() { self.missing } else { self.infinities[usize::from(wide < 0.0)] };
            return out.extend_from_slice(word.as_bytes());
        }
        let start = out.len();
        out.extend_from_slice(zmij::Buffer::new().format_finite(value).as_bytes());
        if self.decimal != b'.'
            && let Some(point) = out[start..].iter_mut().find(|byte| **byte == b'.')
        {
            *point = self.decimal;
        }
    }
}

/// A number's text, with its length in the last byte. One fixed-size copy is faster than an exact one.
type Entry = [u8; 32];

/// The text of every value that a 16-bit series can have, by its stored bits.
type Spellings = Arc<[Entry]>;

/// The values of some rows, ready to be printed one by one.
pub(super) enum Numbers {
    Double(Vec<f64>),
    Single(Vec<f32>),
    Signed(Vec<i64>),
    Unsigned(Vec<u64>),
    Spelled(Vec<u16>, Spellings),
}

impl Numbers {
    fn read(series: &Series) -> Result<Self> {
        Ok(match series.value_type() {
            SampleType::F32 => Self::Single(series.to_stored_vec()?),
            SampleType::U64 => Self::Unsigned(series.to_stored_vec()?),
            SampleType::I64 => Self::Signed(series.to_stored_vec()?),
            SampleType::F64 => Self::Double(series.to_vec()?),
            _ => Self::Signed(series.to_vec()?.into_iter().map(|value| value as i64).collect()),
        })
    }

    #[inline]
    pub(super) fn push(&self, index: usize, style: Style, out: &mut Vec<u8>) {
        match self {
            Self::Spelled(words, spellings) => {
                let entry = &spellings[usize::from(words[index])];
                let end = out.len() + usize::from(entry[31]);
                out.extend_from_slice(entry);
                out.truncate(end);
            }
            Self::Double(values) => style.push_float(values[index], out),
            Self::Single(values) => style.push_float(values[index], out),
            Self::Signed(values) => {
                out.extend_from_slice(itoa::Buffer::new().format(values[index]).as_bytes())
            }
            Self::Unsigned(values) => {
                out.extend_from_slice(itoa::Buffer::new().format(values[index]).as_bytes())
            }
        }
    }
}

/// Reads series for printing. A 16-bit series has only 65,536 texts, so a long one formats each once.
pub(super) struct Speller {
    pub(super) style: Style,
    forms: Mutex<Vec<Form>>,
}

/// All that decides a 16-bit series' texts, and how much such series have been used.
struct Form {
    key: (SampleType, Option<Scale>, Option<f64>),
    values_printed: u64,
    spellings: Arc<OnceLock<Result<Spellings>>>,
}

impl Speller {
    /// At 2 MiB each.
    const MOST_TABLES: usize = 16;
    const WORTH_A_TABLE: u64 = 1 << 17;

    pub(super) fn new(style: Style) -> Self {
        Self { style, forms: Mutex::default() }
    }

    pub(super) fn read(&self, series: &Series) -> Result<Numbers> {
        let Some(spellings) = self.table_for(series) else { return Numbers::read(series) };
        let spellings = spellings.get_or_init(|| self.spell_all_like(series)).clone()?;
        let bytes = series.to_bytes()?;
        Ok(Numbers::Spelled(
            bytes.as_chunks().0.iter().map(|word| u16::from_le_bytes(*word)).collect(),
            spellings,
        ))
    }

    fn table_for(&self, series: &Series) -> Option<Arc<OnceLock<Result<Spellings>>>> {
        if series.sample_type().width() != 2 {
            return None;
        }
        let key = (series.sample_type(), series.scale(), series.missing_marker());
        let mut forms = self.forms.lock().unwrap_or_else(PoisonError::into_inner);
        let known = forms.iter().position(|form| form.key == key);
        if known.is_none() && forms.len() < Self::MOST_TABLES {
            forms.push(Form { key, values_printed: series.len(), spellings: Arc::default() });
        }
        let form = &mut forms[known?];
        form.values_printed += series.len();
        (form.values_printed > Self::WORTH_A_TABLE).then(|| form.spellings.clone())
    }

    fn spell_all_like(&self, series: &Series) -> Result<Spellings> {
        let words = (0..=u16::MAX).flat_map(u16::to_le_bytes).collect();
        let mut every_value =
            Series::packed(words, series.sample_type()).with_scale(series.scale());
        if let Some(marker) = series.missing_marker() {
            every_value = every_value.with_missing_marker(marker);
        }
        let (numbers, mut text) = (Numbers::read(&every_value)?, Vec::new());
        let entry = |index| {
            text.clear();
            numbers.push(index, self.style, &mut text);
            let mut entry = Entry::default();
            entry[..text.len()].copy_from_slice(&text);
            entry[31] = text.len() as u8;
            entry
        };
        Ok((0..1 << 16).map(entry).collect())
    }
}
