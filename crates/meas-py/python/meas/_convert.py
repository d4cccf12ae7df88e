"""Conversions from files to files."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from meas import _native
from meas._errors import InvalidRequestError, warn
from meas._options import ConvertOptions, StrPath
from meas._paths import expanded
from meas._progress import reporting

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True, kw_only=True)
class Outcome:
    """What became of one input, or of the inputs that were merged."""

    input: str
    written: Sequence[Path]
    """Empty if it failed, or was skipped since its output was up to date."""
    layout: str | None
    """`wide`, `long` or `cells`, if the output is a table."""
    warnings: Sequence[str]
    errors: Sequence[Exception]
    notes: Sequence[str] = ()
    """What is worth knowing about the result, though nothing is amiss."""


def convert(
    inputs: StrPath | Iterable[StrPath],
    output: StrPath,
    *,
    on_error: Literal["fail", "skip"] = "fail",
    **options: Unpack[ConvertOptions],
) -> list[Outcome]:
    """Converts files, globs, and folders with all below them, as `meas convert` does.

    A file as `output` gets the inputs merged, in the format of its extension. A folder gets one
    result for each input, in the format `to`. An existing output is replaced only with `force`.

    An input that fails does not stop the other results. At the end its error is raised or, with
    `on_error="skip"`, issued as a warning and kept in its outcome.
    """
    if on_error not in ("fail", "skip"):
        raise InvalidRequestError(f"on_error: expected fail or skip, found {on_error!r}")
    with reporting(options.pop("progress", None)) as advanced:
        results = _native.convert(expanded(inputs), output, dict(options), advanced)
    outcomes = [Outcome(**fields) for fields in results]
    for outcome in outcomes:
        warn(outcome.input, outcome.warnings)
    errors = [error for outcome in outcomes for error in outcome.errors]
    if errors and on_error == "fail":
        raise errors[0]
    warn("skipped", map(str, errors))
    return outcomes
