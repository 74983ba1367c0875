"""Charts that are described together, against each on its own."""

import json
import math
from datetime import date

import numpy as np
import pytest

from maintopt.report import charts
from maintopt.report.page import Axis, Chart, Series


def drawn(rng):
    """Of so few looks that many are shared, with numbers of any size."""
    xs = [np.sort(10 ** rng.uniform(0, rng.choice([0.1, 1, 4]), 3)).tolist(), ["a", "007", "50%s"], [1, 2, 3]]
    x = [*xs, [date(2027, 1, day) for day in (1, 2, 3)]][rng.integers(4)]
    y = (rng.normal(rng.integers(2) * 5, size=5) * 10.0 ** rng.choice([-30, -5, 0, 13])).tolist()
    series = [Series("100% <b>", x, [y[0], [None, math.inf, y[1]][rng.integers(3)], y[2]])]
    series += [Series("one", x[:1], y[3:4], "mark"), Series("two", x[1:2], y[4:], "mark")]
    return Chart("", Axis("x", "count", log=bool(rng.integers(2))), Axis("y", "share"), series)


def test_a_shared_pattern_gives_each_chart_its_own_looks_and_numbers():
    rng, patterns = np.random.default_rng(1), {}
    blocks = [drawn(rng) for _ in range(200)]
    for block, text in zip(blocks, charts.as_json(blocks, patterns), strict=True):
        spec = json.loads(text)
        assert spec == json.loads(json.dumps(charts.chart(block)))
        given = [y for y in block.series[0].y if y is not None and y < math.inf]
        kept = [y for y in spec["series"][0]["y"] if y is not None]
        assert kept == pytest.approx(given, rel=0, abs=1e-4 * (max(given) - min(given)))
    assert len(patterns) < 150
