//! Finds the batteries in what a report is about.

use meas_core::Result;
use meas_formats::{
    Model,
    adf::{self, Sheet, ViewOptions},
};

use crate::report::subject::Subject;

pub(in crate::report) enum Batteries<'a> {
    File(&'a adf::Model, &'a ViewOptions),
    Sheet(Box<Sheet>),
}

impl<'a> Batteries<'a> {
    /// `None` if it has no cell readings, and an error for a table that cannot be assessed.
    pub(in crate::report) fn of(subject: &Subject<'a>) -> Option<Result<Self>> {
        match subject.file.map(|file| (file, file.model())) {
            Some((file, Model::Adf(model))) => Some(Ok(Self::File(model, file.options().adf()))),
            None if Sheet::is_in(subject.recording) => {
                Some(Sheet::for_assessing(subject.recording).map(|sheet| Self::Sheet(sheet.into())))
            }
            _ => None,
        }
    }

    pub(super) fn model(&self) -> &adf::Model {
        match self {
            Self::File(model, _) => model,
            Self::Sheet(sheet) => sheet.model(),
        }
    }

    pub(super) fn view(&self) -> &ViewOptions {
        match self {
            Self::File(_, view) => view,
            Self::Sheet(sheet) => sheet.view(),
        }
    }
}
