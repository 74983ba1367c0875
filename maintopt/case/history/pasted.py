"""Lives pasted as text: bare times, or a table with its headers."""

from __future__ import annotations

import re
from pathlib import Path

from maintopt.case.history.file import LifeTable, life_table
from maintopt.case.history.schema import Life
from maintopt.errors import InputError, Place, Problem, Problems
from maintopt.tabular.formats.delimited import read_delimited
from maintopt.tabular.formats.grids import Sheet
from maintopt.tabular.read.loading import Loaded
from maintopt.tabular.read.matching import known_headers
from maintopt.tabular.read.reader import Reader
from maintopt.tabular.schema.fields import located
from maintopt.tabular.schema.sources import Advice, Source
from maintopt.units import Ambiguous

_NAME = "pasted times"
_EVENT = re.compile(r"[01]|[^\W\d]+")
_TWO = re.compile(r"[\t;]|[\d+,] +\d")


class _Retype(Advice):
    """Pasted text has no settings, so the remedy is in the text."""

    def settle(self, error: Ambiguous, remark: str = "") -> str:
        return f"{error.text} may be {' or '.join(error.choices.values())}. Write the one that you mean."


def pasted_lives(text: str) -> LifeTable:
    text = re.sub(r"\r\n?", "\n", text).replace("\0", "").strip("\ufeff \n")
    if not text.strip():
        raise InputError("There are no times. Give one a line, with a + after each that has not failed.")
    headed = re.match(r"\W*[^\W\d]", text)
    sheet = read_delimited(text, _NAME, known_headers(Life, Source())) if headed else _bare(text)

    def load(model: type[Life]) -> Loaded[tuple[Life, ...]]:
        reader = Reader(Path(), advice=_Retype())
        rows = reader.rows(sheet, model, Place(_NAME), "")
        problems = reader.found.problems
        if not headed:
            rows = tuple(located(row, (_Entries(), index)) for index, row in enumerate(rows))
            problems = Problems(
                *(list(map(_renumbered, each)) for each in (problems.errors, problems.warnings))
            )
        problems.raise_errors()
        found = reader.found
        return Loaded(
            rows, warnings=tuple(problems.warnings), units=found.units, unread_columns=found.unread_columns
        )

    return life_table(load, _NAME, Place(_NAME))


class _Entries:
    """Bare times have no header, so the first is row 1."""

    def place(self, index: int, key: str) -> Place:
        return Place(_NAME, row=index + 1)


def _renumbered(problem: Problem) -> Problem:
    return Problem(problem.message, Place(_NAME, row=problem.place.row and problem.place.row - 1))


def _bare(text: str) -> Sheet:
    lines = [line.strip() for line in text.split("\n") if line.strip()]
    cells = [re.split(r"\s*[\t;]\s*", line) for line in lines]
    if all(len(pair) == 2 and _EVENT.fullmatch(pair[1]) for pair in cells):
        return Sheet("", [["time", "event"], *cells], file=_NAME)
    if len(lines) == 1:  # a comma may be a decimal mark, so it parts the times only if nothing else does
        times = re.split(r"\s*;\s*|,? +(?=\d)|\t+", lines[0])
        lines = times if len(times) > 1 else lines[0].split(",")
    elif all(line[-2:] in (",0", ",1") for line in lines) or any(_TWO.search(line) for line in lines):
        raise InputError(
            "A line seems to hold more than one number. Give one time a line with no space in it, or put "
            "names above the columns, such as time, event and count.",
            Place(_NAME),
        )
    rows = [[line.rstrip("+ "), "0" if line.endswith("+") else "1"] for line in lines if line]
    return Sheet("", [["time", "event"], *rows], file=_NAME)
