"""Which program calculated the results in a workbook, whether any did, and where it ran."""

from __future__ import annotations

import re
from collections.abc import Mapping
from contextlib import suppress
from xml.etree.ElementTree import Element

from ..model import Model, WorkbookError
from ..model.model import Signs
from .markup import unescape_xml
from .package import Package, below, is_true

OWN_NAME = "Workbook Engine"

# A file's `calcId` names the engine that last calculated it. This one is lower than any of Excel's, so Excel
# recalculates on opening and stores its own. A document property would outlive that, and then be untrue.
OWN_CALCULATION = "22341"

_XLSXWRITER_CALCULATION = "124519"  # it also signs as Microsoft Excel, but calculates nothing
_UNKNOWN_PROGRAM = "an unknown program (XlsxWriter wrote the file)"
_THEME, _FORMAT = re.compile(r'theme [^>]*?\bname="([^"]*)"'), re.compile(r'formatCode="([^"]*)"')


def note_provenance(package: Package, model: Model, calculation: Mapping[str, str]) -> None:
    """`calculation` holds the attributes of the workbook's `calcPr`."""
    properties = _properties(package)
    model.signs = Signs(
        _text(properties, "HeadingPairs", "vector", "variant", "lpstr"),
        "".join(_first_attributes(package, "theme", _THEME, 1000)),
        tuple(_first_attributes(package, "styles", _FORMAT, 20_000)),
    )
    if calculation.get("calcId") == OWN_CALCULATION:
        model.calculated_by = OWN_NAME
        model.has_stale_results = not is_true(calculation.get("calcCompleted", "1"))
        return
    model.calculated_by = " ".join(filter(None, (_text(properties, tag) for tag in ("Application", "AppVersion"))))
    if is_true(calculation.get("fullCalcOnLoad")) or calculation.get("calcOnSave") == "0":
        # Excel 2007 has the same id, but unlike the libraries it saves its order of calculation.
        chain = package.related(package.workbook_part, "calcChain")
        _drop_placeholders(model, by_library=calculation.get("calcId") == _XLSXWRITER_CALCULATION and not chain)


def _properties(package: Package) -> Element:
    members = [member for kind in ("extended-properties", "extendedProperties") for member in package.related("", kind)]
    return package.xml(members[0]) if members else Element("Properties")


def _text(properties: Element, *path: str) -> str:
    return next((element.text or "" for element in below(properties, *path)), "")


def _first_attributes(package: Package, kind: str, pattern: re.Pattern[str], size: int) -> list[str]:
    """From the start of a part alone, as the rest is large and is not needed to calculate."""
    with suppress(WorkbookError, ValueError):
        for member in package.related(package.workbook_part, kind):
            start = package.start(member, size).decode("utf-8", "ignore")
            return [unescape_xml(value) for value in pattern.findall(start)]
    return []


def _drop_placeholders(model: Model, by_library: bool) -> None:
    """Libraries that cannot calculate store 0 for each formula, and ask Excel to calculate on opening."""
    if not by_library and any(value or value is False for sheet in model.sheets for value in sheet.stored.values()):
        return
    if by_library and "openpyxl" not in model.calculated_by.lower():
        model.calculated_by = _UNKNOWN_PROGRAM
    for sheet in model.sheets:
        results = {cell: value for cell, value in sheet.stored.items() if value != 0 or value is False}
        model.placeholders += len(sheet.stored) - len(results)
        sheet.stored = results
