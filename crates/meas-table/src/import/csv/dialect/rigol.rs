//! Rigol's oscilloscopes, which state x at the end of the line of names.
//!
//! ```text
//! X,CH1,Start,Increment,          CH1,Start,Increment,        CH1V,t0 =-2e-3, tInc = 4e-7,
//! Sequence,Volt,-2e-3,1e-6,       Volt,-2e-3,1e-6             0.5,,
//! 0,0.5,                          0.5,
//! ```

use meas_core::{Error, Hint, Result, Setting};

use crate::import::{
    csv::{
        header::{Header, MOST_TITLE_LINES, Ramp, Rule, StatedX},
        instrument,
        number::{Decimal, is_value},
        records::{Record, Records},
    },
    heading::{Heading, key_of},
    settings::inline,
};

pub(super) fn header<'a>(
    start: &Records<'a>,
    lines: &[(Record<'a>, Records<'a>)],
) -> Result<Option<Header<'a>>> {
    for (index, (names, before)) in lines.iter().enumerate().take(MOST_TITLE_LINES) {
        let [channels @ .., origin, step] = &names.fields[..names.extent()] else { continue };
        let count = channels.len();
        let has_name = |cell, key| inline(cell).is_some_and(|(name, _)| key_of(name) == key);
        // The first row of a plain table with such columns has no words.
        let units = lines.get(index + 1).map(|(units, _)| units).filter(|units| {
            [origin, step].map(|name| key_of(name)) == ["start", "increment"]
                && !units.filled().next().is_some_and(is_value)
                && lines.get(index + 2).is_none_or(|(row, _)| row.extent() <= count)
        });
        if count == 0 || (units.is_none() && !(has_name(origin, "t0") && has_name(step, "tinc"))) {
            continue;
        }

        let mut header = Header::new(before.clone());
        header.add_title(start, before);
        header.rest.read(&mut Record::default())?;
        header.set_names(&Record { fields: channels.to_vec(), ..Record::default() });
        match units {
            Some(units) => {
                header.rest.read(&mut Record::default())?;
                header.set_units(&units.fields);
                for (name, value) in [origin, step].into_iter().zip(units.fields.iter().skip(count))
                {
                    header.settings.push(name, &[value]);
                }
            }
            None => {
                header.settings.push_line(&[origin, step]);
                header.columns.iter_mut().for_each(|about| split_unit(&mut about.heading));
            }
        }
        let ramp = ramp(&header).ok_or_else(|| {
            let line = units.unwrap_or(names).line;
            Error::damaged(format!("line {line}: expected a start, and an increment above 0"))
                .with_hint(Hint::Choose(Setting::HeaderLine, "reads the columns as they are"))
        })?;
        let first = &header.columns[0].heading;
        header.x = match (first.name.as_str(), first.unit.as_str()) {
            (_, "Sequence") => StatedX::Counted(ramp),
            _ if first.is_time() => StatedX::Open,
            ("X" | "x", _) => StatedX::Counted(ramp),
            _ => StatedX::Ruled(vec![Rule::of_time(ramp)]),
        };
        return Ok(Some(header));
    }
    Ok(None)
}

fn ramp(header: &Header) -> Option<Ramp> {
    let has_comma = header.settings.iter().any(|(_, values)| values[0].contains(','));
    let mark = if has_comma { Decimal::Comma } else { Decimal::Point };
    let origin = instrument::origin(&header.settings, mark)?.value;
    Some(Ramp { origin, step: instrument::step(&header.settings, mark)?.value })
}

/// `CH1V` is `CH1` in volts.
fn split_unit(heading: &mut Heading) {
    if let [b'C', b'H', b'1'..=b'9', b'V' | b'A' | b'W'] = heading.name.as_bytes() {
        heading.unit = heading.name.split_off(3);
    }
}
