//! The Arrow schema in a Parquet file's footer, as the `parquet` crate reads it.

use std::io::{self, Write};

use arrow_array::RecordBatchReader;
use meas_core::{Axis, Bytes, Channel, Recording, Series, Timestamp};
use meas_signal::{Dataset, NamedRecording, Selection};
use meas_table::{Layout, Table, TableOptions, TimeUnit, export};
use parquet::arrow::arrow_reader::ParquetRecordBatchReaderBuilder;

/// Takes a few bytes at a time, as a pipe may.
struct Slow(Vec<u8>);

impl Write for Slow {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(&bytes[..bytes.len().min(7)])
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn the_footer_has_the_schema_of_the_arrow_batches() {
    macro_rules! one_of_each {
        ($($type:ty),*) => { [$(Series::from(vec![1 as $type, 2 as $type])),*] };
    }
    let values = one_of_each!(u8, i8, u16, i16, u32, i32, u64, i64, f32, f64);
    let start: Timestamp = "2026-03-02T09:15:00".parse().unwrap();
    let clock = || TableOptions::default().with_clock(true);
    let long = TableOptions::default().with_layout(Layout::Long);
    for options in [clock(), clock().with_time_unit(TimeUnit::Microseconds), long] {
        for count in [1, 2, 3, 10, 300] {
            let channel = |(id, values): (usize, &Series)| {
                // Named like the place that the schema is put in.
                Channel::new(id.to_string(), "ARROW:schema\x18\0", values.clone())
                    .with_x(Axis::time(Series::uniform(0.0, 1.0, 2)))
                    .with_start(start)
                    .with_unit("°C")
            };
            let channels = values.iter().cycle().take(count).enumerate().map(channel).collect();
            let named = NamedRecording::new("file", "made", Recording::new(channels));
            let dataset = Dataset::new(&[named], &Selection::default()).unwrap();
            let table = Table::new(dataset, &options).unwrap();

            let mut file = Slow(Vec::new());
            export::parquet::write(&table, &mut file, &|_| ()).unwrap();
            let read = ParquetRecordBatchReaderBuilder::try_new(Bytes::from(file.0)).unwrap();
            assert_eq!(*read.schema(), table.arrow_batches().unwrap().schema());
        }
    }
}
