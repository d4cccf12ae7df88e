"""An open file."""

from __future__ import annotations

import json
import operator
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import TYPE_CHECKING, Any

from meas import _native
from meas._channel import Channel
from meas._errors import InvalidRequestError, warn
from meas._group import ChannelLookup, Group
from meas._html import listing
from meas._options import Value
from meas._pickling import Reopenable
from meas._views import Views

if TYPE_CHECKING:
    from typing_extensions import Self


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
class Recording(ChannelLookup, Views, Reopenable):
    """What a file holds. `rec["speed"]` is a channel by name or id. `meas.open` makes one."""

    name: str
    """The path, as it was given, or a count such as `3 files`."""
    format: str
    """Such as `famos`, `pqdif` or `csv`; `merged` if its files differ in that, or are joined."""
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
        return tuple(
            Channel._of(native)._made_by(operator.getitem, self, position)
            for position, native in enumerate(self._input.channels())
        )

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

    def close(self) -> None:
        """Lets go of the file. It stays open for the channels and tables that are still in use."""
        for name in vars(self).keys() - self.__dataclass_fields__.keys():
            del vars(self)[name]

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _repr_html_(self) -> str | None:
        if "_input_if_open" not in vars(self):
            return None
        title = f"{self.name}: {self.format}, {len(self)} channels"
        return listing(title, self.channels, self.warnings)

    def __repr__(self) -> str:
        title = f"meas.Recording {self.name!r}: {self.format}"
        if "_input_if_open" not in vars(self):
            return f"<{title}, closed>"
        return f"<{title}, {len(self)} channels{self._listing()}>"
