"""Reading PQDIF, against Python's zlib, which does nothing but inflate the same records."""

import struct
import zlib
from collections.abc import Iterator
from datetime import date, timedelta
from pathlib import Path

import inputs
import numpy as np
import pyarrow.parquet as pq
from measure import Command, Row, best_of, peak_heap, require, run_quietly
from numpy.typing import NDArray
from workbench import Bench

METER_CHANNELS = 500
PEER = "Python's zlib, inflating"


def compressed_bodies(data: bytes) -> Iterator[bytes]:
    """The bodies of the records after the container, which is never compressed."""
    (link,) = struct.unpack_from("<i", data, 40)
    while 0 < link < len(data):
        header_size, size, following = struct.unpack_from("<3i", data, link + 32)
        yield data[link + header_size : link + header_size + size]
        link = following


def inflating(runs: int, paths: list[Path]) -> float:
    bodies = [body for path in paths for body in compressed_bodies(path.read_bytes())]
    return best_of(runs, lambda: sum(len(zlib.decompress(body)) for body in bodies))


def stats(bench: Bench) -> Iterator[Row]:
    path = bench.pqdif or bench.folder / "month.pqd"
    if not bench.pqdif:
        days = [inputs.TESTDATA / "pqdif/feeder.pqd"] * 60
        run_quietly([bench.binary, "convert", "-q", *days, "-o", path])
    command: Command = [bench.binary, "info", "--stats", path]
    ours, peer = best_of(30, lambda: run_quietly(command)), inflating(30, [path])
    yield Row(f"`info --stats` on {path.name}", PEER, ours, peer, 1, peak_heap(command))


def day_of_values() -> NDArray[np.float64]:
    return np.random.default_rng(0).normal(230, 2, (144, METER_CHANNELS)).round(1)


def daily_files(binary: Path, parent: Path) -> Path:
    """A folder with a year from a meter that logs ten-minute values."""
    folder, table = parent / "year", parent / "day.csv"
    if folder.exists():
        return folder
    folder.mkdir()
    header = ",".join(f"c{channel} [V]" for channel in range(METER_CHANNELS))
    np.savetxt(table, day_of_values(), fmt="%.1f", delimiter=",", header=header, comments="")
    for day in (date(2026, 1, 1) + timedelta(days) for days in range(365)):
        flags = ["--x-step", "600", "--start", f"{day}T00:00:00"]
        run_quietly([binary, "convert", table, *flags, "-o", folder / f"{day}.pqd"])
    return folder


def year(bench: Bench) -> Iterator[Row]:
    folder = daily_files(bench.binary, bench.folder)
    ours, heap = bench.convert(folder, "year.parquet", "--concat")
    x, *columns = pq.read_table(bench.folder / "year.parquet").columns
    require(np.array_equal(x, np.arange(365 * 144) * 600), "the times differ")
    expected = np.tile(day_of_values().T, 365)
    require(np.array_equal(np.array(columns), expected), "the values differ")
    peer = inflating(3, sorted(folder.iterdir()))
    yield Row("365 daily PQDIF files, `--concat`, to Parquet", PEER, ours, peer, 0.5, heap)
