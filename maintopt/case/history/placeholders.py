"""Dates that maintenance systems write where they have none."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterable

# Where the clocks of Unix, SQL Server's smalldatetime and two-digit years begin or end.
_EPOCHS = frozenset(
    dt.date(*day)
    for day in ((1969, 12, 31), (1970, 1, 1), (2038, 1, 19), (2049, 12, 31), (2050, 1, 1), (2079, 6, 6))
)
_ZEROS = frozenset(
    dt.date(*day) for day in ((1899, 12, 30), (1899, 12, 31), (1900, 1, 1), (1901, 1, 1), (1904, 1, 1))
)
_APART = dt.timedelta(days=731)


def is_placeholder(day: dt.date) -> bool:
    """Whether this can hardly be a real day, even for an old asset."""
    return not 1800 < day.year < 2099 or day in _ZEROS


def may_be_placeholder(day: dt.date) -> bool:
    return is_placeholder(day) or day in _EPOCHS or day.year < 1905


def placeholders(moments: Iterable[dt.datetime | None]) -> frozenset[dt.date]:
    """The days of one log that stand for no date: the usual ones, unless real days lie near them."""
    days = {moment.date() for moment in moments if moment}
    odd = set(filter(may_be_placeholder, days))
    if len(odd) > 12:  # so many different days are a log of that time
        odd = {day for day in odd if day in _ZEROS or not 1800 < day.year < 2900}
    real = days - odd
    return frozenset(day for day in odd if real and all(abs(day - other) > _APART for other in real))
