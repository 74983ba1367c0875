"""Independent components over time: the structure function (Barlow and Proschan, 1975) of their chances."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from maintopt.arrays import BoolArray, FloatArray, IntArray
from maintopt.markov.chain import Matrix, NotSolved
from maintopt.markov.composition import Structure
from maintopt.markov.transient.course import Follower
from maintopt.markov.transient.kolmogorov import Course
from maintopt.markov.transient.renewal import TOLERANCE, WORST_ERROR
from maintopt.numerics.quadrature import integrate


def up_and_down(up: BoolArray) -> FloatArray:
    """The measures that give availability and unavailability, each summed from its own states."""
    return np.column_stack([up, ~up]).astype(np.float64)


@dataclass(frozen=True)
class Product:
    """Follows the whole as a process of two states: up, then down."""

    structure: Structure
    followers: Sequence[Follower]  # one for each kind of component
    up: Sequence[BoolArray]
    kind: IntArray  # of each component

    def _whole(self, own: Sequence[FloatArray]) -> FloatArray:
        """From each kind's chances (times x 2)."""
        up, down = np.array(own).transpose(2, 0, 1)[:, self.kind]
        return np.column_stack(self.structure.chances(up, down))

    @cached_property
    def _parts(self) -> list[tuple[Follower, FloatArray]]:
        return list(zip(self.followers, map(up_and_down, self.up), strict=True))

    @cached_property
    def limit(self) -> FloatArray:
        return self._whole([follower.limit[None] @ measures for follower, measures in self._parts])[0]

    def jumps(self, horizon: float, most: int = 400) -> FloatArray:
        return np.unique(np.concatenate([follower.jumps(horizon, most) for follower in self.followers]))

    def sketch(self, times: FloatArray, measures: Matrix, tolerance: float) -> tuple[FloatArray, FloatArray]:
        points, errors = zip(*(part.sketch(times, own, tolerance) for part, own in self._parts), strict=True)
        whole = self._whole(points)
        return whole @ measures, self._error(points, errors, whole)

    def _error(
        self, points: Sequence[FloatArray], errors: Sequence[FloatArray], whole: FloatArray
    ) -> FloatArray:
        """The whole is up more often the more often any part is, so its worst cases are theirs."""
        if not np.any(errors):
            return np.zeros(len(whole))
        shifts = [np.outer(error, [1, -1]) for error in errors]
        ends = [
            self._whole(
                [np.clip(point + side * shift, 0, 1) for point, shift in zip(points, shifts, strict=True)]
            )
            for side in (1, -1)
        ]
        return np.abs(np.array(ends) - whole)[..., 1].max(axis=0)

    def course(self, times: FloatArray, measures: Matrix | None = None) -> Course:
        courses = [follower.course(times, own) for follower, own in self._parts]
        points = [course.point for course in courses]
        point = self._whole(points)
        error = self._error(points, [np.full(len(times), course.error) for course in courses], point).max()
        mean, mean_error = self._means(times) if times.any() else (point, 0.0)
        if max(error, mean_error) > WORST_ERROR:
            raise NotSolved(
                f"The components' course until {times.max():,.6g} h cannot be worked out to within "
                f"{WORST_ERROR:g}. Ask for an earlier time."
            )
        mean = np.where(times[:, None] > 0, mean, point)
        weigh = np.eye(2) if measures is None else measures
        method = f"the product form, with {' and '.join(dict.fromkeys(course.method for course in courses))}"
        return Course(point @ weigh, mean @ weigh, method, max(float(error), mean_error, 1e-12))

    def _means(self, times: FloatArray) -> tuple[FloatArray, float]:
        """A product's mean is not the product of the means, so it is integrated, on panels that halve."""
        first, last = times[times > 0].min() * 1e-9, times.max()
        spaced = np.geomspace(first, last, int(np.log2(last / first)) + 1)
        edges = np.unique(np.concatenate([[0.0], spaced, times, self.jumps(last).clip(max=last)]))

        def heights(nodes: FloatArray, _: IntArray) -> FloatArray:
            """Up, down, and their error."""
            return np.column_stack(self.sketch(nodes.ravel(), np.eye(2), TOLERANCE)).T.reshape(
                3, *nodes.shape
            )

        def allowed(panel: FloatArray, _: FloatArray) -> FloatArray:
            return 1e-9 * panel + panel[2] + np.array([[1e-250], [1e-250], [np.inf]])

        panels = edges[:-1], edges[1:], np.arange(len(edges) - 1)
        (up, down, doubt), change, _ = integrate(
            heights, *panels, allowed, nodes=6, deepest=30, most_panels=4000
        )
        totals = (edges[1:] <= times[:, None]) @ np.column_stack([up, down, change[:2].max(axis=0) + doubt])
        totals /= np.where(times > 0, totals[:, :2].sum(axis=1), 1.0)[:, None]
        return totals[:, :2], float(totals[:, 2].max())
