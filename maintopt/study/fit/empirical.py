"""Age replacement on the Kaplan-Meier curve itself, for lives that no distribution fits.

The cost rate is Barlow and Proschan's (1965), Mathematical Theory of Reliability, chapter 4.
"""

from __future__ import annotations

import numpy as np

from maintopt.case.register.file import Case
from maintopt.case.register.schema import Asset
from maintopt.life.fitting.survival import rate_rise
from maintopt.study.fit.groups import GroupFit
from maintopt.study.fit.life_fit import figure


def best_age(group: GroupFit, asset: Asset, case: Case) -> str:
    """A sentence on the asset's best plain age replacement; empty if it has none, or that does not pay."""
    lives, curve = group.sample.lives, group.curve
    if asset.hidden_share or curve.start or lives.ranged.any() or not rate_rise(lives):
        return ""
    # Each candidate lies just before a failure, and the last is the greatest age on record.
    ages, alive = np.r_[curve.age, lives.longest], np.r_[1, curve.survival]
    up, for_cost = np.cumsum(np.diff(ages, prepend=0) * alive), case.file.plan.objective == "cost"
    options = []
    for strategy in case.applicability.of(asset):
        task, repair = next(iter(strategy.cycle), None), strategy.repair
        if (
            task
            and len(strategy.cycle) == 1
            and task.renewal == repair.renewal == 1
            and not task.induced_failure
        ):
            down = alive * task.duration + (1 - alive) * repair.duration
            spend = alive * (task.cost + task.false_alarm * repair.cost) + (1 - alive) * repair.cost
            cost = spend + (1 - alive) * asset.failure_cost + down * asset.downtime_cost
            yearly = asset.hours_per_year * (cost if for_cost else down) / (up + down)
            options.append((yearly.min(), ages[yearly.argmin()], yearly[-1], task.name))
    if not options or (best := min(options))[0] > 0.95 * best[2]:
        return ""
    least, age, never, name = best
    what = "costs about {} a year" if for_cost else "gives about {} h down a year"
    rival = "running to failure" if alive[-1] == 0 else f"waiting until {figure(lives.longest)} h"
    return (
        f'On their own survival curve, "{name}" at about {figure(age)} h {what.format(figure(least))} for '
        f"{asset.id}, against {figure(never)} for {rival}. That is a hopeful estimate, as the same lives "
        "chose it."
    )
