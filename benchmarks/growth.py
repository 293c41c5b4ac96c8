"""Time formulas that look at a whole column from every row, and print the table of docs/speed.md.

    python benchmarks/growth.py [--rows 2000 20000 200000] [--only WORD]

Each figure is the CPU time of one first calculation, without reading a file. Work that grows in step with the
rows takes ten times as long for ten times the rows; work that grows with their square takes a hundred times.
"""

from __future__ import annotations

import argparse
import time
from random import Random

from workbook_engine.calc import Calculator
from workbook_engine.formula import Area, parse
from workbook_engine.model import Block, Model, SheetModel

PATIENCE = 3  # seconds, beyond which the next size is left out
# Column A has 50 distinct texts, B a text for every third row, C amounts, and D dates in order.
FORMULAS = [
    "COUNTIF(A$2:A{row},A{row})",
    "COUNTIF(B$2:B{row},B{row})",
    "SUMIF(A$2:A{row},A{row},C$2:C{row})",
    "SUMIFS(C$2:C{row},A$2:A{row},A{row},B$2:B{row},B{row})",
    'COUNTIFS(B:B,B{row},D:D,"<="&D{row})',
    "SUMPRODUCT((A:A=A{row})*(C:C>0),C:C)",
    "SUMPRODUCT((B$2:B${last}=B{row})*(D$2:D${last}<=D{row})*C$2:C${last})",
    "MATCH(MONTH(D{row}),INDEX(MONTH(Monthly!$2:$2),0),0)",
    'COUNTIF(C:C,">"&C{row})',
    'SUMIF(C:C,">"&C{row})',
    'SUMIF(D:D,"<="&D{row},C:C)',
    'COUNTIFS(C:C,">="&C{row},C:C,"<"&C{row}+0.5)',
    "SUMPRODUCT(--(C$2:C${last}>C{row}))+1",
    "SUMPRODUCT((C$2:C${last}>C{row})*C$2:C${last})",
    "SUMPRODUCT(C$2:C{row},D$2:D{row})",
    "SUMPRODUCT((A$2:A{row}=A{row})*C$2:C{row})",
    'COUNTIF(C$2:C{row},">"&C{row})',
]


def ledger(rows: int) -> dict[tuple[int, int], float | str]:
    chance, cells = Random(1), {}
    for row in range(2, rows + 2):
        keys = f"group {chance.randrange(50)}", f"key {chance.randrange(rows // 3)}"
        values = *keys, round(chance.uniform(-100, 900), 2), 45_000.0 + row * 700 // rows
        cells.update(((row, column), value) for column, value in enumerate(values, 1))
    return cells


def seconds(formula: str, cells: dict[tuple[int, int], float | str]) -> float:
    area = Area(2, 5, len(cells) // 4 + 1, 5)
    data = SheetModel("Data", cells, [Block(area, parse(formula.format(row=2, last=area.bottom), 2, 5))])
    months = SheetModel("Monthly", {(2, column): 44_970.0 + 30 * column for column in range(1, 25)})
    calculator = Calculator(Model("growth", [data, months]))
    start = time.process_time()
    results = calculator.read("Data", area)
    taken = time.process_time() - start
    if not all(isinstance(value, float) for (value,) in results):
        raise SystemExit(f"{formula} gave something other than a number")
    return taken


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--rows", type=int, nargs="+", default=[2_000, 20_000, 200_000])
    parser.add_argument("--only", default="", help="only the formulas that hold this")
    options = parser.parse_args()
    ledgers = list(map(ledger, options.rows))
    print("| In every row |", *(f"{rows:,} rows |" for rows in options.rows))
    print("| --- " * (len(ledgers) + 1) + "|")
    for formula in (formula for formula in FORMULAS if options.only in formula):
        times: list[float] = []
        for cells in ledgers:
            if not times or times[-1] < PATIENCE:
                times.append(seconds(formula, cells))
        shown = [f"{taken:.2g} s |" for taken in times] + ["not run |"] * (len(ledgers) - len(times))
        print(f"| `{formula.format(row=9, last='n')}` |", *shown, flush=True)


if __name__ == "__main__":
    main()
