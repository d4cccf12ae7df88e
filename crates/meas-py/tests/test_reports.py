"""Opens each kind of report in headless Chromium, as its reader would."""

from pathlib import Path

import pytest
from playwright.sync_api import expect

TESTDATA = Path(__file__).resolve().parents[3] / "testdata"
DRIVE = TESTDATA / "famos/drive.dat"
FEEDER = TESTDATA / "pqdif/feeder.pqd"
SUBSTATION = TESTDATA / "adf/substation.adf"
FANFARE = TESTDATA / "relic/fanfare.fda"

# Short enough for a battery's name. As markup, it would add an element and open a dialog.
HOSTILE = "<img src=x onerror=alert(1)>"
ROWS = "tbody:not([hidden]) > tr:first-child"


@pytest.fixture
def report(browser, cli, tmp_path):
    """Makes a report and opens it. Afterwards, the page must have had no fault and no request."""
    path = tmp_path / "report.html"
    page = browser.new_page(offline=True)
    faults, requests = [], []
    page.on("console", lambda message: faults.append(message.text))
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
    page.on("request", lambda request: requests.append(request.url))

    def open_report(*arguments):
        cli("report", *arguments, "-o", path)
        page.goto(path.as_uri())
        return page

    yield open_report
    page.close()
    assert faults == []
    assert [url for url in requests if not url.startswith("data:")] == [path.as_uri()]


def section(page, title):
    return page.locator("section", has=page.get_by_role("heading", name=title, exact=True))


@pytest.mark.parametrize(
    ("file", "title", "words", "kept"),
    [
        (DRIVE, "Channels", "KM/H", "speed"),
        (FEEDER, "Events", "phase swell", "Voltage swell on phase B"),
        (SUBSTATION, "Station battery", "replace", "Cell 23"),
        (FANFARE, "Chunks", "fbif", "FBIF"),
    ],
    ids=["famos", "pqdif", "adf", "relic"],
)
def test_the_filter_keeps_the_rows_that_hold_its_words(report, file, title, words, kept):
    part = section(report(file), title)
    rows, search = part.locator(ROWS), part.get_by_role("searchbox")
    count = rows.count()
    assert count > 1

    search.fill(words)
    expect(rows).to_have_count(1)
    expect(rows).to_contain_text(kept)
    expect(part.locator("output")).to_contain_text(f"1 of {count} ")
    search.fill("")
    expect(rows).to_have_count(count)


def test_rows_open_by_mouse_by_keyboard_and_all_at_once(report):
    channels = section(report(DRIVE), "Channels")
    plots = channels.locator("svg:visible")
    expect(plots).to_have_count(0)
    channels.locator(ROWS).first.click()
    expect(plots).to_have_count(1)
    channels.locator(ROWS).first.get_by_role("button").press("Enter")
    expect(plots).to_have_count(0)
    channels.get_by_role("button", name="Open all").click()
    expect(plots).to_have_count(channels.locator(ROWS).count())


def test_the_browser_decodes_the_sound(report):
    page = report(FANFARE)
    page.wait_for_function("() => document.querySelector('audio').readyState > 0")
    assert page.evaluate("document.querySelector('audio').duration") > 0.5


def test_several_files_are_linked_from_an_index_and_fit_on_paper(report):
    page = report(DRIVE, FEEDER, SUBSTATION, FANFARE)
    page.get_by_role("link", name="substation.adf").click()
    expect(page.get_by_role("heading", name="substation.adf")).to_be_in_viewport()

    page.emulate_media(media="print")
    page.set_viewport_size({"width": 718, "height": 1000})  # A4, less margins of 1 cm
    expect(page.locator("nav:visible")).to_have_count(0)
    assert page.evaluate("document.documentElement.scrollWidth") <= 718


@pytest.mark.parametrize(
    ("extension", "table"),
    [
        ("dat", f"time [s],{HOSTILE} [{HOSTILE}]\n0,1\n1,2\n"),
        ("pqd", f"time,{HOSTILE} [V]\n2026-03-02T09:15:00,1\n2026-03-02T09:25:00,2\n"),
        ("adf", f"battery,date,cell,voltage\n{HOSTILE},2026-03-02,1,2.231\n"),
    ],
    ids=["famos", "pqdif", "adf"],
)
def test_names_stay_text(report, cli, tmp_path, extension, table):
    source, file = tmp_path / "table.csv", tmp_path / f"hostile.{extension}"
    source.write_text(table, encoding="utf-8")
    cli("convert", source, "-o", file)
    page = report(file, "--title", f"</title>{HOSTILE}")

    assert page.title() == f"</title>{HOSTILE}"
    expect(page.locator("section", has_text=HOSTILE).first).to_be_visible()
    expect(page.locator("img")).to_have_count(0)


def test_a_name_is_not_broken_in_mid_word(report):
    page = report(DRIVE)
    row = section(page, "Channels").locator(ROWS).first
    row.get_by_role("button").evaluate("name => name.textContent = 'Motorleistung'")
    row.get_by_role("cell").nth(1).evaluate(
        "cell => cell.textContent = 'a long comment '.repeat(30)"
    )
    assert row.get_by_role("button").bounding_box()["height"] < 30


def test_a_week_opens_to_its_limits(report):
    verdicts = section(report(FEEDER, "--limits", "ieee519"), "Verdicts")
    expect(verdicts).to_contain_text("Against IEEE 519")
    limit = verdicts.get_by_role("cell", name="Harmonic 5", exact=True)
    expect(limit).to_be_hidden()
    verdicts.get_by_role("button", name="2026-03-02").click()
    expect(limit).to_be_visible()
