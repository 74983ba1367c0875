"""Present values from new, played event by event from the rules alone. It shares no code with the package."""

import numpy as np

from tests.strategy.build import ASSET, REPAIR, TASK
from tests.strategy.kernels.fixed_rhythm.events import life_of

HORIZON = 9.0  # rate x time


class Purse:
    """Each history's clock and present value. `rate` is for an hour."""

    def __init__(self, rate, downtime_cost, histories):
        self.rate, self.downtime_cost = rate, downtime_cost
        self.now, self.value = np.zeros((2, histories))

    def pay(self, cost, hours_down=0.0):
        """At once, and then stand still."""
        factor = np.exp(-self.rate * self.now)
        self.value += factor * (cost - self.downtime_cost * np.expm1(-self.rate * hours_down) / self.rate)
        self.now = self.now + hours_down

    def annual(self, hours_per_year):
        """The equivalent annual cost, and its standard error."""
        each = self.value * self.rate * hours_per_year
        return each.mean(), each.std() / np.sqrt(len(each))


def policy(asset, cycle, repair, interval, yearly_rate, restarts, rng, histories):
    life, asset, repair = life_of(asset), ASSET | asset, REPAIR | repair
    tasks = {name: np.array([(TASK | task)[name] for task in cycle or [{}]], float) for name in TASK}
    purse = Purse(yearly_rate / asset["hours_per_year"], asset["downtime_cost"], histories)
    (age, clock), place, failed = (
        np.zeros((2, histories)),
        np.zeros(histories, int),
        np.zeros(histories, bool),
    )

    def chance(probability):
        return rng.random(histories) < probability

    def mend(which):
        purse.pay(which * repair["cost"], which * repair["duration"])
        renewed = which & chance(repair["renewal"])
        age[renewed] = 0
        if restarts:
            clock[renewed], place[renewed] = 0, 0
        return renewed

    while (purse.now * purse.rate).min() < HORIZON:
        survival = life.sf(age) * rng.random(histories) ** (1 / asset["hazard_factor"])
        lasts = np.maximum(life.isf(np.maximum(survival, 1e-300)) - age, 0)
        fails = ~failed & (lasts < interval - clock)
        passed = np.where(fails, lasts, interval - clock)
        purse.pay(0, passed * failed)
        purse.now += passed * ~failed
        age += passed
        clock += passed
        purse.pay(fails * asset["failure_cost"])
        failed |= fails & chance(asset["hidden_share"])
        mend(fails & ~failed)

        due, task = ~fails, {name: column[place] for name, column in tasks.items()}
        purse.pay(due * task["cost"], due * task["duration"])
        clock[due], place[due] = 0, (place[due] + 1) % len(tasks["cost"])
        found, alarm = due & failed & chance(task["detection"]), due & ~failed & chance(task["false_alarm"])
        goes_on = (due & ~failed) | (found & ~mend(found))
        purse.pay(alarm * repair["cost"], alarm * repair["duration"])
        age[goes_on & chance(task["renewal"])] = 0
        induced = goes_on & chance(task["induced_failure"])
        purse.pay(induced * asset["failure_cost"])
        failed = (failed & ~found) | induced
    return purse.annual(asset["hours_per_year"])


def routines(asset, modes, routines, yearly_rate, rng, histories):
    """Rows as in a case, in running hours. Modes are Weibull."""
    purse = Purse(yearly_rate / asset["hours_per_year"], asset["downtime_cost"], histories)
    each = np.arange(histories)
    fitted, fails = np.zeros((2, len(modes), histories))
    failed, running = np.zeros(fitted.shape, bool), np.zeros(histories)
    stopping = [mode.get("hidden", False) for mode in modes]

    def draw(number, which, renewed):
        shape, scale = modes[number]["shape"], modes[number]["scale"]
        fitted[number, which & renewed] = running[which & renewed]
        worn = ((running - fitted[number])[which] / scale) ** shape + rng.exponential(size=which.sum())
        fails[number, which], failed[number, which] = (
            fitted[number, which] + scale * worn ** (1 / shape),
            False,
        )

    for number in range(len(modes)):
        draw(number, each >= 0, True)
    count = np.ones((len(routines), histories))
    intervals = np.array([routine["interval"] for routine in routines], float).reshape(-1, 1)
    while (purse.now * purse.rate).min() < HORIZON:
        coming = np.where(failed, np.inf, fails)
        event = np.vstack([coming, count * intervals]).min(axis=0)
        down = failed[stopping].any(axis=0)
        purse.pay(0, (event - running) * down)
        purse.now += (event - running) * ~down
        running = event
        for number, mode in enumerate(modes):
            now = coming[number] == event
            purse.pay(now * asset["failure_cost"])
            if mode.get("hidden"):
                failed[number] |= now
            else:
                purse.pay(now * mode["repair_cost"], now * mode["repair_duration"])
                draw(number, now, rng.random(histories) < mode.get("repair_renewal", 1))
        due = count * intervals <= event + 1e-6
        count += due
        for at in sorted(range(len(routines)), key=lambda at: routines[at]["action"] != "renew"):
            routine = routines[at]
            larger = [
                other for other, own in enumerate(routines) if routine["name"] in own.get("replaces", ())
            ]
            done = due[at] & ~due[larger].any(axis=0)
            purse.pay(done * routine["cost"], done * routine["duration"])
            for number, mode in enumerate(modes):
                if mode["name"] not in routine["modes"]:
                    continue
                works = due[at] & (rng.random(histories) < routine.get("effectiveness", 1))
                if routine["action"] == "inspect":
                    works &= (fitted[number] < running) & (
                        fails[number] <= running + mode.get("pf_interval", 0)
                    )
                    for kind, which in (
                        ("repair", works & failed[number]),
                        ("planned", works & ~failed[number]),
                    ):
                        purse.pay(
                            which * mode.get(f"{kind}_cost", 0), which * mode.get(f"{kind}_duration", 0)
                        )
                draw(number, works, True)
    return purse.annual(asset["hours_per_year"])
