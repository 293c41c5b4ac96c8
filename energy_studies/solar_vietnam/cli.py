"""The `workbook-solar-vietnam` command. What needs pandas or the model is imported late, so that --help is quick."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from datetime import timedelta, timezone
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

import workbook_engine as we
from energy_studies.cells import require_valid
from energy_studies.meter_files.conventions import Conventions, named_columns, named_units
from energy_studies.terminal import cash_flow_chart, notes_told, progress_bar, ranked_table
from workbook_engine.cli.calc import SaveOption
from workbook_engine.cli.common import JsonOption, LocaleOption, SetOption, print_json, tell
from workbook_engine.cli.running import run
from workbook_engine.inputs import ModelCell, apply_settings

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False)

_VIETNAM = timezone(timedelta(hours=7))  # it has no daylight saving
_ROLES = "load", "import", "pv"
_MILLION = 1_000_000
_AMOUNTS = "total_investment", "first_year_income", "net_present_value"
_TABLE = {
    "pv_size_kwp": ("PV", "kWp", ",.0f"),
    "battery_hours": ("Battery", "hours", "g"),
    "battery_capacity_kwh": ("Battery", "kWh", ",.0f"),
    "inverter_ac_kw": ("Inverter", "kW", ",.0f"),
    "total_investment": ("Invest.", "M VND", ",.0f"),
    "self_sufficiency": ("Self-", "suff.", ".1%"),
    "self_consumption": ("Self-", "cons.", ".1%"),
    "first_year_income": ("Year 1", "M VND", ",.0f"),
    "payback_years": ("Payback", "years", ".2f"),
    "internal_rate_of_return": ("", "IRR", ".1%"),
    "net_present_value": ("NPV", "M VND", ",.0f"),
    "return_on_investment": ("", "ROI", ".0%"),
}
_of_files = partial(typer.Option, rich_help_panel="Measurements")


@app.command()
def study(
    meter: Annotated[Path | None, _of_files("--meter", metavar="FILE", help="The load, by 15 or 60 minutes.")] = None,
    annual_load: Annotated[float | None, _of_files(metavar="KWH", help="Scale the meter file.", min=1)] = None,
    pv: Annotated[Path | None, _of_files("--pv", metavar="FILE", help="The output of a nearby PV system.")] = None,
    installed_kwp: Annotated[float | None, _of_files(metavar="KWP", help="The size behind the PV file.")] = None,
    column: Annotated[
        list[str] | None, _of_files(metavar="ROLE=HEADING", help="Roles: time, load, import, pv.")
    ] = None,
    unit: Annotated[list[str] | None, _of_files(metavar="ROLE=UNIT", help="As load=kW or pv=Wh.")] = None,
    stamped_at_end: Annotated[
        bool | None, _of_files("--stamped-at-end/--stamped-at-start", help="What a time marks of its interval.")
    ] = None,
    most_filled: Annotated[float, _of_files(metavar="SHARE", help="Of the year, for each file.", min=0, max=1)] = 0.1,
    objective: Annotated[
        str,
        typer.Option(
            "--by", metavar="OBJECTIVE", help="payback, npv, irr, roi, savings, self-sufficiency or self-consumption."
        ),
    ] = "payback",
    settings: SetOption = None,
    output: SaveOption = None,
    locale: LocaleOption = None,
    as_json: JsonOption = False,
) -> None:
    """Rank solar sizes and batteries for a site in Vietnam. Without files, on generated profiles."""
    from .search import configurations, rank

    units, columns = named_units(unit, _ROLES), named_columns(column, _ROLES)
    if (pv is None) != (installed_kwp is None) or (installed_kwp is not None and not installed_kwp > 0):
        raise we.WorkbookError("--pv and --installed-kwp go together, and the size must be above 0")
    if annual_load and not meter:
        raise we.WorkbookError("--annual-load scales a meter file. Without one, set monthly_consumption_kwh")
    book = we.load("solar_vietnam")
    searched = {ModelCell(book, name).address for name in ("pv_size_kwp", "battery_hours")}
    if searched & apply_settings(book, settings or (), locale).keys():
        raise we.WorkbookError(
            "the search sets pv_size_kwp and battery_hours. For one system, use workbook-engine calc solar_vietnam"
        )
    with notes_told() as notes:
        if meter or pv:
            from .measurements import Measurements

            require_valid(book)
            conventions = Conventions(_VIETNAM, columns, units, stamped_at_end, locale)
            files = Measurements(book, conventions, most_filled, notes)
            if meter:
                files.enter_load(meter, annual_load)
            if pv and installed_kwp:
                files.enter_pv(pv, installed_kwp)
    candidates = configurations(book)
    with progress_bar("Configurations", len(candidates)) as advance:
        outcomes = rank(book, candidates, objective, advance)
    terms = f"{book['tariff']}, peak load {book['peak_load_kw']:,.0f} kW, {book['project_years']:g} years"
    report = {"profile": book["profile_origin"], "notes": notes, "terms": f"{terms}, ranked by {objective}"}
    if as_json:
        print_json({"version": 1, **report, "objective": objective, "configurations": outcomes})
    else:
        print(f"Profile: {report['profile']}\n{report['terms']}\n\n{_ranking_text(outcomes)}")
    if output:
        book.save(output)
        tell(f"Wrote {output}")


def _ranking_text(outcomes: Sequence[Mapping[str, Any]]) -> str:
    shown = [{**outcome, **{name: outcome[name] / _MILLION for name in _AMOUNTS}} for outcome in outcomes]
    positions, discounted = (
        [amount / _MILLION for amount in outcomes[0][line]]
        for line in ("cumulative_cash_flow", "discounted_cumulative_cash_flow")
    )
    return f"{ranked_table(shown, _TABLE)}\n\n{cash_flow_chart(positions, discounted, 'M VND')}"


def main(arguments: list[str] | None = None) -> None:
    run(app, "workbook-solar-vietnam", arguments)
