"""A data source for Spark 4, which reads files as one long table.

::

    meas.spark.register(spark)
    spark.read.format("meas").option("channels", "speed").load("/data/fleet")
"""

from __future__ import annotations

import json
import math
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fnmatch import fnmatch
from typing import Any

import pyarrow as pa
from pyarrow import fs
from pyspark.sql import SparkSession
from pyspark.sql.datasource import DataSource, DataSourceReader, InputPartition
from pyspark.sql.types import DoubleType, StringType, StructField, StructType, TimestampNTZType

from meas import _native
from meas._errors import Error, InvalidRequestError, warn
from meas._table import Table

__all__ = ["MeasDataSource", "register"]

_USUAL_NAMES = "*.dat,*.raw,*.pqd,*.pqdif,*.adf,*.fda,*.aifc"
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

    The options are `channels`, `onError`, `pathGlobFilter`, `maxPartitionBytes` and `readOptions`.
    """

    @classmethod
    def name(cls) -> str:
        return "meas"

    def schema(self) -> StructType:
        columns = _Reader(self.options).columns
        return StructType([StructField(name, spark_type) for name, spark_type, _ in columns])

    def reader(self, schema: StructType) -> DataSourceReader:
        if schema.simpleString() != self.schema().simpleString():
            raise InvalidRequestError("the columns are fixed; use select instead of a schema")
        return _Reader(self.options)


@dataclass
class _Share(InputPartition):
    """Run `index` of the `count` equal runs that a file's channels are divided into."""

    name: str
    path: str
    # None for a file that is opened by its path, and so mapped.
    storage: fs.FileSystem | None
    index: int
    count: int


class _Reader(DataSourceReader):
    def __init__(self, options: Mapping[str, str]) -> None:
        on_error = options.get("onError", "fail").lower()
        if on_error not in ("fail", "skip"):
            raise InvalidRequestError(f"onError: expected fail or skip, found {on_error!r}")
        self.skips = on_error == "skip"
        self.columns = [*_COLUMNS, _ERROR_COLUMN] if self.skips else _COLUMNS
        self.channels = _listed(options.get("channels", ""))
        self.file_names = _listed(options.get("pathGlobFilter", _USUAL_NAMES).lower())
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

    def partitions(self) -> Sequence[InputPartition]:
        return [share for location in self.locations for share in self._shares(location)]

    def _shares(self, location: str) -> Iterator[_Share]:
        is_uri = "://" in location
        storage, root = fs.FileSystem.from_uri(location if is_uri else os.path.abspath(location))
        is_local = isinstance(storage, fs.LocalFileSystem)
        prefix = "" if is_local else location.partition("://")[0] + "://"
        for file in self._files(storage, root):
            # Each share of a file in remote storage would fetch all of it.
            count = max(1, math.ceil(file.size / self.partition_bytes)) if is_local else 1
            for index in range(count):
                yield _Share(
                    prefix + file.path, file.path, None if is_local else storage, index, count
                )

    def _files(self, storage: fs.FileSystem, root: str) -> list[fs.FileInfo]:
        named = storage.get_file_info(root)
        if named.is_file:
            return [named]
        files = [
            file
            for file in storage.get_file_info(fs.FileSelector(root, recursive=True))
            if file.is_file
            and "/." not in "/" + file.path.removeprefix(root)
            and any(fnmatch(file.base_name.lower(), pattern) for pattern in self.file_names)
        ]
        if not files:
            raise InvalidRequestError(f"{root}: no file is named like {', '.join(self.file_names)}")
        return sorted(files, key=lambda file: file.path)

    def read(self, partition: InputPartition) -> Iterator[pa.RecordBatch]:
        assert isinstance(partition, _Share)
        schema = pa.schema([(name, arrow_type) for name, _, arrow_type in self.columns])
        is_open = False
        try:
            file = self._open(partition)
            is_open = True
            table = self._table(file, partition)
            if table is not None and self.skips:
                # A first pass, so that a partition gives all its rows or none.
                for _ in table.batches():
                    pass
        except (Error, OSError) as error:
            if not self.skips:
                raise
            # Every share fails to open alike, and one row tells.
            if is_open or partition.index == 0:
                row = {"file": partition.name, "error": str(error)}
                yield pa.RecordBatch.from_pylist([row], schema)
            return
        if table is not None:
            for rows in _gathered(table.batches()):
                yield from _conformed(rows, schema).to_batches()

    def _open(self, share: _Share) -> _native.Input:
        content = None
        if share.storage is not None:
            with share.storage.open_input_file(share.path) as stream:
                content = stream.read()
        file = _native.Input(share.name, content, self.read_options)
        if share.index == 0:
            warn(share.name, file.fields()["warnings"])
        return file

    def _table(self, file: _native.Input, share: _Share) -> Table | None:
        """None if the file has none of the channels, which in an archive is no fault."""
        channels = [pattern for pattern in self.channels if file.has_channel(pattern)]
        if self.channels and not channels:
            return None
        options: dict[str, Any] = {"layout": "long", "channels": channels or None}
        table = _native.Table(file, options, (share.index, share.count))
        if share.index == 0:
            whole = table if share.count == 1 else _native.Table(file, options)
            warn(share.name, whole.warnings)
        return Table(table)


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
