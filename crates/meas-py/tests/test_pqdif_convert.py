"""PQDIF as the command writes it: from tables, from parts of PQDIF, and from several files."""

import json
import math


def definitions(cli, path):
    """The lines of the dump from the data source to the first observation, without offsets."""
    entries = json.loads(cli("dump", "--json", path).stdout)["entries"]
    names = [entry["name"] for entry in entries]
    kept = entries[names.index("tagRecDataSource") : names.index("tagRecObservation")]
    return [(entry["name"], entry["value"]) for entry in kept if entry["depth"] > 0]


def test_a_table_gets_labels_and_says_so(cli, tmp_path):
    rows = (f"{n / 7680:.6f},{math.sin(n / 20):.3f},1" for n in range(200))
    (tmp_path / "a.csv").write_text("time [s],U L2-N [kV],speed [km/h]\n" + "\n".join(rows))
    flags = ["--start", "2026-03-02T09:15", "--frequency", 60, "--nominal", 7200]
    done = cli("convert", "a.csv", *flags, "-o", "a.pqd")
    assert '"U L2-N" (voltage BN)' in done.stderr
    assert 'tell no quantity: "speed"' in done.stderr
    voltage = cli.channels("a.pqd")[0]
    found = [voltage["properties"][name] for name in ("phase", "quantity_type", "nominal")]
    assert found == ["BN", "waveform", 7200]
    assert (voltage["unit"], voltage["stats"]["max"]) == ("V", 1000)


def test_a_selection_keeps_definitions_and_settings(cli, testdata):
    source = testdata / "pqdif/feeder.pqd"
    assert "warning" not in cli("convert", source, "--until", 0.05, "-o", "a.pqd").stderr
    assert definitions(cli, "a.pqd") == definitions(cli, source)
    table = ["--layout", "long", "--to", "csv", "-o", "-"]

    def values(*arguments):
        lines = cli("convert", *arguments, *table).stdout.splitlines()
        return [line.split(",")[-3:] for line in lines]

    assert values("a.pqd") == values(source, "--until", 0.05)


def test_a_new_location_changes_nothing_else(cli, testdata):
    source = testdata / "pqdif/feeder.pqd"
    cli("convert", source, "--set", "location=Yard", "-o", "a.pqd")
    pairs = zip(definitions(cli, "a.pqd"), definitions(cli, source), strict=True)
    assert [new for new, old in pairs if new != old] == [("tagLocationDS", 'CHAR1[5] "Yard"')]


def test_resampling_says_that_the_structure_is_new(cli, testdata):
    source = testdata / "pqdif/minimal.pqd"
    assert "made anew" in cli("convert", source, "--step", 0.001, "-o", "a.pqd").stderr


def test_only_different_meters_cause_a_warning(cli, testdata):
    feeder, other = testdata / "pqdif/feeder.pqd", testdata / "pqdif/minimal.pqd"
    for flags in ([], ["--channel", "Va"]):
        done = cli("convert", feeder, other, *flags, "--force", "-o", "a.pqd")
        assert '2 instruments ("Feeder 7", "meter")' in done.stderr
        assert "made anew" not in done.stderr
    assert "instruments" not in cli("convert", feeder, feeder, "-o", "b.pqd").stderr
