"""Lists of channels for a notebook."""

from __future__ import annotations

import html
from collections.abc import Iterable, Sequence
from typing import Protocol

from meas._series import printable

_MOST_ROWS = 50
_HEADINGS = ("id", "group", "name", "unit", "values", "step", "start", "comment")


class Listable(Protocol):
    def _cells(self) -> Sequence[str]: ...


def listing(title: str, channels: Sequence[Listable], warnings: Sequence[str] = ()) -> str:
    """A table of the first channels, without the columns that all of them leave empty."""
    rows = [channel._cells() for channel in channels[:_MOST_ROWS]]
    filled = [at for at in range(len(_HEADINGS)) if any(row[at] for row in rows)]
    head = _tags("th", (_HEADINGS[at] for at in filled))
    body = "".join(f"<tr>{_tags('td', (row[at] for at in filled))}</tr>" for row in rows)
    notes = [f"Warning: {warning}" for warning in warnings[:_MOST_ROWS]]
    if len(channels) > len(rows):
        notes.insert(0, f"and {len(channels) - len(rows)} more channels")
    # The classes keep a notebook from reading a file's dollar signs as formulas.
    return (
        f'<div class="tex2jax_ignore mathjax_ignore"><p>{_tags("b", [title])}</p>'
        f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"
        f"{_tags('p', notes)}</div>"
    )


def _tags(tag: str, texts: Iterable[str]) -> str:
    return "".join(f"<{tag}>{html.escape(printable(text))}</{tag}>" for text in texts)
