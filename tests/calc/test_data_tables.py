import pytest

import workbook_engine as we
from workbook_engine.calc import data_tables
from workbook_engine.model import Iteration

# Price, volume and fixed cost; the profit; and tables down, across and in both.
PROFIT = {
    "A1:A3": [10, 100, 50],
    "A4": "=A1*A2",
    "A5": "=A4-A3",
    "D1": "=A5",
    "E1": "=A4",
    "C2:C3": [11, 12],
    "D2:E3": "{=TABLE(,$A$1)}",
    "D5:E5": [1, 2],
    "C6": "=A5",
    "D6:E6": "{=TABLE($A$2,)}",
    "C8": "=A5",
    "D8:E8": [10, 20],
    "C9:C10": [1, 3],
    "D9:E10": "{=TABLE($A$2,$A$1)}",
}


def test_tables_in_one_and_two_variables(open_book):
    book = open_book(PROFIT)
    assert book["D2:E3"] == [[1050, 1100], [1150, 1200]]
    assert book["D6:E6"] == [[-40, -30]]
    assert book["D9:E10"] == [[-40, -30], [-20, 10]]
    assert book["A1:A5"] == [[10], [100], [50], [1000], [950]]


def test_tables_follow_edits_and_survive_saving(open_book, tmp_path):
    book = open_book(PROFIT)
    book["D9"]
    book["A3"], book["C10"] = 0, 5
    assert book["D9:E10"] == [[10, 20], [50, 100]]
    book.save(tmp_path / "saved.xlsx")
    saved = we.load(tmp_path / "saved.xlsx")
    saved["A2"] = 2
    assert saved["D2:E3"] == [[22, 22], [24, 24]]


def test_a_large_table_runs_as_a_sweep(open_book, monkeypatch):
    monkeypatch.setattr(data_tables, "_case_by_case", lambda *arguments: pytest.fail("it ran case by case"))
    cells = {"A1:A2": [1, 1], "A3": "=A1/A2", "C1": "=A3", "D1:F1": [6, 12, "x"], "C2:C4": [2, 3, 0], "H1": "=D2+A3"}
    book = open_book(cells | {"D2:F4": "{=TABLE($A$1,$A$2)}"})
    value, by_zero = we.ExcelError.VALUE, we.ExcelError.DIV0
    assert book["H1"] == 4
    assert book["D2:F4"] == [[3, 6, value], [2, 4, value], [by_zero, by_zero, value]]


def test_a_table_may_vary_a_cell_that_holds_a_formula(open_book):
    book = open_book(PROFIT | {"A1": "=A3/5"})
    assert book["D2:D3"] == [[1050], [1150]]
    assert book["A5"] == 950


def test_part_of_a_table_cannot_be_typed_over(open_book):
    with pytest.raises(we.WorkbookError, match="part of the data table"):
        open_book(PROFIT)["D2"] = 1


FEE = {"A1": 900, "A2": 0.1, "A3": "=A2*A4", "A4": "=A1+A3", "D1": "=A4", "C2:C3": [0.25, 0.5]}
FEE["D2:D3"] = "{=TABLE(,$A$2)}"


def test_each_case_is_iterated(open_book):
    book = open_book(FEE, iteration=Iteration(200, 1e-10))
    assert book["D2:D3"] == [[pytest.approx(1200)], [pytest.approx(1800)]]
    assert book["A4"] == pytest.approx(1000)


def test_a_case_that_diverges_is_reported_and_spoils_no_other(open_book):
    book = open_book(FEE | {"C2:C3": [3, 0.5]}, iteration=Iteration(100, 1e-8))
    with pytest.warns(we.WorkbookWarning, match="does not converge in Sheet1!D2"):
        assert book["D3"] == pytest.approx(1800)
    assert book["A4"] == pytest.approx(1000)


def test_a_table_that_reads_another_runs_as_a_sweep(open_book, monkeypatch):
    cells = {"A1:A2": [2, 3], "C1": "=A1*10", "B2:B5": [1, 2, 3, 4], "C2:C5": "{=TABLE(,$A$1)}"}
    book = open_book(cells | {"F1": "=SUM(C2:C5)*A2", "E2:E5": [1, 2, 3, 4], "F2:F5": "{=TABLE(,$A$2)}"})
    monkeypatch.setattr(data_tables, "_case_by_case", lambda *arguments: pytest.fail("it ran case by case"))
    assert book["F2:F5"] == [[100], [200], [300], [400]]
