"""What a forecast number of jobs will cost, with the scatter of single jobs and the doubt of their mean."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.random import Generator

from maintopt.arrays import FloatArray
from maintopt.study.fit.log.spans import Job

_ENOUGH = 8  # work orders, to tell their own scatter


def booked(jobs: Sequence[Job]) -> FloatArray:
    """An empty cost adds nothing to the spend that the log shows."""
    return np.array([job.row.cost or 0.0 for job in jobs], dtype=np.float64)


def _variation(jobs: Sequence[Job]) -> float:
    """The square of the coefficient of variation."""
    costs = booked(jobs)
    return float(costs.var(ddof=1) / costs.mean() ** 2) if len(costs) > 1 and costs.mean() > 0 else 0.0


def spend(
    count: FloatArray, at_mean: FloatArray, own: Sequence[Job], like: Sequence[Job], rng: Generator
) -> FloatArray:
    """By run, for `count` jobs that cost `at_mean` in all if each costs the mean. Costs are taken as gamma.

    `own` are such jobs in the earlier part, and `like` others that stand in where those are few.
    """
    sample = own if len(own) >= _ENOUGH else like or own
    share = sum(job.row.cost is not None for job in sample) / len(sample) if sample else 0.0
    variation = max(_variation(own), _variation(sample), 1e-9)
    known, jobs = max(len(own), 1) / variation, np.maximum(count, 1) / variation
    doubt = (known + 1) / rng.gamma(known + 2, size=len(count))
    return at_mean * share * doubt * rng.gamma(jobs) / jobs
