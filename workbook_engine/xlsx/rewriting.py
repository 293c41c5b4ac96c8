"""Change every formula of a model: those in cells and names, and those in validations, formats and charts."""

from __future__ import annotations

from collections.abc import Callable
from copy import copy
from dataclasses import replace
from typing import Any

from ..formula import WHOLE_SHEET, Area
from ..formula.tree import Node
from ..model import Model, SheetModel

# Gets a tree, its sheet ("" for a name of the workbook), and the cells that it is measured from.
Rewrite = Callable[[Node, str, Area], Node]


def with_formulas_rewritten(model: Model, rewrite: Rewrite) -> Model:
    def in_cells(sheet: SheetModel) -> SheetModel:
        blocks = [replace(block, tree=rewrite(block.tree, sheet.name, block.origins)) for block in sheet.blocks]
        return replace(sheet, blocks=blocks)

    names = {
        key: replace(name, tree=rewrite(name.tree, name.sheet or "", WHOLE_SHEET)) for key, name in model.names.items()
    }
    return replace(model, sheets=list(map(in_cells, model.sheets)), names=names)


def with_looks_rewritten(model: Model, rewrite: Rewrite) -> Model:
    def in_looks(sheet: SheetModel) -> SheetModel:
        if sheet.layout is None:
            return sheet
        from ..model.layout import with_trees_changed

        def visit(item: Any, area: Area) -> Any:
            return with_trees_changed(item, lambda tree: rewrite(tree, sheet.name, area))

        layout = copy(sheet.layout)  # it may be of a subclass that `replace` cannot make
        layout.validations = [(area, visit(rule, area)) for area, rule in layout.validations]
        layout.conditional_formats = [(areas, visit(rule, areas[0])) for areas, rule in layout.conditional_formats]
        layout.charts = [(cell, visit(chart, Area.of_cell(*cell))) for cell, chart in layout.charts]
        return replace(sheet, layout=layout)

    return replace(model, sheets=list(map(in_looks, model.sheets)))
