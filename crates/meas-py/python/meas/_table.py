"""A recording as rows and columns, for Arrow, pandas, Polars and DuckDB."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from meas import _native
from meas._frames import to_frame
from meas._optional import required
from meas._pickling import Reopenable
from meas._progress import Progress, reporting

if TYPE_CHECKING:
    import pandas as pd
    import pyarrow as pa


class Table(Reopenable):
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
        yield from _checked(_reader(stream), stream)

    def to_arrow(self, *, progress: Progress = None) -> pa.Table:
        """A pyarrow table. Units, start times and properties are in the fields' metadata."""
        stream, batches = self._table.stream(), []
        reader = _reader(stream)
        # One at a time, since `read_all` would not heed Ctrl-C.
        with reporting(progress) as advanced:
            for batch in _checked(reader, stream):
                batches.append(batch)
                if advanced and stream.progress < 1:
                    advanced(stream.progress)
        return required("pyarrow", "arrow").Table.from_batches(batches, reader.schema)

    def to_pandas(self, *, time_index: bool = False, progress: Progress = None) -> pd.DataFrame:
        """A data frame. `attrs["units"]` has the columns' units, and `attrs["start"]` that of x.

        `time_index` makes the clock times a `DatetimeIndex`, in the file's zone if it has one.
        """
        required("pandas", "pandas")
        required("pyarrow", "pandas")
        return to_frame(self.to_arrow(progress=progress), self.layout, time_index)

    def __repr__(self) -> str:
        return f"<meas.Table in the {self.layout} layout>"


def _reader(stream: _native.Stream) -> pa.RecordBatchReader:
    return required("pyarrow", "arrow").RecordBatchReader.from_stream(stream)


def _checked(reader: pa.RecordBatchReader, stream: _native.Stream) -> Iterator[pa.RecordBatch]:
    try:
        yield from reader
    except Exception:
        stream.raise_failure()
        raise
