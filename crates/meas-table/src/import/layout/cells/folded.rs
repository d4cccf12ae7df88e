//! Forms that fit a long string on one page: cells 1 to 30 on the left, and 31 to 60 beside them.

use meas_core::Result;

use super::{
    headings::{Field, field},
    rows::cell_number,
};
use crate::import::{
    table::{Column, Data, Numbers, Stray, Table},
    texts::TextsBuilder,
};

/// The blocks of columns, one below the other.
pub(super) struct Unfolded {
    pub(super) columns: Vec<Column>,
    /// The row of the sheet that each row comes from.
    pub(super) origins: Vec<usize>,
}

/// `None` unless the heading of the cells' column is repeated.
pub(super) fn unfold(table: &Table) -> Result<Option<Unfolded>> {
    let all = &table.columns;
    let numbers_cells = |own: &Column| {
        matches!(field(&own.about.heading), Some((Field::Cell | Field::MaybeCell, _)))
    };
    let starts_like = |first: &Column| {
        Vec::from_iter((0..all.len()).filter(|at| all[*at].about.heading.name == first.name()))
    };
    let mut candidates = all.iter().filter(|own| numbers_cells(own)).take(4).map(starts_like);
    let Some(starts) = candidates.find(|starts| starts.len() > 1) else { return Ok(None) };
    let ends = starts[1..].iter().copied().chain([all.len()]);
    let blocks = Vec::from_iter(starts.iter().zip(ends).map(|(start, end)| &all[*start..end]));
    let rows = rows(&blocks, table.rows)?;

    // What stands before the first block, such as the date, holds for all of them.
    let mut sources =
        Vec::from_iter(all[..starts[0]].iter().map(|own| vec![Some(own); blocks.len()]));
    let shared = sources.len();
    for (at, block) in blocks.iter().enumerate() {
        for column in *block {
            let heading = &column.about.heading;
            let is_same = |own: &&Column| {
                own.name() == heading.name && own.about.heading.unit == heading.unit
            };
            let continues =
                |own: &Vec<Option<&Column>>| own[at].is_none() && own.iter().flatten().any(is_same);
            let position = sources[shared..].iter().position(continues).map(|own| shared + own);
            let position = position.unwrap_or_else(|| {
                sources.push(vec![None; blocks.len()]);
                sources.len() - 1
            });
            sources[position][at] = Some(column);
        }
        // Blocks with other headings each are no form, and would multiply the table's size.
        if sources.len() > shared + 2 * blocks[0].len() {
            return Ok(None);
        }
    }
    let mut columns = Vec::new();
    for parts in &sources {
        let Some(first) = parts.iter().flatten().next() else { continue };
        let data = stacked(table, parts, &rows)?;
        columns.push(Column { number: first.number, about: first.about.clone(), data });
    }
    Ok(Some(Unfolded { columns, origins: rows.iter().map(|(_, row)| *row).collect() }))
}

/// The blocks' rows that are not empty, as block and row. Those below a block's last cell go last.
fn rows(blocks: &[&[Column]], count: u64) -> Result<Vec<(usize, usize)>> {
    let (mut rows, mut footers) = (Vec::new(), Vec::new());
    for (at, block) in blocks.iter().enumerate() {
        let texts = block.iter().map(|own| own.texts(0..count)).collect::<Result<Vec<_>>>()?;
        let last = texts[0].iter().rposition(|text| cell_number(text).is_some());
        for row in (0..count as usize).filter(|row| texts.iter().any(|own| !own[*row].is_empty())) {
            if Some(row) <= last { &mut rows } else { &mut footers }.push((at, row));
        }
    }
    Ok([rows, footers].concat())
}

/// One column's values, from its part in each block that has one.
fn stacked(table: &Table, parts: &[Option<&Column>], rows: &[(usize, usize)]) -> Result<Data> {
    if parts.iter().flatten().all(|own| matches!(own.data, Data::Numbers(_))) {
        let (mut values, mut stray) = (vec![Vec::new(); parts.len()], None::<Stray>);
        for (values, part) in values.iter_mut().zip(parts) {
            let Some(Data::Numbers(numbers)) = part.map(|own| &own.data) else { continue };
            *values = numbers.values().to_vec()?;
            if let Some(Stray { line, text, count }) = &numbers.stray {
                let first = Stray { line: *line, text: text.clone(), count: 0 };
                stray.get_or_insert(first).count += count;
            }
        }
        let picked =
            rows.iter().map(|(at, row)| values[*at].get(*row).copied().unwrap_or(f64::NAN));
        return Ok(Data::Numbers(Numbers { stray, ..Numbers::new(Vec::from_iter(picked).into()) }));
    }
    let texts =
        parts.iter().map(|part| part.map_or(Ok(Vec::new()), |own| own.texts(0..table.rows)));
    let texts = texts.collect::<Result<Vec<_>>>()?;
    let mut builder = TextsBuilder::new(&table.spool);
    for (at, row) in rows {
        builder.push(texts[*at].get(*row).map_or("", String::as_str))?;
    }
    Ok(Data::Texts(builder.finish()?))
}
