"""Every strategy's figures."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from maintopt import phrases
from maintopt.advice import Setting, Study
from maintopt.case.register.file import Case
from maintopt.errors import some_of
from maintopt.strategy.optimise import Optimise
from maintopt.study import wording
from maintopt.study.entries import StrategyEntry, entries_of
from maintopt.study.evaluate.frequencies import FrequencyEntry, Sweep
from maintopt.study.keyed import Json
from maintopt.study.result import Advice
from maintopt.study.rows import StrategyRow, Totals
from maintopt.study.schedule.cycles import CycleFigures, cycle_figures

if TYPE_CHECKING:
    from maintopt.study.fit.evidence import Evidence, HistoryEntry

GOALS = {"availability": "greatest availability", "cost": "least total cost"}


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Evaluation(Advice):
    """Every strategy of every asset, in `strategies`; each routine at each frequency, in `frequencies`."""

    KEYS = "optimise strategies frequencies cycles history"

    case: Case
    optimise: Optimise
    by_asset: Sequence[Sequence[StrategyRow]]
    sweeps: Sequence[Sweep] = ()
    evidence: Evidence | None = None

    @property
    def frequencies(self) -> list[FrequencyEntry]:
        return [entry for sweep in self.sweeps for entry in sweep.entries]

    @cached_property
    def pm_lists(self) -> list[StrategyRow]:
        """The assets that have one, as they are maintained today."""
        return [row for row in self.rows if row.asset.id in self.case.applicability.pm_lists]

    @cached_property
    def on_policies(self) -> list[StrategyRow]:
        return [row for row in self.rows if row.asset.id not in self.case.applicability.pm_lists]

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
        """The best strategy of each asset that has no PM list, whatever the limits."""
        listed = self.case.applicability.pm_lists
        viable = ([row for row in own if row.viable and row.asset.id not in listed] for own in self.by_asset)
        return [
            min(own, key=lambda row: (score(row, self.optimise), bool(row.cycle))) for own in viable if own
        ]

    @cached_property
    def cycles(self) -> list[CycleFigures]:
        return cycle_figures(self.best)

    def decision(self) -> list[str]:
        return [
            *self._of_policies(),
            *self._of_pm_lists(),
            *(self.evidence.caveats() if self.evidence else []),
        ]

    def _of_pm_lists(self) -> list[str]:
        told, viable = [], [row for row in self.pm_lists if row.viable]
        if viable:
            totals = Totals.of(viable)
            told.append(
                f"Today's PM lists of {phrases.count(len(viable), 'asset')} spend "
                f"{wording.yearly(self.case, totals.spend)}, for a mean availability of "
                f"{phrases.share(totals.availability)}."
            )
        if refused := [row.asset.id for row in self.pm_lists if not row.viable]:
            told.append(
                f"Today's PM list leaves a failure of {some_of(refused)} unfound or uncured for ever, "
                "so it has no figures."
            )
        if self.sweeps:
            moved = sum(not sweep.best(self.optimise).current for sweep in self.sweeps)
            told.append(
                f"For the {GOALS[self.optimise]}, {moved:,} of the "
                f"{phrases.count(len(self.sweeps), 'PM line')} "
                "that may change would take another frequency, each judged alone and with no budget."
            )
        elif self.pm_lists:
            told.append("Every PM line is kept as it is, so there is no frequency to choose.")
        return told

    def _of_policies(self) -> list[str]:
        if not (rows := self.on_policies):
            return []
        refused = sum(not row.viable for row in rows)
        told = [
            f"{phrases.count(len(rows), 'strategy', 'strategies')} for "
            f"{phrases.count(len(self.by_asset) - len(self.pm_lists), 'asset')}, "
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
        return told

    def method(self) -> list[str]:
        return [
            *wording.accuracy(self.case),
            *[f"{wording.SEARCH} {wording.near_best(self.optimise)}"] * bool(self.on_policies),
            *[
                "A frequency of a member of a line with shared stops has the whole line's figures, with all "
                "other work as today. Only a plan can move several PMs to fewer stops together."
            ]
            * any(row.in_line for row in self.pm_lists),
            *(self.evidence.sentences() if self.evidence else ()),
        ]

    def next_steps(self) -> list[str]:
        if not (self.on_policies or self.sweeps):
            return [wording.TO_REVIEW]
        what = "among them" if self.on_policies else "all frequencies together,"
        told = [f"To choose {what} within the budget and the other limits, {Study('plan'):run}."]
        if self.sweeps and self.optimise != "cost" and (by_cost := Setting("optimise", "cost")):
            told.append(f"Availability takes no account of money. For the least total cost, use {by_cost}.")
        return told

    def _records(self) -> list[Json]:
        return [row.to_record() for row in self.rows]


def score(row: StrategyRow, optimise: Optimise) -> float:
    """What is minimised: the share of time down, or spend and loss together."""
    return row.cost or 0.0 if optimise == "cost" else row.unavailability or 0.0
