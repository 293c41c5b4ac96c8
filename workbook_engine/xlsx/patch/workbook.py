"""Save into an existing workbook: patch the cells that changed, and copy every other byte."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace

from ...formula import Cell
from ...formula.tree import Call, Node, walk
from ...functions.values import Value
from ...model import Model, Options, SheetModel, WorkbookError
from ...model.errors import warn
from ...model.spellings import ShownFormulas
from ...system.collector import collector_paused
from ...system.streams import Target, as_target
from ..draft import Draft
from ..excel_rules import check_headers, check_same_dates
from ..markup import ensure_element, set_attributes
from ..metadata import Metadata
from ..package import Package
from ..pivots import refresh_pivots
from ..provenance import OWN_CALCULATION, OWN_NAME
from ..renaming import with_legal_names
from .cell_edits import SheetChanges
from .charts import renew_charts
from .links import write_links
from .looks import add_sheet, empty_sheet
from .names import merged_names, names_to_write, write_names
from .sheet import patch_sheet
from .styles import Styles
from .tables import fit_tables, update_tables

Results = Mapping[str, Mapping[Cell, Value]]


def write_into(package: Package, before: Model, after: Model, results: Results, target: Target) -> None:
    """Write a copy of `package` that holds the cells of `after`, and `results` for its formulas.

    `before` is the model as read from the package. Blocks that are the same objects in both are not compared.
    """
    with collector_paused(), damage_reported(package):
        draft, told = patched(package, before, after, results, as_target(target))
        draft.save()
    for message in told:
        warn(f"{target}: {message}", stacklevel=2)


def patched(
    package: Package, before: Model, after: Model, results: Results, target: Target | None = None
) -> tuple[Draft, list[str]]:
    """As `write_into`, short of saving. Also gives what the user must then be told."""
    package, before = _with_added_sheets(package, before, after)
    _check_fit(before, after)
    draft = Draft(package, target)
    after = fit_tables(before, with_legal_names(after, before))
    saved = replace(after, names=merged_names(before, after))
    trees, edited = write_cells(draft, before, saved, results)
    update_tables(draft, before, saved)
    write_names(draft, names := names_to_write(before, saved, trees), saved, before.names)
    write_links(draft, before.links, after)
    if replace(before.options, locale=after.options.locale) != after.options:
        write_options(draft, after.options)
    told = [f"{doubt} Excel recalculates them on opening." for doubt in _doubtful_results(before, after) if edited]
    if told:
        _set_calculation(draft, fullCalcOnLoad=True)
    if edited or names or before.calculated_by == OWN_NAME:
        renew_charts(draft, before, saved, results)
    if pivots := refresh_pivots(draft, before, saved, results):
        advice = "It shows its old figures until Excel opens the file and refreshes it."
        told.insert(0, f"the source of the pivot table at {', '.join(pivots)} changed. {advice}")
    return draft, told


def _with_added_sheets(package: Package, before: Model, after: Model) -> tuple[Package, Model]:
    """They get their looks here, and their cells like any other sheet."""
    if not (added := [sheet for sheet in after.sheets if sheet.is_added and not before.find_sheet(sheet.name)]):
        return package, before
    styles = Styles(draft := Draft(package))
    for sheet in added:
        add_sheet(draft, sheet.name, empty_sheet(sheet, styles))
    return draft.packed(), replace(before, sheets=before.sheets + [SheetModel(sheet.name) for sheet in added])


def write_cells(draft: Draft, before: Model, after: Model, results: Results) -> tuple[list[tuple[str, Node]], bool]:
    """Returns the formulas that were compared or written, by sheet, and whether any cell changed."""
    metadata, styles, shown = Metadata(draft), Styles(draft), ShownFormulas(after)
    trees: list[tuple[str, Node]] = []
    edited = formulas_changed = False
    for sheet in after.sheets:
        old = before.find_sheet(sheet.name)
        assert old is not None
        changes = SheetChanges(old, sheet, results.get(sheet.name, {}), after, shown)
        trees += [(sheet.name, tree) for tree in changes.trees]
        formulas_changed |= changes.formulas_changed
        if changes.rows or changes.date_formats:
            check_headers(after, sheet, changes.rows)
            member = draft.package.sheet_parts[old.name]
            draft.finish(member, patch_sheet(draft[member], changes, old.blocks, metadata, styles))
            edited = True
    if formulas_changed:
        # Excel rebuilds the order of calculation, but calls a file damaged if that lists a cell with no formula.
        draft.remove_related("calcChain")
    if edited:
        mark_as_calculated_here(draft, after)
    return trees, edited


def write_options(draft: Draft, options: Options) -> None:
    iteration = options.iteration
    _set_calculation(
        draft,
        calcMode="manual" if options.manual_calculation else None,
        fullPrecision=False if options.precision_as_displayed else None,
        iterate=iteration and True,
        iterateCount=iteration and iteration.count,
        iterateDelta=iteration and iteration.change,
    )


def mark_as_calculated_here(draft: Draft, model: Model) -> None:
    _set_calculation(draft, calcId=OWN_CALCULATION, calcCompleted=False if model.has_stale_results else None)


def _set_calculation(draft: Draft, **settings: object) -> None:
    earlier = "sheets", "functionGroups", "externalReferences", "definedNames"
    xml = ensure_element(draft[draft.workbook_part], "calcPr", after=earlier)
    draft[draft.workbook_part] = set_attributes(xml, "calcPr", **settings)


@contextmanager
def damage_reported(package: Package) -> Iterator[None]:
    try:
        yield
    except (ValueError, IndexError) as error:
        raise WorkbookError(f"{package.source}: the workbook is damaged, so it cannot be saved: {error}") from error


def _check_fit(before: Model, after: Model) -> None:
    if missing := [repr(sheet.name) for sheet in after.sheets if before.find_sheet(sheet.name) is None]:
        raise WorkbookError(
            f"{before.source}: has no sheet {', '.join(missing)}, which {after.source} has. "
            "Add an empty sheet of that name in Excel, or build a new workbook. --inputs-from follows a renamed sheet."
        )
    check_same_dates(before, after)


def _doubtful_results(before: Model, after: Model) -> Iterator[str]:
    """Where the saved results may not be those that the saved file's formulas give."""
    pairs = [(old, after.find_sheet(old.name)) for old in before.sheets]
    if others := [repr(old.name) for old, new in pairs if new is None and old.blocks]:
        yield f"the formulas on {', '.join(others)} are not in {after.source}, so their results may be out of date."
    rehidden = [repr(old.name) for old, new in pairs if new and new.hidden_rows != old.hidden_rows]
    if rehidden and any(map(_skips_hidden_rows, after.sheets)):
        yield f"other rows are hidden on {', '.join(rehidden)} than in {after.source}, so subtotals may be off."


def _skips_hidden_rows(sheet: SheetModel) -> bool:
    nodes = (node for block in sheet.blocks for node in walk(block.tree))
    return any(isinstance(node, Call) and node.name in ("SUBTOTAL", "AGGREGATE") for node in nodes)
