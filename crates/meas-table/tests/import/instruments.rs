//! Tables as oscilloscopes and loggers save them.

use meas_table::import::{ImportOptions, is_labview, is_toa5};

use crate::support::*;

const CH1: &str = "CH1 [V] [0.5, 0.25, 1.0] over s [-0.002, -0.001, 0.0]";
const CH2: &str = "CH2 [A] [3.0, 4.0, 2.0] over s [-0.002, -0.001, 0.0]";
const ROWS: &str = "-2e-3,0.5\n-1e-3,0.25\n0,1\n";

#[test]
fn oscilloscopes_state_one_channel_in_many_ways() {
    let files = [
        // Rigol
        "X,CH1,Start,Increment,\nSequence,V,-2e-3,1e-3,\n0,0.5,\n1,0.25,\n2,1,\n".to_owned(),
        "X,CH1,Start,Increment,\nSequence,V,-2.4e-2,1e-3\n22,0.5,\n23,0.25,\n24,1,\n".to_owned(),
        "CH1,Start,Increment,\nV,-2e-3,1e-3\n0.5,\n0.25,\n1,\n".to_owned(),
        "CH1V,t0 =-2.0e-03, tInc = 1.0e-03,\n0.5,,\n0.25,,\n1,,\n".to_owned(),
        // Tektronix
        "Bench 2\nRecord Length,3,Points,-2e-3,0.5\nSource,CH1,,-1e-3,0.25\nVertical Units,V,,0,1\n\
         Horizontal Units,s,,,\n"
            .to_owned(),
        format!("Model,MSO\n\nHorizontal Units,s\nSample Interval,1e-3\nVertical Units,V\n,\nLabel,\nTIME,CH1\n{ROWS}"),
        // GW Instek
        format!("Memory Length,3,\nSource,CH1,\nVertical Units,V,\nHorizontal Units,S,\nMode,Detail,\nWaveform Data,\n{ROWS}"),
        format!("Source,Lab 2\nSource,CH1\nVertical Units,V\nSampling Period,1e-3\nWaveform Data\n{ROWS}"),
        // Siglent, whose horizontal unit is that of the screen
        format!("Record Length,Analog:3\nVertical Units,CH1:V,,,\nHorizontal Units,us,,,\nSource,CH1\ns,V\n{ROWS}"),
        // Yokogawa
        "Model,DL\nTraceName,CH1\nBlockSize,3\nVUnit,V\nHResolution,1e-3\nHOffset,-2e-3\nHUnit,s\n,0.5\n,0.25\n,1\n".to_owned(),
        // Rohde & Schwarz
        format!("in s,CH1 in V\n{ROWS}"),
        // Anyone
        "Sample rate: 1 kHz\nt0 = -2 ms\nCH1 [V]\n0.5\n0.25\n1\n".to_owned(),
    ];
    for file in files {
        assert_eq!(with_x(&read_with(&file, ImportOptions::new()).expect(&file)), [CH1], "{file}");
    }
}

#[test]
fn several_channels_keep_their_own_names_and_units() {
    let pairs = "-2e-3,0.5,-2e-3,3\n-1e-3,0.25,-1e-3,4\n0,1,0,2\n";
    let files = [
        format!(
            "Source,CH1,Source,CH2,\nVertical Units,V,Vertical Units,A,\n\
             Horizontal Units,S,Horizontal Units,S,\nWaveform Data,,Waveform Data,\n{pairs}"
        ),
        format!("Time (s),CH1 (V),Time (s),CH2 (A)\n{pairs}"),
        "Source,CH1,,-2e-3,0.5,,Source,CH2,,-2e-3,3\n\
         Vertical Units,V,,-1e-3,0.25,,Vertical Units,A,,-1e-3,4\n\
         Horizontal Units,s,,0,1,,Horizontal Units,s,,0,2\n"
            .to_owned(),
        "Record Length,3,,Source,CH1,CH2\nSample Interval,1e-3,,s,V,A\n\
         Vertical Units,CH1:V CH2:A,,-2e-3,0.5,3\n,,,-1e-3,0.25,4\n,,,0,1,2\n"
            .to_owned(),
    ];
    for file in files {
        let recording = read_with(&file, ImportOptions::new()).expect(&file);
        assert_eq!(with_x(&recording), [CH1, CH2], "{file}");
    }
}

#[test]
fn channels_side_by_side_keep_their_own_time() {
    assert_eq!(
        with_x(&read("t [s],a,t [s],b\n0,1,0,5\n1,2,10,6\n2,3,,\n")),
        ["a [] [1.0, 2.0, 3.0] over s [0.0, 1.0, 2.0]", "b [] [5.0, 6.0] over s [0.0, 10.0]"]
    );
}

#[test]
fn a_stated_step_is_used_only_where_no_column_has_x() {
    let counted = read("Time interval:,0.2uS\n\nindex,CH1(mV)\n1,40\n2,30\n");
    assert_eq!(with_x(&counted), ["CH1 [mV] [40.0, 30.0] over s [0.0, 2e-7]"]);
    let depth = read("Sample rate: 2 Hz\ndepth [m],a\n10,1\n12,2\n15,3\n");
    assert_eq!(x_of(&depth.channels()[0]), [10.0, 12.0, 15.0]);
    assert_warns(&depth, &["\"depth\"", "option x-step"]);
    assert_warns(&read("Sample interval: 10\na\n5\n3\n"), &["no unit", "seconds"]);
    let told =
        read_with("CH1,Start,Increment\nV,0,1\n5\n3\n", ImportOptions::new().with_x_step(2.0));
    assert_eq!(x_of(&told.unwrap().channels()[0]), [0.0, 2.0]);
    assert_refused("X,CH1,Start,Increment,\nSequence,Volt,\n0,1,\n", &["line 2", "increment"]);
}

#[test]
fn a_converters_steps_are_not_called_volts() {
    let recording = read(
        "Memory Length,2,\nSource,CH1,\nVertical Units,V,\nVertical Scale,0.5,\n\
         Horizontal Units,S,\nSampling Period,1e-3,\nMode,Fast,\nWaveform Data,\n25, ,\n-3, ,\n",
    );
    assert_eq!(listing(&recording), ["CH1 [] [25.0, -3.0]"]);
    assert_eq!(x_of(&recording.channels()[0]), [0.0, 0.001]);
    assert_warns(&recording, &["fast mode"]);
}

#[test]
fn lecroy_gives_the_time_of_its_trigger() {
    let recording = read(format!(
        "LECROYWR204,1,Waveform\nSegments,1,SegmentSize,3\nSegment,TrigTime,TimeSinceSegment1\n\
         #1,02-Mar-2026 09:15:00,0   \nTime,Ampl\n{ROWS}"
    ));
    assert_eq!(with_x(&recording), ["Ampl [] [0.5, 0.25, 1.0] over s [-0.002, -0.001, 0.0]"]);
    assert_eq!(start_of(&recording), "2026-03-02T09:15:00");
}

#[test]
fn toa5_has_four_header_lines() {
    let file = "\"TOA5\",\"Meadow\",\"CR1000\",\"7\"\r\n\"TIMESTAMP\",\"T(1)\",\"T(2)\"\r\n\
        \"TS\",\"Deg C\",\"\"\r\n\"\",\"Avg\",\"\"\r\n\
        \"2026-07-01 12:00:00\",1.5,\"NAN\"\r\n\"2026-07-01 12:00:00.5\",2,3\r\n";
    assert!(is_toa5(file.as_bytes()) && !is_toa5(b"TOA5000,a\n") && !is_labview(file.as_bytes()));
    let recording = read(file);
    let expected =
        ["T(1) [Deg C] [1.5, 2.0] over s [0.0, 0.5]", "T(2) [] [NaN, 3.0] over s [0.0, 0.5]"];
    assert_eq!(with_x(&recording), expected);
    assert_eq!(recording.properties().text("station"), Some("Meadow"));
    assert_eq!(recording.channels()[0].properties().text("processing"), Some("Avg"));
    let untidy = read(format!("Meadow, July\n{}", file.replace("\r\n", "\n\n")));
    assert_eq!(with_x(&untidy), expected);
    assert_refused("TOA5,a\n", &["TOA5 header"]);
}

#[test]
fn hobo_has_row_numbers_a_zone_and_serial_numbers() {
    let recording = read(
        "\"Plot Title: pond\"\n\"#\",\"Date Time, GMT-07:00\",\"Level, fathoms (LGR S/N: 1, SEN S/N: 2)\",\
         \"Stopped (LGR S/N: 1)\"\n1,07/14/2026 01:00:00 PM,0.5,\n2,07/14/2026 01:01:00 PM,1.5,Logged\n",
    );
    let expected =
        ["Level [fathoms] [0.5, 1.5] over s [0.0, 60.0]", "Stopped [] [\"Logged\"] over s [60.0]"];
    assert_eq!(with_x(&recording), expected);
    assert_eq!(start_of(&recording), "2026-07-14T13:00:00-07:00");
    assert_eq!(recording.channels()[0].comment(), "LGR S/N: 1, SEN S/N: 2");
}

/// With `|` for a tab.
fn labview(x_columns: &str, segments: &[String]) -> String {
    let file = format!(
        "LabVIEW Measurement|\nSeparator|Tab\nDecimal_Separator|,\nX_Columns|{x_columns}\n\
         Operator|kim\n***End_of_Header***|\n|\n{}",
        segments.join("|\n")
    );
    file.replace('|', "\t")
}

fn segment(time: &str, x0: &str, rest: &str) -> String {
    format!(
        "Channels|1|\nSamples|2|\nDate|2026/07/01|\nTime|{time}|\nY_Unit_Label|N|\n\
         X_Dimension|Time|\nX0|{x0}|\nDelta_X|0,500|\n***End_of_Header***||\nX_Value|{rest}"
    )
}

#[test]
fn labview_segments_follow_each_other() {
    let expected = ["F [N] [1.25, 2.0, 3.0, 4.0] over s [0.0, 0.5, 10.0, 10.5]"];
    let two = |x_columns, x0, first: &str, second: &str| {
        labview(x_columns, &[segment("12:00:00,5", "0", first), segment("12:00:10,5", x0, second)])
    };
    let files = [
        two("No", "0", "F|Comment\n|1,250\n|2\n", "F|Comment\n|3\n|4\n"),
        two("No", "1,0E+1", "F|Comment\n|1,250\n|2\n", "F|Comment\n|3\n|4\n"),
        two("One", "10", "F|Comment\n0|1,250\n0,5|2\n", "F|Comment\n10|3\n10,5|4"),
    ];
    for file in files {
        assert!(is_labview(file.as_bytes()));
        let recording = read(&file);
        assert_eq!(with_x(&recording), expected, "{file}");
        assert_eq!(start_of(&recording), "2026-07-01T12:00:00.500");
        assert_eq!(recording.properties().text("Operator"), Some("kim"));
    }
    assert_refused(two("No", "0", "F\n|1\n", "G\n|3\n"), &["line 29", "other channels"]);
    assert_refused(labview("No", &[segment("12:00", "?", "F\n|1\n")]), &["X0", "\"?\""]);
}

#[test]
fn labview_channels_may_have_an_x_each() {
    let segment = "Channels|2\nSamples|2||1\nY_Unit_Label|V||g\nX_Dimension|Time||Time\n\
        ***End_of_Header***\nX_Value|U|X_Value|a|Comment\n0|1|0,25|5\n0,5|2||\n";
    assert_eq!(
        with_x(&read(labview("Multi", &[segment.to_owned()]))),
        ["U [V] [1.0, 2.0] over s [0.0, 0.5]", "a [g] [5.0] over s [0.25]"]
    );
}

#[test]
fn names_that_look_like_units_are_not_those_of_the_setting_above() {
    for setting in ["Serial,4711", "Time,09:15:00", "Operator,Kim\nGain,2"] {
        let recording = read(format!("{setting}\nt (s),V\n0,5\n1,6\n2,7\n"));
        assert_eq!(with_x(&recording), ["V [] [5.0, 6.0, 7.0] over s [0.0, 1.0, 2.0]"]);
    }
    assert_eq!(listing(&read("Operator,Kim\nTime,V\n0,5\n1,6\n")), ["V [] [5.0, 6.0]"]);
    assert_eq!(
        with_x(&read("Sample Rate [kHz];10\nA;B\n3;5\n1;6\n")),
        ["A [] [3.0, 1.0] over s [0.0, 0.0001]", "B [] [5.0, 6.0] over s [0.0, 0.0001]"]
    );
    assert_eq!(listing(&read("x-axis,1\nsecond,Volt\n0,5\n1,6\n")), ["1 [Volt] [5.0, 6.0]"]);
}

#[test]
fn unknown_settings_above_indented_rows_are_no_rows() {
    let recording = read(
        "TraceName,CH1,CH2\nVUnit,V,A\nHResolution,1e-3,1e-3\nHOffset,-2e-3,-2e-3\nHUnit,s,s\n\
         DisplayPointNo.,1,1\nDate,2026/03/02,2026/03/02\nTime,09:15:00,09:15:00\n\n\
         ,0.5,3\n,0.25,4\n,1,2\n",
    );
    assert_eq!(with_x(&recording), [CH1, CH2]);
    assert_eq!(start_of(&recording), "2026-03-02T09:15:00");
}

#[test]
fn siglent_names_its_channels_above_a_row_of_value() {
    let recording = read(
        "Record Length,Analog:3\nVertical Units,CH1:V CH2:A\nSource,CH1,CH2\nSecond,Value,Value\n\
         -2e-3,0.5,3\n-1e-3,0.25,4\n0,1,2\n",
    );
    assert_eq!(listing(&recording), ["CH1 [V] [0.5, 0.25, 1.0]", "CH2 [A] [3.0, 4.0, 2.0]"]);
}

#[test]
fn loggers_state_milliseconds_in_a_column_or_after_a_colon() {
    let graphtec = read(
        "Number,Date&Time,ms,CH1\nNO.,Time,ms,V\n1,2026/03/02 09:15:00,0,+ 0.5\n\
         2,2026/03/02 09:15:00,500,- 0.25\n3,2026/03/02 09:15:01,0,+  1\n",
    );
    assert_eq!(with_x(&graphtec)[1..], ["CH1 [V] [0.5, -0.25, 1.0] over s [0.0, 0.5, 1.0]"]);
    let delays = read("time,ms\n09:15:00,20\n09:15:01,31\n");
    assert_eq!(with_x(&delays), ["ms [] [20.0, 31.0] over s [33300.0, 33301.0]"]);
    let keysight = read("Time,a\n3/14/2026 09:15:00:250,1\n3/14/2026 09:15:01:000,2\n");
    assert_eq!(with_x(&keysight), ["a [] [1.0, 2.0] over s [0.0, 0.75]"]);
}

#[test]
fn a_time_in_a_later_column_is_taken_or_pointed_out() {
    assert_eq!(
        with_x(&read("#,millis,a\n1,3,5\n2,23,6\n")),
        ["a [] [5.0, 6.0] over ms [3.0, 23.0]"]
    );
    let readings = read("Reading,Relative Time\n0.5,0\n0.25,0.02\n1,0.04\n");
    assert_warns(&readings, &["\"Relative Time\"", "option x-column"]);
}

#[test]
fn a_temperature_beside_row_numbers_is_no_time() {
    assert_eq!(with_x(&read("No,T\n1,20\n2,21\n")), ["T [] [20.0, 21.0] over  [1.0, 2.0]"]);
    assert_eq!(listing(&read("No,t (°C)\n1,20\n2,21\n")), ["t [°C] [20.0, 21.0]"]);
}

#[test]
fn dates_find_their_times_of_day() {
    let expected = "a [] [1.0, 2.0] over s [0.0, 90000.0]";
    let before = read("Time,Date,a\n10:00,2026-03-02,1\n11:00,2026-03-03,2\n");
    assert_eq!(with_x(&before), [expected]);
    let apart = read("Date,a,Time\n2026-03-02,1,10:00\n2026-03-03,2,11:00\n");
    assert_eq!(with_x(&apart), [expected]);
    let unread = read("Date,Time,a\n2026-03-02,1000,1\n2026-03-02,1015,2\n");
    assert_warns(&unread, &["line 2", "dates alone"]);
}

#[test]
fn a_heading_may_say_that_times_have_no_hours() {
    assert_eq!(x_of(&read("Time (mm:ss),a\n00:59,1\n75:00.5,2\n").channels()[0]), [59.0, 4500.5]);
    assert_eq!(
        x_of(&read("Time (hh:mm:ss),a\n00:59,1\n01:00,2\n").channels()[0]),
        [3540.0, 3600.0]
    );
}

#[test]
fn rigol_may_give_each_channel_an_x() {
    assert_eq!(
        with_x(&read("X(CH1),CH1,X(CH2),CH2\ns,V,s,A\n0,1,0.5,2\n1,2,1.5,3\n")),
        ["CH1 [V] [1.0, 2.0] over s [0.0, 1.0]", "CH2 [A] [2.0, 3.0] over s [0.5, 1.5]"]
    );
}

#[test]
fn a_stated_origin_is_given_in_the_unit_of_x() {
    let recording = read("Sampling Period,10\nHorizontal Units,ms\nt0,-2 s\na\n5\n3\n");
    assert_eq!(with_x(&recording), ["a [] [5.0, 3.0] over ms [-2000.0, -1990.0]"]);
}

#[test]
fn x_counts_from_the_trigger_only_if_it_begins_before_zero() {
    for settings in [
        "Start Time,2026-03-02 09:15:00\nTrigger Time,2026-03-02 09:15:02\n",
        "Date,2026-03-02\nStart Time,09:15:00\nTrigger Time,09:15:02\n",
    ] {
        let recording = read(format!("{settings}t [s],a\n-2,5\n0,6\n2,7\n"));
        assert_eq!(start_of(&recording), "2026-03-02T09:15:02");
        assert_eq!(recording.warnings(), []);

        let recording = read(format!("{settings}t [s],a\n0,5\n2,6\n4,7\n"));
        assert_eq!(start_of(&recording), "2026-03-02T09:15:00");
        assert_warns(&recording, &["trigger", "09:15:02", "count from \"2026-03-02 09:15:00\""]);
    }
}
