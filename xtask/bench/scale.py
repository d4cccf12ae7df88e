"""Times `meas` on files with very many parts, to show that the cost grows in step with them."""

import struct
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import inputs
from measure import Command, best_of, peak_heap, run_quietly
from pqdif import METER_CHANNELS, daily_files

HEADER = "| Parts | Command | A tenth of them | All | Peak heap, a tenth | All |\n|---|---|--:|--:|--:|--:|"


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


READING = ["info --json --stats", "verify"]
WRITING = ["convert --to csv --layout long -o -", "report -o -"]
COLUMNS = ["convert --to parquet -o -", "convert --to pqdif -o -"]
FILES: list[tuple[int, str, Callable[[int], bytes], list[str]]] = [
    (100_000, "FAMOS channels", famos_channels, READING + WRITING + COLUMNS),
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
    days = sorted(daily_files(binary, folder).iterdir())
    parts = f"{len(days)} daily PQDIF files of {METER_CHANNELS} channels"
    for to in ["csv", "parquet"]:
        words = f"convert --concat --to {to} -o -"
        yield row(parts, words, binary, [days[: len(days) // 10], days])
