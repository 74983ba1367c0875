"""A case planned without its limits, which gives a held plan its rows where no plan can keep them."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import TypeVar

from pydantic import BaseModel

from maintopt.case.register.file import Case
from maintopt.study.plan.menu import Menu
from maintopt.study.plan.solving import solve
from maintopt.study.plan.steps import PlanStep, pinned, seconds_for, steps_of

Row = TypeVar("Row", bound=BaseModel)
_OF_THE_PLAN = ("budget", "min_availability", "fleet_availability", "max_restoration_time", "crew_hours")


def step_without_limits(case: Case) -> PlanStep | None:
    """The first step. A protection's max_unavailability stays, so there may still be none."""
    file = case.file
    plan = dict.fromkeys(_OF_THE_PLAN) | {"department_budgets": (), "lines": _no_floor(file.plan.lines)}
    tables = {"assets": _no_floor(file.assets), "groups": _no_floor(file.groups)}
    file = file.model_copy(update={"plan": file.plan.model_copy(update=plan), **tables})
    case = replace(case, loaded=replace(case.loaded, value=file))
    solved = solve(Menu(case, (1,), pinned), seconds_for(case))
    if solved.interrupted:
        raise KeyboardInterrupt
    return None if solved.taken is None else steps_of(solved)[0]


def _no_floor(rows: Iterable[Row]) -> tuple[Row, ...]:
    return tuple(row.model_copy(update={"min_availability": None}) for row in rows)
