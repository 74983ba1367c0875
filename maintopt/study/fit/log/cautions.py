"""What a log's reader had to assume, or found odd: one warning of each kind."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from maintopt import phrases
from maintopt.advice import Edit
from maintopt.case.history.schema import HistorySection, InService, Order
from maintopt.errors import Problems, some_of
from maintopt.study.fit.account import end_of, moment
from maintopt.study.fit.log.orders import EVERY_MODE
from maintopt.study.fit.log.spans import Job, rows_named
from maintopt.study.fit.log.work_log import WorkLog
from maintopt.study.fit.samples import NO_MODE
from maintopt.tabular.read.headers import words
from maintopt.tabular.read.matching import UnreadColumn

_ORDERS_FOR_RHYTHM = 10
_SILENCE = 3  # times an asset's longest pause between orders; by chance, once in 200 assets at most
_IDLE_SHARE = 0.05  # of an asset's time; a kind of row that covers more is worth a question
_CANCELLED = re.compile(
    r"canc?|cancell?ed|cancelad[oa]|anulad[oa]|annul[ée]e?|storniert|void(?:ed)?|rejected|duplicate|отмен[её]н[оа]?"
    r"|(?:.* )?(?:dlfl|lövm|ncmp)(?: .*)?",  # SAP's deletion flag and "not completed"
    re.IGNORECASE,
)
_DOWNTIME = re.compile(
    r"down ?time|down h(?:ou)?rs|h(?:ou)?rs down|(?:breakdown|outage|stoppage) (?:dur|h(?:ou)?rs|min)"
    r"|ausfall(?:dauer|zeit)|stillstand|(?:tiempo|horas) de par[oa]|temps d.arrêt|просто[йя]"
)
_BREAKDOWN = re.compile(
    r"em|cm|bd|emergency|breakdown|failure|corrective|störung|aver[ií]a|panne|авария", re.I
)


@dataclass
class Cautions:
    section: HistorySection
    problems: Problems
    still_down: list[Order] = field(default_factory=list)
    never_closed: list[Order] = field(default_factory=list)
    after_until: list[Job] = field(default_factory=list)
    after_retiring: list[Order] = field(default_factory=list)
    silent: dict[str, list[tuple[str, float]]] = field(
        default_factory=dict
    )  # by the key that would explain it

    def note_silence(
        self, name: str, listed: InService | None, jobs: Sequence[Job], since: float, until: float
    ) -> None:
        """An asset that was busy and then has no work order for long has more likely left than been cured."""
        if len(jobs) < _ORDERS_FOR_RHYTHM:
            return
        days = np.unique([job.span.start for job in jobs if since <= job.span.start <= until])
        if len(days) < _ORDERS_FOR_RHYTHM:
            return
        longest, last = _SILENCE * np.diff(days).max(), max(job.span.end * job.standby for job in jobs)
        if until - max(days[-1], last or days[-1]) > longest and not (listed and listed.retired):
            self.silent.setdefault("retired", []).append((name, days[-1]))
        if days[0] - since > longest and not (listed and (listed.since or listed.as_new)):
            self.silent.setdefault("since", []).append((name, days[0]))

    def note_late(self, job: Job, listed: InService | None) -> None:
        if listed and listed.retired and job.span.start >= end_of(listed.retired):
            self.after_retiring.append(job.row)
        elif self.section.until:
            self.after_until.append(job)

    def warn(self, jobs: Sequence[Job], log: WorkLog, groups: Mapping[str, str]) -> None:
        """`groups` holds the group of each asset of the register."""
        self._open(log)
        self._outside()
        self._costs(jobs)
        self._others(jobs, log)
        self._kinds(jobs, log)
        self._unread(jobs, log.account.unread)
        self._ages(log, groups)
        if log.modes:
            apart = {asset.group for asset in log.assets if asset.modes - {NO_MODE}}
            ids = {asset.id for asset in log.assets if asset.group in apart}
            self._modes([job for job in jobs if job.row.asset in ids])

    def _open(self, log: WorkLog) -> None:
        if rows := self.still_down:
            self.problems.warn(
                f"The last failure is still open in {rows_named(rows)}, so "
                f"{some_of(row.asset for row in rows)} counts as down until the log ends on {log.last_day}. "
                "That lowers the availability, and is left out of the MTTR. If it runs again, give the end "
                "or a duration.",
                rows[0].place("end"),
            )
        if rows := self.never_closed:
            self.problems.warn(
                f"There is no end in {rows_named(rows)}. The work counts as done at its start, with its "
                "downtime unknown and left out of availability and MTTR. Give the end or a duration, or skip "
                "work that was not done.",
                rows[0].place("end"),
            )

    def _outside(self) -> None:
        if late := self.after_until:
            failures, last = sum(job.failure for job in late), max(job.span.start for job in late)
            self.problems.warn(
                f"The log goes on after until, to {moment(last):%Y-%m-%d}. That leaves out "
                f"{phrases.count(len(late), 'row')} with {phrases.count(failures, 'failure')}. To use them, "
                "move until or take it out.",
                self.section.place("until"),
            )
        if rows := self.after_retiring:
            self.problems.warn(
                f"Work on {some_of(sorted({row.asset for row in rows}))} after the day it was retired is "
                f"left out: {rows_named(rows)}. Check that day, or give the asset that took its place its "
                "own id.",
                rows[0].place(),
            )

    def _costs(self, jobs: Sequence[Job]) -> None:
        if rows := [job.row for job in jobs if job.row.labour_hours and np.isnan(job.row.labour_hours)]:
            self.problems.warn(
                f"The labour hours cannot be read in {rows_named(rows)}, and count as not given. Write a "
                "time such as 8 or 1:30.",
                rows[0].place("labour_hours"),
            )
        odd = [job.row for job in jobs if job.row.cost is not None and job.row.cost <= 0 and not job.standby]
        if odd:
            credits = sum(1 for row in odd if row.cost)
            self.problems.warn(
                f"{phrases.count(len(odd) - credits, 'work order')} cost nothing, and {credits:,} less than "
                "nothing. They count as they stand, so the mean costs are too low if costs were left "
                "unbooked.",
                odd[0].place("cost"),
            )

    def _others(self, jobs: Sequence[Job], log: WorkLog) -> None:
        """Rows that are set aside may still stop the clock, or renew the part."""
        others = [job for _, job in log.others]
        covered: dict[tuple[str, str], float] = {}
        for job in others:
            key = job.row.asset, job.row.kind or job.row.text
            covered[key] = covered.get(key, 0) + min(job.span.end, log.until) - max(job.span.start, log.since)
        watched = {asset.id: asset.watched for asset in log.assets}
        long = {key: time for key, time in covered.items() if time > _IDLE_SHARE * watched[key[0]]}
        if long:
            labels = some_of(sorted({f'"{label}"' for _, label in long}))
            self.problems.warn(
                f"Rows of {labels} cover {sum(long.values()):,.0f} h of "
                f"{some_of(sorted({name for name, _ in long}))}, which count as running. If the asset stood "
                "idle then, list their kind or text under standby.",
                self.section.place("orders"),
            )
        kinds = {job.row.kind for job in jobs if job.failure and job.renews}
        alike = Counter(job.row.kind for job in others if job.row.kind in kinds)
        if alike and not log.modes:
            named = some_of(filter(None, sorted(alike)))
            self.problems.warn(
                f"The age is taken to run on through {phrases.count(alike.total(), 'other work order')}"
                f"{named and ' of the kind '}{named}. If they renew this part too, as an exchange of the "
                f"whole unit does, add {named or 'them'} to renewals: each then ends a life as a suspension.",
                self.section.place("renewals"),
            )

    def _kinds(self, jobs: Sequence[Job], log: WorkLog) -> None:
        """Rows that are set aside, though nothing says that they were no failures."""
        counted = {job.row.kind for job in jobs if job.failure}
        others = [job.row for _, job in log.others if job.row.kind not in counted]
        # Where failures are picked by their text, other breakdowns are left out on purpose.
        by_kind = {kind.casefold() for kind in counted} & {name.casefold() for name in self.section.failures}
        rows = [row for row in others if not row.kind or _BREAKDOWN.fullmatch(row.kind)]
        if rows and by_kind:
            kinds = some_of(sorted({f'"{row.kind}"' if row.kind else "empty" for row in rows}))
            self.problems.warn(
                f"The kind is {kinds} in {rows_named(rows)}, which failures does not list. If those were "
                "failures, the lives come out too long: fill in the kind, and list it under failures.",
                rows[0].place("kind"),
            )

    def _unread(self, jobs: Sequence[Job], columns: Sequence[UnreadColumn]) -> None:
        statuses = {job.row.status: job.row for job in jobs}
        if dropped := {name: row for name, row in statuses.items() if _CANCELLED.fullmatch(name)}:
            place, values = dropped[min(dropped)].place("status"), ", ".join(f'"{name}"' for name in dropped)
            self.problems.warn(
                "Work orders that this column marks as cancelled count as done in the fit. To leave them "
                f'out, add skip: {{"{place.column or "status"}": [{values}]}} to the source.',
                replace(place, row=None),
            )
        for column in columns:
            header = column.place.column
            if cancelled := [str(value) for value in column.values if _CANCELLED.fullmatch(str(value))]:
                values = ", ".join(f'"{value}"' for value in cancelled)
                self.problems.warn(
                    "This column is not read, so work orders that it marks as cancelled count as done. To "
                    f'leave them out, add skip: {{"{header}": [{values}]}} to the source.',
                    column.place,
                )
            elif (
                _DOWNTIME.search(words(header))
                and not re.search(r"cost|kosten|start|end|code|reason|flag", words(header))
                and all(job.row.duration is None for job in jobs)
            ):
                self.problems.warn(
                    "This column is not read, so downtime goes by the dates. If it holds the time down, head "
                    f'it duration, or map it in the source, as in columns: {{duration: "{header}"}}.',
                    column.place,
                )

    def _ages(self, log: WorkLog, groups: Mapping[str, str]) -> None:
        for key, found in self.silent.items():
            side = "after" if key == "retired" else "before"
            which = some_of(f"{name} {side} {moment(at):%Y-%m-%d}" for name, at in found)
            self.problems.warn(
                f"The log has no work order for {which}, a far longer pause than usual. It counts as running "
                f"without a failure. If an asset was not in service then, give its {key} date under "
                "in_service.",
                self.section.place("in_service"),
            )
        known = {asset.id for asset in log.assets if not np.isnan(asset.age)}
        fitted = {asset.group for asset in log.assets if asset.id in known}
        names = {asset.id: asset.group for asset in log.assets} | dict(groups)
        if lost := sorted(name for name, group in names.items() if group in fitted and name not in known):
            self.problems.warn(
                f"The log tells no age for {some_of(lost)}, so the fit leaves out their running and may be "
                f"too gloomy. {Edit('as_new', 'Give the day each was new, as as_new')}.",
                self.section.place("in_service"),
            )

    def _modes(self, jobs: Sequence[Job]) -> None:
        if rows := [job.row for job in jobs if NO_MODE in job.failed_modes]:
            self.problems.warn(
                f'The failure names no mode in {rows_named(rows)}. These are fitted together as "{NO_MODE}", '
                "and the other modes look better than they are if some belong to them. Fill in the mode.",
                rows[0].place("mode"),
            )
        whole = [job.row for job in jobs if EVERY_MODE in job.renewed_modes and not job.row.mode]
        if whole and not self.section.also_renews:
            self.problems.warn(
                f"The renewal names no mode in {rows_named(whole)}, so it renews every mode, as an overhaul "
                "does. If it does less, name its modes or narrow renewals.",
                whole[0].place("mode"),
            )
