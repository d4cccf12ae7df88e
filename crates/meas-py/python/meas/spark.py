"""A data source for Spark 4, which reads files as one long table.

::

    meas.spark.register(spark)
    spark.read.format("meas").option("channels", "speed").load("/data/fleet")
"""

from __future__ import annotations

import json
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import TYPE_CHECKING

import pyarrow as pa
import pyarrow.compute as pc
from pyspark.sql import SparkSession
from pyspark.sql.datasource import DataSource, DataSourceReader, InputPartition
from pyspark.sql.types import DoubleType, StringType, StructField, StructType, TimestampNTZType

from meas import _native
from meas._errors import Error, InvalidRequestError, warn
from meas._spark_files import File, files_at
from meas._spark_filters import Wanted
from meas._table import Table

if TYPE_CHECKING:
    from pyspark.sql.datasource import Filter

__all__ = ["MeasDataSource", "register"]

_OPTIONS = (
    "channels",
    "since",
    "until",
    "onError",
    "pathGlobFilter",
    "maxPartitionBytes",
    "readOptions",
    "pushFilters",
)
# The driver opens at most so many files in search of a channel.
_MOST_PROBES = 100
_PARTITION_BYTES = 128 << 20
# A PQDIF or ADF file gives a small batch for each channel, and Spark pays for each batch.
_BATCH_ROWS = 10_000

_COLUMNS = [
    *((name, StringType(), pa.string()) for name in ("file", "group", "channel", "unit")),
    ("x", DoubleType(), pa.float64()),
    ("time", TimestampNTZType(), pa.timestamp("us")),
    ("value", DoubleType(), pa.float64()),
]
_ERROR_COLUMN = ("error", StringType(), pa.string())


def register(spark: SparkSession) -> None:
    """Makes the format `meas` known to this session."""
    spark.dataSource.register(MeasDataSource)


class MeasDataSource(DataSource):
    """A row for each value: file, group, channel, unit, x, time and value.

    The options are `channels`, `since`, `until`, `onError`, `pathGlobFilter`, `maxPartitionBytes`,
    `readOptions` and `pushFilters`.
    """

    @classmethod
    def name(cls) -> str:
        return "meas"

    def schema(self) -> StructType:
        known = {name.lower() for name in (*_OPTIONS, "path", "paths")}
        for name in self.options:
            if name.lower() not in known:
                warn(name, [f"this option is ignored; there are {', '.join(_OPTIONS)}"])
        return _Reader(self.options).schema()

    def reader(self, schema: StructType) -> DataSourceReader:
        pushes = _choice(self.options, "pushFilters", "false", "true") == "true"
        reader = _PushingReader(self.options) if pushes else _Reader(self.options)
        if schema.simpleString() != reader.schema().simpleString():
            raise InvalidRequestError("the columns are fixed; use select instead of a schema")
        return reader


@dataclass
class _Share(InputPartition):
    """Run `index` of the `count` equal runs that a file's channels are divided into."""

    file: File
    index: int
    count: int


class _Reader(DataSourceReader):
    def __init__(self, options: Mapping[str, str]) -> None:
        self.skips = _choice(options, "onError", "fail", "skip") == "skip"
        self.columns = [*_COLUMNS, _ERROR_COLUMN] if self.skips else _COLUMNS
        self.channels = _listed(options.get("channels", ""))
        self.since, self.until = _time(options, "since"), _time(options, "until")
        self.wanted = Wanted(self.since, self.until)
        self.file_names = _listed(options.get("pathGlobFilter", "").lower())
        size = options.get("maxPartitionBytes", str(_PARTITION_BYTES))
        if not size.isdecimal() or int(size) == 0:
            raise InvalidRequestError(f"maxPartitionBytes: expected a number, found {size!r}")
        self.partition_bytes = int(size)
        # Spark runs a task on each core already.
        self.read_options = {"threads": 1, **json.loads(options.get("readOptions", "{}"))}
        # Otherwise a wrong option would count as a fault of every file, and be skipped.
        _native.Input.check_options(self.read_options)
        self.locations = json.loads(options.get("paths", "[]")) + (
            [options["path"]] if "path" in options else []
        )
        if not self.locations:
            raise InvalidRequestError("give load a file or a folder")

    def schema(self) -> StructType:
        return StructType([StructField(name, spark_type) for name, spark_type, _ in self.columns])

    def partitions(self) -> Sequence[InputPartition]:
        files = [file for place in self.locations for file in files_at(place, self.file_names)]
        self._check_channels(files)
        shares: list[InputPartition] = []
        for file in files:
            if self.wanted.has_file(file.name):
                # Each share of a file in remote storage would fetch all of it.
                count = 1 if file.storage else max(1, math.ceil(file.size / self.partition_bytes))
                shares.extend(_Share(file, index, count) for index in range(count))
        # Spark makes up a partition if there is none.
        return shares or [InputPartition(None)]

    def _check_channels(self, files: Sequence[File]) -> None:
        """No executor can tell that a pattern matches nowhere, so the driver looks for a match."""
        unmatched, opened = self.channels, 0
        for file in files[:: math.ceil(len(files) / _MOST_PROBES)]:
            if not unmatched:
                return
            try:
                content = file.open(self.read_options)
            except (Error, OSError):
                continue  # Its own partition tells.
            unmatched = [pattern for pattern in unmatched if not content.has_channel(pattern)]
            opened += 1
        if unmatched:
            fact = f"no channel matches {', '.join(map(repr, unmatched))}"
            if opened == len(files) and unmatched == self.channels:
                raise InvalidRequestError(f"channels: {fact} in any file")
            warn("channels", [f"{fact} in the {opened} of {len(files)} files that were opened"])

    def read(self, partition: InputPartition) -> Iterator[pa.RecordBatch]:
        if not isinstance(partition, _Share):
            return
        schema = pa.schema([(name, arrow_type) for name, _, arrow_type in self.columns])
        name, is_open = partition.file.name, False
        try:
            content = partition.file.open(self.read_options)
            is_open = True
            table = self._table(content, partition)
            if table is not None and self.skips:
                # A first pass, so that a partition gives all its rows or none.
                for _ in table.batches():
                    pass
        except (Error, OSError) as error:
            if not self.skips:
                raise
            # Every share fails to open alike, and one row tells.
            if is_open or partition.index == 0:
                yield pa.RecordBatch.from_pylist([{"file": name, "error": str(error)}], schema)
            return
        if table is None:
            return
        for batches in _gathered(table.batches()):
            rows = _conformed(batches, schema)
            if content.name != name:
                rows = rows.set_column(0, schema.field(0), pa.repeat(name, rows.num_rows))
            if self.since is not None:
                rows = rows.filter(pc.field("time") >= self.since)
            if self.until is not None:
                rows = rows.filter(pc.field("time") <= self.until)
            yield from rows.to_batches()

    def _table(self, content: _native.Input, share: _Share) -> Table | None:
        """None if the file has none of the channels, which in an archive is no fault."""
        if share.index == 0:
            warn(share.file.name, content.fields()["warnings"])
        channels = [pattern for pattern in self.channels if content.has_channel(pattern)] or None
        if self.channels and not channels:
            return None
        if share.index == 0:
            whole = {"layout": "long", "channels": channels}
            warn(share.file.name, _native.Table.lay_out(content, whole, False)[1])
        wanted = {
            "channels": channels,
            "ids": self.wanted.channel_ids(content.names()) if self.wanted.tests else None,
            "since": self.wanted.since,
            "until": self.wanted.until,
        }
        part = _native.share(content, share.index, share.count, wanted)
        (table,), _ = _native.Table.lay_out(part, {"layout": "long"}, False)
        return Table(table)


class _PushingReader(_Reader):
    """Reads only what a query's filters leave.

    This is on request only: Spark keeps one plan for each `load`, so a later query without a
    filter, or another branch of a union, would get the rows of the last filters pushed.
    """

    def pushFilters(self, filters: list[Filter]) -> Iterable[Filter]:
        self.wanted.narrow(filters)
        return filters


def _choice(options: Mapping[str, str], name: str, default: str, other: str) -> str:
    chosen = options.get(name, default).lower()
    if chosen not in (default, other):
        raise InvalidRequestError(f"{name}: expected {default} or {other}, found {chosen!r}")
    return chosen


def _time(options: Mapping[str, str], name: str) -> datetime | None:
    if name not in options:
        return None
    try:
        time = datetime.fromisoformat(options[name])
        if time.tzinfo is None:
            return time
    except ValueError:
        pass
    expected = "a time without a zone, such as 2026-03-02T09:15:00"
    raise InvalidRequestError(f"{name}: expected {expected}, found {options[name]!r}")


def _listed(option: str) -> list[str]:
    """The items of `a,b`, or of a JSON list, in which they may hold commas."""
    if option.startswith('["'):
        return list(json.loads(option))
    return [item.strip() for item in option.split(",") if item.strip()]


def _gathered(batches: Iterable[pa.RecordBatch]) -> Iterator[pa.Table]:
    waiting, rows = [], 0
    for batch in batches:
        waiting.append(batch)
        rows += batch.num_rows
        if rows >= _BATCH_ROWS:
            yield pa.Table.from_batches(waiting).combine_chunks()
            waiting, rows = [], 0
    if waiting:
        yield pa.Table.from_batches(waiting).combine_chunks()


def _conformed(rows: pa.Table, schema: pa.Schema) -> pa.Table:
    """Spark's timestamps end at the microsecond, so the cast cuts off what is finer."""
    columns = [
        rows[field.name].cast(field.type, safe=False)
        if field.name in rows.schema.names
        else pa.nulls(rows.num_rows, field.type)
        for field in schema
    ]
    return pa.Table.from_arrays(columns, schema=schema)
