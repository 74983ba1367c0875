"""What a system's study gives."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

from maintopt.case.system.file import System
from maintopt.solver import Status
from maintopt.study.result import Result, finite
from maintopt.study.system import sentences
from maintopt.study.system.figures import SHARES_FAILED, LifeFigures, LongRun, SweepPoint
from maintopt.system.adequacy import Adequacy
from maintopt.system.capacity import CapacityTable
from maintopt.system.importance import Importance, critical_units
from maintopt.system.sizing import Choice, Goal, Sizing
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

    system: System
    long_run: LongRun | None
    life: LifeFigures
    unrepaired: LifeFigures | None  # the life of a repaired system, were nothing repaired
    risk: Adequacy | None
    risk_with_outages: Adequacy | None
    ranking: Ranking
    sizing: Sizing | None
    sweep: tuple[SweepPoint, ...]

    @property
    def answered(self) -> bool:
        return self.sizing is None or self.sizing.status in (Status.OPTIMAL, Status.FEASIBLE)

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

    def _records(self) -> list[dict[str, Any]]:
        if self.listed_outputs is None:
            return _reliability(self.life) or [
                {"mean_life": self.life.mean, "life_variance": self.life.variance}
            ]
        pairs = zip(
            self.listed_outputs.outputs.tolist(), self.listed_outputs.probabilities.tolist(), strict=True
        )
        return [{"output": output, "probability": probability} for output, probability in pairs]

    def _content(self) -> dict[str, Any]:
        run, goal = self.long_run, self.system.goal
        return {
            "availability": run and run.availability,
            "unavailability": run and run.unavailability,
            "expected_output": run and run.table.mean(),
            "failures": run and run.failures,
            "mean_up_time": run and run.mean_up_time,
            "mean_down_time": run and run.mean_down_time,
            **_risk(self.risk),
            "with_outages": self.risk_with_outages and _risk(self.risk_with_outages),
            **_life(self.life),
            "without_repair": self.unrepaired and _life(self.unrepaired),
            "critical_share": self.critical_share,
            "redundancy_multiplicity": self.redundancy_multiplicity,
            "importance": [asdict(element) for element in self.ranking.elements],
            "sizing": self.sizing and goal and _sizing(self.sizing, goal),
            "sweep": [asdict(point) for point in self.sweep] or None,
            "working": run and [{"count": n, "probability": p} for n, p in enumerate(run.sound.tolist())],
            "states": _states(run) if run and run.states else None,
            "capacity": run and self._records(),
            "method": sentences.method(self),
        }


def _risk(risk: Adequacy | None) -> dict[str, float | None]:
    return {key: getattr(risk, key) if risk else None for key in ("lolp", "lole", "lole_days", "eens")}


def _reliability(life: LifeFigures) -> list[dict[str, Any]]:
    return [
        {"value" if key == "reliability" else key: value for key, value in asdict(moment).items()}
        for moment in life.moments
    ]


def _life(life: LifeFigures) -> dict[str, Any]:
    quantiles = [
        {"share": share, "time": time} for share, time in zip(SHARES_FAILED, life.quantiles, strict=False)
    ]
    return {
        "mean_life": life.mean,
        "life_variance": life.variance,
        "life_quantiles": quantiles or None,
        "reliability": _reliability(life),
    }


def _states(run: LongRun) -> list[dict[str, Any]]:
    return [
        {
            "failed": [name for name, sound in zip(run.units, state.sound, strict=True) if not sound],
            "up": state.up,
            "output": state.output,
            "probability": state.probability,
        }
        for state in run.states
    ]


def _sizing(sizing: Sizing, goal: Goal) -> dict[str, Any]:
    def row(choice: Choice) -> dict[str, Any]:
        return {
            "stage": choice.stage or None,
            "unit": choice.unit if choice.added else None,
            "added": choice.added,
            "spares": choice.spares,
            "cost": choice.cost,
            "value": finite(goal.value(choice.loss)),
        }

    return {
        "status": str(sizing.status),
        "measure": goal.measure,
        "target": goal.target,
        "before": finite(goal.value(sizing.before)),
        "value": finite(goal.value(sizing.loss)),
        "cost": sizing.cost,
        "least_budget": sizing.least_cost,
        "stages": [row(choice) for choice in sizing.chosen],
    }
