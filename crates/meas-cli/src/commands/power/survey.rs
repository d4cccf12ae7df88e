//! What the two commands share: reading the files, and giving out the rows.

use std::{
    io::{self, Write},
    path::Path,
    slice,
};

use meas_convert::{CsvOptions, Dataset, Failure, Listing, OutputFormat};
use meas_core::{Setting, Warning, figures::counted};
use meas_power::{Survey, rows::Row};

use crate::{
    args::{OutputArgs, SurveyArgs},
    commands::{for_each_file, open, write_output},
    console::{self, Finished, Status},
};

/// A survey of the files, some of which may have failed.
pub(super) struct Surveyed<'a> {
    args: &'a SurveyArgs,
    format: Option<OutputFormat>,
    pub(super) survey: Survey,
    status: Status,
    /// The only file, or how many there are.
    pub(super) name: String,
}

impl<'a> Surveyed<'a> {
    /// Reads one file at a time. One that fails does not stop the rest.
    pub(super) fn read(
        args: &'a SurveyArgs,
        mut survey: Survey,
        given: Vec<Setting>,
    ) -> Result<Self, Failure> {
        let format = args.output.as_deref().map(|path| Listing::format(path, args.to)).transpose();
        let format = format.map_err(Failure::of_request)?;
        let options = args.input.options(format == Some(OutputFormat::Csv))?.with_given(given);
        let (selection, mut names) = (args.choose.selection(), Vec::new());
        let status = for_each_file(&args.files, |path| {
            let input = open(path, &options)?;
            let warnings = Dataset::new(slice::from_ref(&input), &selection).and_then(|chosen| {
                console::warn(input.name(), chosen.recording().warnings());
                survey.add(input.name(), chosen.recording())
            });
            console::warn(input.name(), &warnings.map_err(|error| Failure::new(path, error))?);
            names.push(input.name().to_owned());
            Ok(Status::Done)
        });
        let name =
            if let [only] = &names[..] { only.clone() } else { counted(names.len(), "file") };
        Ok(Self { args, format, survey, status, name })
    }

    /// Gives the rows as a table, as JSON, or else through `for_a_person`.
    pub(super) fn give<R: Row>(
        &self,
        rows: &[R],
        warnings: &[Warning],
        for_a_person: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Finished {
        let listing = || {
            let columns = R::COLUMNS.iter().map(|(name, content, _)| (*name, content.example()));
            let cells = |row| R::COLUMNS.iter().map(|(_, _, cell)| cell(row)).collect();
            Listing::new(R::NAME, columns.collect(), rows.iter().map(cells).collect())
        };
        match self.args.output.as_deref().zip(self.format) {
            // A table that lacks a file's rows would look whole.
            Some(_) if self.status != Status::Done => return Ok(self.status),
            Some((path, format)) => self.write(&listing(), path, format)?,
            None if self.args.json => console::print(|out| {
                listing().objects().try_for_each(|object| {
                    console::write_json(out, &object)?;
                    writeln!(out)
                })
            })?,
            None if rows.is_empty() && self.status != Status::Done => {}
            None => console::print(for_a_person)?,
        }
        console::warn(&self.name, warnings);
        Ok(self.status)
    }

    fn write(&self, listing: &Listing, path: &Path, format: OutputFormat) -> Result<(), Failure> {
        let mut csv = CsvOptions::default().with_bom(self.args.bom);
        let (separator, decimal) = self.args.input.marks();
        let is_tsv = path.extension().is_some_and(|own| own.eq_ignore_ascii_case("tsv"));
        if let Some(separator) = separator.or(is_tsv.then_some('\t')) {
            csv = csv.with_separator(separator);
        }
        if let Some(decimal) = decimal {
            csv = csv.with_decimal(decimal);
        }
        let output = OutputArgs { output: path.to_owned(), force: self.args.force };
        let warnings = write_output(path, &output, |out| listing.write(format, &csv, out))?;
        console::warn(path.display(), &warnings);
        Ok(())
    }
}
