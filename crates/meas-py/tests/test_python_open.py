"""Several files as one recording, and pickling."""

import copy
import pickle
import shutil

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import meas

pytestmark = pytest.mark.filterwarnings("error::meas.FileWarning")


@pytest.fixture
def days(tmp_path):
    """Three files that continue each other, named against their order in time."""
    (tmp_path / "days/old").mkdir(parents=True)
    paths = [tmp_path / "days" / name for name in ("old/c.dat", "b.dat", "a.dat")]
    for day, path in enumerate(paths):
        values = {"level": np.arange(24.0) + 24 * day}
        meas.write(path, values, units={"level": "m"}, x_step=3600, start=f"2026-03-0{day + 1}")
    return paths


def test_a_list_a_glob_and_a_folder_are_joined(days, tmp_path):
    folder = tmp_path / "days"
    for source in (days, iter(days[::-1]), folder, folder / "**/*.dat", f"{folder}/**"):
        (level,) = meas.open(source, concat=True)
        assert (level.unit, level.start_iso) == ("m", "2026-03-01T00:00:00")
        assert_array_equal(level[:], np.arange(72))
        assert_array_equal(level.x[:], np.arange(72) * 3600)


def test_without_concat_each_channel_knows_its_file(days, tmp_path, cli):
    rec = meas.open(days)
    assert (rec.name, rec.format) == ("3 files", "famos")
    assert [one.id for one in rec] == ["0:0", "1:0", "2:0"]
    assert rec.to_pandas(channels="1:0", layout="long")["file"].unique().tolist() == [str(days[1])]
    assert len(rec.to_pandas(concat=True)) == 72
    meas.write(tmp_path / "own.csv", rec)
    cli("convert", *days, "-o", "a.csv")
    assert (tmp_path / "own.csv").read_bytes() == (tmp_path / "a.csv").read_bytes()


def test_convert_takes_a_glob(days, tmp_path):
    assert len(meas.convert(tmp_path / "days/*.dat", f"{tmp_path}/out/", to="csv")) == 2


def test_a_name_with_brackets_is_no_glob(days, tmp_path):
    shutil.copy(days[0], tmp_path / "run[1].dat")
    shutil.copy(days[1], tmp_path / "run1.dat")
    assert meas.open(tmp_path / "run[1].dat")[0][0] == 0


@pytest.mark.parametrize("concat", [False, True])
def test_what_does_not_open_is_named(days, tmp_path, concat):
    with pytest.raises(FileNotFoundError, match=r"no file matches.*\*\.pqd"):
        meas.open(tmp_path / "*.pqd", concat=concat)
    with pytest.raises(meas.InvalidRequestError, match="no input"):
        meas.open([], concat=concat)
    days[1].write_bytes(days[1].read_bytes()[:-20])
    with pytest.raises(meas.DamagedFileError, match="b.dat"):
        meas.open(days, concat=concat)
    with pytest.warns(meas.FileWarning, match="b.dat"):
        meas.open(days, concat=concat, salvage=True)


def test_a_comtrade_pair_opens_by_either_name_and_once(testdata):
    pair = [testdata / "comtrade/fault.cfg", testdata / "comtrade/fault.dat"]
    first, *others = map(meas.open, [*pair, pair, testdata / "comtrade/fault.*"])
    for rec in others:
        assert (rec.format, len(rec)) == ("comtrade", len(first))
        assert_array_equal(rec[0][:], first[0][:])


def test_what_was_opened_from_a_path_is_pickled_without_its_values(testdata, monkeypatch):
    monkeypatch.chdir(testdata)
    rec = meas.open("famos/drive.dat")
    speed = rec["speed"]
    content = pickle.dumps([rec, speed, speed.x, speed.stored, rec.table(channels="gear")])
    assert len(content) < 1000
    monkeypatch.chdir(testdata / "adf")
    again, channel, x, stored, table = pickle.loads(content)
    assert again["speed"] is channel and channel.unit == "km/h"
    for found, expected in [(channel, speed), (x, speed.x), (stored, speed.stored)]:
        assert_array_equal(found[:], expected[:], strict=True)
    assert table.to_arrow().column_names == ["time", "gear"]


def test_a_pickle_keeps_groups_options_and_joins(testdata, days):
    sag = meas.open(testdata / "pqdif/feeder.pqd").observations[2]
    assert pickle.loads(pickle.dumps(sag)).to_arrow().equals(sag.to_arrow())
    batteries = meas.open(testdata / "adf/substation.adf", temperature_unit="F")
    assert pickle.loads(pickle.dumps(batteries)).to_arrow().equals(batteries.to_arrow())
    assert len(pickle.loads(pickle.dumps(meas.open(days, concat=True)["level"]))) == 72


def test_what_cannot_be_opened_again_is_refused(days):
    in_memory = meas.open(days[0].read_bytes())
    with pytest.raises(TypeError, match="only what was opened from a path"):
        pickle.dumps(in_memory[0])
    assert len(copy.copy(in_memory[0])) == 24
    content = pickle.dumps(meas.open(days[0], mmap=False)[0])
    meas.write(days[0], {"other": [1.0]}, force=True)
    with pytest.raises(meas.InvalidRequestError, match="c.dat: the file has changed"):
        pickle.loads(content)


def test_events_and_quality_take_globs_and_name_each_file(testdata):
    glob, paths = str(testdata / "pqdif/fee*.pqd"), [testdata / "pqdif/feeder.pqd"]
    assert meas.quality(glob) == meas.quality(paths) != []
    assert meas.events(glob, aggregate=np.timedelta64(1, "m")) == meas.events(paths) != []
    paths.append(testdata / "famos/drive.dat")
    assert meas.events(meas.open(paths)) == meas.events(paths)
