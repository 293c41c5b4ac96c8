"""Function calls as steps. A choice that no input moves leads straight to the branch that it takes."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial, reduce
from typing import TYPE_CHECKING, Any

from ...formula.tree import Call, Missing, Node, Reference, Unary
from ...functions.matrix import Matrix, Range
from ...functions.registry import Function, all_functions
from ...functions.values import KIND_OF_TYPE, NA, ExcelError
from ..general.compiler import Mode
from ..general.invoking import invoker_of
from . import operations as ops
from .functions import call_of
from .lookups import LOOKUPS
from .steps import Inexpressible
from .tape import Kind, Term, kind_of
from .totals import TOTALS

if TYPE_CHECKING:
    from .formulas import Formula

# How the place of a call reads a branch that the call passes on: as one value, or as anything.
Reader = Callable[[Node], Any]

# The ranges of which these functions give a part, without reading it.
_PASSED_ON = {"INDEX": (0,), "XLOOKUP": (2, 3)}
_BRANCHING = ("IF", "CHOOSE", *ops.IF_ERROR)  # within SUMPRODUCT, these intersect again
_ASK_ONLY_WHERE = ("OFFSET", "INDIRECT", "ROW", "COLUMN")


def trace_call(formula: Formula, call: Call, read: Reader) -> Any:
    function = formula.function(call)
    if function is None:
        return formula.in_mode(Mode.ARRAY).operand(formula.inlined(call))
    if formula.mode is Mode.FORCED and call.name in _BRANCHING:
        raise Inexpressible
    if form := _FORMS.get(call.name):
        return form(formula, call, read)
    if total := TOTALS.get(call.name):
        return total(formula, call)
    if call.name == "T" and type(call.arguments[0]) is Unary:
        raise Inexpressible  # a plus sign makes an array of a range
    if call.name == "LOOKUP":  # it may read on past the end of its results
        return LOOKUPS[call.name](formula, call, _arguments(formula, call, function))
    if function.signature.takes_caller and call.name not in _ASK_ONLY_WHERE:
        raise Inexpressible
    arguments = _arguments(formula, call, function)
    if Term not in map(type, arguments) and _reads_only_constants(formula, function, arguments):
        return _with_constants(formula, call, function, arguments)
    if lookup := LOOKUPS.get(call.name):
        return lookup(formula, call, arguments)
    operation = call_of(function, tuple(type(node) is Missing for node in call.arguments))
    if operation is None or not all(function.signature.parameter(n).reading.scalar for n in range(len(arguments))):
        raise Inexpressible
    return formula.steps.add(operation, tuple(arguments))


def _arguments(formula: Formula, call: Call, function: Function) -> list[Any]:
    arguments = []
    for position, node in enumerate(call.arguments):
        reading = function.signature.parameter(position).reading
        if not reading.scalar:
            is_searched = call.name in ("MATCH", "XMATCH", "LOOKUP", "XLOOKUP") and position == 1
            arguments.append(formula.listed(node, reading) if is_searched else formula.reading(reading).operand(node))
        elif reading.toolpak:
            arguments.append(formula.single(formula.operand(node)))
        else:
            arguments.append(formula.reading(reading).value(node))
    return arguments


def _reads_only_constants(formula: Formula, function: Function, arguments: list[Any]) -> bool:
    passed_on, parameter = _PASSED_ON.get(function.name, ()), function.signature.parameter
    return all(
        position in passed_on or not parameter(position).reading.reads_values or formula.is_steady(argument)
        for position, argument in enumerate(arguments)
    )


def _with_constants(formula: Formula, call: Call, function: Function, arguments: list[Any]) -> Any:
    result = invoker_of(function, call)(*[formula.frame()] * function.signature.takes_caller, *arguments)
    if type(result) not in KIND_OF_TYPE and not isinstance(result, Matrix):
        raise Inexpressible
    if isinstance(result, Matrix) and not isinstance(result, Range) and result.size > 1:
        raise Inexpressible
    return result


def _branch(call: Call, position: int, read: Reader) -> Any:
    if position >= len(call.arguments):
        return False
    return read(call.arguments[position])


def _if(formula: Formula, call: Call, read: Reader) -> Any:
    test = formula.steps.logical(formula.value(call.arguments[0]))
    if type(test) is not Term:
        return _branch(call, 1 if test else 2, read) if type(test) is bool else test
    with formula.if_taken():
        options = [formula.single(_branch(call, position, read)) for position in (1, 2)]
    return formula.steps.choice(ops.IF, (test, *options), options)


def _ifs(formula: Formula, call: Call, read: Reader) -> Any:
    cases, result = [], NA
    for condition, branch in zip(call.arguments[::2], call.arguments[1::2], strict=True):
        test = formula.steps.logical(formula.value(condition))
        cases.append((test, branch))
    for position, (test, branch) in enumerate(cases):
        if type(test) is not Term and test is not False:
            cases, result = cases[:position], read(branch) if test is True else test
            break
    for test, branch in reversed(cases):
        if test is not False:
            options = formula.single(read(branch)), formula.single(result)
            result = formula.steps.choice(ops.IF, (test, *options), options)
    return result


def _switch(formula: Formula, call: Call, read: Reader) -> Any:
    arguments = call.arguments
    results = {*range(2, len(arguments), 2), len(arguments) - 1}
    tests = [float(position) if position in results else formula.value(n) for position, n in enumerate(arguments)]
    if not all(formula.is_steady(test) for test in tests):
        raise Inexpressible
    chosen = invoker_of(all_functions()[call.name], call)(*tests)
    return read(arguments[int(chosen)]) if isinstance(chosen, float) else chosen


def _choose(formula: Formula, call: Call, read: Reader) -> Any:
    index, positions = formula.value(call.arguments[0]), range(1, len(call.arguments))
    if type(index) is not Term:
        chosen = ops.CHOOSE.exact(index, *positions)
        return _branch(call, chosen, read) if type(chosen) is int else chosen
    options = [formula.single(_branch(call, position, read)) for position in positions]
    return formula.steps.choice(ops.CHOOSE, (index, *options), options)


def _if_error(formula: Formula, call: Call, read: Reader) -> Any:
    value = formula.value(call.arguments[0])
    if type(value) is not Term:
        caught = value is NA if call.name == "IFNA" else type(value) is ExcelError
        return formula.value(call.arguments[1]) if caught else value
    with formula.if_taken():
        options = value, formula.value(call.arguments[1])
    return formula.steps.choice(ops.IF_ERROR[call.name], options, options)


def _not(formula: Formula, call: Call, read: Reader) -> Any:
    test = formula.steps.logical(formula.value(call.arguments[0]))
    return formula.steps.add(ops.IF, (test, False, True), Kind.LOGICAL)


def _n(formula: Formula, call: Call, read: Reader) -> Any:
    if not isinstance(call.arguments[0], Reference):  # even a plus sign may make an array of a range
        raise Inexpressible
    value = formula.single(formula.operand(call.arguments[0]))
    return value if kind_of(value) is Kind.NUMBER else formula.steps.shared(ops.UNLESS_TEXT, value)


def _logic(formula: Formula, call: Call, read: Reader) -> Any:
    tests = [formula.single(formula.operand(node)) for node in call.arguments]
    if any(kind_of(test) not in (Kind.NUMBER, Kind.LOGICAL) for test in tests):
        raise Inexpressible
    return reduce(partial(formula.steps.shared, ops.LOGIC[call.name]), map(formula.steps.logical, tests))


_FORMS: dict[str, Callable[[Formula, Call, Reader], Any]] = {
    "IF": _if,
    "IFS": _ifs,
    "SWITCH": _switch,
    "CHOOSE": _choose,
    "NOT": _not,
    "N": _n,
    **dict.fromkeys(ops.IF_ERROR, _if_error),
    **dict.fromkeys(ops.LOGIC, _logic),
}
