"""The workbook settings that functions depend on, held for the length of a calculation."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import field
from datetime import datetime

from ..formula.records import record

DEFAULT_LOCALE = "en-US"


@record
class Settings:
    date1904: bool = False
    locale: str = DEFAULT_LOCALE
    now: datetime = field(default_factory=datetime.now)


current: ContextVar[Settings] = ContextVar("settings")


def settings() -> Settings:
    return current.get(None) or Settings()


@contextmanager
def using(chosen: Settings) -> Iterator[None]:
    token = current.set(chosen)
    try:
        yield
    finally:
        current.reset(token)
