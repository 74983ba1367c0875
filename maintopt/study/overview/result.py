"""A log's overview: where the downtime and the money went, and what the log cannot show."""

from __future__ import annotations

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from maintopt import phrases
from maintopt.study.fit.account import moment
from maintopt.study.fit.log.work_log import WorkLog
from maintopt.study.keyed import Json, as_json
from maintopt.study.overview import tallies
from maintopt.study.overview.back_test.result import BackTest
from maintopt.study.overview.compliance import RULE, Compliance, compliance_of
from maintopt.study.overview.gaps import Gap, gaps_of
from maintopt.study.overview.ledger import Ledger, Work, ledger_of
from maintopt.study.overview.plant import Plant
from maintopt.study.overview.tallies import Tally, WorkTally
from maintopt.study.result import Advice
from maintopt.units import HOURS_PER_YEAR

_NAMED = 3  # of the worst, in a sentence


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Overview(Advice):
    """All but the back-test is counted from the log, and not fitted."""

    KEYS = "since until total assets components pms_judged pms_late gaps back_test"

    name: str
    log: WorkLog
    plant: Plant
    back_test: BackTest | None = None

    @cached_property
    def ledger(self) -> Ledger:
        return ledger_of(self.log, self.plant)

    @property
    def since(self) -> dt.date:
        return moment(self.log.since).date()

    @property
    def until(self) -> dt.date:
        return self.log.last_day

    @property
    def years(self) -> float:
        return (self.log.until - self.log.since) / HOURS_PER_YEAR

    @cached_property
    def total(self) -> Tally:
        return tallies.whole(self.log, self.ledger)

    @cached_property
    def assets(self) -> Sequence[Tally]:
        return tallies.by_asset(self.log, self.ledger)

    @cached_property
    def classes(self) -> Sequence[Tally]:
        """Empty where they would repeat the assets or the total."""
        telling = 1 < len(self.log.groups) < len(self.log.assets)
        return tallies.by_class(self.log, self.ledger) if telling else []

    @cached_property
    def components(self) -> Sequence[Tally]:
        return tallies.by_component(self.log, self.ledger)

    @cached_property
    def work_types(self) -> Sequence[WorkTally]:
        return tallies.by_work_type(self.ledger)

    @cached_property
    def compliance(self) -> Compliance:
        return compliance_of(self.log, self.ledger, self.plant)

    @property
    def pms_judged(self) -> int:
        return self.compliance.judged

    @property
    def pms_late(self) -> int:
        return self.compliance.late

    @cached_property
    def gaps(self) -> Sequence[Gap]:
        return gaps_of(self.log, self.ledger, self.plant, self.compliance)

    @property
    def breakdowns(self) -> int:
        """Work orders. Several that make one stoppage are one failure."""
        return sum(each.work_orders for each in self.work_types if each.work is Work.BREAKDOWN)

    def decision(self) -> list[str]:
        return [*self.findings(), *([self.back_test.headline()] if self.back_test else [])]

    def _extent(self) -> str:
        total = self.total
        return (
            f"The log holds {phrases.count(total.work_orders, 'work order')} on "
            f"{phrases.count(len(self.assets), 'asset')} from {self.since} to {self.until}, "
            f"with {phrases.count(total.failures, 'failure')}."
        )

    def findings(self) -> list[str]:
        worst = [self._worst("asset", self.assets), self._worst("component", self.components)]
        return list(filter(None, [self._extent(), self._unplanned(), *worst, self._late()]))

    def _unplanned(self) -> str:
        total = self.total
        if not self.breakdowns:
            return ""
        parts = {
            "work orders": (self.breakdowns, total.work_orders),
            "downtime": (total.breakdown_downtime, total.downtime),
            "cost": (total.breakdown_cost, total.cost),
        }
        *first, last = [
            f"{phrases.percent(part / every, 0)} of the {what}"
            for what, (part, every) in parts.items()
            if part is not None and every and 0 <= part <= every
        ]
        return (
            f"Unplanned work, which is breakdowns, makes up {', '.join(first)}{' and ' * bool(first)}{last}."
        )

    def _worst(self, noun: str, rows: Sequence[Tally]) -> str:
        """By the first of downtime, cost and failures that the log tells."""
        total = self.total
        sizes: dict[str, tuple[float | None, list[float | None]]] = {
            "downtime": (total.downtime, [each.downtime for each in rows]),
            "cost": (total.cost, [each.cost for each in rows]),
            "failures": (total.failures, [each.failures for each in rows]),
        }
        if noun == "component":
            sizes = {
                "breakdown downtime": (total.breakdown_downtime, [each.breakdown_downtime for each in rows]),
                "breakdown cost": (total.breakdown_cost, [each.breakdown_cost for each in rows]),
                "failures": sizes["failures"],
            }
        for what, (every, values) in sizes.items():
            ranked = sorted(zip(values, rows, strict=True), key=lambda pair: -(pair[0] or 0))
            worst = [(value, each) for value, each in ranked[: min(_NAMED, len(rows) - 1)] if value]
            if worst and every and 0 < (part := sum(value for value, _ in worst)) <= every * (1 + 1e-9):
                names = ", ".join(label(each) if noun == "component" else each.name for _, each in worst)
                subject = f"{noun}s by {what} are" if len(worst) > 1 else f"{noun} by {what} is"
                return f"The worst {subject} {names}, with {phrases.percent(part / every, 0)} of the total."
        return ""

    def _late(self) -> str:
        if not (judged := self.pms_judged):
            return ""
        overdue, share = self.compliance.overdue, phrases.percent(self.pms_late / judged, 0)
        late = f"{self.pms_late:,} ({share})" if self.pms_late else "none"
        behind = f", and the log ends with {phrases.count(overdue, 'PM line')} overdue" * bool(overdue)
        return f"Of {phrases.count(judged, 'PM')} that can be judged, {late} came late{behind}."

    def next_steps(self) -> list[str]:
        worst = "Start with the worst assets: look for one cause behind their breakdowns."
        told = [worst] * bool(self.total.failures) + (self.back_test.next_steps() if self.back_test else [])
        return [*told, *dict.fromkeys(gap.remedy for gap in self.gaps)]

    def method(self) -> list[str]:
        return [
            f"The overview is counted from the log, not fitted. {self._left_out()}".rstrip(),
            "An asset's breakdowns that overlap, or have the same date and no time, are one failure. MTBF is "
            "running time over failures, and MTTR their mean downtime. An hour of downtime that work orders "
            "share counts once, for a breakdown first.",
            *([RULE] if self.pms_judged else []),
            *(self.back_test.method() if self.back_test else []),
        ]

    def _left_out(self) -> str:
        rows = len(self.log.account.entries)
        if not (left := rows - self.total.work_orders):
            return ""
        return (
            f"It leaves out {left:,} of {phrases.count(rows, 'row')}: duplicates, standby, and rows that are "
            "skipped, cannot be read or lie outside the dates covered."
        )

    def _records(self) -> list[Json]:
        return list(map(as_json, self.assets))


def label(component: Tally) -> str:
    return f"{component.name} ({component.group})" if component.group else component.name
