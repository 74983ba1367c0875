"""The intervals at which each strategy has been evaluated so far, beginning with a scan of its range."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from maintopt.arrays import BoolArray, FloatArray, IntArray
from maintopt.numerics.search import Domain, in_order, round_to_step
from maintopt.strategy.batches import Batches
from maintopt.strategy.figures import Figures
from maintopt.strategy.kernels.protocol import Scan
from maintopt.strategy.sketch import Sketch

_MOST_SCAN_POINTS = 400


@dataclass(frozen=True)
class Allowed:
    """Each row's allowed intervals. Equal bounds fix the interval; a step of 0 allows any."""

    low: FloatArray
    high: FloatArray
    step: FloatArray
    listed: FloatArray | None = None  # rows x intervals, filled up with NaN. A row with any takes no other


class Curves(Domain):
    """Points (row, interval, figures) in the order they were added. An infinite interval is "never".

    The scan of a row in `sketched` is only estimated, where its kernel can. It gets points as searches ask.
    Its sketch holds the downtime, and the other figures that are `needed`.
    """

    def __init__(
        self,
        batches: Batches,
        allowed: Allowed,
        *,
        fine: bool = True,
        sketched: BoolArray | None = None,
        needed: Collection[str] = (),
    ) -> None:
        self.batches, self.step = batches, allowed.step
        viable, planned, may_idle, estimable = np.zeros((4, len(batches)), dtype=bool)
        for batch, own in batches.pieces():
            viable[own], planned[own] = batch.viable, batch.places > 0
            may_idle[own], estimable[own] = batch.viable_without_tasks, batch.has_estimates
        listed = np.empty((len(batches), 0)) if allowed.listed is None else allowed.listed
        offered = np.isfinite(listed) & (viable & planned)[:, None]
        self.listed = offered.any(axis=1)
        chosen = viable & planned & (allowed.low < allowed.high)
        self.free = chosen & ~self.listed
        never = may_idle & (~planned | (chosen & np.isinf(allowed.high)))
        self._fine = fine
        self.open_low = self.free & (allowed.low == 0) & (allowed.step == 0)
        self.open_high = self.free & np.isinf(allowed.high) & ~never
        self._set_ends(allowed, never)

        self.row: IntArray = np.empty(0, dtype=np.int64)
        self.interval: FloatArray = np.empty(0)
        self.figures = batches.brief(self.row, self.interval)
        fixed, idle = np.flatnonzero(viable & planned & ~self.free & ~self.listed), np.flatnonzero(never)
        self.sketch: Sketch | None = None
        if sketched is not None and not batches.rate:
            sketched = sketched & self.free & estimable
            domain = self.part(slice(None))
            self.sketch = (
                Sketch.of(batches, domain, sketched, self._scanned, needed) if sketched.any() else None
            )
        rows, intervals = self._scanned(np.flatnonzero(self.free & ~self.sketched))
        self.add(
            np.concatenate([fixed, np.nonzero(offered)[0], idle, rows]),
            np.concatenate([allowed.low[fixed], listed[offered], np.full(len(idle), np.inf), intervals]),
        )

    def _set_ends(self, allowed: Allowed, never: BoolArray) -> None:
        rows = np.flatnonzero(self.free)
        scan, high = _scan_of(self.batches, rows, self._fine), allowed.high[rows]
        self.low, self.high = np.array(allowed.low), np.array(allowed.high)
        self.spacing = np.ones(len(never), dtype=np.float32)
        low = np.where(self.open_low[rows], np.minimum(scan.lowest, high / 1e4), allowed.low[rows])
        low = round_to_step(np.maximum(low, self.step[rows]), self.step[rows], up=True)
        # Where "never" stands for the far end, the search need not go on past the asset's whole life.
        far = np.where(never[rows] & scan.saturates, 2, 1e5) * np.maximum(scan.end, low)
        self.high[rows] = round_to_step(np.where(np.isinf(high), far, high), self.step[rows], up=False)
        self.low[rows], self.spacing[rows] = low, scan.spacing

    def _scanned(self, rows: IntArray) -> tuple[IntArray, FloatArray]:
        scan = _scan_of(self.batches, rows, self._fine)
        owner, intervals = _scan_points(scan, self.low[rows], self.high[rows])
        return self.snapped(rows[owner], intervals)

    @property
    def sketched(self) -> BoolArray:
        return self.sketch.rows if self.sketch else np.zeros(len(self.free), dtype=bool)

    def scan(self, rows: BoolArray) -> None:
        """Put the exact scan of these rows in place of their sketch."""
        self.add_new(*self._scanned(np.flatnonzero(rows)))
        self.sketched[rows] = False

    def brackets(self, rows: IntArray, intervals: FloatArray, reach: FloatArray) -> BoolArray:
        """Whether points are known on both sides of each of these, within `reach` in log interval."""
        points = self.along(np.bincount(rows, minlength=len(self.free)) > 0)
        known = self.row[points] + 1j * self.interval[points]
        low, middle, high = (rows + 1j * intervals * np.exp(side * reach) for side in (-1, 0, 1))
        below = np.searchsorted(known, middle, "right") > np.searchsorted(known, low)
        return below & (np.searchsorted(known, high) > np.searchsorted(known, middle))

    @property
    def unsettled(self) -> BoolArray:
        """Rows with a point whose tail could not be summed. Their best interval might lie there."""
        return np.bincount(self.row[np.isnan(self.figures.down)], minlength=len(self.free)) > 0

    def add(self, rows: IntArray, intervals: FloatArray) -> Figures:
        """Evaluate and keep these points."""
        figures = self.batches.brief(rows, intervals)
        self.keep(rows, intervals, figures)
        return figures

    def keep(self, rows: IntArray, intervals: FloatArray, figures: Figures) -> None:
        self.row = np.concatenate([self.row, rows])
        self.interval = np.concatenate([self.interval, intervals])
        self.figures = figures.joined([self.figures, figures])

    def add_new(self, rows: IntArray, intervals: FloatArray) -> int:
        """Add the allowed intervals next to these that are not yet known, and count them."""
        rows, intervals = self.snapped(rows, intervals)
        known = np.isin(self.row, rows)
        new = ~np.isin(rows + 1j * intervals, self.row[known] + 1j * np.minimum(self.interval[known], 1e308))
        self.add(rows[new], intervals[new])
        return int(new.sum())

    def along(self, rows: BoolArray) -> IntArray:
        """The finite points of these rows, by row and then by interval."""
        points = np.flatnonzero((rows & self.free)[self.row] & np.isfinite(self.interval))
        return points[in_order(self.row[points], self.interval[points])]

    def open_end(self, points: IntArray, margin: float = 1.0) -> IntArray:
        """+1 for a point within a factor `margin` of an open high end, -1 of an open low end, else 0."""
        rows, interval = self.row[points], self.interval[points]
        long = self.open_high[rows] & (interval * margin >= self.high[rows])
        short = self.open_low[rows] & (interval <= self.low[rows] * margin)
        return long.astype(np.int64) - short


def _scan_of(batches: Batches, rows: IntArray, fine: bool) -> Scan:
    values = np.ones((len(Scan._fields), len(rows)))
    for kernel, chunk in batches.parts(rows):
        values[:, chunk] = kernel.scan(fine)
    return Scan._make(values)._replace(saturates=Scan._make(values).saturates > 0)


def _scan_points(scan: Scan, low: FloatArray, high: FloatArray) -> tuple[IntArray, FloatArray]:
    start, end = (np.clip(values, low, high) for values in (scan.start, scan.end))
    span = np.log(end / start)
    count = np.clip(np.ceil(span / scan.spacing) + 1, 4, _MOST_SCAN_POINTS).astype(np.int64)
    owner, share = spread(count)
    return owner, np.where(share == 1, end[owner], start[owner] * np.exp(span[owner] * share))


def spread(count: IntArray) -> tuple[IntArray, FloatArray]:
    """For each i, count[i] even steps from 0 to 1, with the i that each belongs to."""
    owner = np.repeat(np.arange(len(count)), count)
    return owner, (np.arange(len(owner)) - (np.cumsum(count) - count)[owner]) / (count[owner] - 1)
