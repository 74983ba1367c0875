"""Finds a first schedule, or proves that there is none."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from maintopt.arrays import FloatArray, IntArray
from maintopt.schedule.incumbent import Incumbent
from maintopt.schedule.lanes import LANES, side_by_side
from maintopt.schedule.local.min_conflicts import mend
from maintopt.schedule.options import Options
from maintopt.schedule.parts import Part
from maintopt.schedule.program import MOST_OPTIONS, Answer, Placement
from maintopt.schedule.relaxation import cheapest, shift_bound
from maintopt.schedule.rolling import roll

FOR_CLASHES = 0.2  # the share of the time that is kept for finding why there is no schedule
_STEPS = 10  # of min-conflicts, for each job
_STRETCH = 1500  # options
_STAGE = "Seeking any schedule"


def mend_nearest(found: Incumbent, picks: IntArray, turn: int = 0) -> None:
    options = found.options
    if found.best is None:
        steps = _STEPS * 2 ** min(turn, 5) * int(np.count_nonzero(options.counts > 1))
        found.offer(mend(options, in_order_near(options, picks), steps, turn, found.clock))


def in_order_near(options: Options, picks: IntArray) -> IntArray:
    return picks if options.in_order(picks) else cheapest(options, _moves(options, picks))


def seek(found: Incumbent, parts: Sequence[Part], turn: int) -> None:
    """One round of every method, each harder than in the round before."""
    options, clock = found.options, found.clock

    def is_over() -> bool:
        return found.best is not None or found.is_over()

    def solved(part: Part, seconds: float) -> tuple[Part, Answer]:
        program = Placement(part.options, np.zeros(len(part.options)))
        program.add_limits()
        return part, program.solve(clock, seconds, 100 * 4 ** min(turn, 8), _STAGE)

    def broken() -> list[Part]:
        own = (each for part in parts for each in (part.trades if part.trades and not turn % 2 else [part]))
        return [part for part in own if part.options.overload(part.own(found.picks))]

    for part in broken() if turn == 0 else ():
        free = replace(part.options, cost=np.zeros(len(part.options)))
        if len(free) > _STRETCH and not is_over() and shift_bound(free, 300, clock.go_on) == math.inf:
            found.raise_bound(math.inf)
    if is_over():
        return
    mend_nearest(found, found.picks, turn + 1)
    if is_over():
        return
    picks, small = found.picks, [part for part in broken() if len(part.options) <= MOST_OPTIONS]
    seconds = 0.25 * clock.left() * LANES / max(len(small), LANES)
    for part, answer in side_by_side((partial(solved, part, seconds) for part in small), clock, _STAGE):
        if answer.bound == math.inf:
            found.raise_bound(math.inf)
        elif answer.picks is not None:
            picks = part.put(answer.picks, picks)
    if not is_over() and picks is not found.picks:
        mend_nearest(found, picks)
    if not is_over() and len(options) > _STRETCH:
        with clock.share(0.25) as own:
            found.offer_all(roll(options, found.picks, _moves(options, found.picks), _STRETCH, own))


def _moves(options: Options, picks: IntArray) -> FloatArray:
    return np.abs(options.start - options.start[picks][options.job]).astype(float)
