"""How ranges and arrays reach a function, in each way of entering a formula."""

import pytest

from tests.functions.array_cases import column, reader, table, typed
from tests.support import make_model
from workbook_engine.formula import Area
from workbook_engine.functions.values import NA, NUM, VALUE

CELLS = {"A1:A3": [10, 20, 30], "B1:B3": [1, 2, 3], "C1:C3": ["x", "y", "z"]}
NAMES = {"amounts": "Sheet1!$A$1:$A$3", "doubled": "SUM(Sheet1!$A$1:$A$3*2)"}


@pytest.mark.parametrize(
    ("formula", "ordinary", "as_array"),
    [
        ("A1:A3", 20, 10),
        ("amounts*2", 40, 20),
        ("A5:A6", VALUE, 0),
        ("SUM(A1:A3*B1:B3)", 40, 140),
        ("SUMPRODUCT(A1:A3*B1:B3)", 140, 140),
        ("SUMPRODUCT(MAX(A1:A3*B1:B3))", 90, 90),
        ("SUMPRODUCT(IF(B1:B3>2,1,0))", 0, 1),
        ("SUMPRODUCT(IFERROR(A1:A3*1,0))", 20, 60),
        ("SUMPRODUCT(VLOOKUP(amounts,A1:B3,2,FALSE))", 2, 6),
        ("SUMPRODUCT(SUMIF(C1:C3,C1:C3,A1:A3))", 60, 60),
        ("SUM(IF(TRUE,A1:A3))", 60, 60),
        ("MATCH(60,INDEX(A1:A3*2,0),0)", 3, 3),
        ('LOOKUP(2,1/(C1:C3<>"z"),A1:A3)', 20, 20),
        ('VLOOKUP("z",CHOOSE({1,2},C1:C3,A1:A3),2,FALSE)', 30, 30),
        ("SUM(ROW(A1:A3))", 1, 6),
        ("doubled", 120, 120),
        ("SUM(MROUND(amounts,7))", VALUE, VALUE),
        ("SUM(MROUND(+amounts,7))", 21, 56),
    ],
)
def test_ordinary_formulas_intersect_and_array_formulas_do_not(formula, ordinary, as_array):
    _, read = reader(make_model(CELLS | {"E2": "=" + formula, "F2": "{=" + formula + "}"}, NAMES))
    assert (read("E2"), read("F2")) == (ordinary, as_array)


@pytest.mark.parametrize(
    ("formula", "last"),
    [("A1:A3", NA), ("ISNA(A1:A3)", True), ("NOT(ISNUMBER(A1:A3))", True), ("IFERROR(A1:A3,0)", NA), ("A1", 10)],
)
def test_an_array_formula_larger_than_its_argument(formula, last):
    calculator, _ = reader(make_model(CELLS | {"E1:E4": "{=" + formula + "}"}))
    assert typed(calculator.read("Sheet1", Area.parse("E4"))) == typed([[last]])


test_lifting = table(
    {
        "A1:A2+{1,2}": [[11, 12], [21, 22]],
        "A1:A3+B1:B2": column(11, 22, NA),
        "INDEX({2,3;4,5},{1})": 2,
        "VLOOKUP(20,A1:C3,{2,3},FALSE)": [[2, "y"]],
        "VLOOKUP({10,20},A1:C3,{2,3},FALSE)": [[1, 2]],
        "ISEVEN({1,2})": [[False, True]],
        "ISEVEN(B1:B2)": VALUE,
        "MROUND(,5)": NA,
        "TRIMRANGE(A1:B9,{1,1},2)": [[VALUE, VALUE]],
        "SUM(SEQUENCE(SEQUENCE(500)+100000))": NUM,
        "SUM(N(OFFSET(A1,{0,2},0)))": 40,
    },
    CELLS,
)


def test_cases_reported_against_other_engines(open_book):
    book = open_book(
        {
            "A1:A3": ["Debt", None, "Equity"],
            "B1:B3": [10, 20, 30],
            "C1:C4": ["Key", "x", "y", "x"],
            "D1:D4": ["Amount", 10, 20, 30],
            "F1": '=SUMIFS(B1:B3,A1:A3,"<>Debt")',
            "F2": '=SUMPRODUCT(--(C1:C4="x"),D1:D4)',
            "F3": '=TEXT("abc","00")',
            "F4": "=#N/A*5",
            "F5": '#=COUNT(FILTER(D2:D4,C2:C4="x"))',
        }
    )
    assert book["F1:F5"] == column(50, 40, "abc", NA, 2)
