import joblib
import numpy as np
import pytest

import maintopt
from tests.study.cases import DRIVES, case_of, one_asset, random_fleet
from tests.support import reference

FIGURES = ("availability", "spend", "loss", "failures", "restoration_time")


def strategies(data, **settings):
    return maintopt.evaluate(case_of(data), **settings).to_dict()["strategies"]


def test_the_strategies_of_the_drives():
    rows = maintopt.evaluate(DRIVES).to_dict()["strategies"]
    viable = [row for row in rows if row["viable"]]
    assert len(rows) == 72
    for row, known in zip(viable, reference("drives.expected.json")["strategies"], strict=True):
        assert [row[key] for key in ("asset", "policy", "repair")] == [
            known[key] for key in ("asset", "policy", "repair")
        ]
        assert row["interval"] == (known["interval"] and pytest.approx(known["interval"], rel=1e-4))
        assert [row[key] for key in FIGURES] == pytest.approx([known[key] for key in FIGURES], rel=1e-5)
    refused = [row for row in rows if not row["viable"]]
    assert all("never found" in row["note"] and row["availability"] is None for row in refused)


def test_the_frame_has_a_row_a_strategy():
    frame = maintopt.evaluate(maintopt.load_case(DRIVES)).to_frame()
    shares = frame[frame.viable].filter(like="share_").sum(axis=1)
    assert (len(frame), shares.tolist()) == (72, pytest.approx([1] * 57))


def test_the_most_specific_row_of_a_name_applies():
    data = one_asset({"mean_life": 1000}, {}, {}, {"cycle": []})
    data["assets"] = [{"id": name, "type": kind, "mean_life": 1000} for name, kind in ("ax", "bx", "cy")]
    data["repairs"] = [
        {"name": "mend", "applies_to": scope, "duration": duration, "cost": 1}
        for scope, duration in (("a", 1), ("x", 2), (None, 3))
    ]
    assert [row["restoration_time"] for row in strategies(data)] == pytest.approx([1, 2, 3])


@pytest.mark.parametrize(
    ("law", "shape"), [("weibull", 2.2), ("lognormal", 0.7), ("gamma", 3), ("exponential", None)]
)
def test_a_mean_life_is_the_mean_of_every_law(law, shape):
    asset = {"law": law, "shape": shape, "mean_life": "2 months", "hours_per_year": 4000}
    (row,) = strategies(one_asset(asset, {}, {}, {"cycle": []}))
    assert (row["availability"], row["failures"]) == pytest.approx((1460 / 1480, 4000 / 1480), rel=1e-9)


def test_no_best_interval_names_the_setting_and_has_no_figures():
    (row,) = strategies(one_asset({"mean_life": 2000, "hidden_share": 1}, {}, {}), optimise="cost")
    assert (row["viable"], row["interval"], row["spend"]) == (False, None, None)
    assert all(words in row["note"] for words in ("no best interval", "max_interval", "downtime_cost"))


@pytest.mark.parametrize("seed", range(14, 34))
def test_extreme_figures_give_an_answer_or_a_reason(seed):
    rng = np.random.default_rng(seed)
    scale = 10 ** rng.uniform(-3.5, 6.5)
    law = str(rng.choice(["weibull", "gamma", "lognormal"]))
    shape = 0.3 * (10 if law == "lognormal" else 67) ** rng.uniform()
    asset = {
        "law": law,
        "shape": shape,
        "scale": scale,
        "hidden_share": rng.choice([0, 0.2, 1]),
        "downtime_cost": 5,
    }
    task = {
        "duration": scale * 10 ** rng.uniform(-6, 1),
        "renewal": rng.choice([0, 0.3, 1]),
        "detection": 0.8,
    }
    repair = {"duration": scale * 10 ** rng.uniform(-5, 1), "renewal": rng.choice([0.2, 1])}
    data = one_asset(asset, task, repair)
    (best,) = strategies(data)
    data["policies"] = [
        {"name": str(factor), "cycle": ["service"], "interval": scale * factor}
        for factor in (0.01, 0.1, 0.5, 1, 3, 30)
    ]
    fixed = strategies(data)
    assert all(sum(row["shares"].values()) == pytest.approx(1) for row in fixed)
    assert best["downtime"] <= min(row["downtime"] for row in fixed) * (1 + 1e-7)


def test_a_tail_of_a_million_million_intervals_is_summed():
    asset = {"law": "lognormal", "shape": 1.5, "scale": 500}
    data = one_asset(asset, {"renewal": 0, "duration": 0}, {"renewal": 0.2}, {"interval": 5})
    data["policies"].append({"name": "none", "cycle": []})
    inspected, idle = strategies(data)
    assert inspected["failures"] == pytest.approx(idle["failures"], rel=1e-7)


def test_an_asset_that_may_never_be_renewed_is_not_viable():
    data = one_asset({"shape": 2, "scale": 500, "hidden_share": 1}, {"detection": 0}, {"renewal": 0})
    data["tasks"].append({"name": "look", "duration": 1, "cost": 1, "renewal": 0})
    data["policies"] = [{"name": "planned", "cycle": ["service", "look"], "interval": 400}]
    (row,) = strategies(data)
    assert (row["viable"], "renewed so seldom" in row["note"]) == (False, True)


def plan_under(**back_end):
    case = case_of(random_fleet(np.random.default_rng(3), 260, budget=1.8e6, min_availability=0.95))
    with joblib.parallel_config(**back_end):
        return maintopt.plan(case).to_dict()


def test_the_plan_does_not_depend_on_the_number_of_workers():
    assert plan_under(n_jobs=1) == plan_under(n_jobs=3)


def test_the_plan_is_the_same_on_a_dask_cluster():
    distributed = pytest.importorskip("distributed")
    address = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "scheduler_kwargs": {"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    }
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **address) as cluster,
        distributed.Client(cluster),
        distributed.get_task_stream() as tasks,
    ):
        on_cluster = plan_under(backend="dask")
    assert tasks.data
    assert on_cluster == plan_under(n_jobs=1)
