"""What a system's study gives."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from maintopt.study.keyed import Json, Via, as_json, keys_of
from maintopt.study.system import entries, sentences
from maintopt.study.system.figures import Moment, SystemFigures
from maintopt.system.importance import Importance


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class SystemResult(SystemFigures):
    """`to_frame` gives each output's probability, or for a system that is never repaired, its reliability."""

    KEYS = (
        "availability unavailability expected_output failures mean_up_time mean_down_time lolp lole "
        "lole_days eens with_outages mean_life life_variance life_quantiles reliability without_repair "
        "critical_share redundancy_multiplicity importance sizing sweep? working states? capacity method"
    )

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
