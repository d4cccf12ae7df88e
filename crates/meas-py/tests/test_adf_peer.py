"""olefile opens the ADF files that we write, and finds each value at its documented offset."""

import datetime
import pathlib
import struct

import olefile
import pytest

SAMPLES = pathlib.Path(__file__).resolve().parents[3] / "testdata" / "adf"
STATION = "CellCorder/Station battery"


def streams(name):
    """Of a sample, or of the file at an absolute path."""
    with olefile.OleFileIO(SAMPLES / name, raise_defects=olefile.DEFECT_UNSURE) as file:
        found = {"/".join(path): file.openstream(path).read() for path in file.listdir()}
        assert file.parsing_issues == []
    return found


def text(field):
    return field.split(b"\0")[0].decode("cp1252")


def cell(stream, number):
    """Flags, voltage, internal resistance, four connections, gravity and temperature."""
    return struct.unpack_from("<8Hh", stream, 8 + 18 * (number - 1))


@pytest.mark.parametrize("path", sorted(SAMPLES.glob("*.adf")), ids=lambda path: path.name)
def test_every_sample_opens_without_a_defect(path):
    assert any(name.startswith("CellCorder/") for name in streams(path.name))


def test_streams_and_their_lengths():
    lengths = {
        name.removeprefix(STATION): len(data) for name, data in streams("substation.adf").items()
    }
    del lengths["/Comments"]
    sets = {f"/Data/{date}": 4649 for date in (20240917, 20250318, 20250916, 20260317)}
    assert lengths == {"/Header": 272, "/Bounds": 328, "/UserDefs/Asset tag": 7} | sets


def test_header():
    header = streams("substation.adf")[f"{STATION}/Header"]
    name, cells, location, model, days = struct.unpack_from("<16sH40s40sd", header, 83)
    assert (text(name), cells) == ("Station battery", 60)
    assert text(location) == "Mill Road substation, control house"
    assert text(model) == "Vented lead-calcium, 2 V, 600 Ah"
    assert datetime.date(1899, 12, 30) + datetime.timedelta(days) == datetime.date(2014, 5, 20)


def test_bounds_have_temperature_before_gravity():
    bounds = list(struct.iter_unpack("<3d4I?", streams("substation.adf")[f"{STATION}/Bounds"]))
    assert bounds[0][:4] == (2.33, 2.25, 2.17, 0x0000FF)
    assert (bounds[6][:3], bounds[7][:3]) == ((32, 25, 15), (1.235, 1.215, 1.195))
    assert [entry[-1] for entry in bounds] == [True] * 4 + [False] * 2 + [True] * 2


def test_the_failing_cell_and_the_comments():
    found = streams("substation.adf")
    last = found[f"{STATION}/Data/20260317"]
    assert max(range(1, 61), key=lambda number: cell(last, number)[2]) == 23
    assert cell(last, 23)[:3] == (0, 2143, 547)
    assert not any(last[8 + 18 * 60 :])
    assert found[f"{STATION}/Comments"].endswith("Room at 21 °C.\r\n".encode("cp1252"))


def test_missing_and_negative_values():
    found = streams("two-batteries.adf")
    ups = found["CellCorder/UPS 1/Data/20260203"]
    assert [cell(ups, number)[1] for number in range(1, 5)] == [13512, 13498, 0, 13530]
    assert cell(found["CellCorder/Cabinet 7/Data/20260112093000"], 1) == (
        0,
        13910,
        0,
        0,
        0,
        0,
        0,
        0,
        -45,
    )


def test_an_edit_changes_only_its_own_bytes(cli):
    changes = ("--limit", "voltage=2.18:2.31", "--set", "location=Yard 2")
    cli("edit", SAMPLES / "substation.adf", "-o", "new.adf", *changes)
    expected = streams("substation.adf")
    header, bounds = (expected[f"{STATION}/{name}"] for name in ("Header", "Bounds"))
    expected[f"{STATION}/Header"] = header[:101] + b"Yard 2".ljust(40, b"\0") + header[141:]
    expected[f"{STATION}/Bounds"] = struct.pack("<3d", 2.31, 2.25, 2.18) + bounds[24:]
    assert streams(cli.folder / "new.adf") == expected


def test_a_sheet_adds_a_stream_and_its_notes(cli, testdata):
    cli("convert", SAMPLES / "substation.adf", testdata / "tables/quarter.csv", "-o", "new.adf")
    old, new = streams("substation.adf"), streams(cli.folder / "new.adf")
    added = new.pop(f"{STATION}/Data/20260616")
    assert cell(added, 1) == (0, 2249, 313, 0, 0, 0, 0, 1214, 250)
    assert cell(added, 4)[1:3] == (0, 0)
    assert new.pop(f"{STATION}/Comments").startswith(old.pop(f"{STATION}/Comments"))
    assert new == old
