"""A case's tables, as users write them."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from operator import itemgetter
from typing import ClassVar, Literal, Self

from pydantic import Field, model_validator

from maintopt.case.history.schema import History
from maintopt.case.register.parts import PART, Part, UsesPart
from maintopt.case.register.plan_schema import PlanSettings
from maintopt.case.register.routine_schema import Mode, Routine
from maintopt.case.register.shared_columns import (
    APPLIES_TO,
    DUE_ON,
    FOR_PEOPLE,
    INSTRUCTIONS,
    PARTS,
    PM_NUMBER,
    LawName,
)
from maintopt.case.schedule.schema import ScheduleSection
from maintopt.tabular.schema.fields import (
    Age,
    AssetInterval,
    AssetIntervalOrZero,
    Count,
    Date,
    FilePath,
    Flag,
    HourlyMoney,
    Lifespan,
    Money,
    Names,
    NonNegative,
    Number,
    Positive,
    PositiveTime,
    Record,
    Rows,
    Share,
    Text,
    Time,
    YearlyMoney,
    YearlyUse,
)
from maintopt.tabular.schema.frequencies import Basis, RunningHours
from maintopt.units import Usage


class Asset(Record):
    """One maintained unit or complex."""

    descriptive: ClassVar[frozenset[str]] = frozenset({"description"})
    __slots__ = ("_in_use",)  # the columns that were typed as distance or cycles

    # These change no strategy's figures, or a study weighs them itself. Any other column sets assets apart.
    incidental: ClassVar[frozenset[str]] = frozenset(
        {"id", "type", "min_availability", "ageing", "age", "department", "capacity"}
        | {"current_policy", "current_repair", "current_interval", "pinned_policy", "pinned_repair"}
        | {"last_overhaul", "last_task_date", "last_task_place", "use_per_year"}
        | descriptive
    )

    id: Text = Field(description="The asset's own name or number; no two alike.")
    type: Text | None = Field(
        default=None, description="Assets of one type can share tasks, repairs and policies."
    )
    law: LawName | None = Field(
        default=None, description="The failure distribution: weibull if there is a shape, else exponential."
    )
    shape: Positive | None = Field(
        default=None, description="Above 1 means wear-out. Lognormal: sigma. Normal: sigma over the mean."
    )
    scale: Lifespan | None = Field(default=None, description="Its scale. Give this or mean_life.")
    mean_life: Lifespan | None = Field(default=None, description="MTBF from new, with no PM.")
    hidden_share: Share = Field(default=0.0, description="The share of failures that only a task finds.")
    importance: NonNegative = Field(
        default=1.0, description="The weight of this asset's downtime in the plan."
    )
    min_availability: Share | None = Field(default=None, description="This asset's least availability.")
    downtime_cost: HourlyMoney = Field(default=0.0, description="What an hour down costs.")
    failure_cost: Money = Field(default=0.0, description="What a failure costs beside its repair.")
    hours_per_year: PositiveTime = Field(
        default=8760.0, le=8784, description="Hours a year that the asset is in use."
    )
    use_per_year: YearlyUse | None = Field(
        default=None, description="Such as 20000 km. It converts lives and intervals in distance or cycles."
    )
    ageing: Number = Field(
        default=0.0, gt=-1, description="Growth of the failure intensity from one step to the next."
    )
    age: Age = Field(default=0.0, description="Running time since the asset was last as new, for simulation.")
    department: Text | None = Field(default=None, description="Whose budget pays for this asset.")
    model: FilePath | None = Field(
        default=None, description="A state graph file that stands in for the failure distribution."
    )
    current_policy: Text | None = Field(default=None, description="Today's policy, to compare plans with.")
    current_repair: Text | None = Field(default=None, description="Today's repair.")
    current_interval: AssetInterval | None = Field(
        default=None, description="Today's interval, if not the policy's own."
    )
    pinned_policy: Text | None = Field(default=None, description="The plan must give the asset this policy.")
    pinned_repair: Text | None = Field(default=None, description="The plan must give the asset this repair.")
    capacity: NonNegative = Field(
        default=0.0, description="Output that is lost while the asset is down, for schedules."
    )
    last_overhaul: Date | None = Field(default=None, description="The day the last cycle ended.")
    last_task_date: Date | None = Field(default=None, description="The day of the last PM task.")
    last_task_place: Count | None = Field(
        default=None, description="That task's place in the cycle, counted from 1."
    )
    description: Text | None = Field(default=None, description="What people call it, for the work sheets.")

    @model_validator(mode="after")
    def _in_hours(self) -> Self:
        values = vars(self)
        keys = ("scale", "mean_life", "age", "current_interval")
        if typed := {key: values[key] for key in keys if isinstance(values[key], Usage)}:
            object.__setattr__(self, "_in_use", typed)
            values |= self._converted(typed)
        return self

    def _converted(self, typed: dict[str, Usage]) -> dict[str, float]:
        hours = {key: self.hours_for(usage) for key, usage in typed.items()}
        return {key: RunningHours(time) if key == "current_interval" else time for key, time in hours.items()}

    def used(self, per_year: dict[str, float]) -> Asset:
        """As it was just read, with another hours_per_year or use_per_year."""
        asset = self.model_copy(update=per_year)
        return asset.model_copy(update=asset._converted(getattr(self, "_in_use", {})))

    def hours_for(self, usage: Usage) -> float:
        """The running hours in which this asset covers a distance or a number of cycles."""
        per_year = self.use_per_year if isinstance(self.use_per_year, Usage) else None
        return usage.hours(per_year, self.hours_per_year, f'asset "{self.id}"')

    def likeness(self) -> tuple[object, ...]:
        """Equal for assets that the same strategy gives the same figures."""
        return _likeness(type(self))(vars(self))


@cache
def _likeness(kind: type[Asset]) -> Callable[[dict[str, object]], tuple[object, ...]]:
    return itemgetter(*(name for name in kind.model_fields if name not in kind.incidental))


class Task(Record):
    """Planned work: an inspection, a service, a current repair, an overhaul."""

    descriptive: ClassVar[frozenset[str]] = FOR_PEOPLE

    name: Text = Field(description="What policies call this task.")
    applies_to: Text | None = Field(default=None, description=APPLIES_TO)
    code: Text | None = Field(
        default=None, description="The task's letter in cycle notation, such as I, R or O."
    )
    duration: Time = Field(description="How long the asset is down for it.")
    cost: Money = Field(description="What it costs each time.")
    renewal: Share = Field(
        default=1.0, description="The chance that it leaves the asset as new: 0 for an inspection."
    )
    detection: Share = Field(default=1.0, description="The chance that it finds a hidden failure.")
    false_alarm: Share = Field(default=0.0, description="The chance that it sends a sound asset to repair.")
    induced_failure: Share = Field(default=0.0, description="The chance that it leaves a hidden failure.")
    crew: NonNegative = Field(default=1.0, description="People who work on it.")
    trade: Text | None = Field(default=None, description="Whose crew does it.")
    tolerance: Time | None = Field(
        default=None, description="How far it may move from its due date, either way."
    )
    instructions: Text | None = Field(default=None, description=INSTRUCTIONS)
    parts: Text | None = Field(default=None, description=PARTS)
    pm_number: Text | None = Field(default=None, description=PM_NUMBER)


class Repair(UsesPart):
    """One way to mend a failure."""

    name: Text = Field(description="What the plan calls this repair.")
    applies_to: Text | None = Field(default=None, description=APPLIES_TO)
    duration: Time = Field(description="How long the asset is down for it.")
    cost: Money = Field(description="What it costs each time.")
    renewal: Share = Field(
        default=1.0, description="The chance that it leaves the asset as new: 0 for a minimal repair."
    )
    crew: NonNegative = Field(default=1.0, description="People who work on it.")
    trade: Text | None = Field(
        default=None, description="Whose crew does it. A schedule leaves them room for it."
    )
    part: Text | None = Field(default=None, description=PART)


class Policy(Record):
    """A cycle of tasks with its interval."""

    name: Text = Field(description="What the plan calls this policy.")
    applies_to: Text | None = Field(default=None, description=APPLIES_TO)
    cycle: Names = Field(
        default=(),
        description="Task names in order, or notation such as O-I-I-R-I-I-O. Empty for no PM.",
    )
    interval: AssetInterval | Literal["optimal"] = Field(
        default="optimal",
        description="Between two tasks, such as 500 h or monthly; or optimal to have it chosen.",
    )
    min_interval: AssetIntervalOrZero | None = Field(
        default=None, description="The shortest interval allowed."
    )
    max_interval: AssetInterval | None = Field(default=None, description="The longest interval allowed.")
    interval_step: AssetIntervalOrZero | None = Field(
        default=None, gt=0, description="The interval is a whole multiple of this."
    )
    max_assets: Count | None = Field(default=None, description="At most this many assets take the policy.")
    structure: Text | None = Field(
        default=None, description="A ready repair cycle, such as boiler, in place of cycle."
    )
    inspections: Text | None = Field(
        default=None, description="Inspections in each repair period: 2, or a range, 1..4."
    )
    current_repairs: Text | None = Field(
        default=None, description="Current repairs in a cycle: 3, or a range, 2..5."
    )
    rhythm: Literal["restart", "fixed"] = Field(
        default="restart", description="After a renewing repair the cycle restarts; or it goes on, if fixed."
    )
    basis: Basis | None = Field(
        default=None, description="What its intervals count: running time, but for words such as monthly."
    )
    counts_from: Literal["due", "completion"] | None = Field(
        default=None,
        description="What the next date counts from: completion, or the due date on a calendar basis.",
    )
    due_on: Date | None = Field(default=None, description=DUE_ON)

    @property
    def own_basis(self) -> Basis | None:
        """None where each of its times decides for itself."""
        return self.basis or ("calendar" if self.interval != "optimal" and self.interval.word else None)

    @property
    def has_tasks(self) -> bool:
        return bool(self.cycle or self.structure or self.inspections or self.current_repairs)


class Option(Record):
    """A ready-made strategy, worked out elsewhere."""

    asset: Text = Field(description="The asset's id.")
    policy: Text = Field(description="What the plan calls this option.")
    availability: Share = Field(description="The share of time working.")
    spend: YearlyMoney = Field(description="The cost of tasks and repairs a year.")
    loss: YearlyMoney = Field(default=0.0, description="The cost of downtime and failures a year.")
    restoration_time: Time | None = Field(
        default=None, description="MTTR: the mean time from a failure until working again."
    )


class Intensity(Record):
    """The failure intensity of a step, in place of ageing."""

    step: Count = Field(ge=1, description="The step, counted from 1.")
    applies_to: Text | None = Field(default=None, description="An asset's id or type; empty for all assets.")
    factor: Positive = Field(description="The hazard is multiplied by this.")


class RedundantGroup(Record):
    """Assets that stand in for each other."""

    name: Text = Field(description="The group's name.")
    assets: Names = Field(description="The members' ids.")
    needed: Count = Field(default=1, ge=1, description="How many members must work.")
    min_availability: Share | None = Field(
        default=None, description="The group's least availability, in place of each member's."
    )
    common_cause: Share = Field(
        default=0.0, description="The share of failures that take all members at once."
    )


class StrategySet(Record):
    """A way of maintaining the fleet, to compare with others."""

    name: Text = Field(description="The set's name.")
    current: Flag = Field(
        default=False, description="Each asset keeps today's strategy, as the register gives it."
    )
    policies: Names = Field(default=(), description="Only these policies; empty for all.")
    repairs: Names = Field(default=(), description="Only these repairs; empty for all.")


class CaseFile(Record):
    """Assets, the ways to maintain them, and the limits of the plan."""

    kept_tables: ClassVar[tuple[str, ...]] = ("routines",)  # the review goes back into the PM list

    format: Literal[1] = Field(description="The file format's version.")
    name: Text | None = Field(default=None, description="The title of reports.")
    note: Text | None = Field(default=None, description="Sources and assumptions; shown in reports.")
    currency: Text = Field(default="", description="Shown beside money; nothing is converted.")
    assets: Rows[Asset]
    tasks: Rows[Task] = ()
    repairs: Rows[Repair] = ()
    policies: Rows[Policy] = ()
    modes: Rows[Mode] = ()
    routines: Rows[Routine] = ()
    parts: Rows[Part] = ()
    options: Rows[Option] = ()
    intensity: Rows[Intensity] = ()
    groups: Rows[RedundantGroup] = ()
    strategy_sets: Rows[StrategySet] = ()
    plan: PlanSettings = PlanSettings()
    schedule: ScheduleSection | None = None
    history: History | None = None

    @property
    def part_users(self) -> list[Repair | Mode]:
        rows: list[Repair | Mode] = [*self.repairs, *self.modes]
        return [each for each in rows if each.part]
