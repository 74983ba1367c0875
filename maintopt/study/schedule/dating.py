"""What had to be assumed or bent to date a plan's tasks, and the warnings that say so."""

from __future__ import annotations

from dataclasses import dataclass, field
from datetime import date

from maintopt.errors import Place, Problems, some_of
from maintopt.schedule.horizon import written
from maintopt.study.schedule.deadlines import Deadlines


@dataclass(frozen=True)
class Overdue:
    asset: str
    task: str
    missed: tuple[date, ...]  # dates of the old rhythm that have passed, from the first
    rule: str  # the setting overdue


@dataclass(frozen=True)
class Deferred:
    """A job that a blackout or a holiday keeps from its due date."""

    id: str
    asset: str
    task: str
    due: date
    to: date | None  # the first day that is free for it; None if it is skipped


@dataclass
class Dating:
    """The lists hold the ids of assets or jobs, or the names of series."""

    overdue: list[Overdue] = field(default_factory=list)
    deferred: list[Deferred] = field(default_factory=list)
    days_off: list[str] = field(default_factory=list)  # series with visits that the working week leaves out
    off_visits: list[tuple[str, str]] = field(default_factory=list)  # each of those visits: asset and task
    staggered: list[str] = field(default_factory=list)  # assets on a policy, without a date
    undated: list[str] = field(default_factory=list)  # routines without a date
    carried: set[str] = field(default_factory=set)  # series that an earlier schedule or a done pin dates
    unplaced: list[str] = field(default_factory=list)  # assets with a date, but no place in their cycle
    on_time: list[str] = field(default_factory=list)  # assets taken to be up to date since their overhaul
    without_tasks: list[str] = field(default_factory=list)  # assets whose strategy names no tasks
    joined: list[str] = field(default_factory=list)  # series with several tasks in one job
    stretched: list[str] = field(default_factory=list)  # jobs beyond their tolerance, for the calendar's sake
    overrunning: list[str] = field(default_factory=list)  # jobs left out, since they cannot end in time
    brought_forward: list[str] = field(default_factory=list)  # jobs before their tolerance, for a deadline
    past_limit: list[str] = field(default_factory=list)  # series whose longest wait ran out before the start
    unwatched: list[str] = field(default_factory=list)  # series whose longest wait is less than a period
    impossible: list[str] = field(default_factory=list)  # sentences on waits that no date can keep
    waits: dict[str, Deadlines] = field(default_factory=dict)  # by series
    # By series, the first task that falls due after the horizon: its place in the cycle, and its day.
    beyond: dict[str, tuple[int, date]] = field(default_factory=dict)
    first_place: dict[str, int] = field(default_factory=dict)  # by series, of its next task in the cycle
    phased_in: list[str] = field(default_factory=list)  # series that only a shorter interval made late
    backlog_until: float = 0.0  # the moment up to which overdue jobs are spread
    drawn_out: bool = False  # some task takes longer on the calendar than the plan assumes
    resumed: bool = False  # some overdue task is done at once, and its old dates go on
    has_policies: bool = False
    has_routines: bool = False

    def warn(self, problems: Problems, place: Place) -> None:
        for names, message in (
            (
                [f"{each.id} (to {written(each.to)})" for each in self.deferred if each.to],
                "Deferred, since a blackout is longer than the tolerance: {}. "
                "The plan's figures do not count the longer wait. To do one before it, pin it.",
            ),
            (
                [each.id for each in self.deferred if not each.to],
                "Skipped and not charged, since a blackout or holidays leave no day for them: {}. "
                "The plan's figures still count them as done.",
            ),
            (
                self.days_off,
                "Visits that fall due on days off are skipped and not charged for {}. "
                "The plan's figures still count them as done. To have them done, add working_days.",
            ),
            (
                self.without_tasks,
                "No jobs are made for {}: a ready-made option or a state graph names no tasks. "
                "List them under jobs.",
            ),
            (
                self.unplaced,
                "The place in the cycle is not known for {}, so one is assumed. "
                "Give last_task_place or last_overhaul.",
            ),
            (
                self.joined,
                "Several tasks fall due within one working period on {}, and are one job there. "
                "A shorter period parts them.",
            ),
            (
                self.stretched,
                "The calendar has no start within tolerance for {}, "
                "so the nearest working period is allowed.",
            ),
            (
                self.brought_forward,
                "To keep max_interval or a group's target, these start before their tolerance: {}. "
                "Later tasks count on from them.",
            ),
            (
                self.unwatched,
                "Periods are longer than max_interval or a group's target allows between the tasks of {}, "
                "so the dates cannot show that it is kept. Shorten the period.",
            ),
            (self.overrunning, "Left for the next schedule, since they cannot end within this one: {}."),
        ):
            if names:
                problems.warn(message.format(some_of(names)), place)
