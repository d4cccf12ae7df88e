//! Writes a configuration afresh.

use meas_core::Text;

use super::{
    channel::{Analog, Side, Status},
    date,
    description::Description,
};
use crate::Revision;

pub(crate) fn to_bytes(of: &Description) -> Vec<u8> {
    let mut out = Vec::new();
    let mut line = |fields: Vec<Vec<u8>>| {
        out.extend(fields.join(&b','));
        out.extend(b"\r\n");
    };
    let is_1991 = of.revision() == Revision::Y1991;

    let mut first = vec![text(&of.station), text(&of.device)];
    if first[0].starts_with("\u{feff}".as_bytes()) {
        // As the file's first character, it would be taken for a byte-order mark.
        first[0].insert(0, b' ');
    }
    first.extend((!of.year.is_empty()).then(|| text(&of.year)));
    line(first);
    let (analog, status) = (of.analog.len(), of.status.len());
    line(vec![format!("{},{analog}A,{status}D", analog + status).into()]);
    for (number, channel) in (1..).zip(&of.analog) {
        line(analog_fields(number, channel));
    }
    for (number, channel) in (1..).zip(&of.status) {
        line(status_fields(number, channel, is_1991));
    }
    line(vec![optional(of.line_frequency)]);
    line(vec![whole(of.rates.len() as u64)]);
    for rate in &of.rates {
        line(vec![real(rate.hertz), whole(rate.last_sample)]);
    }
    if of.rates.is_empty() {
        line(vec![whole(0), whole(of.len)]);
    }
    for time in [of.start, of.trigger] {
        let spelled = time.map(|time| date::spell(time, is_1991, of.has_nanoseconds));
        line(vec![spelled.unwrap_or(",".to_owned()).into()]);
    }
    line(vec![of.data_type.name().into()]);
    if let Some(multiplier) = of.time_multiplier {
        line(vec![multiplier.to_string().into()]);
    }
    for pair in [&of.zones, &of.clock].into_iter().flatten() {
        line(pair.iter().map(text).collect());
    }
    for other in &of.other_lines {
        line(vec![other.clone()]);
    }
    out
}

fn analog_fields(number: u64, channel: &Analog) -> Vec<Vec<u8>> {
    let mut fields = vec![whole(number)];
    fields.extend([&channel.name, &channel.phase, &channel.circuit, &channel.unit].map(text));
    fields.extend([channel.factor, channel.offset, channel.skew].map(real));
    fields.extend([channel.min, channel.max].map(optional));
    if let Some(transducer) = channel.transducer {
        fields.extend([transducer.primary, transducer.secondary].map(optional));
        fields.push(match transducer.side {
            Some(Side::Primary) => "P".into(),
            Some(Side::Secondary) => "S".into(),
            None => Vec::new(),
        });
    }
    fields
}

fn status_fields(number: u64, channel: &Status, is_1991: bool) -> Vec<Vec<u8>> {
    let mut fields = vec![whole(number), text(&channel.name)];
    // Only the last field of a long line shows that a comma belongs to the name.
    let has_comma = channel.name.bytes().contains(&b',');
    if !is_1991 || has_comma || !channel.phase.is_empty() || !channel.circuit.is_empty() {
        fields.extend([&channel.phase, &channel.circuit].map(text));
    }
    fields.push(match channel.normal_state {
        Some(state) => whole(state.into()),
        None if has_comma => "x".into(),
        None => Vec::new(),
    });
    fields
}

fn text(text: &Text) -> Vec<u8> {
    text.bytes().to_vec()
}

fn whole(number: u64) -> Vec<u8> {
    number.to_string().into()
}

/// The shortest digits that read back exactly, which always fit the 32 characters allowed.
fn real(number: f64) -> Vec<u8> {
    zmij::Buffer::new().format(number).trim_end_matches(".0").into()
}

fn optional(number: Option<f64>) -> Vec<u8> {
    number.map(real).unwrap_or_default()
}
