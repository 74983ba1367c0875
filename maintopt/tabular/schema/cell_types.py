"""The types of value that a cell can hold, and how each is read."""

from __future__ import annotations

import datetime as dt
import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from pydantic import GetCoreSchemaHandler
from pydantic_core import CoreSchema, core_schema

from maintopt import units
from maintopt.tabular.formats.number_formats import Formatted
from maintopt.tabular.schema import dates
from maintopt.units import Usage, shown

_INVISIBLE = re.compile("[\u200b\u200e\u200f\u2060\ufeff]")
_YES = "true yes y 1 x on t ✓ ja wahr oui vrai sí si да истина"
_NO = "false no n 0 off f nein falsch non faux нет ложь"
_FLAGS = dict.fromkeys(_YES.split(), True) | dict.fromkeys(_NO.split(), False)
_FAILED = "f failed failure fail fault broken dead event отказ"
_SURVIVED = "s c censored right-censored suspended suspension survived running working alive"
_EVENTS = _FLAGS | dict.fromkeys(_FAILED.split(), True) | dict.fromkeys(_SURVIVED.split(), False)


@dataclass(frozen=True)
class Style:
    """How a column is written."""

    decimal: str = ""  # as in `units`
    date_order: str = ""
    unit: float = 1.0  # what a bare 1 stands for: 24 for a time in days, 0.01 under a header in per cent
    yaml: bool = False  # a plain number has a decimal point, whatever `decimal` says
    clock: dt.timedelta | None = None  # the UTC offset that moments with another are brought to
    meter: str = ""  # bare numbers are not in hours but in this, such as km


@dataclass(frozen=True)
class CellType:
    """Marks an annotated type as a cell: `Annotated[float, CellType("time", read)]`.

    `read` takes the cell as written, or a value that it gave before, and raises ValueError with a remedy.
    `measure` is text, file, number, count, share, money, time, seconds, rate, use, date or flag. It decides
    which units a header may name, and whether the column's decimal mark or date order is looked for.
    """

    measure: str
    read: Callable[[object, Style], Any]  # gives the annotated type
    per: float | None = None  # the hours that an amount of money is for
    metered: bool = False  # it may be in distance or cycles, and is then a `Usage`
    long: bool = False  # it is seldom just a few hours, so a small bare number is queried

    def __get_pydantic_core_schema__(self, source: object, handler: GetCoreSchemaHandler) -> CoreSchema:
        # Records made in Python take the same spellings as files do.
        read, plain = self.read, Style()
        if self.metered:

            def keep_unit(value: object, check: Callable[[object], object]) -> object:
                value = read(value, plain)
                return value if isinstance(value, Usage) else check(value)

            return core_schema.no_info_wrap_validator_function(keep_unit, handler(source))
        return core_schema.no_info_before_validator_function(
            lambda value: read(value, plain), handler(source)
        )


def text(value: object, style: Style | None = None) -> str:
    if isinstance(value, str):
        if not value.isascii():
            value = unicodedata.normalize("NFC", _INVISIBLE.sub("", value)).replace("\xa0", " ")
            value = value.encode("utf-8", "replace").decode()  # a lone surrogate could not be written again
        return value.replace("\r\n", "\n").replace("\r", "\n").strip()
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, Formatted):
        return value.shown
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() and abs(value) < 1e17 else f"{value:.15g}"
    if isinstance(value, int | dt.date | dt.time | dt.timedelta):
        return str(value)
    raise ValueError(f"{shown(value)} is not text. Write one name or phrase.")


def _scale(value: object, style: Style) -> float:
    amount = units.parse_number(value, style.decimal)
    if style.unit == 1 or "%" in str(value):
        return amount
    return units.parse_number(float(f"{amount * style.unit:.15g}"))


def number(value: object, style: Style) -> float:
    return _scale(value, style)


def non_negative(value: object, style: Style) -> float:
    amount = _scale(value, style)
    if amount < 0:
        raise ValueError(f"{shown(value)} is negative. Write 0 or more.")
    return amount


def positive(value: object, style: Style) -> float:
    return _above_zero(_scale(value, style), value)


def signed_money(value: object, style: Style) -> float:
    if isinstance(value, str) and "%" in value:
        raise ValueError(f"{shown(value)} is a share. Write an amount of money.")
    return _scale(value, style)


def money(value: object, style: Style) -> float:
    signed_money(value, style)
    return non_negative(value, style)


def money_per(hours: float) -> CellType:
    """Money for so many hours. A cell may name another period, as in 5000/month."""

    def read(value: object, style: Style) -> float:
        amount, per = units.split_period(value)
        if per is None:
            return money(value, style)
        if style.unit != 1:
            raise ValueError(f"{shown(value)} has another unit than its header. Write the number alone.")
        return units.parse_number(money(amount, style) * (hours / per))

    return CellType("money", read, per=hours)


def seconds(value: object, style: Style) -> float:
    """A computer's time, where a bare number is seconds."""
    if isinstance(value, str) and value[-1:].isalpha():
        return float(f"{positive_time(value, Style(style.decimal)) * 3600:.12g}")
    return positive(value, style)


def count(value: object, style: Style) -> int:
    amount = non_negative(value, style)
    if not amount.is_integer() or amount > 2**53:
        raise ValueError(f"{shown(value)} is not a count. Write a whole number, such as 3.")
    return int(amount)


def share(value: object, style: Style) -> float:
    if style.unit != 1 and "%" not in str(value):
        return units.parse_share(f"{units.parse_number(value, style.decimal):.15g}%")
    return units.parse_share(value, style.decimal)


def yearly_share(value: object, style: Style) -> float:
    """Such as 8%, 8% a year or 8% p.a."""
    if isinstance(value, str):
        value = re.sub(r"(?i)(\s(a|per)\s+(year|annum)|/\s*(y|yr|year)|p\.?\s?a\.?)\s*$", "", value).strip()
    return share(value, style)


def time(value: object, style: Style) -> float:
    return units.parse_time(value, style.decimal, style.unit)


def positive_time(value: object, style: Style) -> float:
    return _above_zero(time(value, style), value)


def or_usage(as_time: Callable[[object, Style], float]) -> Callable[[object, Style], float]:
    """Reads distance or cycles as a `Usage`, and all else as `as_time` does."""

    def read(value: object, style: Style) -> float:
        usage = units.parse_usage(value, style.decimal)
        if usage is None and style.meter and not re.search(r"[^\W\d_eE]|:", str(value)):
            usage = Usage(non_negative(value, style), style.meter)
        if usage is None:
            return as_time(value, style)
        if not usage:
            as_time(0.0, Style())  # it may refuse a zero
        return usage

    return read


def yearly_use(value: object, style: Style) -> Usage:
    """Such as 20000 km, or 500 cycles a week. A bare number is in the unit of whatever it converts."""
    amount, per = units.split_period(re.sub(r" an? ", " per ", value) if isinstance(value, str) else value)
    usage = units.parse_usage(amount, style.decimal)
    if usage is None and re.search(r"[^\W\d_eE]", str(amount)):
        raise ValueError(
            f"{shown(value)} is no distance or count. Write a use such as 20000 km or 900 cycles."
        )
    if style.unit != 1 and (usage is not None or per):
        raise ValueError(f"{shown(value)} may differ in unit from its header. Write the number alone.")
    size = _scale(amount, style) if usage is None else float(usage)
    size *= units.HOURS_PER_YEAR / (per or units.HOURS_PER_YEAR)
    return Usage(_above_zero(size, value), style.meter if usage is None else usage.unit)


def rate(value: object, style: Style) -> float:
    return units.parse_rate(value, style.decimal, style.unit)


def date(value: object, style: Style) -> dt.date:
    return dates.parse_date(value, style.date_order)


def moment(value: object, style: Style) -> dt.datetime:
    written = dates.parse_moment(value, style.date_order)
    offset = None if style.clock is None else dates.utc_offset(value)
    if offset is None or style.clock is None or not 1 < written.year < 9999:  # a placeholder stays one
        return written
    return written + (style.clock - offset)


def _word(value: object) -> str:
    """In lower case, and 1.00 as 1."""
    return re.sub(r"^([01])[.,]0+$", r"\1", text(value).casefold())


def flag(value: object, style: Style) -> bool:
    answer = _FLAGS.get(_word(value))
    if answer is None:
        raise ValueError(f"{shown(value)} is neither yes nor no. Write true or false.")
    return answer


def event(value: object, style: Style) -> bool:
    answer = _EVENTS.get(_word(value))
    if answer is None:
        raise ValueError(
            f"{shown(value)} is no known event. Write 1 for a failure, or 0 for a survivor; or say which "
            f"it is in a source, as in values: {{event: {{{shown(value)}: 1}}}} for a failure, or 0 in "
            'place of that 1 for a survivor. There, "" stands for an empty cell.'
        )
    return answer


def _above_zero(amount: float, value: object) -> float:
    if amount <= 0:
        raise ValueError(f"{shown(value)} is not above 0. Write a figure above 0.")
    return amount
