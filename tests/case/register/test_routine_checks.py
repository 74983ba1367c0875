import pytest

from maintopt.errors import InputError
from tests.study.cases import case_of
from tests.study.routines.cases import pumps

_POLICY = {"policies": [{"name": "idle"}], "repairs": [{"name": "mend", "duration": 1, "cost": 1}]}


def refusal(data):
    with pytest.raises(InputError) as caught:
        case_of(data)
    (problem,) = caught.value.problems
    return problem


@pytest.mark.parametrize(
    ("table", "row", "cells", "column", "words"),
    [
        ("routines", 0, {"modes": ["baering"]}, "modes", 'Did you mean "bearing"'),
        ("routines", 0, {"modes": ["seal"]}, "modes", "nothing to see"),
        ("routines", 0, {"modes": []}, "modes", "names no failure mode"),
        ("routines", 0, {"applies_to": "P9"}, "applies_to", "not an asset's id or type"),
        ("routines", 3, {"min_interval": 9000}, "min_interval", "Swap them"),
        ("routines", 3, {"interval": 9000}, "interval", "outside"),
        (
            "routines",
            4,
            {"interval": "optimal", "current_interval": None},
            "current_interval",
            "today's frequency",
        ),
        ("modes", 3, {"hidden": True}, "hidden", "nothing finds it"),
        ("modes", 0, {"repair_renewal": 0.5}, "repair_renewal", "always renews"),
        ("modes", 3, {"repair_renewal": 0, "shape": 2}, "repair_renewal", "nothing renews it"),
        ("modes", 1, {"max_unavailability": 0.01}, "max_unavailability", "is evident"),
        ("modes", 1, {"scale": None}, "scale", "no failure distribution"),
        ("modes", 1, {"mean_life": 5000}, "mean_life", "Keep one"),
        ("modes", 1, {"repair_cost": "much"}, "repair_cost", "much"),
        ("assets", 0, {"scale": 5000, "shape": 2}, "scale", "and modes or routines too"),
        ("assets", 0, {"hidden_share": 0.2}, "hidden_share", "means nothing for it"),
    ],
)
def test_a_fault_is_named_once_at_its_cell(table, row, cells, column, words):
    data = pumps()
    data[table][row] |= cells
    problem = refusal(data)
    assert words in problem.message
    assert column in f"{problem.place.column} {problem.place.key}"


def test_a_policy_that_reaches_only_assets_with_routines_is_refused():
    assert "Write it as a routine" in refusal(pumps() | _POLICY).message


def test_rows_for_all_assets_serve_those_of_their_own_kind():
    data = pumps() | _POLICY
    data["assets"].append({"id": "fan", "mean_life": 9000})
    case = case_of(data)
    assert list(case.applicability.pm_lists) == ["P1", "P2", "P3", "P4"]
    assert [len(case.strategies(asset)) for asset in case.file.assets] == [0, 0, 0, 0, 1]
    assert sum("is left out for fan" in each.message for each in case.warnings) == 5
