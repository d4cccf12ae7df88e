//! Cell readings as people keep them in a table: with notes, other columns and doubtful units.

mod tidy;
mod units;

use meas_core::{
    Channel, Error, Hint, Properties, Recording, Result, Setting, Variable, Warning, names,
    warnings::{Warnings, some_of},
};

use self::tidy::{Purpose, tidy};
use crate::{
    model::{Battery, Model},
    options::ViewOptions,
    quantity::Quantity,
    structure::check_name,
    view::names::CELL,
};

/// What a table calls a battery that it does not name.
const UNNAMED: &str = "battery";

/// The batteries in a table of cell readings.
///
/// It forgives more than [`Model::from_recording`]. Columns of text and the title become comments, other
/// columns are left out, and values with no unit are taken in the unit that fits a battery. The
/// warnings say so.
#[derive(Clone, Debug)]
pub struct Sheet {
    model: Model,
    view: ViewOptions,
    warnings: Vec<Warning>,
}

impl Sheet {
    /// Whether a recording holds readings of battery cells, and nothing over time.
    pub fn is_in(recording: &Recording) -> bool {
        let is_by_cell = |channel: &Channel| {
            let battery = channel.group().and_then(|group| group.properties().text(names::BATTERY));
            battery.is_some() && channel.x().name() == CELL
        };
        let channels = recording.channels();
        channels.iter().all(is_by_cell)
            && channels.iter().any(|channel| Quantity::of_channel(channel.name()).is_ok())
    }

    /// Reads tables that are to be stored, as one. Each has a name for messages, which may be empty.
    ///
    /// # Errors
    ///
    /// If a set has no date, values contradict their unit or each other's, and as
    /// [`Model::from_recording`].
    pub fn for_storing(tables: &[(&str, Recording)], options: &ViewOptions) -> Result<Self> {
        let (mut parts, mut warnings) = (Vec::new(), Vec::new());
        for (name, recording) in tables {
            let tidied = tidy(recording, options, Purpose::Storing)
                .map_err(|error| if name.is_empty() { error } else { error.within(name) })?;
            let named = |own: Warning| if name.is_empty() { own } else { own.within(name) };
            warnings.extend(tidied.warnings.into_iter().map(named));
            parts.push(tidied.recording);
        }
        let (model, losses) = Model::under_any_names(&concatenated(&parts), options)?;
        let hint = Hint::Use(Setting::Set, "battery=NAME".into(), "gives it another");
        for battery in model.batteries() {
            check_name(battery.name()).map_err(|error| error.with_hint(hint.clone()))?;
        }
        Ok(Self { model, view: options.clone(), warnings: [warnings, losses].concat() })
    }

    /// Reads a table that is only to be [assessed](Model::assess). It needs no date, and a value that
    /// cannot be right counts as missing. A file may not be able to hold the result.
    ///
    /// # Errors
    ///
    /// If a column contradicts its unit, or a battery has over 256 cells or two sets on one day.
    pub fn for_assessing(recording: &Recording) -> Result<Self> {
        let options = ViewOptions::default();
        let tidied = tidy(recording, &options, Purpose::Assessing)?;
        let (model, _) = Model::under_any_names(&tidied.recording, &options)?;
        let view = options.with_temperature_unit(tidied.temperature_unit);
        Ok(Self { model, view, warnings: tidied.warnings })
    }

    /// The batteries.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// How to show them: for assessing, with temperatures in the table's own unit.
    pub fn view(&self) -> &ViewOptions {
        &self.view
    }

    /// What was inferred, rounded or left out.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}

/// The tables as one recording, in which each battery has one text of comments.
fn concatenated(tables: &[Recording]) -> Recording {
    let mut variables: Vec<Variable> = Vec::new();
    for new in tables.iter().flat_map(Recording::variables) {
        match variables.iter_mut().find(|known| known.name() == new.name()) {
            Some(known) if known.value() == new.value() => {}
            Some(known) => {
                let text = format!("{}\n{}", known.value(), new.value());
                *known = Variable::new(new.name(), text).with_properties(new.properties().clone());
            }
            None => variables.push(new.clone()),
        }
    }
    Recording::new(tables.iter().flat_map(Recording::channels).cloned().collect())
        .with_variables(variables)
        .with_properties(Properties::concat(&Vec::from_iter(
            tables.iter().map(Recording::properties),
        )))
}

impl Model {
    /// Adds a table's readings and notes, and keeps all that the file has.
    ///
    /// A table that names no battery joins the file's only one. Readings that the file has already
    /// change nothing. The warnings are those of the joining, and not the sheet's own.
    ///
    /// # Errors
    ///
    /// If the table names no battery and the file has several, the table has more cells than its
    /// battery, or the file has other readings on one of its dates. Then nothing is changed.
    pub fn add_sheet(&mut self, sheet: Sheet) -> Result<Vec<Warning>> {
        let (mut batteries, mut warnings) = (self.batteries.clone(), Warnings::default());
        let known = some_of(self.batteries().iter().map(Battery::name));
        let hint =
            || Hint::Use(Setting::Set, "battery=NAME".into(), "says which the readings are of");
        for battery in sheet.model.batteries {
            let position = match (self.position_of(battery.name()), self.batteries.len()) {
                (None, 1) if battery.name() == UNNAMED => Some(0),
                (None, 2..) if battery.name() == UNNAMED => {
                    let cause = format!("the table names no battery, and the file has {known}");
                    return Err(Error::invalid(cause).with_hint(hint()));
                }
                (position, _) => position,
            };
            if let Some(position) = position {
                batteries[position].absorb_readings(battery, &mut warnings)?;
                continue;
            }
            if !known.is_empty() {
                let message =
                    format!("{:?} is added as a new battery, beside {known}", battery.name());
                warnings.push("new batteries", || Warning::new(message).with_hint(hint()));
            }
            batteries.push(battery);
        }
        batteries.sort_by(|a, b| a.name().cmp(b.name()));
        self.batteries = batteries;
        Ok(warnings.finish())
    }
}
