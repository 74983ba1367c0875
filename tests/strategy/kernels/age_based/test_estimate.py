"""The estimates that rule strategies out, against the exact sums."""

import numpy as np
import pytest

from maintopt.life.laws import Weibull
from maintopt.strategy.figures import Figures
from maintopt.strategy.kernels.age_based.kernel import AgeBased
from maintopt.strategy.kernels.age_based.strategies import Tasks
from maintopt.strategy.kernels.protocol import ESTIMATE_ERROR


def random_strategies(rng, places, rows):
    def drawn(size, low, high, *usual):
        values = rng.uniform(low, high, size)
        for each in usual:
            values = np.where(rng.random(size) < 0.2, each, values)
        return values

    cycle = (places, rows)
    tasks = Tasks(
        duration=drawn(cycle, 0.1, 20),
        cost=drawn(cycle, 10, 3000),
        renewal=drawn(cycle, 0, 1, 0, 1),
        detection=drawn(cycle, 0.05, 1, 1, 1, 0),
        false_alarm=drawn(cycle, 0, 0.05, 0),
        induced_failure=drawn(cycle, 0, 0.05, 0, 0, 0),
        crew=np.ones(cycle),
    )
    shape = np.where(rng.random(rows) < 0.1, 1, np.exp(rng.uniform(np.log(0.5), np.log(12), rows)))
    return AgeBased(
        Weibull(shape, np.exp(rng.uniform(6, 12, rows))),
        tasks,
        hazard_factor=drawn(rows, 0.5, 3, 1),
        hidden_share=drawn(rows, 0, 1, 0, 0, 1),
        downtime_cost=drawn(rows, 1, 500),
        failure_cost=drawn(rows, 0, 3000, 0),
        hours_per_year=np.full(rows, 8760.0),
        repair_duration=drawn(rows, 1, 50),
        repair_cost=drawn(rows, 100, 9000),
        repair_renewal=drawn(rows, 0, 1, 0, 1),
        repair_crew=np.ones(rows),
    )


@pytest.mark.parametrize("places", [1, 2, 5])
@pytest.mark.parametrize("most_shape", [3, 12])  # a batch's steepest shape decides its rules
def test_an_estimate_is_within_its_error_or_is_not_given(places, most_shape):
    rng = np.random.default_rng([places, 0])
    given = random_strategies(rng, places, 1500 // places)
    given = given[given.viable & given.has_estimates & (given.life.shape <= most_shape)]
    usual, far = rng.uniform(-4, 1.5, len(given)), rng.uniform(-9, 13, len(given))
    interval = given.life.scale / places * np.exp(np.where(rng.random(len(given)) < 0.8, usual, far))
    estimates = given.estimates(interval)
    known = ~np.isnan(estimates.down)
    assert known.mean() > 0.85
    exact = vars(Figures.part_of(given[known].figures(interval[known])))
    del exact["working"]  # a sketch takes it from the downtime
    for name, values in exact.items():
        assert np.abs(vars(estimates)[name][known] / values - 1).max() < ESTIMATE_ERROR, name
