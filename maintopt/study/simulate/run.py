"""The plan played out with random failures: a check on its means, and the spread of single years."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from maintopt import phrases
from maintopt.case.register.file import Case, CaseSource, load_case
from maintopt.case.register.plan_schema import Intervals, Method, Objective
from maintopt.errors import InputError, Place, Problem, some_of
from maintopt.strategy.simulation import MOST_EVENTS_A_YEAR
from maintopt.study.plan.run import choose
from maintopt.study.preparing import prepared
from maintopt.study.simulate.playing import AssetOutcome, first_years, long_run
from maintopt.study.simulate.result import Simulation, has_first_years

_RUNS = (10_000, 5_000, 2_000, 1_000, 500, 200)  # the default is the most that the fleet's size allows
_ASSET_RUNS = 500_000
_YEARS = 5
_RANGES = {"runs": (20, 100_000), "years": (0, 100), "seed": (0, 2**53)}


def simulate(
    case: CaseSource,
    *,
    runs: int | None = None,
    years: int | None = None,
    seed: int = 0,
    objective: Objective | None = None,
    budget: float | Sequence[float] | None = None,
    intervals: Intervals | None = None,
    method: Method | None = None,
    time_limit: float | None = None,
) -> Simulation:
    """Plan as `plan` does, then simulate the long run and the first `years` from the assets' ages.

    Args:
        case: A case from `load_case`, or what that takes.
        runs: The simulated years behind each spread: 10,000, or fewer for a large fleet.
        years: How many first years to follow: 5, or the plan's steps. PM lists have none of their own.
        seed: The same seed gives the same result.
        objective, budget, intervals, method, time_limit: As in `plan`.
    """
    _check_counts(runs=runs, years=years, seed=seed)
    written = load_case(case)
    case, _ = prepared(
        written, objective=objective, budget=budget, intervals=intervals, method=method, time_limit=time_limit
    )
    plan = choose(case)
    if plan.interrupted:
        raise KeyboardInterrupt
    runs = int(runs or next((n for n in _RUNS if n * len(case.file.assets) <= _ASSET_RUNS), _RUNS[-1]))
    usual = max(_YEARS, len(plan.steps)) if has_first_years(plan) else len(plan.steps) * (len(plan.steps) > 1)
    years, seed = usual if years is None else int(years), int(seed or 0)
    if not plan.steps:
        return Simulation(plan=plan, runs=runs, seed=seed, warnings=plan.warnings, inputs=plan.inputs)

    for_long_run, for_first_years = np.random.default_rng(seed).spawn(2)
    settled = long_run(case, plan.steps[0], runs, for_long_run)
    held = list(_held(settled.assets))
    if not any(each.figures for each in settled.assets):
        raise InputError([Problem("No asset of this plan can be simulated."), *held])
    steps = [plan.steps[min(year, len(plan.steps) - 1)] for year in range(years)]
    playable = np.flatnonzero([bool(each.figures) or not each.row.modelled for each in settled.assets])
    return Simulation(
        plan=plan,
        runs=runs,
        seed=seed,
        settled=settled,
        first_years=first_years(case, steps, playable, runs, for_first_years) if steps else (),
        warnings=(*plan.warnings, *held, *_too_steady(held), *_aged_by_log(written, case)),
        inputs=plan.inputs,
    )


def _check_counts(**given: int | None) -> None:
    problems = [
        Problem(f"Give a whole number from {least:,} to {most:,}, not {value!r}.", Place.of_flag(name))
        for name, (least, most) in _RANGES.items()
        if (value := given[name]) is not None
        and not (isinstance(value, int | float | np.integer) and least <= value <= most and value % 1 == 0)
    ]
    if problems:
        raise InputError(problems)


def _held(assets: Sequence[AssetOutcome]) -> Iterator[Problem]:
    rows = [each.row for each in assets if not each.figures]
    if given := [row.asset.id for row in rows if not row.modelled]:
        yield Problem(
            f"Ready-made options hold only means, and cannot be simulated: {some_of(given)}. "
            "To simulate an asset, give it a failure distribution, tasks and repairs."
        )
    if busy := [row.asset.id for row in rows if row.modelled]:
        yield Problem(
            f"There are too many events to simulate for {some_of(busy)}: over "
            f"{phrases.count(MOST_EVENTS_A_YEAR)} in a year, or thousands between two renewals. "
            "Check the life, the interval and the renewal."
        )


def _too_steady(held: Sequence[Problem]) -> Iterator[Problem]:
    if held:
        yield Problem(
            "Assets that are not simulated count at their planned means in every year, "
            "so real years will vary more than is shown."
        )


def _aged_by_log(written: Case, case: Case) -> list[Problem]:
    typed = {asset.id: asset.age for asset in written.file.assets}
    if not (names := [asset.id for asset in case.file.assets if asset.age != typed[asset.id]]):
        return []
    return [Problem(f"The first years start from the ages that the log gives {some_of(names)}.")]
