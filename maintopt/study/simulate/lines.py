"""A planned line with shared stops, as its simulation takes it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from maintopt.case.register.applicability import Strategy
from maintopt.case.register.arrays import life_of
from maintopt.case.register.routine_arrays import RoutinePlan, assets_of
from maintopt.strategy.line.simulation import CREW, SPEND, Ages, Component, Job, PlayedLine
from maintopt.strategy.line.stops import Beat
from maintopt.strategy.simulation import Tally
from maintopt.study.lines.members import SharedLine
from maintopt.study.rows import StrategyRow


def played_line(line: SharedLine, rows: Sequence[StrategyRow]) -> PlayedLine:
    """`rows` are its members'."""
    components: list[Component] = []
    jobs: list[Job] = []
    own, hours, steady = line.record, line.asset.hours_per_year, np.zeros((len(Tally._fields), len(rows)))
    running = hours * (1 - sum((row.shares["task"] or 0) + (row.shares["repair"] or 0) for row in rows))
    for member, row in enumerate(rows):
        if isinstance(row.modelled, RoutinePlan):
            for job, often in _routines(member, row, row.modelled, len(components)):
                if job.online and not job.components:
                    steady[[SPEND, CREW], member] += (
                        often / running * np.array([job.cost, job.duration * job.crew])
                    )
                else:
                    jobs.append(job)
            components += _modes(member, row, row.modelled)
        elif row.strategy:
            jobs += _tasks(member, row, row.strategy, len(components))
            components.append(_whole(member, row, row.strategy))
    share = np.array(
        [row.in_line.stop_hours or row.in_line.stop_spend if row.in_line else 0.0 for row in rows]
    )
    share /= share.sum() or 1
    return PlayedLine(components, jobs, steady, share, hours, own.stop_duration, own.stop_cost, own.stop_crew)


def present_ages(line: PlayedLine, rows: Sequence[StrategyRow], histories: int) -> Ages:
    """Those of the members on policies, which are sound now."""
    known = {
        at: rows[each.member].asset.age
        for at, each in enumerate(line.components)
        if rows[each.member].strategy
    }
    hours = np.outer(list(known.values()), np.ones(histories))
    return Ages(np.array(list(known), dtype=np.int64), hours, np.zeros(hours.shape, dtype=bool))


def _whole(member: int, row: StrategyRow, strategy: Strategy) -> Component:
    life, repair = life_of(row.asset), strategy.repair
    assert life is not None
    hours = repair.duration + repair.wait_in_use(row.asset.hours_per_year)
    figures = repair.renewal, hours, repair.cost, repair.duration * repair.crew
    return Component(member, life, row.hazard_factor, row.asset.hidden_share, True, 0.0, *figures)


def _tasks(member: int, row: StrategyRow, strategy: Strategy, component: int) -> Iterator[Job]:
    for place, task in enumerate(strategy.cycle if row.interval else ()):
        beat = Beat(row.interval or 0.0, len(strategy.cycle), place)
        chances = task.renewal, task.detection, True, task.false_alarm, task.induced_failure
        yield Job(member, beat, task.duration, task.cost, task.crew, False, (component,), *chances)


def _modes(member: int, row: StrategyRow, plan: RoutinePlan) -> Iterator[Component]:
    arrays = assets_of([row.asset], [plan.pm_list], [1.0], np.array([row.hazard_factor]))
    for number, mode in enumerate(arrays.modes):
        repair = {name: float(values[0, number]) for name, values in vars(arrays.repairs).items()}
        yield Component(
            member,
            mode.life[0],
            row.hazard_factor,
            float(mode.hidden),
            arrays.stops_unseen(number),
            float(mode.pf_interval[0]),
            float(mode.repair_renewal[0]),
            repair["duration"],
            repair["cost"],
            repair["duration"] - repair["wait"],
            planned_duration=repair["planned_duration"],
            planned_cost=repair["planned_cost"],
            extra_loss=repair["failure_cost"] - row.asset.failure_cost,
        )


def _routines(member: int, row: StrategyRow, plan: RoutinePlan, first: int) -> Iterator[tuple[Job, float]]:
    """Each with how often it is done in a year."""
    for outcome, larger in zip(row.routines, plan.pm_list.replaced_by, strict=True):
        if not outcome.interval:
            continue
        routine, unless = outcome.routine, tuple(filter(None, (row.routines[at].interval for at in larger)))
        modes = tuple(first + at for at, mode in enumerate(plan.pm_list.modes) if routine.acts_on(mode))
        chances = (routine.effectiveness * (routine.action == action) for action in ("renew", "inspect"))
        work = routine.duration or 0.0, routine.cost or 0.0, routine.crew, routine.online
        renewal, detection = chances
        yield (
            Job(member, Beat(outcome.interval, unless=unless), *work, modes, renewal, detection),
            outcome.times_a_year,
        )
