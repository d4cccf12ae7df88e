//! The wide, long and cell tables that our exports write.

use meas_core::{Event, names};
use meas_table::import::ImportOptions;

use crate::support::*;

#[test]
fn a_wide_export_keeps_its_names_units_and_start() {
    let recording = read(
        "time since 2026-03-02T09:15:00+01:00 [s],a[0] [],'=sum [m[2]],''-b,U (L1),note\n\
         0.0,1,inf,,-inf,'@home\n0.5,2,1e-7,3,4,'tis\n",
    );
    let expected = [
        "a[0] [] [1.0, 2.0]",
        "=sum [m[2]] [inf, 1e-7]",
        "'-b [] [NaN, 3.0]",
        "U (L1) [] [-inf, 4.0]",
        r#"note [] ["@home", "'tis"]"#,
    ];
    assert_eq!(listing(&recording), expected);
    assert_eq!(recording.warnings(), []);
    let first = &recording.channels()[0];
    assert_eq!(
        (first.x().name(), first.start()),
        ("time", Some(time("2026-03-02T09:15:00+01:00")))
    );
}

#[test]
fn a_wide_export_keeps_its_events_and_any_axis() {
    let recording = read(
        "time [s],event,trigger_time,u\n0,1,2026-03-02T09:15:00,5\n1,1,2026-03-02T09:15:00,6\n0,2,2026-03-02T10:00:00,7\n",
    );
    assert_eq!(listing(&recording), ["u [] [5.0, 6.0, 7.0]"]);
    assert_eq!(
        recording.channels()[0].events()[1],
        Event::new(2..3, Some(time("2026-03-02T10:00")))
    );
    assert_eq!(recording.warnings(), []);

    let spectrum = read("frequency since 2026-03-02T09:15:00 [Hz],u\n50,230\n");
    let u = &spectrum.channels()[0];
    assert_eq!(
        (u.x().name(), u.x().unit(), u.start()),
        ("frequency", "Hz", Some(time("2026-03-02T09:15")))
    );
}

const LONG: &str = "file,group,channel,unit,x,time,value\n";

#[test]
fn a_long_table_gives_a_channel_for_each_run() {
    let recording = read(format!(
        "{LONG}a.dat,007,u,V,0.5,2026-03-02T09:15:00.500,1\na.dat,007,u,V,1,2026-03-02T09:15:01,\n\
         a.dat,007,i,A,10,2026-03-02T09:15:00.010,3\na.dat,007,i,A,30,2026-03-02T09:15:00.030,4\n\
         a.dat,8,voltage,V,1,2026-03-02T00:00:00,2.2\na.dat,8,voltage,V,2,2026-03-02T00:00:00,2.3\n\
         a.dat,,1,,5,,6\n"
    ));
    assert_eq!(
        listing(&recording),
        ["u [V] [1.0, NaN]", "i [A] [3.0, 4.0]", "voltage [V] [2.2, 2.3]", "1 [] [6.0]"]
    );
    assert_eq!(recording.warnings(), []);
    let axes =
        recording.channels().iter().map(|c| (c.group().map(|g| g.name()), c.start(), c.x().unit()));
    let start = Some(time("2026-03-02T09:15:00"));
    let expected = [
        (Some("007"), start, "s"),
        (Some("007"), start, "ms"),
        (Some("8"), Some(time("2026-03-02")), ""),
        (None, None, ""),
    ];
    assert_eq!(axes.collect::<Vec<_>>(), expected);
}

#[test]
fn a_long_table_keeps_the_times_of_events() {
    let rows = [(0, "09:15:00"), (1, "09:15:01"), (0, "10:00:00"), (1, "10:00:01")];
    let table: String =
        rows.iter().map(|(x, at)| format!("f,,u,V,{x},2026-03-02T{at},5\n")).collect();
    let event = |rows, at| Event::new(rows, Some(time(at)));
    let expected = [event(0..2, "2026-03-02T09:15:00"), event(2..4, "2026-03-02T10:00:00")];
    assert_eq!(read(format!("{LONG}{table}")).channels()[0].events(), expected);
}

#[test]
fn a_long_table_out_of_order_is_pointed_out() {
    let recording = read(format!("{LONG}f,,u,V,0,,1\nf,,i,A,0,,2\nf,,u,V,1,,3\n"));
    assert_warns(&recording, &["line 4", "\"u\"", "sort"]);
}

#[test]
fn cell_readings_become_a_group_for_each_battery_and_date() {
    let recording = read(sample("cells.csv"));
    assert_eq!((recording.groups().len(), recording.channels().len()), (2, 10));
    let resistance = recording.channel("Substation North/2026-03-16/internal_resistance").unwrap();
    assert_eq!((resistance.unit(), resistance.values().get(3).unwrap()), ("µΩ", 618.0));
    assert_eq!(
        (resistance.x().name(), resistance.x().values().as_uniform()),
        ("cell", Some((1.0, 1.0)))
    );
    let group = resistance.group().unwrap();
    assert_eq!(group.start(), Some(time("2026-03-16")));
    assert_eq!(group.properties().text(names::BATTERY), Some("Substation North"));
}

#[test]
fn cell_readings_may_come_in_any_spelling_and_order() {
    let table =
        "Specific Gravity,Stream,CELL,Voltage (V)\n1.21,s1,2,2.25\n,s2,1,2.1\n1.22,s1,1,2.2\n";
    let date = time("2026-03-02");
    let recording = read_with(table, ImportOptions::new().with_start(date)).unwrap();
    let expected =
        ["voltage [V] [2.2, 2.25]", "specific_gravity [] [1.22, 1.21]", "voltage [V] [2.1]"];
    assert_eq!(listing(&recording), expected);
    let group = recording.groups()[1];
    assert_eq!((group.id(), group.start()), ("battery/s2", Some(date)));
    assert_eq!(group.properties().text("stream"), Some("s2"));
}

#[test]
fn volts_and_gravities_show_the_decimal_mark() {
    for table in [
        "cell;voltage [V];intercell 1\n1;2.237 V;1,050\n",
        "cell;voltage [V];intercell 1\n1;2,237;1.050\n",
    ] {
        assert_eq!(listing(&read(table)), ["voltage [V] [2.237]", "intercell_1 [] [1050.0]"]);
    }
}

#[test]
fn cells_timed_one_by_one_are_one_set_and_repeated_cells_are_two() {
    let table = |cell| {
        format!("date,time,cell,voltage\n2026-03-02,09:15,1,2.2\n2026-03-02,09:16,{cell},2.3\n")
    };
    assert_eq!(listing(&read(table(2))), ["voltage [] [2.2, 2.3]"]);
    assert_warns(&read(table(2)), &["one set"]);
    assert_eq!(read(table(1)).groups()[1].start(), Some(time("2026-03-02T09:16:00")));
}

#[test]
fn a_recording_over_time_is_no_cell_table() {
    assert_eq!(
        listing(&read("time [s],cell,voltage\n0,1,2.2\n")),
        ["cell [] [1.0]", "voltage [] [2.2]"]
    );
}

#[test]
fn a_wrong_cell_number_or_date_is_refused_with_its_line() {
    assert_refused("cell,voltage\n1,2.2\n2,2.2\n1,2.3\n", &["line 4", "cell 1", "line 2"]);
    assert_refused("battery,cell,voltage\nA,2,2.2\n,1,2.2\n", &["line 3", "battery"]);
    assert_refused("cell,voltage\n1,2.2\n1.5,2.2\n", &["line 3", "\"1.5\""]);
    assert_refused("date,cell,voltage\n46083,1,2.2\n", &["line 2", "\"46083\"", "date"]);
}
