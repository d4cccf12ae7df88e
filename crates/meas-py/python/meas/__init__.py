"""Reads, writes and converts imc FAMOS, PQDIF, Albér ADF and Relic sound files.

>>> import meas
>>> rec = meas.open("testdata/famos/drive.dat")
>>> speed = rec["speed"]
>>> speed.unit, len(speed), float(speed[:].max())
('km/h', 1001, 59.5)
"""

from meas._channel import Channel, Event, Segments
from meas._convert import Outcome, convert
from meas._edit import edit
from meas._errors import (
    AmbiguousNameError,
    ChannelNotFoundError,
    DamagedFileError,
    Error,
    FileWarning,
    InvalidRequestError,
    LimitError,
    UnknownFormatError,
    UnsupportedError,
)
from meas._group import Group
from meas._native import VERSION as _VERSION
from meas._open import open
from meas._pictures import Plot, Report
from meas._power import EventRow, QualityRow, events, quality
from meas._recording import Recording, Variable
from meas._series import NamedSeries, Series, Stats
from meas._table import Table
from meas._write import write, write_sound

__version__ = _VERSION

__all__ = [
    "AmbiguousNameError",
    "Channel",
    "ChannelNotFoundError",
    "DamagedFileError",
    "Error",
    "Event",
    "EventRow",
    "FileWarning",
    "Group",
    "InvalidRequestError",
    "LimitError",
    "NamedSeries",
    "Outcome",
    "Plot",
    "QualityRow",
    "Recording",
    "Report",
    "Segments",
    "Series",
    "Stats",
    "Table",
    "UnknownFormatError",
    "UnsupportedError",
    "Variable",
    "convert",
    "edit",
    "events",
    "open",
    "quality",
    "write",
    "write_sound",
]
