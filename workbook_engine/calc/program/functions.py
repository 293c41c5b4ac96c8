"""Any function of single values as an operation."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, partial
from math import isfinite
from typing import Any

import numpy as np

from ...functions.coercion import to_number
from ...functions.pool import Pool
from ...functions.precision import round_half_up
from ...functions.registry import Function, all_functions
from ...functions.values import BLANK, NUM, NUMBER, Failure
from ..fast.choices import KIND_TESTS, is_of_kind
from ..fast.lanes import Lanes, has_nan, one_value, select
from ..general.invoking import invoker
from .columns import Column
from .kernels import KERNELS
from .tape import Kind, Operation

_RESULT_KINDS = {"float": Kind.NUMBER, "int": Kind.NUMBER, "bool": Kind.LOGICAL, "str": Kind.SHOWN, "Value": Kind.ANY}
_USUAL_DIGITS = frozenset(range(16))
_EMPTY_IS_ZERO = ("PMT", "PV", "FV", "IPMT", "PPMT", "ROUND", "ROUNDUP", "ROUNDDOWN")


def _by_kernel(kernel: Callable[..., Any], pool: Pool, *operands: Lanes) -> Lanes:
    return Lanes(NUMBER, kernel(*(operand.only(NUMBER, BLANK) for operand in operands)))


def _within_term(kernel: Callable[..., Any], pool: Pool, *operands: Lanes) -> Lanes:
    """Schedules often run on past a loan's end, and catch the error."""
    numbers = [operand.only(NUMBER, BLANK) for operand in operands]
    outside = (numbers[1] < 1) | (numbers[1] >= numbers[2] + 1)
    return select(outside, one_value(NUM, pool), _by_kernel(kernel, pool, *operands), sum(numbers))


def _kernel_on_arrays(kernel: Callable[..., Any], *operands: Column) -> Any:
    if not all(type(item) is float or (type(item) is np.ndarray and item.dtype != bool) for item in operands):
        raise TypeError
    with np.errstate(all="ignore"):
        result = kernel(*[np.float64(item) if type(item) is float else item for item in operands])
    if has_nan(result):
        raise TypeError
    return result


def _of_numbers(body: Callable[..., Any], careful: Callable[..., Any], *operands: Any) -> Any:
    """The function's own body, without its wrapping, where that gives an ordinary number."""
    numbers = [operand + 0.0 for operand in operands]
    try:
        result: Any = body(*numbers) if isfinite(sum(numbers)) else None
    except (Failure, ArithmeticError, ValueError):
        result = None
    if type(result) in (float, int) and 1e-300 < abs(result) < 1e300:
        return float(result)
    return careful(*operands)


def _round(careful: Callable[..., Any], number: Any, digits: Any) -> Any:
    if type(number) is type(digits) is float and -1e15 < number < 1e15 and digits in _USUAL_DIGITS:
        return round_half_up(number, int(digits))
    return careful(number, digits)


def result_kind(name: str) -> Kind | None:
    """None unless the function is known to give a single value."""
    function = all_functions().get(name)
    return _RESULT_KINDS.get(function.body.__annotations__.get("return", "")) if function else None


@cache
def call_of(function: Function, empty: tuple[bool, ...]) -> Operation | None:
    """For a function of single values; None unless it is known to give one."""
    kind = result_kind(function.name)
    if kind is None or function.signature.takes_caller:
        return None
    invoke = invoker(function, empty)
    # Between cells there is no -0.
    operation = Operation(lambda *values: invoke(*[v + 0.0 if type(v) is float else v for v in values]), kind)
    converters = {function.signature.parameter(position).reading.convert for position in range(len(empty))}
    if converters == {to_number} and not any(empty):
        operation.quick = partial(_of_numbers, function.body, operation.careful)
    elif function.name == "ROUND":
        operation.quick = partial(_round, operation.careful)
    if function.name in KERNELS and (not any(empty) or function.name in _EMPTY_IS_ZERO):
        on_lanes = _within_term if function.name in ("IPMT", "PPMT") else _by_kernel
        operation.lanes = partial(on_lanes, KERNELS[function.name])
        operation.arrays = partial(_kernel_on_arrays, KERNELS[function.name])
    elif function.name in KIND_TESTS:
        operation.lanes = partial(is_of_kind, function.name)
    if function.name == "ABS":
        operation.code = "abs({0}) if type({0}) is float else {quick}({0})"
    return operation
