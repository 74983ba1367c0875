"""A plan as a manager weighs it: what it gains in money, what gets worse, and how sure that is."""

from __future__ import annotations

import textwrap
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from maintopt import phrases
from maintopt.case.register.file import Case
from maintopt.errors import some_of
from maintopt.solver import Status
from maintopt.study import wording
from maintopt.study.plan.result import PlanResult
from maintopt.study.plan.sets import Alternative, changes
from maintopt.study.routines.review import Line, Review
from maintopt.study.rows import StrategyRow, Totals

_LONGEST_NOTE = 240

Pair = tuple[StrategyRow, StrategyRow]


def hours(value: float) -> str:
    return f"{phrases.number(value, 3)} h"


def differs(before: float, after: float) -> bool:
    return abs(after - before) > wording.SAME * max(abs(before), abs(after))


def stops(rows: Sequence[StrategyRow]) -> float | None:
    """A year, of all lines with shared stops. None without such a line."""
    lines = {row.in_line.line.name: row.in_line.line.stops for row in rows if row.in_line}
    return sum(lines.values()) if lines else None


def from_to(before: float, after: float) -> str:
    """With as many digits as tell the two apart."""
    digits = next((n for n in range(2, 8) if phrases.number(before, n) != phrases.number(after, n)), 2)
    return f"from {phrases.number(before, digits)} to {phrases.number(after, digits)}"


@dataclass(frozen=True, eq=False)
class Proposal:
    """The plan's first step, less the changes that `review` rejects."""

    plan: PlanResult
    review: Review

    @property
    def case(self) -> Case:
        return self.plan.case

    @property
    def baseline(self) -> Alternative | None:
        return self.plan.baselines[0] if self.plan.baselines else None

    @property
    def totals(self) -> Totals:
        return self.review.totals

    @cached_property
    def accepted(self) -> list[Line]:
        return [line for line in self.review.lines if line.outcome.changed and not line.rejected]

    @cached_property
    def rejected(self) -> list[Line]:
        return [line for line in self.review.lines if line.rejected]

    @cached_property
    def pairs(self) -> list[Pair]:
        """Each asset before and after."""
        return list(zip(self.baseline.rows, self.review.rows, strict=True)) if self.baseline else []

    @cached_property
    def changed(self) -> list[Pair]:
        return changes(self.baseline.rows, self.review.rows) if self.baseline else []

    def headline(self) -> list[str]:
        """The gain first; then what it leaves out."""
        before = self.baseline.totals if self.baseline and self.changed else None
        return self._long_run() + wording.present_value(self.case, self.totals, before)

    def _long_run(self) -> list[str]:
        case, new = self.case, self.totals
        first = "In its first step the plan" if len(self.plan.steps) > 1 else "The plan"
        if not (baseline := self.baseline):
            lost = f", and downtime and failures cost {wording.money(case, new.loss)} more" * bool(new.loss)
            return [
                f"{first} costs {wording.yearly(case, new.spend)} in maintenance{lost}.",
                "No gain can be stated, since today's practice was not given.",
            ]
        old = baseline.totals
        if not self.changed and not differs(old.spend + old.loss, new.spend + new.loss):
            return [f"{first} is the same as {baseline.title}, at {wording.yearly(case, new.spend)}."]
        told = [f"{first} {self._money(old, baseline.title)}.", *self._downtime(old)]
        if case.file.plan.objective == "restoration_time" and old.restoration_time and new.restoration_time:
            count = len(self.review.rows)
            mttr = from_to(old.restoration_time / count, new.restoration_time / count)
            told.append(f"The assets' mean time to repair (MTTR) goes {mttr} h.")
        if not baseline.current:
            told.append(
                f"Today's practice was not given, so this holds only if {baseline.title} is what you do now."
            )
        return told

    def _money(self, old: Totals, against: str) -> str:
        case, new = self.case, self.totals
        before, after = old.spend + old.loss, new.spend + new.loss
        size = wording.yearly(case, abs(before - after))
        told = f"saves {size} against" if after < before else f"costs {size} more than"
        told = f"{told if differs(before, after) else 'costs the same as'} {against}"
        if not (old.loss or new.loss):
            return f"{told}{',' * (after < before)} in maintenance spend"

        def part(one: float, other: float) -> str:
            size = f"{phrases.money(abs(other - one))} {'more' if other > one else 'less'}"
            return size if differs(one, other) else "no more"

        return (
            f"{told}: {part(old.spend, new.spend)} spent on maintenance, and "
            f"{part(old.loss, new.loss)} lost to downtime and failures"
        )

    def _downtime(self, old: Totals) -> Iterator[str]:
        """Hours that have no price are told as hours, with the price at which the plan breaks even."""
        new = self.totals
        unpriced = [
            (before, after)
            for before, after in self.pairs
            if differs(before.downtime or 0, after.downtime or 0)
            and not (after.asset.downtime_cost or (after.loss and not after.modelled))
        ]
        if not unpriced:
            return
        saved = sum((before.downtime or 0) - (after.downtime or 0) for before, after in unpriced)
        gain = old.spend + old.loss - new.spend - new.loss
        some = any(row.asset.downtime_cost for row in self.review.rows)
        where = f" on {phrases.count(len(unpriced), 'asset')}" * some
        verb = "also " * (gain * saved > 0) + ("saves" if saved > 0 else "adds")
        told = (
            f"It {verb} {hours(abs(saved))} of downtime a year{where}, which is not in that sum, "
            f"since no cost of downtime was given{' there' * some}."
        )
        if gain * saved < 0 and differs(old.spend + old.loss, new.spend + new.loss):
            price = wording.money(self.case, -gain / saved)
            told += f" It pays if an hour down costs {'more' if saved > 0 else 'less'} than {price}."
        yield told

    def caveats(self) -> list[str]:
        """What must be read with the gain."""
        plan = self.plan
        told = [f"The rejections break the {limit}." for limit in self.review.broken[:3] if self.rejected]
        told += plan.going_on(how=False)
        told += plan.back_test.caveats() if plan.back_test else []
        return told + (plan.evidence.caveats() if plan.evidence else [])

    def aim(self) -> str:
        """What the plan was chosen for, and whether that is proven."""
        plan, case = self.plan, self.case
        goal = {
            "cost": "cost of maintenance, downtime and failures together",
            "downtime": "downtime" + ", weighted by each asset's importance" * case.weighs_importance,
            "restoration_time": "time to repair",
        }[case.file.plan.objective]
        if case.file.plan.objective == "cost" and (rate := case.file.plan.discount_rate):
            goal += f", discounted at {phrases.share(rate)} a year; the yearly totals here are not discounted"
        told, gap = f"The plan aims at the least {goal}.", plan.total_gap
        if self.rejected:
            return f"{told} The figures were worked out again without the rejected changes."
        if plan.is_held:
            return f"{told} It keeps to earlier decisions."
        if plan.status is not Status.OPTIMAL:
            better = "" if gap is None else f": another may be up to {wording.gap(gap)} better"
            return f"{told} It is not proven the best{better}."
        if not plan.bound_covers or gap is None or any(step.solved.among_tried for step in plan.steps):
            return f"{told} It is the best of the options and intervals that were tried."
        within = f" by more than {wording.gap(gap)}" * (gap > 1e-3)
        backed = " that the data supports" * any(
            line.outcome.evidence or line.needs for line in self.review.lines
        )
        return f"{told} Within your limits, no other plan{backed} does better{within}."

    def grounds(self) -> list[str]:
        """What the figures rest on, and how they were tested."""
        plan, told = self.plan, list[str]()
        test = plan.back_test
        if test and (failures := test.failures) and test.verdict != "undecided":
            opening = "The back-test passed: from" if test.verdict == "passed" else "From"
            told.append(
                f"{opening} the work orders before {test.cut} alone, the method forecast "
                f"{failures.predicted:,.0f} failures for the time since; there were {failures.actual:,.0f}. "
                "That tests today's PMs, not the new ones."
            )
        if not (plan.evidence and plan.evidence.assigned):
            told.append("Failure rates and costs are as they were entered, not fitted to work orders.")
        grades, count = Counter(line.grade for line in self.accepted), len(self.accepted)
        if graded := [grade for grade in ("high", "medium", "low") if grades[grade]]:
            first = "the change" if count == 1 else f"{_out_of(grades[graded[0]], count)} PM changes"
            others = "".join(f", and {grade} for {grades[grade]:,}" for grade in graded[1:])
            told.append(f"By the failures on record, confidence is {graded[0]} for {first}{others}.")
        elif not told:
            told.append("Failure rates were fitted to the failures on record; few failures make them unsure.")
        if undecided := [line.outcome.name for line in self.review.lines if line.needs]:
            names = some_of((name for name, _ in Counter(undecided).most_common()), 2)
            told[-1] += f" Undecided, and left as today: {phrases.count(len(undecided), 'PM')} ({names})."
        unjudged = [line for line in self.review.lines if line.outcome.routine.action == "keep"]
        if kept := sum(not (line.needs or line.outcome.changed) for line in unjudged):
            told[-1] += f" {phrases.count(kept, 'PM is', 'PMs are')} kept without being judged."
        return told

    def _price_of_downtime(self) -> str:
        """Most of a gain is often hours at this price, which is no cash saved unless the output is sold."""
        prices = {row.asset.downtime_cost for row in self.review.rows}
        if not (prices := prices - {0}):
            return ""
        low = f"{phrases.money(min(prices))} to " * (len(prices) > 1)
        return (
            f"An hour down is counted at {low}{wording.money(self.case, max(prices))}, as entered. "
            "Hours saved are worth that only if the output is needed."
        )

    def sureness(self) -> Sequence[str]:
        plan, baseline = self.plan, self.baseline
        told = [textwrap.shorten(self.case.file.note or "", _LONGEST_NOTE, placeholder=" ...")]
        told += [*self.grounds(), self._price_of_downtime()]
        told.append(f"{self.aim()} Figures are yearly averages in the long run; any one year will differ.")
        if baseline and baseline.broken:
            told.append(f"{_opening(baseline.title)} breaks the {'; the '.join(baseline.broken[:2])}.")
        if baseline and baseline.note.startswith("It has no viable"):
            told.append(_opening(baseline.title) + baseline.note.removeprefix("It"))
        if plan.schedule and not plan.schedule.answered:
            told.append("Its jobs could not be given dates within the limits of crews and production.")
        if plan.warnings:
            told.append(
                f"The data gave {phrases.count(len(plan.warnings), 'warning')}, listed after this page."
            )
        return list(filter(None, told))


def _out_of(some: int, whole: int) -> str:
    return f"{some:,} of the {whole:,}" if some < whole else "both" if whole == 2 else f"all {whole:,}"


def _opening(text: str) -> str:
    return text[0].upper() + text[1:]
