"""The least total shift: the integer program on each independent part, whole and stretch by stretch."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Callable, Sequence
from functools import partial
from itertools import count

import numpy as np

from maintopt.arrays import IntArray
from maintopt.schedule.clock import Clock
from maintopt.schedule.incumbent import PROVEN_GAP, Incumbent, rounded_up
from maintopt.schedule.lanes import LANES, side_by_side
from maintopt.schedule.local.min_conflicts import local_optima
from maintopt.schedule.parts import Part, by_trade, part_of, split
from maintopt.schedule.program import MOST_OPTIONS, Answer, Placement, Relaxed
from maintopt.schedule.relaxation import cheapest, shift_bound
from maintopt.schedule.rolling import roll
from maintopt.schedule.seeking import FOR_CLASHES, mend_nearest, seek

# In options.
_BUNDLE = 400  # smaller parts are solved together
_SMALL = 3000  # a part that goes to the solver at once
_LARGE = 12_000  # a larger one waits while the search gains
_STRETCH = 1200  # in the first pass
_MIXED = 400  # a stretch of the first mix

_GROWTH = 1.5  # of a stretch, from pass to pass
_GAINING = 0.002  # of the total shift, in a round
_NODES = 50  # for a first try
_STEPS = 5  # of min-conflicts for each job, in the first round
_PRICED = 0.8  # the share of the linear program's prices that a fresh search is charged
_BOUNDING = "Bounding the objective"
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
        self.rolls = self.mixes = 0  # passes so far, over all options and over a mix
        self.tried: set[Part] = set()
        self.prices, self.promising = np.zeros(len(options.most)), np.zeros(len(options), dtype=bool)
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
        idle, effort, before = 0, found.effort, math.inf
        for turn in count():
            is_gaining, before = found.value < before * (1 - _GAINING), found.value
            if not self.open_parts():
                found.raise_bound(found.value)
            if not found.is_over():
                self.improve(turn, _LARGE if is_gaining else MOST_OPTIONS)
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

    def wholes(self, parts: Sequence[Part]) -> list[Part]:
        """The parts that these are, or are trades of."""
        return [part for part in self.parts if {part, *part.trades}.intersection(parts)]

    def relax(self) -> None:
        """Bounds from the linear programs, whose starts and prices also guide the search."""
        parts = self.wholes(self.open_parts())
        small = [
            each for part in parts for each in (part.trades if len(part.options) > MOST_OPTIONS else [part])
        ]
        with self.found.clock.share(0.35) as clock:

            def relaxed(part: Part) -> tuple[Part, Relaxed | None]:
                return part, Placement(part.options, part.options.cost).relaxed(clock, _BOUNDING)

            tasks = [partial(relaxed, part) for part in small if len(part.options) <= MOST_OPTIONS]
            for part, answer in side_by_side(tasks, clock, _BOUNDING):
                if answer:
                    part.proven = max(part.proven, rounded_up(part.options, answer.bound))
                    self.prices += answer.prices
                    self.promising[part.numbers[answer.used]] = True
                    parts = [each for each in parts if each is not part]
        for number, part in enumerate(parts):
            with self.found.clock.share(0.25 / (len(parts) - number)) as clock:
                bound = shift_bound(part.options, 600, partial(clock.go_on, _BOUNDING))
                part.proven = max(part.proven, rounded_up(part.options, bound))
        self.offer(self.found.picks)

    def improve(self, turn: int, most: int) -> None:
        """From the second round on, tries the programs of up to `most` options, and small ones again."""
        found, options = self.found, self.found.options
        size = int(min(_STRETCH * _GROWTH ** min(self.rolls, 20), MOST_OPTIONS / 4))
        parts = [
            part
            for part in (self.open_parts() if turn else ())
            if part not in self.solved
            and len(part.options) <= (max(2 * size, _SMALL) if part in self.tried else most)
        ]
        self.tried.update(parts)
        before = found.value
        with found.clock.share(0.25 if turn == 0 else 0.5) as clock:
            search = partial(self.local_optima, self.open_parts(), found.picks, turn, clock)
            self.prove(parts, found.effort.nodes * 2 ** min(max(turn - 1, 0), 12), 0.6, search)
        groups = [part.jobs for part in self.open_parts() if len(part.options) > 1.3 * size]
        if turn > 1 and found.value == before and groups and not found.is_over():
            self.rolls += 1
            found.offer_all(roll(options, found.picks, options.cost, size, found.clock, groups))

    def local_optima(self, parts: Sequence[Part], picks: IntArray, turn: int, clock: Clock) -> list[IntArray]:
        part = part_of(
            self.found.options, np.sort(np.concatenate([each.jobs for each in self.wholes(parts)]))
        )
        steps = _STEPS * len(part.jobs) * (4 if turn else 1)
        found = local_optima(part.options, part.own(picks), _PRICED * self.prices, steps, turn, clock)
        return [part.put(own, picks) for own in found]

    def prove(
        self, parts: Sequence[Part], nodes: int, share: float, search: Callable[[], list[IntArray]] = list
    ) -> None:
        """Solves the parts' programs while `search` runs, and takes the best mix of all that they find."""
        found, clock = self.found, self.found.clock
        if found.is_over() or (not parts and search is list):
            return
        start = picks = found.picks
        seconds = share * clock.left() * LANES / max(len(parts), LANES)

        trades, others = {trade for part in self.parts for trade in part.trades}, list[IntArray]()
        tasks = (partial(_solved, part, start, clock, seconds, nodes) for part in parts)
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
        keep = self.promising.copy()
        keep[np.concatenate([*schedules, *self.earlier, found.picks])] = True
        # Trades that were solved apart may break an asset's order of jobs. Those jobs may go anywhere.
        later = np.concatenate([options.out_of_order(picks) for picks in schedules])
        keep |= np.isin(options.job, [later, options.previous[later]])
        some, numbers = options.only(keep)
        self.earlier.append(found.picks)
        size, self.mixes = min(_MIXED + 100 * self.mixes, _SMALL // 2), self.mixes + 1
        groups = [part.jobs[some.counts[part.jobs] > 1] for part in self.open_parts()]
        with found.clock.share(0.6 if self.mixes == 1 else 1.0) as clock:
            start = np.searchsorted(numbers, found.picks)
            found.offer_all(numbers[each] for each in roll(some, start, some.cost, size, clock, groups))


def _solved(part: Part, start: IntArray, clock: Clock, seconds: float, nodes: int) -> tuple[Part, Answer]:
    program = Placement(part.options, part.options.cost, part.own(start))
    program.add_limits()
    return part, program.solve(clock, seconds, nodes, _STAGE)
