"""Assets under policies: a year of one step of the plan, the years of its last, and the time to a renewal."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy import special

from maintopt import progress
from maintopt.arrays import BoolArray, FloatArray, IntArray, quiet
from maintopt.strategy.forecast.amounts import (
    LEAST_SHARE,
    LOSS,
    SPEND,
    Course,
    Grain,
    Worth,
    spread_and_memory,
    year_weights,
)
from maintopt.strategy.forecast.excursion import Excursion, Standing, renewal_place
from maintopt.strategy.forecast.solution import Solved, present_value, restarted, restarting
from maintopt.strategy.kernels.age_based.kernel import AgeBased

MOST_TASKS = 3000  # that are followed one by one
_CHUNK = 120_000  # rows x nodes
_NODES_IN_STEP = 64


def long_run_counts(given: AgeBased, interval: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Tasks and repairs a year: the spend, were each to cost 1."""

    def counted(some: AgeBased, at: FloatArray, task: float) -> tuple[FloatArray, FloatArray]:
        tasks = replace(some.tasks, cost=np.full_like(some.tasks.cost, task))
        figures = replace(some, tasks=tasks, repair_cost=np.full(len(some), 1 - task)).figures(at)
        return figures.spend, figures.failures

    tasks, repairs = counted(given, interval, 1.0)
    if len(alarms := np.flatnonzero(given.tasks.false_alarm.any(axis=0))):
        repairs[alarms] = counted(given[alarms], interval[alarms], 0.0)[0]
    return tasks, repairs


@quiet
def years_followed(
    given: AgeBased, interval: FloatArray, start: Standing, years: int, grain: Grain
) -> tuple[IntArray, BoolArray]:
    """By row: the years until its start no longer shows, and whether too many tasks cut them short."""
    _, memory = spread_and_memory(
        given.life, given.hazard_factor * np.maximum(given.repair_renewal, LEAST_SHARE)
    )
    cycle = np.where(interval < np.inf, interval, 0) * given.places + given.tasks.duration.sum(axis=0)
    by_tasks = np.where(
        interval < np.inf, -np.log(grain.rare) / 2 * cycle / given.tasks.renewal.sum(axis=0), np.inf
    )
    memory = np.fmin(memory, by_tasks) + np.where(start.due < np.inf, start.due, 0)
    needed, wanted = (
        np.clip(np.ceil(hours / given.hours_per_year), 1, years)
        for hours in (memory, np.maximum(memory, grain.cycles * cycle))
    )
    most = np.floor(MOST_TASKS * interval / given.hours_per_year)
    return np.minimum(wanted, most).astype(np.int64), most < needed


def last_stretch(
    given: AgeBased,
    interval: FloatArray,
    start: Standing,
    followed: IntArray,
    usual: FloatArray,
    years: int,
    force: float,
    grain: Grain,
) -> Course:
    """Years past those `followed` take the `usual` amounts x rows, which are those of the long run.

    As in `Solved.course`, the amounts begin with the year before.
    """
    later = (np.arange(-1, years) >= followed[:, None]) * (start.sound + start.failed)[:, None]
    course = Course(
        usual[..., None] * later, (usual[SPEND] + usual[LOSS]) * (later[:, 1:] @ year_weights(force, years))
    )
    tasks = followed * given.hours_per_year / interval
    for rows, cells in _chunks(np.flatnonzero(followed), tasks, grain.nodes):
        progress.advance("Forecasting")
        solved = Solved(given[rows], interval[rows], start[rows], followed[rows], cells, grain, closed=False)
        part = solved.course(force)
        course.amounts[:, rows, : part.amounts.shape[-1]] += part.amounts
        course.present[rows] += part.present
    return course


def one_year(
    given: AgeBased, interval: FloatArray, owner: IntArray, start: Standing, force: float, grain: Grain
) -> tuple[Course, IntArray, Standing]:
    """A year of cohorts, each of the row `owner` of `given`; and the cohorts after it, with their owners.

    As in `Solved.course`, the amounts have the year before and the year after too.
    """
    course, owners, ends = Course.empty(len(owner), 3), [], []
    grain, tasks = grain._replace(nodes=_NODES_IN_STEP), given.hours_per_year / interval
    restarts = np.zeros((len(given), grain.nodes - 2))
    for rows, cells in _chunks(np.arange(len(owner)), tasks[owner], grain.nodes // 8):
        own, ones = owner[rows], np.ones(len(rows), dtype=np.int64)
        solved = Solved(given[own], interval[own], start[rows], ones, min(cells, 4), grain, closed=True)
        course.put(rows, solved.course(force))
        row, end = solved.first.ending(ones.astype(float))
        owners.append(own[row])
        ends.append(end)
        np.add.at(restarts, own, solved.restarts_within())
    row, node = np.nonzero(restarts > 1e-12)
    if len(row):
        left = sum(
            np.bincount(own, end.sound + end.failed, len(given))
            for own, end in zip(owners, ends, strict=True)
        )
        some, step = given[row], given.hours_per_year[row] / (grain.nodes - 3)
        hours = some.hours_per_year - node * step
        new = Excursion(some, interval[row], restarted(some), hours, step, 4, grain)
        at, end = new.ending(restarts[row, node])
        found = np.bincount(row[at], end.sound + end.failed, len(given))
        scale = (np.maximum(1 - left, 0) / np.maximum(found, 1e-300))[row[at]]  # so that they add up to 1
        owners.append(row[at])
        ends.append(replace(end, sound=end.sound * scale, failed=end.failed * scale))
    return course, np.concatenate(owners), Standing.joined(ends)


def until_renewal(
    given: AgeBased, interval: FloatArray, start: Standing, force: float, grain: Grain
) -> Worth:
    """Until the renewal that is `due`, or a repair that restarts the cycle before it."""
    hours = start.due + 2 * (given.tasks.duration.max(axis=0) + given.repair_duration) + 1
    run = Excursion(given, interval, start, 2 * hours, hours / 48, 16, grain, to_renewal=True)
    cells, visits, rate = run.cells, run.visits, force / given.hours_per_year

    def lasting(hours: FloatArray) -> FloatArray:
        return hours * special.exprel(-rate * hours)

    ended = cells.failures * restarting(given)
    after = visits.at + visits.duration
    time = (ended * lasting(cells.at + given.repair_duration)).sum(axis=0)
    time += (visits.restarts * lasting(after + given.repair_duration)).sum(axis=0)
    time += (1 - ended.sum(axis=0) - visits.restarts.sum(axis=0)) * lasting(run.now)
    return Worth(present_value(given, cells, visits, force, 2 * hours), time, cells.failures.sum(axis=0))


def cycle_worth(given: AgeBased, interval: FloatArray, force: float, grain: Grain) -> Worth:
    """From one main renewal to the next."""
    zero, durations, main = np.zeros(len(given)), given.tasks.duration, renewal_place(given)
    due = interval * given.places + durations.sum(axis=0) - durations[main, np.arange(len(given))]
    return until_renewal(
        given, interval, replace(Standing.of(zero, zero, (main + 1) % given.places), due=due), force, grain
    )


def _chunks(rows: IntArray, tasks: FloatArray, nodes: int) -> Iterator[tuple[IntArray, int]]:
    """Rows with about as many tasks, and the cells that each interval then takes."""
    rows = rows[np.argsort(-tasks[rows], kind="stable")]
    while len(rows):
        most = max(tasks[rows[0]], 1.0)
        some = rows[: max(int(_CHUNK / max(nodes, most)), 32)]
        # A few rows cost less beside busier ones than in a turn of their own.
        some = some[: max(np.count_nonzero(4 * np.maximum(tasks[some], 1) >= most), 16)]
        yield some, int(np.clip(nodes / most, 2, 64))
        rows = rows[len(some) :]


def merged(owner: IntArray, cohorts: Standing, bins: int) -> tuple[IntArray, Standing]:
    """Joins an asset's cohorts of like age and clock at their mean. A likely one keeps its exact dates."""
    mass = cohorts.sound + cohorts.failed

    def binned(values: FloatArray, count: int) -> FloatArray:
        most = np.full(owner.max() + 1, 1e-9)
        np.maximum.at(most, owner, values)
        return np.floor(count * np.sqrt(values / most[owner]))

    alone = np.where(mass > 0.03, np.arange(len(mass)), -1)
    keys = [
        owner,
        alone,
        cohorts.place,
        cohorts.due < np.inf,
        binned(cohorts.age, bins),
        binned(cohorts.clock, bins // 2),
    ]
    _, first, group = np.unique(np.array(keys, dtype=np.int64), True, True, axis=1)
    sound, failed = (
        np.bincount(group.ravel(), each).astype(float) for each in (cohorts.sound, cohorts.failed)
    )
    age, clock, wait, delays, variance = (
        np.bincount(group.ravel(), each * mass) / np.maximum(sound + failed, 1e-300)
        for each in (cohorts.age, cohorts.clock, cohorts.wait, cohorts.delays, cohorts.variance)
    )
    place, due = cohorts.place[first], cohorts.due[first]
    return owner[first], Standing(age, clock, place, sound, failed, wait, due, delays, variance)
