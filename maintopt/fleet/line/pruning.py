"""Dead-end elimination: a candidate goes if another of its part does better, whatever the others choose.

See Goldstein, Biophysical Journal 66 (1994).
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from maintopt.arrays import BoolArray, FloatArray, IntArray, spans
from maintopt.fleet.line.problem import HIDDEN, OFFLINE, REPAIRING, Line, Linear

_RIVALS = 10  # of a part's candidates, those against which the rest are tried
_MOST_JOINED = 600  # candidates of two parts of a member that become one
_CELLS_AT_ONCE = 15_000  # which stay in the processor's cache


class Rule(NamedTuple):
    """A rival must lower the first criterion by the margin, and raise no other."""

    criteria: Sequence[Linear]
    margin: float
    floored: Collection[int] = ()  # the members whose own availability must not fall either


class Reduced(NamedTuple):
    line: Line
    origin: IntArray  # candidates x the most parts joined: those of the whole line, or -1
    start: IntArray  # the combination that was kept

    def whole(self, combinations: IntArray) -> IntArray:
        """In the whole line's numbering."""
        found = self.origin[combinations].reshape(len(combinations), -1)
        return found[found >= 0].reshape(len(combinations), -1)

    def only(self, kept: BoolArray) -> Reduced:
        kept[self.start] = True
        at = np.flatnonzero(kept)
        return Reduced(self.line.only(at), self.origin[at], np.searchsorted(at, self.start))


def alone(line: Line) -> tuple[FloatArray, FloatArray]:
    """By candidate: no more than these stops, and these hours of stop, can be due to it."""
    hours, labour, jobs = line.mean_work
    return jobs, line.settings.stop_duration * jobs + hours + labour / line.settings.stop_crew


def _more_stops(line: Line, own: IntArray, rival: IntArray) -> tuple[FloatArray, FloatArray]:
    """The most stops, and hours of stop, that each rival can add in the candidate's place."""
    (hours, labour, _), settings, found = line.work, line.settings, np.empty((2, len(own)))
    for begin in range(0, len(own), size := _CELLS_AT_ONCE // max(len(line.rate), 1) + 1):
        old, new = own[begin : begin + size], rival[begin : begin + size]
        more = hours.take(new, axis=0) - hours.take(old, axis=0)
        if settings.stop_crew < np.inf:
            np.maximum(
                more, (labour.take(new, axis=0) - labour.take(old, axis=0)) / settings.stop_crew, out=more
            )
        opened = line.busy.take(new, axis=0) > line.busy.take(old, axis=0)
        found[:, begin : begin + size] = opened @ line.rate, np.maximum(more, 0, out=more) @ line.rate
    return found[0], found[1] + settings.stop_duration * found[0]


def _beaten(line: Line, rule: Rule, own: IntArray, rival: IntArray, *, roughly: bool = False) -> BoolArray:
    more = line.amounts.take(rival, axis=0) - line.amounts.take(own, axis=0)
    flattest = np.exp(-line.most_hidden)
    hidden = np.maximum(more[:, HIDDEN], flattest * more[:, HIDDEN])
    apart = [more @ each.on_amounts + each.on_hidden * hidden for each in rule.criteria]  # from the stops
    if roughly:
        stops, hours = alone(line)
        more_stops, longer, shorter = stops[rival], hours[rival], hours[own]
    else:
        # Stops are slow to count. Where they only add, they cannot help a rival that is no better without.
        only_add = min(rule.criteria[0].on_stops, rule.criteria[0].on_stop_hours) >= 0
        at = np.flatnonzero(apart[0] < -rule.margin) if only_add else np.arange(len(own))
        more_stops, longer, shorter = np.zeros((3, len(own)))
        more_stops[at], longer[at] = _more_stops(line, own[at], rival[at])
        if any(each.on_stop_hours < 0 for each in rule.criteria):
            shorter[at] = _more_stops(line, rival[at], own[at])[1]
    beaten = np.ones(len(own), dtype=bool)
    for number, each in enumerate(rule.criteria):
        worst = apart[number] + each.on_stops * more_stops
        worst += each.on_stop_hours * (longer if each.on_stop_hours >= 0 else -shorter)
        beaten &= worst <= 0 if number else worst < -rule.margin
    if rule.floored:
        safe = (more[:, HIDDEN] <= 0) & (more[:, REPAIRING] + more[:, OFFLINE] <= 0)
        beaten &= safe | ~np.isin(line.member[line.part[own]], list(rule.floored))
    return beaten


def _against_start(reduced: Reduced, rule: Rule, *, roughly: bool) -> Reduced:
    line = reduced.line
    each = np.arange(len(line.part))
    return reduced.only(~_beaten(line, rule, each, reduced.start[line.part], roughly=roughly))


def _against_rivals(reduced: Reduced, rule: Rule) -> Reduced:
    reduced = reduced._replace(line=reduced.line.with_fewest_classes())
    line, first = reduced.line, rule.criteria[0]
    stops, hours = alone(line)
    cost = line.amounts @ first.on_amounts + first.on_hidden * line.amounts[:, HIDDEN]
    order = np.lexsort([cost + (first.on_stops * stops + first.on_stop_hours * hours) / 4, line.part])
    # First against the cheapest that brings the same work to the stops, as where only online work differs.
    mark = line.part + 1j * (line.jobs @ np.sqrt(2.0 + np.arange(line.jobs.shape[1])))
    _, cheapest, alike = np.unique(mark[order], return_index=True, return_inverse=True)
    kept = np.ones(len(line.part), dtype=bool)
    kept[order] = ~_beaten(line, rule, order, order[cheapest][alike])
    order = order[kept[order]]
    begins, counts = (
        np.searchsorted(line.part[order], np.arange(len(line.member))),
        np.bincount(line.part[order]),
    )
    for place in range(min(_RIVALS, counts.max())):
        own = np.flatnonzero(kept & (counts > place)[line.part])
        kept[own] = ~_beaten(line, rule, own, order[begins[line.part[own]] + place])
    return reduced.only(kept)


def pruned(line: Line, rule: Rule, start: IntArray, *, thorough: bool = True) -> Reduced:
    reduced = _against_start(Reduced(line, np.arange(len(line.part))[:, None], start), rule, roughly=True)
    reduced = reduced._replace(line=reduced.line.with_fewest_classes())
    reduced = _against_start(reduced, rule, roughly=False)
    reduced = _against_rivals(reduced, rule) if thorough else reduced
    return reduced._replace(line=reduced.line.with_fewest_classes())


def joined(reduced: Reduced, rule: Rule) -> Reduced:
    """With a member's parts made one where that is small, which tightens the integer program."""
    while True:
        line, origin, start = reduced
        sizes, pairs = np.diff(line.first), []
        part = 0
        while part < len(sizes):
            together = part + 1 < len(sizes) and line.member[part] == line.member[part + 1]
            together = together and sizes[part] * sizes[part + 1] <= _MOST_JOINED
            pairs.append((part, part + 1 if together else -1))
            part += 1 + bool(together)
        if len(pairs) == len(sizes):
            return reduced._replace(line=line.with_fewest_classes())
        left, right = np.array(pairs).T
        width = np.where(right < 0, 1, sizes[right])
        count = sizes[left] * width
        new, within = np.repeat(np.arange(len(pairs)), count), spans(0 * count, count)
        two = right[new] >= 0
        one = line.first[left][new] + within // width[new]
        other = np.where(two, line.first[right][new] + within % width[new], 0)
        kept = (start[left] - line.first[left]) * width + (right >= 0) * (start[right] - line.first[right])
        whole = replace(
            line,
            member=line.member[left],
            part=new,
            amounts=line.amounts[one] + two[:, None] * line.amounts[other],
            jobs=(line.jobs[one] + line.jobs[other].multiply(two[:, None])).tocsr(),
        )
        origin = np.hstack([origin[one], np.where(two[:, None], origin[other], -1)])
        reduced = _against_start(Reduced(whole, origin, np.cumsum(count) - count + kept), rule, roughly=False)
        reduced = _against_rivals(reduced, rule)
