"""The least total shift: the integer program on each independent part, whole and stretch by stretch."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Callable, Sequence
from functools import partial
from itertools import count, islice

import numpy as np

from maintopt.arrays import IntArray
from maintopt.schedule.clock import Clock
from maintopt.schedule.incumbent import PROVEN_GAP, Incumbent, rounded_up
from maintopt.schedule.lanes import LANES, side_by_side
from maintopt.schedule.local.min_conflicts import local_optima
from maintopt.schedule.parts import Part, by_trade, part_of, split
from maintopt.schedule.program import MOST_OPTIONS, Answer, Placement
from maintopt.schedule.relaxation import cheapest, shift_bound
from maintopt.schedule.rolling import roll
from maintopt.schedule.seeking import FOR_CLASHES, mend_nearest, seek

# In options.
_BUNDLE = 400  # smaller parts are solved together
_SMALL = 3000  # a part that goes to the solver at once
_STRETCH = 700  # before the first round
_GROWTH = 1.5  # of a stretch, from round to round
_NODES = 50  # for a first try, and for a mix
_OPTIMA = 12  # local optima in a mix
_STAGE = "Proving the schedule"


class LeastShift:
    def __init__(self, found: Incumbent, easiest: IntArray) -> None:
        """`easiest` is the best schedule without limits. A part in which it breaks none is settled."""
        self.found, options = found, found.options
        self.parts = split(options, max(_BUNDLE, len(options) / 100), options.excess(easiest) > 0)
        is_open, picks = np.zeros(len(easiest), dtype=bool), easiest
        for part in self.parts:
            part.trades = by_trade(options, part, easiest) if len(part.options) > _SMALL / 2 else []
            for each in (part, *part.trades):
                each.proven = each.options.objective(cheapest(each.options, each.options.cost))
            is_open[part.jobs], picks = True, part.put(part.own(found.picks), picks)
        self.settled = float(options.cost[easiest[~is_open]].sum())
        self.easiest, self.is_open = easiest, is_open
        self.solved: set[Part] = set()  # trades whose best schedule alone is known
        self.tried: set[Part] = set()
        self.earlier: deque[IntArray] = deque(maxlen=3)
        self.offer(picks)

    def offer(self, picks: IntArray) -> None:
        self.found.offer(np.where(self.is_open, picks, self.easiest))
        self.found.raise_bound(self.settled + sum(part.bound for part in self.parts))

    def run(self) -> None:
        found, clock = self.found, self.found.clock
        self.prove([part for part in self.open_parts() if len(part.options) <= _SMALL], _NODES, 0.25)
        for turn in count():
            if found.best is not None:
                break
            if found.is_over() or clock.left() < FOR_CLASHES * clock.seconds:
                return
            seek(found, self.parts, turn)
        self.offer(found.picks)
        if not found.is_over():
            self.relax()
        idle, effort = 0, found.effort
        for turn in count():
            before = found.value
            if not self.open_parts():
                found.raise_bound(found.value)
            if not found.is_over():
                self.improve(turn)
            idle = 0 if found.value < before * (1 - effort.gain) else idle + 1
            is_wide = found.bound < found.value * (1 - effort.wide)
            if found.is_over() or (effort.is_spent(turn + 1, idle) and not is_wide):
                return

    def open_parts(self) -> list[Part]:
        """Those not yet proven. Trades stand for their part, until only what joins them is left to solve."""

        def is_open(part: Part) -> bool:
            own = part.own(self.found.picks)
            value = part.options.objective(own)
            return bool(part.options.overload(own)) or part.bound < value * (1 - PROVEN_GAP)

        found = []
        for part in filter(is_open, self.parts):
            trades = list(filter(is_open, part.trades))
            found += [part] if self.solved.issuperset(trades) else trades
        return found

    def relax(self) -> None:
        """A bound for a part whose program is too large, or may not get as far as its own in time."""
        with self.found.clock.share(0.2) as clock:
            for part in self.open_parts():
                if len(part.options) > _SMALL:
                    steps = 150 if len(part.options) <= MOST_OPTIONS else 600
                    bound = shift_bound(part.options, steps, partial(clock.go_on, "Bounding the objective"))
                    part.proven = max(part.proven, rounded_up(part.options, bound))
        self.offer(self.found.picks)

    def improve(self, turn: int) -> None:
        """The first round only searches. Then each part's program is tried once, and small ones again."""
        found, options = self.found, self.found.options
        size = int(min(_STRETCH * _GROWTH ** min(turn, 20), MOST_OPTIONS / 4))
        parts = [
            part
            for part in (self.open_parts() if turn else ())
            if part not in self.solved
            and len(part.options) <= (max(2 * size, _SMALL) if part in self.tried else MOST_OPTIONS)
        ]
        self.tried.update(parts)
        with found.clock.share(0.25 if turn == 0 else 0.5) as clock:
            search = partial(self.local_optima, self.open_parts(), found.picks, turn, clock)
            self.prove(parts, found.effort.nodes * 2 ** min(max(turn - 1, 0), 12), 0.6, search)
        groups = [part.jobs for part in self.open_parts() if len(part.options) > 1.3 * size]
        if turn and groups and not found.is_over():
            with found.clock.share(0.7) as clock:
                found.offer_all(roll(options, found.picks, options.cost, size, clock, groups))

    def local_optima(self, parts: Sequence[Part], picks: IntArray, turn: int, clock: Clock) -> list[IntArray]:
        """The cheapest that min-conflicts finds for these parts. Every other round it starts afresh."""
        whole = [part for part in self.parts if part in parts or set(part.trades).intersection(parts)]
        part = part_of(self.found.options, np.sort(np.concatenate([each.jobs for each in whole])))
        start = part.own(picks if turn % 2 else self.easiest)
        found = list(islice(local_optima(part.options, start, turn, clock), _OPTIMA * (2 if turn else 1)))
        found.sort(key=lambda own: part.options.objective(own))
        return [part.put(own, picks) for own in found[:_OPTIMA]]

    def prove(
        self, parts: Sequence[Part], nodes: int, share: float, search: Callable[[], list[IntArray]] = list
    ) -> None:
        """Solves the parts' programs while `search` runs, and takes the best mix of all that they find."""
        found, clock = self.found, self.found.clock
        if found.is_over():
            return
        start = picks = found.picks
        seconds = share * clock.left() * LANES / max(len(parts), LANES)

        def solved(part: Part) -> tuple[Part, Answer]:
            program = Placement(part.options, part.options.cost, part.own(start))
            program.add_limits()
            return part, program.solve(clock, seconds, nodes, _STAGE)

        trades, others = {trade for part in self.parts for trade in part.trades}, list[IntArray]()
        tasks = (partial(solved, part) for part in parts)
        for part, answer in side_by_side(tasks, clock, _STAGE, lambda: others.extend(search())):
            if answer.bound == math.inf:
                found.raise_bound(math.inf)
                continue
            part.proven = max(part.proven, rounded_up(part.options, answer.bound))
            if answer.picks is not None:
                picks = part.put(answer.picks, picks)
                found.offer(part.put(answer.picks, found.picks))
                if answer.proves(value := part.options.objective(answer.picks)):
                    part.proven = value
                    self.solved |= trades & {part}
        found.offer_all(others)
        self.offer(picks)
        if not found.is_over() and picks is not start:
            mend_nearest(found, picks)
        if found.best is not None and not found.is_over():
            self.mix([picks, *others])

    def mix(self, schedules: Sequence[IntArray]) -> None:
        """The program over only the starts that these schedules have, and the best ones before them.

        Each is good in some weeks and poor in others, so their mix is far better than any of them.
        """
        found, options = self.found, self.found.options
        keep = np.zeros(len(options), dtype=bool)
        keep[np.concatenate([*schedules, *self.earlier, found.picks])] = True
        # Trades that were solved apart may break an asset's order of jobs. Those jobs may go anywhere.
        later = np.concatenate([options.out_of_order(picks) for picks in schedules])
        keep |= np.isin(options.job, [later, options.previous[later]])
        some, numbers = options.only(keep)
        if len(some) > len(some.counts):
            program = Placement(some, some.cost, np.searchsorted(numbers, found.picks))
            program.add_limits()
            mixed = program.solve(found.clock, 0.3 * found.clock.left(), _NODES, "Placing jobs").picks
            self.earlier.append(found.picks)
            found.offer(None if mixed is None else numbers[mixed])
