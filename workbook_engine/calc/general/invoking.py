"""Run a function on evaluated arguments: coerce each, and lift over arrays."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, lru_cache, partial
from typing import Any

from ...formula.tree import Call, Missing
from ...functions.lifting import first_value, lift
from ...functions.matrix import Array, Matrix, Operand, Range, check_size
from ...functions.registry import Function, all_functions, guarded
from ...functions.values import KIND_OF_TYPE, NA, VALUE, Failure, Value

Invoker = Callable[..., Operand]


MAKE_REFERENCES = ("OFFSET", "INDIRECT", "TRIMRANGE")


class RangeArray(Array):
    """What OFFSET, INDIRECT and INDEX give for an array argument. SUMIF, SUBTOTAL and N take each range in turn."""

    __slots__ = ("has_no_values", "of_index", "ranges")

    def __init__(self, ranges: Array, of_index: bool = False) -> None:
        self.ranges, self.of_index = ranges, of_index
        rows: list[list[Any]] = ranges.leading_rows()
        self.has_no_values = not of_index and any(type(i) is Range and i.size > 1 for row in rows for i in row)
        values = [
            [
                VALUE if self.has_no_values and type(item) is Range and item.size > 1 else first_value(item)
                for item in row
            ]
            for row in rows
        ]
        super().__init__(values, ranges.height)


@cache
def invoker(function: Function, empty: tuple[bool, ...]) -> Invoker:
    """The function on evaluated arguments, of which `empty` marks those left out. Its caller comes first."""
    signature = function.signature
    converters: list[Callable[[Any], Any]] = [lambda caller: caller] if signature.takes_caller else []
    for position, is_empty in enumerate(empty):
        parameter = signature.parameter(position)
        if is_empty and parameter.reading.toolpak and not parameter.optional:
            return lambda *arguments: NA
        if is_empty and parameter.optional and (function.empty_is_default or parameter.default is None):
            converters.append(partial(_default, parameter.default))
        else:
            converters.append(parameter.reading.convert)
    return guarded(function.body, converters)


def _default(value: Any, empty: None) -> Any:
    return value


def invoker_of(function: Function, call: Call) -> Invoker:
    return invoker(function, tuple(isinstance(argument, Missing) for argument in call.arguments))


def lifted(function: Function, invoke: Invoker, arguments: list[Any], scalars: list[int], others: list[int]) -> Operand:
    signature = function.signature
    positions = [position for position in scalars if isinstance(arguments[position], Matrix)]
    for position in positions[1:]:
        if signature.parameter(position - signature.takes_caller).reading.lifts_alone:
            arguments[position] = first_value(arguments[position])
            positions.remove(position)
    for position in others:
        if isinstance(arguments[position], RangeArray):
            arguments[position] = arguments[position].ranges
            positions.append(position)
    built = 0

    def one_value(*values: Any) -> Value:
        nonlocal built
        result = invoke(*values)
        if type(result) in KIND_OF_TYPE:
            return result  # type: ignore[return-value]
        if isinstance(result, Array):
            # Each element may build a whole array, only for its first value.
            built += result.leading_height * result.width
            check_size(built, 1)
        return first_value(result)

    try:
        if function.name in MAKE_REFERENCES or (function.name == "INDEX" and type(arguments[0]) is Range):
            return RangeArray(lift(invoke, arguments, positions), function.name == "INDEX")  # type: ignore[arg-type]
        # A column repeats its values, and most of all its blanks.
        is_pure = not function.volatile and function is all_functions().get(function.name)
        each = lru_cache(typed=True)(one_value) if is_pure and not any(map(callable, arguments)) else one_value
        return lift(each, arguments, positions, volatile=function.volatile)
    except Failure as failure:
        return failure.error
