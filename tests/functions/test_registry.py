import runpy

from tests.support import ROOT
from workbook_engine.calc.state.frozen import OBSTACLES
from workbook_engine.formula.syntax import FILE_PREFIX, OPERATOR_FUNCTIONS
from workbook_engine.functions.registry import all_functions


def test_the_list_in_the_docs_and_the_index_are_current():
    script = runpy.run_path(str(ROOT / "docs" / "list_functions.py"))
    assert script["PAGE"].read_text(encoding="utf-8") == script["page"](), "run python docs/list_functions.py"
    assert script["INDEX"].read_text(encoding="utf-8") == script["index"](), "run python docs/list_functions.py"


def test_each_newer_function_is_calculated_or_frozen_for_a_stated_reason():
    missing = FILE_PREFIX.keys() - all_functions().keys() - set(OPERATOR_FUNCTIONS.values())
    assert [name for name in missing if not any(map(name.startswith, OBSTACLES))] == []
