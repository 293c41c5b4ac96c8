"""The `workbook-engine` command."""

from __future__ import annotations

import sys
from collections.abc import Collection
from importlib import import_module
from typing import Annotated

import typer

from ..system.collector import lasting

_NAME = "workbook-engine"

# Each command is the function of its name in the module of its name. This is what `--help` lists.
COMMANDS = {
    "info": "Show a model's sheets, assumptions, outputs and checks.",
    "calc": "Change inputs, calculate, and print or save the results.",
    "sweep": "Calculate many scenarios.",
    "simulate": "Draw inputs from distributions, and show how the results spread.",
    "seek": "Find the input that gives a wanted result.",
    "port": "Turn a workbook into sheet modules.",
    "golden": "Record a workbook's inputs, formulas and results as text.",
    "verify": "Check cell by cell that Python agrees with stored results.",
    "diff": "Show what changed between two editions of a model.",
    "explain": "Show how a cell gets its value.",
    "lint": "Look for typed-over formulas, short totals and other slips.",
}


def _application(wanted: Collection[str]) -> typer.Typer:
    """Only the commands that are `wanted` are imported. The others are there to be listed."""
    # Help in boxes takes as long to import as the whole engine.
    app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)
    app.callback()(_options)
    for name, summary in COMMANDS.items():
        body = getattr(import_module(f".{name}", __package__), name) if name in wanted else lambda: None
        app.command(name, short_help=summary)(body)
    return app


def __getattr__(name: str) -> typer.Typer:
    """`app` has every command."""
    if name != "app":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return _application(COMMANDS)


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"{_NAME} {version(_NAME)}")
        raise typer.Exit


def _options(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """Move an Excel model into Python, prove it equal cell by cell, and write it back.

    Exit status: 0 fine, 1 differences or findings, 2 could not run.
    """


def main(arguments: list[str] | None = None) -> None:
    given = sys.argv[1:] if arguments is None else arguments
    if given in (["--help"], ["--version"]):  # these need none of the engine
        _application(())(arguments, prog_name=_NAME)
        return
    with lasting("the commands"):
        from .running import run

        application = _application(given)
    run(application, _NAME, arguments)
