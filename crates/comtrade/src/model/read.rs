//! From the structure to the description and the samples, which must agree.

use meas_core::{Encoding, Error, Hint, ReadOptions, Result, Setting, Warning, warnings::Warnings};

use super::{
    description::{Description, Rate},
    read_ascii, read_binary, read_config,
    samples::{Samples, WholeRows},
};
use crate::{Part, Structure};

pub(crate) fn read(
    structure: &Structure,
    options: &ReadOptions,
) -> Result<(Description, Samples, Vec<Warning>)> {
    let mut warnings = Warnings::default();
    let (mut description, spare_rate) =
        read_config::read(&structure.config, structure.encoding, &mut warnings)
            .map_err(|error| structure.about(Part::Config, error))?;
    let mut warnings = warnings.finish();
    warnings.extend(about_texts(structure, options));

    let data = structure.required(Part::Data)?;
    let about_data = |error: Error| structure.about(Part::Data, error.in_part_at(data.offset));
    let WholeRows { samples, fault } = match description.data_type.sample_type() {
        Some(kind) => read_binary::read(&data.body, &description, kind).map_err(about_data)?,
        None => read_ascii::read(&data.body, &description),
    };

    // A record that states no length is as long as its data.
    let (rows, stated) = (samples.rows(), description.len);
    if rows < stated || (stated == 0 && fault.is_some()) {
        let error = about_data(fault.unwrap_or_else(|| {
            let cause = format!("expected {stated} samples, found only {rows}");
            Error::damaged(cause).at(data.body.len() as u64)
        }));
        if !options.salvage() || rows == 0 {
            return Err(if rows == 0 { error } else { error.salvageable() });
        }
        warnings.push(Warning::new(format!("{error}; the first {rows} samples are read")));
        description.set_len(rows);
    } else if stated == 0 {
        description.set_len(rows);
    } else {
        if rows > stated {
            warnings.push(Warning::new(format!(
                "the data have {rows} rows, of which the {stated} that the configuration states are read"
            )));
        }
        let after_the_end = |fault| format!("{}; it lies after the last sample", about_data(fault));
        warnings.extend(fault.map(after_the_end).map(Warning::new));
    }

    if description.len > 0 {
        warnings.extend(check_times(&mut description, &samples, spare_rate)?);
    }
    Ok((description, samples, warnings))
}

fn about_texts(structure: &Structure, options: &ReadOptions) -> Vec<Warning> {
    let mut warnings = Vec::new();
    let encoding = structure.encoding;
    let is_usual = [Encoding::UTF_8, Encoding::WINDOWS_1252].contains(&encoding);
    if options.encoding().is_none() && !is_usual {
        let warning = Warning::new(format!("the texts look like {encoding}, and are read so"));
        warnings.push(warning.with_hint(Hint::Choose(Setting::Encoding, "names another")));
    }
    if let Some(unknown) = structure.sections.iter().find(|section| section.part.is_none()) {
        warnings.push(Warning::new("a section of an unknown kind is not read").at(unknown.offset));
    }
    warnings
}

/// Looks at the first and the last row alone, so that binary data stay unread.
fn check_times(
    of: &mut Description,
    samples: &Samples,
    spare_rate: Option<f64>,
) -> Result<Option<Warning>> {
    let ends =
        |column: &meas_core::Series| Ok::<_, Error>((column.get(0)?, column.get(of.len - 1)?));
    let ((first_number, last_number), (first, last)) =
        (ends(&samples.numbers)?, ends(&samples.stamps)?);
    if !of.has_rates() && first.is_nan() && last.is_nan() {
        of.rates = Vec::from_iter(spare_rate.map(|hertz| Rate { hertz, last_sample: of.len }));
        if !of.has_rates() {
            return Err(Error::damaged("expected a rate or time stamps, found neither"));
        }
    }
    if of.has_rates() {
        let counted = last_number - first_number + 1.0;
        return Ok((counted > 1.0 && counted != of.len as f64).then(|| {
            Warning::new(format!(
                "the {} rows are numbered {first_number} to {last_number}; their times go by position",
                of.len
            ))
        }));
    }
    if let Some(multiplier) = of.time_multiplier.filter(|multiplier| *multiplier <= 0.0) {
        let cause = format!("expected a rate or a time multiplier above 0, found {multiplier}");
        return Err(Error::damaged(cause));
    }
    let rises = last > first || of.len == 1;
    Ok((!rises).then(|| Warning::new("there is no rate, and the time stamps do not rise")))
}
