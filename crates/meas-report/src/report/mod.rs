//! Files as one HTML page.

mod battery;
mod channels;
mod monitor;
mod page;
mod relic;
mod subject;
mod table;

use std::io::Write;

use meas_core::{Result, Warning};
use meas_formats::{
    File, Model,
    adf::{Thresholds, UNCONFIRMED},
};

pub use self::subject::Subject;
use self::{
    page::{Facts, Page},
    table::{Cell, Table},
};
use crate::{
    markup::{escape, put},
    wording,
};

/// With less room than this, a file's part would say next to nothing.
const LEAST_ROOM_FOR_A_FILE: usize = 40_000;
const MOST_WARNINGS: usize = 50;

/// The title of a report, and how it judges batteries.
#[derive(Clone, Debug, Default)]
pub struct ReportOptions {
    title: Option<String>,
    thresholds: Thresholds,
}

impl ReportOptions {
    /// Sets the heading. By default it is the file's name, or the number of files.
    #[must_use]
    pub fn with_title(self, title: impl Into<String>) -> Self {
        Self { title: Some(title.into()), ..self }
    }

    /// Sets the figures by which the cells of a battery are judged.
    #[must_use]
    pub fn with_thresholds(self, thresholds: Thresholds) -> Self {
        Self { thresholds, ..self }
    }
}

/// Writes one HTML page about these files, which needs no other file and no network.
///
/// The page stays under 10 MB whatever the files hold. The warnings say what it leaves out for
/// that; the files' own warnings are on the page, and are not returned again.
///
/// # Errors
///
/// Fails if values cannot be read, and then writes nothing, or if writing fails.
pub fn report(
    files: &[File],
    options: &ReportOptions,
    out: &mut dyn Write,
) -> Result<Vec<Warning>> {
    report_on(&files.iter().map(Subject::from).collect::<Vec<_>>(), options, out)
}

/// Like [`report`], for any mix of files and other recordings, such as tables or joined inputs.
///
/// # Errors
///
/// Fails if values cannot be read, and then writes nothing, or if writing fails.
pub fn report_on(
    files: &[Subject],
    options: &ReportOptions,
    out: &mut dyn Write,
) -> Result<Vec<Warning>> {
    let title = options.title.clone().unwrap_or_else(|| match files {
        [only] => only.short_name().to_owned(),
        _ => wording::counted(files.len(), "file"),
    });
    let mut page = Page::new(&title);
    let is_alone = files.len() == 1;
    if !is_alone {
        page.add(&format!("<h1>{}</h1>\n", escape(&title)), "its title");
        page.within(page.room() / 10, |page| index(page, files))?;
    }
    page.share(files, "file", LEAST_ROOM_FOR_A_FILE, |page, number, file| {
        let (title, prefix) = match is_alone {
            true => (title.as_str(), String::new()),
            false => (file.short_name(), format!("{}: ", file.name)),
        };
        let content = |page: &mut Page| {
            summary(page, file);
            sections(page, file, options).map_err(|error| error.within(file.name))
        };
        page.article(&heading(number, title, file), prefix, content)
    })?;
    let (html, warnings) = page.finish();
    out.write_all(html.as_bytes())?;
    Ok(warnings)
}

fn sections(page: &mut Page, subject: &Subject, options: &ReportOptions) -> Result<()> {
    match subject.file.map(|file| (file, file.model())) {
        Some((file, Model::Adf(model))) => {
            battery::add(page, model, file.options().adf(), &options.thresholds)
        }
        Some((file, Model::Relic(_))) => relic::add(page, file),
        _ if subject.is_of_a_monitor() => monitor::add(page, subject.recording),
        _ => channels::add(page, subject.recording),
    }
}

fn index(page: &mut Page, files: &[Subject]) -> Result<()> {
    let numbered: Vec<(usize, &Subject)> = files.iter().enumerate().collect();
    let columns = &["File", "Format", "Start", "Channels", "Warnings"];
    Table::new(&numbered, "file", columns).add_to(page, |&(number, file)| {
        let recording = file.recording;
        let count =
            |count: usize| Cell::figure((count > 0).then(|| wording::grouped(count as u64)));
        Ok(vec![
            Cell::html(format!("<a href=\"#file-{number}\">{}</a>", escape(file.short_name()))),
            Cell::text(file.format),
            Cell::figure(file.start().map(wording::clock)),
            count(recording.channels().len()),
            count(recording.warnings().len()),
        ])
    })
}

fn heading(number: usize, title: &str, file: &Subject) -> String {
    let channels = file.recording.channels().len();
    let parts = [
        (title != file.short_name()).then(|| escape(file.short_name()).to_string()),
        Some(file.format.to_owned()),
        file.file.map(|file| wording::counted(file.bytes().len(), "byte")),
        (channels > 0).then(|| wording::counted(channels, "channel")),
        file.start().map(|start| format!("from {}", wording::clock_and_zone(start))),
    ];
    let line = parts.into_iter().flatten().collect::<Vec<_>>().join(" · ");
    format!("<header id=\"file-{number}\"><h1>{}</h1><p>{line}</p></header>", escape(title))
}

fn summary(page: &mut Page, file: &Subject) {
    let warnings = file.recording.warnings();
    let mut items = String::new();
    for warning in warnings.iter().take(MOST_WARNINGS) {
        put!(items, "<li>{}</li>", escape(&warning.to_string()));
    }
    if warnings.len() > MOST_WARNINGS {
        put!(items, "<li>and {} more</li>", warnings.len() - MOST_WARNINGS);
    }
    if !items.is_empty() {
        let html = format!("<ul class=\"warnings\" aria-label=\"Warnings\">{items}</ul>\n");
        page.add(&html, &wording::counted(warnings.len(), "warning"));
    }
    let (cautions, properties): (Vec<_>, Vec<_>) = file
        .recording
        .properties()
        .iter()
        .partition(|(_, value)| value.as_str() == Some(UNCONFIRMED));
    if !cautions.is_empty() {
        page.add(&format!("<p class=\"warnings\">{UNCONFIRMED}</p>\n"), "a caution");
    }
    let facts = Facts::default().with_all(properties).into_html();
    page.within(page.room() / 4, |page| page.add(&facts, "the file's properties"));
}
