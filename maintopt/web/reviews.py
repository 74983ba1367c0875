"""What the page shows of an import: the log's overview, the PM review, its totals and its downloads."""

from __future__ import annotations

import secrets
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from operator import attrgetter
from typing import Literal

from maintopt import phrases, progress
from maintopt.case.history.file import Mapped
from maintopt.case.register.file import Case, case_from
from maintopt.case.register.schema import CaseFile
from maintopt.case.schedule.schema import ScheduleSection
from maintopt.errors import InputError, Problems, folded
from maintopt.report import html, outputs
from maintopt.report.page import Page
from maintopt.report.views import page_of
from maintopt.report.views.plan.approval import page_to_sign
from maintopt.report.views.routines.pm_list import download
from maintopt.study import wording
from maintopt.study.export.layouts import SYSTEMS, System
from maintopt.study.overview.result import Overview
from maintopt.study.overview.run import overview
from maintopt.study.plan.result import PlanResult
from maintopt.study.plan.run import choose, in_full, with_overview
from maintopt.study.preparing import given_settings, prepared
from maintopt.study.routines.review import Line, LineKey, Review, review_of
from maintopt.study.rows import Totals
from maintopt.study.schedule.result import ScheduleResult
from maintopt.study.schedule.updating.held_plan import Standing, standing
from maintopt.web.exports import system_file
from maintopt.web.imports import Imports, Plant
from maintopt.web.jobs import Answer, Recent, waiting_for
from maintopt.web.results import ScheduleFile, attachment, earlier, jobs_to_mark, schedule_file

KEPT_REVIEWS = 2
_MOST_WARNINGS = 200

ReviewFile = Literal["pm-list", "approval", "schedule", "log", "case", ScheduleFile, System]


@dataclass(frozen=True)
class Decisions:
    """What the planner has made of the review with this token."""

    token: str
    rejected: frozenset[LineKey]
    previous: str  # an earlier schedule's calendar file
    pins: Sequence[Mapping[str, str]]


@dataclass
class _Work:
    """All that follows from one set of corrections, each part made when it is first asked for."""

    source: Case | Mapped
    overview: tuple[Overview, Page] | None = None
    fresh: PlanResult | None = None
    going_on: tuple[str, bool] | None = None  # the earlier calendar, and whether its plan is let go
    standing: Standing | None = None
    plan: PlanResult | None = None  # as proposed
    schedule: tuple[object, ScheduleResult] | None = None  # with the rejections and pins that it has
    calendars: set[str] = field(default_factory=set)  # that its schedule was made from, or was issued as
    token: str = field(default_factory=lambda: secrets.token_hex(12))
    lock: threading.Lock = field(default_factory=threading.Lock)


class Reviews:
    def __init__(self, imports: Imports) -> None:
        self._imports, self._kept = imports, Recent[_Work]()

    def log(self, plant: Plant) -> Answer:
        result, page = self._overview(plant)
        return {"html": html.fragment(page, result.warnings)}

    def lines(self, plant: Plant, previous: str = "", *, replan: bool = False) -> Answer:
        with self._work(plant) as work:
            if not isinstance(work.source, Case):
                raise InputError("There is no PM list to review. Add yours under Files.")
            if work.going_on != (previous, replan):
                _plan(work, work.source, previous, replan=replan)
            assert work.plan and work.standing
            plan, review = work.plan, review_of(work.plan)
            caveats = [text for each in (plan.back_test, plan.evidence) if each for text in each.caveats()]
            return _decided(review, review.lines) | {
                "token": work.token,
                "gain_title": _gain_title(plan.case),
                "caveats": [*plan.going_on(), *caveats],
                "rejected_before": sorted(work.standing.rejected),
                "warnings": list(map(str, folded(plan.warnings)))[:_MOST_WARNINGS],
                "method": plan.method(),
            }

    def totals(self, plant: Plant, token: str, rejected: Sequence[LineKey]) -> Answer:
        """With the lines whose figures the rejections move."""
        work = self._kept.get(_key(plant))
        if not (work and work.plan and work.token == token):
            return {"outdated": True}
        with waiting_for(work.lock):
            review, touched = review_of(work.plan, rejected), {asset for asset, _ in rejected}
            moved = [line for line in review.lines if line.key[0] in touched and line.outcome.changed]
            return _decided(review, moved)

    def jobs(self, plant: Plant, decided: Decisions) -> Answer:
        work = self._kept.get(_key(plant))
        if not (work and work.plan and work.token == decided.token):
            return {"outdated": True}
        with waiting_for(work.lock):
            schedule = _schedule(work, decided)
            return {"jobs": jobs_to_mark(schedule), "told": " ".join(schedule.sentences()[:2])}

    def file(self, plant: Plant, decided: Decisions, kind: ReviewFile) -> Answer:
        if kind == "case":
            return attachment(*self._imports.packed(plant))
        if kind == "log":
            result, page = self._overview(plant)
            document = html.document(page, result.warnings, origin=outputs.origin(result))
            return attachment("log-overview.html", document.encode(errors="replace"))
        work = self._kept.get(_key(plant))
        if not (work and work.plan and work.token == decided.token):
            return {"outdated": True}
        with waiting_for(work.lock):
            review = review_of(work.plan, decided.rejected)
            if kind == "pm-list":
                return attachment(*download(review))
            if kind == "approval":
                page, origin = page_to_sign(work.plan, review), outputs.origin(work.plan)
                document = html.document(page, work.plan.warnings, origin=origin)
                return attachment("approval.html", document.encode(errors="replace"))
            schedule = _schedule(work, decided)
            if kind in SYSTEMS:
                return attachment(*system_file(review, schedule, kind))
            page = page_of(schedule).in_full()
            if kind == "schedule":
                document = html.document(page, schedule.warnings, origin=outputs.origin(work.plan))
                return attachment("schedule-report.html", document.encode(errors="replace"))
            name, content = schedule_file(schedule, page, kind)
            if kind == "calendar":  # so that the report still lists the changes once the calendar is out
                work.calendars = {decided.previous, content.decode()}
            return attachment(name, content)

    def _overview(self, plant: Plant) -> tuple[Overview, Page]:
        with self._work(plant) as work:
            if work.overview is None:
                progress.advance("Summing up the log")
                result = overview(work.source)
                work.overview = result, page_of(result).in_full()
            return work.overview

    @contextmanager
    def _work(self, plant: Plant) -> Iterator[_Work]:
        if (work := self._kept.get(key := _key(plant))) is None:
            loaded = self._imports.loaded(plant, problems := Problems())
            is_case = isinstance(loaded.value, CaseFile)
            work = _Work(case_from(loaded, problems) if is_case else Mapped(loaded, plant.title))  # type: ignore[arg-type]
            self._kept.put(key, work, KEPT_REVIEWS)
        with waiting_for(work.lock):
            yield work


def _plan(work: _Work, case: Case, previous: str, *, replan: bool) -> None:
    before = earlier(previous)
    if work.fresh is None:
        progress.advance("Planning")
        plan = in_full(choose(*prepared(case)))
        if plan.interrupted:
            raise KeyboardInterrupt  # half a search is no advice
        # The log's step has run the back-test already, unless it was passed over.
        tested = work.overview and replace(plan, overview=work.overview[0])
        work.fresh = tested or with_overview(plan, case)
    found = standing(work.fresh, case, before, replan=replan)
    plan = found.proposed if found.proposed.steps is work.fresh.steps else in_full(found.proposed)
    if work.plan and (plan.steps is not work.plan.steps or plan.in_force != work.plan.in_force):
        work.token, work.schedule = secrets.token_hex(12), None
    work.standing, work.plan, work.going_on = found, plan, (previous, replan)


def _schedule(work: _Work, decided: Decisions) -> ScheduleResult:
    assert work.standing
    key = decided.rejected, decided.pins
    if not work.schedule or work.schedule[0] != key or decided.previous not in work.calendars:
        pins = given_settings(ScheduleSection, pins=decided.pins or None).get("pins", ())
        found = work.standing.rejecting(decided.rejected)
        work.schedule, work.calendars = (
            (key, found.schedule(earlier(decided.previous), pins)),
            {decided.previous},
        )
    return work.schedule[1]


def _key(plant: Plant) -> str:
    return plant.model_dump_json()


def _decided(review: Review, lines: Sequence[Line]) -> Answer:
    broken = [f"Your rejections break the {limit}." for limit in review.broken]
    return {"lines": list(_listed(lines)), "totals": _totals(review), "broken": broken}


def _listed(lines: Sequence[Line]) -> Iterator[Answer]:
    for done, line in enumerate(lines):
        if done % 500 == 0:
            progress.advance("Writing the reasons", done / len(lines))
        yield {
            "asset": line.row.asset.id,
            "type": line.row.asset.type or "",
            "name": line.outcome.name,
            "change": line.change,
            "today": line.today,
            "proposed": line.proposed,
            "gain": line.gain,
            "confidence": line.confidence,
            "grade": line.grade,
            "reason": line.reason,
            "evidence": line.evidence,
            "needs": line.needs,
        }


def _gain_title(case: Case) -> str:
    if case.file.plan.objective == "cost":
        return f"Gain, {case.file.currency} a year" if case.file.currency else "Gain a year"
    if case.file.plan.objective == "downtime":
        return f"Gain, {'weighted ' * case.weighs_importance}hours a year"
    return "Gain, hours of MTTR"


def _totals(review: Review) -> list[Answer]:
    case, currency = review.case, review.case.file.currency or ""

    def money(value: float) -> str:
        return phrases.money(value, currency)

    def hours(value: float) -> str:
        return f"{phrases.number(value, 3)} h"

    def figure(label: str, read: Callable[[Totals], float | None], told: Callable[[float], str]) -> Answer:
        now, before = read(review.totals), read(review.today) if review.today else None
        value = "unknown" if now is None else told(now)
        note = "" if before is None else "as today" if told(before) == value else f"today {told(before)}"
        return {"label": label, "value": value, "note": note}

    goal = case.file.plan.objective
    gain, before = review.gain, review.today and review.today.objective(goal)
    note = ""
    if gain is not None and before:
        gain = 0.0 if abs(gain) < 1e-9 * before else gain
        note = f"{gain / before:.0%} of today's {wording.objective_name(case)}"
    value = "unknown" if gain is None else (money if goal == "cost" else hours)(gain)
    return [
        {"label": "Gain a year", "value": value, "note": note},
        figure("Downtime a year", attrgetter("downtime"), hours),
        figure("Failures a year", attrgetter("failures"), lambda value: phrases.number(value, 3)),
        figure("Maintenance spend a year", attrgetter("spend"), money),
    ]
