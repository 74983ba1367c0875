"""What a station or a redundant group delivers, and how many spares it needs."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import replace

from maintopt.case.system.file import System, load_system
from maintopt.case.system.schema import SweepSection
from maintopt.errors import InputError, Place, Problem
from maintopt.study.system.figures import (
    LifeFigures,
    Ranking,
    life_figures,
    long_run_of,
    sweep_of,
    without_repair,
)
from maintopt.study.system.result import SystemResult
from maintopt.system.adequacy import adequacy, against
from maintopt.system.importance import by_load, by_structure
from maintopt.system.refusal import NoMethod, QueueTooLong
from maintopt.system.sizing import fewest_spares, place_spares
from maintopt.system.structure import Machine, without_queues
from maintopt.tabular.formats.frames import FileSource, TableSource, plain
from maintopt.units import HOURS_PER_YEAR, parse_time

MAX_TIMES = 1_000
_MOST_COMPARED = 100  # rows of units, for the life without repair beside the real one
_LATEST = 1e30  # hours
_NO_QUEUE = (
    "A queue of so many unlike units is too large for the exact method, so the figures are for crews that "
    "divide their time among all failed units. Set repair_order: shared to confirm this."
)
_Typed = float | str | None


def solve_system(
    source: FileSource,
    *,
    at: Iterable[float | str] | float | str = (),
    outages: TableSource | None = None,
) -> SystemResult:
    """What a station or a redundant group delivers, and how many spares it needs.

    Args:
        source: A file, a folder that holds system.yaml, or a dict of what the file would hold, with tables as
            in `load_case`.
        at: The times for reliability: hours, or text such as "1 y".
        outages: Planned outages: a schedule's jobs.csv, or its `to_frame()`.
    """
    times = _times(plain(at))
    return _study(load_system(source, outages), times)


def solve_station(
    *,
    machines: _Typed = 3,
    capacity: _Typed = None,
    failure_rate: _Typed = None,
    mean_life: _Typed = None,
    repair_rate: _Typed = None,
    mean_repair: _Typed = None,
    needed: _Typed = None,
    crews: _Typed = None,
    standby: str | None = None,
    standby_factor: _Typed = None,
    load: _Typed = None,
) -> SystemResult:
    """Like machines against one steady load for a year, with a family of curves about their rates.

    Values are numbers, or text as a file would hold it. A problem's place is the keyword that it concerns.
    """
    unit = {"id": "machine", "quantity": machines, "capacity": capacity, "failure_rate": failure_rate}
    unit |= {"mean_life": mean_life, "repair_rate": repair_rate, "mean_repair": mean_repair}
    data: dict[str, object] = {"name": "Station", "units": [unit], "needed": needed, "crews": crews}
    data |= {"standby": standby, "standby_factor": standby_factor}
    if str("" if load is None else load).strip():
        data |= {"load": [load], "load_step": HOURS_PER_YEAR}
    try:
        system = load_system(data)
    except InputError as error:
        raise InputError(map(_by_keyword, error.problems)) from None
    (machine,) = system.group.members
    assert isinstance(machine, Machine) and machine.life is not None
    system = replace(system, warnings=tuple(map(_by_keyword, system.warnings)))
    if rate := machine.life.rate:
        sweep = SweepSection(
            failure_rate=tuple(rate * times for times in (0.1, 0.2, 0.5, 1, 2, 5, 10)),
            repair_rate=tuple(times / machine.mean_repair for times in (0.5, 1, 2) if machine.mean_repair),
        )
        system = replace(system, file=system.file.model_copy(update={"sweep": sweep}))
    return _study(system, [])


def _by_keyword(problem: Problem) -> Problem:
    key = re.sub(r"\[\d+\]", "", problem.place.key).rpartition(".")[2]
    return Problem(problem.message, Place(key="machines" if key in ("quantity", "units") else key))


def _times(at: Iterable[float | str] | float | str) -> list[float]:
    place = Place.of_flag("at")
    values = at.split(",") if isinstance(at, str) else list(at) if isinstance(at, Iterable) else [at]
    if isinstance(at, str) and re.search(r",0[0-9]{2}\b", at):
        raise InputError("Commas part the times here. Write 1000 and not 1,000.", place)
    if len(values) > MAX_TIMES:
        raise InputError(f"There are {len(values):,} times. Keep to {MAX_TIMES:,}.", place)
    try:
        times = [parse_time(value, ".") for value in values]
    except ValueError as error:
        raise InputError(str(error), place) from None
    if max(times, default=0) > _LATEST:
        raise InputError(f"{max(times):g} h is above {_LATEST:g} h. Check its unit.", place)
    return times


def _study(system: System, times: list[float]) -> SystemResult:
    try:
        long_run = long_run_of(system.group) if system.group.repaired else None
    except QueueTooLong:
        if any(settings.repair_order == "queue" for settings in (system.file, *system.file.blocks)):
            raise
        warnings = (*system.warnings, Problem(_NO_QUEUE, system.file.place("repair_order")))
        system = replace(system, group=without_queues(system.group), warnings=warnings)
        long_run = long_run_of(system.group)
    group, load, goal = system.group, system.load, system.goal
    life = life_figures(group, times)
    if long_run is None and life.life is None:
        raise NoMethod(life.missing)
    warnings = system.warnings
    if times and life.life is None:
        warnings += (Problem(f"There is no reliability at these times. {life.missing}", Place.of_flag("at")),)
    risk = against(long_run.table, load) if long_run and load else None
    sizing = (place_spares if group.series else fewest_spares)(group, goal) if goal else None
    compared = long_run and (times or not load) and len(system.file.units) <= _MOST_COMPARED
    bare = life_figures(without_repair(group), times) if compared else None
    return SystemResult(
        system=system,
        long_run=long_run,
        life=life,
        unrepaired=bare if bare and bare.life else None,
        risk=risk,
        risk_with_outages=adequacy(group, load, system.outages) if risk and load and system.outages else None,
        ranking=_ranking(system, life),
        sized=sizing,
        sweep=sweep_of(system),
        warnings=warnings,
        inputs=system.inputs,
    )


def _ranking(system: System, life: LifeFigures) -> Ranking:
    """By the risk that the file is about. A system too large to rank still has its other figures."""
    group, goal = system.group, system.goal
    try:
        if system.load and group.repaired and (elements := by_load(group, system.load)):
            return Ranking(tuple(elements), "lole")
        if group.repaired:
            return Ranking(tuple(by_structure(group, None)), "availability")
        asked = max((moment.time for moment in life.moments), default=None)
        mission = (goal and goal.mission) or asked or (life.quantiles[1] if life.quantiles else None)
        return Ranking(tuple(by_structure(group, mission)), "reliability", mission) if mission else Ranking()
    except NoMethod:
        return Ranking()
