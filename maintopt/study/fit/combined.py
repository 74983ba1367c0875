"""An asset's combined curve, from the fits of its failure modes."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from maintopt import phrases
from maintopt.errors import some_of
from maintopt.life.fitting.competing import Series
from maintopt.life.fitting.lives import CannotFit
from maintopt.life.fitting.maximum import Fit, fit_law
from maintopt.life.fitting.survival import Curve
from maintopt.study.fit.entries import CombinedAt, CombinedEntry, ModeShare
from maintopt.study.fit.groups import GroupFit, round_number
from maintopt.study.fit.life_fit import figure


@dataclass(frozen=True, eq=False)
class Combined:
    """From new, with no planned work, to the first failure of any mode."""

    group: str | None
    modes: Mapping[str, Fit]
    doubts: str  # what makes the curve less sure than its fits
    observed: Curve | None = None  # of whole assets, where each life ended with the first failure

    @cached_property
    def series(self) -> Series:
        return Series(list(self.modes.values()))

    @cached_property
    def entry(self) -> CombinedEntry:
        series, end = self.series, self.series.quantile(0.99)
        ages = np.arange(0, end + (step := round_number(end / 20)), step)
        shares = zip(self.modes.items(), series.shares().tolist(), strict=True)
        return CombinedEntry(
            group=self.group,
            mean_life=series.mean(),
            b10_life=series.quantile(0.1),
            modes=[ModeShare(mode, fit.law, share) for (mode, fit), share in shares],
            by_age=list(map(CombinedAt, ages.tolist(), series.survival(ages).tolist())),
        )

    def sentence(self, unit: str) -> str:
        entry = self.entry
        first = max(entry.modes, key=lambda mode: mode.share)
        mean, early = (f"{figure(value)} {unit}".rstrip() for value in (entry.mean_life, entry.b10_life))
        return (
            f"{f'{self.group}: ' if self.group else ''}With all modes together and no planned work, a new "
            f"asset runs {mean} on average to its first failure, and one in ten fails by {early}. "
            f"{first.mode} comes first in {phrases.share(round(first.share, 2))} of them. {self.doubts}"
        ).rstrip()


def combined_curves(groups: Iterable[GroupFit]) -> list[Combined]:
    """One for each group that has two or more modes with failures."""
    by_name: dict[str | None, list[GroupFit]] = {}
    for group in groups:
        by_name.setdefault(group.name, []).append(group)
    found = (_combined(name, own) for name, own in by_name.items())
    return [each for each in found if each]


def _combined(name: str | None, groups: list[GroupFit]) -> Combined | None:
    modes: dict[str, Fit] = {}
    steady: list[str] = []
    misfit: list[str] = []
    missing: list[str] = []
    for group in groups:
        mode, lives = group.sample.mode, group.sample.lives
        if mode and group.fits:
            modes[mode] = group.best.fit
            misfit += [mode] * group.misfit
        elif mode and lives.failures:
            with suppress(CannotFit):
                modes[mode] = fit_law(lives, "exponential")
            (steady if mode in modes else missing).append(mode)
        elif mode and group.sample.failures:
            missing.append(mode)
    if len(modes) < 2:
        return None
    doubts = [
        words.format(some_of(names))
        for names, words in (
            (misfit, "That is rough, since the fit of {} fails its test."),
            (steady, "It takes a constant rate for {}, whose failures decide no shape."),
            (missing, "It is too hopeful, since it leaves out {}, whose ages at failure are not known."),
        )
        if names
    ]
    whole = next((group for group in groups if group.sample.pooled and not group.sample.whole), None)
    return Combined(name, modes, " ".join(doubts), whole.curve if whole else None)
