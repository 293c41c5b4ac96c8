"""The model that a workbook and a package of sheet modules both load into."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from ..formula import Area, Cell, parse_or_unreadable, quote_sheet
from ..formula.records import record
from ..formula.tree import Call, Missing, Node, walk
from ..functions.values import Value
from .blocks import Block

if TYPE_CHECKING:
    from ..functions.matching.pivot_layout import PivotLayout
    from .layout import SheetLayout


@record
class Pivot:
    """A pivot table whose source is in the workbook, or that GETPIVOTDATA may read."""

    area: Area
    sources: tuple[Node, ...]  # ranges, or the names of tables and ranges
    outdated: bool = False  # its source is known to have changed since it was refreshed
    layout: PivotLayout | None = None  # read only for GETPIVOTDATA


@dataclass(eq=False)
class SheetModel:
    name: str
    constants: dict[Cell, Value] = field(default_factory=dict)
    blocks: list[Block] = field(default_factory=list)
    # The results that came with the formulas. Sheet modules have them only for frozen and iterating cells.
    stored: dict[Cell, Value] = field(default_factory=dict)
    hidden_rows: set[int] = field(default_factory=set)
    filter_area: Area | None = None  # an AutoFilter that has criteria set; hidden rows in it are filtered
    merged: list[Area] = field(default_factory=list)  # nothing can spill into these
    pivots: list[Pivot] = field(default_factory=list)
    layout: SheetLayout | None = None  # for a workbook, None until `xlsx.read_layout` fills it in
    date_formats: dict[Cell, str] = field(default_factory=dict)  # for dates written since loading, in place of General
    is_added: bool = False  # since loading, so saving adds it to the file


@record
class DefinedName:
    """Relative references in the tree are measured from A1, as in the file."""

    name: str
    tree: Node
    sheet: str | None = None  # the scope; None for the whole workbook
    hidden: bool = False
    comment: str = ""
    place: str = field(default="", compare=False)  # the file and line of the module that declares it
    is_added: bool = field(default=False, compare=False)  # since loading, so it is saved even if nothing uses it
    unparsed: str = field(default="", compare=False)

    @classmethod
    def of_text(cls, name: str, text: str, sheet: str | None, hidden: bool, comment: str) -> DefinedName:
        """Its tree is made when first asked for. Old models carry thousands of names that nothing uses."""
        defined = cls(name, Missing(), sheet, hidden, comment, unparsed=text)
        del defined.tree
        return defined

    if not TYPE_CHECKING:

        def __getattr__(self, attribute: str) -> Node:
            if attribute != "tree":
                raise AttributeError(attribute)
            self.tree = parse_or_unreadable(self.unparsed)
            return self.tree

    @property
    def label(self) -> str:
        return f"{quote_sheet(self.sheet)}!{self.name}" if self.sheet else self.name


@record
class Table:
    name: str
    sheet: str
    area: Area  # with the header and totals rows
    columns: tuple[str, ...]
    has_header: bool = True
    has_totals: bool = False
    filtered: bool = False  # its AutoFilter has criteria set
    style: str | None = None

    @property
    def data_area(self) -> Area:
        return self.area._replace(top=self.area.top + self.has_header, bottom=self.area.bottom - self.has_totals)


@dataclass(eq=False)
class Link:
    """Another workbook, known only by the values stored with the link."""

    target: str
    sheets: dict[str, dict[Cell, Value]] = field(default_factory=dict)
    names: list[DefinedName] = field(default_factory=list)


@record
class Iteration:
    count: int = 100
    change: float = 0.001


@record
class Options:
    date1904: bool = False
    iteration: Iteration | None = None
    precision_as_displayed: bool = False
    manual_calculation: bool = False
    locale: str | None = None  # None where the source does not say, as an .xlsx never does


@record
class Signs:
    """What a file shows of the language and region of those who worked on it."""

    heading: str = ""  # the last program's word for worksheets
    theme: str = ""
    formats: tuple[str, ...] = ()


@record
class Declaration:
    """A name declared in a sheet module, and where."""

    name: str
    sheet: str
    area: Area
    file: str
    line: int
    is_input: bool = False
    label: str = ""
    misquoted: str = ""  # the formula that its docstring quotes, if the body means something else
    is_formula: bool = False
    spill: Area | None = None  # what its formula last filled, if its name stands for all of that


@dataclass(eq=False)
class Model:
    source: str  # the file or folder, for messages
    sheets: list[SheetModel] = field(default_factory=list)
    # Keyed by `name_key`; use `define` and `find_name`.
    names: dict[tuple[str | None, str], DefinedName] = field(default_factory=dict)
    tables: list[Table] = field(default_factory=list)
    links: list[Link] = field(default_factory=list)  # `[1]` in a formula is the first
    options: Options = field(default_factory=Options)
    declarations: list[Declaration] = field(default_factory=list)
    calculated_by: str = ""  # the program that made the stored results
    signs: Signs = field(default_factory=Signs)
    placeholders: int = 0  # zeros that a library stored in place of results, and that were dropped
    has_stale_results: bool = False  # saved here after a change that a frozen formula could not follow
    iterate: bool | None = None  # whether loops are solved; None leaves it to the options and the stored results

    def editable_copy(self) -> Model:
        """A model whose cells, names and tables can change while this one stays as it is."""
        sheets = [
            replace(
                sheet,
                constants=sheet.constants.copy(),
                blocks=sheet.blocks.copy(),
                date_formats=sheet.date_formats.copy(),
            )
            for sheet in self.sheets
        ]
        return replace(self, sheets=sheets, names=self.names.copy(), tables=self.tables.copy())

    def find_sheet(self, name: str) -> SheetModel | None:
        wanted = name.lower()
        return next((sheet for sheet in self.sheets if sheet.name.lower() == wanted), None)

    def find_table(self, name: str) -> Table | None:
        wanted = name.lower()
        return next((table for table in self.tables if table.name.lower() == wanted), None)

    def tables_on(self, sheet: str) -> list[Table]:
        return [table for table in self.tables if table.sheet == sheet]

    def calls(self, function: str) -> Iterator[Call]:
        """Each call of a function, in a formula or a name."""
        trees = [
            *(block.tree for sheet in self.sheets for block in sheet.blocks),
            *(n.tree for n in self.names.values()),
        ]
        return (node for tree in trees for node in walk(tree) if type(node) is Call and node.name == function)

    def define(self, name: DefinedName) -> None:
        self.names[name_key(name.name, name.sheet)] = name

    def find_name(self, name: str, sheet: str | None = None) -> DefinedName | None:
        """The name as a formula on `sheet` sees it: the sheet's own comes before the workbook's."""
        return self.names.get(name_key(name, sheet)) or self.names.get(name_key(name, None))


def name_key(name: str, sheet: str | None) -> tuple[str | None, str]:
    return None if sheet is None else sheet.lower(), name.lower().removeprefix("_xlnm.")
