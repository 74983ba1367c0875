"""A log added up: for the plant, and by class, asset, component, work type and period."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from maintopt.arrays import FloatArray, IntArray
from maintopt.study.fit.account import moment
from maintopt.study.fit.log.work_log import AssetLog, WorkLog
from maintopt.study.fit.samples import folded_name
from maintopt.study.overview.ledger import UNNAMED, Ledger, Work
from maintopt.units import HOURS_PER_YEAR

Key = TypeVar("Key", bound=Hashable)
_BY_YEAR = 6 * HOURS_PER_YEAR  # a longer log has too many quarters to draw


@dataclass(frozen=True)
class Tally:
    """Sums over the whole log. Times are hours; None is what the log does not tell."""

    name: str
    group: str
    work_orders: int
    failures: int
    mtbf: float | None
    mttr: float | None
    downtime: float | None
    breakdown_downtime: float | None
    cost: float | None
    breakdown_cost: float | None


@dataclass(frozen=True)
class WorkTally:
    name: str
    work: Work
    work_orders: int
    downtime: float | None
    cost: float | None


def whole(log: WorkLog, ledger: Ledger) -> Tally:
    return _of_assets(log, ledger, [("", "")] * len(log.assets))[0]


def by_class(log: WorkLog, ledger: Ledger) -> list[Tally]:
    return _of_assets(log, ledger, [(asset.group, "") for asset in log.assets])


def by_asset(log: WorkLog, ledger: Ledger) -> list[Tally]:
    return _of_assets(log, ledger, [(asset.id, _class_of(asset)) for asset in log.assets])


def _class_of(asset: AssetLog) -> str:
    return "" if asset.group == asset.id else asset.group


def _of_assets(log: WorkLog, ledger: Ledger, keys: Sequence[tuple[str, str]]) -> list[Tally]:
    places, codes = _coded(keys)
    repairs: dict[tuple[str, str], list[float]] = defaultdict(list)
    running: dict[tuple[str, str], float] = defaultdict(float)
    for key, asset in zip(keys, log.assets, strict=True):
        repairs[key] += [stop.duration for stop in asset.stops if stop.failure]
        running[key] += asset.service.length
    rows = np.arange(len(ledger.jobs))
    return _tallies(ledger, rows, np.ones(len(rows)), codes[ledger.asset], places, repairs, running)


def by_component(log: WorkLog, ledger: Ledger) -> list[Tally]:
    """Within each class. A work order on several components is shared evenly; one on none is left out."""
    classes = [_class_of(asset) for asset in log.assets]
    spellings, rows, shares, keys = dict(log.spellings), [], [], []
    for row, (job, routine, at) in enumerate(
        zip(ledger.jobs, ledger.routines, ledger.asset.tolist(), strict=True)
    ):
        named = job.row.mode or (routine.modes if routine else job.failed_modes | job.caught_modes)
        for name in (name for name in named if folded_name(name) not in UNNAMED):
            rows.append(row)
            shares.append(1 / len(named))
            keys.append((spellings.setdefault(folded_name(name), name), classes[at]))
    places, codes = _coded(keys)
    repairs: dict[tuple[str, str], list[float]] = defaultdict(list)
    ran: dict[str, float] = defaultdict(float)
    for name, asset in zip(classes, log.assets, strict=True):
        ran[name] += asset.service.length
        for stop in asset.stops:
            for mode in stop.failed_modes:
                repairs[spellings.get(mode, mode), name].append(stop.duration)
    running = {key: ran[key[1]] for key in places}
    made = _tallies(ledger, np.array(rows, dtype=np.int64), np.array(shares), codes, places, repairs, running)
    # A part that is often replaced and never fails is no bad actor.
    return sorted(
        made, key=lambda each: (-(each.breakdown_downtime or 0), -(each.breakdown_cost or 0), -each.failures)
    )


def _tallies(
    ledger: Ledger,
    rows: IntArray,
    shares: FloatArray,
    codes: IntArray,
    keys: Sequence[tuple[str, str]],
    repairs: Mapping[tuple[str, str], Sequence[float]],
    running: Mapping[tuple[str, str], float],
) -> list[Tally]:
    """The worst first. `rows` are those of the ledger, and `codes` their places in `keys`."""
    broken, size = ledger.breakdown[rows], len(keys)
    counts, breakdowns = (np.bincount(each, minlength=size).tolist() for each in (codes, codes[broken]))
    sums = []
    for values in (ledger.downtime[rows] * shares, ledger.cost[rows] * shares):
        every, part = _sums(codes, values, size), _sums(codes[broken], values[broken], size)
        none = [None if total is None else 0.0 for total in every]
        sums += [every, [part[at] if breakdowns[at] else none[at] for at in range(size)]]
    made = []
    for key, count, figures in zip(keys, counts, zip(*sums, strict=True), strict=True):
        own = repairs.get(key, ())
        timed = [hours for hours in own if hours == hours]
        mtbf, mttr = running[key] / len(own) if own else None, sum(timed) / len(timed) if timed else None
        made.append(Tally(*key, count, len(own), mtbf, mttr, *figures))
    return sorted(made, key=lambda each: (-(each.downtime or 0), -(each.cost or 0), -each.failures))


def by_work_type(ledger: Ledger) -> list[WorkTally]:
    return _of_work(ledger, (job.row.kind for job in ledger.jobs))


def by_period(log: WorkLog, ledger: Ledger) -> list[WorkTally]:
    """By quarter, or by year in a long log."""
    days, of_row = np.unique(ledger.start // 24, return_inverse=True)
    dates, yearly = [moment(24 * day) for day in days.tolist()], log.until - log.since > _BY_YEAR
    names = [f"{day.year}" if yearly else f"{day.year} Q{(day.month + 2) // 3}" for day in dates]
    return sorted(_of_work(ledger, (names[at] for at in of_row.tolist())), key=lambda each: each.name)


def _of_work(ledger: Ledger, names: Iterable[str]) -> list[WorkTally]:
    keys, codes = _coded(zip(names, ledger.work.tolist(), strict=True))
    counts = np.bincount(codes, minlength=len(keys)).tolist()
    downtime, cost = (_sums(codes, values, len(keys)) for values in (ledger.downtime, ledger.cost))
    made = [
        WorkTally(name, Work(work), counts[at], downtime[at], cost[at])
        for at, (name, work) in enumerate(keys)
    ]
    return sorted(made, key=lambda each: (each.work, -each.work_orders, each.name))


def _coded(keys: Iterable[Key]) -> tuple[list[Key], IntArray]:
    places: dict[Key, int] = {}
    codes = np.array([places.setdefault(key, len(places)) for key in keys], dtype=np.int64)
    return list(places), codes


def _sums(codes: IntArray, values: FloatArray, size: int) -> list[float | None]:
    """None where no value is known."""
    known = ~np.isnan(values)
    totals, counts = np.bincount(codes[known], values[known], size), np.bincount(codes[known], None, size)
    return [total if count else None for total, count in zip(totals.tolist(), counts.tolist(), strict=True)]
