"""A channel, from a file or from an array."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from meas import _native
from meas._errors import InvalidRequestError, warn
from meas._frames import to_series
from meas._html import listing
from meas._import import axis_of_series, axis_of_times, has_x, series_of
from meas._optional import is_pandas, is_xarray, required
from meas._options import PlotOptions, RangeOptions, Span, Time, Value
from meas._pictures import Plot
from meas._series import NamedSeries, printable
from meas._views import dataset_of, lay_out

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr
    from typing_extensions import Unpack


@dataclass(frozen=True, kw_only=True)
class Event:
    """One of several triggered recordings in a channel. Its x counts from its own `start`."""

    first: int
    length: int
    start: datetime | None

    @property
    def positions(self) -> slice:
        """Its values are `channel[event.positions]`."""
        return slice(self.first, self.first + self.length)


@dataclass(frozen=True, kw_only=True)
class Segments:
    """Rows of `length` values, such as spectra. Row `j` lies at `z_first + j * z_step`."""

    length: int
    z_first: float
    z_step: float
    z_unit: str


@dataclass(frozen=True, eq=False, repr=False, init=False)
class Channel(NamedSeries):
    """A named series of values with an x axis. A slice reads only that range."""

    id: str
    """What tells it from the other channels of its recording."""
    comment: str
    kind: Literal["analog", "digital", "sound", "text"]
    group: str | None
    """The name of its group, observation or set of readings."""
    group_id: str | None
    start: datetime | None
    """The time that x counts from, to the microsecond. It is naive unless the file has a zone."""
    start_iso: str | None
    """The same in ISO 8601, with every digit that the file has."""
    properties: Mapping[str, Value]
    _channel: _native.Channel

    def __init__(
        self,
        name: str,
        values: ArrayLike,
        *,
        unit: str | None = None,
        x_step: Span | None = None,
        x_first: Span | None = None,
        x: ArrayLike | None = None,
        x_unit: str | None = None,
        start: Time | None = None,
        scale: tuple[float, float] | None = None,
        kind: Literal["analog", "digital", "sound"] | None = None,
        comment: str | None = None,
        properties: Mapping[str, Value] | None = None,
    ) -> None:
        """A new channel for `meas.write`, with a copy of `values` in their own number type.

        x goes from `x_first` in steps of `x_step`, or is the array `x`; its unit is seconds unless
        `x_unit` says otherwise. With neither, x counts the values. With a `scale` of
        `(factor, offset)`, the values are the stored numbers. Booleans make a digital channel.

        If `values` is a channel, all that is not given stays as it is there, but for the id and the
        group. A series of pandas or xarray gives its index as x, unless that only numbers the rows.
        """
        like = None
        if is_xarray(values, "DataArray"):
            values = series_of(cast("xr.DataArray", values))
        if isinstance(values, Channel):
            like = values._channel
        elif x is None and is_pandas(values, "Series"):
            series: Any = values
            like = axis_of_series(series) if has_x(series.index) else None
            if like is None and x_step is None and not _counts_rows(series.index):
                cause = "x counts the values, as the index has no name or no numbers; x= gives it"
                warn(name, [cause])
            # Arithmetic keeps `attrs`, so the unit is trusted only under the series' own name.
            if unit is None and series.name == name:
                unit = series.attrs.get("units", {}).get(name)
        if _are_times(x):
            if x_step is not None or x_first is not None or x_unit not in (None, "s"):
                raise InvalidRequestError("x: times go with no x_step, x_first or x_unit")
            times = axis_of_times(x)
            if like is None:
                like, x = times, None
            else:
                axis = Channel._of(times)
                x, start = axis.x, axis.start_iso if start is None else start
        elif start is None and is_pandas(x, "Series"):
            start = cast("pd.Series[Any]", x).attrs.get("start")
        if x_unit is None and (x is not None or x_step is not None):
            x_unit = x.unit if isinstance(x, NamedSeries) and x.unit else "s"
        details = {
            "unit": unit,
            "x_step": x_step,
            "x_first": x_first,
            "x": None if x is None else _plain("x", x),
            "x_unit": x_unit,
            "start": start,
            "scale": scale,
            "kind": kind,
            "comment": comment,
            "properties": properties,
        }
        if isinstance(values, Channel) and scale is None:
            self._adopt(_native.Channel(name, None, like, details))
            return
        array = np.asanyarray(values)
        if array.dtype.kind == "b":
            details["kind"] = kind or "digital"
        elif array.dtype.kind == "c":
            array, details["imaginary"] = array.real, _plain(name, array.imag)
        self._adopt(_native.Channel(name, _plain(name, array), like, details))

    @classmethod
    def _of(cls, native: _native.Channel) -> Channel:
        channel = cls.__new__(cls)
        channel._adopt(native)
        return channel

    def _adopt(self, native: _native.Channel) -> None:
        vars(self).update(native.fields(), _channel=native)

    @cached_property
    def x(self) -> NamedSeries:
        """The x of each value."""
        return NamedSeries(*self._channel.x())._made_by(getattr, self, "x")

    @cached_property
    def second_part(self) -> NamedSeries | None:
        """The `imaginary` part or the `phase`, where the values are a real part or a magnitude."""
        part = self._channel.second_part()
        return None if part is None else NamedSeries(*part)._made_by(getattr, self, "second_part")

    @cached_property
    def events(self) -> tuple[Event, ...]:
        """The events; none if the channel is one stretch that counts from `start`."""
        return tuple(Event(**fields) for fields in self._channel.events())

    @cached_property
    def segments(self) -> Segments | None:
        """The rows that the values form."""
        rows = self._channel.segments()
        return None if rows is None else Segments(**rows)

    def texts(self, first: int | None = None, end: int | None = None) -> list[str]:
        """The texts of a channel of the kind `text`: all, or those of the slice `first:end`."""
        positions = range(len(self))[first:end]
        return self._channel.texts(positions.start, positions.stop)

    def to_pandas(
        self, *, time_index: bool = False, **options: Unpack[RangeOptions]
    ) -> pd.Series[Any]:
        """The values with x as their index, or with `time_index` their clock times.

        `attrs["units"]` has the units by name. The keywords are those of `Recording.table`.
        """
        required("pandas", "pandas")
        required("pyarrow", "pandas")
        (table,) = lay_out(self._alone(), {**options, "layout": "wide", "clock": time_index}, False)
        return to_series(table.to_arrow(), self.name, time_index)

    def to_xarray(
        self, *, time_index: bool = False, **options: Unpack[RangeOptions]
    ) -> xr.DataArray:
        """The values along x, with `attrs["units"]`. Clock times are in UTC if there is a zone."""
        dataset = dataset_of(self._alone(), options, time_index)
        return next(iter(dataset.data_vars.values())).rename(self.name)

    def plot(self, **options: Unpack[PlotOptions]) -> Plot:
        """Draws the channel. It shows in a notebook, and can be saved."""
        return Plot(self._alone(), {"title": self.name, **options})

    def _alone(self) -> _native.Input:
        return _native.Input.part([self._channel])

    def _repr_html_(self) -> str:
        return listing("meas.Channel", [self])

    def _cells(self) -> list[str]:
        step = "" if self.x.step is None or not self.x.unit else f"{self.x.step:g} {self.x.unit}"
        names = [self.id, self.group or "", self.name, self.unit]
        return [*names, str(len(self)), step, self.start_iso or "", self.comment]

    def __repr__(self) -> str:
        return f"<meas.Channel {self._summary()}>"

    def _summary(self) -> str:
        text = f"{self._title()}: {len(self)} {'texts' if self.kind == 'text' else 'values'}"
        if self.x.step is not None and self.x.unit:
            text += f" every {self.x.step:g} {printable(self.x.unit)}"
        return f"{text} from {self.start_iso}" if self.start_iso else text


def _counts_rows(index: pd.Index[Any]) -> bool:
    return index.dtype.kind in "iu" and np.array_equal(index, np.arange(len(index)))


def _are_times(values: Any) -> bool:
    """Whether this is an array of clock times or of durations."""
    return str(getattr(getattr(values, "dtype", None), "kind", "")) in ("m", "M")


def _plain(name: str, values: ArrayLike) -> NDArray[Any]:
    """The values as a contiguous array in this machine's byte order."""
    array = np.asanyarray(values)
    if array.ndim != 1:
        raise InvalidRequestError(f"{name}: expected one dimension, found the shape {array.shape}")
    if isinstance(array, np.ma.MaskedArray) and array.mask.any():
        array = np.ma.filled(array.astype(np.float64), np.nan)
    widened = {"?": np.uint8, "e": np.float32}.get(array.dtype.char)
    return np.require(array, widened or array.dtype.newbyteorder("="), ["C", "A", "E"])
