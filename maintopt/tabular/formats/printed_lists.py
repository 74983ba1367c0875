"""Lists that were laid out for a printer, as SAP saves them: framed in bars and dashes, and in pages."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from maintopt.errors import Place
from maintopt.tabular.formats.grids import Known, Sheet, check_size, filled, find_header

_RULE = re.compile(r"[ |+:]*[-=]{3}[-=|+: ]*")
_BARS = str.maketrans("│─┌┐└┘├┤┬┴┼", "|-+++++++++")
_HEADING_ROWS = 12  # between a page's first line and its header


def is_framed(text: str) -> bool:
    lines = [line.strip() for line in text[:20_000].translate(_BARS).split("\n")[:200] if line.strip()]
    framed = sum(line.startswith(("|", "-", "+")) for line in lines)
    return 2 * framed > len(lines) and any(
        _is_row(line) and line.count("|") > 2 and not _RULE.fullmatch(line) and _RULE.fullmatch(below)
        for line, below in pairwise(lines)
    )


def _is_row(line: str) -> bool:
    return line.startswith("|") and line.endswith("|")


def framed_rows(text: str, file: str, known: Known | None) -> list[list[str]]:
    """A row for each line. Quotes mean nothing here, and a bar within a text is known by its position."""
    check_size(text.count("\n"), 1, Place(file))
    lines = [line.strip() for line in (text if text.isascii() else text.translate(_BARS)).split("\n")]
    lines = ["" if _RULE.fullmatch(line) else line for line in lines]
    start, _ = find_header([_split(line) for line in lines[:500]], known)
    bars = [found.start() for found in re.finditer(r"\|", lines[start])]
    check_size(sum(map(bool, lines)), len(bars) - 1, Place(file))
    rows = []
    for number, line in enumerate(lines):
        if line.count("|") > len(bars) and all(line[at : at + 1] == "|" for at in bars):
            rows.append([line[left + 1 : right].strip() for left, right in pairwise(bars)])
        elif number > start and line and not line.startswith("|"):
            rows.append([f"# {line}"])  # outside the frame
        else:
            rows.append(_split(line))
    return rows


def _split(line: str) -> list[str]:
    if not line.startswith("|"):
        return [line] if line else []
    return [cell.strip() for cell in line[1:].removesuffix("|").split("|")]


def without_page_headings(sheet: Sheet, start: int) -> Sheet:
    """Before each repeat of the header, empties the lines that match those above the first but for digits."""
    head = sheet.rows[start]
    headings = {_pattern(row) for row in sheet.rows[:start] if filled(row) and _gaps(row) != _gaps(head)}
    if not headings or head not in sheet.rows[start + 1 :]:
        return sheet
    rows = list(sheet.rows)
    for index in range(start + 1, len(rows)):
        if rows[index] == head:
            for above in range(index - 1, max(index - _HEADING_ROWS, start), -1):
                if filled(rows[above]) and _pattern(rows[above]) not in headings:
                    break
                rows[above] = []
    return replace(sheet, rows=rows)


def _gaps(row: Sequence[object]) -> list[bool]:
    return [cell == "" for cell in row]


def _pattern(row: Sequence[object]) -> str:
    return " ".join(re.sub("[0-9]+", "0", " ".join(map(str, row)).removeprefix("# ")).split())
