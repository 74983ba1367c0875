"""From a schedule section, and a plan's rows if there is a plan, to the result."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np

from maintopt.arrays import FloatArray, IntArray
from maintopt.case.history.retired import last_days
from maintopt.case.register.file import Case
from maintopt.case.schedule.checks import check_schedule, check_stops
from maintopt.case.schedule.schema import ScheduleSection
from maintopt.collecting import without_collecting
from maintopt.errors import InputError, Problems, some_of
from maintopt.schedule.clock import Clock
from maintopt.schedule.options import MOST_ENTRIES, entries_of
from maintopt.schedule.placing import Effort, Schedule
from maintopt.schedule.problem import Problem
from maintopt.solver import Status
from maintopt.study.group_rating import GroupRating
from maintopt.study.rows import StrategyRow
from maintopt.study.schedule import outcome
from maintopt.study.schedule.crews import crew_loads, shortfalls
from maintopt.study.schedule.cycles import cycle_figures
from maintopt.study.schedule.dating import Dating
from maintopt.study.schedule.listed import add_listed_jobs
from maintopt.study.schedule.period_limits import demand_of, limits_of
from maintopt.study.schedule.planned import add_planned_jobs
from maintopt.study.schedule.reasons import Refusal, refusal
from maintopt.study.schedule.repairs import RepairLoad, repair_load, room_of
from maintopt.study.schedule.result import ScheduleResult
from maintopt.study.schedule.risk import MOST_UNITS, LossOfLoad
from maintopt.study.schedule.searching import Found, search
from maintopt.study.schedule.series import warn_of_running_time
from maintopt.study.schedule.stops.cautions import note_dates
from maintopt.study.schedule.stops.lines import LineDates, Lines
from maintopt.study.schedule.stops.outcome import people_at_once, stand_ins, stops_of, summary_of
from maintopt.study.schedule.updating.changes import update_of
from maintopt.study.schedule.updating.earlier import Previous
from maintopt.study.schedule.updating.keeping import search_keeping
from maintopt.study.schedule.updating.onward import Onward, in_step
from maintopt.study.schedule.work import Worklist, plant_of

DEFAULT_SECONDS = 60.0
_RISK_FOR_FREE = 3e8  # assets x outputs x periods up to which the risk is reported without being asked for


@dataclass(frozen=True)
class Prepared:
    worklist: Worklist
    problem: Problem
    demand: FloatArray | None
    loss: LossOfLoad | None
    dating: Dating | None
    repairs: RepairLoad
    lines: Sequence[LineDates]
    own_jobs: int  # the first of the worklist; the others stand in for the stops
    onward: Onward


def clock_for(seconds: float | None) -> Clock:
    """A little is kept back for starting the program and writing the result."""
    seconds = seconds or DEFAULT_SECONDS
    return Clock(seconds - min(0.2 * seconds, 2.5))


def schedule_section(
    section: ScheduleSection,
    name: str,
    clock: Clock,
    effort: Effort,
    case: Case | None = None,
    rows: Sequence[StrategyRow] = (),
    previous: Previous | None = None,
) -> ScheduleResult:
    file, cycles = case.file if case else None, cycle_figures(rows)
    section = in_step(section, previous, is_case=case is not None)
    prepared = prepare(section, case, rows, previous=previous)
    found = _search(prepared, clock, effort)
    if late := _left_waiting(prepared, found):
        clock.leave_at_least(0.3)
        prepared = prepare(section, case, rows, late, previous)
        found = _search(prepared, clock, effort)
    worklist, problem = prepared.worklist, prepared.problem
    schedule = found.schedule
    result = ScheduleResult(
        name=name,
        horizon=worklist.horizon,
        goal=section.objective,
        status=schedule.status,
        currency=file.currency if file else "",
        objective=schedule.objective,
        bound=schedule.bound,
        assets=list(worklist.plant.number),
        rows=rows,
        listed=section.jobs,
        cycles=cycles,
        dating=prepared.dating,
        groups=[group.name for group in file.groups] if file else (),
        cut_short=schedule.cut_short,
        interrupted=schedule.interrupted,
        warnings=tuple(dict.fromkeys(worklist.problems.warnings)),
    )
    if prepared.dating and (faults := prepared.dating.impossible):
        remedy = "Shorten the blackout or the period, add working days, or move the pin."
        return replace(result, refusal=Refusal(("No schedule fits the limits.", *faults[:5]), (remedy,)))
    if schedule.start is None or schedule.end is None:
        return _refused(result, schedule, prepared)
    placed = problem, schedule.start, schedule.end
    crews = crew_loads(worklist, prepared.repairs, *placed, people_at_once(prepared.lines))
    own, (stops, in_stops) = slice(prepared.own_jobs), stops_of(prepared.lines)
    jobs = outcome.placed_jobs(worklist.works[own], schedule.start[own], schedule.end[own], worklist.horizon)
    shift = sum(job.work.job.weight * abs(job.shift) for job in in_stops) * (section.objective == "min_shift")
    jobs = sorted([*jobs, *in_stops], key=lambda job: (job.start_period, job.start))
    update = update_of(prepared.onward, prepared.dating, jobs, stops, rows)
    return replace(
        result,
        update=update,
        objective=(schedule.objective or 0.0) + shift,
        bound=(schedule.bound or 0.0) + shift,
        stops=stops,
        line_stops=[summary_of(dates) for dates in prepared.lines],
        warnings=(*result.warnings, *shortfalls(crews, worklist), *update.warnings()),
        left_room=found.left_room,
        shared_outages=found.shared,
        jobs=jobs,
        crews=crews,
        reserve=None if prepared.demand is None else outcome.reserve_of(prepared.demand, *placed),
        risk=_load_risk(prepared.loss, found.level, not section.load, *placed) if prepared.loss else None,
    )


def _refused(result: ScheduleResult, schedule: Schedule, prepared: Prepared) -> ScheduleResult:
    """The search cannot move a stop, so a clash with one proves no shortage, unless it is too much alone."""
    asked = prepared.problem, prepared.worklist.works, prepared.worklist.horizon
    refused = refusal(schedule, *asked)
    stops = {work.id for work in prepared.worklist.works[prepared.own_jobs :]}
    if not any(stops.intersection(clash.jobs) for clash in refused.clashes):
        return replace(result, refusal=refused)
    if schedule.diagnosis and any(clash.jobs[1:] for clash in refused.clashes):
        refused = refusal(replace(schedule, diagnosis=replace(schedule.diagnosis, extra=())), *asked)
    doubt = "The stops were dated first, and other dates for them may fit."
    refused = replace(
        refused,
        sentences=("No schedule was found within the limits.", *refused.sentences[1:], doubt),
        remedies=(*refused.remedies, "Or pin a stop that clashes to another day."),
    )
    return replace(result, status=Status.NO_SOLUTION, refusal=refused)


def _search(prepared: Prepared, clock: Clock, effort: Effort) -> Found:
    if prepared.dating and prepared.dating.impossible:
        return Found(Schedule(Status.INFEASIBLE))
    overdue = [(work.overdue or work.deferred) and not work.pinned for work in prepared.worklist.works]
    room = list(room_of(prepared.repairs, prepared.problem.limits, prepared.problem.working_hours))
    # A limit on one asset alone keeps its jobs apart, so that none counts it twice.
    alone = {limit.assets for limit in prepared.problem.limits if limit.kind == "out"}
    may_share = [work.is_routine and (work.job.asset,) in alone for work in prepared.worklist.works]
    return search_keeping(
        prepared.onward,
        prepared.worklist.works[: prepared.own_jobs],
        prepared.problem,
        clock,
        lambda problem, own: search(problem, overdue, may_share, room, own, effort),
    )


def _left_waiting(prepared: Prepared, found: Found) -> set[str]:
    """The series whose jobs went so early that their longest wait runs out within the horizon."""
    if found.schedule.start is None or not prepared.dating:
        return set()
    horizon, waits, last = prepared.worklist.horizon, prepared.dating.waits, {}
    for work, start in zip(prepared.worklist.works, found.schedule.start.tolist(), strict=True):
        if work.job.last_start is not None:
            last[work.series] = start
    return {name for name, start in last.items() if waits[name].after(start) < horizon.edges[-1] - 1e-6}


@without_collecting()
def prepare(
    section: ScheduleSection,
    case: Case | None = None,
    rows: Sequence[StrategyRow] = (),
    one_more: Collection[str] = (),
    previous: Previous | None = None,
) -> Prepared:
    """Raises `InputError` with every fault found."""
    file, problems = case.file if case else None, Problems()
    horizon = check_schedule(section, file.assets if file else (), problems)
    check_stops(section, file.plan.lines if file else (), problems)
    plant = plant_of(section, rows, problems)
    problems.raise_errors()
    assert horizon is not None
    if not horizon.worktime.hours.any():
        raise InputError("There is no working day in the horizon. Add periods.", section.place("periods"))
    worklist = Worklist(section, horizon, plant, problems)
    worklist.last_days = last_days(file)
    onward = Onward(worklist, case, previous)
    lines = Lines(file, worklist)
    dating = add_planned_jobs(onward, rows, GroupRating(case), one_more, lines.chains) if case else None
    add_listed_jobs(worklist, lines.listed)
    onward.warn()
    lines.gather(rows, dating)
    repairs = repair_load(rows, worklist)
    if dating and file:
        warn_of_running_time(rows, file.plan.frequencies or (), problems)
    demand = demand_of(section, horizon)
    _check_objective(worklist, demand)
    capacity = np.array([plant.capacity.get(name, 0.0) for name in plant.number])
    problem = Problem(
        tuple(work.job for work in worklist.works),
        horizon.worktime.hours,
        capacity,
        capacity.sum() - (np.zeros(horizon.periods) if demand is None else demand),
        lines.counted_once(list(limits_of(worklist, file.groups if file else (), demand))),
        section.objective,
        openings=horizon.openings_later if dating and dating.waits else None,
    )
    dates, own_jobs = lines.dates(problem), len(worklist.works)
    if not any(each.found.faults for each in dates):  # else the later jobs were never made
        stops = [stop for each in dates for stop in each.found.stops]
        tasks = [each.name for each in file.tasks] + [each.name for each in file.routines] if file else ()
        worklist.check_names(
            tasks, [work for stop in stops for work in stop.works], (stop.id for stop in stops)
        )
    problems.raise_errors()
    if dating:
        note_dates(dates, dating, problems, section.place())
    by_capacity = demand is not None or section.objective == "level_reserve"
    worklist.works += [
        work for each in dates for work in stand_ins(each, problem.limits, with_members=by_capacity)
    ]
    problem = replace(problem, jobs=tuple(work.job for work in worklist.works))
    if (entries := entries_of(problem)) > MOST_ENTRIES:
        raise InputError(
            f"The jobs' possible starts, lengths and limits make {entries:,.0f} combinations, "
            "and the most is "
            f"{MOST_ENTRIES:,}. Use a longer period, or narrower windows and tolerances.",
            section.place("period"),
        )
    loss = _loss_of_load(worklist) if demand is not None else None
    if loss and section.objective == "min_risk":
        problem = replace(problem, risk=loss.for_search(float(problem.reserve.max())))
    return Prepared(worklist, problem, demand, loss, dating, repairs, dates, own_jobs, onward)


def _check_objective(worklist: Worklist, demand: FloatArray | None) -> None:
    section, plant, problems = worklist.section, worklist.plant, worklist.problems
    by_capacity = section.objective in ("level_reserve", "min_risk")
    if not any(plant.capacity.values()) and (by_capacity or (demand is not None and demand.any())):
        key = "objective" if by_capacity else "load" if section.demand is None else "demand"
        problems.error(
            "This needs capacities, and no asset has one. Fill in the capacity column.", section.place(key)
        )
    elif (by_capacity or demand is not None) and (
        lacking := [n for n in plant.number if n not in plant.capacity]
    ):
        problems.warn(
            f"No capacity is given for {some_of(lacking)}, so it is taken as 0.",
            plant.source[lacking[0]].place("capacity"),
        )
    if section.objective == "min_risk" and _units(worklist) > MOST_UNITS:
        message = f"min_risk takes up to {MOST_UNITS:,} assets with a capacity. Use level_reserve."
        problems.error(message, section.place("objective"))
    if section.objective == "min_risk" and demand is None:
        problems.error("min_risk needs a load. Give load, or demand.", section.place("objective"))
    if section.objective == "min_risk" and not plant.outage_rate:
        problems.error(
            "min_risk needs the chance that each asset is down by failure. "
            "Give the jobs a forced_outage_rate.",
            section.place("objective"),
        )


def _loss_of_load(worklist: Worklist) -> LossOfLoad | None:
    """Under another objective than min_risk, only where it is known and quick to work out."""
    plant, wanted = worklist.plant, worklist.section.objective == "min_risk"
    known = worklist.section.load and any(plant.outage_rate.values())
    if not wanted and not (known and 0 < _units(worklist) <= MOST_UNITS):
        return None
    loss = LossOfLoad(worklist)
    if not wanted and loss.work * worklist.horizon.periods > _RISK_FOR_FREE:
        return None
    if lacking := [name for name, size in plant.capacity.items() if size and name not in plant.outage_rate]:
        worklist.problems.warn(
            f"No forced_outage_rate is given for {some_of(lacking)}, "
            "so the risk assumes that they never fail.",
            plant.source[lacking[0]].place("forced_outage_rate"),
        )
    return loss


def _units(worklist: Worklist) -> int:
    return sum(map(bool, worklist.plant.capacity.values()))


def _load_risk(
    loss: LossOfLoad, level: Schedule | None, flat: bool, problem: Problem, start: IntArray, end: IntArray
) -> outcome.LoadRisk:
    compared = None
    if level and level.start is not None and level.end is not None:
        compared = float(outcome.risk_by_period(loss, problem, level.start, level.end).sum())
    base = np.array([loss.in_period(period, ()) for period in range(problem.periods)])
    return outcome.LoadRisk(
        outcome.risk_by_period(loss, problem, start, end), base, compared, flat, loss.step
    )
