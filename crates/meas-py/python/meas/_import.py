"""Data frames, Arrow tables and indexes as channels, by the rules for an Arrow file."""

from __future__ import annotations

import json
from collections.abc import Hashable, Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from meas import _native
from meas._errors import InvalidRequestError, warn
from meas._frames import zone_of_times
from meas._optional import is_pandas, required

if TYPE_CHECKING:
    import pandas as pd
    import pyarrow as pa
    import xarray as xr

_LONG = ["file", "group", "channel", "unit", "x", "time", "value"]
# Aggregates that are in the unit of their values, as a count or a variance is not.
_UNIT_KEEPING = {"min", "max", "mean", "median", "std", "first", "last"}


def check_names(argument: str, wanted: Iterable[Hashable], names: Iterable[Hashable]) -> None:
    if unknown := sorted(set(wanted) - set(names), key=str):
        raise InvalidRequestError(f"{argument}: there is no column {unknown[0]!r}")


def read_table(data: Any, units: Mapping[Any, str], options: dict[str, Any]) -> _native.Input:
    """Reads a frame or anything with the Arrow C stream interface, and issues its warnings."""
    arrow = required("pyarrow", "arrow")
    if is_pandas(data, "DataFrame"):
        table, labels = _from_pandas(data)
    else:
        table = arrow.table(data)
        labels = table.schema.names
    check_names("units", units, [name for label in labels for name in _spellings(label)])
    for position, label in enumerate(labels):
        if (unit := _unit_of(label, units)) is not None:
            table = _with_unit(table, position, label, unit)
    if table.schema.names[: len(_LONG)] == _LONG and b"meas" in (table.schema.metadata or {}):
        table = _with_renamed_channels(table)
    return _read(table, options)


def has_x(index: pd.Index[Any]) -> bool:
    """Whether the index of a series is more than labels or the numbers of its rows."""
    kind = index.dtype.kind
    return is_pandas(index, "PeriodIndex") or kind in "mMf" or (kind in "iu" and bool(index.name))


def series_of(array: xr.DataArray) -> pd.Series[Any]:
    """The same with the index and the `attrs` that `to_pandas` gives."""
    if array.ndim != 1:
        found = array.shape
        raise InvalidRequestError(f"{array.name}: expected one dimension, found the shape {found}")
    (dimension,) = array.dims
    index, x = array.indexes.get(dimension), array[dimension].attrs
    if index is not None and x.get("zone") == "UTC" and index.dtype.kind == "M":
        index = index.tz_localize("UTC") if index.tz is None else index
    if others := [str(name) for name in array.coords if name != dimension]:
        warn(str(array.name), [f"these coordinates are left out: {', '.join(others)}"])
    series: pd.Series[Any] = required("pandas", "xarray").Series(
        array.values, index, name=array.name
    )
    units = {dimension: x.get("units"), array.name: array.attrs.get("units")}
    series.attrs["units"] = {name: unit for name, unit in units.items() if isinstance(unit, str)}
    series.attrs["start"] = x.get("start")
    return series


def axis_of_series(series: pd.Series[Any]) -> _native.Channel:
    """A channel without meaningful values, whose x and start are those of the series."""
    frame = required("pandas", "pandas").DataFrame(index=series.index)
    frame[f"{series.index.name} values"] = np.uint8(0)
    frame.attrs.update(series.attrs)
    return _read(_from_pandas(frame)[0], {"x_column": "1"}).channels()[0]


def axis_of_times(times: Any) -> _native.Channel:
    """Likewise, for an array of times or durations."""
    arrow = required("pyarrow", "arrow")
    table = arrow.table({"time": arrow.array(times), "values": np.zeros(len(times), np.uint8)})
    return _read(table, {}).channels()[0]


def _from_pandas(frame: pd.DataFrame) -> tuple[pa.Table, list[Any]]:
    """Puts the index first, as x, unless it only numbers the rows. Also gives the column labels."""
    attrs, has_index, is_sure = frame.attrs, True, True
    if is_pandas(frame.index, "PeriodIndex"):
        frame = frame.to_timestamp()
    if any(name is not None for name in frame.index.names):
        levels, frame = frame.index.nlevels, frame.reset_index()
        if levels > 1:
            # The outer levels are mostly the keys of a `groupby`, so only a time is surely x.
            times = [at for at in range(levels) if frame.dtypes.iloc[at].kind in "mM"][:1]
            frame = frame.iloc[:, times + [at for at in range(frame.shape[1]) if at not in times]]
            is_sure = bool(times)
    elif frame.index.dtype.kind not in "iu":
        frame = frame.reset_index(names="time" if frame.index.dtype.kind in "mM" else "x")
    else:
        has_index = False
    if has_index and set(_LONG) <= set(frame.columns):
        frame = frame[_LONG + [name for name in frame.columns if name not in _LONG]]
        has_index = False
    table = required("pyarrow", "arrow").Table.from_pandas(frame, preserve_index=False)
    labels, units = list(frame.columns), attrs.get("units", {})
    # A frame's start holds for whichever column is x.
    shared = {key: attrs[key] for key in ("start", "zone") if isinstance(attrs.get(key), str)}
    for position, label in enumerate(labels):
        is_x = position == 0 and ((has_index and is_sure) or label == attrs.get("x"))
        table = _with_metadata(table, position, {**shared, "axis": "x"} if is_x else shared)
        if (unit := _unit_of(label, units)) is not None:
            table = _with_unit(table, position, label, unit)
    if isinstance(attrs.get("meas"), str) and labels[: len(_LONG)] == _LONG:
        table = table.replace_schema_metadata({"meas": attrs["meas"]})
    return table, labels


def _with_renamed_channels(table: pa.Table) -> pa.Table:
    """Gives the channels that a long table's metadata lack the zone and the x that all there share."""
    arrow, info = required("pyarrow", "arrow"), json.loads(table.schema.metadata[b"meas"])
    known = {
        (one.get("group_label") or "", f"{one.get('label')}{part}")
        for one in info["channels"]
        for part in ("", ".imaginary", ".phase")
    }
    labels = table.select(["group", "channel"]).cast(
        arrow.schema({"group": arrow.string(), "channel": arrow.string()})
    )
    pairs = labels.group_by(labels.schema.names, use_threads=False).aggregate([]).to_pylist()
    new = [one for one in pairs if (one["group"] or "", one["channel"]) not in known]
    if not new:
        return table
    position = _LONG.index("time")
    field, zone = table.schema.field(position), zone_of_times(table)
    if zone is not None and arrow.types.is_timestamp(field.type) and field.type.tz is None:
        zoned = arrow.timestamp(field.type.unit, zone)
        times = required("pyarrow.compute", "arrow").subtract(
            table.column(position), arrow.scalar(zone.utcoffset(None), arrow.duration("s"))
        )
        table = table.set_column(position, field.with_type(zoned), times.cast(zoned))
    axes = {(one.get("x_name"), one.get("x_unit")) for one in info["channels"]}
    if len(axes) == 1:
        ((name, unit),) = axes
        for one in new:
            group, label = one["group"], one["channel"]
            names = {"group": group, "group_label": group, "name": label, "label": label}
            info["channels"].append({**names, "x_name": name, "x_unit": unit})
    elif any(unit not in (None, "", "s") for _, unit in axes):
        cause = f"channel {new[0]['channel']!r} is new, so only its times can tell the unit of x"
        warn("<table>", [cause])
    return table.replace_schema_metadata({**table.schema.metadata, b"meas": json.dumps(info)})


def _spellings(label: Any) -> list[Hashable]:
    """What a unit may be given under: `("Va", "min")` also goes by `Va min` and by `Va`."""
    if not isinstance(label, tuple):
        return [label, str(label)]
    levels = [str(level) for level in label if level != ""]
    return [label, " ".join(levels), *(label[:1] if set(levels[1:]) <= _UNIT_KEEPING else ())]


def _unit_of(label: Any, units: Mapping[Any, str]) -> str | None:
    return next((units[name] for name in _spellings(label) if name in units), None)


def _with_unit(table: pa.Table, position: int, label: Any, unit: str) -> pa.Table:
    """With a name beside it, no unit is looked for in the column's heading."""
    own = table.schema.field(position).metadata or {}
    is_named = isinstance(label, tuple) or b"name" in own
    metadata = {"unit": unit} if is_named else {"unit": unit, "name": str(label)}
    return _with_metadata(table, position, metadata)


def _with_metadata(table: pa.Table, position: int, metadata: Mapping[str, str]) -> pa.Table:
    if not metadata:
        return table
    field = table.schema.field(position)
    added = {key.encode(): text.encode() for key, text in metadata.items()}
    field = field.with_metadata({**(field.metadata or {}), **added})
    return table.set_column(position, field, table.column(position))


def _with_fixed_zones(table: pa.Table) -> pa.Table:
    """The files hold an offset and no zone's name, so each column takes that of its first time."""
    arrow = required("pyarrow", "arrow")
    for position, field in enumerate(table.schema):
        if not arrow.types.is_timestamp(field.type) or field.type.tz is None:
            continue
        for first in table.column(position).drop_null()[:1]:
            time = first.cast(arrow.timestamp("s", field.type.tz), safe=False).as_py()
            offset = time.strftime("%z")
            fixed = arrow.timestamp(field.type.unit, f"{offset[:3]}:{offset[3:5]}")
            column = table.column(position).cast(fixed)
            table = table.set_column(position, field.with_type(fixed), column)
    return table


def _read(table: pa.Table, options: dict[str, Any]) -> _native.Input:
    arrow, table = required("pyarrow", "arrow"), _with_fixed_zones(table)
    sink = arrow.BufferOutputStream()
    with arrow.ipc.new_stream(sink, table.schema) as writer:
        for batch in table.to_batches(max_chunksize=1 << 16):
            writer.write_batch(batch)
    native = _native.open("<table>", sink.getvalue().to_pybytes(), options)
    warn("<table>", native.fields()["warnings"])
    return native
