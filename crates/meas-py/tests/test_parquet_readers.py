"""The Parquet readers that people have, old ones too, open our files; and we open theirs."""

import json
import math
import os
import subprocess
import sys
from datetime import datetime
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

ROOT = Path(__file__).resolve().parents[3]
OLD_READERS = Path(os.environ.get("MEAS_OLD_READERS", ROOT / "target/old-readers"))

# Each gives a column `value` whole, and counts two filters that its statistics could spoil.
SCRIPTS = {
    "polars": """
rows = lambda path: polars.read_parquet(path)["value"].to_list()
count = lambda path, test: polars.scan_parquet(path).filter(test).collect().height
zeros = lambda path: count(path, polars.col("value") == 0)
large = lambda path: count(path, polars.col("value") > 1)
""",
    "pyarrow": """
import pyarrow.parquet as pq
rows = lambda path: pq.read_table(path)["value"].to_pylist()
zeros = lambda path: pq.read_table(path, filters=[("value", ">=", 0.0), ("value", "<=", 0.0)]).num_rows
large = lambda path: pq.read_table(path, filters=[("value", ">", 1.0)]).num_rows
""",
    "duckdb": """
rows = lambda path, test="true": [row[0] for row in duckdb.sql(f"select value from '{path}' where {test}").fetchall()]
zeros = lambda path: len(rows(path, "value = 0"))
large = lambda path: len(rows(path, "value > 1"))
""",
}
COLUMNS = {
    "zero_at_the_top": [-2.0, -0.0, None],
    "zero_at_the_bottom": [None, 0.0, 3.0],
    "missing": [None, None, None],
}


def write(path, columns, **options):
    pq.write_table(pa.table(columns), path, **options)


@pytest.mark.parametrize(
    ("folder", "reader", "version"),
    [
        ("2024", "polars", "1.20."),
        ("2024", "pyarrow", "15."),
        ("2024", "duckdb", "1."),
        ("2026", "polars", "1.41."),
        *((None, reader, "") for reader in SCRIPTS),
    ],
)
def test_each_reader_finds_the_values(cli, require, folder, reader, version):
    python, environment = [sys.executable], dict(os.environ)
    if folder:
        require((OLD_READERS / folder).is_dir(), "the old readers that `cargo xtask test` installs")
        if not (OLD_READERS / folder / reader).is_dir():
            pytest.skip(f"{reader} {version}x has no wheel for this Python")
        python, environment["PYTHONPATH"] = [sys.executable, "-S"], str(OLD_READERS / folder)

    expected = {}
    for name, values in COLUMNS.items():
        numbers = pa.array([math.nan if one is None else one for one in values], pa.float32())
        write(cli.folder / "in.parquet", {"time [s]": [0, 1, 2], "value": numbers})
        for layout, unit in [("wide", "ns"), ("long", "ns"), ("long", "us")]:
            path = f"{name}_{layout}_{unit}.parquet"
            flags = ["--layout", layout, "--time-unit", unit, "--start", "2026-03-02"]
            cli("convert", "in.parquet", "-o", path, *flags)
            expected[path] = [values, values.count(0), values.count(3)]

    script = f"""import json, sys, {reader}\n{SCRIPTS[reader]}
found = {{path: [rows(path), zeros(path), large(path)] for path in sys.argv[1:]}}
print(json.dumps([{reader}.__version__, found]))"""
    output = subprocess.check_output(
        [*python, "-c", script, *expected], cwd=cli.folder, env=environment
    )
    its_version, found = json.loads(output)
    assert its_version.startswith(version) and found == expected


@pytest.mark.parametrize("kind", [pa.float32(), pa.float64()])
def test_the_bounds_hold_both_zeros_and_no_nan(cli, kind):
    columns = {"x": [0, 1], "a": [0.0, math.nan], "b": [-0.0, -0.0]}
    write(cli.folder / "in.parquet", {name: pa.array(one, kind) for name, one in columns.items()})
    cli("convert", "in.parquet", "-o", "out.parquet")
    data = (cli.folder / "out.parquet").read_bytes()
    # Three times TYPE_ORDER, as the footer's last field.
    assert data[:-9].endswith(b"\x3c" + b"\x1c\0\0" * 3)
    group = pq.read_metadata(cli.folder / "out.parquet").row_group(0)
    bounds = [group.column(index).statistics for index in (1, 2)]
    assert [(str(one.min), str(one.max)) for one in bounds] == [("-0.0", "0.0")] * 2


def test_one_instant_has_one_clock_time(cli):
    for name, time in [("a.csv", "10:00:00+00:00"), ("b.csv", "12:00:00+02:00")]:
        (cli.folder / name).write_text(f"time,v\n2026-03-02T{time},1\n")
    done = cli("convert", "a.csv", "b.csv", "-o", "out.parquet", "--layout", "long")
    times = pq.read_table(cli.folder / "out.parquet")["time"].to_pylist()
    assert times == [datetime(2026, 3, 2, 10)] * 2 and "zone" in done.stderr


@pytest.mark.parametrize(
    "times",
    [
        pa.array([datetime(2026, 3, 2), datetime(9999, 12, 31, 1, 2, 3, 4)], pa.timestamp("us")),
        pa.array([1_772_442_900_000_000_001, 1_772_442_901_000_000_002], pa.timestamp("ns")),
    ],
)
def test_int96_times_keep_their_year_and_their_digits(cli, times):
    columns = {"x": [0, 1], "seen": times}
    write(
        cli.folder / "in.parquet", columns, use_deprecated_int96_timestamps=True, store_schema=False
    )
    (channel,) = json.loads(cli("convert", "in.parquet", "-o", "-", "--to", "json").stdout)[
        "channels"
    ]
    assert pa.array(channel["values"]).cast(times.type).equals(times)


@pytest.mark.parametrize("int96", [False, True])
def test_a_time_outside_our_range_is_missing(cli, int96):
    times = pa.array([0, 1000, 400_000_000_000_000], pa.timestamp("ms"))
    columns = {"time": times, "v": [1, 2, 3]}
    write(cli.folder / "in.parquet", columns, use_deprecated_int96_timestamps=int96)
    done = cli("convert", "in.parquet", "-o", "-", "--to", "json")
    assert json.loads(done.stdout)["channels"][0]["x"] == [0, 1, None]
    assert "row 3" in done.stderr and "years 1 to 9999" in done.stderr


@pytest.mark.parametrize("version", ["1.0", "2.0"])
@pytest.mark.parametrize("compression", ["none", "snappy", "zstd", "gzip", "lz4"])
def test_a_file_far_larger_than_the_limit_on_inflation_is_read(cli, version, compression):
    rows = range(20_000)
    columns = {f"c{n}": [float(row * n) for row in rows] for n in range(1, 9)}
    columns |= {"note": [f"state {row // 7}" for row in rows], "list": [[1]] * len(rows)}
    options = {"data_page_size": 8000, "use_dictionary": False, "data_page_version": version}
    options |= {"column_encoding": {"note": "DELTA_BYTE_ARRAY"}, "row_group_size": 15_000}
    write(cli.folder / "in.parquet", columns, compression=compression, **options)
    done = cli("convert", "in.parquet", "-o", "-", "--to", "json", "--max-inflated-bytes", 40_000)
    found = {one["name"]: one["values"] for one in json.loads(done.stdout)["channels"]}
    assert found == {name: columns[name] for name in list(columns)[1:-1]}
