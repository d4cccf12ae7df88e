//! A whole record as it is stored.

use std::io::Write;

use bytes::Bytes;
use meas_core::{Encoding, Error, ReadOptions, Result};

use super::{
    config::Config,
    encoding,
    line::{Line, Role, breaks_in, is_blank},
    rows::RowLayout,
    section::{self, Marker, Section},
};
use crate::{Files, Part};

/// A record as it is stored: the configuration's lines, and the other parts as bytes.
///
/// Writing it gives the bytes that were read, but for what was edited.
#[derive(Clone, Debug)]
pub struct Structure {
    /// In the order of the file. The configuration is written from `config`, not from its section.
    pub(crate) sections: Vec<Section>,
    pub(crate) config: Config,
    pub(crate) encoding: Encoding,
}

impl Structure {
    /// Reads a `.cff`.
    ///
    /// # Errors
    ///
    /// If it is no `.cff`, lacks the configuration or the data, has a configuration that lacks a
    /// line, or is over a limit.
    pub fn parse(bytes: Bytes, options: &ReadOptions) -> Result<Self> {
        let (structure, outcome) = Self::read(&bytes, options);
        outcome.map(|()| structure)
    }

    /// Reads a record that is stored as several files.
    ///
    /// # Errors
    ///
    /// If the configuration lacks a line or is over a limit.
    pub fn parse_files(files: &Files, options: &ReadOptions) -> Result<Self> {
        let (structure, outcome) = Self::read_files(files, options);
        outcome.map(|()| structure)
    }

    /// As much of a `.cff` as can be read, and the fault that ended it.
    pub(crate) fn read(bytes: &Bytes, options: &ReadOptions) -> (Self, Result<()>) {
        let mut sections = Vec::new();
        let split = section::split(bytes, options.limits(), &mut sections);
        let mut structure = Self::of(sections);
        let lines_before = structure
            .section(Part::Config)
            .map_or(0, |config| breaks_in(&bytes[..config.offset as usize]));
        let outcome = structure.read_config(lines_before, options);
        (structure, split.and(outcome))
    }

    /// As much of a record as can be read, and the fault that ended it.
    pub(crate) fn read_files(files: &Files, options: &ReadOptions) -> (Self, Result<()>) {
        let sections = files.iter().map(|(part, body)| Section {
            part: Some(part),
            marker: None,
            offset: 0,
            body: body.clone(),
        });
        let mut structure = Self::of(sections.collect());
        let outcome = structure.read_config(0, options);
        (structure, outcome)
    }

    fn of(sections: Vec<Section>) -> Self {
        Self { sections, config: Config::default(), encoding: Encoding::UTF_8 }
    }

    fn read_config(&mut self, lines_before: u64, options: &ReadOptions) -> Result<()> {
        let Section { body, offset, .. } = self.required(Part::Config)?.clone();
        self.config = Config::split(&body, offset, lines_before, options.limits())?;
        self.encoding = options.encoding().unwrap_or_else(|| encoding::guess(&body));
        let end = offset + body.len() as u64;
        (self.config.assign_roles(options.limits()))
            .map_err(|error| self.about(Part::Config, error.at(end)))?;
        self.required(Part::Data).map(drop)
    }

    pub(crate) fn section(&self, part: Part) -> Option<&Section> {
        self.sections.iter().find(|section| section.part == Some(part))
    }

    pub(crate) fn required(&self, part: Part) -> Result<&Section> {
        let kind = part.extension().to_uppercase();
        self.section(part)
            .ok_or_else(|| Error::damaged(format!("expected a {kind} section, found none")))
    }

    fn is_combined(&self) -> bool {
        self.sections.iter().any(|section| section.marker.is_some())
    }

    /// Says which file an error is about, if there are several.
    pub(crate) fn about(&self, part: Part, error: Error) -> Error {
        if self.is_combined() { error } else { error.within(part) }
    }

    pub(crate) fn layout(&self) -> RowLayout {
        let [analog, status] = [Role::Analog, Role::Status].map(|it| self.config.all(it).count());
        RowLayout { data_type: self.config.data_type, analog, status }
    }

    /// The lines of the configuration.
    pub fn lines(&self) -> &[Line] {
        &self.config.lines
    }

    /// The parts that the record has. A blank section of a `.cff` stands for none.
    pub fn parts(&self) -> Vec<Part> {
        let has = |part: &Part| {
            self.section(*part).is_some_and(|section| {
                *part == Part::Data || section.marker.is_none() || !is_blank(&section.body)
            })
        };
        Part::ALL.into_iter().filter(has).collect()
    }

    fn body(&self, section: &Section) -> Result<Bytes> {
        match section.part {
            Some(Part::Config) => self.config.to_bytes().map(Bytes::from),
            _ => Ok(section.body.clone()),
        }
    }

    /// Writes one part as a file of its own; nothing, if the record lacks it.
    ///
    /// # Errors
    ///
    /// If `out` fails.
    pub fn write_part(&self, part: Part, mut out: impl Write) -> Result<()> {
        if let Some(section) = self.section(part) {
            out.write_all(&self.body(section)?)?;
        }
        Ok(())
    }

    /// Writes the record as a `.cff`.
    ///
    /// # Errors
    ///
    /// If `out` fails, or a file of the record has a line that would open a section.
    pub fn write(&self, mut out: impl Write) -> Result<()> {
        if self.is_combined() {
            for section in &self.sections {
                let body = self.body(section)?;
                if let Some(marker) = &section.marker {
                    out.write_all(&marker.to_bytes(body.len() as u64))?;
                }
                out.write_all(&body)?;
            }
            return Ok(());
        }
        for part in [Part::Config, Part::Information, Part::Header] {
            let text = self.section(part).map(|section| self.body(section)).transpose()?;
            let text = text.unwrap_or_default();
            // A byte-order mark belongs at the start of a file only.
            section::write_text(
                part,
                text.strip_prefix(b"\xef\xbb\xbf").unwrap_or(&text),
                &mut out,
            )?;
        }
        let data = &self.required(Part::Data)?.body;
        out.write_all(&Marker::new(Part::Data, self.config.data_type).to_bytes(data.len() as u64))?;
        Ok(out.write_all(data)?)
    }
}
