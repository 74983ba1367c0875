"""Independent components: the rule for when the whole is up, the product form, and the Kronecker sum.

The rule is an ordered decision diagram (Bryant, 1986; for fault trees, Rauzy, 1993).
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from scipy import sparse

from maintopt import progress
from maintopt.arrays import BoolArray, FloatArray, IntArray
from maintopt.markov.chain import NotSolved, Sparse, moves, sums_by

_MOST_NODES = 2_000_000
_DOWN, _UP = 0, 1

# For each gate, its members found up and found down so far; None once that settles it.
_Tally: TypeAlias = tuple[tuple[int, int] | None, ...]


@dataclass(frozen=True)
class Gate:
    """Up while `needed` of its members are. The last gate of a list is the whole."""

    needed: int
    components: tuple[int, ...]
    gates: tuple[int, ...] = ()  # earlier in the list


class Structure:
    """The rule as a decision diagram, so that a component may serve in several gates.

    Each layer asks about one component. Its arrays give the next layer's node for each of its own.
    """

    def __init__(self, gates: Sequence[Gate], count: int) -> None:
        self._gates = gates
        self._parents = [
            [g for g, gate in enumerate(gates) if own in gate.gates] for own in range(len(gates))
        ]
        self.order = list(dict.fromkeys([*self._components_under(len(gates) - 1, set()), *range(count)]))
        self.layers: list[tuple[IntArray, IntArray]] = []
        tallies: list[_Tally] = [((0, 0),) * len(gates)]
        nodes = 0
        for component in self.order:
            served = [index for index, gate in enumerate(gates) if component in gate.components]
            number: dict[_Tally | int, int] = {_DOWN: _DOWN, _UP: _UP}
            if_up, if_down = (
                np.array(
                    [
                        _DOWN,
                        _UP,
                        *(number.setdefault(self._told(t, served, up), len(number)) for t in tallies),
                    ]
                )
                for up in (True, False)
            )
            self.layers.append((if_up, if_down))
            tallies = [tally for tally in number if isinstance(tally, tuple)]
            if (nodes := nodes + len(tallies)) > _MOST_NODES:
                raise NotSolved("The groups share too many components to be worked out. Simplify them.")
            progress.advance("Reading the rule for being up", len(self.layers) / count)

    def _components_under(self, index: int, seen: set[int]) -> list[int]:
        seen.add(index)
        gate = self._gates[index]
        below = [c for inner in gate.gates if inner not in seen for c in self._components_under(inner, seen)]
        return [*below, *gate.components]

    def _told(self, before: _Tally, served: list[int], up: bool) -> _Tally | int:
        tally, waiting = list(before), list(served)
        while waiting:
            index = waiting.pop()
            if (counts := tally[index]) is None:
                continue
            gate, ups, downs = self._gates[index], counts[0] + up, counts[1] + (not up)
            tally[index] = (ups, downs)
            if ups >= gate.needed or downs > len(gate.components) + len(gate.gates) - gate.needed:
                if index == len(tally) - 1:
                    return int(up)
                tally[index] = None
                waiting += self._parents[index]
        return tuple(tally)

    def chances(self, up: FloatArray, down: FloatArray) -> tuple[FloatArray, FloatArray]:
        """That the whole is up, and down, from each component's chances (components x cases)."""
        value = np.broadcast_to(np.eye(2)[:, :, None], (2, 2, up.shape[1]))
        for component, (if_up, if_down) in zip(self.order[::-1], self.layers[::-1], strict=True):
            value = up[component] * value[if_up] + down[component] * value[if_down]
        return np.minimum(value[2, _UP], 1.0), np.minimum(value[2, _DOWN], 1.0)

    def stop_frequency(self, up: FloatArray, down: FloatArray, stops: FloatArray) -> float:
        """Each component's frequency of stops, times its Birnbaum importance: that the whole hangs on it."""
        reach = np.array([0.0, 0.0, 1.0])
        # Nodes before and after one component stops.
        pairs, mass = np.zeros((0, 2), dtype=np.int64), np.zeros(0)
        for c, (if_up, if_down) in zip(self.order, self.layers, strict=True):
            pairs = np.vstack([if_up[pairs], if_down[pairs], np.column_stack([if_up, if_down])])
            mass = np.concatenate([mass * up[c], mass * down[c], reach * stops[c]])
            apart, width = pairs[:, 0] != pairs[:, 1], max(if_up.max(), if_down.max()) + 1
            codes, merged = np.unique(pairs[apart] @ [width, 1], return_inverse=True)
            pairs, mass = np.column_stack(np.divmod(codes, width)), sums_by(merged, mass[apart])
            reach = sums_by(if_up, reach * up[c], width) + sums_by(if_down, reach * down[c], width)
        return float(mass.sum())

    def joint_up(self, up: Sequence[BoolArray]) -> BoolArray:
        """For each state of the Kronecker sum, given which of each component's states are up."""
        node = np.array(2)
        for component, (if_up, if_down) in zip(self.order, self.layers, strict=True):
            node = np.where(up[component], if_up[node][..., None], if_down[node][..., None]).ravel()
        # Components with one state have no axis, as an array has at most 64.
        axes = [component for component in self.order if len(up[component]) > 1]
        return node.reshape([len(up[c]) for c in axes]).transpose(np.argsort(axes)).ravel() == _UP


def kronecker_sum(rates: Sequence[Sparse]) -> Sparse:
    """The chain of all components together. The first component's state is the leading digit."""
    whole = moves(rates[0])
    for part in rates[1:]:
        whole = sparse.csr_array(sparse.kronsum(moves(part), whole, format="csr"))
    return moves(whole)
