//! `meas info`.

mod battery;
mod channels;
mod figures;
mod folder;
mod groups;

use std::io::{self, Write};

use meas_convert::{Dataset, DescribeOptions, Failure, Input};
use meas_core::{
    Properties, Recording, Setting, Value,
    figures::{counted, grouped, number},
    printable,
};

use self::figures::{clipped, size};
use super::{for_each_file, open};
use crate::{
    args::InfoArgs,
    console::{self, Finished, Status},
    grid::{self, Row},
    hints,
};

/// A list up to this long is taken in at a glance.
const MOST_ROWS: usize = 40;

pub(crate) fn run(args: &InfoArgs, given: Vec<Setting>) -> Finished {
    let options = args.input.options(false)?.with_given(given);
    let asks_for_more =
        args.json || args.stats || args.all || args.choose.selection().names_channels();
    if !asks_for_more && args.files.iter().any(|path| path.is_dir()) {
        return folder::list(args, &options);
    }
    let mut is_first = true;
    Ok(for_each_file(&args.files, |path| {
        let about_file = |error| Failure::new(path, error);
        let input = open(path, &options)?;
        crate::pool::start(options.formats().read().threads());
        let dataset = Dataset::new(std::slice::from_ref(&input), &args.choose.selection())
            .map_err(about_file)?;
        if args.json {
            let options = DescribeOptions::default()
                .with_stats(args.stats)
                .with_wording(hints::with_flags)
                .with_thresholds(args.thresholds.thresholds());
            let description = meas_convert::describe(&input, dataset.recording(), &options)
                .map_err(about_file)?;
            console::print(|out| {
                console::write_json(out, &description).and_then(|()| writeln!(out))
            })?;
        } else {
            let page = Page { args, input: &input, recording: dataset.recording() };
            console::print(|out| page.print(out, std::mem::take(&mut is_first))).map_err(
                |failure| {
                    let is_inputs_fault = failure.error().io_kind().is_none();
                    if is_inputs_fault { about_file(failure.error().clone()) } else { failure }
                },
            )?;
            console::warn(input.name(), input.recording().warnings());
            console::warn(input.name(), &input.assessment_warnings());
        }
        Ok(Status::Done)
    }))
}

struct Page<'a> {
    args: &'a InfoArgs,
    input: &'a Input,
    recording: &'a Recording,
}

impl Page<'_> {
    fn print(&self, out: &mut dyn Write, is_first: bool) -> io::Result<()> {
        let (channels, groups) = (self.recording.channels(), self.recording.groups());
        let file = self.input.file();
        let mut facts = vec![self.input.format_title().to_owned()];
        facts.extend(file.map(|file| size(file.bytes().len())));
        facts.push(counted(channels.len(), "channel"));
        facts.extend((groups.len() > 1).then(|| counted(groups.len(), "group")));
        let gap = if is_first { "" } else { "\n" };
        writeln!(out, "{gap}{}: {}", printable(self.input.name()), facts.join(", "))?;
        self.print_properties(out, self.recording.properties())?;
        if let [only] = groups[..] {
            writeln!(out, "\n  group {}: {}", printable(only.id()), printable(only.name()))?;
            self.print_properties(out, only.properties())?;
        }

        let batteries = self.input.assessments(&self.args.thresholds.thresholds());
        let lists_all =
            self.args.all || self.args.stats || self.args.choose.selection().names_channels();
        let most_rows = if lists_all { usize::MAX } else { MOST_ROWS };
        if !lists_all && groups.len() > 1 && (channels.len() > MOST_ROWS || batteries.is_some()) {
            groups::print(out, self.recording, MOST_ROWS)?;
        } else if !channels.is_empty() {
            channels::print(out, self.recording, self.args.stats, most_rows)?;
        }
        self.print_variables(out, most_rows)?;
        batteries
            .iter()
            .flatten()
            .try_for_each(|assessment| battery::print(out, assessment, self.args.all))
    }

    fn text(&self, value: &Value) -> String {
        let text = if let Value::Real(real) = value { number(*real) } else { value.to_string() };
        if self.args.all { text } else { clipped(text.trim(), 200) }
    }

    fn print_properties(&self, out: &mut dyn Write, properties: &Properties) -> io::Result<()> {
        let texts = properties.iter().map(|(name, value)| (name, self.text(value)));
        let filled = texts.filter(|(_, text)| !text.is_empty());
        let rows: Vec<_> = filled.map(|(name, text)| Row::from_iter([name, &text])).collect();
        let most_rows = if self.args.all { usize::MAX } else { MOST_ROWS };
        grid::print(out, &["", ""], &rows[..rows.len().min(most_rows)])?;
        print_rest(out, rows.len(), most_rows)
    }

    fn print_variables(&self, out: &mut dyn Write, most_rows: usize) -> io::Result<()> {
        let variables = self.recording.variables();
        if variables.is_empty() {
            return Ok(());
        }
        let row = |one: &meas_core::Variable| {
            let group = one.group().map_or("", |group| group.name());
            let value = format!("{} {}", self.text(one.value()), one.unit());
            let value = if self.args.all { value } else { clipped(&value, 70) };
            Row::from_iter([group, one.name(), &value])
        };
        writeln!(out)?;
        grid::print(
            out,
            &["group", "variable", "value"],
            &variables.iter().take(most_rows).map(row).collect::<Vec<_>>(),
        )?;
        print_rest(out, variables.len(), most_rows)
    }
}

fn print_rest(out: &mut dyn Write, total: usize, shown: usize) -> io::Result<()> {
    match total.saturating_sub(shown) {
        0 => Ok(()),
        more => writeln!(out, "  and {} more; --all lists them", grouped(more as u64)),
    }
}
