"""Sorts a log's work orders: failures, renewals, standby and copies, and the modes that each bears on."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache

from maintopt.case.history.schema import HistorySection, Order
from maintopt.errors import Problem, suggest
from maintopt.study.fit.account import Account, row_name
from maintopt.study.fit.log.spans import Dating, Job, Span, with_open_marked, without_late_ends
from maintopt.study.fit.samples import NO_MODE, folded_name
from maintopt.tabular.schema.fields import Record
from maintopt.tabular.schema.wildcards import fits

EVERY_MODE = "*"
_TO_MAP = 'Map a column to kind or text, or write "*" for every work order.'


@dataclass(frozen=True)
class Registered:
    """What a case says of an asset. Modes and routines go by their folded names."""

    group: str
    hours_per_year: float
    row: Record
    modes: Mapping[str, bool] = field(default_factory=dict)  # whether its repair renews it
    routines: Mapping[str, frozenset[str]] = field(default_factory=dict)  # the modes that it renews
    inspected: frozenset[str] = frozenset()  # modes


def jobs_of(section: HistorySection, register: Mapping[str, Registered], account: Account) -> list[Job]:
    """The work orders that can be placed in time, each once."""
    rules, dating = _Rules(section, register, account), Dating(section.orders)
    jobs: list[Job] = []
    seen: dict[tuple[object, ...], Order] = {}
    for row in section.orders:
        first = seen.setdefault(tuple((vars(row) | {"status": ""}).values()), row)
        if first is not row:
            account.note(
                row.place(), row.asset, "merged", "a duplicate", f"Same as {row_name(first.place())}."
            )
        elif isinstance(span := dating.span(row), Problem):
            reason = "ends before it starts" if "before its start" in span.message else "has no usable date"
            account.bad(row.place(), row.asset, reason, span)
        else:
            jobs.append(rules.job(row, span))
            if jobs[-1].routine and not row.duration and dating.outranked and dating.outranked[-1] is row:
                dating.outranked.pop()  # a PM that is done while the asset runs
    dating.warn(account)
    return without_late_ends(with_open_marked(jobs), account)


@lru_cache(maxsize=1024)
def _modes(names: tuple[str, ...]) -> frozenset[str]:
    return frozenset(map(folded_name, names))


@lru_cache(maxsize=4096)
def shared(modes: frozenset[str]) -> frozenset[str]:
    """One copy for all work orders: even an empty set is larger than the rest of a job."""
    return modes


class _Rules:
    """The history's settings, and the case's modes and routines, as they apply to each row."""

    def __init__(self, section: HistorySection, register: Mapping[str, Registered], account: Account) -> None:
        self.section, self.register, self.problems = section, register, account.problems
        self.labels = {folded_name(label) for row in section.orders for label in (row.kind, row.text)}
        self.kinds = sorted({row.kind for row in section.orders} - {""})
        self.failures = self.matching("failures", section.failures, self.labels)
        if not self.failures and account.needs_failures:
            given = (
                "None of the work orders is" if section.failures else "It is not said which work orders are"
            )
            self.problems.error(
                f"{given} of a kind that failures lists. Write failures: [KIND, ...]. "
                f"{suggest('', self.kinds) or _TO_MAP}",
                section.place("failures"),
            )
        self.follow_ups = self.matching("follow_ups", section.follow_ups, self.labels)
        self.renewals = self.matching("renewals", section.renewals, self.labels)
        self.standby = self.matching("standby", section.standby, self.labels)
        named = {mode for row in section.orders for mode in _modes(row.mode)}
        self.also = [
            (self.matching("also_renews", [pattern], self.labels | named), _modes(modes))
            for pattern, modes in section.also_renews.items()
        ]
        known = named | {mode for asset in register.values() for mode in asset.modes}
        for mode in sorted({mode for _, modes in self.also for mode in modes} - known - {EVERY_MODE}):
            self.problems.error(
                f'No work order has the mode "{mode}". {suggest(mode, known) or "Map a column to mode."}',
                section.place("also_renews"),
            )

    def matching(self, key: str, patterns: Iterable[str], labels: set[str]) -> set[str]:
        matched: set[str] = set()
        for pattern in patterns:
            found = {label for label in labels if fits(folded_name(pattern), label)}
            matched |= found
            if not found:
                hint = suggest(pattern, self.kinds) or _TO_MAP
                self.problems.warn(
                    f'No work order has the kind or text "{pattern}". {hint}',
                    self.section.place(key),
                )
        return matched

    def job(self, row: Order, span: Span) -> Job:
        kind, text, own = folded_name(row.kind), folded_name(row.text), _modes(row.mode)
        if kind in self.standby or text in self.standby:
            return Job(row, span, failure=False, renews=False, standby=True)
        asset = self.register.get(row.asset)
        modes, routine = (asset.modes, asset.routines.get(text)) if asset else ({}, None)
        # A breakdown may be worded as the routine that mends it, so its kind outranks a routine's name.
        failure = (bool(kind) and kind in self.failures) or (text in self.failures and routine is None)
        caught: frozenset[str] = frozenset()
        if (text in self.follow_ups and routine is None) or (kind and kind in self.follow_ups):
            seen = asset.inspected if asset else frozenset()
            failure, caught = False, own or (seen if len(seen) == 1 else frozenset([NO_MODE]))
        listed = kind in self.renewals or text in self.renewals
        failed = (own or frozenset(modes if len(modes) == 1 else [NO_MODE])) if failure else frozenset()
        if failure:
            renewed = failed if listed else frozenset(filter(modes.get, failed))
        elif caught:
            renewed, routine = caught, None
        else:
            renewed = (own or frozenset([EVERY_MODE])) if listed and routine is None else frozenset()
        renewed = renewed.union(
            routine or (), *(more for labels, more in self.also if not labels.isdisjoint([kind, text, *own]))
        )
        done = "" if failure or routine is None else text
        failed, renewed, caught = map(shared, (failed, renewed, caught))
        return Job(row, span, failure, bool(renewed), False, failed, renewed, caught, done)
