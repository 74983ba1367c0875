"""Makes one column of several: a date with its time of day, or the parts of a name."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Collection, Sequence

from maintopt.errors import Problems
from maintopt.tabular.read import headers
from maintopt.tabular.read.tables import Table
from maintopt.tabular.schema import cell_types, dates

_CLOCK = re.compile(r"(?:[01]?[0-9]|2[0-4]):[0-5][0-9](?::[0-5][0-9](?:[.,][0-9]+)?)?(?: ?[-+a-zA-Z].{0,9})?")
_MIDNIGHT = re.compile(r"[T ]+(?:0?0:00(?::00(?:[.,]0+)?)?|12:00(?::00)? ?[aA][mM])$")
_TIME_WORD = re.compile(r"time|zeit|\bhora|heure|время|\bora\b|\btijd|\bt\b|hh.?mm|clock")
_DATE_WORD = re.compile(r"date|datum|fecha|дата|\bdata\b|\bday\b|\bd\b|termin")
_LENGTH_WORD = re.compile(
    r"down|dur|dauer|repair|labou?r|\bwork|total|spent|elapsed|lost|\brun|wait|travel|response|lead|hours|"
    r"ausfall|stillstand|arbeit|простоя|ремонта|работы"
)
_ENDS = (
    re.compile(r"start|\bbeg|from|\bvon\b|anfang|inicio|début|начал"),
    re.compile(r"\bend|ende\b|finish|compl|\bto\b|\bbis\b|\bfin\b|оконч|конец"),
)
_SAMPLE = 2000  # rows that tell what a column holds


def joined_texts(columns: Sequence[Sequence[object]], between: str, empty: Collection[str]) -> list[object]:
    return [
        between.join(text for text in map(cell_types.text, cells) if text and text not in empty)
        for cells in zip(*columns, strict=True)
    ]


def joined_moments(columns: Sequence[Sequence[object]], empty: Collection[str]) -> list[object]:
    """A date and a time of day, in either order; or a year, a month, a day and perhaps a time."""
    filled = [["" if cell in empty or cell is None else cell for cell in cells] for cells in columns]
    if len(filled) == 2 and _holds_clocks(filled[0][:_SAMPLE]):
        filled.reverse()
    if len(filled) != 2:
        return [
            " ".join(filter(None, (_clock(cell) or _day(cell) for cell in cells)))
            for cells in zip(*filled, strict=True)
        ]
    clocks = _clocks(set(filled[1]))
    return [_moment(day, clocks[time]) for day, time in zip(*filled, strict=True)]


def _day(cell: object) -> str:
    return _MIDNIGHT.sub("", cell_types.text(cell))


def _moment(day: object, clock: str) -> object:
    if not clock:
        return day
    if day == "" or dates.is_zero(day):  # SAP fills the time of a date that is not set
        return "" if not clock.strip("0:") or day != "" else clock
    text = _day(day)
    return text if text.endswith((clock, f"{clock}:00")) else f"{text} {clock}"


def _clock(cell: object) -> str:
    """A cell that is plainly a time of day, as text; else ""."""
    if isinstance(cell, dt.datetime) and cell.year <= 1900:
        cell = cell.time()
    if isinstance(cell, dt.timedelta) and dt.timedelta() <= cell <= dt.timedelta(days=1):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    if isinstance(cell, dt.time):
        return cell.isoformat()
    return cell if isinstance(cell, str) and _CLOCK.fullmatch(cell) else ""


def _clocks(cells: set[object]) -> dict[object, str]:
    """Each cell of a column of times as h:mm:ss. One that is no time stays, to be refused with its date."""
    texts = {cell: _clock(cell) or cell_types.text(cell) for cell in cells}
    width = max((len(text) for text in texts.values() if text.isdigit()), default=0)
    fractions = any(re.fullmatch(r"0[.,][0-9]+", text) for text in texts.values())
    dotted = all(re.fullmatch(r"(?:[0-9]{1,2}\.[0-5][0-9](?:\.[0-9]{2})?)?", text) for text in texts.values())
    for cell, text in texts.items():
        if dotted and isinstance(cell, str) and not all(each[:2] in ("", "0.") for each in texts.values()):
            texts[cell] = text.replace(".", ":")
        elif fractions and re.fullmatch(r"0(?:[.,][0-9]+)?", text):  # of a day, as a spreadsheet holds it
            texts[cell] = _clock(dt.timedelta(days=float(text.replace(",", "."))))
        elif text.isdigit() and width <= 6:  # 8, 830 or 083000
            digits = text.zfill(width + width % 2).ljust(4, "0") if width > 2 else f"{text:0>2}00"
            texts[cell] = ":".join(re.findall("..", digits))
    return texts


def _holds_clocks(cells: Sequence[object]) -> bool:
    filled = [cell for cell in cells if cell != ""]
    return 2 * sum(1 for cell in filled if _clock(cell)) > len(filled)


def _holds_days(cells: Sequence[object]) -> bool:
    days = [_day(cell) for cell in cells if cell != ""]
    return bool(days) and not any(":" in day for day in days)


def clock_columns(
    table: Table, moments: dict[str, int], taken: Collection[int], problems: Problems
) -> dict[str, int]:
    """For each of our `moments` that holds days alone, the unread column with its times of day.

    A column is joined where its header and place say so. One that only may hold them is named.
    """

    def column(position: int) -> list[object]:
        return [row[position] for row in table.rows[:_SAMPLE]]

    days = {key: at for key, at in moments.items() if _holds_days(column(at))}
    found: dict[str, int] = {}
    for position, header in enumerate(table.headers if days else ()):
        words = headers.words(header)
        if position in taken or _LENGTH_WORD.search(words):
            continue
        cells = column(position)
        is_clock = _holds_clocks(cells)
        if not is_clock and not (_TIME_WORD.search(words) and any(cell != "" for cell in cells)):
            continue
        for key, at in days.items():
            own = headers.words(table.headers[at])
            side = [bool(end.search(words)) for end in _ENDS]
            same_side = any(side) and side == [bool(end.search(f"{own} {key}")) for end in _ENDS]
            stem = headers.squashed(_TIME_WORD.sub("", words))
            twins = bool(stem) and stem == headers.squashed(_DATE_WORD.sub("", own))
            beside = position == at + 1 or (position == at - 1 and len(days) == 1 and bool(words))
            if key in found or not (beside or twins or (same_side and is_clock)):
                continue
            place, theirs = table.place(None, header), table.headers[at]
            if is_clock and (twins or (beside and (same_side or not stem))):
                found[key] = position
                problems.warn(
                    f'This is read as the time of day of "{theirs}". To leave it alone, map the date by '
                    f"itself, as in columns: {{{key}: [{theirs}]}}.",
                    place,
                )
                break
            if is_clock or twins or same_side or not stem:
                problems.warn(
                    f'This may be the time of day of "{theirs}", but is not read, so {key} is taken as '
                    f"midnight. To join them, write columns: {{{key}: [{theirs}, {header}]}}.",
                    place,
                )
    return found
