"""Fits the page to sign on one sheet, at the 9 pt that report.css gives it.

Sizes are in points, for the height of Letter and the width of A4, with a little to spare in Arial.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from maintopt.report import formats
from maintopt.report.page import Approval, Table

_SHEET = 706
_FIXED = 205  # the title, three headings, the signatures and the origin
_LINE, _GAP = 10.8, 2.7
_ACROSS = 124  # characters
_PADDING = 2  # characters, of a cell


def on_one_sheet(sheet: Approval, changes: Iterable[Table]) -> Approval:
    """With the first of these lists of changes that fits. After the last, drawbacks go overleaf too."""
    for listed in changes:
        if _fits(sheet := replace(sheet, changes=listed)):
            return sheet
    worse = sheet.worse
    for kept in range(len(worse) - 2, 0, -1):
        rest = f"And {len(worse) - kept} more, overleaf."
        if _fits(sheet := replace(sheet, worse=[*worse[:kept], rest], overleaf=worse[kept:])):
            break
    return sheet


def _fits(sheet: Approval) -> bool:
    first, *others = sheet.headline
    texts = [*others, *sheet.caveats, *sheet.worse, *sheet.sureness, sheet.figures.note, sheet.changes.note]
    headline = 1.2 * _paragraphs([first], 0.8 * _ACROSS)
    tables = _table(sheet.figures) + _table(sheet.changes)
    return _FIXED + headline + _paragraphs(texts, _ACROSS) + tables <= _SHEET


def _paragraphs(texts: Iterable[str], width: float) -> float:
    return sum(_LINE * formats.lines(text, width) + _GAP for text in texts if text)


def _table(table: Table) -> float:
    """As a browser does, each column gets its longest word, and the rest is shared by need."""
    if not table.rows:
        return 0
    columns = [
        [f"{column.title}\n{formats.unit(column)}", *formats.column_texts(column, values)]
        for column, values in zip(table.columns, table.by_column(), strict=True)
    ]
    least = [max(map(len, [*" ".join(cells).split(), cells[0].partition("\n")[2]])) for cells in columns]
    most = [max(map(len, "\n".join(cells).split("\n"))) for cells in columns]
    room = _ACROSS - _PADDING * len(columns) - sum(least)
    share = min(max(room, 0) / max(sum(most) - sum(least), 1), 1)
    widths = [low + share * (high - low) for low, high in zip(least, most, strict=True)]
    return sum(_LINE * max(map(formats.lines, row, widths)) + _GAP for row in zip(*columns, strict=True))
