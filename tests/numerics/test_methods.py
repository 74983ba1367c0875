import numpy as np
import pytest
from scipy import linalg, sparse, special

from maintopt.numerics.near_best import NEAR, edge_of_near
from maintopt.numerics.quadrature import gauss, integrate, running_integral
from maintopt.numerics.roots import find_root
from maintopt.numerics.search import Domain, Points, least_by_row, minimise
from maintopt.numerics.uniformisation import jump_chain, poisson, walk


def test_each_owner_gets_its_own_integral_however_narrow_its_peak():
    width = np.array([1.0, 1e-2, 1e-4])

    def peak(x, owner):
        return 1 / (1 + (x / width[owner]) ** 2)

    panels = np.zeros(3), np.ones(3), np.arange(3), lambda _, whole: 1e-11 * whole
    found = integrate(peak, *panels, nodes=8, deepest=30)
    assert found.settled
    assert found.value[0] == pytest.approx(width * np.arctan(1 / width), rel=1e-12)
    assert not integrate(peak, *panels, nodes=8, deepest=3).settled


def test_the_running_integral_of_a_cosine_is_a_sine():
    nodes = gauss(12)[0]
    assert running_integral(12) @ np.cos(nodes) == pytest.approx(np.sin(nodes), abs=1e-14)


@pytest.mark.parametrize("with_slope", [True, False])
def test_roots_are_lamberts_function(with_slope):
    wanted = np.geomspace(1e-3, 1e12, 40)

    def miss(x, rows):
        return x * np.exp(x) - wanted[rows], (1 + x) * np.exp(x) if with_slope else None

    found = find_root(miss, np.zeros(40), np.full(40, 800.0), tolerance=1e-12)
    assert found == pytest.approx(special.lambertw(wanted).real, abs=2e-12)


def test_at_a_jump_the_root_is_on_the_side_below_zero():
    (found,) = find_root(lambda x, _: (np.sign(x - 0.3), None), np.zeros(1), np.ones(1), tolerance=1e-9)
    assert 0.3 - 1e-9 <= found <= 0.3


def test_uniformisation_gives_the_matrix_exponential():
    rates = np.random.default_rng(1).random((5, 5)) * (1 - np.eye(5))
    jump, pace = jump_chain(sparse.csr_array(rates))
    batches = walk(jump, np.eye(5)[0])
    seen = np.vstack([next(batches).copy() for _ in range(5)])
    exact = linalg.expm(2 * (rates - np.diag(rates.sum(axis=1))))[0]
    assert poisson(np.arange(len(seen)), 2 * pace) @ seen == pytest.approx(exact, rel=1e-12)


def test_the_search_finds_the_economic_interval_within_bounds_and_on_steps():
    def measure(rows, interval):
        return Points(rows, interval, 50 / interval + interval, -np.ones(len(rows)))

    closed = np.zeros(3, dtype=bool)
    domain = Domain(np.full(3, 2.0), np.array([1e3, 5, 1e3]), np.array([0, 0, 2.0]), closed, closed)
    scan = measure(np.repeat(np.arange(3), 2), np.tile([2.0, 4.0], 3))
    rows, interval, score, _ = map(np.concatenate, zip(scan, *minimise(measure, scan, domain), strict=True))
    assert interval[least_by_row(rows, score, 3)[0]] == pytest.approx([50**0.5, 5, 8], rel=1e-6)


@pytest.mark.parametrize("sign", [-1, 1])
def test_the_near_best_range_ends_where_a_quadratic_says(sign):
    def excess(_, interval):
        return np.log((interval + 1 / interval) / (2 * (1 + NEAR)))

    inner, unknown = (np.ones(1), excess(0, np.ones(1))), np.full((2, 1), np.nan)
    edge = edge_of_near(excess, np.arange(1), inner, unknown, np.array([1e3**sign]), sign)
    assert edge == pytest.approx(1 + NEAR + sign * np.sqrt((1 + NEAR) ** 2 - 1), rel=3e-5)
