"""The uptime in one interval that starts with the asset working, by Gauss-Legendre quadrature.

Survival over the interval is exp(-weight x added hazard). Its integral is the time worked, and the rest
of the interval is the time lost. Whichever is the smaller is integrated, so both keep their digits.
"""

import numpy as np

from maintopt.arrays import FloatArray, IntArray
from maintopt.life import gamma_tail
from maintopt.life.laws import LifeLaw, Weibull
from maintopt.numerics.quadrature import gauss, integrate, running_integral
from maintopt.numerics.roots import find_root

_HUGE = 1e200  # stands in for an overflowed hazard, and still multiplies by zero to zero
# Gauss rules by (nodes, most weighted hazard, most bend of the hazard) that they integrate to about 1e-12.
_SHORT_RULE = (8, 1.0, 1.8)
_LONG_RULE = (20, 16.0, 4.0)
_OLD_RULE = (5, 0.5, 0.2)  # from an age of _OLD intervals
_OLD = 16
_WEIBULL_RULES = ((4, 0.1, 0.1), (6, 1.0, 0.4), _SHORT_RULE, (10, 3.0, 1.8), (12, 4.0, 3.0))


@np.errstate(all="ignore")
def uptime_in_interval(
    life: LifeLaw, weight: FloatArray, interval: FloatArray, since_renewal: FloatArray
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Added hazard, time worked and time lost, as ages x rows.

    `since_renewal` holds ages in intervals, ascending; the other arguments hold one value a row.
    """
    if isinstance(life, Weibull):
        return _weibull_uptime(life, weight, interval, since_renewal)
    if since_renewal[-1] >= _OLD:
        young = int(np.searchsorted(since_renewal, _OLD))
        old = _when_old(life, weight, interval, since_renewal[young:])
        if not young:
            return old
        pairs = zip(uptime_in_interval(life, weight, interval, since_renewal[:young]), old, strict=True)
        added, worked, lost = (np.concatenate(pair) for pair in pairs)
        return added, worked, lost
    count = since_renewal[:, None]
    age = count * interval
    growth = np.log1p(1 / count)
    bend = np.abs(life.log_hazard(age + interval) - life.log_hazard(age)) + 2 * growth
    added = np.minimum(life.added_hazard(interval, age), _HUGE)
    spent = weight * added

    lost = np.zeros_like(spent)
    first = int(since_renewal[0] == 0)  # the hazard is not smooth at age zero
    nodes, most_spent, most_bend = _SHORT_RULE
    lost[first:] = _lost_by_gauss(life, weight, interval, count[first:], nodes)
    worked = interval - lost

    hard = ~((spent <= most_spent) & (bend <= most_bend))
    lost[spent == 0], worked[spent == 0] = 0.0, np.broadcast_to(interval, spent.shape)[spent == 0]
    ages, rows = np.nonzero(hard & (spent > 0))
    if len(rows):
        worked[ages, rows], lost[ages, rows] = _when_steep(
            life[rows], weight[rows], interval[rows], since_renewal[ages], spent[ages, rows], bend[ages, rows]
        )
    return added, worked, lost


def _weibull_uptime(
    life: Weibull, weight: FloatArray, interval: FloatArray, since_renewal: FloatArray
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """A fleet's hot loop. Each age of each row is taken by the cheapest rule that is right for it."""
    count = since_renewal[:, None]
    growth = np.log1p(1 / count)
    at_end = np.minimum(((count + 1) * (interval / life.scale)) ** life.shape, _HUGE)
    added = at_end * -np.expm1(-life.shape * growth)
    spent, worn = (weight * added).ravel(), (weight * (at_end - added)).ravel()
    bend = (np.maximum(life.shape, 1) * growth).ravel()
    ages, rows = np.indices(added.shape).reshape(2, -1)
    worked, lost = np.ones(len(spent)), np.zeros(len(spent))  # as shares, at first
    gentle = (bend <= 3) & (at_end < _HUGE).ravel()  # so that `worn` has its digits

    # Once worn, the time worked is a difference of two incomplete gamma functions.
    old = gentle & (worn >= gamma_tail.LOW_ORDER_FROM) & (spent >= 0.1) & (life.shape >= 0.5)[rows]
    if len(at := np.flatnonzero(old)):
        order, age, more = 1 / life.shape[rows[at]], since_renewal[ages[at]], spent[at]
        ends = np.concatenate([worn[at], worn[at] + more])
        start, end = gamma_tail.tail_ratio_of_low_order(np.tile(order, 2), ends).reshape(2, -1)
        worked[at] = share = order * (age / start - np.exp(-np.minimum(more, 700)) * (age + 1) / end)
        lost[at] = 1 - share
    left = np.flatnonzero(~old & (spent != 0))
    for nodes, most_spent, most_bend in _WEIBULL_RULES:
        suits = (spent[left] <= most_spent) & (bend[left] <= most_bend) & gentle[left]
        if suits.any():
            at, left, (places, shares) = left[suits], left[~suits], gauss(nodes)
            term = np.log1p(places[:, None] / since_renewal).take(ages[at], axis=1)
            term *= life.shape[rows[at]]
            np.expm1(term, out=term)
            term *= -worn[at]
            np.expm1(term, out=term)
            term *= -shares[:, None]
            lost[at] = share = term.sum(axis=0)
            worked[at] = 1 - share

    worked, lost = (each.reshape(added.shape) * interval for each in (worked, lost))
    if len(left):
        ages, rows = ages[left], rows[left]
        worked[ages, rows], lost[ages, rows] = _when_steep(
            life[rows], weight[rows], interval[rows], since_renewal[ages], spent[left], bend[left]
        )
    return added, worked, lost


def _when_old(
    life: LifeLaw, weight: FloatArray, interval: FloatArray, since_renewal: FloatArray
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Many intervals from new the hazard hardly bends within one, so a few samples of it give everything."""
    count, most_spent, most_bend = _OLD_RULE
    nodes, shares = gauss(count)
    log_hazard = life.log_hazard((since_renewal[:, None] + nodes[:, None, None]) * interval)
    hazard = np.minimum(np.exp(log_hazard) * interval, _HUGE)
    added = np.tensordot(shares, hazard, 1)
    so_far = np.tensordot(running_integral(count), hazard, 1)
    lost = interval * np.tensordot(shares, -np.expm1(-weight * so_far), 1)
    worked = interval - lost
    bend = np.abs(log_hazard[-1] - log_hazard[0])
    ages, rows = np.nonzero(~((weight * added <= most_spent) & (bend <= most_bend)))
    some, length = life[rows], interval[rows]
    added[ages, rows] = np.minimum(some.added_hazard(length, since_renewal[ages] * length), _HUGE)
    worked[ages, rows], lost[ages, rows] = _when_steep(
        some,
        weight[rows],
        length,
        since_renewal[ages],
        weight[rows] * added[ages, rows],
        1.3 * bend[ages, rows],
    )
    return added, worked, lost


def _lost_by_gauss(
    life: LifeLaw, weight: FloatArray, interval: FloatArray, count: FloatArray, nodes: int
) -> FloatArray:
    age = count * interval
    total = np.zeros_like(age)
    if isinstance(life, Weibull):  # in place, and without a power for each node
        minus_worn = -weight * np.minimum((age / life.scale) ** life.shape, _HUGE)
        term = np.empty_like(age)
        for node, share in zip(*gauss(nodes), strict=True):
            np.multiply(life.shape, np.log1p(node / count), out=term)
            np.expm1(term, out=term)
            term *= minus_worn
            np.expm1(term, out=term)
            term *= share
            total -= term
    else:
        for node, share in zip(*gauss(nodes), strict=True):
            total -= share * np.expm1(-weight * life.added_hazard(node * interval, age))
    return total * interval


def _when_steep(
    life: LifeLaw,
    weight: FloatArray,
    interval: FloatArray,
    count: FloatArray,
    spent: FloatArray,
    bend: FloatArray,
) -> tuple[FloatArray, FloatArray]:
    nodes, most_spent, most_bend = _LONG_RULE
    smooth = (spent <= most_spent) & (bend <= most_bend)
    mostly_lost = (spent > 1) & ~smooth
    part = np.empty_like(spent)  # time worked where `mostly_lost`, else time lost
    if smooth.any():
        part[smooth] = _lost_by_gauss(life[smooth], weight[smooth], interval[smooth], count[smooth], nodes)
    left = ~smooth
    if isinstance(life, Weibull):
        young = (count == 0) & ~mostly_lost
        if young.any():
            part[young] = interval[young] * _weibull_share_lost(life.shape[young], spent[young])
        # Below this shape the two remaining lives are too alike to subtract.
        old = mostly_lost & (life.shape > 0.2)
        if old.any():
            part[old] = _weibull_worked(life[old], weight[old], interval[old], count[old], spent[old])
        left &= ~young & ~old
    if len(rows := np.flatnonzero(left & (spent > 40))):
        part[rows] = _worked_when_worn_out(life[rows], weight[rows], (count * interval)[rows])
        left[rows] = np.isnan(part[rows])
    if left.any():
        part[left] = _integrate(life[left], weight[left], (count * interval)[left], interval[left])
    return np.where(mostly_lost, part, interval - part), np.where(mostly_lost, interval - part, part)


def _worked_when_worn_out(life: LifeLaw, weight: FloatArray, age: FloatArray) -> FloatArray:
    """By Gauss-Laguerre, where the asset fails long before its hazard can move; NaN elsewhere."""
    nodes, shares = np.polynomial.laguerre.laggauss(8)
    rate = weight * life.hazard(age)
    middle, end = (weight * life.hazard(age + part * nodes[:, None] / rate) / rate for part in (0.5, 1))
    worked = shares @ np.exp(nodes[:, None] * (1 - (1 + 4 * middle + end) / 6)) / rate  # Simpson's rule
    return np.where((np.abs(end[-1] - 1) < 0.05) & (age * rate > 500), worked, np.nan)


def _weibull_share_lost(shape: FloatArray, spent: FloatArray) -> FloatArray:
    """The exponential series, integrated term by term from age zero. For `spent` up to 1."""
    total = np.zeros_like(spent)
    for n in range(17, 0, -1):
        total = spent / n * (1 / (n * shape + 1) - total)
    return total


def _weibull_worked(
    life: Weibull, weight: FloatArray, interval: FloatArray, count: FloatArray, spent: FloatArray
) -> FloatArray:
    weighted = Weibull(life.shape, np.minimum(life.scale * weight ** (-1 / life.shape), _HUGE))
    worked = weighted.mean_remaining_life(count * interval)
    cut = spent < 45 + 10 / life.shape
    worked[cut] -= np.exp(-spent[cut]) * weighted[cut].mean_remaining_life(((count + 1) * interval)[cut])
    return worked


@np.errstate(all="ignore")
def worked_until_renewal(life: LifeLaw, weight: FloatArray) -> FloatArray:
    """Time worked from new where no task ever comes."""
    if isinstance(life, Weibull):
        return np.minimum(life.mean() * weight ** (-1 / life.shape), _HUGE)
    return _integrate(
        life, weight, np.zeros_like(weight), np.minimum(life.age_at_hazard(750 / weight), _HUGE)
    )


def _integrate(life: LifeLaw, weight: FloatArray, age: FloatArray, interval: FloatArray) -> FloatArray:
    """Time worked where the weighted hazard passes 1, else time lost: adaptive Gauss in log time."""
    mostly_lost = weight * life.added_hazard(interval, age) > 1
    edges = panel_edges(life, weight, age, interval)
    row = np.tile(np.arange(len(age)), len(edges) - 1)
    left, right = edges[:-1].ravel(), edges[1:].ravel()
    wide = (right > left) | (np.arange(len(row)) < len(age))  # every row keeps a panel

    def height(log_time: FloatArray, rows: IntArray) -> FloatArray:
        time = np.exp(log_time)
        spent = weight[rows] * life[rows].added_hazard(time, age[rows])
        return np.where(mostly_lost[rows], np.exp(-spent), -np.expm1(-spent)) * time

    panels = left[wide], right[wide], row[wide]
    return integrate(height, *panels, lambda _, whole: 1e-10 * whole + 1e-300, nodes=10, deepest=16).value[0]


def panel_edges(life: LifeLaw, weight: FloatArray, age: FloatArray, interval: FloatArray) -> FloatArray:
    """Edges in log time that crowd round the fall of survival, so that no rule can step over it."""
    end = np.log(interval)

    def reaching(level: float) -> FloatArray:
        found = end.copy()
        rows = np.flatnonzero(weight * life.added_hazard(interval, age) > level)

        def miss(log_time: FloatArray, some: IntArray) -> tuple[FloatArray, FloatArray]:
            time, own = np.exp(log_time), rows[some]
            added = life[own].added_hazard(time, age[own])
            return np.log(weight[own] * added / level), time * life[own].hazard(age[own] + time) / added

        found[rows] = find_root(
            miss, np.full(len(rows), -700.0), end[rows], start=end[rows], reach=4, tolerance=1e-4
        )
        return found

    fall, last = reaching(1.0), reaching(750.0)
    time = np.exp(fall)
    width = np.nan_to_num(life.added_hazard(time, age) / (time * life.hazard(age + time)), nan=1.0)
    near = np.minimum(width, 1.5) * np.array([-12.0, -3.0, 0.0, 1.5, 5.0, 15.0])[:, None]
    far = np.broadcast_to(np.array([-34.0, -9.0, np.inf])[:, None], (3, len(age)))
    return np.sort(np.minimum(fall + np.vstack([near, far]), last), axis=0)
