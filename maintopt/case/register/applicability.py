"""Which tasks, repairs and policies apply to an asset, and the strategies that they make."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Generic, TypeVar

from maintopt.case.register.cycles import policy_cycles
from maintopt.case.register.fitted import ModeFit
from maintopt.case.register.routine_schema import Mode, Routine
from maintopt.case.register.schema import Asset, CaseFile, Policy, Repair, Task
from maintopt.errors import Problems

Named = TypeVar("Named", Task, Repair, Policy, Mode, Routine)


@dataclass(frozen=True, eq=False)
class Strategy:
    """A policy with a repair."""

    policy: Policy
    structure: str  # tells apart the cycles of a policy that leaves its counts free
    cycle: tuple[Task, ...]
    repair: Repair

    @property
    def label(self) -> tuple[str, str, str | None]:
        return self.policy.name, self.structure, self.repair.name

    @property
    def is_free(self) -> bool:
        return bool(self.cycle) and self.policy.interval == "optimal"


@dataclass(frozen=True, eq=False)
class PmList:
    """An asset's failure modes, and the routines that are all done on it."""

    modes: tuple[Mode, ...]
    routines: tuple[Routine, ...]

    @cached_property
    def replaced_by(self) -> tuple[tuple[int, ...], ...]:
        """By routine, those that take its place: directly, or by replacing one that does."""
        direct = {
            each.name: {at for at, other in enumerate(self.routines) if each.name in other.replaces}
            for each in self.routines
        }
        found = []
        for routine in self.routines:
            larger, new = set[int](), direct[routine.name]
            while new:
                larger |= new
                new = {at for each in new for at in direct[self.routines[each].name]} - larger
            found.append(tuple(sorted(larger)))
        return tuple(found)

    def fitted_modes(self, routine: Routine) -> list[ModeFit]:
        """What the history says of those of the routine's modes that took their distributions from it."""
        return [fit for mode in self.modes if routine.acts_on(mode) and (fit := mode.fit)]

    def unlimited_protection(self, routine: Routine) -> Mode | None:
        """A protective mode of this routine that has no limit, so that no plan can weigh it."""
        unlimited = (mode for mode in self.modes if mode.protective and mode.max_unavailability is None)
        return next(filter(routine.acts_on, unlimited), None)


def scopes(asset: Asset) -> tuple[str | None, ...]:
    """The values of `applies_to` that reach an asset, from the least specific to the most."""
    return (None, asset.type, asset.id)


class ByScope(Generic[Named]):
    def __init__(self, rows: Iterable[Named]) -> None:
        self.rows: dict[str | None, list[Named]] = defaultdict(list)
        for row in rows:
            self.rows[row.applies_to].append(row)

    def of(self, asset: Asset) -> dict[str, Named]:
        """The most specific row of each name."""
        return {row.name: row for scope in scopes(asset) for row in self.rows.get(scope, ())}


def _pm_lists(file: CaseFile) -> dict[str, PmList]:
    """By id, for the assets that modes or routines reach and nothing else describes."""
    modes, routines = ByScope(file.modes), ByScope(file.routines)
    named, with_options = {*modes.rows, *routines.rows}, {option.asset for option in file.options}
    shared: dict[tuple[str | None, ...], PmList] = {}
    found = {}
    for asset in file.assets if named else ():
        key = tuple(scope for scope in scopes(asset) if scope in named)
        if key and not (asset.scale or asset.mean_life or asset.model or asset.id in with_options):
            if key not in shared:
                shared[key] = PmList(tuple(modes.of(asset).values()), tuple(routines.of(asset).values()))
            found[asset.id] = shared[key]
    return found


class Applicability:
    """Assets that the same rows reach share one tuple of strategies."""

    def __init__(self, file: CaseFile, problems: Problems) -> None:
        self.tasks, self.repairs, self.policies = (
            ByScope(file.tasks),
            ByScope(file.repairs),
            ByScope(file.policies),
        )
        self.routine_scopes = {row.applies_to: 0 for row in file.modes} | {
            row.applies_to: 0 for row in file.routines
        }
        self.pm_lists = _pm_lists(file)
        self._named = {*self.tasks.rows, *self.repairs.rows, *self.policies.rows}
        self._problems = problems
        self._strategies: dict[tuple[str | None, ...], tuple[Strategy, ...]] = {}
        self._cycles: dict[tuple[int, ...], list[tuple[str, tuple[Task, ...]]]] = {}

    def reach(self, asset: Asset) -> tuple[str | None, ...]:
        """Equal for assets to which the same tasks, repairs and policies apply."""
        named, kind, name = self._named, asset.type, asset.id
        return kind if kind in named else None, name if name in named else None

    def of(self, asset: Asset) -> tuple[Strategy, ...]:
        key = self.reach(asset)
        if key not in self._strategies:
            tasks, repairs = self.tasks.of(asset), self.repairs.of(asset).values()
            self._strategies[key] = tuple(
                Strategy(policy, structure, cycle, repair)
                for policy in self.policies.of(asset).values()
                for structure, cycle in self._cycles_of(policy, tasks)
                for repair in repairs
            )
        return self._strategies[key]

    def has_own_model(self, asset: Asset) -> bool:
        """Whether something stands in for the asset's life law, policies and repairs."""
        return bool(asset.model) or asset.id in self.pm_lists

    @property
    def incomplete(self) -> bool:
        """Whether some policy's cycle could not be made."""
        return not all(self._cycles.values())

    def _cycles_of(self, policy: Policy, tasks: dict[str, Task]) -> list[tuple[str, tuple[Task, ...]]]:
        key = (id(policy), *map(id, tasks.values()))
        if key not in self._cycles:
            self._cycles[key] = policy_cycles(policy, tasks, self._problems)
        return self._cycles[key]
