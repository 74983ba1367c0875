"""Options for maintaining the fleet, side by side."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from maintopt.advice import Study
from maintopt.case.register.file import Case
from maintopt.study import wording
from maintopt.study.plan.sets import Way, changes
from maintopt.study.result import Advice


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Comparison(Advice):
    case: Case
    sets: Sequence[Way]
    methods: Sequence[Way]  # every strategy allowed; the joint plan first

    @property
    def ways(self) -> list[Way]:
        return [*self.sets, *self.methods]

    @property
    def answered(self) -> bool:
        return any(way.rows and not way.broken for way in self.ways)

    @property
    def reference(self) -> Way | None:
        """What changes are counted from: today's practice, or else the first way that has a plan."""
        return next((way for way in sorted(self.ways, key=lambda way: not way.current) if way.rows), None)

    def objective(self, way: Way) -> float | None:
        return way.totals.objective(self.case.file.plan.objective) if way.rows else None

    def gain(self, way: Way) -> float | None:
        """What the joint plan takes off this way's objective."""
        own, joint = self.objective(way), self.objective(self.methods[0])
        return None if own is None or joint is None else own - joint

    def changed(self, way: Way) -> list[str]:
        return [new.asset.id for _, new in changes(self.reference.rows if self.reference else (), way.rows)]

    def decision(self) -> list[str]:
        joint, *others = self.methods
        if not joint.rows:
            return [f"No plan meets the limits. {joint.note}"]
        told = [
            f"The joint plan gives {wording.amount(self.case, self.objective(joint) or 0)} "
            f"for {wording.yearly(self.case, joint.totals.spend)}."
        ]
        for way in [*self.sets, *others]:
            name = f"the {way.name}" if way in others else way.title
            if way.rows:
                told.append(wording.against(self.case, name, way.totals, joint.totals, way.broken))
            else:
                told.append(f"{name[0].upper()}{name[1:]} gives no plan.")
        return told

    def method(self) -> list[str]:
        first = " Only the first step is compared." if self.case.file.plan.steps > 1 else ""
        return [
            "Each set takes its best plan within the case's limits or, where it has none, "
            f"without them.{first}",
            "The two-stage plan gives each strategy its interval of greatest availability, then assigns "
            "strategies. The least-element rule assigns those by trading down, and proves nothing.",
            *(f"{way.name[0].upper()}{way.name[1:]}: {way.note}" for way in self.ways if way.note),
            wording.LONG_RUN,
        ]

    def next_steps(self) -> list[str]:
        why = "for the joint plan in full" if self.methods[0].rows else "to see which limits to ease"
        told = [f"{Study('plan'):Run} {why}."]
        if not any(way.current for way in self.sets):
            told.append("To see what today's practice costs, fill in the assets' current_policy.")
        if not self.case.file.strategy_sets:
            told.append("To compare sets of your own, list them under strategy_sets.")
        return told

    def _entry(self, way: Way) -> dict[str, Any]:
        extra = {"objective": self.objective(way), "joint_gain": self.gain(way), "changed": self.changed(way)}
        return way.to_dict() | extra

    def _content(self) -> dict[str, Any]:
        def entries(ways: Sequence[Way]) -> list[dict[str, Any]]:
            return [self._entry(way) | {"assets": [row.to_dict() for row in way.rows]} for way in ways]

        reference = self.reference and self.reference.name
        return {"reference": reference, "sets": entries(self.sets), "methods": entries(self.methods)}

    def _records(self) -> list[dict[str, Any]]:
        return [self._entry(way) for way in self.ways]
