"""The result of scheduling, and what it says."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from maintopt import phrases
from maintopt.advice import Output, Setting, Study
from maintopt.case.schedule.schema import ListedJob
from maintopt.errors import some_of
from maintopt.schedule.horizon import DAY, Horizon, written
from maintopt.solver import Status, relative_gap
from maintopt.study.keyed import Json, Via
from maintopt.study.result import Result
from maintopt.study.rows import StrategyRow
from maintopt.study.schedule.chaining.wording import catching_up, overdue_told
from maintopt.study.schedule.crews import CrewLoad
from maintopt.study.schedule.cycles import CycleFigures
from maintopt.study.schedule.dating import Dating, Deferred, Overdue
from maintopt.study.schedule.outcome import LoadRisk, PlacedJob, Reserve, worth_of
from maintopt.study.schedule.reasons import BrokenLimit, ExtraCrew, Refusal
from maintopt.study.schedule.stops import wording
from maintopt.study.schedule.stops.record import LineStops, Stop
from maintopt.study.schedule.updating.changes import Change, Update
from maintopt.study.schedule.updating.failures import FailureCount

_BACKLOG = 10  # overdue jobs; fewer can be done at once
_MINIMISED = {
    "min_shift": "the total shift from the due dates",
    "level_crew": "the sum of squared crew loads",
    "level_reserve": "the sum of squared reserve",
    "min_risk": "the expected loss of load",
}


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class ScheduleResult(Result):
    """Dated `jobs`; or with no schedule, the `clashes` and the `extra_crew` that would mend them."""

    KEYS = (
        "status reason objective bound gap minimised lole lole_level_reserve lole_without_outages jobs "
        "overdue deferred clashes extra_crew cycles stops changes new_failures"
    )

    name: str
    horizon: Horizon
    goal: str
    status: str
    note: str | None = None
    currency: str = ""
    objective: float | None = None
    bound: float | None = None
    jobs: Sequence[PlacedJob] = ()
    stops: Sequence[Stop] = ()  # of lines that share them, in order of start
    line_stops: Sequence[LineStops] = ()
    assets: Sequence[str] = ()  # in the order of the register
    rows: Sequence[StrategyRow] = ()  # of the plan that gave the jobs
    listed: Sequence[ListedJob] = ()
    refusal: Refusal | None = None
    crews: Sequence[CrewLoad] = ()
    reserve: Reserve | None = None
    risk: LoadRisk | None = None
    cycles: Sequence[CycleFigures] = ()
    dating: Dating | None = None  # None for a bare job list
    update: Update | None = None  # None where there is no schedule
    of_plan: Callable[[], list[str]] = list  # what became of the earlier plan, where that is not shown
    groups: Sequence[str] = ()
    left_room: bool = False
    shared_outages: bool = False
    cut_short: bool = False
    interrupted: bool = False

    minimised = Via[str]("goal")
    lole_level_reserve = Via[float | None]("risk.level_reserve")

    @property
    def answered(self) -> bool:
        return self.refusal is None

    @property
    def gap(self) -> float | None:
        return (
            None if self.objective is None or self.bound is None else relative_gap(self.objective, self.bound)
        )

    @property
    def reason(self) -> str | None:
        if self.refusal:
            return " ".join(self.refusal.sentences)
        return None if self.status == Status.OPTIMAL else self._proof()

    def summary(self) -> str:
        return " ".join([*self.sentences(), *self.next_steps()[:1]])

    def sentences(self) -> list[str]:
        if self.refusal:
            return [*self.refusal.sentences, *overdue_told(self.dating)]
        first, last = map(written, self.horizon.span(0, self.horizon.periods))
        since = [*(self.update.sentences() if self.update else []), *self.of_plan()]
        if not self.jobs:
            return [
                f"No task falls due from {first} to {last}{' outside the blackouts' * bool(self.deferred)}.",
                *since,
                *self._uncharged(),
            ]
        assets = phrases.count(len({job.work.asset for job in self.jobs}), "asset")
        jobs = phrases.count(len(self.jobs), "job")
        placed = f"{jobs} on {assets}, placed from {first} to {last} within every limit."
        if self.dating and self.dating.past_limit:
            placed = placed.replace("every limit.", "every limit but one: ") + (
                f"for {some_of(self.dating.past_limit)} the longest wait between tasks, by max_interval or "
                "a group's target, runs out before the first working day. Do those tasks at once."
            )
        elif self.dating and self.dating.unwatched:
            placed = placed.replace("every limit.", "every limit that these periods can show.")
        stops = wording.sentences(self.line_stops, self.stops, self.currency)
        worth = f"{self._worth()} {self._proof()}"
        return [
            placed,
            *since,
            *stops,
            worth,
            *self._risk(),
            *overdue_told(self.dating),
            *catching_up(self.dating, self.horizon),
            *self._put_off(),
        ]

    def _put_off(self) -> list[str]:
        later = sum(each.to is not None for each in self.deferred)
        counts = (("defer", later), ("skip", len(self.deferred) - later))
        told = " and ".join(f"{verb} {phrases.count(number, 'job')}" for verb, number in counts if number)
        cause = "Blackouts, holidays or the stops' dates" if self.stops else "Blackouts or holidays"
        return [*[f"{cause} {told}."] * bool(told), *self._uncharged()]

    def _uncharged(self) -> list[str]:
        visits = [(each.asset, each.task) for each in self.deferred if not each.to]
        visits += self.dating.off_visits if self.dating else []
        if not visits:
            return []
        cost, labour = worth_of(visits, self.rows)
        return [
            f"The schedule does not charge for {phrases.count(len(visits), 'skipped visit')}, but the plan's "
            f"yearly figures still count {'them' if visits[1:] else 'it'} as done, at "
            f"{phrases.money(cost, self.currency)} and {phrases.hours(labour)} of labour."
        ]

    def _worth(self) -> str:
        value, unit = phrases.number(self.objective or 0), self.horizon.unit
        if self.goal != "min_shift":
            return f"{_MINIMISED[self.goal].capitalize()} is {value}{' h' * (self.goal == 'min_risk')}."
        shifts = [abs(job.shift) for job in self.jobs if job.shift]
        if not shifts:
            return f"Every job starts when it is due{', or as soon as it may' * bool(self.deferred)}."
        weighted = f" ({value} with their weights)" * (sum(shifts) != self.objective)
        moved = phrases.count(len(shifts), "job moves", "jobs move")
        if self.update and self.update.previous:  # there, a move is one from the earlier date
            moved = phrases.count(
                len(shifts), "job starts off its due date", "jobs start off their due dates"
            )
        return (
            f"{moved}, by {phrases.count(sum(shifts), unit)} in all"
            f"{weighted} and {phrases.count(max(shifts), unit)} at most."
        )

    def _proof(self) -> str:
        if self.status == Status.OPTIMAL:
            such = " with these stops" * bool(self.stops)
            kept = ["keeps these earlier dates"] * bool(self.update and self.update.kept)
            held = " and ".join(kept + ["leaves this room for repairs"] * self.left_room)
            return f"No schedule{such}{held and ' that '}{held} does better."
        stop = "The search was stopped. " if self.interrupted else ""
        return (
            f"{stop}This is the best found, not proven the best: no schedule is below "
            f"{phrases.number(self.bound or 0)}, a gap of {phrases.share(self.gap or 0)}."
        )

    def _risk(self) -> list[str]:
        if self.risk is None:
            return []
        own = f"{phrases.hours(self.risk.by_period.sum())} with these outages, and " * (
            self.goal != "min_risk"
        )
        level = self.risk.level_reserve
        compared = "" if level is None else f"{phrases.hours(level)} with a level reserve, and "
        return [
            f"Load {'is expected to' if own else 'would'} be lost for {own}{compared}"
            f"{phrases.hours(self.risk.without_outages.sum())} without planned outages."
        ]

    def next_steps(self) -> list[str]:
        if self.refusal:
            return list(self.refusal.remedies)
        if not self.jobs:
            return ["Schedule more periods, or give the assets routines or a policy with tasks."]
        steps = [
            "Print work-sheets.html for the crews, or import schedule.ics into a calendar; "
            f"{Output()} writes both."
        ]
        backlog = [job for job in self.jobs if job.overdue and not job.stop]
        if self.dating and self.dating.backlog_until:
            steps.append("To clear the overdue work as fast as your people can, list the schedule's crews.")
        elif len(backlog) >= _BACKLOG and all(crew.most is None for crew in self.crews):
            steps.append(
                "List the schedule's crews, to spread the backlog. With no limit on people, "
                f"{len(backlog):,} overdue jobs of {phrases.hours(sum(job.labour_hours for job in backlog))} "
                "all come first."
            )
        if self.dating and self.dating.staggered:
            steps.append(
                f"Give last_overhaul or last_task_date for {some_of(self.dating.staggered)}. "
                "Until then the first dates are staggered, not known."
            )
        if self.dating and self.dating.undated:
            steps.append(
                f"Give last_done for {some_of(self.dating.undated, 3)}. "
                "Until then their first dates are spread over the interval, not known."
            )
        if self.status != Status.OPTIMAL:
            limit = Setting("time_limit", section="schedule")
            steps.append(f"For a longer search, {Study('schedule'):run} with a larger {limit}.")
        return steps

    def method(self) -> list[str]:
        horizon, dating = self.horizon, self.dating
        unit = horizon.unit if horizon.unit != "period" else f"periods of {phrases.time(horizon.period)}"
        lines = [
            f"Jobs are placed by {unit} "
            f"to minimise {_MINIMISED[self.goal]}, by integer program and local search. "
            "The objective and every limit are worked out again from the final dates."
        ]
        lines += wording.method(self.stops)
        if horizon.period > DAY and any(job.work.job.hours is not None and not job.stop for job in self.jobs):
            lines.append(
                "A short job may be done on any working day from its start to its end. It takes only its own "
                "labour hours, but its asset counts as down for the whole period."
            )
        if dating and dating.has_routines:
            lines.append(
                "Every routine keeps its own rhythm, whatever fails. Running hours are spread evenly over "
                "the year. Online work takes labour and no outage, and goes on in a blackout that does not "
                "name it."
            )
        if dating and dating.has_policies:
            lines.append(
                "Due dates spread each asset's hours_per_year evenly over the year, and assume no failure. "
                "After a repair that renews an asset, schedule again with the new log, or its last_overhaul."
            )
        if dating and dating.waits:
            lines.append(
                f"Whatever the tolerance, {some_of(dating.waits)} must start by the dates given, "
                "or the wait since the task before may pass max_interval or a group's target."
            )
        if dating and dating.on_time:
            lines.append(
                "With no last_task_date, "
                f"the tasks since the last overhaul are taken as done for {some_of(dating.on_time)}."
            )
        if dating and dating.drawn_out:
            lines.append(
                "Long tasks pause outside working hours, so assets are down longer than the plan assumes."
            )
        if any(each.rule == "restart" for each in self.overdue):
            lines.append("Overdue tasks are placed first; the objective and its bound hold for those dates.")
        if any(each.to for each in self.deferred):
            lines.append("A deferred job is placed first, and its shift counts from the end of the blackout.")
        if any(crew.repairs.any() for crew in self.crews):
            lines.append(
                "Crew load includes the plan's expected repairs, spread evenly over the working hours. A "
                "repair or failure mode without a trade falls to the trade of the asset's PM."
            )
        if self.shared_outages:
            lines.append(
                "Where outages are limited, an asset's routines that fall due together share one, and its "
                "other jobs come one at a time. The objective and its bound hold for such schedules."
            )
        if self.left_room:
            lines.append(
                "Jobs were moved, one at a time, to leave room for those repairs. The objective and its "
                "bound hold for schedules that leave as much."
            )
        if self.groups:
            lines.append(
                f"Planned work leaves enough members in service in {some_of(self.groups)}. "
                "A failure during that work may still stop the group."
            )
        if self.risk:
            step = self.risk.step
            how = f"numerical, with capacities in steps of {phrases.number(step)}" if step else "exact"
            lines.append(
                f"Loss of load is {how}, for assets that fail independently at their forced outage rates "
                "and are down for every period that a job touches."
            )
        if self.risk and self.risk.flat_load:
            lines.append("With no load table, demand is taken to last all through each period.")
        if self.goal == "min_risk" and self.status != Status.OPTIMAL:
            lines.append(
                "The bound on risk may be no more than the risk without outages, so the gap says little."
            )
        if self.cut_short:
            lines.append("The time limit shortened the search, so another run may give another schedule.")
        return lines

    @property
    def lole(self) -> float | None:
        return float(self.risk.by_period.sum()) if self.risk else None

    @property
    def lole_without_outages(self) -> float | None:
        return float(self.risk.without_outages.sum()) if self.risk else None

    @property
    def overdue(self) -> Sequence[Overdue]:
        return self.dating.overdue if self.dating else ()

    @property
    def deferred(self) -> Sequence[Deferred]:
        return self.dating.deferred if self.dating else ()

    @property
    def changes(self) -> Sequence[Change]:
        return self.update.changes if self.update else ()

    @property
    def new_failures(self) -> Sequence[FailureCount]:
        return self.update.failures if self.update else ()

    @property
    def clashes(self) -> Sequence[BrokenLimit]:
        return self.refusal.clashes if self.refusal else ()

    @property
    def extra_crew(self) -> Sequence[ExtraCrew]:
        return self.refusal.extra_crew if self.refusal else ()

    def _records(self) -> list[Json]:
        return [job.to_dict() for job in self.jobs]
