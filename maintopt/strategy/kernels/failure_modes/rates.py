"""Long-run amounts of failure modes under patterns of visits, for many modes and patterns at once.

Each lattice is halved until the answer stands still, and is then extrapolated (Richardson). Patterns
that need the same inspections on the same lattice read one solution, each at its own ends.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy import sparse

from maintopt.arrays import BoolArray, FloatArray, IntArray, quiet
from maintopt.life.laws import has_constant_hazard
from maintopt.strategy.kernels.age_based.discounted_uptime import annuity, discounted_stretch
from maintopt.strategy.kernels.age_based.uptime import worked_until_renewal
from maintopt.strategy.kernels.failure_modes import cycles
from maintopt.strategy.kernels.failure_modes.modes import (
    AMOUNTS,
    FAILED,
    FAILURES,
    PLANNED,
    REPAIRS,
    Modes,
    Pattern,
    Visit,
)
from maintopt.strategy.kernels.failure_modes.renewal_equation import from_new
from maintopt.strategy.kernels.failure_modes.steady_state import lags_needed, periodic

_CHUNK = 400_000  # floats in one working array
_MOST_NODES, _MOST_IN_PERIOD = 6000, 1100
_STANDS_FOR_PERIOD = 200  # nodes, where the true period is too long
# The change on halving the step at which an answer stands. Extrapolation leaves a tenth of it, or far less.
_STILL, _STILL_IF_STEEP = 6e-3, 1.2e-3
_HALVINGS = 12
_FADE, _FADE_IF_HIDDEN = 0.04, 0.01  # the most discount in one cell


def rates(modes: Modes, patterns: Sequence[Sequence[Visit]]) -> FloatArray:
    """Amounts for each running hour x patterns x rows. NaN where a mode has no long run."""
    amounts = np.zeros((len(AMOUNTS), len(patterns), len(modes)))
    blind = ~(modes.hidden | (modes.pf_interval > 0))
    as_hazard = blind & ((modes.repair_renewal == 0) | has_constant_hazard(modes.life))
    kinds = [as_hazard, blind & ~as_hazard, ~blind]
    if modes.rate is not None:
        classes = _rate_class(modes.rate)
        kinds = [kind & (classes == each) for kind in kinds for each in np.unique(classes)]
    for kind in kinds:
        if not len(rows := np.flatnonzero(kind)):
            continue
        numbers: dict[Pattern, int] = {}
        own = (
            cycles.reduced([each for each in visits if each.renews or not blind[rows[0]]])
            for visits in patterns
        )
        index = [numbers.setdefault(pattern, len(numbers)) for pattern in own]
        solve = _minimal_repair if as_hazard[rows[0]] else _renewing_repair
        amounts[:, :, rows] = solve(modes[rows], list(numbers))[:, index]
    return amounts


def _rate_class(rate: FloatArray) -> FloatArray:
    """Rows of nearly one rate weigh their cycles alike. Within a cycle each has its own."""
    return 2 ** (np.rint(32 * np.log2(rate)) / 32)


def _shared_rate(modes: Modes) -> float:
    return 0.0 if modes.rate is None else float(_rate_class(modes.rate[0]))


def _minimal_repair(modes: Modes, patterns: Sequence[Pattern]) -> FloatArray:
    """The failures of a cycle are its cumulative hazard."""
    amounts = np.zeros((len(AMOUNTS), len(patterns), len(modes)))
    constant = has_constant_hazard(modes.life)
    amounts[[FAILURES, REPAIRS]] = np.where(constant, modes.hazard_factor / modes.life.scale, np.nan)
    for number, pattern in enumerate(patterns):
        if pattern and not constant.all():
            each = cycles.cycles_of(pattern)
            lengths, index = np.unique((each.end - each.starts[each.start]).round(6), return_inverse=True)
            if (rate := modes.rate) is not None:
                weight = np.bincount(index, each.from_new(_shared_rate(modes)))
                own = discounted_stretch(modes.life, 0 * rate, rate, 0.0, lengths[:, None])
                failures = modes.hazard_factor * (weight @ own.failures)
                amounts[[FAILURES, REPAIRS], number] = failures / (weight @ annuity(rate, lengths[:, None]))
                continue
            hazard = modes.hazard_factor * modes.life.cumulative_hazard(lengths[:, None])
            amounts[[FAILURES, REPAIRS], number] = np.bincount(index, each.weight) @ hazard
    return amounts


def _renewing_repair(modes: Modes, patterns: Sequence[Pattern]) -> FloatArray:
    amounts = np.zeros((len(AMOUNTS), len(patterns), len(modes)))
    renewing = modes.between_renewals()
    mean = worked_until_renewal(renewing.life, renewing.hazard_factor)
    spread = (renewing.age_at(1.84) - renewing.age_at(0.173)) / 2
    # A narrow distribution takes many lives to forget when the first began.
    settled = np.maximum(2 * renewing.age_at(12), 0.8 * mean * (mean / spread) ** 2)
    # By class, so that a row's lattice does not depend on the rows beside it.
    scales = np.array([2 ** np.floor(np.log2(spread)), 4 ** np.ceil(np.log2(settled) / 2)])
    visited = [number for number, pattern in enumerate(patterns) if pattern]
    own = [patterns[number] for number in visited]
    longest = max((cycles.cycle_length(each) for each in own if _renews(each)), default=0.0)
    scales[1, 2 * scales[1] >= longest] = np.inf
    scales[0] = np.minimum(
        scales[0], 2 ** np.ceil(np.log2(16 * max((each[0].interval for each in own), default=1)))
    )
    classes, class_of = np.unique(scales, axis=1, return_inverse=True)
    for number, (width, settling) in enumerate(classes.T.tolist()):
        rows = np.flatnonzero(class_of == number)
        amounts[:, np.array(visited, dtype=int)[:, None], rows] = _refined(
            renewing[rows], own, width, settling
        )
    if () in patterns:
        idle = amounts[:, patterns.index(())]
        idle[[FAILURES, REPAIRS]] = 1 / mean
        if modes.rate is not None:
            life = renewing.discounted(0.0, np.inf)
            idle[[FAILURES, REPAIRS]] = life.failures / life.worked
        idle[:] = np.nan if modes.hidden else idle
    return amounts / modes.repair_renewal


def _renews(pattern: Pattern) -> bool:
    return any(visit.renews for visit in pattern)


class _Lattice(NamedTuple):
    pattern: Pattern
    step: float
    settling: float  # running time after which a timeline has forgotten its start

    @property
    def span(self) -> int:
        looks = tuple(visit for visit in self.pattern if not visit.renews)
        period = self.step
        if looks:
            period = cycles.common(looks)[1] if cycles.widest_step(looks)[1] else looks[-1].interval
        span = (
            math.ceil(min(self.settling, _MOST_NODES / 2 * cycles.widest_step(self.pattern)[0]) / period)
            * period
        )
        return round(span / self.step) if 2 * span < cycles.cycle_length(self.pattern) else 0

    @property
    def too_fine(self) -> bool:
        if _renews(self.pattern):
            return (2 * self.span or cycles.cycle_length(self.pattern) / self.step) > _MOST_NODES
        return len(cycles.period_of(self.pattern, self.step, _STANDS_FOR_PERIOD)) > _MOST_IN_PERIOD


def _refined(modes: Modes, patterns: Sequence[Pattern], width: float, settling: float) -> FloatArray:
    rate = _shared_rate(modes)
    widest = min(width / 2, (_FADE_IF_HIDDEN if modes.hidden else _FADE) / rate if rate else np.inf)
    lattices = [_first_lattice(pattern, widest, settling) for pattern in patterns]
    exact = np.array([cycles.widest_step(pattern)[1] for pattern in patterns], dtype=bool)[:, None]
    order = np.where(modes.life.name in ("weibull", "gamma"), np.minimum(1 + modes.life.shape, 2), 2.0)
    steep = modes.failed_by(modes.age_at(0.69) / 20) > 0.01  # the density rises sharply from age zero
    best = coarse = _solved(modes, lattices, np.ones((len(patterns), len(modes)), dtype=bool))
    doubtful = ~_fine_enough(modes, lattices, best, width)
    for _ in range(_HALVINGS):
        for number in np.flatnonzero(doubtful.any(axis=1)).tolist():
            lattices[number] = lattices[number]._replace(step=lattices[number].step / 2)
            doubtful[number] &= not lattices[number].too_fine
        if not doubtful.any():
            break
        fine = _solved(modes, lattices, doubtful)
        change = fine - coarse
        size = np.maximum(fine, np.where(exact, 1e-4, 3e-2) * (fine[FAILURES] + fine[PLANNED]))
        size[FAILED] = fine[FAILED]
        better = np.where(exact, np.maximum(fine + change / (2**order - 1), fine / 2), fine)
        still = (np.abs(change) <= np.where(exact & steep, _STILL_IF_STEEP, _STILL) * size).all(axis=0)
        if best is not coarse:
            still |= exact & (np.abs(better - best) <= _STILL / 30 * size).all(axis=0)
        best, coarse = np.where(doubtful, better, best), fine
        doubtful &= ~still
    return np.maximum(best, 0)


def _first_lattice(pattern: Pattern, widest: float, settling: float) -> _Lattice:
    lattice = _Lattice(pattern, cycles.widest_step(pattern)[0], settling)
    while lattice.step > widest and not lattice._replace(step=lattice.step / 4).too_fine:
        lattice = lattice._replace(step=lattice.step / 2)
    return lattice


@quiet
def _fine_enough(modes: Modes, lattices: Sequence[_Lattice], amounts: FloatArray, width: float) -> BoolArray:
    """Patterns x rows that need no second lattice: hardly a part fails in the cell where it was fitted."""
    enough = np.zeros(amounts.shape[1:], dtype=bool)
    failed_by = cache(modes.failed_by)
    for number, (pattern, step, _) in enumerate(lattices):
        exact, looks = cycles.widest_step(pattern)[1], [each.interval for each in pattern if not each.renews]
        if modes.hidden or (len(looks) > 1 and not exact):  # a hidden mode's parts are fitted on nodes only
            enough[number] = exact and step <= width / 2
        elif step <= width / 8:
            enough[number] = failed_by(step) <= 3e-3
        if not exact and enough[number].any():
            # Moving a renewal to its node changes the length of a cycle, and the wait for the first look.
            length, failures = (
                min(each.interval for each in pattern if each.renews),
                amounts[FAILURES, number],
            )
            power = np.log2(failed_by(length) / failed_by(length / 2))
            shown = length * np.maximum(failures, 0.03 * amounts[PLANNED, number])
            first = sum(failed_by(each) / shown / each**2 for each in looks if each < length)
            enough[number] &= (
                power * np.abs(power - 1) * step**2 / 12 * (1 / length**2 + first) <= _STILL * 0.8
            )
    return enough


def _solved(modes: Modes, lattices: Sequence[_Lattice], wanted: BoolArray) -> FloatArray:
    """At least the wanted entries of amounts x patterns x rows."""
    amounts = np.zeros((len(AMOUNTS), *wanted.shape))
    by_step = defaultdict(list)
    for number in np.flatnonzero(wanted.any(axis=1)).tolist():
        pattern, step, _ = lattices[number]
        if _renews(pattern):
            by_step[step].append(number)
            continue
        looks = cycles.period_of(pattern, step, _STANDS_FOR_PERIOD)
        size = 4 * (len(looks) + 2 * int(np.count_nonzero(looks))) ** 2 + lags_needed(modes, step, len(looks))
        for rows in _chunks(wanted[number], size):
            amounts[:, number, rows] = periodic(modes[rows], step, looks)
    for step, numbers in by_step.items():
        rate, time = _shared_rate(modes), np.zeros((len(numbers), len(modes)))
        each = [cycles.readings(lattices[at].pattern, step, lattices[at].span, rate) for at in numbers]
        for looks, lengths, of_cells, of_looks in _shared(each):
            for rows in _chunks(wanted[numbers].max(axis=0), looks.size):
                by_node = from_new(modes[rows], step, looks, lengths)
                if modes.rate is not None:
                    since = step * np.arange(len(looks))[:, None, None]
                    by_node *= np.exp(-modes.rate[rows] * since)
                    passed = np.broadcast_to(annuity(modes.rate[rows], since + step), by_node.shape[1:])
                    time[:, rows] += of_cells @ passed.reshape(-1, len(rows))
                for amount, values in enumerate(by_node):
                    at_looks = amount == PLANNED or (amount == REPAIRS and modes.hidden)
                    so_far = values.cumsum(axis=0).reshape(-1, len(rows))
                    amounts[amount, np.array(numbers)[:, None], rows] += (
                        of_looks if at_looks else of_cells
                    ) @ so_far
        if rate:
            amounts[:, numbers] /= np.where(time > 0, time, 1.0)
    return amounts


def _chunks(rows: BoolArray, floats_each: int) -> list[IntArray]:
    numbers = np.flatnonzero(rows)
    return np.array_split(numbers, min(len(numbers), math.ceil(len(numbers) * floats_each / _CHUNK)))


def _shared(
    each: Sequence[cycles.Readings],
) -> Iterator[tuple[FloatArray, IntArray, sparse.csr_array, sparse.csr_array]]:
    """Lots of timelines, none the beginning of another, with the weights that read their running sums."""
    longer: dict[bytes, bytes] = {}
    last = b""
    for key in sorted({key for readings in each for key in readings.timelines}, reverse=True):
        longer[key] = last = last if last.startswith(key) else key
    kept = sorted(dict.fromkeys(longer.values()), key=len, reverse=True)
    place = {key: number for number, key in enumerate(kept)}
    timeline = np.concatenate(
        [np.array([place[longer[key]] for key in own.timelines])[own.timeline] for own in each]
    )
    pattern = np.repeat(np.arange(len(each)), [len(own.node) for own in each])
    node, looked = np.hstack([[own.node, own.looked] for own in each])
    weight = np.concatenate([own.weight for own in each])
    lengths, first = np.array([len(key) // 8 for key in kept]), 0
    while first < len(kept):
        lot = lengths[first : first + max(_CHUNK // lengths[first], 1)]
        lot = lot[8 * lot > lot[0]]
        looks = np.zeros((lot[0], len(lot)))
        for number, key in enumerate(kept[first : first + len(lot)]):
            looks[: lot[number], number] = np.frombuffer(key)
        matrices = []
        for last_node in (node - 1, node - 1 + looked):
            own = (timeline >= first) & (timeline < first + len(lot)) & (last_node >= 0)
            at = pattern[own], last_node[own] * len(lot) + timeline[own] - first
            matrices.append(sparse.csr_array((weight[own], at), shape=(len(each), looks.size)))
        yield looks, lot, matrices[0], matrices[1]
        first += len(lot)
