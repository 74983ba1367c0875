"""Runs the studies for the page, and keeps their results so that a download is of what was shown."""

from __future__ import annotations

import base64
import secrets
import threading
from dataclasses import dataclass, field, replace
from typing import Literal, get_args

import maintopt
from maintopt import progress
from maintopt.case.register.file import Case
from maintopt.errors import InputError, Place
from maintopt.report import data, html, outputs, workbook
from maintopt.report.calendar_file import CALENDAR, calendar_bytes, has_calendar
from maintopt.report.page import Block, Heading, Page, Picker, Table
from maintopt.report.views import page_of
from maintopt.report.work_sheets.document import WORK_SHEETS, work_sheets
from maintopt.schedule.horizon import written
from maintopt.study.export.layouts import SYSTEMS, System
from maintopt.study.plan.result import PlanResult
from maintopt.study.plan.run import choose, in_full, with_overview
from maintopt.study.preparing import prepared
from maintopt.study.result import Result
from maintopt.study.routines.review import review_of
from maintopt.study.schedule.result import ScheduleResult
from maintopt.study.schedule.updating.calendar import previous_from
from maintopt.study.schedule.updating.earlier import Previous
from maintopt.study.schedule.updating.held_plan import Standing, standing
from maintopt.web import plan_difference
from maintopt.web.exports import stops_file, system_file
from maintopt.web.jobs import Answer, Gone, Recent

KEPT_RESULTS = 8

Study = Literal["compare", "frontier", "sensitivity", "simulate", "forecast", "spares"]
ScheduleFile = Literal["calendar", "jobs", "sheets", "stops"]
FileKind = Literal["workbook", "report", ScheduleFile, System]


@dataclass
class _Kept:
    result: Result
    page: Page
    lock: threading.Lock = field(default_factory=threading.Lock)  # a plan works out its details lazily
    schedule: tuple[ScheduleResult, Page] | None = None
    previous: Previous | None = None
    standing: Standing | None = None  # of a plan


class Results:
    def __init__(self) -> None:
        self._kept = Recent[_Kept]()

    def plan(
        self, case: Case, last: plan_difference.Snapshot | None, previous: str = "", *, replan: bool = False
    ) -> Answer:
        """Without the schedule and each asset's details, which wait until they are asked for."""
        progress.advance("Planning")
        before = earlier(previous)
        found = standing(choose(*prepared(case)), case, before, replan=replan)
        result = with_overview(in_full(found.approved), case)
        page = page_of(result).in_full()
        # The heading over the details is left with nothing under it, and so is not drawn.
        blocks: list[Block] = [block for block in page.blocks if not isinstance(block, Picker)]
        new = plan_difference.snapshot(result) if result.steps else None
        if last and new:
            at = next((at for at, block in enumerate(blocks) if isinstance(block, Heading)), len(blocks))
            blocks[at:at] = plan_difference.blocks(last, new, result)
        return self._shown(
            _Kept(result, page, previous=before, standing=found), replace(page, blocks=blocks)
        ) | {
            "only_routines": result.case.only_routines,
            "snapshot": new and new.model_dump(),
            "least_budget": result.failure and result.failure.least_budget,
            "stopped": result.interrupted,
        }

    def study(self, name: Study, case: Case, stock_budget: str = "") -> Answer:
        settings = {"budget": stock_budget} if name == "spares" and stock_budget.strip() else {}
        result: Result = getattr(maintopt, name)(case, **settings)
        return self.show(result, page_of(result))

    def show(self, result: Result, page: Page) -> Answer:
        kept = _Kept(result, page.in_full())
        return self._shown(kept, kept.page)

    def schedule(self, token: str) -> Answer:
        kept = self._find(token)
        with kept.lock:
            result, page = _schedule_of(kept)
        return self._shown(_Kept(result, page), page) | {"jobs": jobs_to_mark(result)}

    def asset(self, token: str, name: str) -> Answer:
        """One asset's curves and strategies, and what it can be pinned to."""
        kept = self._find(token)
        if not isinstance(result := kept.result, PlanResult):
            raise Gone
        rows = result.steps[0].rows if result.steps else ()
        row = next((row for row in rows if row.asset.id == name), None)
        if row is None:
            raise InputError(f'The plan has no asset "{name}".')
        pickers = [block for block in kept.page.blocks if isinstance(block, Picker) and name in block.names]
        with kept.lock:
            details = [block for picker in pickers for block in picker.details(picker.names.index(name))]
            # A PM list is no choice among policies, so there is nothing to pin.
            listed = name in result.case.applicability.pm_lists
            others = [] if listed else result.choices[rows.index(row)].rows
        case, asset = result.case, row.asset
        strategies = case.strategies(asset)
        policies = [
            *(each.policy.name for each in strategies),
            *(each.policy for each in case.options.get(name, ())),
            *(each.policy for each in others),
        ]
        repairs = [
            *(each.repair.name for each in strategies),
            *(each.repair for each in others if each.repair),
        ]
        return {
            "html": html.fragment(Page("asset", name, [], details, [])),
            "row": asset.place("id").row,
            "policy": {"names": list(dict.fromkeys(policies)), "now": row.policy, "pin": asset.pinned_policy},
            "repair": {"names": list(dict.fromkeys(repairs)), "now": row.repair, "pin": asset.pinned_repair},
        }

    def file(self, token: str, kind: FileKind) -> Answer:
        kept = self._find(token)
        with kept.lock:
            if kind in SYSTEMS:
                if not isinstance(kept.result, PlanResult):
                    raise Gone
                return attachment(*system_file(review_of(kept.result), _schedule_of(kept)[0], kind))
            if kind in get_args(ScheduleFile):
                return attachment(*schedule_file(*_schedule_of(kept), kind))
            result, page = _whole(kept)
            progress.advance(f"Writing the {kind}")
            origin = outputs.origin(result)
            if kind == "workbook":
                content = workbook.workbook(page, result.warnings, origin=origin)
                return attachment(f"{page.name}.xlsx", content)
            document = html.document(page, result.warnings, origin=origin)
            return attachment(f"{page.name}-report.html", document.encode(errors="replace"))

    def _shown(self, kept: _Kept, page: Page) -> Answer:
        fragment, token = html.fragment(page, kept.result.warnings), secrets.token_hex(12)
        self._kept.put(token, kept, KEPT_RESULTS)
        return {"html": fragment, "token": token, "answered": kept.result.answered}

    def _find(self, token: str) -> _Kept:
        if (kept := self._kept.get(token)) is None:
            raise Gone
        return kept


def attachment(name: str, content: bytes) -> Answer:
    return {"name": name, "content": base64.b64encode(content).decode()}


def jobs_to_mark(result: ScheduleResult) -> list[Answer]:
    notes = result.update.notes if result.update else {}
    return [
        {"id": job.id, "asset": job.asset, "task": job.task, "start": written(job.start)}
        | {"pin": notes[job.id].pin or job.id}
        for job in result.jobs
    ]


def earlier(calendar: str) -> Previous | None:
    return (
        previous_from(calendar.encode(errors="replace"), Place("The earlier schedule")) if calendar else None
    )


def _schedule_of(kept: _Kept) -> tuple[ScheduleResult, Page]:
    """Made once for a plan, so that the view and every download hold the same dates."""
    plan = kept.result
    if isinstance(plan, ScheduleResult):
        return plan, kept.page
    if not (isinstance(plan, PlanResult) and kept.standing):
        raise Gone
    if not kept.schedule:
        if not plan.steps:
            raise InputError(f"There is no plan to give dates to. {plan.reason}")
        result = kept.standing.schedule(kept.previous)
        kept.schedule = result, page_of(result).in_full()
    return kept.schedule


def _whole(kept: _Kept) -> tuple[Result, Page]:
    """A plan's files hold its schedule if the case asks for one, as those of the command line do."""
    plan = kept.result
    if not (isinstance(plan, PlanResult) and plan.steps and plan.case.file.schedule is not None):
        return plan, kept.page
    plan = plan.scheduled(_schedule_of(kept)[0])
    return plan, page_of(plan).in_full()


def schedule_file(result: ScheduleResult, page: Page, kind: str) -> tuple[str, bytes]:
    if not (result.jobs or (kind == "calendar" and has_calendar(result))):
        raise InputError(f"The schedule has no jobs. {' '.join(page.lead)}")
    if kind == "calendar":
        return CALENDAR, calendar_bytes(result)
    if kind == "sheets":
        return WORK_SHEETS, work_sheets(result)
    if kind == "stops":
        return stops_file(result)
    jobs = next(block for block in page.blocks if isinstance(block, Table) and block.name == "jobs")
    return "jobs.csv", data.csv_bytes(jobs)
