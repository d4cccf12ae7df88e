"""Groups of channels, and how a channel is found in one."""

from __future__ import annotations

import difflib
import operator
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from datetime import datetime
from functools import cached_property
from typing import TYPE_CHECKING, SupportsIndex

from meas import _native
from meas._channel import Channel
from meas._errors import AmbiguousNameError, ChannelNotFoundError
from meas._html import listing
from meas._options import Value
from meas._series import printable
from meas._views import Views

_LISTED = 20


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
class Group(ChannelLookup, Views):
    """Channels that belong together: a FAMOS group, a PQDIF observation, an ADF set of readings."""

    name: str
    channels: Sequence[Channel]
    _: KW_ONLY
    start: datetime | None = None
    comment: str = ""
    properties: Mapping[str, Value] = field(default_factory=dict)
    id: str = ""
    """What tells it from the other groups of its recording."""

    @property
    def _input(self) -> _native.Input:
        return _native.Input.part([channel._channel for channel in self.channels])

    def _repr_html_(self) -> str:
        return listing(f"{self.name}: {len(self)} channels", self.channels)

    def __repr__(self) -> str:
        start = f" from {self.start.isoformat()}" if self.start else ""
        return f"<meas.Group {self.name!r}: {len(self)} channels{start}>"
