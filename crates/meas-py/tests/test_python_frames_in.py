"""What a frame, a series or a channel says arrives in the file."""

from datetime import datetime, timedelta

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq
import pytest
from numpy.testing import assert_array_equal

import meas

pytestmark = pytest.mark.filterwarnings("error::meas.FileWarning")

TIMES = pd.date_range("2026-03-02 09:15", periods=4, freq="250ms", tz="Europe/Berlin")


@pytest.fixture
def drive(testdata):
    return meas.open(testdata / "famos/drive.dat")


@pytest.fixture
def written(tmp_path):
    def write(data, name="a.dat", **options):
        meas.write(tmp_path / name, data, force=True, **options)
        return meas.open(tmp_path / name, mmap=False)

    return write


@pytest.mark.parametrize("options", [{"clock": True}, {"layout": "long"}])
def test_a_zone_that_the_frame_was_given_counts(drive, written, options):
    frame = drive.to_pandas(**options)
    frame["time"] = frame["time"].dt.tz_localize("Europe/Berlin")
    speed = written(frame)["speed"]
    assert (speed.start_iso, speed.x[0], speed.x.step) == ("2026-03-02T09:15:00+01:00", 0, 0.05)


@pytest.mark.parametrize("options", [{"clock": True}, {"layout": "long"}])
def test_so_does_another_zone_in_arrow(testdata, written, options):
    table = meas.open(testdata / "famos/groups_variables.dat").to_arrow(**options)
    at = table.schema.get_field_index("time")
    times = pc.assume_timezone(table["time"], "+02:00").cast(pa.timestamp("ns", "Asia/Tokyo"))
    table = table.set_column(at, table.field(at).with_type(times.type), times)
    assert written(table)["voltage"].start_iso == "2026-07-01T19:00:00+09:00"


def test_times_across_a_change_of_the_clocks_keep_their_distances(written):
    index = pd.date_range("2026-03-29 01:00", periods=3, freq="h", tz="Europe/Berlin")
    channel = written(pd.DataFrame({"a": [1.0, 2, 3]}, index))["a"]
    assert (channel.start_iso, channel.x.step) == ("2026-03-29T01:00:00+01:00", 3600)


def test_a_column_that_is_renamed_in_arrow(drive, written, tmp_path):
    table = drive.to_arrow(channels=["speed", "engine_speed", "oil_temperature"])
    renamed = table.rename_columns(["time", "engine_speed", "speed", "oil [K]"])
    renamed = renamed.append_column("power [kW]", table["speed"])
    pq.write_table(renamed, tmp_path / "a.parquet")
    expected = [("engine_speed", "km/h"), ("speed", "1/min"), ("oil", "K"), ("power", "kW")]
    for rec in (written(renamed), meas.open(tmp_path / "a.parquet")):
        assert [(one.name, one.unit) for one in rec] == expected


def test_labels_of_namesakes_are_no_new_names(written):
    twin = meas.Channel("a [1]", [1.0], unit="V", x_step=1)
    rec = written([twin, twin, meas.Group("rig", [twin]), meas.Channel("time", [2.0], x_step=1)])
    assert sorted(one.name for one in written(rec.to_arrow())) == ["a [1]"] * 3 + ["time"]


def test_series_keep_their_times(written):
    fast = pd.Series([1.0, 2, 3, 4], TIMES)
    rec = written({"a": fast, "b": fast[2:], "c": pd.Series([5], pd.to_timedelta([2], "s"))})
    assert (rec["a"].start_iso, rec["a"].x.step) == ("2026-03-02T09:15:00+01:00", 0.25)
    assert (rec["b"].start, rec["b"][:].tolist()) == (TIMES[2], [3, 4])
    assert (rec["c"].start, rec["c"].x[0], rec["c"].x.unit) == (None, 2, "s")
    assert written({"a": fast, "bare": np.arange(4.0)})["bare"].start == TIMES[0]
    assert written(fast.rename("alone"))["alone"].start == TIMES[0]


def test_times_as_the_x_of_arrays(written):
    channel = written({"t": TIMES, "a": np.arange(4.0)}, x_column="t")["a"]
    assert (channel.start, channel.x[:].tolist()) == (TIMES[0], [0, 0.25, 0.5, 0.75])


def test_a_series_from_a_channel_goes_back_whole(drive, written):
    speed = written(drive["speed"].to_pandas(since=1))["speed"]
    assert (speed.unit, speed.start, speed.x[0]) == ("km/h", drive["speed"].start, 1)
    assert written({"mps": drive["speed"].to_pandas() / 3.6})["mps"].unit == ""


def test_aggregates_are_named(drive, written, tmp_path):
    frame = drive.to_pandas(channels="speed", time_index=True).resample("10s")
    rec = written(frame.agg(["min", "max", "count"]), units={"speed": "km/h"})
    expected = [("speed min", "km/h"), ("speed max", "km/h"), ("speed count", "")]
    assert [(one.name, one.unit) for one in rec] == expected
    assert rec["speed max"][:].max() == 59.5

    frame = pd.DataFrame({"U, it's [V]": [1.0, 2, 3, 4]}, TIMES).resample("500ms")
    frame.agg(["min", "count"]).to_parquet(tmp_path / "a.parquet")
    found = [(one.name, one.unit) for one in meas.open(tmp_path / "a.parquet")]
    assert found == [("U, it's min", "V"), ("U, it's count", "")]


def test_an_index_in_a_name_is_no_unit(written):
    rec = written(pd.DataFrame({"acc[0]": [1.0], "acc[1]": [2.0]}), x_step=1)
    assert [(one.name, one.unit) for one in rec] == [("acc[0]", ""), ("acc[1]", "")]


def test_a_channel_that_is_taken_as_x_is_a_warning(drive, written, tmp_path):
    frame = pd.DataFrame({"a": [1.0, 2], "b": [3.0, 4]})
    frame.to_parquet(tmp_path / "a.parquet")
    names = ["speed", "gear"]
    for data in (frame, drive.to_pandas()[names], drive.to_arrow().select(names)):
        with pytest.warns(meas.FileWarning, match=r'first column, "\w+", is taken as x.*x_step='):
            assert len(written(data)) == 1
    with pytest.warns(meas.FileWarning, match="is taken as x"):
        meas.open(tmp_path / "a.parquet")
    assert len(written(frame, x_column="a")) == len(written(frame.set_index("a"))) == 1
    assert len(written(frame, x_step=1)) == 2
    for name in ("x", "time [s]", "t [ms]"):
        assert len(written(frame.rename(columns={"a": name}))) == 1


def test_a_named_range_index_in_parquet_is_x(tmp_path):
    frame = pd.DataFrame({"a": [1, 2], "b": [3, 4]}, pd.RangeIndex(10, 30, 10, name="way [mm]"))
    frame.to_parquet(tmp_path / "a.parquet")
    assert pq.read_schema(tmp_path / "a.parquet").names == ["a", "b"]
    rec = meas.open(tmp_path / "a.parquet")
    assert [(one.x.unit, one.x[:].tolist()) for one in rec] == [("mm", [10, 20])] * 2


@pytest.mark.parametrize("time_index", [False, True])
def test_the_long_table_keeps_the_zone_and_the_unit_of_x(written, time_index):
    start = "2026-03-02T09:15:00+01:00"
    channels = [
        meas.Channel("force", [1.0, 2], x_step=5, x_unit="mm", start=start),
        meas.Channel("level", [3.0, 4], x_step=5, x_unit="ms", start=start),
    ]
    with pytest.warns(meas.FileWarning, match="x is not time"):
        frame = written(channels).to_pandas(layout="long", time_index=time_index)
    rec = written(frame)
    assert [(one.x.unit, one.start_iso) for one in rec] == [("mm", start), ("ms", start)]


def test_an_x_that_was_rescaled_in_the_long_table(drive, written):
    frame = drive.to_pandas(layout="long", channels="speed")
    frame["x"] *= 1000
    speed = written(frame)["speed"]
    assert (speed.x.unit, speed.x[1], speed.events) == ("ms", 50, ())


@pytest.mark.parametrize("options", [{}, {"clock": True}, {"time_index": True}])
def test_events_keep_their_times(testdata, written, options):
    rec = meas.open(testdata / "famos/events.dat")
    again = written(rec.to_pandas(**options))
    times = [one["shock"].to_pandas(time_index=True).index.tolist() for one in (rec, again)]
    assert times[0] == times[1]


def test_a_channel_from_a_channel_keeps_all(drive, written, testdata):
    old = drive["speed"]
    for new in (written([meas.Channel("new", old)])["new"], written({"new": old})["new"]):
        for name in ("unit", "start", "scale", "comment", "kind", "properties"):
            assert getattr(new, name) == getattr(old, name)
        assert_array_equal(new.stored[:], old.stored[:], strict=True)
        assert_array_equal(new.x[:], old.x[:])
    changed = meas.Channel("new", old, unit="mph", x_step=2)
    assert (changed.unit, changed.x.step, changed.start) == ("mph", 2, old.start)

    shock = meas.open(testdata / "famos/events.dat")["shock"]
    assert meas.Channel("new", shock).events == shock.events
    later = meas.Channel("new", shock, start=shock.start + timedelta(hours=1))
    assert later.events[1].start == shock.events[1].start + timedelta(hours=1)
    impedance = meas.open(testdata / "famos/complex_segments.dat")["impedance"]
    assert_array_equal(meas.Channel("new", impedance).second_part[:], impedance.second_part[:])
    assert meas.Channel("new", impedance[:], x=impedance.x).x.unit == "Hz"


@pytest.mark.parametrize(
    "step", [timedelta(seconds=0.5), pd.Timedelta("500ms"), np.timedelta64(500_000_000, "ns")]
)
def test_a_duration_is_taken_as_a_step(drive, written, step):
    assert drive["speed"].to_pandas(step=step, max_gap=step, method="mean").index[1] == 0.5
    assert written({"a": [1.0, 2]}, x_step=step)["a"].x.step == 0.5
    assert written(pd.DataFrame({"a": [1.0, 2]}), x_step=step)["a"].x.step == 0.5
    assert meas.Channel("a", [1, 2], x_step=step, x_first=-step, x_unit="ms").x[:].tolist() == [
        -500,
        0,
    ]
    with pytest.raises(meas.InvalidRequestError, match="x_step: a duration needs"):
        meas.Channel("a", [1], x_step=step, x_unit="Hz")


def test_a_duration_keeps_its_nanoseconds():
    assert meas.Channel("a", [1], x_step=pd.Timedelta(78_125, "ns")).x.step == 78.125e-6


def test_a_phase_may_be_a_letter(written):
    wave = meas.Channel("first", [1.0, 2], unit="V", x_step=1e-3, start=datetime(2026, 3, 2))
    rec = written([meas.Channel("first", wave, properties={"phase": "A"})], "a.pqd")
    assert rec[0].properties["phase"] == "AN"


def test_an_integer_column_gets_a_type_that_imc_describes(written, tmp_path):
    from imctermite import ImcTermite

    frame = pd.DataFrame({"count": np.array([-7, 0, 70_000], np.int64)})
    assert written(frame, "a.raw", x_step=1)["count"].stored.dtype == np.int32
    (channel,) = ImcTermite(bytes(tmp_path / "a.raw")).get_channels(True)
    assert channel["ydata"] == [-7, 0, 70_000]


@pytest.mark.parametrize("time_index", [False, True])
def test_xarray_keeps_its_times_and_units(written, time_index):
    rec = written({"a": pd.Series([1.0, 2, 3, 4], TIMES)}, "z.dat", units={"a": "V"})
    dataset = rec.to_xarray(time_index=time_index)
    for data in (dataset, dataset["a"]):
        back = written(data)["a"]
        assert (back.unit, back.start, back.x.step, back.x.unit) == ("V", TIMES[0], 0.25, "s")


def test_a_channel_renamed_in_the_long_table_keeps_its_zone_and_x(written):
    rec = written({"a": pd.Series([1.0, 2, 3, 4], TIMES)}, "z.dat")
    back = written(rec.to_pandas(layout="long").assign(channel="b"))["b"]
    assert (back.start_iso, back.x.step) == ("2026-03-02T09:15:00+01:00", 0.25)
    rec = written([meas.Channel("a", [1.0, 2], unit="V", x_step=5, x_unit="Hz")], "f.dat")
    back = written(rec.to_pandas(layout="long").assign(channel="b"))["b"]
    assert (back.unit, back.x.unit, list(back.x)) == ("V", "Hz", [0, 5])


def test_an_array_beside_a_channel_lies_on_its_x(drive, written):
    speed = drive["speed"]
    back = written({"a": speed, "b": speed[:] * 2}, units={"b": "m"})["b"]
    assert (back.start, back.x.step, back.x.unit, back.unit) == (speed.start, 0.05, "s", "m")


def test_a_frames_column_as_x_brings_its_start(drive, written):
    frame = drive.to_pandas()
    back = written({"t": frame["time"], "a": frame["speed"]}, x_column="t")["a"]
    assert back.start == drive["speed"].start


def test_an_index_that_is_left_out_warns(written):
    with pytest.warns(meas.FileWarning, match="x counts the values"):
        written({"a": pd.Series([1.0, 2, 3], [0, 10, 20])})


def test_the_time_among_an_indexs_levels_is_x(written):
    index = pd.MultiIndex.from_arrays([[1, 1, 2, 2], TIMES], names=["run", "at"])
    back = written(pd.DataFrame({"a": [1.0, 2, 3, 4]}, index))
    assert (back["a"].start, back["a"].x.step, list(back["run"])) == (TIMES[0], 0.25, [1, 1, 2, 2])
    index = pd.MultiIndex.from_product([[1, 2], [3, 4]], names=["bay", "cell"])
    with pytest.warns(meas.FileWarning, match='"bay", is taken as x'):
        written(pd.DataFrame({"a": [1.0, 2, 3, 4]}, index))
