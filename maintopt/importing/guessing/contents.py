"""What a column's cells allow it to be, and what they suggest by themselves."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import NamedTuple

from maintopt.importing.draft import (
    Role,
)
from maintopt.importing.listings import Column, reads
from maintopt.importing.vocabulary import headers, work
from maintopt.importing.vocabulary.parts import part_of
from maintopt.importing.vocabulary.spelling import words_of
from maintopt.tabular.schema import cell_types
from maintopt.tabular.schema.fields import AGE
from maintopt.tabular.schema.frequencies import frequency
from maintopt.units import currency_in

_KINDS = (work.BREAKDOWN, work.CORRECTIVE, work.PREVENTIVE, work.FOLLOW_UP)


class Score(NamedTuple):
    value: float
    reason: str


def _is_worded(column: Column) -> bool:
    return column.dates < 0.5 and column.numbers < 0.5 and column.clocks < 0.5


def _is_few(column: Column, most: int) -> bool:
    return column.distinct <= most and column.dates < 0.5


def _is_unit(text: str) -> bool:
    return not text[0].isdigit() and reads(frequency, f"2 {text}")


def may_hold(meaning: str, column: Column) -> bool:
    """Whether the contents allow what a header says."""
    match meaning:
        case "start" | "end" | "last_done":
            return column.dates + column.serial_dates > 0.6
        case "start_time" | "end_time":
            return column.clocks > 0.6
        case "cost" | "cost_part":
            return column.money > 0.6
        case "downtime_cost":
            return column.share(lambda text: reads(cell_types.money_per(1).read, text)) > 0.6
        case "downtime" | "duration" | "labour" | "hours_per_year":
            return column.times > 0.6
        case "reading":
            return column.dates < 0.5 and column.share(lambda text: reads(AGE.read, text)) > 0.6
        case "unit":
            return _is_worded(column) and _is_few(column, 8)
        case "crew":
            return column.share(lambda text: re.fullmatch(r"[1-9][0-9]?(?:[.,]0+)?", text)) > 0.9
        case "text" | "description" | "trade":
            return _is_worded(column) and column.flags < 0.9
        case "frequency_unit":
            return _is_worded(column) and column.share(_is_unit) > 0.4
        case "frequency":
            return (
                column.frequencies + column.numbers > 0.3
                and column.share(_is_unit) < 0.5 + column.frequencies
            )
        case "stop" | "online":
            return column.flags + column.share(lambda text: work.STOPPED(text) or work.RUNNING(text)) > 0.8
        case "criticality":
            return _is_few(column, 12)
        case "kind":
            return _is_few(column, 60)
        case "status":
            return _is_few(column, 300)
        case "asset":
            return column.dates < 0.5 and not (column.flags == 1 and column.distinct < 3)
    return column.dates < 0.5


def looks_like(meaning: str, column: Column, role: Role) -> Score | None:
    """What the contents suggest with no help from the header."""

    def most(test: Callable[[str], object], least: float = 0.6) -> bool:
        return column.share(test) > least

    repeats, worded = column.uniqueness < 0.5, _is_worded(column)
    match meaning:
        case "frequency" if column.frequencies > 0.6:
            return Score(0.5 + 0.3 * column.frequencies, "its values read as frequencies")
        case "frequency_unit" if most(_is_unit, 0.8) and column.frequencies < 0.5:
            return Score(0.5, "its values are units of time")
        case "reading" if column.numbers > 0.9 and column.uniqueness > 0.5:
            return Score(0.39, "its values are figures")
        case "start" | "end" if column.dates > 0.8:
            return Score(0.42 if meaning == "start" else 0.4, "its values are dates")
        case "cost" if most(currency_in) and column.money > 0.6:
            return Score(0.5, "its values are money")
        case "cost" | "downtime" if role == "orders":
            return _unnamed_figure(meaning, column)
        case "number" if role == "orders" and column.uniqueness == 1 and column.dates + column.phrases < 0.5:
            return Score(0.381, "each row has a value of its own") if most(str.isalnum) else None
        case "text" | "description" if worded and column.phrases > 0.4 and column.frequencies < 0.5:
            tasks = column.share(lambda text: work.RENEWS(text) or work.INSPECTS(text) or work.FAILED(text))
            return Score(0.39 + 0.05 * column.phrases + 0.15 * tasks, "its values are phrases")
        case "kind" if _is_few(column, 12) and most(lambda t: len(t) < 30 and any(k(t) for k in _KINDS), 0.8):
            return Score(0.6 if column.distinct > 1 else 0.39, "its values are work types")
        case "status" if role == "orders" and _is_few(column, 12) and most(_is_finished):
            return Score(0.45, "its values are statuses")
        case "criticality" if role == "equipment" and most(lambda text: text in ("A", "B", "C", "D"), 0.95):
            return Score(0.45, "its values are A, B and C")
        case "component" if repeats and worded and most(_names_part_alone):
            return Score(0.58, "its values name components")
        case "type" if role == "equipment" and repeats and worded and most(_names_machine, 0.5):
            return Score(0.5, "its values name kinds of machine")
        case "asset" if most(lambda text: re.fullmatch(r"\w{0,6}[-_ ./]?\w*[0-9][\w./-]*", text), 0.9):
            fits = column.uniqueness > 0.9 if role == "equipment" else column.uniqueness < 0.9
            if fits and worded and column.frequencies < 0.3 and not most(work.PREVENTIVE):
                return Score(0.39, "its values look like tags")
    return None


def _names_part_alone(text: str) -> bool:
    words = words_of(text)
    deeds = (work.RENEWS, work.FAILED, work.INSPECTS, work.LUBRICATES)
    return len(words) < 4 and any(map(part_of, words)) and not any(deed(text) for deed in deeds)


def _unnamed_figure(meaning: str, column: Column) -> Score | None:
    """In a log, hours are few, and not all whole or above 0; costs are many, and differ widely."""
    if column.numbers < 0.9 or headers.SAYS_CODE(column.header) or column.distinct < 3:
        return None
    sizes = sorted(
        float(re.sub(r"\D", "", re.sub(r"[.,][0-9]{1,2}$", "", text)))
        for text in column.sample
        if text[0].isdigit() and text[-1].isdigit()
    )
    if not sizes:
        return None
    usual, whole = sizes[len(sizes) // 2], column.share(str.isdigit) == 1
    if meaning == "cost" and usual >= 25 and sizes[-1] > 3 * usual and not (whole and column.uniqueness == 1):
        return Score(0.385, "its figures are of the size of costs")
    if meaning == "downtime" and usual <= 12 and column.share(lambda text: not text.strip("0.,")) > 0.1:
        return Score(0.385, "its figures are a few hours, and often 0")
    return None


def _is_finished(text: str) -> bool:
    return work.FINISHED(text) and not any(sign.isdigit() for sign in text)


def _names_machine(text: str) -> bool:
    return work.MACHINES(text) and not any(sign.isdigit() for sign in text)
