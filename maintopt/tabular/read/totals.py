"""Tells totals, and the notes under a table, from its rows of data."""

from __future__ import annotations

import math
import re
from collections.abc import Collection, Sequence
from typing import Any

from maintopt.tabular.formats.grids import filled
from maintopt.units import parse_number

_WORDS = (
    r"(?:grand |sub[- ]?)?totals?|sum|summe|gesamt(?:summe|ergebnis)?|zwischensumme|total général|totale|"
    r"totaal|suma|razem|итого|всего|(?:общий )?итог|разом"
)
_WHOLE = r"(?:all |of )?(?:all|assets|fleet|plant|site|overall|costs?|units|rows)"
_LABEL = re.compile(
    rf"\W*(?:{_WHOLE} )?(?:{_WORDS})(?: ?\(.*\)|:? \d+ \w+| по .*| for .*|\W+(?:{_WHOLE}|average))?\W*", re.I
)
_MENTION = re.compile(rf"^\W*(?:{_WORDS})\b|\b(?:{_WORDS})\W*$", re.I)
_AVERAGE = re.compile(r"(?:average|avg|mittelwert|среднее)\W*", re.I)
# These may be a repair's or a policy's name, so they go only where they stand under a total.
_STATISTIC = re.compile(r"(?:mean|median|count|min|minimum|max|maximum)\W*", re.I)
_NOTE = re.compile(
    r"\*|(?:notes?|source|printed|generated|exported|prepared|page \d|end of|примечание)\b", re.I
)
_FOOT_ROWS = 20


def mentions_total(cell: Any) -> bool:
    """True of every name that could get its row left out."""
    is_name = isinstance(cell, str) and len(cell) < 100
    return is_name and bool(_MENTION.search(cell) or _LABEL.fullmatch(cell) or _AVERAGE.fullmatch(cell))


def totals_rows(
    rows: Sequence[list[Any]], numbers: Sequence[int], names: Collection[int], required: Collection[int]
) -> tuple[list[int], list[int]]:
    """The indexes of the rows that are no data, and of those that look like totals but are kept.

    `numbers` are the rows' own, `names` the columns that name a row, and `required` those it must fill.
    The plain word is enough at either end of the table, or where the row lacks what a row needs. Elsewhere,
    and for a name such as "Total pump" or no name at all, its figures must be the sums of those above.
    """
    found: list[int] = []
    doubtful: list[int] = []
    end, sums = _foot(rows, numbers, names, required), _Sums(rows)
    for index, row in enumerate(rows[:end]):
        labels = _labels(row, names, required)
        nameless = index == end - 1 and names and all(row[column] == "" for column in names)
        if not labels and not nameless:
            continue
        plain = any(_LABEL.fullmatch(label) for label in labels)
        lacking = filled(row) == 1 < len(row) or any(row[column] == "" for column in required)
        if (plain and end > 1 and (index == 0 or lacking)) or sums.match(index, found, plain):
            found.append(index)
        elif plain or (labels and index == end - 1):
            doubtful.append(index)
    return [*found, *range(end, len(rows))], doubtful


def _first(row: Sequence[Any]) -> Any:
    return next(cell for cell in row if cell != "")


def _labels(row: list[Any], names: Collection[int], required: Collection[int]) -> list[str]:
    labels = [cell for cell in {_first(row), *(row[column] for column in names)} if mentions_total(cell)]
    # In a log, "Total" may be a remark in the first column of a row that names its asset.
    named = labels and any(row[column] != "" and not mentions_total(row[column]) for column in names)
    return [] if named and all(row[column] != "" for column in required) else labels


def _foot(
    rows: Sequence[list[Any]], numbers: Sequence[int], names: Collection[int], required: Collection[int]
) -> int:
    """Where the closing totals and notes begin. A name alone in its row, as of a policy, is no note."""
    start = len(rows)
    for index in range(len(rows) - 1, max(len(rows) - _FOOT_ROWS, 0), -1):
        row = rows[index]
        first, alone = str(_first(row)), filled(row) == 1 < len(row)
        is_note = alone and numbers[index] > numbers[index - 1] + 1 and _NOTE.match(first)
        if is_note or any(
            _LABEL.fullmatch(x) or _AVERAGE.fullmatch(x) for x in _labels(row, names, required)
        ):
            start = index
        elif not (alone or _STATISTIC.fullmatch(first)):
            break
    return start


class _Sums:
    """Running sums of each column, so that many subtotals cost no more than one."""

    def __init__(self, rows: Sequence[list[Any]]) -> None:
        self.rows, self.upto, self.counted = rows, 0, 0
        self.whole = [0.0] * len(rows[0]) if rows else []
        self.section = list(self.whole)

    def match(self, index: int, totals: list[int], plain: bool) -> bool:
        recent = set(totals[-50:])
        for above in range(self.upto, index):
            if above in recent:
                self.section, self.counted = [0.0] * len(self.whole), 0
                continue
            self.counted += 1
            for column, cell in enumerate(self.rows[above]):
                self.whole[column] += (value := _figure(cell))
                self.section[column] += value
        self.upto = index
        figures = {column: value for column, value in enumerate(map(_figure, self.rows[index])) if value}
        # By chance a row may equal the one row above it, or one of its many figures may be a sum.
        candidates = [self.whole] * (index > 1) + [self.section] * (plain or self.counted > 1)
        needed = 1 if plain else max(1, len(figures) / 2)
        return any(
            sum(math.isclose(value, sums[column], rel_tol=1e-9) for column, value in figures.items())
            >= needed
            for sums in candidates
        )


def _figure(cell: Any) -> float:
    try:
        return parse_number(re.sub(r" ?[a-z]+$", "", cell[:100]) if isinstance(cell, str) else cell)
    except ValueError:
        return 0.0
