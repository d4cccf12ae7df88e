"""openpyxl, SciPy and h5py read our Excel, MATLAB and HDF5 files, and find what JSON has."""

import json
import re
import wave
from datetime import datetime, timedelta

import h5py
import numpy as np
import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import scipy.io

SAMPLES = [
    "famos/drive.dat",
    "famos/events.dat",
    "famos/groups_variables_imc3.dat",
    "pqdif/feeder.pqd",
    "adf/substation.adf",
    "tables/logger.csv",
]
ODD_NAMES = ["Öl [°C]", "a/b", "a b", "2nd", "end", "温度 😀", ".", "n" * 70 + "1", "n" * 70 + "2"]


def exported(cli, path, *flags):
    return json.loads(cli("convert", path, "-o", "-", "--to", "json", *flags).stdout)


def assert_same(found, expected):
    """JSON has the shortest digits of each type, and null for NaN."""
    if expected and isinstance(expected[0], str):
        assert list(found) == expected
    else:
        np.testing.assert_array_equal(found, np.array(expected, float).astype(found.dtype))


def write_table(cli, columns):
    pq.write_table(pa.table(columns), cli.folder / "in.parquet")
    return "in.parquet"


def complex_famos(cli, kind):
    """Two components of two doubles each: real and imaginary (4), or magnitude and phase (5)."""

    def key(name, body):
        return f"|{name},1,{len(body)},{body};"

    text = "|CF,2,1,1;" + key("CK", "1,1") + key("CG", f"2,{kind},2") + key("CD", "50,1,2,Hz,0,0,0")
    for n, unit in enumerate(["V", "V" if kind == 4 else "d"]):
        text += key("CC", f"{n + 1},1") + key("CP", f"{n + 1},8,8,64,0,0,1,0")
        text += key("Cb", f"1,0,{n + 1},1,{n * 16},16,0,16,1,0,0,") + key("CR", f"0,1,0,1,1,{unit}")
    text += key("CN", "0,0,0,1,z,0,")
    data = np.array([1, 2, 3, 4], "<f8").tobytes()
    (cli.folder / "z.dat").write_bytes(f"{text}|CS,1,34,1,".encode() + data + b";")
    return "z.dat"


def read_mat(cli, source, *flags):
    cli("convert", source, "-o", "out.mat", "--force", *flags)
    loaded = scipy.io.loadmat(cli.folder / "out.mat", squeeze_me=True, struct_as_record=False)
    return {name: one for name, one in loaded.items() if not name.startswith("__")}


def chars(value):
    return value if isinstance(value, str) else "".join(value)


@pytest.mark.parametrize("sample", SAMPLES)
def test_mat_has_a_struct_per_channel(cli, testdata, sample):
    info, structs = exported(cli, testdata / sample), read_mat(cli, testdata / sample)
    structs = list(structs.values())
    assert len(structs) == len(info["channels"]) + len(info["variables"])
    for struct, channel in zip(structs, info["channels"], strict=False):
        for field in ["name", "unit", "x_unit", "start", "comment", "group"]:
            assert chars(getattr(struct, field)) == (channel[field] or "")
        assert_same(np.atleast_1d(struct.values), channel["values"])
        assert_same(np.atleast_1d(struct.x), channel["x"])
        if events := channel.get("events"):
            assert list(struct.event_first) == [event["first"] + 1 for event in events]
            assert list(struct.event_start) == [event["start"] for event in events]
    for struct, variable in zip(structs[len(info["channels"]) :], info["variables"], strict=True):
        assert struct.name == variable["name"] and np.array_equal(struct.values, variable["value"])


def test_mat_names_are_valid_and_distinct(cli):
    structs = read_mat(cli, write_table(cli, {name: [0, 1] for name in ["x", *ODD_NAMES]}))
    assert list(structs)[:5] == ["Oel", "a_b", "a_b_2", "x2nd", "xend"]
    assert all(re.fullmatch("[A-Za-z][A-Za-z0-9_]{0,62}", name) for name in structs)
    assert [one.name for one in structs.values()] == ["Öl", *ODD_NAMES[1:]]
    assert structs["Oel"].unit == "°C"


def test_mat_has_doubles_where_they_are_exact(cli):
    kinds = {"small": pa.int16(), "large": pa.uint64(), "single": pa.float32()}
    columns = {"x": [0, 1]} | {name: pa.array([1, 2], kind) for name, kind in kinds.items()}
    for flags, small in [([], "float64"), (["--stored"], "int16")]:
        structs = read_mat(cli, write_table(cli, columns), *flags).values()
        assert [one.values.dtype for one in structs] == [small, "uint64", "float32"]


def test_complex_values_come_out(cli):
    assert list(read_mat(cli, complex_famos(cli, 4))["z"].values) == [1 + 3j, 2 + 4j]
    polar = read_mat(cli, complex_famos(cli, 5))["z"]
    assert (list(polar.values), list(polar.phase), polar.phase_unit) == ([1, 2], [3, 4], "d")
    cli("convert", complex_famos(cli, 4), "-o", "z.h5")
    with h5py.File(cli.folder / "z.h5") as file:
        assert list(file[file["z"].attrs["second_part"]]) == [3, 4]
    cli("convert", "z.dat", "-o", "z.xlsx")
    assert sheets(cli.folder / "z.xlsx")["z"][1:] == [(0, 1, 3), (50, 2, 4)]


def values_of(dataset):
    return dataset.asstr()[:] if dataset.dtype == object else dataset[:]


@pytest.mark.parametrize("sample", SAMPLES)
def test_hdf5_has_a_dataset_per_channel(cli, testdata, sample):
    info = exported(cli, testdata / sample)
    cli("convert", testdata / sample, "-o", "out.h5")
    with h5py.File(cli.folder / "out.h5") as file:
        assert set(file.attrs) == set(info["properties"])
        groups = [one for one in file.values() if isinstance(one, h5py.Group)]
        groups = {(one.attrs["name"], one.attrs["start"]): one for one in groups}
        folders = {one["id"]: groups[one["name"], one["start"] or ""] for one in info["groups"]}
        for channel in info["channels"]:
            dataset = folders.get(channel["group_id"], file)[channel["name"]]
            about = dataset.attrs
            for field in ["name", "unit", "x_unit", "start", "comment"]:
                assert about[field] == (channel[field] or "")
            assert_same(values_of(dataset), channel["values"])
            if "x" in about:
                assert_same(file[about["x"]][:], channel["x"])
            else:
                x = about["x_first"] + about["x_step"] * np.arange(len(dataset))
                np.testing.assert_allclose(x, channel["x"], atol=1e-12)
            if events := channel.get("events"):
                assert list(file[about["event_first"]]) == [event["first"] for event in events]
                assert_same(values_of(file[about["event_start"]]), [one["start"] for one in events])
        for variable in info["variables"]:
            folder = file[variable["group"] or "/"]
            dataset = folder[variable["name"].replace("/", "_")]
            assert list(values_of(dataset)) == list(np.atleast_1d(variable["value"]))


def test_a_slash_makes_no_hdf5_group(cli):
    source = write_table(cli, {name: [0, 1] for name in ["x", "a_b", *ODD_NAMES[1:]]})
    cli("convert", source, "-o", "out.h5")
    with h5py.File(cli.folder / "out.h5") as file:
        datasets = [one for one in file.values() if "name" in one.attrs]
        assert all(isinstance(one, h5py.Dataset) for one in file.values())
        assert {one.attrs["name"] for one in datasets} == {"a_b", *ODD_NAMES[1:]}


def test_hdf5_of_many_blocks(cli):
    words = np.random.default_rng(1).integers(-32768, 32768, (300_003, 2), dtype="<i2")
    with wave.open(str(cli.folder / "noise.wav"), "wb") as sound:
        sound.setparams((2, 2, 8000, 0, "NONE", ""))
        sound.writeframes(words.tobytes())
    cli("convert", "noise.wav", "-o", "noise.h5")
    with h5py.File(cli.folder / "noise.h5") as file:
        left, right = (file[one["name"]] for one in cli.channels("noise.wav"))
        np.testing.assert_array_equal(np.stack([left, right], axis=1), words / 32768)


def test_hdf5_keeps_each_type_and_can_be_added_to(cli):
    kinds = ["i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8", "f4", "f8"]
    columns = {kind: np.array([-1, 0, 100]).astype(kind) for kind in kinds}
    texts = ["é" * 5000, "a", "b" * 4048]
    cli("convert", write_table(cli, {"x": [0, 1, 2], "log": texts} | columns), "-o", "out.h5")
    with h5py.File(cli.folder / "out.h5", "r+") as file:
        file["added"] = [1]
        file["f8"].attrs["unit"] = "V"
    with h5py.File(cli.folder / "out.h5") as file:
        for kind, values in columns.items():
            np.testing.assert_array_equal(file[kind][:], values, strict=True)
        assert list(values_of(file["log"])) == texts
        assert [file[name].attrs["unit"] for name in ["f4", "f8"]] == ["", "V"]


def sheets(path):
    return {sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook(path)}


def test_a_sheet_has_dates_units_and_a_frozen_header(cli, testdata):
    source = testdata / "famos/drive.dat"
    cli("convert", source, "-o", "out.xlsx")
    values, properties = openpyxl.load_workbook(cli.folder / "out.xlsx")
    assert values.freeze_panes == properties.freeze_panes == "A2"
    times, *columns = values.iter_cols(values_only=True)
    for column, channel in zip(columns, exported(cli, source)["channels"], strict=True):
        name, unit, start = channel["name"], channel["unit"], datetime(2026, 3, 2, 9, 15)
        assert column == (f"{name} [{unit}]" if unit else name, *channel["values"])
        assert times == ("time", *(start + timedelta(seconds=x) for x in channel["x"]))
        assert ("channel", name, "start", start, None) in properties.values


def test_each_axis_has_a_sheet_and_fast_ones_keep_their_x(cli, testdata):
    source = testdata / "pqdif/feeder.pqd"
    cli("convert", source, "-o", "out.xlsx")
    *tables, _ = sheets(cli.folder / "out.xlsx").values()
    columns = [list(column[1:]) for rows in tables for column in list(zip(*rows, strict=True))[1:]]
    # Excel's files have 16 digits or 17, as the writer likes.
    expected = [
        pytest.approx(one["values"], rel=1e-15) for one in exported(cli, source)["channels"]
    ]
    assert len(columns) == len(expected) and all(one in columns for one in expected)
    assert {type(rows[2][0]) for rows in tables} == {datetime, float}


def test_battery_readings_are_one_sheet(cli, testdata):
    cli("convert", testdata / "adf/substation.adf", "-o", "out.xlsx")
    (header, *rows), _ = sheets(cli.folder / "out.xlsx").values()
    assert header[:3] == ("battery", "date", "cell") and len(rows) == 240
    assert all(isinstance(row[1], datetime) for row in rows)


def test_what_a_cell_cannot_hold_is_named(cli):
    columns = {
        "x": [0, 1, 2],
        "=1+1": ["=A1", "007", "t" * 40_000],
        "real": [float("inf"), float("nan"), 0.1],
        "whole": [2**60 + 1, 5, -7],
    }
    done = cli("convert", write_table(cli, columns), "-o", "out.xlsx")
    sheet = openpyxl.load_workbook(cli.folder / "out.xlsx").worksheets[0]
    assert list(sheet.values) == [
        tuple(columns),
        (0, "=A1", "inf", str(2**60 + 1)),
        (1, "007", None, 5),
        (2, "t" * 32_767, 0.1, -7),
    ]
    assert {cell.data_type for cell in sheet["B"]} == {"s"}
    assert all(words in done.stderr for words in ["infinity", "15 digits", "32,767"])


def test_a_zone_is_in_the_heading(cli):
    (cli.folder / "in.csv").write_text(
        "time,v\n2026-03-02T09:00:00+01:00,1\n2026-03-02T09:10:00+01:00,2\n"
    )
    cli("convert", "in.csv", "-o", "out.xlsx")
    header, first, _ = sheets(cli.folder / "out.xlsx")["v"]
    assert (header, first) == (("time [UTC+01:00]", "v"), (datetime(2026, 3, 2, 9), 1))


def test_too_many_rows_are_refused(cli):
    with wave.open(str(cli.folder / "long.wav"), "wb") as sound:
        sound.setparams((1, 2, 8000, 0, "NONE", ""))
        sound.writeframes(bytes(2 * 1_048_576))
    assert "--step" in cli("convert", "long.wav", "-o", "out.xlsx", status=1).stderr
    assert not (cli.folder / "out.xlsx").exists()
