"""A function on lanes gives what it gives on single values, and decides most of the usual lanes itself."""

from random import Random

import pytest

from tests.calc.random_models import calculator, differences
from tests.support import make_model
from workbook_engine.calc import between
from workbook_engine.calc.program import tape
from workbook_engine.calc.scenarios import run_sweep
from workbook_engine.formula import Area

COUNT = 120
FLOWS = {"C1": "=-100*A1", "C2:C6": "=$B$1*ROW()-20", "D1:D6": "=45000+ROW()*200+$A$1", "E1:E6": [1, 2, 2, 3, 5, 8]}
FLOWS |= {"G1": "=-30*A1", "G2:G24": "=$B$1", "J1:J6": '=IF(ROW()<$A$1+3,C1,"")'}
DATES, RATES, SMALL, AMOUNTS = (200, 60_000), (0.001, 0.3), (1, 6), (5, 40)
EDGES = [0.0, -1.0, 60.0, 61.0, 45_350.999999, 2_958_465.0, 2.9999999999999996, 0.5, 1e-9, 1e200, None, True, "3", "x"]

CASES = [
    *[(f"={name}(A1)", DATES, SMALL) for name in ("YEAR", "MONTH", "DAY")],
    *[(f"={name}(A1,INT(B1)-3)", DATES, AMOUNTS) for name in ("EDATE", "EOMONTH")],
    ("=DATE(2000+A1,B1,B1*2)", AMOUNTS, AMOUNTS),
    *[(f"={name}(A1,B1,10,500,20)", RATES, SMALL) for name in ("IPMT", "PPMT")],
    *[(f"={name}(A1,12,500,B1,9,0)", RATES, SMALL) for name in ("CUMIPMT", "CUMPRINC")],
    *[(f"={name}(A1,B1/10)", AMOUNTS, SMALL) for name in ("FLOOR", "CEILING", "MROUND")],
    ("=TRUNC(A1)+SLN(A1,1,B1)+PV(A1/100,3,,B1)", AMOUNTS, SMALL),
    *[(f"={name}(C1:C6)", SMALL, AMOUNTS) for name in ("STDEV", "STDEV.P", "MEDIAN", "PRODUCT")],
    ("=XIRR(C1:C6,D1:D6)", SMALL, (15, 60)),
    ("=XNPV(A1/50,C1:C6,D1:D6)", SMALL, AMOUNTS),
    ('=SUMIF(C1:C6,">0")+COUNTIFS(C1:C6,"<30",E1:E6,INT(A1))+AVERAGEIF(E1:E6,"<="&INT(A1),C1:C6)', SMALL, AMOUNTS),
    ("=VLOOKUP(A1,E1:F6,1)+INDEX(C1:C6,A1)+LOOKUP(A1,E1:E6,C1:C6)+IFNA(MATCH(INT(B1),E1:E6,0),0)", SMALL, AMOUNTS),
    ("=LOOKUP(B1,C1:C6,E1:E6)+IFNA(MATCH(B1*2-20,C1:C6,0),0)", SMALL, AMOUNTS),
    ("=SUM(OFFSET(C1,A1-1,0,2))+OFFSET(E1,A1-1,0)", SMALL, AMOUNTS),
    ("=IRR(G1:G24)", (1, 30), (0.5, 9)),  # from about -25% to 9%, where the secant method strays
    ("=IRR(J1:J6)+NPV(0.1,J1:J6)+MIRR(J1:J6,0.1,A1/50)+COUNT(J1:J6)", SMALL, (30, 60)),
    ("=LARGE(C1:C6,2)+SMALL(J1:J6,1)+PERCENTILE(C1:C6,0.3)+QUARTILE(J1:J6,3)+VAR(J1:J6)+MAX(J1:J6)", SMALL, AMOUNTS),
    ("=MATCH(TRUE,INDEX(C1:C6>0,0),0)+LOOKUP(2,1/(C1:C6<30),E1:E6)+MATCH(9,J1:J6)", SMALL, AMOUNTS),
    ("=XLOOKUP(A1,E1:E6,C1:C6,,-1)+XMATCH(B1,C1:C6,1)+IFERROR(XIRR(C3:C6,D3:D6),0)", SMALL, (15, 60)),
    ("=ROUND(A1,-2)+ROUNDUP(A1,-1)+ISNA(B1)+IFERROR(IPMT(0.1,B1,3,A1),0)", DATES, SMALL),
    ("=LET(v,C1:C6,w,A1*2,SUM(v)/w)+SUBTOTAL(9,C1:C6)+SUMIF(E1:E6,2,C1)+SUMPRODUCT(ABS(C1:C6))", SMALL, AMOUNTS),
]


@pytest.mark.parametrize("date1904", [False, True])
@pytest.mark.parametrize(("formula", "first", "second"), CASES)
def test_lanes_agree_with_single_values(formula, first, second, date1904, monkeypatch):
    chance, singly, distinct_lanes = Random(1), [], tape.distinct_lanes

    def noting(*arguments):
        singly.extend((found := distinct_lanes(*arguments))[1])
        return found

    monkeypatch.setattr(tape, "distinct_lanes", noting)
    model = make_model({"A1": first[0], "B1": second[0], **FLOWS, "H1": formula}, date1904=date1904)
    usual = [
        [round(chance.uniform(*limits), chance.choice((3, 9))) for _ in range(COUNT)] for limits in (first, second)
    ]
    odd = [EDGES + usual[0][: len(EDGES)], usual[1][: len(EDGES)] + EDGES]
    for columns in (odd, usual):
        singly.clear()
        scenarios = {("Sheet1", Area.parse(cell)): values for cell, values in zip(("A1", "B1"), columns, strict=True)}
        outputs = [("Sheet1", Area.parse("H1"))]
        swept, expected = (run_sweep(calculator(model, fast_paths=fast), scenarios, outputs) for fast in (True, False))
        assert not differences(swept, expected, 1e-8 if "IRR(G" in formula else 1e-11)  # IRR stops short of its root
    assert len(singly) < COUNT / 10 + COUNT * ("&" in formula)


def test_long_blocks_have_the_same_kernels(monkeypatch):
    monkeypatch.setattr(between, "LONG_BLOCKS", 0)
    monkeypatch.setattr(between, "MANY_CELLS", 0)
    cells = {"A1": 0.1, "B1:B12": "=IPMT($A$1,ROW(),10,500)", "C1:C12": "=EDATE(45000*$A$1,ROW())+YEAR(ROW()*999)"}
    scenarios = {("Sheet1", Area.parse("A1")): [0.1, 0.0, -0.5, 1.25, True, None, "x"]}
    outputs = [("Sheet1", Area.parse("B1:C12"))]
    results = (run_sweep(calculator(make_model(cells), fast_paths=fast), scenarios, outputs) for fast in (True, False))
    assert not differences(*results, 1e-11)
