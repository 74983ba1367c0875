"""The best interval of one task on one asset, from figures alone."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from maintopt.advice import Setting
from maintopt.case.register.arrays import life_of
from maintopt.case.register.file import Case, case_from
from maintopt.case.register.intervals import running_hours
from maintopt.case.register.schema import CaseFile
from maintopt.errors import InputError, Place, Problem, Problems
from maintopt.strategy.optimise import Optimise
from maintopt.study.catalogue import Catalogue
from maintopt.study.evaluate.result import GOALS
from maintopt.study.evaluate.run import checked_goal
from maintopt.study.interval.result import FIGURES, IntervalResult
from maintopt.tabular.read.loading import load_data

_NEEDED = {"availability": ("task_duration", "repair_duration"), "cost": ("task_cost", "repair_cost")}


def best_interval(figures: Mapping[str, object], optimise: str | None = None) -> IntervalResult:
    """`figures` has keys of `FIGURES`, and values as a file would hold them. Problems are placed at flags."""
    given = {name: value for name, value in figures.items() if value not in (None, "")}
    timed = any(name in given for name in _NEEDED["availability"])
    goal = checked_goal(optimise or ("availability" if timed or "task_cost" not in given else "cost"))
    case = _case_of(given, goal)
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
        warnings=tuple(map(_at_flag, case.warnings)),
    )


def _case_of(given: Mapping[str, object], goal: Optimise) -> Case:
    rows: dict[str, dict[str, object]] = {
        "assets": {"id": "asset", "current_policy": "planned work"},
        "tasks": {"name": "task", "duration": 0, "cost": 0},
        "repairs": {"name": "repair", "duration": 0, "cost": 0},
        "policies": {"name": "planned work", "cycle": ["task"]},
    }
    for name, value in given.items():
        rows[FIGURES[name][0]][FIGURES[name][1]] = value
    missing = [
        Problem(f"This is needed to find the {GOALS[goal]}.", Place.of_flag(name))
        for name in _NEEDED[goal]
        if name not in given
    ]
    if "scale" not in given and "mean_life" not in given:
        message = f"Give the failure distribution's scale, or else {Setting('mean_life')}."
        missing.append(Problem(message, Place.of_flag("scale")))
        rows["assets"]["scale"] = 1
    problems = Problems()
    try:
        data = {"format": 1, **{table: [row] for table, row in rows.items()}}
        case = case_from(load_data(data, CaseFile, problems=problems), problems)
        case.require_plannable()
    except InputError as error:
        raise InputError([*missing, *map(_at_flag, error.problems)]) from None
    if missing:
        raise InputError(missing)
    return case


def _at_flag(problem: Problem) -> Problem:
    place = problem.place
    column = place.column or place.key.rpartition(".")[2]
    names = [name for name, (table, own) in FIGURES.items() if own == column and place.key.startswith(table)]
    return Problem(
        problem.message.replace('Asset "asset"', "The asset"), Place.of_flag(names[0]) if names else Place()
    )
