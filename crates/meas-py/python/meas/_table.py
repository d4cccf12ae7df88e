"""A recording as rows and columns, for Arrow, pandas, Polars and DuckDB."""

from __future__ import annotations

import importlib
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

from meas import _native

if TYPE_CHECKING:
    import pandas as pd
    import pyarrow as pa


class Table:
    """Rows that are read a batch at a time, as often as asked. `Recording.table` makes one.

    Whatever takes the Arrow C stream interface reads it directly.
    """

    def __init__(self, native: _native.Table) -> None:
        self._table = native

    @property
    def layout(self) -> str:
        """`wide`, `long` or `cells`, whether it was asked for or chosen."""
        return self._table.layout

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        return self._table.stream().__arrow_c_stream__(requested_schema)

    def batches(self) -> Iterator[pa.RecordBatch]:
        """The rows as pyarrow record batches, so that a file of any size fits in memory."""
        stream = self._table.stream()
        reader = required("pyarrow", "arrow").RecordBatchReader.from_stream(stream)
        try:
            yield from reader
        except Exception:
            stream.raise_failure()
            raise

    def to_arrow(self) -> pa.Table:
        """A pyarrow table. Units, start times and properties are in the fields' metadata."""
        pyarrow, stream = required("pyarrow", "arrow"), self._table.stream()
        try:
            return pyarrow.RecordBatchReader.from_stream(stream).read_all()
        except Exception:
            stream.raise_failure()
            raise

    def to_pandas(self) -> pd.DataFrame:
        """A data frame. `attrs["units"]` has the columns' units, and `attrs["start"]` that of x."""
        required("pandas", "pandas")
        required("pyarrow", "pandas")
        table = self.to_arrow()
        frame: pd.DataFrame = table.to_pandas()
        metadata: Mapping[str, Mapping[bytes, bytes]] = {
            field.name: field.metadata or {} for field in table.schema
        }
        frame.attrs["units"] = {
            name: own[b"unit"].decode() for name, own in metadata.items() if b"unit" in own
        }
        if start := next(iter(metadata.values())).get(b"start"):
            frame.attrs["start"] = start.decode()
        return frame

    def __repr__(self) -> str:
        return f"<meas.Table in the {self.layout} layout>"


def required(module: str, extra: str) -> Any:
    """Imports an optional dependency."""
    try:
        return importlib.import_module(module)
    except ModuleNotFoundError as error:
        if error.name != module:
            raise
        message = f"this needs {module}: install it, or this package with the extra [{extra}]"
        raise ModuleNotFoundError(message, name=module) from None
