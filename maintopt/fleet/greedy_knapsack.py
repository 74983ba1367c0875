"""Greedy multiple-choice knapsack (Kellerer, Pferschy and Pisinger, 2004): plans without a solver."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from scipy import sparse

from maintopt import progress
from maintopt.arrays import BoolArray, FloatArray, IntArray
from maintopt.fleet import groups
from maintopt.fleet.breakpoint_search import find_breakpoint
from maintopt.fleet.relaxation import Relaxation

_ROUNDS = 80
_SETBACKS = 6  # how often a move may break limits that held, when nothing else mends one
_UP_ROUNDS = 8


class GreedyKnapsack:
    """One plan, changed move by move. A move never breaks a limit that holds, unless all else fails."""

    def __init__(self, relaxation: Relaxation, cost: FloatArray, plan: IntArray) -> None:
        """`cost` ranks the moves, and `plan` holds the option that each asset starts from."""
        problem = relaxation.problem
        self._size = len(problem.asset)
        asset, copies = _lots(problem.copies)
        first = problem.first_options()
        self._source, lot = groups.member_options(first, asset)
        renumbered = np.searchsorted(asset, np.arange(len(problem.copies)))
        lots = replace(
            problem.only(self._source),
            asset=lot,
            copies=copies,
            ties=tuple(renumbered[tie] for tie in problem.ties),
            successions=None if problem.successions is None else renumbered[problem.successions],
            groups=tuple(replace(group, members=renumbered[group.members]) for group in problem.groups),
        )
        self._relaxation, self._problem = Relaxation(lots, relaxation.cuts), lots
        self._cost = cost[self._source]
        self._plan = lots.first_options()[:-1] + (plan - first[:-1])[asset]
        self._index_rows()

    def _index_rows(self) -> None:
        self._by_option = self._relaxation.use.T.tocsr()
        self._touched = self._relaxation.touched()

    @property
    def taken(self) -> IntArray:
        return np.bincount(self._source[self._plan], self._problem.copies, self._size).astype(np.int64)

    def _room(self) -> FloatArray:
        return self._relaxation.most - self._relaxation.use @ self._problem.taken(self._plan)

    def _changes(self, options: IntArray) -> sparse.csr_array:
        """Options x rows: what moving to each of them alone adds."""
        asset = self._problem.asset[options]
        changes = self._by_option[options] - self._by_option[self._plan[asset]]
        changes.data *= np.repeat(self._problem.copies[asset], np.diff(changes.indptr))
        return changes

    def make_feasible(self) -> bool:
        """Mend broken limits by the moves that cost least for each unit saved. Says whether all hold."""
        refused = np.zeros(len(self._cost), dtype=bool)
        setbacks = 0
        for _ in range(_ROUNDS):
            progress.advance("Meeting the limits")
            if self._relaxation.cut_off(self._problem.taken(self._plan)):
                self._index_rows()
            room = self._room()
            if (room >= 0).all():
                return True
            rows, owner = self._apart(np.flatnonzero(room < 0))
            guard = np.where(room >= 0, room, np.inf)
            barred = refused | ~_fits(self._changes(np.arange(len(refused))), guard)
            barred[self._plan] = False
            if self._mend(rows, owner, room, guard, barred, refused):
                continue
            setbacks += 1
            refused[:] = False
            if setbacks > _SETBACKS or not self._mend(rows, owner, room, guard + np.inf, refused, refused):
                break
        return False

    def _apart(self, broken: IntArray) -> tuple[IntArray, IntArray]:
        """Broken rows that share no part of the fleet, narrow ones first; and each asset's among them."""
        part, touched = self._relaxation.choices.part, self._touched
        owner = np.full(part.max() + 1, -1)
        rows: list[int] = []
        for row in broken[np.argsort(np.diff(touched.indptr)[broken], kind="stable")]:
            parts = part[touched.indices[touched.indptr[row] : touched.indptr[row + 1]]]
            if (owner[parts] < 0).all():
                owner[parts] = len(rows)
                rows.append(row)
        return np.array(rows), np.where(owner < 0, len(rows), owner)[part]

    def _mend(
        self,
        rows: IntArray,
        owner: IntArray,
        room: FloatArray,
        guard: FloatArray,
        barred: BoolArray,
        refused: BoolArray,
    ) -> bool:
        """One sweep of moves for these rows. Says whether there is any point in another."""
        relaxation, choices = self._relaxation, self._relaxation.choices
        use = np.ones(len(rows)) @ relaxation.use[rows]
        cost = np.where(barred, np.inf, self._cost)
        cost[self._plan] -= 1e-11 * np.abs(cost[self._plan])  # among equals, stay
        at_price = find_breakpoint(choices, cost, use, relaxation.most[rows], owner, self._plan)
        reachable = np.append(at_price.reachable, False)[owner]
        if not reachable.any():
            return False
        lacking = (-room[rows]).tolist()
        left = guard.tolist()
        before = self._plan.copy(), refused.sum()
        for target in (at_price.over, at_price.under):
            self._move(np.where(reachable, target, self._plan), use, owner, lacking, left, refused)
        return bool((self._plan != before[0]).any() or refused.sum() > before[1])

    def _move(
        self,
        target: IntArray,
        use: FloatArray,
        owner: IntArray,
        lacking: list[float],
        left: list[float],
        refused: BoolArray,
    ) -> None:
        """Move parts of the fleet to the target plan, the best bargains first, until their rows hold."""
        choices, plan = self._relaxation.choices, self._plan
        assets = np.flatnonzero(target != plan)
        if not len(assets):
            return
        parts, first, place = np.unique(choices.part[assets], return_index=True, return_inverse=True)
        saved = np.bincount(place, ((use[plan] - use[target]) * self._problem.copies)[assets])
        dearer = choices.totals(self._cost, target) - choices.totals(self._cost, plan)
        adder = sparse.csr_array((np.ones(len(assets)), (place, np.arange(len(assets)))))
        changes = _Rows(adder @ self._changes(target[assets]))
        useful = np.flatnonzero(saved > 0)
        # Rounded, so that the lots of one asset count as equal bargains.
        mantissa, exponent = np.frexp(np.bincount(choices.part, dearer)[parts[useful]] / saved[useful])
        rate, row = np.ldexp(mantissa.round(9), exponent), owner[assets[first[useful]]]
        order = np.lexsort([-saved[useful], rate, row])
        moves, rate, row = useful[order], rate[order], row[order]
        ends = np.flatnonzero(np.append((np.diff(rate) != 0) | (np.diff(row) != 0), True))
        total = np.cumsum(saved[moves])
        equals_save = total[ends[np.searchsorted(ends, np.arange(len(moves)))]] - total

        done, blocked = np.zeros((2, len(parts)), dtype=bool)
        for move, limit, saves, rest in zip(
            *(a.tolist() for a in (moves, row, saved[moves], equals_save)), strict=True
        ):
            if lacking[limit] <= 0 or (saves > lacking[limit] and rest >= lacking[limit]):
                continue
            if changes.take(move, left):
                done[move] = True
                lacking[limit] -= saves
            else:
                blocked[move] = True
        plan[assets[done[place]]] = target[assets[done[place]]]
        # A single asset's move is barred by the next sweep if need be; a joint move would come up again.
        refused[target[assets[(blocked & (np.bincount(place) > 1))[place]]]] = True

    def improve(self) -> None:
        """Use the room that is left, by moves of one asset that lower the objective."""
        problem, choices = self._problem, self._relaxation.choices
        for _ in range(_UP_ROUNDS):
            progress.advance("Using the room left")
            now = self._plan[problem.asset]
            gain = problem.objective[now] - problem.objective
            options = np.flatnonzero((gain > 0) & (choices.option_pair == choices.option_pair[now]))
            room = self._room()
            options = options[_fits(self._changes(options), room)]
            if not len(options):
                return
            rate = (self._cost[options] - self._cost[now[options]]) / gain[options]
            options = options[np.lexsort([-(gain * problem.copies[problem.asset])[options], rate.round(9)])]
            options = options[np.sort(np.unique(problem.asset[options], return_index=True)[1])]
            changes, left, before = _Rows(self._changes(options)), room.tolist(), self._plan.copy()
            moved = options[[changes.take(move, left) for move in range(len(options))]]
            self._plan[problem.asset[moved]] = moved
            if self._relaxation.cut_off(problem.taken(self._plan)):
                self._index_rows()
                self._undo_misses(before)

    def _undo_misses(self, before: IntArray) -> None:
        """Take back the moves within groups that now miss, or else the whole round."""
        problem = self._problem
        for index in np.flatnonzero(problem.broken_groups(problem.taken(self._plan))):
            members = problem.groups[index].members
            self._plan[members] = before[members]
        if not problem.allows(problem.taken(self._plan)):
            self._plan = before


class _Rows:
    """A sparse matrix of moves x rows as lists, which are quicker one entry at a time."""

    def __init__(self, changes: sparse.csr_array) -> None:
        self._first = changes.indptr.tolist()
        self._entries = list(zip(changes.indices.tolist(), changes.data.tolist(), strict=True))

    def take(self, move: int, left: list[float]) -> bool:
        """Take the move's use from what is left, if it fits."""
        entries = self._entries[self._first[move] : self._first[move + 1]]
        if any(more > 0 and more > left[row] for row, more in entries):
            return False
        for row, more in entries:
            left[row] -= more
        return True


def _fits(changes: sparse.csr_array, room: FloatArray) -> BoolArray:
    too_much = np.flatnonzero(changes.data > np.maximum(room, 0)[changes.indices])
    fits = np.ones(changes.shape[0], dtype=bool)
    fits[np.searchsorted(changes.indptr, too_much, side="right") - 1] = False
    return fits


def _lots(copies: IntArray) -> tuple[IntArray, IntArray]:
    """Copies in lots of 1, 2, 4 and so on, from which any number can be made: each lot's asset and size."""
    counts = np.maximum(np.frexp(copies)[1], 1).astype(np.int64)
    asset = np.repeat(np.arange(len(copies)), counts)
    size = 2 ** (np.arange(len(asset)) - (np.cumsum(counts) - counts)[asset])
    return asset, np.minimum(size, copies[asset] - size + 1)
