"""Results are plain data. How they read is up to `reports`."""

from __future__ import annotations

from dataclasses import fields, is_dataclass
from enum import StrEnum
from functools import singledispatch
from importlib import import_module
from typing import Any

from ..functions.values import ExcelError

JSON_VERSION = 1

_WRITERS = "overview", "review", "scenarios.text", "bridges", "differences", "verification"  # modules of `reports`


def plain(item: Any) -> Any:
    """Data that `json` can write. An error value is an object, so that it cannot be taken for text."""
    if isinstance(item, str | float | int | None):
        return str(item) if isinstance(item, StrEnum) else item
    if isinstance(item, ExcelError):
        return {"error": item.value}
    if is_dataclass(item):
        return {f.name: plain(getattr(item, f.name)) for f in fields(item) if not f.name.startswith("_")}
    if isinstance(item, dict):
        return {key: plain(value) for key, value in item.items()}
    return [plain(value) for value in item]


@singledispatch
def as_text(result: object, shown: int | None = None) -> str:
    """With at most `shown` findings of a kind. `reports` registers a function for each class of result."""
    for module in _WRITERS:  # only now, and no more than it takes, as each brings all that makes its results
        import_module(f"workbook_engine.reports.{module}")
        if as_text.dispatch(type(result)) is not as_text.dispatch(object):
            return as_text(result) if shown is None else as_text(result, shown)
    raise NotImplementedError(type(result))


class Printable:
    def __str__(self) -> str:
        return as_text(self)
