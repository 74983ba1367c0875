"""Arguments that the commands on a case share."""

from pathlib import Path
from typing import Annotated

import typer
from typer.models import OptionInfo


def text_option(metavar: str, about: str, panel: str | None = None) -> OptionInfo:
    """Taken as text, so that the study reads it as it would a cell, with units and a clear error."""
    return typer.Option(metavar=metavar, help=about, show_default=False, rich_help_panel=panel)


_PANEL = "In place of the case's own settings"

CasePath = Annotated[
    Path,
    typer.Argument(
        metavar="CASE", help="A case: its YAML file, its folder, or a workbook.", show_default=False
    ),
]
PreviousDir = Annotated[
    Path | None, text_option("DIR", "An earlier run's --out. Its plan and dates stay where they serve.")
]
Replan = Annotated[bool, typer.Option("--replan", help="With --previous: make the plan anew.")]
PLAN = {
    "objective": text_option("NAME", "downtime, cost or restoration_time.", _PANEL),
    "budget": text_option("MONEY", 'Spend a year; or one a step, as "9000; 8000".', _PANEL),
    "intervals": text_option("MODE", "joint, max_availability or min_cost.", _PANEL),
    "method": text_option("NAME", "exact or least_element.", _PANEL),
    "time_limit": text_option("SECONDS", "The solver's time.", _PANEL),
}
PLAN_BUT_METHOD = {name: option for name, option in PLAN.items() if name != "method"}
