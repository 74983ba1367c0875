"""Risks that a plan for assets with routines does not weigh, though its reader may think so."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from maintopt import phrases
from maintopt.advice import Study
from maintopt.case.register.file import Case
from maintopt.errors import Problem, some_of
from maintopt.study.rows import StrategyRow


def routine_cautions(case: Case, rows: Sequence[StrategyRow]) -> Iterator[Problem]:
    yield from _unpriced(case, rows)
    pm_lists = case.applicability.pm_lists
    for group in (group for group in case.file.groups if group.min_availability):
        members = [pm_lists[name] for name in group.assets if name in pm_lists]
        if names := {f'"{mode.name}"': 0 for each in members for mode in each.modes if mode.protective}:
            yield Problem(
                f'The availability of group "{group.name}" leaves out protective modes, which stop no '
                f"asset: {some_of(names)}. If the group is there to give that protection, mark them hidden "
                "instead, so that its min_availability limits how often too few channels would work.",
                group.place("min_availability"),
            )


def dropped_lines(rows: Sequence[StrategyRow]) -> Iterator[Problem]:
    """For a schedule that is shown without its plan."""
    dropped = [
        f"{row.asset.id}/{line.name}"
        for row in rows
        for line in row.routines
        if line.changed and line.change == "drop"
    ]
    if dropped:
        yield Problem(
            f"These dates follow the plan, which drops {phrases.count(len(dropped), 'PM line')}: "
            f"{some_of(dropped)}. {Study('plan'):^} says why. To keep a line, set its interval."
        )


def _unpriced(case: Case, rows: Sequence[StrategyRow]) -> Iterator[Problem]:
    """Where downtime costs nothing, the cheapest test of a hidden mode is the rarest."""
    plan = case.file.plan
    if (plan.objective != "cost" and plan.intervals != "min_cost") or plan.fleet_availability:
        return
    limited = {name for group in case.file.groups if group.min_availability for name in group.assets}
    limited |= {name for line in plan.lines if line.min_availability for name in line.assets}
    found = [
        (each.planned, row.asset, each.mode)
        for row in rows
        if not (row.asset.downtime_cost or row.asset.min_availability or plan.min_availability)
        and row.asset.id not in limited
        for line in row.routines
        for each in line.unseen
        if line.routine.interval == "optimal"
        and line.change != "shorten"
        and each.planned > each.today
        and not (each.mode.protective or each.mode.max_unavailability or line.routine.max_interval)
    ]
    if found:
        share, asset, mode = max(found, key=lambda each: each[0])
        yield Problem(
            f"With no downtime_cost, a hidden failure costs nothing while it waits, so the plan looks less "
            f"often for those of {some_of({each.id: 0 for _, each, _ in found})}. It leaves "
            f'"{mode.name}" of {asset.id} failed {phrases.share(share)} of the time. Before you follow it, '
            "give the asset a downtime_cost or a min_availability, or the mode a max_unavailability.",
            asset.place("downtime_cost"),
        )
