"""A loop with two solutions gives the one that its start leads to, whenever its program was made."""

import pytest

import workbook_engine as we
from tests.calc.books import write_book
from tests.support import make_model
from workbook_engine.model import Iteration

pytestmark = pytest.mark.filterwarnings("ignore::workbook_engine.WorkbookWarning")

# With 50 in A1, each has the solution 50 and a higher one. With 200, it has only a high one.
LOOPS = pytest.mark.parametrize(
    ("formula", "high"), [("=IF(C1>100,A1*3,A1)", 150), ("=MIN(500,MAX(A1,2*C1-150))", 500)]
)
LOW, HIGH = [10.0 + n for n in range(8)], [200.0 + n for n in range(8)]


def load(folder, formula, copy="=B1*1", **options):
    model = make_model({"A1": 10, "B1": formula, "C1": copy}, **options)
    return we.load(write_book(folder / "m.xlsx", model, {(1, 2): 10.0, (1, 3): 10.0}))


def after(book, values, output="C1"):
    for value in values:
        book["A1"] = value
        result = book[output]
    return result


@LOOPS
def test_solving_starts_from_the_stored_results(tmp_path, formula, high):
    book = load(tmp_path, formula)
    assert after(book, [*HIGH, 50.0]) == 50
    assert book.sweep({"A1": [50.0] * 12}, ["C1"])["C1"].tolist() == [50] * 12


@LOOPS
def test_iteration_starts_from_the_last_result(tmp_path, formula, high):
    assert after(load(tmp_path, formula, iteration=Iteration()), [*LOW, 200.0, 50.0]) == high


def test_a_threshold_is_met_in_the_order_of_the_sheet(tmp_path):
    book = load(tmp_path, "=IF(C1>100,A1*3,A1)", "=B1*A2", iteration=Iteration())
    for _ in range(8):
        book["A2"] = 1.0
        assert after(book, [90.0], "B1") == 90
    # B1 sees the last C1, 90, and so takes 30. Starting with C1 would give 180, and leave B1 at 90.
    book["A2"] = 2.0
    assert after(book, [30.0], "B1") == 30


def test_no_scenario_starts_from_the_result_of_another(tmp_path):
    book = load(tmp_path, "=IF(C1>100,A1*3,A1)", iteration=Iteration())
    book.set_formula("E1", "=SEQUENCE(A1)")  # its changes of size send each scenario to the general path
    assert book.sweep({"A1": [50.0, 200.0, 50.0]}, ["C1", "E2"])["C1"].tolist() == [50, 600, 50]


# With 1 in A1, each settles at 10 from below 20, and at 30 from above.
@pytest.mark.parametrize("formula", ["=MIN(30,MAX(10,2*C1-20))", "=C1-(C1-10)*(C1-20)*(C1-30)/400"])
def test_a_loop_without_a_jump_is_met_in_the_order_of_the_sheet(tmp_path, formula):
    def stored_at(factor):
        model = make_model({"A1": factor, "B1": formula, "C1": "=B1*A1"}, iteration=Iteration())
        return we.load(write_book(tmp_path / "m.xlsx", model, {(1, 2): 10.0, (1, 3): 10.0 * factor}))

    # B1 comes first, sees the stored C1 of 25, and rises. Starting with C1 would give 10, and leave B1 there.
    for outputs in (["B1", "C1"], ["C1", "B1"]):
        assert stored_at(2.5).sweep({"A1": [1.0] * 12}, outputs)["B1"].tolist() == pytest.approx([30] * 12)
        assert stored_at(2.5).sweep({"A1": [1.0]}, outputs)["B1"].tolist() == pytest.approx([30])


def test_a_solution_of_the_other_sign_is_noticed(tmp_path):
    model = make_model({"A1": -1, "B1": "=MIN(9,MAX(-9,2*C1+1))", "C1": "=B1*A1"}, iteration=Iteration())
    book = we.load(write_book(tmp_path / "m.xlsx", model, {(1, 2): 9.0, (1, 3): -9.0}))
    assert book.sweep({"A1": [1.0] * 12}, ["B1"])["B1"].tolist() == [-9] * 12
