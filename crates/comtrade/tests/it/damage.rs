//! Records that are cut short or wrong.

use comtrade::{ErrorKind, Limit, Limits, Model, ReadOptions};

use crate::{exercise::exercise, support::*};

#[test]
fn errors_name_the_file_the_place_and_the_cause() {
    let message =
        |changes: &[_], data: &str| try_read(config(changes), data).unwrap_err().to_string();
    assert_eq!(
        message(&[("0.25,", "x,")], DATA),
        "the .cfg: line 4: expected the channel's factor, found \"x\" (at byte 80)"
    );
    assert!(message(&[("0.25,", "0,25,")], DATA).contains("no more than 13 fields"));
    assert!(message(&[("3,2A", "4,3A")], DATA).contains("line 5: expected analog channel 3 of 3"));
    assert!(message(&[("ASCII", "EBCDIC")], DATA).contains("expected ASCII, BINARY"));
    assert!(
        message(&[("1\r\n1000,3", "2\r\n1000,3\r\n50,2")], DATA)
            .contains("last sample of 3 or more")
    );
    assert_eq!(
        message(&[], &DATA.replace(",8,", ",8x,")),
        "the .dat: row 2: expected a number in field 4, found \"8x\" (at byte 23)"
    );
    assert!(message(&[], &DATA.replace(",8,1", ",8,2")).contains("a state of 0 or 1"));
    assert!(message(&[], &DATA.replace(",8,", ",8,0,")).contains("expected 5 fields, found 6"));
}

#[test]
fn every_cut_fails_or_is_salvaged_to_true_rows() {
    let whole = values(&read(CONFIG, DATA));
    for (config, data) in
        [(config(&[]), DATA.trim_end().into()), (config(&[("ASCII", "BINARY")]), binary16())]
    {
        let mut lengths = Vec::new();
        for end in 0..data.len() {
            let error = try_read(&config, &data[..end]).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::Damaged);
            let options = ReadOptions::new().with_salvage(true);
            let salvaged = Model::parse_files(&files(&config, &data[..end]), &options);
            assert_eq!(salvaged.is_ok(), error.is_salvageable());
            if let Ok(model) = salvaged {
                assert!(values(&model).iter().zip(&whole).all(|(part, all)| all.starts_with(part)));
                assert_eq!(model.warnings().len(), 1);
                lengths.push(model.seconds().len());
            }
        }
        lengths.dedup();
        assert_eq!(lengths, [1, 2]);
    }
}

#[test]
fn a_cut_configuration_is_dumped_as_far_as_it_goes() {
    let (mut names, cut) = (Vec::new(), files(&CONFIG[..CONFIG.find("1,trip").unwrap()], DATA));
    let mut sink = |entry: comtrade::DumpEntry| names.push(entry.name().to_owned());
    let error = comtrade::dump_files(&cut, &ReadOptions::new(), &mut sink).unwrap_err();
    assert_eq!(
        names,
        ["CFG", "station", "channel counts", "analog channel", "analog channel", "DAT"]
    );
    assert!(error.to_string().contains("expected status channel 1 of 1, found nothing more"));
}

#[test]
fn data_of_another_configuration_are_refused() {
    let error = try_read(config(&[("ASCII", "BINARY32")]), binary16()).unwrap_err();
    assert!(error.to_string().contains("those of another configuration"), "{error}");
}

#[test]
fn lost_rows_are_named() {
    let model = read(CONFIG, DATA.replace("3,2000", "9,2000"));
    assert!(model.warnings()[0].message().contains("numbered 1 to 9"));
    assert!(model.validate().unwrap()[0].message().contains("row 3"));
    assert_eq!(read(CONFIG, DATA).validate().unwrap(), []);
}

#[test]
fn counts_from_the_file_take_no_memory() {
    let many = try_read(config(&[("3,2A", "3,2000000000A")]), DATA).unwrap_err();
    assert_eq!(many.limit(), Some(Limit::Channels));
    let long = try_read(config(&[("1000,3", "1000,4000000000000")]), DATA).unwrap_err();
    assert!(long.is_salvageable());
    let few = ReadOptions::new().with_limits(Limits::default().with(Limit::Elements, 10));
    assert_eq!(
        Model::parse_files(&files(CONFIG, DATA), &few).unwrap_err().kind(),
        ErrorKind::OverLimit
    );
}

#[test]
fn a_cff_needs_its_sections_once_each() {
    let message = |text: String| {
        exercise(text.as_bytes());
        Model::parse(text.into(), &ReadOptions::new()).unwrap_err().to_string()
    };
    let config = format!("--- file type: CFG ---\r\n{CONFIG}");
    assert_eq!(message(config.clone()), "expected a DAT section, found none");
    assert!(message(config.repeat(2)).contains("found a second"));
    let bad = config.replace("0.25,", "x,") + "--- file type: DAT ASCII ---\r\n";
    assert!(message(bad).starts_with("line 5: "));
}

#[test]
fn a_surplus_row_with_only_a_spare_bit_is_no_sample() {
    let data = [binary16(), vec![0; 13], vec![0x10]].concat();
    let model = read(config(&[("ASCII", "BINARY")]), data);
    assert_eq!(model.seconds().len(), 3);
    let warning = model.warnings()[0].to_string();
    assert!(warning.contains("found 14 that are mostly padding"), "{warning}");
}
