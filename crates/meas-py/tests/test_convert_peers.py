"""Independent programs read our exports and find the values that went in."""

import json
import wave
from datetime import datetime

import comtrade
import duckdb
import numpy as np
import polars
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from imctermite import ImcTermite


def read_with_imctermite(path):
    reader = ImcTermite(path)
    return {
        channel.name: reader.get_channel_data(channel.uuid)
        for channel in reader.get_channels_metadata()
    }


def exported(cli, path, *flags):
    return json.loads(cli("convert", path, "-o", "-", "--to", "json", *flags).stdout)["channels"]


@pytest.mark.parametrize("extension", ["csv", "parquet", "arrow"])
def test_a_wide_table_holds_what_imctermite_reads(cli, testdata, extension):
    source, output = testdata / "famos/drive.dat", cli.folder / f"drive.{extension}"
    cli("convert", source, "-o", output)
    if extension == "arrow":
        table = pa.ipc.open_file(output).read_all()
    else:
        table = duckdb.sql(f"select * from '{output}'").arrow().read_all()
    columns = {name.split(" [")[0]: table[name].to_numpy() for name in table.column_names}
    theirs = read_with_imctermite(source)
    for name in ["speed", "engine_speed", "oil_temperature", "acceleration"]:
        np.testing.assert_allclose(columns[name], theirs[name]["y"], rtol=1e-7)
        np.testing.assert_allclose(table[0].to_numpy(), theirs[name]["x"], rtol=1e-12)


def test_parquet_keeps_types_and_metadata(cli, testdata):
    source = testdata / "famos/drive.dat"
    cli("convert", source, "-o", "drive.parquet")
    schema = pq.read_schema(cli.folder / "drive.parquet")
    assert schema.field("speed").metadata[b"unit"] == b"km/h"
    assert schema.field("time").metadata[b"start"] == b"2026-03-02T09:15:00"
    assert json.loads(schema.metadata[b"meas"])["properties"]["producer"] == "meas"
    singles = [one["name"] for one in cli.channels(source) if one["stored_type"] == "f32"]
    assert singles and all(schema.field(name).type == pa.float32() for name in singles)


def test_a_folder_of_long_tables_is_one_table(cli, testdata):
    names = ["famos/drive.dat", "pqdif/feeder.pqd", "adf/substation.adf", "relic/fanfare.fda"]
    sources = [testdata / name for name in names]
    cli("convert", *sources, "-o", "tables/", "--to", "parquet", "--layout", "long")
    query = f"select file, count(value), sum(value), min(time) from '{cli.folder}/tables/*.parquet' group by file"
    found = {file: rest for file, *rest in duckdb.sql(query).fetchall()}
    for source in sources:
        stats = [channel["stats"] for channel in cli.channels(source)]
        count, total, _ = found[str(source)]
        assert count == sum(one["count"] for one in stats)
        assert total == pytest.approx(sum(one["sum"] for one in stats))
    assert found[str(sources[0])][2] == datetime(2026, 3, 2, 9, 15)


def test_battery_readings_have_a_row_per_cell(cli, testdata):
    cli("convert", testdata / "adf/substation.adf", "-o", "cells.csv")
    query = f"select count(*), count(distinct date), max(cell) from '{cli.folder}/cells.csv'"
    assert duckdb.sql(query).fetchall() == [(240, 4, 60)]


@pytest.mark.parametrize(
    ("revision", "data"),
    [
        (1999, "ascii"),
        (1999, "binary"),
        (2013, "ascii"),
        (2013, "binary"),
        (2013, "binary32"),
        (2013, "float32"),
    ],
)
def test_comtrade_opens_with_the_same_waveforms(cli, testdata, revision, data):
    source = testdata / "pqdif/feeder.pqd"
    cli(
        "convert",
        source,
        "-g",
        "*sag*",
        "-o",
        "sag.cfg",
        "--comtrade-revision",
        revision,
        "--comtrade-data",
        data,
    )
    record = comtrade.load(str(cli.folder / "sag.cfg"), use_double_precision=True)
    channels = exported(cli, source, "-g", "*sag*")
    waves = [one for one in channels if one["properties"]["quantity_type"] == "waveform"]
    assert record.analog_channel_ids == [one["name"] for one in waves]
    assert (record.rev_year, record.frequency) == (str(revision), 50)
    assert record.start_timestamp == datetime.fromisoformat(waves[0]["start"])
    np.testing.assert_allclose(record.time, waves[0]["x"], atol=1e-9)
    for theirs, one in zip(record.analog, waves, strict=True):
        np.testing.assert_allclose(theirs, one["values"], atol=np.ptp(one["values"]) / 65000)


def test_comtrade_records_are_numbered_only_when_there_are_several(cli, testdata):
    cli("convert", testdata / "pqdif/feeder.pqd", "-o", "event.cfg")
    expected = [f"event_00{number}.{kind}" for number in (1, 2, 3) for kind in ("cfg", "dat")]
    assert sorted(path.name for path in cli.folder.iterdir()) == expected


def test_digital_channels_become_comtrade_status_bits(cli, testdata):
    source = testdata / "famos/drive.dat"
    cli("convert", source, "-o", "drive.cfg", "--comtrade-data", "binary")
    record = comtrade.load(str(cli.folder / "drive.cfg"))
    assert list(record.status[0]) == exported(cli, source, "-c", "brake")[0]["values"]


def test_imctermite_reads_famos_made_from_a_table_and_from_a_folder(cli, testdata):
    (cli.folder / "t.csv").write_text("time [s],force [N]\n0,1.5\n0.5,-2.25\n1,8\n")
    cli("convert", "t.csv", "-o", "t.dat")
    force = read_with_imctermite(cli.folder / "t.dat")["force"]
    assert (list(force["x"]), list(force["y"])) == ([0, 0.5, 1], [1.5, -2.25, 8])

    parts = sorted((testdata / "famos").glob("rig_*.raw"))
    cli("convert", *parts, "-o", "rig.dat")
    merged = read_with_imctermite(cli.folder / "rig.dat")
    assert len(merged) == len(parts) == 3
    for part in parts:
        ((name, alone),) = read_with_imctermite(part).items()
        np.testing.assert_array_equal(merged[name]["y"], alone["y"])


@pytest.mark.parametrize("flags", [[], ["--stored"]])
def test_parquet_of_many_different_16_bit_samples(cli, flags):
    words = np.random.default_rng(1).integers(-32768, 32768, 300_003, dtype="<i2")
    with wave.open(str(cli.folder / "noise.wav"), "wb") as sound:
        sound.setparams((1, 2, 8000, 0, "NONE", ""))
        sound.writeframes(words.tobytes())
    cli("convert", "noise.wav", "-o", "noise.parquet", *flags)
    path, expected = cli.folder / "noise.parquet", words if flags else words / 32768
    np.testing.assert_array_equal(pq.read_table(path)[1].to_numpy(), expected, strict=True)
    np.testing.assert_array_equal(duckdb.sql(f"from '{path}'").arrow().read_all()[1], expected)
    np.testing.assert_array_equal(polars.read_parquet(path).to_series(1), expected)
    ends = f"select stats_min_value, stats_max_value from parquet_metadata('{path}') where column_id = 1"
    assert [float(end) for end in duckdb.sql(ends).fetchall()[0]] == [
        expected.min(),
        expected.max(),
    ]
