"""Seeded random models, with text, blanks and errors mixed in, for comparing ways of calculating."""

import math
from dataclasses import replace

from tests.support import NOW, make_model
from workbook_engine.calc import Calculator
from workbook_engine.formula import Area
from workbook_engine.formula.tree import Reference, transform
from workbook_engine.functions.values import ExcelError
from workbook_engine.model import Iteration

FIRST, LAST = 4, 27
DATA, RESULTS = "ABC", "DEFG"
EVERYTHING = Area(1, 1, LAST + 2, 12)
ODD_VALUES = [None, None, "", "a", "A", "b", "7", True, False, ExcelError.NA, ExcelError.DIV0, 1e200, -1e-200]
NUMBERS = [0.0, 1.0, 2.0, 3.0, -1.0, 0.5, 0.1, 0.2, 0.3, 0.1 + 0.2, 2.5, 1.005, 100.0, -7.25]

FORMS = [
    *["({x}+{x})", "({x}-{x})", "({x}*{x})"] * 4,
    *["({x}/{x})", "({x}^{s})", "-{x}", "+{x}", "{x}%", "IF({c},{x},{x})", "IF({c},{x},{x})", "IF({x},{x})"],
    *["MIN({x},{x})", "MAX({x},{x})", "MAX({r},{x})", "MIN({r})", "SUM({r})", "SUM({x},{r})", "SUM({g})", "ABS({x})"],
    *["ROUND({x},{s})", "IFERROR({x},{x})", "({c}*{x})"],
]
RARE_FORMS = [
    *["({x}&{x})", "IFNA({x},{x})", "CHOOSE({x},{x},{x})", "AVERAGE({r},{x})", "MAX({g})", "COUNT({r})", "{c}"],
    *["ROUNDUP({x},{s})", "ROUNDDOWN({x},{s})", "INT({x})", "MOD({x},{x})", "SQRT({x})", "LN({x})", "EXP({x})"],
    *["SIGN({x})", "PMT({x},{x},{x})", "FV({x},{s},{x},{x},{x})", "PV({x},{s},{x})", "NPV({x},{r})", "LEN({x})"],
    *[
        "VLOOKUP({x},{t},2,FALSE)",
        "VLOOKUP({x},$I$4:$J$27,2)",
        "MATCH({x},$I$4:$I$27)",
        "VLOOKUP({x},{t},{x})",
        "MATCH({x},{l},0)",
        "MATCH({x},{l})",
        "INDEX({l},{x})",
    ],
    *["INDEX({t},{x},{x})", "SUMIF({l},{x},{l})", 'SUMIFS({l},{l},">"&{x},{l},{x})', "COUNTIF({r},{x})", "ROW()"],
    *["SUMPRODUCT({l},{l})", "SUMPRODUCT(({l}>{x})*{l})", "MEDIAN({x},{x},{r})", "({l}*{x})", 'IF({c},"",{x})'],
    *["SUM(IF({c},{r},{x}))", "OFFSET($A$4,{s}+{x},0)", "SUM($A$4:INDEX({l},{x}))", "LET(v,{x},v*v)", "IRR({l})"],
]
IRREGULAR_FORMS = [
    *["OFFSET(K1,{s},0)", "SUM(OFFSET(K1,0,0,{x}))", "OFFSET(I4,{x},1)", 'INDIRECT("K"&{s})', "twice", "RAND()"],
    *["IFS({c},{x},{c},{x})", "SWITCH({x},1,{x},{x})", "CHOOSE({s},{x},{r})", "LOOKUP({s},I4:I11,{l})", "N({x})"],
    *["HLOOKUP({s},{t},2,0)", "SUMIF(I4:I11,{s},{l})", "INDEX({l},{s})", "XLOOKUP({s},I4:I11,{l},{x})", "{l}"],
    *["SUM(K1:INDEX(K1:K3,{s}))", "IPMT({x},{s},5,{x})", "PPMT({x},{s},5,{x},{x},{x})", "YEAR({x})", "TEXT({x},0)"],
    *[
        "XNPV({x},{l},N4:N11)",
        "XIRR({l},N4:N11)",
        "XIRR({l},N4:N11,{x})",
        "STDEV({l})",
        "PRODUCT({r},{x})",
        "TRUNC({x})",
    ],
    *['COUNTIFS({l},{x},{l},">0")', "AVERAGEIF({l},{x})", "CEILING({x},{x})", "FLOOR({x},{x})", "MROUND({x},{x})"],
    *["CUMIPMT({x},9,{x},{s},3,0)", "PV({x},3,,{x})", "SLN({x},{x},{x})", "MATCH({x},N4:N11)", "INDEX({t},{x},2)"],
    *[
        "LOOKUP({x}*500,N4:N11,{l})",
        "VLOOKUP({x},I4:J27,2,0)",
        "SUM(OFFSET(A1,{x},0,{x}))",
        "SUM({l}*{x})",
        "XLOOKUP({x},{l},{l},{x})",
        "XLOOKUP({x},N4:N11,{l})",
        "LOOKUP({x},{l},{l})",
        "LOOKUP({x},{t})",
        "MAX(IF({l}>{x},{l}))",
        "LARGE(I4:J27,2)+SMALL({t},2)",
    ],
    *["EOMONTH({x}*400,{x})", "EDATE({x}*4000,{x})", "MONTH({x}*99)", "DAY({x}*99)", "DATE(2020,{x},{x})"],
    *["MATCH(TRUE,INDEX({l}>{x},0),0)", "LOOKUP(2,1/({l}>{x}),{l})", "XMATCH({x},{l},{s}-1)", "MATCH({x},{l},)"],
    *["XLOOKUP({x},{l},{l},,{s}-1)", "LOOKUP({x},{l})", "MIN(IF({l}>{x},{l}))", "AVERAGE(IF(I4:I11>1,J4:J11,{l}))"],
    *["IRR(IF(N4:N11>300,{l},-9))", "MIRR({l},{x},0.1)", "NPV({x},{r},{x})", "IRR((K3,{l}))", "SUM(Sheet1:Other!K1)"],
    *["SMALL({r},{s})", "LARGE({l},{x})", "PERCENTILE({r},{x})", "QUARTILE({l},{s})", "VAR({r})", "COUNT({r},{l})"],
    *["SUBTOTAL(9,{r})", "SUMIF(I4:I11,{s},K1)", "COUNTIF(K:K,{x})", "ROUND({x}*99,-{s})", "ISNA({x})", "ISERR({x})"],
    *["SUMPRODUCT(ABS({l})*(YEAR(N4:N11)>1901))", "SUMPRODUCT(IF({l}>1,1,{x})*{l})", "SUMPRODUCT(INDEX({l},{l}))"],
    *["LET(v,{r},w,{x},SUM(v)-w)", "LET(v,{x},LET(v,v+1,v))", "LET(v,{l},SUM(v*{x}))", "gap({x},{x})", "gap({r},1)"],
]
SPILLS = [
    *["#=B1:B3*K1-A2:A4", "#=SEQUENCE(1+(N(K1)>1))", "#=SORT(B1:B4)", "#=IF(B1:B3>K2,A1:A3,K3)", "#=TRANSPOSE(A8:B8)"],
    *["#=IFERROR(1/B1:B4,A1)", "#=ROUND(B1:B3,1)+SEQUENCE(3)*SUM(A1:A3*K2)", "#=IF(K1,A1:A2,-B1:B2)"],
    *["#=BYROW(A1:B4,LAMBDA(v,MAX(v)))", "#=SUMIF(I4:I11,I4:I6,B1:B8)", "#=INDEX(B1:B8,A1:A3)", "#=gap(B1:B3,K2)"],
]
SHARING = [
    *["=AGGREGATE(14,6,$A$1:$B$8/($A$1:$B$8>$K$1),ROWS(L$4:L4))", "=A4+SUMSQ($A$1:$B$8)", "=1+SUMSQ($I$5:$I$27*$K$1)"],
    "=IF(ROW()>4+$K$2,0,SUMPRODUCT(LEN($A$1:$B$8)*(MOD(N4,3)=1),$I$4:$J$11,$A$1:$B$8)+RANK(I4,$I$4:$J$27,$K$1))",
]
CONDITIONS = [
    *["({x}>{x})", "({x}={x})", "({x}<={x})", "({x}<>{x})", "({x}>0)", "({x}=0)"] * 2,
    *["AND({c},{c})", "OR({c},{x})", "NOT({c})", "AND({r})", "ISNUMBER({x})", "ISBLANK({x})", "ISERROR({x})"],
]


def value(chance, oddness):
    return chance.choice(ODD_VALUES if chance.random() < oddness else NUMBERS)


def formula(chance, column, recurrent, rarity):
    """For row FIRST of a column. It reads columns to its left and, if recurrent, earlier rows of any."""
    earlier = DATA + RESULTS[: RESULTS.index(column)]

    def leaf():
        kind = chance.random()
        if recurrent and kind < 0.35:
            return f"{chance.choice(RESULTS)}{FIRST - chance.choice((1, 1, 1, 2))}"
        if kind < 0.7:
            return f"{chance.choice(earlier)}{FIRST}"
        return f"$K${chance.randint(1, 3)}" if kind < 0.88 else repr(abs(chance.choice(NUMBERS)))

    def expand(hole, depth):
        left, right = sorted(chance.choices(earlier, k=2))
        if hole == "x" and depth <= 0:
            return leaf()
        if hole == "r":
            return f"{left}{FIRST - chance.randint(0, 2)}:{right}{FIRST}"
        if hole == "g":
            back = recurrent and chance.random() < 0.5
            line = chance.choice(RESULTS) if back else left
            return f"{line}${FIRST - back - chance.randint(0, 1)}:{line}{FIRST - back}"
        if hole in "lt":
            return f"${left}${FIRST}:${right if hole == 't' else left}${LAST}"
        if hole == "s":
            return str(chance.randint(0, 3))
        forms = (
            CONDITIONS[: None if depth > 0 else 6] if hole == "c" else RARE_FORMS if chance.random() < rarity else FORMS
        )
        first, *rest = chance.choice(forms).split("{")
        return first + "".join(expand(part[0], depth - chance.randint(1, 2)) + part[2:] for part in rest)

    text = expand("x", 3)
    return "=" + (f"{text}{chance.choice('+-')}{leaf()}" if chance.random() < 0.3 else text)


def random_model(chance):
    oddness, recurrent, rarity = chance.choice((0, 0, 0.03, 0.3)), chance.random() < 0.5, chance.choice((0, 0.2, 0.5))
    cells = {
        f"A1:C{LAST}": [value(chance, oddness) for _ in range(3 * LAST)],
        f"D1:G{FIRST - 1}": [value(chance, oddness) for _ in range(4 * (FIRST - 1))],
        f"I{FIRST}:I{LAST}": sorted(chance.choices(NUMBERS, k=LAST - FIRST + 1)),
        f"J{FIRST}:J{LAST}": [value(chance, oddness) for _ in range(FIRST, LAST + 1)],
        "K1:K3": [value(chance, oddness) for _ in range(3)],
        **{f"{column}{FIRST}:{column}{LAST}": formula(chance, column, recurrent, rarity) for column in RESULTS},
        "L1": f"=SUM(G{FIRST}:G{LAST})",
        "L2": f"=IFERROR(E{LAST},F{LAST})",
    }
    model = make_model(cells)
    across = chance.random() < 0.3
    if across:
        _transpose(model.sheets[0])
    return model, across, {key: text for key, text in cells.items() if isinstance(text, str)}


def irregular_model(chance):
    """Every cell of A1:F8 has a formula of its own. Some read later cells: through an untaken branch, or in a loop."""
    oddness, rarity = chance.choice((0, 0, 0.1)), chance.choice((0, 0.2, 0.5))
    places = [f"{column}{row}" for column in "ABCDEF" for row in range(1, 9)]
    cells = {"K1:K3": [value(chance, oddness) for _ in range(3)], "I4:J27": [value(chance, oddness) for _ in range(48)]}
    cells["Other!K1"], cells["N4:N11"] = "=Sheet1!K2*3", [200 * number + 100 for number in range(8)]

    def expand(hole, depth, earlier):
        column = chance.choice([place[0] for place in earlier if place[1] == "8"] or "K")
        top, bottom = sorted(chance.choices(range(1, 9), k=2))
        if hole == "x" and depth <= 0:
            return chance.choice([*earlier[-9:], *earlier[:3], "$K$1", "$K$2", "K3", repr(abs(chance.choice(NUMBERS)))])
        if hole in "rglts":
            table = "A1:B8" if len(earlier) > 16 else "I4:J9"
            return {"l": f"{column}1:{column}8", "t": table, "s": str(top // 2)}.get(
                hole, f"{column}{top}:{column}{bottom}"
            )
        rare = [form for form in (*RARE_FORMS, *IRREGULAR_FORMS * 2) if "$A$4" not in form]
        forms = CONDITIONS[: None if depth > 0 else 6] if hole == "c" else rare if chance.random() < rarity else FORMS
        first, *rest = chance.choice(forms).split("{")
        return first + "".join(expand(part[0], depth - chance.randint(1, 2), earlier) + part[2:] for part in rest)

    for number, place in enumerate(places):
        text = expand("x", chance.randint(0, 2), places[:number])
        cells[place] = chance.choice(["={}"] * 8 + ["{{={}}}", "#=@({})"]).format(text)
    iteration = None
    shape = chance.choice(("plain", "loop", "loop", "untaken", "spill", "spill", "table", "shared"))
    if shape == "loop":
        iteration = Iteration(100, 0.001)
        cells["L1"] = "=IFERROR(MAX(-9,MIN(9,N(B8))),2)+N(L3)*0.1"
        cells["L2"] = chance.choice(("=MAX(0,L1-1)", "=IF(L1>100,0,-2*L1)", "=AVERAGE(L1,L3)", "=NPV(0.1,L1,5)"))
        cells["L3"], cells["C1"] = "=SUM(L1:L2)", "=L3"
    elif shape == "untaken":
        cells["L1"], cells["L2"], cells["C1"] = "=IF(N(K1)>1,L2*2,B8)", "=IF(N(K1)>1,B7,L1+1)", "=L1-L2"
    elif shape == "spill":
        cells["L1"] = chance.choice(SPILLS)
        cells["C1"] = chance.choice(("=SUM(L1:L5)", "=L2", "=SUM(L1#)"))
    elif shape == "shared":
        cells["L4:L7"], cells["C1"] = chance.choice(SHARING), "=SUM(L4:L7)"
    elif shape == "table":
        cells |= {"L1": "=B8+B2", "M1:N1": [2, 0.5], "L2:L3": [1, 3], "M2:N3": "{=TABLE($K$2,$K$3)}", "C1": "=M2+N3"}
        cells |= chance.choice(({}, {"P1": "=C8", "O2:O5": [1, 2, 0, -1], "P2:P5": "{=TABLE(,$K$3)}", "F8": "=P2-P5"}))
    names = {"twice": "=Sheet1!$K$1*2", "gap": "=LAMBDA(a,b,a*Sheet1!$K$2-b)"}
    return make_model(cells, names, iteration=iteration), cells


def flipped(area, across=True):
    return Area(area.left, area.top, area.right, area.bottom) if across else area


def _transpose(sheet):
    def swap(node):
        return replace(node, rows=node.columns, columns=node.rows) if isinstance(node, Reference) else node

    sheet.constants = {(column, row): item for (row, column), item in sheet.constants.items()}
    sheet.blocks = [
        replace(block, area=flipped(block.area), tree=transform(block.tree, swap)) for block in sheet.blocks
    ]


def calculator(model, **options):
    return Calculator(model.editable_copy(), now=NOW, seed=1, **options)


def differences(first, second, tolerance=0.0):
    def same(a, b):
        return type(a) is type(b) and (
            a == b or (type(a) is float and math.isclose(a, b, rel_tol=tolerance, abs_tol=tolerance**1.5))
        )

    return [
        (row, column, a, b)
        for row, pair in enumerate(zip(first, second, strict=True), 1)
        for column, (a, b) in enumerate(zip(*pair, strict=True), 1)
        if not same(a, b)
    ]
