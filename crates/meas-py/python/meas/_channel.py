"""Channels, and groups of them."""

from __future__ import annotations

import difflib
import operator
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from datetime import datetime
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, SupportsIndex

import numpy as np
from numpy.typing import ArrayLike, NDArray

from meas import _native
from meas._errors import AmbiguousNameError, ChannelNotFoundError, InvalidRequestError
from meas._options import Time, Value
from meas._series import NamedSeries, printable

_LISTED = 20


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
        unit: str = "",
        x_step: float | None = None,
        x_first: float | None = None,
        x: ArrayLike | None = None,
        x_unit: str | None = None,
        start: Time | None = None,
        scale: tuple[float, float] | None = None,
        kind: Literal["analog", "digital", "sound"] | None = None,
        comment: str = "",
        properties: Mapping[str, Value] | None = None,
    ) -> None:
        """A new channel for `meas.write`, with a copy of `values` in their own number type.

        x goes from `x_first` in steps of `x_step`, or is the array `x`; its unit is seconds unless
        `x_unit` says otherwise. With neither, x counts the values. With a `scale` of
        `(factor, offset)`, the values are the stored numbers. Booleans make a digital channel.
        """
        array = np.asanyarray(values)
        if x_unit is None and (x is not None or x_step is not None):
            x_unit = "s"
        is_complex = array.dtype.kind == "c"
        details = {
            "unit": unit,
            "x_step": x_step,
            "x_first": x_first,
            "x": None if x is None else _plain("x", x),
            "x_unit": x_unit,
            "start": start,
            "scale": scale,
            "kind": kind or ("digital" if array.dtype.kind == "b" else "analog"),
            "comment": comment,
            "properties": properties,
            "imaginary": _plain(name, array.imag) if is_complex else None,
        }
        self._adopt(
            _native.Channel(name, _plain(name, array.real if is_complex else array), details)
        )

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
        return NamedSeries(*self._channel.x())

    @cached_property
    def second_part(self) -> NamedSeries | None:
        """The `imaginary` part or the `phase`, where the values are a real part or a magnitude."""
        part = self._channel.second_part()
        return None if part is None else NamedSeries(*part)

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

    def __repr__(self) -> str:
        return f"<meas.Channel {self._summary()}>"

    def _summary(self) -> str:
        text = f"{self._title()}: {len(self)} {'texts' if self.kind == 'text' else 'values'}"
        if self.x.step is not None and self.x.unit:
            text += f" every {self.x.step:g} {printable(self.x.unit)}"
        return f"{text} from {self.start_iso}" if self.start_iso else text


def _plain(name: str, values: ArrayLike) -> NDArray[Any]:
    """The values as a contiguous array in this machine's byte order."""
    array = np.asanyarray(values)
    if array.ndim != 1:
        raise InvalidRequestError(f"{name}: expected one dimension, found the shape {array.shape}")
    if isinstance(array, np.ma.MaskedArray) and array.mask.any():
        array = np.ma.filled(array.astype(np.float64), np.nan)
    widened = {"?": np.uint8, "e": np.float32}.get(array.dtype.char)
    return np.require(array, widened or array.dtype.newbyteorder("="), ["C", "A", "E"])


class ChannelLookup:
    """Finds `channels` by name, id or position."""

    if TYPE_CHECKING:

        @property
        def channels(self) -> Sequence[Channel]: ...

    def __len__(self) -> int:
        return len(self.channels)

    def __iter__(self) -> Iterator[Channel]:
        return iter(self.channels)

    def __contains__(self, key: object) -> bool:
        if isinstance(key, str):
            return key in self._by_name or key in self._by_id
        return key in self.channels

    def __getitem__(self, key: str | SupportsIndex) -> Channel:
        """The one channel with this name or, failing that, this id. A number is a position."""
        if not isinstance(key, str):
            return self.channels[operator.index(key)]
        named = self._by_name.get(key, [])
        if len(named) == 1:
            return named[0]
        if key in self._by_id:
            return self._by_id[key]
        if named:
            ids = tuple(channel.id for channel in named)
            error = AmbiguousNameError(
                f"{len(ids)} channels are named {key!r}; use one of the ids {_some_of(ids)}"
            )
            error.ids = ids
            raise error
        near = difflib.get_close_matches(key, self._by_name)
        advice = (
            f"did you mean {_some_of(near)}?" if near else f"there are {_some_of([*self._by_name])}"
        )
        raise ChannelNotFoundError(f"no channel has the name or id {key!r}; {advice}")

    @cached_property
    def _by_name(self) -> dict[str, list[Channel]]:
        by_name: dict[str, list[Channel]] = {}
        for channel in self.channels:
            by_name.setdefault(channel.name, []).append(channel)
        return by_name

    @cached_property
    def _by_id(self) -> dict[str, Channel]:
        return {channel.id: channel for channel in self.channels if channel.id}

    def _ipython_key_completions_(self) -> list[str]:
        return list(self._by_name)

    def _listing(self) -> str:
        lines = [f"\n  {printable(one.id)}  {one._summary()}" for one in self.channels[:_LISTED]]
        if len(self) > _LISTED:
            lines.append(f"\n  and {len(self) - _LISTED} more")
        return "".join(lines)


def _some_of(names: Sequence[str]) -> str:
    shown = ", ".join(map(repr, names[:_LISTED])) or "none"
    return f"{shown} and {len(names) - _LISTED} more" if len(names) > _LISTED else shown


@dataclass(frozen=True, eq=False, repr=False)
class Group(ChannelLookup):
    """Channels that belong together: a FAMOS group, a PQDIF observation, an ADF set of readings."""

    name: str
    channels: Sequence[Channel]
    _: KW_ONLY
    start: datetime | None = None
    comment: str = ""
    properties: Mapping[str, Value] = field(default_factory=dict)
    id: str = ""
    """What tells it from the other groups of its recording."""

    def __repr__(self) -> str:
        start = f" from {self.start.isoformat()}" if self.start else ""
        return f"<meas.Group {self.name!r}: {len(self)} channels{start}>"
