//! Parquet and Arrow IPC.

use std::sync::Arc;

use arrow_array::{types::Int8Type, *};
use arrow_ipc::writer::{FileWriter, StreamWriter};
use arrow_schema::{Field, Schema};
use meas_core::{Bytes, ChannelKind, Limit, Limits, ReadOptions, Recording, Result, SampleType};
use meas_table::import::{ImportOptions, is_arrow, is_parquet, read_arrow, read_parquet};
use parquet::arrow::ArrowWriter;

use crate::support::*;

fn column(name: &str, array: impl Array + 'static, metadata: &[(&str, &str)]) -> (Field, ArrayRef) {
    let mut field = Field::new(name, array.data_type().clone(), true);
    for (key, value) in metadata {
        field.metadata_mut().insert(*key, *value);
    }
    (field, Arc::new(array))
}

/// The table as Parquet, an IPC file and an IPC stream, with a batch for each row.
fn files(columns: Vec<(Field, ArrayRef)>, info: Option<&str>) -> [Bytes; 3] {
    let (fields, arrays): (Vec<Field>, Vec<ArrayRef>) = columns.into_iter().unzip();
    let mut schema = Schema::new(fields);
    if let Some(info) = info {
        schema.metadata.insert("meas", info);
    }
    let batch = RecordBatch::try_new(Arc::new(schema), arrays).unwrap();
    let mut parquet = ArrowWriter::try_new(Vec::new(), batch.schema(), None).unwrap();
    let mut file = FileWriter::try_new(Vec::new(), &batch.schema()).unwrap();
    let mut stream = StreamWriter::try_new(Vec::new(), &batch.schema()).unwrap();
    for row in (0..batch.num_rows()).map(|row| batch.slice(row, 1)) {
        parquet.write(&row).unwrap();
        file.write(&row).unwrap();
        stream.write(&row).unwrap();
    }
    [parquet.into_inner().unwrap(), file.into_inner().unwrap(), stream.into_inner().unwrap()]
        .map(Bytes::from)
}

fn read_any(bytes: Bytes, reading: &ReadOptions) -> Result<Recording> {
    let read = if is_parquet(&bytes) { read_parquet } else { read_arrow };
    read(bytes, &ImportOptions::new(), reading)
}

fn read_each(files: [Bytes; 3]) -> [Recording; 3] {
    files.map(|bytes| read_any(bytes, &ReadOptions::new()).unwrap())
}

fn foreign() -> [Bytes; 3] {
    let times = TimestampMillisecondArray::from(vec![0, 250, 500]).with_timezone("+01:00");
    let columns = vec![
        column("time", times, &[]),
        column("speed [km/h]", Float32Array::from(vec![Some(0.5), None, Some(2.0)]), &[]),
        column("count", Int16Array::from(vec![1, 2, 3]), &[]),
        column("gappy", Int64Array::from(vec![Some(1), None, Some(3)]), &[]),
        column("on", BooleanArray::from(vec![true, false, true]), &[]),
        column("state", DictionaryArray::<Int8Type>::from_iter([Some("a"), None, Some("b")]), &[]),
        column("blob", BinaryArray::from_vec(vec![b"", b"", b""]), &[]),
    ];
    files(columns, None)
}

#[test]
fn columns_keep_their_types() {
    for recording in read_each(foreign()) {
        let expected = [
            "speed [km/h] [0.5, NaN, 2.0]",
            "count [] [1.0, 2.0, 3.0]",
            "gappy [] [1.0, NaN, 3.0]",
            "on [] [1.0, 0.0, 1.0]",
            r#"state [] ["a", "b"]"#,
        ];
        assert_eq!(listing(&recording), expected);
        assert_warns(&recording, &["\"blob\"", "left out"]);
        let [speed, count, _, on, _] = recording.channels() else { panic!("{recording:?}") };
        assert_eq!(
            [speed, count].map(|c| c.values().sample_type()),
            [SampleType::F32, SampleType::I16]
        );
        assert_eq!(on.kind(), ChannelKind::Digital);
        assert_eq!(speed.start(), Some(time("1970-01-01T01:00:00+01:00")));
        assert_eq!(speed.x().values().as_uniform(), Some((0.0, 0.25)));
    }
}

#[test]
fn a_wide_export_keeps_its_metadata_and_loses_the_gaps_of_its_join() {
    let about = [
        ("name", "u [1]"),
        ("unit", "V"),
        ("group", "g"),
        ("comment", "c"),
        ("properties", r#"{"gain":2}"#),
    ];
    let columns = vec![
        column(
            "time",
            Float64Array::from(vec![0.0, 0.5, 1.0]),
            &[("unit", "s"), ("start", "2026-03-02T09:15:00")],
        ),
        column("g/u [1]", Int16Array::from(vec![Some(1), None, Some(3)]), &about),
    ];
    let info = r#"{"properties":{"producer":"rig"},"channels":[{"name":"u [1]","len":2}]}"#;
    for recording in read_each(files(columns, Some(info))) {
        assert_eq!(listing(&recording), ["u [1] [V] [1.0, 3.0]"]);
        assert_eq!(recording.properties().text("producer"), Some("rig"));
        let u = &recording.channels()[0];
        assert_eq!((u.group().unwrap().name(), u.comment()), ("g", "c"));
        assert_eq!(u.properties().get("gain").unwrap().as_i64(), Some(2));
        assert_eq!((u.start(), x_of(u)), (Some(time("2026-03-02T09:15:00")), vec![0.0, 1.0]));
    }
}

#[test]
fn a_long_export_takes_its_zone_and_x_unit_from_the_metadata() {
    let label = |name, text: &str| column(name, StringArray::from(vec![text; 2]), &[]);
    let columns = vec![
        label("file", "a.dat"),
        label("group", "g #2"),
        label("channel", "u #2"),
        label("unit", "V"),
        column("x", Float64Array::from(vec![50.0, 100.0]), &[]),
        column("time", TimestampNanosecondArray::from(vec![3_000_000_000; 2]), &[]),
        column("value", Float64Array::from(vec![230.0, 4.0]), &[]),
    ];
    let info = r#"{"channels":[{"name":"u","label":"u #2","group":"g","group_label":"g #2",
        "start":"1970-01-01T00:00:03-05:00","x_unit":"Hz"}]}"#;
    for recording in read_each(files(columns, Some(info))) {
        assert_eq!(listing(&recording), ["u [V] [230.0, 4.0]"]);
        let u = &recording.channels()[0];
        assert_eq!((u.start(), u.x().unit()), (Some(time("1970-01-01T00:00:03-05:00")), "Hz"));
        assert_eq!(u.group().unwrap().name(), "g");
    }
}

#[test]
fn a_cut_file_is_refused_or_a_correct_part() {
    for bytes in foreign() {
        for len in (0..bytes.len()).step_by(3) {
            let Ok(part) = read_any(bytes.slice(..len), &ReadOptions::new().with_salvage(true))
            else {
                continue;
            };
            let counts = part.channel("count").unwrap().values().to_vec().unwrap();
            assert!([1.0, 2.0, 3.0].starts_with(&counts), "cut at {len}");
        }
    }
}

#[test]
fn a_negative_offset_in_a_parquet_footer_is_named() {
    let bytes = files(vec![column("a", Int8Array::from(vec![1]), &[])], None)[0].to_vec();
    // The footer gives the first page's offset, 4, in zigzag form; 7 stands for -4.
    let mut damaged = bytes.clone();
    for at in (1..bytes.len()).filter(|at| bytes[at - 1..=*at] == [0x26, 8]) {
        damaged[at] = 7;
    }
    let error = read_any(damaged.into(), &ReadOptions::new()).unwrap_err();
    assert_mentions(&error.to_string(), &["\"a\"", "negative"]);
}

#[test]
fn a_batch_that_lies_outside_an_arrow_file_is_named() {
    let bytes = foreign()[1].to_vec();
    let end = bytes.len() - 10;
    let footer_len =
        arrow_ipc::reader::read_footer_length(bytes[end..].try_into().unwrap()).unwrap();
    let footer = arrow_ipc::root_as_footer(&bytes[end - footer_len..end]).unwrap();
    let block = footer.recordBatches().unwrap().get(0).0;
    let body_length = bytes.windows(24).rposition(|stored| stored == block).unwrap() + 16;
    for length in [1 << 31, i64::MAX, i64::MIN] {
        let mut damaged = bytes.clone();
        damaged[body_length..][..8].copy_from_slice(&length.to_le_bytes());
        let error = read_any(damaged.into(), &ReadOptions::new()).unwrap_err();
        assert_mentions(&error.to_string(), &[&length.to_string(), "outside the file"]);
    }
}

#[test]
fn a_few_bytes_that_claim_many_values_are_refused() {
    let batch =
        RecordBatch::try_from_iter([("x", Arc::new(NullArray::new(1 << 40)) as ArrayRef)]).unwrap();
    let mut stream = StreamWriter::try_new(Vec::new(), &batch.schema()).unwrap();
    stream.write(&batch).unwrap();
    let error = read_any(stream.into_inner().unwrap().into(), &ReadOptions::new()).unwrap_err();
    assert_eq!(error.limit(), Some(Limit::SeriesLength));

    let reading = ReadOptions::new().with_limits(Limits::default().with(Limit::Channels, 4));
    assert_eq!(
        read_any(foreign()[0].clone(), &reading).unwrap_err().limit(),
        Some(Limit::Channels)
    );
}

#[test]
fn signatures_tell_the_formats_apart() {
    let kinds = foreign().map(|bytes| (is_parquet(&bytes), is_arrow(&bytes)));
    assert_eq!(kinds, [(true, false), (false, true), (false, true)]);
    assert!(
        !is_parquet(b"PAR1,PAR2\n1,2\n") && !is_arrow(b"ARROW1,ARROW2\n") && !is_arrow(&[0xff; 16])
    );
}
