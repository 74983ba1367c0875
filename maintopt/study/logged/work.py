"""The work that a case's log shows done on each asset, by the case's own tasks, routines and repairs."""

from __future__ import annotations

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property

from maintopt import phrases
from maintopt.case.history.meters import Meter, meters_of
from maintopt.case.history.schema import Order, as_section
from maintopt.case.history.status import meaning_of
from maintopt.case.register.file import Case
from maintopt.case.register.schema import Asset
from maintopt.errors import Problem, Problems, some_of
from maintopt.tabular.schema.wildcards import fits

WHOLE = "*"  # among the modes that are renewed: the asset as a whole


@dataclass(frozen=True, slots=True)
class Done:
    """A work order that was carried out."""

    row: Order
    began: dt.date
    ended: dt.datetime
    task: str  # the task or routine that it did, as the case spells it; empty for other work
    failure: bool
    renews: frozenset[str]  # failure modes, as the case spells them
    still: float  # hours for which the asset did not age

    @property
    def day(self) -> dt.date:
        return self.ended.date()


class Logged:
    """Open and cancelled work orders are not in it. Nor are those after the history's `until`."""

    def __init__(self, case: Case) -> None:
        self.case, self.section = case, as_section(case.file.history or ())
        self.not_done: list[Order] = []
        aside = (row for row in case.loaded.set_aside if row.table == "history.orders")
        self.unread = [row.problems[0] for row in aside if row.problems]  # one cause a row
        self.by_asset: dict[str, list[Done]] = defaultdict(list)  # in order of their ends
        self.failures: list[tuple[Order, dt.date]] = []  # mended or not, with their first days
        self.first_day: dt.date | None = None
        self.last_day: dt.date | None = None  # that the log covers
        self._listed = cache(
            lambda patterns, label: any(fits(self._folded(each), label) for each in patterns)
        )
        if self.section.orders:
            self._read(self.section.orders)

    @cached_property
    def meters(self) -> dict[str, list[Meter]]:
        return meters_of(self.case.file, Problems()) if self.section.readings else {}

    @property
    def dates_something(self) -> bool:
        return any(each.task or each.renews for own in self.by_asset.values() for each in own)

    def times_done(self, asset: str, routine: str) -> list[Done]:
        """Its own work orders, and those of the larger routines that replace it."""
        pm_list = self.case.applicability.pm_lists[asset]
        names = [each.name for each in pm_list.routines]
        larger = {names[at] for at in pm_list.replaced_by[names.index(routine)]}
        return [each for each in self.by_asset.get(asset, ()) if each.task == routine or each.task in larger]

    def renewal(self, asset: str, mode: str = WHOLE) -> Done | None:
        """The last work that left the asset, or this mode of it, as new."""
        own = reversed(self.by_asset.get(asset, ()))
        return next((each for each in own if mode in each.renews or WHOLE in each.renews), None)

    def _read(self, rows: Sequence[Order]) -> None:
        # A schedule without a log should not wait for these to load.
        from maintopt.study.fit.account import end_of, moment
        from maintopt.study.fit.log.spans import Dating
        from maintopt.study.fit.samples import folded_name

        self._folded: Callable[[str], str] = cache(folded_name)
        dating, until = Dating(rows), self.section.until
        assets = {asset.id: asset for asset in self.case.file.assets}
        names = {key: self._names(assets[key]) for key in {row.asset for row in rows} & assets.keys()}
        ends = {id(row): row.end for row in rows if row.end and row.end.date() not in dating.unreal}
        # Where most work orders of a sort have an end, one without is still open.
        sorts = [(row.kind, self._listed(self.section.failures, self._folded(row.text))) for row in rows]
        closed = Counter((sort, id(row) in ends) for sort, row in zip(sorts, rows, strict=True))
        days, seen = [], set()
        for sort, row in zip(sorts, rows, strict=True):
            span, status = dating.span(row), meaning_of(row.status)
            if isinstance(span, Problem):
                self.unread.append(span)
            if isinstance(span, Problem) or (until and span.start >= end_of(until)):
                continue
            began, ended = moment(span.start).date(), ends.get(id(row))
            if ended is None or (dating.undated and dating.undated[-1][:2] == (row, "end")):
                ended, lacks_end = moment(span.end), row.end or closed[sort, True] >= closed[sort, False]
                status = "open" if status == "unknown" and lacks_end and not row.duration else status
            is_done = status not in ("open", "cancelled")
            days += [began] * is_done
            if row.asset not in names or (key := tuple(vars(row).values())) in seen:
                continue
            seen.add(key)
            done = self._done(row, names[row.asset], began, ended, span.end - span.start)
            if done.failure and status != "cancelled":
                self.failures.append((row, began))
            if is_done:
                self.by_asset[row.asset].append(done)
            elif done.task or done.renews:
                self.not_done.append(row)
        for own in self.by_asset.values():
            own.sort(key=lambda each: each.ended)
        self.first_day = min(days, default=None)
        self.last_day = dt.date(until.year, until.month, until.day) if until else max(days, default=None)

    def _names(self, asset: Asset) -> _Names:
        rules, fold = self.case.applicability, self._folded
        if pm_list := rules.pm_lists.get(asset.id):
            work = {
                fold(each.name): (
                    each.name,
                    frozenset(each.modes if each.action == "renew" and each.effectiveness > 0.5 else ()),
                )
                for each in pm_list.routines
            }
            return _Names(
                work, {}, {fold(each.name): (each.name, each.repair_renewal) for each in pm_list.modes}
            )
        tasks, repairs = rules.tasks.of(asset).values(), rules.repairs.of(asset).values()
        work = {fold(each.name): (each.name, frozenset([WHOLE] * (each.renewal == 1))) for each in tasks}
        return _Names(work, {fold(each.name): each.renewal == 1 for each in repairs}, None)

    def _done(self, row: Order, names: _Names, began: dt.date, ended: dt.datetime, hours: float) -> Done:
        section, kind, text = self.section, self._folded(row.kind), self._folded(row.text)

        def among(patterns: Sequence[str]) -> bool:
            # A breakdown may be worded as the task that mends it, so its kind outranks a task's name.
            by_text = text not in names.work and self._listed(patterns, text)
            return by_text or (bool(kind) and self._listed(patterns, kind))

        if among(section.standby):
            return Done(row, began, ended, "", False, frozenset(), hours)
        caught, listed = among(section.follow_ups), among(section.renewals)
        failure = not caught and (
            among(section.failures) or (text in names.repairs and text not in names.work)
        )
        if not (failure or caught) and (work := names.work.get(text) or names.work.get(kind)):
            whole = frozenset([WHOLE] * (listed and names.modes is None and bool(work[1])))
            return Done(row, began, ended, work[0], False, work[1] | whole, hours * bool(work[1]))
        if names.modes is None:
            # Where the history does not say what renews, the asset's repairs do, if they agree.
            always = "renewals" not in section.model_fields_set and set(names.repairs.values()) == {True}
            renews = frozenset([WHOLE] * (listed or (failure and names.repairs.get(text, always))))
        else:
            own = [names.modes[name] for mode in row.mode if (name := self._folded(mode)) in names.modes]
            own = own or list(names.modes.values()) * (len(names.modes) == 1 and not row.mode)
            mended = (name for name, renewal in own if listed or caught or (failure and renewal == 1))
            renews = frozenset([WHOLE] if listed and not (row.mode or failure or caught) else mended)
        return Done(row, began, ended, "", failure, renews, hours * (failure or bool(renews)))

    def warnings(self) -> Iterator[Problem]:
        """For a schedule."""
        if self.unread:
            yield Problem(
                f"No last date is taken from {phrases.count(len(self.unread), 'work order')} that cannot be "
                f"read. The first: {self.unread[0].message}",
                self.unread[0].place,
            )
        if rows := self.not_done:
            from maintopt.study.fit.log.spans import rows_named

            yield Problem(
                f"Open or cancelled, and so not counted as done: {rows_named(rows)}. If that work was done, "
                "close it, with its end.",
                rows[0].place(),
            )
        for name, columns in self.case.loaded.unread_columns.items():
            for column in columns if name == "history.orders" else ():
                if marks := _marks_undone(map(str, column.values)):
                    yield Problem(
                        f"This column is not read, so work orders that it marks {some_of(marks)} set last "
                        "dates as if they were done. "
                        f'Map it, as in columns: {{status: "{column.place.column}"}}.',
                        column.place,
                    )


def _marks_undone(values: Iterable[str]) -> list[str]:
    """Those that say so, if the column reads as one of statuses."""
    meanings = {value: meaning_of(value) for value in values if value}
    known = [meaning for meaning in meanings.values() if meaning != "unknown"]
    if "done" not in known or 3 * len(known) < 2 * len(meanings):
        return []
    return [f'"{value}"' for value, meaning in meanings.items() if meaning in ("open", "cancelled")]


@dataclass(frozen=True)
class _Names:
    """What an asset's work orders may name, by folded name."""

    work: dict[str, tuple[str, frozenset[str]]]  # each task or routine, with what it renews
    repairs: dict[str, bool]  # whether it renews
    modes: dict[str, tuple[str, float]] | None  # with its repair's renewal; None for an asset on a policy
