"""Options for maintaining the fleet, side by side."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from functools import cached_property

from maintopt.advice import Study
from maintopt.case.register.file import Case
from maintopt.study import wording
from maintopt.study.entries import StrategyEntry, entries_of
from maintopt.study.keyed import Json, Via, keys_of
from maintopt.study.plan.sets import Alternative, changes
from maintopt.study.result import Advice

_FLAT = f"{Alternative.KEYS} objective joint_gain changed"
_RIVALS = (
    "The two-stage plan gives each strategy its interval of greatest availability, then assigns "
    "strategies. The least-element rule assigns those by trading down, and proves nothing."
)


@dataclass(frozen=True, kw_only=True, eq=False)
class Compared(Alternative):
    KEYS = f"{_FLAT} assets"

    objective: float | None
    joint_gain: float | None
    changed: Sequence[str] = field(repr=False)

    @cached_property
    def assets(self) -> list[StrategyEntry]:
        return entries_of(self.rows)


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Comparison(Advice):
    """The case's strategy sets in `sets`, and the joint plan and its rivals in `methods`."""

    KEYS = "reference sets methods"

    case: Case
    by_set: Sequence[Alternative]
    by_method: Sequence[Alternative]  # every strategy allowed; the joint plan first

    reference = Via[str | None]("baseline.name")

    @cached_property
    def sets(self) -> list[Compared]:
        return list(map(self._compared, self.by_set))

    @cached_property
    def methods(self) -> list[Compared]:
        return list(map(self._compared, self.by_method))

    @property
    def ways(self) -> list[Alternative]:
        return [*self.by_set, *self.by_method]

    @property
    def shown(self) -> list[Alternative]:
        """Without a rival method that has no plan, unless it is the case's own."""
        joint, *rivals = self.by_method
        settings = self.case.file.plan
        asked = (settings.intervals == "max_availability", settings.method == "least_element")
        kept = (each for each, own in zip(rivals, asked, strict=False) if each.rows or own)
        return [*self.by_set, joint, *kept]

    @property
    def answered(self) -> bool:
        return any(option.rows and not option.broken for option in self.ways)

    @property
    def baseline(self) -> Alternative | None:
        """What changes are counted from: today's practice, or else the first option that has a plan."""
        return next(
            (option for option in sorted(self.ways, key=lambda option: not option.current) if option.rows),
            None,
        )

    def objective(self, way: Alternative) -> float | None:
        return way.totals.objective(self.case.file.plan.objective) if way.rows else None

    def gain(self, way: Alternative) -> float | None:
        """What the joint plan takes off this option's objective."""
        own, joint = self.objective(way), self.objective(self.by_method[0])
        return None if own is None or joint is None else own - joint

    def changed(self, way: Alternative) -> list[str]:
        return [new.asset.id for _, new in changes(self.baseline.rows if self.baseline else (), way.rows)]

    def decision(self) -> list[str]:
        joint, *others = self.by_method
        if not joint.rows:
            return [f"No plan meets the limits. {joint.note}"]
        told = [
            f"The joint plan gives {wording.amount(self.case, self.objective(joint) or 0)} "
            f"for {wording.yearly(self.case, joint.totals.spend)}."
        ]
        for option in (each for each in self.shown if each is not joint):
            name = f"the {option.name}" if option in others else option.title
            if option.rows:
                told.append(wording.against(self.case, name, option.totals, joint.totals, option.broken))
            else:
                told.append(f"{name[0].upper()}{name[1:]} gives no plan.")
        return told

    def method(self) -> list[str]:
        first = " Only the first step is compared." if self.case.file.plan.steps > 1 else ""
        return [
            "Each set takes its best plan within the case's limits or, where it has none, "
            f"without them.{first}",
            *[_RIVALS] * (len(self.shown) > len(self.by_set) + 1),
            *(
                f"{option.name[0].upper()}{option.name[1:]}: {option.note}"
                for option in self.shown
                if option.note
            ),
            *wording.accuracy(self.case),
        ]

    def next_steps(self) -> list[str]:
        why = "for the joint plan in full" if self.by_method[0].rows else "to see which limits to ease"
        told = [f"{Study('plan'):Run} {why}."]
        if not any(option.current for option in self.by_set):
            cells = "routines' current_interval" if self.case.only_routines else "assets' current_policy"
            told.append(f"To see what today's practice costs, fill in the {cells}.")
        if not (self.case.file.strategy_sets or self.case.only_routines):
            told.append("To compare sets of your own, list them under strategy_sets.")
        return told

    def _compared(self, option: Alternative) -> Compared:
        own = {each.name: vars(option)[each.name] for each in fields(option)}
        return Compared(
            **own,
            objective=self.objective(option),
            joint_gain=self.gain(option),
            changed=self.changed(option),
        )

    def _records(self) -> list[Json]:
        return [keys_of(option, _FLAT) for option in (*self.sets, *self.methods)]
