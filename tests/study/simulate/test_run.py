import json
import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import maintopt
from maintopt import progress
from tests.running import run
from tests.study.cases import DRIVES, case_of, drives, one_asset, options_case
from tests.support import CASES

QUICK = {"runs": 200, "intervals": "max_availability"}


def simulated(data, **settings):
    return maintopt.simulate(case_of(data), **settings).to_dict()


def poisson_fleet(assets, **plan):
    """Each asset fails twice a year on average, and is mended at once for 1,000."""
    return {
        "assets": [{"id": f"a{at}", "mean_life": 4380, **asset} for at, asset in enumerate(assets)],
        "repairs": [{"name": "mend", "duration": 0, "cost": 1000}],
        "policies": [{"name": "run to failure", "cycle": []}],
        "plan": {"objective": "cost", **plan},
    }


def is_near(figure, value=None):
    return (
        abs(figure["mean"] - (figure["planned"] if value is None else value)) <= 4 * figure["standard_error"]
    )


def test_a_years_spend_and_its_chance_of_overrun_follow_the_poisson_law():
    result = simulated(poisson_fleet([{"failure_cost": 50}] * 6, budget=14_000), years=1)
    law = stats.poisson(12)
    for year in (result["long_run"], *result["years"]):
        assert [year["spend"][key] for key in ("p10", "p50", "p90")] == pytest.approx(
            1000 * law.ppf([0.1, 0.5, 0.9])
        )
        assert year["overrun_chance"] == pytest.approx(law.sf(14), abs=0.015)
        assert year["spend"]["standard_error"] == pytest.approx(1000 * law.std() / 100, rel=0.1)
        assert is_near(year["spend"], 12_000) and is_near(year["loss"], 600)
        assert year["availability"]["mean"] == pytest.approx(1)
    assert [asset["spend_variance_share"] for asset in result["assets"]] == pytest.approx(
        [1 / 6] * 6, abs=0.01
    )


def test_each_limit_counts_its_own_assets_at_their_own_weights():
    assets = [{"department": "north", "importance": 0.5}] * 2 + [{"department": "south", "importance": 0}] * 3
    departments = [{"department": "south", "budget": 7000}]
    data = poisson_fleet(assets, budget=2500, weighted_budget=True, department_budgets=departments)
    weighted, south = simulated(data, years=0)["long_run"]["limits"]
    assert (weighted["chance"], south["chance"]) == pytest.approx(
        (stats.poisson(4).sf(5), stats.poisson(6).sf(7)), abs=0.015
    )
    assert (weighted["nine_in_ten"], south["nine_in_ten"]) == pytest.approx((3500, 9000))


def test_a_year_can_miss_the_fleets_availability_or_crew_hours():
    data = poisson_fleet([{"hours_per_year": 4380}], fleet_availability=1 - 2.5e-3 / 4380, crew_hours=4.5e-3)
    data["repairs"][0] |= {"duration": 1e-3, "crew": 3}
    availability, crew = simulated(data, years=0)["long_run"]["limits"]
    assert (availability["chance"], crew["chance"]) == pytest.approx(stats.poisson(1).sf([2, 1]), abs=0.015)


def test_the_drives_plan_is_borne_out():
    result = maintopt.simulate(DRIVES, runs=4000, years=0)
    found, (step,) = result.to_dict(), maintopt.plan(DRIVES).to_dict()["steps"]
    assert found["agrees"] and "bears out" in result.summary()
    for asset, row in zip(found["assets"], step["assets"], strict=True):
        assert (asset["policy"], asset["interval"]) == (row["policy"], row["interval"])
        for name in ("availability", "spend", "loss", "failures", "crew_hours"):
            assert is_near(asset[name], row[name])
    assert is_near(found["long_run"]["availability"], step["availability"])
    assert result.to_frame()["spend_mean"].sum() == pytest.approx(found["long_run"]["spend"]["mean"])


def test_a_plan_with_wrong_figures_is_not_borne_out(monkeypatch):
    from maintopt.study.simulate import playing

    true = playing.batches_for
    monkeypatch.setattr(
        playing, "batches_for", lambda rows: true([replace(row, hazard_factor=1.2) for row in rows])
    )
    result = maintopt.simulate(case_of(poisson_fleet([{}] * 3)), runs=1000, years=0)
    assert result.to_dict()["agrees"] is False and "does not bear out" in result.summary()


def test_old_assets_fail_more_in_the_first_year():
    data = one_asset({"shape": 4, "scale": "20 y", "age": "22 y"}, {}, {"duration": 0}, {"cycle": []})
    result = maintopt.simulate(case_of(data), years=2)
    first, second = result.to_dict()["years"]
    survival = np.exp(1.1**4 - np.array([1.15, 1.2]) ** 4)
    assert is_near(first["failures"], 1 - survival[0]) and is_near(
        second["failures"], survival[0] - survival[1]
    )
    assert first["failures"]["planned"] == pytest.approx(1 / (20 * math.gamma(1.25)))
    assert "present ages, year 1 is least like the long run" in result.summary()


def test_each_year_follows_its_step_and_later_years_the_last():
    data = poisson_fleet([{"ageing": 1.0}], steps=2, budget=[3000, 5000])
    years = simulated(data, years=3, runs=4000)["years"]
    assert [year["budget"] for year in years] == [3000, 5000, 5000]
    assert all(is_near(year["failures"], mean) for year, mean in zip(years, [2, 4, 4], strict=True))


def test_a_change_of_strategy_keeps_the_age_and_starts_the_new_cycle():
    data = {
        "assets": [{"id": "pump", "shape": 9, "scale": "90 y", "age": 7000}],
        "tasks": [
            {"name": "look", "duration": 0, "cost": 1, "renewal": 0},
            {"name": "swap", "duration": 0, "cost": 1000},
        ],
        "repairs": [{"name": "mend", "duration": 10, "cost": 0}],
        "policies": [
            {"name": "frugal", "cycle": ["look", "look", "look"], "interval": 6000},
            {"name": "lavish", "cycle": ["swap"], "interval": 2500},
        ],
        "plan": {"steps": 2, "budget": [10, 10_000]},
    }
    # The look comes at 5,000 h. So a swap is overdue at the new year, and three more follow.
    years = simulated(data, runs=20, years=2)["years"]
    assert [year["spend"]["mean"] for year in years] == pytest.approx([1, 4000])


def test_state_graphs_are_simulated_too():
    result = maintopt.simulate(
        CASES / "drive-complex", runs=3000, years=1, intervals="min_cost", budget=1e6
    ).to_dict()
    for asset in result["assets"]:
        assert all(is_near(asset[name]) for name in ("availability", "spend", "loss", "failures"))
    drive = result["assets"][0]
    assert is_near(drive["restoration_time"]) and drive["crew_hours"]["mean"] is None
    assert result["years"][0]["spend"]["standard_error"] > 0.5 * result["long_run"]["spend"]["standard_error"]


def test_ready_made_options_count_at_their_means_and_are_named():
    data = poisson_fleet([{}], budget=9000)
    data["assets"].append({"id": "boiler"})
    data["options"] = [{"asset": "boiler", "policy": "contract", "availability": 0.9, "spend": 5500}]
    result = simulated(data, years=1)
    for year in (result["long_run"], *result["years"]):
        assert year["overrun_chance"] == pytest.approx(stats.poisson(2).sf(3), abs=0.015)
        assert year["downtime"]["p90"] == pytest.approx(876)
    boiler = result["assets"][1]
    assert (boiler["simulated"], boiler["spend"]["planned"], boiler["spend"]["mean"]) == (False, 5500, None)
    assert "boiler" in result["warnings"][0] and "vary more" in result["warnings"][1]
    with pytest.raises(maintopt.InputError, match="No asset of this plan can be simulated"):
        simulated(options_case([[{"availability": 0.9, "spend": 1}]]))


def test_an_asset_that_hardly_fails_proves_nothing():
    result = maintopt.simulate(case_of(poisson_fleet([{"mean_life": 1e9}])), runs=100)
    assert result.to_dict()["agrees"] is None and "more runs" in result.summary()
    json.dumps(result.to_dict(), allow_nan=False)


def test_the_seed_alone_decides_and_the_currency_does_not():
    data = drives(budget=None)
    first = simulated(data, seed=7, years=1, **QUICK)
    assert first == simulated(data, seed=7, years=1, **QUICK)
    assert first["long_run"] != simulated(data, seed=8, years=0, **QUICK)["long_run"]
    for row in (*data["tasks"], *data["repairs"]):
        row["cost"] *= 1024
    dearer = simulated(data, seed=7, years=0, **QUICK)["long_run"]
    assert dearer["spend"]["p90"] == pytest.approx(1024 * first["long_run"]["spend"]["p90"])


@pytest.mark.parametrize(
    "bad", [{"runs": 0}, {"runs": 10**9}, {"runs": 50.5}, {"years": -1}, {"seed": "x"}], ids=str
)
def test_bad_counts_are_refused(bad):
    with pytest.raises(maintopt.InputError, match=f"^{next(iter(bad))}: Give a whole number"):
        maintopt.simulate(DRIVES, **bad)


def test_it_can_be_cancelled():
    def listener(stage, share):
        if stage.startswith("Simulating"):
            raise progress.Cancelled

    with progress.watching(listener), pytest.raises(progress.Cancelled):
        simulated(poisson_fleet([{}]))


def test_the_command_prints_and_writes(tmp_path):
    flags = ("--runs", 200, "--years", 2, "--seed", 3, "--intervals", "max_availability", "--budget", 120_000)
    shown = run("simulate", DRIVES, *flags, "--out", tmp_path)
    assert shown.status == 0 and "The chance that a year overruns the budget of 120,000 EUR" in shown.words
    found = run("simulate", DRIVES, *flags, "--json").json
    assert found == json.loads((tmp_path / "simulation.json").read_text(encoding="utf-8"))
    assert (found["seed"], len(found["years"])) == (3, 2)
    assert f"{found['long_run']['spend']['p90']:,.0f}" in shown.out
    names = {"report.html", "simulation.xlsx", "long_run.csv", "years.csv", "assets.csv"}
    assert names <= {path.name for path in tmp_path.iterdir()}


def test_without_a_plan_it_says_why():
    shown = run("simulate", DRIVES, "--budget", 100, "--intervals", "min_cost", "--json")
    assert (shown.status, shown.json["status"], shown.json["long_run"]) == (3, "infeasible", None)
    assert "budget" in shown.json["reason"]
