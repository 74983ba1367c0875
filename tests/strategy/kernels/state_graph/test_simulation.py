import math

import numpy as np
import pytest
from scipy import special

from maintopt.markov.graph import LAW_NAMES, Exits, Graph
from maintopt.strategy.kernels.state_graph.simulation import graph_years
from maintopt.strategy.simulation import estimate


def graph_of(kinds, cost_rate, rows):
    """Each row is (from, to, law, shape, scale, probability, cost)."""
    stay, target, law, shape, scale, probability, cost = map(np.array, zip(*rows, strict=True))
    law, ones = np.array([LAW_NAMES.index(name) for name in law]), np.ones(len(rows))
    exits = Exits(
        stay, target, law, shape * ones, scale * ones, ones, probability * ones, cost * ones, 0 * stay - 1
    )
    kinds = np.array(kinds)
    graph = Graph(
        kinds == "up", kinds == "failed", np.arange(len(kinds)), np.array(cost_rate, dtype=float), exits, 0
    )
    return graph.with_memory()[0]


def yearly_means(graph, histories=400):
    return np.mean(graph_years(graph, 8760.0, 1, histories, 5, np.random.default_rng(0)), axis=-1)[:, 0]


def test_age_replacement_with_a_service_that_may_go_wrong():
    rows = [
        (0, 2, "weibull", 2.5, 1000, math.nan, 500),
        (0, 1, "fixed", 1, 600, math.nan, 0),
        (1, 0, "fixed", 1, 4, 0.9, 0),
        (1, 2, "gamma", 2, 1, 0.1, 0),
        (1, 2, "fixed", 1, 1e6, 0.0, 0),
        (2, 0, "lognormal", 0.5, 20, math.nan, 0),
    ]
    downtime, spend, failures, _, restoring, _ = yearly_means(
        graph_of(["up", "planned", "failed"], [0, 120, 0], rows)
    )
    # One cycle from new, by renewal and reward.
    serviced = math.exp(-(0.6**2.5))
    worked = 1000 * math.gamma(1.4) * special.gammainc(0.4, 0.6**2.5)
    failed, service, repair = 1 - 0.9 * serviced, serviced * (0.9 * 4 + 0.1 * 2), 20 * math.exp(0.125)
    cycles = 8760 / (worked + service + failed * repair)
    for found, true in [
        (estimate(downtime), cycles * (service + failed * repair)),
        (estimate(spend), cycles * (500 * (1 - serviced) + 120 * service)),
        (estimate(failures), cycles * failed),
        (estimate(restoring, failures), repair),
    ]:
        assert abs(found.mean - true) < 4 * found.standard_error < 0.06 * true


def test_a_start_that_is_left_for_good_does_not_show():
    rows = [
        (0, 0, "fixed", 1, 100, 0.9, 1e6),
        (0, 1, "fixed", 1, 100, 0.1, 1e6),
        (1, 2, "fixed", 1, 800, math.nan, 1),
        (2, 1, "fixed", 1, 76, math.nan, 0),
    ]
    downtime, spend, *_ = yearly_means(graph_of(["up", "up", "planned"], [0, 0, 0], rows))
    assert (downtime.mean(), spend.mean()) == pytest.approx((760, 10))


def test_a_graph_that_comes_to_rest_has_no_long_run_to_play():
    rows = [(0, 1, "exponential", 1, 100, math.nan, 0)]
    assert np.isnan(yearly_means(graph_of(["planned", "up"], [0, 0], rows), histories=20)).all()
