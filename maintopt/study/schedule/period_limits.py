"""A schedule's limits, period by period."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from maintopt.arrays import FloatArray
from maintopt.case.register.schema import RedundantGroup
from maintopt.case.schedule.schema import ScheduleSection
from maintopt.errors import some_of, suggest
from maintopt.schedule.horizon import Horizon
from maintopt.schedule.problem import Limit
from maintopt.study.schedule.work import Worklist


def loads_by_period(section: ScheduleSection, horizon: Horizon) -> list[tuple[FloatArray, FloatArray]]:
    """Each period's loads, and the hours that each lasts in it. Without a load table, demand is the load."""
    edges = horizon.edges
    if not section.load:
        demand = np.broadcast_to(section.demand or 0.0, horizon.periods).astype(float)
        return list(zip(demand[:, None], np.diff(edges)[:, None], strict=True))
    load, step = np.array([row.load for row in section.load]), section.load_step
    found = []
    for begin, end in zip(edges[:-1] / step, edges[1:] / step, strict=True):
        rows = np.arange(min(int(begin + 1e-9), len(load) - 1), min(int(np.ceil(end - 1e-9)), len(load)))
        found.append((load[rows], step * (np.minimum(rows + 1, end) - np.maximum(rows, begin))))
    return found


def demand_of(section: ScheduleSection, horizon: Horizon) -> FloatArray | None:
    """By period: as given, or else the peak load."""
    if section.demand is not None:
        return np.broadcast_to(section.demand, horizon.periods).astype(float)
    if section.load:
        return np.array([load.max(initial=0.0) for load, _ in loads_by_period(section, horizon)])
    return None


def limits_of(
    worklist: Worklist, groups: Sequence[RedundantGroup], demand: FloatArray | None
) -> Iterator[Limit]:
    section, plant = worklist.section, worklist.plant

    def each(values: Sequence[float] | float) -> FloatArray:
        return np.broadcast_to(values, worklist.horizon.periods).astype(float)

    if section.crew_limit is not None:
        yield Limit("people", "crew_limit", each(section.crew_limit))
    if section.crew_hours is not None:
        yield Limit("hours", "crew_hours", each(section.crew_hours))
    for crew in section.crews:
        if (trade := worklist.trades.get(crew.trade)) is not None:
            if crew.people is not None:
                yield Limit("people", f'the crew "{crew.trade}"', each(crew.people), trade)
            if crew.hours is not None:
                yield Limit("hours", f'the labour hours of "{crew.trade}"', each(crew.hours), trade)
    _check_trades(worklist)
    for exclusion in section.exclusions:
        name = f'"{exclusion.name}"' if exclusion.name else f"of {some_of(exclusion.assets, 4)}"
        yield Limit(
            "out", f"the exclusion {name}", each(exclusion.max_out), assets=plant.members(exclusion.assets)
        )
    for group in groups:
        spare = len(group.assets) - group.needed
        yield Limit("out", f'the group "{group.name}"', each(spare), assets=plant.members(group.assets))
    for asset in _one_at_a_time(worklist, groups, demand):
        yield Limit("out", f'one job at a time on "{asset}"', each(1), assets=plant.members([asset]))
    if demand is not None:
        installed, needed = sum(plant.capacity.values()), demand * (1 + section.reserve_margin)
        # 100 x 1.15 is not quite 115 in floats.
        room = np.where(np.isclose(installed, needed, rtol=1e-12, atol=0), 0.0, installed - needed)
        yield Limit("capacity", "the reserve margin" if section.reserve_margin else "demand", room)


def _one_at_a_time(
    worklist: Worklist, groups: Sequence[RedundantGroup], demand: FloatArray | None
) -> list[str]:
    """Assets with several series of outages. Routines may meet, unless the asset would then count twice."""
    section, plant = worklist.section, worklist.plant
    firsts = [work for work in worklist.works if work.job.previous < 0 and work.job.outage]
    sets = [each.assets for each in section.exclusions] + [each.assets for each in groups]
    counted = set(plant.members(name for names in sets for name in names))
    if demand is not None or section.objective == "level_reserve":
        counted |= {plant.number[name] for name, size in plant.capacity.items() if size}
    with_routines = {work.asset for work in firsts if work.is_routine}
    return [
        asset
        for asset, number in Counter(work.asset for work in firsts).items()
        if number > 1 and (asset not in with_routines or plant.number[asset] in counted)
    ]


def _check_trades(worklist: Worklist) -> None:
    """A misspelt trade would lift a limit without a word."""
    section = worklist.section
    crews = [crew.trade for crew in section.crews]
    by_trade_alone = crews and section.crew_limit is None and section.crew_hours is None
    free = [trade for trade in worklist.trades if by_trade_alone and trade not in crews]
    with_jobs = {work.trade for work in worklist.works}
    for trade in free:
        what = "jobs" if trade in with_jobs else "repairs"
        whose = f'of the trade "{trade}"' if trade else "without a trade"
        hint = f" {suggest(trade, crews)}" if trade else ""
        worklist.problems.warn(f"No crew limits the {what} {whose}.{hint}", section.place("crews"))
    for crew in section.crews:
        if crew.trade not in worklist.trades:
            hint = suggest(crew.trade, [trade for trade in worklist.trades if trade])
            message = f'No job needs the trade "{crew.trade}", so this limits nothing. {hint}'
            worklist.problems.warn(message.strip(), crew.place("trade"))
