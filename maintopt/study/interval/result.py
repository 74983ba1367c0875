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
from maintopt.study.keyed import Json
from maintopt.study.result import Advice, finite
from maintopt.study.rows import StrategyRow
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
        else:
            held = f" That is {row.note}." if row.note else ""
            block = ", even just after a repair" * (self.case.file.policies[0].rhythm == "fixed")
            told = [f"For the {goal}, do the task every {phrases.time(row.interval)}{block}.{held}"]
        if row.interval and row.near_best and row.near_best[0] < row.near_best[1]:
            low, high = row.near_best
            span = f"to {phrases.span(high)}" if math.isfinite(high) else "upwards"
            told.append(f"Any interval from {phrases.span(low)} {span} is within 1% of the best.")
        others = {"today's interval": self.current, "no planned work": row.interval and self.without_tasks}
        return told + [self._against(name, other) for name, other in others.items() if other]

    def _against(self, name: str, other: StrategyRow) -> str:
        saved = score(other, self.optimise) - score(self.row, self.optimise)
        size = (
            f"{wording.yearly(self.case, abs(saved))} of total cost"
            if self.optimise == "cost"
            else f"{phrases.hours(abs(saved) * other.asset.hours_per_year)} of downtime a year"
        )
        return f"Against {name} it {'saves' if saved >= 0 else 'adds'} {size}."

    def graph_file(self) -> bytes | None:
        """The strategy as a state graph for `maintopt model`; None if too large, or on a fixed rhythm."""
        return graph_file(self.row) if self.row.viable else None

    def method(self) -> list[str]:
        found = (
            "The interval is the root of the classical equation for this case."
            if self.by_closed_form
            else wording.SEARCH
        )
        return [f"{found} {wording.near_best(self.optimise)}", wording.LONG_RUN]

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
