import numpy as np
import pytest

import maintopt
from maintopt.study.interval_curves import curves_of
from tests.study.cases import case_of, random_fleet


def test_estimated_curves_are_within_a_pixel_of_the_exact_ones():
    data = random_fleet(np.random.default_rng(3), 6)
    data["assets"][0]["shape"] = 12  # too steep to estimate
    rows = [row for row in maintopt.evaluate(case_of(data)).rows if row.viable and row.cycle]
    pairs = list(zip(curves_of(rows, 15), curves_of(rows, 15, estimated=True), strict=True))
    for exact, quick in pairs:
        for name in ("availability", "spend"):
            known = getattr(exact, name)
            assert getattr(quick, name) == pytest.approx(known, rel=0, abs=np.ptp(known) / 300)
    assert {exact.spend == pytest.approx(quick.spend, rel=1e-12) for exact, quick in pairs} == {True, False}
