//! Files as one HTML page.

mod battery;
mod bookkeeping;
mod channels;
mod monitor;
mod page;
mod relic;
mod site;
mod subject;
mod table;

use std::io::Write;

use meas_core::{Result, Warning};
use meas_formats::{File, Model, adf::Thresholds};
use meas_power::LimitSet;

pub use self::subject::Subject;
use self::{
    page::Page,
    table::{Cell, Table},
};
use crate::{markup::escape, wording};

/// With less room than this, a file's part would say next to nothing.
const LEAST_ROOM_FOR_A_FILE: usize = 40_000;

/// The title of a report, and how it judges batteries and power quality.
#[derive(Clone, Debug, Default)]
pub struct ReportOptions {
    title: Option<String>,
    thresholds: Thresholds,
    power: meas_power::Options,
    limits: LimitSet,
}

impl ReportOptions {
    /// Sets the heading. By default it is the file's name, a site's instrument, or the number of files.
    #[must_use]
    pub fn with_title(self, title: impl Into<String>) -> Self {
        Self { title: Some(title.into()), ..self }
    }

    /// Sets the figures by which the cells of a battery are judged.
    #[must_use]
    pub fn with_thresholds(self, thresholds: Thresholds) -> Self {
        Self { thresholds, ..self }
    }

    /// Sets the nominal voltage and frequency, and how close records are to count as one event.
    #[must_use]
    pub fn with_power(self, power: meas_power::Options) -> Self {
        Self { power, ..self }
    }

    /// Sets the limits that each week is held against. The default is EN 50160.
    #[must_use]
    pub fn with_limits(self, limits: LimitSet) -> Self {
        Self { limits, ..self }
    }
}

/// Writes one HTML page about these files, which needs no other file and no network.
///
/// The files of power-quality monitors are taken together as one site: its verdicts, its events
/// and its trends, as [`meas_power::Survey`] finds them.
///
/// The page stays under 10 MB whatever the files hold. The warnings say what it leaves out for
/// that, and what could not be judged; the files' own warnings are on the page, and are not returned again.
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
    let judging = (&options.power, &options.limits);
    let mut site: Vec<&Subject> = files.iter().filter(|file| file.has_power_quality()).collect();
    if site.len() < 2 {
        site.clear();
    }
    // The site's part tells all that there is to tell of a monitor's file, but not of another.
    let rest: Vec<&Subject> =
        files.iter().filter(|file| site.is_empty() || !file.is_of_a_monitor()).collect();
    let site_name = site::sole_instrument(&site);
    let title = options.title.clone().unwrap_or_else(|| match (files, &site_name) {
        ([only], _) => only.short_name().to_owned(),
        (_, Some(name)) if rest.is_empty() => name.clone(),
        _ => wording::counted(files.len(), "file"),
    });

    let mut page = Page::new(&title);
    let is_alone = files.len() == 1;
    if site.len() == files.len() && !site.is_empty() {
        let room = if rest.is_empty() { page.room() } else { page.room() / 2 };
        page.within(room, |page| site::add(page, &title, &site, judging))?;
    } else if !is_alone {
        page.add(&format!("<h1>{}</h1>\n", escape(&title)), "its title");
        page.within(page.room() / 10, |page| {
            battery::fleet::add(page, &rest, &options.thresholds)
        })?;
        page.within(page.room() / 10, |page| index(page, files, &rest))?;
        if !site.is_empty() {
            let name = site_name.as_deref().unwrap_or("Power quality");
            page.within(page.room() / 2, |page| site::add(page, name, &site, judging))?;
        }
    }
    page.share(&rest, "file", LEAST_ROOM_FOR_A_FILE, |page, number, file| {
        let (title, prefix) = match is_alone {
            true => (title.as_str(), String::new()),
            false => (file.short_name(), format!("{}: ", file.name)),
        };
        let content = |page: &mut Page| {
            page.add(&bookkeeping::warnings(file), "the file's warnings");
            sections(page, file, options, site.is_empty()).map_err(|error| error.within(file.name))
        };
        page.article(&bookkeeping::heading(number, title, file), prefix, content)
    })?;
    let (html, warnings) = page.finish();
    out.write_all(html.as_bytes())?;
    Ok(warnings)
}

/// `judges_power` is false where the site's part has the file's events and verdicts.
fn sections(
    page: &mut Page,
    subject: &Subject,
    options: &ReportOptions,
    judges_power: bool,
) -> Result<()> {
    let judging = (&options.power, &options.limits);
    let properties =
        |page: &mut Page| page.add(&bookkeeping::properties(subject), "the file's properties");
    if subject.is_of_a_monitor() {
        monitor::add(page, &[subject], judging, true)?;
        monitor::instruments(page, &[subject])?;
        page.section("File", 25, |page| {
            properties(page);
            Ok(())
        })?;
        return page.section("All series", 100, |page| channels::list(page, subject.recording));
    }
    page.within(page.room() / 4, properties);
    match battery::Batteries::of(subject) {
        Some(Ok(batteries)) => return battery::add(page, &batteries, &options.thresholds),
        Some(Err(error)) => {
            battery::add_caution(page, &format!("The cells are not assessed: {error}"))
        }
        None => {}
    }
    if judges_power && subject.has_power_quality() {
        monitor::add(page, &[subject], judging, false)?;
    }
    match subject.file.map(|file| (file, file.model())) {
        Some((file, Model::Relic(_))) => relic::add(page, file),
        _ => channels::add(page, subject.recording),
    }
}

/// Links to each file's part. `with_own_part` are the files that are not only in the site's.
fn index(page: &mut Page, files: &[Subject], with_own_part: &[&Subject]) -> Result<()> {
    let mut numbers = with_own_part.iter().enumerate().peekable();
    let mut links = Vec::new();
    for file in files {
        let own = numbers.next_if(|(_, own)| std::ptr::eq(**own, file));
        links.push((own.map_or("site".to_owned(), |(number, _)| format!("file-{number}")), file));
    }
    Table::new(&links, "file", bookkeeping::COLUMNS).add_to(page, |(target, file)| {
        let name = format!("<a href=\"#{target}\">{}</a>", escape(file.short_name()));
        Ok(bookkeeping::cells(file, Cell::html(name)))
    })
}
