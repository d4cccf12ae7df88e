//! Rows that are given as they are: results such as events, which are no channels.

use std::{ops::Range, sync::Arc};

use meas_core::{Axis, Channel, Result, SampleType, Series, TextSource, Timestamp, Value};

use super::batch::{Batch, Batches, Cells, Column, Content, Data, Rows, Shape, batch_rows};

/// A cell for each column; `None` is an empty one.
type Row = Vec<Option<Value>>;

/// Each column has the type of the value beside its name. A list becomes one text.
pub(super) fn shape(columns: &[(&str, Value)], rows: &[Row]) -> Shape {
    let column = |(position, (name, example)): (usize, &(&str, Value))| {
        let content = match example {
            Value::Real(_) => Content::Numbers(SampleType::F64),
            Value::Integer(_) => Content::Numbers(SampleType::I64),
            Value::Bool(_) => Content::Numbers(SampleType::U8),
            Value::Time(_) => Content::Times,
            _ => Content::Texts,
        };
        // It tells the column's zone to the formats whose timestamps have none.
        let start = rows.iter().find_map(|row| row[position].as_ref()?.as_time());
        Column { start, ..Column::new(*name, "", content) }
    };
    let columns: Vec<Column> = columns.iter().enumerate().map(column).collect();

    // A batch counts its times from one start, so they must be in one zone.
    let zones = |row: &Row| -> Vec<Option<Option<i32>>> {
        row.iter().map(|cell| cell.as_ref()?.as_time().map(Timestamp::utc_offset)).collect()
    };
    let runs = rows.chunk_by(|a, b| zones(a) == zones(b));
    let batches = runs.flat_map(|run| run.chunks(batch_rows(columns.len()) as usize)).map(|rows| {
        let cells = columns.iter().enumerate().map(|(position, column)| {
            cells(column.content, rows.iter().map(|row| row[position].as_ref()).collect())
        });
        (rows.len(), cells.collect())
    });
    Shape { rows: Arc::new(Listed(batches.collect())), columns, warnings: Vec::new() }
}

fn cells(content: Content, column: Vec<Option<&Value>>) -> Cells {
    let values = || column.iter().flatten();
    let data = match content {
        Content::Numbers(SampleType::I64) => {
            Data::Numbers(values().map(|own| own.as_i64().unwrap_or(0)).collect::<Vec<_>>().into())
        }
        Content::Numbers(SampleType::U8) => Data::Numbers(
            values().map(|own| u8::from(**own == Value::Bool(true))).collect::<Vec<_>>().into(),
        ),
        Content::Numbers(_) => Data::Numbers(
            values().map(|own| own.as_f64().unwrap_or(f64::NAN)).collect::<Vec<_>>().into(),
        ),
        Content::Times => {
            let times = || values().filter_map(|own| own.as_time());
            let first = times().next();
            let seconds = times().filter_map(|time| Some(time.seconds_since(first?)));
            Data::times(first, seconds.collect::<Vec<_>>().into(), 1.0)
        }
        Content::Texts => {
            let texts: Vec<String> = values().map(ToString::to_string).collect();
            let x = Axis::new("", Series::uniform(0.0, 1.0, texts.len() as u64));
            Data::Texts(Box::new(Channel::of_texts("", "", x, Arc::new(Texts(texts)))))
        }
    };
    match column.iter().filter(|cell| cell.is_some()).count() {
        0 => Data::Empty.into(),
        count if count == column.len() => data.into(),
        _ => Cells { data, present: Some(column.iter().map(Option::is_some).collect()) },
    }
}

#[derive(Debug)]
struct Texts(Vec<String>);

impl TextSource for Texts {
    fn fetch(&self, range: Range<u64>) -> Result<Vec<String>> {
        Ok(self.0[range.start as usize..range.end as usize].to_vec())
    }
}

/// The number of rows and the cells of each batch.
struct Listed(Vec<(usize, Vec<Cells>)>);

impl Rows for Listed {
    fn batches(self: Arc<Self>) -> Batches {
        Box::new((0..self.0.len()).map(move |index| {
            let (rows, columns) = self.0[index].clone();
            Ok(Batch { rows, columns, progress: (index + 1) as f64 / self.0.len() as f64 })
        }))
    }
}
