"""pandas and NumPy find what joining and resampling give."""

import numpy as np
import pandas as pd
import pytest

START = pd.Timestamp("2026-03-02")


def table(cli, *arguments):
    cli("convert", *arguments, "-o", "out.csv", "--force")
    frame = pd.read_csv(cli.folder / "out.csv", index_col=0)
    return frame["v [V]"]


def save(cli, name, x, values):
    pd.DataFrame({"time [s]": x, "v [V]": values}).to_csv(cli.folder / name, index=False)


@pytest.mark.parametrize("method", ["mean", "min", "max"])
@pytest.mark.parametrize("rate", ["even", "uneven"])
def test_intervals_agree_with_pandas(cli, method, rate):
    random = np.random.default_rng(1)
    steps = np.full(40_000, 10) if rate == "even" else random.integers(1, 20, 40_000)
    steps[25_000] += 5_000 * (rate == "uneven")
    millis = 30 + np.cumsum(steps)
    values = random.normal(230, 5, len(millis))
    values[random.integers(1, len(values) - 1, 500)] = np.nan
    save(cli, "in.csv", millis / 1000, values)

    ours = table(cli, "in.csv", "--step", 0.07, "--method", method)
    series = pd.Series(values, START + pd.to_timedelta(millis, unit="ms"))
    theirs = series.resample("70ms", origin=START).agg(method)
    np.testing.assert_array_equal(ours.index, (theirs.index - START) // pd.Timedelta("1ms") / 1000)
    np.testing.assert_allclose(ours, theirs, rtol=1e-13)


def test_lines_agree_with_numpy(cli):
    random = np.random.default_rng(2)
    x, values = np.cumsum(random.exponential(1, 5000)), random.normal(size=5000)
    save(cli, "in.csv", x, values)
    ours = table(cli, "in.csv", "--step", 0.3, "--from", 100, "--until", 4000)
    assert (ours.index[0], ours.index[-1]) == (100.2, 3999.9)
    np.testing.assert_allclose(ours, np.interp(ours.index, x, values), atol=1e-9)


def test_lowpass_keeps_the_slow_part_of_a_sweep_and_stops_the_rest(cli):
    def sweep(t):
        """At `t` seconds, `t / 50` Hz."""
        return np.cos(np.pi * t**2 / 50)

    x = np.arange(40_000) / 40
    save(cli, "in.csv", x, sweep(x))
    ours = table(cli, "in.csv", "--step", 0.1, "--method", "lowpass")
    passed, stopped = ours.loc[2:180], ours.loc[250:999]
    np.testing.assert_allclose(passed, sweep(passed.index.to_numpy()), atol=1e-3)
    assert stopped.abs().max(skipna=False) < 1e-3
    assert table(cli, "in.csv", "--step", 0.1).loc[250:999].abs().max() > 0.9


@pytest.mark.parametrize("extension", ["dat", "pqd", "parquet"])
def test_overlapping_days_join_as_in_pandas(cli, extension):
    times = pd.date_range(START, periods=4 * 144, freq="10min")
    whole = pd.Series(np.random.default_rng(3).normal(230, 2, len(times)), times, name="v [V]")
    days = [whole.iloc[288:440], whole.iloc[:150], whole.iloc[500:], whole.iloc[144:300]]
    names = [f"{number}.{extension}" for number in range(len(days))]
    for day, name in zip(days, names, strict=True):
        day.to_csv(cli.folder / "day.csv", index_label="time")
        cli("convert", "day.csv", "-o", name)

    ours = table(cli, *names, "--concat", "--clock")
    theirs = pd.concat(days).groupby(level=0).first()
    assert list(pd.to_datetime(ours.index)) == list(theirs.index)
    np.testing.assert_array_equal(ours, theirs)
