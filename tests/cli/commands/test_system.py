import csv

import pytest

from tests.browser import chromium, tab  # noqa: F401
from tests.running import run
from tests.support import CASES

IEEE = CASES / "ieee-rts-load"
PAIR = "format: 1\nunits: [{id: pump, quantity: 2, shape: 1.5, scale: 1000, cost: 10}]\nstandby: cold\n"


@pytest.fixture
def pair(tmp_path):
    (tmp_path / "pair.yaml").write_text(PAIR)
    return tmp_path / "pair.yaml"


def test_json_has_the_fixed_keys(pair):
    found = run("system", pair, "--at", "1000,1 y", "--json").json
    fixed = (
        "availability unavailability expected_output capacity lole eens mean_life life_variance reliability"
    )
    assert set(fixed.split()) <= set(found)
    assert [row["time"] for row in found["reliability"]] == [1000, 8760]
    assert found["reliability"][0]["value"] == pytest.approx(0.821186, abs=5e-7)


@pytest.mark.parametrize("times", ["-5", "soon", "1,000", "5,,6", "nan", "1e40"])
def test_a_bad_time_is_bad_input(pair, times):
    done = run("system", pair, "--at", times)
    assert done.status == 2 and done.err.startswith("--at: ")


def test_a_target_beyond_the_budget_has_no_answer_and_names_the_budget_that_works(pair):
    pair.write_text(PAIR + "sizing: {min_mean_life: 4000, budget: 25}\n")
    done = run("system", pair)
    assert done.status == 3 and "Raise the budget to 30" in done.words


def test_a_model_too_large_is_refused_with_its_limit_and_an_alternative(pair):
    rows = "".join(f"  - {{id: u{n}, mean_life: {900 + n}, mean_repair: {20 + n}}}\n" for n in range(40))
    pair.write_text(f"format: 1\ncrews: 2\nrepair_order: queue\nunits:\n{rows}")
    done = run("system", pair)
    assert done.status == 2 and "30,000 states" in done.words and "repair_order: shared" in done.words


def test_the_ieee_schedule_for_least_risk_has_no_more_than_the_level_one(tmp_path):
    risks = {}
    for objective in ("min_risk", "level_reserve"):
        arguments = "--objective", objective, "--time-limit", 3, "--out", tmp_path / objective, "--json"
        placed = run("schedule", IEEE / "schedule.yaml", *arguments).json
        found = run("system", IEEE, "--outages", tmp_path / objective / "jobs.csv", "--json").json
        assert found["warnings"] == [] and found["lole"] == pytest.approx(9.39418, abs=5e-6)
        risks[objective] = found["with_outages"]["lole"]
        if objective == "min_risk":
            assert risks[objective] == pytest.approx(placed["objective"], rel=1e-9)
    assert 9.4 < risks["min_risk"] <= risks["level_reserve"]


@pytest.mark.parametrize(
    ("case", "table", "rows"),
    [
        ("three-machines", "states", 8),
        ("heat-transport", "sizing", 6),
        ("ieee-rts-load", "risk_by_period", 52),
    ],
)
def test_each_case_writes_its_tables(case, table, rows, tmp_path):
    assert run("system", CASES / case, "--out", tmp_path).status == 0
    with (tmp_path / f"{table}.csv").open(encoding="utf-8-sig") as file:
        assert len(list(csv.DictReader(file))) == rows


@pytest.mark.browser
def test_the_report_draws_its_charts(pair, tmp_path, tab):  # noqa: F811
    assert run("system", pair, "--out", tmp_path / "out").status == 0
    report = tab.open_report(tmp_path / "out" / "report.html")
    assert report.wait_for_selector(".js-plotly-plot").is_visible()
