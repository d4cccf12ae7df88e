//! Sorts the stretches of one x axis into curves, and the curves into panels.

use std::hash::Hash;

use meas_core::{
    Channel, ChannelKind, Series,
    meaning::{Quantity, ValueType},
};

use super::{Stretch, piece::Piece, reduce::Style};
use crate::{
    chart::{PALETTE, Panel, Range, Shape, Trace},
    measurand::{self, Connection, Measurand, Topic, value_type},
    sets::gather,
    wording,
};

/// What has one colour and one entry in the legend.
struct Curve<'a> {
    channel: &'a Channel,
    label: String,
    unit: &'a str,
    is_second_part: bool,
    layers: Vec<(Style, Vec<Piece>)>,
}

/// Panels whose traces have no shapes yet, and for each trace in turn what will give it one.
pub(super) fn panels(stretches: &[Stretch]) -> (Vec<Panel>, Vec<(Style, Vec<Piece>)>) {
    let mut curves: Vec<Curve> = gather(stretches, |stretch| curve_key(stretch.channel))
        .iter()
        .flat_map(|stretches| [Some(curve(stretches)), second_part(stretches)])
        .flatten()
        .collect();
    curves = tell_apart(curves);
    curves.sort_by_key(|curve| (is_strip(curve.channel), !Topic::of(curve.channel).is_voltage()));
    let (mut panels, mut layers) = (Vec::new(), Vec::new());
    for alike in gather(curves, panel_key) {
        for (curve, place) in alike.into_iter().zip((0..PALETTE.len()).cycle()) {
            if place == 0 {
                panels.push(empty_panel(&curve));
            }
            let (panel, count) = (panels.len() - 1, curve.layers.len());
            for (index, (style, pieces)) in curve.layers.into_iter().enumerate() {
                let label = if index + 1 == count { &curve.label } else { "" };
                panels[panel].traces.push(Trace::new(label, PALETTE[place], Shape::Dots(vec![])));
                layers.push((style, pieces));
            }
        }
    }
    (panels, layers)
}

/// A power monitor's curve goes on through its observations; any other is one channel.
pub(super) fn curve_key(channel: &Channel) -> impl Hash + Eq {
    Measurand::of(channel).ok_or(channel.id())
}

fn curve<'a>(stretches: &[&Stretch<'a>]) -> Curve<'a> {
    let channel = stretches[0].channel;
    let has = |wanted| stretches.iter().any(|s| value_type(s.channel).as_ref() == Some(wanted));
    let has_band = has(&ValueType::Min) && has(&ValueType::Max);
    let style = |stretch: &&&Stretch| match stretch.channel.kind() {
        ChannelKind::Digital => Style::Steps,
        ChannelKind::Text => Style::Marks,
        _ if has_band
            && matches!(value_type(stretch.channel), Some(ValueType::Min | ValueType::Max)) =>
        {
            Style::Band
        }
        _ => line_or_band(stretch.channel),
    };
    // One line for each of `avg`, `val` and so on, or they would run together.
    let layer_key = |stretch: &&&Stretch<'a>| {
        (style(stretch) != Style::Band).then(|| value_type(stretch.channel))
    };
    let layer = |layer: Vec<&&Stretch>| {
        let pieces = layer.iter().map(|stretch| match stretch.channel.kind() {
            ChannelKind::Text => {
                stretch.piece.with_y(Series::uniform(0.5, 0.0, stretch.piece.len()))
            }
            _ => stretch.piece.clone(),
        });
        (style(&layer[0]), pieces.collect())
    };
    let mut layers: Vec<_> = gather(stretches, layer_key).into_iter().map(layer).collect();
    layers.sort_by_key(|(style, _)| *style != Style::Band);

    let label = match channel.segments() {
        _ if has_band || layers.len() > 1 => measurand::label(channel),
        Some(rows) if line_or_band(channel) == Style::Band => {
            let rows = wording::counted(channel.len().div_ceil(rows.length()) as usize, "row");
            format!("{} (range of {rows})", channel.name())
        }
        _ if channel.name().is_empty() => format!("channel {}", channel.id()),
        _ => channel.name().to_owned(),
    };
    Curve { channel, label, unit: channel.unit(), is_second_part: false, layers }
}

fn line_or_band(channel: &Channel) -> Style {
    let has_rows = channel.segments().is_some_and(|rows| channel.len() > rows.length());
    if has_rows { Style::Band } else { Style::Line }
}

fn second_part<'a>(stretches: &[&Stretch<'a>]) -> Option<Curve<'a>> {
    let channel = stretches[0].channel;
    let part = channel.second_part()?;
    let pieces = stretches.iter().filter_map(|stretch| {
        let values = stretch.channel.second_part()?.values();
        Some(stretch.piece.with_second_part(values.slice(stretch.positions.clone())))
    });
    Some(Curve {
        channel,
        label: format!("{} ({})", channel.name(), part.name()),
        unit: part.unit(),
        is_second_part: true,
        layers: vec![(line_or_band(channel), pieces.collect())],
    })
}

/// Adds the group, or else the id, to labels that would be the same.
fn tell_apart(mut curves: Vec<Curve>) -> Vec<Curve> {
    let group = |curve: &Curve| curve.channel.group().map(|group| group.name().to_owned());
    for twins in gather(&mut curves, |curve| curve.label.clone()) {
        let groups_differ = gather(&twins, |curve| group(curve)).len() == twins.len();
        if twins.len() > 1 {
            for curve in twins {
                let mark = group(curve).filter(|_| groups_differ);
                let mark = mark.unwrap_or_else(|| curve.channel.id().to_owned());
                curve.label = format!("{} ({mark})", curve.label);
            }
        }
    }
    curves
}

fn is_strip(channel: &Channel) -> bool {
    matches!(channel.kind(), ChannelKind::Digital | ChannelKind::Text)
}

/// Equal for curves that share a y axis.
fn panel_key<'a>(curve: &Curve<'a>) -> impl Hash + Eq + use<'a> {
    let channel = curve.channel;
    // One unit can serve quantities of very different size, as µΩ does cells and their links.
    let meaning = channel.meaning();
    let quantity =
        meaning.quantity().map(|own| own.label().trim_end_matches(char::is_numeric).to_owned());
    let nothing_in_common = curve.unit.trim().is_empty() && quantity.is_none();
    let stands_alone = nothing_in_common || channel.kind() != ChannelKind::Analog;
    // Between two lines, a line and neutral, or neutral and ground, voltages lie far apart.
    let connection =
        (meaning.quantity() == Some(&Quantity::Voltage)).then(|| Connection::of(channel));
    (curve.unit, quantity, connection, stands_alone.then(|| (channel.id(), curve.is_second_part)))
}

fn empty_panel(first: &Curve) -> Panel {
    let covers = match first.channel.kind() {
        ChannelKind::Sound => Range::between(-1.0, 1.0),
        ChannelKind::Digital | ChannelKind::Text => Range::between(0.0, 1.0),
        _ => Range::EMPTY,
    };
    Panel { covers, is_strip: is_strip(first.channel), ..Panel::new(first.unit, Vec::new()) }
}
