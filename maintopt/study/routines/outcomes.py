"""What a plan does to each routine and each failure mode, and why."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from maintopt import phrases
from maintopt.case.register.routine_schema import Mode, Routine
from maintopt.study.keyed import Keyed
from maintopt.study.routines.evidence import RoutineEvidence
from maintopt.tabular.schema.frequencies import FirstOf, Frequency

Change = Literal["keep", "shorten", "extend", "drop", "add"]
_BY_NAME = {24: "daily", 168: "weekly", 730: "monthly", 2190: "quarterly", 8760: "yearly"}
_RARE = 0.1  # failures a year, below which they are told as one in so many years
_FEWEST_FAILURES, _LEAST_HOURS = 5e-3, 1e-3  # a year: less is not worth a figure
_GOALS = {"cost": "total cost", "downtime": "downtime", "restoration_time": "MTTR"}


class Effect(NamedTuple):
    """Differences in an asset's figures, for a year; all zero where they are only rounding."""

    spend: float
    cost: float  # spend and loss
    downtime: float
    failures: float
    restoration_time: float


class Rival(NamedTuple):
    """The routine at the next frequency that it may take, with the asset's other routines as planned."""

    frequency: Frequency | None
    effect: Effect | None  # against the plan; None where a hidden mode does not allow it


class Unseen(NamedTuple):
    """The share of running time for which a hidden mode is failed: as planned, and at today's frequency."""

    mode: Mode
    planned: float
    today: float

    @property
    def sentence(self) -> str:
        most = self.mode.max_unavailability
        return (
            f'"{self.mode.name}" is then failed unseen {phrases.share(self.planned)} of the time, against '
            f"{phrases.share(self.today)}{f'; its limit is {phrases.share(most)}' if most else ''}."
        )


class Terms(NamedTuple):
    objective: str
    currency: str


@dataclass(frozen=True, slots=True)
class ModeOutcome(Keyed):
    """A year of one failure mode. Its downtime and cost leave out the routines' own."""

    KEYS = "name failures planned_repairs"

    mode: Mode = field(repr=False)
    name: str
    failures: float
    planned_repairs: float
    downtime: float
    spend: float
    cost: float  # spend and loss
    unavailability: float  # the share of running time failed unseen: the probability of failure on demand


@dataclass(frozen=True, slots=True)
class RoutineOutcome(Keyed):
    """One line of the PM list. Intervals are running hours, and None means that it is not done."""

    KEYS = "name interval current_interval change reason evidence!"

    routine: Routine = field(repr=False)
    name: str
    frequency: Frequency | None
    interval: float | None
    current_interval: float | None
    times_a_year: float
    # Against the same plan with this routine as it is today. None where that has no long run.
    effect: Effect | None
    held_by: str = field(repr=False)  # why the plan had no choice, or could not keep today's frequency
    rivals: tuple[Rival, ...] = field(repr=False)
    terms: Terms = field(repr=False)
    evidence: RoutineEvidence | None = None  # where its modes took their distributions from the history
    unseen: tuple[Unseen, ...] = field(default=(), repr=False)  # the hidden modes that its change bears on
    carried: bool = field(default=False, repr=False)  # `held_by` is an earlier decision, and no rule

    @property
    def change(self) -> Change:
        if self.interval is None or self.current_interval is None:
            return "drop" if self.interval is None else "add"
        if abs(self.interval - self.current_interval) <= 1e-9 * self.interval:
            return "keep"
        return "shorten" if self.interval < self.current_interval else "extend"

    @property
    def changed(self) -> bool:
        return self.change != "keep" and (self.interval or self.current_interval) is not None

    @property
    def reason(self) -> str:
        if self.evidence is None:
            return self.plain_reason
        if self.evidence.needed and not self.changed:
            needed = self.evidence.needed
            return (
                f"{self._kept}: the data cannot decide. {self.evidence.seen} {needed[0].upper()}{needed[1:]}."
            )
        return " ".join(
            filter(None, (self.plain_reason, self.evidence.seen, self.evidence.sureness(self.changed)))
        )

    @property
    def _kept(self) -> str:
        return f"Keep it {every(self.frequency)}" if self.frequency else "Do not add it"

    @property
    def plain_reason(self) -> str:
        """By the figures alone, without the evidence for them."""
        if not self.changed:
            why = self.held_by or "; ".join(map(self._against, self.rivals))
            return f"{self._kept}: {why or 'nothing else is allowed'}."
        new, old = every(self.frequency), every(self.routine.today)
        lead = {"drop": "Drop it", "add": f"Add it {new}"}.get(self.change, f"Do it {new}, not {old}")
        if self.effect is None:
            return f"{lead}: {self.held_by or 'without it a failure would never be found or cured'}."
        told, risks = self._told(self.effect), "".join(f" {each.sentence}" for each in self.unseen)
        if self.held_by:
            return f"{lead}: {self.held_by}. That means {told}.{risks}"
        gains = self.effect._asdict()[self.terms.objective] < 0
        return f"{lead}: that means {told}.{risks}" + " The plan's limits call for it." * (not gains)

    def _told(self, effect: Effect) -> str:
        count = phrases.number(abs(effect.failures), 2)
        failures = f"{count} {'more' if effect.failures > 0 else 'fewer'} failure{'s' * (count != '1')}"
        if abs(effect.failures) < _FEWEST_FAILURES:
            failures = "about as many failures" if effect.failures else "no more failures"
        # What lies failed cannot fail again, so testing less often would seem to prevent failures.
        only_tests = self.routine.action == "inspect" and set(self.routine.modes) == {
            each.mode.name for each in self.unseen if not each.mode.pf_interval
        }
        parts = [self._amount("downtime", effect.downtime)] if abs(effect.downtime) >= _LEAST_HOURS else []
        parts += [self._amount("spend", effect.spend)] if effect.spend else []
        counted = not (only_tests and parts)
        rare = counted and _FEWEST_FAILURES <= abs(effect.failures) < _RARE
        parts = [failures, *parts] if counted and not rare else parts
        told = f"{', '.join(parts[:-1])}{' and ' * (len(parts) > 1)}{parts[-1]} a year" if parts else ""
        if rare:
            years = phrases.number(float(f"{1 / abs(effect.failures):.2g}"))
            seldom = f"one failure {'more' if effect.failures > 0 else 'fewer'} in {years} years"
            told = f"{seldom}, and {told}" if told else seldom
        if self.terms.objective == "restoration_time" and effect.restoration_time:
            return f"{told}, with {self._amount('restoration_time', effect.restoration_time)}"
        if self.terms.objective == "cost" and abs(effect.cost - effect.spend) > 1e-9 * abs(effect.cost):
            verb = "costs" if effect.cost > 0 else "saves"
            return f"{told}, so it {verb} {self._money(effect.cost)} a year in all"
        return told

    def _against(self, rival: Rival) -> str:
        other = f"doing it {every(rival.frequency)}" if rival.frequency else "dropping it"
        if rival.effect is None:
            return f"{other} would leave a failure unseen or uncured for too long"
        goal = self.terms.objective
        if not (worse := rival.effect._asdict()[goal]):
            return f"{other} would give the same {_GOALS[goal]}"
        told = f"{other} would mean {self._amount(goal, worse)}{' a year' * (goal != 'restoration_time')}"
        return told if worse > 0 else f"{told}, but the plan's limits do not allow it"

    def _money(self, value: float) -> str:
        return phrases.money(round(abs(value)) or abs(value), self.terms.currency)

    def _amount(self, figure: str, value: float) -> str:
        size = self._money(value) if figure in ("spend", "cost") else f"{phrases.number(abs(value), 2)} h"
        return f"{size} {'more' if value > 0 else 'less'} {_GOALS.get(figure, figure)}"


def every(frequency: Frequency | None) -> str:
    if frequency is None:
        return "never"
    if isinstance(frequency, FirstOf):
        return f"every {frequency.text}"
    if not frequency.calendar:
        return f"every {phrases.hours(frequency)}"
    if float(frequency) in _BY_NAME:
        return _BY_NAME[int(frequency)]
    return f"every {Frequency(frequency, 730.0 if frequency.months else 24.0).text}"
