"""The forecast beside what happened, with a verdict and what to do about it."""

from __future__ import annotations

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from statistics import NormalDist
from typing import Literal, Self

import numpy as np
from numpy.typing import ArrayLike

from maintopt import phrases
from maintopt.errors import some_of
from maintopt.study.keyed import Keyed

Verdict = Literal["passed", "partly", "failed", "undecided"]
LEVEL = 0.95
NEAR = 0.1  # a miss within this share of the forecast changes no decision
FEW = 10  # failures
_WIDE = 3.0  # a range whose ends differ by more would pass almost anything
_FAR = 0.25  # of the forecast, for one class or mode to stand out


@dataclass(frozen=True)
class Figure(Keyed):
    """A total of the later part. The range holds `LEVEL` of the runs; `naive` is at the earlier rate."""

    KEYS = "actual predicted low high naive"

    actual: float
    predicted: float
    low: float
    high: float
    naive: float
    score: float  # the miss in standard deviations, of square roots, which are nearly normal

    @classmethod
    def of(cls, runs: ArrayLike, actual: float, naive: float) -> Self:
        values = np.asarray(runs, dtype=np.float64)
        low = np.quantile(values, (1 - LEVEL) / 2, method="lower")
        high = np.quantile(values, (1 + LEVEL) / 2, method="higher")
        roots = np.sqrt(np.maximum(np.r_[actual, values], 0) + 3 / 8)
        score = (roots[0] - roots[1:].mean()) / max(roots[1:].std(), 0.5)
        return cls(float(actual), float(values.mean()), float(low), float(high), float(naive), float(score))

    @property
    def inside(self) -> bool:
        return self.low <= self.actual <= self.high

    def misses(self, by: float = NEAR) -> bool:
        return not self.inside and abs(self.actual - self.predicted) > by * self.predicted

    @property
    def vague(self) -> bool:
        return self.high > _WIDE * self.low

    @property
    def outcome(self) -> str:
        if self.inside:
            return "too little to judge" if self.vague else "in range"
        side = "above" if self.actual > self.high else "below"
        return f"{side} the range" if self.misses() else f"just {side} the range"


@dataclass(frozen=True)
class Line:
    """A class, or with `mode` one of its failure modes."""

    group: str
    mode: str | None
    failures: Figure
    spend: Figure | None


@dataclass(frozen=True)
class Course:
    """Failures so far, at even steps through the later part."""

    days: Sequence[dt.date]
    steps: Sequence[Figure]


@dataclass(frozen=True, kw_only=True)
class BackTest(Keyed):
    """With no `failures`, it could not be run, and `why_not` says why."""

    KEYS = "verdict cut failures spend lines"

    cut: dt.date  # the first day of the later part
    failures: Figure | None = None
    spend: Figure | None = None
    lines: Sequence[Line] = ()
    course: Course | None = None
    why_not: str = ""
    currency: str = ""
    runs: int = 0
    listed: bool = False  # the PMs came from a PM list
    left_out: Sequence[str] = ()  # assets
    sampled: int = 0  # the assets tested, where they are a sample of a large plant

    @cached_property
    def outliers(self) -> list[Line]:
        """Those that miss by more than chance allows among so many: Bonferroni's bound."""
        limit = -NormalDist().inv_cdf((1 - LEVEL) / 2 / max(len(self.lines), 1))
        return [
            each for each in self.lines if each.failures.misses(_FAR) and abs(each.failures.score) > limit
        ]

    @property
    def verdict(self) -> Verdict:
        if not (failures := self.failures) or max(failures.actual, failures.predicted) < FEW:
            return "undecided"
        if failures.misses() or (self.spend and self.spend.misses()):
            return "failed"
        return "partly" if self.outliers else "undecided" if failures.vague else "passed"

    def headline(self) -> str:
        figures = (self.failures, self.spend)
        if self.verdict == "failed":
            pairs = zip(("failures", "spend"), figures, strict=True)
            missed = " and ".join(name for name, each in pairs if each and each.misses())
            return f"The back-test failed: the earlier part of the log did not predict the later {missed}."
        if self.verdict == "partly":
            return f"The back-test passed for the plant as a whole, but failed for {self._named()}."
        if self.verdict == "undecided":
            why = self.why_not or "With so few failures, almost any outcome would fit the forecast."
            return f"There is too little in the log for a back-test to judge. {why}"
        if all(each.inside for each in figures if each):
            return "The back-test passed: what happened lies within the forecast's range."
        return f"The back-test passed narrowly: what happened is outside the range, but within {NEAR:.0%}."

    def _named(self) -> str:
        whole = {each.group for each in self.outliers if not each.mode}
        own = (each for each in self.outliers if not (each.mode and each.group in whole))
        return some_of(f"{each.mode} ({each.group})" if each.mode else each.group for each in own)

    def sentences(self) -> list[str]:
        if not (failures := self.failures):
            return [self.headline()]
        sample = f" for a sample of {self.sampled:,} assets" * bool(self.sampled)
        told = [
            f"Fitted on the log before {self.cut}{sample}, the forecast for the rest was "
            f"{failures.predicted:,.0f} failures ({failures.low:,.0f} to {failures.high:,.0f}); there were "
            f"{failures.actual:,.0f}."
        ]
        if spend := self.spend:
            low, high = map(phrases.money, (spend.low, spend.high))
            told.append(
                f"The forecast spend was {phrases.money(spend.predicted, self.currency)} ({low} to {high}); "
                f"it came to {phrases.money(spend.actual)}."
            )
        return [self.headline(), *told, self._against_naive(failures)]

    def _against_naive(self, failures: Figure) -> str:
        told = f"The naive forecast, at the same rate as before, was {failures.naive:,.0f} failures"
        lead = abs(failures.naive - failures.actual) - abs(failures.predicted - failures.actual)
        if abs(lead) <= (failures.high - failures.low) / 4:  # about one standard deviation
            return f"{told}, which is about as close."
        return f"{told}, which is {'further off' if lead > 0 else 'closer than the fit'}."

    def caveats(self) -> list[str]:
        """What must stand beside advice that rests on the same fits."""
        if self.verdict == "failed":
            return [f"{self.headline()} Treat this advice as a trial, and do not budget on its gains yet."]
        if self.verdict == "partly":
            return [f"{self.headline()} Hold back any change there until you know why."]
        if self.verdict == "undecided":
            return ["The log is too thin for a back-test to judge, so this advice is untested."]
        return []

    def next_steps(self) -> list[str]:
        if self.verdict == "undecided":
            return ["For a back-test that can judge, export more years or more assets."]
        if self.verdict == "passed" or not self.failures:
            return []
        if self.verdict == "failed" and not self.failures.misses():
            return [
                "The failures were forecast, and the spend was not. Check whether prices, the booking of "
                "costs or the PMs' estimated costs are out of date, or a few large jobs explain it."
            ]
        where = f", first for {self._named()}" if self.outliers else ""
        return [
            f"Find out what changed around {self.cut}{where}: duty, parts, PMs, or how work is logged. Give "
            "assets that left service a retired date under in_service. After a lasting change, set the "
            "history's since to its date, to fit only the years after it."
        ]

    def method(self) -> list[str]:
        if not self.failures:
            return []
        pms = (
            "Each PM goes on at its frequency, as late and as often skipped as before."
            if self.listed
            else "With no PM list, planned renewals go on at the ages seen before, and each failure "
            "distribution is fitted as a failure mode's is."
        )
        told = (
            f"The back-test is simulated, in {self.runs:,} runs from the ages at the cut. Its ranges hold "
            f"{LEVEL:.0%} of them, and cover chance and the uncertainty of the fits. {pms} It fails if the "
            f"failures or the spend lie outside the range and over {NEAR:.0%} from the forecast. It tests "
            "today's PMs only: a pass does not prove what another frequency would do. A failure of several "
            "components counts once for each."
        )
        if self.left_out:
            told += f" It leaves out {some_of(self.left_out)}, which the earlier part gives no fit for."
        return [told]
