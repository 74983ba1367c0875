"""A plan, with what it means and what to do about it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING

from maintopt import phrases
from maintopt.advice import Edit, Setting, Study
from maintopt.case.register.file import Case
from maintopt.errors import some_of
from maintopt.solver import Status, relative_gap
from maintopt.study import wording
from maintopt.study.keyed import Json, Via
from maintopt.study.lines import wording as of_lines
from maintopt.study.lines.gains import Gain, gains
from maintopt.study.plan.reasons import Reason
from maintopt.study.plan.runners_up import Choice, choices
from maintopt.study.plan.sets import Alternative, changes, same_strategy
from maintopt.study.plan.solving import Solved
from maintopt.study.plan.steps import PlanStep
from maintopt.study.result import Result
from maintopt.study.schedule.cycles import CycleFigures, cycle_figures

if TYPE_CHECKING:
    from maintopt.study.fit.evidence import Evidence, HistoryEntry
    from maintopt.study.overview.back_test.result import BackTest
    from maintopt.study.overview.result import Overview
    from maintopt.study.schedule.result import ScheduleResult
    from maintopt.study.schedule.updating.in_force import InForce

_INTERVALS = {
    "joint": "Intervals and strategies were chosen together.",
    "max_availability": "Each strategy was first given its interval of greatest availability.",
    "min_cost": "Each strategy was first given its interval of least cost.",
}


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class PlanResult(Result):
    """A plan. `steps[0].assets` holds each asset's strategy and interval; with no plan, see `reason`."""

    KEYS = (
        "status reason least_budget total total_bound bound_covers steps baselines free_intervals cycles "
        "schedule history back_test"
    )

    case: Case
    status: Status
    failure: Reason | None
    steps: Sequence[PlanStep]  # empty where there is no plan
    parts: Sequence[Solved] = ()  # the integer programs, solved or not
    baselines: Sequence[Alternative] = ()  # today's practice first
    free_intervals: Alternative | None = None  # the plan without its frequencies, where they limit a policy
    schedule: ScheduleResult | None = None
    evidence: Evidence | None = None
    overview: Overview | None = None  # of the case's work orders
    in_force: InForce | None = None  # where it goes on from an earlier plan
    proposed: PlanResult | None = None  # where changes are rejected: the plan with them

    least_budget = Via[float | None]("failure.least_budget")

    @property
    def history(self) -> HistoryEntry | None:
        return self.evidence.entry if self.evidence else None

    @property
    def back_test(self) -> BackTest | None:
        return self.overview.back_test if self.overview else None

    @property
    def answered(self) -> bool:
        return bool(self.steps) and (self.schedule is None or self.schedule.answered)

    @property
    def interrupted(self) -> bool:
        return any(step.solved.interrupted for step in self.steps)

    @property
    def reason(self) -> str | None:
        """Why there is no plan, or why it is not proven best."""
        if self.failure:
            return self.failure.sentence()
        if self.status is Status.OPTIMAL:
            return None
        if self.is_held:
            return "It keeps to earlier decisions."
        if self.case.file.plan.method == "least_element":
            return "The least-element rule is quick, and does not prove its plan the best."
        if self._too_many_combinations and self.steps[0].lines:
            return "A line with shared stops has too many combinations of frequencies for a closer proof."
        if self._too_many_combinations:
            crowded = self.steps[0].solved.menu.combinations.crowded_modes()
            where = f", among the routines of {some_of(crowded, 3)}" if crowded else ""
            return (
                f"There are too many combinations of frequencies for a proof{where}. "
                "List fewer in plan.frequencies."
            )
        return f"The search {'was stopped' if self.interrupted else 'ran out of time'} before the proof."

    @property
    def is_held(self) -> bool:
        """Whether an earlier plan or a rejection keeps it from being the best one found."""
        return self.in_force is not None and not self.in_force.is_best

    def going_on(self, *, how: bool = True) -> list[str]:
        """What became of the earlier plan, and `how` to make a new one."""
        own = self.in_force
        return [" ".join([*own.sentences(self.case), *own.next_steps() * how])] if own else []

    @property
    def _too_many_combinations(self) -> bool:
        return not self.interrupted and any(step.solved.menu.combinations.too_many for step in self.steps)

    @cached_property
    def choices(self) -> list[Choice]:
        return choices(self.steps[0])

    @cached_property
    def line_gains(self) -> list[Gain]:
        """For the lines with shared stops, in the first step."""
        lines = self.steps[0].lines if self.steps else []
        return list(gains(self.steps[0].solved, lines)) if lines else []

    @cached_property
    def cycles(self) -> list[CycleFigures]:
        return cycle_figures(self.steps[0].rows if self.steps else ())

    @property
    def together(self) -> bool:
        """Whether the steps were planned as one, for a cost of changing."""
        return len(self.steps[0].solved.menu.steps) > 1

    @property
    def total(self) -> float | None:
        """The objective over all steps, costs of changing included."""
        if not self.steps:
            return None
        return self.steps[0].solved.objective if self.together else math.fsum(s.objective for s in self.steps)

    @property
    def total_bound(self) -> float | None:
        """No plan is lower, with any allowed intervals. None where no such bound is known."""
        if not self.steps or any(step.solved.bound == -math.inf for step in self.steps):
            return None
        if self.together:
            return max(self.steps[0].solved.bound, 0.0)
        return math.fsum(step.bound or 0 for step in self.steps)

    @property
    def total_gap(self) -> float | None:
        return None if self.total_bound is None else relative_gap(self.total or 0.0, self.total_bound)

    @property
    def bound_covers(self) -> str | None:
        joint = self.case.file.plan.intervals == "joint"
        return "every_interval" if joint and self.total_bound is not None else None

    def scheduled(self, schedule: ScheduleResult) -> PlanResult:
        warnings = tuple(dict.fromkeys(self.warnings + schedule.warnings))
        return replace(self, schedule=schedule, warnings=warnings, inputs=self.inputs + schedule.inputs)

    def decision(self) -> list[str]:
        """The answer: the totals, and what the plan changes, costs and gains."""
        if self.failure:
            return [
                "There is no plan." if self.status is Status.INFEASIBLE else "No plan was found.",
                *self.failure.causes,
            ]
        case, step = self.case, self.steps[0]
        totals, budget = step.totals, next((use for use in step.limits if use.name == "budget"), None)
        of_budget = f" of a budget of {phrases.money(budget.allowed)}" if budget else ""
        told = [
            f"{'In step 1 the' if len(self.steps) > 1 else 'The'} plan for "
            f"{phrases.count(len(step.rows), 'asset')} "
            f"spends {wording.yearly(case, totals.spend)}{of_budget}, for a mean availability of "
            f"{phrases.share(totals.availability)} and {wording.amount(case, step.objective)}."
        ]
        if wording.objective_name(case) == "weighted downtime":
            told[0] += (
                " That counts each asset's hours times its importance; "
                f"by the clock they add up to {phrases.hours(totals.downtime)}."
            )
        told += [*map(self._gain, self.baselines), *wording.present_value(case, totals)]
        told += [*of_lines.decision(case, self.line_gains)]
        told += of_lines.against_the_schedule(self.schedule.line_stops if self.schedule else ())
        told += self._price_of_frequencies()
        if len(self.steps) > 1:
            last = self.steps[-1]
            moves = sum(
                not same_strategy(old, new)
                for one, other in pairwise(self.steps)
                for old, new in zip(one.rows, other.rows, strict=True)
            )
            told.append(
                f"By step {last.step} that is {wording.amount(case, last.objective)} for "
                f"{wording.yearly(case, last.totals.spend)}, "
                f"after {phrases.count(moves, 'change')} of strategy."
            )
        told += [*self.going_on(how=False), *(self.back_test.caveats() if self.back_test else [])]
        return told + (self.evidence.caveats() if self.evidence else [])

    def _price_of_frequencies(self) -> list[str]:
        if not (free := self.free_intervals) or self.is_held:
            return []
        if not free.rows or free.broken:
            return []
        step, least = self.steps[0], free.totals.objective(self.case.file.plan.objective) or 0.0
        if (more := step.objective - least) <= wording.SAME * least:
            return ["Keeping to the listed frequencies costs nothing against free intervals."]
        return [
            f"Keeping to the listed frequencies adds {wording.amount(self.case, more)} "
            f"({wording.gap(more / least if least else 1)}) against free intervals."
        ]

    def _gain(self, baseline: Alternative) -> str:
        step = self.steps[0]
        if not (changed := len(changes(baseline.rows, step.rows))):
            return f"It is the same as {baseline.title}."
        count = f"changes {phrases.count(changed, 'asset')}, "
        told = wording.against(
            self.case, baseline.title, baseline.totals, step.totals, baseline.broken, count
        )
        before, after = baseline.totals.failures, step.totals.failures
        if before and after and after > (1 + wording.SAME) * before:
            told += f" Under the plan, failures rise by {wording.gap(after / before - 1)}."
        return told

    def proof(self) -> str:
        gap = self.total_gap
        name = wording.objective_name(self.case)
        if gap is None:
            lower = f"no bound on the least {name} is known for other intervals"
        else:
            lower = f"the least {name} may be up to {wording.gap(gap)} lower"
        if self.in_force and self.in_force.no_plan:
            return "Held, though no plan keeps all the limits."
        if self.is_held:
            return f"Held, and not the best: {lower}. {self.reason}"
        if self.status is not Status.OPTIMAL:
            return f"Feasible, not proven optimal: {lower}. {self.reason}"
        if gap is None or any(step.solved.among_tried for step in self.steps):
            return f"Optimal among the intervals tried; {lower}."
        within = f"to within {wording.gap(gap)}" if gap > 1e-9 else "exactly"
        first = " for the intervals chosen first" * (not self.bound_covers and self._has_free_intervals)
        return f"Optimal: the least {name}{first}, proven {within}."

    @property
    def _has_free_intervals(self) -> bool:
        return bool(self.steps[0].solved.menu.curves.free.any())

    def method(self) -> list[str]:
        settings = self.case.file.plan
        told = [self.proof()] if self.steps else []
        told.append(_INTERVALS[settings.intervals])
        if any(step.solved.menu.curves.listed.any() for step in self.steps):
            told[-1] += " Policies' free intervals were chosen among the listed frequencies and today's."
        if self.bound_covers:
            told[-1] += " The bound covers every allowed interval."
        if self.steps and self.together:
            told.append(
                "The steps were planned together, "
                f"with {settings.change_cost:g} added for each change of strategy."
            )
        told += wording.accuracy(self.case)
        if self.steps:
            told += self.steps[0].solved.menu.rating.sentences(self.steps[0].rows)
            told += of_lines.method(self.case, self.steps[0].rows)
        if self.steps and self.case.weighs_importance:
            told.append("Mean availability and weighted downtime count each asset by its importance.")
        told += [
            f"{baseline.name[0].upper()}{baseline.name[1:]}: {baseline.note}"
            for baseline in self.baselines
            if baseline.note
        ]
        told += self.overview.method() if self.overview else []
        return told + (self.evidence.sentences() if self.evidence else [])

    def next_steps(self) -> list[str]:
        if self.failure:
            return list(self.failure.remedies)
        case, step, told = self.case, self.steps[0], self.back_test.next_steps() if self.back_test else []
        told = [*(self.in_force.next_steps() if self.in_force else ()), *told]
        if self.status is not Status.OPTIMAL and not self.is_held:
            quick = case.file.plan.method == "least_element"
            exact, limit = Setting("method", "exact", "plan"), Setting("time_limit", section="plan")
            again = f"For a proven plan, run again with {exact if quick else f'a longer {limit}'}."
            fewer = "For a proven plan, list fewer plan.frequencies, or bound the routines' intervals."
            told.append(fewer if self._too_many_combinations and not quick else again)
        budget = next((use for use in step.limits if use.name.endswith("budget")), None)
        if budget and step.budget_worth:
            worth = wording.worth_sentence(case, step.budget_worth, budget.allowed, budget.used, step.room)
            told.append(f"The budget binds: {worth} {Study('frontier'):^} shows other budgets.")
        elif budget and not self.is_held and budget.used < (1 - wording.SAME) * budget.allowed:
            told.append(
                "The budget does not bind: "
                f"{wording.yearly(case, max(budget.allowed - budget.used, 0))} is left."
            )
        if tight := [use.name for use in step.limits if use.binds and use is not budget]:
            told.append(f"Also at its limit: the {'; the '.join(tight[:5])}. Ease it to see what it costs.")
        for use in [use for use in step.limits if use.binds and use.name.startswith("availability of line")][
            :3
        ]:
            told += of_lines.sharing_would_help(case, use.name, step.step, use.used)
        if case.file.schedule is None and any(
            row.routines or (row.cycle and row.interval) for row in step.rows
        ):
            told.append(f"For dates, {Edit('schedule', 'add a schedule section to the case')}.")
        told.append(
            f"Before you commit the money, test the plan with {Study('sensitivity')} and {Study('simulate')}."
        )
        return told

    def summary(self) -> str:
        return "\n".join([*self.decision(), *([self.proof()] if self.steps else []), *self.next_steps()])

    def _records(self) -> list[Json]:
        return [{"step": step.step, **row.to_record()} for step in self.steps for row in step.rows]
