"""The tasks that follow repairs of hidden failures, while no evident failure has restarted the cycle.

Such a repair comes at a task, so the tasks after it keep their rhythm, and a lattice of time would blur their
dates across a year's end. They solve a discrete renewal equation in the task's number instead, which also
carries the moments of the hours that stops have added.
"""

from __future__ import annotations

import numpy as np
from scipy import fft

from maintopt.arrays import FloatArray
from maintopt.strategy.forecast.excursion import Visits

_WRAPPED = 1e-8  # what is left of a term that wraps round in the transform
_RARE = 1e-9


class Transform:
    """Of sequences along the last axis, damped so that products of transforms are convolutions."""

    def __init__(self, length: int) -> None:
        self.length, self.damping = length, _WRAPPED ** (np.arange(length) / (2 * length))

    def __call__(self, values: FloatArray) -> FloatArray:
        return fft.rfft(values * self.damping, 2 * self.length)

    def back(self, values: FloatArray) -> FloatArray:
        return fft.irfft(values)[..., : self.length] / self.damping


def after_found(first: Visits, new: Visits, interval: FloatArray, repair: FloatArray, tasks: int) -> Visits:
    """So many `tasks` from today. `new` are those after a restart, and begin with its `repair` hours."""
    transform, beat = Transform(tasks), np.arange(tasks) * interval[:, None]
    first, new = _by_number(first, 0, tasks), _by_number(new, 1, tasks)

    def moments(visits: Visits, weight: FloatArray, at: FloatArray, more: int) -> FloatArray:
        """Of the hours off the beat with no repair, and of the number of repairs."""
        count = visits.delays + more
        off = at - count * repair[:, None] - beat
        return transform(weight * np.array([1 + 0 * off, off, count, count**2 + visits.variance]))

    def joined(one: FloatArray, other: FloatArray) -> FloatArray:
        both = one[0] * other + one * other[0]
        both[0] /= 2
        both[3] += 2 * one[2] * other[2]
        return both

    again = moments(new, new.restarts, new.at + new.duration, 1)
    some = 1 / (1 - again[0])  # any number of further restarts
    repeated = again * some**2
    repeated[0] = some
    repeated[3] += 2 * again[2] ** 2 * some**3
    once = moments(first, first.restarts, first.at + first.duration, 0)
    more, parts = joined(once, repeated) - once, []

    def dated(restarts: FloatArray, sure: int, weight: FloatArray) -> list[FloatArray]:
        """The fields `at`, `delays` and `variance`, where `sure` repairs came before."""
        mass, *sums = transform.back(joined(restarts, moments(new, weight, new.at, 1)))
        off, count, square = (np.where(mass > _RARE, each / np.maximum(mass, _RARE), 0) for each in sums)
        at = np.where(mass > _RARE, beat + off + count * repair[:, None], beat + interval[:, None])
        return [at, np.maximum(count - sure, 0), np.maximum(square - count**2, 0)]

    amounts = np.array([new.done, new.done * new.duration, new.cost, new.labour, new.induced, new.repairs])
    for sure, restarts in enumerate((once, more), start=1):
        own = np.maximum(transform.back(restarts[0] * transform(amounts)), 0)
        done, hours, cost, labour, induced, repairs = own * (own[0] > _RARE)
        duration, none = hours / np.maximum(done, _RARE), 0 * done
        parts.append([*dated(restarts, sure, new.done), done, duration, cost, labour, none, induced, none])
        # A task finds more where fewer repairs came before it, so what it finds has dates of its own.
        parts.append([*dated(restarts, sure, new.repairs), none, none, none, none, repairs, none, none])
    return Visits._make(np.hstack(each).T for each in zip(*parts, strict=True))


def _by_number(visits: Visits, first: int, tasks: int) -> Visits:
    """As rows x the task's number."""
    number = (visits.done > 0).cumsum(axis=0) - 1 + first
    turn, row = np.nonzero((visits.done > 0) & (number < tasks))
    table = np.zeros((len(visits), visits.done.shape[1], tasks))
    table[:, row, number[turn, row]] = np.array(visits)[:, turn, row]
    return Visits(*table)
