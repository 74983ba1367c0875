"""Plays a plan's assets a few at a time, so that memory does not grow with the fleet."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from maintopt import phrases, progress
from maintopt.arrays import FloatArray, IntArray
from maintopt.case.register.arrays import batches_of
from maintopt.case.register.file import Case
from maintopt.errors import InputError, some_of
from maintopt.strategy.kernels.age_based.simulation import MOST_EVENTS_A_YEAR, Histories, Tally, play
from maintopt.strategy.kernels.age_based.strategies import Strategies
from maintopt.strategy.kernels.state_graph.simulation import graph_years
from maintopt.strategy.simulation_long_run import long_run_years
from maintopt.study.plan.constraints import Limit, limits_of
from maintopt.study.plan.steps import PlanStep
from maintopt.study.rows import StrategyRow
from maintopt.study.simulate.spreads import FleetSums, Spread, Year, asset_spreads, yearly

_YEARS_AT_ONCE = 400_000  # of single assets
_FEWEST_HISTORIES = 20  # their scatter gives the confidence limits
_YEARS_A_HISTORY = 25  # so that the run-in is not most of the work

# Each begins with the places of its rows among those given.
_Batch = tuple[IntArray, Strategies, FloatArray]
_Tallies = Iterator[tuple[IntArray, Tally]]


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
        return f"not simulated: {'a ready-made option' if is_ready_made(self.row) else 'too many events'}"


@dataclass(frozen=True, eq=False)
class LongRun:
    year: Year
    assets: Sequence[AssetOutcome]
    histories: int
    spend: FloatArray  # the fleet's, in each simulated year
    downtime: FloatArray


def is_ready_made(row: StrategyRow) -> bool:
    return row.strategy is None and row.graph is None


def long_run(case: Case, step: PlanStep, runs: int, rng: np.random.Generator) -> LongRun:
    """At least `runs` years under the step's strategies, long after any start."""
    rows, size = step.rows, _histories_and_years(runs)
    sums = FleetSums(rows, limits_of(case, step.step), *size)
    outcomes = [AssetOutcome(row, {}) for row in rows]
    for some in _few_at_a_time(np.arange(len(rows)), runs, "Simulating the long run"):
        part = [rows[at] for at in some]
        modelled = (
            (at, long_run_years(batch, interval, *size, rng)) for at, batch, interval in _batches(part)
        )
        for places, tally in chain(modelled, _graph_years(case, part, runs, rng)):
            if not (whole := ~np.isnan(tally.spend[:, 0, -1])).any():
                continue
            assets, tally = some[places[whole]], Tally(*(amount[whole] for amount in tally))
            own = [rows[at] for at in assets]
            values = yearly(own, tally)
            sums.add(assets, values)
            variances = tally.spend.var(axis=(1, 2)).tolist()
            for at, figures, variance in zip(
                assets, asset_spreads(own, tally, values), variances, strict=True
            ):
                outcomes[at] = AssetOutcome(rows[at], figures, variance)
    return LongRun(sums.year(), outcomes, size[0], sums.of("spend"), sums.of("downtime"))


def first_years(
    case: Case, steps: Sequence[PlanStep], assets: IntArray, runs: int, rng: np.random.Generator
) -> list[Year]:
    """A year for each of `steps` in turn, starting from these assets' present ages."""

    def fleet_wide(step: PlanStep) -> list[Limit]:
        return [limit for limit in limits_of(case, step.step) if len(limit.assets) == len(step.rows)]

    sums = [FleetSums(step.rows, fleet_wide(step), runs, 1) for step in steps]
    for some in _few_at_a_time(assets, runs, "Simulating the first years"):
        rows = [steps[0].rows[at] for at in some]
        state, ages = Histories.new(len(some), runs), np.array([row.asset.age for row in rows])
        state.age[:] = ages[:, None]
        for places, strategies, interval in _batches(rows):
            state[places] = Histories.at_age(strategies, interval, ages[places], runs)
        for year, (step, total) in enumerate(zip(steps, sums, strict=True)):
            if year == 0 or step is not steps[year - 1]:
                before, rows = rows, [step.rows[at] for at in some]
                state.place[[old.cycle != new.cycle for old, new in zip(before, rows, strict=True)]] = 0
                # An age does not say where in its graph an asset stands, so its years are of the long run.
                batches, drawn = list(_batches(rows)), list(_graph_years(case, rows, runs, rng))
            for places, tally in chain(_next_year(batches, state, rng), drawn):
                own = [rows[at] for at in places]
                _require_whole(own, tally)
                tally = Tally(*(amount.reshape(len(own), -1, 1)[:, :runs] for amount in tally))
                total.add(some[places], yearly(own, tally))
    return [total.year() for total in sums]


def _next_year(batches: Sequence[_Batch], state: Histories, rng: np.random.Generator) -> _Tallies:
    for places, strategies, interval in batches:
        part = state[places]
        tally = play(strategies, interval, part, strategies.hours_per_year[:, None], rng)
        state[places] = part
        yield places, tally


def _histories_and_years(runs: int) -> tuple[int, int]:
    histories = max(_FEWEST_HISTORIES, math.ceil(runs / _YEARS_A_HISTORY))
    return histories, math.ceil(runs / histories)


def _graph_years(case: Case, rows: Sequence[StrategyRow], runs: int, rng: np.random.Generator) -> _Tallies:
    """Long-run years of those of the rows that are state graphs. Like ones are played together."""
    alike = defaultdict(list)
    for place, row in enumerate(rows):
        if row.graph:
            settings = row.graph.choice, tuple(row.graph.parameters.values()), row.hazard_factor
            alike[row.asset.model, row.asset.hours_per_year, *settings].append(place)
    for (name, hours, choice, times, factor), places in alike.items():
        model = case.graphs[name or ""]
        aged = replace(model.graph.exits, factor=np.where(model.ageing, factor, 1.0))
        graph = replace(model.graph, exits=aged).under(np.array(choice))
        graph, _ = graph.at(np.array([np.inf if time is None else time for time in times])).with_memory()
        yield np.array(places), graph_years(graph, hours, len(places), *_histories_and_years(runs), rng)


def _few_at_a_time(assets: IntArray, runs: int, stage: str) -> Iterator[IntArray]:
    size = max(1, _YEARS_AT_ONCE // runs)
    for start in range(0, len(assets), size):
        progress.advance(stage, start / len(assets))
        yield assets[start : start + size]


def _batches(rows: Sequence[StrategyRow]) -> Iterator[_Batch]:
    """Those of the rows that have a life law, in sets that can be played together."""
    places = np.flatnonzero([row.strategy is not None for row in rows])
    own = [row for row in rows if row.strategy]
    strategies = [row.strategy for row in own if row.strategy]
    batches = batches_of([row.asset for row in own], strategies, [row.hazard_factor for row in own])
    interval = np.array([row.interval or np.inf for row in own])
    for batch, members in zip(batches.batches, batches.rows, strict=True):
        yield places[members], batch, interval[members]


def _require_whole(rows: Sequence[StrategyRow], tally: Tally) -> None:
    if names := [row.asset.id for row, spend in zip(rows, tally.spend, strict=True) if np.isnan(spend).any()]:
        raise InputError(
            f"{some_of(names)} would have over {phrases.count(MOST_EVENTS_A_YEAR)} tasks and failures in one "
            "of the first years, which is too many to simulate. Check the age and the ageing, "
            "or leave those years out with --years 0."
        )
