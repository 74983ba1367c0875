"""What a case holds."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from maintopt import phrases
from maintopt.advice import Study
from maintopt.case.register.file import Case
from maintopt.study import wording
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
        pm_lists, parts = self.case.applicability.pm_lists.values(), []
        if others := self.rows["assets"] - len(pm_lists):
            viable = self.strategies - refused - len(pm_lists)
            parts.append(
                f"{phrases.count(others, 'asset')} with "
                f"{phrases.count(viable, 'viable strategy', 'viable strategies')}"
                + f", and {refused:,} that no plan will use"
                * bool(refused)
            )
        if pm_lists:
            lines = phrases.count(sum(len(each.routines) for each in pm_lists), "PM line")
            free = f"{self.free_lines:,}" if self.free_lines else "none"
            parts.append(
                f"{phrases.count(len(pm_lists), 'asset')} with {lines}, of which a plan may change {free}"
            )
        return [f"{verdict}: {'; '.join(parts)}.{read}", *filter(None, [self.doubt])]

    @cached_property
    def free_lines(self) -> int:
        return sum(
            each.interval == "optimal" and each.action != "keep" and not own.unlimited_protection(each)
            for own in self.case.applicability.pm_lists.values()
            for each in own.routines
        )

    @cached_property
    def uncovered(self) -> Mapping[str, Sequence[str]]:
        """By the name of a failure mode, the assets on which no routine looks after it."""
        found = defaultdict(list)
        for asset, own in self.case.applicability.pm_lists.items():
            for mode in own.modes:
                if not any(each.acts_on(mode) for each in own.routines):
                    found[mode.name].append(asset)
        return found

    def next_steps(self) -> list[str]:
        if not self.case.only_routines:
            return [f"{Study('plan'):Run} for the plan, or {Study('evaluate')} to see every strategy."]
        if not self.free_lines:
            return [f"{Study('plan'):Run} for what the list costs a year.", wording.TO_REVIEW]
        return [
            f"{Study('plan'):Run} for the PM review, or {Study('evaluate')} for each PM at each frequency."
        ]

    def _content(self) -> Json:
        return {"rows": dict(self.rows), "strategies": self.strategies, "not_viable": self._records()}

    def _records(self) -> list[Json]:
        return [
            {"policy": policy, "repair": repair, "assets": assets, "note": note}
            for (policy, repair, note), assets in self.not_viable.items()
        ]
