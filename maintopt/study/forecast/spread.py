"""How single years fall round the forecast, by the simulation that `simulate` uses, from the same start."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np
from scipy import special

from maintopt import progress
from maintopt.arrays import BoolArray, FloatArray, IntArray
from maintopt.strategy.forecast.amounts import FAILURES, LOSS, SPEND, TASKS
from maintopt.strategy.forecast.delays import TOGETHER
from maintopt.strategy.kernels.failure_modes.assets import Assets, Work
from maintopt.strategy.kernels.failure_modes.kernel import FailureModes
from maintopt.strategy.kernels.failure_modes.simulation import years_from
from maintopt.strategy.line.simulation import simulated_years
from maintopt.strategy.simulation import MOST_EVENTS_A_YEAR, Histories, Tally, histories_and_years
from maintopt.study.forecast.fleet import Fleet, routine_batches
from maintopt.study.rows import StrategyRow, batches_for
from maintopt.study.simulate.lines import played_line
from maintopt.study.simulate.spreads import YEARLY, Spread, spreads, yearly

FIGURES = {"spend": SPEND, "loss": LOSS, "failures": FAILURES}
_RUNS = (4000, 2000, 1000, 500, 200)  # the most that the fleet's events allow
_EVENTS = 4e6
_SAMPLE_RUNS, _SAMPLE_EVENTS = 12, 2.5e5
_ROUTINE_WEIGHT = 3  # what an event costs to play, against a policy's
_BUSY, _BUSY_YEARS = 8, 5  # a routine done more often in a year, and the years that are then played
_LINE_HISTORIES, _LINE_YEARS = 200, 6
_YEARS_AT_ONCE = 1_000_000  # of single assets


@dataclass(frozen=True)
class Spreads:
    by_year: Sequence[Mapping[str, Spread]]
    overrun: FloatArray  # by year: the chance that the budget is passed
    runs: int
    sample: int  # the assets that stand for the fleet; 0 where all were played
    normal: bool  # the runs were too few for percentiles, and the total is taken as normal
    held: BoolArray  # the assets that could not be played, and add no spread


def spread_of(
    fleet: Fleet,
    playable: BoolArray,
    weights: FloatArray,
    budgets: FloatArray,
    seed: int,
    runs: int | None = None,
) -> Spreads:
    """`weights` are those of each asset's spend in the `budgets`, which are by year."""
    rng, expected = np.random.default_rng(seed), fleet.course.amounts[list(FIGURES.values())]
    expected = np.concatenate([expected, expected[:1] * weights[:, None]])  # figures x assets x years
    events = (fleet.course.amounts[[FAILURES, TASKS]].sum(axis=(0, 2)) + fleet.years) * playable
    events *= ~fleet.in_line  # a line is played whole, and apart
    events *= [_ROUTINE_WEIGHT if row.routines else 1 for row in fleet.rows]
    events *= _years_played(fleet) / fleet.years
    allowed = int(_EVENTS / max(events.sum(), 1))
    runs = runs or next((each for each in _RUNS if each <= allowed), 0)
    normal, sampled = not runs, not runs and allowed < 3 * _SAMPLE_RUNS
    chance = _sampling(fleet, events) if sampled else playable * 1.0
    runs = runs or (_SAMPLE_RUNS if sampled else allowed)
    assets, held = np.flatnonzero((rng.random(len(chance)) < chance) & ~fleet.in_line), ~playable
    chance[fleet.in_line] = 1
    # The simulation takes a fitted mode's middle distribution, and the forecast the mean over all.
    centred = np.array([any(each.mode.fit for each in row.modes) for row in fleet.rows])
    centred |= fleet.known & [_is_busy(row) for row in fleet.rows]  # only a part of their work is played
    centred |= fleet.in_line
    means = expected.sum(axis=1)
    totals, variance = np.repeat(means[:, None], runs, axis=1), np.zeros(means.shape)
    for some, values in chain(_played(fleet, assets, runs, rng), _of_lines(fleet, runs, rng)):
        whole = ~np.isnan(values).any(axis=(0, 2, 3))
        held[some[~whole]] = True
        some, values = some[whole], values[:, whole]
        values = np.concatenate([values, values[:1] * weights[some, None, None]])
        middle = np.where(centred[some, None], values.mean(axis=2), expected[:, some])
        totals += values.sum(axis=1) - middle.sum(axis=1)[:, None]
        if normal:
            variance += (values.var(axis=2, ddof=1) / chance[some, None]).sum(axis=1)
    if normal:
        by_figure, deviation = _normal(means, np.sqrt(variance)), np.maximum(np.sqrt(variance[-1]), 1e-300)
        overrun = special.ndtr(np.clip(means[-1] - budgets, -9 * deviation, 9 * deviation) / deviation)
    else:
        totals = np.maximum(totals.round(9), 0)
        by_figure = [spreads(mean, own.T[..., None], np.inf) for mean, own in zip(means, totals, strict=True)]
        overrun = (totals[-1] > budgets * (1 + 1e-9)).mean(axis=0)
    by_year = [dict(zip(FIGURES, each, strict=False)) for each in zip(*by_figure, strict=True)]
    return Spreads(by_year, overrun, runs, len(assets) * sampled, normal, held)


def _sampling(fleet: Fleet, events: FloatArray) -> FloatArray:
    """Each asset's chance of being played: greater where its years may vary more, and cost less to play."""
    amounts = fleet.course.amounts.sum(axis=-1)
    sizes = [
        amounts[each] ** 2 / np.maximum(amounts[[FAILURES, TASKS]].sum(axis=0), 1e-9)
        for each in (SPEND, LOSS)
    ]
    need = sum((each / (each.sum() or 1) for each in sizes), np.full(len(events), 0.5 / len(events)))
    need = np.where(events > 0, need / np.sqrt(np.maximum(events, 1)), 0)
    chance = need * _SAMPLE_EVENTS / _SAMPLE_RUNS / (need @ events)
    return np.minimum(chance * max(1, 60 / chance.sum()), 1)


def _normal(means: FloatArray, deviations: FloatArray) -> list[list[Spread]]:
    """A sum over so many independent assets is close to normal."""
    reach = special.ndtri(0.9) * deviations
    return [
        [
            Spread(mean, p10=max(mean - each, 0.0), p50=mean, p90=mean + each)
            for mean, each in zip(*own, strict=True)
        ]
        for own in zip(means.tolist(), reach.tolist(), strict=True)
    ]


def _played(
    fleet: Fleet, assets: IntArray, runs: int, rng: np.random.Generator
) -> Iterator[tuple[IntArray, FloatArray]]:
    """Some of the assets at a time, with their `FIGURES` x assets x runs x years."""
    size = max(_YEARS_AT_ONCE // (runs * fleet.years), 1)
    on_policy = fleet.on_policy[assets]
    known, done = fleet.known[assets], 0
    for kind, play in ((~known, _long_run), (known & on_policy, _policies), (known & ~on_policy, _routines)):
        for first in range(0, int(kind.sum()), size):
            progress.advance("Simulating the spread", done / len(assets))
            some = assets[kind][first : first + size]
            tally = np.full((len(Tally._fields), len(some), runs, fleet.years), np.nan)
            play(fleet, some, tally, rng)
            values = yearly(
                [fleet.rows[at] for at in some], Tally(*tally.reshape(-1, len(some), runs, fleet.years))
            )
            yield some, values[[YEARLY.index(name) for name in FIGURES]]
            done += len(some)


def _of_lines(fleet: Fleet, runs: int, rng: np.random.Generator) -> Iterator[tuple[IntArray, FloatArray]]:
    """Years of the long run. Jobs with dates do not vary, and failures are scaled to each year's."""
    for line in fleet.lines:
        rows, known = [fleet.rows[at] for at in line.places], fleet.known[line.places].any()
        played = played_line(line, rows)
        if not played.playable or sum(row.failures or 0 for row in rows) > MOST_EVENTS_A_YEAR:
            yield np.array(line.places), np.full((len(FIGURES), len(rows), runs, fleet.years), np.nan)
            continue
        if known:
            jobs = [job._replace(duration=0.0, cost=0.0) for job in played.jobs if job.components]
            played = replace(played, jobs=jobs, steady=0 * played.steady, stop_duration=0.0, stop_cost=0.0)
        values = yearly(rows, simulated_years(played, min(runs, _LINE_HISTORIES), _LINE_YEARS, rng))
        values = values[[YEARLY.index(name) for name in FIGURES]].reshape(len(FIGURES), len(rows), -1)
        usual = fleet.usual[FAILURES, line.places, :1]
        scale = np.sqrt((fleet.course.amounts[FAILURES, line.places] + 1e-12) / (usual + 1e-12))
        drawn = rng.integers(values.shape[-1], size=(runs, fleet.years))
        yield np.array(line.places), values[..., drawn] * np.minimum(scale, 10)[:, None]


def _long_run(fleet: Fleet, assets: IntArray, tally: FloatArray, rng: np.random.Generator) -> None:
    """Without an age, every year is one of the long run of its step."""
    steps, runs = fleet.steps_of(assets), tally.shape[2]
    for step, rows in enumerate(steps):
        places, batches, interval = batches_for(rows)
        for kernel, members in zip(batches.batches, batches.rows, strict=True):
            own = np.array(kernel.long_run(interval[members], *histories_and_years(runs), rng))
            own = own.reshape(len(own), len(members), -1)[..., :runs, None]
            # Shuffled, or the years of one history would meet those of another asset's in step.
            tally[:, places[members], :, step:] = own[:, :, rng.permutation(runs)]


def _policies(fleet: Fleet, assets: IntArray, tally: FloatArray, rng: np.random.Generator) -> None:
    steps = fleet.steps_of(assets)
    start = fleet.start_of_policies(assets)
    state = Histories.new(start.age, tally.shape[2])
    state.clock[:], state.place[:] = start.clock[:, None], start.place[:, None]
    before: Sequence[StrategyRow] = steps[0]
    for step, rows in enumerate(steps):
        state.place[[old.cycle != new.cycle for old, new in zip(before, rows, strict=True)]] = 0
        before = rows
        for places, kernel, interval in fleet.kernels(assets, step):
            part = state[places]
            # A task that is due exactly as a year ends is the next year's.
            part.clock[:] = np.minimum(part.clock, interval[:, None]) - TOGETHER
            years = kernel.years(interval, part, rng)
            for year in range(step, fleet.years if rows is steps[-1] else step + 1):
                tally[..., year][:, places] = next(years)
            state[places] = part


def _routines(fleet: Fleet, assets: IntArray, tally: FloatArray, rng: np.random.Generator) -> None:
    """A busy PM list is played for its first years. Later ones vary as those do, scaled to their failures."""
    for places, kernels in routine_batches(fleet.steps_of(assets)):
        own = assets[places]
        known, years = fleet.start_of_routines(own), int(_years_played(fleet)[own].max())
        busy = np.array([_is_busy(fleet.rows[at]) for at in own])
        steps = [_without_pm_costs(each, busy) for each in kernels]
        played = np.array(years_from(steps, known.since, known.age, tally.shape[2], years, rng))
        like = np.r_[:years, 1 + np.arange(fleet.years - years) % max(years - 1, 1)]
        failures = fleet.course.amounts[FAILURES, own]
        scale = np.sqrt((failures + 1e-12) / (failures[:, like] + 1e-12))
        tally[:, places] = played[..., like] * np.minimum(scale, 10)[:, None]


def _without_pm_costs(kernel: FailureModes, busy: BoolArray) -> tuple[Assets, FloatArray]:
    """A busy list's PMs hardly vary, so they are played only for what they do to the modes."""
    assets = kernel.assets
    idle = ~np.isin(np.arange(kernel.intervals.shape[1]), sum(assets.layout.covered_by, ()))
    work = Work(*(each * ~busy[:, None] for each in vars(assets.work).values()))
    return replace(assets, work=work), np.where(idle & busy[:, None], np.inf, kernel.intervals)


def _is_busy(row: StrategyRow) -> bool:
    return any((each.interval or np.inf) * _BUSY < row.asset.hours_per_year for each in row.routines)


def _years_played(fleet: Fleet) -> IntArray:
    few = min(fleet.years, max(_BUSY_YEARS, len(fleet.steps) + 1))
    return np.where([_is_busy(row) for row in fleet.rows], few, fleet.years)
