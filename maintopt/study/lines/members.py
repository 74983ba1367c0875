"""A case's lines with shared stops, and the same case with each of them as one asset."""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from maintopt.case.register.file import Case
from maintopt.case.register.plan_schema import Line
from maintopt.case.register.schema import Asset
from maintopt.fleet.line.problem import Settings


@dataclass(frozen=True, eq=False)
class SharedLine:
    record: Line
    name: str
    places: list[int]  # of its members in the register
    asset: Asset  # stands for the whole line

    def member(self, asset: Asset) -> Asset:
        """The line's downtime cost and importance replace its own."""
        return asset.model_copy(
            update={"downtime_cost": self.asset.downtime_cost, "importance": self.asset.importance}
        )

    @property
    def settings(self) -> Settings:
        own, asset = self.record, self.asset
        return Settings(
            asset.hours_per_year,
            asset.downtime_cost,
            own.stop_duration,
            own.stop_cost,
            own.stop_crew or math.inf,
        )


def shared_lines(case: Case) -> list[SharedLine]:
    assets, found = case.file.assets, []
    records = [(count, line) for count, line in enumerate(case.file.plan.lines, start=1) if line.shared_stops]
    number = {asset.id: place for place, asset in enumerate(assets if records else ())}
    for count, line in records:
        # By id, so that the order of rows cannot settle a tie between plans.
        name, places = line.name or str(count), [number[member] for member in sorted(line.assets)]
        members = [assets[place] for place in places]
        departments = {each.department for each in members}
        cost, importance = line.downtime_cost, line.importance
        asset = Asset.model_construct(
            id=f'line "{name}"',
            hours_per_year=members[0].hours_per_year,
            min_availability=line.min_availability or 0.0,
            downtime_cost=max(each.downtime_cost for each in members) if cost is None else cost,
            importance=max(each.importance for each in members) if importance is None else importance,
            department=departments.pop() if len(departments) == 1 else None,
        )
        found.append(SharedLine(line, name, places, asset))
    return found


class Lines:
    def __init__(self, case: Case) -> None:
        self.case, self.shared = case, shared_lines(case)

    @cached_property
    def others(self) -> list[int]:
        """The places of the assets that share no stops."""
        members = {place for line in self.shared for place in line.places}
        return [place for place in range(len(self.case.file.assets)) if place not in members]

    @cached_property
    def as_assets(self) -> Case:
        """Its register holds those assets, and then the lines."""
        if not self.shared:
            return self.case
        file = self.case.file
        assets = (*(file.assets[place] for place in self.others), *(line.asset for line in self.shared))
        plain = tuple(
            line.model_copy(update={"name": line.name or str(count)})
            for count, line in enumerate(file.plan.lines, start=1)
            if not line.shared_stops
        )
        file = file.model_copy(
            update={"assets": assets, "plan": file.plan.model_copy(update={"lines": plain})}
        )
        return replace(self.case, loaded=replace(self.case.loaded, value=file))

    def set_apart(self, marks: Sequence[Hashable]) -> list[Hashable]:
        """No line is identical to another."""
        return [*marks[: len(marks) - len(self.shared)], *self.shared]
