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
    return _is_of(data, "pandas", class_name)


def is_xarray(data: object, class_name: str) -> bool:
    """Likewise, of xarray."""
    return _is_of(data, "xarray", class_name)


def _is_of(data: object, module: str, class_name: str) -> bool:
    loaded = sys.modules.get(module)
    return loaded is not None and isinstance(data, getattr(loaded, class_name))
