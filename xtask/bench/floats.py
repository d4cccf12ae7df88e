"""Recordings of noisy floats, against Polars, which has the table in memory already."""

from collections.abc import Callable, Iterator
from datetime import datetime
from pathlib import Path

import inputs
import numpy as np
import polars as pl
from measure import Row, best_of, require
from numpy.typing import NDArray
from workbench import Bench, remove

import meas

SAMPLES = 3_000_000
START = datetime(2026, 3, 2, 9, 15)
SECONDS = 1000
# The rate in Hz of each channel: 24 million samples in all.
RATES = [10_000] * 2 + [1000] * 3 + [100] * 10
RUNS = 15


def one_rate(bench: Bench) -> tuple[Path, pl.DataFrame]:
    path = bench.folder / "floats.dat"
    channels = [inputs.noisy_floats(channel, SAMPLES) for channel in range(inputs.CHANNELS)]
    inputs.write_float_famos(path, [(0.001, values) for values in channels])
    return path, pl.DataFrame([np.arange(SAMPLES) / 1000, *channels], orient="col")


def three_rates(bench: Bench) -> tuple[Path, list[NDArray[np.float32]]]:
    path = bench.folder / "rates.dat"
    channels = [inputs.noisy_floats(channel, rate * SECONDS) for channel, rate in enumerate(RATES)]
    steps = [1 / rate for rate in RATES]
    inputs.write_float_famos(path, list(zip(steps, channels, strict=True)))
    return path, channels


def times(rate: int) -> pl.Series:
    ticks = np.arange(rate * SECONDS) * np.timedelta64(10**9 // rate, "ns")
    return pl.Series("time", np.datetime64(START, "ns") + ticks)


def peer_writing(path: Path, write: Callable[[Path], object]) -> float:
    return best_of(RUNS, lambda: write(path), before=lambda: remove(path))


def require_equal(ours: pl.DataFrame, theirs: pl.DataFrame) -> None:
    """The names of the columns do not count."""
    pairs = zip(ours.iter_columns(), theirs.iter_columns(), strict=True)
    require(all(a.equals(b) for a, b in pairs), "the values differ")


def to_and_from_csv(bench: Bench) -> Iterator[Row]:
    (path, frame), csv = one_rate(bench), bench.folder / "floats.csv"
    theirs = bench.folder / "theirs"
    ours, heap = bench.convert(path, csv.name, runs=RUNS)
    peer = peer_writing(theirs, frame.write_csv)
    require_equal(pl.read_csv(csv), pl.read_csv(theirs))
    yield Row("FAMOS of floats, 96 MB, to CSV", "Polars `write_csv`", ours, peer, 1.2, heap)

    ours, heap = bench.convert(csv, "again.dat", runs=RUNS)
    peer = peer_writing(theirs, lambda out: pl.read_csv(csv).write_ipc(out))
    channels = meas.open(bench.folder / "again.dat").channels
    columns = [channels[0].x[:], *(channel[:] for channel in channels)]
    require_equal(pl.DataFrame(columns, orient="col"), pl.read_ipc(theirs))
    work = f"That CSV, {csv.stat().st_size / 1e6:.0f} MB, to FAMOS"
    yield Row(work, "Polars `read_csv`, `write_ipc`", ours, peer, 1, heap)


def to_parquet(bench: Bench) -> Iterator[Row]:
    (path, frame), theirs = one_rate(bench), bench.folder / "theirs"
    ours, heap = bench.convert(path, "floats.parquet", runs=RUNS)
    peer = peer_writing(theirs, lambda out: frame.write_parquet(out, compression="snappy"))
    require_equal(pl.read_parquet(bench.folder / "floats.parquet"), pl.read_parquet(theirs))
    yield Row("FAMOS of floats to Parquet", "Polars `write_parquet`", ours, peer, 1, heap)


def to_pqdif(bench: Bench) -> Iterator[Row]:
    path, frame = one_rate(bench)
    one, _ = bench.convert(path, "one.pqd", "--threads", "1")
    two, heap = bench.convert(path, "two.pqd", "--threads", "2")
    first, second = (bench.folder / name for name in ["one.pqd", "two.pqd"])
    require(first.read_bytes() == second.read_bytes(), "the files differ")
    columns = [channel[:] for channel in meas.open(second).channels]
    require_equal(pl.DataFrame(columns, orient="col"), frame[:, 1:].cast(pl.Float64))
    yield Row("FAMOS of floats to PQDIF, two threads", "meas on one thread", two, one, 1.7, heap)


def to_long_parquet(bench: Bench) -> Iterator[Row]:
    (path, channels), theirs = three_rates(bench), bench.folder / "theirs"
    frame = pl.concat(
        pl.select(
            file=pl.lit(str(path)),
            group=pl.lit(None, pl.String),
            channel=pl.lit(f"ch{channel:06}"),
            unit=pl.lit("V"),
            x=pl.Series(np.arange(values.size) / rate),
            time=times(rate),
            value=pl.Series(values, dtype=pl.Float64),
        )
        for channel, (rate, values) in enumerate(zip(RATES, channels, strict=True))
    ).rechunk()
    ours, heap = bench.convert(path, "long.parquet")
    peer = peer_writing(theirs, lambda out: frame.write_parquet(out, compression="snappy"))
    require_equal(pl.read_parquet(bench.folder / "long.parquet"), frame)
    own_size, size = (file.stat().st_size / 1e6 for file in [bench.folder / "long.parquet", theirs])
    work = f"96 MB at three rates to long Parquet, {own_size:.0f} MB"
    yield Row(work, f"Polars `write_parquet`, {size:.0f} MB", ours, peer, 1.5, heap)


def to_means(bench: Bench) -> Iterator[Row]:
    (path, channels), theirs = three_rates(bench), bench.folder / "theirs"
    frames = [
        pl.DataFrame(
            {f"ch{at}": values for at, values in enumerate(channels) if RATES[at] == rate}
        ).with_columns(times(rate).set_sorted())
        for rate in dict.fromkeys(RATES)
    ]

    def with_polars(out: Path) -> None:
        first, *others = (
            frame.group_by_dynamic("time", every="10ms").agg(pl.all().mean()) for frame in frames
        )
        columns = [column for other in others for column in other.drop("time")]
        first.with_columns(columns).write_parquet(out, compression="snappy")

    flags = ["--step", "0.01", "--method", "mean"]
    ours, heap = bench.convert(path, "means.parquet", *flags, runs=RUNS)
    peer = peer_writing(theirs, with_polars)
    a, b = (pl.read_parquet(file)[:, 1:] for file in [bench.folder / "means.parquet", theirs])
    # Polars gives the means of f32 as f32.
    require(np.allclose(a.to_numpy(), b.to_numpy(), rtol=0, atol=1e-4), "the values differ")
    work = "The same, `--step 0.01 --method mean`"
    yield Row(work, "Polars `group_by_dynamic`", ours, peer, 2, heap)
