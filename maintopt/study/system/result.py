"""What a system's study gives."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from maintopt.case.system.file import System
from maintopt.solver import Status
from maintopt.study.keyed import Json, Via, as_json, keys_of
from maintopt.study.result import Result
from maintopt.study.system import entries, sentences
from maintopt.study.system.figures import LifeFigures, LongRun, Moment, SweepPoint
from maintopt.system.adequacy import Adequacy
from maintopt.system.capacity import CapacityTable
from maintopt.system.importance import Importance, critical_units
from maintopt.system.sizing import Sizing
from maintopt.system.structure import machines_of

MOST_OUTPUTS_LISTED = 100_000


@dataclass(frozen=True)
class Ranking:
    """The elements, the most critical first, by their part in one risk."""

    elements: tuple[Importance, ...] = ()
    measure: str = ""  # lole, availability or reliability
    mission: float | None = None


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class SystemResult(Result):
    """`to_frame` gives each output's probability, or for a system that is never repaired, its reliability."""

    KEYS = (
        "availability unavailability expected_output failures mean_up_time mean_down_time lolp lole "
        "lole_days eens with_outages mean_life life_variance life_quantiles reliability without_repair "
        "critical_share redundancy_multiplicity importance sizing sweep? working states? capacity method"
    )

    system: System
    long_run: LongRun | None
    life: LifeFigures
    unrepaired: LifeFigures | None  # the life of a repaired system, were nothing repaired
    risk: Adequacy | None
    risk_with_outages: Adequacy | None
    ranking: Ranking
    sized: Sizing | None
    sweep: tuple[SweepPoint, ...]

    availability = Via[float | None]("long_run.availability")
    unavailability = Via[float | None]("long_run.unavailability")
    failures = Via[float | None]("long_run.failures")
    mean_up_time = Via[float | None]("long_run.mean_up_time")
    mean_down_time = Via[float | None]("long_run.mean_down_time")
    lolp = Via[float | None]("risk.lolp")
    lole = Via[float | None]("risk.lole")
    lole_days = Via[float | None]("risk.lole_days")
    eens = Via[float | None]("risk.eens")
    mean_life = Via[float | None]("life.mean")
    life_variance = Via[float | None]("life.variance")
    importance = Via[Sequence[Importance]]("ranking.elements")

    @property
    def answered(self) -> bool:
        return self.sized is None or self.sized.status in (Status.OPTIMAL, Status.FEASIBLE)

    @cached_property
    def unit_count(self) -> int:
        return sum(count for _, count in machines_of(self.system.group))

    @cached_property
    def critical_count(self) -> int:
        return critical_units(self.system.group)

    @property
    def critical_share(self) -> float:
        return self.critical_count / self.unit_count

    @property
    def redundancy_multiplicity(self) -> float:
        return (self.unit_count - self.critical_count) / self.critical_count

    @cached_property
    def listed_outputs(self) -> CapacityTable | None:
        return self.long_run.table.coarse(MOST_OUTPUTS_LISTED) if self.long_run else None

    def summary(self) -> str:
        return " ".join([*sentences.lead(self), *sentences.next_steps(self)[:1]])

    @property
    def expected_output(self) -> float | None:
        return self.long_run.table.mean() if self.long_run else None

    @property
    def with_outages(self) -> entries.RiskEntry | None:
        risk = self.risk_with_outages
        return entries.RiskEntry(risk.lolp, risk.lole, risk.lole_days, risk.eens) if risk else None

    @property
    def life_quantiles(self) -> Sequence[entries.Quantile] | None:
        return entries.LifeEntry.of(self.life).life_quantiles

    @property
    def reliability(self) -> Sequence[Moment]:
        return list(self.life.moments)

    @property
    def without_repair(self) -> entries.LifeEntry | None:
        return entries.LifeEntry.of(self.unrepaired) if self.unrepaired else None

    @property
    def sizing(self) -> entries.SizingEntry | None:
        goal = self.system.goal
        return entries.SizingEntry.of(self.sized, goal) if self.sized and goal else None

    @cached_property
    def working(self) -> list[entries.Working] | None:
        run = self.long_run
        return [entries.Working(*pair) for pair in enumerate(run.sound.tolist())] if run else None

    @cached_property
    def states(self) -> list[entries.StateEntry]:
        if not (run := self.long_run):
            return []
        return [
            entries.StateEntry(
                [name for name, sound in zip(run.units, state.sound, strict=True) if not sound],
                state.up,
                state.output,
                state.probability,
            )
            for state in run.states
        ]

    @cached_property
    def capacity(self) -> list[entries.OutputLevel] | None:
        if (table := self.listed_outputs) is None:
            return None
        return list(map(entries.OutputLevel, table.outputs.tolist(), table.probabilities.tolist()))

    @property
    def method(self) -> list[str]:
        return sentences.method(self)

    def _records(self) -> list[Json]:
        return as_json(self.capacity or self.reliability) or [keys_of(self, "mean_life life_variance")]
