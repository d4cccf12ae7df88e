"""Exceptions and warnings."""

from __future__ import annotations

import inspect
import warnings
from collections.abc import Iterable

from meas._series import printable


class Error(Exception):
    """The base of this package's exceptions. Failures of the system are an `OSError` instead."""

    __module__ = "meas"

    path: str | None = None
    """The file that it is about."""
    offset: int | None = None
    """The position in that file, in bytes."""
    salvageable: bool = False
    """Whether opening the file with `salvage=True` may give a part of it."""


class UnknownFormatError(Error):
    """The file is of none of the formats."""

    __module__ = "meas"


class DamagedFileError(Error):
    """The file is broken or cut short."""

    __module__ = "meas"


class UnsupportedError(Error):
    """The file uses a feature that cannot be read."""

    __module__ = "meas"


class LimitError(Error):
    """The file is over a limit. The message names the keyword that raises it."""

    __module__ = "meas"


class InvalidRequestError(Error, ValueError):
    """An argument makes no sense, or the output format cannot hold the content."""

    __module__ = "meas"


class ChannelNotFoundError(Error, KeyError):
    """No channel has this name or id."""

    __module__ = "meas"
    # `KeyError` would put the message in quotes.
    __str__ = Exception.__str__


class AmbiguousNameError(Error, LookupError):
    """Several channels have this name."""

    __module__ = "meas"

    ids: tuple[str, ...] = ()
    """The ids of those channels."""


class FileWarning(UserWarning):
    """Something odd was read anyway, or an output has no place for something."""

    __module__ = "meas"


def from_native(
    class_name: str, message: str, path: str | None, offset: int | None, salvageable: bool
) -> Error:
    """Makes the exception for an error of the Rust crates."""
    error: Error = globals()[class_name](message)
    error.path, error.offset, error.salvageable = path, offset, salvageable
    return error


def warn(name: str, messages: Iterable[str]) -> None:
    """Issues each message as a warning from the line that called into this package."""
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    for message in messages:
        warnings.warn(printable(f"{name}: {message}"), FileWarning, stacklevel=level)
