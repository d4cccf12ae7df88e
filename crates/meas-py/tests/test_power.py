"""`meas events` and `meas quality`, as commands and in Python, on a made-up month."""

import json
from datetime import datetime

import numpy as np
import openpyxl
import pandas as pd
import pytest

import meas

DAYS = 30
PHASES = {"AN": "a", "BN": "b", "CN": "c"}
# The day, the second of the day, each phase's level, and the seconds that it lasts.
EVENTS = [
    (2, 33_300, (0.55, 1, 1), 0.12),
    (10, 7_500, (1, 1.25, 1), 0.2),
    (17, 61_000, (0.02, 0.02, 0.02), 0.3),
]
MIDNIGHT = pd.Timestamp("2026-03-02")


def make_month(folder):
    """Writes a table of one-minute trends for each day and a waveform for each event.

    The fifth harmonic of phase B is too high in the second week. Gives all the trends.
    """
    rng = np.random.default_rng(1)
    time = pd.date_range(MIDNIGHT, periods=DAYS * 1440, freq="min", name="time")
    load = 0.5 - 0.4 * np.cos(2 * np.pi * np.arange(len(time)) / 1440)
    trends = pd.DataFrame(index=time)
    for phase in PHASES.values():
        trends[f"V{phase} RMS [V]"] = 236 - 12 * load + rng.normal(0, 1.5, len(time))
        trends[f"V{phase} h5 [V]"] = 2 + 8 * load + rng.uniform(0, 1, len(time))
        trends[f"THD V{phase} [%]"] = 1.5 + 4 * load + rng.uniform(0, 0.5, len(time))
    trends.loc["2026-03-10":"2026-03-12", "Vb h5 [V]"] *= 1.8
    trends = trends.round(3)
    for day, values in trends.groupby(trends.index.date):
        values.to_csv(folder / f"{day}.csv")

    seconds = np.arange(2560) / 3200
    for day, second, levels, duration in EVENTS:
        start = MIDNIGHT + pd.Timedelta(days=day, seconds=second - 0.1)
        during = (seconds >= 0.1) & (seconds < 0.1 + duration)
        waves = pd.DataFrame(index=pd.Index(seconds, name=f"time since {start.isoformat()} [s]"))
        for turn, (phase, level) in enumerate(zip(PHASES.values(), levels, strict=True)):
            wave = 230 * np.sqrt(2) * np.sin(2 * np.pi * (50 * seconds - turn / 3))
            waves[f"V{phase} [V]"] = (wave * np.where(during, level, 1)).round(2)
        waves.to_csv(folder / f"event {day}.csv")
    return trends


@pytest.fixture(scope="module")
def month(tmp_path_factory):
    folder = tmp_path_factory.mktemp("month")
    return folder, make_month(folder)


def objects(done):
    return [json.loads(line) for line in done.stdout.splitlines()]


def test_the_events_of_a_folder_come_in_order_of_time(cli, month):
    rows = objects(cli("events", month[0], "--nominal", 230, "--json"))
    assert [(row["kind"], row["phases"], row["itic"]) for row in rows] == [
        ("sag", ["AN"], "outside"),
        ("swell", ["BN"], "outside"),
        ("interruption", ["AN", "BN", "CN"], "outside"),
    ]
    assert [row["magnitude_percent"] for row in rows] == pytest.approx([55, 125, 2], abs=0.1)
    assert [row["duration"] for row in rows] == pytest.approx([0.12, 0.2, 0.3], abs=0.005)


def test_the_figures_agree_with_numpy(cli, month):
    folder, trends = month
    means = (trends**2).resample("10min").mean() ** 0.5
    flagged = [(MIDNIGHT + pd.Timedelta(days=d, seconds=s)).floor("10min") for d, s, *_ in EVENTS]
    means = means.drop(flagged)
    rows = objects(cli("quality", folder, "--nominal", 230, "--json"))
    assert len(rows) == 5 * 3 * 4
    for row in rows:
        week = means[(means.index >= row["from"]) & (means.index < row["until"])]
        phase = PHASES[row["phase"]]
        values = {
            "voltage": week[f"V{phase} RMS [V]"],
            "thd": week[f"THD V{phase} [%]"],
            "h5": 100 * week[f"V{phase} h5 [V]"] / week[f"V{phase} RMS [V]"],
        }[row["quantity"]].to_numpy()
        assert row["count"] == len(values)
        assert row["coverage"] == pytest.approx(len(values) / 1008)
        assert row["p95"] == pytest.approx(np.percentile(values, 95), rel=1e-12)
        assert row["inside"] == np.mean((values >= (row["low"] or 0)) & (values <= row["high"]))

    failed = [
        (r["from"][:10], r["quantity"], r["phase"]) for r in rows if r["verdict"] == "not met"
    ]
    assert failed == [("2026-03-09", "h5", "BN")]
    assert {row["verdict"] for row in rows if row["from"] > "2026-03-29"} == {"too few values"}


def test_the_terminal_ends_with_each_weeks_tally(cli, month):
    text = cli("quality", month[0], "--nominal", 230).stdout
    assert "week from 2026-03-09  12 limits: 1 not met (h5), 11 met" in text
    assert "values of 1 min are aggregated to 10 min" in text


def test_a_missing_nominal_voltage_points_to_the_flag(cli, month):
    done = cli("quality", month[0], "--json")
    voltage = [row for row in objects(done) if row["quantity"] == "voltage"]
    assert {row["verdict"] for row in voltage} == {"unknown", "too few values"}
    assert "--nominal" in done.stderr


@pytest.mark.parametrize("extension", ["csv", "parquet", "arrow", "xlsx", "json"])
def test_other_programs_read_the_table(cli, testdata, tmp_path, extension):
    inputs, path = [testdata / "pqdif/feeder.pqd"], tmp_path / f"rows.{extension}"
    read = {
        "csv": pd.read_csv,
        "parquet": pd.read_parquet,
        "arrow": pd.read_feather,
        "xlsx": pd.read_excel,
        "json": lambda path: pd.DataFrame(json.loads(path.read_text(encoding="utf-8"))),
    }[extension]
    for command, time, number in [("events", "start", "duration"), ("quality", "from", "low")]:
        cli(command, *inputs, "-o", path, "--force")
        table, expected = read(path), pd.DataFrame(objects(cli(command, *inputs, "--json")))
        assert list(table.columns) == list(expected.columns)
        assert list(table["instrument"]) == list(expected["instrument"])
        np.testing.assert_allclose(table[number].astype(float), expected[number].astype(float))
        times = [pd.to_datetime(own[time], format="ISO8601") for own in (table, expected)]
        assert list(times[0]) == list(times[1])


def test_a_table_without_rows_has_its_columns(cli, testdata, tmp_path):
    for name in ["none.parquet", "none.xlsx"]:
        done = cli("events", testdata / "famos/drive.dat", "-o", name)
        assert "found no voltage waveforms" in done.stderr
    assert pd.read_parquet(tmp_path / "none.parquet")["duration"].dtype == float
    assert openpyxl.load_workbook(tmp_path / "none.xlsx")["events"]["A1"].value == "file"


def test_a_bad_file_fails_the_run_and_no_table_is_written(cli, testdata, tmp_path):
    (tmp_path / "bad.pqd").write_bytes((testdata / "pqdif/feeder.pqd").read_bytes()[:900])
    inputs = ["bad.pqd", testdata / "pqdif/feeder.pqd"]
    assert len(objects(cli("events", *inputs, "--json", status=1))) == 3
    assert "bad.pqd" in cli("events", *inputs, "-o", "rows.csv", status=1).stderr
    assert not (tmp_path / "rows.csv").exists()
    assert "table format" in cli("events", inputs[1], "-o", "rows.wav", status=2).stderr
    assert "en50160" in cli("quality", inputs[1], "--limits", "en5016", status=2).stderr


def test_python_gives_the_commands_rows(cli, testdata):
    path = testdata / "pqdif/feeder.pqd"
    for name, row_type in [("events", meas.EventRow), ("quality", meas.QualityRow)]:
        rows = getattr(meas, name)(path)
        assert rows == getattr(meas, name)([meas.open(path)])
        assert list(rows[0]) == list(row_type.__annotations__)
        for row, printed in zip(rows, objects(cli(name, path, "--json")), strict=True):
            times = {key for key, value in row.items() if isinstance(value, datetime)}
            assert row == printed | {key: pd.Timestamp(printed[key]) for key in times}


def test_python_takes_the_settings_as_keywords(month, tmp_path):
    limits = tmp_path / "limits.toml"
    limits.write_text("[[limit]]\nquantity = 'thd'\nhigh = 3\n", encoding="utf-8")
    rows = meas.quality(month[0], limits=limits, channels="*Va*")
    assert [row["verdict"] for row in rows] == ["not met"] * 4 + ["too few values"]
    assert len(meas.events(month[0], nominal=400, aggregate=30 * 86_400)) == 1
    with pytest.warns(meas.FileWarning, match="nominal="):
        assert all(row["nominal_assumed"] for row in meas.events(month[0]))
    with pytest.raises(meas.InvalidRequestError, match="nominal voltage"):
        meas.events(month[0], nominal=-1)
