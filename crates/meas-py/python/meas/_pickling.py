"""Pickles what was opened from a path as the way to open it again, without its values."""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from typing_extensions import Self


class Recipe:
    """A call that is made on unpickling, so that its result takes the recipe's place.

    An argument may be another recipe. Those that share one share its result, and so one open file.
    """

    def __init__(self, function: Callable[..., Any], *arguments: object) -> None:
        self.call = (function, arguments)

    def __reduce__(self) -> tuple[Any, ...]:
        return self.call


class Reopenable:
    """Can be pickled if it has a recipe."""

    _recipe: Recipe | None = None

    def _made_by(
        self, function: Callable[..., Any], source: Reopenable, *arguments: object
    ) -> Self:
        """Notes that `function(source, *arguments)` gives this again."""
        if source._recipe is not None:
            vars(self)["_recipe"] = Recipe(function, source._recipe, *arguments)
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        if self._recipe is None:
            raise TypeError(
                f"cannot pickle this meas.{type(self).__name__}: only what was opened from a path "
                "can be opened again"
            )
        # By way of the recipe, which a pickle makes only once for all that need it.
        return operator.getitem, ((self._recipe,), 0)

    def __copy__(self) -> Self:
        copy = object.__new__(type(self))
        vars(copy).update(vars(self))
        return copy
