"""Values that are read only when they are indexed."""

from __future__ import annotations

import operator
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, SupportsIndex, overload

import numpy as np
from numpy.typing import DTypeLike, NDArray

from meas import _native

_BLOCK = 1 << 20
# From this step on, a call for each value costs less than reading what lies between them.
_SPARSE_STEP = 1 << 12


@dataclass(frozen=True, kw_only=True)
class Stats:
    """Summary figures of the values that are not NaN. Most are `None` if there are none."""

    count: int
    first: float | None
    last: float | None
    min: float | None
    max: float | None
    sum: float
    mean: float | None


@dataclass(frozen=True, eq=False, repr=False)
class Series:
    """Numbers in a file. A slice reads only that range, and gives a NumPy array."""

    _values: _native.Series

    @property
    def dtype(self) -> np.dtype[Any]:
        """`float64`, in which NaN means missing; for stored values, the file's own type."""
        return self._values.dtype

    @property
    def stored(self) -> Series:
        """The numbers as the file holds them, with no scale applied."""
        return Series(self._values.stored())

    @property
    def scale(self) -> tuple[float, float] | None:
        """The factor and the offset that turn the stored numbers into these."""
        return self._values.scale

    @property
    def step(self) -> float | None:
        """The distance between two values, if the file spaces them evenly by rule."""
        return self._values.step

    def __len__(self) -> int:
        return self._values.len

    @overload
    def __getitem__(self, key: SupportsIndex) -> np.number[Any]: ...
    @overload
    def __getitem__(self, key: slice) -> NDArray[Any]: ...
    def __getitem__(self, key: SupportsIndex | slice) -> Any:
        if isinstance(key, slice):
            positions = range(len(self))[key]
            if positions.step < 0:
                return self._read_every(positions[::-1])[::-1]
            return self._read_every(positions)
        try:
            position = range(len(self))[operator.index(key)]
        except IndexError:
            raise IndexError(f"position {key} is outside the {len(self)} values") from None
        except TypeError:
            found = type(key).__name__
            raise TypeError(f"expected a position or a slice, found {found}") from None
        return self._read(position, 1)[0]

    def __iter__(self) -> Iterator[np.number[Any]]:
        for block in self.blocks():
            yield from block

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        if copy is False:
            raise ValueError("the values are in a file, so an array of them is always a copy")
        return np.asarray(self[:], dtype)

    def __repr__(self) -> str:
        return f"<meas.Series: {len(self)} values of {self.dtype}>"

    def blocks(self, size: int = _BLOCK) -> Iterator[NDArray[Any]]:
        """The values, `size` at a time, so that a file of any size fits in memory."""
        if size < 1:
            raise ValueError(f"size: expected at least 1, found {size}")
        return (self[first : first + size] for first in range(0, len(self), size))

    def stats(self) -> Stats:
        """Reads every value once, in constant memory."""
        return Stats(**self._values.stats())

    def _read(self, first: int, count: int) -> NDArray[Any]:
        # NumPy asks the system for huge pages, so its large arrays are quick to fill.
        values = np.empty(count, self.dtype)
        self._values.read_into(first, values)
        return values

    def _read_every(self, positions: range) -> NDArray[Any]:
        step = positions.step
        if step == 1 or not positions:
            return self._read(max(positions.start, 0), len(positions))
        values = np.empty(len(positions), self.dtype)
        at_once = 1 if step >= _SPARSE_STEP else _BLOCK // step
        for done in range(0, len(positions), at_once):
            part = positions[done : done + at_once]
            values[done : done + at_once] = self._read(part[0], part[-1] + 1 - part[0])[::step]
        return values


@dataclass(frozen=True, eq=False, repr=False)
class NamedSeries(Series):
    """A channel's x axis, or the second part of a complex channel."""

    name: str
    unit: str

    def __repr__(self) -> str:
        return f"<meas.NamedSeries {self._title()}: {len(self)} values>"

    def _title(self) -> str:
        return f"{self.name!r} [{printable(self.unit)}]" if self.unit else repr(self.name)


def printable(text: str) -> str:
    """Escapes the characters of a file's text that a terminal would act on."""
    return text if text.isprintable() else repr(text)[1:-1]
