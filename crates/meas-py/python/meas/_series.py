"""Values that are read only when they are indexed."""

from __future__ import annotations

import operator
from collections.abc import Iterator
from dataclasses import dataclass
from types import EllipsisType
from typing import Any, SupportsIndex, TypeGuard, overload

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from meas import _native
from meas._pickling import Reopenable

_BLOCK = 1 << 20
_CHOSEN_BLOCK = 1 << 16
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
class Series(Reopenable):
    """Numbers in a file. A slice reads only that range, and gives a NumPy array."""

    _values: _native.Series

    @property
    def dtype(self) -> np.dtype[Any]:
        """`float64`, in which NaN means missing; for stored values, the file's own type."""
        return self._values.dtype

    @property
    def stored(self) -> Series:
        """The numbers as the file holds them, with no scale applied."""
        return Series(self._values.stored())._made_by(getattr, self, "stored")

    @property
    def scale(self) -> tuple[float, float] | None:
        """The factor and the offset that turn the stored numbers into these."""
        return self._values.scale

    @property
    def step(self) -> float | None:
        """The distance between two values, if the file spaces them evenly by rule."""
        return self._values.step

    @property
    def shape(self) -> tuple[int]:
        """As of a NumPy array."""
        return (len(self),)

    @property
    def ndim(self) -> int:
        """Always 1."""
        return 1

    @property
    def size(self) -> int:
        """The number of values."""
        return len(self)

    def __len__(self) -> int:
        return self._values.len

    @overload
    def __getitem__(self, key: int | np.integer[Any]) -> np.number[Any]: ...
    @overload
    def __getitem__(self, key: slice | EllipsisType | tuple[slice]) -> NDArray[Any]: ...
    @overload
    def __getitem__(self, key: NDArray[Any] | list[int] | list[bool]) -> NDArray[Any]: ...
    @overload
    def __getitem__(self, key: SupportsIndex | ArrayLike) -> Any: ...
    def __getitem__(self, key: Any) -> Any:
        """Takes a position, a slice, a boolean mask or an array of positions, as NumPy does."""
        if isinstance(key, tuple) and len(key) <= 1:
            key = key[0] if key else ...
        if key is ...:
            key = slice(None)
        if isinstance(key, slice):
            positions = range(len(self))[key]
            if positions.step < 0:
                return self._read_every(positions[::-1])[::-1]
            return self._read_every(positions)
        if isinstance(key, bool):
            raise TypeError(
                "expected a mask, found one bool; write a[:] == b[:] to compare channels"
            )
        if isinstance(key, list) or (hasattr(key, "__array__") and np.ndim(key) > 0):
            return self._read_chosen(np.asarray(key))
        return self._read(self._position(key), 1)[0]

    def __eq__(self, other: object) -> Any:
        """A mask, against a number or an array. Two series are equal only if they are one."""
        return np.equal(self, other) if _is_numeric(other) else NotImplemented

    def __ne__(self, other: object) -> Any:
        return np.not_equal(self, other) if _is_numeric(other) else NotImplemented

    def __hash__(self) -> int:
        return id(self)

    def __lt__(self, other: ArrayLike) -> NDArray[np.bool_]:
        return np.less(self, other)

    def __le__(self, other: ArrayLike) -> NDArray[np.bool_]:
        return np.less_equal(self, other)

    def __gt__(self, other: ArrayLike) -> NDArray[np.bool_]:
        return np.greater(self, other)

    def __ge__(self, other: ArrayLike) -> NDArray[np.bool_]:
        return np.greater_equal(self, other)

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

    def _read_chosen(self, key: NDArray[Any]) -> NDArray[Any]:
        if key.dtype.kind == "b":
            if key.shape != self.shape:
                raise IndexError(f"expected a mask of {len(self)} values, found {key.shape}")
            return self._read_rising(np.flatnonzero(key))
        if key.dtype.kind not in "iu" and key.size:
            raise IndexError(f"expected positions or a mask, found an array of {key.dtype}")
        for end in (key.min(), key.max()) if key.size else ():
            self._position(end)
        positions = key.astype(np.int64).ravel()
        positions[positions < 0] += len(self)
        rising, order = np.unique(positions, return_inverse=True)
        return self._read_rising(rising)[order].reshape(key.shape)

    def _read_rising(self, positions: NDArray[Any]) -> NDArray[Any]:
        """Reads a block at a time, and only the blocks that have any of the positions."""
        values, done = np.empty(len(positions), self.dtype), 0
        while done < len(positions):
            first = int(positions[done])
            end = int(np.searchsorted(positions, first + _CHOSEN_BLOCK))
            block = self._read(first, int(positions[end - 1]) + 1 - first)
            values[done:end], done = block[positions[done:end] - first], end
        return values

    def _position(self, key: SupportsIndex) -> int:
        try:
            return range(len(self))[operator.index(key)]
        except IndexError:
            raise IndexError(f"position {key} is outside the {len(self)} values") from None
        except TypeError:
            found = type(key).__name__
            raise TypeError(f"expected a position or a slice, found {found}") from None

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


def _is_numeric(value: object) -> TypeGuard[float | np.generic | NDArray[Any]]:
    return isinstance(value, int | float | np.number | np.bool_ | np.ndarray)


def printable(text: str) -> str:
    """Escapes the characters of a file's text that a terminal would act on."""
    return text if text.isprintable() else repr(text)[1:-1]
