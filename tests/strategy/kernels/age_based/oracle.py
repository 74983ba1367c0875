"""The strategy rules as one explicit chain, with scipy's laws and quadrature: no code of the package."""

import numpy as np
from scipy import integrate, stats

from tests.strategy.build import ASSET, REPAIR, TASK


def scipy_law(asset):
    shape, scale = asset.get("shape", 1), asset["scale"]
    return {
        "weibull": stats.weibull_min(shape, scale=scale),
        "exponential": stats.expon(scale=scale),
        "lognormal": stats.lognorm(shape, scale=scale),
        "gamma": stats.gamma(shape, scale=scale),
    }[asset.get("law", "weibull")]


def figures(asset, cycle, repair, interval, ages=60):
    """Ages past `ages` intervals are held at that age, so it must be out of reach."""
    law = scipy_law(asset)
    asset, repair, cycle = ASSET | asset, REPAIR | repair, [TASK | task for task in cycle]
    h, p = asset["hidden_share"], repair["renewal"]
    g = h + (1 - h) * p
    start = np.arange(ages) * interval

    def added(time):
        return asset["hazard_factor"] * (law.logsf(start) - law.logsf(start + time))

    worked = integrate.quad_vec(lambda x: np.exp(-g * added(interval * x**3)) * 3 * x**2, 0, 1, epsrel=1e-11)[
        0
    ]
    worked, survived = worked * interval, np.exp(-g * added(interval))
    failures = (1 - survived) / g if g else added(interval)

    size = len(cycle) * ages * 2
    chain, gain = np.zeros((size, size)), {}

    def state(place, age, failed):
        return ((place % len(cycle)) * ages + min(age, ages - 1)) * 2 + failed

    for place, task in enumerate(cycle):
        for age in range(ages):
            for failed in (0, 1):
                here = state(place, age, failed)
                count = 0 if failed else failures[age]
                sound, broken = (0, 1) if failed else (survived[age], h * count)
                found = broken * task["detection"]
                running = sound + found * (1 - p)
                chain[here, 0] += (1 - h) * p * count + found * p
                chain[here, state(place + 1, age + 1, 1)] += broken - found
                for next_age, chance in ((0, task["renewal"]), (age + 1, 1 - task["renewal"])):
                    for induced, odds in ((1, task["induced_failure"]), (0, 1 - task["induced_failure"])):
                        chain[here, state(place + 1, next_age, induced)] += running * chance * odds
                real = (1 - h) * count + found
                repairs = real + sound * task["false_alarm"]
                hidden = interval if failed else (h / g * (interval - worked[age]) if g else 0)
                for name, amount in {
                    "working": 0 if failed else worked[age],
                    "hidden": hidden,
                    "task": (sound + broken) * task["duration"],
                    "repair": repairs * repair["duration"],
                    "spend": (sound + broken) * task["cost"] + repairs * repair["cost"],
                    "failures": count + running * task["induced_failure"],
                    "restoring": hidden + broken * task["duration"] + real * repair["duration"],
                    "oldest": age == ages - 1,
                }.items():
                    gain.setdefault(name, np.zeros(size))[here] = amount

    equations = chain.T - np.eye(size)
    equations[-1] = 1
    visits = np.linalg.solve(equations, np.eye(size)[-1])
    mean = {name: visits @ amounts for name, amounts in gain.items()}
    time = sum(mean[name] for name in ("working", "hidden", "task", "repair"))
    year = asset["hours_per_year"] / time
    down = time - mean["working"]
    return {
        "working": mean["working"] / time,
        "hidden": mean["hidden"] / time,
        "task": mean["task"] / time,
        "repair": mean["repair"] / time,
        "spend": year * mean["spend"],
        "loss": year * (down * asset["downtime_cost"] + mean["failures"] * asset["failure_cost"]),
        "failures": year * mean["failures"],
        "restoration_time": mean["restoring"] / mean["failures"],
    }, mean["oldest"]
