//! Works out from their cells what the columns hold, and with which decimal mark.

use std::collections::HashMap;

use meas_core::{Error, Hint, Result, Setting, Warning};

use super::{
    header::Header,
    number::{Decimal, is_placeholder, is_value, parse_flag, without_unit},
    plain::LARGEST_EXACT,
    typed_unit::TypedUnit,
};
use crate::import::{
    layout::{Layout, Role},
    table::quoted,
};

/// What a column is read as.
#[derive(PartialEq)]
pub(super) enum Kind {
    /// With the unit that may follow each.
    Numbers(String),
    Flags,
    Texts,
}

/// An empty survey for each column.
pub(super) fn begin(header: &Header, layout: Layout) -> Vec<Survey> {
    let surveys = header.columns.iter().map(|about| Survey {
        role: layout.role(&about.heading),
        unit: about.heading.unit.clone(),
        // The long layout has a column for the units.
        typed: (about.heading.unit.is_empty() && layout != Layout::Long).then(TypedUnit::default),
        ..Survey::default()
    });
    surveys.collect()
}

/// Takes the units that are typed into the cells, once all have been seen.
pub(super) fn adopt_typed_units(
    surveys: &mut [Survey],
    header: &Header,
    layout: Layout,
    warnings: &mut Vec<Warning>,
) {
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
}

/// A cell and its line.
type Example = Option<Box<(usize, String)>>;

fn note(example: &mut Example, line: usize, cell: &str) {
    example.get_or_insert_with(|| Box::new((line, cell.to_owned())));
}

/// What the cells of a column look like.
#[derive(Default)]
pub(super) struct Survey {
    role: Option<Role>,
    pub(super) unit: String,
    /// `None` if the cells cannot give the unit. Until it is adopted, they count as words.
    typed: Option<TypedUnit>,
    pub(super) filled: u64,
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
    /// Counts numbers that show nothing new: see [`Form`](super::plain::Form).
    pub(super) fn add_plain(&mut self, count: u64) {
        self.filled += count;
        self.numbers += count;
    }

    pub(super) fn add(&mut self, cell: &str, line: usize, stated: Option<Decimal>) {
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
            if value.abs() > LARGEST_EXACT
                && cell.parse::<i128>().is_ok_and(|exact| exact != value as i128)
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

    pub(super) fn kind(&self) -> Kind {
        if self.role.is_none() && self.flags > 0 && self.flags == self.filled {
            Kind::Flags
        } else if self.is_numbers() {
            Kind::Numbers(self.unit.clone())
        } else {
            Kind::Texts
        }
    }

    fn is_numbers(&self) -> bool {
        self.role.map_or(self.filled == 0 || self.numbers > self.words + self.flags, |role| {
            role != Role::Text
        })
    }

    pub(super) fn doubt(&self, name: &str) -> Option<Warning> {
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

pub(super) fn evident_decimal(surveys: &[Survey], separator: u8) -> Result<Decimal> {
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
