"""What each budget buys."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from maintopt.advice import Setting, Study
from maintopt.case.register.file import Case
from maintopt.solver import Status
from maintopt.study import wording
from maintopt.study.entries import TOTALS, WithTotals
from maintopt.study.keyed import Json
from maintopt.study.plan.reasons import Reason
from maintopt.study.plan.sets import Alternative
from maintopt.study.result import Advice
from maintopt.study.rows import Totals

_CHANGE = 0.1  # the cut and the rise that are always shown


@dataclass(frozen=True)
class Point(WithTotals[float]):
    KEYS = f"budget current objective gap budget_worth status {TOTALS}"

    budget: float
    status: Status
    objective: float
    gap: float | None
    budget_worth: float | None
    totals: Totals
    used: float  # of the budget, which may weigh spend by importance
    room: float  # the most that any money could save
    current: bool = False


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Frontier(Advice):
    """The best plan at each budget, in `points`."""

    KEYS = "reason least_budget full_budget points"

    case: Case
    points: Sequence[Point]  # by rising budget
    least_budget: float | None  # None where assets may be left to lie dead, so that any budget will do
    full_budget: float | None  # more than this buys nothing; None where more always buys something
    baselines: Sequence[Alternative] = ()
    failure: Reason | None = None

    @property
    def answered(self) -> bool:
        return bool(self.points)

    @property
    def current(self) -> Point | None:
        return next((point for point in self.points if point.current), None)

    def decision(self) -> list[str]:
        if self.failure:
            return ["No budget gives a plan.", *self.failure.causes]
        case, first, last = self.case, self.points[0], self.points[-1]
        told = [
            "There is no least budget, since nothing stops assets from lying dead. Set min_availability."
            if self.least_budget is None
            else f"The least workable budget is {wording.yearly(case, self.least_budget)}, "
            f"with {wording.amount(case, first.objective)}.",
            "More money always buys something, since nothing stops intervals from shrinking. "
            "Set min_interval."
            if self.full_budget is None
            else f"More than {wording.yearly(case, self.full_budget)} buys nothing; "
            f"it gives {wording.amount(case, last.objective)}.",
        ]
        if self.is_settled:
            told = [f"No budget changes the plan, which spends {wording.yearly(case, first.totals.spend)}."]
        told += self._at_todays_spend()
        if self.current:
            told += self._about(self.current)
        elif case.file.plan.budget:
            told.append(f"The case's budget, {wording.money(case, case.file.plan.budget[0])}, gives no plan.")
        return told

    @property
    def is_settled(self) -> bool:
        return (
            self.case.only_routines
            and self.least_budget is not None
            and self.least_budget == self.full_budget
        )

    def _at_todays_spend(self) -> list[str]:
        case, today = self.case, next((way.totals for way in self.baselines if way.current), None)
        if not (today and case.applicability.pm_lists):
            return []
        now = wording.amount(case, today.objective(case.file.plan.objective) or 0)
        return [f"Today's practice spends {wording.yearly(case, today.spend)}, with {now}."]

    def _about(self, now: Point) -> list[str]:
        case, by_budget = self.case, {point.budget: point for point in self.points}
        told = [
            f"The current budget of {wording.money(case, now.budget)} gives "
            f"{wording.amount(case, now.objective)}."
        ]
        if now.budget_worth:
            room = most_saved(self.points, now)
            told[0] += " " + wording.worth_sentence(case, now.budget_worth, now.budget, now.used, room)
        cut, rise = (by_budget.get(budget) for budget in either_side(now.budget))
        effect = f"adds {wording.amount(case, cut.objective - now.objective)}" if cut else "leaves no plan"
        told.append(f"A 10% cut {effect}.")
        if rise and rise.objective < now.objective:
            told[-1] += f" A 10% rise saves {wording.amount(case, now.objective - rise.objective)}."
        return told

    def method(self) -> list[str]:
        gaps = [point.gap for point in self.points if point.gap is not None]
        proof = f", at most {wording.gap(max(gaps, default=0))} above its proven bound"
        first = " Only the first step is shown." if self.case.file.plan.steps > 1 else ""
        return [
            f"Each point is a whole plan within the case's other limits"
            f"{proof * (len(gaps) == len(self.points))}.{first}",
            "The worth of money is the budget's Lagrange multiplier: the slope of the frontier once its "
            "steps from one strategy to the next are smoothed. It is never more than a later point saves.",
            *wording.accuracy(self.case),
        ]

    def next_steps(self) -> list[str]:
        if self.failure:
            return list(self.failure.remedies)
        if self.is_settled:
            return [f"{Study('plan'):Run} for that plan."]
        return [
            "Pick the budget at which the next money stops being worth what it saves.",
            f"Then {Study('plan'):run} with {Setting('budget')} set to it.",
        ]

    @property
    def reason(self) -> str | None:
        return self.failure.sentence() if self.failure else None

    def _records(self) -> list[Json]:
        return [point.to_dict() for point in self.points]


def either_side(budget: float) -> tuple[float, float]:
    return float(f"{budget * (1 - _CHANGE):.12g}"), float(f"{budget * (1 + _CHANGE):.12g}")


def step_of(points: Sequence[Point]) -> float:
    """The extra money by which a frontier shows what more would buy."""
    return wording.little_more(next((point for point in points if point.current), points[-1]).budget)


def most_saved(points: Sequence[Point], point: Point) -> float:
    """No more than the first point beyond that extra money saves, or than any money could."""
    beyond = (later for later in points if later.budget >= point.budget + step_of(points))
    return point.objective - later.objective if (later := next(beyond, None)) else point.room
