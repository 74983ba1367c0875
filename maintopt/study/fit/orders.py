"""Sorts a log's work orders: which are read, which are failures and renewals, and which are copies."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from maintopt.case.history.schema import HistorySection, Order
from maintopt.errors import Problem, suggest
from maintopt.study.fit.account import EARLIEST, LATEST, Account, hours, moment, row_name


@dataclass(frozen=True, slots=True)
class Job:
    """A work order with its hours on the calendar."""

    row: Order
    start: float
    end: float
    timed: bool  # its duration is known
    failure: bool
    renews: bool


def jobs_of(section: HistorySection, account: Account) -> list[Job]:
    """The orders that can be placed in time, each once."""
    failures = _matching(section, "failures", account)
    renewals = _matching(section, "renewals", account)
    jobs: list[Job] = []
    seen: dict[tuple[object, ...], Order] = {}
    for row, failure, renews in zip(section.orders, failures, renewals, strict=True):
        first = seen.setdefault(tuple(vars(row).values()), row)
        span = _span(row)
        if first is not row:
            account.note(
                row.place(), row.asset, "merged", "a duplicate", f"Same as {row_name(first.place())}."
            )
        elif isinstance(span, Problem):
            reason = "ends before it starts" if row.start and row.end else "has no usable date"
            account.bad(row.place(), row.asset, reason, span)
        else:
            timed = row.duration is not None or bool(row.start and row.end)
            jobs.append(Job(row, *span, timed, failure, renews))
    return jobs


def _span(row: Order) -> tuple[float, float] | Problem:
    if row.start and row.end:
        if row.end < row.start:
            message = (
                f"The order ends on {row.end:%Y-%m-%d %H:%M}, before its start on {row.start:%Y-%m-%d %H:%M}."
            )
            return Problem(f"{message} Correct one of the two.", row.place("end"))
        start, end = hours(row.start), hours(row.end)
        # Two bare dates say less about the hours down than a duration does.
        whole_days = start % 24 == 0 and end % 24 == 0
        if not (whole_days and row.duration is not None and abs(end - start - row.duration) <= 24):
            return start, end
    if row.start:
        span = hours(row.start), hours(row.start) + (row.duration or 0)
    elif row.end:
        span = hours(row.end) - (row.duration or 0), hours(row.end)
    else:
        return Problem("The order has neither a start nor an end. Give it a date.", row.place("start"))
    if span[0] < EARLIEST or span[1] > LATEST:
        return Problem("The order runs off the calendar. Check its date and duration.", row.place("duration"))
    return span


def _fits(pattern: str, text: str) -> bool:
    """Whether `text` is `pattern`, with * for any text. Linear, where a regular expression might not be."""
    first, *parts = pattern.split("*")
    if not parts:
        return text == first
    at = len(first) if text.startswith(first) else -1
    for part in parts[:-1]:
        at = at if at < 0 or (at := text.find(part, at)) < 0 else at + len(part)
    return at >= 0 and text[at:].endswith(parts[-1])


def _matching(section: HistorySection, key: str, account: Account) -> list[bool]:
    """For each order, whether its kind or its text is one of the setting `key`."""
    fold = cache(lambda text: re.sub(r"\s+", " ", text.casefold()))
    labels = {fold(label) for row in section.orders for label in (row.kind, row.text)}
    kinds = sorted({row.kind for row in section.orders} - {""})
    matched: set[str] = set()
    for pattern in getattr(section, key):
        found = {label for label in labels if _fits(fold(pattern), label)}
        matched |= found
        if not found:
            hint = suggest(pattern, kinds) or 'Map a column to kind or text, or write "*" for every order.'
            account.problems.warn(f'No order has the kind or text "{pattern}". {hint}', section.place(key))
    if key == "failures" and not matched:
        hint = suggest("", kinds) or 'Map a column to kind or text, or write "*" for every order.'
        given = "None of the orders is" if section.failures else "It is not said which orders are"
        account.problems.error(
            f"{given} of a kind that failures lists. Write failures: [KIND, ...]. {hint}", section.place(key)
        )
    return [fold(row.kind) in matched or fold(row.text) in matched for row in section.orders]


def window_of(section: HistorySection, jobs: Sequence[Job], account: Account) -> tuple[float, float]:
    """The hours that the log covers. Where they are taken from the orders, a stray date is pointed out."""
    first, last = min(jobs, key=lambda job: job.start), max(jobs, key=lambda job: job.end)
    starts, ends = np.sort([job.start for job in jobs]), np.sort([job.end for job in jobs])
    few = max(1, len(jobs) // 100)
    for key, job, at, times in (("since", first, first.start, starts), ("until", last, last.end, ends[::-1])):
        if getattr(section, key) is None and len(jobs) >= 20 and abs(times[few] - at) > np.ptp(times) / 2:
            account.problems.warn(
                f"This order, of {moment(at):%Y-%m-%d}, lies far from the others, yet the log is taken to be "
                f"complete as far as it. Correct its date, or set {key}.",
                job.row.place(),
            )
    return (
        hours(section.since) if section.since else first.start,
        hours(section.until) + 24 if section.until else last.end,
    )
