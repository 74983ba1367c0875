"""The best interval of one task on one asset, from figures alone."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from maintopt.advice import Setting
from maintopt.case.register.arrays import life_of
from maintopt.case.register.file import Case, case_from
from maintopt.case.register.intervals import running_hours
from maintopt.case.register.schema import CaseFile
from maintopt.errors import InputError, Place, Problem, Problems
from maintopt.life.laws import make_law
from maintopt.strategy.optimise import Optimise
from maintopt.study.catalogue import Catalogue
from maintopt.study.evaluate.result import GOALS
from maintopt.study.evaluate.run import checked_goal
from maintopt.study.interval.inspection import Inspections
from maintopt.study.interval.result import FIGURES, OF_INSPECTION, IntervalResult
from maintopt.tabular.read.loading import load_data

Rows = dict[str, dict[str, object]]  # one row of each table
Columns = Mapping[str, tuple[str, str]]

_NEEDED = {"availability": ("task_duration", "repair_duration"), "cost": ("task_cost", "repair_cost")}


def best_interval(figures: Mapping[str, object], optimise: str | None = None) -> IntervalResult:
    """`figures` has keys of `FIGURES` or `OF_INSPECTION`, and values as in a file. Problems are at flags."""
    given = {name: value for name, value in figures.items() if value not in (None, "")}
    timed = any(name in given for name in _NEEDED["availability"])
    timed &= not (
        "online" in given and "task_cost" in given
    )  # with no stop, only its cost limits an inspection
    goal = checked_goal(optimise or ("availability" if timed or "task_cost" not in given else "cost"))
    if "pf_interval" in given:
        return _best_inspection(given, goal)
    if stray := [name for name in given if name not in FIGURES]:
        message = f"This belongs to an inspection for a coming failure. Give {Setting('pf_interval')} too."
        raise InputError(Problem(message, Place.of_flag(name)) for name in stray)
    rows: Rows = {
        "assets": {"id": "asset", "current_policy": "planned work"},
        "tasks": {"name": "task", "duration": 0, "cost": 0},
        "repairs": {"name": "repair", "duration": 0, "cost": 0},
        "policies": {"name": "planned work", "cycle": ["task"]},
        "plan": {},
    }
    case = _case_of(rows, FIGURES, given, goal, _NEEDED[goal])
    catalogue, (asset,) = Catalogue(case), case.file.assets
    best = catalogue.best(goal)
    today = running_hours(case.file.policies[0], asset.current_interval, asset)
    idle, current = catalogue.rows_at(np.zeros(2, dtype=np.int64), np.array([np.inf, today or np.nan]))
    life = life_of(asset)
    assert life is not None
    return IntervalResult(
        case=case,
        optimise=goal,
        row=catalogue.best_rows(best, goal, ranges=True)[0],
        by_closed_form=bool(best.by_closed_form[0]),
        without_tasks=idle if idle.viable else None,
        current=current if current.viable else None,
        remaining_life=float(life.mean_remaining_life(asset.age)),
        warnings=tuple(_at_flag(each, FIGURES) for each in case.warnings),
    )


def _best_inspection(given: Mapping[str, object], goal: Optimise) -> IntervalResult:
    # These say nothing that a P-F inspection does not assume, and the page's fields may hold them.
    usual = {"hidden_share": ("0", "0%"), "rhythm": ("fixed",), "task_renewal": ("0", "0%")}
    given = {name: value for name, value in given.items() if str(value) not in usual.get(name, ())}
    if stray := [name for name in given if name not in OF_INSPECTION]:
        message = f"A P-F inspection has no such figure. Leave out this or {Setting('pf_interval')}."
        raise InputError(Problem(message, Place.of_flag(name)) for name in stray)
    rows: Rows = {
        "assets": {"id": "asset"},
        "modes": {"name": "failure", "repair_duration": 0, "repair_cost": 0},
        "routines": {
            "name": "inspection",
            "action": "inspect",
            "modes": ["failure"],
            "duration": 0,
            "cost": 0,
        },
        "plan": {},
    }
    needed: tuple[str, ...] = (
        ("task_cost", "repair_cost", "planned_cost")
        if goal == "cost"
        else ("repair_duration", "planned_duration")
    )
    needed += ("task_duration",) * (goal != "cost" and "online" not in given)
    # Left out, it would be the failure's own, and catching one in time would seem to save no downtime.
    needed += ("planned_duration",) * (goal == "cost" and "repair_duration" in given)
    case = _case_of(rows, OF_INSPECTION, given, goal, needed)
    (asset,), (mode,) = case.file.assets, case.file.modes
    step = (
        case.file.plan.frequencies[0].running_hours(asset.hours_per_year)
        if case.file.plan.frequencies
        else 0.0
    )
    search = Inspections(case, goal, step)
    row, today = search.best(), search.running("current_interval")
    return IntervalResult(
        case=case,
        optimise=goal,
        row=row,
        by_closed_form=False,
        without_tasks=search.at([np.inf])[0],
        current=search.at([today])[0] if today else None,
        remaining_life=mode.mean_life
        or float(make_law(mode.law_name, mode.shape or 1.0, mode.scale or 1.0).mean()),
        tried=search.curve(),
        warnings=tuple(_at_flag(each, OF_INSPECTION) for each in case.warnings),
    )


def _case_of(
    rows: Rows, columns: Columns, given: Mapping[str, object], goal: Optimise, needed: Sequence[str]
) -> Case:
    for name, value in given.items():
        rows[columns[name][0]][columns[name][1]] = value
    missing = [
        Problem(f"This is needed to find the {GOALS[goal]}.", Place.of_flag(name))
        for name in needed
        if name not in given
    ]
    if "scale" not in given and "mean_life" not in given:
        message = f"Give the failure distribution's scale, or else {Setting('mean_life')}."
        missing.append(Problem(message, Place.of_flag("scale")))
        rows[columns["scale"][0]]["scale"] = 1
    problems = Problems()
    try:
        data = {"format": 1, **{table: row if table == "plan" else [row] for table, row in rows.items()}}
        case = case_from(load_data(data, CaseFile, problems=problems), problems)
        case.require_plannable()
    except InputError as error:
        raise InputError([*missing, *(_at_flag(each, columns) for each in error.problems)]) from None
    if missing:
        raise InputError(missing)
    return case


def _at_flag(problem: Problem, columns: Columns) -> Problem:
    place = problem.place
    column = place.column or place.key.rpartition(".")[2]
    names = [name for name, (table, own) in columns.items() if own == column and place.key.startswith(table)]
    return Problem(
        problem.message.replace('Asset "asset"', "The asset"), Place.of_flag(names[0]) if names else Place()
    )
