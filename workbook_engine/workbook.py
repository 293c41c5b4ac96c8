"""The public Workbook, and load."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import date, datetime
from functools import lru_cache
from typing import TYPE_CHECKING, Any, cast

from . import changes
from .calc.python.frames import columns_frame, range_frame
from .calc.python.values import as_column, as_value, is_sequence
from .calc.scenarios import sweep_columns
from .calc.seeking import seek_cell
from .calc.staleness import PIVOT
from .compare.opening import open_with_inputs
from .formula import quote_sheet, to_text
from .functions.values import ExcelError, Value
from .model import WorkbookError
from .storage.open_model import FrozenCells, LoadOptions, OpenModel
from .storage.outputs import output_cells
from .system.secrecy import unlocking
from .system.streams import Readable, Writable, as_target

if TYPE_CHECKING:
    import pandas as pd

    from .model import Model
    from .porting.cell_names import CellNames
    from .xlsx import Package


def load(
    source: Readable,
    *,
    inputs: Readable | None = None,
    now: datetime | date | None = None,
    seed: int | None = None,
    locale: str | None = None,
    functions: Mapping[str, Callable[..., Any]] | None = None,
    iterate: bool | None = None,
    password: str | None = None,
    links: Mapping[str, Readable | Workbook] | None = None,
) -> Workbook:
    """Open an .xlsx or .xlsm file, a folder of sheet modules, or a bundled model by its name.

    A workbook may also be given as bytes, or as a binary file that is open.

    With `inputs`, the formulas are the model's and the constants are that workbook's, and `save` writes into a
    copy of it. Each formula that differs between the two is named in a warning.

    `now` pins NOW and TODAY, and `seed` pins RAND and its kin. `locale`, such as "nl-NL", says how Excel
    reads and writes text; it is inferred if not given. `functions` stand in for macros and add-ins.
    `iterate` says whether circular references are solved; by default the model decides.

    `password` opens an encrypted workbook, which `save` encrypts again. `links` gives, by its file's name, the workbook
    that a link stands for, whose present values then take the place of those stored with the link.
    """
    options = LoadOptions(now=now, seed=seed, locale=locale, functions=functions, iterate=iterate)
    linked = [(name, inside(other) if isinstance(other, Workbook) else other) for name, other in (links or {}).items()]
    with unlocking(password):
        return Workbook(open_with_inputs(source, inputs, options, linked)[0])


def inside(book: Workbook) -> OpenModel:
    """The one way in for the engine's own packages."""
    return book._open


def cell_names(book: Workbook) -> CellNames:
    """The one by which the book finds its names, so that its outline is worked out once."""
    return cast("Callable[[], CellNames]", inside(book).cell_names)()


def _cell_names(model: Model, package: Package | None) -> CellNames:
    from .porting.cell_names import CellNames

    return CellNames(model, package)


def _moves_between(model: Model, other: Model) -> list[str]:
    from .compare.lining_up import moves_between

    return moves_between(model, other)


class Workbook:
    """A model that calculates on demand. Make one with `load`; use it from one thread at a time."""

    def __init__(self, model: OpenModel) -> None:
        self._open, self._model, self._calculator = model, model.model, model.calculator
        names = lru_cache(1)(_cell_names)
        model.cell_names = lambda: names(model.labelled, model.source.package)

    def __repr__(self) -> str:
        return f"<Workbook {self._model.source}: {len(self._model.sheets)} sheets>"

    @property
    def sheets(self) -> list[str]:
        return [sheet.name for sheet in self._model.sheets]

    @property
    def names(self) -> list[str]:
        """The defined names; one that belongs to a sheet is given as `Sheet!name`."""
        names = (name for name in self._model.names.values() if not name.hidden and not name.name.startswith("_xl"))
        return [f"{quote_sheet(name.sheet)}!{name.name}" if name.sheet else name.name for name in names]

    @property
    def locale(self) -> str:
        return self._calculator.settings.locale

    @property
    def frozen(self) -> list[FrozenCells]:
        return self._open.frozen()

    def __contains__(self, reference: object) -> bool:
        try:
            return isinstance(reference, str) and bool(self._open.find(reference))
        except KeyError:
            return False

    def __getitem__(self, reference: str) -> Any:
        """A float, str, bool, None or ExcelError; for a range, rows of them."""
        habits = self._calculator.habits
        if type(reference) is str and reference in habits.named:
            if not habits.answers:
                habits.begin_round()
            if reference in habits.answers:
                return habits.answers[reference]
        target = self._open.target(reference)
        if isinstance(target, tuple):
            rows = self._open.read(*target, reference * self._open.is_fixed(reference))
            return rows[0][0] if target[1].size == 1 else rows
        return target

    def __setitem__(self, reference: str, value: Any) -> None:
        """Set a cell, over its formula if it has one. A range takes rows, a flat sequence, or one value for all."""
        habits = self._calculator.habits
        if type(value) is float and value - value == 0 and type(reference) is str and reference in habits.typed:
            self._calculator.retype(habits.typed[reference], value + 0.0)
            return
        sheet, area = self._open.cells(reference)
        model, calculator = self._model, self._calculator
        is_number = isinstance(value, (float, int)) and abs(value) < 1e308 and area.size == 1
        if is_number and (not model.tables or area[:2] in calculator.book.sheets[sheet.lower()].constants):
            calculator.write(sheet, area, [[as_value(value, False)]])  # nothing can be amiss here
        else:
            changes.write_values(self._open, sheet, area, value)
        if is_number and self._open.is_fixed(reference):
            habits.name_input(reference, (self._calculator.grid(sheet), area))

    def append(self, table: str, rows: Any) -> None:
        """Add a DataFrame, or rows, to a table or to a list with headings. Columns are matched by name.

        Calculated columns and formats fill down, all that covers the list follows, and what stands below moves.
        """
        self._change(changes.change_rows, table, rows, replacing=False)

    def replace_rows(self, table: str, rows: Any) -> None:
        """As `append`, but these rows take the place of all that it has."""
        self._change(changes.change_rows, table, rows, replacing=True)

    def set_formula(self, reference: str, formula: str) -> None:
        """Enter Excel's text for the first cell. It fills the range, with its relative references following."""
        self._change(changes.set_formula, reference, formula)

    def define(self, name: str, meaning: Any) -> None:
        """Give a name to cells, to a formula or to a number. `Sheet!name` belongs to that sheet."""
        self._change(changes.define, name, meaning)

    def add_sheet(self, name: str, frame: Any = None, *, formats: Mapping[str, str] | None = None) -> None:
        """Add a last sheet, with a DataFrame or rows from A1. `formats` gives columns Excel's number formats."""
        self._change(changes.add_sheet, name, frame, formats or {})

    def formula(self, reference: str) -> str | None:
        """The formula that gives a cell's value, as Excel shows it; None for a constant or an empty cell."""
        sheet, area = self._open.cells(reference)
        site = self._calculator.book.site_at(self._calculator.grid(sheet), *area.corner)
        if site is None:
            return None
        return "=" + to_text(site.block.tree, *(site.area.corner if site.is_one_formula else area.corner))

    def frame(self, reference: str, *, header: bool | None = None) -> pd.DataFrame:
        """A range as a DataFrame, with dates as dates.

        The first row names the columns if `header` is true or, by default, if it holds only text.
        A table's name gives the table with its headings, and a sheet's name its only list.
        """
        if (table := self._model.find_table(reference)) and table.has_header and header is not False:
            reference, header = f"{table.name}[[#Headers],[#Data]]", True
        if self._model.find_sheet(reference) and reference not in self:
            found = changes.find_list(self._open, reference)
            rows = self.frame(f"{quote_sheet(found.sheet)}!{found.data}", header=False)
            return rows if header is False else rows.set_axis(list(found.headings), axis="columns")
        sheet, area = self._open.cells(reference)
        area = self._open.trimmed(sheet, area)
        formats = self._calculator.book.number_format
        return range_frame(
            self._open.read(sheet, area),
            area,
            header,
            lambda *cell: formats(sheet, *cell),
            self._model.options.date1904,
        )

    def sweep(self, inputs: Mapping[str, Iterable[Any]], outputs: Sequence[str]) -> pd.DataFrame:
        """Calculate many scenarios. Row i holds the i-th value of each input, and the outputs that they give.

        An output that is a range gets a column for each cell: `revenue[C7]` for a name, `Sheet!C7` for an address.
        A scenario with a value that no cell can hold, such as NaN, gives #VALUE! and a warning.
        The workbook itself is left as it was.
        """
        given = {name: list(values) if is_sequence(values) else None for name, values in dict(inputs).items()}
        columns = {name: values for name, values in given.items() if values is not None}
        outputs = [outputs] if isinstance(outputs, str) else list(outputs)
        if len(columns) < len(given) or len(set(map(len, columns.values()))) != 1:
            raise WorkbookError(f"{self._model.source}: a sweep needs inputs, each with a sequence of the same length")
        refused: dict[int, str] = {}
        date1904 = self._model.options.date1904
        scenarios = {
            self._open.input_cells(name): as_column(values, date1904, refused) for name, values in columns.items()
        }
        cells_given = [(sheet, cell) for sheet, area in scenarios for cell in area.cells()]
        if len(scenarios) < len(given) or len(set(cells_given)) < len(cells_given):
            raise WorkbookError(f"{self._model.source}: two of the inputs {', '.join(given)} are the same cell")
        calculator, cells = output_cells(self._open, outputs)
        results = sweep_columns(calculator, scenarios, list(cells.values()))
        if refused:
            results = [[ExcelError.VALUE if n in refused else x for n, x in enumerate(column)] for column in results]
            self._open.tell(f"{refused[min(refused)]} (first in scenario {min(refused) + 1})")
        return columns_frame({**columns, **dict(zip(cells, results, strict=True))})

    def seek(self, output: str, goal: Any, *, by: str, between: tuple[Any, Any] | None = None) -> float:
        """The value of the input `by` at which `output` equals `goal`; of several, one near its present value.

        Raises NoSolutionError if it finds none. The workbook itself is left as it was.
        """
        limits = None if between is None else self._as_values(by, list(between))
        cells = (by, self._open.input_cells(by)), (output, self._open.one_cell(output))
        return seek_cell(self._calculator, *cells, self._as_values(output, [goal])[0], limits)

    def save(self, path: Writable, *, into: Readable | None = None) -> None:
        """Write a workbook with live formulas and their results, to a path, a binary file or a bytearray.

        A loaded workbook is patched, and all else in it is kept. Sheet modules are built afresh or,
        with `into`, written into a copy of that workbook, which keeps its looks.
        """
        from .storage.saving import save_model

        target, results = as_target(path), self._calculator.results()
        model = replace(self._model, has_stale_results=any(c.stale and c.reason != PIVOT for c in self.frozen))
        with unlocking(ring=self._open.keyring):
            save_model(self._open.source, model, results, target, into, _moves_between)
        self._open.tell(self._calculator.take_notice())
        for loop in self._calculator.loops:
            self._open.tell(
                loop if loop.iterated else f"{loop} What rests on it is saved with its old results, or #REF!."
            )
        for cells in self.frozen:
            self._open.tell(cells.stale and cells)

    def _change(self, make: Callable[..., None], *arguments: Any, **options: Any) -> None:
        with self._open.all_or_nothing():
            make(self._open, *arguments, **options)
        self._model, self._calculator = self._open.model, self._open.calculator

    def _as_values(self, name: str, values: list[Any]) -> list[Value]:
        try:
            return [as_value(value, self._model.options.date1904) for value in values]
        except ValueError as error:
            raise WorkbookError(f"{self._model.source}: {name}: {error}") from None
