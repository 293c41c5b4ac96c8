"""Choose how a calculated model is saved: patched into a workbook, or built afresh."""

from __future__ import annotations

from collections.abc import Callable
from hashlib import sha256
from pathlib import Path

from ..model import Block, Model
from ..model.errors import warn
from ..model.meaning import same_constant
from ..model.wording import abridged
from ..system.placing import guarding, is_same_file
from ..system.progress import stage
from ..system.streams import Readable, Target, as_path, name_of
from ..xlsx.patch.workbook import Results, write_into
from ..xlsx.provenance import OWN_NAME
from .overwriting import Loss, back_up, losses, redefines_names
from .sources import Source, Template, open_template

_LOSSES_SHOWN = 10


# The rows and columns that were inserted or deleted between a model and a workbook, in words.
Moves = Callable[[Model, Model], list[str]]


def save_model(
    source: Source, model: Model, results: Results, path: Target, into: Readable | None, moves: Moves
) -> None:
    """`model` is the source's with the edits made since loading."""
    with stage(f"Writing {path.name}"):
        for message in _save(source, model, results, path, into, moves):
            warn(f"{path}: {message}", stacklevel=3)


def _save(
    source: Source, model: Model, results: Results, path: Target, into: Readable | None, moves: Moves
) -> list[str]:
    """Returns what the user must be told."""
    inputs, told = source.inputs, []
    if inputs and (into is None or _is_file_of(inputs, into)):
        # Loading has already named what the model overrules.
        is_lossy = _is_file_of(inputs, path) and bool(losses(inputs.model, model))
        told += _write(inputs, model, results, path, is_lossy)
    elif into is not None:
        template, into = open_template(into), name_of(into)
        unasked, asked = _lost(template.model, source.model, model)
        if is_ours := template.model.calculated_by == OWN_NAME:
            asked = []  # one setting follows another
        if unasked and (moved := moves(model, template.model)):
            told.append(
                f"{into} has other rows or columns than {model.source}: {'; '.join(abridged(moved, 3))}.\n"
                "  --into writes each cell at the model's address, so there the formats no longer fit the figures."
            )
        if unasked:
            whose = "what an earlier run left" if is_ours else "what was typed"
            advice = "\n  To calculate with the workbook's values instead, use --inputs-from, or load(inputs=...)."
            told.append(f"{model.source} replaces {whose} in {into}:{_listed(unasked)}{'' if inputs else advice}")
        if asked:
            told.append(f"the values that were set replace these in {into}:{_listed(asked)}")
        told += _write(template, model, results, path, bool(unasked or asked))
    elif source.package is None:
        from ..xlsx import build_workbook

        build_workbook(model, results, path)
    else:
        write_into(source.package, source.model, model, results, path)
    return told


def _is_file_of(template: Template, given: object) -> bool:
    path = as_path(given)
    return bool(path and template.path and is_same_file(path, template.path))


def _lost(before: Model, loaded: Model, edited: Model) -> tuple[list[Loss], list[Loss]]:
    """What gives way to the model's own cells, and what to values that were set since it was loaded."""
    unasked, asked = [], []
    originals = {sheet.name.lower(): sheet.constants for sheet in loaded.sheets}
    for loss in losses(before, edited):
        original = originals[loss.sheet.lower()].get(loss.cell)
        if isinstance(loss.new, Block) or same_constant(original, loss.new):
            unasked.append(loss)
        elif isinstance(loss.old, Block) or not same_constant(original, loss.old):
            asked.append(loss)
    return unasked, asked


def _write(template: Template, model: Model, results: Results, path: Target, is_lossy: bool) -> list[str]:
    """Over the template itself, first back up whatever would be lost."""
    if template.path is None or not isinstance(path, Path):
        write_into(template.package, template.model, model, results, path)
        return []
    backups: dict[Path, str] = {}

    def guard(temporary: Path, proceed: Callable[[], object]) -> None:
        present = path.read_bytes() if path.is_file() else None
        if present and present != template.package.stored and sha256(present).digest() not in template.own_saves:
            backups[back_up(path, present)] = "it was saved again after it was read, and that version"
        elif present and (is_lossy or redefines_names(template.model, model)):
            backups[back_up(path, template.package.stored)] = "the earlier version"
        template.own_saves.add(sha256(temporary.read_bytes()).digest())
        proceed()

    with guarding(template.path, guard):
        write_into(template.package, template.model, model, results, path)
    return [f"{what} is kept as {backup}" for backup, what in backups.items()]


def _listed(lost: list[Loss]) -> str:
    rest = [f"and {sum(loss.size for loss in lost[_LOSSES_SHOWN:]):,} more; diff lists them"]
    return "".join(f"\n  {line}" for line in [*lost[:_LOSSES_SHOWN], *rest * (len(lost) > _LOSSES_SHOWN)])
