"""Regular expressions that are compiled on first use, for those that opening a workbook seldom needs."""

from __future__ import annotations

import re
from typing import Any, cast


class _LazyRegex:
    def __init__(self, source: str, flags: int) -> None:
        self._source, self._flags = source, flags

    def __getattr__(self, name: str) -> Any:
        setattr(self, name, found := getattr(re.compile(self._source, self._flags), name))
        return found


def lazy_regex(source: str, flags: int = 0) -> re.Pattern[str]:
    """It has a pattern's methods, but the functions of `re` do not take it."""
    return cast("re.Pattern[str]", _LazyRegex(source, flags))
