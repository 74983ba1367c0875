"""The renewals that may be brought forward or deferred by whole years, and what each move costs.

A move's cost is marginal, as in the theory of replacement: what is expected to be paid until the renewal,
less what that time is worth at the yearly cost of a new cycle. So it does not depend on the horizon, and a
renewal that is pushed past the last year saves nothing by that.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from maintopt.arrays import BoolArray, FloatArray, IntArray
from maintopt.case.register.intervals import running_hours
from maintopt.strategy.forecast import policies
from maintopt.strategy.forecast.amounts import DOWNTIME, Course, Worth
from maintopt.strategy.forecast.delays import TOGETHER
from maintopt.strategy.forecast.excursion import renewal_place
from maintopt.strategy.forecast.routines import Known, Routines
from maintopt.strategy.kernels.age_based.kernel import AgeBased
from maintopt.strategy.kernels.failure_modes.kernel import FailureModes
from maintopt.study.forecast.fleet import Fleet, Moves, policy_batches, routine_batches
from maintopt.study.rows import StrategyRow

SHORTEST_CYCLE = 2.0  # years; more frequent work makes no wave
_LEAST_REACH, _MOST_REACH = 2, 10  # years, either way
_FIRST_DAYS = 0.02  # of a year: an overdue renewal that is deferred comes so far into its new year


class _Next(NamedTuple):
    """An asset's next renewal. Times are hours from today."""

    asset: int
    task: str
    price: float
    due: float
    earliest: float
    latest: float
    cycle: float
    routine: int = 0
    slowed: float = 1.0  # hours for each running hour of a PM list
    interval: float = 0.0  # of the routine


@dataclass(frozen=True)
class Options:
    """One entry for each move of each kind of asset. Assets of a kind are alike in all that counts."""

    members: Sequence[Sequence[int]]  # by kind
    kind: IntArray
    task: Sequence[str]
    price: FloatArray  # of the renewal itself
    year: IntArray  # in which it is due, from 1
    shift: IntArray
    course: Course  # the asset's, after the move
    cost: FloatArray  # added spend and loss, at its present value
    failures: FloatArray  # added before the renewal
    harm: FloatArray  # added to the plan's objective

    @property
    def asset(self) -> IntArray:
        """One that stands for each move's kind."""
        return np.array([own[0] for own in self.members])[self.kind]

    def only(self, kept: IntArray) -> Options:
        arrays = {name: each[kept] for name, each in vars(self).items() if isinstance(each, np.ndarray)}
        course = Course(self.course.amounts[:, kept], self.course.present[kept])
        return Options(members=self.members, task=[self.task[at] for at in kept], course=course, **arrays)


def options_of(fleet: Fleet, by_downtime: bool, floors: FloatArray | None = None) -> Options | None:
    """`floors` are the least availabilities, as steps x assets."""
    least = np.zeros((len(fleet.steps), len(fleet.rows))) if floors is None else floors
    kinds: dict[object, list[_Next]] = {}
    for each in (*_of_policies(fleet), *_of_routines(fleet)):
        asset = fleet.rows[each.asset].asset
        key = (
            *each[1:],
            asset.likeness(),
            asset.department,
            least[:, each.asset].tobytes(),
            fleet.course.amounts[:, each.asset].tobytes(),
        )
        kinds.setdefault(key, []).append(each)
    entries: list[tuple[int, _Next, int, float]] = []
    for kind, (each, *_) in enumerate(kinds.values()):
        year = fleet.rows[each.asset].asset.hours_per_year
        reach = int(np.clip(each.cycle / year / 3, _LEAST_REACH, _MOST_REACH))
        dues = {by: max(each.due, _FIRST_DAYS * year) + by * year for by in range(-reach, reach + 1) if by}
        entries += [
            (kind, each, by, due)
            for by, due in dues.items()
            if (due >= each.earliest if by < 0 else due <= each.latest)
            and min(due, each.due) < fleet.years * year
        ]
    if not entries:
        return None
    numbers, renewals, shifts, dates = zip(*entries, strict=True)
    firsts = [own[0] for own in kinds.values()]
    moves, planned = _moves(renewals, dates), _moves(firsts, [each.due for each in firsts])
    years = np.array([_year(each, fleet.rows[each.asset]) for each in firsts])
    of_kind = np.array(numbers)

    def added(in_downtime: bool) -> FloatArray:
        after = _valued(fleet, moves, years[of_kind], in_downtime)
        return after - _valued(fleet, planned, years, in_downtime)[:, of_kind]

    cost, failures = added(False)
    options = Options(
        members=[[each.asset for each in own] for own in kinds.values()],
        kind=of_kind,
        task=[each.task for each in renewals],
        price=np.array([each.price for each in renewals]),
        year=years[of_kind],
        shift=np.array(shifts),
        course=fleet.moved(moves),
        cost=cost,
        failures=failures,
        harm=added(True)[0] if by_downtime else cost,
    )
    kept = np.flatnonzero(_available(fleet, options, least))
    return options.only(kept) if len(kept) else None


def _available(fleet: Fleet, options: Options, floors: FloatArray) -> BoolArray:
    """Whether a move keeps its asset's floor over the years that it spans, or does no worse than no move."""
    asset, years = options.asset, np.arange(1, fleet.years + 1)
    spanned = (years - options.year[:, None]) * (years - (options.year + options.shift)[:, None]) <= 0
    hours = np.array([fleet.rows[at].asset.hours_per_year for at in asset.tolist()])[:, None]
    allowed, before, after = (
        (each * spanned).sum(axis=1)
        for each in (
            hours * (1 - floors[fleet.step_of].T[asset]),
            fleet.course.amounts[DOWNTIME, asset],
            options.course.amounts[DOWNTIME],
        )
    )
    keeps: BoolArray = after <= np.maximum(allowed, before) * (1 + 1e-6)
    return keeps


def _year(renewal: _Next, row: StrategyRow) -> int:
    return int((renewal.due + TOGETHER) / row.asset.hours_per_year) + 1


def _moves(renewals: Sequence[_Next], dues: Sequence[float]) -> Moves:
    assets, routine = np.array([(each.asset, each.routine) for each in renewals]).T
    since = [each.interval - due / each.slowed for each, due in zip(renewals, dues, strict=True)]
    return Moves(assets, np.array(dues), routine, np.array(since))


def _of_policies(fleet: Fleet) -> Iterator[_Next]:
    """The main task of a cycle that renews for sure, and is the same in every step."""
    assets = np.flatnonzero(
        [
            known
            and _is_long(row)
            and all(rows[at].cycle == row.cycle and rows[at].interval for rows in fleet.steps)
            for at, (known, row) in enumerate(zip(fleet.known & ~fleet.in_line, fleet.rows, strict=True))
        ]
    )
    rows = [fleet.rows[at] for at in assets.tolist()]
    start = fleet.start_of_policies(assets)
    for places, kernel, _ in fleet.kernels(assets, 0):
        for at, main in zip(places.tolist(), renewal_place(kernel).tolist(), strict=True):
            row, clock, place = rows[at], float(start.clock[at]), int(start.place[at])
            assert row.strategy
            year, count, policy = row.asset.hours_per_year, len(row.cycle), row.strategy.policy
            intervals = [each[assets[at]].interval or np.inf for each in fleet.steps]
            due = 0.0
            while True:
                last, due = due - clock, _next_task(due, clock, intervals, year)
                if place == main:
                    break
                due, clock, place = due + row.cycle[place].duration, 0.0, (place + 1) % count
            most = running_hours(policy, policy.max_interval, row.asset) if policy.max_interval else np.inf
            least = running_hours(policy, policy.min_interval, row.asset) if policy.min_interval else 0.0
            cycle, task = intervals[0] * count, row.cycle[main]
            earliest = max(last + least if least else 0.0, due - cycle / 2, 0.0)
            yield _Next(int(assets[at]), task.name, task.cost, due, earliest, last + most, cycle)


def _is_long(row: StrategyRow) -> bool:
    long = (row.interval or 0) * len(row.cycle) >= SHORTEST_CYCLE * row.asset.hours_per_year
    return long and any(task.renewal == 1 for task in row.cycle)


def _next_task(now: float, clock: float, intervals: Sequence[float], year: float) -> float:
    """Under the interval of each step in turn."""
    for step in range(min(int(now // year), len(intervals) - 1), len(intervals)):
        if (due := max(now - clock + intervals[step], now, step * year)) + TOGETHER < (step + 1) * year:
            break
    return due


def _of_routines(fleet: Fleet) -> Iterator[_Next]:
    """The dearest routine that renews for sure. One that guards a hidden mode's limit is never deferred."""
    for at in np.flatnonzero(fleet.known & ~fleet.in_line).tolist():
        row = fleet.rows[at]
        year = row.asset.hours_per_year
        long = [
            (each.routine.cost or 0.0, number)
            for number, each in enumerate(row.routines)
            if each.routine.action == "renew" and each.routine.effectiveness == 1 and not each.routine.due_on
            if (each.interval or 0) >= SHORTEST_CYCLE * year
            if all(rows[at].routines[number].interval == each.interval for rows in fleet.steps)
        ]
        known = fleet.start_of_routines(np.array([at])) if long else None
        if not known or not (long := [each for each in long if not np.isnan(known.since[0, each[1]])]):
            continue
        price, number = max(long)
        routine, interval = row.routines[number].routine, row.routines[number].interval or 0.0
        covered = [each.mode for each in row.modes if routine.acts_on(each.mode)]
        if np.isnan(known.age[0, [routine.acts_on(each.mode) for each in row.modes]]).any():
            continue
        slowed = 1 / (1 - (row.shares["task"] or 0) - (row.shares["repair"] or 0))
        since = float(known.since[0, number])
        least, most = (
            bound.running_hours(year, routine.basis) if bound else otherwise
            for bound, otherwise in ((routine.min_interval, interval / 2), (routine.max_interval, np.inf))
        )
        most = interval if any(mode.protective or mode.max_unavailability for mode in covered) else most
        due, earliest, latest = (max(each - since, 0) * slowed for each in (interval, least, most))
        yield _Next(at, routine.name, price, due, earliest, latest, interval, number, slowed, interval)


def _valued(fleet: Fleet, moves: Moves, years: IntArray, in_downtime: bool) -> FloatArray:
    """By move: the marginal cost until the renewal, and the failures. Under the step in which it is due."""
    steps = np.minimum(years, len(fleet.steps)) - 1
    rows = [fleet.steps[step][at] for step, at in zip(steps, moves.assets, strict=True)]
    force, grain = 0.0 if in_downtime else fleet.force, fleet.grain
    start = replace(fleet.start_of_policies(moves.assets), due=moves.due)
    importance, values = np.array([row.asset.importance for row in rows]), np.zeros((2, len(rows)))

    def book(places: IntArray, own: Worth, new: Worth) -> None:
        values[:, places] = own.cost - own.hours * new.cost / new.hours, own.failures

    for places, given, interval in policy_batches(rows):
        given = _policy_downtime(given, importance[places]) if in_downtime else given
        own = policies.until_renewal(given, interval, start[places], force, grain)
        book(places, own, policies.cycle_worth(given, interval, force, grain))
    for batch, (kernel,) in routine_batches([rows]):
        kernel = _routine_downtime(kernel, importance[batch]) if in_downtime else kernel
        for routine in np.unique(moves.routine[batch]).tolist():
            some = np.flatnonzero(moves.routine[batch] == routine)
            places, own_kernel = batch[some], kernel[some]
            known, interval = (
                fleet.start_of_routines(moves.assets[places]),
                own_kernel.intervals[:, routine] * own_kernel.assets.pace,
            )
            fresh = Known(np.zeros(known.since.shape), np.zeros(known.age.shape))
            known.since[:, routine] = moves.since[places]
            now, new = (
                Routines([own_kernel], each, interval - each.since[:, routine] + 1, grain).until_renewal(
                    routine, force
                )
                for each in (known, fresh)
            )
            book(places, now, new)
    return values


def _policy_downtime(given: AgeBased, importance: FloatArray) -> AgeBased:
    """With prices that make its cost the weighted downtime."""
    tasks, zero = replace(given.tasks, cost=0 * given.tasks.cost), 0 * importance
    return replace(given, tasks=tasks, repair_cost=zero, failure_cost=zero, downtime_cost=importance)


def _routine_downtime(kernel: FailureModes, importance: FloatArray) -> FailureModes:
    assets, zero = kernel.assets, 0 * kernel.assets.repairs.cost
    repairs = replace(assets.repairs, cost=zero, planned_cost=zero, failure_cost=zero)
    work = replace(assets.work, cost=0 * assets.work.cost)
    return replace(kernel, assets=replace(assets, repairs=repairs, work=work, downtime_cost=importance))
