"""Read a date, a time, or both in a text."""

from __future__ import annotations

import re
from functools import cache, lru_cache
from typing import NamedTuple

from ...formula.lazy_regex import lazy_regex
from ..locales import ENGLISH, Locale, current_locale
from ..settings import settings
from .days import LAST_YEAR, SECONDS_PER_DAY, Day, is_serial, month_length, serial_of

_FIRST_SHORT_YEAR = 1930
_SHORTEST_MONTH_NAME = 3
_EAST_ASIAN_DATE = lazy_regex(
    r"(?=.*[年년日일])(?:(?P<y>[0-9]+)[年년] *)?(?P<m>[0-9]+)[月월](?: *(?P<d>[0-9]+)[日일])?"
)


class Moment(NamedTuple):
    day: int | None
    time: float  # in days; "36:00" is 1.5

    @property
    def serial(self) -> float:
        return (self.day or 0) + self.time


@cache
def _time_pattern(decimal: str) -> re.Pattern[str]:
    return re.compile(
        r"(?<![^ ])(?P<first>[0-9]{1,4})(?= *:| +[ap]m?\b)"
        r"(?: *:(?: *(?P<second>[0-9]{1,4})(?: *:(?: *(?P<third>[0-9]{1,4}))?)?"
        rf"(?:{re.escape(decimal)}(?P<fraction>[0-9]*))?)?)?"
        r"(?: +(?P<half>[ap])m?)?(?![^ ])"
    )


def read_moment(text: str) -> Moment | None:
    locale = current_locale()
    text = text.strip(" ").lower()
    clock = _time_pattern(locale.decimal).search(text)
    if clock is None:
        day = _read_date(text, locale)
        return None if day is None else Moment(day, 0.0)
    time = _read_time(clock)
    before, after = text[: clock.start()].strip(" "), text[clock.end() :].strip(" ")
    if time is None or (before and after):
        return None
    if not (before or after):
        return Moment(None, time)
    day = _read_date(before or after, locale)
    return None if day is None else Moment(day, time)


def _read_time(clock: re.Match[str]) -> float | None:
    """One part may run over, as in "36:00" or "0:90". Two parts with a fraction are minutes and seconds."""
    hours, minutes, seconds = (int(clock[part] or 0) for part in ("first", "second", "third"))
    if clock["fraction"] and not clock["third"]:
        hours, minutes, seconds = 0, hours, minutes
    overruns = (hours >= 24) + (minutes >= 60) + (seconds >= 60)
    if overruns > 1 or (clock["half"] and (overruns or hours > 12)):
        return None
    if clock["half"]:
        hours = hours % 12 + 12 * (clock["half"] == "p")
    fraction = round(float(f"0.{clock['fraction'] or 0}"), 3)
    return (hours * 3600 + minutes * 60 + seconds + fraction) / SECONDS_PER_DAY


def _read_date(text: str, locale: Locale) -> int | None:
    if locale.east_asian and (marked := _EAST_ASIAN_DATE.fullmatch(text)):
        return _serial({part: number for part, number in marked.groupdict().items() if number}, locale)
    pieces = re.split(r"([0-9]+|[^\W\d_]+)", text)
    parts, gaps = pieces[1::2], [gap.strip(" ") for gap in pieces[2:-1:2]]
    if len(parts) not in (2, 3) or pieces[0] or pieces[-1] not in ("", "." if "." in locale.date_separators else ""):
        return None
    for order in _orders(parts, gaps, locale):
        if (serial := _serial(dict(zip(order, parts, strict=True)), locale)) is not None:
            return serial
    return None


def _orders(parts: list[str], gaps: list[str], locale: Locale) -> list[str]:
    """What the parts may stand for, most likely first."""
    named = [index for index, part in enumerate(parts) if part.isalpha()]
    separators = {*locale.date_separators, *([""] if named else [])}
    if named == [0] and len(parts) == 3:
        return ["mdy"] if locale.date_order == "mdy" and gaps[0] in ("", ".") and gaps[1] == "," else []
    if named == [1] and gaps[1:] == [","]:
        gaps = gaps[:1]
    if not separators.issuperset(gaps):
        return []
    if len(parts) == 3:
        return ["ymd"] if len(parts[0]) == 4 else ["dmy", "ymd"] if named else [locale.date_order]
    if named == [1]:
        return ["dm", "ym"]
    if len(parts[0]) == 4 and not named:
        return ["ym"]
    return [locale.date_order.replace("y", ""), "my"]


def _serial(parts: dict[str, str], locale: Locale) -> int | None:
    year_text, day_text = parts.get("y", str(settings().now.year)), parts.get("d", "1")
    month = _month(parts["m"], locale)
    if not (month and re.fullmatch("[0-9]{1,2}|[0-9]{4}", year_text) and re.fullmatch("[0-9]{1,2}", day_text)):
        return None
    year, day = int(year_text), int(day_text)
    if len(year_text) <= 2:
        year = _FIRST_SHORT_YEAR + (year - _FIRST_SHORT_YEAR) % 100
    exists = 1 <= day <= month_length(year, month) or Day(year, month, day) == (1900, 2, 29)
    if not (exists and 1900 <= year <= LAST_YEAR):
        return None
    serial = serial_of(year, month, day)
    return serial if is_serial(serial) else None


@lru_cache(maxsize=1024)
def _month(text: str, locale: Locale) -> int | None:
    if re.fullmatch("[0-9]{1,2}", text):
        return int(text) if int(text) <= 12 else None
    names = ENGLISH if locale.east_asian else locale
    for number, (name, short) in enumerate(zip(names.months, names.short_months, strict=True), 1):
        if text == short.lower() or (len(text) >= _SHORTEST_MONTH_NAME and name.lower().startswith(text)):
            return number
    return None
