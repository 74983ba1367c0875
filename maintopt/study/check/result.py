"""What a case holds."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from maintopt import phrases
from maintopt.advice import Study
from maintopt.case.register.file import Case
from maintopt.study.keyed import Json
from maintopt.study.result import Advice


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Check(Advice):
    case: Case
    rows: Mapping[str, int]  # by table
    strategies: int
    not_viable: Mapping[tuple[str, str | None, str], int]  # assets, by policy, repair and reason

    def decision(self) -> list[str]:
        refused = sum(self.not_viable.values())
        doubt = f" Read the {phrases.count(len(self.warnings), 'warning')}." if self.warnings else ""
        return [
            f"The case is sound: {phrases.count(self.rows['assets'], 'asset')} with "
            f"{phrases.count(self.strategies - refused, 'viable strategy', 'viable strategies')}"
            + (f", and {refused:,} that no plan will use." if refused else ".")
            + doubt
        ]

    def next_steps(self) -> list[str]:
        return [f"{Study('plan'):Run} for the plan, or {Study('evaluate')} to see every strategy."]

    def _content(self) -> Json:
        return {"rows": dict(self.rows), "strategies": self.strategies, "not_viable": self._records()}

    def _records(self) -> list[Json]:
        return [
            {"policy": policy, "repair": repair, "assets": assets, "note": note}
            for (policy, repair, note), assets in self.not_viable.items()
        ]
