"""Our Arrow tables as objects of pandas and xarray."""

from __future__ import annotations

import json
from collections.abc import Iterable
from datetime import datetime, timezone, tzinfo
from typing import TYPE_CHECKING, Any

from meas._errors import InvalidRequestError
from meas._optional import required

if TYPE_CHECKING:
    import pandas as pd
    import pyarrow as pa
    import xarray as xr


def to_frame(table: pa.Table, layout: str, time_index: bool) -> pd.DataFrame:
    """A frame whose `attrs` have what `meas.write` needs besides the rows."""
    frame: pd.DataFrame = table.to_pandas()
    fields = {field.name: _metadata(field) for field in table.schema}
    x_name, x = next(iter(fields.items()))
    attrs: dict[str, Any] = {
        "units": {name: own["unit"] for name, own in fields.items() if "unit" in own}
    }
    if layout == "long":
        # The rows have neither the zone of their times nor the unit of their x.
        attrs["meas"] = table.schema.metadata[b"meas"].decode()
    elif layout == "wide" and x_name not in ("time", "x"):
        attrs["x"] = x_name
    if time_index:
        frame = _indexed_by_time(frame, table, layout)
    else:
        if "start" in x:
            attrs["start"] = x["start"]
        if any("zone" in own for own in fields.values()):
            attrs["zone"] = "UTC"
    frame.attrs.update(attrs)
    return frame


def to_series(table: pa.Table, name: str, time_index: bool) -> pd.Series[Any]:
    """The only channel of a wide table, indexed by its x."""
    field = next(field for field in table.schema if _is_channel(field))
    frame = to_frame(table.select([0, table.schema.names.index(field.name)]), "wide", time_index)
    indexed = frame if time_index else frame.set_index(table.schema.names[0])
    series: pd.Series[Any] = indexed.iloc[:, 0]
    series.name, series.attrs = name, frame.attrs
    if unit := series.attrs["units"].pop(field.name, None):
        series.attrs["units"][name] = unit
    return series


def to_dataset(tables: Iterable[pa.Table]) -> xr.Dataset:
    """Wide tables, each along a dimension of its own."""
    tables, variables, coordinates = list(tables), {}, {}
    taken = {field.name for table in tables for field in table.schema if _is_channel(field)}
    for table in tables:
        zone, dimension = zone_of_times(table), None
        for field, column in zip(table.schema, table.columns, strict=True):
            name = field.name if _is_channel(field) else _unused_name(field.name, taken)
            own, values = _metadata(field), column.to_numpy()
            attrs = {"units": own.get("unit"), "comment": own.get("comment")}
            if values.dtype.kind != "M":
                attrs["start"] = None if dimension else own.get("start")
            elif zone is not None:
                # xarray's files and many of its methods take no zones.
                offset = required("numpy", "xarray").timedelta64(zone.utcoffset(None))
                values, attrs["zone"] = values - offset, "UTC"
            dimension = dimension or name
            entry = (dimension, values, {key: text for key, text in attrs.items() if text})
            if name == dimension or field.name in ("event", "trigger_time", "z"):
                coordinates[name] = entry
            else:
                variables[name] = entry
    dataset: xr.Dataset = required("xarray", "xarray").Dataset(variables, coordinates)
    return dataset


def _unused_name(name: str, taken: set[str]) -> str:
    unused, number = name, 1
    while unused in taken:
        number += 1
        unused = f"{name}_{number}"
    taken.add(unused)
    return unused


def _metadata(field: pa.Field) -> dict[str, str]:
    return {key.decode(): text.decode() for key, text in (field.metadata or {}).items()}


def _is_channel(field: pa.Field) -> bool:
    return "kind" in _metadata(field)


def _indexed_by_time(frame: pd.DataFrame, table: pa.Table, layout: str) -> pd.DataFrame:
    times = [name for name, dtype in frame.dtypes.items() if dtype.kind == "M"]
    if not times or (layout == "wide" and times[0] != frame.columns[0]):
        raise InvalidRequestError("time_index: the table has no clock times; clock=True gives them")
    if zone := zone_of_times(table):
        for name in times:
            frame[name] = frame[name].dt.tz_localize(zone)
    return frame.set_index(times[0])


def zone_of_times(table: pa.Table) -> tzinfo | None:
    """The zone of the table's times, whose Arrow type has none."""
    fields = [_metadata(field) for field in table.schema]
    if any("zone" in own for own in fields):
        return timezone.utc
    if "start" in fields[0]:
        return _zone_of(fields[0]["start"])
    channels = json.loads(table.schema.metadata[b"meas"])["channels"]
    dated = [one for channel in channels for one in [channel, *(channel.get("events") or ())]]
    zones = {_zone_of(one["start"]) for one in dated if one.get("start")}
    return zones.pop() if len(zones) == 1 else None


def _zone_of(time: str) -> tzinfo | None:
    # Python 3.10 parses neither nanoseconds nor a `Z`.
    offset = time[len("2026-03-02T09:15:00") :].lstrip(".0123456789").replace("Z", "+00:00")
    return datetime.fromisoformat(f"2000-01-01T00:00:00{offset}").tzinfo
