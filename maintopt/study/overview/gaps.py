"""What a log cannot show, and what to export next time so that it can."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from maintopt import phrases
from maintopt.arrays import BoolArray
from maintopt.errors import some_of
from maintopt.study.fit.log.work_log import WorkLog
from maintopt.study.overview.compliance import Compliance
from maintopt.study.overview.ledger import UNNAMED, Ledger
from maintopt.study.overview.plant import Plant
from maintopt.units import HOURS_PER_YEAR

_NOTABLE = 0.1  # of the work orders; fewer with a cell empty change no conclusion
_SHORT = 1.9 * HOURS_PER_YEAR  # an export of two years begins and ends a little inside them


@dataclass(frozen=True)
class Gap:
    lacks: str
    remedy: str


def gaps_of(log: WorkLog, ledger: Ledger, plant: Plant, pms: Compliance) -> list[Gap]:
    if not ledger.breakdown.any():
        untold = "No work order counts as a breakdown, so there is no MTBF or MTTR."
        first = [Gap(untold, "Export the work type, and say which types are breakdowns.")]
    else:
        first = [*_work_types(ledger), *_components(ledger)]
    found = [*_downtime(ledger), *_costs(ledger), *first, *_pms(plant, pms)]
    if silent := sorted(plant.register.keys() - {log.assets[at].id for at in np.unique(ledger.asset)}):
        lacks = f"The log has no work order for {phrases.count(len(silent), 'asset')}: {some_of(silent)}."
        found.append(Gap(lacks, "Check that the export covers them, under the same tags."))
    if log.until - log.since < _SHORT:
        lacks = "The log covers less than two years, which is short for telling wear-out from chance."
        found.append(Gap(lacks, "Export four years or more, if you have them."))
    return found


def _some(rows: BoolArray, noun: str) -> str:
    """Such as: 40 of 200 breakdowns. Empty if they are too few to matter."""
    count = int(rows.sum())
    return f"{count:,} of {phrases.count(len(rows), noun)}" if count > _NOTABLE * len(rows) else ""


def _downtime(ledger: Ledger) -> Iterator[Gap]:
    remedy = "Export each work order's downtime hours."
    unknown = np.isnan(ledger.downtime)
    if unknown.all():
        lacks = "The log has no downtime, so there is no MTTR and no ranking by downtime."
        yield Gap(
            lacks, "Export each work order's downtime hours, or its actual start and finish with times."
        )
        return
    if all(job.row.duration is None for job in ledger.jobs):
        by_day = all(job.span.start % 24 == 0 and job.span.end % 24 == 0 for job in ledger.jobs)
        how = "in whole days, so a job within one day counts as none" if by_day else "which may be longer"
        yield Gap(f"The log has no downtime column. The time from start to finish stands in, {how}.", remedy)
    if some := _some(unknown[ledger.breakdown], "breakdown"):
        yield Gap(f"The downtime is missing for {some}, so the totals are too low.", remedy)


def _costs(ledger: Ledger) -> Iterator[Gap]:
    remedy = "Export each work order's actual cost, labour and parts together."
    unknown = np.isnan(ledger.cost)
    if unknown.all():
        yield Gap("The log has no costs, so there is no spend and no ranking by cost.", remedy)
    elif some := _some(unknown | (ledger.cost == 0), "work order"):
        yield Gap(f"The cost is empty or 0 for {some}, so the spend may be too low.", remedy)


def _work_types(ledger: Ledger) -> Iterator[Gap]:
    if ledger.breakdown.all() and not any(job.row.text for job in ledger.jobs):
        yield Gap(
            "Every work order counts as a breakdown. If some were planned, the failures are overstated.",
            "Export the planned work too, with each work order's type.",
        )


def _components(ledger: Ledger) -> Iterator[Gap]:
    remedy = "Export the component or the failure code of each breakdown."
    unnamed = np.array([job.failed_modes.issubset(UNNAMED) for job in ledger.jobs if job.failure])
    if unnamed.all():
        yield Gap(
            "The log does not say what failed, so it cannot rank the components that break down.", remedy
        )
    elif some := _some(unnamed, "breakdown"):
        yield Gap(f"No component is named for {some}.", remedy)


def _pms(plant: Plant, pms: Compliance) -> Iterator[Gap]:
    if not any(each.today for own in set(plant.pm_lists.values()) for each in own.routines):
        lacks = "There is no PM list with frequencies, so nothing shows whether PMs were done on time."
        yield Gap(lacks, "Export the PM list too, with each PM's asset, task and frequency.")
    elif never := pms.never_done:
        names = some_of(dict.fromkeys(f'"{each.routine.name}"' for each in never), 3)
        yield Gap(
            f"The log has no work order for {phrases.count(len(never), 'PM line')} that fell due ({names}): "
            "not done, or logged in other words.",
            "Export the PM work orders too, with the task's text as on the PM list.",
        )
