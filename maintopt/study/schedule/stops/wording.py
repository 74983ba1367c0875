"""What a schedule says of its stops."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from maintopt import phrases
from maintopt.schedule.horizon import written
from maintopt.study.schedule.stops.record import LineStops, Stop

_MOST_LINES = 3  # with a sentence of their own
_OVERRUN = 0.1  # of a stop's length: what a planner must be told of
_MORE_JOBS = 0.1  # than the plan has: the fixed dates then do not suit its intervals


def sentences(lines: Sequence[LineStops], stops: Sequence[Stop], currency: str) -> Iterator[str]:
    if len(lines) > _MOST_LINES:
        count, hours = sum(line.totals.stops for line in lines), sum(line.totals.hours for line in lines)
        apart = sum(line.hours_apart for line in lines)
        yield f"{len(lines)} lines make {phrases.count(count, 'stop')}, of {_against(hours, apart)}."
    for line in lines if len(lines) <= _MOST_LINES else ():
        if own := line.totals.stops:
            times = "once" if own == 1 else f"{own:,} times"
            yield f'Line "{line.name}" stops {times}, for {_against(line.totals.hours, line.hours_apart)}.'
    for line in [each for each in lines if each.on_plan][:_MOST_LINES]:
        yield _of_fixed_dates(line, currency)
    if over := [stop for stop in stops if stop.sequenced > stop.length * (1 + _OVERRUN)]:
        worst = max(over, key=lambda stop: stop.sequenced - stop.length)
        yield (
            f"{phrases.count(len(over), 'stop')} will overrun unless jobs can be shared out among the people "
            f"at hand: done in whole crews, that of {written(worst.start)} takes "
            f"{phrases.hours(worst.sequenced)}, not {phrases.hours(worst.length)}. Allow that time, or bring "
            "more people."
        )


def _against(hours: float, apart: float) -> str:
    saved = f": {phrases.hours(apart - hours)} less than the same jobs take one by one" * (
        apart > hours + 1e-9
    )
    return f"{phrases.hours(hours)} in all{saved}"


def _of_fixed_dates(line: LineStops, currency: str) -> str:
    own, plan = line.totals, line.on_plan
    assert plan
    more = own.cost - plan.cost
    if abs(more) + abs(own.hours - plan.hours) < 1e-6 and own.late <= plan.late and own.jobs == plan.jobs:
        return f'The fixed dates of "{line.name}" hold the same work as the plan\'s own, at the same cost.'
    cost = (
        f"{phrases.money(abs(more), currency)} {'more' if more > 0 else 'less'}"
        if abs(more) > 1e-6
        else "the same"
    )
    broken = [
        f"{phrases.count(number, 'job')} {what}"
        for number, what in ((own.skipped - plan.skipped, "skipped"), (own.late - plan.late, "done late"))
        if number > 0
    ]
    risk = f" They also leave {' and '.join(broken)}; the failures that this adds are not priced." * bool(
        broken
    )
    advice = (
        " Jobs are done early to meet them. To plan for their rhythm, list it and its multiples in "
        "plan.frequencies."
    ) * (own.jobs > plan.jobs * (1 + _MORE_JOBS) and own.jobs > plan.jobs + 1)
    return (
        f'On the plan\'s own dates "{line.name}" would make {phrases.count(plan.stops, "stop")} of '
        f"{phrases.hours(plan.hours)}, with {phrases.count(plan.jobs, 'job')} against {own.jobs:,}. "
        f"The fixed dates cost {cost} in work and lost production.{risk}{advice}"
    )


def method(stops: Sequence[Stop]) -> Iterator[str]:
    if not stops:
        return
    yield (
        "Stops are dated first, by rule and not by the integer program; the objective and its bound hold for "
        "those dates. In a stop, assets are worked on side by side and labour is spread evenly."
    )
    worst = max(stops, key=lambda stop: stop.sequenced - stop.length)
    if worst.sequenced > worst.length + 1e-6:
        yield (
            "A stop's length takes every hand as busy throughout. With each job done in one go, some take "
            f"longer: at worst {phrases.hours(worst.sequenced)} for {phrases.hours(worst.length)}, "
            f"on {written(worst.start)}."
        )
