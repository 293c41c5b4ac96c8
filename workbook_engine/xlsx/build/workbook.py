"""Build a workbook afresh.

XlsxWriter writes the looks and the plain text. Numbers, formulas, names and tables are then patched in, because
it keeps only 16 digits of a number and rewrites formulas by pattern.
"""

from __future__ import annotations

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import datetime
from functools import partial, reduce
from typing import Any

from ...formula import MAX_COLUMN, MAX_ROW, Area, Cell, to_text
from ...formula.tree import Binary, Node, Reference
from ...functions.values import Value
from ...model import DefinedName, Iteration, Model, SheetModel, WorkbookError
from ...model.errors import warn
from ...model.layout import SheetLayout
from ...system.collector import collector_paused
from ...system.streams import Target, as_target
from ..draft import Draft
from ..excel_rules import formula_problem, refuse
from ..package import Package
from ..patch.links import write_links
from ..patch.names import write_names
from ..patch.tables import add_tables, as_addresses, with_headers
from ..patch.workbook import Results, mark_as_calculated_here, write_cells, write_options
from ..renaming import with_legal_names
from ..rewriting import with_looks_rewritten
from ..sizes import default_row_pixels
from .charts import charted_areas
from .sheet import SheetBuilder, sparse_worksheet
from .styles import Palette

_CREATED = datetime(2000, 1, 1)  # fixed, so that the same model gives the same bytes
_LIKE_ESCAPE = re.compile(rb"_(?=x[0-9A-Fa-f]{4}_)")
_TAKES_ESCAPES = re.compile(r"xl/(?:workbook|styles|worksheets/\w+)\.xml")


def build_workbook(model: Model, results: Results, target: Target) -> None:
    """Write a formatted workbook with live formulas, and `results` stored with them."""
    if not model.sheets:
        raise WorkbookError(f"{model.source}: has no sheets, and a workbook needs one.")
    with collector_paused():
        model = _with_legal_looks(with_headers(with_legal_names(model)))
        data, written = _looks(model, results)
        draft = Draft(Package(data, model.source), as_target(target))
        add_tables(draft, model)
        write_cells(draft, Model(model.source, written), model, results)
        write_links(draft, [], model)
        printing = [name for sheet in model.sheets for name in _print_names(sheet)]
        write_names(draft, [*model.names.values(), *printing], model)
        # Excel calculates a loop only with iteration on.
        iteration = model.options.iteration or (Iteration() if model.iterate else None)
        write_options(draft, replace(model.options, iteration=iteration))
        # The file must go on naming Excel as its application, because that decides the defaults of charts.
        mark_as_calculated_here(draft, model)
        draft.save()


def _with_legal_looks(model: Model) -> Model:
    """Validations, conditional formats and charts take no references to tables."""
    plain = as_addresses(model, model.tables)

    def checked(tree: Node, sheet: str, cells: Area) -> Node:
        tree = plain(tree, sheet, cells)
        if problem := formula_problem(tree, to_text(tree, *cells.corner, for_file=True)):
            refuse(model, sheet, cells, f"in a validation, conditional format or chart: {problem}")
        return tree

    return with_looks_rewritten(model, checked)


def _looks(model: Model, results: Results) -> tuple[bytes, list[SheetModel]]:
    """A workbook that lacks only what is to be patched in, and the constants that it has."""
    from xlsxwriter import Workbook

    first = next((sheet.layout for sheet in model.sheets if sheet.layout), SheetLayout())
    font = {"font_name": first.font, "font_size": first.font_size, "font_scheme": "none"}
    options = {
        "in_memory": True,
        "date_1904": model.options.date1904,
        "default_format_properties": font,
        "default_row_height": default_row_pixels(first.font_size),
    }
    stream = io.BytesIO()
    workbook = Workbook(stream, options)
    workbook.set_properties({"created": _CREATED})
    palette = Palette(workbook, first.font, first.font_size)
    charted = list(dict.fromkeys(charted_areas(model)))
    written = []
    for sheet in model.sheets:
        with _complaints_reported(f"{model.source}: sheet {sheet.name!r}"):
            workbook.add_worksheet(sheet.name, sparse_worksheet())
            areas = [area for name, area in charted if name == sheet.name.lower()]
            values = _values_in(areas, {**sheet.constants, **results.get(sheet.name, {})} if areas else {})
            written.append(SheetModel(sheet.name, SheetBuilder(workbook, model, sheet, palette).build(values)))
    with _complaints_reported(model.source):
        _show_first_visible(workbook)
        workbook.close()
    return _with_escaped_attributes(stream), written


def _with_escaped_attributes(stream: io.BytesIO) -> bytes:
    """XlsxWriter leaves `_x0041_` as it is in an attribute, such as a sheet's name, where Excel reads it as `A`."""

    def escaped(element: re.Match[bytes]) -> bytes:
        return _LIKE_ESCAPE.sub(b"_x005F_", element[0])

    with zipfile.ZipFile(stream) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    affected = [name for name, data in parts.items() if _TAKES_ESCAPES.fullmatch(name) and _LIKE_ESCAPE.search(data)]
    if not affected:
        return stream.getvalue()
    parts |= {name: re.sub(rb"<[^>]*>", escaped, parts[name]) for name in affected}
    with zipfile.ZipFile(mended := io.BytesIO(), "w") as archive:
        for name, data in parts.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return mended.getvalue()


def _values_in(areas: list[Area], values: dict[Cell, Value]) -> dict[Cell, Value]:
    cells = (
        cell for area in areas for cell in (area.cells() if area.size < len(values) else values) if area.holds(*cell)
    )
    return {cell: values[cell] for cell in cells if cell in values}


def _show_first_visible(workbook: Any) -> None:
    sheets = workbook.worksheets()
    next((sheet for sheet in sheets if not sheet.hidden), sheets[0]).activate()


@contextmanager
def _complaints_reported(where: str) -> Iterator[None]:
    """XlsxWriter warns about looks that it leaves out, and raises on what Excel would refuse."""
    from xlsxwriter.exceptions import XlsxWriterException

    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", UserWarning)
            yield
    except (XlsxWriterException, ValueError) as error:
        raise WorkbookError(f"{where}: {error}") from error
    for warning in caught:
        warn(f"{where}: {warning.message}", stacklevel=2)


def _print_names(sheet: SheetModel) -> Iterator[DefinedName]:
    page = (sheet.layout or SheetLayout()).page
    titles = []
    if page.repeat_columns:
        titles.append(Area(1, page.repeat_columns[0], MAX_ROW, page.repeat_columns[1]))
    if page.repeat_rows:
        titles.append(Area(page.repeat_rows[0], 1, page.repeat_rows[1], MAX_COLUMN))
    for name, areas in ("_xlnm.Print_Area", page.areas), ("_xlnm.Print_Titles", titles):
        if references := list[Node](Reference.to(area, sheet.name) for area in areas):
            yield DefinedName(name, reduce(partial(Binary, ","), references), sheet.name)
