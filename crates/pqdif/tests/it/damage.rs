//! Cut files, broken links and broken records.

use pqdif::{ErrorKind, Model, ReadOptions, Tag, meas_core::Channel};

use crate::{files::*, spec};

fn assert_is_a_start_of(part: &Model, whole: &Model) {
    assert!(!part.warnings().is_empty());
    let before_the_last = part.observations().iter().rev().skip(1).rev();
    for (ours, theirs) in before_the_last.zip(whole.observations()) {
        assert_eq!(ours.elements(), theirs.elements());
    }
    let summary = |one: &Channel| {
        (one.id().to_owned(), one.start(), values(one.values()), values(one.x().values()))
    };
    for (ours, theirs) in channels(part).iter().zip(channels(whole)) {
        assert_eq!(summary(ours), summary(&theirs));
    }
}

#[test]
fn a_file_cut_at_any_byte_gives_an_error_or_its_whole_series() {
    for file in samples().into_iter().filter(|file| file.len() < 8192) {
        let (whole, layout) = (parse(&file).unwrap(), structure(&file).unwrap());
        let end =
            |record: &pqdif::structure::Record| (record.offset().unwrap() + record.size()) as usize;
        for cut in 0..file.len() {
            let kept: Vec<_> =
                layout.records().iter().take_while(|record| end(record) <= cut).collect();
            let Ok(part) = salvage(&file[..cut]) else {
                assert!(kept.is_empty() && parse(&file[..cut]).is_err());
                continue;
            };
            let observations = kept.iter().filter(|record| record.tag() == Tag::REC_OBSERVATION);
            assert!(matches!(
                part.observations().len().checked_sub(observations.count()),
                Some(0 | 1)
            ));
            assert_is_a_start_of(&part, &whole);
            match parse(&file[..cut]) {
                Ok(strict) => {
                    assert_eq!(layout.records()[kept.len()].offset(), Some(cut as u64));
                    assert_is_a_start_of(&strict, &whole);
                }
                Err(error) => {
                    assert!(error.is_salvageable() && error.offset().is_some(), "{error}")
                }
            }
        }
    }
}

#[test]
fn a_salvaged_file_is_written_whole_both_ways() {
    let file = sample("feeder");
    let cut = &file[..file.len() - 100];
    let options = ReadOptions::new().with_salvage(true);
    let exact = output(|out| pqdif::Structure::parse(cut.to_vec().into(), &options)?.write(out));
    let exact = parse(&exact).unwrap();
    assert_eq!((exact.observations().len(), exact.validate().unwrap()), (4, vec![]));
    let salvaged = salvage(cut).unwrap();
    assert_eq!(salvaged.observations().len(), 5);
    assert_eq!(reread(&salvaged).difference(&salvaged).unwrap(), None);
}

#[test]
fn broken_links_are_errors_that_salvage_gets_past() {
    for (link, cause) in [
        (972, "found 972, which makes the links loop (at byte 1012)"),
        (196, "found 196, which makes the links loop"),
        (1 << 31, "found 2147483648, past the end of the file's 1492 bytes"),
        (300, "expected a record's signature"),
    ] {
        let file = spec::patched(sample("minimal"), 972 + 40, link);
        let error = parse(&file).unwrap_err();
        assert!(error.is_salvageable() && error.to_string().contains(cause), "{error}");
        assert_eq!(salvage(&file).unwrap().observations().len(), 1);
    }
}

#[test]
fn records_may_not_overlap() {
    let (tag, container) = spec::container(0, 0);
    let inner = spec::record(PRIVATE, b"", 0);
    let file = [spec::record(tag, &container, 124), spec::record(PRIVATE, &inner, 188)].concat();
    assert!(parse(&file).unwrap_err().to_string().contains("overlaps the one at byte 124"));
}

fn with_a_flipped_byte(name: &str, record: usize) -> Vec<u8> {
    let mut file = sample(name);
    let offset = structure(&file).unwrap().records()[record].offset().unwrap();
    file[offset as usize + 64 + 40] ^= 0x55;
    file
}

#[test]
fn salvage_passes_over_a_record_that_does_not_inflate() {
    let file = with_a_flipped_byte("feeder", 4);
    assert!(parse(&file).unwrap_err().to_string().contains("expected a whole zlib stream"));
    assert_eq!(salvage(&file).unwrap().observations().len(), 4);

    let mut names = Vec::new();
    let sink = &mut |entry: pqdif::DumpEntry| names.push(entry.name().to_owned());
    assert!(pqdif::dump(&file.into(), &ReadOptions::new(), sink).is_err());
    assert_eq!(names.iter().filter(|name| *name == "tagRecObservation").count(), 2);
}

#[test]
fn observations_never_fall_to_an_earlier_data_source() {
    let model = salvage(&with_a_flipped_byte("two-data-sources", 3)).unwrap();
    assert_eq!(channels(&model).iter().map(|channel| channel.name()).collect::<Vec<_>>(), ["Va"]);
}

#[test]
fn other_files_are_not_this_format() {
    for file in [&b""[..], b"|CF,2,1,1;"] {
        assert!(!pqdif::sniff(file));
        assert_eq!(parse(file).unwrap_err().kind(), ErrorKind::NotThisFormat);
    }
}
