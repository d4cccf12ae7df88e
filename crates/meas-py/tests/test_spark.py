"""The data source on a real Spark with two executor processes, against a single machine."""

import json
import os
import re
import shutil
import sys
from collections import Counter
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import meas

pytestmark = [pytest.mark.spark, pytest.mark.filterwarnings("ignore::meas.FileWarning")]

ROOT = Path(__file__).resolve().parents[3]
SAMPLES = [
    "famos/drive.dat",
    "famos/events.dat",
    "famos/groups_variables_imc3.dat",
    "famos/rig_flow.raw",
    "pqdif/feeder.pqd",
    "adf/substation.adf",
    "relic/beep-mono-256.fda",
]


@pytest.fixture(scope="module")
def spark(tmp_path_factory):
    import pyspark
    from pyspark.sql import SparkSession

    import meas.spark

    # The workers write their logs below Spark's home, so it is a folder of this test's own.
    home = tmp_path_factory.mktemp("spark")
    for part in ("bin", "jars", "python"):
        (home / part).symlink_to(Path(pyspark.__file__).parent / part)
    environment = {
        "SPARK_HOME": str(home),
        "SPARK_SCALA_VERSION": "2.13",
        "SPARK_LOCAL_IP": "127.0.0.1",
        "SPARK_LOCAL_HOSTNAME": "127.0.0.1",
        "PYSPARK_PYTHON": sys.executable,
    }
    settings = {
        "spark.driver.host": "127.0.0.1",
        "spark.driver.bindAddress": "127.0.0.1",
        "spark.ui.enabled": "false",
        "spark.ui.showConsoleProgress": "false",
        "spark.master.rest.enabled": "false",
        "spark.task.maxFailures": "1",
        "spark.sql.shuffle.partitions": "2",
        "spark.sql.session.timeZone": "Asia/Tokyo",
        "spark.sql.warehouse.dir": str(home / "warehouse"),
    }
    with pytest.MonkeyPatch.context() as patch:
        for name, value in environment.items():
            patch.setenv(name, value)
        builder = SparkSession.builder.master("local-cluster[2,1,1024]").config(map=settings)
        with builder.getOrCreate() as session:
            meas.spark.register(session)
            yield session


@pytest.fixture(scope="module")
def archive(tmp_path_factory):
    folder = tmp_path_factory.mktemp("Prüfstand 1")
    for sample in SAMPLES:
        (folder / sample).parent.mkdir(exist_ok=True)
        shutil.copy(ROOT / "testdata" / sample, folder / sample)
    (folder / "notes.txt").write_text("not a recording")
    (folder / ".hidden.dat").write_text("nor this")
    return folder


def rows(table):
    """The rows in any order, with times to the microsecond."""
    times = table["time"].cast(pa.timestamp("us"), safe=False)
    columns = [times if name == "time" else table[name] for name in table.column_names[:7]]
    return Counter(zip(*(column.to_pylist() for column in columns), strict=True))


def alone(*paths, **options):
    tables = [meas.open(path).to_arrow(layout="long", **options) for path in paths]
    return rows(pa.concat_tables(tables))


def test_a_folder_is_the_long_table_of_its_files(spark, archive):
    frame = spark.read.format("meas").load(str(archive))
    assert frame.columns == ["file", "group", "channel", "unit", "x", "time", "value"]
    assert frame.rdd.getNumPartitions() == len(SAMPLES)
    assert rows(frame.toArrow()) == alone(*(archive / sample for sample in SAMPLES))


def test_spark_reads_our_parquet_in_microseconds(spark, cli, testdata):
    source = testdata / "pqdif/feeder.pqd"
    cli("convert", source, "-o", "ns.parquet")
    with pytest.raises(Exception, match=r"Illegal Parquet type: INT64 \(TIMESTAMP\(NANOS,false"):
        spark.read.parquet(str(cli.folder / "ns.parquet")).collect()
    for sample in ["pqdif/feeder.pqd", "adf/substation.adf", "famos/drive.dat"]:
        output = cli.folder / f"{Path(sample).stem}.parquet"
        cli("convert", testdata / sample, "-o", output, "--time-unit", "us")
        found = spark.read.parquet(str(output)).toArrow()
        assert found.to_pylist() == pq.read_table(output).to_pylist()


def test_the_executors_are_other_processes(spark):
    assert spark.sparkContext.master == "local-cluster[2,1,1024]"
    # A barrier stage runs only when both executors are there, each with one task.
    tasks = spark.sparkContext.parallelize(range(2), 2).barrier()
    parents = tasks.mapPartitions(lambda _: [os.getppid()]).collect()
    assert len({*parents, os.getpid()}) == 3


def test_a_large_file_is_divided_and_keeps_its_labels(spark, tmp_path):
    path, values = tmp_path / "large.dat", np.arange(12_000, dtype=np.int16)
    namesakes = [meas.Channel("twin", values + n, x_step=0.1, start="2026-03-02") for n in range(4)]
    meas.write(path, [meas.Group("rig", namesakes[:3]), meas.Group("rig", namesakes[3:])])
    frame = spark.read.format("meas").option("maxPartitionBytes", 40_000).load(str(path))
    assert frame.rdd.getNumPartitions() == 3
    assert rows(frame.toArrow()) == alone(path)


def test_channels_that_only_some_files_have(spark, archive):
    paths = [
        archive / "famos/drive.dat",
        archive / "famos/rig_flow.raw",
        archive / "famos/events.dat",
    ]
    reader = spark.read.format("meas").option("channels", "*speed, flow")
    frame = reader.load([paths[0].as_uri(), *map(str, paths[1:])])
    assert rows(frame.toArrow()) == alone(paths[0], channels="*speed") + alone(paths[1])


def test_a_bad_file_fails_or_is_recorded(spark, archive, tmp_path):
    good, bad = tmp_path / "good.dat", tmp_path / "cut.dat"
    shutil.copy(archive / "famos/events.dat", good)
    bad.write_bytes((archive / "famos/drive.dat").read_bytes()[:-100])
    with pytest.raises(Exception, match="DamagedFileError.*cut.dat"):
        spark.read.format("meas").load(str(tmp_path)).toArrow()

    reader = spark.read.format("meas").options(onError="skip", maxPartitionBytes=8000)
    table = reader.load(str(tmp_path)).toArrow()
    (failure,) = table.filter(table["error"].is_valid()).to_pylist()
    assert (failure["file"], failure["value"]) == (str(bad), None)
    assert "at byte" in failure["error"]
    assert rows(table.filter(table["error"].is_null())) == alone(good)

    salvaged = spark.read.format("meas").option("readOptions", json.dumps({"salvage": True}))
    expected = meas.open(bad, salvage=True).to_arrow(layout="long")
    assert rows(salvaged.load(str(bad)).toArrow()) == rows(expected)


def test_the_example_of_the_manual(spark, monkeypatch):
    manual = (ROOT / "docs/python.md").read_text(encoding="utf-8")
    scope = {"spark": spark, "folder": str(ROOT / "testdata/famos")}
    exec(re.search(r"```python\n(import meas.spark\n.*?)```", manual, re.DOTALL)[1], scope)
    assert [row["max(value)"] for row in scope["top_speeds"]] == [59.5, 59.5]


def read_without_a_session(**options):
    from meas.spark import MeasDataSource

    source = MeasDataSource(options)
    reader = source.reader(source.schema())
    return [batch for partition in reader.partitions() for batch in reader.read(partition)]


def test_damage_found_while_reading_gives_one_row(archive, tmp_path):
    content = bytearray((archive / "relic/beep-mono-256.fda").read_bytes())
    content[276] = 0xFF
    (tmp_path / "beep.fda").write_bytes(content)
    (batch,) = read_without_a_session(path=str(tmp_path), onError="skip")
    assert batch.num_rows == 1 and "frame 2" in batch["error"][0].as_py()


def test_storage_that_is_not_mounted(archive, monkeypatch):
    from pyarrow import fs

    class Storage:
        """Stands in for a bucket."""

        @staticmethod
        def from_uri(uri):
            return fs.SubTreeFileSystem(str(archive), fs.LocalFileSystem()), uri.partition("://")[2]

    monkeypatch.setattr(fs, "FileSystem", Storage)
    table = pa.Table.from_batches(read_without_a_session(path="bucket://pqdif"))
    assert set(table["file"].to_pylist()) == {"bucket://pqdif/feeder.pqd"}
    expected = meas.open(archive / "pqdif/feeder.pqd").to_arrow(layout="long")
    assert table["value"].equals(expected["value"])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"onError": "ignore"}, "expected fail or skip"),
        ({"maxPartitionBytes": "0"}, "maxPartitionBytes"),
        ({"onError": "skip", "readOptions": '{"encoding": "runes"}'}, "encoding"),
        ({"pathGlobFilter": "*.mf4"}, "no file is named like"),
    ],
)
def test_wrong_options(archive, options, message):
    with pytest.raises(meas.InvalidRequestError, match=message):
        read_without_a_session(path=str(archive), **options)
