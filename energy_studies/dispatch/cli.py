"""The `workbook-dispatch` command. What needs pandas or the model is imported late, so that --help is quick."""

from __future__ import annotations

import math
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import workbook_engine as we
from energy_studies.terminal import notes_told, progress_bar
from workbook_engine.cli.calc import SaveOption
from workbook_engine.cli.common import JsonOption, LocaleOption, SetOption, print_json, tell
from workbook_engine.cli.running import run
from workbook_engine.inputs import apply_settings

from . import options
from .options import FILES, option

if TYPE_CHECKING:
    from .household import Household

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False)

_SEARCH, _DOMOGO = "What to compare", "With the Domogo calculator"
_SET_BY_OPTION = {
    "capacity_kwh": "--capacity",
    "c_rate": "--c-rate",
    "interval_minutes": "--interval",
    "simulated_year": "workbook-engine calc",
}


@app.command()
def study(
    meter: options.Meter = None,
    pv: options.Pv = None,
    prices: options.Prices = None,
    roof: Annotated[
        list[str] | None,
        option(FILES, "--roof", "FILE[=KWP]", "A PVGIS hourly file for each surface of a new system."),
    ] = None,
    annual_load: options.AnnualLoad = None,
    annual_pv: options.AnnualPv = None,
    installed_kwp: Annotated[
        float | None, option(FILES, "--installed-kwp", "KWP", "The size behind the PV file.", min=0)
    ] = None,
    column: options.Columns = None,
    unit: options.Units = None,
    zone: options.Zone = options.HOME_ZONE,
    stamped_at_end: options.StampedAtEnd = None,
    year: options.Year = None,
    interval: options.Interval = None,
    most_filled: options.MostFilled = 0.1,
    capacity: Annotated[str, option(_SEARCH, "--capacity", "KWH,...", "Battery sizes.")] = "2.5,5,7.5,10,15",
    c_rate: Annotated[str, option(_SEARCH, "--c-rate", "RATE,...", "kW for each kWh.")] = "0.25,0.5,1",
    pv_kwp: Annotated[str | None, option(_SEARCH, "--pv-kwp", "KWP,...", "Sizes of a new PV system.")] = None,
    objective: Annotated[
        str,
        option(
            _SEARCH,
            "--by",
            "OBJECTIVE",
            "npv, irr, payback, roi, profit, savings, self-sufficiency or self-consumption.",
        ),
    ] = "npv",
    strategy: Annotated[
        str | None,
        option(_SEARCH, "--strategy", "STRATEGY", "rules (the default), day-ahead, or foresight: the ceiling."),
    ] = None,
    domogo: Annotated[
        bool, option(_DOMOGO, "--domogo", None, "Instead of ranking, give Domogo the simulated cycles a day.")
    ] = False,
    domogo_settings: Annotated[
        list[str] | None, option(_DOMOGO, "--set-domogo", "NAME=VALUE", "Change an input of Domogo.")
    ] = None,
    settings: SetOption = None,
    output: SaveOption = None,
    locale: LocaleOption = None,
    as_json: JsonOption = False,
) -> None:
    """Rank home batteries by simulating every year of their life. Without files, on a generated household."""
    from .household import Files, Household
    from .pvgis import read_surface
    from .scheduling import STRATEGIES

    if strategy and strategy not in STRATEGIES:
        raise we.WorkbookError(f"--strategy {strategy}: choose from {', '.join(STRATEGIES)}")
    conventions = options.conventions_of(zone, column, unit, stamped_at_end, locale)
    totals = options.annual_totals(annual_load, annual_pv)
    surfaces = [read_surface(*_surface(text)) for text in roof or ()]
    files = Files(conventions, meter, pv, prices, surfaces, totals, installed_kwp, year, interval, most_filled)
    with notes_told() as notes:
        household = Household(files, buys_pv=pv_kwp is not None, notes=notes)
        book = household.open()
    for setting in settings or ():
        if flag := _SET_BY_OPTION.get(setting.partition("=")[0].strip().lower()):
            raise we.WorkbookError(f"--set {setting}: use {flag} for this")
    apply_settings(book, settings or (), locale)
    if strategy:
        book["strategy"] = STRATEGIES[strategy]
    own_size = household.roof.room_kwp if household.roof else book["pv_kwp"]
    sizes = _numbers("--pv-kwp", pv_kwp) if pv_kwp else [own_size]
    if domogo or domogo_settings:
        household.size_pv(book, sizes[0])
        saved = we.load("domogo")
        apply_settings(saved, domogo_settings or (), locale)
        report, text = _compare(book, saved)
    else:
        grid = sizes, _numbers("--capacity", capacity), _numbers("--c-rate", c_rate)
        saved, (report, text) = book, _rank(book, household, grid, objective, compares=bool(strategy))
    if as_json:
        print_json({"version": 1, "profile": book["profile_source"], "notes": household.notes, **report})
    else:
        print(f"Profile: {book['profile_source']}\n{text}")
    if output:
        saved.save(output)
        tell(f"Wrote {output}")


def _rank(
    book: we.Workbook, household: Household, grid: Sequence[Sequence[float]], objective: str, *, compares: bool
) -> tuple[dict[str, Any], str]:
    from .report import outcome_json, ranking_text, strategies_text
    from .runs import configurations, rank
    from .scheduling import compare_strategies

    candidates, horizon = configurations(*grid), book["horizon_years"]
    with progress_bar("Years", len(candidates) * horizon if isinstance(horizon, float) else None) as advance:
        outcomes = rank(book, candidates, objective, size_pv=household.size_pv, on_year=advance)
    years = "1 year" if horizon == 1 else f"{horizon:g} years"
    terms = f"{book['tariff']} tariff, {years} from {book['first_year']:g}, ranked by {objective}"
    terms += f"; {book['strategy'].lower()}" * book["is_scheduled"]
    report: dict[str, Any] = {"terms": terms, "objective": objective, "strategy": book["strategy"]}
    report["configurations"], text = [outcome_json(item) for item in outcomes], f"{terms}\n\n{ranking_text(outcomes)}"
    if compares and book["capacity_kwh"]:
        report["savings_after_wear"] = compare_strategies(book)
        text += f"\n\n{strategies_text(report['savings_after_wear'])}"
    return report, text


def _compare(book: we.Workbook, domogo: we.Workbook) -> tuple[dict[str, Any], str]:
    from .domogo_comparison import compare
    from .report import comparison_text

    comparisons = compare(book, domogo)
    terms = f"{domogo['product']}, installed on 1 January {book['first_year']:g}"
    return {"terms": terms, "modes": [c._asdict() for c in comparisons]}, f"{terms}\n\n{comparison_text(comparisons)}"


def _numbers(flag: str, text: str) -> list[float]:
    try:
        numbers = [float(part) for part in text.split(",")]
    except ValueError:
        numbers = []
    if not numbers or not all(math.isfinite(number) and number >= 0 for number in numbers):
        raise we.WorkbookError(f"{flag} {text}: write numbers from 0 with commas between them, as in 2.5,5,10")
    return numbers


def _surface(text: str) -> tuple[Path, float | None]:
    name, sign, size = text.rpartition("=")
    if not sign or Path(text).exists():
        return Path(text), None
    if "," in size:
        raise we.WorkbookError(f"--roof {text}: write the size with a decimal point")
    return Path(name), _numbers("--roof", size)[0]


def main(arguments: list[str] | None = None) -> None:
    run(app, "workbook-dispatch", arguments)
