"""Plots and reports, which show in a notebook."""

from __future__ import annotations

import html
from pathlib import Path
from typing import Any

from meas import _native
from meas._errors import InvalidRequestError, warn
from meas._options import StrPath


class Plot:
    """Curves in a panel for each unit, as `meas plot` draws them."""

    svg: str
    """The picture as SVG."""

    def __init__(self, native: _native.Input, options: dict[str, Any]) -> None:
        self._input, self._options = native, options
        content, warnings = _native.plot(native, False, options)
        self.svg = content.decode()
        warn(native.name, warnings)

    def save(self, path: StrPath, *, force: bool = False) -> None:
        """Writes SVG or PNG, by the extension. An existing file is replaced only with `force`."""
        extension = Path(path).suffix.lower()
        if extension == ".svg":
            content = self.svg.encode()
        elif extension == ".png":
            content, _ = _native.plot(self._input, True, self._options)
        else:
            raise InvalidRequestError(f"{path}: expected the extension .svg or .png")
        _native.save(path, content, force)

    def _repr_svg_(self) -> str:
        return self.svg

    def __repr__(self) -> str:
        return f"<meas.Plot of {self._input.name!r}>"


class Report:
    """A page that needs no other file, as `meas report` writes it."""

    html: str
    """The page."""

    def __init__(self, native: _native.Input, options: dict[str, Any]) -> None:
        content, warnings = _native.report(native, options)
        self.html, self._name = content.decode(), native.name
        warn(native.name, warnings)

    def save(self, path: StrPath, *, force: bool = False) -> None:
        """Writes the page. An existing file is replaced only with `force`."""
        _native.save(path, self.html.encode(), force)

    def _repr_html_(self) -> str:
        # A frame keeps the page's styles and script apart from the notebook's.
        return (
            f'<iframe sandbox="allow-scripts" title="Report" srcdoc="{html.escape(self.html)}" '
            'style="width: 100%; height: 45em; border: 0"></iframe>'
        )

    def __repr__(self) -> str:
        return f"<meas.Report on {self._name!r}>"
