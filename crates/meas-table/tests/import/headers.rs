//! Units in headings, several header rows, settings, and the options that name the lines.

use meas_table::import::ImportOptions;

use crate::support::*;

fn headings(line: &str) -> Vec<String> {
    let ones = ";1".repeat(line.matches(';').count());
    let recording = read(format!("{line}\n0{ones}\n"));
    recording.channels().iter().map(|c| format!("{}|{}", c.name(), c.unit())).collect()
}

#[test]
fn units_are_told_from_indices_and_from_parts_of_names() {
    assert_eq!(
        headings("t / s;v / m/s^2;in / out;Temp, °C;a, b"),
        ["v|m/s^2", "in / out|", "Temp|°C", "a, b|"]
    );
    assert_eq!(headings("t/s;U/V;Dev0/ai0"), ["U|V", "Dev0/ai0|"]);
    assert_eq!(headings("n;温度（°C）"), ["温度|°C"]);
    assert_eq!(headings("n;\" T, °C (S/N: 1) \";\"u (V) \""), ["T|°C", "u|V"]);
    assert_eq!(headings("n;I/V;b"), ["I/V|", "b|"]);
    assert_eq!(
        headings("t (s);acc[0];acc[1];T(1);m(1,2);u (V)"),
        ["acc[0]|", "acc[1]|", "T(1)|", "m(1,2)|", "u|V"]
    );
    assert_eq!(
        headings("t [s];ratio [1];q [0];q [1];a[2] [g]"),
        ["ratio|1", "q [0]|", "q [1]|", "a[2]|g"]
    );
    assert_eq!(headings("time [s];U / V;a (b: c)"), ["U / V|", "a (b: c)|"]);
}

#[test]
fn rows_below_the_units_become_comments() {
    let recording = read("t,a,b\ns,V,A\n,mean,mean\n0,1,2\n1,3,4\n");
    assert_eq!(with_x(&recording)[1], "b [A] [2.0, 4.0] over s [0.0, 1.0]");
    assert_eq!(recording.channels()[0].comment(), "mean");
}

#[test]
fn options_settle_any_other_header() {
    let table = "1,2,3\nn,depth,load\nfront,7,8\ncount,fathom,stone\n9,9,9\n1,5,6\n2,7,8\n";
    let expected = ["depth [fathom] [5.0, 7.0]", "load [stone] [6.0, 8.0]"];
    let options = ImportOptions::new().with_units_line(4).with_data_line(6);
    assert_eq!(listing(&read_with(table, options.clone().with_header_line(2)).unwrap()), expected);
    let plain = "n,depth,load\ncount,fathom,stone\n1,5,6\n2,7,8\n";
    assert_eq!(
        listing(&read_with(plain, ImportOptions::new().with_units_line(2)).unwrap()),
        expected
    );
    let late = read_with("n,a\n1,5\n2,6\n3,7\n", ImportOptions::new().with_data_line(3)).unwrap();
    assert_eq!(listing(&late), ["a [] [6.0, 7.0]"]);
    let bare = ImportOptions::new().with_header_line(0).with_data_line(2);
    assert_eq!(listing(&read_with("n,a\n1,5.5\n", bare).unwrap()), ["column 2 [] [5.5]"]);

    for (options, part) in [
        (options.clone().with_data_line(4), "cannot begin on line 4"),
        (options.with_data_line(40), "ends before line 40"),
        (ImportOptions::new().with_units_line(40), "line 40 has no units"),
        (ImportOptions::new().with_units_line(4), "above the units"),
    ] {
        assert_mentions(&read_with(plain, options).unwrap_err().to_string(), &[part]);
    }
}

#[test]
fn settings_of_any_width_become_properties() {
    let files = [
        "Operator,Kim\nSerial,4711\nGain,1,2,3,4\nt [s],u\n0,5\n1,6\n2,7\n",
        "Operator,Kim,,t [s],u\nSerial,4711,,0,5\n,,,1,6\n,,,2,7\n",
        "t [s],u,,Operator,Kim\n0,5,,Serial,4711\n1,6\n2,7\n",
    ];
    for file in files {
        let recording = read(file);
        assert_eq!(with_x(&recording), ["u [] [5.0, 6.0, 7.0] over s [0.0, 1.0, 2.0]"], "{file}");
        assert_eq!(recording.properties().text("Serial"), Some("4711"), "{file}");
    }
    let unnamed = read("Operator,Kim\nSerial,4711\nGain,2\n0,5\n1,6\n");
    assert_eq!(listing(&unnamed), ["column 2 [] [5.0, 6.0]"]);
    assert_warns(&unnamed, &["line 4", "option header-line"]);
    assert_refused("time,u\noops,1\noops,2\n2,3\n3,4\n4,5\n", &["line 2", "\"oops\""]);
}

#[test]
fn settings_give_the_start_only_where_it_fits() {
    let start = |settings: &str, x: [&str; 2]| {
        start_of(&read(format!("{settings}\n\ntime [s],a\n{},1\n{},2\n", x[0], x[1])))
    };
    assert_eq!(start("Date,2026-03-02\nTime,09:15:00", ["0", "1"]), "2026-03-02T09:15:00");
    assert_eq!(
        start("# Start time: 2026-03-02 09:15\n# Time zone: UTC", ["0", "1"]),
        "2026-03-02T09:15:00+00:00"
    );
    assert_eq!(start("Date,2026-03-02", ["0", "1"]), "");
    assert_eq!(start("Date,2026-03-02", ["09:15:00", "09:16:00"]), "2026-03-02T00:00:00");
    assert_eq!(start("Start,2026-03-02 09:15", ["1772442900", "1772442901"]), "");
    let open = read("Start: 01/02/2026 09:15\ntime [s],a\n0,1\n1,2\n");
    assert_eq!(start_of(&open), "");
    assert_warns(&open, &["01/02/2026", "option date-order"]);
}

#[test]
fn a_stray_quote_in_a_comment_swallows_no_row() {
    for end in ["", "# the end\"\n"] {
        let recording = read(format!("t [s],a [V]\n0,1\n1,2\n# pipe,\"open\n2,3\n{end}"));
        assert_eq!(listing(&recording), ["a [V] [1.0, 2.0, 3.0]"]);
        let channel = &recording.channels()[0];
        assert_eq!((channel.x().unit(), x_of(channel)), ("s", vec![0.0, 1.0, 2.0]));
        assert!(recording.warnings()[0].to_string().starts_with("line 4: \"# pipe"));
    }
}
