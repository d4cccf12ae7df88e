"""Writing and converting from Python."""

import shutil
import wave
from datetime import datetime, timedelta, timezone

import numpy as np
import pandas as pd
import polars as pl
import pyarrow.parquet as pq
import pytest
from numpy.testing import assert_array_equal

import meas

START = datetime(2026, 3, 2, 9, 15, 0, 250_000)
WAVE = 325 * np.sin(np.arange(64) / 4)
FORMATS = [("a.dat", None, "famos"), ("a.dat", "imc3", "imc3"), ("a.pqd", None, "pqdif")]

pytestmark = pytest.mark.filterwarnings("error::meas.FileWarning")


@pytest.mark.parametrize(("name", "to", "format"), FORMATS)
def test_arrays_by_name(tmp_path, name, to, format):
    arrays = {"Va": WAVE, "count": np.arange(64, dtype=np.int16)}
    outcome = meas.write(
        tmp_path / name, arrays, units={"Va": "V"}, x_step=0.125, start=START, to=to
    )
    assert outcome.written == [tmp_path / name]
    rec = meas.open(tmp_path / name)
    assert (rec.format, rec["Va"].unit, rec["Va"].start) == (format, "V", START)
    assert_array_equal(rec["Va"][:], WAVE)
    assert_array_equal(rec["Va"].x[:], np.arange(64) / 8)
    assert_array_equal(rec["count"].stored[:], arrays["count"], strict=True)


@pytest.mark.parametrize(("name", "to", "format"), FORMATS)
def test_a_data_frame_with_clock_times(tmp_path, name, to, format):
    index = pd.to_datetime(START) + pd.to_timedelta([0, 1, 3], unit="s")
    meas.write(tmp_path / name, pd.DataFrame({"Va [V]": [230.0, 231.5, 229.0]}, index), to=to)
    voltage = meas.open(tmp_path / name)["Va"]
    assert (voltage.unit, voltage.start) == ("V", START)
    assert (voltage[:].tolist(), voltage.x[:].tolist()) == ([230.0, 231.5, 229.0], [0, 1, 3])


@pytest.mark.parametrize("clock", [False, True])
def test_a_frame_from_a_file_keeps_its_units_and_times(tmp_path, testdata, clock):
    drive = meas.open(testdata / "famos/drive.dat")
    meas.write(tmp_path / "a.dat", drive.to_pandas(clock=clock).iloc[20:])
    speed = meas.open(tmp_path / "a.dat")["speed"]
    assert speed.unit == "km/h"
    assert speed.start + timedelta(seconds=speed.x[0]) == datetime(2026, 3, 2, 9, 15, 1)
    assert_array_equal(speed[:], drive["speed"][20:])


@pytest.mark.parametrize(
    ("index", "x"),
    [
        (pd.Index([0.5, 0.75]), [0.5, 0.75]),
        (pd.RangeIndex(10, 30, 10, name="way [mm]"), [10, 20]),
        (pd.to_timedelta([0, 250], unit="ms"), [0, 0.25]),
    ],
)
def test_an_index_is_x(tmp_path, index, x):
    meas.write(tmp_path / "a.dat", pd.DataFrame({"a": [1, 2], "b": [3, 4]}, index))
    rec = meas.open(tmp_path / "a.dat")
    assert [(one.name, one.x[:].tolist()) for one in rec] == [("a", x), ("b", x)]


def test_row_numbers_are_neither_x_nor_a_channel(tmp_path):
    frame = pd.DataFrame({"t [s]": [0, 1, 2, 4], "a": [5, -1, 6, 7]})
    meas.write(tmp_path / "a.dat", frame[frame["a"] > 0])
    (channel,) = meas.open(tmp_path / "a.dat")
    assert (channel[:].tolist(), channel.x[:].tolist()) == ([5, 6, 7], [0, 2, 4])


def test_polars(tmp_path):
    frame = pl.DataFrame({"load": [1.5, None], "way": [0.0, 2.5]})
    meas.write(tmp_path / "a.dat", frame, x_column="way", units={"way": "mm", "load": "kN"})
    load = meas.open(tmp_path / "a.dat")["load"]
    assert (load.unit, load.x.unit, load.x[:].tolist()) == ("kN", "mm", [0.0, 2.5])
    assert_array_equal(load[:], [1.5, np.nan])


def test_imctermite_reads_what_is_written(tmp_path):
    from imctermite import ImcTermite

    stored = np.array([-4, 0, 7], np.int16)
    force = meas.Channel("force", stored, unit="N", scale=(0.5, 10), x_step=0.5, start=START)
    meas.write(tmp_path / "a.raw", [force])
    (channel,) = ImcTermite(bytes(tmp_path / "a.raw")).get_channels(True)
    assert (channel["name"], channel["yunit"]) == ("force", "N")
    assert (channel["xdata"], channel["ydata"]) == ([0, 0.5, 1], [8, 10, 13.5])


def test_channels_with_all_their_details(tmp_path):
    start = START.replace(tzinfo=timezone(timedelta(hours=-5)))
    properties = {"probe": "A", "gain": 2.5, "slot": np.int32(3), "checked": True}
    channels = [
        meas.Channel("a", [1.0], start=start, comment="first", properties=properties),
        meas.Channel("on", [True, False], x_step=2, x_first=-1, start=np.datetime64(START)),
        meas.Channel("z", [1 + 2j, 3 - 4j], x_step=50, x_unit="Hz"),
    ]
    meas.write(tmp_path / "a.dat", channels, properties={"comment": "bench 2"})
    rec = meas.open(tmp_path / "a.dat")
    assert rec.properties["comment"] == "bench 2"
    assert (rec["a"].start_iso, rec["a"].comment) == ("2026-03-02T09:15:00.250-05:00", "first")
    assert rec["a"].properties == properties and rec["a"].properties["checked"] is True
    assert (rec["on"].kind, rec["on"].x[:].tolist(), rec["on"].start) == ("digital", [-1, 1], START)
    assert (rec["z"][:].tolist(), rec["z"].second_part[:].tolist()) == ([1, 3], [2, -4])


@pytest.mark.parametrize(
    ("array", "expected"),
    [
        (np.array([1, 2], ">i4"), [1, 2]),
        (np.arange(6.0)[::-3], [5, 2]),
        (np.array([1.5], np.float16), [1.5]),
        (np.frombuffer(b"\0" + np.array([7.0]).tobytes(), offset=1), [7]),
        (np.ma.masked_equal([1, -99], -99), [1, np.nan]),
        (pd.Series([4, 5]), [4, 5]),
        ([], []),
    ],
)
def test_any_array_of_numbers(array, expected):
    assert_array_equal(meas.Channel("a", array)[:], expected)


def test_groups_become_observations(tmp_path):
    def observation(name, start):
        voltage = meas.Channel("Va", WAVE, unit="V", x_step=1e-3, start=start)
        return meas.Group(name, [voltage], properties={"nominal_frequency": 50.0})

    later = START + timedelta(hours=1)
    meas.write(tmp_path / "a.pqd", [observation("sag", START), observation("sag", later)])
    observations = meas.open(tmp_path / "a.pqd").observations
    assert [(one.name, one.start) for one in observations] == [("sag", START), ("sag", later)]
    assert observations[1].properties["nominal_frequency"] == 50.0


def test_channels_of_several_files_keep_their_groups(tmp_path, testdata):
    meas.write(tmp_path / "other.dat", meas.Group("other", [meas.Channel("n", [1])]))
    grouped = meas.open(testdata / "famos/groups_variables.dat")
    channels = [grouped["voltage"], meas.open(tmp_path / "other.dat")["n"], *grouped.groups[1]]
    meas.write(tmp_path / "a.dat", channels)
    groups = {
        group.name: [one.name for one in group] for group in meas.open(tmp_path / "a.dat").groups
    }
    assert groups == {"supply": ["voltage"], "other": ["n"], "cabinet": ["door", "fan"]}


def test_a_recording_is_kept_exactly(tmp_path, testdata):
    source = testdata / "pqdif/private-parts.pqd"
    meas.write(tmp_path / "a.pqd", meas.open(source))
    assert (tmp_path / "a.pqd").read_bytes() == source.read_bytes()


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        ({"a": [[1, 2]]}, {}, "a: expected one dimension"),
        ({"a": [1], "t": [0, 1]}, {"x_column": "t"}, "x: expected 1 values, found 2"),
        ({"a": [1], "t": [0]}, {"x_column": "t", "x_step": 1}, "not both"),
        ({"a": [1]}, {"x_step": 0}, "x_step: expected a number above 0"),
        ({"a": [1]}, {"units": {"b": "V"}}, "units: there is no column 'b'"),
        ({"a": [1]}, {"start": "noon"}, "start: expected a time"),
        ({"a": [1]}, {"to": "mdf"}, "to: expected one of"),
        ({"a": [1]}, {"to": "pqdif"}, "time axis"),
        ([], {"x_step": 1}, "x_step: this does not apply to channels"),
    ],
)
def test_requests_that_make_no_sense(tmp_path, data, options, message):
    with pytest.raises(meas.InvalidRequestError, match=message):
        meas.write(tmp_path / "a.dat", data, **options)
    assert not list(tmp_path.iterdir())


def test_data_of_the_wrong_type(tmp_path):
    with pytest.raises(TypeError, match="integers or floats, found <U1"):
        meas.write(tmp_path / "a.dat", {"a": ["x"]})
    with pytest.raises(TypeError, match="expected arrays by name"):
        meas.write(tmp_path / "a.dat", np.zeros(3))
    with pytest.raises(TypeError, match='property "p"'):
        meas.write(tmp_path / "a.dat", {"a": [1]}, properties={"p": object()})


def test_an_output_is_replaced_only_by_force(tmp_path):
    meas.write(tmp_path / "a.dat", {"a": [1]})
    with pytest.raises(FileExistsError, match="force=True"):
        meas.write(tmp_path / "a.dat", {"a": [2]})
    meas.write(tmp_path / "a.dat", {"a": [3]}, force=True)
    assert meas.open(tmp_path / "a.dat")["a"][0] == 3


@pytest.mark.parametrize("rate", [44_100, 22_050])
def test_fda_from_samples(tmp_path, rate):
    seconds = np.arange(rate // 2) / rate
    meas.write_sound(
        tmp_path / "a.fda", 0.5 * np.sin(2 * np.pi * np.outer(seconds, [440, 880])), rate
    )
    rec = meas.open(tmp_path / "a.fda")
    assert (rec.format, len(rec)) == ("fda", 2)
    for channel, pitch in zip(rec, [440, 880], strict=True):
        amplitudes = np.abs(np.fft.rfft(channel[4410:8820])) / 2205
        assert amplitudes.argmax() * 10 == pitch
        assert amplitudes.max() == pytest.approx(0.5, rel=0.1)


def test_int16_sound_is_kept_in_wav(tmp_path):
    samples = np.array([-32768, 0, 5, 32767], "<i2")
    meas.write_sound(tmp_path / "a.wav", samples, 8000, loop=(1, 3))
    with wave.open(str(tmp_path / "a.wav")) as sound:
        assert (sound.getframerate(), sound.readframes(9)) == (8000, samples.tobytes())
    assert meas.open(tmp_path / "a.wav").properties["loop_begin"] == 1
    with pytest.raises(meas.InvalidRequestError, match="floats or int16"):
        meas.write_sound(tmp_path / "b.wav", np.zeros(4, np.int32))
    with pytest.raises(meas.InvalidRequestError, match=r"expected \(frames, channels\)"):
        meas.write_sound(tmp_path / "b.wav", np.zeros((2, 100)))


def test_convert_one_file(tmp_path, testdata):
    options = {"channels": "speed", "until": 0.05, "output_separator": ";", "output_decimal": ","}
    (outcome,) = meas.convert(testdata / "famos/drive.dat", tmp_path / "a.csv", **options)
    assert (outcome.layout, outcome.errors) == ("wide", [])
    header, _, second = (tmp_path / "a.csv").read_text().splitlines()
    assert header == "time since 2026-03-02T09:15:00 [s];speed [km/h]"
    assert second.startswith("0,05;0")


def test_convert_a_folder_with_a_bad_file(tmp_path, testdata):
    inputs, outputs = tmp_path / "in", tmp_path / "out"
    inputs.mkdir()
    shutil.copy(testdata / "famos/drive.dat", inputs)
    (inputs / "bad.dat").write_bytes(b"nonsense")
    with pytest.raises(meas.UnknownFormatError, match="bad.dat"):
        meas.convert(inputs, outputs, to="parquet")
    assert pq.read_table(outputs / "drive.parquet").num_rows == 1001

    with pytest.warns(meas.FileWarning, match="bad.dat"):
        bad, good = meas.convert(inputs, outputs, to="parquet", skip_existing=True, on_error="skip")
    assert isinstance(bad.errors[0], meas.UnknownFormatError)
    assert (good.written, good.errors) == ([], [])


def test_messages_name_keywords_and_not_flags(tmp_path, testdata):
    with pytest.raises(meas.InvalidRequestError, match="to= names it"):
        meas.convert(testdata / "famos/drive.dat", tmp_path / "a.xyz")
