//! One part of the page for all the files of a site's monitors.

use meas_core::Result;
use meas_power::{LimitSet, Options};

use super::{
    bookkeeping, monitor,
    page::{Page, note},
    subject::Subject,
    table::{Cell, Table},
};
use crate::{markup::escape, sets::gather, wording};

/// The name of the instrument, if all the files are of one.
pub(super) fn sole_instrument(subjects: &[&Subject]) -> Option<String> {
    let groups = subjects.iter().flat_map(|subject| subject.recording.groups());
    let [same] = &gather(groups, |group| (group.instrument(), group.location()))[..] else {
        return None;
    };
    same[0].instrument().map(|name| wording::instrument(Some(name), same[0].location()))
}

/// The findings of all these files together, and below them a row for each file.
pub(super) fn add(
    page: &mut Page,
    title: &str,
    subjects: &[&Subject],
    judging: (&Options, &LimitSet),
) -> Result<()> {
    let starts = || subjects.iter().filter_map(|subject| subject.start());
    let first = starts().min_by_key(|start| start.utc_nanos());
    let last = starts().max_by_key(|start| start.utc_nanos());
    let mut line = wording::counted(subjects.len(), "file");
    if let Some((first, last)) = first.zip(last) {
        line += &format!(
            " · from {} · the last from {}",
            wording::clock_and_zone(first),
            wording::date(last)
        );
    }
    let heading = format!("<header id=\"site\"><h1>{}</h1><p>{line}</p></header>", escape(title));
    page.article(&heading, String::new(), |page| {
        let with_warnings = subjects.iter().filter(|own| !own.recording.warnings().is_empty()).count();
        if with_warnings > 0 {
            let files = wording::counted(with_warnings, "file");
            page.add(&format!("<p class=\"warnings\">Warnings on reading {files}: see the table of files.</p>\n"), "a caution");
        }
        monitor::add(page, subjects, judging, true)?;
        monitor::instruments(page, subjects)?;
        page.section("Files", 100, |page| files(page, subjects))
    })
}

fn files(page: &mut Page, subjects: &[&Subject]) -> Result<()> {
    page.add(&note("The report on a single file also lists all its series."), "a note");
    let cells =
        |subject: &&Subject| Ok(bookkeeping::cells(subject, Cell::text(subject.short_name())));
    let details =
        |subject: &&Subject| Ok(bookkeeping::warnings(subject) + &bookkeeping::properties(subject));
    Table::new(subjects, "file", bookkeeping::COLUMNS).add_with_details(page, cells, details)
}
