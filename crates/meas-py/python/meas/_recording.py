"""An open file."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import TYPE_CHECKING, Any, Protocol

from meas import _native
from meas._channel import Channel, ChannelLookup, Group
from meas._errors import InvalidRequestError, warn
from meas._options import ReadOptions, StrPath, TableOptions, Value
from meas._table import Table

if TYPE_CHECKING:
    import pandas as pd
    import pyarrow as pa
    from typing_extensions import Self, Unpack


class Readable(Protocol):
    """A file object in binary mode."""

    def read(self, size: int = ..., /) -> bytes: ...


@dataclass(frozen=True, kw_only=True)
class Variable:
    """A named text, list of texts or single value that stands beside the channels."""

    name: str
    value: Value
    unit: str
    comment: str
    group: str | None
    time: datetime | None
    properties: Mapping[str, Value]


@dataclass(frozen=True, eq=False, repr=False, init=False)
class Recording(ChannelLookup):
    """What a file holds. `rec["speed"]` is a channel by name or id. `meas.open` makes one."""

    name: str
    """The path, as it was given."""
    format: str
    """`famos`, `imc3`, `pqdif`, `adf`, `fda`, `aifc`, `chunky`, or that of a table or WAV."""
    properties: Mapping[str, Value]
    warnings: tuple[str, ...]
    """What was odd about the file."""

    def __init__(self, native: _native.Input) -> None:
        vars(self).update(native.fields(), _input_if_open=native)

    @property
    def _input(self) -> _native.Input:
        native: _native.Input | None = vars(self).get("_input_if_open")
        if native is None:
            raise InvalidRequestError(f"{self.name}: the recording is closed")
        return native

    @cached_property
    def channels(self) -> Sequence[Channel]:
        """The channels, in file order."""
        return tuple(map(Channel._of, self._input.channels()))

    @cached_property
    def groups(self) -> Sequence[Group]:
        """The FAMOS groups, PQDIF observations or ADF sets of readings."""
        members: dict[str | None, list[Channel]] = {}
        for channel in self.channels:
            members.setdefault(channel.group_id, []).append(channel)
        return tuple(
            Group(channels=tuple(members.get(fields["id"], ())), **fields)
            for fields in self._input.groups()
        )

    @property
    def observations(self) -> Sequence[Group]:
        """The groups of a PQDIF file; none in another format."""
        return self.groups if self.format == "pqdif" else ()

    @cached_property
    def variables(self) -> Sequence[Variable]:
        """The texts and single values."""
        return tuple(Variable(**fields) for fields in self._input.variables())

    def describe(self, *, stats: bool = False) -> dict[str, Any]:
        """What `meas info --json` prints. With `stats`, reads every value."""
        description: dict[str, Any] = json.loads(self._input.describe(stats, {}))
        return description

    def assess(
        self,
        *,
        test_percent: float | None = None,
        replace_percent: float | None = None,
        tolerances: Mapping[str, float] | None = None,
    ) -> list[dict[str, Any]]:
        """The condition of each battery in an ADF file or a sheet, as in `meas info --json`.

        From a rise in internal resistance of `test_percent` (20) a cell should be tested, and from
        `replace_percent` (50) replaced. `tolerances` says, by quantity, how far a cell may stray.
        """
        thresholds = {
            "test_percent": test_percent,
            "replace_percent": replace_percent,
            "tolerances": tolerances,
        }
        description = json.loads(self._input.describe(False, thresholds))
        # Those that follow the recording's own say what was inferred, or why nothing is assessed.
        inferred = description["warnings"][len(self.warnings) :]
        if "assessments" not in description:
            other = f"expected an ADF file, found {self.format} with no table of cell readings"
            raise InvalidRequestError(f"{self.name}: {inferred[0] if inferred else other}")
        warn(self.name, inferred)
        return list(description["assessments"])

    def table(self, **options: Unpack[TableOptions]) -> Table:
        """The chosen channels as a table. No rows are read yet.

        `channels` and `groups` are names, ids or globs. `since` and `until` are an x or a time.
        `concat` joins channels that continue each other, and `step` resamples by `method`, across
        pauses of up to `max_gap`. The `layout` is `wide` if the channels share an x axis, `cells` for
        batteries and else `long`. `stored` leaves the scales off, and `clock` turns x into times.
        """
        native = _native.Table(self._input, dict(options))
        warn(self.name, native.warnings)
        return Table(native)

    def to_arrow(self, **options: Unpack[TableOptions]) -> pa.Table:
        """Short for `table(...).to_arrow()`."""
        return self.table(**options).to_arrow()

    def to_pandas(self, **options: Unpack[TableOptions]) -> pd.DataFrame:
        """Short for `table(...).to_pandas()`."""
        return self.table(**options).to_pandas()

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        return self.table().__arrow_c_stream__(requested_schema)

    def close(self) -> None:
        """Lets go of the file. It stays open for the channels and tables that are still in use."""
        for name in vars(self).keys() - self.__dataclass_fields__.keys():
            del vars(self)[name]

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __repr__(self) -> str:
        title = f"meas.Recording {self.name!r}: {self.format}"
        if "_input_if_open" not in vars(self):
            return f"<{title}, closed>"
        return f"<{title}, {len(self)} channels{self._listing()}>"


def open(
    source: StrPath | bytes | bytearray | memoryview | Readable, **options: Unpack[ReadOptions]
) -> Recording:
    """Opens a path, a file's bytes or a binary file object. The bytes tell the format.

    Only descriptions are read; values come when a channel is sliced. A path is mapped into memory
    unless `mmap=False`, and a file object is read to its end. `salvage=True` reads a cut-off file
    as far as it is whole. Each of the file's warnings is issued as a `FileWarning`.
    """
    recording = Recording(_native.Input(*_name_and_content(source), dict(options)))
    warn(recording.name, recording.warnings)
    return recording


def _name_and_content(source: object) -> tuple[StrPath, bytes | None]:
    if isinstance(source, str | os.PathLike):
        return source, None
    if isinstance(source, bytes | bytearray | memoryview):
        return "<bytes>", bytes(source)
    if not hasattr(source, "read"):
        raise TypeError(f"expected a path, bytes or a file object, found {type(source).__name__}")
    if isinstance(source.read(0), str):
        raise TypeError("expected a file object in binary mode, found one in text mode")
    name = getattr(source, "name", None)
    return name if isinstance(name, str) else "<file>", bytes(source.read())
