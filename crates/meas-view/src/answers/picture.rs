//! The picture, and the values at its cursors.

use std::{collections::HashSet, io::Write};

use meas_convert::Failure;
use meas_core::{
    Channel, ChannelKind,
    figures::{counted, rounded},
    printable,
};
use meas_report::{
    ImageFormat,
    zoom::{Axis, Cursor, Reading, clock},
};
use serde_json::{Value, json};

use crate::{
    Viewer,
    query::{Query, wrong},
    shown::part,
};

/// A PNG is made in memory, at four bytes for each.
const MOST_PIXELS: f64 = 32e6;

pub(crate) fn picture(viewer: &Viewer, query: &Query) -> Result<Value, Failure> {
    let (size, windows, shown) = (query.size()?, query.windows()?, viewer.shown(query)?);
    let (axes, title) = (shown.chart.axes(), shown.chosen.title());
    let parts: Vec<_> = axes.iter().map(|axis| part(axis, &windows)).collect();
    let picture =
        shown.chart.draw(&parts, "", size).map_err(|error| Failure::new(&title, error))?;

    let channels = shown.chosen.channels();
    let sounds = channels.iter().filter(|channel| channel.kind() == ChannelKind::Sound);
    let sounds: HashSet<&str> = sounds.map(Channel::id).collect();
    let figures = axes.iter().enumerate().map(|(figure, axis)| {
        let zero = axis.zero.map(|zero| zero.to_string()).unwrap_or_default();
        json!({
            "axis": format!("{}~{zero}", axis.kind),
            "whole": axis.whole,
            "finest": axis.finest,
            "part": parts[figure],
            "area": picture.areas[figure],
            "isSound": shown.chart.ids_in(figure).all(|id| sounds.contains(id)),
        })
    });
    let chosen = shown.chosen.0.iter().map(|(file, positions)| json!([file.number, positions]));
    let warning = (shown.left_out > 0).then(|| {
        format!("the picture is full, and leaves out {}", counted(shown.left_out, "channel"))
    });
    Ok(json!({
        "title": printable(&title),
        "chosen": chosen.collect::<Vec<_>>(),
        "figures": figures.collect::<Vec<_>>(),
        "svg": picture.svg,
        "warnings": warning.as_slice(),
    }))
}

pub(crate) fn image(viewer: &Viewer, query: &Query, out: &mut dyn Write) -> Result<(), Failure> {
    let format = match query.required::<String>("to")?.as_str() {
        "svg" => ImageFormat::Svg,
        "png" => ImageFormat::Png,
        _ => return Err(wrong("to")),
    };
    let (size, windows, shown) = (query.size()?, query.windows()?, viewer.shown(query)?);
    let parts: Vec<_> = shown.chart.axes().iter().map(|axis| part(axis, &windows)).collect();
    let title = shown.chosen.title();
    let picture =
        shown.chart.draw(&parts, &title, size).map_err(|error| Failure::new(&title, error))?;
    let height = picture.areas.last().map_or(0.0, |[.., bottom]| *bottom);
    if format == ImageFormat::Png && f64::from(size[0]) * height > MOST_PIXELS {
        return Err(Failure::usage("the picture is too large for PNG; save it as SVG"));
    }
    picture.write(format, out).map_err(|error| Failure::new(&title, error))
}

/// A table with a column for each cursor and, if there are two, one for their difference.
pub(crate) fn cursors(viewer: &Viewer, query: &Query) -> Result<Value, Failure> {
    let (figure, places, shown) =
        (query.required::<usize>("figure")?, query.places()?, viewer.shown(query)?);
    let axis = shown.chart.axes().into_iter().nth(figure).ok_or_else(|| wrong("figure"))?;
    let cursors = places.iter().map(|x| shown.chart.cursor(figure, *x));
    let cursors: Vec<Cursor> = cursors
        .collect::<Result<_, _>>()
        .map_err(|error| Failure::new(shown.chosen.title(), error))?;
    let first = cursors.first().ok_or_else(|| wrong("at"))?;

    let curves = first.readings.iter().enumerate().map(|(curve, reading)| {
        let readings: Vec<&Reading> = cursors.iter().map(|cursor| &cursor.readings[curve]).collect();
        let mut cells: Vec<String> = readings.iter().map(|one| printable(&one.text).into()).collect();
        if let [a, b] = readings[..] {
            cells.push(a.value.zip(b.value).map(|(a, b)| difference(a, b, reading.digits)).unwrap_or_default());
        }
        let Reading { name, colour, unit, .. } = reading;
        json!({ "name": printable(name), "colour": colour, "cells": cells, "unit": printable(unit) })
    });
    Ok(json!({
        "places": cursors.iter().map(|cursor| cursor.x).collect::<Vec<_>>(),
        "neighbours": cursors.last().map(|cursor| cursor.neighbours),
        "rows": rows_of_x(&axis, &cursors).into_iter().chain(curves).collect::<Vec<_>>(),
    }))
}

fn rows_of_x(axis: &Axis, cursors: &[Cursor]) -> Vec<Value> {
    const DIGITS: usize = 13;
    let mut rows = Vec::new();
    if let Some(zero) = axis.zero {
        let time = |cursor: &Cursor| zero.add_seconds(cursor.x).map(clock).unwrap_or_default();
        let times: Vec<String> = cursors.iter().map(time).collect();
        // In two rows, to keep the box narrow.
        let (dates, times): (Vec<_>, Vec<_>) =
            times.iter().map(|time| time.split_once(' ').unwrap_or((time, ""))).unzip();
        rows.push(json!({ "name": "date", "cells": dates }));
        rows.push(json!({ "name": "clock", "cells": times }));
    }
    let mut cells: Vec<String> = cursors.iter().map(|cursor| rounded(cursor.x, DIGITS)).collect();
    if let [a, b] = cursors {
        cells.push(difference(a.x, b.x, DIGITS));
    }
    rows.push(match &axis.unit {
        Some(unit) => json!({ "name": "x", "cells": cells, "unit": printable(unit) }),
        None => json!({ "name": "time", "cells": cells, "unit": "s" }),
    });
    if let ([a, b], None) = (cursors, &axis.unit)
        && a.x != b.x
    {
        let rate = rounded((b.x - a.x).abs().recip(), 6);
        rows.push(json!({ "name": "1 / time", "cells": ["", "", rate], "unit": "Hz" }));
    }
    rows
}

/// `b - a`, with no more decimals than the larger of the two has in its `digits`.
fn difference(a: f64, b: f64, digits: usize) -> String {
    let decade = |value: f64| value.abs().log10().floor();
    let lost = decade(a.abs().max(b.abs())) - decade(b - a);
    rounded(b - a, digits.saturating_sub(lost as usize).max(1))
}
