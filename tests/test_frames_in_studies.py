"""Every study from a dict of DataFrames, held against the same study from its files."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from ruamel.yaml import YAML
from scipy import integrate, optimize

import maintopt
from tests.running import run
from tests.support import ROOT

FROZEN = ROOT / "tests" / "format1"


def with_frames(node):
    """What a file holds, with a DataFrame for each table, and no format."""
    if isinstance(node, dict):
        return {key: with_frames(value) for key, value in node.items() if key != "format"}
    if isinstance(node, str) and node.endswith(".csv"):
        return pd.read_csv(FROZEN / node)
    return pd.DataFrame(node) if isinstance(node, list) and node and isinstance(node[0], dict) else node


def given(name):
    return with_frames(YAML(typ="safe").load(FROZEN / name))


def figures(result):
    return {key: value for key, value in result.items() if key not in ("warnings", "schedule", "graph")}


@pytest.mark.parametrize(
    ("study", "name", "keywords"),
    [
        ("plan", "case.yaml", {}),
        ("plan", "fitted-case.yaml", {}),
        ("evaluate", "case.yaml", {}),
        ("compare", "case.yaml", {}),
        ("frontier", "case.yaml", {"points": np.int64(2)}),
        ("simulate", "case.yaml", {"runs": 20, "years": 0}),
        ("schedule_jobs", "case.yaml", {}),
        ("schedule_jobs", "jobs.yaml", {}),
        ("solve_model", "pump.yaml", {"at": np.array([1, 10])}),
        ("solve_model", "graph.yaml", {"sweep": {"mending": pd.Series([10, 20])}}),
        ("solve_system", "system.yaml", {"at": pd.to_timedelta([4], "D")}),
        ("fit_history", "history.yaml", {"law": "weibull"}),
        ("fit_history", "state-log.yaml", {}),
        ("fit_history", "fitted-case.yaml", {"law": "weibull"}),
    ],
)
def test_frames_give_what_the_file_gives(study, name, keywords):
    results = [getattr(maintopt, study)(source, **keywords) for source in (given(name), FROZEN / name)]
    assert figures(results[0].to_dict()) == figures(results[1].to_dict())
    assert results[0].inputs == ()


def test_a_table_may_still_be_a_path_and_a_case_keeps_its_own_copy():
    data = given("case.yaml") | {"tasks": FROZEN / "tasks.csv"}
    case = maintopt.load_case(data)
    data["repairs"].loc[0, "cost"] = 1
    assert isinstance(case, maintopt.Case) and case.inputs == (FROZEN / "tasks.csv",)
    assert case.file.repairs[0].cost == 6000


def test_a_frame_of_lives_with_its_own_headers():
    lives = pd.DataFrame({"ran": pd.to_timedelta([3, 5, 8, 9], "D"), "broke": [True, True, True, False]})
    columns = {"time": "ran", "event": "broke"}
    for result in (
        maintopt.fit_history(lives, law="exponential", columns=columns),
        maintopt.fit_history({"file": lives, "columns": columns}, law="exponential"),
    ):
        assert (result.fits[0].mean_life, result.time_unit) == (approx(25 * 24 / 3), "h")
    with pytest.raises(maintopt.InputError, match="None of the columns is known"):
        maintopt.fit_history(lives)


def test_a_schedules_frame_serves_as_a_systems_outages(tmp_path):
    system = {
        "units": pd.DataFrame({"id": ["u1", "u2"], "capacity": [100, 60], "availability": 0.9}),
        "load": pd.Series([50.0] * 6),
        "load_step": "1 week",
        "load_start": pd.Timestamp("2027-01-04"),
    }
    jobs = maintopt.schedule_jobs(given("jobs.yaml")).to_frame()
    # One unit is out for three weeks of the six.
    assert maintopt.solve_system(system, outages=jobs).with_outages.lole == approx(168 * 3 * (0.1 + 0.01))


def test_a_problem_names_the_table_and_every_row_by_its_label():
    data = given("case.yaml")
    data["repairs"] = data["repairs"].set_axis([40, 41]).assign(cost=[1, -1])
    data["assets"] = pd.DataFrame({"id": ["P1", "P1"], "shape": 2, "scale": 9}, index=[70, 71])
    with pytest.raises(maintopt.InputError) as raised:
        maintopt.plan(data)
    assert 'repairs, row 41, column "cost": -1 is negative' in str(raised.value)
    (twice,) = [str(each) for each in raised.value.problems if each.place.file == "assets"]
    assert "row 71" in twice and "row 70" in twice


FIRST = "load_case plan evaluate compare frontier sensitivity simulate schedule_jobs solve_model solve_system"


@pytest.mark.parametrize("study", [*FIRST.split(), "fit_history"])
def test_a_source_of_the_wrong_type_is_told_what_is_accepted(study):
    for wrong in (None, 5, b"case.yaml", *([] if study == "fit_history" else [pd.DataFrame(), []])):
        with pytest.raises(maintopt.InputError, match=rf"Expected .*path.*, not {type(wrong).__name__}"):
            getattr(maintopt, study)(wrong)


@pytest.mark.parametrize(
    ("study", "name", "keywords"),
    [
        ("plan", "case.yaml", "objective budget intervals method time_limit"),
        ("evaluate", "case.yaml", "optimise"),
        ("frontier", "case.yaml", "points"),
        ("sensitivity", "case.yaml", "change"),
        ("simulate", "case.yaml", "runs years seed"),
        ("schedule_jobs", "jobs.yaml", "objective time_limit"),
        ("solve_model", "pump.yaml", "at start optimise sweep"),
        ("solve_system", "system.yaml", "at outages"),
        ("fit_history", "lives.csv", "law shape recurrent at ahead reading columns"),
    ],
)
def test_an_argument_of_the_wrong_type_is_an_input_error(study, name, keywords):
    for keyword in keywords.split():
        for wrong in (object(), "?", [object()], {"?": 2}, np.nan, pd.NA, pd.DataFrame({"a": ["x", "y"]})):
            with pytest.raises(maintopt.InputError):
                getattr(maintopt, study)(FROZEN / name, **{keyword: wrong})


@pytest.mark.parametrize("table", [5, {"id": ["a"], "shape": [2]}, pd.Series(["a"]), np.ones((2, 2))])
def test_what_is_no_table_is_refused(table):
    with pytest.raises(maintopt.InputError, match=r"Give a DataFrame|A row needs its column names"):
        maintopt.load_case({"assets": table})


@pytest.mark.real_data
def test_titans_gpus_give_a_fit_and_a_plan_with_no_file_written(real_data, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    gpus = pd.read_csv(real_data / "life" / "titan_gpus.csv")
    columns = {"time": "years", "event": "dead", "group": "batch"}
    fits = {fit.group: fit for fit in maintopt.fit_history(gpus, law="weibull", columns=columns).fits}
    assert sum(fit.failures for fit in fits.values()) == 5089
    assert sum(fit.observations for fit in fits.values()) == 30207
    assert fits["old"].parameters == approx({"shape": 2.638, "scale": 7.112}, abs=5e-4)
    assert fits["new"].parameters["shape"] == approx(1.02, abs=5e-3)

    result = maintopt.plan(
        {  # the costs are invented
            "assets": pd.DataFrame({"id": ["old", "new"]}),
            "history": {"file": gpus, "columns": columns},
            "tasks": [{"name": "swap", "duration": "1 min", "cost": 1000, "renewal": 1}],
            "repairs": [{"name": "replace", "duration": "1 min", "cost": 5000}],
            "policies": [{"name": "by age", "cycle": ["swap"]}, {"name": "run to failure", "cycle": []}],
            "plan": {"objective": "cost"},
        }
    )

    def survival(years):
        return np.exp(-((years / 7.112) ** 2.638))

    best = optimize.minimize_scalar(
        lambda age: (5000 - 4000 * survival(age)) / integrate.quad(survival, 0, age)[0], bounds=(1, 10)
    )
    old, new = result.steps[0].assets
    assert result.status == "optimal" and new.policy == "run to failure"
    assert (old.interval / 8760, old.spend) == (approx(best.x, rel=0.01), approx(best.fun, rel=1e-3))
    assert result._repr_html_() and result.charts()
    assert list(tmp_path.iterdir()) == []


@pytest.mark.real_data
def test_rts_gmlc_gives_its_plan_from_the_command_line_and_from_a_frame(real_data, tmp_path):
    file = real_data / "rts-gmlc" / "gen.csv"
    units = pd.read_csv(file)

    def case(table):
        source = {"file": table, "skip": {"MTTF Hr": [0]}}
        repairs = {"applies_to": "GEN UID", "duration": "MTTR Hr"}
        return {
            "format": 1,
            "assets": source | {"columns": {"id": "GEN UID", "mean_life": "MTTF Hr"}},
            "repairs": source | {"columns": repairs, "defaults": {"name": "repair", "cost": 2e4}},
            "policies": [{"name": "no planned work", "cycle": []}],
        }

    YAML().dump(case(str(file)), tmp_path / "case.yaml")
    done = run("plan", tmp_path, "--json")
    assert (done.status, done.json["status"]) == (0, "optimal")
    rates = {row["asset"]: 1 - row["availability"] for row in done.json["steps"][0]["assets"]}
    assert rates == approx(units[units["MTTF Hr"] > 0].set_index("GEN UID")["FOR"].to_dict())
    assert len(rates) == 94 and maintopt.plan(case(units)).to_dict()["steps"] == done.json["steps"]
