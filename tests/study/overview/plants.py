"""An invented plant with known failure distributions, played event by event into a log."""

import datetime as dt
import random

YEAR, MONTH = 8760, 730
START = dt.datetime(2020, 1, 1)
# By type and mode: shape, scale, the cost of a repair, its PM as (action, months, cost), the P-F interval.
TRUTH = {
    "Pump": {
        "Seal": (2.5, 9000, 1200, ("renew", 12, 400), 0),
        "Bearing": (2.0, 11000, 2500, ("inspect", 3, 70), 1500),
    },
    "Fan": {"Belt": (3.0, 5000, 500, ("renew", 6, 150), 0), "Motor": (1.0, 20000, 3000, None, 0)},
}


def pm_name(mode, action):
    return f"{'Replace' if action == 'renew' else 'Check'} {mode.lower()}"


def orders(seed, each=10, years=3, change=None, dearer=1.0, skipped=0.05):
    """In the last third, `change` speeds the ageing of some modes, and `dearer` scales repair costs."""
    rng, rows, end = random.Random(seed), [], years * YEAR
    for kind, modes in TRUTH.items():
        for asset in (f"{kind}-{number}" for number in range(each)):
            for mode, truth in modes.items():
                speed = (change or {}).get(mode, 1)
                for at, work, text, hours, cost in _events(rng, mode, truth, end, speed, skipped):
                    cost *= dearer if work != "PM" and at > 2 * end / 3 else 1
                    start = START + dt.timedelta(minutes=round(60 * at))
                    row = {"asset": asset, "kind": work, "text": text, "mode": mode, "start": start}
                    rows += [row | {"duration": round(hours, 1), "cost": round(cost)}] * (at >= 0)
    return rows


def _events(rng, mode, truth, end, speed, skipped):
    shape, scale, price, pm, window = truth
    action, months, pm_cost = pm or ("", 1e6, 0)

    def failure_after(time):
        at, turn = time + rng.weibullvariate(scale, shape), max(2 * end / 3, time)
        return at if at < turn else turn + (at - turn) / speed

    now = -6 * YEAR
    fails, due = failure_after(now), now + months * MONTH * (rng.random() if pm else 1)
    visit = due
    while (now := min(fails, visit)) < end:
        if fails <= visit:
            yield now, "Breakdown", "failed", rng.uniform(2, 10), price * rng.gammavariate(8, 1 / 8)
            fails = failure_after(now)
            continue
        due += months * MONTH
        visit = due + rng.expovariate(1 / (0.05 * months * MONTH))
        if rng.random() < skipped:
            continue
        yield now, "PM", pm_name(mode, action), 2.0 * (action == "renew"), pm_cost
        if action == "inspect" and fails - now < window:
            yield now + 2, "Follow-up", "found worn", 3.0, price / 2 * rng.gammavariate(8, 1 / 8)
        if action == "renew" or fails - now < window:
            fails = failure_after(now + 2)


def log_alone(rows, **settings):
    typed = [row | {"type": row["asset"].split("-")[0]} for row in rows]
    return {"format": 1, "history": {"orders": typed, "failures": "Breakdown", **settings}}


def case(rows, years=3):
    """As an import writes it: no figure but the frequencies."""
    routines = [
        {"name": pm_name(mode, pm[0]), "applies_to": kind, "action": pm[0], "modes": mode}
        | {"current_interval": f"{pm[1]} months", "online": pm[0] == "inspect", "duration": 2}
        for kind, modes in TRUTH.items()
        for mode, (*_, pm, _) in modes.items()
        if pm
    ]
    names = sorted({row["asset"] for row in rows})
    last = (START + dt.timedelta(hours=years * YEAR - 1)).date()
    return {
        "format": 1,
        "assets": [{"id": name, "type": name.split("-")[0], "downtime_cost": 100} for name in names],
        "modes": [{"name": mode, "applies_to": kind} for kind, modes in TRUTH.items() for mode in modes],
        "routines": routines,
        "plan": {"objective": "cost"},
        "history": {"orders": rows, "failures": "Breakdown", "follow_ups": "Follow-up"}
        | {"since": START.date(), "until": last},
    }
