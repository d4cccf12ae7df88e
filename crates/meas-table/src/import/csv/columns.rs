//! Reads the rows into typed columns, as a rule in one pass.
//!
//! Only all its cells show what a column holds. But the first rows nearly always show the same, so
//! the cells are converted as those suggest, and surveyed on the way. If the survey then says
//! otherwise, they are converted again.

use std::sync::Arc;

use meas_core::{ChannelKind, Error, Result, Warning, pipeline::in_order};

use super::{
    block::{self, Block},
    body::Body,
    builder::Builder,
    number::Decimal,
    survey::{self, Kind, Survey, evident_decimal},
};
use crate::import::{layout::Layout, options::ImportOptions, spool::Spool, table::Column};

/// The first guess rests on this many cells, or on one row if that has more.
const SAMPLE_CELLS: usize = 10_000;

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
    let reader = Reader { body, layout, stated: stated.transpose()?.or(header.decimal), spool };
    let guess = reader.guess();
    let mut pass = reader.pass(&guess)?;
    let plan = Plan::of(&pass.surveys, reader.decimal(&pass.surveys)?);
    if plan != guess {
        drop(pass);
        pass = reader.pass(&plan)?;
    }
    warnings.extend(pass.warnings);

    let mut columns = Vec::new();
    for (index, (survey, builder)) in pass.surveys.into_iter().zip(pass.builders).enumerate() {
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
        if plan.kinds[index] == Kind::Flags {
            about.kind = ChannelKind::Digital;
        }
        columns.push(Column { number: index + 1, about, data: builder.finish()? });
    }
    Ok(Part { columns, rows: pass.rows, decimal: plan.decimal })
}

/// How the cells are converted.
#[derive(PartialEq)]
struct Plan {
    kinds: Vec<Kind>,
    decimal: Decimal,
}

impl Plan {
    fn of(surveys: &[Survey], decimal: Decimal) -> Self {
        Self { kinds: surveys.iter().map(Survey::kind).collect(), decimal }
    }
}

/// What a pass over all rows gives.
struct Pass {
    surveys: Vec<Survey>,
    builders: Vec<Builder>,
    rows: u64,
    warnings: Vec<Warning>,
}

struct Reader<'a> {
    body: &'a Body<'a>,
    layout: Layout,
    stated: Option<Decimal>,
    spool: &'a Arc<Spool>,
}

impl Reader<'_> {
    fn decimal(&self, surveys: &[Survey]) -> Result<Decimal> {
        self.stated.map_or_else(|| evident_decimal(surveys, self.body.header.rest.separator), Ok)
    }

    /// The plan that the first rows suggest. Their faults are left to the pass over all rows.
    fn guess(&self) -> Plan {
        let (header, mut rows) = (self.body.header, self.body.rows());
        let mut surveys = survey::begin(header, self.layout);
        for _ in 0..SAMPLE_CELLS.div_ceil(surveys.len().max(1)) {
            let Ok(Some(row)) = rows.next_row() else { break };
            for (survey, cell) in surveys.iter_mut().zip(&row.fields) {
                survey.add(cell, row.line, self.stated);
            }
        }
        survey::adopt_typed_units(&mut surveys, header, self.layout, &mut Vec::new());
        Plan::of(&surveys, self.decimal(&surveys).unwrap_or(Decimal::Point))
    }

    /// Threads take the text apart in blocks. Where one has anything but ordinary rows, or begins
    /// inside a quoted field, its lines are read one by one instead.
    fn pass(&self, plan: &Plan) -> Result<Pass> {
        let (header, mut rows) = (self.body.header, self.body.rows());
        let mut pass = Pass {
            surveys: survey::begin(header, self.layout),
            builders: plan.kinds.iter().map(|kind| Builder::new(kind, self.spool)).collect(),
            rows: 0,
            warnings: Vec::new(),
        };
        let add = |survey: &mut Survey, builder: &mut Builder, cell: &str, line| {
            survey.add(cell, line, self.stated);
            builder.push(cell, line, plan.decimal)
        };
        let is_numbers = Vec::from_iter(plan.kinds.iter().map(|k| matches!(k, Kind::Numbers(_))));
        in_order(
            block::stretches(header).map(Ok),
            |stretch, block: &mut Block| {
                block.read(stretch, header, &is_numbers, plan.decimal);
                Ok(())
            },
            |stretch, block| {
                let Some(first_line) = block.rows.and_then(|count| rows.pass_over(stretch, count))
                else {
                    while rows.is_within(stretch)
                        && let Some(row) = rows.next_row()?
                    {
                        let columns = pass.surveys.iter_mut().zip(&mut pass.builders);
                        for ((survey, builder), cell) in columns.zip(&row.fields) {
                            add(survey, builder, cell, row.line)?;
                        }
                    }
                    return Ok(());
                };
                let columns = pass.surveys.iter_mut().zip(&mut pass.builders);
                for ((survey, builder), cells) in columns.zip(&block.columns) {
                    survey.add_plain(cells.plain_count);
                    for (numbers, other) in cells.runs() {
                        builder.extend(numbers, cells.decimals)?;
                        if let Some((row, cell)) = other {
                            add(survey, builder, cell, first_line + row)?;
                        }
                    }
                }
                Ok(())
            },
        )?;
        (pass.rows, pass.warnings) = rows.finish();
        survey::adopt_typed_units(&mut pass.surveys, header, self.layout, &mut pass.warnings);
        Ok(pass)
    }
}
