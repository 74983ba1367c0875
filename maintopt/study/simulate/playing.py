"""Plays a plan's assets a few at a time, so that memory does not grow with the fleet."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, groupby

import numpy as np

from maintopt import phrases, progress
from maintopt.advice import Setting
from maintopt.arrays import FloatArray, IntArray
from maintopt.case.register.file import Case
from maintopt.errors import InputError, some_of
from maintopt.strategy.kernels.protocol import Kernel
from maintopt.strategy.line.simulation import PlayedLine, simulated_years
from maintopt.strategy.simulation import MOST_EVENTS_A_YEAR, Histories, Tally, histories_and_years
from maintopt.study.lines.members import SharedLine, shared_lines
from maintopt.study.plan.constraints import Limit, limits_of
from maintopt.study.plan.steps import PlanStep
from maintopt.study.rows import StrategyRow, batches_for
from maintopt.study.simulate.lines import played_line, present_ages
from maintopt.study.simulate.spreads import FleetSums, Spread, Year, asset_spreads, yearly

_YEARS_AT_ONCE = 400_000  # of single assets


@dataclass(frozen=True, eq=False)
class AssetOutcome:
    row: StrategyRow
    figures: Mapping[str, Spread]  # empty for an asset that is held at its planned figures
    spend_variance: float = 0.0  # of a year

    def spread(self, name: str) -> Spread:
        return self.figures.get(name) or Spread(getattr(self.row, name))

    @property
    def note(self) -> str | None:
        if self.figures:
            return None
        return f"not simulated: {'a ready-made option' if self.row.modelled is None else 'too many events'}"


@dataclass(frozen=True, eq=False)
class LongRun:
    year: Year
    assets: Sequence[AssetOutcome]
    histories: int
    spend: FloatArray  # the fleet's, in each simulated year
    downtime: FloatArray


def long_run(case: Case, step: PlanStep, runs: int, rng: np.random.Generator) -> LongRun:
    """At least `runs` years under the step's strategies, long after any start."""
    rows, size = step.rows, histories_and_years(runs)
    sums = FleetSums(rows, limits_of(case, step.step), *size)
    outcomes = [AssetOutcome(row, {}) for row in rows]
    for assets, tally in chain(_of_assets(rows, runs, rng), _of_lines(case, rows, runs, rng)):
        own = [rows[at] for at in assets]
        values = yearly(own, tally)
        sums.add(assets, values)
        variances = tally.spend.var(axis=(1, 2)).tolist()
        for at, figures, variance in zip(assets, asset_spreads(own, tally, values), variances, strict=True):
            outcomes[at] = AssetOutcome(rows[at], figures, variance)
    return LongRun(sums.year(), outcomes, size[0], sums.of("spend"), sums.of("downtime"))


def _of_assets(
    rows: Sequence[StrategyRow], runs: int, rng: np.random.Generator
) -> Iterator[tuple[IntArray, Tally]]:
    """The long run of those that share no stops, a few at a time, each after their places."""
    alone = np.flatnonzero([not row.in_line for row in rows])
    for some in _few_at_a_time(alone, runs, "Simulating the long run"):
        for places, kernel, interval in _batches([rows[at] for at in some]):
            tally = kernel.long_run(interval, *histories_and_years(runs), rng)
            if (whole := ~np.isnan(tally.spend[:, 0, -1])).any():
                yield some[places[whole]], Tally(*(amount[whole] for amount in tally))


def _of_lines(
    case: Case, rows: Sequence[StrategyRow], runs: int, rng: np.random.Generator
) -> Iterator[tuple[IntArray, Tally]]:
    for line in shared_lines(case):
        members = [rows[place] for place in line.places]
        if played := _playable(line, members):
            yield np.array(line.places), simulated_years(played, *histories_and_years(runs), rng)


def _playable(line: SharedLine, members: Sequence[StrategyRow]) -> PlayedLine | None:
    played, failures = played_line(line, members), sum(row.failures or 0 for row in members)
    return played if played.playable and failures <= MOST_EVENTS_A_YEAR else None


def _first_years_of(
    line: SharedLine, steps: Sequence[PlanStep], runs: int, rng: np.random.Generator
) -> Iterator[tuple[int, FloatArray]]:
    """Each year's number and figures. A line without a member on a policy has no ages to start from."""
    ages = None
    for step, together in groupby(range(len(steps)), steps.__getitem__):
        members, years = [step.rows[place] for place in line.places], list(together)
        if not (played := _playable(line, members)):
            continue
        if any(row.strategy for row in members):
            ages = ages or present_ages(played, members, runs)
            values = yearly(members, simulated_years(played, runs, len(years), rng, ages))
            yield from ((year, values[..., [at]]) for at, year in enumerate(years))
            continue
        values = yearly(members, simulated_years(played, *histories_and_years(runs), rng))
        values = values.reshape(*values.shape[:2], -1, 1)
        yield from ((year, values[:, :, rng.permutation(values.shape[2])[:runs]]) for year in years)


def first_years(
    case: Case, steps: Sequence[PlanStep], assets: IntArray, runs: int, rng: np.random.Generator
) -> list[Year]:
    """A year for each of `steps` in turn, starting from these assets' present ages."""

    def fleet_wide(step: PlanStep) -> list[Limit]:
        return [limit for limit in limits_of(case, step.step) if len(limit.assets) == len(step.rows)]

    sums = [FleetSums(step.rows, fleet_wide(step), runs, 1) for step in steps]
    for line in shared_lines(case):
        for year, values in _first_years_of(line, steps, runs, rng):
            sums[year].add(np.array(line.places), values)
    assets = assets[[not steps[0].rows[at].in_line for at in assets]]
    for some in _few_at_a_time(assets, runs, "Simulating the first years"):
        rows = [steps[0].rows[at] for at in some]
        ages = np.array([row.asset.age for row in rows])
        state = Histories.new(ages, runs)
        for places, kernel, interval in _batches(rows):
            state[places] = kernel.start(interval, ages[places], runs)
        for year, (step, total) in enumerate(zip(steps, sums, strict=True)):
            if year == 0 or step is not steps[year - 1]:
                before, rows = rows, [step.rows[at] for at in some]
                state.place[[old.cycle != new.cycle for old, new in zip(before, rows, strict=True)]] = 0
                playing = [
                    (places, part := state[places], kernel.years(interval, part, rng))
                    for places, kernel, interval in _batches(rows)
                ]
            for places, part, years in playing:
                tally = next(years)
                state[places] = part
                own = [rows[at] for at in places]
                _require_whole(own, tally)
                tally = Tally(*(amount[..., None] for amount in tally))
                total.add(some[places], yearly(own, tally))
    return [total.year() for total in sums]


def _few_at_a_time(assets: IntArray, runs: int, stage: str) -> Iterator[IntArray]:
    size = max(1, _YEARS_AT_ONCE // runs)
    for start in range(0, len(assets), size):
        progress.advance(stage, start / len(assets))
        yield assets[start : start + size]


def _batches(rows: Sequence[StrategyRow]) -> Iterator[tuple[IntArray, Kernel, FloatArray]]:
    """Sets that can be played together, each after the places of its rows. Ready-made options are in none."""
    places, batches, interval = batches_for(rows)
    for batch, members in zip(batches.batches, batches.rows, strict=True):
        yield places[members], batch, interval[members]


def _require_whole(rows: Sequence[StrategyRow], tally: Tally) -> None:
    if names := [row.asset.id for row, spend in zip(rows, tally.spend, strict=True) if np.isnan(spend).any()]:
        raise InputError(
            f"{some_of(names)} would have over {phrases.count(MOST_EVENTS_A_YEAR)} tasks and failures in one "
            "of the first years, which is too many to simulate. Check the age and the ageing"
            + (f", or leave those years out with {none}." if (none := Setting("years", 0)) else ".")
        )
