"""Put traced steps in order, and tie those that read each other into loops."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from ..circular.cycles import Cycles
from ..state.components import components
from ..state.grid import Grid
from ..state.site import Place
from . import operations as ops
from .cells import Tracer, constant_at
from .general_steps import Address
from .loops import LoopStep, Rules
from .tape import Kind, Tape, Term, Traced, kind_of


class Tied:
    def __init__(self, tracer: Tracer, first_input: Term, outputs: Sequence[Traced]) -> None:
        self.tracer, self.first_input = tracer, first_input
        self.terms = tracer.steps.terms
        self.looping: dict[Place, Term] = {}  # the model's own cells, where Excel's iteration would start from them
        self.finals: dict[Term, Traced] = {}
        self.cells_of: dict[Term, list[Address]] = {}
        for cells in tracer.contexts:
            for cell, carried in cells.carried.items():
                final = cells.known[cell]
                fits = carried.kind is not Kind.NUMBER or kind_of(final) is Kind.NUMBER
                self.finals[carried] = final if fits else tracer.steps.add(ops.ONLY_NUMBER, (final,))
                self.cells_of[carried] = [cell]
        if self.finals:
            self._tie(outputs)

    def _needs(self, term: Term) -> list[Term]:
        operands = term.operands if term not in self.finals else (self.finals[term],)
        return [operand for operand in operands if type(operand) is Term]

    def _tie(self, outputs: Sequence[Traced]) -> None:
        for cells in self.tracer.contexts:
            for cell, value in cells.known.items():
                if type(value) is Term and cells.book.site_at(*cell) in cells.moved:
                    self.cells_of.setdefault(value, []).append(cell)
        position = {term: number for number, term in enumerate(self.terms)}
        roots = [output for output in outputs if type(output) is Term]
        groups = list(components(roots, self._needs))
        group_of = {term: group for group in groups for term in group}
        for term, group in group_of.items():
            # A loop hands out single values, so the parts of an array within it belong to it.
            if term.operation is ops.PART and len(group) == 1 and len(whole := group_of[term.operands[0]]) > 1:
                whole.append(group.pop())
                group_of[term] = whole
        shared = {
            other for term, group in group_of.items() for other in self._needs(term) if group_of[other] is not group
        }
        shared.update(roots)
        self.terms = []
        for group in groups:
            if any(term in self.finals for term in group):
                self._loop(sorted(group, key=lambda term: position.get(term, -1)), shared)
            else:
                self.terms += group

    def _loop(self, members: list[Term], shared: set[Term]) -> None:
        carried, inside = [term for term in members if term in self.finals], set(members)
        outside = [other for term in members for other in self._needs(term) if other not in inside]
        operands = list(dict.fromkeys([self.first_input, *outside]))  # at least one must tell the number of lanes
        rules, own = self._rules(carried, members), self.tracer.cells.known
        if rules.iteration:
            cells = [(cell, term) for term in members for cell in self.cells_of.get(term, ()) if own.get(cell) is term]
            self.looping |= {self._place(*cell): term for cell, term in cells}
            shared.update(term for _, term in cells)
        results = [term for term in members if term in shared]
        tape = Tape([*operands, *carried], members, [*(self.finals[term] for term in carried), *results])
        self.terms += [loop := Term(Kind.ANY, LoopStep(tape, rules), tuple(operands)), *results]
        for number, term in enumerate(results):
            term.operation, term.operands = ops.PART, (loop, number)

    def _place(self, grid: Grid, row: int, column: int) -> Place:
        return self.tracer.scheduler.book.place_at(grid, row, column)

    def _rules(self, carried: list[Term], members: list[Term]) -> Rules:
        cycles, model = self.tracer.scheduler.cycles, self.tracer.scheduler.book.model
        cells = [cell for term in members for cell in self.cells_of.get(term, ())]
        places = [self._place(*cell) for cell in cells]
        iteration = model.options.iteration if model.iterate is not False else None
        # Asking for an objection before any loop has been met would make the user hear of loops that are none.
        may_iterate = bool(iteration) or (bool(cycles.solved or model.iterate) and not cycles.objection(places))
        met = {place for loop in (*cycles.solved.values(), *cycles.loops) for place in loop.places}
        present = [(cell := self.cells_of[term][0], _number(cell)) for term in carried]
        largest = max(abs(_number(cell)) for cell in cells)
        starts = partial(_starts, cycles, present)
        return Rules(len(carried), starts, largest, may_iterate, iteration, not met.isdisjoint(places))


def _starts(cycles: Cycles, present: list[tuple[Address, float]]) -> list[float]:
    """Those of the general path at the time of a run, since they choose among a loop's solutions."""
    return [start if type(start := cycles.start_of(*cell)) is float else number for cell, number in present]


def _number(cell: Address) -> float:
    value = constant_at(*cell)
    return value if type(value) is float and value == value else 0.0
