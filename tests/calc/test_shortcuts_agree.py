"""What is shared between the cells of a block, and a first calculation's order, change no result."""

import math
from random import Random

import pytest

from tests.calc.random_models import EVERYTHING, calculator, differences, flipped, random_model
from tests.support import evaluate, make_model
from workbook_engine.calc import scheduler
from workbook_engine.calc.general import calls, sharing, sifting
from workbook_engine.formula import Area
from workbook_engine.functions.matching import catalog, criteria, ranking, tallies
from workbook_engine.functions.values import ExcelError

pytestmark = pytest.mark.filterwarnings("ignore::workbook_engine.WorkbookWarning")

LAST = 40
ROUNDS = 4
KEYS = ["a", "A", "b", "c*", "cd", "", "1", "TRUE", 1.0, 2.0, 0.0, 0.3, 0.1 + 0.2, True, False, None]
AMOUNTS = [0.1, 0.2, 0.7, -3.0, 5.0, 1e-9, 1e16, 0.0]
ODD_AMOUNTS = ["x", "4", True, None, ExcelError.NA, ExcelError.DIV0, 1e308]
# As formulas in row 10 spell them: whole, fixed, growing, shrinking, sliding, and reaching past the used rows.
SPANS = ["{0}:{0}", "{0}$2:{0}$40", "{0}$2:{0}10", "{0}10:{0}$40", "{0}2:{0}14", "{0}$1:{0}$90"]
CRITERIA = ["A10", "B10", '">"&C10', '"<="&C10', '"<>"&A10', '"a"', '"="', '"*"&A10', "C10"]
FORMULAS = [
    "COUNTIF({a},{x})",
    "COUNTIF({c},{x})",
    "SUMIF({a},{x},{c})",
    "SUMIF({c},{x})",
    "AVERAGEIF({b},{x},{c})",
    "COUNTIFS({a},{x},{b},{y})",
    "SUMIFS({c},{a},{x},{c},{y})",
    "MAXIFS({c},{b},{x})-MINIFS({c},{a},{x},{b},{y})",
    "AVERAGEIFS({c},{a},{x},{b},B10)",
    "SUMIF(A$2:A10,A10,Other!C$4:C12)",
    "SUMIF(A$2:A9,A10,E$2:E9)/3+1",
    "COUNTIF(E$2:E9,E9)+COUNTIF({a},{x})",
    "SUMPRODUCT(({a}=A10)*{c})",
    "SUMPRODUCT(--({a}=A10),--(B10{o}{b}),{c})",
    "SUMPRODUCT(({b}=B10)*({c}{o}C10)*-{c}*0.1,{c})",
    "SUMPRODUCT(({a}{o}A10)*1)",
    "SUMPRODUCT(({a}=A10),{c})",
    "SUMPRODUCT((LEFT({a})=A10)*ISNUMBER({c})*(ROW({b})>$C$3))",
    "SUMPRODUCT(IF({c}>0,1,2)*({a}=A10))",
    "SUMPRODUCT(--({c}{o}C10))+SUMPRODUCT((B10{o}{b})*{c})",
    "SUMPRODUCT({c},{c}/3)+SUMPRODUCT(({c}=C10)*LEN({a}))",
    "SUMPRODUCT((E$2:E9>C10)*C$2:C9)+1",
    'SUMIF({b},"{o}"&B10,{c})+AVERAGEIF({c},"{o}"&C10)',
    'SUMIFS({c},{b},">="&C10,{b},"{o}"&B10)+COUNTIFS({c},"<"&B10,{c},">0",{a},"<>a")',
    "C10/SUM({c})+MAX({c}*2)",
    "MATCH(A10&B10,INDEX({a}&{b},0),0)",
    "SUM(IF({a}=A10,IF(B$2:B$30<>1,{c})))",
    "MATCH(LEN(A10),LEN(Other!$4:$4),0)+SUMPRODUCT(N(+LEN(Other!$5:$5&A10)>2))",
]
LIMITS = [
    (tallies, "SHORTEST"),
    (tallies, "ASKED_FIRST"),
    (catalog, "SHORTEST_SORTED"),
    (criteria, "FEWEST_LEFT_OUT"),
    (sifting, "SHORTEST"),
]


def ledger(chance, text):
    fills_whole_columns = "ROW" in text or "}&{" in text  # a million values, for each cell that works alone
    oddness, span = chance.choice((0, 0, 0.1)), chance.choice(SPANS[fills_whole_columns:2] + SPANS[1:])
    ranges = {letter.lower(): span.format(letter) for letter in "ABC"}
    x, y = chance.choices(CRITERIA, k=2)
    text = text.format(**ranges, x=x, y=y, o=chance.choice(["=", "<>", "<", ">=", ">", "<="]))
    cells = {f"{letter}2:{letter}{LAST}": chance.choices(KEYS, k=LAST - 1) for letter in "AB"}
    for address, count in (f"C2:C{LAST}", LAST - 1), ("Other!A4:C30", 81):
        cells[address] = [chance.choice(ODD_AMOUNTS if chance.random() < oddness else AMOUNTS) for _ in range(count)]
    if chance.random() < 0.3:  # it waits for the formulas, and lies just below their ranges
        cells[f"C{LAST + 1}"] = "=SUM(E10:E12)" if span in SPANS[1:4] else "=1+1"
    cells[f"E10:E{LAST}"] = chance.choice(["=", "=", "#="]) + text
    return make_model(cells), text


def test_shared_work_gives_what_each_cell_gives_alone(monkeypatch):
    def set_limits(limit):
        for module, name in LIMITS:
            monkeypatch.setattr(module, name, limit)

    used = {"selection": 0, "total": 0, "near": 0, "everywhere": 0, "span": 0}
    for owner, name in (
        (tallies.Stretch, "selection"),
        (sifting._Rows, "total"),
        (catalog.Catalog, "near"),
        (sharing, "everywhere"),
        (ranking.Ranking, "span"),
    ):

        def counted(*arguments, name=name, real=getattr(owner, name)):  # noqa: B008
            used[name] += 1
            return real(*arguments)

        monkeypatch.setattr(owner, name, counted)
    monkeypatch.setattr(catalog, "_SCANS_BEFORE_INDEXING", 1)
    area = Area(10, 5, LAST, 5)
    for seed in range(ROUNDS * len(FORMULAS)):
        chance = Random(seed)
        model, text = ledger(chance, FORMULAS[seed % len(FORMULAS)])
        monkeypatch.setattr(scheduler, "FEWEST_CELLS_ONCE", chance.choice((0, 99)))
        quick = calculator(model)
        for _ in range(2):
            set_limits(math.inf)
            expected = calculator(quick.model, fast_paths=False).read("Sheet1", area)
            set_limits(2)
            assert not differences(quick.read("Sheet1", area), expected)[:3], (seed, text)
            sheet, cell = chance.choice(["Sheet1", "Sheet1", "Other"]), (chance.randint(2, 12), chance.randint(1, 3))
            quick.write(sheet, Area.of_cell(*cell), [[chance.choice(KEYS)]])
    assert min(used.values()) > 20, used


def test_a_first_calculation_gives_the_same_in_any_order(monkeypatch):
    for seed in range(60):
        chance = Random(seed)
        model, across, formulas = random_model(chance)
        area = flipped(EVERYTHING, across)
        with monkeypatch.context() as plainly:
            plainly.setattr(calls, "SHORT_TOTALS", {})
            plainly.setattr(scheduler, "FEWEST_STEPS_ONCE", 0)
            expected = calculator(model, fast_paths=False).read("Sheet1", area)
        monkeypatch.setattr(scheduler, "FEWEST_CELLS_ONCE", 999)
        monkeypatch.setattr(scheduler, "FEWEST_STEPS_ONCE", 999)
        first = calculator(model)
        first.read("Sheet1", Area.of_cell(*chance.choice(list(area.cells()))))
        assert not differences(first.read("Sheet1", area), expected)[:3], (seed, formulas)


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("=MATCH(3,MONTH(2:2),0)", 2),
        ("=MATCH(1,MONTH(2:2),0)", 3),  # a blank is in January 1900
        ("=SUM(MONTH(2:2))", 2 + 3 + 16_382),
        ("=SUM(LEN(MONTH(2:2)*10))", 2 * 16_384),
        ('=INDEX(TEXT(MONTH(2:2),"00"),16384)', "01"),
        ("=SUM(--(RANDBETWEEN(2:2*0,1000000)=0))<9", True),
    ],
)
def test_a_function_over_a_whole_row_counts_its_blank_cells(formula, expected):
    assert evaluate(formula, {"A2:B2": [45_700, 45_730]}) == expected  # 12 February and 14 March 2025
