import math

import numpy as np
import pytest

from maintopt import InputError
from maintopt.study.interval.run import best_interval

COSTS = {"task_cost": 60, "repair_cost": 6000, "planned_cost": 1500}
BEARING = {"shape": 2.5, "scale": 20000, "pf_interval": 1460, **COSTS}


def simulated_cost(interval, detection, lives=30_000):
    """A year's cost, life after life, with inspections at the multiples of the interval."""
    rng = np.random.default_rng(5)
    now, cost = 0.0, 0.0
    draws = zip(
        (20000 * rng.weibull(2.5, lives)).tolist(), rng.geometric(detection, lives).tolist(), strict=True
    )
    for life, looks in draws:
        seen = (math.floor(max(now + life - 1460, now) / interval + 1e-9) + looks) * interval
        now, cost = (seen, cost + 1500) if seen < now + life else (now + life, cost + 6000)
    return 8760 * (cost / now + 60 / interval)


@pytest.mark.parametrize("detection", [0.6])
def test_the_best_inspection_is_that_of_a_simulation(detection):
    result = best_interval(BEARING | {"detection": detection, "current_interval": "quarterly"})
    assert result.row.spend == pytest.approx(simulated_cost(result.row.interval, detection), rel=0.015)
    assert result.current.spend == pytest.approx(simulated_cost(2190, detection), rel=0.015)
    assert result.without_tasks.spend == pytest.approx(8760 * 6000 / (20000 * math.gamma(1.4)), rel=1e-3)
    others = [simulated_cost(each, detection) for each in (365, 487, 600, 730, 1000, 1460, 2000)]
    assert result.row.spend <= 1.015 * min(others)
    low, high = result.row.near_best
    assert low < result.row.interval <= high


def test_a_perfect_inspection_is_done_once_in_the_p_f_interval():
    assert best_interval(BEARING).row.interval == 1460
    assert best_interval(BEARING | {"interval_step": "1 week"}).row.interval == 8 * 168
    assert best_interval(BEARING | {"max_interval": "monthly"}).row.note == "held by max_interval"


def test_an_inspection_that_costs_more_than_it_saves_is_not_done():
    result = best_interval(BEARING | {"task_cost": 600})  # one saves at most 4,500 x 1,460 / 17,745 = 370
    assert result.answered
    assert result.row.interval is None


@pytest.mark.parametrize(
    ("figures", "message"),
    [
        ({"scale": 9, "pf_interval": 1, "task_cost": 1, "repair_cost": 9}, "planned_cost: This is needed"),
        ({"scale": 9, **COSTS}, "planned_cost: This belongs to an inspection"),
        (BEARING | {"repair_duration": 30, "online": True}, "planned_duration: This is needed"),
        (BEARING | {"false_alarm": 0.1}, "false_alarm: A P-F inspection has no such figure"),
        (BEARING | {"detection": 85}, "detection: 85 is above 1"),
    ],
)
def test_bad_figures_are_named(figures, message):
    with pytest.raises(InputError, match=message):
        best_interval(figures)
