"""The long-run figures of assets under strategies."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from maintopt.arrays import FloatArray
from maintopt.life.laws import has_constant_hazard
from maintopt.strategy.kernels.age_based.renewal_reward import long_run_counts
from maintopt.strategy.kernels.age_based.strategies import Strategies
from maintopt.strategy.kernels.age_based.uptime import worked_until_renewal

STATES = ("working", "hidden", "task", "repair")
BRIEF = 6  # a search or a plan compares only the first figures
FULL = 14


def _figure(index: int | slice) -> Any:
    return property(lambda self: self.values[index])


@dataclass(frozen=True)
class Figures:
    """Figures x rows in one array, so that rows are cheap to pick and join. NaN where there is none."""

    values: FloatArray

    working = _figure(0)  # availability
    down = _figure(1)  # its complement, with all its digits
    spend = _figure(2)
    loss = _figure(3)
    restoration_time = _figure(4)
    crew_hours = _figure(5)
    failures = _figure(6)
    hidden = _figure(7)
    task = _figure(8)
    repair = _figure(9)
    sojourn = _figure(slice(10, 14))  # by STATES

    def __getitem__(self, rows: Any) -> Figures:
        return Figures(self.values[:, rows])

    @property
    def shares(self) -> FloatArray:
        """By STATES."""
        return np.array([self.working, self.hidden, self.task, self.repair])

    @property
    def cost(self) -> FloatArray:
        return self.spend + self.loss


class _Flow(NamedTuple):
    """What happens over one long stretch of time, by row."""

    worked: FloatArray
    hidden_time: FloatArray
    task_time: FloatArray
    task_time_failed: FloatArray
    task_cost: FloatArray
    task_labour: FloatArray
    failures: FloatArray
    false_alarms: FloatArray
    working_stays: FloatArray
    hidden_stays: FloatArray
    tasks: FloatArray


def evaluate(strategies: Strategies, interval: ArrayLike) -> Figures:
    """Figures at these intervals. An infinite interval means no planned work; NaN where not viable."""
    intervals = np.broadcast_to(np.asarray(interval, dtype=float), len(strategies))
    planned = np.isfinite(intervals) & (strategies.places > 0)
    values = np.full((FULL, len(strategies)), np.nan)
    if (rows := planned & strategies.viable).any():
        some = strategies if rows.all() else strategies[rows]
        values[:, rows] = _figures(some, _with_tasks(some, intervals[rows]))
    if (rows := ~planned & strategies.viable_without_tasks).any():
        values[:, rows] = _figures(strategies[rows], _without_tasks(strategies[rows]))
    return Figures(values)


def _with_tasks(strategies: Strategies, interval: FloatArray) -> _Flow:
    counts = long_run_counts(strategies, interval)
    tasks, hidden, stopping = strategies.tasks, strategies.hidden_share, strategies.stopping_share
    reached_failed = counts.began_failed + hidden * counts.failures
    reached = counts.reached_sound + reached_failed
    left_running = counts.reached_sound + reached_failed * tasks.detection * (1 - strategies.repair_renewal)
    hidden_part = np.divide(hidden, stopping, out=np.zeros_like(hidden), where=stopping > 0)
    by_place = _Flow(
        worked=counts.worked,
        hidden_time=hidden_part * counts.lost + interval * counts.began_failed,
        task_time=reached * tasks.duration,
        task_time_failed=reached_failed * tasks.duration,
        task_cost=reached * tasks.cost,
        task_labour=reached * tasks.duration * tasks.crew,
        failures=counts.failures + left_running * tasks.induced_failure,
        false_alarms=counts.reached_sound * tasks.false_alarm,
        working_stays=counts.failures + counts.reached_sound,
        hidden_stays=reached_failed,
        tasks=reached,
    )
    return _Flow(*(amount.sum(axis=0) for amount in by_place))


def _without_tasks(strategies: Strategies) -> _Flow:
    """The stretch that holds one failure."""
    renewal = np.where(has_constant_hazard(strategies.life), 1.0, strategies.repair_renewal)
    worked = renewal * worked_until_renewal(strategies.life, renewal * strategies.hazard_factor)
    nothing = _Flow(*np.zeros((len(_Flow._fields), len(strategies))))
    return nothing._replace(worked=worked, failures=np.ones_like(worked), working_stays=np.ones_like(worked))


@np.errstate(invalid="ignore", divide="ignore", over="ignore")  # a state never visited has no mean stay
def _figures(strategies: Strategies, flow: _Flow) -> FloatArray:
    repairs = flow.failures + flow.false_alarms
    repair_time = repairs * strategies.repair_duration
    down_time = flow.hidden_time + flow.task_time + repair_time
    time = flow.worked + down_time
    a_year = strategies.hours_per_year / time
    # Where failures are too rare for a float, the wait for a task cannot be weighed.
    can_hide = strategies.hidden_share > 0
    waiting = (flow.hidden_time + flow.task_time_failed) / flow.failures
    waiting = np.where((flow.failures == 0) & ~can_hide, 0.0, waiting)
    return np.array(
        [
            flow.worked / time,
            down_time / time,
            a_year * (flow.task_cost + repairs * strategies.repair_cost),
            a_year * (down_time * strategies.downtime_cost + flow.failures * strategies.failure_cost),
            waiting + strategies.repair_duration,
            a_year * (flow.task_labour + repair_time * strategies.repair_crew),
            a_year * flow.failures,
            flow.hidden_time / time,
            flow.task_time / time,
            repair_time / time,
            flow.worked / flow.working_stays,
            flow.hidden_time / flow.hidden_stays,
            flow.task_time / flow.tasks,
            repair_time / repairs,
        ]
    )
