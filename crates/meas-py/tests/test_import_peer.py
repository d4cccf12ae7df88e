"""Tables written by pyarrow and pandas come in with the right names, times and values."""

import datetime as dt
from decimal import Decimal
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from pyarrow import csv, feather, ipc, parquet

ROWS = 500
START = "2026-03-14T09:15:00"


def channels_of(cli, path: Path) -> dict[str, dict]:
    return {channel["name"]: channel for channel in cli.channels(path)}


def drive() -> pd.DataFrame:
    random = np.random.default_rng(7)
    columns = {
        "time": pd.date_range(START, periods=ROWS, freq="20ms"),
        "speed [km/h]": random.uniform(0, 120, ROWS),
        "oil [°C]": random.normal(80, 5, ROWS).astype(np.float32),
        "gear": random.integers(-1, 6, ROWS, dtype=np.int16),
    }
    frame = pd.DataFrame(columns)
    frame.loc[100:109, "speed [km/h]"] = np.nan
    return frame


def write_stream(frame: pd.DataFrame, path: Path) -> None:
    table = pa.Table.from_pandas(frame)
    with ipc.new_stream(path, table.schema) as writer:
        writer.write_table(table, max_chunksize=64)


WRITERS = {
    "columns.parquet": lambda frame, path: frame.to_parquet(path, row_group_size=128),
    "indexed.parquet": lambda frame, path: frame.set_index("time").to_parquet(path),
    "file.arrow": lambda frame, path: feather.write_feather(frame, path, "uncompressed"),
    "stream.arrow": write_stream,
    "pyarrow.csv": lambda frame, path: csv.write_csv(pa.Table.from_pandas(frame), path),
    "pandas.csv": lambda frame, path: frame.to_csv(path, index=False),
    "numbered.csv": lambda frame, path: frame.to_csv(path),
    "packed.csv.gz": lambda frame, path: frame.to_csv(path, index=False),
    "openpyxl.xlsx": lambda frame, path: frame.to_excel(path),
    "german.csv": lambda frame, path: frame.to_csv(
        path,
        index=False,
        sep=";",
        decimal=",",
        encoding="cp1252",
        date_format="%d.%m.%Y %H:%M:%S,%f",
    ),
    "american.csv": lambda frame, path: frame.to_csv(
        path, index=False, sep="\t", encoding="utf-16", date_format="%m/%d/%Y %I:%M:%S.%f %p"
    ),
}


@pytest.mark.parametrize("name", WRITERS)
def test_a_frame_becomes_famos(name: str, cli, tmp_path: Path) -> None:
    frame = drive()
    WRITERS[name](frame, tmp_path / name)
    cli("convert", name, "-o", "out.dat")
    channels = channels_of(cli, tmp_path / "out.dat")

    units = {name: channel["unit"] for name, channel in channels.items()}
    assert units == {"speed": "km/h", "oil": "°C", "gear": ""}
    for channel, heading in zip(channels.values(), frame.columns[1:], strict=True):
        values = frame[heading].astype(float)
        assert (channel["len"], channel["start"], channel["x_unit"]) == (ROWS, START, "s")
        assert (channel["x_first"], channel["x_last"]) == pytest.approx((0, 0.02 * (ROWS - 1)))
        # CSV has only the shortest digits of a float32.
        tolerance = 1e-7 if ".csv" in name and "oil" in heading else 1e-13
        found = [channel["stats"][key] for key in ("first", "last", "min", "max", "sum")]
        expected = [values.iloc[0], values.iloc[-1], values.min(), values.max(), values.sum()]
        assert found == pytest.approx(expected, rel=tolerance)


def test_less_common_types(cli, tmp_path: Path) -> None:
    columns = {
        "day": [dt.date(2026, 3, 14), dt.date(2026, 3, 15)],
        "clock": [dt.time(23, 59, 59, 500_000), dt.time(0, 0, 1)],
        "price": [Decimal("1.10"), Decimal("-2.25")],
        "half": np.array([0.5, 1.5], np.float16),
        "lap": [dt.timedelta(seconds=61.5), None],
        "on": [True, False],
    }
    parquet.write_table(pa.table(columns), tmp_path / "types.parquet")
    channels = channels_of(cli, tmp_path / "types.parquet")

    sums = {name: channel["stats"]["sum"] for name, channel in channels.items()}
    assert sums == pytest.approx({"price": -1.15, "half": 2.0, "lap": 61.5, "on": 1.0})
    lap = channels["lap"]
    assert (lap["unit"], lap["start"], lap["x_last"]) == ("s", "2026-03-14T23:59:59.500", 1.5)


def test_a_named_zone_keeps_the_instant(cli, tmp_path: Path) -> None:
    frame = drive()
    frame["time"] = frame["time"].dt.tz_localize(dt.timezone(dt.timedelta(hours=1)))
    table = pa.Table.from_pandas(frame)
    named = table["time"].cast(pa.timestamp("us", "Europe/Berlin"))
    parquet.write_table(table.set_column(0, "time", named), tmp_path / "zone.parquet")
    assert (
        channels_of(cli, tmp_path / "zone.parquet")["gear"]["start"] == "2026-03-14T08:15:00+00:00"
    )


@pytest.mark.parametrize("compression", ["zstd", "lz4"])
@pytest.mark.parametrize("write", [parquet.write_table, feather.write_feather])
def test_compressed_tables_read_like_plain_ones(write, compression, cli, tmp_path: Path) -> None:
    write(pa.Table.from_pandas(drive()), tmp_path / "packed", compression=compression)
    parquet.write_table(pa.Table.from_pandas(drive()), tmp_path / "plain", compression="none")
    assert channels_of(cli, tmp_path / "packed") == channels_of(cli, tmp_path / "plain")


def test_a_compression_that_is_not_built_in_is_named(cli, tmp_path: Path) -> None:
    parquet.write_table(pa.Table.from_pandas(drive()), tmp_path / "table", compression="brotli")
    assert "compression is not built in" in cli("info", "table", status=1).stderr
