"""The times and costs of repairs and routines that a case leaves to its log."""

from __future__ import annotations

import itertools
import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from statistics import fmean
from typing import Literal, NamedTuple

from maintopt import phrases
from maintopt.case.register.routine_schema import Mode, Routine
from maintopt.study.fit.log.spans import Job
from maintopt.study.fit.log.work_log import AssetLog, WorkLog
from maintopt.study.fit.samples import NO_MODE, folded_name

Work = Literal["repair", "planned", "routine"]
Amount = Literal["downtime", "hours", "cost"]
Scope = tuple[Work, str | None, str | None]  # with the group and the name; None for all
UNKNOWN = "not in the log: taken as zero"


@dataclass(frozen=True)
class LoggedFigure:
    """A figure that the case did not give. `column` is where the case would give it."""

    group: str
    name: str  # of the mode or routine
    column: str
    value: float
    orders: int  # the repairs, or times done, that it is the mean of
    source: str


class _Found(NamedTuple):
    value: float
    orders: int
    source: str


class _Piece(NamedTuple):
    """One repair or one routine done. A stoppage may have several work orders."""

    jobs: list[Job]
    most_down: float = math.inf

    def amount(self, amount: Amount) -> float | None:
        known = [value for job in self.jobs if (value := _amount(job, amount)) is not None]
        return min(sum(known), self.most_down if amount == "downtime" else math.inf) if known else None


class Figures:
    """Means by group and name. Where there is no such work order, those of the nearest like work."""

    def __init__(self, log: WorkLog, labour_rate: float | None) -> None:
        self.rate = labour_rate
        self.pieces: dict[Scope, list[_Piece]] = defaultdict(list)
        for asset in log.assets:
            for work, name, piece in _pieces(asset):
                for group, own in itertools.product((asset.group, None), (name, None)):
                    self.pieces[work, group, own].append(piece)
        self._means: dict[tuple[tuple[Scope, ...], Amount], tuple[float, int]] = {}
        self.listed: dict[LoggedFigure, None] = {}

    def of_routine(self, group: str, routine: Routine) -> dict[str, float | None]:
        """The figures that it lacks. None for one that nothing tells."""
        name = folded_name(routine.name)
        scopes: dict[tuple[Scope, ...], str] = {
            (("routine", group, name),): "its work orders",
            (("routine", None, name),): "this PM's work orders on other types",
        }
        found: dict[str, _Found | None] = {}
        duration = routine.duration
        if duration is None:
            own = None if routine.online else self._first(scopes, "downtime")
            if not own and (own := self._first(scopes, "hours")):
                own = own._replace(value=own.value / (routine.crew or 1))
            found["duration"], duration = own, own.value if own else None
        if routine.cost is None:
            found["cost"] = self._cost(scopes)
            if not found["cost"] and duration and self.rate:
                found["cost"] = _Found(
                    duration * routine.crew * self.rate, 0, "its duration at the labour rate"
                )
        return self._noted(group, routine.name, found)

    def of_mode(
        self, group: str, mode: Mode, renewal: Routine | None, *, inspected: bool
    ) -> dict[str, float | None]:
        """As `of_routine`. `renewal` renews this mode alone, and no repair is guessed to take less."""
        name, found = folded_name(mode.name), {}
        # Where the plan does not model the inspections, it takes what they caught for failures.
        repairs: tuple[Work, ...] = ("repair",) if inspected else ("repair", "planned")
        wanted: list[tuple[str, tuple[Work, ...], str]] = [("repair", repairs, "breakdowns")]
        wanted += [("planned", ("planned",), "follow-ups")] if inspected else []
        for prefix, works, noun in wanted:
            scopes: dict[tuple[Scope, ...], str] = {
                tuple((work, whose, what) for work in works): source
                for (whose, what), source in (
                    ((group, name), f"its {noun}"),
                    ((None, name), f"this mode's {noun} on other types"),
                    ((group, None), f"all {noun} of the type"),
                    ((None, None), f"all {noun} in the log"),
                )
            }
            for column in ("duration", "cost"):
                if vars(mode)[f"{prefix}_{column}"] is not None:
                    continue
                own = self._cost(scopes) if column == "cost" else self._first(scopes, "downtime")
                if not own and column == "duration":
                    own = self._first(scopes, "hours")
                least = vars(renewal)[column] if renewal else None
                if own and renewal and least and least > own.value and own.source != f"its {noun}":
                    own = _Found(least, 0, f'as "{renewal.name}"')
                if own or prefix == "repair":
                    found[f"{prefix}_{column}"] = own
        return self._noted(group, mode.name, found)

    def _noted(self, group: str, name: str, found: Mapping[str, _Found | None]) -> dict[str, float | None]:
        for column, own in found.items():
            self.listed[LoggedFigure(group, name, column, *(own or (0.0, 0, UNKNOWN)))] = None
        return {column: own.value if own else None for column, own in found.items()}

    def _cost(self, scopes: Mapping[tuple[Scope, ...], str]) -> _Found | None:
        for scope, source in scopes.items():
            if own := self._first({scope: source}, "cost"):
                return own
            if self.rate and (own := self._first({scope: source}, "hours")):
                told = f"the hours of {source} at {phrases.money(self.rate)} an hour, without parts"
                return _Found(own.value * self.rate, own.orders, told)
        return None

    def _first(self, scopes: Mapping[tuple[Scope, ...], str], amount: Amount) -> _Found | None:
        """A mean of zero is no answer: an export writes 0 where nothing was booked."""
        for scope, source in scopes.items():
            if (scope, amount) not in self._means:
                each = (piece.amount(amount) for own in scope for piece in self.pieces.get(own, ()))
                values = [value for value in each if value is not None]
                self._means[scope, amount] = fmean(values or [0.0]), len(values)
            if self._means[scope, amount][0] > 0:
                return _Found(*self._means[scope, amount], source)
        return None


def _pieces(asset: AssetLog) -> Iterator[tuple[Work, str, _Piece]]:
    starts, repairs = [stop.start for stop in asset.stops], defaultdict(list)
    for job in asset.jobs:
        if job.routine:
            yield "routine", job.routine, _Piece([job])
        for name in sorted(job.failed_modes or job.caught_modes):
            at = bisect_right(starts, job.span.start) - 1
            # The model counts a mode's failure once a stoppage, so all the work on it is one repair.
            failed = sorted(asset.stops[at].failed_modes - {NO_MODE}) if at >= 0 else []
            own = failed[0] if failed and name == NO_MODE else name
            repairs[at, job.failure or own in failed, own].append(job)
    for (at, failure, name), jobs in repairs.items():
        down = asset.stops[at].downtime if at >= 0 else math.nan
        yield "repair" if failure else "planned", name, _Piece(jobs, down if down > 0 else math.inf)


def _amount(job: Job, amount: Amount) -> float | None:
    """A work order's for one of its modes."""
    row, value = job.row, job.row.cost
    if amount != "cost":
        value = job.span.length if job.span.timed and not job.span.open else None
    if amount == "hours":
        dated = (row.end - row.start).total_seconds() / 3600 if row.start and row.end else None
        known = row.labour_hours is not None and not math.isnan(row.labour_hours)
        value = row.labour_hours if known else value or dated
    return None if value is None else value / (len(job.failed_modes or job.caught_modes) or 1)
