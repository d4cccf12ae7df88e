//! Types the columns in one pass over the rows, and converts them in a second.

use std::{collections::HashMap, sync::Arc};

use meas_core::{ChannelKind, Error, Hint, Result, SampleType, Setting, Warning};

use super::{
    body::Body,
    number::{Decimal, is_placeholder, is_value, parse_flag, without_unit},
    typed_unit::TypedUnit,
};
use crate::import::{
    heading::unguarded,
    layout::{Layout, Role},
    options::ImportOptions,
    spool::{Buffer, Spool},
    table::{Column, Data, Numbers, Stray, quoted},
    texts::TextsBuilder,
};

/// Columns of one length.
pub(super) struct Part {
    pub(super) columns: Vec<Column>,
    pub(super) rows: u64,
    /// The mark that the numbers were read with.
    pub(super) decimal: Decimal,
}

/// The columns that have a name or a value.
pub(super) fn read(
    body: &Body,
    layout: Layout,
    options: &ImportOptions,
    spool: &Arc<Spool>,
    warnings: &mut Vec<Warning>,
) -> Result<Part> {
    let header = body.header;
    let stated = options.decimal.map(|mark| {
        let found = Decimal::BOTH.into_iter().find(|decimal| decimal.mark() == mark);
        found.ok_or_else(|| {
            Error::invalid(format!("the decimal mark must be . or , and not {mark:?}"))
        })
    });
    let stated = stated.transpose()?.or(header.decimal);
    let mut surveys: Vec<Survey> = header
        .columns
        .iter()
        .map(|about| Survey {
            role: layout.role(&about.heading),
            unit: about.heading.unit.clone(),
            // The long layout has a column for the units.
            typed: (about.heading.unit.is_empty() && layout != Layout::Long)
                .then(TypedUnit::default),
            ..Survey::default()
        })
        .collect();
    let mut rows = 0;
    warnings.extend(body.for_each_row(|row| {
        surveys
            .iter_mut()
            .zip(&row.fields)
            .for_each(|(survey, cell)| survey.add(cell, row.line, stated));
        rows += 1;
        Ok(())
    })?);
    // Blocks of cells that stand side by side are one list, with one unit to a heading.
    let mut typed_units = HashMap::new();
    for (survey, about) in surveys.iter_mut().zip(&header.columns) {
        if survey.adopt_typed_unit(&about.heading.name, warnings) && layout == Layout::Cells {
            typed_units.insert(&about.heading.name, survey.unit.clone());
        }
    }
    for (survey, about) in surveys.iter_mut().zip(&header.columns) {
        if let Some(unit) = typed_units.get(&about.heading.name).filter(|_| survey.unit.is_empty())
        {
            survey.unit.clone_from(unit);
        }
    }
    let decimal = stated.map_or_else(|| evident_decimal(&surveys, header.rest.separator), Ok)?;

    let mut builders: Vec<Builder> =
        surveys.iter().map(|survey| Builder::new(survey, spool)).collect();
    body.for_each_row(|row| {
        builders
            .iter_mut()
            .zip(&row.fields)
            .try_for_each(|(builder, cell)| builder.push(cell, row.line, decimal))
    })?;

    let mut columns = Vec::new();
    for (index, (survey, builder)) in surveys.into_iter().zip(builders).enumerate() {
        let mut about = header.columns[index].clone();
        if header.names.get(index).is_none_or(|name| name.is_empty()) {
            if survey.filled == 0 {
                continue;
            }
            if about.heading.name.is_empty() {
                about.heading.name = Column::default_name(index + 1);
            }
        }
        about.heading.unit.clone_from(&survey.unit);
        warnings.extend(survey.doubt(&about.heading.name));
        if survey.is_flags() {
            about.kind = ChannelKind::Digital;
        }
        columns.push(Column { number: index + 1, about, data: builder.finish()? });
    }
    Ok(Part { columns, rows, decimal })
}

/// A cell and its line.
type Example = Option<Box<(usize, String)>>;

fn note(example: &mut Example, line: usize, cell: &str) {
    example.get_or_insert_with(|| Box::new((line, cell.to_owned())));
}

/// What the cells of a column look like.
#[derive(Default)]
struct Survey {
    role: Option<Role>,
    unit: String,
    /// `None` if the cells cannot give the unit. Until it is adopted, they count as words.
    typed: Option<TypedUnit>,
    filled: u64,
    numbers: u64,
    flags: u64,
    words: u64,
    first_word: Example,
    /// For each [`Decimal`], a cell that is a number only with that mark.
    proof: [Example; 2],
    /// For each [`Decimal`], a cell such as `1.234` in which that mark may also group thousands.
    ambiguous: [Example; 2],
    /// A whole number with more digits than a double has.
    rounded: Example,
}

impl Survey {
    fn add(&mut self, cell: &str, line: usize, stated: Option<Decimal>) {
        if cell.is_empty() {
            return;
        }
        self.filled += 1;
        if self.role == Some(Role::Text) {
            return;
        }
        let number = without_unit(cell, &self.unit);
        let is_small = self.role == Some(Role::SmallNumber);
        if let Some(value) = self.weigh(number, line, stated, is_small) {
            self.numbers += 1;
            if value.abs() > 9e15 && cell.parse::<i128>().is_ok_and(|exact| exact != value as i128)
            {
                note(&mut self.rounded, line, cell);
            }
        } else if parse_flag(cell).is_some() {
            self.flags += 1;
        } else if !is_placeholder(cell) {
            self.words += 1;
            note(&mut self.first_word, line, cell);
            if let Some((number, unit)) = self.typed.as_mut().and_then(|typed| typed.add(cell)) {
                self.weigh(number, line, stated, is_small && unit != "mV");
            }
        }
    }

    /// Takes the unit that the cells agree on, if that leaves a column of numbers.
    fn adopt_typed_unit(&mut self, name: &str, warnings: &mut Vec<Warning>) -> bool {
        let Some((unit, count)) = self.typed.as_ref().and_then(TypedUnit::agreed) else {
            return false;
        };
        if self.role.is_none() && self.numbers + count <= self.words - count + self.flags {
            return false;
        }
        if self.numbers > 0 {
            warnings.push(Warning::new(format!(
                "only some numbers in column {} have the unit {}, and all are taken in it",
                quoted(name),
                quoted(unit)
            )));
        }
        unit.clone_into(&mut self.unit);
        self.numbers += count;
        self.words -= count;
        true
    }

    /// The cell's value with the stated mark, or else with either, noting what it shows about them.
    #[inline]
    fn weigh(
        &mut self,
        cell: &str,
        line: usize,
        stated: Option<Decimal>,
        is_small: bool,
    ) -> Option<f64> {
        if let Some(decimal) = stated {
            return decimal.parse(cell);
        }
        let proven =
            Decimal::BOTH.into_iter().find(|decimal| self.proof[*decimal as usize].is_some());
        if let Some(value) = proven.and_then(|decimal| decimal.parse(cell)) {
            return Some(value);
        }
        let Some(mark) = cell.bytes().find(|byte| matches!(byte, b'.' | b',')) else {
            return Decimal::Point.parse(cell);
        };
        let [point, comma] = Decimal::BOTH.map(|decimal| decimal.parse(cell));
        let example = match (point, comma) {
            (None, None) => return None,
            (Some(_), Some(_)) if is_small => &mut self.proof[usize::from(mark == b',')],
            (Some(_), Some(_)) => &mut self.ambiguous[usize::from(mark == b',')],
            _ => &mut self.proof[usize::from(comma.is_some())],
        };
        note(example, line, cell);
        point.or(comma)
    }

    fn is_flags(&self) -> bool {
        self.role.is_none() && self.flags > 0 && self.flags == self.filled
    }

    fn is_numbers(&self) -> bool {
        self.role.map_or(self.filled == 0 || self.numbers > self.words + self.flags, |role| {
            role != Role::Text
        })
    }

    fn doubt(&self, name: &str) -> Option<Warning> {
        let (example, outcome) = if self.is_numbers() {
            (self.rounded.as_deref()?, "has more digits than a number keeps, and is rounded")
        } else {
            let example @ (_, word) = self.first_word.as_deref()?;
            let begins_as_number = word
                .trim_start_matches(['-', '+', '(', '<', '>'])
                .starts_with(|c: char| c.is_ascii_digit());
            if is_value(word)
                && self.numbers == 0
                && !Decimal::BOTH.iter().any(|d| d.parse(word).is_some())
            {
                return None;
            }
            (
                Some(example).filter(|_| self.numbers > 0 || begins_as_number)?,
                "is not a number, so the column is read as text",
            )
        };
        let (line, cell) = example;
        Some(Warning::new(format!(
            "line {line}: {} in column {} {outcome}",
            quoted(cell),
            quoted(name)
        )))
    }
}

fn evident_decimal(surveys: &[Survey], separator: u8) -> Result<Decimal> {
    let first = |examples: fn(&Survey) -> &[Example; 2]| {
        [0, 1].map(|mark| {
            let of_numbers = surveys.iter().filter(|survey| survey.is_numbers());
            of_numbers
                .filter_map(|survey| examples(survey)[mark].as_deref())
                .min_by_key(|(line, _)| *line)
        })
    };
    let hint =
        Hint::Choose(Setting::Decimal, "says whether the point or the comma is the decimal mark");
    match (first(|survey| &survey.proof), first(|survey| &survey.ambiguous)) {
        ([Some((point_line, point)), Some((comma_line, comma))], _) => {
            Err(Error::invalid(format!(
                "line {point_line} has the number {} and line {comma_line} has {}",
                quoted(point),
                quoted(comma)
            ))
            .with_hint(hint))
        }
        ([Some(_), None], _) | ([None, None], [None, None]) => Ok(Decimal::Point),
        ([None, Some(_)], _) => Ok(Decimal::Comma),
        // Whoever groups thousands with points does not separate fields with commas.
        (_, [_, None]) if separator == b',' => Ok(Decimal::Point),
        (_, [_, Some((line, cell))] | [Some((line, cell)), _]) => Err(Error::invalid(format!(
            "line {line}: {} may have decimals or grouped thousands",
            quoted(cell)
        ))
        .with_hint(hint)),
    }
}

enum Builder {
    Numbers { values: Buffer, unit: String, stray: Option<Stray>, decimals: Decimals },
    Flags { values: Buffer, has_gaps: bool, present: Buffer },
    Texts(Box<TextsBuilder>),
}

impl Builder {
    fn new(survey: &Survey, spool: &Arc<Spool>) -> Self {
        if survey.is_flags() {
            Self::Flags { values: spool.buffer(), has_gaps: false, present: spool.buffer() }
        } else if survey.is_numbers() {
            Self::Numbers {
                values: spool.buffer(),
                unit: survey.unit.clone(),
                stray: None,
                decimals: Decimals::Unknown,
            }
        } else {
            Self::Texts(Box::new(TextsBuilder::new(spool)))
        }
    }

    #[inline]
    fn push(&mut self, cell: &str, line: usize, decimal: Decimal) -> Result<()> {
        match self {
            Self::Texts(texts) => texts.push(unguarded(cell)),
            Self::Flags { values, has_gaps, present } => {
                *has_gaps |= cell.is_empty();
                present.push(&[u8::from(!cell.is_empty())])?;
                values.push(&[u8::from(parse_flag(cell) == Some(true))])
            }
            Self::Numbers { values, .. } if cell.is_empty() => values.push(&f64::NAN.to_le_bytes()),
            Self::Numbers { values, unit, stray, decimals } => {
                let value = decimal.parse(without_unit(cell, unit)).unwrap_or_else(|| {
                    stray
                        .get_or_insert_with(|| Stray { line, text: cell.to_owned(), count: 0 })
                        .count += 1;
                    f64::NAN
                });
                decimals.add(cell, decimal);
                values.push(&value.to_le_bytes())
            }
        }
    }

    fn finish(self) -> Result<Data> {
        Ok(match self {
            Self::Texts(texts) => Data::Texts(texts.finish()?),
            Self::Flags { values, has_gaps, present } => Data::Numbers(Numbers {
                present: has_gaps.then(|| present.finish(SampleType::U8)),
                ..Numbers::new(values.finish(SampleType::U8))
            }),
            Self::Numbers { values, stray, decimals, .. } => Data::Numbers(Numbers {
                stray,
                rounding: decimals.rounding(),
                ..Numbers::new(values.finish(SampleType::F64))
            }),
        })
    }
}

/// How many decimals the numbers of a column are printed with.
#[derive(Clone, Copy)]
enum Decimals {
    Unknown,
    Fixed { count: usize, is_padded: bool },
    Varying,
}

impl Decimals {
    #[inline]
    fn add(&mut self, cell: &str, decimal: Decimal) {
        if matches!(self, Self::Varying) {
            return;
        }
        let digits = cell.bytes().rev().take_while(u8::is_ascii_digit).count();
        let has_mark = cell[..cell.len() - digits].ends_with(decimal.mark());
        let is_padded = cell.ends_with('0');
        *self = match *self {
            Self::Unknown if has_mark => Self::Fixed { count: digits, is_padded },
            Self::Fixed { count, is_padded: was } if has_mark && count == digits => {
                Self::Fixed { count, is_padded: was || is_padded }
            }
            _ => Self::Varying,
        };
    }

    /// Only a zero such as the last of `1.50` shows rounding: shortest forms, like ours, are exact.
    fn rounding(self) -> f64 {
        match self {
            Self::Fixed { count: count @ 2..=20, is_padded: true } => 0.1_f64.powi(count as i32),
            _ => 0.0,
        }
    }
}
