"""What results say of lines."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from maintopt import phrases
from maintopt.advice import Study
from maintopt.case.register.file import Case
from maintopt.errors import Problem, some_of
from maintopt.study import wording
from maintopt.study.lines.gains import Gain, reach_if_shared
from maintopt.study.lines.members import shared_lines
from maintopt.study.plan.steps import pinned
from maintopt.study.rows import StrategyRow

if TYPE_CHECKING:
    from maintopt.study.schedule.stops.record import LineStops

_MOST_TOLD = 3
_WORTH_TELLING = 0.02  # of a line's downtime
_MISLEADING = 0.25  # of a line's saving
APART = "with a stop of its own for each asset's work, at the frequencies that would then be best"


def decision(case: Case, gains: Sequence[Gain]) -> list[str]:
    if len(gains) > _MOST_TOLD:
        often = sorted(each.line.stops for each in gains)
        return [
            f"{len(gains)} lines share their stops, {_between(often[0], often[-1])} a year each. "
            + _saving(case, gains)
        ]
    told = []
    for each in gains:
        line, lengths = each.line, [kind.length for kind in each.line.kinds]
        stops = "needs no planned stop"
        if lengths:
            stops = f"stops {_often(line.stops)}, for {_between(min(lengths), max(lengths), 3)} h at a time"
        told.append(
            f'Line "{line.name}" {stops}, and is available {phrases.share(line.availability)} of the time. '
            + _saving(case, [each]) * bool(lengths)
        )
    return [each.rstrip() for each in told]


def _often(times: float) -> str:
    if (told := phrases.number(times, 2)) == "1" or 1 / 1.05 < times < 1:
        return "once a year"
    return f"{told} times a year" if times > 1 else f"once in {phrases.number(1 / times, 2)} years"


def against_the_schedule(scheduled: Sequence[LineStops]) -> list[str]:
    """Why the schedule names other hours than the plan."""
    if (hours := sum(each.hours_apart - each.totals.hours for each in scheduled)) < 0.05:
        return []
    return [
        f"That is the gain to count on. The schedule's {phrases.hours(hours)} only sets its stops against "
        "the same jobs done one by one, though other frequencies would then be best."
    ]


def overlaps(case: Case, today: Sequence[StrategyRow], planned: Sequence[StrategyRow]) -> list[str]:
    """Where the savings of a line's PMs, added up, would mislead."""
    told = []
    for line in shared_lines(case) if today else ():
        before, after = (rows[line.places[0]].in_line for rows in (today, planned))
        changed = [
            each for at in line.places for each in planned[at].routines if each.changed and each.effect
        ]
        if not (before and after and len(changed) > 1):
            continue
        summed = -sum(each.effect.cost for each in changed if each.effect)
        saved = before.line.spend + before.line.loss - after.line.spend - after.line.loss
        if abs(summed - saved) > _MISLEADING * max(abs(summed), abs(saved), 1.0):
            told.append(
                f'Approve the changes to line "{line.name}" together: as a whole they '
                f"{'save' if saved >= 0 else 'cost'} {wording.money(case, round(abs(saved)))} a year. "
                "Their own savings do not add up to that, since a PM that alone stays as today may need "
                "stops of its own."
            )
    return told[:_MOST_TOLD]


def _between(low: float, high: float, digits: int = 2) -> str:
    return " to ".join(dict.fromkeys(phrases.number(each, digits) for each in (low, high)))


def _saving(case: Case, gains: Sequence[Gain]) -> str:
    hours, money = sum(each.hours for each in gains), sum(each.money for each in gains)
    if abs(hours) < 0.05 and abs(money) < 0.5:
        return "Sharing stops gains nothing here."
    return (
        f"Against the best plan with a stop for each job, that is {phrases.number(abs(hours), 3)} h "
        f"{'less' if hours >= 0 else 'more'} downtime and {wording.money(case, round(abs(money)))} "
        f"{'less' if money >= 0 else 'more'} total cost a year."
    )


def method(case: Case, rows: Sequence[StrategyRow]) -> Iterator[str]:
    if not (members := [row for row in rows if row.in_line]):
        return
    yield (
        "A line with shared stops counts as one asset. Each member's row is its part of the line's figures: "
        "its own jobs and failures, and the stops in proportion to its hours of offline work."
    )
    yield f"The gain of sharing is against the same line {APART}."
    if on_policies := [row for row in members if row.strategy]:
        free = any(row.strategy and row.strategy.is_free for row in on_policies)
        yield "In such a line policies keep a fixed rhythm." + (
            " Their free intervals were chosen among usual ones, from a week to five years; "
            "plan.frequencies lists others."
        ) * (free and not case.file.plan.frequencies)


def sharing_would_help(case: Case, name: str, step: int, reached: float) -> list[str]:
    """For the limit of this name, if it is a line's that does not share its stops."""
    for number, line in enumerate(case.file.plan.lines):
        label = line.name or number + 1
        if name == f'availability of line "{label}"' and not line.shared_stops and len(line.assets) > 1:
            reach = reach_if_shared(case, number, step, pinned)
            if reach is not None and reach - reached > _WORTH_TELLING * (1 - reached):
                return [
                    f'Line "{label}" stops for each job apart. Shared stops would help: with the work done '
                    f"side by side it could reach about {phrases.share(round(reach, 4))}. If it can be "
                    "worked so, set its shared_stops to true, with its stop_duration and stop_crew."
                ]
    return []


def left_out(case: Case, counted: Sequence[str]) -> Iterator[Problem]:
    """For a study that takes each asset on its own, but in the lines of these names."""
    if lines := [line for line in shared_lines(case) if line.name not in counted]:
        names = some_of(f'"{line.name}"' for line in lines)
        yield Problem(
            f"These figures take each asset on its own, with its own downtime_cost, and leave out the shared "
            f"stops of line {names}. Do not set its members' intervals by them. "
            f"To choose those together, {Study('plan'):run}.",
            lines[0].record.place("shared_stops"),
        )
