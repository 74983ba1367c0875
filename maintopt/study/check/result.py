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
    doubt: str | None = None  # why it may get no plan or schedule all the same

    def decision(self) -> list[str]:
        refused = sum(self.not_viable.values())
        verdict = "The input has no fault" if self.doubt else "The case is sound"
        read = f" Read the {phrases.count(len(self.warnings), 'warning')}." if self.warnings else ""
        return [
            f"{verdict}: {phrases.count(self.rows['assets'], 'asset')} with "
            f"{phrases.count(self.strategies - refused, 'viable strategy', 'viable strategies')}"
            + (f", and {refused:,} that no plan will use." if refused else ".")
            + read,
            *filter(None, [self.doubt]),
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
