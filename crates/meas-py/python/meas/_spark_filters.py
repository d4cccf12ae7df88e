"""What the filters of a query rule out before anything is read. Spark still applies them all."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

# By the name of the filter's class, since Spark 4.0 has none of them.
_TEXT_TESTS: Mapping[str, Callable[[str, Any], bool]] = {
    "EqualTo": operator.eq,
    "EqualNullSafe": operator.eq,
    "GreaterThan": operator.gt,
    "GreaterThanOrEqual": operator.ge,
    "LessThan": operator.lt,
    "LessThanOrEqual": operator.le,
    "In": lambda text, values: text in values,
    "StringStartsWith": str.startswith,
    "StringEndsWith": str.endswith,
    "StringContains": operator.contains,
}


@dataclass(frozen=True)
class _Test:
    column: str
    kind: str
    value: Any
    is_negated: bool

    def passes(self, text: str) -> bool:
        return _TEXT_TESTS[self.kind](text, self.value) != self.is_negated


@dataclass
class Wanted:
    """The files, channels and times that may be in the result."""

    since: datetime | None = None
    until: datetime | None = None
    tests: list[_Test] = field(default_factory=list)

    def narrow(self, filters: Iterable[Any]) -> None:
        for given in filters:
            is_negated = type(given).__name__ == "Not"
            plain = given.child if is_negated else given
            kind, value = type(plain).__name__, getattr(plain, "value", None)
            if kind not in _TEXT_TESTS or value is None:
                continue
            if plain.attribute in (("file",), ("channel",)):
                self.tests.append(_Test(plain.attribute[0], kind, value, is_negated))
            elif plain.attribute == ("time",) and not is_negated:
                self._narrow_times(kind, value if kind == "In" else [value])

    def _narrow_times(self, kind: str, times: list[Any]) -> None:
        if not times or not all(isinstance(one, datetime) and not one.tzinfo for one in times):
            return
        if not kind.startswith("Less"):
            self.since = max(self.since or datetime.min, min(times))
        if not kind.startswith("Greater"):
            self.until = min(self.until or datetime.max, max(times))

    def has_file(self, name: str) -> bool:
        return self._passes("file", name)

    def channel_ids(self, names: Mapping[str, str]) -> set[str]:
        """Those of the channels that may have a wanted label in the column `channel`."""
        return {
            id
            for id, name in names.items()
            for label in (name, f"{name} #{id}")
            for part in ("", ".imaginary", ".phase")
            if self._passes("channel", label + part)
        }

    def _passes(self, column: str, text: str) -> bool:
        return all(test.passes(text) for test in self.tests if test.column == column)
