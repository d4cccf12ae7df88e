"""Ctrl-C and progress."""

import os
import signal
import subprocess
import sys
import time

import numpy as np
import pytest

import meas

# Resampling makes a small file as long as any test could wait for.
ENDLESS = {"step": 1e-7, "max_series_length": 1 << 40}


def interrupted(code, folder, is_under_way):
    """Runs `code` in a process of its own, and sends it Ctrl-C once it is under way."""
    prelude = "import signal, meas; signal.signal(signal.SIGINT, signal.default_int_handler)\n"
    command = [sys.executable, "-c", prelude + code]
    with subprocess.Popen(command, cwd=folder, stderr=subprocess.PIPE, text=True) as child:
        try:
            while child.poll() is None and not is_under_way():
                time.sleep(0.01)
            child.send_signal(signal.SIGINT)
            return child.communicate(timeout=120)[1]
        finally:
            child.kill()


@pytest.mark.skipif(sys.platform == "win32", reason="Ctrl-C goes to the whole console")
@pytest.mark.parametrize("output", ["a.csv", "a.parquet", "a.dat"])
def test_ctrl_c_leaves_no_output(tmp_path, testdata, output):
    code = f"meas.convert({str(testdata / 'famos/drive.dat')!r}, {output!r}, channels='speed', **{ENDLESS})"
    errors = interrupted(code, tmp_path, lambda: any(tmp_path.iterdir()))
    assert errors.splitlines()[-1] == "KeyboardInterrupt"
    assert not list(tmp_path.iterdir())


@pytest.mark.skipif(sys.platform == "win32", reason="there are no named pipes among files")
@pytest.mark.parametrize(
    "call", ["events('in.dat')", "quality('in.dat')", "edit('in.dat', 'a.dat', drop='gear')"]
)
def test_ctrl_c_ends_a_call_that_waits_for_its_input(tmp_path, call):
    os.mkfifo(tmp_path / "in.dat")
    pipes = []

    def is_reading():
        pipes.append(os.open(tmp_path / "in.dat", os.O_WRONLY))
        return True

    errors = interrupted(f"meas.{call}", tmp_path, is_reading)
    os.close(*pipes)
    assert errors.splitlines()[-1] == "KeyboardInterrupt"
    assert [path.name for path in tmp_path.iterdir()] == ["in.dat"]


class Stop(Exception):
    pass


def stop_midway(fraction):
    if fraction > 0:
        raise Stop


def test_an_exception_from_progress_cancels_and_keeps_the_old_file(tmp_path, testdata):
    rec = meas.open(testdata / "famos/drive.dat", max_series_length=1 << 40)
    (tmp_path / "a.csv").write_text("old")
    options = {"channels": "speed", "step": 1e-7, "progress": stop_midway}
    with pytest.raises(Stop):
        meas.write(tmp_path / "a.csv", rec, force=True, **options)
    assert (tmp_path / "a.csv").read_text() == "old"
    with pytest.raises(Stop):
        rec.to_pandas(**options)


def test_progress_rises_from_0_to_1(tmp_path, testdata):
    seen = []
    group = meas.Group("", [meas.Channel("a", np.zeros(600_000), x_step=1)])
    group.to_arrow(progress=seen.append)
    assert len(seen) > 3 and seen == sorted(set(seen)) and (seen[0], seen[-1]) == (0, 1)
    seen.clear()
    meas.convert(testdata / "adf", f"{tmp_path}/out/", to="json", progress=seen.append)
    assert seen == sorted(set(seen)) and (seen[0], seen[-1]) == (0, 1)


def test_a_bar_goes_to_standard_error(tmp_path, capsys):
    meas.write(tmp_path / "a.dat", {"a": [1.0]}, progress=True)
    out, errors = capsys.readouterr()
    assert out == "" and errors.endswith(f"\r[{'#' * 30}] 100%\n")
    with pytest.raises(TypeError, match="progress: expected True or a function"):
        meas.write(tmp_path / "b.dat", {"a": [1.0]}, progress="yes")
