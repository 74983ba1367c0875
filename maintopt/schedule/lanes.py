"""Solves several programs at once, with answers that do not depend on the number of cores."""

from __future__ import annotations

import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import TypeVar

from maintopt import progress
from maintopt.schedule.clock import Clock

LANES = 3
_POLL_SECONDS = 0.1

T = TypeVar("T")


def side_by_side(
    tasks: Iterable[Callable[[], T]], clock: Clock, stage: str, meanwhile: Callable[[], object] = list
) -> Iterator[T]:
    """The answers in the order of the tasks. A task is drawn once the answer `LANES` before it has been used.

    `meanwhile` runs once, in this thread, beside the first tasks.
    After Ctrl-C the tasks under way give what they have, and the clock says that it was interrupted.
    """
    stop, waiting = threading.Event(), iter(tasks)
    running: deque[Future[T]] = deque()

    def watch(*_: object) -> None:
        if stop.is_set():
            raise progress.Cancelled

    def watched(task: Callable[[], T]) -> T:
        with progress.watching(watch):
            return task()

    with ThreadPoolExecutor(LANES) as pool:
        try:
            while True:
                try:
                    while len(running) < LANES and clock.go_on(stage) and (task := next(waiting, None)):
                        running.append(pool.submit(watched, task))
                    work, meanwhile = meanwhile, list
                    work()
                    while running and not wait([running[0]], _POLL_SECONDS).done:
                        clock.go_on(stage)
                except KeyboardInterrupt:
                    clock.interrupted = True
                    stop.set()
                if not running:
                    return
                yield running.popleft().result()
        finally:
            stop.set()
