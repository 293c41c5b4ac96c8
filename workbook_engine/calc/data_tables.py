"""What-if data tables: the model is calculated again for each of a table's cells."""

from __future__ import annotations

from dataclasses import replace

from ..formula import Area, Cell
from ..functions.matrix import Array, Operand
from ..functions.values import REF, Value
from ..system.progress import steps
from .between import table_inputs
from .circular.cycles import Loop
from .scheduler import Scheduler
from .state.site import Site

_FEWEST_FOR_A_SWEEP = 4


def fill_data_table(scheduler: Scheduler, site: Site) -> Operand:
    if scheduler.running_tables:
        scheduler.supposed_tables.append(site)
    if not (inputs := table_inputs(site)) or site in scheduler.running_tables:
        return REF
    grid, (top, left, bottom, right) = site.grid, site.area
    row_input, column_input = inputs
    across = grid.rows(Area(top - 1, left, top - 1, right))[0] if row_input else []
    down = [row[0] for row in grid.rows(Area(top, left - 1, bottom, left - 1))] if column_input else []
    if row_input and column_input:
        corner = Area.of_cell(top - 1, left - 1)
        results = _suppose(scheduler, site, [{row_input: x, column_input: y} for y in down for x in across], corner)
        return Array([[r[0] for r in results[i : i + len(across)]] for i in range(0, len(results), len(across))])
    if row_input:
        results = _suppose(scheduler, site, [{row_input: x} for x in across], Area(top, left - 1, bottom, left - 1))
        return Array(Array(results).columns())
    assert column_input
    return Array(_suppose(scheduler, site, [{column_input: y} for y in down], Area(top - 1, left, top - 1, right)))


def _suppose(scheduler: Scheduler, site: Site, cases: list[dict[Cell, Value]], outputs: Area) -> list[list[Value]]:
    return _as_sweep(scheduler, site, cases, outputs) or _case_by_case(scheduler, site, cases, outputs)


def _as_sweep(
    scheduler: Scheduler, site: Site, cases: list[dict[Cell, Value]], outputs: Area
) -> list[list[Value]] | None:
    from .program import as_list, in_lanes

    grid = site.grid
    if (
        scheduler.running_tables
        or len(cases) < _FEWEST_FOR_A_SWEEP
        or any(scheduler.book.site_at(grid, *c) for c in cases[0])
    ):
        return None
    inputs = {(grid, Area.of_cell(*cell)): [case[cell] for case in cases] for cell in cases[0]}
    scheduler.running_tables.append(site)
    try:
        results, left = in_lanes(scheduler, inputs, [(grid, Area.of_cell(*cell)) for cell in outputs.cells()])
    finally:
        scheduler.running_tables.pop()
    return (
        None
        if left or scheduler.supposed_tables
        else [list(values) for values in zip(*map(as_list, results), strict=True)]
    )


def _case_by_case(scheduler: Scheduler, site: Site, cases: list[dict[Cell, Value]], outputs: Area) -> list[list[Value]]:
    grid = site.grid
    actual = {cell: grid.value(*cell) for cell in cases[0]}
    changes = [(grid, Area.of_cell(*cell)) for cell in actual]
    for _, area in changes:
        grid.extend(area)

    def assume(values: dict[Cell, Value]) -> None:
        scheduler.soil(scheduler.graph().touched_by(changes, through_data_tables=False))
        for cell, value in values.items():
            grid.store(*cell, value)
        grid.epoch += 1
        while scheduler.supposed_tables:
            table = scheduler.supposed_tables.pop()
            scheduler.soil({table: table.filled} | scheduler.graph().touched_by([(table.grid, table.filled)]))

    results = []
    scheduler.soil(scheduler.graph().touched_by(changes, through_data_tables=False))
    known = list(scheduler.cycles.loops)
    trouble: list[Loop] = []
    scheduler.running_tables.append(site)
    scheduler.pinned += changes
    try:
        for case in steps(cases, "data table case"):
            assume(case)
            with scheduler.cycles.supposing():
                scheduler.settle(grid, outputs)
            trouble = trouble or [
                loop
                for loop in scheduler.cycles.loops
                if loop not in known and scheduler.graph().reaches(loop.cells, grid, outputs)
            ]
            results.append(grid.pool.decode(*grid.planes(outputs)))
    finally:
        scheduler.running_tables.pop()
        del scheduler.pinned[-len(changes) :]
        assume(actual)
    if trouble:
        reason = f"{trouble[0].reason} That is in a case of the data table {site.label}."
        scheduler.cycles.loops.append(replace(trouble[0], places=((site, *site.area.corner),), reason=reason))
    return results
