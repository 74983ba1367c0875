"""Fits a series' visits to the working calendar."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby

import numpy as np

from maintopt.errors import InputError
from maintopt.schedule.problem import Job, is_clear
from maintopt.study.schedule.dating import Dating, Deferred
from maintopt.study.schedule.series import Series
from maintopt.study.schedule.work import Work, Worklist


class Fitter:
    def __init__(self, series: Series, worklist: Worklist, dating: Dating) -> None:
        self.series, self.worklist, self.horizon, self.dating = series, worklist, worklist.horizon, dating

    def _joined(self, works: Iterator[Work]) -> list[Work]:
        """Tasks that fall to one working period are one job, since a series has one job at a time."""
        worked = self.horizon.worktime.periods_before
        runs = (list(run) for _, run in groupby(works, lambda work: max(worked[work.job.due + 1], 1)))
        return [run[0] if len(run) == 1 else self._as_one(run) for run in runs]

    def _made(self, run: list[Work]) -> list[Work]:
        """A visit that is due on a day off is not made, if the same task is done in that period anyway."""
        horizon, dating, name = self.horizon, self.dating, self.series.name
        is_due = [
            work.overdue or work.deferred or work.due is None or horizon.works_on(work.due) for work in run
        ]
        done, made = {work.task for work, due in zip(run, is_due, strict=True) if due}, []
        for work, due in zip(run, is_due, strict=True):
            if due or work.due is None or work.task not in done:
                made.append(work)
                done.add(work.task)
            elif work.due.weekday() in horizon.weekdays and work is not run[0]:
                dating.deferred.append(Deferred(work.id, work.asset, str(work.task), work.due, None))
            else:
                dating.days_off += [name] * (name not in dating.days_off[-1:])
                dating.off_visits.append((work.asset, str(work.task)))
        return made

    def _as_one(self, run: list[Work]) -> Work:
        first, run = run[0], self._made(run)
        if len({work.trade for work in run}) > 1:
            raise InputError(
                f'Tasks of different trades fall due on "{self.series.asset.id}" within one working period. '
                "Shorten the period, or set the policy's min_interval.",
                self.worklist.section.place("period"),
            )
        if len(run) > 1 and self.series.name not in self.dating.joined[-1:]:
            self.dating.joined.append(self.series.name)
        hours = sum(work.job.hours or 0 for work in run)
        labour = sum((work.job.hours or 0) * work.job.crew[0] for work in run)
        tasks = Counter(work.task for work in run)
        crews = {work.job.crew for work in run}
        job = replace(
            first.job,
            hours=hours,
            crew=max(crews) if len(crews) == 1 or not hours else (labour / hours,),
            barred=self.worklist.barred(self.series.asset.id, tasks, online=self.series.online),
        )
        return replace(
            first,
            task=", ".join(f"{name} x{times}" if times > 1 else str(name) for name, times in tasks.items()),
            code=max(run, key=lambda work: work.job.hours or 0).code,
            cost=sum(work.cost or 0 for work in run),
            job=job,
        )

    def fitted(self, visits: Iterator[Work]) -> Iterator[Work]:
        """Widens a tolerance only where working days and blackouts leave no start within it."""
        works, worktime = self._joined(visits), self.horizon.worktime
        start = end = np.zeros(0, dtype=np.int64)  # the placings that the job before can take
        last = 0  # its due period
        for number, work in enumerate(works):
            job = work.job
            if job.longest_gap is not None:
                job = replace(job, longest_gap=max(job.longest_gap, job.due - last))
            last = job.due
            for more in range(1 if work.pinned else self.horizon.periods + 1):
                wider = job if not more else widened(job, more)
                own, own_end = worktime.starts(wider)
                fits = is_clear(job, own, own_end)
                if len(start):
                    before = end.searchsorted(own, "right") - 1
                    fits &= (before >= 0) & (own - start[before] <= (wider.longest_gap or np.inf))
                if found := np.count_nonzero(fits):
                    break
                if len(own) < len(worktime.window(wider)) or wider.latest >= self.horizon.periods:
                    break
            if not found and not work.pinned:
                self.dating.overrunning += [each.id for each in works[number:] if not each.pinned]
                yield from (
                    replace(w, job=replace(w.job, longest_gap=None)) for w in works[number:] if w.pinned
                )
                return
            self.dating.stretched += [work.id] * (more > 0)
            start, end = own[fits], own_end[fits]
            yield work if wider is work.job else replace(work, job=wider)


def widened(job: Job, more: int) -> Job:
    gap = None if job.longest_gap is None else job.longest_gap + more
    return replace(job, earliest=max(job.earliest - more, 0), latest=job.latest + more, longest_gap=gap)
