//! The sheet of properties: a row for each thing that the file, a group or a channel says of itself.

use meas_core::{Properties, Result, Timestamp, Value, Warning};
use meas_signal::Dataset;
use rust_xlsxwriter::Worksheet;

use super::{
    cells::{Cell, CellWriter},
    plan::{MOST_ROWS, Sheet, zone_name},
};

/// Writes the rows, and says so if some did not fit.
pub(super) fn write(
    dataset: &Dataset,
    sheets: &[Sheet],
    worksheet: &mut Worksheet,
    writer: &mut CellWriter,
) -> Result<Option<Warning>> {
    // All columns get a date's width, which suits names as well.
    let headings = ["of", "name", "property", "value", "unit"].map(|name| (name.to_owned(), true));
    writer.write_header(worksheet, &headings)?;
    let mut rows = Rows { worksheet, writer, count: 0 };
    let recording = dataset.recording();
    let file = ["file", dataset.name()];
    rows.text(file, "format", dataset.format_name())?;
    rows.properties(file, recording.properties())?;
    for variable in recording.variables() {
        let name = match variable.group() {
            Some(group) => format!("{}/{}", group.name(), variable.name()),
            None => variable.name().to_owned(),
        };
        let owner = ["variable", &name];
        rows.add(owner, "value", variable.value(), variable.unit())?;
        rows.described(owner, variable.comment(), variable.time(), variable.properties())?;
    }
    for group in recording.groups() {
        rows.described(
            ["group", group.name()],
            group.comment(),
            group.start(),
            group.properties(),
        )?;
    }
    for table in sheets.iter().map(|sheet| &sheet.table) {
        let channels = table.dataset.recording().channels();
        for (channel, label) in channels.iter().zip(&table.labels.channels) {
            let owner = ["channel", label];
            rows.text(owner, "group", channel.group().map_or("", |group| group.name()))?;
            rows.text(owner, "unit", channel.unit())?;
            if let Some((_, step)) = channel.x().values().as_uniform() {
                rows.add(owner, "x_step", &step.into(), channel.x().unit())?;
            }
            rows.described(owner, channel.comment(), channel.start(), channel.properties())?;
        }
    }
    let left_out = rows.count.saturating_sub(MOST_ROWS.into());
    let message = format!("the last {left_out} properties do not fit their sheet");
    Ok((left_out > 0).then(|| Warning::new(message)))
}

/// What kind of thing has a property, and its name.
type Owner<'a> = [&'a str; 2];

struct Rows<'a> {
    worksheet: &'a mut Worksheet,
    writer: &'a mut CellWriter,
    count: u64,
}

impl Rows<'_> {
    fn described(
        &mut self,
        owner: Owner,
        comment: &str,
        start: Option<Timestamp>,
        properties: &Properties,
    ) -> Result<()> {
        self.text(owner, "comment", comment)?;
        if let Some(start) = start {
            self.add(owner, "start", &Value::Time(start), "")?;
        }
        self.properties(owner, properties)
    }

    fn properties(&mut self, owner: Owner, properties: &Properties) -> Result<()> {
        properties.iter().try_for_each(|(name, value)| self.add(owner, name, value, ""))
    }

    fn text(&mut self, owner: Owner, name: &str, text: &str) -> Result<()> {
        if text.is_empty() { Ok(()) } else { self.add(owner, name, &text.to_owned().into(), "") }
    }

    fn add(&mut self, [kind, owner]: Owner, name: &str, value: &Value, unit: &str) -> Result<()> {
        self.count += 1;
        if self.count > MOST_ROWS.into() {
            return Ok(());
        }
        let zone = value.as_time().and_then(Timestamp::utc_offset).map(zone_name);
        let value = match value {
            Value::Integer(number) => Cell::Whole((*number).into()),
            Value::Real(number) => Cell::Number(*number),
            Value::Time(time) => Cell::Time(*time),
            other => Cell::text(&other.to_string()),
        };
        let [kind, owner, name, unit] =
            [kind, owner, name, zone.as_deref().unwrap_or(unit)].map(Cell::text);
        for (column, cell) in (0..).zip([kind, owner, name, value, unit]) {
            self.writer.write(self.worksheet, self.count as u32, column, &cell)?;
        }
        Ok(())
    }
}
