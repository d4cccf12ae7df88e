//! `meas convert`.

use std::{
    io::{self, IsTerminal},
    time::Duration,
};

use indicatif::{ProgressBar, ProgressStyle};
use meas_convert::{Failure, Layout, Observer, Outcome, Summary};
use meas_core::Error;

use crate::{
    args::{ConvertArgs, expand_wildcards},
    console::{self, Finished, Status, count},
};

/// The length of the bar for one output.
const STEPS: f64 = 1000.0;

pub(crate) fn run(args: &ConvertArgs) -> Finished {
    let conversion = args.conversion()?;
    super::clean_up_when_interrupted();
    let progress = Progress::new(args);
    let summary = conversion.run(&expand_wildcards(&args.inputs), &args.output, &progress);
    progress.bar.finish_and_clear();
    let summary = summary?;

    let failures = summary.outcomes().iter().flat_map(Outcome::failures);
    let status = failures.map(Status::of).max().unwrap_or(Status::Done);
    match summary.outcomes() {
        [only] if !args.quiet && only.failures().is_empty() => {
            console::note(describe_one(only, &summary))
        }
        [_, _, ..] if !args.quiet || status != Status::Done => {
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
            format!("{}, {} to {}", count(all.len(), "file"), first.display(), last.display())
        }
    };
    let layout = match outcome.layout() {
        Some(Layout::Wide) => " (wide layout: a column per channel)",
        Some(Layout::Long) => {
            " (long layout: a row per value; --layout wide or --step gives a column per channel)"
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
    format!(
        "{converted} converted{layouts}, {skipped} skipped, {failed} failed{}",
        passed_over(summary)
    )
}

fn passed_over(summary: &Summary) -> String {
    match summary.passed_over() {
        0 => String::new(),
        files => format!("; passed over {} of other kinds", count(files, "file")),
    }
}

/// Shows a bar on a terminal, and each result's messages as soon as they are known.
struct Progress {
    bar: ProgressBar,
    writes_csv: bool,
}

impl Progress {
    fn new(args: &ConvertArgs) -> Self {
        let prints_data = args.output.as_os_str() == "-" && io::stdout().is_terminal();
        let is_shown = !args.quiet && !prints_data && io::stderr().is_terminal();
        let bar = if is_shown { ProgressBar::no_length() } else { ProgressBar::hidden() };
        Self { bar, writes_csv: args.writes_csv() }
    }

    fn show(&self, template: &str, length: u64) {
        if let (false, Ok(style)) = (self.bar.is_hidden(), ProgressStyle::with_template(template)) {
            self.bar.set_style(style);
            self.bar.set_length(length);
            self.bar.enable_steady_tick(Duration::from_millis(120));
        }
    }

    /// When the output is CSV, the input's dialect has flags of its own.
    fn with_input_flags(&self, failure: &Failure) -> Failure {
        let message = failure.error().to_string();
        let renamed = message
            .replace("--decimal", "--input-decimal")
            .replace("--separator", "--input-separator");
        match failure.file() {
            Some(file) if self.writes_csv && renamed != message => {
                Failure::new(file, Error::invalid(renamed))
            }
            _ => failure.clone(),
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
        if !outcome.warnings().is_empty() || !outcome.failures().is_empty() {
            self.bar.suspend(|| match outcome.failures() {
                [] => console::warn(outcome.input(), outcome.warnings()),
                failures => failures
                    .iter()
                    .for_each(|failure| _ = console::fail(&self.with_input_flags(failure))),
            });
        }
        self.bar.inc(1);
    }
}
