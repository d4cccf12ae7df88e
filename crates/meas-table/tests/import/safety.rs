//! Cut files, limits, large files and the fuzzer's finds.

use std::{fmt::Write, fs, path::Path};

use meas_core::{Encoding, Limit, Limits, ReadOptions};
use meas_table::import::{ImportOptions, read_csv};

use crate::{exercise, support::*};

#[test]
fn samples_seeds_and_finds_pass_the_fuzzers_checks() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    for folder in
        [sample_path(""), root.join("../../fuzz/seeds/csv"), root.join("tests/import/finds")]
    {
        for entry in fs::read_dir(folder).unwrap() {
            exercise::csv(&fs::read(entry.unwrap().path()).unwrap());
        }
    }
}

/// The last column is text: a number cut at the very end of a file is still a valid table.
#[test]
fn a_cut_file_never_gives_other_numbers() {
    let bytes = sample("logger.csv");
    let whole = read(&bytes);
    let first_row = bytes.iter().position(|byte| *byte == b'\n').unwrap() + 1;
    for (len, salvage) in (first_row..bytes.len()).flat_map(|len| [(len, false), (len, true)]) {
        let reading = ReadOptions::new().with_salvage(salvage);
        let part = match read_csv(bytes[..len].to_vec().into(), &ImportOptions::new(), &reading) {
            Ok(part) => part,
            Err(error) if !salvage && error.is_salvageable() => continue,
            Err(error) => panic!("cut at {len}: {error}"),
        };
        for (own, full) in part.channels().iter().zip(whole.channels()) {
            let expected = full.slice(0..own.len());
            assert!(own.values().has_same_values(expected.values()).unwrap(), "cut at {len}");
            assert_eq!(x_of(own), x_of(&expected), "cut at {len}");
        }
    }
}

#[test]
fn each_layout_honours_the_limit_on_channels() {
    let tables = [
        "x,a,b,c\n1,2,3,4\n",
        "file,group,channel,unit,x,time,value\nf,,a,,0,,1\nf,,b,,0,,1\nf,,c,,0,,1\n",
        "battery,cell,voltage\na,1,2\nb,1,2\nc,1,2\n",
    ];
    let read = |table: &str, most| {
        let reading = ReadOptions::new().with_limits(Limits::default().with(Limit::Channels, most));
        read_csv(table.to_owned().into(), &ImportOptions::new(), &reading)
    };
    for table in tables {
        assert_eq!(read(table, 3).unwrap().channels().len(), 3);
        assert_eq!(read(table, 2).unwrap_err().limit(), Some(Limit::Channels));
    }
    assert_eq!(read(&",".repeat(1000), 2).unwrap_err().limit(), Some(Limit::Channels));
}

#[test]
fn short_rows_under_a_huge_header_are_refused() {
    assert_refused(
        format!("x{}\n{}", ",a".repeat(5000), "1,2\n".repeat(5000)),
        &["as on most lines"],
    );
}

#[test]
fn warnings_are_capped() {
    let recording = read(format!(
        "x{}\n1{}\n2{}\n",
        (0..50).map(|n| format!(",a{n}")).collect::<String>(),
        ",1".repeat(50),
        ",-".repeat(50)
    ));
    assert_eq!(recording.warnings().len(), 21);
    assert_mentions(recording.warnings()[20].message(), &["30 more"]);
}

#[test]
fn a_table_too_large_for_memory_reads_back_from_its_temporary_files() {
    const ROWS: u32 = 140_000;
    let mut table = "x,a [µm],b\n".to_owned();
    (0..ROWS).for_each(|row| writeln!(table, "{row},{}.5,é{}", row * 3, row / 2).unwrap());
    let recording = read(Encoding::UTF_16LE.encode(&table).unwrap());
    let [a, b] = recording.channels() else { panic!("{recording:?}") };
    assert!(
        a.values().to_vec().unwrap().into_iter().eq((0..ROWS).map(|row| f64::from(row * 3) + 0.5))
    );
    assert_eq!(a.x().values().as_uniform(), Some((0.0, 1.0)));
    assert_eq!(b.texts(131_071..131_074).unwrap(), ["é65535", "é65536", "é65536"]);
}

#[test]
fn gzip_is_inflated_up_to_the_limit_and_salvaged_by_whole_lines() {
    let table: String =
        (0..2000).map(|row| format!("{row},{}\n", row * 7919 % 1000 + 1000)).collect();
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    std::io::Write::write_all(&mut encoder, format!("n,a\n{table}").as_bytes()).unwrap();
    let packed = encoder.finish().unwrap();
    let open =
        |bytes: &[u8], reading| read_csv(bytes.to_vec().into(), &ImportOptions::new(), &reading);
    let whole = read(&packed).channels()[0].values().to_vec().unwrap();
    assert_eq!((whole.len(), whole[1]), (2000, 1919.0));

    let small = ReadOptions::new().with_limits(Limits::default().with(Limit::InflatedBytes, 1000));
    assert_eq!(open(&packed, small).unwrap_err().limit(), Some(Limit::InflatedBytes));
    let half = &packed[..packed.len() / 2];
    assert!(open(half, ReadOptions::new()).unwrap_err().is_salvageable());
    let part = open(half, ReadOptions::new().with_salvage(true)).unwrap();
    let values = part.channels()[0].values().to_vec().unwrap();
    assert!(values.len() > 100 && whole.starts_with(&values));
    assert_warns(&part, &["ends early"]);
}

#[test]
fn a_seed_that_lacks_any_line_or_any_end_passes_the_fuzzers_checks() {
    let seeds = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../fuzz/seeds/csv");
    for entry in fs::read_dir(seeds).unwrap() {
        let bytes = fs::read(entry.unwrap().path()).unwrap();
        let lines: Vec<&[u8]> = bytes.split_inclusive(|byte| *byte == b'\n').collect();
        for at in 0..lines.len() {
            exercise::csv(&lines[..at].concat());
            exercise::csv(&[&lines[..at], &lines[at + 1..]].concat().concat());
        }
    }
}
