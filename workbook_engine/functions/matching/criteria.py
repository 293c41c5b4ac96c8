"""The criteria of SUMIF and its kin: 5, ">=5", "<>Debt", "a*"."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import lru_cache, reduce

import numpy as np

from ...formula.records import record
from ..coercion import to_logical
from ..comparison import compare
from ..conversion import text_to_number
from ..matrix import Mask, Matrix, check_size
from ..operators import COMPARISONS
from ..precision import compare_arrays
from ..settings import settings
from ..values import BLANK, KIND_OF_TYPE, NUMBER, TEXT, VALUE, ExcelError, Failure, Value, require
from .catalog import Catalog, Positions, catalog_of
from .ranking import BOUNDS
from .wildcards import LONGEST_PATTERN, has_wildcards, wildcard_pattern

_OPERATOR = re.compile(r"<>|<=|>=|[<>=]|")
_ERROR_OF_CODE = {error.value: error for error in ExcelError}
_SELECTIONS_KEPT = 4096
FEWEST_LEFT_OUT = 3000  # rows, for it to pay to look at the others alone


@record
class Criterion:
    operator: str
    kind: int  # without it, TRUE and 1 would be the same criterion
    operand: Value  # None for a bare operator: "=" and "<>" ask whether a cell is blank, and the rest never hold

    @property
    def matches_blank(self) -> bool:
        if self.operator == "<>":
            return self.operand is not None
        return self.operator == "=" and (self.operand is None or self.operand == "")

    @property
    def is_one_value(self) -> bool:
        return self.operator == "=" and not (isinstance(self.operand, str) and has_wildcards(self.operand))

    def span(self, catalog: Catalog) -> range | None:
        """For a bound on numbers, in a catalog that is searched so often that it pays to rank them."""
        if self.kind != NUMBER or self.operator not in BOUNDS or not catalog.is_searched_often():
            return None
        return catalog.ranking.span(self.operator, catalog.pool.number(self.operand))

    def among(self, catalog: Catalog, positions: Positions) -> Positions:
        return positions[self.mask(catalog.part(positions))] if len(positions) else positions

    def select(self, matrix: Matrix) -> Mask:
        """Which values match, in the matrix's shape."""
        check_size(matrix.height, matrix.width)
        catalog = catalog_of(matrix)
        mask = np.full(matrix.shape, self.matches_blank)
        mask[: catalog.shape[0], : catalog.shape[1]] = self.mask(catalog).reshape(catalog.shape)
        return mask

    def positions(self, catalog: Catalog) -> Positions:
        found = catalog.selections.get(self)
        if found is None:
            if not (self.is_one_value and catalog.is_searched_often()):
                found = np.flatnonzero(self.mask(catalog))
            elif self.kind == TEXT and self.operand:
                found = (near := catalog.near(self.operand))[catalog.kinds[near] == TEXT]
            else:
                found = self.among(catalog, np.sort(catalog.near(self.operand)))
            if len(catalog.selections) < _SELECTIONS_KEPT and len(found) * len(catalog.selections) < 4_000_000:
                catalog.selections[self] = found
        return found

    def mask(self, catalog: Catalog) -> Mask:
        operand = self.operand
        if self.operator == "<>":
            return ~self._equal(catalog)
        if self.operator == "=":
            mask = self._equal(catalog)
            if isinstance(operand, float) and TEXT in catalog.kind_bytes:
                # "=5" also matches the text "5", though "<>5" does not exclude it.
                mask |= catalog.numbers_in_texts == operand
            return mask
        if operand is None:
            return np.zeros(len(catalog.kinds), bool)
        holds = COMPARISONS[self.operator]
        if isinstance(operand, str):
            return catalog.texts_where(lambda text: holds(compare(text, operand), 0))
        order = compare_arrays(catalog.numbers, catalog.pool.number(operand))
        ordered: Mask = holds(order, 0) & (catalog.kinds == self.kind)
        return ordered

    def _equal(self, catalog: Catalog) -> Mask:
        operand = self.operand
        if isinstance(operand, str) and has_wildcards(operand):
            return catalog.texts_where(wildcard_pattern(operand).fullmatch)
        if operand == "":
            return catalog.equal("") | catalog.equal(None)
        if isinstance(operand, float):
            near: Mask = (compare_arrays(catalog.numbers, operand) == 0) & (catalog.kinds == self.kind)
            return near
        return catalog.equal(operand)


def parse_criterion(value: Value) -> Criterion:
    if type(value) is str:
        given = settings()
        return _of_text(value, given.locale, given.date1904, given.now.year)
    return _parsed(value)


@lru_cache(maxsize=4096)
def _of_text(text: str, *how_dates_are_read: object) -> Criterion:
    return _parsed(text)


def _parsed(value: Value) -> Criterion:
    operator, operand = "=", 0.0 if value is None else value
    if isinstance(value, str) and value:
        require(len(value) <= LONGEST_PATTERN, VALUE)
        match = _OPERATOR.match(value)
        assert match is not None  # it matches the empty text too
        operator, text = match[0] or "=", value[match.end() :]
        if not text:
            return Criterion(operator, BLANK, None)
        operand = _operand(text)
    require(type(operand) in KIND_OF_TYPE, VALUE)
    return Criterion(operator, KIND_OF_TYPE[type(operand)], operand)


def _operand(text: str) -> float | str | bool | ExcelError:
    number = text_to_number(text)
    if number is not None:
        return number
    try:
        return to_logical(text)
    except Failure:
        return _ERROR_OF_CODE.get(text.upper(), text)


def matching(tests: Sequence[tuple[Matrix, Criterion]], shape: tuple[int, int]) -> Positions:
    """Where, counting row by row in the top left `shape` of each matrix, all the criteria hold."""
    catalogs = [(catalog_of(matrix), criterion) for matrix, criterion in tests]
    if all(catalog.shape == shape for catalog, _ in catalogs):
        return matching_in(catalogs)
    masks = (criterion.select(matrix.part(0, 0, *shape)) for matrix, criterion in tests)
    return np.flatnonzero(reduce(np.logical_and, masks))


def matching_in(tests: Sequence[tuple[Catalog, Criterion]]) -> Positions:
    if len(tests) == 1:
        return tests[0][1].positions(tests[0][0])
    # Single values have an index, and leave few rows for the other criteria to look at.
    lists = sorted((criterion.positions(catalog) for catalog, criterion in tests if criterion.is_one_value), key=len)
    others = [(catalog, criterion) for catalog, criterion in tests if not criterion.is_one_value]
    found = reduce(_common, lists) if lists else None
    if found is None and others[0][0] is (catalog := others[1][0]):  # such as from one date to another
        first, second = (criterion.span(catalog) for _, criterion in others[:2])
        if first is not None and second is not None:
            between = catalog.ranking.positions[max(first.start, second.start) : min(first.stop, second.stop)]
            found, others = np.sort(between), others[2:]
    for catalog, criterion in others:
        if found is None:
            found = criterion.positions(catalog)
        elif criterion in catalog.selections or len(catalog.kinds) < FEWEST_LEFT_OUT + 4 * len(found):
            found = _common(found, criterion.positions(catalog))
        else:
            found = criterion.among(catalog, found)
    assert found is not None
    return found


def _common(first: Positions, second: Positions) -> Positions:
    if not (len(first) and len(second)):
        return first[:0]
    found: Positions = first[second[np.minimum(second.searchsorted(first), len(second) - 1)] == first]
    return found
