"""Which files, channels and times the data source reads."""

import shutil
from datetime import datetime

import pyarrow as pa
import pyarrow.compute as pc
import pytest
from test_spark import alone, read_without_a_session, rows, spark  # noqa: F401

import meas

pytestmark = [pytest.mark.spark, pytest.mark.filterwarnings("ignore::meas.FileWarning")]

SAG = datetime(2026, 3, 2, 9, 15, 0, 200_000)


@pytest.fixture
def folder(tmp_path, testdata):
    for source, target in {
        "famos/drive.dat": "2025/drive.dat",
        "famos/drive_imc3.dat": "2026/drive.imc3",
        "famos/events.dat": "2026/rig/events.dat",
        "comtrade/fault.cfg": "relay/fault.cfg",
        "comtrade/fault.dat": "relay/fault.dat",
        "comtrade/secondary.cff": "relay/secondary.cff",
        "tables/logger.csv": "logger.csv",
    }.items():
        (tmp_path / target).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(testdata / source, tmp_path / target)
    (tmp_path / "2026/rig/events.cfg").write_text("[logger]\nrate=5\n")
    return tmp_path


def read(path, **options):
    return pa.Table.from_batches(read_without_a_session(path=str(path), **options))


def names(path, **options):
    return {file.rpartition("/")[2] for file in read(path, **options)["file"].to_pylist()}


def test_the_usual_files_are_taken_and_tables_on_request(folder):
    assert names(folder) == {"drive.dat", "drive.imc3", "events.dat", "fault.cfg", "secondary.cff"}
    assert names(folder, pathGlobFilter="*.csv") == {"logger.csv"}


@pytest.mark.parametrize(
    ("pattern", "expected"),
    [
        ("*/drive.*", {"drive.dat", "drive.imc3"}),
        ("202[6-9]", {"drive.imc3", "events.dat"}),
        ("{2025,relay}/*.{dat,cfg}", {"drive.dat", "fault.cfg"}),
        ("**/e?ents.dat", {"events.dat"}),
    ],
)
def test_globs(folder, pattern, expected):
    assert names(folder / pattern) == names(f"{folder.as_uri()}/{pattern}") == expected


def test_a_glob_that_matches_nothing(folder):
    with pytest.raises(meas.InvalidRequestError, match="no file matches"):
        read(folder / "*/*.pqd")


def test_a_pair_in_storage_that_is_not_mounted(folder, monkeypatch):
    from pyarrow import fs

    class Storage:
        """Stands in for a bucket."""

        @staticmethod
        def from_uri(uri):
            return fs.SubTreeFileSystem(str(folder), fs.LocalFileSystem()), uri.partition("://")[2]

    expected = read(folder / "relay/fault.cfg")
    monkeypatch.setattr(fs, "FileSystem", Storage)
    table = read("bucket://relay/f*")
    assert set(table["file"].to_pylist()) == {"bucket://relay/fault.cfg"}
    assert table["value"].equals(expected["value"])


def test_an_unknown_option_warns(folder):
    with pytest.warns(
        meas.FileWarning, match="chanels: this option is ignored; there are channels"
    ):
        read(folder / "2025", chanels="speed")


def test_a_channel_that_no_file_has(folder):
    with pytest.raises(meas.InvalidRequestError, match="no channel matches 'sped' in any file"):
        read(folder, channels="sped")
    with pytest.warns(meas.FileWarning, match="no channel matches 'sped' in the 5 of 5 files"):
        assert names(folder, channels="sped,shock") == {"events.dat"}


@pytest.mark.parametrize(
    ("sample", "since", "until"),
    [
        ("pqdif/feeder.pqd", SAG, datetime(2026, 3, 2, 9, 30)),
        ("famos/drive.dat", SAG, SAG),
        ("famos/events.dat", datetime(2026, 3, 5, 10, 0, 0, 1), datetime(2027, 1, 1)),
        ("famos/xy.dat", datetime(2026, 3, 4, 8, 0, 1), datetime(2026, 3, 4, 8, 0, 9)),
        ("famos/groups_variables.dat", datetime(2026, 7, 1, 12, 0, 1), datetime(2027, 1, 1)),
        ("adf/substation.adf", datetime(2025, 6, 1), datetime(2027, 1, 1)),
    ],
)
def test_since_and_until_are_a_filter_on_time(testdata, sample, since, until):
    whole = read(testdata / sample)
    expected = whole.filter((pc.field("time") >= since) & (pc.field("time") <= until))
    assert 0 < len(expected) < len(whole)
    options = {"since": since.isoformat(), "until": until.isoformat(), "maxPartitionBytes": "9000"}
    assert rows(read(testdata / sample, **options)) == rows(expected)


def test_pushed_filters_spare_files_channels_and_times(folder):
    from pyspark.sql import datasource as filters

    from meas.spark import MeasDataSource

    source = MeasDataSource({"path": str(folder), "pushFilters": "true"})
    reader = source.reader(source.schema())
    pushed = [
        filters.StringEndsWith(("file",), "drive.dat"),
        filters.In(("channel",), ["speed", "gear"]),
        filters.Not(filters.EqualTo(("channel",), "gear")),
        filters.LessThanOrEqual(("time",), SAG),
    ]
    assert list(reader.pushFilters(pushed)) == pushed
    (partition,) = reader.partitions()
    table = pa.Table.from_batches(reader.read(partition))
    assert table["x"].to_pylist() == [0, 0.05, 0.1, 0.15, 0.2]


def test_queries_are_right_where_spark_pushes_filters(spark, folder):  # noqa: F811
    def load(**options):
        return spark.read.format("meas").options(**options).load(f"{folder}/202*")

    condition = f"channel = 'speed' and time <= timestamp_ntz'{SAG}' and file like '%.dat'"
    expected = alone(folder / "2025/drive.dat", channels="speed", until=SAG)
    spark.conf.set("spark.sql.python.filterPushdown.enabled", "true")
    try:
        assert rows(load(pushFilters=True).filter(condition).toArrow()) == expected
        assert load(pushFilters=True).filter("file = 'none'").count() == 0
        # By default a frame serves any number of queries.
        frame = load()
        assert rows(frame.filter(condition).toArrow()) == expected
        assert rows(frame.select("*").toArrow()) == rows(read(folder / "202*"))
    finally:
        spark.conf.unset("spark.sql.python.filterPushdown.enabled")
