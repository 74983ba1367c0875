"""Turns a column's own words into our values, by a source's `values`."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence

from maintopt import phrases
from maintopt.errors import some_of
from maintopt.tabular.formats.tree import is_empty
from maintopt.tabular.read.source.filtering import folded, identity
from maintopt.tabular.schema.wildcards import first_fitting, is_pattern
from maintopt.units import shown

ANY_OTHER = "*"


class ValueMap:
    """Finds the entry that holds for a cell: its own, else the first pattern that fits, else the default."""

    def __init__(self, entries: Mapping[str, object], decimal: str, empty: Sequence[str], filled_in: bool):
        """`filled_in` says that empty cells have a default of their own."""
        self.decimal, self.empty = decimal, empty
        self.exact = {identity(theirs, ""): theirs for theirs in entries if theirs != ANY_OTHER}
        self.patterns = [each for each in entries if is_pattern(each) and each != ANY_OTHER]
        self.fitting = first_fitting([folded(each) for each in self.patterns])
        self.other = ANY_OTHER if ANY_OTHER in entries else None
        self.blank = self.exact.get("", None if filled_in else self.other)

    def entry(self, cell: object) -> str | None:
        if is_empty(cell) or cell in self.empty:
            return self.blank
        if (own := self.exact.get(identity(cell, self.decimal))) is not None:
            return own
        at = self.fitting(folded(cell)) if self.patterns else None
        return self.other if at is None else self.patterns[at]


def unmapped(cells: Sequence[object], key: str, *, kept: bool) -> str:
    """Names the cells that no entry holds for. `kept` says that they are read all the same."""
    counts = Counter("an empty cell" if is_empty(cell) else shown(cell) for cell in cells)
    named = some_of((f"{text} ({phrases.count(n, 'row')})" for text, n in counts.most_common()), 8)
    if kept:
        return (
            f"The values of {key} do not map {named}. Such a cell is read as it stands. Add each under "
            'values, or add "*": "*" if that is meant.'
        )
    blank = ', with "" for an empty cell' if "an empty cell" in counts else ""
    return (
        f"The values of {key} do not map {named}. Add each under values{blank}, or give all others one "
        'value under "*".'
    )
