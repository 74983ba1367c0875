"""Why no schedule fits: stuck jobs, clashing limits (deletion filter; Chinneck, 2008), extra crew."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from maintopt.arrays import BoolArray, FloatArray, IntArray
from maintopt.schedule.clock import Clock
from maintopt.schedule.local.min_conflicts import mend
from maintopt.schedule.options import Options
from maintopt.schedule.program import MOST_OPTIONS, Answer, Placement
from maintopt.schedule.relaxation import cheapest
from maintopt.solver import Status

Cause = Literal["horizon", "working_days", "blackout", "order"]

_STAGE = "Finding what clashes"
_NODES = 300
_SMALL = 1500  # options up to which the program finds the extra crew unaided
_MOST_TRIALS = 20


@dataclass(frozen=True)
class Clash:
    """A limit that the nearest schedule breaks."""

    limit: int
    period: int
    needed: float
    jobs: tuple[int, ...]


@dataclass(frozen=True)
class Diagnosis:
    proven: bool  # that no schedule fits
    stuck: tuple[tuple[int, Cause], ...] = ()  # jobs that have no start even without the limits
    clashing: tuple[int, ...] = ()  # limits that cannot all hold
    clashes: tuple[Clash, ...] = ()
    extra: tuple[tuple[int, float], ...] = ()  # by crew proven short: so much more in every period would do
    extra_is_least: bool = False
    crew_cannot_help: bool = False
    schedule: IntArray | None = None  # starts that keep every limit after all


def diagnose(options: Options, nearest: IntArray | None, proven: bool, clock: Clock) -> Diagnosis:
    """`options` are all that the windows allow, and `nearest` the starts that broke the limits least."""
    if stuck := _stuck_jobs(options):
        return Diagnosis(True, stuck)
    options = options.only(np.ones(len(options), dtype=bool))[0]
    picks = None if nearest is None else options.at(nearest)
    limits = list(range(len(options.problem.limits)))
    solvable = len(options) <= MOST_OPTIONS and clock.go_on(_STAGE)

    if proven and solvable and len(options) > _SMALL:
        picks = _with_more_crew(options, picks, clock)
    answer = _least_extra_crew(options, picks, clock) if solvable else None
    found = Diagnosis(proven, crew_cannot_help=answer is not None and answer.status == Status.INFEASIBLE)
    if answer and answer.picks is not None:
        picks = answer.picks
        found = replace(found, extra_is_least=answer.status == Status.OPTIMAL)
    if picks is not None:
        extra = _extra_crew(options, picks)
        if extra is not None and not extra.any():
            return Diagnosis(False, schedule=options.start[picks])
        if extra is not None:
            found = replace(found, extra=tuple((int(n), float(extra[n])) for n in np.flatnonzero(extra)))
    found = replace(found, proven=proven or (answer is not None and answer.bound > 1e-6))
    if not found.proven:
        found = replace(found, extra=())
    elif len(found.extra) > 1 and not found.extra_is_least:
        # Some crew is short. The others may only look so in the nearest schedule.
        named = [number for number, _ in found.extra]
        found = (
            found if solvable and _short_crews(options, named, clock) == named else replace(found, extra=())
        )

    if solvable and found.proven:
        limits = _fewest_limits(options, limits, clock)
        found = replace(found, clashing=tuple(limits))
    if solvable and clock.go_on(_STAGE):
        picks = _least_broken(options, limits, picks, clock)
    return found if picks is None else replace(found, clashes=_clashes(options, picks, limits))


def _stuck_jobs(options: Options) -> tuple[tuple[int, Cause], ...]:
    problem = options.problem
    stuck: list[tuple[int, Cause]] = []
    for number in np.flatnonzero(options.counts == 0).tolist():
        job = problem.jobs[number]
        if len(problem.worktime.starts(job)[0]):
            stuck.append((number, "blackout"))
        elif len(problem.worktime.window(job)) or job.earliest >= problem.periods:
            stuck.append((number, "horizon"))
        else:
            stuck.append((number, "working_days"))
    if stuck:
        return tuple(stuck)
    reached = np.ones(len(options), dtype=bool)
    for jobs, own in zip(options.ranks, options.ranked_options, strict=True):
        count = np.concatenate([[0], np.cumsum(reached)])
        reached[own] = count[options.before[own]] > count[options.after[own]]
        some = np.logical_or.reduceat(reached, options.first[:-1])
        stuck += [(job, "order") for job in jobs[~some[jobs] & some[options.previous[jobs]]].tolist()]
    return tuple(stuck)


def _is_crew(options: Options) -> BoolArray:
    """By resource."""
    return np.array([limit.is_crew for limit in options.resources], dtype=bool)


def _rows_of(options: Options, limits: list[int]) -> BoolArray:
    return np.isin(np.arange(len(options.most)) // options.problem.periods, limits)


def _extra_crew(options: Options, picks: IntArray) -> FloatArray | None:
    """By resource: the whole people or hours that would make this schedule fit. None if none would."""
    over = options.excess(picks).reshape(len(options.resources), -1).max(axis=1)
    over = np.maximum(over, options.people_short()[picks].toarray().max(axis=0))
    return None if over[~_is_crew(options)].any() else np.where(over > 0, np.ceil(over * (1 - 1e-9)), 0.0)


def _short_crews(options: Options, crews: list[int], clock: Clock) -> list[int]:
    """Those that are proven too small, however large the other crews are."""
    others = [number for number, limit in enumerate(options.problem.limits) if not limit.is_crew]
    seconds = 0.2 * clock.left() / (len(crews) or 1)
    return [n for n in crews if clock.go_on(_STAGE) and _cannot_hold(options, [*others, n], clock, seconds)]


def _with_more_crew(options: Options, picks: IntArray | None, clock: Clock) -> IntArray:
    """A schedule that takes a little more of the crews that are short, and of no other. Else the nearest."""
    picks = cheapest(options, options.cost) if picks is None else picks
    steps, periods = 20 * len(picks), options.problem.periods
    with clock.share(0.4) as own:
        over = options.excess(picks).reshape(-1, periods).max(axis=1) * _is_crew(options)
        short = np.isin(np.arange(len(over)), _short_crews(options, np.flatnonzero(over).tolist(), own))
        for extra in (
            np.unique(np.ceil(np.outer([0.05, 0.2, 0.5, 1], over * short)), axis=0) if short.any() else ()
        ):
            eased = replace(options, most=options.most + np.repeat(extra, periods))
            if not eased.overload(found := mend(eased, picks, steps, 0, own)):
                return found
    return picks


def _least_extra_crew(options: Options, picks: IntArray | None, clock: Clock) -> Answer:
    start = None if picks is None else _extra_crew(options, picks)
    program = Placement(options, np.zeros(len(options)), None if start is None else picks)
    is_crew, hours = _is_crew(options), options.problem.working_hours.max()
    people = [1 / hours if limit.kind == "hours" else 1.0 for limit in options.resources]
    extra = program.add_variables(people, np.where(is_crew, np.inf, 0), True, 0 if start is None else start)
    rows, own_rows = program.add_limits()
    program.add_entries(own_rows, extra[rows // options.problem.periods], -1)
    short = options.people_short().tocoo()
    is_free = options.counts[options.job[short.row]] > 1
    first = program.add_rows(np.arange(short.nnz), extra[short.col], -1, -short.data * ~is_free)
    program.add_entries(
        first + np.flatnonzero(is_free), program.column[short.row[is_free]], short.data[is_free]
    )
    return program.solve(clock, 0.5 * clock.left(), _NODES, _STAGE)


def _cannot_hold(options: Options, limits: list[int], clock: Clock, seconds: float) -> bool:
    options = replace(options, most=np.where(_rows_of(options, limits), options.most, np.inf))
    options = options.only(options.possible())[0]
    if not options.counts.all() or (options.ceiling < 0).any():
        return True
    program = Placement(options, np.zeros(len(options)))
    program.add_limits()
    return program.solve(clock, seconds, _NODES, _STAGE).status == Status.INFEASIBLE


def _fewest_limits(options: Options, limits: list[int], clock: Clock) -> list[int]:
    """Drops the limits without which the rest are still proven to clash: by halves, then one by one."""
    seconds, trials, size = 0.1 * clock.left(), 0, len(limits)
    enough = 0.5 * clock.left()
    while size > 1:
        size = (size + 1) // 2
        for some in [limits[begin : begin + size] for begin in range(0, len(limits), size)]:
            rest = [limit for limit in limits if limit not in some]
            if trials >= _MOST_TRIALS or not clock.go_on(_STAGE) or clock.left() < enough:
                return limits
            trials += 1
            if rest and _cannot_hold(options, rest, clock, seconds):
                limits = rest
    return limits


def _least_broken(
    options: Options, limits: list[int], picks: IntArray | None, clock: Clock
) -> IntArray | None:
    short = options.people_short()[:, limits].sum(axis=1)
    program = Placement(options, np.asarray(short, dtype=float), picks)
    rows, own_rows = program.add_limits(_rows_of(options, limits))
    # Within the extra crew that would do, or the overload might be piled into one period.
    extra = None if picks is None else _extra_crew(options, picks)
    program.allow_excess(
        rows, own_rows, 1.0, np.inf if extra is None else extra[rows // options.problem.periods]
    )
    found = program.solve(clock, 0.8 * clock.left(), _NODES // 10, _STAGE, gap=0.02).picks
    return picks if found is None else found


def _clashes(options: Options, picks: IntArray, limits: list[int]) -> tuple[Clash, ...]:
    problem, taken = options.problem, options.usage[picks].tocsc()
    at_once = np.array([0.0 if job.hours is None else job.crew[0] for job in problem.jobs])
    load, clashes = options.load(picks), []
    for row in np.flatnonzero(_rows_of(options, limits)).tolist():
        limit, period = divmod(row, problem.periods)
        jobs, needed = taken.indices[taken.indptr[row] : taken.indptr[row + 1]], load[row]
        if problem.limits[limit].kind == "people":
            needed = at_once[jobs].max(initial=needed)
        if needed > options.ceiling[row]:
            clashes.append(Clash(limit, period, float(needed), tuple(sorted(jobs.tolist()))))
    return tuple(clashes)
