"""How often work is done, as PM lists spell it: Monthly, 3M, 1-MONTHS, every 2 weeks, 500 hrs."""

from __future__ import annotations

import re
from typing import Literal, Self

from pydantic import GetCoreSchemaHandler
from pydantic_core import CoreSchema, core_schema

from maintopt import units
from maintopt.tabular.schema import cell_types
from maintopt.tabular.schema.cell_types import Style
from maintopt.units import HOURS_PER_YEAR, shown

Basis = Literal["running", "calendar"]
_DAY, _WEEK, _MONTH, _YEAR = 24.0, 168.0, HOURS_PER_YEAR / 12, HOURS_PER_YEAR

# Spaces and hyphens are left out, and Russian words stand without their endings.
_WORDS = {
    _DAY: "daily d täglich taeglich diario diaria diariamente quotidien ежедневн ежесуточн",
    _WEEK / 2: "semiweekly",
    _WEEK: "weekly wkly w wöchentlich woechentlich semanal semanalmente hebdomadaire еженедельн",
    2 * _WEEK: "fortnightly zweiwöchentlich vierzehntägig vierzehntäglich",
    _MONTH / 2: "semimonthly halbmonatlich",
    _MONTH: "monthly mthly m monatlich mensual mensualmente mensal mensuel mensuelle ежемесячн",
    2 * _MONTH: "zweimonatlich bimestral bimestriel",
    3 * _MONTH: "quarterly qtrly q vierteljährlich vierteljaehrlich quartalsweise trimestral trimestralmente "
    "trimestriel trimestrielle ежеквартальн",
    4 * _MONTH: "cuatrimestral",
    6 * _MONTH: "semiannual semiannually sa halfyearly semiyearly halbjährlich halbjaehrlich semestral "
    "semestralmente semestriel semestrielle полугодов",
    _YEAR: "annual annually yearly yrly y a jährlich jaehrlich anual anualmente annuel annuelle ежегодн",
    2 * _YEAR: "biennial biennially zweijährlich bienal",
    3 * _YEAR: "triennial triennially dreijährlich trienal",
}
_HOURS_OF_WORD = {word: hours for hours, words in _WORDS.items() for word in words.split()}
_ENDING = re.compile("(?<=[нв])(?:о|ый|ая|ое|ые|ой)$")
_AMBIGUOUS = {
    "biweekly": ("twice a week", "every 2 weeks"),
    "triweekly": ("3 times a week", "every 3 weeks"),
    "bimonthly bimensual bimensuel": ("twice a month", "every 2 months"),
    "trimonthly": ("3 times a month", "every 3 months"),
    "biannual biannually biyearly bianual": ("every 6 months", "every 2 years"),
    "triannual triannually": ("every 4 months", "every 3 years"),
    "quincenal quincenalmente": ("every 2 weeks", "twice a month"),
}
_READINGS = {word: readings for words, readings in _AMBIGUOUS.items() for word in words.split()}
# Beside those of a duration. Nobody plans work every few minutes, so M is months.
_UNITS = {
    1.0: "hourly hora heure bh мч моточас моточаса моточасов",
    _DAY: "tagen tägig día dia jour сутки",
    _WEEK: "wch semana semanas semaine semaines неделю",
    2 * _WEEK: "fortnight fortnights",
    _MONTH: "m м mnth mnths monaten mes meses mois",
    3 * _MONTH: "qtr quarter quarters quartal quartale trimestre trimestres квартал квартала",
    6 * _MONTH: "halbjahr semestre semestres полгода полугодие",
    _YEAR: "a j jhr jahren año años ano anos an",
}
_HOURS_OF_UNIT = _HOURS_OF_WORD | {word: hours for hours, words in _UNITS.items() for word in words.split()}
_EVERY = re.compile(r"^(?:every|each|alle|jede[nrs]?|cada|tou(?:te)?s les|chaque|кажд\w+|через) ")
_COUNTED = re.compile(r"([0-9][0-9.,' ]*?|other)? ?[-_]? ?(?:(?:running|operating) )?([^\W\d_]+)\.?")
_TIMES_IN = re.compile(
    r"(?:([0-9]{1,3}) ?(?:x|х|×|times|mal|раза?|vez|veces|fois)?|(once|einmal|раз)|twice|zweimal)"
    r" ?(?:/|(?:a|per|every|pro|im|в|al|por|par) ) ?(.+)"
)
_TIMES_WORD = re.compile(
    r"(?:twice|zweimal|(once|einmal)|([0-9]{1,2})[ -]?(?:x|×|mal|times)(?! ?\w+ly$)) ?(\w+)\.?"
)
_FRACTION = re.compile(r"(?:([½¼¾])|(1 ?/ ?[24]|3 ?/ ?4)) ?-? ?([^\W\d_]+)\.?")
_SHARES = {"½": 0.5, "¼": 0.25, "¾": 0.75, "1/2": 0.5, "1/4": 0.25, "3/4": 0.75}
_PLURAL = re.compile(r"(?:s|e|en)$")
_PARTS = re.compile(r"[0-9] ?([^\W\d_]+)")
_OR = re.compile(r" (?:or|oder|o|ou|или) ")
_WHICHEVER = re.compile(r"[ ,;(]+whichever (?:comes |occurs |is )?(?:first|sooner|earlier)[).]*$")
_HINT = "Write one such as monthly, 3 months, 2 weeks or 500 h."


class Frequency(float):
    """The hours from one time to the next, with how they were typed. A month is a twelfth of 8760 h."""

    calendar: bool  # typed in days or longer, and not in hours
    months: int | None  # where typed in months or years, and whole
    word: str  # as typed, where it is a word such as monthly and no count of units

    def __new__(cls, hours: float, unit: float = 1.0, word: str = "") -> Self:
        self = super().__new__(cls, hours)
        whole = unit % _MONTH == 0 and round(hours / _MONTH, 9).is_integer()
        self.calendar, self.months, self.word = unit >= _DAY, round(hours / _MONTH) if whole else None, word
        return self

    @classmethod
    def __get_pydantic_core_schema__(cls, source: object, handler: GetCoreSchemaHandler) -> CoreSchema:
        return core_schema.is_instance_schema(cls)

    def __eq__(self, other: object) -> bool:
        """So that monthly and 730 h never stand in for each other."""
        alike = not isinstance(other, Frequency) or self._marks() == other._marks()
        return alike and super().__eq__(other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = float.__hash__

    def _marks(self) -> tuple[object, ...]:
        return type(self), self.calendar, self.months, bool(self.word)

    @property
    def text(self) -> str:
        """A spelling that is read as this again."""
        if self.word:
            return self.word
        sizes = [(_WEEK, "week"), (_DAY, "day")] if self.calendar else []
        for size, name in [(_YEAR, "year"), (_MONTH, "month")] if self.months else sizes:
            if (count := self / size).is_integer():
                return f"{count:.0f} {name}{'s' * (count != 1)}"
        count, name = (self / _DAY, "days") if self.calendar else (float(self), "h")
        digits = repr(count).removesuffix(".0")
        return f"{digits}{'0' * (len(digits.partition('.')[2]) == 3)} {name}"  # 1.125 could be thousands

    def running_hours(self, hours_per_year: float, basis: Basis | None = None) -> float:
        """On an asset's running clock. Without a `basis`, that follows the unit typed."""
        on_calendar = basis == "calendar" if basis else self.calendar
        return self * (hours_per_year / HOURS_PER_YEAR) if on_calendar else float(self)

    def first(self, hours_per_year: float) -> Frequency:
        """Of two that are given, the one that comes first at this use."""
        return self


class FirstOf(Frequency):
    """Running hours or a calendar time, whichever comes first. As a number it is the hours."""

    latest: Frequency

    def _marks(self) -> tuple[object, ...]:
        return type(self), self.latest

    @property
    def text(self) -> str:
        return f"{super().text} or {self.latest.text}"

    def first(self, hours_per_year: float) -> Frequency:
        return self.latest if self.latest.running_hours(hours_per_year) <= self else RunningHours(self)

    def running_hours(self, hours_per_year: float, basis: Basis | None = None) -> float:
        return self.first(hours_per_year).running_hours(hours_per_year)


class RunningHours(Frequency):
    """Worked out, as from a distance, and not typed: it is running time whatever the basis."""

    def running_hours(self, hours_per_year: float, basis: Basis | None = None) -> float:
        return float(self)


def frequency(value: object, style: Style) -> Frequency:
    found = frequency_or_zero(value, style)
    if not found:
        raise ValueError(f"{shown(value)} is not above 0. Write a figure above 0.")
    return found


def frequency_or_zero(value: object, style: Style) -> Frequency:
    if isinstance(value, Frequency):
        return value
    typed = cell_types.text(value) if isinstance(value, str) else ""
    text = " ".join(typed[:101].casefold().replace("–", "-").split())
    if either := _first_of(text, style):
        return either
    try:  # whatever is a duration means the same here
        hours = cell_types.time(value, style)
    except units.Ambiguous:
        raise
    except ValueError:
        if not re.search(r"[^\W\d_]", text) or text.startswith("-"):
            raise
        return _spelt(text, typed, style)
    if named := [units.hours_in(word) or 1.0 for word in _PARTS.findall(text) if word != "e"]:
        return Frequency(hours, min(named))
    is_bare = ":" not in text and isinstance(value, str | int | float)
    return Frequency(hours, style.unit if is_bare else 1.0)


def _first_of(text: str, style: Style) -> FirstOf | None:
    parts = _OR.split(_WHICHEVER.sub("", text))
    if len(parts) != 2 or not all(re.search(r"[^\W\d_]", part) for part in parts):
        return None
    hours, latest = sorted((frequency(part, style) for part in parts), key=lambda each: each.calendar)
    if hours.calendar or not latest.calendar:
        return None
    either = FirstOf(hours)
    either.latest = latest
    return either


def _spelt(text: str, typed: str, style: Style) -> Frequency:
    word = _ENDING.sub("", re.sub(r"[-_ .]", "", text))
    if word in _READINGS:
        raise ValueError(
            f"{shown(typed)} may be {' or '.join(_READINGS[word])}. Write the one that you mean."
        )
    if whole := _hours_of_word(word):
        return Frequency(whole, _unit_of(whole), typed)
    if part := _part_of_period(text, typed):
        return part
    times, period = 1, _EVERY.sub("", text)
    if often := _TIMES_IN.fullmatch(text):
        times, period = int(often[1] or (1 if often[2] else 2)), often[3]
    counted = _COUNTED.fullmatch(period) if times else None
    size = counted and (units.hours_in(counted[2]) or _HOURS_OF_UNIT.get(counted[2]))
    if counted and size and counted[1] not in (None, "other"):
        return Frequency(units.parse_time(counted[1], style.decimal, size) / times, _unit_of(size))
    if counted and size and period != text:  # a unit alone, such as "hours", says no frequency
        hours = size * (2 if counted[1] else 1) / times
        return Frequency(hours, _unit_of(size), typed if size >= _DAY else "")
    if len(_PARTS.findall(text)) > 1:
        raise ValueError(f"{shown(typed)} is not one frequency. Write only the one that comes first.")
    if (
        counted
        and counted[1]
        and counted[2] in ("km", "км", "miles", "mi", "cycles", "starts", "t", "tonnes")
    ):
        raise ValueError(f"{shown(typed)} is not a time. Write the running hours that it takes, as in 500 h.")
    raise ValueError(f"{shown(typed)} is no known frequency. {_HINT}")


def _hours_of_word(word: str) -> float | None:
    """German lists cut jährlich to jährl."""
    return _HOURS_OF_WORD.get(word) or _HOURS_OF_WORD.get(f"{word}ich")


def _part_of_period(text: str, typed: str) -> Frequency | None:
    """Twice yearly, and 1/2 yearly. But 1/2 years is once in two, and 1/2 year may be either."""
    if (often := _TIMES_WORD.fullmatch(text)) and often[3][1:] and (size := _hours_of_word(often[3])):
        times = int(often[2] or (1 if often[1] else 2))
        return Frequency(size / times, _unit_of(size), typed) if times else None
    if not (found := _FRACTION.fullmatch(text)):
        return None
    sign, slashed, word = found.groups()
    share, said = _SHARES[sign or slashed.replace(" ", "")], _hours_of_word(word) if word[1:] else None
    size = said or units.hours_in(word) or _HOURS_OF_UNIT.get(word)
    if size and (sign or said):
        return Frequency(share * size, _unit_of(size), typed if size >= _DAY else "")
    if size and not _PLURAL.search(word):
        raise ValueError(
            f"{shown(typed)} may be a part of that time, or a count in {slashed[-1]} of them. {_HINT}"
        )
    return None


def _unit_of(size: float) -> float:
    return _MONTH if size % _MONTH == 0 else min(size, _DAY)
