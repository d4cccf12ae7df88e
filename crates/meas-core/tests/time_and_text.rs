//! Times, encodings, and the wording of errors.

use meas_core::{Encoding, Error, Limit, Limits, Timestamp, first_difference, printable};

#[test]
fn iso_times_print_as_they_parse() {
    for text in [
        "2026-03-02T09:15:00",
        "1899-12-29T06:00:00.250",
        "2019-10-23T18:42:54.063939+02:00",
        "0001-01-01T00:00:00.000000001-03:30",
        "9999-12-31T23:59:59+00:00",
    ] {
        assert_eq!(text.parse::<Timestamp>().unwrap().to_string(), text);
    }
    assert_eq!(
        "2026-03-02 09:15Z".parse::<Timestamp>().unwrap().to_string(),
        "2026-03-02T09:15:00+00:00"
    );
    for bad in ["20260302", "2026-02-30", "2026-03-02T09:15+1", "2026-03-0é", "12.5"] {
        assert!(bad.parse::<Timestamp>().is_err(), "{bad}");
    }
}

#[test]
fn seconds_add_without_noise() {
    let base = Timestamp::from_civil(1980, 1, 1, 0, 0, 0.0).unwrap();
    assert_eq!(
        base.add_seconds(1_256_323_374.063_939).unwrap().to_string(),
        "2019-10-23T18:42:54.063939"
    );
    assert_eq!(base.add_seconds(-0.25).unwrap().to_string(), "1979-12-31T23:59:59.750");
    assert_eq!(base.add_seconds(-1.0).unwrap().to_string(), "1979-12-31T23:59:59");
    assert_eq!([f64::NAN, f64::INFINITY, 9e11].map(|s| base.add_seconds(s)), [None; 3]);
    let leap = Timestamp::from_civil(1999, 12, 31, 23, 59, 60.0).unwrap();
    assert_eq!(leap.to_string(), "2000-01-01T00:00:00");
}

#[test]
fn zones_count_only_when_both_times_have_one() {
    let time = |text: &str| text.parse::<Timestamp>().unwrap();
    assert_eq!(time("2026-03-02T09:00+01:00").seconds_since(time("2026-03-02T08:00Z")), 0.0);
    assert_eq!(time("2026-03-02T09:00+01:00").seconds_since(time("2026-03-02T08:00")), 3600.0);
}

#[test]
fn encodings_go_by_name_or_number_and_never_substitute() {
    let encoding = |name: &str| name.parse::<Encoding>().unwrap();
    assert_eq!(encoding("1252").decode(b"\xb0C"), "°C");
    assert_eq!(encoding("cp850").decode(b"\xf8C"), "°C");
    assert_eq!(encoding("utf-16le").encode("°").unwrap(), [0xb0, 0]);
    assert_eq!(Encoding::WINDOWS_1252.decode(b"\xff\xfea"), "ÿþa");
    assert!(Encoding::WINDOWS_1252.encode("Ω").is_err());
}

#[test]
fn control_codes_are_spelled_out() {
    assert_eq!(printable("a\x1b[2J\n\u{9b}\u{202e}°"), r"a\u{1b}[2J\n\u{9b}\u{202e}°");
}

#[test]
fn errors_say_what_where_and_why() {
    let error = Error::damaged("no end").at(7).within("key CN").at(2).within("field 1");
    assert_eq!(error.to_string(), "field 1: key CN: no end (at byte 7)");
    assert_eq!(Error::from(std::io::Error::from(error)).offset(), Some(7));

    let limits = Limits::default().with(Limit::Depth, 3);
    assert!(limits.check(Limit::Depth, 3).is_ok());
    assert_eq!(limits.check(Limit::Depth, 4).unwrap_err().limit(), Some(Limit::Depth));
}

#[test]
fn a_difference_is_found_at_its_offset() {
    let compare = |parts: &[&[u8]]| {
        first_difference(b"abcd", |out| {
            Ok(parts.iter().try_for_each(|part| out.write_all(part))?)
        })
    };
    assert_eq!(compare(&[b"ab", b"cd"]).unwrap(), None);
    assert_eq!(compare(&[b"ab", b"cx"]).unwrap(), Some(3));
    assert_eq!(compare(&[b"ab"]).unwrap(), Some(2));
    assert_eq!(compare(&[b"abcd", b"e"]).unwrap(), Some(4));
}
