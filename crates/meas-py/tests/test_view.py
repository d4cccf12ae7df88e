"""Uses the viewer in headless Chromium, with the mouse and the keys."""

import csv
import re
import shlex
import shutil
import subprocess

import numpy as np
import pytest
from playwright.sync_api import expect

SPIKE_AT = 123_456
HOSTILE = "<img src=x onerror=alert(1)>"
expect.set_options(timeout=30_000)


class Viewer:
    def __init__(self, page, folder):
        self.page, self.folder = page, folder

    def drawn_after(self, action):
        with self.page.expect_response(re.compile(r"/picture\?")) as response:
            action()
        self.figure = response.value.json()["figures"][0]
        expect(self.page.locator("main.busy")).to_have_count(0)

    @property
    def part(self):
        return self.figure["part"] or self.figure["whole"]

    def place(self, x):
        """Where an x of the first figure is on the screen."""
        corner = self.page.locator("#picture").bounding_box()
        (left, top, right, _), (low, high) = self.figure["area"], self.part
        across = left + (x - low) / (high - low) * (right - left)
        return corner["x"] + across, corner["y"] + top + 40

    def drag(self, start, end):
        self.page.mouse.move(*self.place(start))
        self.page.mouse.down()
        self.page.mouse.move(*self.place(end), steps=3)
        self.drawn_after(self.page.mouse.up)

    def zoom_to(self, x, span):
        while (width := self.part[1] - self.part[0]) > span:
            reach = max(width / 40, span / 2.5)
            self.drag(max(x - reach, self.part[0]), min(x + reach, self.part[1]))

    def readout(self, name):
        return self.page.locator("#readout tr", has=self.page.locator(f'th:text-is("{name}")'))

    def save(self, to):
        """The downloaded file, and the command that the page shows for it."""
        self.page.get_by_role("button", name="Save…").click()
        self.page.get_by_label("Format").select_option(to)
        with self.page.expect_download() as download:
            self.page.get_by_role("link", name=re.compile(rf"\.{to}$")).click()
        download.value.save_as(self.folder / "download")
        command = self.page.locator("#command").text_content()
        self.page.locator("#saving .close").click()
        return self.folder / "download", command


@pytest.fixture
def view(browser, cli, tmp_path):
    """Starts the viewer and opens it. Afterwards, the page must have had no fault."""
    page = browser.new_page(viewport={"width": 1366, "height": 768})
    faults, requests, servers, addresses = [], [], [], []
    page.on("console", lambda message: faults.append(message.text))
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
    page.on("request", lambda request: requests.append(request.url))

    def start(*arguments):
        command = [cli.binary, *map(str, arguments), "--no-open"]
        servers.append(subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE, text=True))
        addresses.append(servers[-1].stdout.readline().strip())
        viewer = Viewer(page, tmp_path)
        viewer.drawn_after(lambda: page.goto(addresses[-1]))
        return viewer

    yield start
    page.close()
    for server in servers:
        server.kill()
        server.communicate()
    assert faults == []
    assert [url for url in requests if not url.startswith((*addresses, "data:", "blob:"))] == []


def write_spike(folder):
    """200 s at 1 kHz of a slow wave, with one sample far above it."""
    values = np.round(0.1 * np.sin(np.arange(200_000) / 5000), 3)
    values[SPIKE_AT] = 0.75
    table = np.column_stack([np.arange(values.size) / 1000, values])
    header = "time [s],pressure [bar]"
    np.savetxt(folder / "spike.csv", table, fmt="%.3f", delimiter=",", header=header, comments="")


def rows_of(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.reader(file))[1:]


def check_the_command_gives(cli, command, saved):
    _, *words = shlex.split(command)
    cli(*words)
    assert (cli.folder / words[words.index("-o") + 1]).read_bytes() == saved.read_bytes()


@pytest.mark.parametrize("to", ["famos", "imc3", "pqdif", "comtrade", "csv"])
def test_a_spike_is_found_read_and_saved(view, cli, tmp_path, to):
    write_spike(tmp_path)
    name = {"pqdif": "run.pqd", "comtrade": "run.cfg", "csv": "run.csv"}.get(to, "run.dat")
    start = [] if to == "csv" else ["--start", "2026-03-02T09:00:00"]
    cli("convert", "spike.csv", "-o", name, "--to", to, *start)
    viewer = view("view", name)

    viewer.zoom_to(SPIKE_AT / 1000, 0.02)
    viewer.page.mouse.click(*viewer.place(SPIKE_AT / 1000))
    expect(viewer.readout("pressure")).to_have_text(re.compile(r"pressure0\.7(5|499|500).*bar"))
    expect(viewer.readout("time")).to_contain_text("123.456")
    if start:
        expect(viewer.readout("clock")).to_contain_text("09:02:03.456")
        expect(viewer.readout("date")).to_contain_text("2026-03-02")

    saved, command = viewer.save("csv")
    values = [float(row[-1]) for row in rows_of(saved)]
    assert 5 < len(values) <= 21
    assert sorted(values)[-2:] == [pytest.approx(-0.043, abs=1e-3), pytest.approx(0.75, abs=1e-4)]
    check_the_command_gives(cli, command, saved)


def test_a_click_in_a_sound_is_found_read_saved_and_played(view, cli, tmp_path, testdata):
    cli("convert", testdata / "relic/fanfare.fda", "-o", "all.csv")
    rows = rows_of(tmp_path / "all.csv")
    loudest = max(rows, key=lambda row: float(row[1]))
    viewer = view("view", testdata / "relic/fanfare.fda")

    viewer.page.get_by_role("button", name="Play").click()
    expect(viewer.page.locator("#playhead")).to_be_visible()
    viewer.zoom_to(float(loudest[0]), 0.001)
    viewer.page.mouse.click(*viewer.place(float(loudest[0])))
    expect(viewer.page.locator("#readout")).to_contain_text(loudest[1][:5])
    saved, command = viewer.save("csv")
    assert loudest in rows_of(saved)
    check_the_command_gives(cli, command, saved)


def test_a_battery_opens_on_its_report_and_has_curves_too(view, cli, testdata):
    viewer = view("view", testdata / "adf/substation.adf")
    expect(viewer.page.frame_locator("#report").locator("body")).to_contain_text("Cell 23")
    viewer.drawn_after(viewer.page.get_by_role("button", name="Curves").click)

    low, high = viewer.part
    viewer.drag(low + 0.4 * (high - low), low + 0.7 * (high - low))
    viewer.page.mouse.click(*viewer.place(sum(viewer.part) / 2))
    expect(viewer.page.locator("#readout")).to_contain_text(re.compile(r"2\.\d+V"))
    saved, command = viewer.save("csv")
    assert rows_of(saved)
    check_the_command_gives(cli, command, saved)


def test_the_wheel_the_keys_two_cursors_the_way_back_and_reloading(view, tmp_path):
    write_spike(tmp_path)
    viewer = view("spike.csv")
    page = viewer.page
    page.mouse.move(*viewer.place(100))
    viewer.drawn_after(lambda: page.mouse.wheel(0, -200))
    assert viewer.part == pytest.approx([50, 150], abs=0.5)
    viewer.drawn_after(lambda: page.keyboard.press("ArrowRight"))
    assert viewer.part == pytest.approx([70, 170], abs=0.5)

    wide = viewer.part
    viewer.drag(120, 126)
    viewer.drawn_after(lambda: page.keyboard.press("Backspace"))
    assert viewer.part == wide

    viewer.zoom_to(123.456, 0.02)
    page.mouse.click(*viewer.place(123.452))
    page.mouse.click(*viewer.place(123.455))
    expect(viewer.readout("time")).to_contain_text("123.452123.4550.003")
    page.keyboard.press(".")
    expect(viewer.readout("pressure")).to_contain_text("0.750.793")

    narrow = viewer.part
    page.wait_for_url(re.compile(r"at=123\.456"))
    viewer.drawn_after(page.reload)
    assert viewer.part == pytest.approx(narrow)
    expect(viewer.readout("pressure")).to_contain_text("0.750.793")
    assert viewer.save("png")[0].read_bytes().startswith(b"\x89PNG")


def test_an_event_is_jumped_to_and_saved_with_its_rms_values(view, cli, testdata):
    viewer = view("view", testdata / "pqdif/feeder.pqd")
    viewer.drawn_after(viewer.page.locator("#events button", has_text="sag").first.click)
    low, high = viewer.part
    assert high - low < 0.4
    saved, command = viewer.save("csv")
    assert {"Va", "Va RMS", "Ic", "Ic RMS"} < {row[2] for row in rows_of(saved)}
    check_the_command_gives(cli, command, saved)

    viewer.drag(low + 0.4 * (high - low), low + 0.5 * (high - low))
    viewer.page.get_by_role("button", name="Save…").click()
    expect(viewer.page.locator("#losses")).to_contain_text("leaves out 6 ticked channels")


def test_three_thousand_channels_are_filtered_and_ticked(view, tmp_path):
    names = [f"c{number:04} [V]" for number in range(3000)] + [HOSTILE]
    lines = [["time [s]", *names], *([str(row)] * 3002 for row in range(3))]
    (tmp_path / "wide.csv").write_text("\n".join(map(",".join, lines)) + "\n")
    viewer = view("view", "wide.csv")
    page = viewer.page
    assert page.locator(".row").count() < 50

    for words, name in [("c2718", "c2718"), ("onerror", HOSTILE)]:
        page.locator("#tick-none").click()
        page.get_by_role("searchbox").fill(words)
        viewer.drawn_after(page.get_by_role("checkbox", name=name).click)
        expect(page.locator("#picture")).to_contain_text(name)
    expect(page.locator("img")).to_have_count(0)


def test_a_bad_file_in_a_folder_shows_its_error_and_stops_nothing(view, tmp_path, testdata):
    drive = (testdata / "famos/drive.dat").read_bytes()
    (tmp_path / "runs").mkdir()
    (tmp_path / "runs/cut.dat").write_bytes(drive[:9000])
    shutil.copy(testdata / "famos/drive.dat", tmp_path / "runs/whole.dat")
    shutil.copy(testdata / "tables/logger.csv", tmp_path / "runs")
    page = view("view", "runs").page
    expect(page.get_by_role("button", name="logger.csv")).to_be_visible()
    expect(page.locator("#picture")).to_contain_text("speed")
    expect(page.locator("#warnings")).to_contain_text("cut.dat")
    page.get_by_role("button", name="cut.dat").click()
    expect(page.locator("#message")).to_contain_text("--salvage")


def test_files_open_together_unless_they_lie_far_apart_in_time(view, testdata):
    rig = sorted(testdata.glob("famos/rig_*.raw"))
    expect(view("view", *rig).page.locator("h1")).to_have_text("3 files")
    viewer = view("view", testdata / "famos/drive.dat", *rig)
    expect(viewer.page.locator("h1")).to_have_text("drive.dat")
