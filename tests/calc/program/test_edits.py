"""Once a program answers the reads, a workbook behaves in every other way as before."""

import warnings

import pytest

import workbook_engine as we
from tests.calc.books import write_book
from tests.support import make_model
from workbook_engine.calc.program import source
from workbook_engine.model import Iteration
from workbook_engine.workbook import inside

GROWTH = {"A1": 0.1, "A2": 100, "B1": "=A2", "C1:F1": "=B1*(1+$A$1)", "G1": "=SUM(B1:F1)", "H1": "=F1/A1"}


@pytest.fixture
def load(tmp_path):
    def load_(cells, names=None, stored=None, functions=None, **options):
        return we.load(
            write_book(tmp_path / "m.xlsx", make_model(cells, names, **options), stored), functions=functions
        )

    return load_


def repeat(book, cell, values, outputs):
    """The results of the last edit, which a program must have given."""
    for value in values:
        book[cell] = value
        runs = inside(book).calculator.scheduler.runs
        results = [book[output] for output in outputs]
    assert inside(book).calculator.scheduler.runs == runs
    return results


def test_other_cells_and_a_saved_file_follow_the_last_edit(load, tmp_path):
    book = load(GROWTH)
    assert repeat(book, "A1", [0.1, 0.2, 0.3, 0.4, 1.0], ["G1", "C1:D1"]) == [3100, [[200, 400]]]
    assert book["E1"] == 800
    repeat(book, "A1", [0.5, 2.0], ["G1"])
    book.save(tmp_path / "out.xlsx")
    sheet = inside(we.load(tmp_path / "out.xlsx")).model.sheets[0]
    assert (sheet.constants[1, 1], sheet.stored[1, 6]) == (2, 8100)


def test_any_other_edit_is_seen(load):
    book = load(GROWTH)
    repeat(book, "A1", [0.1, 0.2, 0.3, 0.4, 1.0], ["G1"])
    book["A2"] = 1
    assert book["G1"] == 31
    repeat(book, "A1", [0.1, 0.2, 0.3, 0.4, 0.5, 1.0], ["G1"])
    book["D1"] = 0
    assert book["G1"] == 3


def test_errors_text_and_overflow_come_out_as_ever(load):
    book = load(GROWTH)
    assert repeat(book, "A1", [0.1, 0.2, 0.3, 0.4, 0.0], ["H1", "G1"]) == [we.ExcelError.DIV0, 500]
    for value, total in ((1e200, we.ExcelError.NUM), ("x", we.ExcelError.VALUE), (True, 3100), (None, 500)):
        book["A1"] = value
        assert book["G1"] == total
    with pytest.raises(we.WorkbookError, match="cannot hold"):
        book["A1"] = float("nan")


def test_a_stale_cell_is_reported_on_every_read_that_rests_on_it(load):
    book = load({"A1": 1, "B1": "=MACRO(A1)", "C1": "=B1+A1", "D1": "=A1*2"}, stored={(1, 2): 10.0})
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        assert repeat(book, "A1", [2.0, 3.0, 4.0, 5.0, 6.0, 1.0], ["C1", "D1"]) == [11, 2]
    assert ["B1 is frozen and stale" in str(warning.message) for warning in caught] == [True] * 5


def test_a_loop_is_solved_within_the_program_and_reported_when_it_runs_away(load):
    book = load({"A1": 0.1, "B1": "=100+A1*C1", "C1": "=B1"}, iteration=Iteration())
    assert repeat(book, "A1", [0.1, 0.3, 0.4, 0.2, 0.5], ["C1"]) == [pytest.approx(200, rel=1e-13)]
    book["A1"] = 2.0
    with pytest.warns(we.WorkbookWarning, match="does not converge"):
        book["C1"]


def test_a_latch_holds_what_a_program_last_let_through(load):
    book = load({"A1": 1, "B1": "=IF(A1>0,A1*10,C1)", "C1": "=B1"}, iteration=Iteration())
    assert repeat(book, "A1", [1.0, 2.0, 3.0, 4.0, 5.0], ["C1"]) == [50]
    book["A1"] = 0.0
    assert book["C1"] == 50


def test_a_cycle_that_an_edit_closes_is_an_error_with_iteration_off(load):
    book = load({"A1": 1, "B1": "=IF(A1>0,A1,C1)", "C1": "=B1+1"})
    assert repeat(book, "A1", [1.0, 2.0, 3.0, 4.0, 5.0], ["C1"]) == [6]
    book["A1"] = -1.0
    with pytest.raises(we.CircularReferenceError):
        book["C1"]


def test_a_dynamic_array_that_grows_into_a_cell_that_is_read(load):
    book = load({"A1": 1, "B1": "#=SEQUENCE(A1)", "C1": "=B3+A1"})
    assert repeat(book, "A1", [2.0, 2.1, 2.2, 2.3, 2.5], ["C1"]) == [2.5]
    book["A1"] = 3.0
    assert book["C1"] == 6


def test_a_function_of_the_users_that_fails_is_reported(load):
    book = load({"A1": 1, "B1": "=INVERSE(A1)+1"}, functions={"INVERSE": lambda x: 1 / x})
    assert repeat(book, "A1", [1.0, 2.0, 3.0, 5.0, 4.0], ["B1"]) == [1.25]
    book["A1"] = 0.0
    with pytest.raises(we.WorkbookError, match="B1: the function INVERSE failed"):
        book["B1"]


def test_generated_code_holds_nothing_from_the_workbook_and_may_come_in_pieces(load, monkeypatch):
    sources = []
    monkeypatch.setattr(source, "_PIECE", 3)
    monkeypatch.setattr(source, "compile", lambda *a: (sources.append(a[0]), compile(*a))[1], raising=False)
    book = load({**GROWTH, "I1": '=IF(G1>7654.25,"secret"&G1,ROUND(G1,1))'})
    assert repeat(book, "A1", [0.1, 0.2, 0.3, 0.4, 2.0], ["I1", "C1"]) == ["secret12100", 300]
    assert len(sources) > 2
    assert not any(word in text for text in sources for word in ("secret", "7654", "ROUND", "Sheet"))


def test_a_sweep_gives_a_column_for_each_cell_of_a_range_and_for_a_named_formula(load):
    book = load(GROWTH, {"late": "=Sheet1!$E$1:$F$1", "margin": "=Sheet1!$C$1-Sheet1!$B$1"})
    frame = book.sweep({"A1": [1.0, 2.0]}, ["late", "C1:D1", "margin"])
    assert frame.to_dict("list") == {
        "A1": [1, 2], "late[E1]": [800, 2700], "late[F1]": [1600, 8100],
        "Sheet1!C1": [200, 300], "Sheet1!D1": [400, 900], "margin": [100, 200],
    }  # fmt: skip
    assert book.sheets == ["Sheet1"]


def test_a_loop_that_runs_away_in_a_branch_not_taken_leaves_no_trace(load):
    book = load({"A1": 0.1, "B1": "=100+A1*B1", "C1": "=IF(A1<1,B1,0)", "D1": "=B1*1"}, iteration=Iteration())
    repeat(book, "A1", [0.1, 0.2, 0.3, 0.4], ["C1"])
    book["A1"] = 1.1
    with pytest.warns(we.WorkbookWarning, match="does not converge"):
        assert book["C1"] == 0
    book["A1"] = 0.5
    assert book["D1"] == pytest.approx(200)


def test_a_factor_that_is_left_out_is_skipped(load):
    book = load({"A1": 2, "B1": "=PRODUCT(A1,3,)", "C1": "=PRODUCT(A1,A9,5)", "D1": "=MIN(A1,)"})
    assert book["B1:D1"] == [[6, 10, 0]]
    assert repeat(book, "A1", [1, 2, 3, 4, 7], ["B1", "C1", "D1"]) == [21, 35, 0]


def test_a_cell_that_was_set_once_is_a_constant_until_it_is_set_again(load):
    book = load(GROWTH)
    habits = inside(book).calculator.habits
    book["A2"] = 1.0
    assert repeat(book, "A1", [0.1, 0.2, 0.3, 1.0], ["G1"]) == [31]
    assert [str(area) for _, area in habits.program.inputs] == ["A1"]
    for start in (2.0, 3.0):
        book["A2"] = start
        assert book["G1"] == 31 * start
        assert repeat(book, "A1", [0.1, 0.2, 0.3, 0.4, 0.5, 1.0], ["G1"]) == [31 * start]


def test_blanks_that_move_about_in_a_table_keep_its_program(load):
    book = load({"A1:A6": 1, "B1": "=SUM(A1:A6)"})
    tables = [[None if row == blank else 2.0**row for row in range(6)] for blank in range(6)]
    assert repeat(book, "A1:A6", tables, ["B1"]) == [31]
