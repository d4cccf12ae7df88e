"""COMTRADE against PyPI's `comtrade`, which is an independent reader, and through the command."""

import json
import shutil
import struct

import comtrade
import numpy as np
import pytest

KINDS = [
    (1999, "ascii"),
    (1999, "binary"),
    (2013, "ascii"),
    (2013, "binary"),
    (2013, "binary32"),
    (2013, "float32"),
]


def exported(cli, path, *flags):
    return json.loads(cli("convert", path, "-o", "-", "--to", "json", *flags).stdout)["channels"]


def load(path):
    return comtrade.load(str(path), use_double_precision=True, ignore_warnings=True)


def assert_both_read_the_same(cli, path):
    theirs, ours = load(path), exported(cli, path)
    assert theirs.analog_channel_ids + theirs.status_channel_ids == [one["name"] for one in ours]
    for values, one in zip([*theirs.analog, *theirs.status], ours, strict=True):
        np.testing.assert_allclose(np.array(one["values"], dtype=float), values, rtol=1e-15)
        np.testing.assert_allclose(one["x"], theirs.time, atol=1e-12)
    return theirs


@pytest.mark.parametrize("extension", ["cfg", "cff"])
@pytest.mark.parametrize(("revision", "data"), KINDS)
def test_both_read_what_we_write(cli, extension, revision, data):
    time = np.arange(400) / 4000
    volts = 325 * np.sin(2 * np.pi * 60 * time)
    gappy = np.where(np.arange(400) % 50 == 7, np.nan, volts / 10)
    rows = (f"{t},{v},{i}".replace("nan", "") for t, v, i in zip(time, volts, gappy, strict=True))
    (cli.folder / "in.csv").write_text("time [s],Va [V],Ia [A]\n" + "\n".join(rows) + "\n")
    kind = ["--comtrade-revision", revision, "--comtrade-data", data]
    cli("convert", "in.csv", "--start", "2026-03-02T09:15", "-o", f"out.{extension}", *kind)

    theirs = assert_both_read_the_same(cli, cli.folder / f"out.{extension}")
    np.testing.assert_allclose(theirs.analog[0], volts, atol=650 / 65000)
    np.testing.assert_allclose(theirs.analog[1], gappy, atol=65 / 65000)
    assert (theirs.rev_year, theirs.frequency) == (str(revision), 60)
    assert theirs.cfg.sample_rates == [[4000, 400]]


@pytest.mark.parametrize("name", ["fault.cfg", "secondary.cff"])
def test_both_read_the_samples_and_their_rebuilds(cli, testdata, name):
    assert_both_read_the_same(cli, testdata / "comtrade" / name)
    for output in ["a.cfg", "b.cff"]:
        cli("convert", testdata / "comtrade" / name, "--rebuild", "-o", output)
        assert_both_read_the_same(cli, cli.folder / output)


def test_both_read_a_binary_record_of_1991_with_no_rate(cli):
    states = "".join(f"{number},s{number},0\n" for number in range(1, 18))
    (cli.folder / "old.cfg").write_text(
        f"Mill,7\n18,1A,17D\n1,Ia,A,,A,0.5,-3,0,0,4095\n{states}50\n0\n0,3\n"
        "03/25/1996,01:02:03.5\n03/25/1996,01:02:03.6\nBINARY\n"
    )
    rows = [(1, 0, 7, 1, 0), (2, 900, -1, 0x8000, 1), (3, 2500, 4095, 0x0F0, 0)]
    (cli.folder / "old.dat").write_bytes(b"".join(struct.pack("<IIhHH", *row) for row in rows))
    theirs = assert_both_read_the_same(cli, cli.folder / "old.cfg")
    assert cli.channels("old.dat")[0]["start"][:23] == theirs.start_timestamp.isoformat()[:23]


@pytest.mark.parametrize("name", ["fault.cfg", "secondary.cff"])
def test_pqdif_and_back_keeps_values_names_phases_and_times(cli, testdata, name):
    source = testdata / "comtrade" / name
    cli("convert", source, "-o", "between.pqd")
    cli("convert", "between.pqd", "-o", "back.cfg")
    before, after = load(source), load(cli.folder / "back.cfg")
    for what in ["analog_channel_ids", "status_channel_ids", "analog_phases", "frequency"]:
        assert getattr(after, what) == getattr(before, what)
    for what in ["station_name", "rec_dev_id", "start_timestamp", "trigger_timestamp"]:
        assert getattr(after, what) == getattr(before, what)
    for old, new in zip(before.cfg.analog_channels, after.cfg.analog_channels, strict=True):
        needed = old.primary / old.secondary if old.pors == "S" else 1
        assert (new.pors, new.primary / new.secondary) == (old.pors, needed)
    np.testing.assert_allclose(after.analog, before.analog, rtol=1e-12)
    np.testing.assert_array_equal(after.status, before.status)
    np.testing.assert_allclose(after.time, before.time, atol=1e-12)


def test_a_copy_is_exact_and_a_change_is_made(cli, testdata):
    cli("convert", testdata / "comtrade/fault.dat", "-o", "one.cff")
    cli("convert", "one.cff", "-o", "TWO.CFG")
    for extension in ["cfg", "dat"]:
        original = (testdata / f"comtrade/fault.{extension}").read_bytes()
        assert (cli.folder / f"TWO.{extension.upper()}").read_bytes() == original

    cli("convert", "one.cff", "-o", "text.cfg", "--comtrade-data", "ascii")
    cli("convert", "one.cff", "-o", "some.cfg", "-c", "IA", "-c", "trip")
    text, some = load(cli.folder / "text.cfg"), load(cli.folder / "some.cfg")
    assert (text.ft, some.ft, some.status_channel_ids) == ("ASCII", "BINARY", ["trip"])
    assert list(some.analog[0]) == list(text.analog[3])

    source = testdata / "comtrade/secondary.cff"
    cli("convert", source, "-o", "primary.cfg", "--transducer-ratios")
    primary = load(cli.folder / "primary.cfg")
    assert primary.cfg.analog_channels[0].pors == "P" and primary.hdr.startswith("Earth fault")
    np.testing.assert_allclose(primary.analog[0], np.array(load(source).analog[0]) * 200)


def test_a_cut_record_is_salvaged_into_a_whole_one(cli, testdata):
    shutil.copy(testdata / "comtrade/fault.cfg", cli.folder / "cut.cfg")
    (cli.folder / "cut.dat").write_bytes((testdata / "comtrade/fault.dat").read_bytes()[:2210])
    assert "--salvage" in cli("info", "cut.cfg", status=1).stderr
    cli("convert", "cut.cfg", "--salvage", "-o", "whole.cfg")
    assert assert_both_read_the_same(cli, cli.folder / "whole.cfg").total_samples == 100


def test_a_folder_gives_each_record_once_and_keeps_its_files(cli, testdata):
    folder = cli.folder / "in"
    folder.mkdir()
    shutil.copy(testdata / "comtrade/fault.cfg", folder / "a.CFG")
    shutil.copy(testdata / "comtrade/fault.dat", folder / "a.dat")
    shutil.copy(testdata / "comtrade/secondary.cff", folder / "b.cff")
    shutil.copy(testdata / "famos/xy.dat", folder / "c.dat")
    (folder / "c.cfg").write_text("[logger]\n")
    (folder / "CITATION.cff").write_text("title: x\n")
    cli("convert", "in", "--to", "csv", "-o", "out/")
    assert sorted(one.name for one in (cli.folder / "out").iterdir()) == ["a.csv", "b.csv", "c.csv"]
    assert len(exported(cli, "in/a.CFG", "in/a.dat")) == 8
    assert "analog channel" in cli("dump", "in/a.dat").stdout

    refused = cli("convert", "in/a.CFG", "--to", "famos", "-o", "in/", "--force", status=1)
    assert "would replace an input" in refused.stderr
