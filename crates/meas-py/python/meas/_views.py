"""The tables and pictures that a recording and a group both give."""

from __future__ import annotations

import operator
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Literal, overload

from meas import _native
from meas._errors import warn
from meas._frames import to_dataset
from meas._optional import required
from meas._options import PlotOptions, ReportOptions, SelectOptions, TableOptions
from meas._pickling import Recipe, Reopenable
from meas._pictures import Plot, Report
from meas._progress import Progress, reporting
from meas._table import Table

if TYPE_CHECKING:
    import pandas as pd
    import pyarrow as pa
    import xarray as xr
    from typing_extensions import Unpack


def lay_out(native: _native.Input, options: Mapping[str, Any], split_rates: bool) -> list[Table]:
    tables, warnings = _native.Table.lay_out(native, dict(options), split_rates)
    warn(native.name, warnings)
    return [*map(Table, tables)]


def dataset_of(native: _native.Input, options: Mapping[str, Any], time_index: bool) -> xr.Dataset:
    required("xarray", "xarray")
    required("pyarrow", "xarray")
    tables = lay_out(native, {**options, "clock": time_index}, True)
    return to_dataset(table.to_arrow() for table in tables)


class Views:
    """Makes tables and pictures of the channels in `_input`."""

    if TYPE_CHECKING:

        @property
        def _input(self) -> _native.Input: ...

    def table(self, **options: Unpack[TableOptions]) -> Table:
        """The chosen channels as a table. No rows are read yet.

        `channels` and `groups` are names, ids or globs. `since` and `until` are an x or a time.
        `concat` joins channels that continue each other, and `step` resamples by `method`, across
        pauses of up to `max_gap`. The `layout` is `wide` if the channels share an x axis, `cells` for
        batteries and else `long`. `stored` leaves the scales off, and `clock` turns x into times.
        """
        (table,) = lay_out(self._input, options, False)
        if isinstance(self, Reopenable) and self._recipe is not None:
            table._recipe = Recipe(operator.methodcaller("table", **options), self._recipe)
        return table

    def to_arrow(self, *, progress: Progress = None, **options: Unpack[TableOptions]) -> pa.Table:
        """Short for `table(...).to_arrow()`."""
        return self.table(**options).to_arrow(progress=progress)

    @overload
    def to_pandas(
        self,
        *,
        time_index: bool = False,
        split_rates: Literal[False] = False,
        progress: Progress = None,
        **options: Unpack[TableOptions],
    ) -> pd.DataFrame: ...
    @overload
    def to_pandas(
        self,
        *,
        time_index: bool = False,
        split_rates: Literal[True],
        progress: Progress = None,
        **options: Unpack[TableOptions],
    ) -> list[pd.DataFrame]: ...
    def to_pandas(
        self,
        *,
        time_index: bool = False,
        split_rates: bool = False,
        progress: Progress = None,
        **options: Unpack[TableOptions],
    ) -> pd.DataFrame | list[pd.DataFrame]:
        """The table as a data frame, or with `split_rates` a list of one for each x axis.

        `time_index` makes the clock times a `DatetimeIndex`, in the file's zone if it has one.
        """
        if time_index:
            options["clock"] = True
        tables, frames = lay_out(self._input, options, split_rates), []
        if not split_rates:
            return tables[0].to_pandas(time_index=time_index, progress=progress)
        with reporting(progress) as advanced:
            for done, table in enumerate(tables):
                if advanced and done:
                    advanced(done / len(tables))
                frames.append(table.to_pandas(time_index=time_index))
        return frames

    def to_xarray(
        self, *, time_index: bool = False, **options: Unpack[SelectOptions]
    ) -> xr.Dataset:
        """A variable for each channel, with `attrs["units"]`, and a dimension for each x axis.

        With `time_index` the coordinates are clock times, in UTC if the file has a zone.
        """
        return dataset_of(self._input, options, time_index)

    def plot(self, **options: Unpack[PlotOptions]) -> Plot:
        """Draws the channels, or of very many a few. It shows in a notebook, and can be saved."""
        return Plot(self._input, dict(options))

    def report(self, **options: Unpack[ReportOptions]) -> Report:
        """An HTML page that suits the format. It shows in a notebook, and can be saved."""
        return Report(self._input, dict(options))

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        return self.table().__arrow_c_stream__(requested_schema)
