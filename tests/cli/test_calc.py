import json
import subprocess
import sys

import openpyxl
import pytest

from tests.commands import run, write_cells, write_offer


def test_json_is_one_object_from_name_to_value(offer):
    result = run("calc", offer, "--set=price=0", "--get=cost", "--get=per_euro", "--get=Offer!E1:F1", "--json")
    assert result.json == {"cost": 0, "per_euro": {"error": "#DIV/0!"}, "Offer!E1:F1": [["North Small", 500]]}
    assert (result.status, result.err) == (0, "")


def test_numbers_and_dates_are_readable(offer):
    result = run("calc", offer, "--set=rate=10%", "--get=cost", "--get=Paid on", "--get=Offer!A3:B4")
    assert result.out == "cost = 6600\nPaid on = 2026-02-14\nOffer!A3:B4 =\nStart\t2026-01-15\nBrand\tNorth\n"


def test_headline_results_show_as_in_excel(offer):
    assert run("calc", offer) == (0, "Cost     € 6,300.00\nPayback        12.6\n", "")
    assert run("calc", offer, "--locale=nl-NL").out == "Cost     € 6.300,00\nPayback        12,6\n"
    assert run("calc", offer, "--json").json == {"Cost": 6300, "Payback": 12.6}


def test_a_model_without_headlines_gets_a_summary(tmp_path):
    path = write_offer(tmp_path / "plain.xlsx", conventions=False)
    assert "1 sheet, 6 formula cells, 1 error\n  Offer!B15 is #DIV/0!" in run("calc", path, "--set=price=0").out
    assert run("calc", path, "--json").json == {"sheets": 1, "formula_cells": 6, "errors": 0}


def test_a_failing_check_exits_with_1_and_the_workbook_shows_it(offer, tmp_path):
    result = run("calc", offer, "--set=rate=-1%", "-o", tmp_path / "out.xlsx")
    assert result.status == 1 and "Interest: must not be negative" in result.err
    assert openpyxl.load_workbook(tmp_path / "out.xlsx", data_only=True)["Offer"]["I1"].value == "must not be negative"
    assert run("calc", tmp_path / "out.xlsx").status == 1


def test_frozen_and_stale_cells_are_reported(tmp_path):
    path = write_cells(tmp_path / "macro.xlsx", {"A1": 1, "B1": ("=MYMACRO(A1)", None, 7), "C1": "=B1+1"})
    assert "S!B1 is frozen: " in run("calc", path, "--get=C1").err
    assert "S!B1 is frozen and stale" in run("calc", path, "--set=A1=2", "--get=C1").err


def test_circular_references_are_reported(tmp_path):
    path = write_cells(tmp_path / "loop.xlsx", {"A1": "=B1+D1", "B1": "=A1", "C1": "=D1*2", "D1": 3})
    for arguments in [], ["--get=A1"], ["-o", tmp_path / "out.xlsx"], ["--get=C1", "-o", tmp_path / "out.xlsx"]:
        status, _, err = run("calc", path, *arguments)
        assert (status, err.count("S!A1 ->")) == (1, 1), err
    assert run("calc", path, "--get=A1", "--get=C1", "--json").json == {"A1": None, "C1": 6}
    assert run("calc", path, "--get=A1", "--get=C1").out == "A1 = (circular reference)\nC1 = 6\n"
    assert run("calc", path, "--get=C1") == (0, "C1 = 6\n", "")
    assert openpyxl.load_workbook(tmp_path / "out.xlsx", data_only=True)["S"]["C1"].value == 6
    status, out, err = run("seek", path, "--goal=A1=3", "--by=D1", "--json")
    assert (status, json.loads(out), "circular reference" in err) == (1, {"D1": None}, True)


def test_ported_modules_calculate_and_validate_like_the_workbook(offer, tmp_path):
    result = run("port", offer, "-o", tmp_path / "model")
    assert result.status == 0 and (tmp_path / "model" / "offer.py").is_file()
    assert str(tmp_path / "other" / "offer.py") in run("port", offer, "-o", tmp_path / "other", "--json").json["files"]
    result = run("calc", tmp_path / "model", "--set=price=60000", "--json")
    assert result.json == {"Cost": 63000, "Payback": "no payback"} and "breaks the validation" in result.err


@pytest.mark.parametrize(
    "arguments",
    [
        ["calc", "missing.xlsx"],
        ["calc", "{offer}", "--get=cots"],
        ["calc", "{offer}", "--set=spare=7.499"],
        ["calc", "{offer}", "--into={offer}"],
        ["calc", "{offer}", "--locale=xx"],
        ["calc", "{offer}", "-o", "{offer}/out.xlsx"],
        ["port", __file__, "-o", "unused"],
        ["seek", "{offer}", "--goal=payback=soon", "--by=price"],
    ],
)
def test_errors_exit_with_2_and_a_plain_message(offer, arguments):
    status, out, err = run(*(argument.replace("{offer}", str(offer)) for argument in arguments))
    assert (status, out) == (2, "")
    assert err.startswith("error: ") and "Traceback" not in err and "a fault in Workbook Engine" not in err


def test_help_loads_no_heavy_library():
    command = [sys.executable, "-X", "importtime", "-m", "workbook_engine", "--help"]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=True)
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "sweep" in done.stdout and "workbook_engine.cli.app" in imported
    assert not imported & {"numpy", "pandas", "scipy", "distributed"}
