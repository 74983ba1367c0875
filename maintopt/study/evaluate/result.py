"""Every strategy's figures."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from maintopt import phrases
from maintopt.advice import Study
from maintopt.case.register.file import Case
from maintopt.strategy.optimise import Optimise
from maintopt.study import wording
from maintopt.study.entries import StrategyEntry, entries_of
from maintopt.study.keyed import Json
from maintopt.study.result import Advice
from maintopt.study.rows import StrategyRow, Totals
from maintopt.study.schedule.cycles import CycleFigures, cycle_figures

if TYPE_CHECKING:
    from maintopt.study.fit.evidence import Evidence, HistoryEntry

GOALS = {"availability": "greatest availability", "cost": "least total cost"}


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Evaluation(Advice):
    """Every strategy of every asset, in `strategies`."""

    KEYS = "optimise strategies cycles history"

    case: Case
    optimise: Optimise
    by_asset: Sequence[Sequence[StrategyRow]]
    evidence: Evidence | None = None

    @property
    def history(self) -> HistoryEntry | None:
        return self.evidence.entry if self.evidence else None

    @cached_property
    def strategies(self) -> list[StrategyEntry]:
        return entries_of(self.rows)

    @property
    def rows(self) -> list[StrategyRow]:
        return [row for own in self.by_asset for row in own]

    @cached_property
    def best(self) -> list[StrategyRow]:
        """The best strategy of each asset that has a viable one, whatever the limits."""
        viable = ([row for row in own if row.viable] for own in self.by_asset)
        return [
            min(own, key=lambda row: (score(row, self.optimise), bool(row.cycle))) for own in viable if own
        ]

    @cached_property
    def cycles(self) -> list[CycleFigures]:
        return cycle_figures(self.best)

    def decision(self) -> list[str]:
        rows = self.rows
        refused = sum(not row.viable for row in rows)
        told = [
            f"{phrases.count(len(rows), 'strategy', 'strategies')} for "
            f"{phrases.count(len(self.by_asset), 'asset')}, "
            f"with free intervals chosen for the {GOALS[self.optimise]}."
            + (f" {refused:,} cannot be used; their notes say why." if refused else "")
        ]
        if self.best:
            totals = Totals.of(self.best)
            told.append(
                f"The best of each would spend {wording.yearly(self.case, totals.spend)}, "
                "for a mean availability "
                f"of {phrases.share(totals.availability)}. No budget or other limit is applied here."
            )
        return told + (self.evidence.caveats() if self.evidence else [])

    def method(self) -> list[str]:
        return [
            wording.LONG_RUN,
            f"{wording.SEARCH} {wording.near_best(self.optimise)}",
            *(self.evidence.sentences() if self.evidence else ()),
        ]

    def next_steps(self) -> list[str]:
        return [f"To choose among them within the budget and the other limits, {Study('plan'):run}."]

    def _records(self) -> list[Json]:
        return [row.to_record() for row in self.rows]


def score(row: StrategyRow, optimise: Optimise) -> float:
    """What is minimised: the share of time down, or spend and loss together."""
    return (row.spend or 0.0) + (row.loss or 0.0) if optimise == "cost" else row.unavailability or 0.0
