"""A fleet under a plan's steps, year by year: each asset by its kind, and from what is known of it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import compress, product

import numpy as np

from maintopt.arrays import BoolArray, FloatArray, IntArray
from maintopt.case.register.routine_arrays import RoutinePlan
from maintopt.strategy.forecast import policies
from maintopt.strategy.forecast.amounts import (
    AMOUNTS,
    FAILURES,
    LOSS,
    REPAIRS,
    SPEND,
    TASKS,
    Course,
    Grain,
    year_weights,
)
from maintopt.strategy.forecast.excursion import Standing
from maintopt.strategy.forecast.routines import Known, Routines
from maintopt.strategy.kernels.age_based.kernel import AgeBased
from maintopt.strategy.kernels.failure_modes.kernel import FailureModes
from maintopt.study.forecast.lines import LineAhead, policy_in_line, routines_in_line
from maintopt.study.forecast.starts import Today
from maintopt.study.lines.members import SharedLine
from maintopt.study.rows import StrategyRow, batches_for

_ROUTINE_ROWS = 2000  # at once
_AGE_BINS = 24


def policy_batches(rows: Sequence[StrategyRow]) -> Iterator[tuple[IntArray, AgeBased, FloatArray]]:
    """The rows that are on a policy, in kernels, each after its places and before its intervals."""
    own = np.flatnonzero([row.strategy is not None for row in rows])
    _, batches, interval = batches_for([rows[at] for at in own.tolist()])
    for kernel, members in zip(batches.batches, batches.rows, strict=True):
        assert isinstance(kernel, AgeBased)
        yield own[members], kernel, interval[members]


def routine_batches(steps: Sequence[Sequence[StrategyRow]]) -> Iterator[tuple[IntArray, list[FailureModes]]]:
    """The rows that have PM lists, with their kernel in each step."""
    own = np.flatnonzero([isinstance(row.modelled, RoutinePlan) for row in steps[0]])
    by_step = [batches_for([rows[at] for at in own.tolist()])[1] for rows in steps]
    for number, members in enumerate(by_step[0].rows):
        kernels = [each for batches in by_step if isinstance(each := batches.batches[number], FailureModes)]
        for first in range(0, len(members), _ROUTINE_ROWS):
            some = np.arange(len(members))[first : first + _ROUTINE_ROWS]
            yield own[members[some]], [kernel[some] for kernel in kernels]


@dataclass(frozen=True)
class Moves:
    """Assets, which may repeat, each with its next renewal on another date."""

    assets: IntArray
    due: FloatArray  # for a policy: hours from today
    routine: IntArray  # for a PM list: the routine that moves,
    since: FloatArray  # and the running hours that it then counts since it was last done


class Fleet:
    """`steps` hold a row for each asset; the last goes on."""

    def __init__(
        self,
        steps: Sequence[Sequence[StrategyRow]],
        today: Today,
        years: int,
        force: float,
        lines: Sequence[SharedLine] = (),
    ) -> None:
        self.steps, self.today, self.years, self.force = steps[:years], today, years, force
        self.rows = self.steps[0]
        self.step_of = np.minimum(np.arange(years), len(self.steps) - 1)
        by_asset = list(zip(*self.steps, strict=True))
        self.known: BoolArray = np.array([today.knows(own[0]) and _can_follow(own) for own in by_asset])
        self.changing: BoolArray = np.array(
            [any(_differ(own[0], row) for row in own[1:]) for own in by_asset]
        )
        self.grain = Grain.for_fleet(int(self.known.sum()))
        self.on_policy: BoolArray = np.array([row.strategy is not None for row in self.rows])
        self._batches = [list(policy_batches(rows)) for rows in self.steps]
        # Amounts x assets x steps.
        self.usual = np.stack(list(map(_usual, self.steps, self._batches)), axis=-1)
        self.cut_short = np.zeros(len(self.rows), dtype=bool)  # by too many tasks
        self.parts: dict[str, FloatArray] = defaultdict(lambda: np.zeros(years))
        self.unplanned: dict[str, FloatArray] = defaultdict(lambda: np.zeros(years))  # of those parts
        self.lines = [line for line in lines if self.rows[line.places[0]].in_line]
        self.in_line: BoolArray = np.array([row.in_line is not None for row in self.rows])
        self._since: dict[int, FloatArray] = {}  # of a line's members, whose jobs are moved to its stops
        self.overdue = np.zeros(len(self.rows))  # the cost of the tasks that are due today or before
        self._own_year = np.zeros(len(self.rows))
        ahead = [self._ahead(line) for line in self.lines if self.known[line.places].any()]
        self.course = self._course(np.arange(len(self.rows)), None)
        for each in ahead:
            own = np.array(each.line.places)
            members = Course(self.course.amounts[:, own], self.course.present[own])
            self.course.put(own, each.completed(members, self.known[own], force))
        for step, rows in enumerate(self.steps):
            for row, repairs in zip(rows, self.course.amounts[REPAIRS], strict=True):
                if (strategy := row.strategy) and (part := strategy.repair.part):
                    self.parts[part] += repairs * (self.step_of == step)
                    self.unplanned[part] += repairs * (self.step_of == step)

    def _ahead(self, line: SharedLine) -> LineAhead:
        since, place = [], np.zeros(len(line.places), dtype=np.int64)
        for number, at in enumerate(line.places):
            if not self.rows[at].strategy:
                since.append(self.start_of_routines(np.array([at])).since[0])
            elif self.known[at]:
                start = self.start_of_policies(np.array([at]))
                since.append(start.clock)
                place[number] = start.place[0]
            else:
                since.append(np.full(1, np.nan))
        steps = [[rows[at] for at in line.places] for rows in self.steps]
        ahead = LineAhead(line, steps, self.step_of, since, place)
        self._since |= zip(line.places, ahead.since, strict=True)
        self._own_year[line.places] = ahead.own_years
        return ahead

    def moved(self, moves: Moves) -> Course:
        return self._course(moves.assets, moves)

    def steps_of(self, assets: IntArray) -> list[list[StrategyRow]]:
        """Only the first, if these assets keep to it."""
        steps = self.steps if self.changing[assets].any() else self.steps[:1]
        return [[rows[at] for at in assets.tolist()] for rows in steps]

    def _course(self, assets: IntArray, moves: Moves | None) -> Course:
        amounts = self.usual[:, assets][..., self.step_of]
        course = Course(amounts, (amounts[SPEND] + amounts[LOSS]) @ year_weights(self.force, self.years))
        on_policy = self.on_policy[assets]
        in_line = self.in_line[assets] & self.known[assets]
        for changing, members in product((False, True), repeat=2):
            alike = (self.changing[assets] == changing) & (in_line == members)
            own = np.flatnonzero(on_policy & self.known[assets] & alike)
            if len(own):
                due = moves.due[own] if moves else np.full(len(own), np.inf)
                course.put(own, self._policies(assets[own], due))
        for own, kernels in self._routine_batches(assets, ~on_policy, in_line):
            rows = [self.rows[at] for at in assets[own]]
            known = self.start_of_routines(assets[own])
            if moves:
                known.since[np.arange(len(own)), moves.routine[own]] = moves.since[own]
            else:
                late = known.since >= kernels[0].intervals * kernels[0].assets.pace[:, None]
                self.overdue[assets[own]] = [
                    sum(each.routine.cost or 0.0 for each in compress(row.routines, due))
                    for row, due in zip(rows, late, strict=True)
                ]
            horizon = self.years * kernels[0].assets.hours_per_year
            part, used = Routines(kernels, known, horizon, self.grain).course(self.years, self.force)
            followed = self.known[assets[own]]
            course.put(own[followed], Course(part.amounts[:, followed], part.present[followed]))
            for row, by_mode in zip(rows if moves is None else (), used.transpose(2, 1, 0, 3), strict=False):
                for each, (count, unplanned) in zip(row.modes, by_mode, strict=True):
                    if each.mode.part:
                        self.parts[each.mode.part] += count
                        self.unplanned[each.mode.part] += unplanned
        return course

    def _routine_batches(
        self, assets: IntArray, wanted: BoolArray, in_line: BoolArray
    ) -> Iterator[tuple[IntArray, list[FailureModes]]]:
        for members in (False, True):
            some = np.flatnonzero(wanted & (in_line == members))
            for places, kernels in routine_batches(self.steps_of(assets[some])):
                year = self._own_year[assets[some[places]]]
                yield some[places], [routines_in_line(each, year) if members else each for each in kernels]

    def start_of_routines(self, assets: IntArray) -> Known:
        known = self.today.known([self.rows[at] for at in assets])
        known.since[~self.known[assets]] = known.age[~self.known[assets]] = np.nan
        for row in np.flatnonzero(self.in_line[assets]):
            known.since[row] = self._since.get(int(assets[row]), known.since[row])
        return known

    def kernels(self, assets: IntArray, step: int) -> Iterator[tuple[IntArray, AgeBased, FloatArray]]:
        """`policy_batches` of these assets' rows, without building the kernels again."""
        for places, kernel, interval in self._batches[step]:
            number = np.full(len(self.rows), -1)
            number[places] = np.arange(len(places))
            if len(own := np.flatnonzero(number[assets] >= 0)):
                yield own, kernel[number[assets[own]]], interval[number[assets[own]]]

    def start_of_policies(self, assets: IntArray) -> Standing:
        zero = np.zeros(len(assets))
        start = Standing.of(zero.copy(), zero.copy(), zero.astype(np.int64))
        for places, kernel, interval in self.kernels(assets, 0):
            start[places] = self.today.standing(
                [self.rows[at] for at in assets[places].tolist()], kernel, interval
            )
        return start

    def _policies(self, assets: IntArray, due: FloatArray) -> Course:
        """Each step but the last hands its cohorts on to the next. A new cycle begins with its first task."""
        steps, amounts = self.steps_of(assets), np.zeros((len(AMOUNTS), len(assets), self.years + 1))
        course = Course(amounts[..., 1:], np.zeros(len(assets)))  # each part begins with the year before
        owner, cohorts = np.arange(len(assets)), replace(self.start_of_policies(assets), due=due)
        if members := self.in_line[assets].all():
            cohorts.clock[:] = [self._since[at][0] for at in assets.tolist()]
        for at in np.flatnonzero(
            (cohorts.clock >= [row.interval or np.inf for row in steps[0]]) & np.isinf(due)
        ):
            self.overdue[assets[at]] = steps[0][at].cycle[cohorts.place[at]].cost
        for year, rows in enumerate(steps):
            if year:
                changed = np.array(
                    [old.cycle != new.cycle for old, new in zip(steps[year - 1], rows, strict=True)]
                )
                cohorts.place[changed[owner]] = 0
            owners, ends = [], []
            grain = min(self.grain, Grain.for_fleet(len(owner)))
            for places, alone, interval in self.kernels(assets, year):
                kernel = policy_in_line(alone, self._own_year[assets[places]]) if members else alone
                some = np.flatnonzero(np.isin(owner, places))
                own, start = places.searchsorted(owner[some]), cohorts[some]
                if year < len(steps) - 1:
                    part, row, end = policies.one_year(kernel, interval, own, start, self.force, grain)
                    owners.append(places[row])
                    ends.append(end)
                else:
                    given, left, whose = kernel[own], self.years - year, assets[owner[some]]
                    followed, short = policies.years_followed(given, interval[own], start, left, grain)
                    self.cut_short[whose[short]] = True
                    usual = _long_run(kernel, interval)[:, own] if members else self.usual[:, whose, -1]
                    part = policies.last_stretch(
                        given, interval[own], start, followed, usual, left, self.force, grain
                    )
                within = amounts[..., year : year + part.amounts.shape[-1]]
                np.add.at(within.swapaxes(0, 1), owner[some], part.amounts.swapaxes(0, 1))
                np.add.at(course.present, owner[some], part.present * np.exp(-self.force * year))
            if ends:
                owner, cohorts = policies.merged(np.concatenate(owners), Standing.joined(ends), _AGE_BINS)
        return course


def _can_follow(rows: Sequence[StrategyRow]) -> bool:
    """Whether it has one kind of model in all steps, and no more tasks in a year than can be followed."""
    return all(
        type(row.modelled) is type(rows[0].modelled)
        and row.asset.hours_per_year <= policies.MOST_TASKS * (row.interval or np.inf)
        for row in rows
    )


def _differ(one: StrategyRow, other: StrategyRow) -> bool:
    def settings(row: StrategyRow) -> tuple[object, ...]:
        return row.label, row.interval, row.hazard_factor, [each.interval for each in row.routines]

    return settings(one) != settings(other)


def _usual(
    rows: Sequence[StrategyRow], batches: Sequence[tuple[IntArray, AgeBased, FloatArray]]
) -> FloatArray:
    """Amounts x rows, for a year of the long run. What a row does not give counts as zero."""
    usual = np.array(
        [
            (
                row.failures,
                sum(each.times_a_year for each in row.routines),
                sum(each.failures + each.planned_repairs for each in row.modes),
                row.spend,
                row.loss,
                row.downtime,
                row.crew_hours,
            )
            for row in rows
        ],
        dtype=float,
    ).T
    assert len(usual) == len(AMOUNTS)
    for places, kernel, interval in batches:
        counts = np.array(
            [[_stays(rows[at], state) for at in places.tolist()] for state in ("task", "repair")]
        )
        if len(rest := np.flatnonzero(np.isnan(counts).any(axis=0))):
            counts[:, rest] = policies.long_run_counts(kernel[rest], interval[rest])
        usual[TASKS, places], usual[REPAIRS, places] = counts
        if len(members := np.flatnonzero([rows[at].in_line is not None for at in places])):
            alone, own = kernel[members].figures(interval[members]).failures, places[members]
            usual[TASKS : REPAIRS + 1, own] *= usual[FAILURES, own] / np.maximum(
                alone, 1e-300
            )  # a slower clock
    return np.nan_to_num(usual)


def _stays(row: StrategyRow, state: str) -> float:
    """In a year. NaN where they take no time, or a line has changed their share."""
    stay = row.sojourn[state]
    return (row.shares[state] or 0.0) * row.asset.hours_per_year / stay if stay else np.nan


def _long_run(kernel: AgeBased, interval: FloatArray) -> FloatArray:
    """Amounts x rows, for a year."""
    own, counts = kernel.figures(interval), policies.long_run_counts(kernel, interval)
    return np.array(
        [own.failures, *counts, own.spend, own.loss, own.down * kernel.hours_per_year, own.crew_hours]
    )
