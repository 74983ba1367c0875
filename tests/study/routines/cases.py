"""Invented assets with failure modes and routines, and every plan of a small case."""

import copy
import itertools
from pathlib import Path

import numpy as np
from ruamel.yaml import YAML

import maintopt
from maintopt.case.register.arrays import batches_of
from maintopt.case.register.routine_arrays import RoutinePlan
from maintopt.tabular.schema.frequencies import Frequency
from tests.support import REFERENCE

PUMPS = REFERENCE / "pumps.yaml"
_PUMPS = YAML(typ="safe").load(PUMPS)


def pumps(**plan):
    data = copy.deepcopy(_PUMPS)
    data["plan"] |= plan
    return data


def random_pumps(rng, count, **plan):
    """Each as the reference pumps are, with figures of its own from the same ranges."""
    data, own = pumps() | {"assets": [], "modes": [], "plan": plan}, _PUMPS["modes"][:4]
    for name in (f"P{at}" for at in range(count)):
        costs = {"downtime_cost": 10 ** rng.uniform(1, 3.4), "importance": rng.uniform(0.4, 1)}
        data["assets"].append({"id": name, **costs})
        window = float(rng.choice([730, 1460, 2190]))
        lives = [
            {"shape": rng.uniform(1.9, 2.8), "scale": rng.uniform(13000, 33000), "pf_interval": window},
            {"shape": rng.uniform(2.5, 3.9), "scale": rng.uniform(7000, 15000)},
            {"scale": rng.uniform(1e6, 1.9e6)},
            {"scale": rng.uniform(29000, 35000)},
        ]
        data["modes"] += [mode | life | {"applies_to": name} for mode, life in zip(own, lives, strict=True)]
    return data


def every_combination(case, asset, frequencies, hazard_factor=1.0):
    """The intervals, and the figures, of all that the rules allow. No table or search has a part in it."""
    pm_list, choices = case.applicability.pm_lists[asset.id], []
    for routine in pm_list.routines:
        own = {*frequencies, *([float(routine.current_interval)] if routine.current_interval else [])}
        own = [
            each
            for each in sorted(own)
            if (routine.min_interval or 0) <= each <= (routine.max_interval or np.inf)
        ]
        kept = routine.action == "keep"
        choices.append([routine.current_interval] if kept else own + [None] * (not routine.max_interval))
    listed = list(itertools.product(*choices))
    plans = [RoutinePlan(pm_list, tuple(each and Frequency(each) for each in own)) for own in listed]
    batches = batches_of([asset] * len(plans), plans, hazard_factor)
    figures = batches.evaluate(np.arange(len(plans)), np.full(len(plans), np.inf))
    viable = np.flatnonzero(~np.isnan(figures.down))
    return [listed[at] for at in viable], figures[viable]


MIXED = Path(__file__).with_name("mixed.yaml")


def kept_only():
    """A year costs 12 x 15 + 900 / 2 on each fan."""
    kept = {"action": "keep", "duration": 0}
    return {
        "assets": [{"id": "A1", "type": "Fan"}, {"id": "A2", "type": "Fan"}, {"id": "A3", "type": "Fan"}],
        "routines": [
            {"name": "grease", "cost": 15, "current_interval": "Monthly", **kept},
            {"name": "statutory inspection", "cost": 900, "current_interval": "2Y", **kept},
        ],
    }


def total_cost(data, asset, intervals):
    """One asset's spend and loss at these intervals by name, straight from the kernel. None drops one."""
    case = maintopt.load_case(data)
    own, pm_list = (
        next(each for each in case.file.assets if each.id == asset),
        case.applicability.pm_lists[asset],
    )
    wanted = [intervals.get(each.name, each.current_interval) for each in pm_list.routines]
    plan = RoutinePlan(pm_list, tuple(each and Frequency(each) for each in wanted))
    figures = batches_of([own], [plan], 1.0).evaluate(np.arange(1), np.full(1, np.inf))
    return float(figures.spend[0] + figures.loss[0])
