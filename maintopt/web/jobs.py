"""Runs each request's work in a thread, and answers with lines of JSON: its progress, then its outcome.

The work lasts only as long as its answer is being read, so closing or reloading a tab ends it.
"""

from __future__ import annotations

import asyncio
import json
import logging
import secrets
import threading
import time
from collections.abc import AsyncIterator, Callable, Iterator, Sequence
from concurrent.futures import Future
from contextlib import contextmanager
from dataclasses import asdict
from typing import Generic, TypeVar

from starlette.responses import PlainTextResponse, Response, StreamingResponse
from starlette.types import Receive, Scope, Send

from maintopt import progress
from maintopt.advice import worded_by
from maintopt.errors import InputError, Problem, by_kind, told_once
from maintopt.web.front import Browser

RUNNING = 4  # more than one, so that long work in one tab does not hold up another
ADMITTED = 16  # running or waiting
MOST_PROBLEMS = 5000
_TICK = 0.2  # seconds

Answer = dict[str, object]
Work = Callable[[], Answer]
T = TypeVar("T")


class Gone(Exception):
    """A result is no longer kept. The page asks for it afresh."""


class Recent(Generic[T]):
    """The things used last, by key."""

    def __init__(self) -> None:
        self._kept: dict[str, T] = {}  # the least lately used first
        self._lock = threading.Lock()

    def get(self, key: str) -> T | None:
        with self._lock:
            if key in self._kept:
                self._kept[key] = self._kept.pop(key)
            return self._kept.get(key)

    def put(self, key: str, value: T, most: int) -> None:
        with self._lock:
            self._kept[key] = value
            while len(self._kept) > most:
                del self._kept[next(iter(self._kept))]


@contextmanager
def waiting_for(turn: threading.Lock | threading.Semaphore) -> Iterator[None]:
    """Holds it. The wait can be cancelled."""
    while not turn.acquire(timeout=_TICK):
        progress.advance("Waiting for other work to finish")
    try:
        yield
    finally:
        turn.release()


class Job:
    def __init__(self) -> None:
        self.id = secrets.token_urlsafe(12)
        self.outcome: Future[str] = Future()
        self.stage: tuple[str, float | None] = ("", None)
        self.stop = False  # acts once, as Ctrl-C does, so that a study can still hand over its best so far
        self.abandoned = False

    def hear(self, stage: str, share: float | None) -> None:
        self.stage = stage, share
        if self.stop or self.abandoned:
            self.stop = False
            raise progress.Cancelled


class Jobs:
    def __init__(self) -> None:
        self._jobs: dict[str, tuple[Job, threading.Thread]] = {}
        self._turns = threading.Semaphore(RUNNING)

    def answer(self, work: Work, front: Browser | None = None) -> Response:
        """Call this from the event loop, which is what keeps the count exact."""
        if len(self._jobs) >= ADMITTED:
            return PlainTextResponse("maintopt is busy. Cancel the work in other tabs, or wait for it.", 429)
        job = Job()
        thread = threading.Thread(target=self._run, args=(job, work, front), name="job", daemon=True)
        self._jobs[job.id] = job, thread
        thread.start()
        return _Lines(job)

    def stop(self, job_id: str) -> None:
        if entry := self._jobs.get(job_id):
            entry[0].stop = True

    def abandon_all(self) -> None:
        for job, _ in list(self._jobs.values()):
            job.abandoned = True

    def join(self, seconds: float) -> None:
        deadline = time.monotonic() + seconds
        for _, thread in list(self._jobs.values()):
            thread.join(max(deadline - time.monotonic(), 0))

    def _run(self, job: Job, work: Work, front: Browser | None) -> None:
        with progress.watching(job.hear), worded_by(front or Browser()):
            line = _outcome(lambda: self._in_turn(work))
        del self._jobs[job.id]
        job.outcome.set_result(line)

    def _in_turn(self, work: Work) -> Answer:
        with waiting_for(self._turns):
            return work()


def listed(problems: Sequence[Problem]) -> list[Answer]:
    """Each with the parts of its place, to mark its cell or field. `told` is its line in a list, if any."""
    told = {group[0]: told_once(group).message for group in by_kind(problems)}
    return [
        {"message": each.message, "told": told.get(each), "where": str(each.place), **asdict(each.place)}
        for at, each in enumerate(problems)
        if at < MOST_PROBLEMS or each in told
    ][: 2 * MOST_PROBLEMS]


def _outcome(work: Work) -> str:
    try:
        return _line(outcome="done", **work())
    except InputError as error:
        return _line(outcome="problems", problems=listed(error.problems), count=len(error.problems))
    except Gone:
        return _line(outcome="gone")
    except KeyboardInterrupt:
        return _line(outcome="cancelled")
    except MemoryError:
        message = "There is not enough memory for this. Close other programs, or split the case."
    except Exception as error:
        logging.getLogger("maintopt").exception("A fault in maintopt:")
        message = (
            f"This is a fault in maintopt, not in your input ({type(error).__name__}: {error}). "
            "Please report it, with the details from the window in which maintopt runs."
        )
    return _line(outcome="fault", message=message)


def _line(**content: object) -> str:
    return json.dumps(content, allow_nan=False) + "\n"


class _Lines(StreamingResponse):
    def __init__(self, job: Job) -> None:
        self._job = job
        super().__init__(self._lines(), media_type="application/x-ndjson")

    async def _lines(self) -> AsyncIterator[str]:
        job, outcome = self._job, asyncio.wrap_future(self._job.outcome)
        while not (outcome.done() or job.abandoned):
            yield _line(job=job.id, stage=job.stage[0], share=job.stage[1])
            await asyncio.wait([outcome], timeout=_TICK)
        if outcome.done():
            yield outcome.result()

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        try:
            await super().__call__(scope, receive, send)
        finally:
            self._job.abandoned = True
