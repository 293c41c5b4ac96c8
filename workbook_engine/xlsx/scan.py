"""Two ways to list the cells in a sheet's XML: a fast scan for the usual spelling, and a real parser."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from xml.etree import ElementTree
from xml.etree.ElementTree import Element
from xml.parsers import expat

from ..formula.address import column_letters, column_number
from .markup import escape_xml
from .package import is_true, local_name
from .repeats import Repeat, find_repeat

# Column letters, row digits, the cell's attributes but perhaps its style, the formula's attributes and text, the
# value's opening tag, and its text. Texts are still XML-escaped; what is absent is empty. The attributes of a formula
# with no text may end in the slash that closes it.
RawCell = tuple[str, str, str, str, str, str, str]

# Passes over what holds no value. What it does not know takes all the rest with it, and so `_LAST_CELL` too.
_CELL = re.compile(
    r'(?:<c r="[^>]*+(?<=/)>|</row>|<row[ >][^<]*+(?<=>)|\s++)*+'
    r'<c r="([A-Z]{1,3}+)([0-9]{1,7}+)(?:" s="[0-9]++|)"([^>]*+)>'
    r"(?:<f([ /][^>]*+|)>(?:(?<=/>)|([^<]*+)</f>)|)"
    r'(?:<(v|is><t)(?:>| xml:space="preserve">| ?(?=/>))(?:(?<!>)/>|([^<]*+)</(?:v|t></is)>)|)</c>|.+',
    re.S,
)
_LAST_CELL = '<c r="A1"></c>'
_HIDDEN_ROW = re.compile(r"""<row\s((?:[^>]*?\s)?hidden\s*=\s*["'](?:1|true)["'][^>]*)>""")
_ROW_NUMBER = re.compile(r"""(?<!\S)r\s*=\s*["']([0-9]+)["']""")
_BEFORE_DIGITS = "$ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"
_CHUNK = 1 << 17
_BATCH = 1 << 13


class NotScannable(Exception):
    """The XML is spelt in a way that only the real parser understands."""


def rich_text(item: Element) -> str:
    """The text of a shared or inline string, without its phonetic guides."""
    parts = []
    for child in item:
        if child.tag.endswith("}t") or child.tag == "t":
            parts.append(child.text or "")
        elif local_name(child) == "r":
            parts.append(child.findtext("{*}t") or "")
    return "".join(parts)


def scan_cells(xml: str) -> list[RawCell]:
    cells = _CELL.findall(xml + _LAST_CELL)
    if not cells.pop()[0]:
        raise NotScannable
    return cells


def _few_rows_at_a_time(xml: str) -> Iterator[str]:
    """So that each batch of cells reuses the memory of the last."""
    start = 0
    while (stop := xml.find("<row ", start + _BATCH)) > 0:
        yield xml[start:stop]
        start = stop
    yield xml[start:]


class FastScan:
    """Raises NotScannable, at any point, rather than pass over something it does not recognise."""

    def __init__(self, xml: str) -> None:
        self._xml = xml
        self._start, self._end = xml.find("<sheetData>"), xml.rfind("</sheetData>")
        if not 0 <= self._start < self._end:
            raise NotScannable
        self._surroundings = xml[: self._start] + xml[self._end + len("</sheetData>") :]
        if "<!" in self._surroundings or self._surroundings.find("<?", 1) >= 0:
            raise NotScannable
        self.hidden_rows: set[int] = set()

    def surroundings(self) -> Element:
        """The sheet's XML without its cells. It may also lack all but its merged cells and filters."""
        xml = self._surroundings
        if "mergeCell" not in xml and "filterColumn" not in xml:
            with suppress(expat.ExpatError):
                expat.ParserCreate().Parse(xml, True)  # it must be well formed all the same
                return Element("worksheet")
        return ElementTree.fromstring(xml)

    def batches(self) -> Iterator[list[RawCell] | Repeat]:
        position = self._start + len("<sheetData>")
        while position < self._end:
            stop = self._xml.find("<row ", position + _CHUNK, self._end)
            stop = self._end if stop < 0 else stop
            chunk = self._xml[position:stop]
            if "\r" in chunk:
                chunk = chunk.replace("\r\n", "\n").replace("\r", "\n")
            repeat = find_repeat(chunk)
            if repeat is None and "hidden" in chunk:
                self._note_hidden_rows(chunk)
            yield from map(scan_cells, _few_rows_at_a_time(repeat.pattern_rows if repeat else chunk))
            if repeat:
                yield repeat
            position = stop

    def _note_hidden_rows(self, chunk: str) -> None:
        for settings in _HIDDEN_ROW.findall(chunk):
            number = _ROW_NUMBER.search(settings)
            if number is None:
                raise NotScannable
            self.hidden_rows.add(int(number[1]))


class FullParse:
    """Takes namespace prefixes, rich inline text, and rows and cells with no address."""

    def __init__(self, xml: str) -> None:
        self._xml = xml
        self._root = Element("worksheet")
        self.hidden_rows: set[int] = set()

    def surroundings(self) -> Element:
        """The sheet's XML without its cells, once the batches have been read."""
        return self._root

    def batches(self) -> Iterator[list[RawCell]]:
        parser: ElementTree.XMLPullParser[Element] = ElementTree.XMLPullParser(["end"])
        row, stray_cells, past_cells = 0, 0, False
        for position in range(0, len(self._xml), _CHUNK):
            parser.feed(self._xml[position : position + _CHUNK])
            batch: list[RawCell] = []
            for event in parser.read_events():
                element = event[-1]
                assert isinstance(element, Element)
                self._root = element  # the root closes last
                name = local_name(element)
                if name == "c":
                    stray_cells += 1
                elif name == "sheetData":
                    past_cells = True
                    if stray_cells:
                        raise ValueError("it has cells outside its rows")
                elif name == "row" and not past_cells:  # a drawing's anchor has a row too
                    cells = element.findall("{*}c")
                    first = cells[0].get("r", "").lstrip(_BEFORE_DIGITS) if cells else ""
                    row = int(element.get("r") or first or row + 1)
                    stray_cells -= len(cells)
                    if is_true(element.get("hidden")):
                        self.hidden_rows.add(row)
                    batch.extend(_raw_cells(cells, row))
                    element.clear()
            yield batch
        parser.close()


def _raw_cells(cells: list[Element], row: int) -> Iterator[RawCell]:
    letters = ""
    for cell in cells:
        address = cell.attrib.pop("r", "").upper().replace("$", "")
        letters = address.rstrip("0123456789") or column_letters(column_number(letters) + 1)
        formula = value = inline = None
        for child in cell:
            match local_name(child):
                case "f":
                    formula = child
                case "v":
                    value = child
                case "is":
                    inline = child
        tag, text = ("", "") if value is None else ("v", value.text or "")
        if inline is not None:
            tag, text = "is><t", rich_text(inline)
        formula_parts = ("", "") if formula is None else (_spelt(formula), escape_xml(formula.text or ""))
        yield letters, address[len(letters) :] or str(row), _spelt(cell), *formula_parts, tag, escape_xml(text)


def _spelt(element: Element) -> str:
    return "".join(f' {name}="{value}"' for name, value in element.attrib.items() if '"' not in value)
