"""PM compliance by the 10% rule: which PMs were done later than their frequency allows."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

from maintopt.case.register.routine_schema import Routine
from maintopt.study.fit.log.work_log import WorkLog
from maintopt.study.overview.ledger import Ledger
from maintopt.study.overview.plant import Plant
from maintopt.units import HOURS_PER_YEAR

GRACE = 0.1  # of the frequency, for a PM with no tolerance of its own
RULE = (
    "A PM is late if the time since it was last done is longer than its frequency plus its tolerance, or "
    f"plus {GRACE:.0%} if it has none. Its first time in the log is not judged. It is overdue if that long "
    "has passed when the log ends."
)


@dataclass(frozen=True)
class PmRecord:
    """How one line of the PM list was kept on one asset. Times are hours on the calendar."""

    asset: str
    routine: Routine
    due_every: float
    done: int
    late: int
    usual_gap: float | None  # the mean time from one to the next
    overdue: bool

    @property
    def judged(self) -> int:
        return max(self.done - 1, 0)


@dataclass(frozen=True)
class Compliance:
    records: Sequence[PmRecord]  # the worst first

    @property
    def judged(self) -> int:
        return sum(each.judged for each in self.records)

    @property
    def late(self) -> int:
        return sum(each.late for each in self.records)

    @property
    def overdue(self) -> int:
        return sum(each.overdue for each in self.records if each.done)

    @property
    def never_done(self) -> list[PmRecord]:
        """Those that fell due within the log, and have no work order."""
        return [each for each in self.records if each.overdue and not each.done]


def compliance_of(log: WorkLog, ledger: Ledger, plant: Plant) -> Compliance:
    done: Mapping[tuple[int, str], list[float]] = defaultdict(list)
    for at, routine, start in zip(ledger.asset.tolist(), ledger.routines, ledger.start.tolist(), strict=True):
        if routine:
            done[at, routine.name].append(start)
    records = []
    for at, asset in enumerate(log.assets):
        for routine in plant.pm_lists[asset.id].routines if asset.id in plant.pm_lists else ():
            if not routine.today:
                continue
            year = plant.register[asset.id].hours_per_year
            every = routine.today.running_hours(year, routine.basis) * HOURS_PER_YEAR / year
            limit = every + (GRACE * every if routine.tolerance is None else routine.tolerance) + 1e-6
            times = sorted(set(done.get((at, routine.name), ())))
            gaps = [later - earlier for earlier, later in pairwise(times)]
            since, until = plant.window(asset, log)
            overdue = until == log.until and until - (times[-1] if times else since) > limit
            late, usual = sum(gap > limit for gap in gaps), sum(gaps) / len(gaps) if gaps else None
            records.append(PmRecord(asset.id, routine, every, len(times), late, usual, overdue))
    return Compliance(sorted(records, key=lambda each: (-each.late - each.overdue, each.asset)))
