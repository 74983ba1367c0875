"""Tells failures from suspensions where a table of lives leaves it open, or asks."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Sequence

from maintopt import phrases
from maintopt.case.history.schema import Life
from maintopt.errors import Problems, some_of
from maintopt.tabular.read.headers import words
from maintopt.tabular.read.matching import UnreadColumn
from maintopt.tabular.schema import cell_types
from maintopt.tabular.schema.cell_types import Style

_TELLING = re.compile(
    r"cens|zens|susp|fail|event|stat(?!ion)|dead|died|death|alive|surviv|broke|outcome|running|in service"
    r"|ausf[aä]ll|ausgef|defekt|zustand|ereignis|fall[oa]|aver[ií]|estado|panne|d[ée]faill|[ée]tat|guast"
    r"|falh|отказ|состоян|статус|ценз|событ"
)
# Headers that say whose life it is, where or when: whatever such a column holds, it is not how a life ended.
_DESCRIBING = re.compile(
    r"(?:(?:asset|equipment|machine|part|unit|item|test|sample) )?"
    r"(?:no|nr|n|#|number|id|name|tag|code|row|index|serial|sn|s/n|item|sample|specimen|part|component"
    r"|machine|equipment|site|plant|location|area|line|station|position|region|country|customer|department"
    r"|org|shift|operator|technician|engineer|inspector|crew|make|maker|manufacturer|supplier|vendor|brand"
    r"|model|batch|lot|size|material|class|category|temperature|temp|load|stress|voltage|speed|pressure"
    r"|year|month|installed|cost|price|standort|werk|hersteller|planta|fabricante|цех|номер|марка)"
    r"(?: (?:no|nr|number|id|name|code))?\.?(?: ?\(.*\))?"
)
_OF_A_SURVIVOR = re.compile(
    r"\b(?:still|not failed|no failure|running|working|in service|in use|survived|censored|suspen\w+"
    r"|preventive\w*|planned|scheduled|läuft|in betrieb|en servic\w+|funciona\w*|работает|исправ\w+)\b"
)
_NO_MODE = frozenset({"", "-", "–", "none", "no failure", "not failed", "ok", "in service", "still running"})
_FEW = 6  # values; a column of more is no code for how a life ended, unless its words say so


def settled(rows: Sequence[Life], unread: Sequence[UnreadColumn], problems: Problems) -> list[Life]:
    """The rows, with an event wherever their table implies one. Each file is judged by itself."""
    tables: dict[tuple[str, str], list[int]] = {}
    for index, row in enumerate(rows):
        place = row.place()
        tables.setdefault((place.file, place.sheet), []).append(index)
    result = list(rows)
    for table, indexes in tables.items():
        own = [rows[index] for index in indexes]
        columns = [column for column in unread if (column.place.file, column.place.sheet) == table]
        for at in _implied_suspensions(own, columns, problems):
            result[indexes[at]] = own[at].model_copy(update={"event": False})
    return result


def _event(text: object) -> bool | None:
    try:
        return cell_types.event(text, Style())
    except ValueError:
        return None


def names_a_mode(row: Life) -> bool:
    """A column of modes may mark its survivors too, by a word or by nothing."""
    mode = (row.mode or "").casefold()
    # A single letter is more likely a mode's code, as in A, B and C.
    return mode not in _NO_MODE and (_event(mode) is not False or (len(mode) == 1 and mode.isalpha()))


def _failed(row: Life) -> bool | None:
    return row.event if row.censored is None else not row.censored


def _implied_suspensions(rows: list[Life], unread: list[UnreadColumn], problems: Problems) -> list[int]:
    blank = [n for n, row in enumerate(rows) if _failed(row) is None and row.lower is row.upper is None]
    stated = set(map(_failed, rows)) - {None}
    if not blank:
        return []
    if any(map(names_a_mode, rows)):
        survivors = [n for n in blank if not names_a_mode(rows[n])]
        if survivors or False in stated:
            return survivors
    if not stated:
        if not any(row.upper is not None for row in rows):
            _question(rows, unread, problems)
        return []
    place = rows[blank[0]].place("event" if any(row.event is not None for row in rows) else "censored")
    if place.row is None or True not in stated:  # inline rows, or a column that marks only its survivors
        return []
    count = phrases.count(len(blank), "row")
    if False in stated:
        problems.warn(f"This column is empty in {count}, read as failures. Fill in any survivors.", place)
        return []
    problems.warn(
        f"This column marks failures only, and is empty in {count}, read as suspensions: lives that have not "
        "ended in a failure. If those failed too, fill them in.",
        place,
    )
    return blank


def _question(rows: list[Life], unread: list[UnreadColumn], problems: Problems) -> None:
    """Nothing that was read marks a survivor. Tools differ on what a 1 means, so no column is guessed at."""
    suspects = sorted(
        (column for column in unread if _may_tell(column, len(rows))),
        key=lambda column: not _TELLING.search(words(column.place.column)),
    )
    if suspects:
        first, others = suspects[0], some_of(f'"{column.place.column}"' for column in suspects[1:])
        values = some_of((f'"{cell_types.text(value)}"' for value in first.values), 4)
        problems.error(
            f"This column ({values}) may tell failures from survivors, but it is not known which is which. "
            "Head it event if 1 is a failure, censored if 1 is a survivor, or mode if it names what failed; "
            "a source can map its header and its values. If all rows are failures, add event with 1, or "
            f"defaults: {{event: 1}} to a source.{f' It may also be told by {others}.' if others else ''}",
            first.place,
        )
    elif unread:
        names = some_of(f'"{column.place.column}"' for column in unread)
        problems.warn(
            f"Every row is read as a failure, since there is no column event. If {names} tells which have "
            "not failed, give those rows the event 0.",
            unread[0].place,
        )


def _may_tell(column: UnreadColumn, rows: int) -> bool:
    header = words(column.place.column)
    texts = {cell_types.text(value).casefold() for value in column.values}
    if _TELLING.search(header) and not (len(texts) > _FEW and "" not in texts and _figures(column)):
        return True
    if _DESCRIBING.fullmatch(header):
        return False
    if any(_OF_A_SURVIVOR.search(text) for text in texts):
        return True
    if len(texts) == 1:
        return _event(*texts) is not None
    if "" in texts:  # a mark, a cause or a date that only some rows have; a rare remark is none
        return not re.search(r"note|comment|remark|bemerk|коммент|примеч", header)
    if all(_event(text) is not None for text in texts):
        return True
    return len(texts) <= min(_FEW, rows - 1) and (len(texts) <= 3 or 2 * len(texts) <= rows)


def _figures(column: UnreadColumn) -> bool:
    """Whether it holds dates or amounts only, as a column "failure date" or "failure cost" does."""
    return all(
        isinstance(value, float | dt.date) or re.fullmatch(r"[-+\d.,:/ ]+", str(value))
        for value in column.values
    )
