"""Channels and groups in pandas, xarray, dask and a notebook."""

import html
import re

import dask.array as da
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

import meas

pytestmark = pytest.mark.filterwarnings("error::meas.FileWarning")


@pytest.fixture
def drive(testdata):
    return meas.open(testdata / "famos/drive.dat")


@pytest.fixture
def zoned(testdata):
    return meas.open(testdata / "famos/groups_variables.dat")


@pytest.fixture
def rig(testdata):
    return meas.open(testdata / "famos/rig_*.raw")


def test_a_channel_is_a_series(drive):
    series = drive["speed"].to_pandas()
    assert (series.name, series.index.name) == ("speed", "time")
    assert series.attrs["units"] == {"time": "s", "speed": "km/h"}
    assert_array_equal(series, drive["speed"][:])
    assert_array_equal(series.index, drive["speed"].x[:])
    assert meas.Channel("time", [4, 5], x_step=2).to_pandas().to_dict() == {0: 4, 2: 5}


def test_a_group_is_a_frame(zoned):
    frame = zoned.groups[1].to_pandas()
    assert list(frame) == ["time", "door", "fan"]
    assert_array_equal(frame["fan"], zoned["fan"][:])
    mixed = meas.Group("mixed", [zoned["fan"], meas.Channel("new", zoned["door"])])
    assert list(mixed.to_pandas()) == ["time", "fan", "new"]


def test_a_time_index_has_the_zone_of_the_file(drive, zoned):
    index = drive.to_pandas(time_index=True).index
    assert (index.tz, index[20]) == (None, pd.Timestamp("2026-03-02 09:15:01"))
    for source, options in [
        (zoned, {}),
        (zoned, {"layout": "long"}),
        (zoned.groups[0], {}),
        (zoned["fan"], {}),
    ]:
        index = source.to_pandas(time_index=True, **options).index
        assert index[1].isoformat() == "2026-07-01T12:00:01+02:00"


def test_a_time_index_over_two_zones_is_in_utc():
    starts = {"a": "2026-03-02T09:00+01:00", "b": "2026-03-02T12:00+02:00"}
    group = meas.Group("", [meas.Channel(n, [1], x_step=1, start=t) for n, t in starts.items()])
    expected = [pd.Timestamp(time) for time in starts.values()]
    assert group.to_pandas(time_index=True).index.tolist() == expected
    with pytest.warns(meas.FileWarning, match="UTC"):
        assert group.to_pandas(time_index=True, layout="long").index.tolist() == expected


def test_a_time_index_needs_times(drive):
    with pytest.raises(meas.InvalidRequestError, match="need a start time"):
        meas.Channel("a", [1.0], x_step=1).to_pandas(time_index=True)
    with pytest.raises(meas.InvalidRequestError, match="clock=True gives them"):
        drive.table().to_pandas(time_index=True)


def test_batteries_are_indexed_by_date(testdata):
    frame = meas.open(testdata / "adf/substation.adf").to_pandas(time_index=True)
    assert isinstance(frame.index, pd.DatetimeIndex) and frame.index.name == "date"


def test_one_frame_for_each_rate(rig):
    frames = rig.to_pandas(split_rates=True, time_index=True)
    assert [(list(frame), len(frame)) for frame in frames] == [
        ([one.name], len(one)) for one in rig
    ]
    assert [frame.index[0] for frame in frames] == [one.start for one in rig]
    with pytest.raises(meas.InvalidRequestError, match="are wide"):
        rig.to_pandas(split_rates=True, layout="long")


def test_xarray_has_units_and_a_dimension_for_each_rate(rig, zoned):
    dataset = rig.to_xarray()
    assert dict(dataset.sizes) == {"time": 201, "time_2": 1001, "time_3": 21}
    assert (dataset["pressure"].attrs["units"], dataset["time_2"].attrs["units"]) == ("bar", "s")
    assert_array_equal(dataset["pressure"], rig["pressure"][:])
    array = zoned["voltage"].to_xarray(time_index=True)
    assert (array.name, array.attrs["units"], array.time.attrs["zone"]) == ("voltage", "V", "UTC")
    assert array.time.values[0] == np.datetime64("2026-07-01T10:00")


@pytest.mark.parametrize("scheduler", ["threads", "processes"])
def test_dask(drive, scheduler):
    speed = drive["speed"]
    assert (speed.shape, speed.ndim, speed.size) == ((1001,), 1, 1001)
    array = da.from_array(speed, chunks=400)
    assert_array_equal(array.compute(scheduler=scheduler, num_workers=1), speed[:])


def test_masks_and_positions():
    values = np.random.default_rng(1).integers(-99, 99, 200_000, dtype=np.int16)
    channel = meas.Channel("a", values)
    keys = [values > 90, values > 999, [5, -1, 70_000, 5], [], np.array([[1], [0]], np.uint8), ...]
    for key in [*keys, (slice(3, 9),), pd.Series(values < 0)]:
        assert_array_equal(channel.stored[key], values[key], strict=True)
    assert_array_equal(channel.x[channel >= 98], np.flatnonzero(values >= 98))
    for key in ([True], [200_000], [-200_001], [0.5]):
        with pytest.raises(IndexError):
            channel[key]
    assert_array_equal((channel > 0) & (channel == 4), values == 4)
    assert_array_equal(channel[channel != 4], values[values != 4])
    assert channel in {channel} and channel != meas.Channel("a", values)
    with pytest.raises(TypeError, match="to compare channels"):
        channel[channel == channel.x]


def test_a_plot_is_that_of_the_command(drive, cli, tmp_path):
    plot = drive.plot(channels="speed", until=20, width=600)
    for name in ("a.svg", "a.png"):
        cli("plot", drive.name, "--channel", "speed", "--until", 20, "--width", 600, "-o", name)
        plot.save(tmp_path / f"own-{name}")
        assert (tmp_path / f"own-{name}").read_bytes() == (tmp_path / name).read_bytes()
    assert plot._repr_svg_() == (tmp_path / "a.svg").read_text(encoding="utf-8")
    with pytest.raises(FileExistsError):
        plot.save(tmp_path / "a.svg")
    with pytest.raises(meas.InvalidRequestError, match=".svg or .png"):
        plot.save(tmp_path / "a.jpg")
    svg = drive["oil_temperature"].plot(title="Oil & co").svg
    assert "Oil &amp; co" in svg and "km/h" not in svg


@pytest.mark.parametrize("sample", ["adf/substation.adf", "famos/rig_*.raw"])
def test_a_report_is_that_of_the_command(testdata, cli, tmp_path, sample):
    report = meas.open(testdata / sample).report(title="Yard")
    cli("report", *sorted(testdata.glob(sample)), "--title", "Yard", "-o", "a.html")
    report.save(tmp_path / "b.html")
    assert (tmp_path / "b.html").read_bytes() == (tmp_path / "a.html").read_bytes()
    assert html.unescape(re.search('srcdoc="([^"]*)"', report._repr_html_())[1]) == report.html


def test_a_files_text_stays_text_in_a_notebook(tmp_path):
    text = "<script>alert(1)</script>"
    channel = meas.Channel(text, [1.0], unit=text, comment=text)
    meas.write(tmp_path / "a.dat", [meas.Group(text, [channel] * 60)])
    rec = meas.open(tmp_path / "a.dat")
    for shown in (rec, rec.groups[0], rec[0]):
        assert "<script" not in shown._repr_html_() and html.escape(text) in shown._repr_html_()
    assert "and 10 more channels" in rec._repr_html_()
    rec.close()
    assert rec._repr_html_() is None
