"""What a schedule says of work that is late on its first day."""

from __future__ import annotations

from maintopt import phrases
from maintopt.errors import some_of
from maintopt.schedule.horizon import Horizon, written
from maintopt.study.schedule.dating import Dating


def overdue_told(dating: Dating | None) -> list[str]:
    if not (dating and (overdue := dating.overdue)):
        return []
    named = some_of((f"{each.asset} ({each.task}, due {written(each.missed[0])})" for each in overdue), 3)
    if dating.backlog_until:
        return [f"Overdue: {named}."]
    rule = {
        "restart": "An overdue task comes first, "
        "and its rhythm restarts from the schedule's first day (overdue: restart).",
        "keep_rhythm": "An overdue task takes the next date of its old rhythm, "
        "and the dates between are missed (overdue: keep_rhythm).",
    }
    if dating.resumed:
        rule["restart"] = (
            "An overdue task comes first. Its rhythm restarts from the schedule's first day, unless it "
            "counts from the due date and the next one is half an interval away (overdue: restart)."
        )
    return [f"Overdue: {named}. {rule[overdue[0].rule]}"]


def catching_up(dating: Dating | None, horizon: Horizon) -> list[str]:
    told = []
    if dating and dating.backlog_until:
        told.append(
            f"Overdue work is spread until {written(horizon.when(dating.backlog_until))}, the most frequent "
            "first; legal duties and tests for hidden failures do not wait."
        )
    if dating and dating.phased_in:
        count = phrases.count(len(dating.phased_in), "PM that is", "PMs that are")
        told.append(f"The new frequency is phased in for {count} late only by it, the oldest first.")
    return told
