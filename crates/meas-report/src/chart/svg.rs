//! Lays figures out one below the other and writes them as SVG.

use super::{
    Figure, GREY, Marking, Panel, Point, Range, Trace,
    marks::{self, Frame},
    ticks::{Tick, ticks},
};
use crate::markup::{escape, put, shorten};

const FONT_SIZE: f64 = 12.0;
const INK: &str = "#1f2328";
const MARGIN: f64 = 12.0;
const RIGHT_MARGIN: f64 = 28.0;
const TITLE_HEIGHT: f64 = 28.0;
const HEADING_HEIGHT: f64 = 24.0;
const LEGEND_ROW: f64 = 18.0;
const PANEL_GAP: f64 = 10.0;
const TICK_LABEL_HEIGHT: f64 = 16.0;
const X_LABEL_HEIGHT: f64 = 24.0;
const STRIP_HEIGHT: f64 = 24.0;
const LEAST_PANEL_HEIGHT: f64 = 40.0;
const READABLE_PANEL_HEIGHT: f64 = 64.0;
const SWATCH_WIDTH: f64 = 21.0;

/// The picture that figures are drawn on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Canvas<'a> {
    /// May be empty.
    pub title: &'a str,
    pub width: u32,
    /// The height of the whole picture, if the caller fixes it.
    pub height: Option<u32>,
    /// The height of a panel otherwise.
    pub panel_height: f64,
}

/// A whole SVG document, which HTML can also hold as it is.
pub(crate) fn to_svg(figures: &[Figure], canvas: Canvas) -> String {
    let drawing = Drawing::fitted(figures, canvas, LEAST_PANEL_HEIGHT);
    document(&drawing, canvas.width, canvas.height.unwrap_or(drawing.y as u32))
}

/// Like [`to_svg`], but higher than the canvas where the panels would be too low to read.
///
/// Also gives the left, top, right and bottom of each figure's panels, in pixels.
pub(crate) fn to_filling_svg(figures: &[Figure], canvas: Canvas) -> (String, Vec<[f64; 4]>) {
    let drawing = Drawing::fitted(figures, canvas, READABLE_PANEL_HEIGHT);
    (document(&drawing, canvas.width, drawing.y.ceil() as u32), drawing.areas)
}

fn document(drawing: &Drawing, width: u32, height: u32) -> String {
    // Figures that need more height than there is shrink as a whole.
    let zoom = (drawing.y / f64::from(height)).max(1.0);
    let [view_width, view_height] = [width, height].map(|side| (f64::from(side) * zoom).ceil());
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"0 0 {view_width} {view_height}\" font-family=\"system-ui,sans-serif\" \
         font-size=\"{FONT_SIZE}\" fill=\"{GREY}\" stroke-linejoin=\"round\" stroke-linecap=\"round\">\
         <rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>{}</svg>\n",
        drawing.out
    )
}

/// The elements so far, and how far down they reach.
struct Drawing {
    out: String,
    y: f64,
    left: f64,
    right: f64,
    panel_height: f64,
    /// The left, top, right and bottom of each figure's panels.
    areas: Vec<[f64; 4]>,
}

impl Drawing {
    /// With panels that make it as high as the canvas, if that has a height.
    fn fitted(figures: &[Figure], canvas: Canvas, least_panel_height: f64) -> Self {
        let drawing = Self::of(figures, canvas);
        let panels = figures.iter().flat_map(|figure| &figure.panels);
        let (Some(height), count @ 1..) = (canvas.height, panels.filter(|p| !p.is_strip).count())
        else {
            return drawing;
        };
        let change = (f64::from(height) - drawing.y) / count as f64;
        let panel_height = (canvas.panel_height + change).floor().max(least_panel_height);
        Self::of(figures, Canvas { panel_height, ..canvas })
    }

    fn of(figures: &[Figure], canvas: Canvas) -> Self {
        let right = f64::from(canvas.width) - RIGHT_MARGIN;
        let panel_height = canvas.panel_height;
        let mut drawing = Self {
            out: String::new(),
            y: MARGIN,
            left: 0.0,
            right,
            panel_height,
            areas: Vec::new(),
        };
        let widest = (figures.iter().flat_map(|figure| &figure.panels))
            .flat_map(|panel| {
                let labels = drawing.y_axis(panel).1.into_iter().map(|tick| tick.label);
                labels.chain([shorten(&panel.unit, 12).into_owned()])
            })
            .fold(40.0, |widest, label| text_width(&label).max(widest));
        drawing.left = (MARGIN + widest + 8.0).min(right / 2.0).round();

        if !canvas.title.is_empty() {
            drawing.headline(canvas.title, 16.0, TITLE_HEIGHT);
        }
        figures.iter().for_each(|figure| drawing.figure(figure));
        drawing
    }

    fn text(&mut self, [x, y]: Point, style: &str, text: &str) {
        put!(self.out, r#"<text x="{x:.0}" y="{y:.0}"{style}>{}</text>"#, escape(text));
    }

    fn headline(&mut self, text: &str, size: f64, height: f64) {
        let text = fit(text, (self.right - self.left) * FONT_SIZE / size);
        self.text(
            [self.left, self.y + size],
            &format!(r#" font-size="{size}" fill="{INK}""#),
            &text,
        );
        self.y += height;
    }

    fn figure(&mut self, figure: &Figure) {
        if !figure.heading.is_empty() {
            self.headline(&figure.heading, 14.0, HEADING_HEIGHT);
        }
        let (x, width) = (figure.x.range.opened(), self.right - self.left);
        let x_ticks = spaced_ticks(x, figure.x.marking, width);
        let top = self.y + LEGEND_ROW;
        figure.panels.iter().for_each(|panel| self.panel(panel, x, &x_ticks));
        self.areas.push([self.left, top, self.right, self.y - PANEL_GAP]);

        let centred = r#" text-anchor="middle""#;
        for tick in &x_ticks {
            self.text(
                [self.left + x.fraction(tick.at) * width, self.y + 6.0],
                centred,
                &tick.label,
            );
        }
        self.y += TICK_LABEL_HEIGHT;
        if !figure.x.label.is_empty() {
            self.text(
                [self.left + width / 2.0, self.y + 9.0],
                centred,
                &fit(&figure.x.label, width),
            );
            self.y += X_LABEL_HEIGHT;
        }
    }

    fn y_axis(&self, panel: &Panel) -> (Range, Vec<Tick>) {
        let values = panel.y_range().opened();
        if panel.is_strip {
            return (values.widened(values.span() * 0.15), ticks(values, Marking::Numbers, 1.0));
        }
        let mut range = values.widened(values.span() * 0.06);
        if panel.covers.low == 0.0 && values.low == 0.0 {
            range.low = 0.0;
        }
        (range, ticks(range, Marking::Numbers, (self.panel_height / 22.0).clamp(3.0, 12.0)))
    }

    fn panel(&mut self, panel: &Panel, x: Range, x_ticks: &[Tick]) {
        self.legend(&panel.traces);
        let at_left = r#" text-anchor="end""#;
        if !panel.unit.is_empty() {
            let style = format!(r#"{at_left} fill="{INK}""#);
            self.text([self.left - 7.0, self.y - 7.0], &style, &shorten(&panel.unit, 12));
        }
        let (y, y_ticks) = self.y_axis(panel);
        let height = if panel.is_strip { STRIP_HEIGHT } else { self.panel_height };
        let (left, top, width) = (self.left, self.y, self.right - self.left);
        let frame = Frame { left, top, width, height, x, y };

        let mut grid = String::new();
        for tick in &y_ticks {
            let [_, level] = frame.place([x.low, tick.at]);
            put!(grid, "M{left} {level:.0}h{width}");
            self.text([left - 7.0, level + 4.0], at_left, &tick.label);
        }
        for tick in x_ticks {
            put!(grid, "M{:.0} {top}v{height}", frame.place([tick.at, y.low])[0]);
        }
        // Half a pixel over, so that a line of one pixel covers one and not two.
        put!(
            self.out,
            "<g fill=\"none\" transform=\"translate(.5 .5)\"><path stroke=\"#e8ebee\" d=\"{grid}\"/>\
             <path stroke=\"#b8c0c8\" d=\"M{left} {top}h{width}v{height}H{left}z\"/>"
        );
        panel.traces.iter().for_each(|trace| marks::draw(&mut self.out, trace, &frame));
        self.out.push_str("</g>");
        self.y += height + PANEL_GAP;
    }

    fn legend(&mut self, traces: &[Trace]) {
        let mut x = self.left;
        for trace in traces.iter().filter(|trace| !trace.label.is_empty()) {
            let label = fit(&trace.label, self.right - self.left - SWATCH_WIDTH);
            let width = SWATCH_WIDTH + text_width(&label);
            if x > self.left && x + width > self.right {
                (x, self.y) = (self.left, self.y + LEGEND_ROW);
            }
            marks::draw_swatch(&mut self.out, trace, [x + 1.0, self.y + 9.0]);
            self.text([x + SWATCH_WIDTH, self.y + 13.0], &format!(r#" fill="{INK}""#), &label);
            x += width + 16.0;
        }
        self.y += LEGEND_ROW + 2.0;
    }
}

/// As many ticks as there is room to label.
fn spaced_ticks(range: Range, marking: Marking, width: f64) -> Vec<Tick> {
    let least_room = if matches!(marking, Marking::WholeNumbers) { 24.0 } else { 60.0 };
    let dense = ticks(range, marking, width / least_room);
    let room =
        dense.iter().fold(least_room, |room, tick| (text_width(&tick.label) + 12.0).max(room));
    ticks(range, marking, width / room)
}

/// A generous guess in pixels, since the viewer chooses the font.
fn text_width(text: &str) -> f64 {
    let ems = text.chars().map(|c| match c {
        'i' | 'j' | 'l' | 'I' | ' ' | '.' | ',' | ':' | '/' | '\'' => 0.32,
        'f' | 'r' | 't' | '(' | ')' | '[' | ']' | '-' => 0.41,
        'm' | 'w' | 'M' | 'W' | '%' | '…' | '\u{2e80}'.. => 1.0,
        // Spelled out as an escape.
        _ if c.is_control() => 3.5,
        _ if c.is_uppercase() => 0.72,
        _ => 0.63,
    });
    ems.sum::<f64>() * FONT_SIZE
}

/// The text, shortened until it is no wider than `width`.
fn fit(text: &str, width: f64) -> String {
    let mut shortened = (1..=40).rev().map(|fives| shorten(text, fives * 5));
    shortened.find(|text| text_width(text) <= width).unwrap_or_default().into_owned()
}
