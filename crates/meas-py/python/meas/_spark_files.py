"""Finds the files that Spark is to load, on a disk or in any storage that pyarrow knows."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from pyarrow import fs

from meas import _native
from meas._errors import InvalidRequestError

_USUAL_NAMES = "*.dat *.raw *.imc3 *.pqd *.pqdif *.cfg *.cff *.adf *.fda *.aifc".split()  # noqa: SIM905


@dataclass(frozen=True)
class File:
    """A recording in storage."""

    name: str
    path: str
    size: int
    storage: fs.FileSystem | None
    """None for a file that is opened by its path, and so mapped."""
    data_path: str | None = None
    """The `.dat` that goes with a COMTRADE `.cfg`."""

    def open(self, options: dict[str, Any]) -> _native.Input:
        if self.storage is None:
            return _native.open(self.name, None, options)
        if self.data_path is None:
            return _native.open(self.name, _content(self.storage, self.path), options)
        # The two files of a pair find each other by their paths.
        with TemporaryDirectory() as folder:
            config = Path(folder, "record.cfg")
            config.write_bytes(_content(self.storage, self.path))
            config.with_suffix(".dat").write_bytes(_content(self.storage, self.data_path))
            return _native.open(config, None, {**options, "mmap": False})


def files_at(location: str, names: Sequence[str] | None) -> list[File]:
    """The files of a path, a folder or a glob. Those in folders must fit one of the `names`."""
    base, patterns = _split_glob(location)
    storage, root = fs.FileSystem.from_uri(base if "://" in base else os.path.abspath(base))
    is_local = isinstance(storage, fs.LocalFileSystem)
    prefix = "" if is_local else location.partition("://")[0] + "://"
    found: dict[str, fs.FileInfo] = {}
    scanned: set[str] = set()
    for match in _matches(storage, storage.get_file_info(root), patterns):
        if not match.is_file:
            inside = {one.path: one for one in _below(storage, match.path, names or _USUAL_NAMES)}
            found |= inside
            scanned |= inside.keys()
        elif not (patterns and names) or _is_named(match, names):
            found[match.path] = match
    files, companions = [], set()
    for path, file in sorted(found.items()):
        data = None
        if path.lower().endswith(".cfg"):
            if _native.is_comtrade_config(_content(storage, path, 4096)):
                data = _data_beside(storage, path, found)
            elif path in scanned and not names:
                continue
        size, data_path = (data.size, data.path) if data else (file.size, None)
        companions.add(data_path)
        files.append(File(prefix + path, path, size, None if is_local else storage, data_path))
    if not files:
        wanted = f"is named like {', '.join(names or _USUAL_NAMES)}"
        raise InvalidRequestError(f"{location}: no file {'matches' if patterns else wanted}")
    return [file for file in files if file.path not in companions]


def _content(storage: fs.FileSystem, path: str, size: int | None = None) -> bytes:
    with storage.open_input_file(path) as stream:
        return bytes(stream.read(size))


def _data_beside(
    storage: fs.FileSystem, config: str, known: dict[str, fs.FileInfo]
) -> fs.FileInfo | None:
    paths = [config[: -len("cfg")] + extension for extension in ("dat", "DAT")]
    listed = [known[path] for path in paths if path in known]
    return next((file for file in listed or storage.get_file_info(paths) if file.is_file), None)


def _split_glob(location: str) -> tuple[str, list[str]]:
    """The place where the search begins, and the pattern for each level below it."""
    is_uri = "://" in location
    if not is_uri and os.path.lexists(location):
        return location, []
    # In a URI, `?region=...` is no wildcard.
    query = re.search(r"\?\w+=.*", location) if is_uri else None
    path = location[: query.start()] if query else location.replace(os.sep, "/")
    levels = path.split("/")
    # The scheme and the host, which may be an IPv6 address in brackets, are never patterns.
    for position in range(3 if is_uri else 0, len(levels)):
        if re.search(r"[*?\[{]", levels[position]):
            base = "/".join([*levels[:position], ""]) + (query[0] if query else "")
            return base, [level for level in levels[position:] if level]
    return location, []


def _matches(
    storage: fs.FileSystem, place: fs.FileInfo, patterns: Sequence[str]
) -> Iterator[fs.FileInfo]:
    if not patterns:
        yield place
    elif not place.is_file:
        pattern, *rest = patterns
        if pattern == "**":
            yield from _matches(storage, place, rest)
        for entry in storage.get_file_info(fs.FileSelector(place.path)):
            if entry.base_name.startswith("."):
                continue
            if pattern == "**":
                yield from _matches(storage, entry, patterns)
            elif any(fnmatchcase(entry.base_name, one) for one in _alternatives(pattern)):
                yield from _matches(storage, entry, rest)


def _alternatives(pattern: str) -> list[str]:
    """`{a,b}` stands for either, as in Spark's own sources."""
    braces = re.search(r"\{([^{}]*)\}", pattern)
    if braces is None:
        return [pattern]
    before, after = pattern[: braces.start()], pattern[braces.end() :]
    return [one for part in braces[1].split(",") for one in _alternatives(before + part + after)]


def _is_named(file: fs.FileInfo, names: Sequence[str]) -> bool:
    return any(fnmatchcase(file.base_name.lower(), pattern) for pattern in names)


def _below(storage: fs.FileSystem, folder: str, names: Sequence[str]) -> Iterator[fs.FileInfo]:
    for file in storage.get_file_info(fs.FileSelector(folder, recursive=True)):
        is_hidden = "/." in "/" + file.path.removeprefix(folder)
        if file.is_file and not is_hidden and _is_named(file, names):
            yield file
