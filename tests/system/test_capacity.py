import itertools
import math
from fractions import Fraction

import numpy as np
import pytest

from maintopt.system.capacity import Unit, capacity_table
from maintopt.system.refusal import TooLarge
from maintopt.system.risk import OutageRisk


def enumerated(units):
    """Every combination of states, in exact fractions."""
    table = {}
    for states in itertools.product(*(zip(u.outputs, u.probabilities, strict=True) for u in units)):
        output = sum(Fraction(str(output)) for output, _ in states)
        table[output] = table.get(output, 0) + math.prod(chance for _, chance in states)
    return dict(sorted(table.items()))


def random_units(seed, digits):
    rng = np.random.default_rng(seed)
    units = [Unit.two_state(round(rng.uniform(1, 9), digits), rng.uniform(0.01, 0.3)) for _ in range(4)]
    return [*units, units[0], units[0], Unit((0.0, 2.5, 6.0), (0.1, 0.2, 0.7))]


@pytest.mark.parametrize("digits", [0, 1, 7])
@pytest.mark.parametrize("seed", range(3))
def test_convolution_equals_enumeration(seed, digits):
    units = random_units(seed, digits)
    table, expected = capacity_table(units), enumerated(units)
    assert table.outputs.tolist() == [float(output) for output in expected]
    assert table.probabilities == pytest.approx(list(expected.values()), rel=1e-13, abs=0)
    for load in [0, *list(expected)[::7], Fraction("17.03"), 100]:
        short = {output: chance for output, chance in expected.items() if output < load}
        missed = sum(float(load - output) * chance for output, chance in short.items())
        assert table.loss_probability(float(load)) == pytest.approx(sum(short.values()), rel=1e-12, abs=0)
        assert table.shortfall(float(load)) == pytest.approx(missed, rel=1e-9, abs=0)


@pytest.mark.parametrize(
    ("capacities", "load"),
    [([0.1, 0.2], 0.3), ([0.1, 0.7], 0.8), ([0.3], 0.1 + 0.2), ([100 / 3] * 3, 100), ([1e-9, 7e-9], 8e-9)],
)
def test_a_load_equal_to_the_capacity_is_served(capacities, load):
    units = [Unit.two_state(capacity, 0.1) for capacity in capacities]
    expected = 1 - 0.9 ** len(units)
    assert capacity_table(units).loss_probability([load, load * (1 + 1e-9)]) == pytest.approx([expected, 1])
    assert OutageRisk(units, [[load]]).risk(0) == pytest.approx(expected)


def test_tiny_probabilities_keep_their_digits():
    table = capacity_table({Unit.two_state(5, 1e-9): 20})
    assert table.loss_probability(5) == pytest.approx(1e-180, rel=1e-13, abs=0)
    assert table.shortfall(5) == pytest.approx(5e-180, rel=1e-13, abs=0)


def test_a_thousand_unlike_units_have_the_right_moments():
    rng = np.random.default_rng(0)
    sizes, down = rng.integers(10, 200, 1000), rng.uniform(0.01, 0.1, 1000)
    table = capacity_table(map(Unit.two_state, sizes, down))
    assert table.mean() == pytest.approx(sizes @ (1 - down), rel=1e-12)
    spread = (table.outputs - table.mean()) ** 2 @ table.probabilities
    assert spread == pytest.approx(sizes**2 @ (down * (1 - down)), rel=1e-10)


def test_too_many_outputs_are_refused_and_the_step_it_names_works():
    units = [Unit.two_state(size, 0.05) for size in np.random.default_rng(0).uniform(10, 500, 60)]
    with pytest.raises(TooLarge, match=r"4,000,000.*capacity_step: 0\.1 "):
        capacity_table(units)
    mean = capacity_table(unit.rounded(0.1) for unit in units).mean()
    assert mean == pytest.approx(0.95 * sum(unit.outputs[1] for unit in units), rel=1e-11)


@pytest.mark.parametrize("digits", [1, 7])
def test_the_risk_of_outages_equals_enumeration(digits):
    units, loads = random_units(1, digits), [[8.5, 20.0, 0.0], [14.0], []]
    risk = OutageRisk(units, loads, hours=2.0)

    def expected(period, out):
        table = enumerated([unit for index, unit in enumerate(units) if index not in out])
        lost = sum(chance for load in loads[period] for output, chance in table.items() if output < load)
        return pytest.approx(2 * lost, rel=1e-12, abs=0)

    for period, out in itertools.product(range(3), [set(), {0}, {4, 6}, {0, 4, 5, 2}, set(range(7))]):
        assert risk.risk(period, out) == expected(period, out)
        more, fewer = risk.changes(period, out)
        for unit, kind in enumerate(risk.kind):
            assert (fewer if unit in out else more)[kind] == expected(period, out ^ {unit})
