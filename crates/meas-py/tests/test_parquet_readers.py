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

LONG = ["group", "channel", "x", "time", "value"]
# Each gives the column `value` or those of `LONG`, and counts filters that statistics could spoil.
SCRIPTS = {
    "polars": """
rows = lambda path: polars.read_parquet(path)["value"].to_list()
count = lambda path, test: polars.scan_parquet(path).filter(test).collect().height
zeros = lambda path: count(path, polars.col("value") == 0)
large = lambda path: count(path, polars.col("value") > 1)
named = lambda path, name: count(path, polars.col("channel") == name)
whole = lambda path: [polars.read_parquet(path)[name].to_physical().to_list() for name in LONG]
""",
    "pyarrow": """
import pyarrow.parquet as pq
rows = lambda path: pq.read_table(path)["value"].to_pylist()
zeros = lambda path: pq.read_table(path, filters=[("value", ">=", 0.0), ("value", "<=", 0.0)]).num_rows
large = lambda path: pq.read_table(path, filters=[("value", ">", 1.0)]).num_rows
named = lambda path, name: pq.read_table(path, filters=[("channel", "=", name)]).num_rows
plain = lambda column, name: column.cast("int64") if name == "time" else column
whole = lambda path: [plain(pq.read_table(path)[name], name).to_pylist() for name in LONG]
""",
    "duckdb": """
rows = lambda path, test="true": [row[0] for row in duckdb.sql(f"select value from '{path}' where {test}").fetchall()]
zeros = lambda path: len(rows(path, "value = 0"))
large = lambda path: len(rows(path, "value > 1"))
named = lambda path, name: len(rows(path, f"channel = '{name}'"))
whole = lambda path: list(zip(*duckdb.sql(f"select \\"group\\", channel, x, epoch_ns(time), value from '{path}'").fetchall()))
""",
}
COLUMNS = {
    "zero_at_the_top": [-2.0, -0.0, None],
    "zero_at_the_bottom": [None, 0.0, 3.0],
    "missing": [None, None, None],
}


def write(path, columns, **options):
    pq.write_table(pa.table(columns), path, **options)


@pytest.fixture(
    params=[
        ("2024", "polars", "1.20."),
        ("2024", "pyarrow", "15."),
        ("2024", "duckdb", "1."),
        ("2026", "polars", "1.41."),
        *((None, reader, "") for reader in SCRIPTS),
    ],
    ids=lambda param: param[1] + param[2],
)
def ask_reader(request, cli, require):
    """Works out an expression in a process that has one of the readers."""
    folder, reader, version = request.param
    python, environment = [sys.executable], dict(os.environ)
    if folder:
        require((OLD_READERS / folder).is_dir(), "the old readers that `cargo xtask test` installs")
        if not (OLD_READERS / folder / reader).is_dir():
            pytest.skip(f"{reader} {version}x has no wheel for this Python")
        python, environment["PYTHONPATH"] = [sys.executable, "-S"], str(OLD_READERS / folder)

    def ask(expression):
        script = f"""import json, {reader}\nLONG = {LONG}\n{SCRIPTS[reader]}
print(json.dumps([{reader}.__version__, {expression}]))"""
        output = subprocess.check_output([*python, "-c", script], cwd=cli.folder, env=environment)
        its_version, found = json.loads(output)
        assert its_version.startswith(version)
        return found

    return ask


def test_each_reader_finds_the_values(cli, ask_reader):
    expected = {}
    for name, values in COLUMNS.items():
        numbers = pa.array([math.nan if one is None else one for one in values], pa.float32())
        write(cli.folder / "in.parquet", {"time [s]": [0, 1, 2], "value": numbers})
        for layout, unit in [("wide", "ns"), ("long", "ns"), ("long", "us")]:
            path = f"{name}_{layout}_{unit}.parquet"
            flags = ["--layout", layout, "--time-unit", unit, "--start", "2026-03-02"]
            cli("convert", "in.parquet", "-o", path, *flags)
            expected[path] = [values, values.count(0), values.count(3)]

    found = f"{{path: [rows(path), zeros(path), large(path)] for path in {list(expected)}}}"
    assert ask_reader(found) == expected


@pytest.mark.parametrize("step_ns", [1_250_000, 1_250_001])
def test_each_reader_finds_runs_of_labels_and_even_times(cli, ask_reader, step_ns, request):
    """The lengths lie around the ends of the blocks of deltas, and of our pages."""
    lengths = {"a": 40_000, "b" * 70: 129, "ä": 1, "d": 130} | {f"e{n}": 64 for n in range(300)}
    start = 1_772_409_600_000_000_000
    rows = [
        (name, "V" if len(name) == 1 else None, row, None if row % 1000 == 7 else row / 4)
        for name, length in lengths.items()
        for row in range(length)
    ]
    channel, group, positions, value = map(list, zip(*rows, strict=True))
    x = [row * step_ns / 1e9 for row in positions]
    time = [start + row * step_ns for row in positions]
    columns = {"file": ["f"] * len(x), "group": group, "channel": channel, "unit": ["V"] * len(x)}
    columns |= {"x": x, "time": pa.array(time, pa.timestamp("ns")), "value": value}
    write(cli.folder / "in.parquet", columns)
    cli("convert", "in.parquet", "-o", "out.parquet", "--layout", "long")

    chunks = pq.read_metadata(cli.folder / "out.parquet").row_group(0)
    assert "DELTA_BINARY_PACKED" in chunks.column(5).encodings
    assert (chunks.column(5).statistics.min_raw, chunks.column(5).statistics.max_raw) == (
        start,
        max(time),
    )
    assert chunks.column(1).statistics.null_count == group.count(None)
    found, named = ask_reader("[whole('out.parquet'), named('out.parquet', 'ä')]")
    if request.node.callspec.params["ask_reader"][1:] == ("duckdb", "1."):
        # Its epoch_ns cuts to microseconds, also in a file from pyarrow.
        time = [one - one % 1000 for one in time]
    assert named == 1
    # Row by row, since pytest takes many minutes to show how two long lists differ.
    expected = zip(group, channel, x, time, value, strict=True)
    for row, right in zip(zip(*found, strict=True), expected, strict=True):
        assert row == right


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
