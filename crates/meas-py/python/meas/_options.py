"""The keyword arguments that several functions share. Most are a flag of `meas convert`."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from datetime import date, datetime, timedelta
from typing import Literal, TypeAlias, TypedDict

import numpy as np

from meas._progress import Progress

StrPath: TypeAlias = str | os.PathLike[str]
Time: TypeAlias = date | np.datetime64 | str
Span: TypeAlias = float | timedelta | np.timedelta64
Value: TypeAlias = str | int | float | bool | datetime | list["Value"]


class ReadOptions(TypedDict, total=False):
    """How a file is opened."""

    salvage: bool
    encoding: str | int | None
    mmap: bool
    threads: int | None
    transducer_ratios: bool
    adf_scales: Mapping[str, float] | None
    temperature_unit: Literal["C", "F", "K"] | None
    max_depth: int | None
    max_elements: int | None
    max_keys: int | None
    max_channels: int | None
    max_inflated_bytes: int | None
    max_series_length: int | None
    csv: bool
    separator: str | None
    decimal: Literal[".", ","] | None
    date_order: Literal["dmy", "mdy", "ymd"] | None
    x_column: str | None
    x_step: Span | None
    start: Time | None
    header_line: int | None
    units_line: int | None
    data_line: int | None
    sheet: str | None


class RangeOptions(TypedDict, total=False):
    """Which values of a channel are taken."""

    since: float | Time | None
    until: float | Time | None
    step: Span | None
    method: Literal["linear", "hold", "mean", "min", "max", "lowpass"] | None
    max_gap: Span | None


class SelectOptions(RangeOptions, total=False):
    """Which channels are taken, and which of their values."""

    channels: str | Sequence[str] | None
    groups: str | Sequence[str] | None
    concat: bool


class PlotOptions(SelectOptions, total=False):
    """What is drawn, and how large in pixels."""

    title: str | None
    width: int | None
    height: int | None


class ReportOptions(SelectOptions, total=False):
    """What a report is about, and how it judges."""

    title: str | None
    test_percent: float | None
    replace_percent: float | None
    tolerances: Mapping[str, float] | None
    nominal: float | None
    frequency: float | None
    aggregate: Span | None
    limits: StrPath | None


class TableOptions(SelectOptions, total=False):
    """Which values are taken, and how they are laid out."""

    layout: Literal["wide", "long", "cells"] | None
    stored: bool
    clock: bool
    describe: bool
    time_unit: Literal["us", "ns"] | None


class WriteOptions(TableOptions, total=False):
    """How a file is written."""

    to: str | None
    force: bool
    progress: Progress
    split_rates: bool
    rebuild: bool
    set: Mapping[str, Value] | None
    frequency: float | None
    nominal: float | None
    output_separator: str | None
    output_decimal: Literal[".", ","] | None
    bom: bool
    comtrade_revision: Literal[1999, 2013] | None
    comtrade_data: Literal["ascii", "binary", "binary32", "float32"] | None
    bitrate: int | None
    gain: float | None
    mono: bool
    float_samples: bool
    user_name: str | None


class ConvertOptions(ReadOptions, WriteOptions, total=False):
    """How files are converted."""

    skip_existing: bool
    per_folder: bool
    extension: str | None
