//! `meas convert`.

use std::{
    collections::BTreeMap,
    io::{self, IsTerminal},
    sync::{Mutex, PoisonError},
    time::Duration,
};

use indicatif::{ProgressBar, ProgressStyle};
use meas_convert::{Layout, Observer, Outcome, Summary};
use meas_core::{Hint, Setting, figures::counted};

use crate::{
    args::{ConvertArgs, expand_wildcards},
    console::{self, Finished, Status},
    hints, interrupt,
};

/// The length of the bar for one output.
const STEPS: f64 = 1000.0;
/// For how many inputs one and the same note is shown.
const MOST_REPEATS: u64 = 3;

pub(crate) fn run(args: &ConvertArgs, given: Vec<Setting>) -> Finished {
    let joins_each_alone = given.contains(&Setting::Concat) && !given.contains(&Setting::PerFolder);
    let conversion = args.conversion(given)?;
    interrupt::clean_up_when_interrupted();
    let progress = Progress::new(args);
    let summary = conversion.run(&expand_wildcards(&args.inputs), &args.output, &progress);
    progress.bar.finish_and_clear();
    let summary = summary?;
    progress.sum_up_notes();
    console::warn_of_run(summary.warnings());

    let failures = summary.outcomes().iter().flat_map(Outcome::failures);
    let status = failures.map(Status::of).max().unwrap_or(Status::Done);
    match summary.outcomes() {
        [only] if !args.quiet && only.failures().is_empty() => {
            console::note(describe_one(only, &summary))
        }
        [_, _, ..] if !args.quiet || status != Status::Done => {
            if joins_each_alone {
                console::note(
                    "note: --concat joined only within each input; a file as the output, or --per-folder, joins across them",
                );
            }
            console::note(describe_many(&summary))
        }
        _ => {}
    }
    Ok(status)
}

fn describe_one(outcome: &Outcome, summary: &Summary) -> String {
    let written = match outcome.written() {
        [] => return format!("{}: skipped, since its output is up to date", outcome.input()),
        [only] if only.as_os_str() == "-" => "standard output".to_owned(),
        [only] => only.display().to_string(),
        [first, second] => format!("{} and {}", first.display(), second.display()),
        all @ [first, .., last] => {
            format!("{}, {} to {}", counted(all.len(), "file"), first.display(), last.display())
        }
    };
    let layout = match outcome.layout() {
        Some(Layout::Wide) => " (wide layout: a column per channel)",
        Some(Layout::Long) => {
            " (long layout: a row per value; --layout wide or --step gives a column per channel, and --split-rates a wide table per x axis)"
        }
        Some(_) => " (a row per battery, date and cell)",
        None => "",
    };
    format!("wrote {written}{layout}{}", passed_over(summary))
}

fn describe_many(summary: &Summary) -> String {
    let tally = |is_one: &dyn Fn(&Outcome) -> bool| {
        summary.outcomes().iter().filter(|one| is_one(one)).count()
    };
    let with_layout =
        |layout| tally(&|one| one.layout() == Some(layout) && one.failures().is_empty());
    let layouts = match (with_layout(Layout::Wide), with_layout(Layout::Long)) {
        (0, 0) => String::new(),
        (_, 0) => " (wide layout)".to_owned(),
        (0, _) => " (long layout)".to_owned(),
        (wide, long) => format!(" ({wide} wide, {long} long; --layout makes them alike)"),
    };
    let (skipped, failed) = (tally(&Outcome::is_skipped), tally(&|one| !one.failures().is_empty()));
    let converted = summary.outcomes().len() - skipped - failed;
    let lacking = match tally(&Outcome::lacks_channels) {
        0 => String::new(),
        count => format!(" ({count} without those channels)"),
    };
    format!(
        "{converted} converted{layouts}, {skipped} skipped{lacking}, {failed} failed{}",
        passed_over(summary)
    )
}

fn passed_over(summary: &Summary) -> String {
    match summary.passed_over() {
        0 => String::new(),
        files => format!("; passed over {} of other kinds", counted(files, "file")),
    }
}

/// Shows a bar on a terminal, and each result's messages as soon as they are known.
struct Progress {
    bar: ProgressBar,
    wording: fn(&Hint) -> String,
    shows_notes: bool,
    note_counts: Mutex<BTreeMap<String, u64>>,
}

impl Progress {
    fn new(args: &ConvertArgs) -> Self {
        let prints_data = args.output.as_os_str() == "-" && io::stdout().is_terminal();
        let is_shown = !args.quiet && !prints_data && io::stderr().is_terminal();
        let bar = if is_shown { ProgressBar::no_length() } else { ProgressBar::hidden() };
        let wording = if args.writes_csv() { hints::with_input_flags } else { hints::with_flags };
        Self { bar, wording, shows_notes: !args.quiet, note_counts: Mutex::default() }
    }

    fn note(&self, input: &str, note: String) {
        let mut counts = self.note_counts.lock().unwrap_or_else(PoisonError::into_inner);
        let count = counts.entry(note.clone()).or_default();
        *count += 1;
        if *count <= MOST_REPEATS {
            console::note(format_args!("note: {input}: {note}"));
        }
    }

    fn sum_up_notes(self) {
        let counts = self.note_counts.into_inner().unwrap_or_else(PoisonError::into_inner);
        for (note, count) in counts.into_iter().filter(|(_, count)| *count > MOST_REPEATS) {
            console::note(format_args!("note: {} more: {note}", count - MOST_REPEATS));
        }
    }

    fn show(&self, template: &str, length: u64) {
        if let (false, Ok(style)) = (self.bar.is_hidden(), ProgressStyle::with_template(template)) {
            self.bar.set_style(style);
            self.bar.set_length(length);
            self.bar.enable_steady_tick(Duration::from_millis(120));
        }
    }
}

impl Observer for Progress {
    fn planned(&self, outcomes: usize) {
        match outcomes {
            1 => self.show("{spinner} {elapsed}", 0),
            _ => self.show("{wide_bar} {pos}/{len} files, {eta} left", outcomes as u64),
        }
    }

    fn advanced(&self, fraction: f64) {
        if self.bar.length() == Some(0) {
            self.show("{wide_bar} {percent}%, {eta} left", STEPS as u64);
        }
        self.bar.set_position((fraction * STEPS) as u64);
    }

    fn finished(&self, outcome: &Outcome) {
        let notes = if self.shows_notes { outcome.notes() } else { &[] };
        if !(outcome.warnings().is_empty() && outcome.failures().is_empty() && notes.is_empty()) {
            self.bar.suspend(|| match outcome.failures() {
                [] => {
                    console::warn_with(outcome.input(), outcome.warnings(), &self.wording);
                    for note in notes {
                        self.note(outcome.input(), note.worded(&self.wording).to_string());
                    }
                }
                failures => {
                    failures.iter().for_each(|one| _ = console::fail_with(one, &self.wording))
                }
            });
        }
        self.bar.inc(1);
    }
}
