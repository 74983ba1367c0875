"""The evidence for what a plan does to a routine, and how sure that is, in a planner's words."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from statistics import NormalDist
from typing import Literal

from maintopt import phrases
from maintopt.case.register.fitted import ModeFit
from maintopt.study.keyed import Keyed

SURE = 0.8  # the chance of a gain that a change needs
VERY_SURE = 0.95  # and that dropping a routine needs
FEWEST = 5  # failures, caught or not, before a routine is dropped or one figure is traded for another
Confidence = Literal["high", "medium", "low"]
_WORTH_WAITING = 10  # years
_FIGURES = {"cost": "total cost", "restoration_time": "MTTR"}


@dataclass(frozen=True, slots=True)
class RoutineEvidence(Keyed):
    """What the history shows of a routine's failure modes, on all like assets together."""

    KEYS = "failures caught seen chance gain_in confidence needed?"

    failures: int
    caught: int  # in time, by an inspection
    seen: str  # the same in words
    # That the change lowers `gain_in`; if kept, that today's beats its closest rival. None if not weighed.
    chance: float | None
    gain_in: str
    needed: str = field(default="")  # what would decide it, where the evidence does not

    @property
    def confidence(self) -> Confidence:
        if self.chance is None or self.needed or self.chance < SURE:
            return "low"
        return "high" if self.chance >= VERY_SURE else "medium"

    def sureness(self, changed: bool) -> str:
        if self.chance is None:
            return ""
        what = (
            f"this lowers the {_FIGURES.get(self.gain_in, self.gain_in)}"
            if changed
            else "no change is a gain"
        )
        return f"Confidence is {self.confidence}: the chance that {what} is {in_words(self.chance)}."


def fewest_failures(fits: Sequence[ModeFit]) -> int:
    return min(each.failures + each.caught for each in fits)


def most_sure(fits: Sequence[ModeFit]) -> float:
    """The draws all trust the model, which only failures can test. So few failures cap any stated chance.

    The doubt is a convention: a tenth with no failure, and half as much with each ten.
    """
    return 1 - 0.1 * math.pow(0.5, fewest_failures(fits) / 10)


def in_words(chance: float) -> str:
    """The draws tell no finer than a hundredth."""
    return "over 99%" if chance > 0.99 else "under 1%" if chance < 0.01 else f"{chance:.0%}"


def seen(fits: Sequence[ModeFit], *, inspects: bool, dropped: bool, longer: bool) -> str:
    failures, caught = sum(each.failures for each in fits), sum(each.caught for each in fits)
    assets, years = max(each.assets for each in fits), max(each.years for each in fits)
    told = f"The history shows {phrases.count(failures, 'such failure') if failures else 'no such failure'}"
    if assets:
        length = phrases.number(years, 2)
        told += f" on {phrases.count(assets, 'like asset' if assets > 1 else 'asset')}"
        told += f" in {length} year{'s' * (length != '1')}"
    if caught:
        told += f", and {caught:,}{' more' * bool(failures)} caught in time"
    if dropped:
        told += "; the inspection catches next to none" if inspects else "; it shows no clear wear-out"
    elif longer and not inspects and fewest_failures(fits) < FEWEST:
        # Age exploration, as reliability-centred maintenance calls it.
        told += (
            ". It cannot show wear-out beyond today's interval, so look at the first parts that run longer"
        )
    return f"{told}."


def to_wait(months: int) -> str:
    return (
        "so far it was mostly done more often than it is now listed, so this frequency can be judged only "
        f"after about {phrases.count(months, 'more month')} of work orders"
    )


def to_decide(fits: Sequence[ModeFit], other: str, chance: float) -> str:
    """`other` is the most promising change. What is known grows as the square root of the record."""
    normal = NormalDist()
    lean = abs(normal.inv_cdf(min(max(chance, 0.01), 0.99)))
    enough = normal.inv_cdf(SURE if chance < SURE else VERY_SURE)
    more = max((enough / max(lean, 0.05)) ** 2 - 1, 0.25)  # times the present record
    events, years = sum(each.failures + each.caught for each in fits), more * max(each.years for each in fits)
    told = f"the chance that {other} is a gain is {in_words(chance)}"
    told += ", but it could lose too much" * (chance >= SURE)
    experience = "ask the maker how long the part lasts, and enter that under modes in the case"
    if years > _WORTH_WAITING or more > _WORTH_WAITING or not (years or events):
        if events >= 20:
            return f"{told}, and the two are so close that it matters little"
        return f"{told}. The log alone would take too long to settle it, so {experience}"
    wait = [phrases.count(max(round(more * events), 1), "more failure")] if events else []
    wait += [f"{phrases.count(max(round(years), 1), 'more year')} of work orders"] if years else []
    return f"{told}. Roughly {', or '.join(wait)}{',' * (len(wait) > 1)} would settle it. Or {experience}"
