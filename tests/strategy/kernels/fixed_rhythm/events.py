"""A fixed rhythm played by the rules of docs/methods/plans.md. It shares no code with the package."""

import numpy as np
from scipy import stats

from tests.strategy.build import ASSET, REPAIR, TASK

AMOUNTS = "worked hidden task repair spend failures waiting working_stays hidden_stays tasks repairs"


def life_of(asset):
    law, shape, scale = asset.get("law", "weibull"), asset.get("shape", 1), asset["scale"]
    if law == "normal":
        return stats.truncnorm(-1 / shape, np.inf, scale, shape * scale)
    kinds = {"weibull": stats.weibull_min, "lognormal": stats.lognorm, "gamma": stats.gamma}
    return stats.expon(scale=scale) if law == "exponential" else kinds[law](shape, scale=scale)


def play(asset, cycle, repair, interval, rng, copies, cycles, skipped):
    """Each copy's totals over `cycles`, after `skipped` more."""
    life, asset, repair = life_of(asset), ASSET | asset, REPAIR | repair
    age, failed = np.zeros(copies), np.zeros(copies, dtype=bool)

    def chance(probability):
        return rng.random(copies) < probability

    def mend(which):
        total["repairs"] += which
        renewed = which & chance(repair["renewal"])
        age[renewed] = 0
        return renewed

    for number in range(skipped + cycles):
        if number in (0, skipped):
            total = {name: np.zeros(copies) for name in AMOUNTS.split()}
        for task in (TASK | each for each in cycle):
            left, going = np.full(copies, float(interval)), ~failed
            while going.any():
                survival = life.sf(age[going]) * rng.random(going.sum()) ** (1 / asset["hazard_factor"])
                lasts = np.zeros(copies)
                lasts[going] = np.maximum(life.isf(np.maximum(survival, 1e-300)) - age[going], 0)
                fails, ran = going & (lasts < left), np.minimum(lasts, left)
                total["worked"] += ran
                total["working_stays"] += going
                total["failures"] += fails
                age += ran
                left -= ran
                failed |= fails & chance(asset["hidden_share"])
                mend(going := fails & ~failed)
            age += left
            total["hidden"] += left
            total["hidden_stays"] += failed
            total["waiting"] += left + failed * task["duration"]
            total["tasks"] += 1
            total["task"] += task["duration"]
            total["spend"] += task["cost"]
            found = failed & chance(task["detection"])
            goes_on = ~failed | (found & ~mend(found))
            total["repairs"] += ~failed & chance(task["false_alarm"])
            age[goes_on & chance(task["renewal"])] = 0
            induced = goes_on & chance(task["induced_failure"])
            total["failures"] += induced
            failed = (failed & ~found) | induced
    total["repair"] = total["repairs"] * repair["duration"]
    total["spend"] += total["repairs"] * repair["cost"]
    total["waiting"] += total["failures"] * repair["duration"]
    return total


def figures(asset, cycle, repair, interval, rng, copies=2000, cycles=10, skipped=10):
    """By the name of a figure: its estimate and standard error."""
    total = play(asset, cycle, repair, interval, rng, copies, cycles, skipped)
    time = total["worked"] + total["hidden"] + total["task"] + total["repair"]
    prices = ASSET | asset
    loss = (time - total["worked"]) * prices["downtime_cost"] + total["failures"] * prices["failure_cost"]
    ratios = {
        "working": (total["worked"], time),
        **{state: (total[state], time) for state in ("hidden", "task", "repair")},
        "spend": (total["spend"], time / 8760),
        "loss": (loss, time / 8760),
        "failures": (total["failures"], time / 8760),
        "restoration_time": (total["waiting"], total["failures"]),
        "working_stay": (total["worked"], total["working_stays"]),
        "hidden_stay": (total["hidden"], total["hidden_stays"]),
        "task_stay": (total["task"], total["tasks"]),
        "repair_stay": (total["repair"], total["repairs"]),
    }
    found = {}
    for name, (amount, per) in ratios.items():
        if per.any():
            mean = amount.sum() / per.sum()
            found[name] = mean, np.std(amount - mean * per) / per.mean() / np.sqrt(copies)
    return found
