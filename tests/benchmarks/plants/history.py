"""A plant's work orders, by event simulation of docs/methods/routines.md. It uses no kernel."""

from bisect import bisect_left, bisect_right
from typing import NamedTuple

import numpy as np

YEAR = 8760.0
_RUN_IN = 15 * YEAR  # so that the log begins with parts of all ages


class Order(NamedTuple):
    start: float  # hours from the log's start
    asset: int
    kind: str  # pm, breakdown or follow_up
    subject: dict  # the routine or the mode
    hours: float
    downtime: float
    cost: float


def orders_of(rng, own, asset, years, lateness=0.0):
    """For an asset of the class `own`. A PM is late by `lateness` of its interval, and may be missed."""
    end, events, done = years * YEAR, [], []
    for routine in own["routines"]:
        every = routine["today"]
        due = np.arange((-_RUN_IN if routine["modes"] else -every) - rng.uniform(0, every), end, every)
        times = np.sort(due + every * rng.exponential(lateness, len(due)))
        done.append(times[rng.random(len(due)) >= lateness / 3].tolist())
        events += [(at, 0, "pm", routine) for at in done[-1] if at >= 0]
    for mode in own["modes"]:
        acting = [
            (each, at)
            for each, at in zip(own["routines"], done, strict=True)
            if mode["name"] in each["modes"]
        ]
        events += [(at, 1, kind, mode) for at, kind in _ends(rng, mode, acting, end) if at >= 0]
    stopped = 0.0  # the running clock stands still while the asset does
    for clock, _, kind, subject in sorted(events, key=lambda event: event[:2]):
        hours, cost = subject.get("duration"), subject.get("cost")
        if kind != "pm":
            prefix, spread = ("repair", 0.35) if kind == "breakdown" else ("planned", 0.1)
            factors = rng.lognormal(-np.square([spread, 0.2]) / 2, [spread, 0.2])
            hours, cost = factors * [subject[f"{prefix}_duration"], subject[f"{prefix}_cost"]]
        hours = round(float(hours), 1)
        downtime = 0.0 if subject.get("online") else hours
        if (start := clock + stopped + 2 * (kind == "follow_up")) < end:
            yield Order(start, asset, kind, subject, hours, downtime, round(cost))
        stopped += downtime


def _ends(rng, mode, acting, end):
    """When the mode fails, and when it is caught in time."""
    renewals = sorted(at for each, times in acting if each["action"] == "renew" for at in times)
    looks = sorted(
        (at, each.get("effectiveness", 1))
        for each, times in acting
        if each["action"] == "inspect"
        for at in times
    )
    born = -_RUN_IN
    while born < end:
        unit = (
            rng.lognormal(0, mode["shape"]) if mode.get("law") == "lognormal" else rng.weibull(mode["shape"])
        )
        fails = born + mode["scale"] * unit
        renewed = renewals[at] if (at := bisect_right(renewals, born)) < len(renewals) else np.inf
        first = bisect_right(looks, (max(born, fails - mode["pf_interval"]), 2))
        in_sight = looks[first : bisect_left(looks, (min(fails, renewed), 0))]
        caught = next((at for at, chance in in_sight if rng.random() < chance), None)
        if caught is not None:
            yield caught, "follow_up"
        elif fails < renewed:
            yield fails, "breakdown"
        born = min(fails, renewed) if caught is None else caught
