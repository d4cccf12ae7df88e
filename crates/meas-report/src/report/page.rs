//! The page as it grows, and the limit on its size.

use meas_core::{Result, Value, Warning};

use crate::{
    chart::{Canvas, Figure, to_svg},
    markup::{escape, escape_lines, put},
    wording,
};

/// Content stops here. The rest of the 10 MB is for closing tags and notes of what was left out.
const LIMIT: usize = 9_800_000;
/// A part of the page does not begin with less room than this.
const LEAST_ROOM: usize = 1000;
const MOST_WARNINGS: usize = 20;
const MOST_FACTS: usize = 200;
const LONGEST_FACT: usize = 2000;

/// The width of a chart in pixels; the browser shrinks it to fit.
pub(super) const CHART_WIDTH: u32 = 1080;

/// HTML that never grows past its limit: what does not fit is left out, and a note says so.
pub(super) struct Page {
    html: String,
    /// The length that the part now being written may reach.
    limit: usize,
    /// Links to the sections of the present file.
    links: String,
    sections: usize,
    /// What the present file's warnings begin with.
    prefix: String,
    /// What is left out.
    warnings: Vec<Warning>,
    remarks: Vec<Warning>,
}

impl Page {
    pub(super) fn new(title: &str) -> Self {
        let html = format!(
            "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\
             <meta name=\"viewport\" content=\"width=device-width,initial-scale=1\">\
             <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; \
             style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:; media-src data:\">\
             <link rel=\"icon\" href=\"data:,\"><title>{}</title>\n<style>\n{}</style>\n\
             <script>\n{}</script></head>\n<body><main>\n",
            escape(title),
            include_str!("page.css"),
            include_str!("page.js"),
        );
        let (links, prefix) = Default::default();
        Self {
            html,
            limit: LIMIT,
            links,
            sections: 0,
            prefix,
            warnings: Vec::new(),
            remarks: Vec::new(),
        }
    }

    /// The whole document, and what it leaves out.
    pub(super) fn finish(mut self) -> (String, Vec<Warning>) {
        let version = env!("CARGO_PKG_VERSION");
        put!(self.html, "<footer>Made with meas {version}</footer></main></body></html>\n");
        if self.warnings.len() > MOST_WARNINGS + 1 {
            let more = self.warnings.drain(MOST_WARNINGS..).len();
            self.warnings.push(Warning::new(format!("the report leaves out {more} more parts")));
        }
        self.warnings.append(&mut self.remarks);
        (self.html, self.warnings)
    }

    /// How many more bytes the present part may take.
    pub(super) fn room(&self) -> usize {
        self.limit.saturating_sub(self.len())
    }

    fn len(&self) -> usize {
        self.html.len() + self.links.len()
    }

    /// Adds the HTML if it fits, and tells whether it did.
    #[must_use]
    pub(super) fn try_add(&mut self, html: &str) -> bool {
        let fits = html.len() <= self.room();
        if fits {
            self.html.push_str(html);
        }
        fits
    }

    /// Adds the HTML, or else a note that `what` is left out.
    pub(super) fn add(&mut self, html: &str, what: &str) {
        if !self.try_add(html) {
            self.leave_out(what);
        }
    }

    /// Says on the page and in a warning that `what`, which is no text from a file, is left out.
    pub(super) fn leave_out(&mut self, what: &str) {
        put!(self.html, "<p class=\"note\">To stay small, this report leaves out {what}.</p>\n");
        let warning = format!("{}to stay small, the report leaves out {what}", self.prefix);
        self.warnings.push(Warning::new(warning));
    }

    /// Adds to the warnings that the caller gets.
    pub(super) fn pass_on(&mut self, warning: Warning) {
        let file = self.prefix.strip_suffix(": ");
        self.remarks.push(if let Some(file) = file { warning.within(file) } else { warning });
    }

    /// Lets `fill` take up to `room` bytes of what is left.
    pub(super) fn within<T>(&mut self, room: usize, fill: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.limit;
        self.limit = outer.min(self.len() + room);
        let result = fill(self);
        self.limit = outer;
        result
    }

    /// Gives each item an equal share of the room, though no less than `least`, until it is used up.
    pub(super) fn share<T>(
        &mut self,
        items: &[T],
        noun: &str,
        least: usize,
        mut fill: impl FnMut(&mut Self, usize, &T) -> Result<()>,
    ) -> Result<()> {
        for (index, item) in items.iter().enumerate() {
            let left = items.len() - index;
            if self.room() < least / 2 {
                self.leave_out(&format!("the last {}", wording::counted(left, noun)));
                break;
            }
            self.within((self.room() / left).max(least), |page| fill(page, index, item))?;
        }
        Ok(())
    }

    /// One file's part: its heading, links to its sections, then whatever `fill` adds.
    pub(super) fn article(
        &mut self,
        heading: &str,
        warning_prefix: String,
        fill: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        self.prefix = warning_prefix;
        put!(self.html, "<article>{heading}\n");
        let place_of_links = self.html.len();
        fill(self)?;
        self.prefix.clear();
        let links = std::mem::take(&mut self.links);
        self.html.insert_str(place_of_links, &format!("<nav>{links}</nav>\n"));
        self.html.push_str("</article>\n");
        Ok(())
    }

    /// A section that may take this percentage of the room. If `fill` adds nothing, there is none.
    pub(super) fn section(
        &mut self,
        title: &str,
        percent: usize,
        fill: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let (start, number) = (self.html.len(), self.sections);
        self.sections += 1;
        put!(self.html, "<section id=\"section-{number}\"><h2>{}</h2>\n", escape(title));
        let content_start = self.html.len();
        self.within((self.room() * percent / 100).max(LEAST_ROOM), fill)?;
        if self.html.len() == content_start {
            self.html.truncate(start);
        } else {
            self.html.push_str("</section>\n");
            put!(self.links, "<a href=\"#section-{number}\">{}</a>", escape(title));
        }
        Ok(())
    }
}

/// A remark in a quiet colour.
pub(super) fn note(text: &str) -> String {
    format!("<p class=\"note\">{}</p>\n", escape_lines(text, LONGEST_FACT))
}

/// The figures as one picture; nothing if there are none.
pub(super) fn chart(figures: &[Figure], panel_height: f64) -> String {
    let canvas = Canvas { title: "", width: CHART_WIDTH, height: None, panel_height };
    let picture = || format!("<figure>{}</figure>\n", to_svg(figures, canvas));
    if figures.is_empty() { String::new() } else { picture() }
}

/// Names with their values, as a list in columns.
#[derive(Default)]
pub(super) struct Facts {
    html: String,
    count: usize,
}

impl Facts {
    /// Adds a fact, unless its value is empty.
    pub(super) fn with(mut self, name: &str, value: impl AsRef<str>) -> Self {
        let value = escape_lines(value.as_ref(), LONGEST_FACT);
        self.count += usize::from(!value.is_empty());
        if !value.is_empty() && self.count <= MOST_FACTS {
            put!(self.html, "<div><dt>{}</dt><dd>{value}</dd></div>", escape(name));
        }
        self
    }

    pub(super) fn with_all<'a>(self, all: impl IntoIterator<Item = (&'a str, &'a Value)>) -> Self {
        all.into_iter().fold(self, |facts, (name, value)| {
            facts.with(&wording::heading(name), wording::value(value))
        })
    }

    pub(super) fn into_html(self) -> String {
        match self.count {
            0 => String::new(),
            1..=MOST_FACTS => format!("<dl>{}</dl>\n", self.html),
            all => format!(
                "<dl>{}</dl>{}",
                self.html,
                note(&format!("And {} more.", all - MOST_FACTS))
            ),
        }
    }
}
