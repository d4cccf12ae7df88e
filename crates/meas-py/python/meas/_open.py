"""Opens files, folders, bytes and file objects."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Protocol, cast, runtime_checkable

from meas import _native
from meas._errors import InvalidRequestError, warn
from meas._options import ReadOptions, StrPath
from meas._paths import expanded
from meas._pickling import Recipe
from meas._recording import Recording

if TYPE_CHECKING:
    from typing_extensions import Unpack


@runtime_checkable
class Readable(Protocol):
    """A file object in binary mode."""

    def read(self, size: int = ..., /) -> bytes: ...


def open(
    source: StrPath | Iterable[StrPath] | bytes | bytearray | memoryview | Readable,
    *,
    concat: bool = False,
    **options: Unpack[ReadOptions],
) -> Recording:
    """Opens a path, a file's bytes or a binary file object. The bytes tell the format.

    A folder, a glob or a list of paths gives one recording with the channels of all its files.
    `concat=True` joins those that continue each other.

    Only descriptions are read; values come when a channel is sliced. A path is mapped into memory
    unless `mmap=False`, and a file object is read to its end. `salvage=True` reads a cut-off file
    as far as it is whole. Each of the file's warnings is issued as a `FileWarning`.
    """
    if isinstance(source, bytes | bytearray | memoryview | Readable):
        if concat:
            raise InvalidRequestError("concat: this needs paths; tables and `write` take it too")
        recording = Recording(_native.open(*_name_and_content(source), dict(options)))
    elif isinstance(source, str | os.PathLike | Iterable):
        paths = expanded(cast("StrPath | Iterable[StrPath]", source))
        if len(paths) != 1 or os.path.isdir(paths[0]):
            paths = list(_native.find(paths))
        recording = _open_files(paths, concat, dict(options))
    else:
        raise TypeError(f"expected a path, bytes or a file object, found {type(source).__name__}")
    warn(recording.name, recording.warnings)
    return recording


def _name_and_content(source: Any) -> tuple[str, bytes]:
    if isinstance(source, bytes | bytearray | memoryview):
        return "<bytes>", bytes(source)
    if isinstance(source.read(0), str):
        raise TypeError("expected a file object in binary mode, found one in text mode")
    name = getattr(source, "name", None)
    return name if isinstance(name, str) else "<file>", bytes(source.read())


@dataclass(frozen=True)
class _File:
    """A file as it was when it was opened."""

    path: str
    absolute: str
    size_and_time: tuple[int, int]

    @classmethod
    def at(cls, path: StrPath) -> _File:
        status = os.stat(path)
        return cls(os.fspath(path), os.path.abspath(path), (status.st_size, status.st_mtime_ns))

    def unchanged_path(self) -> str:
        if _File.at(self.absolute).size_and_time != self.size_and_time:
            raise InvalidRequestError(f"{self.absolute}: the file has changed since it was opened")
        return self.path if os.path.abspath(self.path) == self.absolute else self.absolute


def _open_files(paths: Sequence[StrPath], concat: bool, options: dict[str, Any]) -> Recording:
    if len(paths) == 1 and not concat:
        recording = Recording(_native.open(paths[0], None, options))
    else:
        recording = Recording(_native.open_all(paths, concat, options))
    vars(recording)["_recipe"] = Recipe(_reopen, [*map(_File.at, paths)], concat, options)
    return recording


def _reopen(files: Sequence[_File], concat: bool, options: dict[str, Any]) -> Recording:
    return _open_files([file.unchanged_path() for file in files], concat, options)
