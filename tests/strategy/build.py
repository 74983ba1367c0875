"""Strategies for tests, from plain dictionaries as in reference/strategies.json."""

import numpy as np

from maintopt.life.laws import make_law
from maintopt.strategy.kernels.age_based.kernel import AgeBased
from maintopt.strategy.kernels.age_based.strategies import Tasks

TASK = {
    "duration": 0,
    "cost": 0,
    "renewal": 1,
    "detection": 1,
    "false_alarm": 0,
    "induced_failure": 0,
    "crew": 1,
}
ASSET = {"hazard_factor": 1, "hidden_share": 0, "downtime_cost": 0, "failure_cost": 0, "hours_per_year": 8760}
REPAIR = {"duration": 0, "cost": 0, "renewal": 1, "crew": 1}


def strategies(asset, cycle, repair, rows=1, kernel=AgeBased):
    def column(value):
        return np.full(rows, value, dtype=float)

    law = make_law(asset.get("law", "weibull"), column(asset.get("shape", 1)), column(asset["scale"]))
    tasks = {
        name: np.array([column(task.get(name, default)) for task in cycle]).reshape(len(cycle), rows)
        for name, default in TASK.items()
    }
    return kernel(
        law,
        Tasks(**tasks),
        **{name: column(asset.get(name, default)) for name, default in ASSET.items()},
        **{f"repair_{name}": column(repair.get(name, default)) for name, default in REPAIR.items()},
    )


def evaluate(kernel, interval):
    return kernel.figures(np.broadcast_to(np.asarray(interval, dtype=float), len(kernel)))


def columns(figures):
    return np.array(list(vars(figures).values()))


def random_strategy(rng, laws=("weibull", "exponential", "lognormal", "gamma")):
    """A viable (asset, cycle, repair) with every imperfection, and the edge values 0 and 1 often."""

    def share(low=0.05, high=0.95):
        return float(rng.choice([0, 1, rng.uniform(low, high)], p=[0.25, 0.25, 0.5]))

    law = str(rng.choice(laws))
    while True:
        asset = {
            "law": law,
            "shape": rng.uniform(0.2, 1.0) if law == "lognormal" else rng.uniform(0.7, 5),
            "scale": rng.uniform(1000, 9000),
            "hidden_share": share(),
            "downtime_cost": rng.uniform(10, 500),
            "failure_cost": rng.uniform(0, 5000),
            "hazard_factor": rng.choice([1, 1.3]),
        }
        cycle = [
            {
                "duration": rng.uniform(0.5, 20),
                "cost": rng.uniform(50, 3000),
                "renewal": share(0.2),
                "detection": rng.choice([1, rng.uniform(0.4, 1)]),
                "false_alarm": rng.choice([0, 0.04]),
                "induced_failure": rng.choice([0, 0.02]),
            }
            for _ in range(rng.integers(1, 4))
        ]
        repair = {"duration": rng.uniform(20, 200), "cost": rng.uniform(3000, 20000), "renewal": share(0.3)}
        if strategies(asset, cycle, repair).viable[0]:
            return asset, cycle, repair
