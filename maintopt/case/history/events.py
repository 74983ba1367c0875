"""Tells failures from suspensions where a table of lives leaves it open, or asks."""

from __future__ import annotations

import re
from collections.abc import Sequence

from maintopt import phrases
from maintopt.case.history.column_signs import TELLING, are_endings, event_of, lists_survivors, may_tell
from maintopt.case.history.schema import Life
from maintopt.errors import Problems, some_of
from maintopt.tabular.read.headers import words
from maintopt.tabular.read.matching import UnreadColumn
from maintopt.tabular.schema import cell_types

_PLAIN_SURVIVORS = frozenset({"no failure", "not failed", "in service", "still running"})
_NO_MODE = _PLAIN_SURVIVORS | {"", "-", "–", "none", "ok", "läuft noch", "en servicio", "en service"}
_PLANNED = re.compile(r"pm|(?:preventive|planned|scheduled)(?: (?:replacement|removal|maintenance))?")
# Headers that are not read, though the fit is wrong without them if they mean what they seem to.
_LOOK_ALIKES = (
    (
        re.compile(
            r"(?:number|no|nr|#)\.? (?:of |in )?(?:units|items|assets|parts|lives|state|group)|units|freq"
            r"|anzahl|menge|stück\w*|cantidad|nombre d.*|quantit[éà]|количество|кол.во"
        ),
        "Each row is read as one life. If this column says how many lives a row stands for, head it count.",
    ),
    (
        re.compile(r"(?:entry|start|starting|initial) age.*|age at (?:entry|start).*|.*truncat.*"),
        "Each life is read as watched from new. If this column gives the age at which observation began, "
        "head it entry.",
    ),
)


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
        for column in columns:
            for header, message in _LOOK_ALIKES:
                if header.fullmatch(words(column.place.column)):
                    problems.warn(message, column.place)
    return result


def names_a_mode(row: Life) -> bool:
    """A column of modes may mark its survivors too, by a word or by nothing."""
    mode = (row.mode or "").casefold()
    # A single letter is more likely a mode's code, as in A, B and C.
    marks = event_of(mode) is False and not (len(mode) == 1 and mode.isalpha())
    return not (marks or mode in _NO_MODE or _PLANNED.fullmatch(mode))


def _failed(row: Life) -> bool | None:
    return row.event if row.censored is None else not row.censored


def _implied_suspensions(rows: list[Life], unread: list[UnreadColumn], problems: Problems) -> list[int]:
    blank = [n for n, row in enumerate(rows) if _failed(row) is None and row.lower is row.upper is None]
    stated = set(map(_failed, rows)) - {None}
    if not blank:
        return []
    if any(map(names_a_mode, rows)):
        survivors = [n for n in blank if not names_a_mode(rows[n])]
        _name_unmarked([rows[n] for n in survivors], problems)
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


def _name_unmarked(survivors: list[Life], problems: Problems) -> None:
    """An empty mode may be one that nobody wrote down, and a suspension is also a part of a truck."""
    plain = _PLAIN_SURVIVORS | {"censored", "suspended", "survived"}
    if unsure := [row for row in survivors if (row.mode or "").casefold() not in plain]:
        cells = some_of(sorted({f'"{row.mode}"' if row.mode else "empty" for row in unsure}))
        problems.warn(
            f"This column is {cells} in {phrases.count(len(unsure), 'row')}, read as suspensions: lives that "
            "have not ended in a failure. If those failed too, add a column event with 1.",
            unsure[0].place("mode"),
        )


def _question(rows: list[Life], unread: list[UnreadColumn], problems: Problems) -> None:
    """Nothing that was read marks a survivor. Tools differ on what a 1 means, so no column is guessed at."""
    suspects = sorted(
        (column for column in unread if may_tell(column, len(rows))),
        key=lambda column: not TELLING.search(words(column.place.column)),
    )
    groups = {row.group.casefold(): row.group for row in rows if row.group}
    if are_endings(groups):
        problems.error(
            f"This column ({some_of(groups.values())}) is read as groups of assets, but seems to tell "
            "failures from survivors. If it does, head it event, with 1 for a failure and 0 for a survivor. "
            "If all rows are failures, add event with 1.",
            rows[0].place("group"),
        )
    elif apart := next(filter(lists_survivors, suspects), None):
        problems.error(
            "This column seems to hold the ages of survivors, and is not read. Put them under the failures' "
            "ages, and add a column event with 1 for a failure and 0 for a survivor.",
            apart.place,
        )
    elif suspects:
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
