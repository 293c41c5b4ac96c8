"""The few looks that saving gives a workbook: those of a sheet that was added, and formats for dates."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Mapping

from ...formula import Cell, cell_address
from ...formula.address import column_number
from ...model import SheetModel
from ..draft import Draft
from ..markup import append_to, attributes, element_pattern, prefixed, set_attributes, tag
from ..package import SPREADSHEET_TYPE, is_true
from ..sheet_text import SheetText, split_row
from .styles import Styles

_PADDING = 0.71  # a file's widths include it
_USUAL_WIDTH = 9.14


def add_sheet(draft: Draft, name: str, body: str) -> None:
    """After the others. `body` is the XML within its worksheet element."""
    text = tag("worksheet", body, xmlns=draft.namespace)
    _, identity = draft.add_part("worksheets/sheet{}.xml", SPREADSHEET_TYPE + "worksheet+xml", text, "worksheet")
    xml = draft[draft.workbook_part]
    taken = (int(attributes(sheet["attributes"]).get("sheetId", 0)) for sheet in element_pattern("sheet").finditer(xml))
    relationship = {"xmlns:r": draft.relationship_namespace, "r:id": identity}
    entry = tag("sheet", "", name=name, sheetId=1 + max(taken), **relationship)
    draft[draft.workbook_part] = append_to(xml, "sheets", entry)


def empty_sheet(sheet: SheetModel, styles: Styles) -> str:
    """With the layout that `changes.sheets` gives: a format for each column, and cells that are headings."""
    from ...model.layout import SheetLayout

    layout = sheet.layout or SheetLayout()
    columns = "".join(
        tag("col", min=c, max=c, width=round(width + _PADDING, 2), customWidth=True, style=style or None)
        for c, width in sorted(layout.widths.items())
        for style in [styles.with_format(0, layout.number_format(layout.frozen_rows + 1, c))]
    )
    headings = {align: styles.heading(align) for align in sorted({s.align for _, s in layout.styles if s.align})}
    cells = "".join(
        tag("c", r=cell_address(*area.corner), s=styles.with_format(headings[style.align], style.number_format or ""))
        for area, style in layout.styles
        if style.align
    )
    pane = tag("pane", ySplit=1, topLeftCell="A2", activePane="bottomLeft", state="frozen") * bool(layout.frozen_rows)
    return (
        tag("sheetPr", tag("pageSetUpPr", fitToPage=True))
        + tag("dimension", ref="A1")
        + tag("sheetViews", tag("sheetView", pane, workbookViewId=0))
        + tag("sheetFormatPr", defaultRowHeight=15)
        + (columns and tag("cols", columns))
        + tag("sheetData", cells and tag("row", cells, r=1))
        + tag("pageSetup", fitToHeight=0)
    )


def format_dates(sheet: SheetText, formats: Mapping[Cell, str], styles: Styles) -> None:
    """Those of these cells that are still General. As in Excel, a column that nobody has sized makes room."""
    by_row, widths = defaultdict[int, dict[int, str]](dict), dict[int, int]()
    for (row, column), code in formats.items():
        by_row[row][column] = code
    restyled: dict[tuple[str, str], str | None] = {}
    for row in by_row.keys() & sheet.rows.keys():
        opening, cells, closing = split_row(sheet.rows[row], row)
        texts = []
        for whole, letters, others, _ in cells:
            if wanted := by_row[row].get(column := column_number(letters)):
                if (others, wanted) not in restyled:
                    new = styles.with_format(old := int(attributes(others).get("s", 0)), wanted)
                    restyled[others, wanted] = None if new == old else set_attributes(f"<c{others}>", "c", s=new)[2:-1]
                if settings := restyled[others, wanted]:
                    whole = f'<{sheet.prefix}c r="{letters}{row}"{settings}{whole[_end_of_attributes(whole) :]}'
                    widths[column] = max(widths.get(column, 0), len(wanted) + 3)
            texts.append(whole)
        sheet.rows[row] = "".join([opening, *texts, closing])
    for column, width in sorted(widths.items()):
        sheet.head = _widened(sheet.head, sheet.prefix, column, width)


def _end_of_attributes(cell: str) -> int:
    end = cell.index(">")
    return end - (cell[end - 1] == "/")


def _widened(head: str, prefix: str, column: int, width: float) -> str:
    usual = element_pattern("sheetFormatPr").search(head)
    default = attributes(usual["attributes"] if usual else "").get("defaultColWidth", _USUAL_WIDTH)
    present = list(element_pattern("col").finditer(head))
    spans = [(int(found["min"]), int(found["max"]), found) for found in (attributes(m["attributes"]) for m in present)]
    for match, (first, last, found) in zip(present, spans, strict=True):
        if first <= column <= last:
            if float(found.get("width", default)) >= width or any(
                is_true(found.get(k)) for k in ("customWidth", "hidden")
            ):
                return head
            pieces = (
                set_attributes(match[0], "col", min=low, max=high, **({"width": width} if low == column else {}))
                for low, high in ((first, column - 1), (column, column), (column + 1, last))
                if low <= high
            )
            return head[: match.start()] + "".join(pieces) + head[match.end() :]
    if float(default) >= width:
        return head
    new = prefixed(tag("col", min=column, max=column, width=width, bestFit=True, customWidth=True), prefix)
    if not present:
        head = element_pattern("cols").sub("", head)
        return re.sub(rf"(?=<{re.escape(prefix)}sheetData)", f"<{prefix}cols>{new}</{prefix}cols>", head, count=1)
    later = (match.start() for match, (first, _, _) in zip(present, spans, strict=True) if first > column)
    at = next(later, present[-1].end())
    return head[:at] + new + head[at:]
