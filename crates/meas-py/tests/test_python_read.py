"""Opening files and reading values from Python."""

import io
import json
import pickle
import subprocess
import sys
import warnings
from datetime import datetime, timedelta, timezone
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import meas

TESTDATA = Path(__file__).resolve().parents[3] / "testdata"
DRIVE = TESTDATA / "famos/drive.dat"
SAMPLES = sorted(
    path for folder in ("famos", "pqdif", "adf", "relic") for path in (TESTDATA / folder).iterdir()
)


def key(name, version, body):
    return b"|%s,%d,%d,%s;" % (name, version, len(body), body)


def famos_by_the_spec(stored, name=b"force"):
    """One int16 channel in N, scaled by 0.5 and 10, at 4 Hz from x = 1."""
    data = np.asarray(stored, "<i2").tobytes()
    return b"".join(
        [
            b"|CF,2,1,1;|CK,1,3,1,1;",
            key(b"CG", 1, b"1,1,1"),
            key(b"CD", 1, b"0.25,1,1,s,0,0,0"),
            key(b"NT", 1, b"2,3,2026,9,15,1.123456789"),
            key(b"CC", 1, b"1,1"),
            key(b"CP", 1, b"1,2,4,16,0,0,1,0"),
            key(b"Cb", 1, b"1,0,1,1,0,%d,0,%d,1,1.0,0," % (len(data), len(data))),
            key(b"CR", 1, b"1,0.5,10,1,1,N"),
            key(b"CN", 1, b"0,0,0,%d,%s,0," % (len(name), name)),
            key(b"CS", 1, b"1," + data),
        ]
    )


def test_a_file_laid_out_from_the_spec():
    force = meas.open(famos_by_the_spec([-4, 0, 7]))["force"]
    assert (force.id, force.unit, force.kind, force.scale) == ("0", "N", "analog", (0.5, 10.0))
    assert force.start == datetime(2026, 3, 2, 9, 15, 1, 123456)
    assert force.start_iso == "2026-03-02T09:15:01.123456789"
    assert_array_equal(force[:], np.array([8.0, 10.0, 13.5]), strict=True)
    assert_array_equal(force.stored[:], np.array([-4, 0, 7], np.int16), strict=True)
    assert_array_equal(force.x[:], [1.0, 1.25, 1.5])
    assert (force.x.name, force.x.unit, force.x.step) == ("time", "s", 0.25)
    assert force.stats() == meas.Stats(
        count=3, first=8.0, last=13.5, min=8.0, max=13.5, sum=31.5, mean=10.5
    )


@pytest.mark.parametrize("threads", [1, 2, 5])
def test_long_reads_are_the_same_on_any_number_of_threads(threads):
    stored = np.random.default_rng(1).integers(-32768, 32768, 1_500_001, np.int16)
    force = meas.open(famos_by_the_spec(stored), threads=threads)["force"]
    assert_array_equal(force[:], stored * 0.5 + 10)
    assert_array_equal(force.stored[3:], stored[3:])
    for step in (7, -7, 5000):
        assert_array_equal(force.stored[::step], stored[::step])


def test_indexing_is_that_of_an_array():
    expected = np.arange(10) * 0.5 + 10
    force = meas.open(famos_by_the_spec(range(10)))["force"]
    ends = [None, -12, -3, 0, 4, 10, 2**70]
    for part in (slice(a, b, step) for a in ends for b in ends for step in (None, 3, -1, -4)):
        assert force[part].tolist() == expected.tolist()[part], part
    assert (force[0], force[-1], force[np.int8(2)]) == (10.0, 14.5, 11.0)
    assert list(force) == expected.tolist()
    assert np.mean(force) == expected.mean()
    assert [len(block) for block in force.blocks(4)] == [4, 4, 2]
    with pytest.raises(IndexError, match="position 10 is outside the 10 values"):
        force[10]
    with pytest.raises(TypeError, match="expected a position or a slice, found float"):
        force[1.0]
    with pytest.raises(ValueError, match="at least 1"):
        force.blocks(0)


def test_every_kind_of_source(tmp_path):
    content, copy = DRIVE.read_bytes(), tmp_path / "Prüf stand.bin"
    copy.write_bytes(content)
    with DRIVE.open("rb") as file:
        sources = [str(copy), copy, content, bytearray(content), memoryview(content), file]
        for source in [*sources, io.BytesIO(content)]:
            assert meas.open(source)["speed"][:].max() == 59.5
    with DRIVE.open(encoding="latin-1") as text, pytest.raises(TypeError, match="binary mode"):
        meas.open(text)
    with pytest.raises(TypeError, match="expected a path, bytes or a file object, found int"):
        meas.open(3)


@pytest.mark.filterwarnings("ignore::meas.FileWarning")
@pytest.mark.parametrize("path", SAMPLES, ids=lambda path: path.name)
def test_channels_agree_with_the_description(path):
    rec = meas.open(path)
    described = rec.describe(stats=True)
    assert (rec.format, list(rec.properties)) == (described["format"], [*described["properties"]])
    assert [group.id for group in rec.groups] == [group["id"] for group in described["groups"]]
    for channel, entry in zip(rec, described["channels"], strict=True):
        own = (channel.id, channel.group, channel.name, channel.unit, len(channel), channel.kind)
        assert own == tuple(entry[key] for key in ("id", "group", "name", "unit", "len", "kind"))
        assert channel.start_iso == entry["start"]
        assert len(channel.stored[:]) == len(channel.x[:]) == len(channel)
        assert np.nansum(channel[:]) == pytest.approx(entry["stats"]["sum"], abs=1e-6)


def test_stored_values_keep_their_type():
    for channel in meas.open(TESTDATA / "famos/number_formats.dat"):
        assert channel.stored[:].dtype == f"{channel.name[0]}{int(channel.name[1:]) // 8}"


def test_finding_channels(tmp_path):
    names = ["left", "twin", "twin", "0"]
    meas.write(tmp_path / "a.dat", [meas.Channel(name, [n]) for n, name in enumerate(names)])
    rec = meas.open(tmp_path / "a.dat")
    assert [rec[key][0] for key in ("left", "2", "0", 0, -1)] == [0, 2, 3, 0, 3]
    assert "twin" in rec and "1" in rec and "right" not in rec
    with pytest.raises(meas.AmbiguousNameError, match="use one of the ids '1', '2'") as error:
        rec["twin"]
    assert error.value.ids == ("1", "2")
    with pytest.raises(
        KeyError, match="^no channel has the name or id 'lfet'; did you mean 'left'"
    ):
        rec["lfet"]


def test_groups_variables_and_zones():
    rec = meas.open(TESTDATA / "famos/groups_variables.dat")
    supply, cabinet = rec.groups
    assert (supply.name, supply.comment, supply.properties) == (
        "supply",
        "mains side",
        {"rating": 2.5},
    )
    assert [channel.name for channel in cabinet] == ["door", "fan"]
    assert supply["voltage"] is rec["voltage"]
    assert rec["voltage"].start == datetime(2026, 7, 1, 12, tzinfo=timezone(timedelta(hours=2)))
    assert rec["voltage"].start.utcoffset() == timedelta(hours=2)
    values = {variable.name: variable.value for variable in rec.variables}
    assert values == {"site": "hall 3", "steps": ["warm up", "load"], "cycles": 200}
    assert rec.observations == ()


def test_events_segments_complex_values_and_texts():
    shock = meas.open(TESTDATA / "famos/events.dat")["shock"]
    assert shock.events[1] == meas.Event(
        first=4, length=3, start=datetime(2026, 3, 5, 10, 7, 30, 500_000)
    )
    assert_array_equal(shock[shock.events[1].positions], [15, -8, 0.5])

    rec = meas.open(TESTDATA / "famos/complex_segments.dat")
    assert rec["impedance"].second_part.name == "imaginary"
    assert_array_equal(rec["impedance"].second_part[:], [-2, -9, -17])
    assert rec["spectra"].segments == meas.Segments(
        length=3, z_first=1000, z_step=500, z_unit="1/min"
    )

    log = meas.open(TESTDATA / "famos/timed_texts.dat")["log"]
    assert log.texts(1) == ["engine started", "oil at 40 °C"]
    with pytest.raises(meas.InvalidRequestError, match="holds no texts"):
        shock.texts()


def test_observations():
    rec = meas.open(TESTDATA / "pqdif/feeder.pqd")
    assert [channel for one in rec.observations for channel in one] == list(rec.channels)
    assert all(one.start == one.channels[0].start for one in rec.observations)


def test_assessments():
    rec = meas.open(TESTDATA / "adf/substation.adf")
    worst = rec.assess()[0]["attention"][0]
    assert (worst["cell"], worst["severity"]) == (23, "replace")
    assert rec.assess(replace_percent=500)[0]["attention"][0]["severity"] == "test"
    with pytest.raises(meas.InvalidRequestError, match="expected an ADF file, found famos"):
        meas.open(DRIVE).assess()


def test_options_change_the_values():
    path = TESTDATA / "adf/substation.adf"
    id = next(channel.id for channel in meas.open(path) if channel.id.endswith("/temperature"))
    celsius, kelvin = meas.open(path)[id], meas.open(path, temperature_unit="K")[id]
    assert kelvin[:] == pytest.approx(celsius[:] + 273.15)
    assert meas.open(famos_by_the_spec([1], b"\xf1\xe8\xeb\xe0"), encoding=1251)[0].name == "сила"


def test_each_fault_has_its_class(tmp_path):
    with pytest.raises(FileNotFoundError, match="missing.dat"):
        meas.open(tmp_path / "missing.dat")
    with pytest.raises(meas.UnknownFormatError):
        meas.open(b"plain text")
    with pytest.raises(meas.UnsupportedError):
        meas.open(b"|CF,1,1,1;|CK,1,3,1,1;")
    with pytest.raises(meas.LimitError, match="raise it with max_channels="):
        meas.open(DRIVE, max_channels=2)
    with pytest.raises(meas.InvalidRequestError, match="^encoding: "):
        meas.open(DRIVE, encoding="runes")
    with pytest.raises(ValueError, match="^threads: "):
        meas.open(DRIVE, threads=0)
    with pytest.raises(TypeError, match="^salvage: "):
        meas.open(DRIVE, salvage="yes")
    with pytest.raises(TypeError, match="unexpected keyword argument 'savage'"):
        meas.open(DRIVE, savage=True)


def test_a_cut_file_is_an_error_or_a_warning(tmp_path):
    path = tmp_path / "cut.dat"
    path.write_bytes(famos_by_the_spec(range(100))[:-101])
    with pytest.raises(meas.DamagedFileError, match="salvage=True") as caught:
        meas.open(path)
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.path, error.salvageable) == (str(path), True)
    assert f"at byte {error.offset}" in str(error)

    with pytest.warns(meas.FileWarning, match="cut.dat") as issued:
        rec = meas.open(path, salvage=True)
    assert [str(one.message) for one in issued] == [f"{path}: {one}" for one in rec.warnings]
    assert issued[0].filename == __file__
    assert_array_equal(rec["force"].stored[:], range(50))


def test_a_sound_file_gives_no_warning():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert meas.open(DRIVE).warnings == ()


def test_closing_leaves_channels_in_use_alone():
    with meas.open(DRIVE) as rec:
        speed = rec["speed"]
    assert speed[:].max() == 59.5
    assert repr(rec).endswith("famos, closed>")
    with pytest.raises(ValueError, match="the recording is closed"):
        rec["speed"]


def test_what_is_read_cannot_be_changed():
    with pytest.raises(AttributeError):
        meas.open(DRIVE)["speed"].unit = "mph"


def test_reprs():
    rec = meas.open(DRIVE.read_bytes())
    speed = "'speed' [km/h]: 1001 values every 0.05 s from 2026-03-02T09:15:00"
    assert repr(rec["speed"]) == f"<meas.Channel {speed}>"
    lines = repr(rec).splitlines()
    assert lines[:2] == ["<meas.Recording '<bytes>': famos, 6 channels", f"  0  {speed}"]
    assert "\x1b" not in repr(meas.Channel("\x1b[2J", [1], unit="\x1b[2J"))


def test_the_command():
    def run(*arguments):
        command = [sys.executable, "-m", "meas", *arguments]
        return subprocess.run(command, capture_output=True, encoding="utf-8")

    assert json.loads(run("info", "--json", DRIVE).stdout) == meas.open(DRIVE).describe()
    assert run("--version").stdout.split() == ["meas", meas.__version__]
    assert [run("info", __file__).returncode, run("--no-such-flag").returncode] == [1, 2]
