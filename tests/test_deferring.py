"""What is imported only when it is used. Each test needs a process that has imported nothing yet."""

import subprocess
import sys

import pytest

import workbook_engine as we
from tests.support import ROOT

LOAN = str(ROOT / "fixtures" / "loan.xlsx")


def printed(code):
    command = [sys.executable, "-c", f"import sys, workbook_engine as we\n{code}", LOAN]
    return subprocess.run(command, capture_output=True, encoding="utf-8", check=True).stdout


def test_the_import_brings_what_a_calculation_needs_and_no_more():
    code = """
first = set(sys.modules)
book = we.load(sys.argv[1])
book[book.sheets[0] + "!A1:Z100"]
print(*first)
print(*(name for name in set(sys.modules) - first if name.startswith("workbook_engine")))
"""
    first, later = map(str.split, printed(code).splitlines())
    unneeded = "reports modules porting parity review xlsx.build model.layout functions.library.engineering"
    assert not {f"workbook_engine.{name}" for name in unneeded.split()} & set(first)
    assert not later


def test_a_result_can_be_printed_however_it_was_come_by():
    code = "from workbook_engine.parity.verifying import verify\nprint(verify(sys.argv[1]))"
    assert printed(code).strip() == str(we.verify(LOAN)).strip()


def test_a_seldom_used_function_is_found_when_it_is_named():
    code = "from workbook_engine.functions.registry import all_functions as f; print(f()['DEC2BIN'].name, 'X' in f())"
    assert printed(code).split() == ["DEC2BIN", "False"]


def test_neither_a_seldom_used_function_nor_an_unknown_one_brings_the_whole_library():
    code = "from workbook_engine.functions.registry import all_functions as f; f()['UPPER']; f().get('MY_MACRO')"
    assert "workbook_engine.functions.library.database" not in printed(code + "; print(*sys.modules)").split()


def test_a_program_that_is_asked_for_its_help_can_still_use_everything():
    code = "import sys, workbook_engine as we; print('numpy' in sys.modules, all(getattr(we, n) for n in we.__all__))"
    done = subprocess.run([sys.executable, "-c", code, "--help"], capture_output=True, encoding="utf-8", check=True)
    assert done.stdout.split() == ["False", "True"]


def test_models_that_are_dropped_are_freed_the_first_too():
    code = """
import gc, weakref
from workbook_engine.workbook import inside
books = [weakref.ref(inside(we.load(sys.argv[1])).calculator) for _ in range(3)]
gc.collect()
print(gc.isenabled(), gc.get_freeze_count(), any(book() for book in books))
"""
    assert printed(code).split() == ["True", "0", "False"]


def test_public_names_are_listed_and_others_refused():
    assert set(we.__all__) <= set(dir(we))
    with pytest.raises(AttributeError, match="no attribute 'lode'"):
        _ = we.lode
