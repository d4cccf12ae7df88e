"""Recordings in Arrow, pandas, Polars and DuckDB."""

import sys
from datetime import datetime

import duckdb
import numpy as np
import polars as pl
import pyarrow as pa
import pytest
from numpy.testing import assert_array_equal

import meas

LONG = ["file", "group", "channel", "unit", "x", "time", "value"]


@pytest.fixture
def drive(testdata):
    return meas.open(testdata / "famos/drive.dat")


def test_arrow_has_the_values_and_the_units(drive):
    table = drive.to_arrow()
    assert table.column_names == ["time", *(channel.name for channel in drive)]
    for channel in drive:
        assert_array_equal(table[channel.name], channel[:])
    assert table.schema.field("speed").metadata[b"unit"] == b"km/h"
    assert pa.table(drive).equals(table, check_metadata=True)


def test_pandas(drive):
    frame = drive.to_pandas(
        channels=["oil*", "speed"], since=10, until=datetime(2026, 3, 2, 9, 15, 11)
    )
    assert list(frame) == ["time", "oil_temperature", "speed"]
    assert_array_equal(frame["speed"], drive["speed"][200:221])
    units = {"time": "s", "oil_temperature": "°C", "speed": "km/h"}
    assert frame.attrs == {"units": units, "start": "2026-03-02T09:15:00"}


def test_table_options(drive):
    assert drive.to_arrow(stored=True)["speed"].type == pa.int16()
    assert drive.to_arrow(clock=True)["time"][20].as_py() == datetime(2026, 3, 2, 9, 15, 1)
    assert_array_equal(drive.to_arrow(step=10, method="hold")["speed"], drive["speed"][::200])
    assert drive.to_arrow(layout="long").column_names == LONG
    with pytest.raises(meas.InvalidRequestError, match='did you mean "speed"'):
        drive.table(channels="sped")
    with pytest.raises(meas.InvalidRequestError, match="channels: the list is empty"):
        drive.table(channels=[])


def test_the_layout_suits_the_file(testdata):
    paths = ["famos/drive.dat", "pqdif/feeder.pqd", "adf/substation.adf"]
    layouts = [meas.open(testdata / path).table().layout for path in paths]
    assert layouts == ["wide", "long", "cells"]


def test_what_a_layout_leaves_out_is_a_warning(testdata):
    with pytest.warns(meas.FileWarning, match="timed texts are left out"):
        meas.open(testdata / "famos/timed_texts.dat").table(layout="long")


def test_polars(drive):
    assert_array_equal(pl.DataFrame(drive)["speed"], drive["speed"][:])
    assert pl.DataFrame(drive.table(layout="long")).shape == (6 * 1001, 7)


def test_duckdb_reads_a_recording_as_often_as_it_likes(drive):
    query = "select max(speed), count(*) from drive where gear <= (select max(gear) from drive)"
    assert duckdb.sql(query).fetchall() == [(59.5, 1001)]


def test_batches_stream(tmp_path):
    values = np.arange(300_000, dtype=np.int32)
    meas.write(tmp_path / "long.dat", {"n": values}, x_step=1)
    batches = list(meas.open(tmp_path / "long.dat").table().batches())
    assert len(batches) > 1
    assert_array_equal(pa.Table.from_batches(batches)["n"], values)


def test_a_name_that_c_cannot_hold_is_refused(tmp_path):
    meas.write(tmp_path / "a.parquet", {"a\0b": [1.0]}, x_step=1)
    rec = meas.open(tmp_path / "a.parquet")
    with pytest.raises(meas.UnsupportedError, match="the long layout can"):
        rec.to_arrow()
    assert rec.to_arrow(layout="long")["channel"].to_pylist() == ["a\0b"]


def test_a_missing_extra_is_named(drive, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    with pytest.raises(ModuleNotFoundError, match=r"needs pyarrow.*\[pandas\]"):
        drive.to_pandas()


def test_damage_found_while_reading_keeps_its_class(testdata):
    content = bytearray((testdata / "relic/beep-mono-256.fda").read_bytes())
    content[211] = 0xFF
    rec = meas.open(content)
    for read in (rec.to_pandas, lambda: list(rec.table().batches()), lambda: rec[0][:]):
        with pytest.raises(meas.DamagedFileError, match="frame 0") as error:
            read()
        assert error.value.offset == 211
