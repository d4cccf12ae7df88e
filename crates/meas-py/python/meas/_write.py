"""New files from arrays, data frames and channels."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, Protocol

import numpy as np
from numpy.typing import ArrayLike

from meas import _native
from meas._channel import Channel
from meas._convert import Outcome
from meas._errors import InvalidRequestError, warn
from meas._group import Group
from meas._import import check_names, has_x, read_table
from meas._optional import is_pandas, is_xarray, required
from meas._options import Span, StrPath, Time, Value, WriteOptions
from meas._progress import reporting
from meas._recording import Recording

if TYPE_CHECKING:
    import pandas as pd
    from typing_extensions import TypeIs, Unpack


class ArrowStream(Protocol):
    """A table of pyarrow, Polars, DuckDB or the like."""

    def __arrow_c_stream__(self, requested_schema: Any = None) -> object: ...


def write(
    path: StrPath,
    data: Mapping[Any, ArrayLike] | pd.DataFrame | ArrowStream | Iterable[Channel | Group],
    *,
    units: Mapping[str, str] | None = None,
    x_step: Span | None = None,
    x_column: str | None = None,
    start: Time | None = None,
    properties: Mapping[str, Value] | None = None,
    **options: Unpack[WriteOptions],
) -> Outcome:
    """Writes `data` in the format of the extension of `path`, or in the format `to`.

    `data` is one of:

    - arrays by name, whose values are `x_step` seconds apart, or lie at the array `x_column`;
      channels and the series of pandas or xarray among them keep their own x;
    - a data frame or an Arrow table, whose x is `x_column`, else its index or its first column,
      unless there is an `x_step`;
    - channels and groups, new or from any files, or a whole recording. These have their own
      units, x and start.

    An existing file is replaced only with `force`. What the format has no place for is issued as a
    `FileWarning`.
    """
    details = {"units": units, "x_step": x_step, "x_column": x_column, "start": start}
    if isinstance(data, Recording):
        _refuse("a recording", **details, properties=properties)
        return _write(data._input, path, options, data.warnings)
    if isinstance(data, Mapping):
        members: Iterable[Channel | Group] = _of_arrays(data, units or {}, x_step, x_column, start)
    elif is_pandas(data, "Series") or is_xarray(data, "DataArray"):
        series: Any = data
        name = "value" if series.name is None else str(series.name)
        members = _of_arrays({name: series}, units or {}, x_step, x_column, start)
    elif _is_table(data):
        reading = {"x_step": x_step, "x_column": x_column, "start": start}
        table = Recording(read_table(data, units or {}, reading))
        members, properties = table.channels, {**table.properties, **(properties or {})}
    else:
        _refuse("channels", **details)
        members = [data] if isinstance(data, Channel | Group) else data
    return _write(_native.Input.assemble([*map(_part, members)], properties), path, options)


def write_sound(
    path: StrPath,
    samples: ArrayLike,
    rate: int = 44_100,
    *,
    loop: tuple[int, int] | None = None,
    **options: Unpack[WriteOptions],
) -> Outcome:
    """Writes sound as FDA, Relic AIFF-C or WAV, by the extension of `path`.

    `samples` has the shape `(frames,)` or `(frames, channels)`, and holds floats, where 1 is full
    scale, or `int16`. `loop` is the first frame of a loop and its end. `bitrate` and `gain` (in dB)
    set Relic's encoder, which resamples to 44,100 Hz.
    """
    array = np.asarray(samples)
    is_int16 = (array.dtype.kind, array.dtype.itemsize) == ("i", 2)
    if not is_int16 and array.dtype.kind != "f":
        raise InvalidRequestError(f"samples: expected floats or int16, found {array.dtype}")
    columns = array[:, np.newaxis] if array.ndim == 1 else array
    if columns.ndim != 2 or columns.shape[1] > max(columns.shape[0], 2):
        raise InvalidRequestError(f"samples: expected (frames, channels), found {array.shape}")
    if not rate > 0:
        raise InvalidRequestError(f"rate: expected a number above 0, found {rate}")
    scale = (1 / 32768, 0.0) if is_int16 else None
    channels = [
        Channel(f"channel {number}", column, x_step=1 / rate, scale=scale, kind="sound")
        for number, column in enumerate(columns.T, 1)
    ]
    properties = dict(zip(("loop_begin", "loop_end"), loop, strict=True)) if loop else None
    return write(path, channels, properties=properties, **options)


def _write(
    native: _native.Input, path: StrPath, options: WriteOptions, issued: Iterable[str] = ()
) -> Outcome:
    with reporting(options.pop("progress", None)) as advanced:
        outcome, known = (
            Outcome(**_native.write(native, path, dict(options), advanced)),
            set(issued),
        )
    warn(str(path), [warning for warning in outcome.warnings if warning not in known])
    return outcome


def _is_table(data: object) -> TypeIs[pd.DataFrame | ArrowStream]:
    is_stream = hasattr(data, "__arrow_c_stream__") and not isinstance(data, Group)
    return is_stream or is_pandas(data, "DataFrame")


def _refuse(what: str, **arguments: object) -> None:
    for name, value in arguments.items():
        if value is not None:
            raise InvalidRequestError(f"{name}: this does not apply to {what}")


def _part(member: object) -> tuple[list[_native.Channel], dict[str, Any] | None]:
    if isinstance(member, Channel):
        return [member._channel], None
    if isinstance(member, Group):
        group = {name: getattr(member, name) for name in ("name", "comment", "start", "properties")}
        return [channel._channel for channel in member.channels], group
    found = type(member).__name__
    raise TypeError(f"expected arrays by name, a table, or channels and groups, found {found}")


def _of_arrays(
    arrays: Mapping[str, Any],
    units: Mapping[str, str],
    x_step: Span | None,
    x_column: str | None,
    start: Time | None,
) -> list[Channel]:
    check_names("units", units, arrays)
    x, x_unit = None, None
    if x_column is not None:
        check_names("x_column", [x_column], arrays)
        x, x_unit = arrays[x_column], units.get(x_column)
    else:
        arrays = _sharing_the_index(arrays)
        if x_step is None:
            arrays = _sharing_the_axis(arrays)
    return [
        Channel(name, values, unit=units.get(name), x_step=x_step, x=x, x_unit=x_unit, start=start)
        for name, values in arrays.items()
        if name != x_column
    ]


def _sharing_the_index(arrays: Mapping[str, Any]) -> Mapping[str, Any]:
    """Bare arrays beside series that have one index lie on that too, as in a frame."""
    indexed = [one for one in arrays.values() if is_pandas(one, "Series") and has_x(one.index)]
    if not indexed or not all(one.index.equals(indexed[0].index) for one in indexed):
        return arrays
    shared, first = dict(arrays), indexed[0]
    for name, values in arrays.items():
        if _is_bare(values, first.shape):
            shared[name] = required("pandas", "pandas").Series(values, first.index)
            shared[name].attrs.update(first.attrs)
    return shared


def _sharing_the_axis(arrays: Mapping[str, Any]) -> Mapping[str, Any]:
    """Likewise beside channels that have one x and no events."""
    channels = [one for one in arrays.values() if isinstance(one, Channel)]
    bare = [name for name, one in arrays.items() if channels and _is_bare(one, channels[0].shape)]
    if not bare or not all(_lie_together(one, channels[0]) for one in channels):
        return arrays
    x, start = channels[0].x, channels[0].start_iso
    axis: dict[str, Any] = {"x_step": x.step, "x_first": x[0]} if x.step and len(x) else {"x": x}
    made = {name: Channel(name, arrays[name], x_unit=x.unit, start=start, **axis) for name in bare}
    return {**arrays, **made}


def _lie_together(one: Channel, other: Channel) -> bool:
    is_alike = (one.start_iso, one.x.unit) == (other.start_iso, other.x.unit)
    return is_alike and not one.events and np.array_equal(one.x, other.x)


def _is_bare(values: object, shape: tuple[int, ...]) -> bool:
    return isinstance(values, np.ndarray | list | tuple) and np.shape(values) == shape
