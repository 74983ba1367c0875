"""Strategies whose costs are discounted, from new.

Discounting at a continuous rate is the same as starting anew at that rate (Ross, Applied Probability
Models with Optimization Applications, 1970). So the renewal-reward sums serve as they are, with every
chance times its discount factor, and their cost a unit of time is the equivalent annual cost.
Work is paid for when it starts, and downtime as it passes.
"""

from __future__ import annotations

from dataclasses import dataclass, fields
from typing import NamedTuple

import numpy as np

from maintopt.arrays import FloatArray, IntArray
from maintopt.life.laws import has_constant_hazard
from maintopt.strategy.kernels.age_based.discounted_uptime import Stretch, annuity, discounted_stretch
from maintopt.strategy.kernels.age_based.strategies import Counts, Strategies
from maintopt.strategy.kernels.age_based.transition_matrix import Pair, TransitionMatrix


class Outcome(NamedTuple):
    """What some `Counts` come to, with the tasks that end their intervals. All is discounted."""

    running: FloatArray  # leaves the task working, and not renewed by a repair
    missed: FloatArray  # leaves it still failed
    renewed: FloatArray  # by the repair of a failure that it found
    time: FloatArray
    cost: FloatArray


@dataclass(frozen=True)
class Discounted(Strategies):
    rate: FloatArray  # continuous, for an hour in use
    renewing: FloatArray  # the share of failures that are evident, and whose repair starts a renewal period
    # The end of a very long interval is not solved: failures come at a steady rate in it.
    beyond: FloatArray
    steady: FloatArray

    @classmethod
    def of(cls, given: Strategies, yearly: float) -> Discounted:
        renewing = (1 - given.hidden_share) * given.repair_renewal
        if not given.restarts:
            renewing = np.where(has_constant_hazard(given.life), 0.0, renewing)
        own, none = {each.name: vars(given)[each.name] for each in fields(Strategies)}, np.zeros(len(given))
        return cls(**own, rate=yearly / given.hours_per_year, renewing=renewing, beyond=none, steady=none)

    @property
    def repair_time(self) -> FloatArray:
        return annuity(self.rate, self.repair_duration)

    @property
    def after_repair(self) -> FloatArray:
        return np.exp(-self.rate * self.repair_duration)

    @property
    def stopping_share(self) -> FloatArray:
        """With what the time of a minimal repair takes off all that follows it."""
        stopping = self.hidden_share + self.renewing
        return stopping + np.maximum(1 - stopping, 0) * self.rate * self.repair_time

    def stretch(self, length: FloatArray, since_renewal: FloatArray) -> Stretch:
        """As ages x rows. `since_renewal` holds the ages, in lengths."""
        weight = self.stopping_share * self.hazard_factor
        own = discounted_stretch(self.life, weight, self.rate, since_renewal[:, None] * length, length)
        return own._replace(failures=own.failures * self.hazard_factor)

    def outcome(self, interval: FloatArray, places: IntArray, counts: Counts) -> Outcome:
        """`places` says, in the shape of the counts without their rows, whose task it is."""
        tasks, rate, hidden, whole = self.tasks, self.rate, self.hidden_share, interval + self.beyond
        detection, false_alarm = tasks.detection[places], tasks.false_alarm[places]
        fading = rate * (1 + self.steady * self.repair_time)
        more = counts.reached_sound * annuity(fading, self.beyond)
        sound = counts.reached_sound * np.exp(-fading * self.beyond)
        failures = counts.failures + more * self.steady
        unseen = hidden / np.maximum(self.stopping_share, 1e-100) * counts.lost
        failed = np.maximum(hidden * failures - rate * unseen, 0) + counts.began_failed * np.exp(
            -rate * whole
        )

        after_task = np.exp(-rate * tasks.duration[places])
        found, alarms = failed * after_task * detection, sound * after_task * false_alarm
        mended, repairs = found * self.after_repair, (1 - hidden) * failures + found + alarms
        running = sound * after_task - alarms * rate * self.repair_time + mended * (1 - self.repair_renewal)
        down = (
            unseen
            + counts.began_failed * annuity(rate, whole)
            + (sound + failed) * annuity(rate, tasks.duration[places])
            + repairs * self.repair_time
        )
        cost = (
            (sound + failed) * tasks.cost[places]
            + repairs * self.repair_cost
            + (failures + running * tasks.induced_failure[places]) * self.failure_cost
            + down * self.downtime_cost
        )
        missed, time = failed * after_task * (1 - detection), counts.worked + more + down
        return Outcome(running, missed, mended * self.repair_renewal, time, cost)

    def through_task(
        self, interval: FloatArray, places: IntArray, own: Counts
    ) -> tuple[TransitionMatrix, Pair]:
        """One interval, which gives `own` if it is begun sound, and its task; and the chances of an end."""
        none = np.zeros(len(self))
        renewal, induced = self.tasks.renewal[places], self.tasks.induced_failure[places]
        entries, ends = [], []
        for counts in (own, Counts(none, none, none, none, none + 1)):
            each = self.outcome(interval, places, counts)
            going = each.running * (1 - renewal)
            entries += [going * (1 - induced), going * induced + each.missed]
            by_repair = each.renewed + counts.failures * self.renewing * self.after_repair
            ends.append(each.running * renewal + by_repair + self.rate * each.time)
        return TransitionMatrix(*np.broadcast_arrays(*entries)), (ends[0], ends[1])

    @np.errstate(invalid="ignore")
    def annual_cost(self, interval: FloatArray, counts: Counts) -> FloatArray:
        each = self.outcome(interval, np.arange(self.places), counts)
        cost: FloatArray = self.hours_per_year * each.cost.sum(axis=0) / each.time.sum(axis=0)
        return cost
