"""Turn one worksheet's cells into constants, blocks and stored results."""

from __future__ import annotations

import math
import re
from dataclasses import replace
from itertools import repeat
from operator import attrgetter
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from ...formula import MAX_COLUMN, MAX_ROW, Area, cell_address, quote_sheet
from ...formula.address import column_number
from ...functions.matrix import MAX_ARRAY_CELLS
from ...functions.values import ExcelError, Value
from ...model import Block, Entry, SheetModel, WorkbookError
from ..limits import MAX_CELLS, too_many_cells
from ..markup import attributes, unescape_xml
from ..package import Package, below, unescape_text
from ..repeats import Repeat
from ..scan import FastScan, FullParse, NotScannable, RawCell, scan_cells
from .arrays import claim_results, contested_cell, data_table
from .cell_values import Decoder, Decoders, decode_text
from .shapes import Shape, Shapes

_SHARED = re.compile(r' t="shared" ref="[A-Z0-9:]*" si="([0-9]+)"')
_PLAIN = Entry.PLAIN


def read_sheet(package: Package, name: str, xml: str, decode: Decoders, *, spelt: bool = False) -> SheetModel:
    try:
        try:
            return SheetReader(package.source, name, decode, spelt).read(FastScan(xml))
        except (NotScannable, WorkbookError, ValueError):  # only the real parser may call a sheet damaged
            return SheetReader(package.source, name, decode, spelt).read(FullParse(xml))
    except (ElementTree.ParseError, ValueError) as error:
        raise WorkbookError(f"{package.source}: sheet {name} is damaged: {error}") from error


def has_criteria(auto_filter: Element | None) -> bool:
    return auto_filter is not None and any(len(column) for column in auto_filter.iterfind("{*}filterColumn"))


class SheetReader:
    def __init__(self, source: str, name: str, decode: Decoders, spelt: bool = False) -> None:
        self.source, self.decode = source, decode
        self.sheet = SheetModel(name)
        self.shapes = Shapes(spelt, decode.patterns)
        self.shared: dict[str, Shape] = {}
        self.early_followers: list[tuple[str, int, int]] = []
        self.shape_of_attributes: dict[str, Shape] = {}
        self.columns = decode.columns
        self.array_areas: set[Area] = set()
        self.last_cell, self.in_order = (0, 0), True

    def read(self, scan: FastScan | FullParse) -> SheetModel:
        for batch in scan.batches():
            if not isinstance(batch, Repeat):
                self.add_cells(batch)
            elif not self.add_repeat(batch):
                self.add_cells(scan_cells(batch.xml))
        if not self.in_order:
            self.refuse_duplicates(scan)
        sheet = self.sheet
        for index, row, column in self.early_followers:
            if index not in self.shared:
                raise self.damaged(cell_address(row, column), "it shares a formula that is not there")
            self.shapes.add(self.shared[index], row, column)
        arrays, others = sheet.blocks, self.shapes.blocks()
        if sum(block.filled.size for block in arrays) > MAX_CELLS:
            raise too_many_cells(self.source)
        if cell := contested_cell(arrays, others):
            raise self.damaged(cell_address(*cell), "it has two formulas")
        claim_results(sheet, arrays)
        sheet.blocks = sorted(arrays + others, key=attrgetter("area"))
        sheet.hidden_rows = scan.hidden_rows
        surroundings = scan.surroundings()
        sheet.merged = [Area.parse(e.get("ref", "")) for e in below(surroundings, "mergeCells", "mergeCell")]
        auto_filter = next(iter(below(surroundings, "autoFilter")), None)
        if auto_filter is not None and has_criteria(auto_filter):
            sheet.filter_area = Area.parse(auto_filter.get("ref", ""))
        return sheet

    def refuse_duplicates(self, scan: FastScan | FullParse) -> None:
        seen = set()
        for batch in scan.batches():
            for letters, digits, _, settings, formula, tag, _ in (
                scan_cells(batch.xml) if isinstance(batch, Repeat) else batch
            ):
                if settings or formula or tag:
                    if (cell := (int(digits), letters)) in seen:
                        raise self.damaged(letters + digits, "it is in the file twice")
                    seen.add(cell)

    def damaged(self, address: str, problem: object) -> WorkbookError:
        return WorkbookError(f"{self.source}: {quote_sheet(self.sheet.name)}!{address} is damaged: {problem}")

    def add_cells(self, batch: list[RawCell]) -> None:
        """The inner loop of loading, hence the local names and the inlined prediction."""
        constants, stored, shapes = self.sheet.constants, self.sheet.stored, self.shapes
        columns, decoder_of, followed = self.columns, self.decode.of_attributes, self.shape_of_attributes
        (row, last_column), last_digits, letters, digits = self.last_cell, "", "", ""
        try:
            for letters, digits, cell_attributes, formula_attributes, formula, tag, text in batch:
                if digits != last_digits:
                    if (number := int(digits)) > row:
                        last_column = 0
                    else:
                        self.in_order = False
                    row, last_digits = number, digits
                    if not 1 <= row <= MAX_ROW:
                        raise ValueError("it lies outside the sheet")
                column = columns.get(letters) or self.learn_column(letters)
                if column <= last_column:
                    self.in_order = False
                last_column = column
                values = stored
                if formula_attributes:
                    if formula or (shape := followed.get(formula_attributes)) is None:
                        if not self.add_special(formula_attributes, formula, cell_attributes, row, column):
                            values = constants
                    elif shape is shapes.shape and column == shapes.right + 1 and row == shapes.row:
                        shapes.right = column
                    else:
                        shapes.add(shape, row, column)
                elif not formula:
                    values = constants
                elif (
                    (guess := shapes.along)
                    and column == shapes.right + 1
                    and row == shapes.row
                    and formula == (guess.in_column(column) if guess.marks else letters.join(guess.pieces))
                    and guess.shape.entry is _PLAIN
                ):
                    shapes.right = column
                else:
                    shapes.add_text(formula, row, column)
                if not tag:
                    continue
                decoder = decoder_of.get(cell_attributes) or self.decode.learn(cell_attributes)
                if decoder is float:
                    if text:
                        value = values[row, column] = float(text)
                        if value - value:  # not finite
                            values[row, column] = ExcelError.NUM
                elif text or decoder is decode_text:
                    values[row, column] = decoder(text)
        except (ValueError, OverflowError) as error:
            raise self.damaged(letters + digits, error) from error
        self.last_cell = row, last_column

    def add_repeat(self, rows: Repeat) -> bool:
        """Add whole columns at once. False, with nothing added, if any cell needs a closer look."""
        cells, last = scan_cells(rows.last_pattern_row), rows.first_row + rows.count - 1
        if last > MAX_ROW or sum(bool(cell[5]) for cell in cells) != len(rows.columns):
            return False
        runs, updates, texts = self.shapes.runs_through(rows.first_row - 1), [], iter(rows.columns)
        if sum(run[3] - run[1] + 1 for run in runs) != sum(bool(cell[3] or cell[4]) for cell in cells):
            return False
        for letters, digits, cell_attributes, formula_attributes, formula, tag, _ in cells:
            column, values = self.columns[letters], self.sheet.constants
            if int(digits) != rows.first_row - 1:
                return False
            if formula or formula_attributes:
                values = self.sheet.stored
                if formula_attributes and (formula or formula_attributes not in self.shape_of_attributes):
                    return False
            if tag:
                decoded = _decoded(next(texts), self.decode.of_attributes[cell_attributes])
                if decoded is None:
                    return False
                updates.append((values, column, decoded))
        for run in runs:
            run[2] = last
        self.last_cell = last, MAX_COLUMN
        numbers = list(range(rows.first_row, last + 1))
        for values, column, decoded in updates:
            values.update(zip(zip(numbers, repeat(column)), decoded, strict=True))
        return True

    def learn_column(self, letters: str) -> int:
        if not (letters.isascii() and letters.isalpha() and column_number(letters) <= MAX_COLUMN):
            raise ValueError("it lies outside the sheet")
        self.columns[letters] = column_number(letters)
        return self.columns[letters]

    def add_special(self, formula_attributes: str, formula: str, cell_attributes: str, row: int, column: int) -> bool:
        """Add a shared, array or data-table formula. False if the element turns out to hold none."""
        if formula and (usual := _SHARED.fullmatch(formula_attributes)):
            self.add_shared(usual[1], formula, row, column)
            return True
        found = attributes(formula_attributes)
        kind, index = found.get("t"), found.get("si", "")
        if kind == "dataTable":
            self.sheet.blocks.append(Block(_area(found, row, column), data_table(found), Entry.ARRAY))
        elif kind == "shared" and not formula:
            if index in self.shared:
                self.shape_of_attributes[formula_attributes] = self.shared[index]
                self.shapes.add(self.shared[index], row, column)
            else:
                self.early_followers.append((index, row, column))
        elif not formula:
            return False
        elif kind == "array":
            if "ref" in found and (area := Area.parse(found["ref"])) in self.array_areas and area.holds(row, column):
                return False  # some libraries repeat the formula in each cell
            self.add_array(formula, _area(found, row, column), dynamic="cm" in attributes(cell_attributes))
        elif kind == "shared":
            self.add_shared(index, formula, row, column)
        else:
            self.shapes.add_text(formula, row, column)
        return True

    def add_shared(self, index: str, formula: str, row: int, column: int) -> None:
        shape = self.shapes.add_text(formula, row, column, guess=False)
        if index in self.shared:
            self.shape_of_attributes.clear()
        self.shared[index] = self.shape_of_attributes[f' t="shared" si="{index}"/'] = shape

    def add_array(self, formula: str, area: Area, dynamic: bool) -> None:
        if area.size == 1:
            self.shapes.add_text(formula, area.top, area.left, Entry.SPILL if dynamic else Entry.CELL_ARRAY)
            return
        written = unescape_text(unescape_xml(formula))
        tree = self.decode.patterns.tree_of_text(written, area.top, area.left)
        block = (
            Block(Area.of_cell(*area.corner), tree, Entry.SPILL, area) if dynamic else Block(area, tree, Entry.ARRAY)
        )
        self.sheet.blocks.append(replace(block, spelling=written) if self.shapes.spelt else block)
        self.array_areas.add(area)


def _decoded(texts: list[str], decoder: Decoder) -> list[Value] | None:
    try:
        if decoder is float:
            numbers = list(map(float, texts))
            return numbers if math.isfinite(sum(numbers)) else None  # type: ignore[return-value]
        distinct = {text: decoder(text) for text in set(texts)}
    except (ValueError, OverflowError):
        return None
    return None if "" in distinct else list(map(distinct.__getitem__, texts))


def _area(found: dict[str, str], row: int, column: int) -> Area:
    area = Area.parse(found["ref"]) if "ref" in found else Area.of_cell(row, column)
    if area.corner != (row, column):
        raise ValueError(f"its array formula belongs to {area}")
    if area.size > MAX_ARRAY_CELLS:
        raise ValueError(f"its array formula fills more than the limit of {MAX_ARRAY_CELLS:,} cells")
    return area
