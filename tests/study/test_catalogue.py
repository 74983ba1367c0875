"""Which assets count as one."""

import pytest

from maintopt.case.register.schema import Asset
from maintopt.study.catalogue import Catalogue
from tests.study.cases import case_of, one_asset

CASE = case_of(one_asset({"shape": 2, "scale": 1000}, {}, {}))


class Coated(Asset):
    coating: str = "none"


def members(*changes):
    assets = tuple(Coated(id=f"a{at}", shape=2, scale=1000, **own) for at, own in enumerate(changes))
    return [unit.members for unit in Catalogue(CASE.changed(assets=assets)).units]


def test_a_new_column_sets_assets_apart():
    assert members({}, {"coating": "epoxy"}, {}) == [[0, 2], [1]]


@pytest.mark.parametrize("column", ["hidden_share", "importance", "failure_cost", "min_availability"])
def test_a_column_that_a_plan_weighs_sets_assets_apart(column):
    assert members({}, {column: 0.5}) == [[0], [1]]


def test_incidental_columns_do_not():
    assert Asset.incidental <= set(Asset.model_fields)
    assert members({}, {"age": 500, "capacity": 3, "last_overhaul": "2026-01-05"}) == [[0, 1]]
