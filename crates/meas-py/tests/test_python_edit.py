"""`meas.edit`, and `assess` on a sheet."""

import datetime
import shutil

import pytest

import meas


def test_channels_are_renamed_and_dropped(testdata, tmp_path):
    outcome = meas.edit(
        testdata / "famos/drive.dat",
        tmp_path / "new.dat",
        rename={"speed": "v"},
        unit={"speed": "m/s"},
        drop="gear",
        set={"rig": 7},
    )
    assert outcome.written == [tmp_path / "new.dat"]
    edited = meas.open(tmp_path / "new.dat")
    assert (edited["v"].unit, len(edited["v"]), edited.properties["rig"]) == ("m/s", 1001, "7")
    assert "gear" not in [channel.name for channel in edited.channels]


def test_limits_are_set_in_place(testdata, tmp_path):
    path = shutil.copy(testdata / "adf/substation.adf", tmp_path)
    limit = {"voltage": (2.2, None)}
    meas.edit(path, in_place=True, limit=limit, set={"installed": datetime.date(2020, 2, 3)})
    edited = meas.open(path)
    assert edited.groups[0].properties["installed"] == datetime.datetime(2020, 2, 3)
    reasons = edited.assess()[0]["attention"][0]["reasons"]
    assert any("low limit of 2.200 V" in reason for reason in reasons)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"drop": "gear"}, "output or in_place"),
        ({"in_place": True}, "nothing to change"),
        ({"in_place": True, "drop": "gaer"}, 'did you mean "gear"'),
        ({"in_place": True, "limit": {"voltage": (1,)}}, "limit: expected LOW:HIGH"),
    ],
)
def test_a_wrong_request_is_refused(testdata, tmp_path, options, message):
    path = shutil.copy(testdata / "famos/drive.dat", tmp_path)
    with pytest.raises(meas.InvalidRequestError, match=message):
        meas.edit(path, **options)


def test_a_sheet_is_assessed(tmp_path):
    path = tmp_path / "sheet.csv"
    path.write_text("cell,voltage,temperature\n1,2.25,77\n2,0,77\n3,2.25,77\n")
    sheet = meas.open(path)
    with pytest.warns(meas.FileWarning, match="taken as °F"):
        (battery,) = sheet.assess()
    assert [cell["cell"] for cell in battery["attention"]] == [2]
