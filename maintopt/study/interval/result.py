"""The best interval of one task, and what it gains."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass

from maintopt import phrases
from maintopt.advice import Edit, Setting, Study
from maintopt.case.register.file import Case
from maintopt.strategy.optimise import Optimise
from maintopt.study import wording
from maintopt.study.evaluate.result import GOALS, score
from maintopt.study.interval_curves import Curve
from maintopt.study.keyed import Json
from maintopt.study.result import Advice, finite
from maintopt.study.rows import StrategyRow, Totals
from maintopt.study.strategy_graph import graph_file

_OF_ASSET = ("law", "shape", "scale", "mean_life", "hidden_share", "downtime_cost", "failure_cost")
# Each figure's table and column in a case.
FIGURES: Mapping[str, tuple[str, str]] = {
    **{name: ("assets", name) for name in (*_OF_ASSET, "hours_per_year", "min_availability", "age")},
    "current_interval": ("assets", "current_interval"),
    **{f"task_{name}": ("tasks", name) for name in ("duration", "cost", "renewal")},
    **{name: ("tasks", name) for name in ("detection", "false_alarm", "induced_failure")},
    **{f"repair_{name}": ("repairs", name) for name in ("duration", "cost", "renewal")},
    **{name: ("policies", name) for name in ("min_interval", "max_interval", "interval_step", "rhythm")},
    "discount_rate": ("plan", "discount_rate"),
}
# The same for a P-F inspection, which is a routine on a failure mode.
OF_INSPECTION: Mapping[str, tuple[str, str]] = {
    **{name: ("modes", name) for name in ("law", "shape", "scale", "mean_life", "pf_interval")},
    **{
        name: ("modes", name)
        for name in ("repair_duration", "repair_cost", "planned_duration", "planned_cost")
    },
    **{name: ("assets", name) for name in ("downtime_cost", "failure_cost", "hours_per_year")},
    **{f"task_{name}": ("routines", name) for name in ("duration", "cost")},
    "detection": ("routines", "effectiveness"),
    **{name: ("routines", name) for name in ("online", "current_interval", "min_interval", "max_interval")},
    "interval_step": ("plan", "frequencies"),
    "discount_rate": ("plan", "discount_rate"),
}


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class IntervalResult(Advice):
    case: Case
    optimise: Optimise
    row: StrategyRow  # not viable where there is no best interval
    by_closed_form: bool
    without_tasks: StrategyRow | None  # None where that is not viable
    current: StrategyRow | None
    remaining_life: float
    tried: Curve | None = None  # of a P-F inspection

    @property
    def answered(self) -> bool:
        return self.row.viable

    def decision(self) -> list[str]:
        row = self.row
        if not row.viable:
            return [f"There is {row.note}." if row.note.startswith("no best") else f"This is {row.note}."]
        goal = GOALS[self.optimise]
        if row.interval is None:
            told = [f"The best interval is never: for the {goal}, do no PM."]
        elif self.tried:
            held = f" That is {row.note}." if row.note else ""
            (mode,) = row.modes
            share = mode.planned_repairs / (mode.planned_repairs + mode.failures)
            caught = f"{share:.0%}" if share < 0.99 else "over 99%"
            told = [
                f"For the {goal}, inspect every {phrases.time(row.interval)}.{held} "
                f"That catches {caught} of the failures in time."
            ]
        else:
            held = f" That is {row.note}." if row.note else ""
            block = ", even just after a repair" * (self.case.file.policies[0].rhythm == "fixed")
            told = [f"For the {goal}, do the task every {phrases.time(row.interval)}{block}.{held}"]
        if row.interval and row.near_best and row.near_best[0] < row.near_best[1]:
            low, high = row.near_best
            span = f"to {phrases.span(high)}" if math.isfinite(high) else "upwards"
            told.append(f"Any interval from {phrases.span(low)} {span} is within 1% of the best.")
        others = {"today's interval": self.current, "no planned work": row.interval and self.without_tasks}
        told += [self._against(name, other) for name, other in others.items() if other]
        return told + wording.present_value(self.case, Totals.of([row]))

    def _against(self, name: str, other: StrategyRow) -> str:
        saved = score(other, self.optimise) - score(self.row, self.optimise)
        size = (
            f"{wording.yearly(self.case, abs(saved))} of {wording.cost_name(self.case)}"
            if self.optimise == "cost"
            else f"{phrases.hours(abs(saved) * other.asset.hours_per_year)} of downtime a year"
        )
        return f"Against {name} it {'saves' if saved >= 0 else 'adds'} {size}."

    def graph_file(self) -> bytes | None:
        """The strategy as a state graph for `maintopt model`; None if too large, or on a fixed rhythm."""
        return graph_file(self.row) if self.row.viable and not self.tried else None

    def method(self) -> list[str]:
        if self.tried:
            return [
                "A coming failure can be seen for the P-F interval. Inspections keep their dates, and one "
                "that sees it leads to the planned repair. Either repair leaves the part as new.",
                "The best interval is found numerically, to three digits, and its figures to 0.1%. "
                + wording.near_best(self.optimise),
                *wording.accuracy(self.case)[1:],
            ]
        found = (
            "The interval is the root of the classical equation for this case."
            if self.by_closed_form
            else wording.SEARCH
        )
        return [f"{found} {wording.near_best(self.optimise)}", *wording.accuracy(self.case)]

    def next_steps(self) -> list[str]:
        if not self.row.viable:
            add = f"Add the setting named above as a flag, such as {Setting('max_interval')}"
            return [f"{Edit('figure', add)}, and run again."]
        first = (
            f"Pick a handy interval within the range; {Setting('interval_step')} rounds it for you."
            if self.row.interval
            else "Repair on failure. PM pays only where the asset wears out or hides its failures, "
            "and the task is lighter than the repair."
        )
        if self.tried and not self.row.interval:
            first = "Repair on failure. Inspection costs more here than catching failures in time saves."
        elif self.tried:
            first += " The P-F interval must also leave time to plan the repair: take that time off it."
        start = Edit("case", f"start a case with {Study('init')}")
        return [first, f"For several assets that share a budget, {start}."]

    def _content(self) -> Json:
        def figures(row: StrategyRow) -> Json:
            named = ("asset", "policy", "repair", "structure")
            return {key: value for key, value in row.to_dict().items() if key not in named}

        return {
            "optimise": self.optimise,
            **figures(self.row),
            "mean_remaining_life": finite(self.remaining_life),
            "no_planned_work": self.without_tasks and figures(self.without_tasks),
            "current": self.current and figures(self.current),
        }

    def _records(self) -> list[Json]:
        return [row.to_record() for row in (self.row, self.current, self.without_tasks) if row]
