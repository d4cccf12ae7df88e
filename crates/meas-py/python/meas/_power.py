"""Power quality: a table of events, and each week against its limits."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import TYPE_CHECKING, Literal, TypeAlias, TypedDict, cast

from meas import _native
from meas._errors import InvalidRequestError, warn
from meas._options import ReadOptions, Span, StrPath
from meas._paths import expanded
from meas._recording import Recording

if TYPE_CHECKING:
    from typing_extensions import Unpack

Inputs: TypeAlias = StrPath | Recording | Iterable[StrPath | Recording]


class SurveyOptions(ReadOptions, total=False):
    """How files are read for events and weekly quality."""

    nominal: float | None
    frequency: float | None
    channels: str | Sequence[str] | None
    groups: str | Sequence[str] | None


class EventRow(TypedDict):
    """One disturbance, with the fields of `meas events --json`."""

    file: str
    instrument: str | None
    location: str | None
    start: datetime | None
    offset: float
    kind: Literal["sag", "swell", "interruption", "other", "unknown"]
    magnitude_percent: float | None
    duration: float | None
    cut_off: bool
    phases: list[str]
    itic: Literal["inside", "inside so far", "outside"] | None
    nominal: float | None
    nominal_assumed: bool
    evidence: Literal["waveform", "rms", "log", "stated"]
    observations: list[str]
    note: str | None


# `from` is a keyword, so this cannot be a class.
QualityRow = TypedDict(
    "QualityRow",
    {
        "instrument": str | None,
        "location": str | None,
        "from": datetime,
        "until": datetime,
        "quantity": str,
        "phase": str | None,
        "unit": str,
        "count": int,
        "flagged": int,
        "coverage": float,
        "inside": float | None,
        "required": float,
        "p95": float | None,
        "min": float | None,
        "max": float | None,
        "low": float | None,
        "high": float | None,
        "verdict": Literal["met", "not met", "too few values", "unknown"],
        "interval": float,
        "note": str | None,
    },
)


def events(
    inputs: Inputs, *, aggregate: Span = 60, **options: Unpack[SurveyOptions]
) -> list[EventRow]:
    """One row for each sag, swell or interruption, in order of time, as `meas events` gives them.

    `inputs` are files, folders, globs or open recordings. An instrument's records within `aggregate`
    seconds are one event. `nominal` (volts) and `frequency` (Hz) replace what the files state.
    `pandas.DataFrame` and `polars.DataFrame` take the result as it is.
    """
    rows, warnings = _native.events(_sources(inputs), {**options, "aggregate": aggregate})
    warn("events", warnings)
    return cast("list[EventRow]", rows)


def quality(
    inputs: Inputs, *, limits: StrPath = "en50160", **options: Unpack[SurveyOptions]
) -> list[QualityRow]:
    """One row for each instrument, week, limit and phase, as `meas quality` gives them.

    `limits` is `en50160`, `ieee519` or the path of a TOML file. The rest is as for `events`.
    """
    rows, warnings = _native.quality(_sources(inputs), limits, dict(options))
    warn("quality", warnings)
    return cast("list[QualityRow]", rows)


def _sources(inputs: Inputs) -> list[StrPath | _native.Input]:
    several = [inputs] if isinstance(inputs, str | os.PathLike | Recording) else list(inputs)
    if not several:
        raise InvalidRequestError("inputs: the list is empty")
    sources: list[StrPath | _native.Input] = []
    for one in several:
        sources.extend([one._input] if isinstance(one, Recording) else expanded([one]))
    return sources
