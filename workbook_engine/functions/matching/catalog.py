"""An index of a range's values, which lookups and criteria share."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ..conversion import text_to_number
from ..matrix import Floats, Mask, Matrix
from ..precision import EQUAL_REACH
from ..values import KIND_OF_TYPE, NUMBER, TEXT, Value
from .ranking import Ranking

Positions = NDArray[np.intp]

_SCANS_BEFORE_INDEXING = 12
SHORTEST_SORTED = 3000


def catalog_of(matrix: Matrix) -> Catalog:
    """Of the matrix's used part. Positions count row by row."""
    return matrix.used().cached(Catalog)


class Catalog:
    def __init__(self, matrix: Matrix) -> None:
        kinds, numbers = matrix.planes()
        self.shape = matrix.shape
        self.kinds, self.numbers, self.pool = kinds.ravel(), numbers.ravel(), matrix.pool
        self.selections: dict[object, Positions] = {}
        self._scans = 0

    def part(self, positions: Positions) -> Catalog:
        """Of some positions alone, as one column."""
        part = Catalog.__new__(Catalog)
        part.kinds, part.numbers, part.pool = self.kinds[positions], self.numbers[positions], self.pool
        part.shape, part.selections, part._scans = (len(positions), 1), {}, 0
        return part

    def value(self, position: int) -> Value:
        return self.pool.value(self.kinds.item(position), self.numbers.item(position))

    @cached_property
    def kind_bytes(self) -> bytes:
        return self.kinds.tobytes()

    @cached_property
    def _keys(self) -> Floats:
        """The numbers, with one code for texts that differ only in letter case."""
        if TEXT not in self.kind_bytes:
            return self.numbers
        keys, texts = self.numbers.copy(), self.kinds == TEXT
        keys[texts] = self.pool.folded()[keys[texts].astype(np.intp)]
        return keys

    def _key(self, value: Value) -> tuple[int, float]:
        number = self.pool.folded_code(value) if isinstance(value, str) else self.pool.number(value)
        return KIND_OF_TYPE[type(value)], number

    def equal(self, value: Value) -> Mask:
        kind, number = self._key(value)
        mask: Mask = (self._keys == number) & (self.kinds == kind)
        return mask

    def is_searched_often(self) -> bool:
        """Counts one more search, and says whether `near` now costs less than a look at every value."""
        self._scans += 1
        return self._scans > 2 * _SCANS_BEFORE_INDEXING and len(self.kinds) >= SHORTEST_SORTED

    def near(self, value: Value) -> Positions:
        """All that might count as equal to the value by some rule, and few others. In order, for a text."""
        (order, keys), key = self._sorted, self._key(value)[1]
        reach = 2 * EQUAL_REACH * abs(key)
        found = order[keys.searchsorted(key - reach) : keys.searchsorted(key + reach, "right")]
        if isinstance(value, float) and TEXT in self.kind_bytes and (spelt := self._spelt.get(value)):
            return np.union1d(found, spelt)
        return found

    @cached_property
    def _sorted(self) -> tuple[Positions, Floats]:
        order = self._keys.argsort(kind="stable")
        return order, self._keys[order]

    @cached_property
    def ranking(self) -> Ranking:
        return Ranking(self.numbers, np.flatnonzero(self.kinds == NUMBER))

    @cached_property
    def _spelt(self) -> dict[float, list[int]]:
        """Where each number stands as text."""
        found: dict[float, list[int]] = {}
        for position in np.flatnonzero(~np.isnan(self.numbers_in_texts)).tolist():
            found.setdefault(self.numbers_in_texts.item(position), []).append(position)
        return found

    def first(self, value: Value) -> int | None:
        """Where the value first stands."""
        self._scans += 1
        if self._scans > _SCANS_BEFORE_INDEXING:
            return self._first_positions.get(self._key(value))
        mask = self.equal(value)
        position = int(mask.argmax())
        return position if mask[position] else None

    @cached_property
    def _first_positions(self) -> dict[tuple[int, float], int]:
        keys = list(zip(self.kind_bytes, self._keys.tolist(), strict=True))
        return dict(zip(reversed(keys), range(len(keys) - 1, -1, -1), strict=True))

    @cached_property
    def _distinct_texts(self) -> tuple[Positions, list[str], Positions]:
        positions = np.flatnonzero(self.kinds == TEXT)
        codes, which = np.unique(self.numbers[positions], return_inverse=True)
        return positions, [self.pool.texts[int(code)] for code in codes.tolist()], which

    @cached_property
    def has_sharp_s(self) -> bool:
        return any("ß" in text for text in self._distinct_texts[1])

    def texts_where(self, test: Callable[[str], object]) -> Mask:
        mask = np.zeros(len(self.kinds), bool)
        if TEXT in self.kind_bytes:
            positions, texts, which = self._distinct_texts
            mask[positions] = np.array([bool(test(text)) for text in texts])[which]
        return mask

    @cached_property
    def numbers_in_texts(self) -> Floats:
        """The number that each text spells, and NaN everywhere else."""
        numbers = np.full(len(self.kinds), np.nan)
        positions, texts, which = self._distinct_texts
        numbers[positions] = np.array([text_to_number(text) for text in texts], np.float64)[which]
        return numbers
