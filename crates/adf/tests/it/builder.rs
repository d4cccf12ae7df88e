//! New files.

use adf::{Bound, Builder, ErrorKind, Quantity, Visit, model::Color};

use crate::support::*;

#[test]
fn a_new_file_has_its_bytes_where_the_layout_says() {
    let [a, b, c, d] = [1, 2, 3, 4].map(|red| Color::from_rgb([red, 8, 9]));
    let builder = Builder::new()
        .with_battery("A name too long for its copy", 2)
        .with_location("Süd")
        .with_model("OPzS")
        .with_installed(time("1996-01-01"))
        .with_bound(Quantity::Temperature, Bound::new(5.0, 25.0, 35.0).with_colors(d, b, c, a))
        .with_comments("a\nb")
        .with_user_stream("Tag", "42")
        .with_readings(
            visit("2024-03-15", &[f64::NAN, 2.2334]).with_values(Quantity::Temperature, [-4.5]),
        );
    let file = written(&builder.clone().build().unwrap());
    assert_eq!(file, written(&builder.build().unwrap()));
    assert_eq!(open_strictly(&file).version(), cfb::Version::V3);
    let stream = |path| stream(&file, &format!("A name too long for its copy/{path}"));

    let mut expected = header(2);
    put(&mut expected, 83, "A name too long");
    put(&mut expected, 101, b"S\xFCd");
    put(&mut expected, 141, "OPzS");
    put(&mut expected, 181, 35_065_f64.to_le_bytes());
    assert_eq!(stream("Header"), expected);

    let mut expected = vec![0; 328];
    put(&mut expected, 246, [35.0, 25.0, 5.0].map(f64::to_le_bytes).concat());
    put(&mut expected, 270, [1, 8, 9, 0, 2, 8, 9, 0, 3, 8, 9, 0, 4, 8, 9, 0, 1]);
    assert_eq!(stream("Bounds"), expected);

    let mut expected = set(&[0, 2233]);
    put(&mut expected, 24, (-45_i16).to_le_bytes());
    assert_eq!(stream("Data/20240315"), expected);
    assert_eq!((stream("Comments"), stream("UserDefs/Tag")), (b"a\r\nb".into(), b"42".into()));
}

#[test]
fn what_the_format_cannot_hold_is_refused_by_name() {
    let start = || Builder::new().with_battery("B", 2);
    let measured = |volts: &[f64]| start().with_readings(visit("2024-03-15", volts));
    let cases = [
        (Builder::new().with_comments("x"), "begin a battery"),
        (Builder::new().with_battery("a/b", 2), "cannot contain"),
        (Builder::new().with_battery("..", 2), "cannot be empty"),
        (Builder::new().with_battery(&"n".repeat(32), 2), "more than 31"),
        (Builder::new().with_battery("B", 257), "1 to 256 cells, found 257"),
        (start().with_battery("b", 2), "two batteries are named \"b\""),
        (start().with_location(&"x".repeat(40)), "location: expected at most 39"),
        (start().with_comments("µΩ"), "comments: windows-1252 cannot hold"),
        (start().with_user_stream("a:b", ""), "cannot contain"),
        (start().with_installed(time("1899-12-30")), "cannot hold"),
        (start().with_bound(Quantity::Voltage, Bound::new(2.3, 2.25, 2.2)), "rising order"),
        (start().with_bound(Quantity::Voltage, Bound::new(0.0, 0.0, f64::NAN)), "rising order"),
        (start().with_bound(Quantity::Voltage, Bound::new(0.0, 0.0, 2300.0)), "read as mV"),
        (
            measured(&[2.2, 66.0]),
            "\"B\": readings of 2024-03-15: cell 2: expected voltage from 0 to 65.535 V",
        ),
        (measured(&[-0.1]), "found -0.1"),
        (measured(&[f64::INFINITY]), "found inf"),
        (measured(&[2.2; 3]), "expected 2 cells, found cell 3"),
        (measured(&[2.2]).with_readings(visit("2024-03-15T17:00", &[2.2])), "on that date already"),
        (start().with_readings(visit("1979-12-31", &[2.2])), "from 1980 to 2100"),
        (start().with_readings(Visit::undated("45366")), "a name that is no date"),
        (
            start().with_readings(Visit::undated("x")).with_readings(Visit::undated("X")),
            "named \"X\" already",
        ),
    ];
    for (builder, message) in cases {
        assert_eq!(assert_fails(builder.build(), message).kind(), ErrorKind::Invalid);
    }
}

#[test]
fn writing_ends_with_a_flush() {
    let mut out = std::io::BufWriter::with_capacity(1 << 20, Vec::new());
    Builder::new().with_battery("B", 1).build().unwrap().write(&mut out).unwrap();
    assert!(out.buffer().is_empty() && !out.get_ref().is_empty());
}
