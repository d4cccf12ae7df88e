//! CSV, JSON, Parquet and Arrow.

use meas_core::{
    Result,
    Setting::{self, Bom, Clock, Describe, Layout, SplitRates, Stored, TimeUnit},
    Warning,
};
use meas_table::{Table, export, import};

use super::{
    entry::{Entry, Reader, Role, Scan, Writer, has_extension},
    plan::{Out, Part, Plan},
    request::{Request, WriteOptions},
    sheets,
};

pub(super) const CSV: Entry = Entry {
    name: "csv",
    title: "CSV",
    extensions: &["csv", "tsv"],
    reader: Some(sheets::CSV),
    writer: Some(Writer {
        holds_variables: false,
        settings: &[Layout, Stored, Clock, SplitRates, Describe, Bom],
        numbers_files: splits_rates,
        ..Writer::new(plan_csv)
    }),
};

pub(super) const JSON: Entry = Entry {
    name: "json",
    title: "JSON",
    extensions: &["json"],
    reader: None,
    writer: Some(Writer { settings: &[Stored], ..Writer::new(plan_json) }),
};

const TYPED_READER: Reader = Reader {
    scan: Scan::Extension,
    role: Role::Table,
    settings: &[Setting::DateOrder, Setting::XColumn, Setting::XStep, Setting::Start],
    ..Reader::NATIVE
};

const TYPED_WRITER: Writer = Writer {
    settings: &[Layout, Stored, Clock, SplitRates, Describe, TimeUnit],
    numbers_files: splits_rates,
    ..Writer::new(typed::plan_parquet)
};

pub(super) const PARQUET: Entry = Entry {
    name: "parquet",
    title: "Parquet",
    extensions: &["parquet"],
    reader: Some(Reader { has_signature: import::is_parquet, read: typed::read, ..TYPED_READER }),
    writer: Some(TYPED_WRITER),
};

pub(super) const ARROW: Entry = Entry {
    name: "arrow",
    title: "Arrow",
    extensions: &["arrow", "feather"],
    reader: Some(Reader { has_signature: import::is_arrow, read: typed::read, ..TYPED_READER }),
    writer: Some(Writer { plan: typed::plan_arrow, ..TYPED_WRITER }),
};

fn plan_json<'a>(request: &'a Request<'a>) -> Result<Plan<'a>> {
    Ok(Plan::single(|out, progress| {
        export::json::write(request.dataset, &request.options.table, out, progress)?;
        Ok(Vec::new())
    }))
}

fn plan_csv<'a>(request: &Request<'a>) -> Result<Plan<'a>> {
    let mut options = request.options.csv.clone();
    if has_extension(request.output, &["tsv"]) {
        options = options.or_separator('\t');
    }
    let losses = |table: &Table| Ok(Vec::from_iter(export::csv::warning(table)));
    plan_table(request, losses, move |table, out, progress| {
        export::csv::write(table, &options, out, progress)
    })
}

pub(super) fn splits_rates(options: &WriteOptions) -> bool {
    options.table.splits_rates()
}

/// One file, or a numbered one for each x axis.
fn plan_table<'a>(
    request: &Request<'a>,
    losses: fn(&Table) -> Result<Vec<Warning>>,
    write: impl Fn(&Table, Out, export::Progress) -> Result<()> + Clone + 'a,
) -> Result<Plan<'a>> {
    let is_split = splits_rates(request.options);
    let tables = match is_split {
        true => Table::per_axis(request.dataset, &request.options.table)?,
        false => vec![Table::new(request.dataset.clone(), &request.options.table)?],
    };
    let mut plan = Plan::default();
    for (number, table) in (1..).zip(tables) {
        plan.layout = Some(table.layout());
        for warning in table.warnings().iter().cloned().chain(losses(&table)?) {
            if plan.warnings.last() != Some(&warning) {
                plan.warnings.push(warning);
            }
        }
        let write = write.clone();
        let part =
            Part::new(move |out, progress| write(&table, out, progress).map(|()| Vec::new()));
        plan.parts.push(Part { number: is_split.then_some(number), ..part });
    }
    Ok(plan)
}

#[cfg(feature = "arrow")]
mod typed {
    use meas_core::{Bytes, Result};
    use meas_table::{Table, export, import};

    use super::{Plan, Request, plan_table};
    use crate::input::{Input, InputOptions};

    pub(super) fn read(name: &str, bytes: Bytes, options: &InputOptions) -> Result<Input> {
        let (table, read) = (options.import(), options.formats().read());
        Ok(match import::is_parquet(&bytes) {
            true => {
                Input::from_recording(name, "parquet", import::read_parquet(bytes, table, read)?)
            }
            false => Input::from_recording(name, "arrow", import::read_arrow(bytes, table, read)?),
        })
    }

    pub(super) fn plan_parquet<'a>(request: &Request<'a>) -> Result<Plan<'a>> {
        plan_table(request, Table::arrow_warnings, export::parquet::write)
    }

    pub(super) fn plan_arrow<'a>(request: &Request<'a>) -> Result<Plan<'a>> {
        plan_table(request, Table::arrow_warnings, |table, out, progress| {
            export::arrow::write_ipc(table, out, progress)
        })
    }
}

#[cfg(not(feature = "arrow"))]
mod typed {
    use meas_core::{Bytes, Error, Result};

    use super::{Plan, Request};
    use crate::input::{Input, InputOptions};

    const LACKING: &str = "Parquet and Arrow need a build with the feature `arrow`";

    pub(super) fn read(_: &str, _: Bytes, _: &InputOptions) -> Result<Input> {
        Err(Error::unsupported(LACKING))
    }

    pub(super) fn plan_parquet<'a>(_: &Request<'a>) -> Result<Plan<'a>> {
        Err(Error::unsupported(LACKING))
    }

    pub(super) use self::plan_parquet as plan_arrow;
}
