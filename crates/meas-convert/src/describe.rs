//! An input's description as JSON, with the condition of its batteries.

use meas_core::{Hint, Recording, Result, Warning};
use meas_formats::{
    Model,
    adf::{Assessment, Quantity, Sheet, Thresholds},
};
use meas_table::Description;
use serde::Serialize;
use serde_json::json;

use crate::input::Input;

impl Input {
    /// How the cells of each battery fare, if this is an ADF file or a table of cell readings.
    pub fn assessments(&self, thresholds: &Thresholds) -> Option<Vec<Assessment>> {
        if let Some(file) = self.file()
            && let Model::Adf(model) = file.model()
        {
            return Some(model.assess(file.options().adf(), thresholds));
        }
        let sheet = self.sheet()?.ok()?;
        Some(sheet.model().assess(sheet.view(), thresholds))
    }

    /// For a table of cell readings: what was inferred in order to assess it, or why it cannot be.
    pub fn assessment_warnings(&self) -> Vec<Warning> {
        match self.sheet() {
            Some(Ok(sheet)) => sheet.warnings().to_vec(),
            Some(Err(error)) => vec![Warning::new(format!("the cells are not assessed: {error}"))],
            None => Vec::new(),
        }
    }

    fn sheet(&self) -> Option<Result<Sheet>> {
        let is_sheet = self.file().is_none() && Sheet::is_in(self.recording());
        is_sheet.then(|| Sheet::for_assessing(self.recording()))
    }
}

/// What [`describe`] includes.
#[derive(Clone, Debug, Default)]
pub struct DescribeOptions {
    stats: bool,
    thresholds: Thresholds,
    wording: Option<fn(&Hint) -> String>,
}

impl DescribeOptions {
    /// Reads every value, and gives each channel's statistics.
    #[must_use]
    pub fn with_stats(self, stats: bool) -> Self {
        Self { stats, ..self }
    }

    /// Sets how the hints of warnings are put.
    #[must_use]
    pub fn with_wording(self, wording: fn(&Hint) -> String) -> Self {
        Self { wording: Some(wording), ..self }
    }

    /// Sets how battery cells are judged.
    #[must_use]
    pub fn with_thresholds(self, thresholds: Thresholds) -> Self {
        Self { thresholds, ..self }
    }
}

/// What `meas info --json` prints of `recording`, which is all or part of `input`.
///
/// # Errors
///
/// If values that the description needs cannot be read.
pub fn describe<'a>(
    input: &'a Input,
    recording: &'a Recording,
    options: &DescribeOptions,
) -> Result<impl Serialize + Send + use<'a>> {
    let mut description =
        Description::new(input.name(), input.format_name(), recording, options.stats)?;
    if let Some(wording) = options.wording {
        description.warnings =
            recording.warnings().iter().map(|one| one.worded(&wording)).collect();
    }
    description.warnings.extend(input.assessment_warnings().iter().map(ToString::to_string));
    let assessments = input.assessments(&options.thresholds);
    description.assessments = assessments.map(|all| all.iter().map(assessment_entry).collect());
    Ok(description)
}

fn assessment_entry(assessment: &Assessment) -> serde_json::Value {
    let attention = assessment.attention().into_iter().map(|cell| {
        let resistance = cell.measurement(Quantity::InternalResistance);
        json!({
            "cell": cell.cell(),
            "severity": cell.severity().to_string(),
            "resistance_change_percent": resistance.and_then(|measured| measured.change_percent()),
            "reasons": cell.reasons().iter().map(ToString::to_string).collect::<Vec<_>>(),
        })
    });
    json!({
        "battery": assessment.battery(),
        "date": assessment.date().map(|date| date.to_string()),
        "stream": assessment.readings_name(),
        "baseline": assessment.baseline().map(|baseline| baseline.to_string()),
        "severity": assessment.severity().to_string(),
        "cells": assessment.cells().len(),
        "attention": attention.collect::<Vec<_>>(),
    })
}
