"""A log's work orders as arrays: whose they are, what sort of work, and the downtime and cost of each."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from maintopt.arrays import BoolArray, FloatArray, IntArray
from maintopt.case.register.routine_schema import Routine
from maintopt.life.fitting.stoppages import covered
from maintopt.study.fit.log.spans import Job
from maintopt.study.fit.log.work_log import WorkLog
from maintopt.study.fit.samples import NO_MODE, folded_name
from maintopt.study.overview.plant import Plant
from maintopt.tabular.schema.wildcards import fits

UNNAMED = (NO_MODE, "other")  # the failure modes that name no component


class Work(IntEnum):
    BREAKDOWN = 0
    FOLLOW_UP = 1
    PM = 2
    OTHER = 3

    @property
    def title(self) -> str:
        return ("breakdown", "follow-up", "PM", "other work")[self]


@dataclass(frozen=True)
class Ledger:
    """By asset, and then in order of time. NaN is what the log does not tell."""

    jobs: Sequence[Job]
    routines: Sequence[Routine | None]  # the line of the PM list that each was done for
    asset: IntArray  # places in the log's assets
    start: FloatArray
    work: IntArray
    downtime: FloatArray
    cost: FloatArray

    @property
    def breakdown(self) -> BoolArray:
        return np.equal(self.work, Work.BREAKDOWN)


def ledger_of(log: WorkLog, plant: Plant) -> Ledger:
    places = {asset.id: place for place, asset in enumerate(log.assets)}
    jobs = [*log.stopping, *(job for _, job in log.others)]
    asset = np.array([places[job.row.asset] for job in jobs], dtype=np.int64)
    start = np.clip([job.span.start for job in jobs], log.since, log.until)
    order = np.lexsort((start, asset))
    jobs, asset, start = [jobs[at] for at in order.tolist()], asset[order], start[order]

    pm_lists = plant.pm_lists
    named = {own: {folded_name(each.name): each for each in own.routines} for own in set(pm_lists.values())}
    by_asset = {name: named[own] for name, own in pm_lists.items()}
    routines = [by_asset[job.row.asset].get(job.routine) if job.routine else None for job in jobs]
    patterns = [folded_name(each) for each in plant.section.preventive]
    kinds = {job.row.kind for job in jobs}
    preventive = {kind for kind in kinds if any(fits(each, folded_name(kind)) for each in patterns)}
    work = np.array([_work(job, preventive) for job in jobs], dtype=np.int64)
    end = np.clip([_end(*pair) for pair in zip(jobs, routines, strict=True)], log.since, log.until)
    apart = asset * (log.until - log.since + 1) - log.since  # lays the assets' calendars end to end
    downtime = _own_hours(start + apart, end + apart, np.equal(work, Work.BREAKDOWN))
    cost = np.array([job.row.cost for job in jobs], dtype=np.float64)
    return Ledger(jobs, routines, asset, start, work, downtime, cost)


def _work(job: Job, preventive: set[str]) -> Work:
    if job.failure or job.caught_modes:
        return Work.BREAKDOWN if job.failure else Work.FOLLOW_UP
    return Work.PM if job.routine or job.renews or job.row.kind in preventive else Work.OTHER


def _end(job: Job, routine: Routine | None) -> float:
    """When the asset ran again."""
    span = job.span
    if routine and routine.online and job.row.duration is None:
        return span.start if span.timed else np.nan
    return span.end if span.timed or span.end > span.start else np.nan


def _own_hours(start: FloatArray, end: FloatArray, breakdown: BoolArray) -> FloatArray:
    """An hour that several work orders share counts once: for a breakdown, or else for the earliest."""
    hours, known = np.full(len(start), np.nan), ~np.isnan(end)
    first = known & breakdown
    for rows, taken in ((first, np.zeros_like(first)), (known & ~breakdown, first)):
        reached = np.r_[-np.inf, np.maximum.accumulate(end[rows])][:-1]
        begins = np.maximum(start[rows], reached)
        ends = np.maximum(end[rows], begins)
        shared = covered(start[taken], end[taken], ends) - covered(start[taken], end[taken], begins)
        hours[rows] = np.round(np.maximum(ends - begins - shared, 0), 6)
    return hours
