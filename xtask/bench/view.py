"""The viewer on one very long channel, against `meas plot`."""

import json
import re
import subprocess
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any
from urllib.parse import urlencode
from urllib.request import ProxyHandler, build_opener

import inputs
import numpy as np
from measure import Command, Row, best_of, heap_of, require, run_quietly
from workbench import Bench, remove

SAMPLES = 500_000_000
SPIKE_AT = 314_159_265
# The noise stays within ±1,000, so the spike alone can stretch the axis beyond 100 V.
SPIKE = 30_000
SIZE = {"width": 1200, "height": 600}


def write_spike(path: Path) -> None:
    noise = np.random.default_rng(0).integers(-1000, 1000, SAMPLES // 100, dtype="<i2")
    with path.open("wb") as out:
        start = out.write(inputs.famos_header(SAMPLES, channels=1))
        out.writelines([noise.tobytes()] * 100 + [b";"])
        out.seek(start + 2 * SPIKE_AT)
        out.write(SPIKE.to_bytes(2, "little"))


def picture(address: str, **parameters: str) -> Any:
    url = f"{address}picture?{urlencode(SIZE | parameters)}"
    with build_opener(ProxyHandler({})).open(url) as response:
        return json.load(response)


def look(binary: Path, path: Path) -> tuple[float, float, int | None]:
    """The seconds to the first picture and for the slowest after it, and the most heap."""
    start = time.perf_counter()
    command: Command = [binary, "view", "--no-open", path]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        try:
            address = server.stdout.readline().decode().strip() if server.stdout else ""
            (figure,) = picture(address)["figures"]
            first, slowest, heap = time.perf_counter() - start, 0.0, heap_of(server.pid)
            spike, span = SPIKE_AT * inputs.STEP, SAMPLES * inputs.STEP
            while (span := span / 2) > 10 * inputs.STEP:
                for before in [0.3, 0.7]:
                    window = (
                        f"{figure['axis']}~{spike - before * span}~{spike + (1 - before) * span}"
                    )
                    start = time.perf_counter()
                    svg = picture(address, x=window)["svg"]
                    slowest = max(slowest, time.perf_counter() - start)
                    require(re.search(r'"end"[^>]*>[23]\d\d<', svg), "the spike does not show")
                    heap = heap and max(heap, heap_of(server.pid) or 0)
            return first, slowest, heap
        finally:
            server.kill()


def zooming(bench: Bench) -> Iterator[Row]:
    path = bench.folder / "spike.dat"
    write_spike(path)
    plot = best_of(5, partial(run_quietly, [bench.binary, "plot", path, "--to", "svg", "-o", "-"]))
    firsts, zooms, heaps = zip(*(look(bench.binary, path) for _ in range(5)), strict=True)
    remove(path)
    heap = max(filter(None, heaps), default=None)
    yield Row(
        "500 million samples: the viewer's first picture", "`meas plot`", min(firsts), plot, 1
    )
    yield Row("The slowest zoom or pan after it", "`meas plot`", min(zooms), plot, 20, heap)
