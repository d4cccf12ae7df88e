//! The crates' options from keyword arguments, which `meas._options` lists.

use std::{collections::BTreeMap, num::NonZeroUsize};

use meas_convert::{
    ComtradeOptions, Conversion, CsvOptions, InputOptions, Overrides, Selection, TableOptions,
    import::ImportOptions, sound::SoundOptions,
};
use meas_core::{Limit, Limits, ReadOptions};
use meas_formats::{Options, adf, comtrade, pqdif};
use pyo3::{prelude::*, types::PyDict};

use crate::{
    errors::{OrRaise, limit_keyword},
    keywords::{Keywords, With},
    threads, values,
};

pub(crate) fn input(keywords: &Keywords) -> PyResult<InputOptions> {
    let ratios = keywords.flag("transducer_ratios")?;
    let formats = Options::default()
        .with_read(read(keywords)?)
        .given(keywords.take("mmap")?, Options::with_mmap)
        .with_pqdif(pqdif::ViewOptions::default().with_transducer_ratios(ratios))
        .with_comtrade(comtrade::ViewOptions::default().with_transducer_ratios(ratios))
        .with_adf(batteries(keywords)?);
    let import = ImportOptions::new()
        .given(keywords.take("separator")?, ImportOptions::with_separator)
        .given(keywords.take("decimal")?, ImportOptions::with_decimal)
        .given(keywords.parse("date_order")?, ImportOptions::with_date_order)
        .given(keywords.take::<String>("x_column")?, ImportOptions::with_x_column)
        .given(keywords.seconds("x_step")?, ImportOptions::with_x_step)
        .given(keywords.parse("start")?, ImportOptions::with_start)
        .given(keywords.take("header_line")?, ImportOptions::with_header_line)
        .given(keywords.take("units_line")?, ImportOptions::with_units_line)
        .given(keywords.take("data_line")?, ImportOptions::with_data_line)
        .given(keywords.take::<String>("sheet")?, ImportOptions::with_sheet);
    let csv = keywords.flag("csv")?;
    let options = InputOptions::default().with_formats(formats).with_import(import);
    Ok(options.with_csv(csv).with_given(keywords.given.clone()))
}

fn read(keywords: &Keywords) -> PyResult<ReadOptions> {
    let mut limits = Limits::default();
    for &limit in Limit::ALL {
        let value = keywords.take(&limit_keyword(limit))?;
        limits = limits.given(value, |limits, value| limits.with(limit, value));
    }
    Ok(ReadOptions::new()
        .with_limits(limits)
        .with_salvage(keywords.flag("salvage")?)
        .with_threads(keywords.take("threads")?.map_or_else(threads::cores, NonZeroUsize::get))
        .given(keywords.parse("encoding")?, ReadOptions::with_encoding))
}

fn batteries(keywords: &Keywords) -> PyResult<adf::ViewOptions> {
    let steps: BTreeMap<String, f64> = keywords.take("adf_scales")?.unwrap_or_default();
    let scales = (steps.into_iter())
        .try_fold(adf::Scales::default(), |scales, (name, step)| {
            scales.with_step(name.parse()?, step)
        })
        .or_refuse(keywords.py(), "adf_scales")?;
    Ok(adf::ViewOptions::default()
        .with_scales(scales)
        .given(keywords.parse("temperature_unit")?, adf::ViewOptions::with_temperature_unit))
}

pub(crate) fn thresholds(keywords: &Keywords) -> PyResult<adf::Thresholds> {
    let tolerances: BTreeMap<String, f64> = keywords.take("tolerances")?.unwrap_or_default();
    let thresholds = adf::Thresholds::default()
        .given(keywords.take("test_percent")?, adf::Thresholds::with_test_percent)
        .given(keywords.take("replace_percent")?, adf::Thresholds::with_replace_percent);
    (tolerances.into_iter())
        .try_fold(thresholds, |all, (name, value)| Ok(all.with_tolerance(name.parse()?, value)))
        .or_refuse(keywords.py(), "tolerances")
}

pub(crate) fn selection(keywords: &Keywords, input: &InputOptions) -> PyResult<Selection> {
    Ok(Selection::default()
        .with_limits(input.formats().read().limits().clone())
        .given(keywords.texts("channels")?, Selection::with_channel)
        .given(keywords.texts("groups")?, Selection::with_group)
        .given(keywords.parse("since")?, Selection::with_from)
        .given(keywords.parse("until")?, Selection::with_until)
        .with_concat(keywords.flag("concat")?)
        .given(keywords.seconds("step")?, Selection::with_step)
        .given(keywords.parse("method")?, Selection::with_method)
        .given(keywords.seconds("max_gap")?, Selection::with_max_gap))
}

pub(crate) fn table(
    keywords: &Keywords,
    input: &InputOptions,
) -> PyResult<(Selection, TableOptions)> {
    let selection = selection(keywords, input)?;
    let table = TableOptions::default()
        .given(keywords.parse("layout")?, TableOptions::with_layout)
        .with_stored(keywords.flag("stored")?)
        .with_clock(keywords.flag("clock")?)
        .with_describe(keywords.flag("describe")?)
        .given(keywords.parse("time_unit")?, TableOptions::with_time_unit);
    Ok((selection, table))
}

fn overrides(keywords: &Keywords) -> PyResult<Overrides> {
    let (py, mut overrides) = (keywords.py(), Overrides::default());
    for (name, value) in keywords.take::<Bound<PyDict>>("set")?.into_iter().flatten() {
        let (name, value) = (name.extract::<String>()?, values::spelled(&value)?);
        overrides = overrides.with_property(&name, &value).or_refuse(py, "set")?;
    }
    if let Some(hertz) = keywords.take("frequency")? {
        overrides = overrides.with_frequency(hertz).or_refuse(py, "frequency")?;
    }
    if let Some(volts) = keywords.take("nominal")? {
        overrides = overrides.with_nominal(volts).or_refuse(py, "nominal")?;
    }
    Ok(overrides)
}

pub(crate) fn conversion(keywords: &Keywords, input: &InputOptions) -> PyResult<Conversion> {
    let (selection, table) = table(keywords, input)?;
    let table = table.with_split_rates(keywords.flag("split_rates")?);
    let csv = CsvOptions::default()
        .given(keywords.take("output_separator")?, CsvOptions::with_separator)
        .given(keywords.take("output_decimal")?, CsvOptions::with_decimal)
        .with_bom(keywords.flag("bom")?);
    let comtrade = ComtradeOptions::default()
        .given(keywords.parse("comtrade_revision")?, ComtradeOptions::with_revision)
        .given(keywords.parse("comtrade_data")?, ComtradeOptions::with_data);
    let sound = SoundOptions::default()
        .given(keywords.take("bitrate")?, SoundOptions::with_bitrate)
        .given(keywords.take("gain")?, SoundOptions::with_gain_db)
        .given(keywords.take::<String>("user_name")?, SoundOptions::with_user_name)
        .with_mono(keywords.flag("mono")?)
        .with_float(keywords.flag("float_samples")?);
    Ok(Conversion::default()
        .with_input(input.clone().with_given(keywords.given.clone()))
        .with_overrides(overrides(keywords)?)
        .with_selection(selection)
        .given(keywords.parse("to")?, Conversion::with_format)
        .with_table(table)
        .with_csv(csv)
        .with_comtrade(comtrade)
        .with_sound(sound)
        .with_rebuild(keywords.flag("rebuild")?)
        .with_force(keywords.flag("force")?))
}
