"""Times `meas` on files with very many parts, to show that the cost grows in step with them."""

import struct
from collections.abc import Callable, Iterator
from datetime import date, timedelta
from functools import partial
from pathlib import Path

import inputs
import numpy as np
from measure import Command, best_of, peak_heap, run_quietly

HEADER = "| Parts | Command | A tenth of them | All | Peak heap, a tenth | All |\n|---|---|--:|--:|--:|--:|"
METER_CHANNELS = 500


def famos_channels(count: int) -> bytes:
    return inputs.famos_header(4, count) + bytes(8 * count) + b";"


def pqdif_observations(count: int) -> bytes:
    """The smallest sample file, with its one observation many times."""
    data, start = (inputs.TESTDATA / "pqdif/minimal.pqd").read_bytes(), 0
    while link := struct.unpack_from("<i", data, start + 40)[0]:
        start = link
    record = data[start:]
    links = [start + len(record) * following for following in range(1, count)] + [0]
    return data[:start] + b"".join(
        record[:40] + struct.pack("<i", to) + record[44:] for to in links
    )


def chunks(count: int) -> bytes:
    chunk = b"DATAPART" + struct.pack("<3I", 1, 8, 0) + bytes(8)
    return b"Relic Chunky\r\n\x1a\0" + struct.pack("<2I", 1, 1) + chunk * count


def long_csv(count: int) -> bytes:
    rows = (
        f"f,,c{channel},V,{x},2026-03-02T09:15:0{x},{channel}\n"
        for channel in range(count)
        for x in range(4)
    )
    return ("file,group,channel,unit,x,time,value\n" + "".join(rows)).encode()


def daily_pqdif_files(binary: Path, folder: Path) -> list[Path]:
    """A year from a meter that logs ten-minute values."""
    values = np.random.default_rng(0).normal(230, 2, (144, METER_CHANNELS))
    header = ",".join(f"c{channel} [V]" for channel in range(METER_CHANNELS))
    table = folder / "day.csv"
    np.savetxt(table, values, fmt="%.1f", delimiter=",", header=header, comments="")
    paths = []
    for day in (date(2026, 1, 1) + timedelta(days) for days in range(365)):
        paths.append(folder / f"{day}.pqd")
        flags = ["--x-step", "600", "--start", f"{day}T00:00:00", "--force"]
        run_quietly([binary, "convert", table, *flags, "-o", paths[-1]])
    return paths


READING = ["info --json --stats", "verify"]
WRITING = ["convert --to csv --layout long -o -", "report -o -"]
FILES: list[tuple[int, str, Callable[[int], bytes], list[str]]] = [
    (100_000, "FAMOS channels", famos_channels, READING + WRITING),
    (50_000, "PQDIF observations", pqdif_observations, READING + WRITING),
    (100_000, "chunks", chunks, READING),
    (100_000, "channels in a long CSV", long_csv, ["info --json --stats --csv"]),
]


def row(parts: str, words: str, binary: Path, tenth_and_all: list[list[Path]]) -> str:
    commands: list[Command] = [[binary, *words.split(), *paths] for paths in tenth_and_all]
    times = [f"{best_of(2, partial(run_quietly, one)):.2f} s" for one in commands]
    heaps = [f"{(peak_heap(one) or 0) / 1e6:.0f} MB" for one in commands]
    return f"| {parts} | `{words}` | {' | '.join(times + heaps)} |"


def rows(binary: Path, folder: Path) -> Iterator[str]:
    for count, parts, make, tasks in FILES:
        paths = [folder / "tenth", folder / "all"]
        for path, size in zip(paths, [count // 10, count], strict=True):
            path.write_bytes(make(size))
        for words in tasks:
            yield row(f"{count:,} {parts}", words, binary, [[path] for path in paths])
    days = daily_pqdif_files(binary, folder)
    parts = f"{len(days)} daily PQDIF files of {METER_CHANNELS} channels"
    for words in [
        "convert --concat --to csv -o -",
        "convert --concat --to parquet -o -",
    ]:
        yield row(parts, words, binary, [days[: len(days) // 10], days])
