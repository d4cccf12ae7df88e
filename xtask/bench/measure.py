"""Times commands and calls, and finds a command's peak heap."""

import re
import subprocess
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

Command = Sequence[str | Path]


@dataclass
class Row:
    """One line of the result: both sides' seconds, and the ratio of peer to ours that is aimed at."""

    work: str
    peer: str
    ours_seconds: float
    peer_seconds: float
    target: float
    heap_bytes: int | None = None

    def __str__(self) -> str:
        ratio = self.peer_seconds / self.ours_seconds
        verdict = "met" if ratio >= self.target else "MISSED"
        heap = "" if self.heap_bytes is None else f"{self.heap_bytes / 1e6:.0f} MB"
        return (
            f"| {self.work} | {self.peer} | {self.ours_seconds * 1e3:,.1f} ms "
            f"| {self.peer_seconds * 1e3:,.1f} ms | {ratio:.2f} | {self.target:g}, {verdict} | {heap} |"
        )


HEADER = "| Work | Peer | meas | Peer | Ratio | Target | Peak heap |\n|---|---|--:|--:|--:|---|--:|"


def best_of(
    runs: int, work: Callable[[], object], before: Callable[[], object] = lambda: None
) -> float:
    """The shortest of several runs, in seconds. Neither `before` nor freeing the result is timed."""
    best = float("inf")
    for _ in range(runs):
        before()
        start = time.perf_counter()
        result = work()
        best = min(best, time.perf_counter() - start)
        del result
    return best


def run(command: Command) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout


def run_quietly(command: Command) -> None:
    done = subprocess.run(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
    require(done.returncode == 0, done.stderr.decode())


def heap_of(process_id: int) -> int | None:
    """A process's anonymous memory, which leaves mapped files out. Linux only."""
    try:
        status = Path(f"/proc/{process_id}/status").read_text()
    except OSError:
        return None
    found = re.search(r"RssAnon:\s*(\d+)", status)
    return int(found[1]) * 1024 if found else None


def peak_heap(command: Command) -> int | None:
    """The most that is seen while polling."""
    peak = 0
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        while process.poll() is None:
            peak = max(peak, heap_of(process.pid) or 0)
            time.sleep(0.0005)
    require(process.returncode == 0, f"{command} failed")
    return peak or None


def require(condition: object, message: str) -> None:
    if not condition:
        raise SystemExit(f"error: {message}")
