"""The routes. They serve this page alone, and are no public interface.

Nothing about a tab is kept here but uploads and recent results, each under a token of its own.
"""

from collections.abc import Callable
from functools import cache
from pathlib import Path, PurePosixPath
from typing import Literal

import jinja2
from fastapi import APIRouter, FastAPI, Request, Response
from fastapi.responses import HTMLResponse, PlainTextResponse
from pydantic import BaseModel
from starlette.datastructures import UploadFile
from starlette.exceptions import HTTPException

from maintopt.advice import worded_by
from maintopt.case.register.file import case_path
from maintopt.case.register.schema import CaseFile
from maintopt.errors import InputError
from maintopt.importing.earlier import RECORD
from maintopt.report import html
from maintopt.study.starter import EXAMPLE
from maintopt.tabular.write.saving import blank_workbook
from maintopt.web import guards
from maintopt.web.calculators import CALCULATORS
from maintopt.web.drafts import Draft, case_file, case_of, schema
from maintopt.web.folders import UPLOAD_FILES, Folders
from maintopt.web.front import Browser, Steps
from maintopt.web.imports import PICK_LISTS, Imports, Plant
from maintopt.web.jobs import Answer, Jobs, Work, listed
from maintopt.web.opening import is_ready_case, open_own, open_upload
from maintopt.web.plan_difference import Snapshot
from maintopt.web.results import FileKind, Results, Study, attachment
from maintopt.web.reviews import Decisions, ReviewFile, Reviews

_STATIC = Path(__file__).parent / "static"
# Not left to mimetypes, which on Windows may call a script plain text.
_TYPES = {".js": "text/javascript", ".css": "text/css"}
_TOO_MANY = f"The page takes at most {UPLOAD_FILES} files at a time. Choose only the case's own files."


class Asked(BaseModel):
    draft: Draft
    last: Snapshot | None = None
    previous: str = ""  # an earlier schedule's calendar file
    replan: bool = False
    stock_budget: str = ""


class Picked(BaseModel):
    asset: str


class OfPlant(BaseModel):
    plant: Plant
    added: str = ""  # the token of an upload
    token: str = ""  # of the review that was shown
    rejected: list[tuple[str, str]] = []
    previous: str = ""
    replan: bool = False
    pins: list[dict[str, str]] = []  # rows of schedule.pins

    def decisions(self) -> Decisions:
        return Decisions(self.token, frozenset(self.rejected), self.previous, self.pins)


# What an upload becomes: "review" unless it is a ready case, "either" by its content, or only a "folder".
Destination = Literal["case", "review", "either", "folder"]


def create_app(folders: Folders, jobs: Jobs, case: Path | None) -> FastAPI:
    given = None if case is None else case_path(case)
    if given:
        open_own(given, folders)  # a file that cannot be opened at all is refused here and now
    folders.admit(EXAMPLE)
    app = FastAPI(openapi_url=None, docs_url=None, redoc_url=None)
    app.add_middleware(guards.Guards)
    app.include_router(_page(given))
    imports = Imports(folders)
    app.include_router(_opening(folders, imports, jobs, given), prefix="/api")
    app.include_router(_reviewing(imports, jobs), prefix="/api/review")
    app.include_router(_studies(folders, jobs), prefix="/api")
    return app


def _page(given: Path | None) -> APIRouter:
    router = APIRouter()
    files: dict[str, Callable[[], str | bytes]] = {path.name: path.read_bytes for path in _STATIC.iterdir()}
    files |= {"report.css": html.style, "report.js": html.script, "plotly.js": html.chart_library}

    @cache
    def shell() -> str:
        templates = jinja2.Environment(
            loader=jinja2.PackageLoader("maintopt.web"), autoescape=True, undefined=jinja2.StrictUndefined
        )
        # The page checks these first: a browser that is still sending does not read a refusal.
        limits = {"bytes": (guards.REQUEST_BYTES, guards.too_large()), "files": (UPLOAD_FILES, _TOO_MANY)}
        templates.policies["json.dumps_kwargs"] = {}  # columns stay in their own order
        return templates.get_template("index.html").render(
            calculators=CALCULATORS,
            given=given and "/".join(given.resolve().parts[-2:]),
            setup={**schema(), **PICK_LISTS, "limits": limits},
        )

    @router.api_route("/", methods=["GET", "HEAD"])
    def index() -> Response:
        return HTMLResponse(shell())

    @router.get("/static/{name}")
    def static(name: str) -> Response:
        if name not in files:
            return PlainTextResponse("There is no such file.", 404)
        return Response(files[name](), media_type=_TYPES[Path(name).suffix])

    @router.get("/blank-case.xlsx")
    def blank() -> Response:
        kind = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
        return Response(blank_workbook(CaseFile), media_type=kind)

    return router


def _opening(folders: Folders, imports: Imports, jobs: Jobs, given: Path | None) -> APIRouter:
    router = APIRouter()

    @router.post("/open/{which}")
    async def open_known(which: Literal["example", "given"]) -> Response:
        def work() -> Answer:
            path = case_path(EXAMPLE) if which == "example" else given
            if path is None:
                raise InputError("maintopt was started without a case. Open a file instead.")
            return {"draft": open_own(path, folders).model_dump()}

        return jobs.answer(work)

    @router.post("/upload")
    async def upload(request: Request, table: str | None = None, to: Destination = "case") -> Response:
        try:
            async with request.form(max_files=UPLOAD_FILES, max_fields=0) as form:
                parts = [part for _, part in form.multi_items() if isinstance(part, UploadFile)]
                files = [(part.filename or "", await part.read()) for part in parts]
        except HTTPException as error:
            if "Too many files" in error.detail:
                return PlainTextResponse(_TOO_MANY, 413)
            raise
        return jobs.answer(lambda: opened(files, table, to))

    def opened(files: list[tuple[str, bytes]], table: str | None, to: Destination) -> Answer:
        if not files:
            raise InputError("No file came. Choose your exports, or a case's workbook or folder.")
        token, names = folders.upload(files), [name for name, _ in files]
        is_case = to == "case" or is_ready_case(token, names, folders)
        if to == "folder":
            return {"folder": token, "is_case": is_case}
        imported = to != "case" and RECORD in (PurePosixPath(name).name for name in names)
        if imported or (not is_case and (to == "review" or imports.holds_pms_or_orders(token))):
            return {"review": imports.open(token)}
        return {"draft": open_upload(token, names, folders, table).model_dump()}

    @router.post("/check")
    async def check(asked: Asked) -> Response:
        def work() -> Answer:
            from maintopt.study.check.run import check as check_case

            case = case_of(asked.draft.model_copy(update={"notes": []}), folders)
            checked = check_case(case)
            return {"warnings": listed(checked.warnings), "doubt": checked.doubt}

        return jobs.answer(work)

    @router.post("/case/{kind}")
    async def edited_case(kind: Literal["xlsx", "yaml"], asked: Asked) -> Response:
        return jobs.answer(lambda: attachment(*case_file(asked.draft, folders, kind)))

    return router


def _reviewing(imports: Imports, jobs: Jobs) -> APIRouter:
    router, reviews = APIRouter(), Reviews(imports)

    def answer(work: Work) -> Response:
        return jobs.answer(work, Steps())

    @router.post("/guesses")
    async def guesses(asked: OfPlant) -> Response:
        return answer(lambda: imports.guesses(asked.plant))

    @router.post("/add")
    async def add(asked: OfPlant) -> Response:
        return answer(lambda: {"review": imports.add(asked.plant, asked.added)})

    @router.post("/log")
    async def log(asked: OfPlant) -> Response:
        return answer(lambda: reviews.log(asked.plant))

    @router.post("/lines")
    async def lines(asked: OfPlant) -> Response:
        return answer(lambda: reviews.lines(asked.plant, asked.previous, replan=asked.replan))

    @router.post("/totals")
    async def totals(asked: OfPlant) -> Response:
        return answer(lambda: reviews.totals(asked.plant, asked.token, asked.rejected))

    @router.post("/file/{kind}")
    async def file(kind: ReviewFile, asked: OfPlant) -> Response:
        return answer(lambda: reviews.file(asked.plant, asked.decisions(), kind))

    @router.post("/jobs")
    async def listed_jobs(asked: OfPlant) -> Response:
        return answer(lambda: reviews.jobs(asked.plant, asked.decisions()))

    return router


def _studies(folders: Folders, jobs: Jobs) -> APIRouter:
    router, results = APIRouter(), Results()

    @router.post("/plan")
    async def plan(asked: Asked) -> Response:
        return jobs.answer(
            lambda: results.plan(
                case_of(asked.draft, folders), asked.last, asked.previous, replan=asked.replan
            )
        )

    @router.post("/study/{name}")
    async def study(name: Study, asked: Asked) -> Response:
        return jobs.answer(lambda: results.study(name, case_of(asked.draft, folders), asked.stock_budget))

    @router.post("/calculate/{name}")
    async def calculate(name: str, values: dict[str, str]) -> Response:
        if name not in CALCULATORS:
            return PlainTextResponse("There is no such calculator.", 404)

        def work() -> Answer:
            with worded_by(Browser(name)):
                return results.show(*CALCULATORS[name].solve(values))

        return jobs.answer(work)

    @router.post("/results/{token}/schedule")
    async def schedule(token: str) -> Response:
        return jobs.answer(lambda: results.schedule(token))

    @router.post("/results/{token}/asset")
    async def asset(token: str, picked: Picked) -> Response:
        return jobs.answer(lambda: results.asset(token, picked.asset))

    @router.post("/results/{token}/file/{kind}")
    async def file(token: str, kind: FileKind) -> Response:
        return jobs.answer(lambda: results.file(token, kind))

    @router.post("/jobs/{job}/stop")
    async def stop(job: str) -> Response:
        jobs.stop(job)
        return Response(status_code=204)

    return router
