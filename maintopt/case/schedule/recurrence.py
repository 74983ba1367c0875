"""Dates that repeat, from a planner's words or from a recurrence rule of RFC 5545."""

from __future__ import annotations

import re
from datetime import date, datetime, time
from itertools import takewhile

_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_ORDINALS = {"first": 1, "second": 2, "third": 3, "fourth": 4, "last": -1}
_ORDINALS |= {"1st": 1, "2nd": 2, "3rd": 3, "4th": 4}
_COUNTS = {"other": 2, "second": 2, "third": 3, "fourth": 4, "two": 2, "three": 3, "four": 4, "six": 6}
_UNITS = {
    "day": ("DAILY", 1),
    "week": ("WEEKLY", 1),
    "fortnight": ("WEEKLY", 2),
    "month": ("MONTHLY", 1),
    "quarter": ("MONTHLY", 3),
    "year": ("MONTHLY", 12),
}
_EVERY = r"(?:(?:every|each|the) )?(?:(?P<count>[1-9]\d{0,3}|" + "|".join(_COUNTS) + r") )?"
_ORDINAL = "(?:" + "|".join(_ORDINALS) + ")"
_UNIT = "(?P<unit>" + "|".join(_UNITS) + ")(?:s|ly)?"
_IN_MONTH = re.compile(
    rf"(?:the |every )?(?P<places>{_ORDINAL}(?: (?:and )?{_ORDINAL})*) (?P<day>\w+) (?:(?:of|in) )?"
    rf"{_EVERY}(?P<unit>month|quarter|year)s?"
)
_STEADY = re.compile(rf"{_EVERY}{_UNIT}(?: on (?P<day>\w+))?")
_ON_WEEKDAY = re.compile(rf"(?:(?=every|each){_EVERY})?(?P<day>\w+)")
_UNKNOWN = (
    'This is not a rule that is known. Write "first Tuesday of each month", "every other Wednesday", '
    '"every 6 weeks", "yearly", or an iCalendar rule such as FREQ=MONTHLY;BYDAY=1TU.'
)
_NEEDS_FIRST = "This rule does not say where it begins. Give one of its stops under dates."


def repeated(text: str, first: date | None, since: date, until: date) -> list[date]:
    """The days from `since` to `until`, both included. Raises `ValueError` with a message for the user."""
    from dateutil.rrule import rrulestr

    rule = text.strip().upper().removeprefix("RRULE:") if "=" in text else _rule_of(text, first)
    parts = dict(part.partition("=")[::2] for part in rule.split(";"))
    step = parts.get("INTERVAL", "1")
    if parts.get("FREQ") not in ("DAILY", "WEEKLY", "MONTHLY", "YEARLY") or not step.strip("0").isdecimal():
        raise ValueError(_UNKNOWN)
    has_day = parts["FREQ"] == "DAILY" or parts.keys() & {"BYDAY", "BYMONTHDAY", "BYYEARDAY"}
    if first is None and (step != "1" or "COUNT" in parts or not has_day):
        raise ValueError(_NEEDS_FIRST)
    try:
        moments = rrulestr(rule, dtstart=datetime.combine(first or since, time()), ignoretz=True)
        days = list(takewhile(until.__ge__, (moment.date() for moment in moments)))
    except (ValueError, TypeError, IndexError):
        raise ValueError(_UNKNOWN) from None
    if first and "=" not in text and first <= until and first not in days[:1]:
        raise ValueError(f"{first}, a {first:%A}, is not a day of this rule. Mend the rule or the date.")
    return [day for day in dict.fromkeys(days) if day >= since]


def _rule_of(text: str, first: date | None) -> str:
    words = " ".join(text.casefold().replace(",", " ").rstrip(". ").split()).replace("annually", "yearly")
    found = _IN_MONTH.fullmatch(words) or _STEADY.fullmatch(words) or _ON_WEEKDAY.fullmatch(words)
    if not found:
        raise ValueError(_UNKNOWN)
    parts = found.groupdict()
    frequency, step = _UNITS[parts.get("unit", "week")]
    step *= _COUNTS.get(parts["count"]) or int(parts["count"] or 1)
    if parts.get("places"):
        places = (_ORDINALS[word] for word in parts["places"].split() if word != "and")
        days = ",".join(f"{place}{_weekday(parts['day'])}" for place in places)
        if parts["unit"] != "month" and not parts["count"]:  # of the quarter or year, not of a month in it
            if "-" in days and "," in days:
                raise ValueError(_UNKNOWN)
            months = range(step if "-" in days else 1, 13, step)
            return f"FREQ=MONTHLY;BYDAY={days};BYMONTH={','.join(map(str, months))}"
        return f"FREQ=MONTHLY;INTERVAL={step};BYDAY={days}"
    if parts["day"]:
        if frequency != "WEEKLY":
            raise ValueError(_UNKNOWN)
        return f"FREQ=WEEKLY;INTERVAL={step};BYDAY={_weekday(parts['day'])}"
    if frequency == "MONTHLY" and first and first.day > 28:  # a plain rule leaves out the shorter months
        days = ",".join(map(str, range(28, first.day + 1)))
        return f"FREQ=MONTHLY;INTERVAL={step};BYMONTHDAY={days};BYSETPOS=-1"
    return f"FREQ={frequency};INTERVAL={step}"


def _weekday(word: str) -> str:
    for name in _WEEKDAYS:
        if len(word) > 2 and f"{name}s".startswith(word):
            return name[:2].upper()
    raise ValueError(_UNKNOWN)
