"""Running a command: its warnings, progress, passwords and errors."""

from __future__ import annotations

import io
import os
import sys
import warnings
from contextlib import suppress

import typer

from ..model import WorkbookError, WorkbookWarning
from ..system.progress import idle
from ..system.secrecy import Keyring, unlocking
from .common import COULD_NOT_RUN, tell, tell_warning, warned
from .status_line import progress_shown


def run(commands: typer.Typer, name: str, arguments: list[str] | None) -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A pipe on Windows would otherwise get a legacy code page, and fail on other characters.
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    with warnings.catch_warnings():
        warnings.simplefilter("default", WorkbookWarning)
        warnings.showwarning = lambda message, *where, **how: tell_warning(message)
        warned.clear()
        try:
            with progress_shown(), unlocking(ring=Keyring(ask=_ask)):
                commands(arguments, prog_name=name)
        except Exception as error:
            if os.environ.get("WORKBOOK_ENGINE_TRACEBACK"):
                raise
            tell(f"error: {_explanation(error)}")
            sys.exit(COULD_NOT_RUN)


def _ask(question: str) -> str:
    """A script has nobody to ask, and must not wait."""
    from getpass import getpass

    if not (sys.stdin and sys.stdin.isatty()):
        return ""
    with idle(), suppress(EOFError):
        return getpass(question)
    return ""


def _explanation(error: Exception) -> str:
    if isinstance(error, WorkbookError | OSError):
        return str(error)
    if isinstance(error, MemoryError):
        return "there is not enough memory for this workbook"
    return f"a fault in Workbook Engine: {error!r}. Set WORKBOOK_ENGINE_TRACEBACK=1 to see where, and please report it."
