//! Makes pictures, and reads them back.

use meas_core::{Axis, Channel, Recording, Series, Timestamp};
use meas_report::{ImageFormat, PlotOptions, plot};
use resvg::usvg::roxmltree::Document;

/// Markup, a control code, and a character that XML cannot hold.
pub(crate) const HOSTILE: &str = "</text></svg><script>alert(\"x\")</script>&\u{1b}\u{ffff}";

pub(crate) fn at(time: &str) -> Timestamp {
    time.parse().unwrap()
}

/// A channel with a value every `step` seconds.
pub(crate) fn timed(name: &str, unit: &str, step: f64, values: impl Into<Series>) -> Channel {
    let values = values.into();
    let time = Axis::time(Series::uniform(0.0, step, values.len()));
    Channel::new(name, name, values).with_unit(unit).with_x(time)
}

pub(crate) struct Svg {
    pub source: String,
    pub warnings: Vec<String>,
}

impl Svg {
    pub(crate) fn of(channels: impl Into<Vec<Channel>>) -> Self {
        Self::with(&Recording::new(channels.into()), &PlotOptions::default())
    }

    pub(crate) fn with(recording: &Recording, options: &PlotOptions) -> Self {
        let mut bytes = Vec::new();
        let warnings = plot(recording, ImageFormat::Svg, options, &mut bytes).unwrap();
        let warnings = warnings.iter().map(ToString::to_string).collect();
        Self { source: String::from_utf8(bytes).unwrap(), warnings }
    }

    pub(crate) fn document(&self) -> Document<'_> {
        Document::parse(&self.source).unwrap()
    }

    pub(crate) fn texts(&self) -> Vec<String> {
        let document = self.document();
        let elements = document.descendants().filter(|node| node.has_tag_name("text"));
        elements.map(|node| node.text().unwrap_or_default().to_owned()).collect()
    }

    #[track_caller]
    pub(crate) fn assert_says(&self, expected: &[&str]) {
        let texts = self.texts();
        for text in expected {
            assert!(texts.iter().any(|own| own == text), "{text:?} is not among {texts:?}");
        }
    }

    /// For each panel, how many paths it has besides its grid and its frame.
    pub(crate) fn traces(&self) -> Vec<usize> {
        let document = self.document();
        let panels = document.descendants().filter(|node| node.has_tag_name("g"));
        panels.map(|panel| panel.children().count() - 2).collect()
    }
}
