"""Compile function calls: read each argument as its parameter declares, and lift over arrays."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from ...formula import MAX_COLUMN, MAX_ROW, Area
from ...formula.tree import ArrayLiteral, Binary, Call, Literal, Missing, Name, Node, Parameter, Reference, Unary
from ...functions.coercion import to_integer, to_logical
from ...functions.lifting import first_value, padded
from ...functions.matrix import Array, Matrix, Operand, Range
from ...functions.operators import BINARY
from ...functions.parameters import Reading
from ...functions.registry import Function, all_functions
from ...functions.values import NA, NAME, VALUE, ExcelError, Failure
from ..fast.arrays import choose_elements
from ..state.binding import REFERENCE_OPERATORS
from ..state.frozen import bare_name
from . import lambdas
from .frame import Frame
from .invoking import MAKE_REFERENCES, RangeArray, invoker_of, lifted
from .references import Run, constant
from .short_totals import SHORT_TOTALS, short_total
from .sifting import sifted

if TYPE_CHECKING:
    from .compiler import Scope


# These take an array of references one at a time, as do SUMIF and its kin.
_NEED_REFERENCES = ("SUBTOTAL", "COUNTBLANK", "CELL", "ROW", "COLUMN", "ISFORMULA", "FORMULATEXT")
# These take the values that INDEX has picked, but the references of OFFSET and INDIRECT one at a time.
_PREFER_REFERENCES = ("AGGREGATE", "N", "T", "ROWS", "COLUMNS", "RANK", "RANK.EQ", "ISREF")


def find_function(scope: Scope, name: str) -> Function | None:
    registered = scope.compiler.book.registered
    return (registered.get(bare_name(name)) if registered else None) or all_functions().get(name)


def compile_call(scope: Scope, call: Call) -> Run:
    function = find_function(scope, call.name)
    if function is None:
        named = scope.compiler.name(Name(call.name), scope.home)
        return lambdas.compile_invoke(scope, named, call.arguments) if named else constant(NAME)
    if not function.accepts(len(call.arguments)):
        return constant(VALUE)
    if call.name in _FORMS and (run := _FORMS[call.name](scope, call, function)):
        return run
    run = _ordinary(scope, call, function)
    if call.name == "SUMPRODUCT" and function is all_functions()[call.name]:
        scope.compiler.met_range = True  # one that grows counts too
        return sifted(scope, parts, call, run) if (parts := scope.compiler.parts) else run
    if call.name in ("ROW", "COLUMN", "CELL") and scope.intersects:
        return lambda frame: first_value(run(frame))
    return _noted(run) if function.volatile else run


def _noted(run: Run) -> Run:
    def noting(frame: Frame) -> Operand:
        frame.repeatable = False
        return run(frame)

    return noting


def runs_for_each_cell(scope: Scope, node: Node) -> bool:
    """Whether an operator or function takes its arrays an element at a time, rather than whole."""
    if isinstance(node, Call):
        function = find_function(scope, node.name)
        if function is None or node.name in _FORMS or node.name in MAKE_REFERENCES:
            return False
        return any(parameter.reading.scalar for parameter in function.signature.fixed + function.signature.repeated)
    return node.operator in BINARY if isinstance(node, Binary) else isinstance(node, Unary) and node.operator in "-%"


def _argument(scope: Scope, node: Node, reading: Reading) -> Run:
    if reading.forces_arrays:
        scope = scope.forcing_arrays()
    if not reading.scalar:
        return scope.whole().operand(node)
    if isinstance(node, ArrayLiteral):
        return scope.operand(node)  # even {1} is an array to lift over
    if reading.toolpak and _may_be_range(node):
        whole, reduce = scope.whole().operand(node), scope.reducer()

        def refusing_ranges(frame: Frame) -> Operand:
            operand = whole(frame)
            return VALUE if isinstance(operand, Range) and operand.size > 1 else reduce(operand, frame)

        return refusing_ranges
    # N(IF({1},...)) is the way to hand INDEX and VLOOKUP an array all the same.
    is_whole = isinstance(node, Call) and node.name in ("N", "T")
    return (scope.branching() if reading.always_intersects and not is_whole else scope).value(node)


def _may_be_range(node: Node) -> bool:
    """A plus sign makes values of a range, which is why people write EOMONTH(+dates,0)."""
    if isinstance(node, Reference):
        return not node.single
    if isinstance(node, Binary | Unary):
        return node.operator in (*REFERENCE_OPERATORS, "#")
    return not isinstance(node, Literal | Missing)


def _padding(run: Run, extent: Area) -> Run:
    def pad(frame: Frame) -> Operand:
        result = run(frame)
        return padded(result, extent.height, extent.width) if isinstance(result, Matrix) else result

    return pad


def _ordinary(scope: Scope, call: Call, function: Function) -> Run:
    invoke, signature = invoker_of(function, call), function.signature
    if call.name in SHORT_TOTALS and function is all_functions()[call.name]:
        invoke = short_total(SHORT_TOTALS[call.name], invoke)
    runs: list[Callable[[Frame], Any]] = [lambda frame: frame] if signature.takes_caller else []
    scalars: list[int] = []
    others: list[int] = []
    for position, argument in enumerate(call.arguments):
        reading = signature.parameter(position).reading
        (scalars if reading.scalar else others).append(len(runs))
        runs.append(_argument(scope, argument, reading))
    if scope.extent and call.name.startswith("IS") and scalars == [0]:
        runs = [_padding(runs[0], scope.extent)]
    if call.name in ("N", "T") and not scope.intersects and _has_plus_sign(call.arguments[0]):
        runs = [_as_values(runs[0])]
    if call.name == "LOOKUP" and len(runs) == 3:
        return _reading_on(function, invoke, runs)

    def run(frame: Frame) -> Operand:
        arguments = [argument(frame) for argument in runs]
        for position in scalars:
            if type(arguments[position]) is not float and isinstance(arguments[position], Matrix):
                return lifted(function, invoke, arguments, scalars, others)
        for position in others:
            if type(arguments[position]) is RangeArray and _takes_each(call.name, arguments[position]):
                return lifted(function, invoke, arguments, scalars, others)
        return invoke(*arguments)

    return run


def _takes_each(name: str, references: RangeArray) -> bool:
    if name in _NEED_REFERENCES or name.endswith(("IF", "IFS")) or references.has_no_values:
        return True
    return name in _PREFER_REFERENCES and not references.of_index


def _has_plus_sign(node: Node) -> bool:
    return isinstance(node, Unary) and node.operator == "+"


def _as_values(run: Run) -> Run:
    def values(frame: Frame) -> Operand:
        result = run(frame)
        return Array(result.leading_rows(), result.height) if isinstance(result, Range) else result

    return values


def _reading_on(function: Function, invoke: Callable[..., Operand], runs: list[Run]) -> Run:
    """LOOKUP reads on past the end of results that are fewer than the keys; from one cell, to the right."""

    def run(frame: Frame) -> Operand:
        wanted, keys, results = (each(frame) for each in runs)
        if isinstance(keys, Matrix) and isinstance(results, Range) and 1 in results.shape:
            (top, left, bottom, right), more = results.area, max(keys.shape) - results.size
            if more > 0:
                bottom, right = (bottom + more, right) if results.height > 1 else (bottom, right + more)
                results = frame.reach(results.sheet, Area(top, left, min(bottom, MAX_ROW), min(right, MAX_COLUMN)))
        if isinstance(wanted, Matrix):
            return lifted(function, invoke, [wanted, keys, results], [0], [])
        return invoke(wanted, keys, results)

    return run


def _elementwise(frame: Frame, function: Function, call: Call, arguments: list[Operand]) -> Operand:
    arguments = [item if isinstance(item, Matrix) else first_value(item) for item in arguments]
    try:
        chosen = choose_elements(call.name, arguments, frame.site.grid.pool)
    except Failure as failure:
        return failure.error
    return chosen or lifted(function, invoker_of(function, call), arguments, list(range(len(arguments))), [])


def _branches(scope: Scope, call: Call) -> list[Run]:
    return [scope.operand(node) for node in call.arguments[1:]]


def _if(scope: Scope, call: Call, function: Function) -> Run:
    first = call.arguments[0]  # even {1} is an array
    condition = scope.operand(first) if isinstance(first, ArrayLiteral) else scope.branching().value(first)
    branches = _branches(scope, call)
    if_true, if_false = [*branches, constant(False)][:2]

    def run(frame: Frame) -> Operand:
        test = condition(frame)
        if type(test) is not bool:
            if isinstance(test, Matrix):
                return _elementwise(frame, function, call, [test, *[branch(frame) for branch in branches]])
            try:
                test = to_logical(test)  # type: ignore[arg-type]
            except Failure as failure:
                return failure.error
        return if_true(frame) if test else if_false(frame)

    return run


def _choose(scope: Scope, call: Call, function: Function) -> Run:
    selector, branches = scope.branching().value(call.arguments[0]), _branches(scope, call)

    def run(frame: Frame) -> Operand:
        index = selector(frame)
        if isinstance(index, Matrix):
            return _elementwise(frame, function, call, [index, *[branch(frame) for branch in branches]])
        try:
            position = to_integer(index)  # type: ignore[arg-type]
        except Failure as failure:
            return failure.error
        return branches[position - 1](frame) if 1 <= position <= len(branches) else VALUE

    return run


def _if_error(scope: Scope, call: Call, function: Function) -> Run:
    first, otherwise = (scope.branching().value(argument) for argument in call.arguments)
    only = NA if call.name == "IFNA" else None

    def run(frame: Frame) -> Operand:
        value = first(frame)
        if type(value) is ExcelError and (only is None or value is only):
            value = otherwise(frame)
        elif type(value) is not float and isinstance(value, Matrix):
            return _elementwise(frame, function, call, [value, otherwise(frame)])
        return value

    return run


def _first_that_fits(scope: Scope, call: Call, function: Function) -> Run:
    """IFS and SWITCH, which pass on the reference that they choose."""
    arguments, invoke = call.arguments, invoker_of(function, call)
    start = 1 if call.name == "IFS" else 2
    results = {*range(start, len(arguments), 2), len(arguments) - 1}
    runs = [scope.operand(node) if index in results else scope.value(node) for index, node in enumerate(arguments)]

    def run(frame: Frame) -> Operand:
        # Each result is stood in for by its position, so only the chosen one is evaluated.
        tests = [float(index) if index in results else each(frame) for index, each in enumerate(runs)]
        if any(isinstance(test, Matrix) for test in tests):
            return _elementwise(frame, function, call, [each(frame) for each in runs])
        chosen = invoke(*tests)
        return runs[int(chosen)](frame) if isinstance(chosen, float) else chosen

    return run


def _is_omitted(scope: Scope, call: Call, function: Function) -> Run | None:
    argument = call.arguments[0]
    return lambdas.compile_is_omitted(argument) if isinstance(argument, Parameter) else None


_FORMS: dict[str, Callable[[Scope, Call, Function], Run | None]] = {
    "IF": _if,
    "CHOOSE": _choose,
    "IFERROR": _if_error,
    "IFNA": _if_error,
    "IFS": _first_that_fits,
    "SWITCH": _first_that_fits,
    "LET": lambda scope, call, function: lambdas.compile_let(scope, call),
    "LAMBDA": lambda scope, call, function: lambdas.compile_lambda(scope, call),
    "ISOMITTED": _is_omitted,
}
