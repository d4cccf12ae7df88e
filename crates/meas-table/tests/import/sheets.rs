//! Battery readings as technicians type them.

use meas_core::{Recording, names};

use crate::support::*;

fn groups(recording: &Recording) -> Vec<&str> {
    recording.groups().into_iter().map(|group| group.id()).collect()
}

#[test]
fn headings_go_by_their_words() {
    for (heading, expected) in [
        ("Float Voltage (V)", "voltage [V]"),
        ("Volts", "voltage [V]"),
        ("CellVoltage mV", "voltage [mV]"),
        ("VDC", "voltage [V]"),
        ("Int. Res. (micro-ohms)", "internal_resistance [µΩ]"),
        ("Impedance (mOhm)", "internal_resistance [mOhm]"),
        ("IR \u{3bc}\u{2126}", "internal_resistance [µΩ]"),
        ("Inter-cell Resistance", "intercell_1 []"),
        ("Intercell R2", "intercell_2 []"),
        ("Strap (uOhms)", "intercell_1 [µΩ]"),
        ("Sp. Gr.", "specific_gravity []"),
        ("Temp °F", "temperature [°F]"),
        ("Electrolyte Temp (deg C)", "temperature [°C]"),
        ("Micro-ohms", "internal_resistance [µΩ]"),
        ("R (mOhm)", "internal_resistance [mOhm]"),
        ("T (°C)", "temperature [°C]"),
        ("U [V]", "voltage [V]"),
        ("Voltage As Found", "voltage []"),
        ("Voltage As Left", "Voltage As Left []"),
        ("Baseline IR", "Baseline IR []"),
        ("Ambient Temp (F)", "Ambient Temp [F]"),
        ("String Voltage (V)", "String Voltage [V]"),
        ("Resistance (%)", "Resistance [%]"),
    ] {
        let other = if expected.starts_with("voltage") { "SG" } else { "Voltage" };
        let found = listing(&read(format!("Jar No.,{other},{heading}\n1,2,7\n")));
        assert!(found.contains(&format!("{expected} [7.0]")), "{heading}: {found:?}");
    }
}

#[test]
fn a_warning_says_how_each_column_was_taken() {
    let recording = read("Cell #,Volts,Strap,Strap,Notes\nCell 1,2.25,40,41,wet\n");
    let parts =
        ["\"Cell #\" as cell", "as voltage in V", "as intercell_2", "\"Notes\" as no reading"];
    assert_warns(&recording, &parts);
    assert!(read("cell,voltage,notes\n1,2.25,wet\n").warnings().is_empty());
}

#[test]
fn numbered_things_that_are_no_cells_stay_a_wide_table() {
    for table in [
        "Unit,Temp\n1,20\n2,21\n",
        "#,Volts,Resistance\n1,5,100\n2,6,100\n",
        "t,Cell,Volts\n0,1,2\n",
    ] {
        assert!(read(table).groups().is_empty(), "{table}");
    }
}

#[test]
fn the_title_gives_the_site_the_battery_and_the_date() {
    for title in [
        "Site,Plant A\nBattery,Bank 2\nDate,4/15/2026\n",
        "Site:,Plant A,Battery #:,Bank 2,Test date:,15 Apr 2026\n",
        "Location,Plant A,Technician,J. Doe,Battery,Bank 2,Date,2026-04-15\n",
        "Site,Plant A,,Float V,54.1\nBattery,Bank 2,Cells,24\nDate,2026-04-15,Due,2026-07-15\n",
        "Readings of April 15 2026\nInstalled: 2014-05-20\nSite: Plant A\nBattery: Bank 2\n",
    ] {
        let recording = read(format!("{title}\nCell,Voltage\n1,2.25\n2,2.26\n"));
        let group = recording.groups()[0];
        assert_eq!(
            (group.location(), group.properties().text(names::BATTERY), group.start()),
            (Some("Plant A"), Some("Bank 2"), Some(time("2026-04-15"))),
            "{title}"
        );
    }
    assert_refused("Date,4/5/2026\nCell,Voltage\n1,2.25\n", &["title", "4/5/2026", "date-order"]);
}

#[test]
fn what_is_typed_once_holds_for_the_rows_below_and_averages_are_no_cells() {
    let recording = read(
        "Date,String,Cell,Voltage\n4/15/2026,A,1,2.21\n,,2,2.23\n,,Avg,2.22\n,B,1,2.25\n,,2,2.27\nAverage,,,2.24\n",
    );
    assert_eq!(groups(&recording), ["String A/2026-04-15", "String B/2026-04-15"]);
    assert_eq!(listing(&recording), ["voltage [] [2.21, 2.23]", "voltage [] [2.25, 2.27]"]);
    assert_warns(&recording, &["line 4", "2 such rows"]);
    assert_refused("cell,voltage\n1,2.2\n,2.3\n3,2.2\n", &["line 3", "cell number"]);
    assert_refused("cell,voltage\n1,2.2\n2a,2.3\n", &["line 3", "\"2a\""]);
}

#[test]
fn padding_is_left_out_but_a_dead_last_cell_is_not() {
    let cells = |last: u32| {
        let zeros: String = (3..=last).map(|cell| format!("{cell},0,32\n")).collect();
        read(format!("cell,voltage,temperature (F)\n1,0,32\n2,2.25,77\n{zeros}")).channels()[0]
            .len()
    };
    assert_eq!([3, 4, 5, 256].map(cells), [3, 4, 2, 2]);
}

#[test]
fn blocks_side_by_side_are_one_list_of_cells() {
    let recording = read(
        "Date,Cell #,Volts,,Cell #,Volts\n2026-04-15,1,2.21,,4,2.24\n,2,2.22,,5,1.9\n,3,2.23,,,\n,Avg,2.22,,,2.07\n",
    );
    assert_eq!(groups(&recording), ["battery/2026-04-15"]);
    assert_eq!(listing(&recording), ["voltage [V] [2.21, 2.22, 2.23, 2.24, 1.9]"]);
    assert_refused("Cell #,Volts,Cell #,Volts\n1,2.2,1,2.3\n", &["cell 1 is on line 2 already"]);
}

#[test]
fn units_may_be_typed_into_the_cells() {
    let recording = read("Cell,Voltage,Temp\n1,2250 mV,77F\n2,2260 mV,78F\n");
    let expected = ["voltage [mV] [2250.0, 2260.0]", "temperature [F] [77.0, 78.0]"];
    assert_eq!(listing(&recording), expected);
    let recording = read("Cell,Voltage,Cell,Voltage\n1,2.25 V,3,2.27\n2,2.26 V,4,2.28\n");
    assert_eq!(listing(&recording), ["voltage [V] [2.25, 2.26, 2.27, 2.28]"]);
}
