"""What a plan loses if its figures are wrong."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from maintopt import phrases
from maintopt.advice import Study
from maintopt.errors import some_of
from maintopt.solver import Status
from maintopt.study import wording
from maintopt.study.keyed import Json, Keyed, Via
from maintopt.study.plan.result import PlanResult
from maintopt.study.result import Advice
from maintopt.study.routines.wording import contrast
from maintopt.study.rows import StrategyRow, Totals


@dataclass(frozen=True, eq=False)
class Scenario(Keyed):
    KEYS = "figure change objective availability spend limits_broken replanned_objective regret"

    figure: str
    change: float
    kept: Totals  # the plan as it stands, under these figures
    limits_broken: Sequence[str]
    replanned: Totals | None  # None where these figures leave no plan
    regret: float | None  # what planning on the wrong figures adds to the objective
    switches: Sequence[tuple[StrategyRow, float]]  # the better strategy of each fragile asset, and its gain
    short: Sequence[str]  # assets that fall below their least availability
    goal: str  # the plan's objective
    over_today: float | None = None  # what the planned PM lists take off the objective of today's

    availability = Via[float]("kept.availability")
    spend = Via[float]("kept.spend")

    @property
    def objective(self) -> float | None:
        return self.kept.objective(self.goal)

    @property
    def replanned_objective(self) -> float | None:
        return self.replanned.objective(self.goal) if self.replanned else None

    def __repr__(self) -> str:
        return f"<Scenario {self.name}>"

    @property
    def name(self) -> str:
        places = 0 if round(self.change, 2) == self.change else 1
        return f"{self.figure} {self.change:+.{places}%}"


@dataclass(frozen=True)
class Fragile:
    asset: str
    planned: str
    scenario: str  # the one that costs it most
    better: str | None
    gain: float
    falls_short: bool  # of its least availability, in some scenario


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Sensitivity(Advice):
    """The plan under wrong figures, in `scenarios`, and the choices that hang on them, in `fragile`."""

    KEYS = "status reason objective spend scenarios fragile"

    plan: PlanResult
    scenarios: Sequence[Scenario]

    status = Via[Status]("plan.status")
    reason = Via[str | None]("plan.reason")

    @property
    def answered(self) -> bool:
        return bool(self.scenarios)

    @property
    def objective(self) -> float | None:
        return self.plan.steps[0].objective if self.plan.steps else None

    @property
    def spend(self) -> float | None:
        return self.plan.steps[0].spend if self.plan.steps else None

    @cached_property
    def fragile(self) -> list[Fragile]:
        """The worst first."""
        planned = {row.asset.id: row for step in self.plan.steps for row in step.rows}
        short = {name: each.name for each in self.scenarios for name in each.short}
        found = {
            name: Fragile(name, planned[name].name, scenario, None, 0.0, True)
            for name, scenario in short.items()
        }
        for each in self.scenarios:
            for row, gain in each.switches:
                name = row.asset.id
                if name not in found or gain > found[name].gain:
                    old, new = contrast(planned[name], row), contrast(row, planned[name])
                    found[name] = Fragile(name, old, each.name, new, gain, name in short)
        return sorted(found.values(), key=lambda each: (-each.gain, each.asset))

    def decision(self) -> list[str]:
        if not self.scenarios:
            return self.plan.decision()
        case, step = self.plan.case, self.plan.steps[0]
        worst = max(self.scenarios, key=lambda each: each.objective or 0.0)
        dearest = max(self.scenarios, key=lambda each: each.kept.spend)
        told = [
            f"The plan gives {wording.amount(case, step.objective)}. At worst, with {worst.name}, "
            f"it gives {wording.amount(case, worst.objective or 0)}.",
            f"It spends {wording.yearly(case, step.totals.spend)}. At worst, with {dearest.name}, "
            f"it spends {wording.money(case, dearest.kept.spend)}.",
        ]
        costliest = max(self.scenarios, key=lambda each: each.regret or 0.0)
        if costliest.regret:
            told.append(
                f"Knowing the true figures would save at most {wording.amount(case, costliest.regret)}, "
                f"with {costliest.name}."
            )
        told += self._against_today()
        if hopeless := [each.name for each in self.scenarios if each.replanned is None]:
            told.append(f"No plan meets the limits with {' or '.join(hopeless)}.")
        names = [each.asset for each in self.fragile]
        count = phrases.count(len(names), "choice is", "choices are")
        return [*told, f"{count} fragile: {some_of(names)}." if names else "No asset's choice is fragile."]

    def _against_today(self) -> list[str]:
        gains = {each.name: each.over_today for each in self.scenarios if each.over_today is not None}
        if not gains:
            return []
        worst = min(gains, key=gains.__getitem__)
        size = wording.amount(self.plan.case, abs(gains[worst]))
        if gains[worst] >= 0:
            return [f"In every scenario the new PM frequencies beat today's, by at least {size}."]
        return [f"With {worst}, the new PM frequencies give {size} more than today's."]

    def method(self) -> list[str]:
        case = self.plan.case
        first = " Only the first step is tested." if case.file.plan.steps > 1 else ""
        return [
            "Each scenario moves one kind of figure for all assets at once. "
            "The plan is evaluated as it stands, "
            "and then made anew. The difference counts any overspend at the worth of money in the "
            f"new plan.{first}",
            "A shape moves at an unchanged mean life, and a constant failure rate stays constant."
            + " Ready-made options and state graphs keep their figures." * (not case.only_routines)
            + " Task costs include those of the PM lines, and effectiveness stops at 100%."
            * bool(case.file.routines),
            "A choice is fragile if the asset falls below its least availability, or if "
            f"{'other frequencies' if case.only_routines else 'another strategy'} "
            "would be more than 2% better for it.",
            *wording.accuracy(case),
        ]

    def next_steps(self) -> list[str]:
        if not self.scenarios:
            return self.plan.next_steps()
        told = []
        if self.fragile:
            how = f"; {fit} finds lives from work orders" if (fit := Study("fit")) else ""
            told.append(f"Check the figures of the fragile assets first{how}.")
        if any(each.limits_broken for each in self.scenarios):
            told.append("The plan runs up to its limits. To leave a margin, plan with them a little tighter.")
        return told or ["The plan holds under these errors. Go ahead with it."]

    def _records(self) -> list[Json]:
        return [each.to_dict() for each in self.scenarios]
