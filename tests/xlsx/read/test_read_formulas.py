"""What a workbook can hold, in Excel's own spelling. The stored results are worked out by hand."""

import pickle

import pytest

import workbook_engine as we
from tests.xlsx.journeys import c, journey, linked, related, rows, stored
from tests.xlsx.written import MAIN, RELATIONSHIPS, handmade, members
from workbook_engine import ExcelError
from workbook_engine.formula import Area, parse
from workbook_engine.model import DefinedName
from workbook_engine.workbook import inside
from workbook_engine.xlsx import read_workbook

NUMBERS = c("A1", 1), c("A2", 2), c("A3", 3)
SHARED = 't="shared" si="0"'
DYNAMIC = f"""<metadata xmlns="{MAIN}"><metadataTypes><metadataType name="XLDAPR"/></metadataTypes>
<futureMetadata name="XLDAPR"><bk><extLst><ext><dynamicArrayProperties fDynamic="1"/></ext></extLst></bk>
</futureMetadata><cellMetadata><bk><rc t="1" v="0"/></bk></cellMetadata></metadata>"""


def names(**formulas):
    entries = "".join(f'<definedName name="{name}">{text}</definedName>' for name, text in formulas.items())
    return f"<definedNames>{entries}</definedNames>"


def test_a_shared_formula_moves_its_relative_parts_only(tmp_path):
    first = c("B1", 2, "$A1+A$1", f=f'{SHARED} ref="B1:C3"')
    others = [c(at, value, f=SHARED) for at, value in {"C1": 3, "B2": 3, "C2": 4, "B3": 4, "C3": 5}.items()]
    path = handmade(tmp_path, rows(*NUMBERS, first, *others))
    assert [block.area for block in read_workbook(path).sheets[0].blocks] == [Area.parse("B1:C3")]
    assert we.load(path).formula("Sheet1!C3") == "=$A3+B$1"
    journey(path, {"Sheet1!A1": 10}, {"Sheet1!B3": 13, "Sheet1!C3": 23})


def test_a_shared_formula_may_come_after_its_followers_and_be_interrupted(tmp_path):
    cells = c("B1", 2, f=SHARED), c("B2", 99), c("B3", 6, "A3*2", f=f'{SHARED} ref="B1:B3"')
    journey(handmade(tmp_path, rows(*NUMBERS, *cells)), {"Sheet1!A1": 4}, {"Sheet1!B1": 8, "Sheet1!B2": 99})


def test_a_shared_formula_wraps_around_the_edge_of_the_sheet(tmp_path):
    """Its references are offsets modulo the sheet's size, as those of a relative name are."""
    down = [c("B1", 0, "A1048575*2", f=f'{SHARED} ref="B1:B40"')]
    down += [c(f"B{row}", 2 * (row - 2) * (3 <= row <= 5), f=SHARED) for row in range(2, 41)]
    path = handmade(tmp_path, rows(c("A1", 1), c("A2", 2, "A1+1"), c("A3", 3, "A2+1"), *down))
    assert we.load(path).formula("Sheet1!B3") == "=A1*2"
    journey(path, {"Sheet1!A1": 4}, {"Sheet1!B2": 0, "Sheet1!B3": 8, "Sheet1!B5": 12})


@pytest.mark.parametrize("repeated", [False, True])
def test_array_formulas(tmp_path, repeated):
    """Some libraries repeat an array formula in each of its cells."""
    array = "A1:A3*2", 't="array" ref="B1:B3"'
    rest = array if repeated else (None, 'ca="1"')
    cells = c("B1", 2, *array), c("B2", 4, *rest), c("B3", 6, *rest), c("C2", 2, "A1:A3")
    path = handmade(tmp_path, rows(*NUMBERS, *cells, c("C1", 14, "SUM(A1:A3*A1:A3)", 't="array" ref="C1"')))
    journey(path, {"Sheet1!A2": 5}, {"Sheet1!B2": 10, "Sheet1!C1": 35, "Sheet1!C2": 5})


def spilling(folder):
    first = c("B1", 1, "_xlfn._xlws.FILTER(A1:A3,A1:A3<3)", 't="array" ref="B1:B2"', more='cm="1"')
    cells = first, c("B2", 2), c("C1", 3, "SUM(_xlfn.ANCHORARRAY(B1))")
    return handmade(folder, rows(*NUMBERS, *cells), parts={"sheetMetadata": DYNAMIC})


def test_a_spill_grows(tmp_path):
    journey(spilling(tmp_path), {"Sheet1!A3": -8}, {"Sheet1!B3": -8, "Sheet1!C1": -5})


@pytest.mark.parametrize(("cell", "value", "error"), [("B2", "x", ExcelError.SPILL), ("A1:A3", 9, ExcelError.CALC)])
def test_errors_that_a_file_keeps_in_a_side_table_read_back(tmp_path, cell, value, error):
    book = we.load(spilling(tmp_path))
    book[f"Sheet1!{cell}"] = value
    book.save(tmp_path / "out.xlsx")
    assert b"<v>#VALUE!</v>" in members(tmp_path / "out.xlsx")["xl/worksheets/sheet1.xml"]
    assert stored(tmp_path / "out.xlsx", ["Sheet1!B1"]) == {"Sheet1!B1": error}


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ([c("D1", 2, "A3*A1-A1"), c("C2", 5), c("D2", 10, f='t="dataTable" ref="D2" r1="A1"')], 15),
        ([c("D1", 5), c("C2", 2, "A3*A1-A1"), c("D2", 10, f='t="dataTable" ref="D2" dtr="1" r1="A1"')], 15),
        (
            [
                *(c("C1", 4, "A3+A1^A2"), c("D1", 5), c("C2", 3)),
                c("D2", 128, f='t="dataTable" ref="D2" dt2D="1" dtr="1" r1="A1" r2="A2"'),
            ],
            129,
        ),
    ],
    ids=["column", "row", "both"],
)
def test_data_tables(tmp_path, cells, expected):
    journey(handmade(tmp_path, rows(*NUMBERS, *cells)), {"Sheet1!A3": 4}, {"Sheet1!D2": expected})


def test_names_by_scope_relative_and_as_formulas(tmp_path):
    book = names(rate="Sheet1!$A$1", left="Sheet1!XFD1", twice="rate*2", lost="Sheet1!#REF!")
    book = book.replace("</definedNames>", '<definedName name="rate" localSheetId="0">Sheet1!$A$2</definedName>')
    cells = c("B1", 2, "rate"), c("B2", 1, "[0]!rate"), c("B3", 3, "left"), c("C1", 0, "IFERROR(lost,0)")
    path = handmade(tmp_path, rows(*NUMBERS, *cells), book=book + "</definedNames>")
    edits = {"Sheet1!A1": 10, "Sheet1!A2": 20, "Sheet1!A3": 30}
    journey(path, edits, {"Sheet1!B1": 20, "Sheet1!B2": 10, "Sheet1!B3": 30})


def test_a_long_chain_of_names(tmp_path):
    chain = {f"step_{number}": f"step_{number + 1}+1" for number in range(600)}
    path = handmade(tmp_path, rows(*NUMBERS, c("B1", 601, "step_0")), book=names(**chain, step_600="Sheet1!$A$1"))
    journey(path, {"Sheet1!A1": 2}, {"Sheet1!B1": 602})


def test_a_name_with_two_meanings_freezes_its_users(tmp_path):
    book = we.load(handmade(tmp_path, rows(c("B1", 2, "rate"), c("B2", 3, "1+2")), book=names(rate="1", RATE="2")))
    assert [(item.cells, "defined twice" in item.reason) for item in book.frozen] == [("Sheet1!B1", True)]


def test_a_reference_to_deleted_cells_keeps_its_sheet(tmp_path):
    cells = c("B1", "#REF!", "Sheet1!#REF!", t="e"), c("B2", "#REF!", "'A b'!#REF!", t="e"), c("C1", 1, "A1")
    path = handmade(tmp_path, rows(*NUMBERS, *cells))
    book = we.load(journey(path, {"Sheet1!A1": 2}, {"Sheet1!C1": 2}))
    assert [book.formula("Sheet1!B1"), book.formula("Sheet1!B2")] == ["=Sheet1!#REF!", "='A b'!#REF!"]


def table(folder, columns='<tableColumn id="1" name="Net_x000a_[€]"/><tableColumn id="2" name="Gross"/>'):
    net = "[Net_x000a_'[€']]"
    gross = [c(f"B{row}", row * 2, f"Sales[[#This Row],{net}]*2") for row in (2, 3)]
    cells = (
        c("A1", "Net_x000a_[€]"),
        c("B1", "Gross"),
        c("A2", 2),
        c("A3", 3),
        c("B4", 10, "SUBTOTAL(109,Sales[Gross])"),
    )
    tail = f'<tableParts><tablePart xmlns:r="{RELATIONSHIPS}" r:id="table"/></tableParts>'
    path = handmade(folder, rows(*cells, *gross, c("D1", 11, "Sales[[#Totals],[Gross]]+1")), tail=tail)
    xml = f"""<table xmlns="{MAIN}" id="1" name="Table1" displayName="Sales" ref="A1:B4" totalsRowCount="1">
    <tableColumns>{columns}</tableColumns></table>"""
    return related(path, "xl/worksheets/sheet1.xml", "table", "xl/tables/table1.xml", xml)


def test_tables_and_structured_references(tmp_path):
    journey(table(tmp_path), {"Sheet1!A3": 10}, {"Sheet1!B3": 20, "Sheet1!D1": 25})


def test_a_table_whose_columns_do_not_fit_is_refused(tmp_path):
    with pytest.raises(we.WorkbookError, match="table Sales names 1 columns for Sheet1!A1:B4"):
        we.load(table(tmp_path, '<tableColumn id="2" name="Gross"/>'))


def test_links_give_their_stored_values_and_freeze_without_them(tmp_path):
    cells = c("B1", 8, "[1]Prices!A1+A1"), c("B2", "a&b1", "[1]Prices!B1&A1"), c("B3", 7, "[1]!price*A1")
    path = linked(tmp_path, [*NUMBERS, *cells, c("C1", 42, "[1]Lost!A1")])
    assert [item.cells for item in we.load(path).frozen] == ["Sheet1!C1"]
    journey(path, {"Sheet1!A1": 2}, {"Sheet1!B1": 9, "Sheet1!B2": "a&b2", "Sheet1!B3": 14, "Sheet1!C1": 42})


@pytest.mark.parametrize(
    ("setting", "year", "serial"), [("0", 2023, 45_292), ("1", 2027, 43_830), ("true", 2027, 43_830)]
)
def test_both_date_systems(tmp_path, setting, year, serial):
    cells = c("A1", 45_000), c("B1", year, "YEAR(A1)"), c("B2", serial, "DATE(2024,1,1)")
    path = handmade(tmp_path, rows(*cells), change=lambda xml: xml.replace("<sheets>", settings(setting)))
    journey(path, {"Sheet1!A1": serial}, {"Sheet1!B1": 2024})


def settings(date1904):
    return f'<workbookPr date1904="{date1904}"/><sheets>'


@pytest.mark.parametrize(("filtered", "total"), [(False, 6), (True, 4)])
def test_subtotals_know_hidden_rows_from_filtered_ones(tmp_path, filtered, total):
    tail = '<autoFilter ref="A1:A3"><filterColumn colId="0"><filters><filter val="3"/></filters></filterColumn>'
    cells = c("B5", total, "SUBTOTAL(9,A1:A3)"), c("B6", 4, "SUBTOTAL(109,A1:A3)")
    path = handmade(tmp_path, rows(*NUMBERS, *cells, hidden=[2]), tail=(tail + "</autoFilter>") * filtered)
    journey(path, {"Sheet1!A3": 13}, {"Sheet1!B5": total + 10, "Sheet1!B6": 14})


@pytest.mark.parametrize(
    ("formula", "reason"),
    [
        ('IFERROR(__xludf.DUMMYFUNCTION("QUERY(A1:A3,""select sum(A)"")"),6.0)', "only Google Sheets"),
        ('IFERROR(__xludf.DUMMYFUNCTION("""COMPUTED_VALUE"""),6.0)', "only Google Sheets"),
        ("SUM($Sheet1.A1:A3)", "cannot be read"),
    ],
)
def test_a_formula_that_hides_what_it_reads_is_frozen_and_stale_after_any_edit(tmp_path, formula, reason):
    path = handmade(tmp_path, rows(*NUMBERS, c("B1", 6, formula), c("B2", 7, "B1+1")))
    we.port(path, tmp_path / "port")
    for source in path, tmp_path / "port":
        assert we.verify(source, against=path).counts.frozen == 1
        book = we.load(source)
        assert book["Sheet1!B2"] == 7 and reason in book.frozen[0].reason and not book.frozen[0].stale
        book["Sheet1!A1"] = 5
        with pytest.warns(we.WorkbookWarning, match="B1 is frozen and stale"):
            assert book["Sheet1!B2"] == 7


def test_a_name_is_parsed_only_once_something_uses_it(tmp_path):
    names = '<definedName name="used">Sheet1!$A$1*2</definedName><definedName name="junk">1+3</definedName>'
    row = '<row r="1"><c r="A1"><v>4</v></c><c r="B1"><f>used</f></c></row>'
    book = we.load(handmade(tmp_path, row, book=f"<definedNames>{names}</definedNames>"))
    assert book["Sheet1!B1"] == 8
    junk = inside(book).model.find_name("junk")
    with pytest.raises(AttributeError):
        object.__getattribute__(junk, "tree")
    assert pickle.loads(pickle.dumps(junk)) == DefinedName("junk", parse("1+3"))


def test_a_shared_formula_that_points_above_the_sheet_wraps_around(tmp_path):
    rows = (
        '<row r="1"><c r="B1"><f t="shared" si="0"/></c></row>'
        '<row r="3"><c r="A3"><v>7</v></c><c r="B3"><f t="shared" ref="B1:B3" si="0">A1+1</f></c></row>'
    )
    assert we.load(handmade(tmp_path, rows))["Sheet1!B1"] == 1
