"""Measures meas against other programs, after checking that both give the same values."""

import argparse
import json
import os
import platform
import shutil
import sys
import tempfile
import wave
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import floats
import inputs
import numpy as np
import pqdif
import pyarrow as pa
import pyarrow.parquet as pq
import scale
import view
from imctermite import ImcTermite
from measure import HEADER, Command, Row, best_of, require, run, run_quietly
from numpy.typing import NDArray
from workbench import SAMPLES, Bench, remove

import meas

Arrays = list[NDArray[np.float64]]

# In a process of its own, since the package imports only with Vorbis preloaded.
VGMSTREAM = """
import sys, time, pyvgmstream as v
config = v.DecodeConfig(sample_format=v.SampleFormat.PCM16, ignore_loop=True)
times = []
for _ in range(5):
    start = time.perf_counter()
    v.decode_to_wav_file(sys.argv[1], sys.argv[2], config=config)
    times.append(time.perf_counter() - start)
print(min(times))
"""


def with_meas(path: Path) -> Arrays:
    return [channel[:] for channel in meas.open(path).channels]


def with_imctermite(path: Path, x: bool = False) -> Arrays:
    reader = ImcTermite(path)
    ids = [channel["uuid"] for channel in reader.get_channels(include_data=False)]
    data = [reader.get_channel_data(id, include_x=x and id == ids[0]) for id in ids]
    return ([data[0]["x"]] if x else []) + [one["y"] for one in data]


def with_numpy(path: Path) -> Arrays:
    offset = len(inputs.famos_header(SAMPLES))
    arrays = []
    for channel, stored in enumerate(
        np.memmap(path, "<i2", "r", offset, (inputs.CHANNELS, SAMPLES))
    ):
        factor, shift = inputs.scale(channel)
        values = np.multiply(stored, factor)
        values += shift
        arrays.append(values)
    return arrays


def require_same(ours: Arrays, theirs: Arrays, tolerance: float = 1e-9) -> None:
    pairs = zip(ours, theirs, strict=True)
    require(all(np.allclose(a, b, rtol=0, atol=tolerance) for a, b in pairs), "the values differ")


def to_numpy(bench: Bench) -> Iterator[Row]:
    path = bench.famos()
    ours = best_of(7, lambda: with_meas(path))
    for peer, read, target in [("imctermite3", with_imctermite, 10), ("bare NumPy", with_numpy, 1)]:
        require_same(with_meas(path), read(path))
        yield Row("FAMOS, 200 MB, to NumPy", peer, ours, best_of(3, partial(read, path)), target)


def to_csv(bench: Bench) -> Iterator[Row]:
    path, theirs = bench.famos(), bench.folder / "theirs"
    ours, heap = bench.convert(path, "ours.csv")
    theirs.mkdir()
    peer = best_of(1, lambda: ImcTermite(path).print_channels(theirs, delimiter=ord(",")))
    rows = 200_000
    table = np.loadtxt(bench.folder / "ours.csv", delimiter=",", skiprows=1, max_rows=rows)
    files = sorted(theirs.iterdir())
    columns = [np.loadtxt(file, delimiter=",", skiprows=2, max_rows=rows)[:, 1] for file in files]
    require_same(list(table.T[1:]), columns, tolerance=1e-6)
    remove(theirs)
    remove(bench.folder / "ours.csv")
    yield Row("The same to CSV", "imctermite3", ours, peer, 20, heap)


def to_parquet(bench: Bench) -> Iterator[Row]:
    path, theirs = bench.famos(), bench.folder / "theirs.parquet"

    def with_pyarrow() -> None:
        arrays = with_imctermite(path, x=True)
        pq.write_table(
            pa.table({str(n): a for n, a in enumerate(arrays)}), theirs, compression="snappy"
        )

    def columns(file: Path) -> Arrays:
        return [column.to_numpy() for column in pq.read_table(file).columns]

    ours, heap = bench.convert(path, "ours.parquet")
    peer = best_of(2, with_pyarrow, before=lambda: remove(theirs))
    require_same(columns(bench.folder / "ours.parquet"), columns(theirs))
    yield Row("The same to Parquet", "imctermite3 and pyarrow", ours, peer, 3, heap)


def listing(bench: Bench) -> Iterator[Row]:
    seconds = []
    for name, samples in [("huge.dat", 250_000_000), ("tiny.dat", 150)]:
        inputs.write_sparse_famos(bench.folder / name, samples)
        command: Command = [bench.binary, "info", "--json", bench.folder / name]
        lengths = [channel["len"] for channel in json.loads(run(command))["channels"]]
        require(lengths == [samples] * inputs.CHANNELS, "the channels differ")
        seconds.append(best_of(50, partial(run_quietly, command)))
    yield Row("List the channels of 4 GB", "meas on 4 kB", seconds[0], seconds[1], 0.5)


def pcm(path: Path) -> NDArray[np.float64]:
    with wave.open(str(path)) as sound:
        return np.frombuffer(sound.readframes(sound.getnframes()), "<i2").astype(np.float64)


def sound(bench: Bench) -> Iterator[Row]:
    path, theirs = bench.fda or bench.folder / "music.fda", bench.folder / "theirs.wav"
    if not bench.fda:
        inputs.write_music(bench.folder / "music.wav")
        run_quietly([bench.binary, "convert", "-q", bench.folder / "music.wav", "-o", path])
    preload = ["env", "LD_PRELOAD=libvorbisfile.so.3"] if sys.platform == "linux" else []
    peer = float(run([*preload, sys.executable, "-c", VGMSTREAM, path, theirs]))
    ours, heap = bench.convert(path, "ours.wav", runs=15)
    # vgmstream misreads the rare frames that list all 26 bands, so a few samples may differ.
    close = np.abs(pcm(bench.folder / "ours.wav") - pcm(theirs)) <= 1
    require(close.mean() > 0.999, "the samples differ")
    yield Row(f"{path.name} to WAV", "pyvgmstream", ours, peer, 10, heap)
    ours, heap = bench.convert(bench.folder / "ours.wav", "again.fda")
    yield Row("Encode that sound", "pyvgmstream, decoding", ours, peer, 0.2, heap)


def many_files(bench: Bench) -> Iterator[Row]:
    small = bench.folder / "small"
    small.mkdir()
    inputs.write_famos(small / "0.dat", 600)
    for number in range(1, 10_000):
        shutil.copyfile(small / "0.dat", small / f"{number}.dat")
    one, _ = bench.convert(small, "one", "--to", "parquet", "--threads", "1", runs=2)
    two, heap = bench.convert(small, "two", "--to", "parquet", "--threads", "2", runs=2)
    pairs = ((file, bench.folder / "two" / file.name) for file in (bench.folder / "one").iterdir())
    require(all(a.read_bytes() == b.read_bytes() for a, b in pairs), "the files differ")
    yield Row(
        "10,000 small FAMOS files to Parquet, two threads",
        "meas on one thread",
        two,
        one,
        1.7,
        heap,
    )


CASES: dict[str, Callable[[Bench], Iterator[Row]]] = {
    "numpy": to_numpy,
    "csv": to_csv,
    "parquet": to_parquet,
    "floats-csv": floats.to_and_from_csv,
    "floats-parquet": floats.to_parquet,
    "floats-pqdif": floats.to_pqdif,
    "long": floats.to_long_parquet,
    "mean": floats.to_means,
    "list": listing,
    "pqdif": pqdif.stats,
    "year": pqdif.year,
    "sound": sound,
    "files": many_files,
    "view": view.zooming,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="cargo xtask bench", description=__doc__)
    parser.add_argument("--meas", type=Path, required=True, help=argparse.SUPPRESS)
    parser.add_argument(
        "--only", action="append", choices=[*CASES, "scale"], help="run this case; may be repeated"
    )
    parser.add_argument("--pqdif", type=Path, help="a compressed PQDIF file, instead of a made one")
    parser.add_argument(
        "--fda", type=Path, help="an FDA file with burn info, instead of a made one"
    )
    arguments = parser.parse_args()
    print(
        f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}\n\n{HEADER}"
    )
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(arguments.meas, Path(folder), arguments.pqdif, arguments.fda)
        chosen = arguments.only or [*CASES, "scale"]
        for name in filter(CASES.__contains__, chosen):
            print(*CASES[name](bench), sep="\n", flush=True)
        if "scale" in chosen:
            print("", scale.HEADER, *scale.rows(bench.binary, bench.folder), sep="\n")


if __name__ == "__main__":
    main()
