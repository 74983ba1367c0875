"""Reading state graphs: what is refused, and what is warned of."""

import pytest

from maintopt.errors import InputError
from maintopt.study.model.run import solve_model
from tests.markov.graphs import graph

BACK = (("a", "w", 1), ("b", "w", 1))


def branch(share, after=1):
    return {"probability": share, "after": after}


@pytest.mark.parametrize(
    ("exits", "words"),
    [
        ([("w", "a", branch(0.6)), ("w", "b", branch(0.3))], 'probabilities of state "w" sum to 0.9'),
        ([("w", "a", branch(0.6)), ("w", "b", branch(0.6)), ("w", "w", branch("rest"))], '"w" sum to 1.2'),
        ([("w", "a", branch(1)), ("w", "b", 5)], 'state "w" some exits have a probability'),
        ([("w", "a", "1 d"), ("w", "b", "24 h")], 'state "w" the fixed clocks .* both ring after 24 h'),
        ([("w", "x", 0), ("x", "w", 0)], 'loop through "w", "x" takes no time'),
        ([("w", "a", {"after": 1, "rate": 1})], 'from "w" to "a" has both after and rate'),
        ([("w", "a", {"cost": 1})], 'from "w" to "a" has neither'),
        ([("w", "a", {"shape": 2})], 'distribution in state "w" needs either a scale or a mean'),
        ([("w", "a", {"law": "gamma", "mean": 2})], 'distribution in state "w" needs a shape'),
        ([("w", "a", {"shape": 1e-3, "scale": 2})], 'distribution in state "w" has no mean'),
        ([("w", "a", "optimal")], "needs a name"),
        ([("w", "a", "interval")], "neither a figure nor a parameter"),
        ([("w", "a", {"rate": -1})], "negative"),
        ([("w", "a", 1e200)], "Keep times between"),
    ],
)
def test_bad_exits_name_their_state(exits, words):
    with pytest.raises(InputError, match=words):
        solve_model(graph(["w"], *exits, *BACK))


def test_an_unknown_state_has_its_line_and_the_nearest_name(tmp_path):
    path = tmp_path / "model.yaml"
    path.write_text(
        "format: 1\nstates: [{name: working, up: true}, {name: repair}]\ntransitions:\n"
        "  - {from: working, to: repiar, rate: 1}\n  - {from: repair, to: working, after: 2 hh}\n",
        encoding="utf-8",
    )
    with pytest.raises(InputError) as caught:
        solve_model(tmp_path)
    by_line = {problem.place.line: problem.message for problem in caught.value.problems}
    assert by_line.keys() == {4, 5}
    assert by_line[4] == 'There is no state "repiar". Did you mean "repair"?'


def test_only_a_time_can_be_optimal():
    with pytest.raises(InputError, match="only a time can be"):
        solve_model(graph(["w"], ("w", "a", {"rate": "r"}), *BACK, parameters={"r": "optimal"}))


@pytest.mark.parametrize("start", ["w", None])
@pytest.mark.parametrize("way_in", [[], [("w", "b", {"rate": 0})]])
def test_an_unreachable_state_gets_a_warning_and_no_share(start, way_in):
    result = solve_model({**graph(["w"], ("w", "a", 9), *way_in, *BACK), "start": start})
    assert result.to_frame().set_index("name")["share"].to_dict() == pytest.approx(
        {"w": 0.9, "a": 0.1, "b": 0}
    )
    assert ['State "b" cannot be reached' in warning.message for warning in result.warnings] == [True]


def test_tables_may_be_files_with_parameters_and_decimal_commas(tmp_path):
    (tmp_path / "states.csv").write_text(
        "name;up;cost_rate\nв работе;да;0\nремонт;нет;12,5\n", encoding="utf-8"
    )
    moves = "from;to;rate;after\nв работе;ремонт;0,01;\nремонт;в работе;;mending\n"
    (tmp_path / "moves.csv").write_text(moves, encoding="utf-8")
    text = "format: 1\nparameters: {mending: 1 d}\nstates: states.csv\ntransitions: moves.csv\n"
    (tmp_path / "model.yaml").write_text(text, encoding="utf-8")
    result = solve_model(tmp_path).to_dict()
    assert (result["unavailability"], result["cost_rate"]) == pytest.approx((24 / 124, 12.5 * 24 / 124))
    assert result["parameters"] == {"mending": 24}
