"""The strategies that a plan did not take, and why the nearest of them lost."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from maintopt import phrases
from maintopt.case.register.file import Case
from maintopt.numerics.search import least_by_row
from maintopt.study.catalogue import floors, no_best_interval
from maintopt.study.plan import column_generation, screening
from maintopt.study.plan.constraints import figures_of, meets_floor, objective_of
from maintopt.study.plan.sets import same_strategy
from maintopt.study.plan.steps import PlanStep
from maintopt.study.rows import StrategyRow
from maintopt.study.wording import SAME, amount, yearly


@dataclass(frozen=True)
class Choice:
    """One asset's strategies. A free interval is the best one at the price that the plan puts on money."""

    rows: list[StrategyRow]  # all of them, the chosen one included, in the case's order
    runner_up: StrategyRow | None
    why: str


def choices(step: PlanStep) -> list[Choice]:
    """For each asset of the register, in the first step."""
    menu, case = step.solved.menu, step.solved.menu.case
    score = menu.score(step.solved.multipliers)
    if menu.joint:
        small = len(menu.catalogue.units) <= column_generation.SMALL_FLEET
        unsketched = ~screening.add_best_of_rows(menu, score)
        worth = None if small else 0.01 * np.nan_to_num(menu.least(score)[1], posinf=0)
        column_generation.follow(menu, score, worth, rows=unsketched)
    point, least = menu.least(score)
    point = np.where(point < 0, menu.least(lambda figures, _: figures.down, menu.open_points())[0], point)
    own = point[: menu.modelled] - len(menu.given)
    intervals = np.append(menu.curves.interval, np.nan)[np.where(own >= 0, own, -1)]
    notes = menu.catalogue.notes(menu.best, menu.optimise) if menu.best else menu.catalogue.reasons(own < 0)
    ends = (menu.left_out + menu.open_ends(point))[: menu.modelled]
    for row in np.flatnonzero(ends):
        intervals[row] = np.nan
        notes[row] = no_best_interval(int(ends[row]), case.file.plan.objective, bool(menu.floor[row]))
    modelled = menu.catalogue.rows_at(np.arange(menu.modelled), intervals, notes)

    # A state graph offers several settings of each strategy; its best stands for them.
    offered = slice(menu.modelled, menu.first_with_routines)
    labels = menu.unit[offered] * (menu.label.max(initial=0) + 1) + menu.label[offered]
    kinds, kind = np.unique(labels, return_inverse=True)
    best = least_by_row(kind, np.minimum(least[offered], 1e300), len(kinds))[0]
    given = [(int(menu.unit[menu.modelled + at]), menu.given[at]) for at in np.sort(best)]
    given += [(unit, row) for unit, row in menu.all_given if not row.viable]
    by_asset = menu.catalogue.by_asset(modelled, given)
    others = dict(zip(menu.lines.others, by_asset, strict=False))
    listed = [
        [chosen if row.label == label else row for row in others.get(place, [])]
        for place, chosen in enumerate(step.rows)
        for label in [chosen.label]
    ]
    return list(_compared(step, listed))


class _Standing(NamedTuple):
    row: StrategyRow
    objective: float
    spend: float
    enough: bool  # it meets its floor
    rank: float  # among those that are alike in `enough`, the least is the best


def _compared(step: PlanStep, listed: list[list[StrategyRow]]) -> Iterator[Choice]:
    """The figures of all assets' choices and rivals are worked out together."""
    plan = step.solved.menu.case.file.plan
    groups = [
        [chosen, *(row for row in rows if row.viable and not same_strategy(row, chosen))]
        for chosen, rows in zip(step.rows, listed, strict=True)
    ]
    every, sizes = [row for group in groups for row in group], list(map(len, groups))
    least = floors(step.solved.menu.lines.case, step.step)
    figures, objective = figures_of(every), objective_of(plan.objective, every)
    weights = [row.asset.importance if plan.weighted_budget else 1.0 for row in step.rows]
    worth = (step.budget_worth or 0.0) * np.array(weights)
    enough = meets_floor(figures.down, np.repeat(least, sizes))
    rank = np.where(enough, objective + np.repeat(worth, sizes) * figures.spend, figures.down)
    standings = map(_Standing, every, *(each.tolist() for each in (objective, figures.spend, enough, rank)))
    for rows, size, floor, own_worth in zip(listed, sizes, least, worth.tolist(), strict=True):
        own, *rivals = islice(standings, size)
        yield _choice(step.solved.menu.case, own, rivals, rows, floor, own_worth)


def _choice(
    case: Case, own: _Standing, rivals: list[_Standing], rows: list[StrategyRow], floor: float, worth: float
) -> Choice:
    chosen = own.row
    if chosen.routines or chosen.modes:
        return Choice([chosen], None, " ".join(f"{each.name}: {each.reason}" for each in chosen.routines))
    if chosen.in_line:
        return Choice(
            [chosen], None, f'It was chosen together with the stops of line "{chosen.in_line.line.name}".'
        )
    if not rivals:
        pinned = chosen.asset.pinned_policy or chosen.asset.pinned_repair
        return Choice(
            rows, None, "The asset is pinned to this strategy." if pinned else "No other strategy is viable."
        )
    best = min([each for each in rivals if each.enough] or rivals, key=attrgetter("rank"))
    rival = best.row
    if short := {id(each.row) for each in rivals if not each.enough}:
        below = f"below the least availability of {phrases.share(floor)}"
        rows = [replace(row, note=below) if id(row) in short else row for row in rows]
        if not best.enough:
            return Choice(rows, rival, f"It reaches only {phrases.share(rival.availability or 0)}, {below}.")
    worse, dearer = best.objective - own.objective, best.spend - own.spend
    size, money = amount(case, abs(worse)), yearly(case, abs(dearer))
    if abs(worse) <= SAME * own.objective:
        why = f"It does as well, and spends {money} {'more' if dearer > 0 else 'less'}."
    elif worse > 0:
        spends = f"and spends {money} more" if dearer > 0 else f"though it spends {money} less"
        why = f"It adds {size}, {spends}."
    elif dearer > 0 and worth:
        why = f"It would save {size}, but needs {money} more, which the budget puts to better use elsewhere."
    else:
        why = f"It would save {size}, but the plan's other limits or rules keep it out."
    return Choice(rows, rival, why)
