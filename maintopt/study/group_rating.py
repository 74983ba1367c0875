"""A redundant group's unavailability, by when its members are tested. Plans and schedules both go by it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields
from itertools import pairwise

import numpy as np

from maintopt.arrays import BoolArray, FloatArray, IntArray, quiet
from maintopt.case.register.arrays import life_of
from maintopt.case.register.file import Case
from maintopt.case.register.schema import Asset
from maintopt.errors import some_of
from maintopt.fleet.problem import chance_of_too_many
from maintopt.life.laws import has_constant_hazard
from maintopt.strategy.batches import Batches
from maintopt.strategy.figures import Figures, FullFigures
from maintopt.study.rows import StrategyRow, batches_for
from maintopt.system.proof_tests import PHASES, Channels, Voting, equivalent_unavailability, tested_together

_STRETCHES = (1.0, 1.02, 1.05, 1.1, 1.15, 1.25, 1.5, 2.0)
_EXACT = "Groups of like members are averaged over the time between tests on the same dates, exactly: {}."
_SAFE = "These groups are rated with all members at their worst at once, which is on the safe side: {}."
_UNDATED = (
    "A state graph gives no test dates, so its hidden failures count as independent in {}. "
    "Members that are tested together do worse: describe them by hidden_share and a policy."
)


@dataclass(frozen=True)
class GroupedFigures(Figures):
    in_group: FloatArray  # the unavailability that a group counts, as though its members were independent

    @classmethod
    def of(cls, figures: Figures, in_group: FloatArray) -> GroupedFigures:
        return cls(**{each.name: vars(figures)[each.name] for each in fields(Figures)}, in_group=in_group)


def in_group(figures: Figures) -> FloatArray:
    return figures.in_group if isinstance(figures, GroupedFigures) else figures.down


class GroupRating:
    """The groups of a case that have a target. `linked` are those whose members do not fail independently."""

    def __init__(self, case: Case) -> None:
        assets = case.file.assets
        groups = [group for group in case.file.groups if group.min_availability]
        number = {asset.id: place for place, asset in enumerate(assets if groups else ())}
        self.groups = [(group, np.array([number[name] for name in group.assets])) for group in groups]
        # Where all are needed, failing together only helps, so independence is on the safe side.
        self.linked = {
            group.name: Voting(len(members), group.needed, group.common_cause)
            for group, members in self.groups
            if group.needed < len(members)
            and (group.common_cause or sum(_may_hide(case, assets[member]) for member in members) > 1)
        }
        self._members: dict[Voting, set[str]] = defaultdict(set)
        for group in (group for group in groups if group.name in self.linked):
            self._members[self.linked[group.name]].update(group.assets)

    def is_linked(self, number: int) -> bool:
        """Groups are numbered on through the steps."""
        return self.groups[number % len(self.groups)][0].name in self.linked

    def batches(self, batches: Batches, assets: Sequence[Asset]) -> Batches:
        """The same rows, one for each of `assets`, whose brief figures say how a group counts them."""
        return _GroupedBatches(batches, self.masks(assets)) if self.linked else batches

    def figures(self, figures: Figures, rows: Sequence[StrategyRow]) -> Figures:
        """The figures of these rows, with how a group counts them."""
        return GroupedFigures.of(figures, self._counted(rows)[0]) if self.linked else figures

    def masks(self, assets: Sequence[Asset]) -> dict[Voting, BoolArray]:
        return {
            voting: np.array([asset.id in ids for asset in assets], dtype=bool)
            for voting, ids in self._members.items()
        }

    def _counted(
        self, rows: Sequence[StrategyRow], stretch: float = 1.0
    ) -> tuple[FloatArray, dict[int, Channels]]:
        down = np.array([row.unavailability or 0.0 for row in rows])
        masks = self.masks([row.asset for row in rows])
        if not len(wanted := np.flatnonzero(np.any([*masks.values()], axis=0))):
            return down, {}
        modelled, batches, interval = batches_for([rows[at] for at in wanted.tolist()])
        own, given = np.arange(len(modelled)), np.delete(wanted, modelled)
        parts = [(given, _steady(down[given]))] if len(given) else []
        found = _channels(batches, own, interval * stretch, batches.evaluate(own, interval * stretch))
        channels: dict[int, Channels] = {}
        for some, part in [*parts, *((wanted[modelled[some]], part) for some, part in found)]:
            down[some] = _equivalent(part, masks, some)
            channels |= {at: part.only(column) for column, at in enumerate(some.tolist())}
        return down, channels

    def unavailabilities(self, rows: Sequence[StrategyRow], stretch: float = 1.0) -> list[float]:
        """By group, where `rows` hold one an asset. `stretch` lengthens the intervals of linked members."""
        down, channels = self._counted(rows, stretch) if self.groups else (np.zeros(0), {})
        found = []
        for group, members in self.groups:
            found.append(chance_of_too_many(down[members].tolist(), len(members) - group.needed))
            if group.needed > 1 and (voting := self.linked.get(group.name)):
                found[-1] = max(found[-1], tested_together([channels[at] for at in members], voting))
        return found

    def longest_stretches(self, rows: Sequence[StrategyRow]) -> dict[str, tuple[float, str]]:
        """By member with hidden failures: the factor by which its interval may grow, and the group."""
        factors = np.ones(len(self.groups))
        most = np.array([1 - (group.min_availability or 0.0) for group, _ in self.groups])
        for before, stretch in pairwise(_STRETCHES if self.linked else ()):
            factors[(factors == before) & (most >= self.unavailabilities(rows, stretch))] = stretch
        return {
            rows[member].asset.id: (float(factors[at]), self.groups[at][0].name)
            for at in np.argsort(-factors, kind="stable")
            for member in self.groups[at][1]
            if self.is_linked(int(at)) and rows[member].shares["hidden"]
        }

    def sentences(self, rows: Sequence[StrategyRow]) -> list[str]:
        """How the groups with hidden failures or a common cause were rated."""
        names: dict[str, list[str]] = defaultdict(list)
        for group, members in self.groups:
            own = [rows[member] for member in members.tolist()]
            if any(row.asset.model and row.shares["hidden"] for row in own):
                names[_UNDATED].append(group.name)
            elif group.name in self.linked:
                alike = len({(row.asset.likeness(), row.label, row.interval) for row in own}) == 1
                names[_EXACT if alike and _is_exact(own[0]) else _SAFE].append(group.name)
        return [told.format(some_of(f'"{name}"' for name in groups)) for told, groups in names.items()]


def _is_exact(row: StrategyRow) -> bool:
    """Whether the ceiling of its hidden failures is their true course."""
    if not row.shares["hidden"]:
        return True
    life = life_of(row.asset)
    if life is None or not row.cycle or row.asset.hidden_share < 1:
        return False
    as_new = all(task.renewal == task.detection == 1 for task in row.cycle)
    return as_new or (len(row.cycle) == 1 and bool(has_constant_hazard(life)))


def _may_hide(case: Case, asset: Asset) -> bool:
    if strategies := case.strategies(asset):
        return bool(asset.hidden_share) or any(t.induced_failure for each in strategies for t in each.cycle)
    if pm_list := case.applicability.pm_lists.get(asset.id):
        return any(mode.hidden and not mode.protective for mode in pm_list.modes)
    return not asset.model and asset.id not in case.options


class _GroupedBatches(Batches):
    def __init__(self, batches: Batches, masks: dict[Voting, BoolArray]) -> None:
        super().__init__(batches.sources, batches.rows, batches.rate)
        self._masks, self._linked = masks, np.any([*masks.values()], axis=0)

    def brief(self, rows: IntArray, interval: FloatArray) -> GroupedFigures:
        full = self.evaluate(rows, interval)
        down, own = full.down.copy(), np.flatnonzero(self._linked[rows] & ~np.isnan(full.down))
        for some, channels in _channels(self, rows[own], interval[own], full[own]):
            down[own[some]] = _equivalent(channels, self._masks, rows[own[some]])
        return GroupedFigures.of(self.discounted(full, rows, interval), down)


def _equivalent(channels: Channels, masks: dict[Voting, BoolArray], rows: IntArray) -> FloatArray:
    """A member of several groups counts in each as it does in the one that is hardest on it."""
    each = (
        np.where(mask[rows], equivalent_unavailability(channels, voting), 0.0)
        for voting, mask in masks.items()
    )
    return np.max(list(each), axis=0)


def _steady(down: FloatArray) -> Channels:
    """Where only the unavailability is known, all of it is taken to come from evident failures."""
    return Channels(np.zeros((1, len(down))), np.ones((1, len(down))), down, np.zeros(len(down)))


def _channels(
    batches: Batches, rows: IntArray, interval: FloatArray, figures: FullFigures
) -> Iterator[tuple[IntArray, Channels]]:
    """Kernel by kernel: places among `rows`, and their channels."""
    for kernel, some in batches.parts(rows):
        own = figures[some]
        ceiling = kernel.hidden_ceiling(interval[some], PHASES)
        ceiling = np.fmin(ceiling, _peak(own, interval[some] * max(kernel.places, 1)))
        hidden, task = np.nan_to_num([own.hidden, own.task])
        yield some, Channels.under(ceiling, hidden, np.maximum(own.down - hidden - task, 0), task)


@quiet
def _peak(figures: FullFigures, cycle: FloatArray) -> FloatArray:
    """A hidden stay ends only at a task, so at no moment is one likelier than a cycle has stays."""
    return np.fmin(figures.hidden / (figures.hidden + figures.working) * cycle / figures.hidden_stay, 1.0)
