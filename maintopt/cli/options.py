"""Arguments that the commands on a case share."""

from pathlib import Path
from typing import Annotated, Any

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
Objective = Annotated[str | None, text_option("NAME", "downtime, cost or restoration_time.", _PANEL)]
Budget = Annotated[str | None, text_option("MONEY", 'Spend a year; or one a step, as "9000; 8000".', _PANEL)]
Intervals = Annotated[str | None, text_option("MODE", "joint, max_availability or min_cost.", _PANEL)]
Method = Annotated[str | None, text_option("NAME", "exact or least_element.", _PANEL)]
TimeLimit = Annotated[str | None, text_option("SECONDS", "The solver's time.", _PANEL)]


def overrides(arguments: dict[str, Any]) -> dict[str, Any]:
    """Those of a command's arguments that stand in for the plan's settings."""
    names = ("objective", "budget", "intervals", "method", "time_limit")
    return {name: arguments[name] for name in names if name in arguments}
