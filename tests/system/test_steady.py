import itertools
import math
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from scipy import integrate, stats

from maintopt.system.adequacy import Load, Outage, adequacy
from maintopt.system.importance import by_load, by_structure
from maintopt.system.redundancy import life_of
from maintopt.system.refusal import NoMethod, TooLarge
from maintopt.system.steady import listed_states, steady_of
from maintopt.system.structure import changed
from tests.system.oracle import NamedChain, group, series, unit, weibull

A, B, C = unit(0.01, 10, 2, 60), unit(0.03, 25, 1, 45), unit(0.002, 40, 1, 100)
BRANCH = series(unit(0.01, 10, capacity=50), B)
GROUPS = {
    "independent": group(A, B, C, needed=2),
    "like, one crew": group(replace(A, quantity=4), needed=2, crews=1),
    "one repair time, two crews": group(A, unit(0.05, 10, 2, 20), needed=3, crews=2),
    "a queue": group(A, B, C, needed=2, crews=1),
    "a queue for two crews": group(A, B, C, needed=2, crews=2),
    "crews divide their time": group(A, B, C, needed=2, crews=2, shared_repair=True),
    "cold": group(B, A, C, needed=2, standby_factor=0.0),
    "warm, one crew": group(A, B, C, needed=2, standby_factor=0.3, crews=1),
    "series, one crew": series(A, B, crews=1),
    "series, shared crew": series(A, B, crews=1, shared_repair=True),
    "hot branches": group(replace(BRANCH, quantity=2), C, needed=2),
    "cold branches": group(replace(BRANCH, quantity=2), standby_factor=0.0, crews=1),
    "warm branches": group(replace(BRANCH, quantity=3), needed=2, standby_factor=0.2),
    "pairs in series": series(group(A, standby_factor=0.0), group(B, C)),
    "pairs share a crew": series(group(A, standby_factor=0.5), group(B, C), crews=1),
}


@pytest.mark.parametrize("name", GROUPS)
def test_groups_equal_the_chain_of_named_units(name):
    top, named = GROUPS[name], NamedChain(GROUPS[name])
    availability, stops, outputs = named.long_run()
    steady = steady_of(top)
    assert steady.probabilities == pytest.approx((availability, 1 - availability, stops), rel=1e-8)
    assert dict(zip(steady.table().outputs, steady.table().probabilities, strict=True)) == pytest.approx(
        outputs
    )
    life = life_of(top)
    for time in (7.0, life.moments[0] * 2):
        mean, variance, reliability, density = named.life(time)
        assert life.moments == pytest.approx((mean, variance), rel=1e-8)
        up, _, frequency = life.at(np.array([time]))
        assert (up[0], frequency[0]) == pytest.approx((reliability, density), rel=1e-7)
    if top.is_flat:
        _, states = listed_states(top)
        assert sum(state.probability for state in states if state.up) == pytest.approx(availability)
        assert sum(state.probability * state.output for state in states) == pytest.approx(
            steady.table().mean()
        )


@pytest.mark.parametrize("factor", [1.0, 0.25])
def test_a_thousand_units_with_crews_equal_the_birth_and_death_formula(factor):
    weights = [Fraction(1)]
    for failed in range(1000):
        running = min(1000 - failed, 900) + Fraction(factor) * max(100 - failed, 0)
        weights.append(weights[-1] * running / 10 / min(failed + 1, 100))
    total = sum(weights)
    steady = steady_of(group(unit(0.01, 10, 1000), needed=900, crews=100, standby_factor=factor))
    assert steady.probabilities.up == pytest.approx(float(sum(weights[:101]) / total), rel=1e-9)
    assert steady.sound()[::-1][:300] == pytest.approx(
        [float(w / total) for w in weights[:300]], rel=1e-8, abs=0
    )


@pytest.mark.parametrize(
    ("settings", "expected"),
    [({}, 1e-36), ({"crews": 1}, 720e-36), ({"standby_factor": 0.0}, 1e-36 / 720), ({"needed": 5}, 15e-12)],
)
def test_tiny_unavailabilities_keep_their_digits(settings, expected):
    # The leading term in a repair-to-life ratio of 1e-6; the next is some 1e-6 of it.
    down = steady_of(group(unit(1e-6, 1.0, 6), **settings)).probabilities.down
    assert down == pytest.approx(expected, rel=2e-5, abs=0)


def test_a_failed_switch_keeps_the_pair_down_until_the_repair_ends():
    # Both sound; one in repair; the switch failed; both failed.
    fail, mend, switch = 0.01, 0.1, 0.9
    weights = np.array([1, (fail / mend) * switch, (fail / mend) * (1 - switch), (fail / mend) ** 2 * switch])
    top = group(unit(fail, 1 / mend, 2), standby_factor=0.0, switch=switch, crews=1)
    assert steady_of(top).probabilities.down == pytest.approx(weights[2:].sum() / weights.sum(), rel=1e-12)


def test_an_ageing_cold_pair_with_one_crew_meets_gnedenkos_formula():
    law = stats.weibull_min(2.5, scale=100)
    unmended = integrate.quad(lambda t: law.pdf(t) * math.exp(-t / 40), 0, np.inf)[0]
    top = group(weibull(2.5, 100, 40, 2), standby_factor=0.0, crews=1)
    assert life_of(top).moments[0] == pytest.approx(law.mean() * (1 + 1 / unmended), rel=1e-9)
    assert steady_of(top).probabilities.up == pytest.approx(
        law.mean() / (law.mean() + 40 * unmended), rel=1e-9
    )


def test_the_renewal_method_equals_the_chain_for_a_constant_rate():
    aged, plain = (group(m, standby_factor=0.0, crews=2) for m in (weibull(1, 50, 30, 4), unit(0.02, 30, 4)))
    assert steady_of(aged).methods == {"renewal"}
    assert steady_of(aged).probabilities == pytest.approx(steady_of(plain).probabilities, rel=1e-9)
    assert life_of(aged).moments == pytest.approx(life_of(plain).moments, rel=1e-8)


@pytest.mark.parametrize("crews", [None, 1])
def test_derated_states_share_the_working_time(crews):
    top = group(replace(unit(0.01, 25, 2, 100), derated=((40.0, 0.25),)), crews=crews)
    none, one, both = steady_of(top).sound()
    expected = {0: none, 40: one / 4, 80: both / 16, 100: one * 3 / 4, 140: both * 6 / 16, 200: both * 9 / 16}
    table = steady_of(top).table()
    assert dict(zip(table.outputs, table.probabilities, strict=True)) == pytest.approx(expected)


def test_planned_outages_take_units_away_for_their_part_of_a_step():
    top, load = group(unit(1, 1 / 9, 2, 10, "a")), Load(np.array([10.0, 10.0, 20.0]), 8.0)
    risk = adequacy(top, load, [Outage("a", -5, 4), Outage("a", 14, 18), Outage("a", 15, 16)])
    # By the hours with none, one and both out: 0.01, 0.1 and 1 against 10; 0.19 and 1 against 20.
    assert risk.lole == pytest.approx(4 * 0.1 + 10 * 0.01 + 0.1 + 1 + 2 + 6 * 0.19)
    assert risk.eens == pytest.approx(10 * (4 * 0.1 + 10 * 0.01 + 0.1 + 1) + 2 * 11 + 6 * 2)
    assert risk.lole_days == pytest.approx((2 + 6 * 0.19) / 8)


def _with_perfect(top, name):
    return changed(top, lambda m: replace(m, life=None, stated=(1.0, 0.0)) if m.name == name else m)


def test_criticality_is_the_risk_that_a_perfect_element_removes():
    units = [unit(0.001 * n, 10 + n, capacity=10 * n, name=f"u{n}") for n in range(1, 7)]
    top = series(units[0], group(*units[1:4], needed=2), group(series(units[4]), units[5]))
    ranked = by_structure(top, None)
    assert len(ranked) == 6 and ranked[0].name == "u1"
    for element in ranked:
        left = (
            steady_of(_with_perfect(top, element.name)).probabilities.down / steady_of(top).probabilities.down
        )
        assert element.criticality == pytest.approx(1 - left, rel=1e-9)
    station, load = group(*units), Load(np.array([100.0, 150.0, 175.0]), 1.0)
    for element in by_load(station, load):
        left = adequacy(_with_perfect(station, element.name), load).lole / adequacy(station, load).lole
        assert element.criticality == pytest.approx(1 - left, rel=1e-9)


def test_the_order_of_independent_units_does_not_matter():
    tables = [steady_of(group(*order, needed=3, crews=1)) for order in itertools.permutations((A, B, C))]
    assert [steady.probabilities.down for steady in tables] == pytest.approx(
        [tables[0].probabilities.down] * 6, rel=1e-12
    )


def test_what_has_no_exact_method_is_refused_with_a_way_out():
    unlike = group(*(unit(0.001 * n, 10 + n) for n in range(1, 13)), crews=2)
    with pytest.raises(TooLarge, match=r"30,000 states.*repair_order: shared"):
        steady_of(unlike)
    assert 0 < steady_of(replace(unlike, shared_repair=True)).probabilities.down < 1e-3
    with pytest.raises(NoMethod, match="Give mean_life alone"):
        steady_of(group(weibull(2, 100, 10, 3), needed=2, standby_factor=0.0))
