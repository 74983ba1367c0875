"""What is done on members of a line, as the amounts and the jobs that the line's mathematics takes."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import chain
from typing import NamedTuple

import numpy as np
from scipy import sparse

from maintopt.arrays import FloatArray, IntArray
from maintopt.case.register.applicability import Strategy
from maintopt.case.register.arrays import batches_of
from maintopt.case.register.schema import Asset
from maintopt.fleet.line import problem
from maintopt.fleet.line.problem import AMOUNTS, WORK, Line, Settings
from maintopt.strategy.figures import FullFigures
from maintopt.strategy.kernels.failure_modes import assets as kernel
from maintopt.strategy.line.stops import Beat, Moments
from maintopt.study.routines.choices import Family


class RoutinePick(NamedTuple):
    family: Family
    row: int
    combination: IntArray


class PolicyPick(NamedTuple):
    asset: Asset
    hazard_factor: float
    strategy: Strategy  # on a fixed rhythm
    interval: float  # infinite for "never"
    on_calendar: bool = False

    @property
    def beats(self) -> list[Beat]:
        places = len(self.strategy.cycle) * (self.interval < np.inf)
        return [Beat(self.interval, places, place) for place in range(places)]


Pick = RoutinePick | PolicyPick


class Job(NamedTuple):
    candidates: Sequence[int]  # those that have it
    beat: Beat
    duration: float
    crew: float


@dataclass(frozen=True)
class Part:
    amounts: FloatArray  # candidates x AMOUNTS
    jobs: list[Job]


def figures_of(picks: Sequence[PolicyPick]) -> FullFigures:
    """Each asset on its own."""
    batches = batches_of(
        [each.asset for each in picks],
        [each.strategy for each in picks],
        [each.hazard_factor for each in picks],
    )
    return batches.evaluate(np.arange(len(picks)), np.array([each.interval for each in picks]))


def policy_part(picks: Sequence[PolicyPick], figures: FullFigures) -> Part:
    """On a fixed rhythm, what happens in a running hour does not depend on how long the stops are."""
    asset, running = picks[0].asset, figures.working + figures.hidden
    hours, amounts = asset.hours_per_year * running, np.zeros((len(AMOUNTS), len(picks)))
    amounts[problem.REPAIRING], amounts[problem.OFFLINE] = figures.repair / running, figures.task / running
    with np.errstate(divide="ignore"):
        amounts[problem.HIDDEN] = np.minimum(np.log1p(figures.hidden / figures.working), 35)
    amounts[problem.SPEND], amounts[problem.LABOUR] = figures.spend / hours, figures.crew_hours / hours
    amounts[problem.FAILING] = figures.failures / hours
    amounts[problem.PENALTY] = asset.failure_cost * amounts[problem.FAILING]
    amounts[problem.RESTORATION] = np.nan_to_num(figures.restoration_time, nan=1e12, posinf=1e12)
    amounts[problem.CHANGES] = [bool(each.strategy.cycle) + (each.interval < np.inf) for each in picks]
    jobs = [
        Job([at], beat, task.duration, task.crew)
        for at, pick in enumerate(picks)
        for beat, task in zip(pick.beats, pick.strategy.cycle, strict=False)
    ]
    return Part(amounts.T, jobs)


def routine_amounts(family: Family, rows: IntArray, combinations: IntArray) -> FloatArray:
    """Combinations x AMOUNTS; NaN for one that has no long run."""
    tables = family.tables
    totals, amounts = tables.totals(rows, combinations, any_choice=True), np.zeros((len(AMOUNTS), len(rows)))
    done = tables.assets.times_done(rows, tables.intervals(combinations))
    amounts[problem.OFFLINE] = (done * tables.assets.work.stopped[rows]).sum(axis=1)
    amounts[problem.REPAIRING] = totals[kernel.STOPPED] - amounts[problem.OFFLINE]
    amounts[[problem.HIDDEN, problem.SPEND, problem.PENALTY, problem.LABOUR, problem.FAILING]] = totals[
        [kernel.HIDDEN, kernel.SPEND, kernel.PENALTY, kernel.LABOUR, kernel.FAILING]
    ]
    amounts[problem.RESTORATION] = tables.assets.figures(rows, totals).restoration_time
    amounts[problem.CHANGES] = (combinations != family.today[rows]).sum(axis=1)
    return amounts.T


def running_intervals(family: Family, row: int, routine: int) -> list[float]:
    """By choice."""
    pace = float(family.tables.assets.pace[row])
    return [each * pace for each in family.tables.choices[routine]]


def routine_rhythms(family: Family, row: int) -> Iterator[tuple[float, int]]:
    """Those that can bear on a stop."""
    pm_list = family.pm_lists[row]
    for at, routine in enumerate(pm_list.routines):
        for each in () if routine.online else (at, *pm_list.replaced_by[at]):
            yield from ((every, 1) for every in running_intervals(family, row, each) if every < np.inf)


@lru_cache(maxsize=256)
def _having(choices: bytes, routines: int) -> list[tuple[tuple[int, ...], list[int]]]:
    """From candidates x routines: each set of choices, and who has it. Like members ask the same."""
    having = defaultdict(list)
    for candidate, own in enumerate(np.frombuffer(choices, np.int64).reshape(-1, routines).tolist()):
        having[tuple(own)].append(candidate)
    return list(having.items())


def routine_jobs(family: Family, row: int, combinations: IntArray, routines: Sequence[int]) -> list[Job]:
    pm_list, jobs = family.pm_lists[row], []
    for at in (at for at in routines if not pm_list.routines[at].online):
        routine, scope = pm_list.routines[at], [at, *pm_list.replaced_by[at]]
        intervals = [running_intervals(family, row, each) for each in scope]
        for choices, candidates in _having(combinations[:, scope].astype(np.int64).tobytes(), len(scope)):
            own, *larger = (each[choice] for each, choice in zip(intervals, choices, strict=True))
            if own < np.inf:
                beat = Beat(own, unless=tuple(each for each in larger if each < np.inf))
                jobs.append(Job(candidates, beat, routine.duration or 0.0, routine.crew))
    return jobs


def line_of(
    settings: Settings, members: Sequence[Sequence[Part]], floors: FloatArray, moments: Moments
) -> Line:
    parts = [part for own in members for part in own]
    sizes = [len(part.amounts) for part in parts]
    jobs = [
        (first, job)
        for first, part in zip(np.cumsum([0, *sizes]).tolist(), parts, strict=False)
        for job in part.jobs
    ]
    beats: dict[Beat, int] = {}
    count = [len(job.candidates) for _, job in jobs]
    beat = np.repeat([beats.setdefault(job.beat, len(beats)) for _, job in jobs], count).astype(np.int64)
    candidate = np.fromiter(chain.from_iterable(job.candidates for _, job in jobs), np.int64, sum(count))
    candidate += np.repeat([first for first, _ in jobs], count).astype(np.int64)
    work = np.reshape([(job.duration, job.duration * job.crew, 1.0) for _, job in jobs], (-1, len(WORK)))
    columns = beat[:, None] + len(beats) * np.arange(len(WORK))
    matrix = sparse.csr_array(
        (np.repeat(work, count, axis=0).ravel(), (np.repeat(candidate, len(WORK)), columns.ravel())),
        shape=(sum(sizes), len(WORK) * len(beats)),
    )
    return Line(
        settings,
        floors,
        member=np.repeat(np.arange(len(members)), [len(own) for own in members]),
        part=np.repeat(np.arange(len(parts)), sizes),
        amounts=np.vstack([part.amounts for part in parts]),
        jobs=matrix,
        due=moments.due(list(beats)).astype(float),
        rate=moments.rate,
    )
