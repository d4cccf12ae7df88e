"""imctermite3, an independent reader, gets the values that the FAMOS sample files were made from."""

from pathlib import Path

import imctermite
import numpy as np
import pandas as pd
import pytest

FOLDER = Path(__file__).resolve().parents[3] / "testdata" / "famos"


def channels(name, read=imctermite.ImcTermite.get_channel_data):
    """The description and the data of each channel, by name."""
    file = imctermite.ImcTermite(FOLDER / name)
    return {c["name"]: c | read(file, c["uuid"]) for c in file.get_channels(include_data=False)}


@pytest.mark.parametrize("name", ["number_formats.dat", "number_formats_imc3.dat"])
def test_number_formats(name):
    found = channels(name)
    assert {name: list(channel["y"]) for name, channel in found.items()} == {
        "u8": [0, 200, 255],
        "i8": [-128, 0, 127],
        "u16": [0, 40_000, 65_535],
        "i16": [-16_374, 10, 16_393.5],
        "u32": [0, 3_000_000_000, 2**32 - 1],
        "i32": [-(2**31), 0, 2**31 - 1],
        "f32": [-1.5, 0, 2.25],
        "f64": [-0.1, 0, 1e30],
    }
    assert list(found["u8"]["x"]) == pytest.approx([0.005, 0.015, 0.025])


def test_drive():
    found = channels("drive.dat")
    assert {name: channel["yunit"] for name, channel in found.items()} == {
        "speed": "km/h",
        "engine_speed": "1/min",
        "oil_temperature": "°C",
        "acceleration": "m/s²",
        "gear": "",
        "brake": "",
    }
    for channel in found.values():
        assert channel["trigger-time"] == "2026-03-02T09:15:00"
        np.testing.assert_allclose(channel["x"], np.arange(1001) * 0.05)
    # The speed passes through these points at 0, 14, 24, 36 and 50 seconds.
    assert list(found["speed"]["y"][[0, 280, 480, 720, 1000]]) == [0, 48, 27, 59.5, 0]
    assert list(found["brake"]["y"][[200, 430, 600, 870]]) == [0, 1, 0, 1]


def test_xy():
    found = channels("xy.dat")
    assert (list(found["level"]["x"]), list(found["level"]["y"])) == (
        [0, 0.25, 1, 4.5],
        [2, 2.5, 2.25, 1],
    )
    assert list(found["force"]["x"]) == [0, 2, 1, -1.5, 0]


def test_events():
    first, second = channels("events.dat", imctermite.ImcTermite.get_channel_events)["shock"][
        "events"
    ]
    assert (list(first["x"]), list(first["y"])) == (
        [-0.25, 0, 0.25, 0.5],
        [0, 12, -5, 1],
    )
    assert (list(second["x"]), list(second["y"])) == ([0, 0.5, 1], [15, -8, 0.5])
    assert second["timestamp"] - first["timestamp"] == 450.5


def test_timed_texts():
    log = channels("timed_texts.dat")["log"]
    assert (log["text"][:2], list(log["x"])) == (
        ["ignition on", "engine started"],
        [0, 0.5, 2.25],
    )


@pytest.mark.parametrize("variant", ["famos", "imc3"])
def test_integer_columns_with_no_start(cli, variant):
    columns = {"small": [0, 5, 200], "signed": [-40_000, 0, 1], "large": [-1, 2**40, 3]}
    pd.DataFrame({"x": [0, 1, 5], **columns}).to_parquet(cli.folder / "frame.parquet")
    cli("convert", "frame.parquet", "--x-column", "x", "--to", variant, "-o", "frame.dat")
    found = channels(cli.folder / "frame.dat")
    assert {name: list(channel["y"]) for name, channel in found.items()} == columns
    assert list(found["small"]["x"]) == [0, 1, 5]
    assert [channel["start"] for channel in cli.channels("frame.dat")] == [None] * 3


def test_properties_of_the_file(cli, testdata):
    cli("convert", testdata / "adf" / "substation.adf", "-o", "station.dat")
    assert b"meas file property" in (cli.folder / "station.dat").read_bytes()
    file = imctermite.ImcTermite(cli.folder / "station.dat")
    found = [file.get_channel_data(c["uuid"])["y"] for c in file.get_channels(include_data=False)]
    expected = [channel["len"] for channel in cli.channels("station.dat")]
    assert sorted(map(len, found)) == sorted(expected)
