//! A recording as one picture.

use std::{io::Write, ops::RangeInclusive};

use meas_core::{Error, Recording, Result, Warning};

use crate::{
    chart::{Canvas, to_svg},
    choice, layout, wording,
};

/// The sizes that a side of the picture can have, in pixels.
const SIDES: RangeInclusive<u32> = 200..=8000;
/// The most curves in a picture, however many were chosen.
pub(crate) const MOST_CURVES: usize = 64;

/// The kind of file that [`plot`] writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ImageFormat {
    /// A vector picture whose texts can be searched and edited.
    Svg,
    /// Pixels, with texts in a font that is part of this crate. Needs the feature `png`.
    Png,
}

impl ImageFormat {
    pub(crate) fn write(self, svg: &str, out: &mut dyn Write) -> Result<()> {
        match self {
            Self::Svg => Ok(out.write_all(svg.as_bytes())?),
            #[cfg(feature = "png")]
            Self::Png => Ok(out.write_all(&crate::chart::to_png(svg)?)?),
            #[cfg(not(feature = "png"))]
            Self::Png => {
                let cause = "this build was made without the feature `png`, and draws SVG only";
                Err(Error::unsupported(cause))
            }
        }
    }
}

/// The title and the size of a plot, and whether its channels are chosen already.
#[derive(Clone, Debug)]
pub struct PlotOptions {
    title: String,
    width: u32,
    height: Option<u32>,
    all_channels: bool,
}

impl Default for PlotOptions {
    fn default() -> Self {
        Self { title: String::new(), width: 1200, height: None, all_channels: false }
    }
}

impl PlotOptions {
    /// Sets the line above the picture. There is none by default.
    #[must_use]
    pub fn with_title(self, title: impl Into<String>) -> Self {
        Self { title: title.into(), ..self }
    }

    /// Sets the size, each side from 200 to 8,000 pixels.
    ///
    /// By default the picture is 1,200 pixels wide and as high as its panels need.
    #[must_use]
    pub fn with_size(self, width: u32, height: Option<u32>) -> Self {
        Self { width, height, ..self }
    }

    /// Says that the recording's channels were chosen by the user, so that all are to be drawn.
    ///
    /// By default, a recording with many channels is shown by a few of them.
    #[must_use]
    pub fn with_all_channels(self, all_channels: bool) -> Self {
        Self { all_channels, ..self }
    }
}

/// Draws a recording as panels, one for each unit, stacked on a shared x axis.
///
/// Every value is read, in constant memory, so no spike is lost however long the recording is.
/// The warnings say which channels the picture leaves out.
///
/// # Errors
///
/// Fails if the size is out of range, if no channel has values, if reading or writing fails, or if
/// PNG is asked of a build without the feature `png`.
pub fn plot(
    recording: &Recording,
    format: ImageFormat,
    options: &PlotOptions,
    out: &mut dyn Write,
) -> Result<Vec<Warning>> {
    let PlotOptions { ref title, width, height, all_channels } = *options;
    if let Some(side) = height.into_iter().chain([width]).find(|side| !SIDES.contains(side)) {
        let (least, most) = SIDES.into_inner();
        let cause = format!("expected a side of {least} to {most} pixels, found {side}");
        return Err(Error::invalid(cause));
    }
    let filled = choice::with_values(recording);
    let (chosen, what) = match all_channels {
        true => (layout::first_curves(&filled, MOST_CURVES), "the first ones"),
        false => choice::first_look(&filled),
    };
    let figures = layout::figures(&chosen, width)?;
    if figures.is_empty() {
        return Err(Error::invalid("there is nothing to plot: no channel has values"));
    }
    let panels: usize = figures.iter().map(|figure| figure.panels.len()).sum();
    let panel_height = (480 / panels).clamp(130, 400) as f64;
    let svg = to_svg(&figures, Canvas { title, width, height, panel_height });
    format.write(&svg, out)?;

    let mut warnings = Vec::new();
    if chosen.len() < filled.len() {
        let (left_out, all) =
            (filled.len() - chosen.len(), wording::counted(filled.len(), "channel"));
        let left_out = wording::grouped(left_out as u64);
        warnings.push(Warning::new(format!(
            "the plot leaves out {left_out} of {all} and shows {what}; select channels to see others"
        )));
    }
    if let empty @ 1.. = recording.channels().len() - filled.len() {
        let empty = wording::counted(empty, "channel");
        warnings.push(Warning::new(format!("the plot leaves out {empty} with no values")));
    }
    Ok(warnings)
}
