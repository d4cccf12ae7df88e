"""Edits of a file in its own format."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from datetime import date
from typing import TYPE_CHECKING

from meas import _native
from meas._convert import Outcome
from meas._errors import InvalidRequestError, warn
from meas._options import ReadOptions, StrPath

if TYPE_CHECKING:
    from typing_extensions import Unpack


def edit(
    file: StrPath,
    output: StrPath | None = None,
    *,
    in_place: bool = False,
    force: bool = False,
    rename: Mapping[str, str] | None = None,
    unit: Mapping[str, str] | None = None,
    drop: str | Sequence[str] | None = None,
    set: Mapping[str, str | float | date] | None = None,
    limit: Mapping[str, str | Sequence[float | None]] | None = None,
    **options: Unpack[ReadOptions],
) -> Outcome:
    """Changes a FAMOS, IMC3, PQDIF, COMTRADE or ADF file, as `meas edit` does.

    The rest of the file stays as it was. Channels go by the names that they have before the edit.
    A `limit` is `(low, high)` or `(low, baseline, high)`, in which None is no limit.
    """
    if in_place == (output is not None):
        raise InvalidRequestError("expected either an output or in_place=True")
    changes = {
        "rename": list((rename or {}).items()),
        "unit": list((unit or {}).items()),
        "drop": drop,
        "set": [(key, _text(value)) for key, value in (set or {}).items()],
        "limit": [(quantity, _range(limits)) for quantity, limits in (limit or {}).items()],
    }
    outcome = Outcome(**_native.edit(file, output, {**options, **changes, "force": force}))
    warn(outcome.input, outcome.warnings)
    return outcome


def _text(value: str | float | date) -> str:
    return value.isoformat() if isinstance(value, date) else str(value)


def _range(limits: str | Sequence[float | None]) -> str:
    if isinstance(limits, str):
        return limits
    return ":".join("" if limit is None else str(limit) for limit in limits)
