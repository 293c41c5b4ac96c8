import numpy as np
import numpy_financial as npf
import pytest

from tests.support import make_model
from workbook_engine import WorkbookWarning
from workbook_engine.calc import Calculator, between
from workbook_engine.calc import scenarios as run
from workbook_engine.calc.general import sharing
from workbook_engine.calc.scenarios import run_sweep
from workbook_engine.calc.sweep import plan
from workbook_engine.formula import Area
from workbook_engine.functions.values import ExcelError
from workbook_engine.model import Iteration


def sweep(cells, inputs, outputs, **options):
    scenarios = {("Sheet1", Area.parse(address)): list(values) for address, values in inputs.items()}
    return run_sweep(Calculator(make_model(cells, **options)), scenarios, [("Sheet1", Area.parse(a)) for a in outputs])


@pytest.fixture
def as_blocks(monkeypatch):
    monkeypatch.setattr(between, "LONG_BLOCKS", 0)
    monkeypatch.setattr(between, "MANY_CELLS", 0)


@pytest.fixture(params=["program", "blocks"])
def only_lanes(request, monkeypatch):
    if request.param == "blocks":
        request.getfixturevalue("as_blocks")
    monkeypatch.setattr(run, "_one_scenario", lambda *arguments: pytest.fail("a scenario left the lanes"))


def test_balances_npv_and_irr_in_small_chunks(only_lanes, as_blocks, monkeypatch, each_kind_of_loop):
    monkeypatch.setattr(plan, "CHUNK_CELLS", 20_000)
    monkeypatch.setattr(plan, "CACHED_CHUNK_CELLS", 20_000)
    rates = np.linspace(0.001, 0.02, 300).tolist()
    cells = {
        "H1": 0.01, "A1": 1000, "A2:A61": "=A1*(1+$H$1)-20", "B1": -900, "B2:B61": "=20+A1*$H$1",
        "H2": "=NPV(H1,B2:B61)", "H3": "=IRR(B1:B61,0.02)",
    }  # fmt: skip
    balances, values, returns = sweep(cells, {"H1": rates}, ["A61", "H2", "H3"])
    assert balances == pytest.approx(npf.fv(rates, 60, 20, -1000).tolist())
    for number in (0, 150, 299):
        rate = rates[number]
        flows = 20 + npf.fv(rate, np.arange(60), 20, -1000) * rate
        assert values[number] == pytest.approx(npf.npv(rate, [0, *flows]))
        assert returns[number] == pytest.approx(npf.irr([-900, *flows]), abs=1e-8)


def test_a_bad_scenario_spoils_no_other(only_lanes):
    cells = {"A1": 1, "B1:B20": "=ROW()/$A$1", "C1": "=SUM(B1:B20)"}
    (totals,) = sweep(cells, {"A1": [2.0, 0.0, "x", "10", ExcelError.NA, None]}, ["C1"])
    assert totals == [105, ExcelError.DIV0, ExcelError.VALUE, pytest.approx(21), ExcelError.NA, ExcelError.DIV0]


def test_offset_follows_each_scenario(only_lanes):
    cells = {"A1": 0, "B1:B9": "=ROW()*$A$1", "C1": "=OFFSET(B1,A1,0)"}
    assert sweep(cells, {"A1": [1.0, 8.0, 4.0]}, ["C1"]) == [[2, 72, 20]]


def test_offset_sees_an_input_that_it_points_at(only_lanes):
    assert sweep({"A1:A3": 1, "B1": "=A3+OFFSET(D1,2,-3)"}, {"A3": [2.0, 5.0]}, ["B1"]) == [[4, 10]]


@pytest.mark.parametrize("payment", [10.0, "none"])
def test_blocks_beside_a_long_loop(payment, only_lanes, as_blocks, each_kind_of_loop):
    cells = {"H1": 0, "H2": 10, "A1": 0, "A2:A101": "=A1+B2", "B2:B101": "=$H$1*2", "C2:C101": '=IFERROR(A2-$H$2,"")'}
    cells |= {"D2:D101": "=SUM(C$2:C2)", "H3": "=SUM(A:A)"}
    totals, sums = sweep(cells, {"H1": [1.0, 3.0], "H2": [10.0, payment]}, ["D101", "H3"])
    assert sums == [10_100, 30_300]
    assert totals == [10_100 - 1000, 30_300 - 1000 if payment == 10 else 0]


def test_a_dynamic_array_grows_with_each_scenario():
    assert sweep({"A1": 1, "B1": "#=SEQUENCE(A1)", "C1": "=SUM(B1:B9)"}, {"A1": [2.0, 4.0]}, ["C1"]) == [[3, 10]]


def test_iteration_converges_in_each_scenario_or_gives_an_error():
    cells = {"A1": 0.5, "B1": "=100+A1*B1"}
    with pytest.warns(WorkbookWarning, match="does not converge.*scenario 2"):
        (results,) = sweep(cells, {"A1": [0.2, 2.0]}, ["B1"], iteration=Iteration(100, 1e-9))
    assert results == [pytest.approx(125), ExcelError.NUM]


def test_a_frozen_cell_on_the_way_is_reported():
    model = make_model({"A1": 1, "B1": "=MACRO(A1)", "C1": "=B1+A1"})
    model.sheets[0].stored[1, 2] = 10.0
    with pytest.warns(WorkbookWarning, match="Sheet1!B1 is frozen"):
        results = run_sweep(Calculator(model), {("Sheet1", Area.parse("A1")): [5.0]}, [("Sheet1", Area.parse("C1"))])
    assert results == [[15]]


def test_a_payment_over_no_periods_within_a_loop_is_an_error_in_that_row_alone():
    cells = {"H1": 0, "A1": 0, "B2:B31": [0] + [10] * 29, "C2:C31": -100, "A2:A31": "=IFERROR(PMT(A1*0+$H$1,B2,C2),7)"}
    assert sweep(cells, {"H1": [0.0, 0.1]}, ["A2", "A31"]) == [[7, 7], pytest.approx([10, npf.pmt(0.1, 10, -100)])]


@pytest.mark.parametrize("formula", ["=$H$1+0.2-B2", "=IF(A1<9,$H$1,0)+0.2-B2"])
def test_a_near_cancellation_snaps_among_sums_that_do_not(formula, only_lanes):
    cells = {"H1": 0, "A1": 0, "B2:B31": 0.3, "A2:A31": formula}
    assert sweep(cells, {"H1": [0.77, 0.1, 1.23]}, ["A31"]) == [[0.77 + 0.2 - 0.3, 0, 1.23 + 0.2 - 0.3]]


def test_circular_interest_iterates_on_all_lanes_at_once(only_lanes):
    cells = {"H1": 0.05, "A1": 1000, "B2:B6": "=$H$1*AVERAGE(A1:A2)", "A2:A6": "=A1+B2-150"}
    rates = np.linspace(0.01, 0.2, 40)
    balance = 1000.0
    for _ in range(5):
        balance = (balance * (1 + rates / 2) - 150) / (1 - rates / 2)
    (found,) = sweep(cells, {"H1": rates.tolist()}, ["A6"], iteration=Iteration())
    assert found == pytest.approx(balance.tolist(), rel=1e-12)


def test_a_data_table_between_input_and_output_stays_in_lanes(only_lanes):
    cells = {"A1": 1, "A2": 2, "C1": "=A1*A2", "B2:B4": [10, 20, 30], "C2:C4": "{=TABLE(,$A$2)}", "D1": "=SUM(C1:C4)"}
    assert sweep(cells, {"A1": map(float, range(12))}, ["D1"]) == [[62 * n for n in range(12)]]


def test_scenarios_with_a_spill_of_one_size_run_together(monkeypatch):
    one_scenario, singly = run._one_scenario, []
    monkeypatch.setattr(run, "_one_scenario", lambda *given: (singly.append(given[3]), one_scenario(*given))[1])
    cells = {"A1": 1, "A2": 1, "B1": "#=SEQUENCE(A1)*A2", "C1": "=SUM(B1:B9)"}
    (totals,) = sweep(cells, {"A1": [1.0, 2.0, 4.0] * 20, "A2": map(float, range(60))}, ["C1"])
    assert totals == [(1, 3, 10)[n % 3] * n for n in range(60)]
    assert singly == [1, 2]


def test_precision_as_displayed_rounds_inputs_and_results():
    model = make_model({"A1": 1, "B1": "=A1/3", "C1": "=B1*3"}, precision_as_displayed=True)
    calculator = Calculator(model, number_formats=lambda sheet, row, column: "0.0" if column < 3 else "General")
    scenarios = {("Sheet1", Area.parse("A1")): [1.0, 1.94] * 6}
    (found,) = run_sweep(calculator, scenarios, [("Sheet1", Area.parse("A1:C1"))])[::3]
    assert found == [1.0, 1.9] * 6
    assert run_sweep(calculator, scenarios, [("Sheet1", Area.parse("C1"))]) == [[0.3 * 3, 0.6 * 3] * 6]


def test_a_loop_of_zeros_stays_in_lanes(only_lanes):
    cells = {"A1": 0.1, "A2": 0, "B1": "=A1*(A2+B2)/2", "B2": "=A2+B1"}
    assert sweep(cells, {"A1": np.linspace(0.1, 0.2, 12).tolist()}, ["B2"], iteration=Iteration()) == [[0] * 12]


def test_cells_that_share_work_still_do_so_and_a_branch_waits_until_it_is_taken(monkeypatch):
    everywhere, worked = sharing.everywhere, []
    monkeypatch.setattr(sharing, "everywhere", lambda *given: (worked.append(1), everywhere(*given))[1])
    cells = {
        "H1": 0,
        "A1:A99": "=ROW()*$H$1",
    }
    cells["C1:C30"] = "#=IF($H$1>9,SMALL(IF($A$1:$A$99>20,$A$1:$A$99),ROWS(C$1:C1)),0)"
    results = sweep(cells, {"H1": map(float, range(12))}, ["C1:C30"])
    assert results == [[0] * 10 + [10 * (rank + 2), 11 * (rank + 1)] for rank in range(1, 31)]
    assert len(worked) <= 3  # for two scenarios, and once while tracing
