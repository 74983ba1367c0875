"""Random lines, and every plan for them. The stops are walked moment by moment."""

import itertools
import math
from dataclasses import replace

import numpy as np
from ruamel.yaml import YAML

from maintopt.case.register.arrays import batches_of
from maintopt.study.routines.choices import Wanted
from maintopt.study.routines.rows import rows_at
from tests.study.cases import case_of
from tests.support import REFERENCE

FREQUENCIES = [1000, 1500, 2500]  # none is a multiple of another
PERIOD, TICK = 45_000, 500  # three cycles of each, so that any cycle below closes


def reference(**plan):
    data = YAML(typ="safe").load(REFERENCE / "line.yaml")
    del data["schedule"]
    data["plan"] |= plan
    return data


def random_line(seed, line=(), **plan):
    """Two members with routines, one on a policy, and an asset outside the line."""
    rng = np.random.default_rng(seed)

    def life():
        return {"shape": rng.uniform(1.8, 3.2), "scale": rng.uniform(2500, 7000)}

    def repair():
        return {"repair_duration": int(rng.integers(10, 40)), "repair_cost": int(rng.integers(2000, 9000))}

    def work(**more):
        return {"duration": int(rng.integers(1, 9)), "cost": int(rng.integers(200, 1500)), **more} | {
            "crew": int(rng.integers(1, 4))
        }

    tested = {"shape": 1.2, "scale": rng.uniform(3e4, 2e5), "hidden": True}
    modes = [
        {"name": "wear", "applies_to": "a", "pf_interval": 1200, "planned_duration": 4, **life(), **repair()},
        {"name": "wear", "applies_to": "b", "failure_cost": 800, **life(), **repair()},
        {"name": "stuck", "applies_to": "b", **tested, **repair()},
        {"name": "wear", "applies_to": "spare", **life(), **repair()},
    ]
    renew = {"name": "renew", "action": "renew", "modes": ["wear"]}
    look = {"name": "look", "applies_to": "a", "action": "inspect", "modes": ["wear"], "effectiveness": 0.8}
    routines = [
        work(**renew, applies_to="a", current_interval=2500, replaces=["look"] * (seed % 3 == 0)),
        work(**look, online=bool(seed % 2)),
        work(**renew, applies_to="b", current_interval=1000),
        work(name="test", applies_to="b", action="inspect", modes=["stuck"], current_interval=1500),
        work(name="grease", applies_to="b", action="keep", current_interval=2500, online=seed % 4 == 1),
        work(**renew, applies_to="spare", current_interval=1500),
    ]
    routines[0] |= {key: routines[0][key] + routines[1][key] for key in ("cost", "duration", "crew")}
    stops = {"stop_duration": int(rng.integers(0, 5)), "stop_cost": int(rng.integers(0, 2000))}
    stops |= {"stop_crew": int(rng.integers(2, 5))} if seed % 3 else {}
    today = {"current_policy": "cycle", "current_repair": "swap", "current_interval": 1500}
    return {
        "assets": [
            {"id": "a", "downtime_cost": rng.uniform(100, 900), "importance": 0.5},
            {"id": "spare", "downtime_cost": 200, "importance": 0.7},
            {"id": "b", "importance": 2},
            {"id": "c", "hidden_share": 0.05 * (seed % 2), "failure_cost": 300, **life(), **today},
        ],
        "modes": modes,
        "routines": routines,
        "tasks": [work(name="check", renewal=0.3, false_alarm=0.02), work(name="overhaul")],
        "repairs": [
            {"name": "swap", "duration": 30, "cost": 6000},
            {"name": "patch", "duration": 20, "cost": 2500, "renewal": 0},
        ],
        "policies": [{"name": "cycle", "cycle": ["check", "overhaul", "check"], "max_interval": 3000}],
        "plan": {
            "frequencies": FREQUENCIES,
            "lines": [
                {"name": "one", "assets": ["a", "b", "c"], "shared_stops": True, **stops, **dict(line)}
            ],
            **plan,
        },
    }


def _options(case, asset, factor):
    """For each: the asset's figures on its own, and the offline jobs at each moment."""
    moments, listed = np.arange(TICK, PERIOD + 1, TICK), case.file.plan.frequencies
    if pm_list := case.applicability.pm_lists.get(asset.id):
        choices = [[each.today] if each.action == "keep" else [*listed, None] for each in pm_list.routines]
        for row in rows_at(case, [Wanted(asset, factor, each) for each in itertools.product(*choices)]):
            due = {each.name: moments % each.interval == 0 for each in row.routines if each.interval}
            for each in pm_list.routines:
                for smaller in each.replaces if each.name in due else ():
                    due[smaller] = due.get(smaller, moments < 0) & ~due[each.name]
            jobs = [
                (due[each.name], each) for each in pm_list.routines if each.name in due and not each.online
            ]
            if row.viable:
                caught = sum(each.planned_repairs * (each.mode.planned_duration or 0) for each in row.modes)
                shares = {**row.shares, "repair": row.shares["repair"] + caught / 8760}
                yield row.spend, row.loss, row.crew_hours, row.restoration_time, *shares.values(), jobs
        return
    for strategy, interval in itertools.product(case.strategies(asset), listed):
        fixed = replace(strategy, policy=strategy.policy.model_copy(update={"rhythm": "fixed"}))
        own = batches_of([asset], [fixed], factor).evaluate(np.array([0]), np.array([float(interval)]))[0]
        place = (moments // interval - 1) % len(strategy.cycle)
        jobs = [((moments % interval == 0) & (place == at), task) for at, task in enumerate(strategy.cycle)]
        yield own.spend, own.loss, own.crew_hours, own.restoration_time, *own.shares, jobs


def every_plan(data, factor=1.0):
    """Figures by name, with an axis for each member and a last one for the asset outside the line."""
    case, (line,) = case_of(data), data["plan"]["lines"]
    assets = {each.id: each for each in case.file.assets}
    members = [assets[name] for name in line["assets"]]
    sums, longest, labour, busy, floors = 0, 0, 0, False, []
    for axis, asset in enumerate(members):
        values, work = [], []
        for spend, loss, crew, mttr, working, hidden, _, repair, jobs in _options(case, asset, factor):
            running = 8760 * (working + hidden)
            penalty = loss - (1 - working) * 8760 * asset.downtime_cost
            rates = np.array([spend, penalty, crew, 8760 * repair]) / running
            values.append([*rates, math.log(1 + hidden / working), mttr, working])
            none = np.zeros((3, PERIOD // TICK))
            work.append(
                sum((np.outer([job.duration, job.duration * job.crew, 1], due) for due, job in jobs), none)
            )
        shape = [-1 if each == axis else 1 for each in range(len(members) + 1)]
        own = np.array(values).T.reshape(7, *shape)
        hours, worked, count = np.array(work).swapaxes(0, 1).reshape(3, *shape, PERIOD // TICK)
        sums, longest, labour, busy = (
            sums + own,
            np.maximum(longest, hours),
            labour + worked,
            busy | (count > 0),
        )
        floors.append(own[-1])
    spend, penalty, crew, repairing, hidden, mttr, _ = sums
    lengths = busy * line["stop_duration"] + np.maximum(longest, labour / line.get("stop_crew", math.inf))
    clock = 1 + repairing + lengths.sum(axis=-1) / PERIOD
    availability, running = np.exp(-hidden) / clock, 8760 / clock
    cost = line.get("downtime_cost", max(each.downtime_cost for each in members))
    spare = np.array([each[:5] for each in _options(case, assets["spare"], factor)]).T
    spend = running * (spend + line["stop_cost"] * busy.sum(axis=-1) / PERIOD) + spare[0]
    down = 2 * (1 - availability) + 0.7 * (1 - spare[4])
    figures = {
        "spend": spend,
        "cost": spend + running * penalty + 8760 * (1 - availability) * cost + spare[1],
        "downtime": 8760 * down,
        "fleet_availability": 1 - down / 2.7,
        "crew_hours": running * crew + spare[2],
        "restoration_time": mttr + spare[3],
        "line": availability,
        "b": floors[1],
    }
    return {name: np.broadcast_to(values, spend.shape).ravel() for name, values in figures.items()}
