"""A simulated plan, with what it means and what to do about it."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

from maintopt import phrases
from maintopt.advice import Setting, Study
from maintopt.errors import some_of
from maintopt.solver import Status
from maintopt.study import wording
from maintopt.study.keyed import Json, Via, as_json
from maintopt.study.plan.result import PlanResult
from maintopt.study.result import Advice
from maintopt.study.simulate.entries import AssetEntry, LongRunEntry, YearEntry
from maintopt.study.simulate.playing import AssetOutcome, LongRun
from maintopt.study.simulate.spreads import YEARLY, Risk, Spread, Year

FEW_FAILURES = 50  # in all simulated years; with fewer, confidence limits are too narrow
_FIRM_RUNS = 1_000  # with fewer, many an asset never meets its rare, long stoppages
_ERRORS = 4  # standard errors; chance hardly ever takes a mean further from the true one
_NOTABLE = 0.05  # a year that differs from the long run by this share is worth a sentence
_ASSET_FIGURES = (*YEARLY, "restoration_time")


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Simulation(Advice):
    """How years vary under a plan: in the `long_run`, in the first `years`, and for each of the `assets`."""

    KEYS = "status reason seed runs agrees long_run years assets"

    plan: PlanResult
    runs: int
    seed: int
    settled: LongRun | None = None  # None where there is no plan
    first_years: Sequence[Year] = ()

    status = Via[Status]("plan.status")
    reason = Via[str | None]("plan.reason")

    @property
    def answered(self) -> bool:
        return self.settled is not None

    @property
    def has_ages(self) -> bool:
        return any(asset.age for asset in self.plan.case.file.assets)

    @property
    def never_fails(self) -> bool:
        return self.plan.case.only_routines and not self.plan.case.file.modes

    @property
    def simulated(self) -> list[AssetOutcome]:
        return [each for each in self.settled.assets if each.figures] if self.settled else []

    def failures_seen(self, assets: Sequence[AssetOutcome]) -> float:
        return self.runs * sum(each.figures["failures"].mean or 0 for each in assets)

    @property
    def agrees(self) -> bool | None:
        """Whether mean spend and downtime are the plan's, within chance. None if failures were too few."""
        if self.settled is None or self.failures_seen(self.simulated) < FEW_FAILURES:
            return None
        spreads = (self.settled.year.figures[name] for name in ("spend", "downtime"))
        return all(each.miss() <= _ERRORS * (each.standard_error or 0) for each in spreads)

    def spend_shares(self) -> list[float]:
        """By asset: its share of the variance of a year's spend."""
        variances = [each.spend_variance for each in self.settled.assets] if self.settled else []
        total = math.fsum(variances)
        return [variance / total if total else 0.0 for variance in variances]

    def decision(self) -> list[str]:
        if self.settled is None:
            return self.plan.decision()
        case, year = self.plan.case, self.settled.year
        spend, downtime = year.figures["spend"], year.figures["downtime"]
        told = [
            f"In the long run, eight years in ten spend {_between(spend, phrases.money, case.file.currency)} "
            f"and have {_between(downtime, phrases.number, 'h')} of downtime."
        ]
        if budget := year.budget:
            told.append(
                f"The chance that a year overruns the {budget.name} of {wording.money(case, budget.allowed)} "
                f"is {self._chance(budget.chance)}."
            )
        return [*told, *self._early(year.budget), self._agreement(spend, downtime)]

    def _early(self, usual: Risk | None) -> list[str]:
        if not self.first_years or not has_first_years(self.plan):
            return []
        start = "From the assets' present ages" if self.has_ages else "With every asset starting as new"
        if self.plan.case.applicability.pm_lists:
            start = start.replace("every asset", "every asset on a policy")
        number, year = max(enumerate(self.first_years, start=1), key=lambda each: _departure(each[1]))
        if _departure(year) < _NOTABLE:
            span = (
                f"first {len(self.first_years)} years are" if len(self.first_years) > 1 else "first year is"
            )
            told = f"{start}, the {span} close to the long run in mean spend and downtime."
        else:
            spend, downtime = (_against_plan(year.figures[name]) for name in ("spend", "downtime"))
            told = (
                f"{start}, year {number} is least like the long run: spend is {spend}, downtime {downtime}."
            )
        chances = [each.budget.chance if each.budget else 0.0 for each in self.first_years]
        if usual and (worst := max(chances)) > usual.chance + 0.1:
            told += f" In year {chances.index(worst) + 1} the chance of an overrun is {self._chance(worst)}."
        return [told]

    def _chance(self, chance: float) -> str:
        """To the digits that the runs can tell."""
        edge = max(1, math.ceil(300 / self.runs))  # what may be missed in so many years, at 95%
        if min(chance, 1 - chance) < 0.005:
            return f"under {edge}%" if chance < 0.5 else f"over {100 - edge}%"
        return f"{chance:.0%}"

    def _agreement(self, spend: Spread, downtime: Spread) -> str:
        if self.never_fails:
            return "No asset has a failure mode, so years differ only in which PMs fall due in them."
        if self.agrees is None:
            return "Too few failures occurred to check the plan's means."
        return (
            f"The simulation {'bears out' if self.agrees else 'does not bear out'} the plan's means: "
            f"it spends {wording.yearly(self.plan.case, spend.mean or 0)} against "
            f"{phrases.money(spend.planned or 0)}, with {phrases.hours(downtime.mean or 0)} of downtime "
            f"against {phrases.number(downtime.planned or 0)}."
        )

    def coverage(self) -> str:
        if self.never_fails:
            return ""
        if self.runs < _FIRM_RUNS:
            return f"A single asset's limits are rough with fewer than {_FIRM_RUNS:,} runs."
        firm = [each for each in self.simulated if self.failures_seen([each]) >= FEW_FAILURES]
        told = []
        if firm:
            within = sum(each.figures["downtime"].covers() for each in firm)
            told.append(
                f"The planned availability is within the limits for {within:,} of "
                f"{phrases.count(len(firm), 'asset')}; about 95% is to be expected."
            )
        if rough := len(self.simulated) - len(firm):
            told.append(
                f"The limits are rough for the {phrases.count(rough, 'asset')} that failed fewer than "
                f"{FEW_FAILURES} times."
            )
        return " ".join(told)

    def method(self) -> list[str]:
        if self.settled is None:
            return self.plan.method()
        long_run, several = self.settled, len(self.plan.steps) > 1
        told = [
            f"These figures are simulated, with seed {self.seed}. The long run"
            f"{' of step 1' if several else ''} is {phrases.count(len(long_run.spend), 'year')} from "
            f"{long_run.histories:,} independent histories, each run in until its start no longer shows. "
            f"A chance is good to about {math.ceil(100 / math.sqrt(self.runs))} in 100.",
            "The 95% limits say how well a mean is known. P10, P50 and P90 say how single years fall: "
            "one year in ten is below P10, and one in ten above P90.",
            "Assets fail independently and never wait for a crew or a part. A job's cost falls in the year "
            "in which its stop begins. The case's figures are taken as true.",
        ]
        if self.first_years and has_first_years(self.plan):
            told.append(
                f"The first years were run {self.runs:,} times. Each asset starts sound, at the point of its "
                "cycle that its age gives; one that is past a task which always renews has that task at once."
                + " Each year follows its step of the plan, and later years the last step."
                * several
            )
        if self.first_years and self.plan.case.graphs:
            told.append("An asset with a state graph has no age: all its years are those of the long run.")
        if self.plan.case.applicability.pm_lists:
            told.append(
                "The parts of an asset with a PM list have no known ages, and its calendar starts anywhere: "
                "all its years are those of the long run."
            )
        if self.plan.steps[0].lines:
            told.append(
                "A line with shared stops is played as a whole, stop by stop. Its first years start from "
                "the ages of its members on policies, anywhere in its round of stops."
            )
        return [*told, f"The plan is that of {Study('plan')}. {self.plan.proof()}"]

    def next_steps(self) -> list[str]:
        if self.settled is None:
            return self.plan.next_steps()
        case, year, told = self.plan.case, self.settled.year, []
        if not (self.agrees or self.never_fails):
            fault = (
                "" if self.agrees is None else " If the difference stays, it is a fault: please report it."
            )
            again = f" Run again with more {runs}." if (runs := Setting("runs")) else ""
            told.append(f"Rare events need many years to show.{again}{fault}")
        budget = year.budget
        if budget and budget.chance > 0.1:
            told.append(
                f"The {budget.name} holds for the mean year. To cover nine years in ten, keep a reserve of "
                f"{wording.money(case, budget.reserve)}, "
                f"or plan with a lower {Setting('budget')}."
            )
        elif not budget:
            needed = wording.money(case, year.figures["spend"].p90 or 0)
            told.append(f"To cover nine years in ten, allow {needed} a year.")
        # The first years may need more than the long run does, as when many assets are overdue.
        needs = [(each.budget.reserve, at) for at, each in enumerate(self.first_years, 1) if each.budget]
        if budget and needs and max(needs)[0] > max(budget.reserve, 0) + _NOTABLE * budget.allowed:
            told.append(f"Year {max(needs)[1]} needs a reserve of {wording.money(case, max(needs)[0])}.")
        told += self._drivers()
        if self.first_years and not self.has_ages and has_first_years(self.plan):
            told.append("To start from the fleet as it stands, give the assets an age column.")
        return told or ["The budget holds in nine years of ten. Go ahead with the plan."]

    def _drivers(self) -> list[str]:
        ranked = sorted(
            zip(self.spend_shares(), self.plan.steps[0].rows, strict=True), key=lambda each: -each[0]
        )[:3]
        share = sum(share for share, _ in ranked)
        if len(self.simulated) < 6 or share < 0.3:
            return []
        names = some_of(row.asset.id for _, row in ranked)
        return [f"Three assets cause {share:.0%} of the variance of spend: {names}. Watch them first."]

    @cached_property
    def long_run(self) -> LongRunEntry | None:
        return LongRunEntry.of(self.settled.year) if self.settled else None

    @cached_property
    def years(self) -> list[YearEntry]:
        return [YearEntry(at, **vars(LongRunEntry.of(year))) for at, year in enumerate(self.first_years, 1)]

    @cached_property
    def assets(self) -> list[AssetEntry]:
        return [
            AssetEntry(
                asset=each.row.asset.id,
                policy=each.row.policy,
                repair=each.row.repair,
                interval=each.row.interval,
                simulated=bool(each.figures),
                note=each.note,
                spend_variance_share=share,
                **{name: each.spread(name) for name in _ASSET_FIGURES},
            )
            for each, share in zip(
                self.settled.assets if self.settled else (), self.spend_shares(), strict=True
            )
        ]

    def _records(self) -> list[Json]:
        rows = as_json(self.assets)
        for row in rows:
            row |= {f"{name}_{key}": value for name in _ASSET_FIGURES for key, value in row.pop(name).items()}
        return rows


def has_first_years(plan: PlanResult) -> bool:
    """A PM list starts from no ages: its first years are the long run."""
    listed = plan.case.applicability.pm_lists
    return any(row.asset.id not in listed for step in plan.steps[:1] for row in step.rows)


def _between(spread: Spread, written: Callable[[float], str], unit: str) -> str:
    low, high = written(spread.p10 or 0), written(spread.p90 or 0)
    return f"{low if low == high else f'between {low} and {high}'} {unit}".rstrip()


def _change(spread: Spread) -> float:
    return (spread.mean or 0) / spread.planned - 1 if spread.planned else 0.0


def _departure(year: Year) -> float:
    """The larger change of spend and downtime from the plan's means. One that chance may explain is none."""
    spreads = (year.figures[name] for name in ("spend", "downtime"))
    return max(abs(_change(each)) * (each.miss() > 3 * (each.standard_error or 0)) for each in spreads)


def _against_plan(spread: Spread) -> str:
    change = _change(spread)
    return "the same" if abs(change) < 0.005 else f"{abs(change):.0%} {'higher' if change > 0 else 'lower'}"
