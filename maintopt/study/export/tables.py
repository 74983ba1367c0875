"""Fills a layout's columns from the PMs and the jobs. What is not known stays empty, and is named."""

from __future__ import annotations

import html
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cache, cached_property
from typing import Generic, TypeAlias, TypeVar

from maintopt import phrases
from maintopt.case.register.routine_schema import Routine
from maintopt.errors import Problems, some_of, suggest
from maintopt.study.export.cards import Card
from maintopt.study.export.layouts import Form
from maintopt.study.export.recurring import Pm
from maintopt.study.schedule.outcome import PlacedJob
from maintopt.tabular.read.headers import squashed
from maintopt.tabular.schema import cell_types

Value: TypeAlias = str | float | date | None
Item = TypeVar("Item", Pm, PlacedJob)
_WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")

CARD_FIELDS: Mapping[str, Callable[[Card], Value]] = {
    "asset": lambda card: card.listed_id,
    "id": lambda card: card.id,
    "description": lambda card: card.description,
    "type": lambda card: card.asset.type if card.asset else None,
    "department": lambda card: card.department,
    "task": lambda card: card.listed_name,
    "pm_number": lambda card: card.pm_number,
    "instructions": lambda card: card.instructions,
    "parts": lambda card: card.parts,
}
PM_FIELDS: Mapping[str, Callable[[Pm], Value]] = {
    "trade": lambda pm: pm.source.trade,
    "crew": lambda pm: pm.source.crew,
    "duration": lambda pm: pm.source.duration,
    "labour_hours": lambda pm: (pm.source.duration or 0) * pm.source.crew,
    "cost": lambda pm: pm.source.cost,
    "online": lambda pm: "yes" if isinstance(pm.source, Routine) and pm.source.online else "no",
    "frequency": lambda pm: str(pm.period),
    "every": lambda pm: pm.period.every,
    "unit": lambda pm: pm.period.unit,
    "next_due": lambda pm: pm.next_due,
    "weekday": lambda pm: (
        _WEEKDAYS[pm.next_due.weekday()] if pm.next_due and pm.period.unit == "week" else None
    ),
    "counts_from": lambda pm: "due" if pm.from_due else "completion",
    "change": lambda pm: pm.change,
}
JOB_FIELDS: Mapping[str, Callable[[PlacedJob], Value]] = {
    "trade": lambda job: job.trade,
    "crew": lambda job: job.crew,
    "duration": lambda job: job.work.job.hours,
    "labour_hours": lambda job: job.labour_hours,
    "cost": lambda job: job.cost,
    "online": lambda job: "yes" if job.online else "no",
    "job": lambda job: job.id,
    "start": lambda job: job.start,
    "end": lambda job: job.end,
    "due": lambda job: job.due,
    "stop": lambda job: job.stop,
}


@dataclass(frozen=True)
class Unfilled:
    """A column that the system requires, and the number of rows in which it is empty."""

    table: str
    column: str
    rows: int


@dataclass(frozen=True)
class Filled:
    name: str  # pms or jobs
    headers: Sequence[str]
    rows: Sequence[Sequence[Value]]
    unfilled: Sequence[Unfilled]


@dataclass
class Filler(Generic[Item]):
    name: str
    form: Form
    fields: Mapping[str, Callable[[Item], Value]]
    items: Sequence[Item]
    cards: Sequence[Card]
    problems: Problems

    @cached_property
    def _own(self) -> dict[Card, dict[str, str]]:
        """The user's own columns, by their squashed headers. The PM list's count before the register's."""
        short = cache(squashed)
        return {
            card: {short(key): text for key, text in {**card.of_asset(), **card.of_task()}.items()}
            for card in dict.fromkeys(self.cards)
        }

    def filled(self) -> Filled:
        form, cards = self.form, self.cards
        firsts = [at == 0 or card.id != cards[at - 1].id for at, card in enumerate(cards)]
        columns, unfilled = [], []
        for header in form.columns:
            cells = self._column(header)
            wanted = firsts if header in form.once else [True] * len(cells)
            empty = sum(cell is None and needed for cell, needed in zip(cells, wanted, strict=True))
            unfilled += [Unfilled(self.name, header, empty)] * (empty > 0 and header in form.required)
            columns.append([cell if needed else None for cell, needed in zip(cells, wanted, strict=True)])
        return Filled(self.name, list(form.columns), list(zip(*columns, strict=True)), unfilled)

    def _column(self, header: str) -> list[Value]:
        form = self.form
        parts = [self._field(name) for name in form.columns[header]] or [self._own_column(header)]
        cells = parts[0] if len(parts) == 1 else list(map(_joined, zip(*parts, strict=True)))
        if header in form.values:
            cells = self._as_theirs(header, cells)
        if header in form.html:
            cells = [_as_html(cell) if isinstance(cell, str) else cell for cell in cells]
        if self.name == "pms" and form.columns[header] == ("pm_number",):
            self._name_repeats(header, cells)
        return [form.defaults.get(header) if cell in (None, "") else cell for cell in cells]

    def _field(self, name: str) -> list[Value]:
        if name in self.fields:
            return list(map(self.fields[name], self.items))
        if name in CARD_FIELDS:
            return list(map(CARD_FIELDS[name], self.cards))
        if not any(cells := self._own_column(name)) and cells:
            known = dict.fromkeys([*CARD_FIELDS, *self.fields, *_own_headers(self.cards)])
            self.problems.error(
                f'"{name}" is neither a field of {self.name} nor a column of your own. '
                f"{suggest(name, known)} A fixed value goes under defaults.",
                self.form.place,
            )
        return cells

    def _own_column(self, header: str) -> list[Value]:
        key = squashed(header)
        return [self._own[card].get(key) for card in self.cards]

    def _as_theirs(self, header: str, cells: list[Value]) -> list[Value]:
        pairs = {ours.casefold(): theirs for ours, theirs in self.form.values[header].items()}
        texts = ["" if cell is None else cell_types.text(cell) for cell in cells]
        if lacking := [f'"{text}"' for text in dict.fromkeys(texts) if text and text.casefold() not in pairs]:
            self.problems.warn(
                f'The values of "{header}" do not list {some_of(lacking)}, so these go out as they are.',
                self.form.place,
            )
        return [pairs.get(text.casefold(), cell) for text, cell in zip(texts, cells, strict=True)]

    def _name_repeats(self, header: str, cells: list[Value]) -> None:
        if shared := [str(cell) for cell, times in Counter(cells).items() if cell and times > 1]:
            self.problems.warn(
                f'In "{header}", {phrases.count(len(shared), "number stands", "numbers stand")} in several '
                f"rows, as the PM has several assets or places in a cycle: {some_of(shared)}. "
                "If the system wants one row a number, give the others numbers of their own."
            )


def _own_headers(cards: Sequence[Card]) -> list[str]:
    return [header for card in dict.fromkeys(cards) for header in (*card.of_asset(), *card.of_task())]


def _joined(parts: Sequence[Value]) -> Value:
    return " ".join(cell_types.text(part) for part in parts if part not in (None, ""))


def _as_html(text: str) -> str:
    return html.escape(text, quote=False).replace("\n", "<br>")
