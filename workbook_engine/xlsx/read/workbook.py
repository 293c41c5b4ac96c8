"""Read an .xlsx or .xlsm into the model. No code in it is run, and no other file is opened."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import accumulate
from pathlib import Path
from xml.etree.ElementTree import Element

from ...formula import Area, Cell, parse_or_unreadable, quote_sheet, to_text
from ...formula.address import parse_cell
from ...formula.tree import Unreadable
from ...functions.values import ExcelError, Value
from ...model import DefinedName, Iteration, Link, Model, Options, Table, WorkbookError
from ...model.model import name_key
from ...model.spellings import ShownFormulas, with_spellings
from ...system.collector import collector_paused
from ..limits import MAX_CELLS, too_many_cells
from ..markup import escape_xml
from ..metadata import rich_errors
from ..package import Package, below, is_true, relationship_id, settings_at, unescape_text
from ..pivots import read_pivots
from ..provenance import note_provenance
from ..scan import rich_text
from .cell_values import Decoders
from .sheet import has_criteria, read_sheet

_MOST_ITERATIONS = 32_767  # Excel's own limit


def read_workbook(source: Path | Package) -> Model:
    package = source if isinstance(source, Package) else Package.open(Path(source))
    try:
        with collector_paused():
            return _read(package)
    except (ValueError, IndexError) as error:
        raise package.damaged(error) from error
    except MemoryError:
        raise WorkbookError(f"{package.source}: there is not enough memory to read it") from None


def _read(package: Package) -> Model:
    _count_cells_first(package)
    model = Model(package.source, options=_options(package.workbook))
    strings = [
        text for part in package.related(package.workbook_part, "sharedStrings") for text in _texts(package, part)
    ]
    decode = Decoders(strings, model.options.date1904, _rich_errors(package))
    cells = 0
    for name, member in package.sheet_parts.items():
        model.sheets.append(sheet := read_sheet(package, name, package.text(member), decode))
        cells += len(sheet.constants) + sum(block.filled.size for block in sheet.blocks)
        if cells > MAX_CELLS:
            raise too_many_cells(package.source)
        if package.may_hold_tables:
            model.tables += [_table(package.xml(part), name) for part in package.related(member, "table")]
    for defined in _names(package):
        if defined.sheet is None or defined.sheet in package.sheet_parts:
            model.define(_unless_contested(defined, model))
    if package.may_hold_tables:
        read_pivots(package, model)
    formulas = "".join([*decode.patterns.texts, *(defined.unparsed for defined in model.names.values())]).upper()
    if "FORMULATEXT" in formulas:
        _add_spellings(package, model, decode)
    if "CELL(" in formulas:
        _add_layout_if_asked(package, model)
    links = package.relationships(package.workbook_part)
    for element in below(package.workbook, "externalReferences", "externalReference"):
        link = links.get(relationship_id(element))
        model.links.append(_link(package, link.target, decode) if link and package.find(link.target) else Link(""))
    note_provenance(package, model, settings_at(package.workbook, "calcPr"))
    return model


def _texts(package: Package, member: str) -> list[str]:
    texts = [
        item[0].text or "" if len(item) == 1 and item[0].tag.endswith("}t") else rich_text(item)
        for item in package.xml(member)
    ]
    return list(map(unescape_text, texts)) if "_x" in "".join(texts) else texts


def _add_layout_if_asked(package: Package, model: Model) -> None:
    from ...functions.library.information.cell import may_need_layout

    if any(map(may_need_layout, model.calls("CELL"))):
        from .layout import read_layout

        read_layout(package, model)


def _add_spellings(package: Package, model: Model, decode: Decoders) -> None:
    """Only FORMULATEXT can tell how a formula was typed, so only the sheets that it shows are read again for that."""
    shown = ShownFormulas(model)
    for sheet in model.sheets:
        if any(shown.includes(sheet.name, block.area) for block in sheet.blocks):
            xml = package.text(package.sheet_parts[sheet.name])
            spelt = read_sheet(package, sheet.name, xml, decode, spelt=True).blocks
            owners = {cell: block for block in spelt for cell in block.area.cells()}
            sheet.blocks = [
                with_spellings(block, map(owners.__getitem__, block.area.cells()))
                if shown.includes(sheet.name, block.area)
                else block
                for block in sheet.blocks
            ]


def _count_cells_first(package: Package) -> None:
    """Refuse too many cells before they take any memory. Only very large sheets need counting."""
    members = package.sheet_parts.values()
    if sum(map(package.size, members)) > MAX_CELLS * len("<c><v>1</v></c>"):
        pieces = (piece for member in members for piece in package.pieces(member, 1 << 20))
        counts = accumulate(piece.count(b"</c>") + piece.count(b":c>") for piece in pieces)
        if any(count > MAX_CELLS for count in counts):
            raise too_many_cells(package.source)


def _rich_errors(package: Package) -> dict[str, ExcelError]:
    try:
        return rich_errors(package)
    except (ValueError, IndexError):  # the cells still hold #VALUE!
        return {}


def _options(workbook: Element) -> Options:
    properties, calculation = settings_at(workbook, "workbookPr"), settings_at(workbook, "calcPr")
    rounds = min(int(calculation.get("iterateCount", 100)), _MOST_ITERATIONS)
    iteration = Iteration(rounds, float(calculation.get("iterateDelta", 0.001)))
    return Options(
        date1904=is_true(properties.get("date1904")),
        iteration=iteration if is_true(calculation.get("iterate")) else None,
        precision_as_displayed=not is_true(calculation.get("fullPrecision", "1")),
        manual_calculation=calculation.get("calcMode") == "manual",
    )


def _names(package: Package) -> Iterator[DefinedName]:
    sheets = list(package.sheet_states)
    for element in below(package.workbook, "definedNames", "definedName"):
        scope = element.get("localSheetId")
        if element.text and (scope is None or 0 <= int(scope) < len(sheets)):
            yield DefinedName.of_text(
                unescape_text(element.get("name", "")),
                unescape_text(element.text),
                None if scope is None else sheets[int(scope)],
                is_true(element.get("hidden")),
                unescape_text(element.get("comment", "")),
            )


def _unless_contested(defined: DefinedName, model: Model) -> DefinedName:
    """Formulas that use a name with two meanings freeze. Print areas and the like feed no formula."""
    earlier = model.names.get(name_key(defined.name, defined.sheet))
    if earlier is None or earlier.tree == defined.tree or defined.name.startswith("_xlnm."):
        return defined
    text = to_text(earlier.tree, for_file=True)
    return replace(earlier, tree=Unreadable(text, f"the name {defined.name} is defined twice"))


def _table(element: Element, sheet: str) -> Table:
    style = element.find("{*}tableStyleInfo")
    table = Table(
        name=unescape_text(element.get("displayName") or element.get("name", "")),
        sheet=sheet,
        area=Area.parse(element.get("ref", "")),
        columns=tuple(unescape_text(c.get("name", "")) for c in element.iterfind("{*}tableColumns/{*}tableColumn")),
        has_header=element.get("headerRowCount") != "0",
        has_totals=element.get("totalsRowCount", "0") != "0",
        filtered=has_criteria(element.find("{*}autoFilter")),
        style=None if style is None else style.get("name"),
    )
    if len(table.columns) != table.area.width:
        raise ValueError(f"table {table.name} names {len(table.columns)} columns for {quote_sheet(sheet)}!{table.area}")
    return table


def _link(package: Package, member: str, decode: Decoders) -> Link:
    book = package.xml(member).find("{*}externalBook")
    if book is None:
        return Link("")
    location = package.relationships(member).get(relationship_id(book))
    link = Link(location.target if location else "")
    sheets = [unescape_text(sheet.get("val", "")) for sheet in book.iterfind("{*}sheetNames/{*}sheetName")]
    for data in book.iterfind("{*}sheetDataSet/{*}sheetData"):
        cells: dict[Cell, Value] = {}
        for cell in data.iterfind("{*}row/{*}cell"):
            kind, text = cell.get("t", "n"), cell.findtext("{*}v")
            if text or (text is not None and kind == "str"):
                cells[parse_cell(cell.get("r", ""))] = decode.for_cell({"t": "str" if kind == "s" else kind})(
                    escape_xml(text)
                )
        # A sheet that Excel could not refresh and has no values for is unknown rather than empty.
        if cells or not is_true(data.get("refreshError")):
            link.sheets[sheets[int(data.get("sheetId", 0))]] = cells
    for name in book.iterfind("{*}definedNames/{*}definedName"):
        if text := name.get("refersTo"):
            scope, tree = name.get("sheetId"), parse_or_unreadable(text)
            link.names.append(DefinedName(name.get("name", ""), tree, scope and sheets[int(scope)]))
    return link
