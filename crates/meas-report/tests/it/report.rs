//! What a report says of each format, and how large it gets.

use std::sync::Arc;

use meas_core::{Channel, Group, Properties, Recording, Series, Variable, names};
use meas_formats::{
    File, Model, Options,
    adf::{self, Bound, Quantity, Thresholds, Visit},
    famos, pqdif,
    relic_chunky::{self, Encoder},
};
use meas_report::{PlotOptions, ReportOptions, Subject, report, report_on};

use crate::support::{HOSTILE, Svg, at, timed};

const TEN_MEGABYTES: usize = 10_000_000;

struct Report {
    html: String,
    warnings: Vec<String>,
}

impl Report {
    fn of(file: File) -> Self {
        Self::with(&[file], &ReportOptions::default())
    }

    fn with(files: &[File], options: &ReportOptions) -> Self {
        let mut bytes = Vec::new();
        let warnings = report(files, options, &mut bytes).unwrap();
        let warnings = warnings.iter().map(ToString::to_string).collect();
        Self { html: String::from_utf8(bytes).unwrap(), warnings }
    }

    /// The texts of the first row that has a cell with this text.
    #[track_caller]
    fn row(&self, text: &str) -> Vec<&str> {
        let rows = self.html.split("<tbody>").skip(1).map(|rest| {
            let row = rest.split("</tr>").next().unwrap();
            let texts = row.split('<').filter_map(|piece| Some(piece.split_once('>')?.1));
            texts.filter(|text| !text.is_empty()).collect::<Vec<_>>()
        });
        rows.into_iter()
            .find(|row| row.contains(&text))
            .unwrap_or_else(|| panic!("no row has {text:?}"))
    }

    #[track_caller]
    fn assert_says_in_order(&self, texts: &[&str]) {
        let mut rest = self.html.as_str();
        for text in texts {
            let Some((_, after)) = rest.split_once(text) else {
                panic!("{text:?} does not follow")
            };
            rest = after;
        }
    }
}

fn sample(name: &str) -> File {
    File::open(format!("../../testdata/{name}"), &Options::default()).unwrap()
}

fn written(name: &str, model: Model) -> File {
    let mut bytes = Vec::new();
    model.write(&mut bytes).unwrap();
    File::parse(name, bytes.into(), &Options::default()).unwrap()
}

fn as_famos(name: &str, recording: &Recording) -> File {
    written(
        name,
        Model::Famos(famos::Model::from_recording(recording, famos::Variant::Format2).unwrap().0),
    )
}

#[test]
fn a_channel_has_its_statistics_and_its_plot() {
    let oil = timed("oil", "°C", 30.0, &[80.0, f64::NAN, 95.5, 90.0]).with_comment("sump");
    let report = Report::of(as_famos("private/run.dat", &Recording::new(vec![oil])));
    assert_eq!(report.row("oil"), ["oil", "sump", "°C", "4", "90 s", "80", "88.5", "95.5", "0"]);
    report.assert_says_in_order(&["<h1>run.dat</h1>", "<svg", "<h2>Channels", "<svg", "30 s"]);
    assert!(!report.html.contains("private") && report.warnings.is_empty());
}

#[test]
fn events_are_measured_and_placed_against_the_itic_curve() {
    let report = Report::of(sample("pqdif/feeder.pqd"));
    let sag = report.row("Voltage sag on phase A");
    // It was made as six cycles at 62 %, and the meter's window of one cycle sees half a cycle more.
    assert_eq!(sag[1..6], ["sag", "62.2 %", "130 ms", "AN", "outside"]);
    report.assert_says_in_order(&[
        "<h2>Verdicts",
        "Against EN 50160: 1 week with too few values",
        "<h2>Events",
        "2 events inside",
        "1 event outside",
        "Waveforms",
        "RMS",
        "<h2>Trends",
        "Voltage RMS",
        "fill-opacity",
        "<h2>Harmonics",
        "at order 5",
        "<h2>Instrument",
        "<h2>All series",
    ]);
}

/// A day of one meter's voltage, as a PQDIF file.
fn day(number: u32, volts: f64) -> File {
    use pqdif::ids::{Characteristic, Phase, Quantity, ValueType};
    let midnight = at(&format!("2026-03-{number:02}"));
    let times = Series::uniform(0.0, 600.0, 144);
    let trend = pqdif::NewChannel::trend("Va", Phase::AN, Quantity::VOLTAGE, times)
        .with_values(ValueType::AVG, Characteristic::RMS, vec![volts; 144])
        .with_nominal(230.0);
    let observation = pqdif::NewObservation::new("trend", midnight).with_channel(trend);
    let model = pqdif::Builder::new("Pump house", midnight).with_observation(observation).build();
    written(&format!("day{number}.pqd"), Model::Pqdif(model.unwrap()))
}

#[test]
fn the_files_of_a_site_are_one_page_with_the_verdicts_first() {
    let volts = |number| if number == 9 { 200.0 } else { 230.0 };
    let files: Vec<File> = (1..=14).rev().map(|number| day(number, volts(number))).collect();
    let report = Report::with(&files, &ReportOptions::default());
    assert_eq!(report.row("2026-03-01"), ["2026-03-01", "100.0 %", "met"]);
    assert_eq!(report.row("2026-03-08"), ["2026-03-08", "100.0 %", "not met"]);
    report.assert_says_in_order(&[
        "<h1>Pump house</h1>",
        "1 week with a limit not met",
        "Limits that are not met",
        "85.7 %",
        "<h2>Events",
        "<h2>Trends",
        "<h2>Files",
        "day14.pqd",
    ]);
    assert_eq!(
        (report.html.matches("<article>").count(), report.html.matches("<svg").count()),
        (1, 1)
    );

    let lower = meas_report::meas_power::Options::default().with_nominal(215.0);
    let report = Report::with(&files, &ReportOptions::default().with_power(lower));
    assert_eq!(report.row("2026-03-08")[2], "met");
}

#[test]
fn any_recording_stands_beside_files() {
    let table = Recording::new(vec![timed("oil", "°C", 30.0, &[80.0, 90.0])]);
    let days = [day(1, 230.0), day(2, 0.0)];
    let subjects =
        [(&days[0]).into(), Subject::new("a/oil.csv", "<CSV>", &table), (&days[1]).into()];
    let mut html = Vec::new();
    let warnings = report_on(&subjects, &ReportOptions::default(), &mut html).unwrap();
    assert!(warnings[0].message().starts_with("all zeros"), "{warnings:?}");
    Report { html: String::from_utf8(html).unwrap(), warnings: Vec::new() }.assert_says_in_order(
        &[
            "<a href=\"#site\">day1.pqd",
            "<a href=\"#file-0\">oil.csv",
            "<h1>Pump house</h1>",
            "All zeros, and not drawn: 1 channel",
            "<h1>oil.csv</h1><p>&lt;CSV&gt; · 1 channel",
        ],
    );
}

#[test]
fn a_plot_of_a_monitor_shows_its_rms_trends_and_an_event() {
    let svg = Svg::with(sample("pqdif/feeder.pqd").recording(), &PlotOptions::default());
    // Three bands with three lines; then three waveforms with the trigger.
    assert_eq!(svg.traces(), [6, 6, 4, 4]);
    svg.assert_says(&["Voltage sag on phase A", "trigger", "12:00"]);
    assert!(svg.warnings[0].contains("RMS trends"), "{:?}", svg.warnings);
}

fn battery(name: &str, comments: &str) -> File {
    let visit = |date, volts: [f64; 3], ohms: [f64; 3]| {
        Visit::new(at(date))
            .with_values(Quantity::Voltage, volts)
            .with_values(Quantity::InternalResistance, ohms)
    };
    let model = (adf::Builder::new().with_battery(name, 3).with_comments(comments))
        .with_bound(Quantity::Voltage, Bound::new(2.2, 2.25, 2.3))
        .with_readings(visit("2025-03-02", [2.25; 3], [400.0; 3]))
        .with_readings(visit("2026-03-02", [2.2, 2.199, f64::NAN], [400.0, 400.0, 520.0]));
    written("cells.adf", Model::Adf(model.build().unwrap()))
}

#[test]
fn a_battery_begins_with_the_cells_that_need_attention() {
    let report = Report::of(battery("North", "Topped up.\nRetorqued."));
    report.assert_says_in_order(&[
        adf::UNCONFIRMED,
        "<h2>Cells that need attention",
        "Cell 3",
        "Cell 2",
        "<h2>North",
        "6.649 V",
        "Topped up.<br>Retorqued.",
        "low limit 2.200",
        "date of reading",
        // A value at the limit is inside it, and one from an earlier visit is marked.
        "<td class=\"n\">2.200</td>",
        "<td class=\"n low\">2.199</td>",
        "<td class=\"n\">* 2.250</td>",
        "+30.0 %",
    ]);
}

#[test]
fn thresholds_change_the_advice() {
    let strict =
        ReportOptions::default().with_thresholds(Thresholds::default().with_replace_percent(25.0));
    assert_eq!(Report::of(battery("North", "")).row("Cell 3")[1], "test");
    assert_eq!(Report::with(&[battery("North", "")], &strict).row("Cell 3")[1], "replace");
}

#[test]
fn a_plot_of_a_battery_shows_what_was_measured_last() {
    let svg = Svg::with(battery("North", "").recording(), &PlotOptions::default());
    assert_eq!(svg.traces().len(), 2);
    svg.assert_says(&["cell", "voltage", "internal_resistance", "500"]);
}

#[test]
fn a_long_sound_is_played_in_part() {
    let silence = Series::uniform(0.0, 0.0, 21 * 44_100);
    let sound = Encoder::new().with_block_bitrate(256).encode(&[silence]).unwrap();
    let report = Report::of(written(
        "hush.fda",
        Model::Relic(relic_chunky::Builder::from_sound(sound).build().unwrap()),
    ));
    report.assert_says_in_order(&[
        "<svg",
        "base64,UklGR",
        "the first 20 s of 21 s",
        "<h2>Chunks",
        "INFO",
    ]);
}

#[test]
fn no_text_from_a_file_becomes_markup() {
    let texts = || {
        Properties::from_iter([
            (HOSTILE, HOSTILE),
            (names::INSTRUMENT, HOSTILE),
            (names::COMMENT, HOSTILE),
        ])
    };
    let start = at("2026-03-02");
    let group =
        Group::new("0", HOSTILE).with_comment(HOSTILE).with_properties(texts()).with_start(start);
    let channel =
        (timed(HOSTILE, HOSTILE, 1.0, &[1.0, 2.0]).with_comment(HOSTILE).with_start(start))
            .with_properties(texts())
            .with_group(Arc::new(group));
    let recording = (Recording::new(vec![channel]).with_properties(texts()))
        .with_variables(vec![Variable::new(HOSTILE, HOSTILE).with_comment(HOSTILE)]);
    let monitor = Model::Pqdif(pqdif::Model::from_recording(&recording).unwrap().0);
    let files = [
        as_famos("<script>", &recording),
        written("<script>", monitor),
        battery("<script>", "<script>"),
    ];
    let report = Report::with(&files, &ReportOptions::default().with_title(HOSTILE));
    assert_eq!(report.html.matches("<script>").count(), 1, "only the page's own");
    assert!(!report.html.contains(['\u{1b}', '\u{ffff}']));
    for article in report.html.split("<article>").skip(1) {
        assert!(article.split_once("<section").unwrap().1.contains("&lt;script&gt;"));
    }
}

#[test]
fn a_page_of_very_many_channels_stays_small_and_says_what_it_leaves_out() {
    let channel = |index| -> Channel {
        timed(&format!("u{index}"), "V", 1.0, &[1.0, 2.0]).with_comment("&".repeat(200))
    };
    let report =
        Report::of(as_famos("many.dat", &Recording::new((0..6000).map(channel).collect())));
    assert!(
        (TEN_MEGABYTES / 2..TEN_MEGABYTES).contains(&report.html.len()),
        "{}",
        report.html.len()
    );
    let rows = report.html.matches("<tbody>").count();
    let left_out = format!(
        "leaves out the last {},{:03} channels",
        (6000 - rows) / 1000,
        (6000 - rows) % 1000
    );
    assert!(report.warnings[0].ends_with(&left_out), "{:?}", report.warnings);
    report.assert_says_in_order(&[&left_out, "leaves out the details of the last", "</html>"]);
}

#[test]
fn a_page_of_very_many_files_stays_small() {
    let variables = (0..40).map(|index| Variable::new(format!("text{index}"), "<".repeat(200)));
    let channels = (0..30).map(|index| timed(&format!("u{index}"), "V", 1.0, &[1.0, 2.0]));
    let file = as_famos(
        "run.dat",
        &Recording::new(channels.collect()).with_variables(variables.collect()),
    );
    let report = Report::with(&vec![file; 400], &ReportOptions::default());
    assert!(
        (TEN_MEGABYTES / 2..TEN_MEGABYTES).contains(&report.html.len()),
        "{}",
        report.html.len()
    );
    let shown = report.html.matches("<article>").count();
    report.assert_says_in_order(&[&format!("leaves out the last {} files", 400 - shown)]);
    assert!(report.warnings[0].starts_with("run.dat: "), "{:?}", report.warnings);
    assert_eq!(report.warnings.len(), 21);
}

#[test]
fn every_sample_file_has_the_same_report_on_every_run() {
    for format in ["famos", "pqdif", "adf", "relic"] {
        for entry in std::fs::read_dir(format!("../../testdata/{format}")).unwrap() {
            let path = entry.unwrap().path();
            if path.extension().is_some_and(|extension| extension == "wav") {
                continue;
            }
            let file = File::open(path, &Options::default()).unwrap();
            let report = Report::of(file.clone());
            assert!(
                !report.html.contains("To stay small"),
                "{}: {:?}",
                file.name(),
                report.warnings
            );
            assert!(report.html == Report::of(file.clone()).html, "{}", file.name());
        }
    }
}
