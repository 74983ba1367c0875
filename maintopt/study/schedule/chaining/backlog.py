"""Keeps work that is late on the first day from all falling on that day."""

from __future__ import annotations

import math
import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

from maintopt.case.register.routine_schema import Routine
from maintopt.schedule.horizon import WEEK, Horizon
from maintopt.schedule.rhythm import spread_share
from maintopt.study.schedule.chain import Chain
from maintopt.study.schedule.dating import Dating
from maintopt.study.schedule.series import Series
from maintopt.study.schedule.updating.standing import Stand

FEW = 10  # overdue jobs; fewer can be done at once
_DUTY = re.compile(r"legal|safety|statutory|hidden failure", re.IGNORECASE)


def may_wait(series: Series) -> bool:
    """Not a legal duty, a test for a hidden failure, or work with a longest wait or a day of its own."""
    source = series.source
    is_duty = isinstance(source, Routine) and _DUTY.search(f"{source.name} {source.why_kept}")
    return not (series.longest or series.guards or source.due_on or is_duty)


def phased_in(series: Series, stand: Stand, before: float, horizon: Horizon, dating: Dating) -> Stand:
    """A PM that only its new, shorter interval makes late. `before` is the interval that it had.

    Such PMs are spread over one new interval, the oldest first, and none is later than it was due before.
    """
    step = series.rhythm.step
    is_new = stand.named is None and stand.start is None and stand.last is not None
    if not is_new or stand.due >= 0 or before <= step * (1 + 1e-6) or not may_wait(series):
        return stand
    if math.isinf(before):
        due = step * spread_share(len(dating.phased_in))
    elif (old_due := stand.due + before - step) >= 0:
        due = old_due * min(step / (before - step), 1)
    else:
        return replace(stand, due=old_due)
    dating.phased_in.append(series.name)
    return replace(stand, due=_working_day(horizon, due), day=0)


def spread(chains: Sequence[Chain], together: Collection[str], dating: Dating) -> None:
    """Where no crew limit does so: overdue work comes on top of a trade's usual work, at that same rate.

    The shortest intervals go first, so that each PM has its turn within its own: the earliest due date
    rule. An asset's offline PMs share a day, and all those of the assets in `together`.
    """
    late = [each for each in chains if each.overdue and each.stand.start is None and not _is_limited(each)]
    if len(late) < FEW:
        return
    horizon, usual = late[0].horizon, defaultdict[str | None, float](float)
    for series in (chain.series for chain in chains):
        for task in series.cycle:
            usual[task.trade] += (task.duration or 0) * task.crew / (series.rhythm.step * len(series.cycle))
    if _labour(late) <= WEEK * sum(usual.values()):
        return
    visits = defaultdict(list)
    for chain in late:
        is_apart = chain.series.online and chain.asset.id not in together
        visits[chain.series.name if is_apart else chain.asset.id].append(chain)
    busy_until = defaultdict[str | None, float](float)
    for own in sorted(visits.values(), key=_urgency):
        trades = {chain.series.cycle[chain.place].trade: 0 for chain in own}
        turn = max(busy_until[each] for each in trades)
        moment = _working_day(horizon, min(*map(_longest_wait, own), turn, horizon.edges[-1] / 2))
        for chain in own:
            trade = chain.series.cycle[chain.place].trade
            busy_until[trade] += _labour([chain]) / usual[trade] if usual[trade] else 0
            if moment:
                chain.put_off(moment)
        dating.backlog_until = max(dating.backlog_until, moment)


def _is_limited(chain: Chain) -> bool:
    section, trade = chain.worklist.section, chain.series.cycle[chain.place].trade
    has_crew = any(crew.trade == trade for crew in section.crews)
    return has_crew or section.crew_limit is not None or section.crew_hours is not None


def _labour(chains: Iterable[Chain]) -> float:
    tasks = (chain.series.cycle[chain.place] for chain in chains)
    return sum((task.duration or 0) * task.crew for task in tasks)


def _longest_wait(chain: Chain) -> float:
    if not may_wait(chain.series):
        return 0.0
    # Later dates that must stay leave it half the time until the next.
    return chain.rhythm.later(chain.beat) / 2 if chain.settled else chain.rhythm.step * (1 - 1e-9)


def _urgency(chains: Sequence[Chain]) -> tuple[float, float]:
    return min((_longest_wait(chain), chain.named) for chain in chains)


def _working_day(horizon: Horizon, moment: float) -> float:
    """The last that begins by then, or else the first day. Beyond the horizon any day serves."""
    if moment >= horizon.edges[-1]:
        return horizon.whole(moment)
    days = horizon.worked_days
    return float(days[at - 1]) if (at := days.searchsorted(moment, "right")) else 0.0
