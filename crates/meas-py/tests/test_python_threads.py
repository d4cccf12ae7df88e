"""The package beside other threads, and in forked processes."""

import multiprocessing
import os
import sys
import threading

import numpy as np
import pyarrow as pa
import pytest

import meas

COUNT = 600_000
TOTAL = COUNT * (COUNT - 1) // 2


@pytest.fixture
def large(tmp_path):
    values = np.arange(COUNT, dtype=np.int32)
    meas.write(tmp_path / "large.dat", dict.fromkeys("abcd", values), x_step=1)
    return tmp_path / "large.dat"


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_all_parallel_work_runs_after_a_fork(large, tmp_path, testdata):
    rec = meas.open(large, threads=2)

    def work():
        assert rec["a"][:].sum() == TOTAL
        assert rec.describe(stats=True)["channels"][0]["stats"]["sum"] == TOTAL
        assert sum(batch.num_rows for batch in rec.table().batches()) == COUNT
        for name in ("a.parquet", "a.csv"):
            meas.convert(large, tmp_path / name, until=50_000, force=True, threads=2)
            assert len(meas.open(tmp_path / name)["a"]) == 50_001
        meas.write_sound(tmp_path / "a.fda", np.zeros((9000, 2)), 22_050, force=True)
        assert meas.open(testdata / "pqdif/feeder.pqd", threads=2).to_arrow().num_rows > 0
        for sample in ("famos/drive.dat", "adf/substation.adf", "relic/fanfare.fda"):
            assert meas.open(testdata / sample).channels[0][:].size > 0

    def in_the_child():
        work()
        assert first.num_rows + sum(batch.num_rows for batch in begun) == COUNT

    work()
    begun = pa.RecordBatchReader.from_stream(rec)
    first = begun.read_next_batch()
    child = multiprocessing.get_context("fork").Process(target=in_the_child, daemon=True)
    child.start()
    child.join(timeout=120)
    child.kill()
    assert child.exitcode == 0


@pytest.mark.parametrize(
    "work",
    [
        lambda rec, folder: rec["a"][:],
        lambda rec, folder: rec["a"].stats(),
        lambda rec, folder: rec.describe(stats=True),
        lambda rec, folder: meas.write(folder / "a.arrow", rec, force=True),
        lambda rec, folder: meas.convert(rec.name, folder / "a.arrow", force=True),
    ],
    ids=["slice", "stats", "describe", "write", "convert"],
)
def test_other_threads_run_meanwhile(large, tmp_path, work):
    rec = meas.open(large)
    work(rec, tmp_path)
    go, ran, interval = threading.Event(), threading.Event(), sys.getswitchinterval()
    other = threading.Thread(target=lambda: go.wait() and ran.set())
    # The other thread then gets the interpreter only if this one lets go of it.
    sys.setswitchinterval(1000)
    try:
        other.start()
        go.set()
        for _ in range(1000):
            work(rec, tmp_path)
            if ran.is_set():
                break
        assert ran.is_set()
    finally:
        sys.setswitchinterval(interval)
        other.join()
