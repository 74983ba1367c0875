"""What the case tells people about a task on an asset, beside its figures."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from maintopt.case.register.routine_schema import Routine
from maintopt.case.register.schema import Asset, Task
from maintopt.case.schedule.schema import ListedJob
from maintopt.study.rows import StrategyRow
from maintopt.study.schedule.outcome import PlacedJob
from maintopt.study.schedule.result import ScheduleResult
from maintopt.tabular.read.gathering import own_texts, table_row
from maintopt.tabular.read.headers import squashed
from maintopt.tabular.schema import cell_types

Source = Task | Routine | ListedJob
_NAMES = ("name", "assetname", "equipmentname")  # beside a column of ids, these describe the asset


@dataclass(frozen=True, eq=False)
class Card:
    """`sources` are several where tasks of a cycle share a job."""

    id: str  # the asset's
    name: str  # the task's
    row: StrategyRow | None
    sources: Sequence[Source]

    @property
    def asset(self) -> Asset | None:
        return self.row.asset if self.row else None

    @cached_property
    def description(self) -> str:
        own = own_texts(self.asset) if self.asset else {}
        named = next((text for header, text in own.items() if squashed(header) in _NAMES), "")
        return (self.asset and self.asset.description) or named

    @property
    def department(self) -> str:
        return (self.asset and self.asset.department) or ""

    @cached_property
    def instructions(self) -> str:
        return _joined((each.instructions for each in self.sources), "\n")

    @cached_property
    def pm_number(self) -> str:
        return _joined(each.pm_number for each in self.sources if not isinstance(each, ListedJob))

    @cached_property
    def parts(self) -> str:
        """The task's own, or else those of the failure modes that it renews."""
        renewing = [each for each in self.sources if isinstance(each, Routine) and each.action == "renew"]
        modes = [each.mode for each in self.row.modes] if self.row else []
        return _joined(each.parts for each in self.sources) or _joined(
            mode.part for mode in modes if any(each.acts_on(mode) for each in renewing)
        )

    def of_asset(self, *, telling: bool = False) -> Mapping[str, str]:
        """The user's own columns, by header."""
        return own_texts(self.asset, telling=telling) if self.asset else {}

    def of_task(self, *, telling: bool = False) -> Mapping[str, str]:
        return own_texts(self.sources[0], telling=telling) if self.sources else {}

    @cached_property
    def listed_id(self) -> str:
        """The asset as the PM list spells it, which is how the maintenance system knows it there."""
        routine = self.sources[0] if self.sources else None
        own = isinstance(routine, Routine) and routine.applies_to == self.id and _typed(routine, "applies_to")
        return own or self.id

    @cached_property
    def listed_name(self) -> str:
        """The PM list's own text, of which reading may have taken a tag out or numbered a repeat."""
        routine = self.sources[0] if self.sources else None
        typed = _typed(routine, "name") if isinstance(routine, Routine) else ""
        joined = self.name.startswith(typed) and not re.fullmatch(r" \(\d+\)", self.name[len(typed) :])
        return self.name if joined else typed


def _joined(texts: Iterable[str | None], by: str = ", ") -> str:
    return by.join(dict.fromkeys(filter(None, texts)))


def _typed(routine: Routine, column: str) -> str:
    if not (found := table_row(routine)):
        return ""
    origin, number = found
    return cell_types.text(origin.typed(number, column))


class Cards:
    """The card of each job of a schedule. Like jobs share one."""

    def __init__(self, schedule: ScheduleResult) -> None:
        self._rows = {row.asset.id: row for row in schedule.rows}
        self._listed = {job.id: job for job in schedule.listed}
        self._made: dict[tuple[str, str | None], Card] = {}

    def of(self, job: PlacedJob) -> Card:
        row, name = self._rows.get(job.asset), job.task or ""
        if job.id in self._listed:
            return Card(job.asset, name, row, [self._listed[job.id]])
        if (key := (job.work.series or job.asset, name)) not in self._made:
            tasks: list[Source] = [*row.cycle, *(each.routine for each in row.routines)] if row else []
            named = {task.name: task for task in tasks if not isinstance(task, ListedJob)}
            # Tasks that fall to one period are one job, named as in "inspect x2, repair".
            parts = (re.sub(r" x\d+$", "", part) for part in (name, *name.split(", ")))
            names = [name] if name in named else [part for part in dict.fromkeys(parts) if part in named]
            self._made[key] = Card(job.asset, name, row, [named[each] for each in names])
        return self._made[key]
