"""The value that a cell's text stands for, by the cell's type."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from datetime import date

from ...formula.lazy_regex import lazy_regex
from ...formula.patterns import Patterns
from ...functions.calendar.serials import to_serial
from ...functions.values import MAX_TEXT_LENGTH, ExcelError, Value
from ..markup import attributes, unescape_xml
from ..package import unescape_text

Decoder = Callable[[str], Value]

_MOMENT = lazy_regex(
    r"(\d{4}-\d\d-\d\d)?[T ]?(?:([01]\d|2[0-4]):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?)?(?:Z|[+-]\d\d(?::?\d\d)?)?"
)
_DURATION = lazy_regex(r"(-?)P(?:(\d{1,9})D)?(?:T(?:(\d{1,9})H)?(?:(\d{1,9})M)?(?:(\d{1,9}(?:\.\d+)?)S)?)?")
_DAYS_ZERO = "1899-12-30", "1899-12-31"  # either may come before a time that has no date
_ERRORS = {error.value: error for error in ExcelError}


class Decoders:
    """A decoder takes text that is still XML-escaped, and raises ValueError if it makes no sense."""

    def __init__(self, strings: Sequence[str], date1904: bool, rich_errors: Mapping[str, ExcelError]) -> None:
        self._strings, self._date1904, self._rich_errors = strings, date1904, rich_errors
        self.of_attributes: dict[str, Decoder] = {}
        self.patterns = Patterns()  # of the formulas, which the sheets share too
        self.columns: dict[str, int] = {}  # and the letters that have been checked
        self._by_type: dict[str, Decoder] = {
            "n": float,
            "s": self._shared,
            "str": decode_text,
            "inlineStr": decode_text,
            "b": _logical,
            "e": _error,
            "d": self._iso_date,
        }

    def learn(self, spelt: str) -> Decoder:
        """For a cell's attributes as the XML spells them."""
        self.of_attributes[spelt] = decoder = self.for_cell(attributes(spelt))
        return decoder

    def for_cell(self, attributes: Mapping[str, str]) -> Decoder:
        kind = attributes.get("t", "n")
        if kind == "e" and (rich := self._rich_errors.get(attributes.get("vm", ""))):
            return lambda _: rich
        if kind not in self._by_type:
            raise ValueError(f"its type {kind!r} is unknown")
        return self._by_type[kind]

    def _shared(self, text: str) -> str:
        if not 0 <= (number := int(text)) < len(self._strings):
            raise ValueError(f"there is no shared text number {text}")
        return text if len(text := self._strings[number]) <= MAX_TEXT_LENGTH else _within_limit(text)

    def _iso_date(self, text: str) -> float:
        """Excel has no time zones, so the time stays as it is written."""
        text = text.strip()
        if duration := _DURATION.fullmatch(text):
            length = int(duration[2] or 0) + _part_of_day(*duration.groups()[2:])
            return -length if duration[1] else length
        moment = _MOMENT.fullmatch(text)
        if moment is None or not any(moment.groups()):
            raise ValueError(f"{text[:40]!r} is not an ISO 8601 date")
        day, clock = moment[1], _part_of_day(*moment.groups()[1:])
        if day is None or day in _DAYS_ZERO:
            return clock
        if day == "1900-02-29" and not self._date1904:
            return 60 + clock
        return to_serial(date.fromisoformat(day), self._date1904) + clock


def decode_text(text: str) -> str:
    return _within_limit(unescape_text(unescape_xml(text)))


def _within_limit(text: str) -> str:
    if len(text) > MAX_TEXT_LENGTH:
        raise ValueError(f"its text is longer than Excel's limit of {MAX_TEXT_LENGTH:,} characters")
    return text


def _part_of_day(hours: str | None, minutes: str | None, seconds: str | None) -> float:
    return (int(hours or 0) * 3600 + int(minutes or 0) * 60 + float(seconds or 0)) / 86_400


def _logical(text: str) -> bool:
    word = text.strip().lower()
    return word == "true" if word in ("true", "false") else float(text) != 0


def _error(text: str) -> ExcelError:
    """Other programs have error codes of their own, such as #ERROR!."""
    return _ERRORS.get(text.strip(), ExcelError.VALUE)
