"""Random plants, and what any choice of frequencies truly costs on one. All figures are invented.

A truth has the form of tests/reference/plant.truth.json.
"""

import math
from dataclasses import dataclass

import numpy as np

import maintopt

MONTH = 730
BEST_OF = [months * MONTH for months in (1, 2, 3, 6, 12, 24, 36)]
CLASSES = {
    "Pump": ("Seal", "Bearing", "Coupling", "Impeller"),
    "Fan": ("Belt", "Motor", "Bearing"),
    "Conveyor": ("Roller", "Gearbox", "Belt", "Chain"),
    "Compressor": ("Valve", "Control card", "Bearing", "Hose"),
    "Mixer": ("Blade", "Gearbox", "Seal"),
    "Press": ("Hose", "Cylinder", "Sensor", "Valve"),
    "Crane": ("Brake", "Rope", "Motor"),
    "Crusher": ("Liner", "Bearing", "Belt"),
}
GREASING = "Lubricate and clean"


def random_truth(rng, size=1.0):
    """Today's frequencies owe nothing to the distributions, so some are far off and some are right."""
    names = rng.choice(list(CLASSES), rng.integers(3, 8), replace=False).tolist()
    classes = {name: _class(rng, CLASSES[name], size) for name in names}
    return {"downtime_cost": int(rng.choice([100, 250, 400, 800])), "classes": classes}


def _between(rng, low, high):
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def _class(rng, components, size):
    modes, routines = [], []
    for name in rng.choice(components, rng.integers(1, 4), replace=False).tolist():
        kind = rng.choice(["wears", "random", "inspected", "left"], p=[0.45, 0.17, 0.25, 0.13])
        wears = kind == "wears" or (kind != "random" and rng.random() < 0.65)
        part = 50 * int(rng.integers(5, 20))
        mode = {
            "name": name,
            "shape": round(rng.uniform(1.6, 4), 1) if wears else float(rng.choice([0.8, 1, 1, 1])),
            "scale": round(_between(rng, 5000, 45_000) if kind == "wears" else _between(rng, 12_000, 60_000)),
            "pf_interval": round(_between(rng, 600, 3500)) if kind == "inspected" else 0,
            "repair_duration": int(rng.integers(6, 25)),
            "repair_cost": round(part * rng.uniform(2, 4)),
            "planned_duration": 3,
            "planned_cost": part,
        }
        if wears and rng.random() < 0.2:  # not every life is Weibull's
            mode |= {
                "law": "lognormal",
                "shape": round(1.1 / mode["shape"], 2),
                "scale": 0.85 * mode["scale"],
            }
        modes.append(mode)
        if kind == "inspected":
            look = _routine(f"Inspect {name.lower()}", "inspect", [name], 1, 70, rng.choice([1, 3, 3, 6]))
            routines.append(look | {"effectiveness": float(rng.choice([1, 1, 0.9, 0.7]))})
        elif kind != "left":
            months = rng.choice([3, 6, 12, 24])
            routines.append(_routine(f"Replace {name.lower()}", "renew", [name], 2, part, months))
    if len(modes) > 1 and rng.random() < 0.15:
        both = [mode["name"] for mode in modes[:2]]
        cost, name = sum(mode["planned_cost"] for mode in modes[:2]), f"Overhaul {' and '.join(both).lower()}"
        routines = [each for each in routines if each["action"] == "inspect" or each["modes"][0] not in both]
        routines.append(_routine(name, "renew", both, 5, cost, rng.choice([12, 24])))
    routines.append(_routine(GREASING, "keep", [], 0.5, 30, rng.choice([1, 3])))
    return {"assets": max(round(size * _between(rng, 4, 60)), 2), "modes": modes, "routines": routines}


def _routine(name, action, modes, duration, cost, months):
    figures = {"online": action != "renew", "duration": duration, "cost": cost, "today": int(months) * MONTH}
    return {"name": name, "action": action, "modes": modes, **figures}


def _costs(truth, wanted, **plan):
    """The yearly cost of one asset for each class and intervals wanted. With no intervals, at the best."""
    tables = {"assets": [], "modes": [], "routines": []}
    for number, (name, intervals) in enumerate(wanted):
        own, scope = truth["classes"][name], {"applies_to": f"A{number}"}
        tables["assets"].append({"id": f"A{number}", "downtime_cost": truth["downtime_cost"]})
        tables["modes"] += [
            mode | scope | {"pf_interval": mode["pf_interval"] or None} for mode in own["modes"]
        ]
        for at, routine in enumerate(own["routines"]):
            row = {key: value for key, value in routine.items() if key != "today"} | scope
            if intervals is None:
                tables["routines"].append(row | {"current_interval": routine["today"]})
            elif intervals[at]:
                tables["routines"].append(
                    row | {"current_interval": intervals[at], "interval": intervals[at]}
                )
    rows = maintopt.plan({**tables, "plan": {"objective": "cost", **plan}}).steps[0].assets
    costs = {row.asset: row.spend + row.loss for row in rows}
    return [costs[f"A{number}"] for number in range(len(wanted))]


@dataclass(frozen=True)
class Score:
    """True yearly costs, by class."""

    today: dict
    advised: dict
    best: dict
    kept_changed: int

    @property
    def gain(self):
        return sum(self.today.values()) - sum(self.advised.values())

    @property
    def attainable(self):
        return sum(self.today.values()) - sum(self.best.values())

    @property
    def share(self):
        return self.gain / self.attainable if self.attainable > 1e-6 else float(self.gain > -1e-6)

    @property
    def worst_class(self):
        """The most by which a class is worse off, as a share of its cost today."""
        return max(self.advised[name] / cost - 1 for name, cost in self.today.items())


def score(truth, advice):
    """`advice` holds each asset's class, and its intervals in the order of the class's routines."""
    classes = truth["classes"]
    today = {name: tuple(each["today"] for each in own["routines"]) for name, own in classes.items()}
    wanted = list(dict.fromkeys([*today.items(), *advice]))
    cost = dict(zip(wanted, _costs(truth, wanted), strict=True))
    best = _costs(truth, [(name, None) for name in classes], frequencies=BEST_OF)
    assert all(sum(each == name for each, _ in advice) == own["assets"] for name, own in classes.items())
    return Score(
        {name: own["assets"] * cost[name, today[name]] for name, own in classes.items()},
        {name: sum(cost[each] for each in advice if each[0] == name) for name in classes},
        {name: own["assets"] * least for (name, own), least in zip(classes.items(), best, strict=True)},
        sum(
            routine["action"] == "keep" and not math.isclose(interval or 0, routine["today"])
            for name, intervals in advice
            for routine, interval in zip(classes[name]["routines"], intervals, strict=True)
        ),
    )
