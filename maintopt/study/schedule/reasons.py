"""Why there is no schedule, in a planner's words."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import groupby

from maintopt import phrases
from maintopt.advice import Setting
from maintopt.errors import some_of
from maintopt.schedule.clashes import Cause, Diagnosis
from maintopt.schedule.horizon import Horizon, written
from maintopt.schedule.placing import Schedule
from maintopt.schedule.problem import Limit, Problem
from maintopt.solver import Status
from maintopt.study.schedule.work import Work

UNITS = {"people": "people", "hours": "labour hours", "out": "assets down", "capacity": "of capacity down"}
_STUCK: dict[Cause, tuple[str, str]] = {
    "horizon": ("cannot end within the horizon", "Add periods, or let the job start earlier."),
    "working_days": ("cannot start on a working day", "Widen the job's window, or move its pin."),
    "blackout": (
        "cannot avoid a blackout",
        "Shorten the blackout, widen the job's window or tolerance, or pin the job outside the blackout.",
    ),
    "order": (
        "cannot follow the asset's job before, within the window",
        "Widen the windows of that asset's jobs, or move their pins.",
    ),
}
_MOST_LIMITS = 4  # in a sentence


@dataclass(frozen=True)
class BrokenLimit:
    """What the nearest schedule needs of a limit in one period."""

    limit: str
    period: int  # from 1
    start: date
    needed: float
    allowed: float
    unit: str
    jobs: tuple[str, ...]


@dataclass(frozen=True)
class ExtraCrew:
    limit: str
    extra: float
    unit: str


@dataclass(frozen=True)
class Refusal:
    sentences: tuple[str, ...]
    remedies: tuple[str, ...]
    clashes: tuple[BrokenLimit, ...] = ()
    extra_crew: tuple[ExtraCrew, ...] = ()


def refusal(schedule: Schedule, problem: Problem, works: Sequence[Work], horizon: Horizon) -> Refusal:
    found = schedule.diagnosis or Diagnosis(False)
    sentences, remedies = ["No schedule fits the limits."], []
    if schedule.status != Status.INFEASIBLE:
        stop = "the search was stopped" if schedule.interrupted else "time ran out"
        sentences = [f"No schedule was found before {stop}. That does not prove that there is none."]
        remedies.append(f"Allow more time with {Setting('time_limit', section='schedule')}.")
    for cause, (fault, remedy) in _STUCK.items():
        if ids := [f'"{works[job].id}"' for job, own in found.stuck if own == cause]:
            sentences.append(f"{'Job' if len(ids) == 1 else 'Jobs'} {some_of(ids)} {fault}.")
            remedies.append(remedy)
    clashes = tuple(
        BrokenLimit(
            (limit := problem.limits[clash.limit]).name,
            clash.period + 1,
            horizon.opening(clash.period),
            clash.needed,
            float(limit.most[clash.period]),
            UNITS[limit.kind],
            tuple(dict.fromkeys(works[job].id for job in clash.jobs)),
        )
        for clash in found.clashes
    )
    if len(found.clashing) > 1:
        sentences.append(f"These cannot all hold: {some_of(problem.limits[n].name for n in found.clashing)}.")
    sentences += _where(clashes)
    extra = [(problem.limits[number], amount) for number, amount in found.extra]
    if extra:
        amounts = " and ".join(_more(limit, amount) for limit, amount in extra)
        least = (
            "The least extra crew that would do is" if found.extra_is_least else "Extra crew that would do is"
        )
        sentences.append(f"{least} {amounts}{'' if found.extra_is_least else '; less may do too'}.")
        remedies.append(f"Add {amounts}, or widen the windows of the jobs that clash.")
    elif schedule.status != Status.INFEASIBLE:
        if clashes:
            sentences.append("Another schedule may keep these limits, so this shows no shortage.")
            remedies.append("Wider windows or tolerances for the jobs named make a schedule easier to find.")
    elif not found.stuck:
        if found.crew_cannot_help and any(limit.is_crew for limit in problem.limits):
            sentences.append("No extra crew would do.")
        remedies.append("Loosen a limit that clashes, or widen the windows or tolerances of its jobs.")
    listed = tuple(ExtraCrew(limit.name, amount, UNITS[limit.kind]) for limit, amount in extra)
    return Refusal(tuple(sentences), tuple(remedies), clashes, listed)


def _more(limit: Limit, amount: float) -> str:
    nouns = (
        ("more person", "more people")
        if limit.kind == "people"
        else ("more labour hour a period", "more labour hours a period")
    )
    return f"{phrases.count(amount, *nouns)} for {limit.name}"


def _where(clashes: Sequence[BrokenLimit]) -> list[str]:
    by_limit: dict[str, list[BrokenLimit]] = defaultdict(list)
    for clash in clashes:
        by_limit[clash.limit].append(clash)
    sentences = []
    for name, own in list(by_limit.items())[:_MOST_LIMITS]:
        worst = max(own, key=lambda clash: clash.needed - clash.allowed)
        where = f"{'period' if len(own) == 1 else 'periods'} {_runs(clash.period for clash in own)}"
        when = f"{f'In period {worst.period}' if len(own) > 1 else 'There'}, from {written(worst.start)},"
        if worst.allowed < 0:
            detail = f"capacity is {phrases.number(-worst.allowed)} short even with nothing down"
        else:
            detail = (
                f"{some_of(worst.jobs)} would take {phrases.number(worst.needed)} {worst.unit}, "
                f"and the limit is {phrases.number(worst.allowed)}"
            )
        sentences.append(f"The nearest schedule breaks {name} in {where}. {when} {detail}.")
    if len(by_limit) > _MOST_LIMITS:
        sentences.append(f"It breaks {phrases.count(len(by_limit) - _MOST_LIMITS, 'more limit')} too.")
    return sentences


def _runs(periods: Iterable[int]) -> str:
    """Such as "3 to 5, 9"."""
    runs = (
        [period for _, period in run]
        for _, run in groupby(enumerate(periods), lambda pair: pair[1] - pair[0])
    )
    return some_of((f"{run[0]} to {run[-1]}" if run[1:] else str(run[0]) for run in runs), most=8)
