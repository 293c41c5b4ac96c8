"""Logic on lanes. Every branch is evaluated, and each lane takes its own."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ...formula.tree import Call
from ...functions.pool import Pool
from ...functions.values import BLANK, ERROR, LOGICAL, NA, NUMBER, TEXT
from .lanes import NAN, Lanes, has_nan, select, unless_nan, with_first_error

if TYPE_CHECKING:
    from .vectoriser import Vectoriser

KIND_TESTS = {"ISNUMBER": NUMBER, "ISTEXT": TEXT, "ISLOGICAL": LOGICAL, "ISBLANK": BLANK, "ISERROR": ERROR}
KIND_TESTS |= {"ISNA": ERROR, "ISERR": ERROR}


def if_(vector: Vectoriser, call: Call) -> Lanes:
    value = vector.evaluate(call.arguments[0])
    condition = value.numeric()
    test = np.not_equal(condition, 0)

    def branch(position: int) -> Lanes:
        return vector.evaluate(call.arguments[position]) if position < len(call.arguments) else Lanes(LOGICAL, 0.0)

    true_lanes = np.count_nonzero(test)
    if true_lanes in (0, test.size) and not has_nan(condition):
        return branch(1 if true_lanes else 2)
    return with_first_error(select(test, branch(1), branch(2), condition), [value])


def if_error(vector: Vectoriser, call: Call) -> Lanes:
    value = vector.evaluate(call.arguments[0])
    failed = value.kinds == ERROR
    if call.name == "IFNA":
        failed = failed & (value.numbers == vector.pool.number(NA))
    return select(failed, vector.evaluate(call.arguments[1]), value, value.numbers) if np.any(failed) else value


def choose(vector: Vectoriser, call: Call) -> Lanes:
    index = vector.evaluate(call.arguments[0]).numeric()
    result = Lanes(NUMBER, NAN)
    for position, node in enumerate(call.arguments[1:], 1):
        if np.any(chosen := index == position):
            result = select(chosen, vector.evaluate(node), result, index)
    return result


def not_(vector: Vectoriser, call: Call) -> Lanes:
    value = vector.evaluate(call.arguments[0])
    return with_first_error(Lanes(LOGICAL, unless_nan(value.numbers == 0, value.numeric())), [value])


def kind_test(vector: Vectoriser, call: Call) -> Lanes:
    return is_of_kind(call.name, vector.pool, vector.evaluate(call.arguments[0]))


def is_of_kind(name: str, pool: Pool, value: Lanes) -> Lanes:
    holds = value.kinds == KIND_TESTS[name]
    if name in ("ISNA", "ISERR"):
        holds = holds & ((value.numbers == pool.number(NA)) == (name == "ISNA"))
    return Lanes(LOGICAL, unless_nan(holds, value.numbers))
