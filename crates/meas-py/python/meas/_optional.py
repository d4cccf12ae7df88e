"""The packages that only some calls need."""

from __future__ import annotations

import importlib
import sys
from typing import Any


def required(module: str, extra: str) -> Any:
    """Imports an optional dependency."""
    try:
        return importlib.import_module(module)
    except ModuleNotFoundError as error:
        if error.name != module:
            raise
        message = f"this needs {module}: install it, or this package with the extra [{extra}]"
        raise ModuleNotFoundError(message, name=module) from None


def is_pandas(data: object, class_name: str) -> bool:
    """Whether `data` is of this class of pandas, without importing it."""
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(data, getattr(pandas, class_name))
