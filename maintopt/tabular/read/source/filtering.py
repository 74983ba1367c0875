"""Chooses a table's rows by a source's `keep` and `skip`."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping
from dataclasses import replace
from itertools import pairwise

from maintopt.errors import InputError, Place, Problems, some_of
from maintopt.tabular.read.matching import find_column
from maintopt.tabular.read.tables import Table
from maintopt.tabular.schema import cell_types
from maintopt.tabular.schema.sources import Source
from maintopt.tabular.schema.wildcards import fits, is_pattern
from maintopt.units import parse_number, shown


def folded(cell: object) -> str:
    return "" if cell is None else " ".join(cell_types.text(cell).casefold().split())


def identity(cell: object, decimal: str) -> str | float:
    """What is compared: 0, 0.0 and 0,00 are one value, and so are Yes and yes, but 007 is not 7."""
    text = folded(cell)
    if re.fullmatch(r"[-+]?(?!0[0-9])[0-9][0-9., ]*", text):
        try:
            return parse_number(cell, decimal)
        except ValueError:
            pass
    return text


def filled_down(table: Table, source: Source) -> Table:
    """Lists that are grouped, as by asset, often name each group in its first row alone."""
    if not source.fill_down:
        return table
    rows = [list(row) for row in table.rows]
    for position in (find_column(header, table, source.place("fill_down")) for header in source.fill_down):
        for above, row in pairwise(rows):
            if row[position] == "":
                row[position] = above[position]
    return replace(table, rows=rows)


def filtered(
    table: Table, indexes: list[int], source: Source, at: Mapping[str, int], problems: Problems
) -> list[int]:
    """Those of `indexes` that are read. `at` gives the positions of our columns."""
    kept = indexes
    for setting, rules in (("skip", source.skip_rules), ("keep", source.keep_rules)):
        place, hit = source.place(setting), set()
        for rule in rules:
            meeting = indexes
            for header, values in rule.items():
                ours = header in at and header not in table.headers
                position = at[header] if ours else find_column(header, table, place)
                distinct = {table.rows[index][position] for index in indexes}
                cells = _hits(header, values, distinct, source.mark, setting, place, problems)
                meeting = [index for index in meeting if table.rows[index][position] in cells]
            hit.update(meeting)
        if rules:
            # A row with shifted cells is kept, to be reported: its value here is some other column's.
            kept = [n for n in kept if (n in hit) == (setting == "keep") or table.numbers[n] in table.broken]
    if len(kept) < len(indexes):
        by = " and ".join(name for name, rules in (("skip", source.skip), ("keep", source.keep)) if rules)
        left = f"{len(indexes) - len(kept):,} of {len(indexes):,} rows are left out by {by}."
        problems.warn(left if kept else f"{left} Check its values against the table.", table.sheet.place())
    return kept


def _hits(
    header: str,
    values: object,
    cells: Collection[object],
    decimal: str,
    setting: str,
    place: Place,
    problems: Problems,
) -> set[object]:
    """The cells that are one of `values`. A value is a pattern unless it may be meant as it stands."""
    listed = values if isinstance(values, list | tuple) else [values]
    if any(isinstance(value, list | Mapping) for value in listed):
        raise InputError(f'List plain values for "{header}", such as [0, retired].', place)
    wanted, texts = {identity(value, "") for value in listed}, {cell: folded(cell) for cell in cells}
    hits = {cell for cell in cells if identity(cell, decimal) in wanted}
    passed_over: dict[str, list[object]] = {}
    for pattern in filter(is_pattern, map(folded, listed)):
        fitting = [cell for cell, text in texts.items() if text and fits(pattern, text)]
        # Exports write ? for an unknown, and stars beside subtotals.
        only_signs = not pattern.strip("*? ") and (setting, pattern, len(listed)) != ("keep", "*", 1)
        if pattern in texts.values():
            passed_over[pattern] = [] if only_signs else fitting
        elif not only_signs:
            hits.update(fitting)
        elif pattern == "*" and fitting and setting == "skip":
            problems.warn(
                f'A lone * skips cells that hold a star, and "{header}" has none. To skip each row in which '
                f'it is filled, write keep: {{{header}: ""}}.',
                place,
            )
    for pattern, fitting in passed_over.items():
        if others := sorted(shown(cell) for cell in fitting if cell not in hits):
            problems.warn(
                f'A cell of "{header}" holds {shown(pattern)} itself, so that is no pattern here, and does '
                f"not match {some_of(others, 3)}. To match those too, add a pattern that no cell holds.",
                place,
            )
    return hits
