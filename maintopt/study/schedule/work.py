"""Jobs and assets by name, beside the numbers that the search takes."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, timedelta

from maintopt.case.schedule.checks import pinned_period
from maintopt.case.schedule.schema import Blackout, ListedJob, Pin, ScheduledAsset, ScheduleSection
from maintopt.errors import Problems, suggest
from maintopt.schedule.horizon import Horizon, months_after
from maintopt.schedule.problem import Job
from maintopt.study.rows import StrategyRow
from maintopt.tabular.schema.fields import Record

MOST_JOBS = 200_000


@dataclass(frozen=True)
class Work:
    """A job. Its `previous` is set when it joins the `Worklist`."""

    id: str
    asset: str
    task: str | None
    trade: str | None
    due: date | None
    job: Job
    code: str = ""  # its letter in the chart
    cost: float | None = None
    overdue: bool = False
    pinned: bool = False
    series: str = ""  # the policy's asset, or the asset and routine; empty for a listed job
    deferred: bool = False  # past a blackout

    @property
    def is_routine(self) -> bool:
        return self.series not in ("", self.asset)


@dataclass
class Plant:
    """Every asset that is named, in order."""

    number: dict[str, int] = field(default_factory=dict)
    capacity: dict[str, float] = field(default_factory=dict)
    outage_rate: dict[str, float] = field(default_factory=dict)
    of_type: dict[str | None, list[str]] = field(default_factory=lambda: defaultdict(list))
    source: dict[str, Record] = field(default_factory=dict)

    def add(self, name: str, source: Record) -> None:
        self.number.setdefault(name, len(self.number))
        self.source.setdefault(name, source)

    def members(self, names: Iterable[str]) -> tuple[int, ...]:
        """The assets that have these ids or types."""
        ids = (one for name in names for one in ([name] if name in self.number else self.of_type[name]))
        return tuple(sorted({self.number[one] for one in ids}))


def plant_of(section: ScheduleSection, rows: Sequence[StrategyRow], problems: Problems) -> Plant:
    """The section's own figures count before those of a plan."""
    plant = Plant()
    for row in rows:
        plant.add(row.asset.id, row.asset)
        plant.of_type[row.asset.type].append(row.asset.id)
    listed: list[tuple[str, ScheduledAsset | ListedJob]] = [(asset.id, asset) for asset in section.assets]
    for name, record in listed + [(job.asset or job.id, job) for job in section.jobs]:
        plant.add(name, record)
        for column, value, known in (
            ("capacity", record.capacity, plant.capacity),
            ("forced_outage_rate", record.forced_outage_rate, plant.outage_rate),
        ):
            if value is not None and known.setdefault(name, value) != value:
                problems.error(
                    f'Asset "{name}" has {value:g} here and {known[name]:g} in an earlier row. '
                    "Give it one value.",
                    record.place(column),
                )
    for row in rows:
        plant.capacity.setdefault(row.asset.id, row.asset.capacity)
        plant.outage_rate.setdefault(row.asset.id, _forced_outage_rate(row))
    return plant


def _forced_outage_rate(row: StrategyRow) -> float:
    """The share of time down by failure, of the time outside planned tasks."""
    failed = [row.shares[state] for state in ("hidden", "repair")]
    if None in failed:
        return row.unavailability or 0.0
    down = sum(share or 0.0 for share in failed)
    return down and down / (down + (row.availability or 0.0))


def _days_of(blackout: Blackout, horizon: Horizon) -> list[tuple[date, date]]:
    """Its first and last day, in every year that may meet the horizon if it is yearly."""
    first, last = blackout.start, blackout.end or blackout.start
    if not blackout.yearly:
        return [(first, last)]
    years = range(horizon.start.year - 1, horizon.opening(horizon.periods).year + 1)
    shifts = (12 * (year - first.year) for year in years)
    # Through the day after, so that a season to the end of February takes in the 29th.
    over = last + timedelta(1)
    return [(months_after(first, by), months_after(over, by) - timedelta(1)) for by in shifts]


class Worklist:
    """Gathers the jobs, and applies the pins and blackouts that name them."""

    def __init__(self, section: ScheduleSection, horizon: Horizon, plant: Plant, problems: Problems) -> None:
        self.section, self.horizon, self.plant, self.problems = section, horizon, plant, problems
        self.works: list[Work] = []
        self.last_days: dict[str, date] = {}  # of assets that are, or will be, retired
        self.earlier_stops: Sequence[tuple[str, str, date]] = ()  # to keep: line, id and first day
        self.trades: dict[str | None, int] = {}
        self._pins: dict[str, Pin] = {pin.job: pin for pin in section.pins}
        self._blackouts = [
            (set(plant.members(each.assets)), each.tasks, span)
            for each in section.blackouts
            for days in _days_of(each, horizon)
            if (span := horizon.touched(*days))[0] < span[1]
        ]

    def pinned_at(self, name: str) -> int | None:
        return pinned_period(self._pins[name], self.horizon) if name in self._pins else None

    def repin(self, name: str, job: str | None) -> None:
        """Hands a pin on to another job, or takes it out."""
        if (pin := self._pins.pop(name, None)) and job:
            self._pins[job] = pin.model_copy(update={"job": job})
        if pin:
            self.section = self.section.model_copy(update={"pins": tuple(self._pins.values())})

    def barred(
        self, asset: str, tasks: Iterable[str | None], *, online: bool = False
    ) -> tuple[tuple[int, int], ...]:
        """Online work needs no outage, so only a blackout that names it bars it."""
        number, names = self.plant.number[asset], set(tasks)
        return tuple(
            span
            for assets, only, span in self._blackouts
            if (not assets or number in assets) and (names.intersection(only) if only else not online)
        )

    def add_chain(self, works: Iterable[Work], *, listed: bool = False) -> None:
        """Jobs which keep this order. Only those that a user listed outlast its retirement."""
        previous = -1
        for work in works:
            last = None if listed else self.last_days.get(work.asset)
            if (
                last
                and max(work.due.toordinal() if work.due else 0, self.horizon.start.toordinal())
                > last.toordinal()
            ):
                break
            trade = self.trades.setdefault(work.trade, len(self.trades))
            self.works.append(replace(work, job=replace(work.job, previous=previous, trade=trade)))
            previous = len(self.works) - 1

    def check_names(
        self, tasks: Iterable[str | None], in_stops: Sequence[Work] = (), stops: Iterable[str] = ()
    ) -> None:
        """Every pin and blackout must name something. `tasks` are the case's, scheduled or not."""
        ids: dict[str, None] = dict.fromkeys(stops)
        works = [*self.works, *in_stops]
        for work in works:
            if work.id in ids:
                message = f'"{work.id}" is also the id of one of the plan\'s jobs. Rename the listed job.'
                self.problems.error(message, self.section.place("jobs"))
            ids[work.id] = None
        unknown = [pin for name, pin in self._pins.items() if name not in ids]
        for number, pin in enumerate(unknown):
            hint = suggest(pin.job, ids) if number < 20 else ""
            self.problems.error(f'No job has the id "{pin.job}". {hint}'.strip(), pin.place("job"))
        known = dict.fromkeys(name for name in (*tasks, *(work.task for work in works)) if name)
        for blackout in self.section.blackouts:
            for name in (name for name in blackout.tasks if name not in known):
                self.problems.error(
                    f'No task is named "{name}". {suggest(name, known)}', blackout.place("tasks")
                )
