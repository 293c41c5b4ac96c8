"""The table of worksheet functions. One typed definition gives the arity, coercion and array lifting."""

from __future__ import annotations

import importlib
import inspect
import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any, TypeVar, get_args

import numpy as np

from ..formula.records import record
from ..formula.tree import Node
from .caller import Caller
from .homes import HOMES
from .matrix import Operand
from .parameters import Reading, as_is
from .values import DIV0, MAX_TEXT_LENGTH, NUM, SMALLEST_NUMBER, VALUE, Failure

Body = TypeVar("Body", bound=Callable[..., Any])

MAX_ARGUMENTS = 255

# The modules of `library` that most models call. `HOMES` says where the other functions are.
USUAL_MODULES = """
    logic totals.aggregates totals.conditional totals.subtotals information.kinds information.workbook
    mathematics.arithmetic mathematics.rounding mathematics.sums mathematics.chance dates.parts dates.spans
    reference.lookup reference.selecting reference.position reference.addresses
    arrays.shaping arrays.mapping
    financial.annuities financial.cash_flows financial.depreciation financial.interest
    statistics.descriptive statistics.correlation statistics.order text.editing text.joining text.numbers
"""

_REPEATS = object()
_LOGICALS, _NUMBERS = (bool, np.bool_), (float, int, np.number)

ArgumentTest = Callable[[tuple[Node, ...]], bool]


@record
class Parameter:
    name: str
    reading: Reading
    default: Any

    @property
    def optional(self) -> bool:
        return self.default is not inspect.Parameter.empty


@record
class Signature:
    takes_caller: bool
    fixed: tuple[Parameter, ...]
    repeated: tuple[Parameter, ...]  # the pattern of the arguments after the fixed ones
    has_unread: bool = False  # some argument's values are not read

    def parameter(self, position: int) -> Parameter:
        if position < len(self.fixed):
            return self.fixed[position]
        return self.repeated[(position - len(self.fixed)) % len(self.repeated)]


@dataclass(eq=False, repr=False)
class Function:
    name: str
    body: Callable[..., Any]
    volatile: bool = False
    empty_is_default: bool = False
    fewest_repeats: int = 0
    repeats: tuple[Any, ...] = ()
    required: int | None = None
    needs_excel: ArgumentTest | None = None

    @cached_property
    def signature(self) -> Signature:
        takes_caller, fixed, repeated = False, [], []
        for name, hint, default in _declared(self.body):
            if hint is Caller:
                takes_caller = True
            elif default is _REPEATS:
                repeated = [Parameter(name, _reading(each), inspect.Parameter.empty) for each in self.repeats or [hint]]
            else:
                fixed.append(Parameter(name, _reading(hint), default))
        has_unread = not all(parameter.reading.reads_values for parameter in fixed + repeated)
        return Signature(takes_caller, tuple(fixed), tuple(repeated), has_unread)

    @property
    def family(self) -> str:
        """The package or module below `library` that defines it."""
        return self.body.__module__.partition(".library.")[2].split(".")[0]

    @cached_property
    def fewest(self) -> int:
        signature = self.signature
        fixed = sum(not item.optional for item in signature.fixed) if self.required is None else self.required
        return fixed + self.fewest_repeats * len(signature.repeated)

    @cached_property
    def most(self) -> int:
        return MAX_ARGUMENTS if self.signature.repeated else len(self.signature.fixed)

    @property
    def usage(self) -> str:
        """Its parameters as documentation shows them: `NPV(rate, values, ...)`."""
        fixed, repeated = self.signature.fixed, self.signature.repeated
        parts = [item.name if position < self.fewest else f"[{item.name}]" for position, item in enumerate(fixed)]
        if repeated:
            group = ", ".join(dict.fromkeys(item.name for item in repeated))
            parts += [group if self.fewest_repeats else f"[{group}]", "..."]
        return f"{self.name}({', '.join(parts)})"

    def accepts(self, count: int) -> bool:
        extra = count - len(self.signature.fixed)
        return self.fewest <= count <= self.most and (extra <= 0 or extra % len(self.signature.repeated) == 0)


class Form(Function):
    """Syntax that looks like a call, such as LET. The calculator compiles it, so its body is only its outline."""

    @cached_property
    def signature(self) -> Signature:
        unread = Reading(as_is, forces_arrays=True)
        fixed, repeated = (tuple(Parameter(n, unread, inspect.Parameter.empty) for n in names) for names in self.body())
        return Signature(False, fixed, repeated)


def _declared(body: Callable[..., Any]) -> Iterator[tuple[str, Any, Any]]:
    """The name, type and default of each positional parameter. `inspect` and `typing` take ten times as long."""
    body = inspect.unwrap(body)
    code, defaults, known = body.__code__, body.__defaults__ or (), body.__globals__
    count = code.co_argcount
    given = list(zip(code.co_varnames, (inspect.Parameter.empty,) * (count - len(defaults)) + defaults, strict=False))
    if code.co_flags & inspect.CO_VARARGS:
        given.append((code.co_varnames[count + code.co_kwonlyargcount], _REPEATS))
    for name, default in given:
        hint = body.__annotations__[name]
        yield name, (known.get(hint) or eval(hint, known)) if isinstance(hint, str) else hint, default


def _reading(hint: Any) -> Reading:
    for candidate in (hint,) if hasattr(hint, "__metadata__") else get_args(hint):
        for note in getattr(candidate, "__metadata__", ()):
            if isinstance(note, Reading):
                return note
    raise TypeError(f"{hint!r} does not say how to read an argument; use a type from functions.parameters")


_FUNCTIONS: dict[str, Function] = {}


def function(
    *names: str,
    volatile: bool = False,
    empty_is_default: bool = False,
    fewest_repeats: int = 1,
    repeats: tuple[Any, ...] = (),
    required: int | None = None,
    needs_excel: ArgumentTest | None = None,
) -> Callable[[Body], Body]:
    """Register a worksheet function under one or more names.

    An argument left empty is read as a blank, as older functions do. It takes the parameter's default
    instead if that is None, or under `empty_is_default`. `repeats` gives the types of `*arguments`
    that come in groups, and `volatile` marks a result that depends on the clock, chance or the host.
    `required` counts the fixed arguments that must be written, where some of those have defaults.
    `needs_excel` tells from a call's arguments whether only a running Excel knows the result.
    """

    def register(body: Body) -> Body:
        for name in names:
            _add(Function(name, body, volatile, empty_is_default, fewest_repeats, repeats, required, needs_excel))
        return body

    return register


def form(name: str) -> Callable[[Body], Body]:
    """Register a `Form` by a function that names its fixed parameters and its repeated ones."""

    def register(outline: Body) -> Body:
        _add(Form(name, outline, fewest_repeats=1))
        return outline

    return register


def _add(entry: Function) -> None:
    if _FUNCTIONS.setdefault(entry.name, entry) is not entry:
        raise ValueError(f"{entry.name} is defined twice")


class _Library(Mapping[str, Function]):
    """The usual modules are imported at once, and each of the others when one of its functions is named."""

    def __init__(self) -> None:
        self._homes = {name: module for module, names in HOMES.items() for name in names.split()}
        for module in USUAL_MODULES.split():
            _import(module)

    def __getitem__(self, name: str) -> Function:
        if name not in _FUNCTIONS:
            _import(self._homes[name])
        return _FUNCTIONS[name]

    def get(self, name: str, default: Any = None) -> Any:
        return _FUNCTIONS.get(name) or super().get(name, default)

    def __iter__(self) -> Iterator[str]:
        return iter(sorted(_FUNCTIONS.keys() | self._homes.keys()))

    def __len__(self) -> int:
        return len(_FUNCTIONS.keys() | self._homes.keys())


def _import(module: str) -> None:
    importlib.import_module(f"{__package__}.library.{module}")


@cache
def all_functions() -> Mapping[str, Function]:
    return _Library()


def as_result(result: Any) -> Operand:
    """What a body returned, as a value that a cell can hold."""
    if isinstance(result, _LOGICALS):
        return bool(result)
    if isinstance(result, _NUMBERS):
        number = float(result)
        return NUM if not math.isfinite(number) else number if abs(number) >= SMALLEST_NUMBER else 0.0
    if isinstance(result, str) and len(result) > MAX_TEXT_LENGTH:
        return VALUE
    return result  # type: ignore[no-any-return]


def guarded(body: Callable[..., Any], converters: list[Callable[[Any], Any]]) -> Callable[..., Operand]:
    """A body that takes raw arguments, and returns error values where it would raise."""

    def run(*arguments: Any) -> Operand:
        try:
            result = body(*[convert(argument) for convert, argument in zip(converters, arguments, strict=True)])
            if type(result) is float and (SMALLEST_NUMBER <= result < 1e308 or -1e308 < result <= -SMALLEST_NUMBER):
                return result
            return as_result(result)
        except Failure as failure:
            return failure.error
        except ZeroDivisionError:
            return DIV0
        except (ArithmeticError, ValueError):  # overflow, or outside the domain of a `math` function
            return NUM

    return run
