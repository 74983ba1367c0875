"""What goes to the maintenance system, what its rounding costs, and what is left to do by hand."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from maintopt import phrases
from maintopt.advice import Output, Setting, Study
from maintopt.case.register.file import Case
from maintopt.case.register.routine_schema import Routine
from maintopt.errors import some_of
from maintopt.study import wording
from maintopt.study.export.layouts import Layout
from maintopt.study.export.recurring import Pm
from maintopt.study.export.tables import Filled, Unfilled
from maintopt.study.keyed import Json, Via
from maintopt.study.result import Advice
from maintopt.study.routines.review import Line, Review
from maintopt.study.schedule.result import ScheduleResult

_TABLES = {"pms": "the PM list", "jobs": "the jobs"}
_DEAR = 0.02  # of the objective


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Export(Advice):
    """The recurring `pms` as the system will hold them. `rounding_cost` is in the objective's unit."""

    KEYS = "system reason rounding_cost rounding_spend unfilled pms"

    case: Case
    layout: Layout
    no_plan: str | None = None
    review: Review | None = None  # as approved
    as_exported: Review | None = None
    marked: bool = True  # the planner has had a way to reject changes
    schedule: ScheduleResult | None = None
    pms: Sequence[Pm] = ()
    tables: Sequence[Filled] = ()

    system = Via[str]("layout.stem")

    @property
    def answered(self) -> bool:
        return self.schedule is not None and self.schedule.answered

    @property
    def reason(self) -> str | None:
        """Why there is no plan, or no schedule."""
        return None if self.answered else self.schedule.reason if self.schedule else self.no_plan

    @cached_property
    def rounded(self) -> list[Pm]:
        return [pm for pm in self.pms if pm.rounded]

    @property
    def rounding_cost(self) -> float | None:
        if not (self.review and self.as_exported and all(row.viable for row in self.as_exported.rows)):
            return None
        goal = self.case.file.plan.objective
        before, after = self.review.totals.objective(goal), self.as_exported.totals.objective(goal)
        return None if before is None or after is None else after - before

    @property
    def rounding_spend(self) -> float | None:
        if not (self.review and self.as_exported):
            return None
        return self.as_exported.totals.spend - self.review.totals.spend

    @property
    def unfilled(self) -> Sequence[Unfilled]:
        return [each for table in self.tables for each in table.unfilled]

    @property
    def dropped(self) -> list[Line]:
        lines = self.review.lines if self.review else ()
        return [line for line in lines if line.change == "drop" and not line.rejected]

    def decision(self) -> list[str]:
        if not (self.review and self.schedule):
            return ["There is no plan to export.", self.no_plan or ""]
        nouns = {"pms": "recurring PM", "jobs": "dated job"}
        held = " and ".join(phrases.count(len(each.rows), nouns[each.name]) for each in self.tables)
        told = [f"For {self.layout.name}: {held or 'nothing, since the plan has no PM'}."]
        if changes := [line for line in self.review.lines if line.outcome.changed]:
            rejected = sum(line.rejected for line in changes)
            stay = f", and {phrases.count(rejected, 'stays', 'stay')} as today" * bool(rejected)
            told.append(
                f"Approved: {len(changes) - rejected:,} of {phrases.count(len(changes), 'change')}{stay}."
            )
            if rejected and self.review.broken:
                told[-1] += f" That breaks the {'; the '.join(self.review.broken)}."
        if not self.schedule.answered:
            told.append(f"There are no jobs, and the PMs have no dates. {self.schedule.reason}")
        told += self.schedule.update.sentences()[:1] if self.schedule.update else []
        return [*told, *self._rounding(), *self._gaps()]

    @property
    def _subject(self) -> str:
        return self.layout.name[0].upper() + self.layout.name[1:]

    def _rounding(self) -> list[str]:
        if not (self.rounded and self.review and self.as_exported):
            return [f"{self._subject} holds every frequency as it is."] * bool(self.pms)
        case, cost, spend = self.case, self.rounding_cost, self.rounding_spend or 0.0
        told = f"{self._subject} cannot hold {phrases.count(len(self.rounded), 'frequency', 'frequencies')}."
        if cost is None:
            return [f"{told} What the rounding costs is not known, since some figure is lacking."]
        whole = self.review.totals.objective(case.file.plan.objective)
        share = f" ({wording.gap(abs(cost) / whole)})" if whole and cost else ""
        told += (
            f" Rounding {'adds' if cost >= 0 else 'saves'} {wording.amount(case, abs(cost))}{share}, "
            f"and spend {'rises' if spend >= 0 else 'falls'} by {wording.yearly(case, abs(spend))}."
        )
        broken = self.as_exported.broken if not self.review.broken else ()
        return [told + f" The rounded list breaks the {'; the '.join(broken[:3])}." * bool(broken)]

    def _gaps(self) -> list[str]:
        told = []
        for table in (table for table in self.tables if table.unfilled):
            names = ", ".join(f"{each.column} ({phrases.count(each.rows, 'row')})" for each in table.unfilled)
            told.append(f"Required in {_TABLES[table.name]}, but not known and so left empty: {names}.")
        dating = self.schedule.dating if self.schedule else None
        if dating and (undated := [*dating.undated, *dating.staggered]):
            told.append(
                f"With no last date known, the next dates of {some_of(undated, 3)} are only spread over "
                "their intervals. Where the system has a date, keep that."
            )
        if dating and dating.without_tasks:
            told.append(f"Left out, since their options name no tasks: {some_of(dating.without_tasks)}.")
        if left := len(self.case.loaded.left_out.get("routines", ())):
            told.append(
                f"Not exported: {phrases.count(left, 'row')} of the PM list that the case leaves out."
            )
        return told

    def next_steps(self) -> list[str]:
        if not (self.review and self.schedule):
            return [f"Mend the plan first: see {Study('plan')}."]
        steps = [] if self.schedule.answered else self.schedule.next_steps()
        if not self.marked and any(line.outcome.changed for line in self.review.lines):
            steps.append(
                f"Every change counts as approved. To reject some, mark them in the plan's pm-review.xlsx "
                f"and give it as {Setting('review')}."
            )
        if self.unfilled:
            steps.append("Fill in the empty columns, or give their values under defaults in a layout file.")
        whole = self.review.totals.objective(self.case.file.plan.objective) or 0.0
        if (self.rounding_cost or 0) > _DEAR * whole and self.tables[-1].name == "jobs":
            steps.append("The rounding is dear. Import the dated jobs, which need none, and not the PM list.")
        if self.layout.periods.only and any(
            pm.card.row and len(pm.card.row.cycle) < 2 for pm in self.rounded
        ):
            steps.append("To plan with only what the system holds, list its frequencies in plan.frequencies.")
        if self.dropped:
            steps.append(
                f"Switch off {phrases.count(len(self.dropped), 'dropped PM')} by hand: no import does it."
            )
        if self.tables:
            if Setting("to") and Output():  # in the page they come with this report
                steps.append(f"{Output():^} writes the files.")
            either = "Import the PM list or the jobs, not both. " * (len(self.tables) > 1)
            steps.append(
                f"{either}Try a few rows first: an import may add a PM beside today's, which you must then "
                "switch off."
            )
        return steps

    def method(self) -> list[str]:
        lines = []
        if self.rounded:
            lines += [
                "A frequency is rounded to the nearest by ratio, within its max_interval. A kept PM, a set "
                "frequency and a test for a hidden failure are only ever made more frequent. The cost is "
                "that of the rounded list, evaluated afresh. The jobs keep the approved frequencies.",
                *wording.accuracy(self.case),
            ]
        if running := sum(pm.on_running for pm in self.pms):
            lines.append(
                f"Running hours are turned into calendar time, by each asset's hours_per_year, for "
                f"{phrases.count(running, 'PM')}. Where use varies, put these on a meter."
            )
        if any(isinstance(pm.source, Routine) and pm.source.replaces for pm in self.pms):
            lines.append(
                "No layout says that one PM replaces another: link those in the system, or use the jobs."
            )
        if self.pms and self.schedule and self.schedule.stops:
            lines.append(
                "A system repeats each PM on its own, so only the dated jobs are sure to meet the stops."
            )
        if any(pm.card.row and len(pm.card.row.cycle) > 1 for pm in self.pms):
            lines.append("Each place in a policy's cycle is a PM of its own.")
        strategies = (pm.card.row.strategy for pm in self.pms if pm.card.row)
        if any(each and each.policy.rhythm == "restart" for each in strategies):
            lines.append(
                "The plan restarts a policy after a repair that renews the asset. Move its dates too."
            )
        return [*lines, "A PM's next date is that of its first job in the schedule."] if self.pms else lines

    def _records(self) -> list[Json]:
        return [pm.to_dict() for pm in self.pms]
