"""A forecast, with what it means and what to do about it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from maintopt import phrases
from maintopt.advice import Setting, Study
from maintopt.arrays import BoolArray
from maintopt.fleet.levelling import GAP
from maintopt.solver import Status
from maintopt.strategy.forecast.amounts import DOWNTIME, FAILURES, LABOUR, LOSS, SPEND, TASKS, year_weights
from maintopt.study import wording
from maintopt.study.forecast.fleet import Fleet
from maintopt.study.forecast.levelling import Budget, Levelling
from maintopt.study.forecast.moves import SHORTEST_CYCLE
from maintopt.study.forecast.spread import Spreads
from maintopt.study.keyed import Json, Via, as_json
from maintopt.study.plan.result import PlanResult
from maintopt.study.result import Advice
from maintopt.study.simulate.spreads import Spread

_WAVE = 0.1  # a year that is so far above the long run is a peak


@dataclass(frozen=True)
class ExpectedYear:
    """The fleet's expected figures."""

    year: int  # from 1
    failures: float
    tasks: float
    spend: float
    loss: float
    downtime: float
    crew_hours: float
    parts: Mapping[str, float]  # how many of each are used


@dataclass(frozen=True)
class PlannedYear(ExpectedYear):
    budget: float | None
    over_budget: bool  # the expected spend passes the fleet's budget, or a department's
    overrun_chance: float | None  # that the real spend passes the fleet's
    spread: Mapping[str, Spread]  # of spend, loss and failures


@dataclass(frozen=True)
class Practice:
    """The forecast under today's practice."""

    present_value: float
    annual_cost: float
    years: Sequence[ExpectedYear]

    @classmethod
    def of(cls, fleet: Fleet) -> Practice:
        totals = fleet.course.amounts[[FAILURES, TASKS, SPEND, LOSS, DOWNTIME, LABOUR]].sum(axis=1).T.tolist()
        years = [
            ExpectedYear(
                at + 1,
                failures,
                tasks,
                spend,
                loss,
                down,
                crew,
                {name: float(used[at]) for name, used in sorted(fleet.parts.items())},
            )
            for at, (failures, tasks, spend, loss, down, crew) in enumerate(totals)
        ]
        present = float(fleet.course.present.sum())
        return cls(present, present / float(year_weights(fleet.force, fleet.years).sum()), years)


@dataclass(frozen=True, eq=False)
class Outlook:
    fleet: Fleet
    as_today: Fleet | None
    budgets: Sequence[Budget]
    spreads: Spreads
    levelling: Levelling | None

    @property
    def budget(self) -> Budget | None:
        return next((each for each in self.budgets if each.whole), None)

    @property
    def usual_spend(self) -> list[float]:
        """By year: the plan's long-run mean."""
        return list(self.fleet.usual[SPEND].sum(axis=0)[self.fleet.step_of].tolist())


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Forecast(Advice):
    """Expected `years` under the plan and under `today`'s practice, and the `levelling` of a wave."""

    KEYS = "status reason present_value annual_cost years today levelling"

    plan: PlanResult
    outlook: Outlook | None = None  # None where there is no plan

    status = Via[Status]("plan.status")
    reason = Via[str | None]("plan.reason")
    present_value = Via[float | None]("_planned.present_value")
    annual_cost = Via[float | None]("_planned.annual_cost")
    levelling = Via[Levelling | None]("outlook.levelling")

    @property
    def answered(self) -> bool:
        return self.outlook is not None

    @cached_property
    def _planned(self) -> Practice | None:
        return Practice.of(self.outlook.fleet) if self.outlook else None

    @cached_property
    def today(self) -> Practice | None:
        return Practice.of(self.outlook.as_today) if self.outlook and self.outlook.as_today else None

    @cached_property
    def years(self) -> list[PlannedYear]:
        if not (outlook := self.outlook) or not self._planned:
            return []
        budget, spreads = outlook.budget, outlook.spreads
        passed = [each.passed(each.used(outlook.fleet)) for each in outlook.budgets]
        return [
            PlannedYear(
                **vars(year),
                budget=float(budget.allowed[at]) if budget else None,
                over_budget=any(bool(each[at]) for each in passed),
                overrun_chance=float(spreads.overrun[at]) if budget else None,
                spread=spreads.by_year[at],
            )
            for at, year in enumerate(self._planned.years)
        ]

    def _money(self, value: float) -> str:
        return wording.money(self.plan.case, value)

    def decision(self) -> list[str]:
        if not (outlook := self.outlook):
            return self.plan.decision()
        first, peak = self.years[0], max(self.years, key=lambda year: round(year.spend, 6))
        low, high = (
            phrases.money(each or 0) for each in (first.spread["spend"].p10, first.spread["spend"].p90)
        )
        told = [
            f"In year 1 the plan is expected to spend {self._money(first.spend)}"
            + f" (eight times in ten between {low} and {high})" * (low != high)
            + f", against a long-run mean of {phrases.money(outlook.usual_spend[0])}."
        ]
        if peak is not first and peak.spend > (1 + _WAVE) * outlook.usual_spend[peak.year - 1]:
            told[0] += f" The peak is {phrases.money(peak.spend)}, in year {peak.year}."
        if (overdue := outlook.fleet.overdue).any():
            told.append(
                f"Year 1 includes {self._money(overdue.sum())} for overdue work on "
                f"{phrases.count(int((overdue > 0).sum()), 'asset')}, which is taken as done at once."
            )
        told.append(self._worth())
        for budget in outlook.budgets:
            used = budget.used(outlook.fleet)
            if (passed := budget.passed(used)).any():
                worst = int(np.argmax(used - budget.allowed))
                most = self._money(used[worst] - budget.allowed[worst])
                by = f"by {most}" if passed.sum() == 1 else f"by up to {most} in year {worst + 1}"
                told.append(f"Expected spend passes the {budget.name} in {listed_years(passed)}, {by}.")
            elif budget.whole:
                told.append(f"No year's expected spend passes the {budget.name}.")
        return told + self._levelled(outlook) + (self.plan.evidence.caveats() if self.plan.evidence else [])

    def _worth(self) -> str:
        rate, span = self.plan.case.file.plan.discount_rate, phrases.count(len(self.years), "year")
        present, yearly = self._money(self.present_value or 0), phrases.money(self.annual_cost or 0)
        told = (
            f"Over {span} at {phrases.share(rate)}, spend and loss have a present value of {present}: an "
            f"equivalent annual cost of {yearly}."
            if rate
            else f"Over {span}, spend and loss come to {present}, undiscounted: {yearly} a year."
        )
        if not self.today:
            return told
        more = self.today.annual_cost - (self.annual_cost or 0)
        if abs(more) <= wording.SAME * self.today.annual_cost:
            return f"{told} Today's practice costs the same."
        way = "more" if more > 0 else "less"
        return f"{told} Today's practice costs {phrases.money(abs(more))} a year {way}."

    def _levelled(self, outlook: Outlook) -> list[str]:
        if not (levelling := outlook.levelling):
            return []
        if not levelling.movable:
            needs = (
                f"that needs an age, {SHORTEST_CYCLE:g} years between renewals, and room within its limits"
            )
            in_line = " Work in shared stops keeps its dates." * bool(outlook.fleet.lines)
            return [f"No renewal can move: {needs}.{in_line}"]
        earlier = sum(move.to_year < move.from_year for move in levelling.moves)
        counts = [(earlier, "bring {} forward"), (len(levelling.moves) - earlier, "defer {}")]
        moves = " and ".join(
            words.format(phrases.count(count, "renewal")) for count, words in counts if count
        )
        cost, risk = levelling.cost, levelling.added_failures
        price = (
            f"That {'costs' if cost >= 0 else 'saves'} {self._money(abs(cost))} in all, with "
            f"{phrases.number(abs(risk), 2)} {'more' if risk >= 0 else 'fewer'} failures expected before "
            "them."
        )
        if not levelling.shortfall:
            return [f"To keep every year within budget, {moves}. {price}"]
        none = (
            "No levelling fits the budget"
            if levelling.status is Status.INFEASIBLE
            else "No levelling was found that fits the budget, though one may exist"
        )
        if not moves:
            return [f"{none}, and no move lowers the worst year."]
        return [f"{none}. To pass it by at most {self._money(levelling.shortfall)} a year, {moves}. {price}"]

    def levelling_proof(self) -> str:
        if not (levelling := self.levelling) or not levelling.moves:
            return ""
        goal, gap = "downtime" if levelling.by_downtime else "cost", levelling.gap or 0.0
        if gap <= 1e-6:
            return f"The moves are proven to add the least {goal}."
        if gap == np.inf:
            return f"The moves are not proven to add the least {goal}."
        if gap <= GAP:
            return f"The moves are proven to within {wording.gap(gap)} of the least added {goal}."
        return f"The moves are not proven best: the least added {goal} may be {wording.gap(gap)} lower."

    def next_steps(self) -> list[str]:
        if not (outlook := self.outlook):
            return self.plan.next_steps()
        levelling, told, budget = outlook.levelling, [], Setting("budget", section="plan")
        if levelling and levelling.moves:
            told.append(
                f"Agree the moves with those who know each asset's condition. {self.levelling_proof()}"
            )
        if levelling and levelling.moves and levelling.unchecked:
            told.append(
                f"The moves were not checked against the {'; the '.join(levelling.unchecked[:3])}"
                + "; or the other limits" * (len(levelling.unchecked) > 3)
                + ". Look at those in the years that gain or lose a renewal."
            )
        if levelling and levelling.shortfall:
            for each, used in zip(outlook.budgets, levelling.used, strict=True):
                if (passed := each.passed(used)).any():
                    extra = (used - each.allowed)[passed]
                    in_all = f", or {phrases.money(extra.sum())} in all" * (len(extra) > 1)
                    told.append(
                        f"Ask for {'up to ' * (len(extra) > 1)}{self._money(extra.max())} above the "
                        f"{each.name} in {listed_years(passed)}{in_all}."
                    )
            told.append(
                f"Or plan with a lower {budget} than you have, which leaves room for the peaks."
                if levelling.status is Status.INFEASIBLE
                else f"Or search on, with a longer {Setting('time_limit', section='plan')}."
            )
        if not outlook.budgets:
            told.append(f"To see which years pass a budget, and how to level them, give a {budget}.")
        if not (levelling and levelling.moves):
            needed = self._money(self.years[0].spread["spend"].p90 or 0)
            told.append(f"To cover year 1 nine times in ten, allow {needed}.")
        elif not levelling.shortfall:
            told.append("The moves level the expected spend. Keep a reserve for failures beside it.")
        return told

    def method(self) -> list[str]:
        if not (outlook := self.outlook):
            return self.plan.method()
        fleet, spreads, file = outlook.fleet, outlook.spreads, self.plan.case.file
        told = [
            f"Year 1 begins on {fleet.today.day}. Expected figures are found numerically from the renewal "
            "equations, to about 1% of a year's figure or better. Each asset starts sound, at its age and "
            "last dates; one that is past its interval has its task at once. Work counts in the year in "
            "which it begins, and work that is due exactly as a year ends in the next.",
            f"The spread is simulated from the same start, {spreads.runs:,} times"
            + f" for a sample of {phrases.count(spreads.sample, 'asset')}" * bool(spreads.sample)
            + (", and the fleet's total is taken as normal. " if spreads.normal else ". ")
            + "One year in ten is below P10, and one in ten above P90. It is that of the plan before any "
            "move, and takes the failure distributions as true.",
        ]
        if not fleet.known.all():
            told.append(
                f"For {phrases.count(int((~fleet.known).sum()), 'asset')} no age is followed, and every "
                "year of the forecast and its spread is one of the long run."
            )
        if self.plan.case.applicability.pm_lists:
            told.append(
                "A routine with no last date, and a failure mode of unknown age, go at their long-run rates."
            )
        if (fleet.in_line & fleet.known).any():
            told.append(
                "On a line with shared stops, the shortest interval gives the stops, and each job begins at "
                "the stop that is nearest to its date. Its spread is that of its failures alone."
            )
        if len(fleet.steps) > 1 or any(asset.ageing for asset in file.assets):
            told.append(
                "Each year follows its step of the plan. Later years keep the last step, with its budget and "
                "its ageing: for ageing to go on, raise plan.steps."
            )
        if outlook.levelling:
            told.append(
                "Levelling is an integer program over each asset's next renewal, where renewals are at "
                f"least {SHORTEST_CYCLE:g} years apart. It keeps min_interval and max_interval, and "
                "each asset's min_availability over the years that a move spans. Later renewals count on "
                "from the one that is moved. A move's cost is its added spend and loss at present value, "
                "whatever the horizon."
            )
        return [*told, f"The plan is that of {Study('plan')}. {self.plan.proof()}"]

    def _records(self) -> list[Json]:
        rows = as_json(self.years)
        for row in rows:
            for name, spread in row.pop("spread").items():
                row |= {f"{name}_{key}": spread[key] for key in ("p10", "p50", "p90")}
            row |= {f"part_{name}": used for name, used in row.pop("parts").items()}
        return list(rows)


def listed_years(which: BoolArray) -> str:
    """As "years 1, 4 to 6 and 9"."""
    years = np.flatnonzero(which) + 1
    words: list[str] = []
    for run in np.split(years, np.flatnonzero(np.diff(years) > 1) + 1):
        words += [f"{run[0]} to {run[-1]}"] if len(run) > 2 else map(str, run)
    return f"year{'s' * (len(years) > 1)} {', '.join(words[:-1])}{' and ' * (len(words) > 1)}{words[-1]}"
