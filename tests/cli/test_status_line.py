"""Long work says so in a terminal, and leaves nothing behind."""

import io
import os
import select
import subprocess
import sys

import pytest

from tests.support import ROOT
from workbook_engine.cli.status_line import StatusLine, progress_shown
from workbook_engine.system.progress import idle, stage, steps, watched


def screen(output):
    """What a terminal shows after this output."""
    lines = []
    for line in output.split("\n"):
        shown = ""
        for piece in line.split("\r"):
            shown = piece + shown[len(piece) :]
        lines.append(shown.rstrip())
    return lines


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.fixture
def line():
    line = StatusLine(Terminal())
    token = watched.set(line.progress)
    yield line
    watched.reset(token)


def after(seconds, line, start=None):
    line.draw((start or line.progress.since) + seconds)
    return screen(line.terminal.getvalue())


def test_it_appears_after_two_seconds_with_the_stage(line):
    with stage("Reading model.xlsx"):
        assert after(1.9, line) == [""]
        assert [after(2.5, line)[0][2:] for _ in steps("ab", "sheet")] == [
            "Reading model.xlsx: sheet 1 of 2 (2 s)",
            "Reading model.xlsx: sheet 2 of 2 (2 s)",
        ]
    assert after(61.5, line)[0][2:] == "Working (61 s)"


def test_waiting_is_not_work(line):
    start = line.progress.since = line.progress.since - 100
    assert after(100, line) != [""]
    with idle():
        assert screen(line.terminal.getvalue()) == after(1000, line, start) == [""]
    assert after(101, line, start) == [""]
    assert after(3, line) != [""]


def test_it_makes_way_for_output_and_for_another_bar(line):
    output = line.sharing(line.terminal)
    after(1000, line)
    output.write("result\n")
    output.write("\r\x1b[2KScenarios 40%")
    before = line.terminal.getvalue()
    assert after(1001, line)[0] == "result"
    assert line.terminal.getvalue() == before
    output.write("\n\x1b[?25h")
    assert after(1002.5, line)[-1].endswith("Working (1002 s)")


def test_a_file_name_neither_wraps_the_line_nor_moves_the_cursor(line):
    with stage("Reading \x1b[2J\n" + "模型" * 100):
        (shown,) = after(3, line)
    assert shown.isprintable()
    assert len(shown) + shown.count("模") + shown.count("型") < 80


def test_a_pipe_is_left_alone(capsys):
    streams = sys.stdout, sys.stderr
    with progress_shown():
        assert (sys.stdout, sys.stderr, watched.get()) == (*streams, None)


# Each piece of work lasts until the test has seen its stage.
COMMAND = """
import sys, warnings, typer
from workbook_engine import WorkbookError, WorkbookWarning
from workbook_engine.cli import running, status_line
from workbook_engine.system.progress import stage
status_line.PATIENCE = status_line._PAUSE = 0
commands = typer.Typer()

@commands.command()
def work():
    with stage("Reading a workbook with a long name"):
        input()
        warnings.warn("frozen", WorkbookWarning)
    with stage("Calculating"):
        input()
        print("42")
    with stage("Writing"):
        input()
        raise WorkbookError("full")

running.run(commands, "test", [])
"""


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no pseudo-terminal to open")
def test_a_command_in_a_terminal():
    ours, theirs = os.openpty()
    environment, output = os.environ | {"PYTHONPATH": str(ROOT)}, b""
    streams = {"stdin": subprocess.PIPE, "stdout": theirs, "stderr": theirs}

    def read_until(text):
        nonlocal output
        while text not in output:
            assert select.select([ours], [], [], 120)[0], output
            output += os.read(ours, 4096)

    with subprocess.Popen([sys.executable, "-c", COMMAND], env=environment, bufsize=0, **streams) as process:
        for word in b"Reading", b"Calculating", b"Writing":
            read_until(word)
            process.stdin.write(b"\n")
        read_until(b"full\r\n")
    os.close(ours)
    os.close(theirs)
    assert screen(output.decode()) == ["warning: frozen", "42", "error: full", ""]
