"""What every case has to work with: the command, a folder, and the inputs that cases share."""

import os
import shutil
from dataclasses import dataclass
from pathlib import Path

import inputs
from measure import Command, best_of, peak_heap, run_quietly

SAMPLES = 12_500_000


@dataclass
class Bench:
    binary: Path
    folder: Path
    pqdif: Path | None
    fda: Path | None

    def famos(self) -> Path:
        path = self.folder / "large.dat"
        if not path.exists():
            inputs.write_famos(path, SAMPLES)
        return path

    def convert(
        self, source: Path, name: str, *flags: str, runs: int = 3
    ) -> tuple[float, int | None]:
        """The seconds and the peak heap of a conversion, whose output is left in place."""
        output = self.folder / name
        command: Command = [self.binary, "convert", "-q", source, "-o", output, *flags]
        heap = peak_heap(command)
        return best_of(runs, lambda: run_quietly(command), before=lambda: remove(output)), heap


def remove(path: Path) -> None:
    if path.is_dir():
        shutil.rmtree(path)
    path.unlink(missing_ok=True)
    # Otherwise one run pays for writing out the pages of the run before.
    if hasattr(os, "sync"):
        os.sync()
