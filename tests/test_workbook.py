"""The public interface, on a workbook as a user would bring it."""

from datetime import date, datetime
from decimal import Decimal

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlsxwriter

import workbook_engine as we


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    path = tmp_path_factory.mktemp("book") / "plan.xlsx"
    with xlsxwriter.Workbook(path) as book:
        inputs, years = book.add_worksheet("Inputs"), book.add_worksheet("Cash flow")
        inputs.write_column("A1", [0.1, 100, "=NOW()", "=RAND()", "=1/0"])
        inputs.write_formula("B1", "=_xll.Quote(A2)", None, 7)
        inputs.write_formula("B2", "=B1*2", None, 14)
        inputs.write_array_formula("C1:C2", "{=A1:A2*2}")
        years.add_table("A1:B4", {"name": "Flows", "columns": [{"header": "Day"}, {"header": "Amount"}]})
        for row in range(1, 4):
            years.write_datetime(row, 0, date(2025 + row, 1, 1), book.add_format({"num_format": "dd-mm-yyyy"}))
            years.write(row, 1, f"=Inputs!$A$2*(1+growth)^{row}")
        book.define_name("growth", "=Inputs!$A$1")
        book.define_name("total", "=SUM(Flows[Amount])")
        book.define_name("'Cash flow'!first", "='Cash flow'!$B$2")
    return path


@pytest.fixture
def book(path):
    return we.load(path)


@pytest.mark.parametrize(
    "reference", ["'Cash flow'!B2", "Cash flow!B2", "cash FLOW!$b$2", "first", "FIRST", "'Cash flow'!first"]
)
def test_a_cell_by_address_or_name(book, reference):
    assert book[reference] == pytest.approx(110)


def test_ranges_give_rows_and_names_may_be_formulas(book):
    book["growth"] = 1
    assert book["Flows[Amount]"] == [[200], [400], [800]]
    assert book["'Cash flow'!B:B"] == [["Amount"], [200], [400], [800]]
    assert book["total"] == 1400
    assert book["Inputs!Z99"] is None
    assert book["Inputs!A5"] is we.ExcelError.DIV0


@pytest.mark.parametrize(
    ("reference", "message"),
    [
        ("grwth", "Did you mean growth"),
        ("Input!A1", "no sheet 'Input'. Did you mean Inputs"),
        ("A1", "needs a sheet, as in Inputs!A1"),
        ("Flows[Cost]", "no part of the table Flows"),
        ("1+", "neither a name nor an address"),
    ],
)
def test_an_unknown_reference_says_what_is_wrong(book, reference, message):
    with pytest.raises(KeyError, match=f"plan.xlsx.*{message}"):
        book[reference]
    assert reference not in book


@pytest.mark.parametrize(
    ("given", "held"),
    [
        (3, 3.0),
        (np.int64(3), 3.0),
        (Decimal("0.25"), 0.25),
        (np.True_, True),
        (date(2025, 12, 1), 45992.0),
        (pd.Timestamp("2025-12-01 18:00"), 45992.75),
        (np.datetime64("2025-12-01"), 45992.0),
        ("=1+1", "=1+1"),
        (None, None),
    ],
)
def test_what_a_cell_takes(book, given, held):
    book["Inputs!D1"] = given
    assert repr(book["Inputs!D1"]) == repr(held)


@pytest.mark.parametrize(
    "value", [float("nan"), float("inf"), 10**400, pd.NaT, object(), {1: 2}, [1, 2], date(1800, 1, 1)]
)
def test_what_no_cell_can_hold_is_refused_and_changes_nothing(book, value):
    with pytest.raises(we.WorkbookError, match=r"plan\.xlsx: Inputs!A1"):
        book["growth"] = value
    assert book["growth"] == 0.1


def test_a_range_takes_rows_or_a_flat_sequence(book):
    book["Inputs!A1:A2"] = [0, 50]
    assert book["total"] == 150
    book["Inputs!E1:F2"] = np.array([[1, 2], [3, 4]])
    assert book["Inputs!E1:F2"] == [[1, 2], [3, 4]]


def test_part_of_an_array_formula_cannot_be_set(book):
    with pytest.raises(we.WorkbookError, match="Inputs!C2 is part of the array formula in C1:C2"):
        book["Inputs!C2"] = 1


def test_the_clock_and_chance_can_be_pinned(path):
    first, second, other = (we.load(path, now=datetime(2025, 12, 1, 6), seed=seed) for seed in (1, 1, 2))
    assert first["Inputs!A3"] == 45992.25
    assert first["Inputs!A4"] == second["Inputs!A4"] != other["Inputs!A4"]


def test_a_frozen_cell_turns_stale_when_what_it_reads_changes(book):
    assert book["Inputs!B2"] == 14
    assert [(item.cells, item.stale) for item in book.frozen] == [("Inputs!B1", False)]
    book["Inputs!A2"] = 5
    with pytest.warns(we.WorkbookWarning, match="Inputs!B1 is frozen and stale"):
        assert book["Inputs!B2"] == 14
    book["Inputs!A2"] = 100
    assert not book.frozen[0].stale


@pytest.mark.filterwarnings("ignore::workbook_engine.WorkbookWarning")
@pytest.mark.parametrize(("cell", "is_stale"), [("Inputs!A2", True), ("Inputs!A1", False)])
def test_a_saved_workbook_remembers_that_a_frozen_cell_is_stale(book, cell, is_stale):
    book[cell] = 5
    for _ in range(2):
        book.save(saved := bytearray())
        book = we.load(saved)
        assert [item.stale for item in book.frozen] == [is_stale]
        book["Inputs!A1"] = 0.2
    book.append("Flows", [[date(2030, 1, 1), 1]])
    assert [item.stale for item in book.frozen] == [is_stale]
    book = we.load(saved, functions={"Quote": lambda amount: amount})
    book.save(saved)
    assert [item.stale for item in we.load(saved).frozen] == [False]


def test_a_frame_has_headings_and_dates(book):
    for frame in (book.frame("Cash flow!A1:B4"), book.frame("Flows")):
        assert list(frame.columns) == ["Day", "Amount"]
        assert frame["Day"].dt.year.tolist() == [2026, 2027, 2028]
        assert frame.loc[4, "Amount"] == pytest.approx(133.1)
    assert book.frame("Cash flow!B2:B4").shape == (3, 1)


def test_a_sweep_pairs_its_inputs_and_leaves_the_book_alone(book):
    frame = book.sweep({"growth": np.array([0, 1]), "Cash flow!B4": range(2)}, outputs=["first", "Inputs!C1"])
    assert frame.to_dict("list") == {"growth": [0, 1], "Cash flow!B4": [0, 1], "first": [100, 200], "Inputs!C1": [0, 2]}
    assert book["Cash flow!B4"] == pytest.approx(133.1)


@pytest.mark.parametrize(
    "inputs", [{}, {"growth": 1}, {"growth": [1], "first": [1, 2]}, {"growth": [1], "Inputs!A1": [2]}]
)
def test_a_sweep_refuses_inputs_that_do_not_pair_up(book, inputs):
    with pytest.raises(we.WorkbookError):
        book.sweep(inputs, outputs=["first"])


def test_a_missing_value_spoils_only_its_own_scenario(book):
    with pytest.warns(we.WorkbookWarning, match="cannot hold nan.*scenario 2"):
        frame = book.sweep(pd.DataFrame({"growth": [0, None, 1]}), outputs=["first"])
    assert frame["first"].tolist() == [100, we.ExcelError.VALUE, 200]


def test_saving_twice_and_over_the_original(path, tmp_path):
    copy = tmp_path / "copy.xlsx"
    copy.write_bytes(path.read_bytes())
    book = we.load(copy)
    for growth, last in ((1, 800), (0, 100)):
        book["growth"] = growth
        book.save(copy)
        assert openpyxl.load_workbook(copy, data_only=True)["Cash flow"]["B4"].value == last
    assert we.load(copy).formula("Cash flow!B4") == "=Inputs!$A$2*(1+growth)^3"


def test_a_missing_file_gets_a_suggestion(path):
    with pytest.raises(we.WorkbookError, match=r"no such workbook.*Did you mean .*plan\.xlsx"):
        we.load(path.with_name("plam.xlsx"))
