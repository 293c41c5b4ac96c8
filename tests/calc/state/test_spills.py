import openpyxl
import pytest

import workbook_engine as we
from tests.xlsx.journeys import c, rows
from tests.xlsx.written import handmade
from workbook_engine.formula import Area
from workbook_engine.functions.values import CALC, REF, SPILL, VALUE

GROWING = {"A1": 3, "C1": "#=SEQUENCE(A1)", "E1": "#=SUM(C1#)", "F1": "=C4*10"}


def test_readers_follow_a_spill_as_it_grows_and_shrinks(open_book):
    book = open_book(GROWING)
    assert book["E1:F1"] == [[6, 0]]
    book["A1"] = 5
    assert book["E1:F1"] == [[15, 40]]
    book["A1"] = 1
    assert book["E1:F1"] == [[1, 0]]
    assert book["C2"] is None


def test_the_new_size_is_saved(open_book, tmp_path):
    book = open_book(GROWING)
    for count in (5, 2):
        book["A1"] = count
        book.save(path := tmp_path / f"{count}.xlsx")
        sheet = openpyxl.load_workbook(path, data_only=True).active
        assert [sheet.cell(row, 3).value for row in range(1, 7)] == [*range(1, count + 1), *[None] * (6 - count)]
        assert openpyxl.load_workbook(path).active["C1"].value.ref == f"C1:C{count}"
        book = we.load(path)


def test_a_value_in_the_way_blocks_the_spill_until_it_is_cleared(open_book):
    book = open_book(GROWING)
    book["C3"] = "here"
    assert book["C1:C3"] == [[SPILL], [None], ["here"]]
    assert book["E1"] is REF
    book["C3"] = None
    assert book["E1"] == 6


def test_merged_cells_block_a_spill(open_book):
    book = open_book(GROWING | {"A1": 1}, change=lambda model: model.sheets[0].merged.append(Area.parse("C3:D3")))
    book["A1"] = 3
    assert book["C1"] is SPILL


def test_a_spill_takes_the_room_that_another_gives_up(open_book):
    book = open_book({"A1": 3, "C1": "#=SEQUENCE(A1)", "A5": 1, "B3": "#=SEQUENCE(1,A5)"})
    assert book["C3"] == 3
    book["A5"] = 2
    assert book["B3"] is SPILL
    book["A1"] = 2
    assert book["B3:C3"] == [[1, 2]]


@pytest.mark.parametrize(
    ("formula", "result"),
    [("@A1:A3*2", 40), ("@A5:A6", VALUE), ("@{7,8}", 7), ("B:B", SPILL), ("VSTACK(_xleta.SUM,1)", CALC)],
)
def test_formulas_that_fill_one_cell(open_book, formula, result):
    assert open_book({"A1:A3": [10, 20, 30], "C2": "#=" + formula})["C2:C3"] == [[result], [None]]


@pytest.fixture
def typed_where_a_spill_was(tmp_path):
    book = we.load(handmade(tmp_path, rows(c("A1", 5))))
    book.set_formula("Sheet1!C1", "=SEQUENCE(A1)*10")
    book.set_formula("Sheet1!E1", "=SUM(C1:C8)")
    book.save(saved := bytearray())
    book = we.load(saved)
    book["Sheet1!A1"] = 2
    assert book["Sheet1!E1"] == 30
    book["Sheet1!C4"] = 1000
    return book


def test_a_value_where_a_spill_was_outlasts_other_changes(typed_where_a_spill_was):
    book = typed_where_a_spill_was
    book.define("length", "Sheet1!A1")
    assert (book["Sheet1!C4"], book["Sheet1!E1"]) == (1000, 1030)


def test_a_value_where_a_spill_was_counts_in_every_scenario(typed_where_a_spill_was):
    totals = typed_where_a_spill_was.sweep({"Sheet1!A1": [1, 2, 3, 5]}, ["Sheet1!E1"])["Sheet1!E1"]
    assert list(totals) == [1010, 1030, 1060, we.ExcelError.SPILL]
