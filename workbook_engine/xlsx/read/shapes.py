"""Gather a sheet's formulas into blocks, parsing once for each pattern of formula rather than for each cell."""

from __future__ import annotations

from itertools import islice

from ...formula.address import column_letters
from ...formula.patterns import Codes, Parts, Patterns, moving, split
from ...formula.tree import Node, Unreadable
from ...model import Block, Entry
from ...model.blocks import merge_areas
from ..markup import unescape_xml
from ..package import unescape_text

_PLAIN = Entry.PLAIN
_SPELLINGS_COMPARED = 12
_NEEDLESS_ENTITIES = ("&quot;", '"'), ("&apos;", "'"), ("&#10;", "\n")


class Shape:
    """A tree, and the runs of cells that hold it."""

    __slots__ = ("codes", "entry", "parts", "runs", "text", "tree")

    def __init__(self, tree: Node, entry: Entry, text: str, parts: Parts, codes: Codes) -> None:
        self.tree, self.entry, self.text = tree, entry, text
        self.parts, self.codes = parts, codes  # no parts, if its text in other cells cannot be predicted
        self.runs: list[list[int]] = []  # top, left, bottom, right


class Guess:
    """How a shape reads all down one column, or all along one row."""

    __slots__ = ("marks", "pieces", "shape")

    def __init__(self, shape: Shape, origin: int, down: bool) -> None:
        self.shape, parts = shape, shape.parts
        if "&" in shape.text:
            for entity, character in _NEEDLESS_ENTITIES:
                parts = [part.replace(character, entity) for part in parts] if entity in shape.text else parts
        self.pieces, self.marks = moving(parts, shape.codes, origin, down)

    def in_row(self, row: int) -> str:
        text = str(row).join(self.pieces)
        for mark, distance in self.marks:
            text = text.replace(mark, str(row + distance))
        return text

    def in_column(self, column: int) -> str:
        text = column_letters(column).join(self.pieces)
        for mark, distance in self.marks:
            text = text.replace(mark, column_letters(column + distance))
        return text


class Shapes:
    """With `spelt`, each block keeps its text, and formulas that differ only in brackets or spaces stay apart."""

    def __init__(self, spelt: bool = False, patterns: Patterns | None = None) -> None:
        self.spelt, self._patterns = spelt, patterns or Patterns()
        # The cells last added, which lie side by side and have one shape.
        self.shape = Shape(Unreadable(""), _PLAIN, "", [], [])
        self.row = self.left = self.right = 0
        self.along: Guess | None = None  # for the next of them
        self._down: dict[int, Guess] = {}
        self._open: dict[int, Shape] = {}  # of the last run that starts in each column
        self._open_runs: dict[int, list[int]] = {}
        self._shapes: dict[tuple[object, ...], dict[str, Shape]] = {}
        self._regular: list[Shape] = []
        self._irregular: dict[tuple[object, ...], Shape] = {}  # those that have no pattern, by their trees

    def add_text(self, text: str, row: int, column: int, entry: Entry = _PLAIN, *, guess: bool = True) -> Shape:
        """Add a cell by its formula as the XML spells it. A guess pays only if more such texts may follow."""
        shape, down = self.shape, self._down.get(column)
        if down and text == down.in_row(row) and entry is _PLAIN:
            shape = down.shape
        elif not (guess and row == self.row and shape.entry is entry and self._continues(text, column)):
            shape = self._shape_of(text, row, column, entry)
            if shape is self._open.get(column) and shape.parts and entry is _PLAIN:
                self._down[column] = Guess(shape, column, down=True)
            elif down:
                del self._down[column]
        self.add(shape, row, column)
        return shape

    def _continues(self, text: str, column: int) -> bool:
        if self.along is None:
            if not self.shape.parts or (self.left == self.right and len(text) != len(self.shape.text)):
                return False
            self.along = Guess(self.shape, self.row, down=False)
        return text == self.along.in_column(column)

    def _shape_of(self, text: str, row: int, column: int, entry: Entry) -> Shape:
        has_entities = "&" in text
        plain = text
        for entity, character in _NEEDLESS_ENTITIES if has_entities else ():
            plain = plain.replace(entity, character)
        parts, codes = split(plain, row, column)
        pattern = "".join(parts)
        # Those that point at the same cells. Other spellings of a tree are among them.
        kin = self._shapes.setdefault((entry is _PLAIN or entry, *codes), {})
        if shape := kin.get(pattern):
            return shape
        # An escape might hide a character that decides where an address ends.
        is_escaped = (has_entities and "&#" in plain) or ("_x" in plain and unescape_text(plain) != plain)
        tree = None if is_escaped else self._patterns.tree(unescape_xml(pattern), codes)
        if tree is None:
            tree = self._patterns.tree_of_text(unescape_text(unescape_xml(text)), row, column)
            key = tree, entry, self.spelt and (pattern, *codes)
            return self._irregular.setdefault(key, Shape(tree, entry, text, [], []))
        for other in islice(reversed(kin.values()), _SPELLINGS_COMPARED) if kin and not self.spelt else ():
            if other.tree == tree:
                kin[pattern] = other
                return other
        shape = kin[pattern] = Shape(tree, entry, text, parts, codes)
        self._regular.append(shape)
        return shape

    def add(self, shape: Shape, row: int, column: int) -> None:
        if shape is not self.shape or row != self.row or column != self.right + 1:
            self.close()
            self.shape, self.row, self.left = shape, row, column
        self.right = column

    def close(self) -> None:
        """Join the cells last added to the run above them, or start a run."""
        row, left, shape = self.row, self.left, self.shape
        self.row, self.along = 0, None
        if not row:
            return
        if self._open.get(left) is shape and (run := self._open_runs[left])[2] == row - 1 and run[3] == self.right:
            run[2] = row
        else:
            self._open[left], self._open_runs[left] = shape, (run := [row, left, row, self.right])
            shape.runs.append(run)

    def runs_through(self, row: int) -> list[list[int]]:
        """Those with a predictable text that end in this row, and hold the one above too."""
        self.close()
        return [run for left, run in self._open_runs.items() if run[0] < run[2] == row and self._open[left].parts]

    def blocks(self) -> list[Block]:
        self.close()
        return [
            Block(area, shape.tree, shape.entry, None, unescape_text(unescape_xml(shape.text)) if self.spelt else "")
            for shape in (*self._regular, *self._irregular.values())
            for area in merge_areas(shape.runs)
        ]
