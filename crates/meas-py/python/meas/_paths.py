"""Paths, lists of them, and globs."""

from __future__ import annotations

import errno
import glob
import os
from collections.abc import Iterable

from meas._options import StrPath


def is_glob(path: StrPath) -> bool:
    """A file whose name has such characters is taken as it is."""
    return any(mark in os.fspath(path) for mark in "*?[") and not os.path.lexists(path)


def expanded(paths: StrPath | Iterable[StrPath]) -> list[StrPath]:
    """The paths in their order, with the matches of each glob in order of name."""
    found: list[StrPath] = []
    for path in [paths] if isinstance(paths, str | os.PathLike) else paths:
        if not isinstance(path, str | os.PathLike):
            raise TypeError(f"expected a list of paths, found {type(path).__name__} in it")
        if not is_glob(path):
            found.append(path)
        elif matches := sorted(glob.glob(os.fspath(path), recursive=True)):
            found.extend(_outermost(matches))
        else:
            raise FileNotFoundError(errno.ENOENT, "no file matches", os.fspath(path))
    return found


def _outermost(matches: list[str]) -> list[str]:
    """`**` matches a folder and all in it, and a folder already stands for that."""
    folders = {os.path.normpath(match) for match in matches if os.path.isdir(match)}
    return [match for match in matches if os.path.dirname(os.path.normpath(match)) not in folders]
