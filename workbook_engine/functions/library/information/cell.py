"""CELL and INFO. What only a running Excel could know, such as the cell that was last changed, is frozen."""

from __future__ import annotations

import re
from functools import lru_cache

from ....formula import tree as nodes
from ....formula.address import column_letters
from ...caller import Caller
from ...formats import is_date_format
from ...locales import ENGLISH, current_locale
from ...locales.languages import LANGUAGES
from ...matrix import Array, Operand, Range
from ...parameters import Anything, Text, to_range
from ...precision import round_half_up
from ...registry import function
from ...values import NA, VALUE, Value
from ..reference.addresses import qualifier

_TOPICS = ENGLISH.language.cell_topics  # each Excel takes these, and the words of its own language
_HOST_TOPICS = ("directory", "memavail", "memused", "numfile", "origin", "osversion", "release", "system", "totmem")

_PREFIXES = {"right": '"', "center": "^", "center_continuous": "^", "fill": "\\"}

_LITERALS = re.compile(r'"[^"]*"|[\\_*].')
_TAGS = re.compile(r"\[(?![hms]+\])[^\]]*\]", re.I)
_COLOUR = re.compile(r"\[(black|blue|cyan|green|magenta|red|white|yellow|color ?[0-9]+)\]", re.I)
_CURRENCY = re.compile(r"\[\$[^-\]]|(?<!\[)[$€£¥]")
# By the parts of a date or time that a format shows.
_MOMENT_CODES = {"dmy": "D1", "dm": "D2", "my": "D3", "mdy": "D4", "md": "D5", "hmsa": "D6", "hma": "D7"}
_MOMENT_CODES |= {"hms": "D8", "hm": "D9", "mdyhm": "D4", "ymd": "D1"}


def _meanings(arguments: tuple[nodes.Node, ...]) -> set[str]:
    return _english(arguments[0].value.lower() if arguments and isinstance(arguments[0], nodes.Text) else "")


@lru_cache(maxsize=64)
def _english(topic: str) -> set[str]:
    return {
        english
        for language in LANGUAGES.values()
        for word, english in zip(language.cell_topics.split(), _TOPICS.split(), strict=True)
        if word == topic
    }


def _cell_needs_excel(arguments: tuple[nodes.Node, ...]) -> bool:
    return len(arguments) == 1 or "filename" in _meanings(arguments)


def may_need_layout(call: nodes.Call) -> bool:
    """Whether this call of CELL asks how a cell looks, or has a topic that is not written out."""
    is_written = all(isinstance(topic, nodes.Text) for topic in call.arguments[:1])
    return not is_written or not _meanings(call.arguments).isdisjoint(("prefix", "protect", "width"))


@function("CELL", needs_excel=_cell_needs_excel)
def cell(caller: Caller, topic: Text, reference: Anything = None) -> Operand:
    """Without a reference Excel describes the cell that was last changed, which a file does not record."""
    words = current_locale().language.cell_topics.split()
    topic = dict(zip(words, _TOPICS.split(), strict=True)).get(topic.lower(), topic.lower())
    if topic not in _TOPICS.split():
        return VALUE
    if reference is None:
        return _describe(caller, topic, caller.cells) if topic == "filename" else NA
    return _describe(caller, topic, to_range(reference))


def _describe(caller: Caller, topic: str, cells: Range) -> Operand:
    row, column = cells.area.corner
    match topic:
        case "address":
            place = "" if cells.sheet is caller.cells.sheet else qualifier(f"[{caller.file_name}]{cells.sheet.name}")
            return f"{place}${column_letters(column)}${row}"
        case "row" | "col":
            return float(row if topic == "row" else column)
        case "contents":
            return cells.at(0, 0)
        case "type":
            value = cells.at(0, 0)
            return "b" if value is None else "l" if isinstance(value, str) else "v"
        case "filename":
            return f"[{caller.file_name}]{cells.sheet.name}"
        case "format" | "color" | "parentheses":
            code = _format_code(caller.number_format(cells.sheet, row, column))
            return code if topic == "format" else float(("-" if topic == "color" else "()") in code)
    if (looks := caller.appearance(cells.sheet, row, column)) is None:
        return NA
    if topic == "width":
        return Array.of_row([round_half_up(looks.width), looks.usual_width])
    if topic == "protect":
        return float(looks.locked)
    is_label = caller.formula_text(cells.sheet, row, column) is None and isinstance(cells.at(0, 0), str)
    return _PREFIXES.get(looks.align, "'") if is_label else ""


def _format_code(number_format: str) -> str:
    """The kind of format, then "()" if positive numbers are in brackets and "-" if negative ones are in colour."""
    positive, *others = re.findall(r'(?:^|;)((?:"[^"]*"|\\.|[^;])*)', number_format)
    brackets = "()" if "(" in re.sub(r"[_*].", "", positive) else ""
    return _kind_of_format(positive) + brackets + ("-" if others and _COLOUR.search(others[0]) else "")


def _kind_of_format(section: str) -> str:
    symbols = _TAGS.sub("", _LITERALS.sub("", section)).lower()
    if is_date_format(section):
        parts = re.findall(r"([dmyhs])\1*|(a)(?:m/pm|/p)", symbols)
        return _MOMENT_CODES.get("".join(map("".join, parts)), "G")
    if "/" in symbols or not re.search("[0#?]", symbols):
        return "G"
    decimals = len(re.findall("[0#?]", symbols.partition(".")[2].partition("e")[0]))
    if _CURRENCY.search(section):
        return f"C{decimals}"
    kind = next((letter for symbol, letter in (("%", "P"), ("e", "S"), (",", ",")) if symbol in symbols), "F")
    return f"{kind}{decimals}"


def _info_needs_excel(arguments: tuple[nodes.Node, ...]) -> bool:
    return not isinstance(arguments[0], nodes.Text) or arguments[0].value.lower() != "recalc"


@function("INFO", volatile=True, needs_excel=_info_needs_excel)
def info(caller: Caller, topic: Text) -> Value:
    if topic.lower() == "recalc":
        return "Manual" if caller.calculates_manually else "Automatic"
    return NA if topic.lower() in _HOST_TOPICS else VALUE
